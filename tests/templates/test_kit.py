"""The parts that every workbook shares, in a small workbook of their own. All data are invented."""

import datetime as dt

import pytest
from support.workbooks import opened, undone, value

from finstab_xl import udfs
from finstab_xl.commands import Template
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.jobs.examples import example_rows
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.settings import WIDTHS, Setting, settings
from finstab_xl.templates.kit.summary import KeyFigure, amount

HEADER = ["bank", "total_deposits", "insured_deposits", "lgd"]
BANKS = [HEADER, *([f"Bank {n}", 500.0 + 7 * n, 100.0 + 3 * n, 0.31 + n / 100] for n in range(6))]
OWN = [HEADER, ["A", 900.0, 200.0, 0.5], ["B", 800.0, 300.0, 0.25]]
EMPTY = [[None] * 4] * 4


def small_workbook(variant):
    book = Book(Template("small", "A small workbook", 2), variant)
    banks = book.input_sheet(
        "banks", "Banks", "Banks.", BANKS, ask="your banks.", room=(500, 8), formats=["General"], widths=[16]
    )
    inputs = Sheet("Inputs", role="input")
    inputs.title("Inputs", WIDTHS)
    fund = Setting("Fund", book.given("fund", "today's fund", 612), "Today's fund.", name="fund")
    settings(inputs, 2, "Setting", [*book.identity(dt.date(2026, 9, 30), "", ("NGN", "billion")), fund])
    call = 'FINSTAB_CHECK("DIF_LOSS",banks_cells)'
    ready = book.check("loss_check", "Banks", call, needs=["banks"], places={"banks": "banks"})
    inputs.array(inputs.area(10, 0), f'=IF({ready},INDEX(DIF_LOSS(banks_cells),2,2),"")', name="first_loss")
    summary = book.summary(["banks", "fund"])
    summary.answer(f'=IF({ready},"The first bank costs "&{amount("first_loss")},loss_check)')
    summary.figures([KeyFigure("Loss", "=first_loss", look.AMOUNT, "The first bank's")] * 2)
    summary.text(Expression("=banks_rows"), name="rows")
    return book.finish(summary, [inputs, banks], ["Fill in Banks."], {"Purpose": ["A test."]})


@pytest.fixture(scope="module")
def example(office, tmp_path_factory):
    path = tmp_path_factory.mktemp("kit") / "small.xlsx"
    path.write_bytes(to_bytes(small_workbook("example")))
    with opened(office, path) as document:
        yield document


@pytest.fixture
def book(example):
    with undone(example):
        yield example


def test_a_blank_workbook_asks_for_its_data(office, tmp_path):
    (tmp_path / "blank.xlsx").write_bytes(to_bytes(small_workbook("blank")))
    with opened(office, tmp_path / "blank.xlsx") as blank:
        assert value(blank, "summary_answer") == "To fill in: your banks."
        blank.write(blank.locate("banks"), OWN)
        assert value(blank, "summary_answer") == "The first bank costs 100"
        assert value(blank, "summary_checks").startswith("OK") and not value(blank, "finstab_example")


def test_summary_states_owner_date_unit_and_example_data(book):
    assert value(book, "summary_facts").split("   |   ") == [
        "Example institution",
        "Data to 2026-09-30",
        "Amounts in NGN billion",
    ]
    assert value(book, "summary_answer") == "The first bank costs NGN 31.0 billion"
    assert value(book, "finstab_example").endswith("Banks (6 rows), today's fund.")


@pytest.mark.parametrize(
    ("grid", "rows"),
    [
        ([*OWN, *BANKS[3:]], 4),
        ([*OWN, ["Renamed", *BANKS[6][1:]], *EMPTY[1:]], 1),
        ([HEADER, *([f"Own {n}", 9.0 + n, 1.0, row[3]] for n, row in enumerate(BANKS[1:]))], 1),
        ([*OWN, *EMPTY], 0),
    ],
)
def test_leftovers_of_the_example_are_seen(book, grid, rows):
    book.write(book.locate("banks"), grid)
    book.write(book.locate("fund"), [[50]])
    assert value(book, "banks_example") == rows
    assert bool(value(book, "finstab_example")) == bool(rows) == bool(example_rows(grid, BANKS))


def test_only_cells_with_data_are_sent_and_a_finding_names_its_cell(book):
    assert (value(book, "banks_rows"), value(book, "banks_columns")) == (7, 4)
    book.write(book.locate("banks").cell(300), [["Late", 10.0, None, 0.5]])
    assert value(book, "banks_rows") == 301
    assert value(book, "loss_check").startswith("Error: Banks!C305: insured_deposits of Late: found a blank")
    assert value(book, "summary_checks") == "Errors: Banks. The sheet Checks says more."
    book.write(book.locate("banks").cell(300, 2), [[Expression("=1/0")]])
    assert "Banks!C305" in value(book, "loss_check")


@pytest.mark.parametrize("place", [(501, 0), (90_000, 3), (2, 8), (2, 40)])
def test_no_figure_shows_beside_an_overflow(book, place):
    book.write(book.locate("banks").cell(*place), [[1]])
    assert "past the yellow cells" in value(book, "summary_answer") and not value(book, "first_loss")


def test_spare_room_keeps_the_file_small():
    assert len(to_bytes(small_workbook("blank"))) < 30_000


def test_findings_get_addresses():
    findings = "Warning: pd: odd\nError: banks, row 3, column 27: bad\nError: rho: bad\nError: banks: few"
    assert udfs.FINSTAB_LOCATE(findings, "banks=My banks!$B$5:$D$9; pd=C9").splitlines() == [
        "Warning: C9: odd",
        "Error: My banks!AB7: bad",
        "Error: rho: bad",
        "Error: My banks: few",
    ]
    assert udfs.FINSTAB_LOCATE("OK", "banks") == "#VALUE!"
