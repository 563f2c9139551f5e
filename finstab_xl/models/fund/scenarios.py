"""The same banks in other states of the economy, and with each parameter changed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from finstab_xl.models.fund.inputs import Floats, Portfolio
from finstab_xl.models.fund.losses import Exposures, Recoveries
from finstab_xl.models.fund.result import FundResult

CHANGES = (-0.25, -0.10, 0.10, 0.25)


def by_state(
    portfolio: Portfolio, exposures: Exposures, pd: Floats, rho: Floats, recovery: Floats
) -> list[Portfolio]:
    """Each state (a row) over each horizon (a column of `pd`). `recovery` holds all rates but that of cash."""
    cases = []
    for pds, correlation, (risk, physical, investments) in zip(pd, rho, recovery.tolist(), strict=True):
        rates = Recoveries(risk, physical, investments, exposures.recoveries.cash)
        loss, ones = replace(exposures, recoveries=rates).loss(), np.ones(portfolio.loss.size)
        cases += [replace(portfolio, loss=loss, pd=chance * ones, rho=correlation * ones) for chance in pds]
    return cases


def varied(portfolio: Portfolio, exposures: Exposures) -> list[Portfolio]:
    """Correlation, then PD, then LGD, each at every one of `CHANGES`."""
    factors = [1 + change for change in CHANGES]
    return [
        *(replace(portfolio, rho=np.minimum(portfolio.rho * factor, 1)) for factor in factors),
        *(replace(portfolio, pd=np.minimum(portfolio.pd * factor, 1)) for factor in factors),
        *(replace(portfolio, loss=exposures.loss(factor)) for factor in factors),
    ]


@dataclass(frozen=True)
class Sensitivity:
    """The target under changes of each parameter.

    For each parameter, the target ratios in rising order of change, with the base in the middle.
    """

    base: FundResult
    targets: dict[str, list[float]]

    @classmethod
    def of(cls, results: Sequence[FundResult]) -> "Sensitivity":
        """The sensitivity from the results of the main case and its `varied` cases."""
        base, *others = (result.target_ratio for result in results)
        # Every outcome's loss is in proportion to exposure, so on the same draws the target is too.
        others += [base * (1 + change) for change in CHANGES]
        rows = np.insert(np.reshape(others, (-1, len(CHANGES))), len(CHANGES) // 2, base, axis=1).tolist()
        return cls(results[0], dict(zip(("correlation", "pd", "lgd", "exposure"), rows, strict=True)))
