"""Every bank's SRISK at one date, from prices, an index, market values and liabilities dated up to then."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice, OutOfRange
from finstab_xl.models.equity import returns as measures
from finstab_xl.models.equity import status
from finstab_xl.models.systemic import srisk as model
from finstab_xl.panel import Panel, day

BAD_INPUT = "bad input"
MISSING_DATA = "missing data"
FEW_TAIL_DAYS = "too few tail days"
NO_FIT = "no fit"
# A bank with one of these is not in the market's ranking, so its lack of a result leaves no doubt about others.
OUTSIDE = (status.FAILED, status.NOT_LISTED, status.SHORT)

# Calendar days for which a price or a market value stays current.
_FRESH_DAYS = 10
_STEADY_TAIL_DAYS = 10
_USUAL_LEVERAGE = 0.3, 200
_JUMP, _QUARTER_DAYS = 2.5, 89


@dataclass(frozen=True)
class Settings:
    method: str = "mes"
    k: float = 0.08
    window: int = 252
    level: float = 0.05
    threshold: float | None = None
    min_tail_days: int = 5
    factor: float = 18.0
    fall: float = 0.4
    lag_days: int = 0
    max_age_days: int = 200
    fit_window: int = 1250
    horizon: int = 126
    paths: int | None = None
    seed: int | None = None


@dataclass
class Assessment:
    """One value per bank, NaN where it has none. `causes` says why, or what is odd about a result.

    `doubts` concern all banks.
    """

    date: dt.date
    names: list[str]
    flags: list[str]
    causes: list[FinstabError | None]
    beta: Floats
    mes: Floats
    lrmes: Floats
    std_error: Floats
    market_value: Floats
    liabilities: Floats
    srisk: Floats
    doubts: list[Notice] = field(default_factory=list)

    def usable(self, bank: int) -> bool:
        return self.flags[bank] in (status.OK, status.THIN)

    def spoil(self, bank: int, flag: str, cause: FinstabError) -> None:
        """Withhold a bank's result. The first cause stands."""
        if self.usable(bank):
            self.flags[bank], self.causes[bank] = flag, cause


def _call(function: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
    return function(*args, **kwargs)


def assess(
    date: dt.date,
    prices: Panel,
    index: Panel,
    market_values: Panel,
    liabilities: Panel,
    settings: Settings,
    call: Callable[..., Any] = _call,
) -> Assessment:
    """The panels hold the same banks in the same order. `call` runs the simulation, and may remember it."""
    names = prices.names
    result = Assessment(
        date, names, [status.OK] * len(names), [None] * len(names), *np.full((7, len(names)), np.nan)
    )
    prices = prices.until(date)
    if not len(prices.dates) or (day(date) - prices.dates[-1]).astype(int) > _FRESH_DAYS:
        raise Missing(f"found no prices in the {_FRESH_DAYS} days up to {date}", "prices")
    prices, levels = _common_days(result, prices, index.until(date), settings.window)
    rows = max(settings.window, settings.fit_window if settings.method == "simulated" else 0) + 1
    if (levels[-rows:] <= 0).any():
        raise BadValue("found values of 0 or less, which look like returns; expected index levels", "index")
    _screen(result, prices, rows, settings.window)
    priced = np.array([result.usable(bank) for bank in range(len(names))])
    returns = np.where(priced, measures.price_returns(prices.values[-rows:]), np.nan)
    market = measures.price_returns(levels[-rows:])
    recent, recent_market = returns[-settings.window :], market[-settings.window :]
    if priced.any() and not recent_market.any():
        raise Missing(f"found no movement in the window up to {date}, expected the market index", "index")
    result.beta = measures.beta(recent, recent_market)
    _measure_mes(result, recent, recent_market, settings)
    _read_balance(result, market_values, liabilities, settings)
    if settings.method == "mes":
        result.lrmes = model.lrmes(result.mes, np.array(settings.factor))
    elif settings.method == "beta":
        result.lrmes = model.lrmes_beta(result.beta, np.array(settings.fall))
    elif priced.any():
        _simulate(result, returns, market, settings, call)
    for bank in np.flatnonzero(~(result.lrmes >= -1)).tolist():
        cause = f"{names[bank]}: found no LRMES from -1 to 1; look for wrong prices"
        result.spoil(bank, NO_FIT, OutOfRange(cause, "prices"))
    for bank in np.flatnonzero(result.lrmes < 0).tolist():
        gain = Notice(f"{names[bank]}: its LRMES is negative, a gain in a crisis", "prices")
        result.causes[bank] = result.causes[bank] or gain
    shortfall = model.srisk(result.liabilities, result.market_value, result.lrmes, np.array(settings.k))
    result.srisk = np.where([result.usable(bank) for bank in range(len(names))], shortfall, np.nan)
    return result


def _common_days(result: Assessment, prices: Panel, index: Panel, window: int) -> tuple[Panel, Floats]:
    """Prices and index on the days that both have, so that each pair of returns spans the same time."""
    levels = index.on(prices.dates, "exact").values[:, 0]
    shared = ~np.isnan(levels)
    if not shared.any() or (prices.dates[-1] - prices.dates[shared][-1]).astype(int) > _FRESH_DAYS:
        raise Missing(
            f"the series have different lengths: the prices reach {prices.dates[-1]} and the index does not",
            "index",
        )
    first = prices.dates[-window - 1 :][0]
    own = index.dates[~np.isnan(index.values[:, 0])]
    odd = np.setxor1d(prices.dates[prices.dates >= first], own[own >= first])
    if len(odd):
        cause = "the series have different lengths: days that only the prices or only the index have"
        result.doubts.append(Notice(f"{cause} are left out", "index"))
    if shared.sum() <= window:
        result.doubts.append(Notice(f"found fewer returns than the window of {window}", "prices"))
    return replace(prices, dates=prices.dates[shared], values=prices.values[shared]), levels[shared]


def _screen(result: Assessment, prices: Panel, rows: int, window: int) -> None:
    for bank, state in enumerate(status.statuses(prices.values, window)):
        name = result.names[bank]
        if failure := prices.failures[bank]:
            result.spoil(bank, BAD_INPUT, failure)
        elif (prices.values[-rows:, bank] < 0).any():
            cause = f"{name}: found values below 0, which look like returns; expected prices"
            result.spoil(bank, BAD_INPUT, BadValue(cause, "prices"))
        elif state.flag != status.OK:
            result.flags[bank] = state.flag
            result.causes[bank] = Notice(f"{name}: {state.flag}, {state.reason}", "prices")


def _measure_mes(result: Assessment, returns: Floats, market: Floats, settings: Settings) -> None:
    values, days = measures.mes(returns, market, settings.level, settings.threshold)
    result.mes = np.where(days >= settings.min_tail_days, values, np.nan)
    tail = int(measures.tail_days(market, settings.level, settings.threshold).sum())
    needed = settings.method == "mes"
    if needed and settings.min_tail_days <= tail < _STEADY_TAIL_DAYS:
        cause = f"found under {_STEADY_TAIL_DAYS} tail days, too few for a steady MES; use a longer window"
        result.doubts.append(Notice(cause, "index"))
    counts = np.isfinite(returns).sum(axis=0)
    for bank, name in enumerate(result.names):
        lack = f"found too few tail days (the market's worst days), expected {settings.min_tail_days} or more"
        if needed and tail < settings.min_tail_days:
            result.spoil(bank, FEW_TAIL_DAYS, Missing(f"{lack}; use a longer window", "index"))
        elif needed and days[bank] < settings.min_tail_days:
            late = np.isnan(returns[: len(returns) - counts[bank], bank]).all()
            result.spoil(bank, status.SHORT if late else FEW_TAIL_DAYS, Notice(f"{name}: {lack}", "prices"))
        elif counts[bank] < 0.9 * len(market) and not result.causes[bank]:
            cause = f"{name}: has returns on only {counts[bank]} of {len(market)} days"
            result.causes[bank] = Notice(f"{cause}, so it is not fully comparable", "prices")


def _read_balance(result: Assessment, market_values: Panel, liabilities: Panel, settings: Settings) -> None:
    equity = market_values.latest(result.date, _FRESH_DAYS)
    known = result.date - dt.timedelta(settings.lag_days)
    debt = liabilities.latest(known, settings.max_age_days)
    for panel, figures, age in (
        (market_values, equity, _FRESH_DAYS),
        (liabilities, debt, settings.max_age_days),
    ):
        for bank in np.flatnonzero(~(figures > 0)).tolist():
            name, figure = result.names[bank], figures[bank]
            if failure := panel.failures[bank]:
                result.spoil(bank, MISSING_DATA if isinstance(failure, Missing) else BAD_INPUT, failure)
            elif np.isnan(figure):
                cause = f"{name}: found no figure, expected one at most {age} days old"
                result.spoil(bank, MISSING_DATA, Missing(cause, panel.argument))
            else:
                cause = (
                    f"{name}: found {figure:.12g} while its shares have a price, expected a number above 0"
                )
                result.spoil(bank, BAD_INPUT, OutOfRange(cause, panel.argument))
    result.market_value = np.where(equity > 0, equity, np.nan)
    result.liabilities = np.where(debt > 0, debt, np.nan)
    earlier = liabilities.latest(known - dt.timedelta(_QUARTER_DAYS))
    for bank in np.flatnonzero((debt > 0) & (earlier > 0)).tolist():
        if not 1 / _JUMP < debt[bank] / earlier[bank] < _JUMP and not result.causes[bank]:
            cause = f"found {debt[bank] / earlier[bank]:.3g} times the figure of a quarter before"
            result.causes[bank] = Notice(
                f"{result.names[bank]}: {cause}; is that right?", liabilities.argument
            )
    leverage = result.liabilities / result.market_value
    if np.isfinite(leverage).any() and not _USUAL_LEVERAGE[0] < np.nanmedian(leverage) < _USUAL_LEVERAGE[1]:
        cause = f"the typical bank owes {np.nanmedian(leverage):.3g} times its market value"
        result.doubts.append(Notice(f"{cause}; are both in the same unit?", liabilities.argument))


def _simulate(
    result: Assessment, returns: Floats, market: Floats, settings: Settings, call: Callable[..., Any]
) -> None:
    from finstab_xl.models.systemic import lrmes as crisis

    try:
        found = call(
            crisis.simulated_lrmes,
            returns[-settings.fit_window :],
            market[-settings.fit_window :],
            horizon=settings.horizon,
            fall=settings.fall,
            paths=settings.paths,
            seed=crisis.DEFAULT_SEED if settings.seed is None else settings.seed,
        )
    except FinstabError as failure:
        for bank in range(len(result.names)):
            result.spoil(bank, NO_FIT, failure.at("index" if failure.argument == "market" else "options"))
        return
    result.lrmes, result.std_error = found.lrmes, found.std_error
    for bank, cause in enumerate(found.failures):
        if cause:
            count = int(np.isfinite(returns[:, bank]).sum())
            late = count < crisis.LEAST_PERIODS and np.isnan(returns[: len(returns) - count, bank]).all()
            flag, kind = (status.SHORT, Notice) if late else (NO_FIT, type(cause))
            result.spoil(bank, flag, kind(f"{result.names[bank]}: {cause.cause}", "prices"))
