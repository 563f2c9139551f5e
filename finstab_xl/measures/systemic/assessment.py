"""Every bank's SRISK at one date, from prices, an index, market values and liabilities dated up to then."""

import datetime as dt
import operator
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice, OutOfRange
from finstab_xl.measures.market.data import MarketData
from finstab_xl.measures.market.status import (
    BAD_INPUT,
    FEW_TAIL_DAYS,
    MISSING_DATA,
    NO_FIT,
    FirmFinding,
    Statuses,
)
from finstab_xl.measures.screens import frequency, market_units, timing
from finstab_xl.measures.screens.jumps import Skips, index_jumps, jumps, skipped
from finstab_xl.measures.screens.weekends import filled_weekends
from finstab_xl.measures.systemic.lrmes import fit_doubts, short_fit
from finstab_xl.measures.systemic.separate_accounts import net_accounts, unnetted
from finstab_xl.models.equity import status
from finstab_xl.models.equity.returns import beta, mes, price_returns, tail_days, volatility
from finstab_xl.models.systemic.srisk import lrmes, lrmes_beta, srisk
from finstab_xl.panel import Dates, Panel, day

DEFAULT_K = 0.08
# Calendar days for which a price or a market value stays current.
_FRESH_DAYS = 10
_STEADY_TAIL_DAYS = 10
_USUAL_LEVERAGE = 0.3, 200
_LEAST_RETURNS, _STALE_DAYS = 60, 20
_DISTORTED = "beta, MES and SRISK"


@dataclass(frozen=True)
class SriskSettings:
    """`k` is one capital ratio for all banks, or one for each."""

    method: str = "mes"
    k: float | tuple[float, ...] = DEFAULT_K
    window: int = 252
    level: float = 0.05
    threshold: float | None = None
    min_tail_days: int = 5
    factor: float = 18.0
    fall: float = 0.4
    fit_window: int = 1250
    horizon: int = 126
    paths: int | None = None
    seed: int | None = None
    skip_days: Skips | None = None
    net_separate_accounts: float | None = None

    @property
    def reach(self) -> int:
        """The most daily returns that a result uses."""
        return max(self.window, self.fit_window if self.method == "simulated" else 0)


@dataclass
class Assessment:
    """The banks' beta, MES, LRMES and SRISK at one date.

    One value per bank, NaN where it has none. `liabilities` are less the separate accounts that are `netted`.
    `doubts` concern all banks.
    """

    date: dt.date
    banks: Statuses
    beta: Floats
    mes: Floats
    lrmes: Floats
    std_error: Floats
    market_value: Floats
    liabilities: Floats
    srisk: Floats
    netted: Floats
    doubts: list[Notice] = field(default_factory=list)


def assess(
    date: dt.date, data: MarketData, settings: SriskSettings, call: Callable[..., Any] = operator.call
) -> Assessment:
    """The banks' SRISK and its ingredients at a date. `call` runs the simulation, and may remember it."""
    data = data.until(date)
    prices, names = data.prices, data.prices.names
    result = Assessment(date, Statuses.all_ok(names), *np.full((8, len(names)), np.nan))
    if data.index is None:
        raise Missing("found nothing, expected dates and the level of the market index", "index")
    fresh = max(_FRESH_DAYS, int(frequency.frequency_of(prices.dates[-settings.window :]).longest))
    if not len(prices.dates) or (day(date) - prices.dates[-1]).astype(int) > fresh:
        raise Missing(f"found no prices in the {fresh} days up to {date}", "prices")
    prices, levels = _common_days(result, prices, data.index, settings.window, fresh)
    rows = settings.reach + 1
    if (levels[-rows:] <= 0).any():
        raise BadValue("found values of 0 or less, which look like returns; expected index levels", "index")
    _screen(result, prices, rows, settings.window)
    priced = result.banks.usable.copy()
    returns = np.where(priced, price_returns(prices.values[-rows:]), np.nan)
    market = price_returns(levels[-rows:])
    dates = prices.dates[-rows:]
    if settings.skip_days:
        mask = skipped(settings.skip_days, dates[1:], names)
        returns, market = np.where(mask[:, :-1], np.nan, returns), np.where(mask[:, -1], np.nan, market)
    findings = _screen_days(data, data.index, dates, returns, market)
    findings += _screen_returns(names, dates, returns, market, settings)
    recent, recent_market = returns[-settings.window :], market[-settings.window :]
    if priced.any() and not np.nan_to_num(recent_market).any():
        raise Missing(f"found no movement in the window up to {date}, expected the market index", "index")
    result.beta = beta(recent, recent_market)
    _measure_mes(result, recent, recent_market, settings)
    _take_balance_sheets(result, data, fresh)
    findings += _screen_amounts(
        result, data, volatility(recent, frequency.frequency_of(dates).periods), dates[0]
    )
    result.netted = net_accounts(data, result.banks, result.doubts, settings.net_separate_accounts)
    result.liabilities = result.liabilities - result.netted
    if settings.method == "mes":
        result.lrmes = lrmes(result.mes, np.array(settings.factor))
    elif settings.method == "beta":
        result.lrmes = lrmes_beta(result.beta, np.array(settings.fall))
    elif priced.any():
        findings += _simulate(result, returns, market, settings, call)
    for bank in np.flatnonzero(~(result.lrmes >= -1)).tolist():
        cause = f"{names[bank]}: found no LRMES from -1 to 1; look for wrong prices"
        result.banks.withhold(bank, NO_FIT, OutOfRange(cause, "prices"))
    for bank in np.flatnonzero(result.lrmes < 0).tolist():
        result.banks.doubt(bank, "its LRMES is negative, a gain in a crisis", "prices")
    result.banks.caution(findings)
    shortfall = srisk(result.liabilities, result.market_value, result.lrmes, np.array(settings.k))
    result.srisk = np.where(result.banks.usable, shortfall, np.nan)
    if settings.net_separate_accounts is None:
        result.doubts += unnetted(data, result.srisk, np.array(settings.k))
    return result


def _screen_days(
    data: MarketData, index: Panel, dates: Dates, returns: Floats, market: Floats
) -> list[FirmFinding]:
    """Filled weekends, and series that are out of step. `dates` are the days that prices and index share."""
    prices, names, arguments = data.prices, data.prices.names, ("prices", "index")
    rows, traded = prices.dates >= dates[0], index.dates[(index.dates >= dates[0]) & (index.values[:, 0] > 0)]
    days, quotes = prices.dates[rows], prices.values[rows]
    found = timing.odd_weekdays(quotes, days, names, traded, arguments, _DISTORTED)
    found = found or timing.out_of_step(returns, market, dates[1:], names, arguments, _DISTORTED)
    recent = int((data.market_values.dates >= dates[0]).sum())
    values = data.market_values.window(None, recent).on(days, "exact").values
    apart = timing.values_out_of_step(values, quotes, days, names, data.market_values.argument, "SRISK")
    # Market values cannot be blamed for straying from prices that are themselves out of step.
    blamed = {own.firm for own in found if own.notice.argument == "prices"}
    found += [own for own in apart if own.firm not in blamed]
    return found + filled_weekends(np.column_stack([returns, market]), dates[1:], "prices", _DISTORTED)


def _screen_returns(
    names: list[str], dates: Dates, returns: Floats, market: Floats, settings: SriskSettings
) -> list[FirmFinding]:
    """The screens' findings on the returns.

    `dates` are those of the prices, so there is one more of them than of returns.
    """
    found = frequency.changes(dates, "prices")
    if settings.method == "simulated":
        found += frequency.crisis_horizon(dates, settings.horizon, "prices")
    elif settings.method == "mes" and settings.factor == SriskSettings.factor:
        effect = (
            "but the factor 18 is for a daily MES, so LRMES and SRISK are too high; "
            "use daily prices, or method=beta"
        )
        found += frequency.assumes_days(dates, effect, "prices")
    if settings.window == SriskSettings.window:
        found += frequency.long_window(dates[-settings.window - 1 :], "prices")
    return [
        *found,
        *market_units.swapped_market(returns, market, "index"),
        *index_jumps(market, dates[1:], "index", _DISTORTED),
        *jumps(returns, dates[1:], names, "prices", _DISTORTED),
    ]


@np.errstate(all="ignore")
def _screen_amounts(
    result: Assessment, data: MarketData, vol: Floats, since: np.datetime64
) -> list[FirmFinding]:
    values, debt = data.market_values, data.liabilities
    # The market value at the highest price, since market values may be given for one day only.
    prices = data.prices.values[data.prices.dates >= since]
    best = result.market_value * np.fmax(
        np.fmax.reduce(prices) / data.prices.window(None, 30).latest(result.date), 1
    )
    least = market_units.LEAST_FOR_BANK
    return [
        *market_units.swapped_amounts(values.values, values.dates, debt.values, debt.dates, debt.argument),
        *market_units.report_jumps(debt),
        *market_units.value_against_price(values, data.prices),
        *market_units.leverage(
            values.names, result.liabilities, result.market_value, best, vol, least, debt.argument
        ),
    ]


def _common_days(
    result: Assessment, prices: Panel, index: Panel, window: int, fresh: int
) -> tuple[Panel, Floats]:
    """Prices and index on the days that both have, so that each pair of returns spans the same time."""
    levels = index.on(prices.dates, "exact").values[:, 0]
    shared = ~np.isnan(levels)
    if not shared.any() or (prices.dates[-1] - prices.dates[shared][-1]).astype(int) > fresh:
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
    if shared.sum() <= frequency.frequency_of(prices.dates[shared]).enough(window):
        result.doubts.append(Notice(f"found fewer returns than the window of {window}", "prices"))
    return replace(prices, dates=prices.dates[shared], values=prices.values[shared]), levels[shared]


def _screen(result: Assessment, prices: Panel, rows: int, window: int) -> None:
    own = frequency.frequency_of(prices.dates[-rows:])
    least, stale = own.enough(_LEAST_RETURNS), own.stale(_STALE_DAYS)
    for bank, state in enumerate(status.statuses(prices.values, window, min_returns=least, stale_days=stale)):
        name = result.banks.names[bank]
        if failure := prices.failures[bank]:
            result.banks.withhold(bank, BAD_INPUT, failure)
        elif (prices.values[-rows:, bank] < 0).any():
            cause = f"{name}: found values below 0, which look like returns; expected prices"
            result.banks.withhold(bank, BAD_INPUT, BadValue(cause, "prices"))
        elif not state.usable:
            result.banks.withhold(bank, state.flag, Notice(f"{name}: {state.flag}, {state.reason}", "prices"))
        elif state.flag != status.OK:
            result.banks.flags[bank] = state.flag
            result.banks.doubt(bank, f"{state.flag}, {state.reason}", "prices")


def _measure_mes(result: Assessment, returns: Floats, market: Floats, settings: SriskSettings) -> None:
    values, days = mes(returns, market, settings.level, settings.threshold)
    result.mes = np.where(days >= settings.min_tail_days, values, np.nan)
    tail = int(tail_days(market, settings.level, settings.threshold).sum())
    needed = settings.method == "mes"
    if needed and settings.min_tail_days <= tail < _STEADY_TAIL_DAYS:
        cause = f"found under {_STEADY_TAIL_DAYS} tail days, too few for a steady MES; use a longer window"
        result.doubts.append(Notice(cause, "index"))
    counts = np.isfinite(returns).sum(axis=0)
    for bank, name in enumerate(result.banks.names):
        lack = f"found too few tail days (the market's worst days), expected {settings.min_tail_days} or more"
        if needed and tail < settings.min_tail_days:
            result.banks.withhold(bank, FEW_TAIL_DAYS, Missing(f"{lack}; use a longer window", "index"))
        elif needed and days[bank] < settings.min_tail_days:
            late = status.starts_late(returns[:, bank])
            result.banks.withhold(
                bank, status.SHORT if late else FEW_TAIL_DAYS, Notice(f"{name}: {lack}", "prices")
            )
        elif counts[bank] < 0.9 * len(market):
            cause = f"has returns on only {counts[bank]} of {len(market)} days"
            result.banks.doubt(bank, f"{cause}, so it is not fully comparable", "prices")


def _take_balance_sheets(result: Assessment, data: MarketData, fresh: int) -> None:
    market_values, liabilities = data.market_values, data.liabilities
    equity = market_values.latest(result.date, fresh)
    debt = data.liabilities_on(np.array([day(result.date)])).values[0]
    for panel, figures, age in ((market_values, equity, fresh), (liabilities, debt, data.max_age)):
        for bank in np.flatnonzero(~(figures > 0)).tolist():
            name, figure = result.banks.names[bank], figures[bank]
            if failure := panel.failures[bank]:
                result.banks.withhold(
                    bank, MISSING_DATA if isinstance(failure, Missing) else BAD_INPUT, failure
                )
            elif np.isnan(figure):
                cause = f"{name}: found no figure, expected one at most {age} days old"
                result.banks.withhold(bank, MISSING_DATA, Missing(cause, panel.argument))
            else:
                cause = (
                    f"{name}: found {figure:.12g} while its shares have a price, expected a number above 0"
                )
                result.banks.withhold(bank, BAD_INPUT, OutOfRange(cause, panel.argument))
    result.market_value = np.where(equity > 0, equity, np.nan)
    result.liabilities = np.where(debt > 0, debt, np.nan)
    leverage = result.liabilities / result.market_value
    if np.isfinite(leverage).any() and not _USUAL_LEVERAGE[0] < np.nanmedian(leverage) < _USUAL_LEVERAGE[1]:
        cause = f"the typical bank owes {np.nanmedian(leverage):.3g} times its market value"
        result.doubts.append(
            Notice(f"{cause}; are both in the same unit? Are they swapped?", liabilities.argument)
        )


def _simulate(
    result: Assessment, returns: Floats, market: Floats, settings: SriskSettings, call: Callable[..., Any]
) -> list[FirmFinding]:
    from finstab_xl.models.systemic.lrmes import DEFAULT_SEED, LEAST_PERIODS, simulated_lrmes

    try:
        found = call(
            simulated_lrmes,
            returns[-settings.fit_window :],
            market[-settings.fit_window :],
            horizon=settings.horizon,
            fall=settings.fall,
            paths=settings.paths,
            seed=DEFAULT_SEED if settings.seed is None else settings.seed,
        )
    except FinstabError as failure:
        for bank in range(len(result.banks.names)):
            result.banks.withhold(
                bank, NO_FIT, failure.at("index" if failure.argument == "market" else "options")
            )
        return []
    result.lrmes, result.std_error = found.lrmes, found.std_error
    for bank, cause in enumerate(found.failures):
        if cause:
            own = returns[:, bank]
            late = np.isfinite(own).sum() < LEAST_PERIODS and status.starts_late(own)
            flag, kind = (status.SHORT, Notice) if late else (NO_FIT, type(cause))
            result.banks.withhold(bank, flag, kind(f"{result.banks.names[bank]}: {cause.cause}", "prices"))
    returns, market = returns[-settings.fit_window :], market[-settings.fit_window :]
    return short_fit(market, "index") + [
        FirmFinding(bank, flag, Notice(f"{result.banks.names[bank]}: {doubt}", "prices"))
        for bank in np.flatnonzero(result.banks.usable).tolist()
        for flag, doubt in fit_doubts(returns, market, found, bank)
    ]
