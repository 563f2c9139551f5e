"""LRMES by simulation (Brownlees and Engle, 2017): a firm's mean loss when the market crashes."""

import math
from dataclasses import dataclass

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Bools, Floats, Ints
from finstab_xl.errors import BadValue, FinstabError, Missing, OutOfRange
from finstab_xl.models.systemic.dcc import fit_dcc
from finstab_xl.models.systemic.firm_paths import FirmModel, log_returns
from finstab_xl.models.systemic.garch import Garch, fit_gjr
from finstab_xl.models.systemic.market_paths import CrashSampler

DEFAULT_PATHS = 5_000
DEFAULT_SEED = 2017
LEAST_PATHS = 500
LEAST_PERIODS = 250
# A firm's last return may be this many of the market's periods old.
MOST_STALE = 5
# The most that a firm counts as gaining on one path. Without a cap a few explosive paths set the mean.
MOST_GAIN = 1.0
PARAMETERS = ("mu", "omega", "alpha", "gamma", "beta", "loglik", "dcc_a", "dcc_b", "last_correlation")

_SUSPENDED = 22
_LEAST_EFFECTIVE_PATHS = 50
_STEPS_AT_A_TIME = 1_000_000


@dataclass(frozen=True)
class SimulatedLrmes:
    """Firms' simulated LRMES, with its standard error and the fitted models.

    One value per firm. Where `failures` holds a cause, `lrmes` and `std_error` are NaN.

    The parameters are those of 100 x log(1 + r), and NaN for a firm that could not be fitted. `capped`
    is the probability, given a crash, that the firm's gain was cut to `MOST_GAIN`.
    """

    lrmes: Floats
    std_error: Floats
    crisis_paths: Ints
    converged: Bools
    mu: Floats
    omega: Floats
    alpha: Floats
    gamma: Floats
    beta: Floats
    loglik: Floats
    dcc_a: Floats
    dcc_b: Floats
    last_correlation: Floats
    capped: Floats
    failures: tuple[FinstabError | None, ...]
    crisis_probability: float


def simulated_lrmes(
    returns: Floats,
    market: Floats,
    *,
    horizon: int = 126,
    fall: float = 0.4,
    paths: int | None = None,
    seed: int = DEFAULT_SEED,
) -> SimulatedLrmes:
    """LRMES as of the last period, from simple returns: periods (oldest first) by firms, NaN for a gap.

    An error in the market's returns or in a setting is raised. A firm's error spoils only its own values.
    """
    returns, market = np.asarray(returns, float), np.asarray(market, float)
    returns = returns[:, None] if returns.ndim == 1 else returns
    paths = DEFAULT_PATHS if paths is None else paths
    if returns.ndim != 2 or market.shape != returns.shape[:1]:
        raise BadValue(f"found {market.size} periods, expected the {len(returns)} of the returns", "market")
    count = returns.shape[1]
    _check_settings(count, horizon, fall, paths, seed)
    try:
        market_fit = _fit_series(market)
        if not market_fit.converged:
            raise OutOfRange("the GJR-GARCH fit did not converge; look for wrong or stale prices")
    except FinstabError as failure:
        raise failure.at("market") from None

    failures: list[FinstabError | None] = [None] * count
    parameters = np.full((len(PARAMETERS), count), np.nan)
    firms: dict[int, FirmModel] = {}
    for index, series in enumerate(returns.T):
        try:
            firm = _fit_firm(series, np.isfinite(market), market_fit)
        except FinstabError as failure:
            failures[index] = failure.with_traceback(None)
            continue
        garch, dcc = firm.garch, firm.dcc
        parameters[:6, index] = garch.mu, garch.omega, garch.alpha, garch.gamma, garch.beta, garch.loglik
        parameters[6:, index] = dcc.a, dcc.b, dcc.correlations[-1]
        if garch.converged and dcc.converged:
            firms[index] = firm
        else:
            model = "DCC" if garch.converged else "GJR-GARCH"
            failures[index] = OutOfRange(f"the {model} fit did not converge; look for wrong or stale prices")

    converged = np.isin(np.arange(count), list(firms))
    estimates = np.full((3, count), np.nan)
    tally = _simulate(market_fit, list(firms.values()), int(horizon), fall, int(paths), int(seed))
    if tally.effective_paths >= _LEAST_EFFECTIVE_PATHS:
        estimates[:, converged] = tally.estimates()
    else:
        for index in firms:
            failures[index] = OutOfRange(
                f"a market fall of {100 * fall:g}% in {horizon} periods is too rare to simulate: found the "
                f"equal of {tally.effective_paths:.0f} such paths, expected {_LEAST_EFFECTIVE_PATHS}; "
                "try a smaller fall, a longer horizon or more paths"
            )
    return SimulatedLrmes(
        lrmes=estimates[0],
        std_error=estimates[1],
        crisis_paths=np.where(converged, tally.paths, 0),
        converged=converged,
        **dict(zip(PARAMETERS, parameters, strict=True)),
        capped=estimates[2],
        failures=tuple(failures),
        crisis_probability=tally.weight / paths if tally.paths else math.nan,
    )


def _check_settings(firms: int, horizon: int, fall: float, paths: int, seed: int) -> None:
    for name, value, least, most in (
        ("horizon", horizon, 1, limits.CRISIS_HORIZON),
        ("paths", paths, LEAST_PATHS, limits.CRISIS_PATHS),
        ("seed", seed, 0, 10**15),
    ):
        if not least <= value <= most or value != int(value):
            raise OutOfRange(f"found {value}, expected a whole number from {least:,} to {most:,}", name)
    if not 0 < fall < 1:
        raise OutOfRange(f"found {fall}, expected a fraction above 0 and below 1", "fall")
    _require_steps(firms, int(horizon), int(paths), 1, limits.CRISIS_STEPS)


def require_cell_size(firms: int, periods: int, horizon: int, paths: int | None, dates: int = 1) -> None:
    """Refuse more fits or paths than a spreadsheet should wait for. Each date needs its own."""
    advice = (
        "Take fewer firms at a time"
        if dates == 1
        else "Ask for fewer months, or run the workbook of systemic banks"
    )
    limits.require(firms * dates, limits.CRISIS_FITS_IN_CELL, "GARCH fits in one cell", advice=advice)
    limits.require(
        firms * dates * periods, limits.CRISIS_RETURNS_IN_CELL, "returns to fit in one cell", advice=advice
    )
    _require_steps(firms, horizon, paths or DEFAULT_PATHS, dates, limits.CRISIS_STEPS_IN_CELL)


def _require_steps(firms: int, horizon: int, paths: int, dates: int, most: int) -> None:
    each = horizon * (firms + 5) * dates
    if paths * each > most:
        raise OutOfRange(
            f"found {paths:,} paths of {horizon} periods for {firms:,} firms"
            f"{f' at {dates} dates' if dates > 1 else ''}, expected at most {most // each:,} paths, "
            f"or fewer firms at a time; the limit is {most:,} steps"
        )


def _fit_series(returns: Floats) -> Garch:
    present = ~np.isnan(returns)
    known = returns[present]
    if (impossible := known[(known < -1) | np.isinf(known)]).size:
        raise OutOfRange(f"found a return of {impossible[0]:g}, expected a fraction of at least -1")
    if (known == -1).any():
        raise Missing("found a return of -100%, expected a share that still has a price")
    if known.size < LEAST_PERIODS:
        raise Missing(f"found {known.size} returns, expected at least {LEAST_PERIODS}")
    if (stale := int(present[::-1].argmax())) > MOST_STALE:
        raise Missing(
            f"found no return in the last {stale} periods, expected one in the last {MOST_STALE + 1}"
        )
    # A run of zeros drives the fitted variance to nothing, and the firm would look safe.
    if known.any() and not known[-_SUSPENDED:].any():
        raise Missing(f"found the last {_SUSPENDED} returns all 0, expected a price that still moves")
    if known.any() and (zeros := int((known == 0).sum())) > known.size / 2:
        raise OutOfRange(f"found {zeros} of {known.size} returns to be 0, expected at most half")
    return fit_gjr(100 * np.log1p(known))


def _fit_firm(returns: Floats, market_open: Bools, market: Garch) -> FirmModel:
    if (returns[~market_open] == -1).any():
        raise Missing("found a return of -100%, expected a share that still has a price")
    returns = returns[market_open]
    garch, traded = _fit_series(returns), ~np.isnan(returns)
    return FirmModel(garch, fit_dcc(garch.residuals, market.residuals[traded]), traded)


class _Tally:
    """Running sums over the crash paths, for each firm's weighted mean loss and its standard error."""

    def __init__(self, firms: int) -> None:
        self.paths = 0
        self.weight = self._squared_weight = 0.0
        self._sums = np.zeros((4, firms))

    def add(self, weights: Floats, outcomes: Floats) -> None:
        self.paths += weights.size
        self.weight += float(weights.sum())
        self._squared_weight += float(weights @ weights)
        cap = math.log1p(MOST_GAIN)
        for sums, outcome in zip(self._sums.T, outcomes / 100, strict=True):
            loss = -np.expm1(np.minimum(outcome, cap)) * weights
            sums += loss.sum(), (loss * weights).sum(), (loss * loss).sum(), weights[outcome > cap].sum()

    @property
    def effective_paths(self) -> float:
        """The number of equally weighted paths that would be as precise (Kish)."""
        return self.weight**2 / self._squared_weight if self._squared_weight else 0.0

    def estimates(self) -> Floats:
        """LRMES, its error as a ratio of two means over independent paths, and the share capped."""
        loss, cross, square, capped = self._sums
        mean = loss / self.weight
        scatter = np.maximum(square - 2 * mean * cross + mean**2 * self._squared_weight, 0)
        return np.array([mean, np.sqrt(scatter) / self.weight, capped / self.weight])


def _simulate(
    market: Garch, firms: list[FirmModel], horizon: int, fall: float, paths: int, seed: int
) -> _Tally:
    tally = _Tally(len(firms))
    if not firms:
        return tally
    size = min(_STEPS_AT_A_TIME // horizon, 10_000)
    with np.errstate(over="ignore", invalid="ignore"):
        sampler = CrashSampler(market, horizon, fall)
        for start in range(0, paths, size):
            random = np.random.default_rng([seed, start])
            crashes = sampler.draw(min(size, paths - start), random)
            if crashes.weights.size:
                tally.add(crashes.weights, log_returns(firms, market.residuals, crashes.days, random))
    return tally
