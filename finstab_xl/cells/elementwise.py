"""Formulas that work element by element: arguments broadcast, and a bad element spoils only itself."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from itertools import islice
from operator import countOf, iadd
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.list_headings import warn_of_other_heading
from finstab_xl.cells.missing_codes import warn_of_missing_codes
from finstab_xl.cells.numbers import Bounds, to_number
from finstab_xl.cells.percent import numbers_under
from finstab_xl.cells.results import error_cell
from finstab_xl.cells.values import Cell, CellError, Grid, as_grid, trimmed
from finstab_xl.errors import BadValue, FinstabError, OutOfRange
from finstab_xl.limits import RESULT_CELLS, RESULT_ROWS
from finstab_xl.notices import report, warn

_NO_ANSWER = "the calculation did not converge, or has no finite answer for these inputs"
_MOST_REPORTED = 20


@dataclass(frozen=True)
class UsualBounds(Bounds):
    """Bounds with a usual range inside them. A number outside that gets its result and a warning.

    `too_low` and `too_high` finish the warning that starts "found 0.8, ".
    """

    usual_low: float = -math.inf
    usual_high: float = math.inf
    too_low: str = ""
    too_high: str = ""

    def unusual(self, number: Any) -> Any:
        return (number < self.usual_low) | (number > self.usual_high)

    def doubt(self, number: float) -> str:
        return f"found {number:.12g}, {self.too_low if number < self.usual_low else self.too_high}"


def elementwise(model: Callable[..., Any], **arguments: tuple[Any, Bounds]) -> Any:
    """Call `model` with each argument by name, as checked numbers, and return its result for a formula to return.

    The model takes floats, or flat arrays of one length, and gives NaN where it has no answer.
    """
    grids = {name: _used(_grid(value, name)) for name, (value, _) in arguments.items()}
    if all(len(grid) == 1 and len(grid[0]) == 1 for grid in grids.values()):
        return _one(model, grids, arguments)

    shape = _common_shape(grids)
    numbers = {}
    failed = []
    for name, grid in grids.items():
        height, width = len(grid), len(grid[0])
        bounds = arguments[name][1]
        flat, failures = _numbers(grid, name, bounds)
        if isinstance(bounds, UsualBounds):
            for index in np.flatnonzero(bounds.unusual(flat))[:_MOST_REPORTED].tolist():
                warn(bounds.doubt(flat[index]), name, *_place(index, height, width))
        numbers[name] = np.broadcast_to(flat.reshape(height, width), shape)
        for index, failure in islice(failures.items(), _MOST_REPORTED):
            report(failure.at(name, *_place(index, height, width)))
        if failures:
            codes = np.full((height, width), None, dtype=object)
            for index, failure in failures.items():
                codes.flat[index] = CellError(failure.code)
            failed.append((np.isnan(numbers[name]), codes))

    spoiled = np.zeros(shape, dtype=bool)
    for bad, _ in failed:
        spoiled |= bad
    answers = np.full(shape, np.nan)
    if not failed:
        answers.ravel()[:] = model(**{name: values.ravel() for name, values in numbers.items()})
    elif not spoiled.all():
        answers[~spoiled] = model(**{name: values[~spoiled] for name, values in numbers.items()})
    if np.isfinite(answers).all():
        return answers
    cells = answers.astype(object)
    for bad, codes in reversed(failed):  # the first bad argument gives an element its error
        np.copyto(cells, codes, where=bad)
    for count, index in enumerate(np.flatnonzero(~spoiled & ~np.isfinite(answers)).tolist()):
        cells.flat[index] = CellError(OutOfRange.code)
        if count < _MOST_REPORTED:
            report(OutOfRange(_NO_ANSWER, None, *_place(index, *shape)))
    return cells.tolist()


def _numbers(grid: Grid, argument: str, bounds: Bounds) -> tuple[Floats, dict[int, FinstabError]]:
    """The cells in reading order. A heading such as PD (%) gets an error, and still gives its column a unit."""
    cells: list[Cell] = reduce(iadd, grid, [])
    heading = cells[0] if 1 in (len(grid), len(grid[0])) else None
    warn_of_other_heading(heading, argument, 1, None)
    numbers, failures = numbers_under(heading, cells, bounds, place=(argument, 1, None))
    warn_of_missing_codes(
        numbers[:, None],
        lambda found, _, index: found.at(argument, *_place(index, len(grid), len(grid[0]))),
        sizes=bounds.of_amounts,
    )
    return numbers, failures


def _one(model: Callable[..., Any], grids: dict[str, Grid], arguments: dict[str, tuple[Any, Bounds]]) -> Any:
    numbers = {}
    for name, grid in grids.items():
        bounds = arguments[name][1]
        try:
            number = to_number(grid[0][0], bounds)
        except FinstabError as failure:
            return error_cell(failure.at(name))
        if isinstance(bounds, UsualBounds) and bounds.unusual(number):
            warn(bounds.doubt(number), name)
        numbers[name] = np.float64(number)
    answer = float(model(**numbers))
    return answer if math.isfinite(answer) else error_cell(OutOfRange(_NO_ANSWER))


def _grid(value: Any, argument: str) -> Grid:
    """An argument as a grid.

    As `as_grid`, but a rectangle of lists is not copied: for a long column that costs more than the model.
    """
    lists = type(value) is list and countOf(map(type, value), list) == len(value) > 0
    if lists and value[0] and countOf(map(len, value), len(value[0])) == len(value):
        return value
    return as_grid(value, argument)


def _used(grid: Grid) -> Grid:
    """A whole-column reference ends at its last value; any other range keeps its shape."""
    return grid[: max(len(trimmed(grid)), 1)] if len(grid) > RESULT_ROWS else grid


def _place(index: int, height: int, width: int) -> tuple[int | None, int | None]:
    row, column = divmod(index, width)
    return row + 1 if height * width > 1 else None, column + 1 if width > 1 else None


def _common_shape(grids: dict[str, Grid]) -> tuple[int, int]:
    height = width = 1
    for name, grid in grids.items():
        rows, columns = len(grid), len(grid[0])
        if (rows != height and 1 not in (rows, height)) or (columns != width and 1 not in (columns, width)):
            raise BadValue(
                f"found {rows} by {columns} cells, expected one value or {height} by {width} "
                "like the arguments before it",
                name,
            )
        height, width = max(height, rows), max(width, columns)
    if height * width > RESULT_CELLS:
        raise OutOfRange(f"the result would have {height * width:,} cells; the limit is {RESULT_CELLS:,}")
    return height, width
