"""Cells without their long runs of blank rows and columns, so that a stray cell far out costs nothing."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from finstab_xl.cells.values import Cell, Grid, is_blank
from finstab_xl.limits import FILE_CELLS, require

# Longer runs of blanks are cut to two, which still part a table from what lies beyond it.
_BLANK_ROWS, _BLANK_COLUMNS = 1_000, 100


class Excerpt(list[list[Cell]]):
    """A grid that knows where each of its rows and columns lies in the range that it came from."""

    def __init__(self, cells: Iterable[list[Cell]], rows: Sequence[int], columns: Sequence[int]) -> None:
        super().__init__(cells)
        self.rows, self.columns = rows, columns


def kept(rows: Iterable[int], columns: Iterable[int]) -> tuple[list[int], list[int]]:
    """The rows and columns of an excerpt, from those that hold a value."""
    down, across = _kept(rows, _BLANK_ROWS), _kept(columns, _BLANK_COLUMNS)
    require(len(down) * len(across), FILE_CELLS, "cells in the rows and columns in use")
    return down, across


def _kept(used: Iterable[int], longest: int) -> list[int]:
    places: list[int] = []
    for place in sorted(used):
        start = places[-1] + 1 if places else 0
        places += range(start, place + 1) if place - start <= longest else (start, start + 1, place)
    return places


def has_gaps(*axes: Sequence[int]) -> bool:
    return any(places and places[-1] >= len(places) for places in axes)


def excerpt(grid: Grid) -> Excerpt:
    """Any grid as an excerpt. Short rows are filled with blanks."""
    if isinstance(grid, Excerpt):
        return grid
    width = max(map(len, grid), default=0)
    rows: Sequence[int] = range(len(grid))
    columns: Sequence[int] = range(width)
    if len(grid) > _BLANK_ROWS or width > _BLANK_COLUMNS:
        filled = [
            at for at, row in enumerate(grid) if row.count(None) < len(row) and not all(map(is_blank, row))
        ]
        used = {column for at in filled for column, cell in enumerate(grid[at]) if not is_blank(cell)}
        down, across = kept(filled, used)
        if has_gaps(down, across) or len(grid) * width > FILE_CELLS:
            rows, columns = down, across
    lines = (grid[at] for at in rows)
    return Excerpt(
        ([line[at] if at < len(line) else None for at in columns] for line in lines), rows, columns
    )


def runs(places: Sequence[int]) -> list[tuple[int, int]]:
    """The first index and the length of each unbroken run of places."""
    starts = [index for index, place in enumerate(places) if not index or place != places[index - 1] + 1]
    return [(start, end - start) for start, end in pairwise([*starts, len(places)])]
