import io

import openpyxl

from finstab_xl.cells.values import CellError
from finstab_xl.files.read.input_file import read_file
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.layout.chart import Chart, Series
from finstab_xl.layout.sheet import Expression, Sheet


def test_text_stays_text_and_errors_are_errors():
    texts = ["=1+1", "{=1+1}", "007", "#N/A", "https://example.org", "<r>a</r>", "@x"]
    sheet = Sheet("It's & more")
    sheet.grid(0, 0, [[*texts, CellError("#NUM!")]], name="row")
    book = openpyxl.load_workbook(io.BytesIO(to_bytes([sheet])))
    assert [(cell.value, cell.data_type) for cell in book.active[1]] == [
        *((t, "s") for t in texts),
        ("#NUM!", "e"),
    ]
    assert book.defined_names["row"].attr_text == "'It''s & more'!$A$1:$H$1"


def test_an_array_formula_holds_its_stored_values():
    sheet = Sheet("A")
    sheet.array(sheet.area(0, 0, 1, 4), "=F()")
    values = [1.5, "x", CellError("#N/A"), True]
    data = to_bytes([sheet], {("A", 0, column): value for column, value in enumerate(values)})
    assert [
        cell.value for cell in openpyxl.load_workbook(io.BytesIO(data), data_only=True).active[1]
    ] == values


def test_a_stored_zero_or_empty_text_is_no_placeholder(tmp_path):
    sheet = Sheet("A")
    area = sheet.grid(0, 0, [[Expression("=0"), Expression('=""'), 1]])
    (tmp_path / "a.xlsx").write_bytes(to_bytes([sheet], {("A", 0, 0): 0.0, ("A", 0, 1): ""}))
    assert read_file(tmp_path / "a.xlsx").read(area) == [[0, None, 1]]


def test_a_gap_in_a_line_is_not_drawn_as_zero():
    """LibreOffice would draw it so under the format's usual setting."""
    sheet = Sheet("A")
    table = sheet.table(0, 0, ["x", "y"], [[1, 5], [2, CellError("#N/A")], [3, 5]], ["0", "0"])
    series = Series(table.cell(0, 1), table.body.columns(1), "#000000")
    sheet.charts.append(Chart("", "line", sheet.area(5, 0, 9, 4), table.body.columns(0), (series,)))
    assert openpyxl.load_workbook(io.BytesIO(to_bytes([sheet]))).active._charts[0].display_blanks == "span"
