"""The sheet of each part, drawn from its declaration."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from finstab_xl.books.kit.declare import (
    BookPart,
    Group,
    Matrix,
    Setting,
    as_entered,
    choice_of,
    validation_of,
)
from finstab_xl.books.kit.identity import INSTITUTION
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.text import SMALL, TITLE, write_text
from finstab_xl.cells.names import means_date
from finstab_xl.cells.values import Cell, Grid, transposed
from finstab_xl.jobs.importing.drawing import blocks_of
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Sheet

# Points at the part that was added since the last run, if any, so that the run is then out of date.
NEWEST_PART = "finstab_newest_part"
_HEADING = look.Style(bold=True, size=11, color=look.NAVY, line="below", align="left")
_LABEL = look.Style(wrap=True, align="left")
_SETTINGS_ONLY, _FIRST_WIDTH, _WIDTH, _NOTE_COLUMNS = (31, 19, 51), 32, 14, 7
_EMPTY_ROWS, _PRINTED_LINES, _PRINTED_WIDTH, _WIDEST = 5, 26, 148, 52
_SPARE_ROWS, _SPARE_COLUMNS = 200, 100
_SERIAL_DATES = 10_000, 80_000


def part_sheet(part: BookPart, inputs: Inputs, name: str = "") -> Sheet:
    sheet = Sheet(name or part.sheet, role="input" if part.required else "optional", freeze=(0, 0))
    grid = (inputs.cells.get(part.table.name) or part.empty_table) if part.table else None
    matrices = [len(own.columns) for own in part.blocks if isinstance(own, Matrix)]
    if grid or matrices:
        columns = transposed((grid or [])[:_PRINTED_LINES])
        sheet.set_widths(*(_width_for(own, first=not at) for at, own in enumerate(columns or [[]])))
        count = max(_NOTE_COLUMNS, 1 + max(matrices, default=0))
        sheet.widths = dict.fromkeys(range(count), _WIDTH) | sheet.widths
        sheet.widths[1] = max(sheet.widths[1], _WIDTH + 2)
        count = min(count, _printed_columns(sheet))
    else:
        sheet.set_widths(*_SETTINGS_ONLY)
        sheet.landscape, count = False, len(_SETTINGS_ONLY)
    sheet.names[part.marker] = write_text(
        sheet, 0, 0, count, f"{part.sheet}: {part.purpose}", TITLE.but(size=16)
    )
    write_text(sheet, 1, 0, count, f"{part.note} {_origin(part, inputs)}".strip(), SMALL)
    row = 3
    for block in part.blocks:
        draw = _draw_group if isinstance(block, Group) else _draw_matrix
        sheet.heights[row - 1] = 8
        row = draw(sheet, row, count, block, inputs) + 1  # type: ignore[arg-type]
    if grid:
        _draw_table(sheet, row, part, grid)
        # An import sets no widths, so the columns that it may fill are ready for it.
        sheet.widths = dict.fromkeys(range(_SPARE_COLUMNS), _WIDTH) | sheet.widths
    return sheet


def _width_for(column: Sequence[Cell], *, first: bool) -> int:
    """A heading wraps, and the text below it does not."""
    heading, *body = [len(cell) + 2 if isinstance(cell, str) else 0 for cell in column] or [0]
    least = _FIRST_WIDTH if first else _WIDTH - 2
    return max(least, min(heading, _FIRST_WIDTH), min(max(body, default=0), _WIDEST))


def _printed_columns(sheet: Sheet) -> int:
    reaches = accumulate(map(sheet.widths.__getitem__, sorted(sheet.widths)))
    return max(sum(reach <= _PRINTED_WIDTH for reach in reaches), len(_SETTINGS_ONLY))


def _origin(part: BookPart, inputs: Inputs) -> str:
    if not (inputs.from_example and part.table and inputs.filled(part.table)):
        return ""
    source = inputs.book.example().sources.get(part.table.name, "invented data")
    return f"The example workbook comes with {source} here."


def setting_style(setting: Setting) -> look.Style:
    return look.INPUT.but(number_format=setting.number_format, align="right", wrap=not setting.option.bounds)


def _draw_group(sheet: Sheet, row: int, count: int, group: Group, inputs: Inputs) -> int:
    hint = "The button in the margin shows or hides these." if group.folded else None
    sheet.grid(row, 0, [[group.heading, None]], _HEADING)
    write_text(sheet, row, 2, count - 2, hint or "", SMALL.but(line="below", indented=True))
    sheet.heights[row] = 19
    for line, setting in enumerate(group.settings, row + 1):
        value = inputs.cell(setting) if setting.name in inputs.cells else setting.option.default
        write_text(sheet, line, 0, 1, setting.label, _LABEL)
        cell = sheet.put(line, 1, as_entered(value), setting_style(setting), setting.name)
        write_text(sheet, line, 2, count - 2, setting.option.help, SMALL.but(indented=True))
        sheet.heights[line] = max(sheet.heights[line], 29 if setting is INSTITUTION else 17)
        if rule := setting.validation:
            sheet.validations.append((cell, rule))
    if group.folded:
        sheet.folded.append(range(row + 1, row + 1 + len(group.settings)))
    return row + 1 + len(group.settings)


def _draw_matrix(sheet: Sheet, row: int, count: int, matrix: Matrix, inputs: Inputs) -> int:
    sheet.put(row, 0, matrix.label, _HEADING)
    sheet.grid(row, 1, [matrix.columns], SMALL.but(align="right", line="below"))
    sheet.heights[row] = 19
    sheet.grid(row + 1, 0, [[name] for name in matrix.rows], _LABEL)
    given = inputs.grid(matrix)
    cells = [
        [
            given[down][across] if down < len(given) and across < len(given[down]) else None
            for across in range(len(matrix.columns))
        ]
        for down in range(len(matrix.rows))
    ]
    area = sheet.grid(row + 1, 1, cells, look.INPUT.but(number_format=matrix.number_format), matrix.name)
    sheet.validations.append((area, validation_of(matrix.bounds, matrix.number_format)))
    return area.last_row + 1


def _draw_table(sheet: Sheet, row: int, part: BookPart, grid: Grid) -> None:
    """The caption marks the table, which is all that lies below it."""
    assert part.table
    caption = sheet.put(row, 0, part.table.title, _HEADING.but(line=None), part.marker)
    sheet.put(
        row,
        1,
        "Type or paste below, or use Import data. Add as many rows as you need; a large table prints only in part.",
        SMALL.but(wrap=False),
    )
    area = sheet.names[part.table.name] = Area(sheet.name, caption.row + 1, 0, len(grid), len(grid[0]))
    rows = [list(line) for line in grid] + [
        [None] * area.width for _ in range(_EMPTY_ROWS * (len(grid) == 1))
    ]
    sheet.blocks += blocks_of(area, rows, date_formats(rows))
    sheet.heights[area.row] = (
        54 if part.table.kind in ("periods", "block") else 30
    )  # indicators have long names
    for at, heading in enumerate(grid[0]):
        if words := part.choices.get(heading):
            sheet.validations.append((area.rows(1, len(grid) + _SPARE_ROWS).columns(at), choice_of(words)))
    sheet.print_area = sheet.area(0, 0, max(_PRINTED_LINES + 4, area.row + 6), _printed_columns(sheet))
    sheet.one_page = not part.blocks
    if not part.blocks:
        sheet.freeze = (area.row + 1, 0)
    sheet.blocks = [
        replace(own, style=own.style.but(align="left"))
        if own.area.column == 0 and own.area.width == 1 and own.area.row > area.row
        else own
        for own in sheet.blocks
    ]


def date_formats(grid: Grid) -> dict[int, str]:
    """For the columns of dates that LibreOffice has given as serial numbers."""
    low, high = _SERIAL_DATES
    return {
        at: look.DATE
        for at, heading in enumerate(grid[0])
        if (means_date(heading) or heading == "closed")
        and any(isinstance(line[at], float) and low < line[at] < high for line in grid[1:])
    }
