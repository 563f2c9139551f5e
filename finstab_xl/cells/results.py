"""Results as cells."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from finstab_xl.cells.values import Cell, CellError, Grid, transposed
from finstab_xl.errors import FinstabError, OutOfRange
from finstab_xl.notices import report

NOT_AVAILABLE = CellError("#N/A")


def error_cell(failure: FinstabError) -> CellError:
    """The error value for one cell of a result. The error is reported, so users can look it up."""
    report(failure)
    return CellError(failure.code)


def to_cell(value: Any) -> Cell:
    """A plain Python value. NaN stands for a gap and becomes #N/A."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, FinstabError):
        return error_cell(value)
    if isinstance(value, float) and not math.isfinite(value):
        return NOT_AVAILABLE if math.isnan(value) else error_cell(OutOfRange("the result is too large"))
    return "" if value is None else value


def to_grid(rows: Any) -> Grid:
    if isinstance(rows, np.ndarray):
        if rows.dtype == float and np.isfinite(rows).all():
            return rows.tolist()
        rows = rows.tolist()
    return [
        [
            own if type(own) is str or (type(own) is float and math.isfinite(own)) else to_cell(own)
            for own in row
        ]
        for row in rows
    ]


def column(values: Iterable[Any]) -> Grid:
    return [[value] for value in values]


def table(header: Sequence[str], columns: Iterable[Iterable[Any]]) -> Grid:
    """A header above columns of equal length."""
    return [list(header), *transposed(columns)]


def table_of(columns: Mapping[str, Any]) -> Grid:
    """Each column below its name."""
    return table(list(columns), columns.values())


def name_value_table(values: Mapping[str, Any]) -> Grid:
    return table(["name", "value"], [values, values.values()])


def padded(grid: Grid, rows: int | None, columns: int | None) -> Grid:
    """The grid filled out with empty text, for a fixed range that has room to spare."""
    if rows is None and columns is None:
        return grid
    height, width = len(grid), len(grid[0])
    for name, room, needed in (("pad_rows", rows, height), ("pad_columns", columns, width)):
        if room is not None and room < needed:
            raise OutOfRange(f"{name} is {room}, and the result needs {needed}", "options")
    spare = (columns or width) - width
    below = [[""] * (width + spare) for _ in range((rows or height) - height)]
    return [row + [""] * spare for row in grid] + below
