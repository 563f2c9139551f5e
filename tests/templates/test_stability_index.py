import datetime as dt
import re
import zipfile

import numpy as np
import pytest
from support import nigeria
from support.workbooks import WORKBOOKS, differences, live_values, named, opened, undone, value

from finstab_xl.cells.values import CellError
from finstab_xl.layout.sheet import Expression
from finstab_xl.templates.build import layout
from finstab_xl.templates.parts import example_table
from finstab_xl.udfs import BSSI_ZSCORE, CBM_INDEX

PUBLISHED = nigeria.columns("appendix4_indices")
SCHEME = nigeria.columns("weights_recovered")
QUARTERS = PUBLISHED["quarter"]


@pytest.fixture(scope="module")
def shared(office):
    with opened(office, "stability_index") as document:
        before = live_values(document)
        yield document
        assert differences(live_values(document), before) == {}, "a test left something changed"


@pytest.fixture
def book(shared):
    with undone(shared):
        yield shared


def flat(rows):
    return [row[0] for row in rows]


def column(book, name):
    return flat(named(book, name))


def put(book, name, cells, row=0, first_column=0):
    book.write(book.locate(name).cell(row, first_column), cells if isinstance(cells, list) else [[cells]])


def findings(book):
    return "\n".join(text for text in column(book, "checks") if text != "OK")


def errors_in_sight(book):
    """The rows of the visible sheets that show an error, with that error."""
    areas = [book.used_area(name) for name in book.sheet_names() if name != "Workings"]
    return {
        (row, cell)
        for area in areas
        for row, line in enumerate(book.read(area), area.row)
        for cell in line
        if isinstance(cell, str) and cell.startswith(("#", "Err:"))
    }


def assert_close(found, expected, atol=1e-12):
    np.testing.assert_allclose(found, expected, rtol=0, atol=atol)


def assert_follows_the_formulas(book, votes, groups, group_weights, signs, kinds, base="base_periods=22"):
    data = named(book, "data")
    zscore = flat(BSSI_ZSCORE(data, votes, groups, group_weights, signs, base))
    chained = flat(CBM_INDEX(data, kinds, groups, group_weights, signs, f"{base}; volatility=levels"))
    assert findings(book) == ""
    assert_close(column(book, "zscore_index"), zscore)
    assert_close(column(book, "chained_index"), chained)
    assert_close(column(book, "chart_zscore")[: len(zscore)], zscore)
    band = BSSI_ZSCORE(data, votes, groups, group_weights, signs, f"{base}; output=weight_band")
    assert_close(named(book, "weight_band")[1:], band[1:])
    moves = named(book, "moves")
    changes = [row[5] for row in moves]
    assert sorted(flat(moves)) == sorted(data[0][1:])
    assert changes == sorted(changes, key=lambda change: -round(abs(change), 10))
    assert_close(
        [sum(changes), sum(row[1] for row in named(book, "group_moves")), value(book, "index_move")],
        zscore[-1] - zscore[-2],
    )
    assert_close(sum(row[6] for row in moves), chained[-1] - chained[-2])
    assert errors_in_sight(book) == set()


def test_it_opens_on_the_published_figures(book):
    assert findings(book) == ""
    assert "Checks" not in value(book, "status_line")
    for prefix, suffix, start, of_index, of_groups in (
        ("zscore", "", 0, 0.0015, 0.0035),
        ("chained", "_cbm", 1, 0.0006, 0.0006),
    ):
        header, *rows = named(book, f"{prefix}_table")
        assert header[1::3] == ["Index", "BSI", "BVI", "ECI"]
        table = np.array([row[1:] for row in rows[start:]])
        for place, name in enumerate(["BSSI", "BSI", "BVI", "ECI"]):
            ours, published, difference = table[:, 3 * place : 3 * place + 3].T
            assert list(published) == PUBLISHED[name + suffix][start:]
            assert_close(ours, published, of_groups if place else of_index)
            assert_close(difference, ours - published)
    appendix = [row[1:19] for row in nigeria.grid("appendix3_adjusted_changes")[1:]]
    assert_close(named(book, "adjusted_changes")[2:], appendix, 0.015)
    assert_close(column(book, "chart_nigeria_time")[:22], 2007 + np.arange(22) / 4)


def test_the_switch_turns_the_best_quarter_into_the_worst(book):
    both = [column(book, name)[:22] for name in ("chart_as_published", "chart_economic")]
    assert column(book, "zscore_index") == both[0]
    assert column(book, "warnings")[QUARTERS.index("2010Q3")] == "Too high"
    put(book, "signs", "economic")
    assert column(book, "zscore_index") == both[1]
    assert [column(book, name)[:22] for name in ("chart_as_published", "chart_economic")] == both
    assert QUARTERS[np.argmax(both[0])] == QUARTERS[np.argmin(both[1])] == "2010Q3"
    assert column(book, "warnings")[QUARTERS.index("2010Q3")] == "Too low"
    assert_follows_the_formulas(
        book, *(SCHEME[name] for name in ("weight", "group", "group_weight", "economic_sign")), "rate"
    )


def test_a_new_quarter_leaves_history_alone_and_new_indicators_count(book):
    names = ["zscore_index", "chained_index", "zscores", "weight_band", "lower_limit", "warnings"]
    before = {name: named(book, name) for name in names}
    put(book, "data", [["2012Q3", *range(-9, 9)]], 23)
    for name, rows in before.items():
        for now, earlier in zip(named(book, name), rows, strict=False):
            assert now == pytest.approx(earlier, abs=1e-12)
    votes, groups, weights = (list(SCHEME[name]) for name in ("weight", "group", "group_weight"))
    assert_follows_the_formulas(book, votes, groups, weights, 1, "rate")

    # The lists are in another order than the columns.
    put(book, "data", [["FX*", "FXR"], *([(n * 7) % 11 - 5, 100 + n * n] for n in range(23))], 0, 19)
    put(
        book,
        "indicators",
        [["FXR", "Reserves", "New", "level", 1], ["FX*", "Position", "BSI", "rate", "abs"]],
        19,
    )
    put(book, "votes", [["FXR", 3], ["FX*", 9]], 19)
    assert "New" in findings(book)
    put(book, "group_weights", [["New", 0.2]], 4)
    put(book, "signs", "economic")
    signs, kinds = [*SCHEME["economic_sign"], "abs", 1], [*["rate"] * 19, "level"]
    assert_follows_the_formulas(
        book, [*votes, 9, 3], [*groups, "BSI", "New"], [*weights, weights[0], 0.2], signs, kinds
    )
    assert named(book, "zscore_table")[0][-1] == "New"
    assert named(book, "chart_zscore_groups")[22][3] == named(book, "zscore_table")[23][-1]
    assert sum(column(book, "group_shares")) == pytest.approx(1)


def test_it_holds_200_periods_40_indicators_and_8_groups_and_says_when_there_are_more(book):
    codes, groups = [f"X{n}" for n in range(40)], [f"G{n % 8}" for n in range(40)]
    votes, values = list(range(1, 41)), np.random.default_rng(1).normal(10, 2, (200, 40)).tolist()
    rows = [[dt.date(2000 + n // 12, n % 12 + 1, 28), *row] for n, row in enumerate(values)]
    put(
        book,
        "indicators",
        [[code, code, group, "rate", 1] for code, group in zip(codes, groups, strict=True)],
        1,
    )
    put(book, "votes", [list(pair) for pair in zip(codes, votes, strict=True)], 1)
    put(book, "group_weights", [[f"G{n}", n + 1] for n in range(8)], 1)
    put(book, "data", [["Date", *codes], *rows])
    put(book, "base_periods", None)
    assert_follows_the_formulas(book, votes, groups, list(range(1, 9)), 1, "rate", "")
    assert column(book, "nigeria_labels")[-1] == "2016-08-28"
    assert value(book, "upper_limit") == pytest.approx(np.std(column(book, "zscore_index"), ddof=1))
    put(book, "data", 1.0, 201, 1)
    assert "room for 200 periods" in findings(book)
    assert value(book, "zscore_index") == "#N/A"


@pytest.mark.parametrize("gap", [None, Expression("=NA()")], ids=["blank", "error"])
def test_a_gap_costs_only_its_period_or_is_rescaled(book, gap):
    put(book, "data", gap, 10, 3)
    for name in ("zscore_index", "chained_index", "warnings", "verdicts"):
        assert [n for n, cell in enumerate(column(book, name)) if isinstance(cell, CellError)] == [9]
    assert errors_in_sight(book) == {(14, "#N/A")}
    assert "NPL/TL: found a gap" in findings(book)
    put(book, "missing", "rescale")
    scheme = (SCHEME[name] for name in ("weight", "group", "group_weight"))
    expected = BSSI_ZSCORE(named(book, "data"), *scheme, options="missing=rescale")
    assert_close(column(book, "zscore_index"), flat(expected))
    assert all(line.startswith("Warning") for line in findings(book).splitlines())


def test_bad_input_is_named_and_gives_no_index(book):
    for name, row, place, cells, words in [
        ("votes", 3, 1, [[None]], "NPL/TL: found a blank"),
        ("votes", 19, 0, [["Spare", 4]], "Spare has votes on Weights and no column"),
        ("data", 0, 2, [["CAR"]], "CAR heads more than one column"),
        ("data", 0, 2, [["NPLs"]], "NPLs needs exactly one row on Indicators"),
        ("data", 1, 19, [[1.0]], "indicator 19 on Data needs a code"),
        ("data", 1, 6, [[2.0]] * 22, "ROA: found constant"),
        ("data", 4, 6, [["tbc"]], "ROA: found"),
        ("data", 4, 6, [[Expression("=1/0")]], "ROA: found the error"),
        ("data", 23, 0, [["2012Q2", 1.0]], "2012Q2 is not later"),
        ("data", 23, 1, [[1.0]], "period 23 has no label"),
        ("signs", 0, 0, [[None]], "set Signs"),
    ]:
        area = book.locate(name).cell(row, place).rows(0, len(cells)).columns(0, len(cells[0]))
        kept = [[book.read(area.cell(r, c))[0][0] for c in range(area.width)] for r in range(area.height)]
        book.write(area, cells)
        assert words in findings(book)
        assert isinstance(value(book, "zscore_index"), CellError), words
        assert "Read the Checks" in value(book, "status_line")
        book.write(area, kept)
        assert findings(book) == ""

    index = column(book, "zscore_index")
    put(book, "indicators", "level", 1, 3)
    assert "CAR: found a change of sign" in findings(book)
    assert column(book, "zscore_index") == index


def test_the_bands_and_the_chosen_period(book):
    index = np.array(column(book, "zscore_index"))
    assert_close(
        [value(book, "lower_limit"), value(book, "upper_limit")], np.array([-1, 1]) * index.std(ddof=1)
    )
    assert "Weights decide" in column(book, "verdicts")
    put(book, "weight_spread", 0)
    assert column(book, "verdicts") == ["Above 0" if figure > 0 else "Below 0" for figure in index]
    put(book, "own_lower", 0)
    assert [word == "Too low" for word in column(book, "warnings")] == list(index < 0)
    put(book, "chosen_period", "2010Q4")
    assert value(book, "index_move") == pytest.approx(0.0889 - 0.5853, abs=0.003)
    assert value(book, "moves") == "NPLP/C"


def test_the_czech_index_is_table_5(book):
    rows = example_table("czech_index_invented.csv")[1:]
    before = column(book, "czech_index")
    new = ["2007Q1", 11, 3.5, 1.4, 23, 29, 44, -13, -4, 6, 6.5, 2.6]
    put(book, "czech_data", [new], 41)
    ratios = np.array([row[1:10] for row in [*rows, new]], dtype=float)
    ratios[:, 7:] = np.abs(ratios[:, 7:])
    scores = (ratios - ratios[:40].mean(axis=0)) / ratios[:40].std(axis=0, ddof=1)
    expected = scores @ [0.05, -0.25, 0.125, 0.125, 0.125, 0.125, 0.1, -0.05, -0.05]
    assert_close(column(book, "czech_index"), expected)
    assert_close(before, expected[:40])
    assert value(book, "czech_checks") == "OK"
    put(book, "czech_data", Expression("=NA()"), 41, 2)
    assert column(book, "czech_index")[-2:] == [before[-1], "#N/A"]
    put(book, "czech_data", "Return on equity", 0, 3)
    assert "in that order" in value(book, "czech_checks")


def test_spare_groups_stay_out_of_the_legends():
    with zipfile.ZipFile(WORKBOOKS / "stability_index.xlsx") as package:
        charts = [package.read(name).decode() for name in package.namelist() if "charts/chart" in name]
    unlisted = [re.findall(r'<c:legendEntry><c:idx val="(\d)"', chart) for chart in charts]
    assert [places for places in unlisted if places] == [list("34567")] * 2


def test_array_formulas_fit_excels_limit():
    blocks = [block for sheet in layout("stability_index") for block in sheet.blocks if block.array]
    assert max(len(block.values[0][0].text) for block in blocks) < 255
