"""Macroeconomic series, with periods down or, as the World Bank publishes them, across."""

import datetime as dt
import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells._frame import end_of_figures
from finstab_xl.cells.dates import is_date
from finstab_xl.cells.number_text import looks_numeric
from finstab_xl.cells.series import Block, is_words, read_block
from finstab_xl.cells.values import Cell, as_grid, clean, is_blank, label, name_key, show, trimmed
from finstab_xl.errors import BadValue, FinstabError, Missing

_YEAR = re.compile(r"((?:19|20)\d\d)(?:\.0| \[YR\d{4}\])?")


@dataclass(frozen=True)
class Macro:
    """Values with periods down. `codes` has each series' other labels, such as an indicator code."""

    names: list[str]
    codes: list[list[str]]
    periods: list[Cell] | None
    values: Floats
    failures: list[FinstabError | None]

    def find(self, name: str) -> int:
        """A series by its whole name or code, or failing that by its name without the unit."""
        for key in (lambda text: clean(text).casefold(), name_key):
            found = [
                index
                for index, own in enumerate(self.names)
                if key(name) in map(key, (own, *self.codes[index]))
            ]
            if len(found) == 1:
                return found[0]
        raise BadValue(f"found {show(name)}, expected the name or code of one series in data", "options")


def read_series(value: Any, argument: str) -> Block:
    """A block whose first column is taken for labels if it is a run of years, even without a header."""
    grid = trimmed(as_grid(value, argument))
    first = [row[0] for row in grid]
    return read_block(grid, argument, labelled=_are_years(first) or _are_years(first[1:]))


def read_macro(value: Any, direction: str) -> Macro:
    grid = trimmed(as_grid(value, "data"))
    above = next((row for row, line in enumerate(grid[:50]) if _heads_periods(line)), 0)
    above = 0 if any(sum(map(looks_numeric, line)) > 1 for line in grid[:above]) else above
    top = grid[above] if grid else []
    start = next(
        (
            place
            for place, cell in enumerate(top)
            if _is_period(cell) or not (is_blank(cell) or is_words(cell))
        ),
        len(top),
    )
    dated = len(top) - start > 2 and all(_is_period(cell) for cell in top[start:])
    if direction == "down" or (direction == "auto" and not (dated or _are_years(top[start:]))):
        block = read_series(grid, "data")
        return Macro(block.names, [[] for _ in block.names], block.labels, block.values, block.failures)
    headed = dated or _are_years(top[start:]) or all(is_blank(cell) or is_words(cell) for cell in top)
    if start == len(top):
        start = 1
    if start >= len(top) or len(grid) <= headed:
        raise Missing("found no figures, expected series down and periods across", "data")
    rows = [
        row
        for row in range(above + headed, end_of_figures(grid, "data", 0))
        if not all(map(is_blank, grid[row]))
    ]
    keys = [name_key(cell) for cell in top[:start]]
    named = next(
        (place for place, key in enumerate(keys) if key in ("indicatorname", "seriesname")), start - 1
    )
    names = [
        (label(grid[row][named]) if start else "") or f"series {index + 1}" for index, row in enumerate(rows)
    ]
    turned = [
        ["period", *names],
        *([place, *(grid[row][place] for row in rows)] for place in range(start, len(top))),
    ]
    block = read_block(turned, "data")
    failures = [
        failure and failure.at("data", row + 1, start + (failure.row or 2) - 1)
        for row, failure in zip(rows, block.failures, strict=False)
    ]
    periods = [_year(cell) or cell for cell in top[start:]] if headed else None
    return Macro(
        names, [[label(cell) for cell in grid[row][:start]] for row in rows], periods, block.values, failures
    )


def period_labels(periods: list[Cell] | None, values: Floats) -> list[Cell]:
    """Labels that a result can show. A date in an unformatted cell would look like a number."""
    if periods is None:
        return np.arange(1, len(values) + 1).tolist()
    return [_period_label(cell) for cell in periods]


def _period_label(cell: Cell) -> Cell:
    if isinstance(cell, dt.date):
        return cell.isoformat()[:10]
    is_number = isinstance(cell, int | float) and abs(cell) < 1e15
    return cell if is_number or isinstance(cell, str) else label(cell)


def _heads_periods(line: list[Cell]) -> bool:
    return len(line) > 3 and (_are_years(line[-3:]) or all(map(_is_period, line[-3:])))


def _is_period(cell: Cell) -> bool:
    return isinstance(cell, dt.date) or (is_words(cell) and is_date(cell))


def _year(cell: Cell) -> int | None:
    match = _YEAR.fullmatch(label(cell))
    return int(match[1]) if match else None


def _are_years(cells: list[Cell]) -> bool:
    years = [_year(cell) or 0 for cell in cells]
    steps = [later - earlier for earlier, later in pairwise(years)]
    return (
        len(years) > 2
        and all(years)
        and (all(0 < step <= 10 for step in steps) or all(-10 <= step < 0 for step in steps))
    )
