"""Array formulas outlive a change of names, which makes Calc forget their sizes."""

from pathlib import Path

import openpyxl
import pytest
from support.office import arrays_in, at, blank, define_by_hand, saved_arrays  # noqa: F401
from support.workbooks import differences, live_values, opened, stored_values

from finstab_xl.errors import FinstabError
from finstab_xl.files.structure import structural_faults
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.layout.sheet import Sheet

# ruff: noqa: F811
RELEASED = Path(__file__).parents[2] / "data" / "released"
# Shorter than its result, longer, of one cell, and many cells with one result.
OWN = {
    at(0, 2, 2): "=mine*2",
    at(0, 3, 5, 2): "=mine*3",
    at(0, 6): "=SUM(mine*mine)",
    at(0, 7, 3): "=ROWS(mine)",
}


def results(name="result"):
    sheet = Sheet("Out")
    sheet.put(0, 0, 1.0, name=name)
    return [sheet]


@pytest.fixture
def book(blank):
    blank.write(at(0, 0), [[1.0], [2.0], [3.0]])
    blank.model.NamedRanges.addNewByName(
        "mine", "$Sheet1.$A$1:$A$3", blank.link.struct("table.CellAddress"), 0
    )
    for area, formula in OWN.items():
        blank.write_array(area, formula)
    return blank


def test_the_users_arrays_outlive_a_run_its_undo_and_its_redo(book, tmp_path):
    history = book.model.getUndoManager()
    for step in (
        lambda: book.publish(results()),
        lambda: book.publish(results()),
        history.undo,
        history.redo,
    ):
        step()
        book.model.calculateAll()
        assert saved_arrays(book, tmp_path / "saved.xlsx") == OWN.keys()


def test_they_outlive_a_run_that_fails_among_its_names(book, tmp_path):
    with pytest.raises(FinstabError):
        book.publish(results("no such name!"))
    book.model.calculateAll()
    assert saved_arrays(book, tmp_path / "saved.xlsx") == OWN.keys()


def test_arrays_of_any_size_outlive_a_name_of_the_users(office):
    path = RELEASED / "target_fund-format2.xlsx"  # one of its own arrays is too short
    with opened(office, path) as book:
        book.model.getSheets().insertNewByName("Sheet1", 0)
        own = {at(0, 0, 2), at(2, 0), at(0, 1, 5, 2)}
        for area in own:
            book.write_array(area, "=ROW(H1:H3)*finstab_format")
        define_by_hand(book, "mine")
        book.model.store()
        saved = Path(book.model.getURL().removeprefix("file://"))
        assert arrays_in(saved) == arrays_in(path) | own
        assert differences(stored_values(saved), live_values(book)) == {}


def test_a_released_workbook_keeps_its_short_array_when_a_name_is_defined(office, tmp_path):
    path = RELEASED / "systemic_banks-format2.xlsx"
    with opened(office, path) as book:
        book.publish(results())
        assert saved_arrays(book, tmp_path / "saved.xlsx") >= arrays_in(path)


def test_a_print_area_that_changes_after_reopening_is_saved_once(office, tmp_path):
    (sheet,) = results()
    sheet.print_area = sheet.area(0, 0, 2, 2)
    (tmp_path / "first.xlsx").write_bytes(to_bytes([sheet]))
    with opened(office, tmp_path / "first.xlsx") as book:
        sheet.print_area = sheet.area(0, 0, 3, 2)
        book.publish([sheet])
        book.save_copy(tmp_path / "second.xlsx")
    assert structural_faults((tmp_path / "second.xlsx").read_bytes()) == []
    assert openpyxl.load_workbook(tmp_path / "second.xlsx")["Out"].print_area == "'Out'!$A$1:$B$3"
