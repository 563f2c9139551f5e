"""Filling inputs, over the fake of Excel's COM objects."""

import datetime as dt

from support.fake_excel import Workbook
from support.fake_excel_com import Wire, through_xlwings

from finstab_xl.errors import FinstabError
from finstab_xl.jobs.workbook import Change
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Sheet, StyledRange

ROOM = Area("Data", 1, 0, 20_000, 256)
DATES = StyledRange(
    Area("Data", 1, 0, 2), [[dt.date(2023, 12, 31)], [None]], look.INPUT.but(number_format=look.DATE)
)
CELLS = StyledRange(Area("Data", 1, 1, 2, 2), [["=1+1", "007"], [2, "1/2"]], look.INPUT)


def opened():
    from finstab_xl.hosts.excel.workbook import ExcelWorkbook

    excel = Workbook("Summary", "Data")
    excel["Data"]["A1"].update(value="title")
    for address in ("C2", "E900"):
        excel["Data"][address].update(value="old", NumberFormat="@")
    return excel, ExcelWorkbook(excel.xlwings())


@through_xlwings
def test_the_area_is_replaced_or_left_as_it_was():
    excel, workbook = opened()
    old = excel.state()
    Wire.reset()
    workbook.fill([Change(ROOM, [DATES, CELLS])])
    calls = len(Wire.calls)

    def values():
        return {
            at: cell["value"] for at, cell in excel["Data"].cells.items() if cell.get("value") is not None
        }

    new = {(0, 0): "title", (1, 0): 45291.0, (1, 1): "=1+1", (1, 2): "007", (2, 1): 2.0, (2, 2): "1/2"}
    assert values() == new and excel["Data"]["E900"] == {"NumberFormat": "@"}
    assert (excel.state()["order"], excel.active.name) == (["Summary", "Data"], "Summary")
    failures = 0
    for failing in range(1, calls, 3):
        excel, workbook = opened()
        Wire.reset(lambda number, call, failing=failing: number == failing)
        try:
            workbook.fill([Change(ROOM, [DATES, CELLS])])
        except FinstabError:
            failures += 1
            assert excel.state() == old
        else:
            assert values() == new
    assert failures > 10


@through_xlwings
def test_a_run_hides_and_colours_its_sheets_and_ends_on_summary():
    excel, workbook = opened()
    for _ in range(2):
        workbook.publish([Sheet("Out", role="run"), Sheet("Kept", hidden=True)])
        assert [excel[name].held["Visible"] for name in ("Out", "Kept")] == [-1, 0]
        assert excel.active.name == "Summary"
    assert excel.state()["sheets"]["Out"]["view"]["Tab"] == {"Color": 0x4F7D2E}
