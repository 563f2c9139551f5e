"""The deposit insurer's target fund, by simulation (O'Keefe and Ufier, 2016)."""

from finstab_xl.models.fund.allocation import Contributions, contributions
from finstab_xl.models.fund.comparison import compare
from finstab_xl.models.fund.inputs import Portfolio, Settings
from finstab_xl.models.fund.losses import Recoveries, loss_given_failure
from finstab_xl.models.fund.result import FundResult, Histogram
from finstab_xl.models.fund.simulation import planned_draws, simulate

__all__ = [
    "Contributions",
    "FundResult",
    "Histogram",
    "Portfolio",
    "Recoveries",
    "Settings",
    "compare",
    "contributions",
    "loss_given_failure",
    "planned_draws",
    "simulate",
]
