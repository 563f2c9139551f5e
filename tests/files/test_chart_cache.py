"""The points stored with a chart, which are all that Protected View and previews have."""

import io
import re
import zipfile

import pytest

from finstab_xl.cells.values import CellError
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.layout.chart import Chart, Series
from finstab_xl.layout.sheet import Sheet

GAP = CellError("#N/A")


def stored(kind, as_line=False):
    sheet = Sheet("Data")
    sheet.grid(0, 0, [["year", "index"], [2007.0, 1.5], [2007.25, GAP], [2008.0, 0.0], [GAP, ""]])
    series = Series(name=sheet.area(0, 1), values=sheet.area(1, 1, 4), color="#000000", as_line=as_line)
    place, across = sheet.area(6, 0, 10, 5), sheet.area(1, 0, 4)
    bars = [Series(name=series.name, values=series.values, color="#000000")] * as_line
    sheet.charts.append(Chart(kind=kind, title="", place=place, categories=across, series=[*bars, series]))
    with zipfile.ZipFile(io.BytesIO(to_bytes([sheet]))) as package:
        return package.read("xl/charts/chart1.xml").decode()


def points(chart, part):
    cache = re.findall(rf"<c:{part}><c:numRef>(.*?)</c:{part}>", chart)[-1]
    assert '<c:ptCount val="4"/>' in cache
    return {int(index): float(value) for index, value in re.findall(r'idx="(\d+)"><c:v>(.*?)<', cache)}


def test_a_scatter_with_gaps_stores_its_x_as_numbers():
    assert points(stored("scatter"), "xVal") == {0: 2007, 1: 2007.25, 2: 2008}


@pytest.mark.parametrize(
    ("kind", "as_line", "part"), [("scatter", False, "yVal"), ("line", False, "val"), ("column", True, "val")]
)
def test_a_gap_is_not_stored_as_zero(kind, as_line, part):
    assert points(stored(kind, as_line), part) == {0: 1.5, 2: 0}
