"""The target fund in LibreOffice, through its buttons."""

import datetime as dt
import re
from zipfile import ZipFile

import openpyxl
import pytest
from support.as_released import FOLDER
from support.command_line import exit_code
from support.fund_book import BANKS, PAIR, TUTORIAL
from support.office import newest
from support.workbooks import WORKBOOKS, differences, live_values, named, opened, stored_values, value

from finstab_xl import udfs
from finstab_xl.cells.values import CellError
from finstab_xl.layout.area import Area

BLANK = WORKBOOKS / "blank/target_fund.xlsx"


def enter(book, **values):
    for name, typed in values.items():
        book.write(book.locate(name), [[typed]])


def run_target(book):
    assert book.press("monte_carlo") == []
    assert not notice(book)
    return named(book, "fund_results")[1][1]


def notice(book, sheet="Summary"):
    return book.read(Area(sheet, 2, 0))[0][0]


def shown_sheets(book):
    return [name for name in book.sheet_names() if book.page(name).IsVisible]


@pytest.fixture
def pair(office):
    """Two invented banks, typed below the headings. Both fail at the confidence, so the target is 60 of 400."""
    with opened(office, BLANK) as book:
        book.write(book.locate("banks").cell(1), PAIR[1:])
        enter(book, pd=0.1, rho=0, pd_covers="all failures", draws=20_000)
        yield book


def test_the_tutorial_through_two_quarters_a_what_if_and_a_restored_run(office, tmp_path):
    with opened(office, BLANK) as book:
        assert shown_sheets(book) == ["Summary", "Inputs", "Banks"]
        assert "read 12 rows" in book.press("import", TUTORIAL / "banks-june.csv", "", "")[0]
        assert book.locate("banks").height == 13
        enter(
            book, data_date=dt.date(2026, 6, 30), todays_fund=4000, pd=0.01, pd_covers="all failures", rho=0.3
        )
        assert round(run_target(book), 4) == 0.0520
        book.save_copy(tmp_path / "june.xlsx")
    with opened(office, tmp_path / "june.xlsx") as book:
        assert not notice(book)
        book.press("import", TUTORIAL / "banks-september.csv", "", "Replace")
        assert notice(book).startswith("OUT OF DATE") and notice(book, "Tail banks").startswith("OUT OF DATE")
        enter(book, data_date=dt.date(2026, 9, 30), pd=0.012)
        september = run_target(book)
        assert "from 5.20% to 5.73%" in value(book, "summary_change") and book.chart_count("Summary") == 4
        assert shown_sheets(book) == [
            *(
                "Summary",
                "Results",
                "Change",
                "Tail banks",
                "Range",
                "Sensitivity",
                "Table 7",
                "Fund path",
                "Fund risk",
            ),
            *("Checks", "Inputs", "Banks", "D Closed form", "G Bank losses", "Run log"),
        ]
        assert named(book, "closed_form")[1][2] == september == value(book, "summary_target")
        enter(book, pd=0.05)
        assert run_target(book) > september and "What-if run 3" in value(book, "summary_facts")
        assert "is open as a new workbook" in book.press("restore", "Official run 2")[0]
        restored = newest(office)
        try:
            assert named(restored, "fund_results")[1][1] == pytest.approx(september, rel=1e-15)
            assert value(restored, "pd") == 0.012 and not notice(restored)
        finally:
            restored.discard()
        assert not [cell for cell in live_values(book).values() if isinstance(cell, CellError)]


def test_rows_typed_below_are_taken_in_and_a_deleted_header_row_is_survived(pair):
    assert run_target(pair) == pytest.approx(0.15) and pair.locate("banks").height == 3
    pair.write(pair.locate("banks").cell(3), [["=1+1", 100.0, 20.0, 0.5]])
    assert notice(pair).startswith("OUT OF DATE")
    assert run_target(pair) == pytest.approx(70 / 500) and pair.locate("banks").height == 4
    for sheet in ("Tail banks", "G Bank losses"):
        area = pair.used_area(sheet).columns(0)
        assert pair.formulas(area.cell(pair.read(area).index(["=1+1"]))) == [[None]]
    first = pair.locate("banks").cell(0)
    pair.page("Banks").getRows().removeByIndex(first.row, 4)
    pair.write(first, PAIR)
    assert run_target(pair) == pytest.approx(0.15)


def test_charts_and_panes_are_saved_as_they_were_drawn(pair, tmp_path):
    """LibreOffice would freeze at the selected cell, title a chart by its series, and stack two lines."""
    enter(pair, todays_fund=30)
    view = pair.model.getCurrentController()
    view.select(pair.span(Area("Summary", 14, 3)))
    run_target(pair)
    pair.save_copy(tmp_path / "saved.xlsx")
    assert openpyxl.load_workbook(tmp_path / "saved.xlsx")["Summary"].freeze_panes is None
    with ZipFile(tmp_path / "saved.xlsx") as saved:
        charts = [saved.read(own).decode() for own in saved.namelist() if own.startswith("xl/charts/chart")]
    assert all('<c:autoTitleDeleted val="1"/>' in own for own in charts)
    stacked = re.findall('<c:lineChart><c:grouping val="stacked"/>.*?</c:lineChart>', "".join(charts))
    assert [own.count("<c:ser>") for own in stacked] == [1] * 4
    axes = re.findall("<c:valAx>.*?</c:valAx>", "".join(own for own in charts if "<c:areaChart>" in own))
    assert len(axes) == 4 and all('<c:delete val="0"/>' in own for own in axes)


def test_an_error_is_listed_with_a_link_and_the_last_pages_stay(pair):
    run_target(pair)
    pair.write(pair.locate("banks").cell(2, 2), [["plenty"]])
    (message,) = pair.press("monte_carlo")
    assert "Banks!C7" in message and pair.model.getCurrentController().getActiveSheet().getName() == "Checks"
    assert named(pair, "checks")[1][:2] == ["Error", "Banks!C7"]
    assert pair.formulas(pair.locate("checks").cell(1, 1)) == [['=HYPERLINK("#\'Banks\'!C7","Banks!C7")']]
    assert notice(pair).startswith("OUT OF DATE") and len(named(pair, "finstab_run_log")) == 2


def test_a_reason_and_a_runs_kind_are_read_and_set_no_sheet_aside(pair):
    enter(pair, pd_covers=None)
    run_target(pair)
    sheets = shown_sheets(pair)
    assert "one warning open" in value(pair, "summary_checks")
    pair.write(pair.locate("checks").cell(1, 3), [["As the board wishes"]])
    pair.write(pair.locate("finstab_run_log").cell(1, 3), [["what-if", "Draft"]])
    enter(pair, seed="x")
    assert pair.press("monte_carlo")  # a refusal draws Checks too, and must not lose the reason
    enter(pair, seed=2016)
    run_target(pair)
    assert "One finding is accepted" in value(pair, "summary_checks") and shown_sheets(pair) == sheets
    assert [row[3:5] for row in named(pair, "finstab_run_log")[1:]] == [
        ["what-if", "Draft"],
        ["official", None],
    ]
    pair.write(pair.locate("checks").cell(1, 3), [[None]])
    run_target(pair)
    assert "one warning open" in value(pair, "summary_checks")


def test_a_part_comes_with_add_a_part_or_import_and_goes_with_its_sheet(pair, tmp_path):
    run_target(pair)
    assert pair.press("add_part", "Uncertainty") == [] and notice(pair).startswith("OUT OF DATE")
    rule = pair.span(pair.locate("lgd_low")).Validation
    assert (float(rule.getFormula1()), float(rule.getFormula2())) == (0, 1)
    enter(pair, lgd_low=0.2, lgd_high=0.6)
    counts = tmp_path / "counts.csv"
    counts.write_text(
        "year,banks,failures\n"
        + "".join(f"{2000 + at},90,{own}\n" for at, own in enumerate([0, 3, 0, 1, 9, 0, 2]))
    )
    assert "read 7 rows" in pair.press("import", counts, "Yearly counts", "")[0]
    counts.write_text("year,banks,failures\n2007,80,1\n")
    assert "adds 1 row" in pair.press("import", counts, "Yearly counts", "Append")[0]
    assert named(pair, "failure_counts")[-1] == [2007, 80, 1]
    run_target(pair)
    sheets = shown_sheets(pair)
    assert sheets[sheets.index("Banks") :][:3] == ["Banks", "Uncertainty", "Failures"]
    assert {row[2] for row in named(pair, "fund_range_inputs")[1:]} == {"Uncertainty", "Failure fit"}
    assert named(pair, "failure_fit")[7] == ["years", 8]
    pair.model.getSheets().removeByName("Failures")
    run_target(pair)
    assert "Failure fit" not in shown_sheets(pair) and named(pair, "failure_fit") == []


def test_an_auditor_can_change_a_live_sheet_without_touching_the_run(office):
    with opened(office, "target_fund") as book:
        labels = book.read(book.used_area("D Closed form").columns(0))
        book.write(Area("D Closed form", labels.index(["Probability of default"]), 1), [[0.03]])
        closed, _, full = named(book, "closed_form")[1]
        assert full == pytest.approx(udfs.DIF_TARGET(BANKS, 0.03, 0.4542)) and not notice(book)
        assert closed == pytest.approx(udfs.DIF_CLOSED_FORM(BANKS, 0.03, 0.4542)[2][1])
        assert value(book, "summary_target") == pytest.approx(0.06186, rel=0.005)


def test_a_copied_page_says_that_it_is_old_and_an_unchanged_one_is_not_drawn_again(pair):
    run_target(pair)
    pair.model.getSheets().copyByName("Results", "Mine", 0)
    charts = pair.page("Results").getCharts().getElementNames()
    run_target(pair)
    assert pair.page("Results").getCharts().getElementNames() == charts and not notice(pair, "Mine")
    enter(pair, pd=0.2)
    run_target(pair)
    assert pair.page("Results").getCharts().getElementNames() != charts and "old copy" in notice(pair, "Mine")


def test_the_button_and_the_command_line_draw_the_same_pages_for_banks_with_their_own_figures(
    office, tmp_path
):
    banks = tmp_path / "banks.csv"
    lines = [
        f"Bank {at},{100 + at},{20 + at % 7},0.4,{0.01 + at / 1e5},{0.2 + at / 1e5}\n" for at in range(5000)
    ]
    banks.write_text("bank,total_deposits,insured_deposits,lgd,pd,rho\n" + "".join(lines))
    made = tmp_path / "made.xlsx"
    assert (
        exit_code(
            "new", "target_fund", "-o", made, "--data", f"banks={banks}", "--set", "draws=2000", "--run"
        )
        == 0
    )
    with opened(office, made) as book:
        assert differences(live_values(book), stored_values(made)) == {}
    with opened(office, BLANK) as book:
        book.press("import", banks, "", "")
        enter(book, draws=2000)
        run_target(book)
        pressed = live_values(book)
        book.write(book.locate("banks").cell(4000, 2), [[21.5]])
        assert notice(book).startswith("OUT OF DATE")
    assert {sheet for sheet, *_ in differences(pressed, stored_values(made))} <= {
        "Run log",
        "Run record",
        "Run 1 inputs",
        "FinStab",
        "Banks",
    }
    assert openpyxl.load_workbook(made)["D Closed form"]["D7"].value.startswith("=DIF_TARGET(")


@pytest.mark.parametrize("number", [1, 2])
def test_an_older_workbooks_button_offers_the_upgrade(office, number):
    with opened(office, FOLDER / f"target_fund-format{number}.xlsx") as old:
        enter(old, pd=0.03)
        before = live_values(old)
        assert "choose Upgrade workbook" in old.press("monte_carlo", "Not now")[0]
        assert "is carried into format 3" in old.press("monte_carlo", "Yes")[0]
        new = newest(office)
        try:
            assert value(new, "summary_target") == pytest.approx(value(old, "live_target"))
            assert len(named(new, "finstab_run_log")) == {1: 2, 2: 4}[number] and live_values(old) == before
        finally:
            new.discard()


def test_a_percentage_cell_is_of_no_type_to_which_libreoffice_adds_a_sign(office):
    """It adds one while the user types in a cell whose format has the type PERCENT."""
    with opened(office, BLANK) as book:
        enter(book, pd=0.012)
        cell, percent = book.span(book.locate("pd")), 128
        assert book.shown(book.locate("pd")) == [["1.20%"]]
        assert not book.model.getNumberFormats().getByKey(cell.NumberFormat).Type & percent
