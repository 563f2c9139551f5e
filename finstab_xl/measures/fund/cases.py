"""The cases that are compared with the main one: states and horizons, and changed parameters."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.numbers import CORRELATION, FRACTION, Bounds, to_number
from finstab_xl.cells.values import as_grid
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.measures.fund.banks import FundCase, read_losses
from finstab_xl.models.fund import FundResult, Panel
from finstab_xl.notices import gathering, warn

STATES = ("Current", "Through the cycle", "Crisis")
HORIZONS = (1, 2, 3)
RECOVERIES = ("recovery_risk", "recovery_physical", "recovery_investments")
CHANGES = (-0.25, -0.10, 0.10, 0.25)


@dataclass(frozen=True, eq=False)
class States:
    """A row for each of `STATES`. `pd` has a column for each horizon, and `recovery` for each of `RECOVERIES`."""

    pd: Floats
    rho: Floats
    recovery: Floats

    @classmethod
    def read(cls, prefix: str, pd: Any, rho: Any, recovery: Any) -> "States":
        """`prefix` starts the name of each argument."""
        return cls(
            _by_state(pd, f"{prefix}_pd", len(HORIZONS), FRACTION),
            _by_state(rho, f"{prefix}_rho", 1, CORRELATION)[:, 0],
            _by_state(recovery, f"{prefix}_recovery", len(RECOVERIES), FRACTION),
        )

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


def _losses(case: FundCase, recoveries: dict[str, float], severity: float = 1.0) -> Floats:
    with gathering():  # the table's warnings were given with the main case
        return read_losses(case.table, {**case.options, **recoveries}, severity)[1]


def state_panels(case: FundCase, states: States) -> list[Panel]:
    """Each state over each horizon, with the state's PD and correlation for every bank."""
    ones = np.ones(len(case.names))
    losses = [_losses(case, states.recoveries(state)) for state in range(len(STATES))]
    return [
        replace(case.panel, loss=loss, pd=pd * ones, rho=rho * ones)
        for loss, pds, rho in zip(losses, states.pd, states.rho, strict=True)
        for pd in pds
    ]


def varied_panels(case: FundCase) -> list[Panel]:
    """Correlation, then PD, then LGD, each at every one of `CHANGES`."""
    panel, factors = case.panel, [1 + change for change in CHANGES]
    for name, values in (("rho", panel.rho), ("pd", panel.pd)):
        if values.max() * max(factors) > 1:
            warn(f"found {values.max():g}, so the sensitivity cases that would take it above 1 use 1", name)
    return [
        *(replace(panel, rho=np.minimum(panel.rho * factor, 1)) for factor in factors),
        *(replace(panel, pd=np.minimum(panel.pd * factor, 1)) for factor in factors),
        *(replace(panel, loss=_losses(case, {}, factor)) for factor in factors),
    ]


@dataclass(frozen=True)
class Sensitivity:
    """For each parameter, the target ratios in rising order of change, with the base in the middle."""

    base: FundResult
    targets: dict[str, list[float]]

    @classmethod
    def of(cls, results: Sequence[FundResult]) -> "Sensitivity":
        """From the results of the main case and its `varied_panels`."""
        base, *others = (result.target_ratio for result in results)
        # Every outcome's loss is in proportion to exposure, so on the same draws the target is too.
        others += [base * (1 + change) for change in CHANGES]
        rows = np.insert(np.reshape(others, (-1, len(CHANGES))), len(CHANGES) // 2, base, axis=1).tolist()
        return cls(results[0], dict(zip(("correlation", "pd", "lgd", "exposure"), rows, strict=True)))
