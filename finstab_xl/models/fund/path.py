"""The fund year by year under a premium, and the premium that reaches the target in time."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats

# A ratio that equals the target but for rounding has reached it.
_ROUNDING = 1 - 1e-12


@dataclass(frozen=True)
class FundPlan:
    """The fund, its premiums and its yearly flows.

    Amounts are today's. `assessed` is the deposits that pay `rate`; `add_ons` is a year's further premium.

    Costs and losses are yearly shares of total deposits. With `remit_all`, `remitted_share` applies to the
    whole surplus; without it, to investment income less costs.
    """

    fund: float
    deposits: float
    assessed: float
    rate: float
    add_ons: float = 0.0
    deposit_growth: float = 0.0
    investment_return: float = 0.0
    cost_ratio: float = 0.0
    loss_ratio: float = 0.0
    remitted_share: float = 0.0
    remit_all: bool = False


@dataclass(frozen=True, eq=False)
class Path:
    """The fund's flows and balance, year by year.

    One value for today and one for each year's end. Today has no flows.
    """

    deposits: Floats
    premiums: Floats
    investment_income: Floats
    costs: Floats
    losses: Floats
    remitted: Floats
    fund: Floats

    @property
    def ratio(self) -> Floats:
        return self.fund / self.deposits

    def first_year_at(self, target: float) -> int | None:
        reached = np.flatnonzero(self.ratio >= target * _ROUNDING)
        return int(reached[0]) if reached.size else None

    def first_fall_below_zero(self) -> int | None:
        """The first year that opens without a deficit and ends with one."""
        short = self.ratio < _ROUNDING - 1
        fallen = np.flatnonzero(short[1:] & ~short[:-1])
        return int(fallen[0]) + 1 if fallen.size else None


def close_year(plan: FundPlan, fund: Any, premiums: Any, costs: Any, losses: Any) -> tuple[Any, Any, Any]:
    """A year's investment income, remittance and closing fund, for one opening fund or an array of them."""
    income = plan.investment_return * fund
    operating = income - costs
    surplus = premiums + operating - losses
    remitted = plan.remitted_share * np.maximum(surplus if plan.remit_all else operating, 0)
    return income, remitted, fund + surplus - remitted


def project(plan: FundPlan, years: int) -> Path:
    """A year's flows rest on its opening deposits and fund. A deficit bears interest at the same return."""
    size = (1 + plan.deposit_growth) ** np.arange(years + 1.0)
    opening = np.concatenate([[0], size[:-1]])
    premiums = (plan.rate * plan.assessed + plan.add_ons) * opening
    costs, losses = (share * plan.deposits * opening for share in (plan.cost_ratio, plan.loss_ratio))
    income, remitted, fund = np.zeros(years + 1), np.zeros(years + 1), np.full(years + 1, float(plan.fund))
    for year in range(1, years + 1):
        flows = premiums[year], costs[year], losses[year]
        income[year], remitted[year], fund[year] = close_year(plan, fund[year - 1], *flows)
    return Path(plan.deposits * size, premiums, income, costs, losses, remitted, fund)


def required_rate(plan: FundPlan, target: float, years: int) -> float | None:
    """The least rate that puts the fund at the target at the end of year `years`; None if 100% does not."""

    def enough(rate: float) -> bool:
        return bool(project(replace(plan, rate=rate), years).ratio[-1] >= target)

    if enough(0.0):
        return 0.0
    if not enough(1.0):
        return None
    # The fund never falls as the rate rises, but remittances put kinks in it.
    low, high = 0.0, 1.0
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high
