"""Whether a row's figures add up from those of other rows, whatever its label says."""

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.number_text import decimal_marks
from finstab_xl.cells.numbers import ANY, to_numbers
from finstab_xl.cells.values import Grid


def ends_in_total(values: Floats, slack: float, *, mean: bool = True) -> bool:
    """Whether the last row is the sum of three or more above it, or of those above 0.

    With `mean`, and several columns, it may be their mean too.
    """
    if len(above := values[:-1]) < 3 or not (sums := np.nansum(above, axis=0)).all():
        return False
    last = values[-1]
    counts = np.maximum(np.isfinite(above).sum(axis=0), 1)
    other = sums / counts if mean and len(last) > 1 else np.nansum(np.maximum(above, 0), axis=0)
    return bool(last.any()) and any(np.allclose(last, total, slack, 0) for total in (sums, other))


def is_sum_of_rows(grid: Grid, row: int, above: list[int], figures: list[int]) -> bool:
    """Whether a row is the sum of these rows, up to rounding, in at least two columns."""
    if len(above) < 2:
        return False
    lines = (*above, row)
    marks = decimal_marks(grid[line][column] for line in lines for column in figures)
    agreeing = 0
    for column in figures:
        numbers, _ = to_numbers([grid[line][column] for line in lines], ANY, marks)
        agreeing += bool(numbers[-1] and np.isclose(np.nansum(numbers[:-1]), numbers[-1], rtol=1e-3, atol=0))
    return agreeing >= min(2, max(len(figures), 1))
