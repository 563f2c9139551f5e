"""A run in LibreOffice keeps what is the user's, and its record notices every change. All data are invented."""

import datetime as dt
from types import SimpleNamespace

import numpy as np
import pytest
from support.office import contents
from support.workbooks import opened, value

from finstab_xl.books.kit.declare import Book, BookPart, Group, Setting
from finstab_xl.books.kit.figures import labelled_bars
from finstab_xl.books.kit.identity import IDENTITY, THIS_RUN
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.older import OlderFormats
from finstab_xl.books.kit.page import Page
from finstab_xl.books.kit.record import CHANGED, OLD
from finstab_xl.books.kit.reporting import Reporting
from finstab_xl.books.kit.run import run_book
from finstab_xl.books.kit.summary import start_summary
from finstab_xl.books.kit.whole import Whole
from finstab_xl.cells.numbers import whole
from finstab_xl.cells.values import CellError
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.hosts.calc.charts import add_chart, chart_shapes
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.run import Run
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression

HISTORY, TODAY = "Run history", dt.date.today()
KEPT = f"{HISTORY} {TODAY}"
SMALL = [["date", "A", "B"], [45000.0, 1.5, CellError("#N/A")], [45001.0, None, True]]
COUNT = Setting.number("count", "Count", 10, whole(1, 99), "Rows.")


def small_study(context):
    count = context.inputs[COUNT]
    context.enter({"Rows": (count, "0")})
    rows = [[row, 2 * row / 3, (2 * row + 1) / 3] for row in range(count)]
    return SimpleNamespace(rows=rows, headline="", results={}, facts={})


def small_pages(context, study):
    history, full = Page(context, "history", "Title"), Page(context, "full", "Title")
    history.charts(*[labelled_bars("Title", "Unit", ["a"], [1], "0")] * 2)
    for page in (history, full):
        page.table(["Row", "A", "B"], study.rows, ["0.00"] * 3, f"{page.key}_table")
    return [history, full]


BOOK = Book(
    "systemic_banks",
    [
        BookPart(
            "Inputs", "settings", "", blocks=[IDENTITY, Group("Size", [COUNT]), THIS_RUN], required=True
        ),
        BookPart("Data", "prices", "", Dataset("prices", "Prices", "panel"), required=True),
    ],
    [],
    small_study,
    small_pages,
    lambda context, study: start_summary(context),
    {"summary": "Summary", "history": HISTORY, "full": "Full", "checks": "Checks"},
    {"log": "Run log"},
    None,
    OlderFormats(),
    Reporting({}),
)


def laid_out(prices=SMALL):
    return Whole(Inputs(BOOK, {"prices": prices})).calculated()[0]


@pytest.fixture
def book(office, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(to_bytes(laid_out()))
    with opened(office, tmp_path / "book.xlsx") as document:
        yield document


def rerun(book):
    """The visible sheets that a run adds."""
    before, sheets = (
        book.sheet_names(),
        run_book(BOOK, Run(book, True, lambda share: None, dt.datetime.now(), [])).sheets,
    )
    book.publish(sheets)
    return [name for name in book.sheet_names() if name not in before and not name.endswith(" inputs")]


def cell(book, sheet, row, column=0):
    return book.read(Area(sheet, row, column))[0][0]


def test_an_untouched_workbook_is_redrawn_in_place_and_references_keep_their_meaning(office, book, tmp_path):
    figure = book.locate("history_table").cell(3, 2)
    book.write(Area("Inputs", 0, 9), [[Expression(f"={figure.ref}")]])
    book.write(book.locate("count"), [[12]])
    assert rerun(book) == []
    assert cell(book, "Inputs", 0, 9) == pytest.approx(5 / 3)
    book.save_copy(tmp_path / "saved.xlsx")
    with opened(office, tmp_path / "saved.xlsx") as again:
        assert value(again, "finstab_run_status") == ""
        assert rerun(again) == [] and again.chart_count(HISTORY) == 2
        drawn = [name for name in again.model.NamedRanges.getElementNames() if "drawn_log" in name]
        assert len(drawn) == 3  # its extent, its digest and the cells to type in


def test_what_lies_beside_the_results_stays_and_what_lies_on_them_is_kept(book):
    book.write(Area("Run log", 4, 19), [["approved"]])
    book.write(Area(HISTORY, 0, 60), [[Expression("=1+1")]])
    add_chart(book, laid_out()[1].charts[0])
    chart_shapes(book.page(HISTORY))[-1].set(Name="Hers")
    assert rerun(book) == []
    assert (cell(book, "Run log", 4, 19), cell(book, HISTORY, 0, 60)) == ("approved", 2)
    assert "Hers" in book.chart_names(HISTORY) and book.chart_count(HISTORY) == 3

    figure = book.locate("history_table").cell(2, 1)
    book.write(figure, [[0.67]])
    book.write(Area("Full", 14, 1), [["where the table will grow"]])
    book.write(book.locate("count"), [[12]])
    at = book.span(Area("Run log", 4, 0)).getCellByPosition(0, 0).getCellAddress()
    book.page("Run log").getAnnotations().insertNew(at, "a comment")
    before = contents(book)
    rerun(book)
    book.model.getUndoManager().undo()
    assert contents(book) == before
    assert rerun(book) == [KEPT, f"Full {TODAY}", f"Run log {TODAY}"]
    assert cell(book, KEPT, figure.row, figure.column) == 0.67 and book.chart_count(KEPT) == 3
    assert cell(book, f"Full {TODAY}", 14, 1) == "where the table will grow"
    assert book.page(f"Run log {TODAY}").getAnnotations().getByIndex(0).getString() == "a comment"
    assert book.read(figure) == [[2 / 3]] and book.locate("history_table").sheet == HISTORY
    assert [cell(book, name, 2) for name in (KEPT, f"Full {TODAY}", HISTORY)] == [OLD, OLD, ""]
    assert rerun(book) == []


def test_a_copy_however_made_is_left_alone_and_says_that_it_is_old(office, book, tmp_path):
    for name, copy in ((HISTORY, "Copy"), ("Full", "Full (2)")):
        book.model.getSheets().copyByName(name, copy, 99)
    book.rename_sheet(HISTORY, "Q3")
    book.rename_sheet("Copy", HISTORY)
    assert cell(book, "Q3", 2) == cell(book, HISTORY, 2) == ""
    book.save_copy(tmp_path / "saved.xlsx")
    with opened(office, tmp_path / "saved.xlsx") as again:
        again.write(again.locate("count"), [[3]])
        assert rerun(again) == [f"{HISTORY} (2)"]
        assert rerun(again) == []
        assert again.locate("history_table").sheet == f"{HISTORY} (2)"
        assert {cell(again, name, 2) for name in ("Q3", HISTORY, "Full (2)")} == {OLD}
        assert cell(again, "Q3", 22, 1) == cell(again, HISTORY, 22, 1) == 6


def test_a_large_input_is_not_copied_and_every_change_is_noticed(office, tmp_path):
    figures = np.exp(np.random.default_rng(1).normal(size=(1500, 8)).cumsum(axis=0) / 30) * 10.0 ** np.arange(
        -2, 14, 2
    )
    prices = [
        ["date", *"ABCDEFGH", "name"],
        *([4e4 + at, *line, f"n{at}"] for at, line in enumerate(figures.tolist())),
    ]
    prices[9][2], prices[20][3], prices[21][3], prices[22][3], prices[23][4] = (
        None,
        "n/a",
        CellError("#N/A"),
        None,
        -5.0,
    )
    sheets = laid_out(prices)
    (record,) = (own for own in sheets if own.name == "Run record")
    assert sum(own.area.height * own.area.width for own in record.blocks) < 1650
    (tmp_path / "book.xlsx").write_bytes(to_bytes(sheets))
    with opened(office, tmp_path / "book.xlsx") as first:
        assert value(first, "finstab_run_status") == ""
        assert rerun(first) == []
        first.save_copy(tmp_path / "saved.xlsx")
    with opened(office, tmp_path / "saved.xlsx") as book:
        area = book.locate("prices")
        for row, column, grid in (
            (700, 1, [[prices[700][1] * 1.00001]]),
            (700, 8, [[prices[700][8] * 1.00001]]),
            (700, 3, [[prices[700][3] * 1.00001]]),
            (1500, 0, [[prices[1500][0] + 1]]),
            (9, 2, [[0]]),
            (22, 3, [[0]]),
            (21, 3, [[1]]),
            (23, 4, [[5]]),
            (30, 5, [["tbc"]]),
            (50, 0, [prices[51][:9], prices[50][:9]]),
            (50, 5, [prices[50][6:4:-1]]),
            (0, 4, [["Renamed"]]),
            (40, 9, [["n93"]]),
            (1600, 1, [[1]]),
        ):
            place = Area("Data", area.row + row, column, len(grid), len(grid[0]))
            old = book.read(place)
            book.write(place, grid)
            assert value(book, "finstab_run_status") == CHANGED, (row, column)
            book.write(place, old)
            assert value(book, "finstab_run_status") == ""
        book.insert_rows("Data", 2)
        assert value(book, "finstab_run_status") == "" and rerun(book) == []
