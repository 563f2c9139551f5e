"""Firms' capital shortfalls, and their shares of the system's."""

from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.numbers import to_numbers
from finstab_xl.cells.values import as_grid
from finstab_xl.cells.vectors import Vector
from finstab_xl.measures.screens.market_units import warn_of_leverage
from finstab_xl.models.systemic import srisk as model
from finstab_xl.notices import warn

# Swapped, a bank's debt and equity give a ratio well under this.
_LEAST_LEVERAGE = 0.3


def screened_srisk(debt: Floats, equity: Floats, lrmes: Floats, k: Floats) -> Floats:
    warn_of_leverage(debt, equity, np.nan, _LEAST_LEVERAGE)
    return model.srisk(debt, equity, lrmes, k)


def share_cells(vector: Vector) -> Any:
    numbers, failures = vector.checked()
    vector.warn_of_total(numbers)
    if failures:
        warn(f"the shares leave out {len(failures)} of {len(numbers)} firms, which have no figure", "srisk")
    if not (numbers > 0).any() and len(failures) < len(numbers):
        warn("no firm has a shortfall, so every share is 0", "srisk")
    shares = enumerate(zip(vector.places, model.shares(numbers).tolist(), strict=True))
    # A blank row or a total among named firms keeps its place, so that each share lies beside its firm.
    at = {place: failures.get(firm, share) for firm, (place, share) in shares}
    cells = list(map(at.get, range(min(at), max(at) + 1)))
    return [cells] if vector.across else [[cell] for cell in cells]


def warn_if_above_one(shares: Any) -> None:
    grid = as_grid(shares, "shares")
    if 1 in (len(grid), len(grid[0])):
        total = np.nansum(to_numbers([cell for row in grid for cell in row])[0])
        if total > 1.01:
            warn(f"the shares add to {total:.6g}; if they are in percent, divide all by 100", "shares")
