"""Cells as checked numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from operator import countOf
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.missing_codes import CLEAR_THE_CODE, is_missing_code
from finstab_xl.cells.number_text import decimal_marks, parse_number
from finstab_xl.cells.values import Cell, as_grid, error_text, failure_of, is_blank, show
from finstab_xl.errors import BadValue, FinstabError, Missing, OutOfRange


@dataclass(frozen=True)
class Bounds:
    """The numbers that an input may take. `ends` says which limits are included, as in "[)"."""

    expected: str
    low: float = -math.inf
    high: float = math.inf
    ends: str = "[]"
    fraction: bool = False
    whole: bool = False

    def holds(self, number: Any) -> Any:
        above = number >= self.low if self.ends[0] == "[" else number > self.low
        below = number <= self.high if self.ends[1] == "]" else number < self.high
        return above & below & (np.floor(number) == number) if self.whole else above & below

    @property
    def of_amounts(self) -> bool:
        """Whether these are sizes, of which one may dwarf the rest."""
        return self.low == 0 and self.high == math.inf and not self.fraction

    def refusal(self, number: float) -> OutOfRange:
        cause = f"found {number:.12g}, expected {self.expected}"
        if self.fraction and self.holds(number / 100):
            cause += f" (for {number:.12g}% enter {number / 100:.12g})"
        elif is_missing_code(number):
            cause += f"; {CLEAR_THE_CODE}"
        return OutOfRange(cause)


ANY = Bounds("a number")
POSITIVE = Bounds("a number above 0", 0, ends="(]")
NON_NEGATIVE = Bounds("a number of 0 or more", 0)
FRACTION = Bounds("a fraction from 0 to 1", 0, 1, fraction=True)
OPEN_FRACTION = Bounds("a fraction above 0 and below 1", 0, 1, "()", fraction=True)
CORRELATION = Bounds("a fraction from 0 to below 1", 0, 1, "[)", fraction=True)
RATIO = Bounds("a number", fraction=True)
RATE = Bounds("a yearly rate as a fraction, from -1 to 1", -1, 1, fraction=True)


def whole(low: int, high: int) -> Bounds:
    return Bounds(f"a whole number from {low:,} to {high:,}", low, high, whole=True)


def to_number(cell: Cell, bounds: Bounds = ANY, marks: set[str] | None = None) -> float:
    """One cell as a number. The caller adds the place to any error."""
    if type(cell) is float:
        number = cell
    elif is_blank(cell):
        raise Missing(f"found a blank, expected {bounds.expected}")
    elif error := error_text(cell):
        raise failure_of(error, bounds.expected)
    elif isinstance(cell, str):
        number = parse_number(cell, marks)
    elif isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        try:
            number = float(cell)
        except (OverflowError, ValueError):
            number = math.inf
    else:
        raise BadValue(f"found {show(cell)}, expected {bounds.expected}")
    if math.isnan(number):
        raise Missing(f"found no number, expected {bounds.expected}")
    if math.isinf(number):
        raise OutOfRange(f"found an infinite number, expected {bounds.expected}")
    if not bounds.holds(number):
        raise bounds.refusal(number)
    return number


def all_floats(cells: Sequence[Cell]) -> Floats | None:
    """The cells as an unchecked array if each holds a float, as most do. This takes no loop in Python."""
    if countOf(map(type, cells), float) < len(cells):
        return None
    return np.fromiter(cells, float, len(cells))


def to_numbers(
    cells: Sequence[Cell], bounds: Bounds = ANY, marks: set[str] | None = None, *, gaps: bool = False
) -> tuple[Floats, dict[int, FinstabError]]:
    """A run of cells as numbers, with NaN and an error, by position, for each that is not one.

    The run's own text settles its decimal mark; `marks`, from the cells around it, is the fallback.
    With `gaps`, a blank or #N/A is NaN and no failure.
    """
    if (numbers := all_floats(cells)) is None:
        numbers = np.array([cell if type(cell) is float else math.nan for cell in cells], dtype=float)
    doubtful = np.flatnonzero(~(np.isfinite(numbers) & bounds.holds(numbers))).tolist()
    if gaps:
        doubtful = [index for index in doubtful if cells[index] is not None and cells[index] != ""]
    marks = decimal_marks(cells[index] for index in doubtful) or marks
    failures = {}
    for index in doubtful:
        try:
            numbers[index] = to_number(cells[index], bounds, marks)
        except FinstabError as failure:
            numbers[index] = math.nan
            if not (gaps and isinstance(failure, Missing)):
                failures[index] = failure.with_traceback(None)
    return numbers, failures


def single_cell(value: Any, argument: str) -> Cell:
    grid = as_grid(value, argument)
    if (len(grid), len(grid[0])) != (1, 1):
        raise BadValue(f"found {len(grid)} by {len(grid[0])} cells, expected one value", argument)
    return grid[0][0]


def scalar(value: Any, argument: str, bounds: Bounds = ANY) -> float:
    """An argument that is one number."""
    cell = single_cell(value, argument)
    try:
        return to_number(cell, bounds)
    except FinstabError as failure:
        raise failure.at(argument) from None
