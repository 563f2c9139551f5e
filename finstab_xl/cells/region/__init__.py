"""Where the data lies in a range. No other code knows of titles, headers, rows of units, totals or notes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

from finstab_xl.cells.names import IDENTIFIER, means_labels
from finstab_xl.cells.number_text import is_words
from finstab_xl.cells.periods import holds_periods
from finstab_xl.cells.region.header import below_header, header_by_names, header_by_shape, is_field_row
from finstab_xl.cells.region.notes import end_of_figures, is_rule, without_notes, without_remarks
from finstab_xl.cells.region.totals import is_summary, without_totals
from finstab_xl.cells.values import (
    Cell,
    Grid,
    as_grid,
    is_blank,
    is_blank_row,
    label,
    name_key,
    transposed,
    trimmed,
)
from finstab_xl.notices import note, warn


@dataclass(frozen=True)
class Region:
    """The data in `grid`. Every place counts from 0, and every cell keeps its own.

    `header_row` is -1 where there is none; its names carry their units in brackets. `start` is the row after
    all the header's rows. `rows` hold data: not a total, a note or the header again. `fields` are the header's
    rows that say what each column quotes.
    """

    argument: str
    grid: Grid
    header_row: int
    start: int
    rows: list[int]
    left: int = 0
    fields: Grid = field(default_factory=list)

    @property
    def header(self) -> list[Cell]:
        return self.grid[self.header_row] if self.header_row >= 0 else [None] * len(self.grid[0])

    @property
    def titles(self) -> list[str]:
        """The words above the header, and in its corner."""
        above = (cell for line in self.grid[: max(self.header_row, 0)] for cell in line)
        return list(filter(is_words, (*above, self.header[self.left])))

    def columns(self) -> list[list[Cell]]:
        """Each column's cells from `start` to the last of `rows`, with blanks for the rows left out."""
        body = self.grid[self.start : self.rows[-1] + 1]
        if len(body) > len(self.rows):
            kept, blank = set(self.rows), [None] * len(body[0])
            body = [line if row in kept else blank for row, line in enumerate(body, self.start)]
        return transposed(body)


def cells_of(value: Any, argument: str, *, remarks: bool = False) -> Grid:
    """An argument up to its last value, and unless `remarks` without a last column of them."""
    grid = trimmed(as_grid(value, argument))
    return grid if remarks else without_remarks(grid)


def margin(grid: Grid) -> int:
    """The number of empty columns on the left."""
    width = len(grid[0]) if grid else 0
    return next((column for column in range(width) if not all(is_blank(line[column]) for line in grid)), 0)


def find_block(grid: Grid, argument: str, fields: Sequence[str] | None = None) -> Region:
    """The region whose header shows by its shape. With `fields`, the names that a download may give the
    wanted figures, firms run across and the header may have several rows.
    """
    left = margin(grid)
    inner = [line[left:] for line in grid] if left else grid
    top = header_by_shape(inner, fields) if grid else -1
    # An empty column is a margin beside labels or a header; beside bare numbers it is a series with no figures.
    if left and not (means_labels(inner[max(top, 0)][0]) or is_words(inner[-1][0]) or _dated(inner, top)):
        left, top = 0, header_by_shape(grid, fields)
    return block_below(grid, argument, top, left, fields)


def block_below(
    grid: Grid, argument: str, top: int, left: int = 0, fields: Sequence[str] | None = None
) -> Region:
    """The region below the header in row `top`, with its labels in column `left`."""
    inner = [line[left:] for line in grid] if left else grid
    grid, start = below_header(grid, argument, top, left, fields)
    rows = _rows_of_data(inner, argument, top, start)
    stack = [] if fields is None else [line for row, line in enumerate(grid[:start]) if row != top]
    quoted = [line for line in stack if is_field_row(line[left:], fields or ())]
    return Region(argument, grid, top, start, rows, left, quoted)


def _rows_of_data(grid: Grid, argument: str, top: int, start: int) -> list[int]:
    """The rows from `start` to the notes that are not blank, a total or the header again."""
    body, rows = grid[start:], []
    for row, line in enumerate(body[: end_of_figures(body, argument, start)], start):
        if type(line[-1]) is float and type(line[0]) is float:
            rows.append(row)
        elif len(line) > 1 and is_summary(line[0]):
            warn(f"this row ({label(line[0])}) sums up others and is left out", argument, row + 1)
        elif not is_blank_row(line) and line not in grid[max(top, 0) : start]:
            rows.append(row)
    return rows


def _dated(grid: Grid, top: int) -> bool:
    return len(grid[0]) > 1 and holds_periods(None, [line[0] for line in grid[top + 1 :]], firms=True)


def find_table(
    grid: Grid,
    argument: str,
    spellings: Mapping[str, Sequence[str]],
    required: Sequence[str],
    key: str | None,
    further: Sequence[str] | None = None,
    *,
    totals: bool = True,
) -> tuple[Region, dict[str, int], int | None]:
    """The region whose header has the most of these names, the column of each, and that of an identifier."""
    top, columns = header_by_names(grid, argument, spellings, required, further)
    keys = [name_key(cell) for cell in grid[top]]
    ids = (keys.index(word) for word in IDENTIFIER if word in keys)
    identifier = next((place for place in ids if place not in columns.values()), None)
    header, left = grid[top], margin(grid[top:])
    grid, start = below_header(grid, argument, top, left, None)
    used, repeats = itemgetter(*columns.values(), left, left), [header, *grid[top + 1 : start]]
    body = enumerate(grid[start:], start)
    filled = [row for row, line in body if line not in repeats and not is_blank_row(used(line))]
    if key in columns and filled[:1] == [start] and is_rule(grid[start]):
        note("this row of dashes is left out", argument, filled.pop(0) + 1)
    figures = [column for name, column in columns.items() if name != key]
    filled = without_notes(grid, argument, filled, figures)
    rows = without_totals(grid, argument, top, filled, columns, key, identifier) if totals else filled
    return Region(argument, grid, top, start, rows, left), columns, identifier
