import datetime as dt
import zipfile
from dataclasses import replace

import openpyxl
import pytest
from support.office import at, blank, contents  # noqa: F401

from finstab_xl import udfs
from finstab_xl.cells.values import CellError
from finstab_xl.errors import FinstabError
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Expression, Sheet

# ruff: noqa: F811
TEXTS = ["=1+1", "007", "1/2", "'quoted", "TRUE", "#N/A", "{=A1}"]


def gallery(name="Out"):
    sheet = Sheet(name, freeze=(2, 1))
    sheet.title("Every feature")
    sheet.paragraph(1, 0, 4, "Merged")
    rows = [[dt.date(2020, month, 1), month, 10 - month, month**2 / 100] for month in (1, 2, 3, 8)]
    table = sheet.table(2, 0, ["date", "a", "b", "c"], rows, [look.DATE, "0.0", "0", look.PERCENT], "table")
    sheet.grid(7, 0, [TEXTS], name="texts")
    sheet.grid(8, 0, [[True, CellError("#N/A"), None, Expression("=VASICEK_UL(D4,0.4,0.2)")]], name="mixed")
    a, b, c = (
        Series(table.cell(0, n), table.body.columns(n), (look.AMBER, look.GREEN, look.RED)[n - 1])
        for n in (1, 2, 3)
    )
    dates, money = Axis("When", "mmm yy", dates=True), Axis("Amount", "0.0", 0, 12)
    for index, (kind, series, more) in enumerate(
        [
            (
                "column",
                (a, b, replace(c, as_line=True, secondary=True)),
                {"stacked": True, "y2": Axis("Share", "0%")},
            ),
            ("bar", (a, b), {"legend": False, "y": money, "x": Axis("When")}),
            ("line", (replace(a, dashed=True), replace(b, markers=True)), {"x": dates, "y": money}),
            ("scatter", (replace(b, markers=True),), {"y": Axis(log=True)}),
        ]
    ):
        place = sheet.area(10 + index // 2 * 14, index % 2 * 5, 14, 5)
        sheet.charts.append(
            Chart(kind, kind, place, table.body.columns(int(kind == "scatter")), series, **more)
        )
    return sheet


def test_every_feature_is_drawn_and_text_stays_text(blank, tmp_path):
    blank.publish([gallery()])
    assert blank.read(blank.locate("texts")) == [TEXTS]
    assert blank.formulas(blank.locate("texts")) == [[None] * len(TEXTS)]
    (mixed,) = blank.read(blank.locate("mixed"))
    assert mixed == [True, "#N/A", None, udfs.VASICEK_UL(0.01, 0.4, 0.2)] and isinstance(mixed[1], CellError)
    assert blank.shown(blank.locate("table").rows(1)) == [["2020-01-01", "1.0", "9", "1.00%"]]
    assert blank.shown(blank.locate("mixed"))[0][0] == "TRUE"

    blank.save_copy(tmp_path / "out.xlsx")
    page = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert (page.title, page.freeze_panes, str(page.merged_cells)) == ("Out", "B3", "A2:D2")
    assert page["A3"].font.b and page["A3"].fill.fgColor.rgb == "FF1F3864"
    assert page["A3"].alignment.horizontal == "center" and page["A3"].border.left.style == "thin"
    assert (page["A3"].font.color.rgb, page["A1"].font.color.rgb) == ("FFFFFFFF", "FF1F3864")
    assert page["A3"].border.left.color.rgb == "FFD5D9E0"
    with zipfile.ZipFile(tmp_path / "out.xlsx") as file:
        charts = "".join(file.read(name).decode() for name in file.namelist() if "charts/chart" in name)
    for mark in ('"stacked"', 'barDir val="bar"', "dateAx", "scatterChart", "logBase", "Out!$D$4:$D$7"):
        assert mark in charts


def test_printing_is_set_and_only_new_sheets_lose_their_grid(blank, tmp_path):
    sheet = gallery()
    sheet.print_area, sheet.print_titles = sheet.area(0, 0, 7, 4), sheet.area(2, 0)
    for _ in range(2):
        blank.publish([sheet])
    blank.save_copy(tmp_path / "live.xlsx")
    (tmp_path / "written.xlsx").write_bytes(to_bytes([sheet]))
    for name in ("written.xlsx", "live.xlsx"):
        book = openpyxl.load_workbook(tmp_path / name)
        page = book["Out"]
        assert (page.print_area, page.print_title_rows) == ("'Out'!$A$1:$D$7", "$3:$3")
        assert page.print_title_cols == "$A:$A"
        assert not page.sheet_view.showGridLines
    assert book["Sheet1"].sheet_view.showGridLines


def test_a_sheet_is_redrawn_in_place(blank):
    blank.publish([gallery()])
    blank.write(at(0, 0), [[Expression("=Out!B4"), Expression("=SUM(table)")]])
    small = Sheet("Out")
    small.put(3, 1, 42, name="table")
    blank.publish([small])
    assert blank.read(at(0, 0, 1, 2)) == [[42, 42]] and blank.chart_count("Out") == 0
    assert blank.shown(blank.used_area("Out")) == [["", ""]] * 3 + [["", "42"]]


def test_a_failure_at_the_last_step_leaves_the_workbook_as_it_was(blank):
    blank.publish([gallery()])
    before = contents(blank)
    changed, added = gallery(), gallery("Added")
    changed.put(9, 0, "new", name="new_name")
    added.charts[-1] = replace(added.charts[-1], categories=Area("Nowhere", 0, 0, 4))
    with pytest.raises(FinstabError):
        blank.publish([changed, added])
    assert contents(blank) == before


def test_undo_and_redo_take_a_whole_run(blank):
    blank.publish([gallery()])
    before, changed = contents(blank), gallery()
    changed.put(9, 0, "new", name="new_name")
    del changed.charts[1:]
    blank.publish([changed])
    after = blank.read(blank.used_area("Out"))
    blank.model.getUndoManager().undo()
    assert contents(blank) == before
    blank.model.getUndoManager().redo()
    assert blank.read(blank.used_area("Out")) == after and blank.chart_count("Out") == 1


def test_a_protected_sheet_is_refused(blank):
    blank.page("Sheet1").protect("")
    with pytest.raises(FinstabError, match="Sheet1 is protected"):
        blank.publish([Sheet("Sheet1")])
