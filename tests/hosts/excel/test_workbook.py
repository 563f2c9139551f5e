"""Reading and drawing through xlwings' real Windows classes, over a fake of Excel's COM objects."""

import datetime as dt

import pytest
from support.fake_excel import AUTOMATIC, ERRORS, MANUAL, SPILL, Workbook
from support.fake_excel_com import Wire, through_xlwings

from finstab_xl.cells.values import CellError
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Expression, Sheet

BLUE, RED = 0xB56F2F, 0x2B39C0  # look.BLUE and look.RED in COM's order of bytes


def opened(excel):
    from finstab_xl.hosts.excel.workbook import ExcelWorkbook

    return ExcelWorkbook(excel.xlwings())


def with_inputs():
    excel = Workbook("Inputs")
    excel["Inputs"]["A1"].update(value=0.25)
    excel["Inputs"]["B1"].update(value=0.0, formula="=Results!B4")
    excel.define("rho", "=Inputs!$A$1")
    return excel


def results(rows=3, name="total", **chart):
    sheet = Sheet("Results", freeze=(2, 1))
    sheet.set_widths(30, 10 + rows)
    sheet.title("Losses")
    sheet.paragraph(1, 0, rows, Expression('=IF(rho>0,"","none")'), look.ALERT, lines=rows)
    lines = [[f"bin {row}", row * rows, row / rows] for row in range(rows)]
    table = sheet.table(2, 0, ["bin", "count", "share"], lines, ["@", look.COUNT, look.PERCENT], "histogram")
    sheet.put(rows + 4, 0, float(rows), look.KEY_FIGURE, name)
    bars = Series(table.cell(0, 1), table.body.columns(1), look.BLUE)
    line = Series(table.cell(0, 2), table.body.columns(2), look.RED, True, secondary=True, dashed=True)
    chart = {"kind": "column", "series": (bars, line)} | chart
    sheet.charts.append(
        Chart("Histogram", place=sheet.area(2, 4, 10, 5), categories=table.body.columns(0), **chart)
    )
    return sheet


def drawn_chart(**chart):
    excel = with_inputs()
    opened(excel).publish([results(**chart)])
    (drawn,) = excel.state()["sheets"]["Results"]["charts"]
    return drawn


@through_xlwings
def test_reading_tells_blanks_errors_and_numbers_apart():
    excel = Workbook("Inputs")
    row = [None, "", ERRORS["#N/A"], SPILL, SPILL + 40, float(SPILL), True, "007"]
    for column, value in enumerate(row):
        excel["Inputs"].cells[0, column] = {"value": value}
    (read,) = opened(excel).read(Area("Inputs", 0, 0, 1048576, 8))
    assert read == [None, "", "#N/A", "#SPILL!", "#UNKNOWN!", float(SPILL), True, "007"]
    assert [isinstance(cell, CellError) for cell in read] == [False] * 2 + [True] * 3 + [False] * 3
    assert opened(excel).read(Area("Inputs", 0, 6)) == [[True]]
    assert opened(excel).read(Area("Inputs", 5, 0, 3, 2)) == []


@through_xlwings
def test_currency_is_exact_and_dates_follow_the_workbooks_calendar():
    for from_1904, serial in ((False, 45291.5), (True, 43829.5)):
        excel = Workbook("Inputs")
        excel.held["Date1904"] = from_1904
        excel["Inputs"]["A1"].update(value=0.123456789, NumberFormat="$0.00")
        excel["Inputs"]["B1"].update(value=serial, NumberFormat="yyyy-mm-dd")
        excel["Inputs"]["C1"].update(value=2e15, NumberFormat="$0.00")
        noon = dt.datetime(2023, 12, 31, 12)
        assert opened(excel).read(Area("Inputs", 0, 0, 1, 2)) == [[0.123456789, noon]]
        assert opened(excel).read(Area("Inputs", 0, 0, 1, 3)) == [[0.123456789, noon, 2e15]]

        sheet = Sheet("Results")
        sheet.grid(0, 0, [[noon, noon.date()]])
        opened(excel).publish([sheet])
        assert [excel["Results"][cell]["value"] for cell in ("A1", "B1")] == [serial, serial - 0.5]


@through_xlwings
def test_names():
    excel = Workbook("Bank's data", "Copy")
    excel.define("Banks", "='Bank''s data'!$B$3:$D$9")
    excel.define("Copy!Banks", "=Copy!$A$1")
    excel.define("cells_deleted", "=Copy!#REF!")
    excel.define("sheet_deleted", "=#REF!$A$1")
    excel.define("constant", "=0.5")
    excel.define("scattered", "=Copy!$A$1,$C$1")
    excel.active = excel["Copy"]
    workbook = opened(excel)
    assert workbook.locate("banks") == Area("Bank's data", 2, 1, 7, 3)
    assert [workbook.locate(name) for name in ("cells_deleted", "sheet_deleted", "absent")] == [None] * 3
    for name in ("constant", "scattered"):
        with pytest.raises(BadValue, match=f"the name {name} refers to =.*expected one block"):
            workbook.locate(name)


@through_xlwings
def test_manual_calculation_is_brought_up_to_date_and_kept():
    excel = with_inputs()
    excel.app.held["Calculation"] = MANUAL
    excel.app.on_calculate = lambda: excel["Inputs"]["B1"].update(value=7.0)
    workbook = opened(excel)
    assert workbook.read(Area("Inputs", 0, 1)) == [[7.0]]
    excel.app.on_calculate = lambda: excel["Results"]["A2"].update(value="current")
    workbook.publish([results()])
    assert excel["Results"]["A2"]["value"] == "current"
    assert excel.app.held["Calculation"] == MANUAL


@through_xlwings
def test_text_stays_text_and_errors_are_errors():
    texts = ["=1+1", "007", "1/2", "TRUE", "'quoted", "#N/A", " ", "x" * 254, "=" + "x" * 900]
    for style in (look.CELL, look.CELL.but(number_format="@")):
        sheet = Sheet("Results")
        sheet.grid(0, 0, [[*texts, CellError("#NUM!"), float("nan"), True, 2**40, "", None]], style)
        sheet.put(1, 0, Expression("=SUM(1.5,2)"), style)
        excel = with_inputs()
        opened(excel).publish([sheet])
        cells = [excel["Results"].cells[0, column] for column in range(len(texts) + 6)]
        expected = [*texts, ERRORS["#NUM!"], ERRORS["#N/A"], True, 2.0**40, None, None]
        assert [(type(cell["value"]), cell["value"]) for cell in cells] == [(type(v), v) for v in expected]
        assert not any("formula" in cell for cell in cells)
        assert excel["Results"]["A2"]["formula"] == "=SUM(1.5,2)"


@through_xlwings
def test_styles_sizes_view_and_names_are_drawn():
    excel = with_inputs()
    sheet = results()
    sheet.put(9, 0, "note", look.NOTE)
    opened(excel).publish([sheet, Sheet("Record", landscape=False)])
    drawn, state = excel["Results"], excel.state()
    assert drawn["B3"] == {
        "value": "count",
        "NumberFormat": "General",
        "Font.Name": "Calibri",
        "Font.Size": 10,
        "Font.Color": 0xFFFFFF,
        "Font.Bold": True,
        "Interior.Color": 0x64381F,
        "HorizontalAlignment": -4108,
        "VerticalAlignment": -4108,
        "WrapText": True,
        "Borders.LineStyle": 1,
        "Borders.Color": 0xE0D9D5,
    }
    assert [drawn[cell]["NumberFormat"] for cell in ("A6", "B6", "C6")] == ["@", "#,##0", "0.00%"]
    assert drawn["A10"]["Font.Italic"] and not {"Font.Bold", "Interior.Color"} & set(drawn["B4"])
    assert state["sheets"]["Results"]["sizes"] == ({"all": 12, 0: 30, 1: 13}, {0: 26, 1: 43.5}, ["A2:C2"])
    view = state["sheets"]["Results"]["view"]
    assert [view[key] for key in ("FreezePanes", "SplitRow", "SplitColumn")] == [True, 2, 1]
    assert not view["DisplayGridlines"]
    assert view["PageSetup"] == {
        "Orientation": 2,
        "Zoom": False,
        "FitToPagesWide": 1,
        "FitToPagesTall": False,
        **dict.fromkeys(("PrintArea", "PrintTitleRows", "PrintTitleColumns"), ""),
        **dict.fromkeys(("LeftMargin", "RightMargin", "TopMargin", "BottomMargin"), 36),
        "PaperSize": 9,
        "LeftFooter": "&A",
        "RightFooter": "Page &P of &N",
    }
    assert state["sheets"]["Record"]["view"]["PageSetup"]["Orientation"] == 1
    assert state["names"]["histogram"][0] == "=Results!$A$3:$C$6"
    assert (state["order"], state["active"]) == (["Inputs", "Results", "Record"], "Results")


@through_xlwings
def test_what_prints_is_chosen():
    excel, sheet = with_inputs(), results()
    sheet.print_area, sheet.print_titles = sheet.area(0, 0, 7, 4), sheet.area(2, 0)
    opened(excel).publish([sheet])
    page = excel.state()["sheets"]["Results"]["view"]["PageSetup"]
    keys = "PrintArea", "PrintTitleRows", "PrintTitleColumns", "FitToPagesWide"
    assert [page[key] for key in keys] == ["$A$1:$D$7", "$3:$3", "$A:$A", 1]


@through_xlwings
def test_a_line_over_columns_on_a_log_axis():
    chart = drawn_chart(
        x=Axis("Loss", "#,##0"),
        y=Axis("Frequency", "0.0%", 1e-6, 1, log=True),
        y2=Axis("Cumulative", "0%", 0, 1),
        overlap=True,
    )
    bars, line = chart["series"]
    assert [bars[key] for key in ("Name", "Values", "XValues")] == [
        "='Results'!$B$3",
        "'Results'!$B$4:$B$6",
        "'Results'!$A$4:$A$6",
    ]
    assert (bars["ChartType"], bars["AxisGroup"], bars["Format"]["Fill"]["ForeColor"]["RGB"]) == (51, 1, BLUE)
    assert (line["ChartType"], line["AxisGroup"], line["MarkerStyle"]) == (4, 2, -4142)
    assert (line["Format"]["Line"]["ForeColor"]["RGB"], line["Format"]["Line"]["DashStyle"]) == (RED, 4)
    x, y, y2 = chart[1, 1], chart[2, 1], chart[2, 2]
    assert [part["title"]["Text"] for part in (chart, x, y, y2)] == [
        "Histogram",
        "Loss",
        "Frequency",
        "Cumulative",
    ]
    assert [axis["TickLabels"]["NumberFormat"] for axis in (x, y, y2)] == ["#,##0", "0.0%", "0%"]
    assert (y["ScaleType"], y["MinimumScale"], y["MaximumScale"], y["Crosses"]) == (-4133, 1e-6, 1, 4)
    assert (y2["ScaleType"], y2["MinimumScale"]) == (-4132, 0)
    assert (chart[1]["Overlap"], chart["Legend"]["Position"]) == (100, -4107)
    assert chart["box"] == (6 * (30 + 13 + 12 + 12), 26 + 43.5, 6 * 12 * 5, 150)


@through_xlwings
def test_the_other_kinds_of_chart():
    first = Series(Area("Results", 2, 1), Area("Results", 3, 1, 3), look.BLUE)
    second = Series(Area("Results", 2, 2), Area("Results", 3, 2, 3), look.RED, markers=True)
    kinds = {
        ("column", False): [51, 51],
        ("column", True): [52, 52],
        ("bar", False): [57, 57],
        ("bar", True): [58, 58],
        ("line", False): [4, 4],
        ("line", True): [63, 63],
        ("scatter", False): [75, 74],
    }
    for (kind, stacked), types in kinds.items():
        x = Axis(minimum=1, dates=kind == "line")
        chart = drawn_chart(kind=kind, stacked=stacked, series=(first, second), legend=False, x=x)
        assert [series["ChartType"] for series in chart["series"]] == types
        assert not chart["HasLegend"] and (2, 2) not in chart
        assert chart[1, 1]["ReversePlotOrder"] == (kind == "bar")
        if kind in ("column", "bar"):
            assert (chart[1]["Overlap"], chart[1, 1]["CategoryType"]) == (100 * stacked, 2)
        else:
            assert (chart["series"][1]["MarkerStyle"], chart["series"][1]["MarkerBackgroundColor"]) == (
                8,
                RED,
            )
            assert (chart[1, 1]["MinimumScale"], chart[1, 1]["CategoryType"]) == (1, 3 if x.dates else -4105)


@through_xlwings
def test_a_second_run_leaves_nothing_of_the_first_and_keeps_the_sheet():
    once, twice = with_inputs(), with_inputs()
    opened(once).publish([results(3)])
    opened(twice).publish([results(6, "no_longer_given")])
    sheet = twice["Results"]
    sheet.held.update(Visible=0, FilterMode=True)
    for excel in (once, twice):
        excel.define("users_own", "=Results!$B$4")
    opened(twice).publish([results(3)])
    assert twice.state() == once.state()
    assert twice["Results"] is sheet


@through_xlwings
def test_a_copied_sheets_names_are_left_alone():
    excel = with_inputs()
    excel.define("Inputs!total", "=Inputs!$A$1")
    opened(excel).publish([results()])
    names = excel.state()["names"]
    assert (names["Inputs!total"][0], names["total"][0]) == ("=Inputs!$A$1", "=Results!$A$8")


def essentials(state):
    """A state without what may be lost to a failure: the view, and the charts' decoration."""
    return (
        state["order"],
        state["names"],
        state["app"],
        [
            (
                sheet["cells"],
                sheet["sizes"],
                [
                    [[one[key] for key in ("Values", "ChartType", "AxisGroup")] for one in chart["series"]]
                    for chart in sheet["charts"]
                ],
            )
            for sheet in state["sheets"].values()
        ],
    )


@through_xlwings
def test_a_failure_at_any_call_gives_the_old_results_or_the_new():
    def after_one_run():
        excel = with_inputs()
        opened(excel).publish([results(4, "no_longer_given")])
        excel["Results"]["H1"].update(value="a user's remark")
        excel["Results"].held["Visible"] = 0
        excel.active = excel["Inputs"]
        return excel, opened(excel)

    record = Sheet("Record")
    record.put(0, 0, "new", name="record")
    sheets = [results(2), record]
    excel, workbook = after_one_run()
    old = excel.state()
    Wire.reset()
    workbook.publish(sheets)
    new, calls = essentials(excel.state()), Wire.calls

    # Each kind of call in each place, by the two calls before it; the repeats only cost time.
    places = {tuple(calls[max(0, at - 2) : at + 1]): at + 1 for at in range(len(calls))}
    taken_back = set()
    for failing in sorted({*places.values(), *range(1, len(calls), 7)}):
        excel, workbook = after_one_run()
        Wire.reset(lambda number, call, failing=failing: number == failing)
        try:
            workbook.publish(sheets)
        except FinstabError as failure:
            assert "Excel could not write the results" in str(failure)
            assert excel.state() == old, (failing, calls[failing - 1])
            taken_back.add(calls[failing - 1])
        else:
            assert essentials(excel.state()) == new, (failing, calls[failing - 1])
    stages = "Sheets.Add Range.Copy Names.Add Range.Clear Range.Value2= Range.Formula= Range.NumberFormat="
    stages += " Font.Bold= Range.Merge Range.RowHeight= ChartObjects.Add Series.Values= Chart.Axes"
    assert taken_back >= set(stages.split())


@through_xlwings
def test_when_putting_back_fails_too_the_backup_is_kept():
    excel = with_inputs()
    opened(excel).publish([results(4)])
    old, workbook = excel.state(), opened(excel)
    Wire.reset(lambda number, call: call == "Range.Clear")
    with pytest.raises(RuntimeError, match="earlier results are on the sheets"):
        workbook.publish([results(2)])
    assert excel.state()["sheets"]["FinStab backup 1"]["cells"] == old["sheets"]["Results"]["cells"]
    assert excel.app.held == old["app"] and old["app"]["Calculation"] == AUTOMATIC


@through_xlwings
def test_no_printer_is_no_failure():
    excel = with_inputs()
    workbook = opened(excel)
    Wire.reset(lambda number, call: call.startswith("PageSetup."))
    workbook.publish([results()])
    assert len(excel["Results"].charts) == 1 and excel["Results"].window.held["FreezePanes"]


@through_xlwings
def test_protection_is_named_with_its_cure():
    excel = with_inputs()
    excel["Inputs"].held["ProtectContents"] = True
    opened(excel).publish([results()])
    for owner, lock, words in (
        (excel["Results"], "ProtectContents", '"Results" is protected.*Unprotect Sheet'),
        (excel["Results"], "ProtectDrawingObjects", '"Results" is protected'),
        (excel, "ProtectStructure", "structure is protected.*Protect Workbook"),
    ):
        owner.held[lock] = True
        before = excel.state()
        with pytest.raises(FinstabError, match=words):
            opened(excel).publish([results(5)])
        assert excel.state() == before
        owner.held[lock] = False


@through_xlwings
def test_a_big_table_takes_few_calls():
    calls = []
    for height, width in ((2, 2), (1300, 100)):
        sheet = Sheet("Results")
        rows = [[float(row * width + column) for column in range(width)] for row in range(height)]
        sheet.table(0, 0, ["x"] * width, rows, [look.DATE] + [look.DECIMAL] * (width - 1))
        excel = with_inputs()
        opened(excel).publish([sheet])
        calls.append(len(Wire.calls))
        assert opened(excel).read(sheet.area(1, 1, height, width - 1)) == [row[1:] for row in rows]
        assert len(Wire.calls) < 30
    assert calls[1] < calls[0] + 20
