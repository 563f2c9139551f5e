"""The cases that are compared with the main one: states and horizons, and changed parameters."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.numbers import CORRELATION, FRACTION, Bounds, to_number
from finstab_xl.cells.values import as_grid
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.measures.fund.banks import FundCase
from finstab_xl.measures.fund.screens import screen_pd_and_rho
from finstab_xl.models.fund import Portfolio
from finstab_xl.models.fund.scenarios import CHANGES, varied
from finstab_xl.notices import warn

STATES = ("Current", "Through the cycle", "Crisis")
HORIZONS = (1, 2, 3)
RECOVERIES = ("recovery_risk", "recovery_physical", "recovery_investments")
# O'Keefe and Ufier (2016), Nigeria in 2014. For each state: PD over each horizon, correlation, and `RECOVERIES`.
PUBLISHED_STATES = (
    (0.0182, 0.0261, 0.0859, 0.4542, 0.16, 0.65, 0.12),
    (0.0177, 0.0366, 0.0561, 0.5103, 0.19, 0.80, 0.14),
    (0.0492, 0.0729, 0.0770, 0.4678, 0.12, 0.50, 0.09),
)


@dataclass(frozen=True, eq=False)
class States:
    """A row for each of `STATES`. `pd` has a column for each horizon, and `recovery` for each of `RECOVERIES`."""

    pd: Floats
    rho: Floats
    recovery: Floats

    @classmethod
    def read(cls, prefix: str, pd: Any, rho: Any, recovery: Any) -> "States":
        """The states of the economy, read from their arguments. `prefix` starts the name of each argument."""
        states = cls(
            _by_state(pd, f"{prefix}_pd", len(HORIZONS), FRACTION),
            _by_state(rho, f"{prefix}_rho", 1, CORRELATION)[:, 0],
            _by_state(recovery, f"{prefix}_recovery", len(RECOVERIES), FRACTION),
        )
        for own_pd, own_rho in zip(states.pd.max(axis=1), states.rho, strict=True):
            screen_pd_and_rho(own_pd, own_rho, f"{prefix}_pd")
        return states

    def recoveries(self, state: int) -> dict[str, float]:
        return dict(zip(RECOVERIES, self.recovery[state].tolist(), strict=True))


def _by_state(value: Any, argument: str, columns: int, bounds: Bounds) -> Floats:
    grid = as_grid(value, argument)
    if len(grid) > len(STATES) or len(grid[0]) != columns:
        raise BadValue(
            f"found {len(grid)} by {len(grid[0])} cells, expected {len(STATES)} by {columns}", argument
        )
    grid += [[None] * columns] * (len(STATES) - len(grid))
    numbers = np.empty((len(STATES), columns))
    for row, column in np.ndindex(len(STATES), columns):
        try:
            numbers[row, column] = to_number(grid[row][column], bounds)
        except FinstabError as failure:
            raise failure.at(argument, row + 1, column + 1) from None
    return numbers


def varied_portfolios(case: FundCase) -> list[Portfolio]:
    for name, values in (("rho", case.portfolio.rho), ("pd", case.portfolio.pd)):
        if values.max() * (1 + max(CHANGES)) > 1:
            warn(f"found {values.max():g}, so the sensitivity cases that would take it above 1 use 1", name)
    return varied(case.portfolio, case.exposures)
