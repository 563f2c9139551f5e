"""Draws a sheet's cells in Excel. Each call crosses between processes, so neighbours are set together."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from finstab_xl.cells.values import Cell, CellError, Grid
from finstab_xl.hosts.excel import native
from finstab_xl.hosts.excel.ranges import SheetRanges
from finstab_xl.layout import look
from finstab_xl.layout.area import Area, column_letters
from finstab_xl.layout.look import Style
from finstab_xl.layout.sheet import DEFAULT_WIDTH, Expression, Sheet, StyledRange

_CELLS_PER_CALL = 50_000
_LONGEST_IN_ARRAY = 255
_SIDES = {"above": 8, "below": 9}  # XlBordersIndex
_VALIDATIONS = {"integer": 1, "decimal": 2, "list": 3}  # XlDVType
_TYPABLE_ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"}
_PORTRAIT, _LANDSCAPE, _A4 = 1, 2, 9
_MARGIN = 36  # points

# What a style asks of a cleared cell (nothing, if false), and how that is set.
_LOOKS: tuple[tuple[Callable[[Style], Any], Callable[[Any, Any], None]], ...] = (
    (lambda style: style.size, lambda cells, size: cells.font.set(name=look.FONT, size=size)),
    (lambda style: style.color, lambda cells, color: cells.font.set(color=color)),
    (lambda style: style.bold, lambda cells, _: cells.font.set(bold=True)),
    (lambda style: style.italic, lambda cells, _: cells.font.set(italic=True)),
    (lambda style: style.fill, lambda cells, fill: setattr(cells, "color", fill)),
    (lambda style: style.align, lambda cells, side: setattr(cells, "horizontal_alignment", side)),
    (lambda style: style.wrap, lambda cells, _: setattr(cells, "wrap_text", True)),
    (lambda style: "center", lambda cells, side: setattr(cells, "vertical_alignment", side)),
    (lambda style: style.ruled, lambda cells, _: _rule(cells)),
    (lambda style: style.line, lambda cells, side: _line(cells, side)),
    (lambda style: style.indented, lambda cells, _: _indent(cells)),
)


def draw_cells(target: Any, sheet: Sheet, old: Area | None) -> None:
    """Draw on the xlwings sheet `target`, once the cells of `old` are cleared. References to them survive."""
    if old:
        cells = target.range(old.a1)
        cells.unmerge()
        cells.clear()
    # Values go first: a cell that is already formatted as text would take a formula for text.
    height = max((block.area.last_row + 1 for block in sheet.blocks), default=0)
    width = max((block.area.last_column + 1 for block in sheet.blocks), default=1)
    _write_values(target, sheet.area(0, 0, height, width), sheet.blocks, native.day_zero(target.book))
    ranges = SheetRanges(target)
    _apply_styles(ranges, sheet.styles)
    step = nullcontext if native.on_windows(target) else native.cosmetic
    with step():
        ranges.merge([block.area for block in sheet.blocks if block.merged])
    with step():
        _set_sizes(ranges, sheet)
    for area, rule in sheet.validations if native.on_windows(target) else ():
        with native.cosmetic():  # Run checks the value in any case
            _validate(target.range(area.a1).api.Validation, rule)


def _validate(check: Any, rule: Mapping[str, Any]) -> None:
    kind = rule["validate"]
    limits = [",".join(rule["source"])] if kind == "list" else [repr(rule["minimum"]), repr(rule["maximum"])]
    native.call_english(check, "Add", _VALIDATIONS[kind], 1, 1, *limits)  # xlValidAlertStop, xlBetween
    check.ErrorMessage = rule.get("error_message", "")


def overwrite_cells(target: Any, blocks: Sequence[StyledRange]) -> None:
    """Write these blocks, and leave the rest of the sheet alone."""
    day_zero = native.day_zero(target.book)
    for _, area in _joined((None, block.area) for block in blocks):
        native.set_number_format(
            target.range(area.a1), "General"
        )  # or a cell for text takes a number for text
        _write_values(target, area, [block for block in blocks if area.holds(block.area)], day_zero)
    _apply_styles(SheetRanges(target), [(block.area, block.style) for block in blocks])


def _apply_styles(ranges: SheetRanges, styles: Sequence[tuple[Area, Style]]) -> None:
    for number_format, addresses in _by_look(styles, lambda style: style.number_format).items():
        for cells in ranges.together(addresses):
            native.set_number_format(cells, number_format)
    step = nullcontext if native.on_windows(ranges.target) else native.cosmetic
    for wanted, apply in _LOOKS:
        for value, addresses in _by_look(styles, wanted).items():
            for cells in ranges.together(addresses):
                with step():
                    apply(cells, value)


def arrange_view(target: Any, sheet: Sheet) -> None:
    """The tab, frozen panes, gridlines and printing. None of them can fail a run."""
    with native.cosmetic():
        _colour_tab(target, look.TABS[sheet.role])
    if sheet.hidden:
        target.visible = False
        return
    with native.cosmetic():
        native.activate(target)
        with native.cosmetic():
            target.show_gridlines = False
        _freeze(target, *sheet.freeze)
    with native.cosmetic():
        _fit_to_page(target, sheet)
    with native.cosmetic():
        _choose_what_prints(target, sheet)


def _write_values(target: Any, whole: Area, blocks: Sequence[StyledRange], day_zero: dt.datetime) -> None:
    height, width = whole.height, whole.width
    grid: Grid = [[None] * width for _ in range(height)]
    singles: list[tuple[Area, Cell]] = []
    for block in (own for own in blocks if not own.array):
        for row, line in enumerate(block.values, block.area.row - whole.row):
            for column, value in enumerate(line, block.area.column - whole.column):
                if isinstance(value, Expression) or (
                    isinstance(value, str) and len(value) >= _LONGEST_IN_ARRAY
                ):
                    singles.append((whole.cell(row, column), value))
                else:
                    grid[row][column] = _as_typed(value, day_zero)

    stride = max(1, _CELLS_PER_CALL // width)
    for first in range(0, height, stride):
        rows = grid[first : first + stride]
        native.set_values(target.range(whole.rows(first, len(rows)).a1), rows)
    for block in (own for own in blocks if own.array):
        native.set_array_formula(target.range(block.area.a1), block.values[0][0].text)
    for area, value in singles:
        if isinstance(value, Expression):
            native.set_formula(target.range(area.a1), value.text)
        else:
            native.set_values(target.range(area.a1), [[_as_typed(value, day_zero)]])


def _as_typed(value: Cell, day_zero: dt.datetime) -> Cell:
    """What to enter so that the cell holds `value`. Excel parses text as it parses typing."""
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, CellError):
        return str(value) if value in _TYPABLE_ERRORS else "#VALUE!"
    if isinstance(value, str):
        return f"'{value}" if value else None
    if isinstance(value, dt.date):
        time = value.time() if isinstance(value, dt.datetime) else dt.time()
        return (dt.datetime.combine(value, time) - day_zero) / dt.timedelta(days=1)
    number = float(value)
    return number if math.isfinite(number) else "#NUM!"  # COM would write 65535


def _by_look(styles: Sequence[tuple[Area, Style]], wanted: Callable[[Style], Any]) -> dict[Any, list[str]]:
    return _addresses((value, area) for area, style in styles if (value := wanted(style)))


def _addresses(pieces: Iterable[tuple[Any, Area]]) -> dict[Any, list[str]]:
    """For each value, where it holds."""
    found = defaultdict(list)
    for value, area in _joined(pieces):
        found[value].append(area.a1)
    return found


def _joined(pieces: Iterable[tuple[Any, Area]]) -> list[tuple[Any, Area]]:
    """The same cells with the same values, in fewer rectangles."""
    groups: dict[Any, list[Area]] = defaultdict(list)
    for value, area in pieces:
        groups[value].append(area)
    return [
        (value, _flipped(area))
        for value, areas in groups.items()
        for area in _side_by_side(map(_flipped, _side_by_side(areas)))
    ]


def _side_by_side(areas: Iterable[Area]) -> list[Area]:
    joined: list[Area] = []
    for area in sorted(areas, key=lambda area: (area.row, area.height, area.column)):
        if joined and area == joined[-1].columns(joined[-1].width, area.width):
            joined[-1] = replace(joined[-1], width=joined[-1].width + area.width)
        else:
            joined.append(area)
    return joined


def _flipped(area: Area) -> Area:
    return Area(area.sheet, area.column, area.row, area.width, area.height)


def _rule(cells: Any) -> None:
    if native.on_windows(cells):
        from xlwings.utils import hex_to_rgb, rgb_to_int

        borders = cells.api.Borders  # all edges and inner lines in one call
        borders.LineStyle = 1  # xlContinuous
        borders.Color = rgb_to_int(hex_to_rgb(look.RULE))
    else:
        cells.borders.set(line_style="continuous", color=look.RULE)


def _line(cells: Any, side: str) -> None:
    from xlwings.utils import hex_to_rgb, rgb_to_int

    if native.on_windows(cells):
        cells.api.Borders(_SIDES[side]).Color = rgb_to_int(
            hex_to_rgb(look.PALE)
        )  # a colour draws a thin line


def _indent(cells: Any) -> None:
    if native.on_windows(cells):
        cells.api.IndentLevel = 1


def _colour_tab(target: Any, color: str) -> None:
    from xlwings.utils import hex_to_rgb, rgb_to_int

    if native.on_windows(target):
        target.api.Tab.Color = rgb_to_int(hex_to_rgb(color))
    else:
        target.api.sheet_tab.color.set(hex_to_rgb(color))


def _set_sizes(ranges: SheetRanges, sheet: Sheet) -> None:
    target = ranges.target
    target.cells.column_width = DEFAULT_WIDTH
    for width, area in _joined((width, sheet.area(0, column)) for column, width in sheet.widths.items()):
        target.range(f"{column_letters(area.column)}:{column_letters(area.last_column)}").column_width = width
    target.autofit("rows")  # also undoes an earlier run's heights
    rows = _addresses((height, sheet.area(row, 0)) for row, height in sheet.heights.items())
    for height, addresses in rows.items():
        for cells in ranges.together(addresses):
            cells.row_height = height


def _freeze(target: Any, rows: int, columns: int) -> None:
    # xlwings' freeze_panes is not implemented for desktop Excel.
    if native.on_windows(target):
        window = target.book.api.Windows(1)
        window.FreezePanes = False
        window.ScrollRow = window.ScrollColumn = 1  # the split counts from the first visible cell
        window.SplitRow, window.SplitColumn = rows, columns
        window.FreezePanes = bool(rows or columns)
    else:
        window = target.book.app.api.active_window
        window.freeze_panes.set(False)
        window.scroll_row.set(1)
        window.scroll_column.set(1)
        window.split_row.set(rows)
        window.split_column.set(columns)
        window.freeze_panes.set(bool(rows or columns))


def _fit_to_page(target: Any, sheet: Sheet) -> None:
    page, landscape = target.page_setup.api, sheet.landscape
    if native.on_windows(target):
        page.Orientation = _LANDSCAPE if landscape else _PORTRAIT
        page.Zoom = False
        page.FitToPagesWide = 1
        page.FitToPagesTall = 1 if sheet.one_page else False
        page.LeftMargin = page.RightMargin = page.TopMargin = page.BottomMargin = _MARGIN
        page.PaperSize = _A4
        native.put_english(page, "LeftFooter", "&A")
        native.put_english(page, "RightFooter", "Page &P of &N")
    else:
        from appscript import k

        page.page_orientation.set(k.landscape if landscape else k.portrait)
        page.zoom.set(False)
        page.fit_to_pages_wide.set(1)
        page.fit_to_pages_tall.set(1 if sheet.one_page else 9999)


def _choose_what_prints(target: Any, sheet: Sheet) -> None:
    if sheet.print_area:
        target.page_setup.print_area = sheet.print_area.fixed
    if (titles := sheet.print_titles) and native.on_windows(target):
        page, row, column = target.page_setup.api, titles.row + 1, column_letters(titles.column)
        page.PrintTitleRows, page.PrintTitleColumns = f"${row}:${row}", f"${column}:${column}"
