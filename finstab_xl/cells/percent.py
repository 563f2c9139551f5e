"""The one rule for figures under a heading such as PD (%) or Rate (bp)."""

import re
from collections.abc import Sequence

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.numbers import ANY, Bounds, to_numbers
from finstab_xl.cells.values import Cell
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.notices import note

# A bond may be called 12.5% 2026, and BP and PCT are tickers.
_PERCENT = re.compile(r"(?<!\d)%|(?i:\bper ?cent|(?<=[ (\[_])pct\b)")
_BASIS_POINTS = re.compile(r"\bbps?\b|(?i:(?<=[(\[])bps?\b|\bbasis points?\b)")


def parts_of_one(heading: Cell) -> int:
    """The divisor of a column: 100 under a heading that says percent, 10,000 under basis points, otherwise 1."""
    text = heading if isinstance(heading, str) else ""
    return 100 if _PERCENT.search(text) else 10_000 if _BASIS_POINTS.search(text) else 1


def numbers_under(
    heading: Cell,
    cells: Sequence[Cell],
    bounds: Bounds,
    marks: set[str] | None = None,
    *,
    place: tuple[str, int | None, int | None],
    gaps: bool = False,
) -> tuple[Floats, dict[int, FinstabError]]:
    """Numbers and errors as from `to_numbers`, with percent or basis points as fractions if `bounds` wants those.

    A cell that displays 45% holds 0.45, and looks no different here from a typed 0.45 that means 0.45%. So the
    numbers are refused unless their size shows that they are not fractions. `place` is the heading's.
    """
    parts = parts_of_one(heading) if bounds.fraction else 1
    if parts == 1:
        return to_numbers(cells, bounds, marks, gaps=gaps)
    numbers, failures = to_numbers(cells, ANY, marks, gaps=gaps)
    bare = np.array([not isinstance(cell, str) or "%" not in cell for cell in cells]) & (np.abs(numbers) > 0)
    if len(sizes := np.abs(numbers[bare])):
        first = numbers[bare][0]
        if sizes.max() <= 2 and 2 * (sizes > 1).sum() < len(sizes):
            found = (
                f'under the header "{heading}", {first:.12g} could mean {first:.4%} or {first / parts:.4%}'
            )
            raise BadValue(f"{found}; expected fractions (0.45 or 45%) under a header with no unit", *place)
        note(f'under "{heading}", {first:.12g} is read as {first / parts:.12g}, and the others alike', *place)
    numbers[bare] /= parts
    for index in np.flatnonzero(~bounds.holds(numbers) & ~np.isnan(numbers)).tolist():
        failures[index], numbers[index] = bounds.refusal(numbers[index]), np.nan
    return numbers, dict(sorted(failures.items()))
