"""Formats 1 and 2 against their stored values and the figures that release 0.2.0 gave for them."""

import pytest
from support.as_released import FOLDER
from support.book_run import BookRun
from support.workbooks import WORKBOOKS, named, opened

from finstab_xl.books.kit.draft import BookDraft
from finstab_xl.books.kit.run import read_workbook
from finstab_xl.books.kit.whole import Whole
from finstab_xl.books.systemic_banks import BOOK
from finstab_xl.files.read.input_file import read_file
from finstab_xl.jobs.memory import LaidOut
from finstab_xl.jobs.run import run_job
from finstab_xl.models.systemic.schemes import SCHEMES

FIGURES = {
    "method": "mes",
    "months": 25,
    "date": "2025-06-30",
    "total_srisk": 714.6323484793927,
    "banks_short": 11,
    "banks_without_result": 0,
    "peak_date": "2024-06-30",
    "peak_srisk": 893.0392235613726,
}
CHANGE = {
    "compared_with_run": 1,
    "earlier_total_srisk": 756.2827221387938,
    "change_by_debt": 17.656,
    "change_by_equity": 6.823521740354687,
    "change_by_lrmes": -66.1298953997559,
    "covar_window": 252,
    "change_by_capital_ratio": 0,
    "change_by_banks_added": 0,
    "change_by_banks_gone": 0,
}
SET_NAMES = (
    "institution data_date currency unit compare_with history_from history_to months top_rank watch_rank "
    "network_source network_balance contagion_method contagion_lgd shock_source clearing_alpha clearing_beta view "
    "cost_basis cost_amount cost_gdp cost_share first_failure clearing_shock scheme scheme_threshold top watch "
    "covar_level covar_window network_banks network_window lags spillover_options.horizon spillover_options.method"
)
OPTIONS = (
    "method k window level threshold min_tail_days factor fall lag_days max_age_days surplus fit_window horizon "
    "paths seed skip_days"
)


def released(name):
    return read_file(WORKBOOKS.parent / f"tests/data/released/systemic_banks-{name}.xlsx")


def figures(grid):
    return [cell for row in grid[1:] for cell in row if type(cell) in (int, float)]


def test_format_1_runs_with_its_figures():
    assert run_job("systemic", released("format1"), live=False).summary == pytest.approx(FIGURES)


def test_format_2_runs_with_its_figures_sheets_and_stored_tables():
    old = released("format2")
    report = run_job("systemic", old, live=False)
    assert report.summary == pytest.approx(FIGURES | CHANGE)
    new = LaidOut("", report.sheets)
    titles = {
        "Run history",
        "SRISK change",
        "Connectedness",
        "SRISK by bank",
        "SRISK share",
        "LRMES",
        "Delta CoVaR",
    }
    assert new.sheet_names()[0] == "Summary" and titles | {"Net connectedness", "Run record"} <= set(
        new.sheet_names()
    )
    for name in (
        *(f"history_table_{number}" for number in (1, 2, 3, 6)),
        *(f"history_chart_{number}" for number in (1, 5)),
        *(
            "srisk_change",
            "covar_results",
            "supervisory_results",
            "designation",
            "by_month",
        ),
        *("contagion_results", "contagion_rounds", "clearing_results", "scheme_results", "network_estimate"),
        *("surcharges_by_srisk", "surcharges_by_score", "own_srisk"),
    ):
        found, stored = (figures(own.read(own.locate(name))) for own in (new, old))
        assert found and found == pytest.approx(stored), name
    # The release let the window of this history grow, so its last month is what the page CoVaR has.
    header, *_, last = old.read(old.locate("history_table_4"))
    deltas = {row[0]: row[3] for row in new.read(new.locate("covar_results"))[1:]}
    assert deltas == pytest.approx(dict(zip(header[1:], last[1:], strict=True)))


@pytest.mark.parametrize("name", ["format1", "format2"])
def test_an_upgrade_keeps_the_figures_and_says_what_changes(name):
    inputs, history = read_workbook(BOOK, released(name))
    said = " ".join(BOOK.older.modernise(inputs))
    sheets, report, _ = Whole(inputs, history).calculated()
    expected = FIGURES | (CHANGE if name == "format2" else {"covar_window": 252})
    assert report.summary == pytest.approx(expected) and not report.doubts
    assert ("by liabilities" in said) == (name == "format2")
    assert {"Designation", "Surcharge", "Own beta", "Own SRISK", "Table 3"} <= {own.name for own in sheets}


def test_an_upgraded_blank_has_no_part():
    inputs, _ = read_workbook(BOOK, released("format2-blank"))
    assert not list(BOOK.older.modernise(inputs)) and all(part.required for part in inputs.parts)


def test_every_name_of_set_still_works():
    draft = BookDraft(BOOK, example=False)
    for name in (*SET_NAMES.split(), *OPTIONS.split(), *(f"option_{own}" for own in OPTIONS.split())):
        draft.set(name, "")
    for name, text in {"method": "beta", "horizon": "22", "spillover_options.horizon": "5"}.items():
        draft.set(name, text)
    cells = draft._inputs.cells
    assert [cells[name] for name in ("option_method", "option_horizon", "network_horizon")] == [
        [["beta"]],
        [[22]],
        [[5]],
    ]


def test_the_example_is_format_2s():
    assert BookRun(BOOK, True).report.summary["total_srisk"] == pytest.approx(FIGURES["total_srisk"])


@pytest.mark.libreoffice
def test_import_fills_format_2_and_refuses_a_file_for_the_other_scheme(office, tmp_path):
    (debt := tmp_path / "debt.csv").write_text(
        "quarter_end,firm,assets,liabilities\n2025-03-31,X,110,100\n2025-03-31,Y,55,50\n"
        "2025-06-30,X,130,120\n2025-06-30,Y,66,60\n"
    )
    weights = SCHEMES["eba"].weights
    (eba := tmp_path / "eba.csv").write_text(f"bank,{','.join(weights)}\nX{',1' * len(weights)}\n")
    with opened(office, FOLDER / "systemic_banks-format2-blank.xlsx") as book:
        told = book.press("import", debt, "Liabilities", "")
        assert [row[1:3] for row in named(book, "liabilities")[:3]] == [["X", "Y"], [100, 50], [120, 60]], (
            told
        )
        assert "switch the scheme" in " ".join(book.press("import", eba, "Supervisory indicators"))
