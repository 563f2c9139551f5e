"""Systemic risk"""

import math
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.cache import cached
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import OPEN_FRACTION, whole
from finstab_xl.cells.results import error_cell
from finstab_xl.errors import Notice
from finstab_xl.measures.equity.inputs import DATE_OPTIONS, Returns, read_returns
from finstab_xl.models.equity.status import THIN_SHARE
from finstab_xl.models.systemic import lrmes as crisis
from finstab_xl.notices import report, warn
from finstab_xl.registry import formula

_ESTIMATES = ("lrmes", "std_error", "crisis_paths")
_ROUGH_ERROR = 0.02
_OFTEN_CAPPED = 0.02
_SHORT_HISTORY = 500


def _example() -> tuple[Any, ...]:
    """A year of invented returns: waves whose size swells and fades."""
    days = range(crisis.LEAST_PERIODS)
    market = [0.02 * math.sin(day * day) * (1 + 0.5 * math.sin(day / 20)) for day in days]
    bank = [1.2 * market[day] + 0.012 * math.sin(3 * day * day + 1) for day in days]
    return (
        [["North"], *([round(value, 4)] for value in bank)],
        [[round(value, 4)] for value in market],
        "horizon=22; fall=0.1",
    )


@formula(
    arguments={
        "returns": "Simple daily returns as fractions, oldest first, with firms across: 250 days or more. "
        "A header row and a first column of dates are optional.",
        "market": "The market's simple returns: the same rows as returns, or dates and returns.",
        "options": 'A two-column range of names and values, or text such as "horizon=22; fall=0.1".',
    },
    options={
        "horizon": option.number(126, whole(1, limits.CRISIS_HORIZON), "Trading days that the crisis lasts."),
        "fall": option.number(0.4, OPEN_FRACTION, "The market's fall over the horizon that makes a crisis."),
        "paths": option.number(
            crisis.DEFAULT_PATHS,
            whole(crisis.LEAST_PATHS, limits.CRISIS_PATHS),
            "Paths of the market, aimed at a crisis. Four times as many halve the standard error.",
        ),
        "seed": option.number(crisis.DEFAULT_SEED, whole(0, 10**15), "Start of the random numbers."),
        **DATE_OPTIONS,
    },
    example=_example(),
)
def LRMES_DCC(returns: Any, market: Any, options: Any = None) -> Any:
    """Each firm's mean loss in a market crisis, simulated from GJR-GARCH and DCC fits, with its standard error.

    A table with a row for each firm, as of the last day (Brownlees and Engle, 2017). The fitted parameters
    are those of 100 x log(1 + r); `beta` is the GARCH weight of past variance, not the market beta. A gain
    of more than 100% on a path counts as 100%, and `capped` is the share of crises in which that happened.
    `crisis_probability` is the model's chance of the fall. A firm without an answer has errors in its row.
    """
    data = read_returns(returns, market, options["from"], options["to"])
    settings = {name: options[name] for name in ("horizon", "fall", "paths", "seed")}
    crisis.require_cell_size(len(data.names), len(data.values), options["horizon"], options["paths"])
    result = cached(crisis.simulated_lrmes, data.values, data.market, **settings)
    if (days := int(np.isfinite(data.market).sum())) < _SHORT_HISTORY:
        warn(f"found {days} days; fits to fewer than {_SHORT_HISTORY} are unsteady", "market")
    header = ["firm", *_ESTIMATES, "converged", *crisis.PARAMETERS, "capped", "crisis_probability"]
    rows: list[list[Any]] = [list(header)]
    for firm, name in enumerate(data.names):
        cells = {key: getattr(result, key)[firm] for key in header[1:-1]}
        cells["crisis_probability"] = result.crisis_probability
        if failure := result.failures[firm]:
            error = error_cell(data.failures[firm] or data.problem(firm, failure))
            kept = ("converged", *crisis.PARAMETERS) if np.isfinite(result.loglik[firm]) else ("converged",)
            cells = {key: value if key in kept else error for key, value in cells.items()}
        else:
            for doubt in _doubts(data, result, firm):
                report(data.problem(firm, Notice(doubt)))
        rows.append([name, *cells.values()])
    return rows


def _doubts(data: Returns, result: crisis.SimulatedLrmes, firm: int) -> list[str]:
    series = data.values[np.isfinite(data.market), firm]
    traded = np.isfinite(series)
    days, stale, zeros = int(traded.sum()), int(traded[::-1].argmax()), int((series == 0).sum())
    error, capped = result.std_error[firm], result.capped[firm]
    doubts = (
        (error > _ROUGH_ERROR, f"the standard error is {error:.3f}; more paths would lower it"),
        (
            capped > _OFTEN_CAPPED,
            f"it more than doubles in {capped:.0%} of the crises, so its LRMES rests on the cap on gains",
        ),
        (
            days < 0.9 * series.size,
            f"has returns on only {days} of the market's {series.size} days, so it is not fully comparable",
        ),
        (stale > 0, f"has no return in the last {stale} of the market's days, so its volatility is older"),
        (
            zeros >= THIN_SHARE * days,
            f"{zeros / days:.0%} of the returns are 0; thin trading can understate risk",
        ),
    )
    return [doubt for applies, doubt in doubts if applies]
