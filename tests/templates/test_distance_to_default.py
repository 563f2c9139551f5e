import csv
import datetime as dt
import re
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from support.invented_firms import records
from support.workbooks import WORKBOOKS, live_values, named, opened, undone, value

from finstab_xl import udfs
from finstab_xl.cells.values import CellError
from finstab_xl.errors import Missing
from finstab_xl.files.read.input_file import read_file
from finstab_xl.jobs.datasets.distance_to_default import DATASETS, carry
from finstab_xl.jobs.memory import Overridden
from finstab_xl.jobs.run import run_job
from finstab_xl.templates.distance_to_default.example import DATES, invented
from finstab_xl.templates.distance_to_default.flags import flags_sheet

KEY = "distance_to_default"
ROOT = Path(__file__).parents[2]
DATA = invented()


@contextmanager
def in_one_edit(book):
    book.model.enableAutomaticCalculation(False)
    yield
    book.model.enableAutomaticCalculation(True)


def put(book, **grids):
    with in_one_edit(book):
        for name, grid in grids.items():
            book.write(book.locate(name), grid if isinstance(grid, list) else [[grid]])


def figures(table, name):
    return {key: row[name] for key, row in records(table).items()}


def packed(book, name):
    """A table of Summary, without the gaps of its merged cells."""
    return [[cell for cell in row if cell not in (None, "")] for row in named(book, name)]


@pytest.fixture(scope="module")
def saved():
    return read_file(WORKBOOKS / f"{KEY}.xlsx")


@pytest.fixture(scope="module")
def example(office):
    with opened(office, KEY) as document:
        yield document


@pytest.fixture
def book(example):
    with undone(example):
        yield example


@pytest.mark.parametrize(
    ("typed", "quarters"), [(None, 7), ("2013-06-30", 5), ("2013-05-15", 5), ("2011-12-30", 1)]
)
def test_a_run_ends_on_the_formulas_figures_at_the_data_date(saved, typed, quarters):
    inputs = DATA.firms, DATA.market_values, DATA.liabilities, DATA.rate
    system = records(udfs.MERTON_SYSTEM(*inputs, typed, None, "min_returns=60"))["All"]
    summary = run_job("merton", Overridden(saved, {"data_date": [[typed]]}), live=False).summary
    assert (summary["date"], summary["quarters"]) == (typed or "2013-12-31", quarters)
    for name in ("firms", "weighted_dd", "portfolio_dd", "expected_loss"):
        assert summary[name] == pytest.approx(system[name])


def test_a_run_refuses_a_data_date_without_prices(saved):
    with pytest.raises(Missing, match="data_date: found 2014-06-30"):
        run_job("merton", Overridden(saved, {"data_date": [["2014-06-30"]]}), live=False)


def test_every_input_of_format_1_has_a_place(saved):
    carried = carry(read_file(ROOT / f"tests/data/released/{KEY}-format1.xlsx"))
    others = {
        "options",
        "first_date",
        "data_date",
        "ratings",
        "shocks",
        "exposures",
        "accounts",
        "altman_model",
    }
    assert set(carried) == {each.name for each in DATASETS} | others
    for name, grid in carried.items():
        area = saved.locate(name)
        assert len(grid) <= area.height and len(grid[0]) <= area.width, name
    options = dict(saved.read(saved.locate("options")))
    assert {name for name, _ in carried["options"]} < set(options)
    assert options["skip_days"] is options["periods_per_year"] is None


def test_flags_explains_every_documented_flag_of_the_fits():
    screens = [
        line for line in (ROOT / "docs/screens.md").read_text("utf-8").splitlines() if "Merton fits" in line
    ]
    words = {word for line in screens if line[0] == "|" for word in re.findall("`(.*?)`", line.split("|")[1])}
    explained = {block.values[0][0] for block in flags_sheet().blocks}
    assert len(words) > 5 and words - {"index jump"} <= explained


def test_summary_and_altman_of_the_example(book):
    inputs = DATA.firms, DATA.market_values, DATA.liabilities, DATA.rate
    then, now = (records(udfs.MERTON_SYSTEM(*inputs, date))["All"] for date in ("2013-09-30", None))
    answer = value(book, "summary_answer")
    assert (
        f"{now['weighted_dd']:.2f} standard" in answer
        and f"NGN {now['expected_loss']:,.0f} million" in answer
    )
    dd = figures(udfs.MERTON_FIRMS(*inputs), "dd")
    assert [row[0] for row in packed(book, "weakest_firms")] == sorted(dd, key=dd.get)[:5]
    for (_, before, *causes, after), name in zip(
        packed(book, "summary_split"), ("weighted_dd", "expected_loss"), strict=True
    ):
        assert [before, before + sum(causes), after] == pytest.approx([then[name], now[name], now[name]])
    assert book.shown(book.locate("summary_split"))[0][4].startswith("-")

    scores = [udfs.ALTMAN_Z(*row[2:]) for row in DATA.accounts[1:] if row[1] == "second"]
    altman = named(book, "altman_table")
    assert [row[0] for row in altman[1:]] == ["Oil and gas", "Manufacturing", "General services", "All"]
    assert altman[-1][5:] == pytest.approx([39, *np.percentile(scores, [25, 50, 75])])
    assert sum(row[3] for row in named(book, "market_value_table")[1:-1]) == pytest.approx(1)


def test_it_follows_a_new_firm_a_gap_a_bad_firm_and_an_option(book):
    firms = [*DATA.firms, ["Pension 01", "Pensions"]]
    values, debt, long_term = (
        [[*grid[0], "Pension 01"], *([*row, row[5]] for row in grid[1:])]
        for grid in (DATA.market_values, DATA.liabilities, DATA.long_term)
    )
    values[600][1:5] = None, CellError("#N/A"), "tbc", CellError("#DIV/0!")
    put(book, firms=firms, market_values=values, liabilities=debt, long_term=long_term)
    assert "Long-term" not in value(book, "finstab_example")
    book.write(book.locate("options").cell(1, 1), [["half_long_term"]])
    assert "Long-term" in value(book, "finstab_example")

    inputs = firms, values, debt, DATA.rate
    first, second = (udfs.MERTON_FIRMS(*inputs, date, long_term, "barrier=half_long_term") for date in DATES)
    live = named(book, "second_date_firms")
    assert figures(live, "dd") == pytest.approx(figures(second, "dd"))
    assert figures(live, "flag")["Bank 03"] == "bad data"
    assert figures(named(book, "second_date_sectors"), "firms")["Pensions"] == 1
    stress = udfs.MERTON_STRESS(second, named(book, "shocks"), named(book, "exposures"))
    assert figures(named(book, "stress_firms"), "dd_stressed") == pytest.approx(
        figures(stress, "dd_stressed")
    )

    before, after = figures(first, "dd"), figures(second, "dd")
    lost = ["Bank 03", "Bank 04"]  # their bad cells come after the first date
    moves = {firm: abs(after[firm] - before[firm]) for firm in after if firm not in lost}
    assert list(records(named(book, "movers"))) == lost + sorted(moves, key=moves.get, reverse=True)[:8]
    bands = named(book, "ratings")[1:]
    ratings = [
        "" if isinstance(pd, str) else [name for name, start in bands if start <= pd][-1]
        for pd in figures(second, "pd").values()
    ]
    assert [row[0] or "" for row in named(book, "second_date_ratings")[1:]] == ratings
    assert value(book, "data_check").startswith('Error: Market values!D605: Bank 03: found "tbc"')
    assert value(book, "summary_answer").endswith("Firms without a result: 2.")
    assert value(book, "summary_run_status").startswith("OUT OF DATE")


@pytest.mark.parametrize(
    ("name", "place", "cell", "check", "finding"),
    [
        ("ratings", (3, 1), 0.9, "rating_check", "Error: Ratings!B9"),
        ("shocks", (2, 0), "Mining", "stress_check", "Error: Shocks!A7"),
        ("accounts", (4, 1), "third", "altman_check", "Warning: Accounts!C9"),
        ("accounts", (2, 0), "Oil 01", "altman_check", "Warning: Accounts!A7: the firm is here twice"),
        (
            "first_date",
            (0, 0),
            dt.date(2001, 1, 1),
            "earlier_check",
            "Warning: Inputs!C9: nothing is compared",
        ),
        ("long_term", (0, 251), 1, "data_check", "OK"),
    ],
)
def test_a_fault_in_an_optional_part_spoils_no_other(book, name, place, cell, check, finding):
    answer = value(book, "summary_answer")
    book.write(book.locate(name).cell(*place), [[cell]])
    assert value(book, check).startswith(finding)
    assert value(book, "summary_answer") == answer
    assert (len(named(book, "second_date_ratings")) == 1) == (name == "ratings")


@pytest.mark.parametrize(
    ("name", "place", "cell", "finding"),
    [
        ("market_values", (8001, 1), 5, "Error: Market values has values past"),
        ("firms", (251, 0), "Late", "Error: Firms has values past"),
        ("data_date", (0, 0), dt.date(2020, 1, 1), "Error: Inputs!C5: found 2020-01-01"),
        ("options", (12, 1), "soon", "Error: Inputs!C24: skip_days"),
    ],
)
def test_no_figure_shows_when_the_data_cannot_be_used(book, name, place, cell, finding):
    book.write(book.locate(name).cell(*place), [[cell]])
    assert value(book, "data_check").startswith(finding)
    assert not value(book, "system_dd") and not named(book, "weakest_firms")
    assert not re.search(r"\d\.\d\d", value(book, "summary_answer"))


def as_downloaded(path):
    """A CSV file's cells, as pasting would give them."""
    header, *rows = csv.reader(path.read_text().splitlines())
    return [header, *([cell if re.search("[A-Z]|.-", cell) else float(cell) for cell in row] for row in rows)]


def stray_errors(book):
    """Those on the sheets that users see. Summary's charts need #N/A for a gap."""
    hidden = {name for name in book.sheet_names() if not book.model.Sheets.getByName(name).IsVisible}
    return {
        (sheet, row, column): cell
        for (sheet, row, column), cell in live_values(book).items()
        if isinstance(cell, CellError) and sheet not in hidden and not (sheet == "Summary" and column > 12)
    }


@pytest.mark.public_data
def test_a_blank_workbook_takes_the_us_files_through_two_quarters(office, public_data):
    files = {
        "market_values": "us_marketcap_2002_2010",
        "liabilities": "us_balance_quarterly_2001_2010",
        "rate": "us_rate_2002_2010",
    }
    inputs = {name: as_downloaded(public_data / f"{file}.csv") for name, file in files.items()}
    with opened(office, WORKBOOKS / "blank" / f"{KEY}.xlsx") as book:
        assert value(book, "summary_answer").startswith("To fill in: the firms' daily values")
        assert stray_errors(book) == {}
        put(
            book,
            **inputs,
            data_date=dt.date(2008, 6, 30),
            institution="A test",
            currency="USD",
            unit="million",
        )
        assert (value(book, "firms_counted"), value(book, "first_date_used")) == (20, "2008-03-31")
        assert all(
            value(book, f"{part}_check").startswith("Not used") for part in ("stress", "rating", "altman")
        )
        assert {row[0] for row in packed(book, "weakest_firms")[:3]} == {"LEH", "FMCC", "FNMA"}
        june = value(book, "system_dd")
        book.press("history")
        assert value(book, "summary_change") == "There is no earlier run to compare with."

        shocks = [["Applies to", "Share price"], ["FNMA", -0.5]]
        put(
            book,
            data_date=dt.date(2008, 12, 31),
            first_date=dt.date(2008, 6, 30),
            shocks=shocks,
            exposures=[["Lender", "FNMA"], ["JPM", 0.02]],
        )
        book.write(book.locate("options").cell(12, 1), [["BAC:2008-07-01"]])
        assert value(book, "summary_run_status").startswith("OUT OF DATE")
        live = records(named(book, "second_date_firms"))
        assert (live["LEH"]["flag"], named(book, "movers")[1][0]) == ("failed", "LEH")
        assert records(named(book, "stress_firms"))["JPM"]["passed_loss"] > 0
        assert "blank" not in value(book, "stress_check")

        book.press("history")
        assert not value(book, "summary_run_status") and not value(book, "finstab_example")
        _, before, own, weights, membership, after = packed(book, "summary_split")[0]
        assert [before, after] == pytest.approx([june, value(book, "system_dd")])
        assert before + own + weights + membership == pytest.approx(after) and own < 0 < membership
        assert "No longer counted: LEH." in value(book, "summary_change")
        assert "skip_days from blank to BAC:2008-07-01" in value(book, "summary_change")
        header, *rows = book.read(book.used_area("DD by firm"))[2:]
        assert rows[-1][header.index("AIG")] == pytest.approx(live["AIG"]["dd"])
        assert [isinstance(row[header.index("LEH")], float) for row in rows[-3:]] == [True, False, False]
        assert stray_errors(book) == {}
