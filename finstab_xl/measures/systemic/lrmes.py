"""LRMES: the bounds of its inputs, and the simulation's options, table and warnings."""

from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.cache import cached
from finstab_xl.cells import options as option
from finstab_xl.cells.elementwise import UsualBounds
from finstab_xl.cells.numbers import OPEN_FRACTION, whole
from finstab_xl.cells.results import error_cell
from finstab_xl.cells.values import Grid
from finstab_xl.errors import Notice, OutOfRange
from finstab_xl.measures.equity.inputs import MEASURE_OPTIONS, Returns
from finstab_xl.measures.equity.results import screen_returns
from finstab_xl.measures.market.status import DOUBTFUL_FIT, FLAT_GARCH, FirmFinding
from finstab_xl.measures.screens.frequency import crisis_horizon
from finstab_xl.models.equity.status import THIN_SHARE
from finstab_xl.models.systemic import lrmes
from finstab_xl.notices import report

_ESTIMATES = ("lrmes", "std_error", "crisis_paths")
_ROUGH_ERROR = 0.02
_OFTEN_CAPPED = 0.02
_SHORT_HISTORY = 500
# The weight of a day's squared return in the next variance. Usual fits give a fall 0.05 to 0.3.
_NO_REACTION = 0.01
DCC_OPTIONS = {
    "horizon": option.number(126, whole(1, limits.CRISIS_HORIZON), "Trading days that the crisis lasts."),
    "fall": option.number(0.4, OPEN_FRACTION, "The market's fall over the horizon that makes a crisis."),
    "paths": option.number(
        lrmes.DEFAULT_PATHS,
        whole(lrmes.LEAST_PATHS, limits.CRISIS_PATHS),
        "Paths of the market, drawn by importance sampling. Four times as many halve the standard error.",
    ),
    "seed": option.number(lrmes.DEFAULT_SEED, whole(0, 10**15), "Start of the random numbers."),
    **MEASURE_OPTIONS,
}


class _MesBounds(UsualBounds):
    def refusal(self, number: float) -> OutOfRange:
        if number > 0:
            return super().refusal(number)
        loss = f"{-number:.12g}% enter {-number / 100:.12g}" if number < -1 else None
        loss = loss or f"{-100 * number:.12g}% enter {-number:.12g}"
        return OutOfRange(f"found {number:.12g}, expected {self.expected} (for a loss of {loss})")


# A defensive share may gain a little on the market's worst days. A gain above 1% a day is far more
# likely to be a loss typed as a return.
MES_BOUNDS = _MesBounds(
    "a daily loss as a positive fraction, at most 1 and not below -0.01",
    -0.01,
    1,
    fraction=True,
    usual_low=0,
    usual_high=0.25,
    too_low="a gain on the market's worst days; if it is a loss, enter it as a positive number",
    too_high="a loss of over 25% a day; if it is in percent, divide it by 100",
)
LRMES_BOUNDS = UsualBounds(
    "a loss as a fraction of equity, from -1 to 1",
    -1,
    1,
    fraction=True,
    usual_low=0,
    too_low="a gain in a crisis; if it is a loss, enter it as a positive number",
)

BETA_BOUNDS = UsualBounds(
    "a beta",
    usual_low=0,
    usual_high=5,
    too_low="a firm that gains when the market falls",
    too_high="a very high beta; if the firm's returns were in percent, divide it by 100",
)


def dcc_table(data: Returns, options: dict[str, Any]) -> Grid:
    settings = {name: options[name] for name in ("horizon", "fall", "paths", "seed")}
    lrmes.require_cell_size(len(data.names), len(data.values), options["horizon"], options["paths"])
    result = cached(lrmes.simulated_lrmes, data.values, data.market, **settings)
    screen_returns(data, "LRMES", crisis_horizon(data.dates, options["horizon"], "returns"))
    for finding in short_fit(data.market, "market"):
        report(finding.notice)
    header = ["firm", *_ESTIMATES, "converged", *lrmes.PARAMETERS, "capped", "crisis_probability"]
    rows: list[list[Any]] = [list(header)]
    for firm, name in enumerate(data.names):
        cells = {key: getattr(result, key)[firm] for key in header[1:-1]}
        cells["crisis_probability"] = result.crisis_probability
        if failure := result.failures[firm]:
            error = error_cell(data.failures[firm] or data.problem(firm, failure))
            kept = ("converged", *lrmes.PARAMETERS) if np.isfinite(result.loglik[firm]) else ("converged",)
            cells = {key: value if key in kept else error for key, value in cells.items()}
        else:
            for _, doubt in fit_doubts(data.values, data.market, result, firm):
                report(data.problem(firm, Notice(doubt)))
        rows.append([name, *cells.values()])
    return rows


def short_fit(market: Floats, argument: str) -> list[FirmFinding]:
    days = int(np.isfinite(market).sum())
    cause = f"found {days} days; fits to fewer than {_SHORT_HISTORY} are unsteady"
    return [FirmFinding(None, None, Notice(cause, argument))] if days < _SHORT_HISTORY else []


def fit_doubts(
    returns: Floats, market: Floats, result: lrmes.SimulatedLrmes, firm: int
) -> list[tuple[str | None, str]]:
    """Each doubt about a firm's simulated LRMES, after the word for its status, if it earns one."""
    series = returns[np.isfinite(market), firm]
    traded = np.isfinite(series)
    days, stale, zeros = int(traded.sum()), int(traded[::-1].argmax()), int((series == 0).sum())
    error, capped = result.std_error[firm], result.capped[firm]
    doubts = (
        (error > _ROUGH_ERROR, f"the standard error is {error:.3f}; more paths would lower it"),
        (
            capped > _OFTEN_CAPPED,
            f"it more than doubles in {capped:.0%} of the crises, so its LRMES rests on the cap on gains",
        ),
        (stale > 0, f"has no return in the last {stale} of the market's days, so its volatility is older"),
        (
            zeros >= THIN_SHARE * days,
            f"{zeros / days:.0%} of the returns are 0; thin trading can understate risk",
        ),
    )
    found: list[tuple[str | None, str]] = [(DOUBTFUL_FIT, doubt) for applies, doubt in doubts if applies]
    if days < 0.9 * series.size:
        cause = f"has returns on only {days} of the market's {series.size} days"
        found.append((None, f"{cause}, so it is not fully comparable"))
    if max(result.alpha[firm], result.alpha[firm] + result.gamma[firm]) < _NO_REACTION:
        cause = (
            "its GARCH fit has alpha = gamma = 0 or nearly, so its volatility cannot react to a crash and its LRMES is "
            "likely too low; fit another span of days, leave out jumps with skip_days, or use its beta"
        )
        found.insert(0, (FLAT_GARCH, cause))
    return found
