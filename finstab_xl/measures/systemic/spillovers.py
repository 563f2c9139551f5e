"""Delta CoVaR and connectedness of a workbook's banks at one date, from the prices known then."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells import options as option
from finstab_xl.cells.blocks import Block
from finstab_xl.cells.numbers import whole
from finstab_xl.cells.results import NOT_AVAILABLE
from finstab_xl.cells.values import Grid
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice
from finstab_xl.measures.equity.inputs import Returns
from finstab_xl.measures.equity.results import DEFAULT_LEVEL, TAIL_LEVEL
from finstab_xl.measures.market.data import MarketData
from finstab_xl.measures.screens.frequency import frequency_of
from finstab_xl.measures.screens.jumps import index_jumps, jumps, skipped
from finstab_xl.measures.screens.timing import out_of_step
from finstab_xl.measures.systemic.connectedness import MODEL_OPTIONS, Network, network_of, unfit
from finstab_xl.measures.systemic.covar import STALE_DAYS, covars, steady_returns
from finstab_xl.measures.systemic.srisk import SRISK_COLUMNS
from finstab_xl.models.equity.returns import price_returns
from finstab_xl.models.equity.status import statuses
from finstab_xl.models.systemic.covar import Covar
from finstab_xl.notices import report
from finstab_xl.panel import Dates, day

_DAYS = whole(20, 100_000)
_YEAR = 252
BANK_COVAR_OPTIONS = {
    "covar_level": option.number(
        DEFAULT_LEVEL, TAIL_LEVEL, "The quantile that means distress in Delta CoVaR."
    ),
    "covar_window": option.number(1250, _DAYS, "The most daily returns behind each Delta CoVaR."),
}
SPILLOVER_OPTIONS = {
    **BANK_COVAR_OPTIONS,
    "network_banks": option.number(12, whole(2, 100), "How many banks, the largest at each date."),
    "network_by": option.choice(
        "liabilities",
        "market value",
        help="What makes a bank large. Market value drops a bank as it weakens.",
    ),
    "network_window": option.number(252, _DAYS, "Daily returns behind each date's connectedness."),
    **MODEL_OPTIONS,
}
COVAR_COLUMNS = (
    "delta_covar",
    "covar_rank",
    "covar_amount",
    "covar_amount_rank",
    "covar_days",
    "covar_status",
)


def _levels(data: MarketData) -> Floats:
    """The index on the days of the prices."""
    dates = data.prices.dates
    return data.index.on(dates, "exact").values[:, 0] if data.index else np.zeros(len(dates))


def return_days(date: dt.date, data: MarketData) -> Dates:
    """The days up to `date` that prices and index share. The first has no return."""
    dates = data.prices.dates
    return dates[(_levels(data) > 0) & (dates <= day(date))]


def _returns_at(date: dt.date, data: MarketData, rows: int, options: Mapping[str, Any]) -> Returns:
    """The last `rows` returns up to `date`, on the days that prices and index share, less those skipped."""
    data = data.until(date)
    prices, names = data.prices, data.prices.names
    levels = _levels(data)
    shared = levels > 0
    dates, values = prices.dates[shared][-rows - 1 :], prices.values[shared]
    if len(dates) < 2:
        raise Missing(f"found no returns up to {date}", "prices")
    returns, market = price_returns(values[-rows - 1 :]), price_returns(levels[shared][-rows - 1 :])
    mask = skipped(options["skip_days"], dates[1:], names)
    returns, market = np.where(mask[:, :-1], np.nan, returns), np.where(mask[:, -1], np.nan, market)
    failures = list(prices.failures)
    states = statuses(values, rows, min_returns=1, stale_days=frequency_of(dates).stale(STALE_DAYS))
    for bank, state in enumerate(states):
        if not failures[bank] and (values[-rows - 1 :, bank] < 0).any():
            failures[bank] = BadValue("found values below 0, expected prices", "prices").named(names[bank])
        elif not failures[bank] and not state.usable:
            failures[bank] = Missing(state.flag, "prices").named(names[bank])
    block = Block("prices", names, returns, lambda row, column: (None, None))
    return Returns(returns, failures, dates[1:], block, market)


def covars_at(
    date: dt.date, data: MarketData, options: Mapping[str, Any]
) -> tuple[list[Covar | FinstabError], list[int]]:
    """Each bank's figures, or why it has none, and its number of returns."""
    returns = _returns_at(date, data, options["covar_window"], options)
    # SRISK's screens have seen the rest.
    older = slice(-options["window"])
    dates = None if returns.dates is None else returns.dates[older]
    values = np.where([bool(failure) for failure in returns.failures], np.nan, returns.values[older])
    arguments, recent = ("prices", "index"), slice(-options["window"], None)
    shifts = out_of_step(values, returns.market[older], dates, returns.names, arguments, "Delta CoVaR")
    if shifts and out_of_step(
        returns.values[recent], returns.market[recent], None, returns.names, arguments, ""
    ):
        shifts = []
    for finding in (
        *shifts,
        *index_jumps(returns.market[older], dates, "index", "Delta CoVaR"),
        *jumps(values, dates, returns.names, "prices", "Delta CoVaR"),
    ):
        report(finding.notice)
    days = np.isfinite(returns.values + returns.market[:, None]).sum(axis=0)
    return covars(returns, options["covar_level"]), days.tolist()


def history_window(options: Mapping[str, Any]) -> int:
    """The returns behind every date of a history, wherever it starts.

    The default of five years would dilute new risk, so it gives way to one year, or to as much as the level needs.
    """
    window: int = options["covar_window"]
    if window != BANK_COVAR_OPTIONS["covar_window"].default:
        return window
    return min(window, max(_YEAR, steady_returns(options["covar_level"])))


def full_window_covars(date: dt.date, data: MarketData, options: Mapping[str, Any]) -> Floats:
    """Each bank's Delta CoVaR, once `covar_window` is full. A bank listed after its first tenth has NaN."""
    days, window = return_days(date, data), options["covar_window"]
    if len(days) <= window:
        return np.full(len(data.prices.names), np.nan)
    listed = (data.prices.values[data.prices.dates <= days[window // 10 - window - 1]] > 0).any(axis=0)
    found, _ = covars_at(date, data, options)
    return np.where(listed, [own.delta_covar if isinstance(own, Covar) else np.nan for own in found], np.nan)


def covar_table(data: MarketData, srisk: Grid, options: Mapping[str, Any]) -> Grid:
    """`COVAR_COLUMNS` for the rows of one date of SRISK_BANKS. The amount is Delta CoVaR times market value."""
    found, days = covars_at(dt.date.fromisoformat(str(srisk[0][0])), data, options)
    places = {name: place for place, name in enumerate(data.prices.names)}
    order = [places[str(row[1])] for row in srisk]
    sizes = [row[SRISK_COLUMNS.index("market_value")] for row in srisk]
    deltas = np.array([own.delta_covar if isinstance(own, Covar) else np.nan for own in found])[order]
    amounts = deltas * [size if isinstance(size, float) else np.nan for size in sizes]
    rows: Grid = []
    for line, (bank, row) in enumerate(zip(order, srisk, strict=True)):
        cells: list[Any] = []
        for column in (deltas, amounts):
            known = np.isfinite(column[line])
            cells += (
                [float(column[line]), 1 + int((column > column[line]).sum())]
                if known
                else [NOT_AVAILABLE] * 2
            )
        own = found[bank]
        reason = "ok" if isinstance(own, Covar) else own.reason
        if isinstance(own, FinstabError) and isinstance(row[SRISK_COLUMNS.index("srisk")], float):
            report(Notice(f"{own.cause}. It has SRISK and no Delta CoVaR", own.argument, own.row, own.column))
        rows.append([*cells, days[bank], reason[:255]])
    return rows


def network_at(
    date: dt.date, data: MarketData, options: Mapping[str, Any], named: Sequence[int] = ()
) -> Network:
    """Connectedness over a full window, of the banks at the places `named` or else the largest that can take part."""
    window = options["network_window"]
    returns = _returns_at(date, data, window, options)
    if len(returns.values) < window:
        raise Missing(
            f"found {len(returns.values)} returns, expected the network_window of {window}", "prices"
        )
    chosen = list(named) or _largest(date, data.until(date), returns, options)
    block = returns.block.take(None, chosen)
    failures = [returns.failures[bank] for bank in chosen]
    among = replace(returns, values=block.values, failures=failures, block=block)
    return network_of(among, options, "left out of connectedness")


def _largest(date: dt.date, data: MarketData, returns: Returns, options: Mapping[str, Any]) -> list[int]:
    if options["network_by"] == "liabilities":
        sizes, size = data.liabilities_on(np.array([day(date)])).values[0], "liabilities"
    else:
        sizes, size = data.market_values.latest(date, data.max_age), "a market value"
    sound = [bank for bank, failure in enumerate(unfit(returns)) if not failure and sizes[bank] > 0]
    if len(sound) < 2:
        raise Missing(f"found under two banks with {size} and prices throughout the window", "prices")
    return sorted(sound, key=lambda bank: -sizes[bank])[: options["network_banks"]]
