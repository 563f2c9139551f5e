"""Draw sheets into an xlsx file."""

import datetime as dt
import io
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import product
from typing import Any, TypeAlias

import xlsxwriter
from xlsxwriter.worksheet import CellArrayFormulaTuple, CellFormulaTuple, Worksheet

from finstab_xl.cells.values import Cell, CellError
from finstab_xl.files.structure import structural_faults
from finstab_xl.files.write.charts import add_chart
from finstab_xl.layout import look
from finstab_xl.layout.area import Area, column_letters
from finstab_xl.layout.sheet import DEFAULT_WIDTH, ROW_HEIGHT, Expression, Sheet, StyledRange

# The result of each formula cell, by sheet name, row and column.
Stored: TypeAlias = Mapping[tuple[str, int, int], Cell]

_A4 = 9
_CURRENT_ENGINE = 191029
# The errors that the file format can hold without an extension part.
_FILE_ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"}


class _Worksheet(Worksheet):
    """Adds what XlsxWriter lacks: results of every type, also in cells with no formula of their own."""

    def write_result(self, row: int, column: int, value: Cell, form: Any) -> None:
        self.write_blank(row, column, None, form)
        self.table[row][column] = CellFormulaTuple("", form, value)

    def restyle(self, area: Area, form: Any) -> None:
        for row, column in product(
            range(area.row, area.last_row + 1), range(area.column, area.last_column + 1)
        ):
            self.table[row][column] = self.table[row][column]._replace(format=form)

    def _write_cell(self, row: int, column: int, cell: Any) -> None:
        if not isinstance(cell, CellFormulaTuple | CellArrayFormulaTuple):
            return super()._write_cell(row, column, cell)
        value = cell.value
        kind = "e" if isinstance(value, CellError) else {str: "str", bool: "b"}.get(type(value))
        place = [("r", f"{column_letters(column)}{row + 1}"), ("s", cell.format._get_xf_index())]
        self._xml_start_tag("c", place + ([("t", kind)] if kind else []))
        if isinstance(cell, CellArrayFormulaTuple):
            self._write_cell_array_formula(cell.formula, cell.range)
        elif cell.formula:
            self._xml_data_element("f", cell.formula)
        if value is not None:
            self._write_cell_value(int(value) if kind == "b" else value)
        self._xml_end_tag("c")


def to_bytes(sheets: Sequence[Sheet], stored: Stored | None = None) -> bytes:
    """The file. The same sheets always give the same bytes. A formula has its own result, or that in `stored`."""
    stored = {**_known_results(sheets), **(stored or {})}
    stream = io.BytesIO()
    book = xlsxwriter.Workbook(stream, {"in_memory": True, "remove_timezone": True})
    book.set_properties({"created": dt.datetime(2000, 1, 1), "author": "FinStab"})
    if stored:
        # Excel recalculates a file that asks for it or is from an older engine, and without the add-in
        # that would wipe the stored values.
        book.set_calc_mode("auto", _CURRENT_ENGINE)
        book.calc_on_load = False

    @cache
    def format_of(style: look.Style) -> Any:
        return book.add_format(_properties(style))

    for sheet in sheets:
        page = book.add_worksheet(sheet.name, _Worksheet)
        _set_up(page, sheet)
        for block in sheet.blocks:
            _draw(page, block, format_of(block.style), stored)
        for area, style in sheet.looks:
            page.restyle(area, format_of(style))
        for area, rule in sheet.validations:
            page.data_validation(area.a1, rule)
        for chart in sheet.charts:
            add_chart(book, page, chart)
        for name, area in sheet.names.items():
            book.define_name(name, f"={area.ref}")
        for name, formula in sheet.formulas.items():
            book.define_name(name, formula)
    book.close()
    if faults := structural_faults(stream.getvalue()):
        raise ValueError(f"Excel would not take this workbook: {'; '.join(faults)}")
    return stream.getvalue()


def _known_results(sheets: Sequence[Sheet]) -> Stored:
    return {
        (sheet.name, row + down, column + across): "" if result is None else result
        for sheet in sheets
        for block in sheet.blocks
        for row, line in enumerate(block.values, block.area.row)
        for column, cell in enumerate(line, block.area.column)
        if isinstance(cell, Expression)
        for down, results in enumerate(cell.result or ())
        for across, result in enumerate(results)
    }


def _properties(style: look.Style) -> dict[str, Any]:
    properties = {
        "font_name": look.FONT,
        "font_size": style.size,
        "font_color": style.color,
        "bold": style.bold,
        "italic": style.italic,
        "num_format": style.number_format,
        "bg_color": style.fill,
        "align": style.align,
        "indent": int(style.indented),
        "valign": "vcenter",
        "text_wrap": style.wrap,
        "border": int(style.ruled),
        "border_color": look.RULE if style.ruled else None,
    }
    if style.line:
        side = "top" if style.line == "above" else "bottom"
        properties |= {side: 1, f"{side}_color": look.PALE}
    return {key: value for key, value in properties.items() if value}


def _set_up(page: Any, sheet: Sheet) -> None:
    page.hide_gridlines(2)
    for column, width in sheet.column_widths.items():
        page.set_column(column, column, width or DEFAULT_WIDTH, None, {"hidden": not width})
    page.set_tab_color(look.TABS[sheet.role])
    # Fixed heights keep a chart over its own rows, whatever font the reader has.
    under_charts = {row for chart in sheet.charts for row in range(chart.place.row, chart.place.last_row + 1)}
    for row, height in (dict.fromkeys(under_charts, ROW_HEIGHT + 0.75) | sheet.heights).items():
        page.set_row(row, height)
    if sheet.folded:
        page.outline_settings(True, False)  # the button that unfolds lies beside the heading above
    for rows in sheet.folded:
        for beside in (rows[0] - 1, rows[-1] + 1):  # LibreOffice looks for the mark only below
            page.set_row(beside, sheet.heights.get(beside), None, {"collapsed": True})
        for row in rows:
            page.set_row(row, sheet.heights.get(row), None, {"level": 1, "hidden": True})
    if any(sheet.freeze):
        page.freeze_panes(*sheet.freeze)
    page.set_paper(_A4)
    page.set_margins(0.5, 0.5, 0.5, 0.6)
    page.set_footer("&L&A&RPage &P of &N")
    page.fit_to_pages(1, int(sheet.one_page))
    if sheet.landscape:
        page.set_landscape()
    if area := sheet.print_area:
        page.print_area(area.row, area.column, area.last_row, area.last_column)
    if titles := sheet.print_titles:
        page.repeat_rows(titles.row)
        page.repeat_columns(titles.column)
    if sheet.hidden:
        page.hide()


def _draw(page: Any, block: StyledRange, form: Any, stored: Stored) -> None:
    area = block.area
    corners = area.row, area.column, area.last_row, area.last_column
    if block.array:
        first = stored.get((area.sheet, area.row, area.column))
        page.write_array_formula(*corners, block.values[0][0].text, form, first)
        for row in range(area.row, area.last_row + 1):
            for column in range(area.column + (row == area.row), area.last_column + 1):
                page.write_result(row, column, stored.get((area.sheet, row, column)), form)
        return
    if block.merged:
        page.merge_range(*corners, None, form)
    for row, line in enumerate(block.values, area.row):
        for column, value in enumerate(line, area.column):
            if isinstance(value, Expression):
                page.write_formula(row, column, value.text, form, stored.get((area.sheet, row, column)))
            else:
                _write_value(page, row, column, value, form)


def _write_value(page: Any, row: int, column: int, value: Cell, form: Any) -> None:
    if value is None or value == "":
        page.write_blank(row, column, None, form)
    elif isinstance(value, CellError):
        page.write_result(row, column, value if value in _FILE_ERRORS else CellError("#VALUE!"), form)
    elif isinstance(value, str) and value.startswith("<r>"):
        page.write_rich_string(row, column, value[:1], form, value[1:], form)  # or it is taken for markup
    elif isinstance(value, str):
        page.write_string(row, column, value, form)
    elif isinstance(value, bool | int | float | dt.date | dt.time | dt.timedelta):
        page.write(row, column, value, form)
    else:
        page.write_string(row, column, str(value), form)
