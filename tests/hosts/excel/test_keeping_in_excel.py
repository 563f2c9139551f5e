"""A run keeps what is the user's, over the fake of Excel's COM objects."""

import datetime as dt

import pytest
from support.fake_excel import Workbook
from support.fake_excel_com import Wire, in_every_excel

from finstab_xl.cells.values import CellError
from finstab_xl.errors import FinstabError
from finstab_xl.jobs.keeping import seal
from finstab_xl.layout import look
from finstab_xl.layout.chart import Chart, Series
from finstab_xl.layout.sheet import Expression, Sheet

KEPT = f"Results {dt.date.today()}"


def run(excel, figure, fails=None):
    from finstab_xl.hosts.excel.workbook import ExcelWorkbook

    sheet = Sheet("Results")
    sheet.put(0, 0, "Title", name="finstab_output_results")
    row = sheet.grid(
        2, 0, [[figure, "=text", dt.date(2020, 1, 1), True, CellError("#N/A"), Expression("=A3")]]
    )
    sheet.array(sheet.area(3, 0), "=SUM(A3:A3*2)")
    series = Series(row.cell(0, 1), row.cell(0), look.BLUE)
    sheet.charts.append(Chart("Ours", "line", sheet.area(4, 0, 5, 5), row.cell(0, 2), (series,)))
    sheet.formulas["finstab_run_stamp"] = f'="{figure}"'
    seal(sheet)
    workbook = ExcelWorkbook(excel.xlwings())
    Wire.reset(fails)
    workbook.publish([sheet])
    return excel.state()["order"][2:]


@in_every_excel
def test_only_what_was_drawn_is_replaced():
    excel = Workbook("Inputs")
    run(excel, 1)
    excel["Results"]["K3"].update(value="beside")
    hers = excel["Results"].ChartObjects().Add(0, 0, 9, 9)
    assert run(excel, 2) == []
    assert excel["Results"]["K3"]["value"] == "beside" and excel["Results"].charts[0] is hers
    names = excel.state()["names"]
    assert len(excel["Results"].charts) == 2 and sum("drawn" in name for name in names) == 2
    assert names["finstab_run_stamp"][0] == '="2"'

    excel["Results"]["B2"].update(value="a note")
    before = excel.state()
    with pytest.raises(FinstabError):
        run(excel, 3, lambda number, call: call == "ChartObjects.Add")
    assert excel.state() == before
    assert run(excel, 3) == [KEPT]
    assert [excel[KEPT][at]["value"] for at in ("B2", "A3")] == ["a note", 2] and len(excel[KEPT].charts) == 2
    assert excel["Results"]["A3"]["value"] == 3 and not excel["Results"]["B2"].get("value")

    excel["Results"].comments[2, 0] = "why so high?"
    assert run(excel, 4) == [KEPT, f"{KEPT} (2)"]
    assert excel[f"{KEPT} (2)"].comments == {(2, 0): "why so high?"}
