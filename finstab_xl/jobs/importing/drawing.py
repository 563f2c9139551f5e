"""A grid as the cells of an input."""

import datetime as dt
import math
from collections.abc import Mapping
from itertools import groupby

from finstab_xl.cells.values import Cell, Grid, is_blank, transposed
from finstab_xl.jobs.workbook import Change
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import StyledRange

_HEADER = look.INPUT.but(bold=True, align="center", wrap=True)
_DAY_ZERO = dt.date(1899, 12, 30)
_DIGITS, _MOST_CHARACTERS = 5, 7


def _figure_format(cells: list[Cell]) -> str:
    """General shows a figure as it is, and never as ####. But it would fill the cell with a mean's 15 digits."""
    sizes = sorted(abs(cell) for cell in cells if isinstance(cell, float) and 0 < abs(cell) < math.inf)
    if all(float(f"{size:.10g}") == size for size in sizes):
        return "General"
    decimals = max(0, _DIGITS - 1 - math.floor(math.log10(sizes[len(sizes) // 2])))
    fits = len(f"{sizes[-1]:.{decimals}f}") <= _MOST_CHARACTERS
    return f"{0:.{decimals}f}" if fits else "General"


def _style(cells: list[Cell], usual: str | None = None) -> look.Style:
    """Text is indented."""
    if any(isinstance(cell, dt.date) for cell in cells):
        return look.INPUT.but(number_format=look.DATE)
    words = any(cells) and all(cell is None or isinstance(cell, str) for cell in cells)
    if words:
        return look.INPUT.but(align="left", indented=True)
    return look.INPUT.but(number_format=usual or _figure_format(cells))


def blocks_of(area: Area, grid: Grid, formats: Mapping[int, str] | None = None) -> list[StyledRange]:
    """A header and its rows, from the area's first cell. `formats` are by column of the sheet."""
    header, *body = grid
    blocks = [StyledRange(area.rows(0).columns(0, len(header)), [header], _HEADER)]
    columns = enumerate(transposed(body), area.column)
    styles = [_style(cells, (formats or {}).get(at)) for at, cells in columns]
    for style, run in groupby(range(len(styles)), styles.__getitem__):
        first, *rest = run
        place = area.rows(1, len(body)).columns(first, len(rest) + 1)
        blocks.append(StyledRange(place, [line[first : first + place.width] for line in body], style))
    return blocks


def changes_between(area: Area, old: Grid, new: Grid) -> list[Change]:
    """What turns `old` into `new`. A cell that stays is not touched, so it keeps its formula and format."""
    height, width = max(len(old), len(new)), max(len(old[0]), len(new[0]))
    old, new = (
        [[*line, *[None] * (width - len(line))] for line in (*grid, *[[]] * (height - len(grid)))]
        for grid in (old, new)
    )
    runs: dict[tuple[int, int, look.Style], list[int]] = {}
    for column in range(width):
        style = _style([line[column] for line in new[1:]])
        differs = [
            as_stored(was[column]) != as_stored(now[column]) for was, now in zip(old, new, strict=True)
        ]
        if differs[0]:
            runs.setdefault((0, 1, _HEADER), []).append(column)
        free = [changed or is_blank(was[column]) for changed, was in zip(differs, old, strict=True)]
        # Blanks between changes are written too, which spares a call for each gap.
        for _, stretch in groupby(range(1, height), free.__getitem__):
            if own := [row for row in stretch if differs[row]]:
                runs.setdefault((own[0], own[-1] - own[0] + 1, style), []).append(column)
    changes = []
    for (row, count, style), columns in runs.items():
        for _, pairs in groupby(enumerate(columns), lambda pair: pair[1] - pair[0]):
            first, *rest = (column for _, column in pairs)
            place = area.rows(row, count).columns(first, len(rest) + 1)
            values = [line[first : first + place.width] for line in new[row : row + count]]
            changes.append(Change(place, [StyledRange(place, values, style)]))
    return changes


def as_stored(cell: Cell) -> Cell:
    """A value as a spreadsheet holds it."""
    if isinstance(cell, dt.date):
        return float(cell.toordinal() - _DAY_ZERO.toordinal())
    return None if is_blank(cell) else cell
