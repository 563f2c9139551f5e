"""The inputs and the table of the market approach, for the formula and for the history job alike."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.cells import options as option
from finstab_xl.cells.market import match_firms, read_figures, read_panel, read_series, same_unit
from finstab_xl.cells.numbers import ANY, FRACTION, OPEN_FRACTION, POSITIVE, Bounds, whole
from finstab_xl.cells.results import NOT_AVAILABLE
from finstab_xl.cells.values import Cell, CellError, Grid
from finstab_xl.errors import FinstabError, Notice
from finstab_xl.measures.systemic.assessment import Assessment, Settings
from finstab_xl.models.systemic import dsib, srisk
from finstab_xl.notices import report, warn
from finstab_xl.panel import Panel

NO_SHORTFALL = "none"
_LEVEL = Bounds("a fraction above 0 and up to 0.5", 0, 0.5, "(]", fraction=True)
_DAYS = whole(20, 100_000)
SURPLUS = option.choice(
    "unranked",
    "ranked",
    help="A bank with no shortfall has no SRISK rank, or ranks by its surplus, least first.",
)
MAX_AGE = option.number(
    Settings.max_age_days,
    whole(0, 3660),
    "Days for which a bank's latest reported figures are carried forward.",
)
SRISK_OPTIONS = {
    "method": option.choice(
        "mes",
        "beta",
        "simulated",
        help="LRMES from mes, as in the paper; from beta; or simulated (GARCH and DCC).",
    ),
    "k": option.number(Settings.k, FRACTION, "Required capital as a fraction of assets."),
    "window": option.number(Settings.window, _DAYS, "Daily returns behind each beta and MES."),
    "level": option.number(
        Settings.level, _LEVEL, "The share of the market's worst days that make the tail."
    ),
    "threshold": option.number(
        None, OPEN_FRACTION, "A fixed market fall, such as 0.02, that makes a tail day, instead of the level."
    ),
    "min_tail_days": option.number(Settings.min_tail_days, whole(1, 100_000), "Fewest tail days for an MES."),
    "factor": option.number(Settings.factor, POSITIVE, "Method mes: scales one day's loss to a crisis."),
    "fall": option.number(
        Settings.fall, OPEN_FRACTION, "Methods beta and simulated: the market's fall in a crisis."
    ),
    "lag_days": option.number(
        Settings.lag_days, whole(0, 730), "Days from a balance sheet's date until it is known."
    ),
    "max_age_days": MAX_AGE,
    "surplus": SURPLUS,
    "fit_window": option.number(
        Settings.fit_window, whole(250, 100_000), "Method simulated: the most daily returns to fit."
    ),
    "horizon": option.number(
        Settings.horizon, whole(1, limits.CRISIS_HORIZON), "Method simulated: trading days in a crisis."
    ),
    "paths": option.number(
        None, whole(500, limits.CRISIS_PATHS), "Method simulated: paths, if not those of LRMES_DCC."
    ),
    "seed": option.number(None, whole(0, 10**15), "Method simulated: the seed, if not that of LRMES_DCC."),
}
COLUMNS = (
    *("date", "bank", "beta", "mes", "lrmes", "std_error", "market_value", "liabilities", "srisk", "share"),
    *("rank", "beta_rank", "market_value_rank", "status"),
)


def settings_of(options: Mapping[str, Any]) -> Settings:
    return Settings(**{item.name: options[item.name] for item in fields(Settings)})


def read_market(
    prices: Any, index: Any, market_values: Any, liabilities: Any, settings: Settings
) -> list[Panel]:
    """The four inputs, with the banks of `prices`. Signs are judged date by date, so a later slip spoils less."""
    window = max(settings.window, settings.fit_window if settings.method == "simulated" else 0)
    quotes = read_panel(prices, "prices", ANY, window)
    levels = read_series(index, "index", ANY)
    equity = read_figures(market_values, "market_values", ("market_value",), ANY)
    debt = read_figures(liabilities, "liabilities", ("liabilities", "debt"), ANY)
    same_unit(("market_values", equity.units), ("liabilities", debt.units))
    return [quotes, levels, match_firms(equity, quotes.names), match_firms(debt, quotes.names)]


def month_ends(date: dt.date, months: int) -> list[dt.date]:
    """`date`, then the ends of the months before it, newest first."""
    dates = [date]
    while len(dates) < months:
        dates.append(dates[-1].replace(day=1) - dt.timedelta(1))
    return dates


def rank_cell(rank: float) -> Cell:
    return NO_SHORTFALL if np.isinf(rank) else rank


def bank_rows(result: Assessment, surplus: str) -> Grid:
    """Rows under `COLUMNS`, the largest SRISK first."""
    figures = [
        result.beta,
        result.mes,
        result.lrmes,
        result.std_error,
        result.market_value,
        result.liabilities,
    ]
    figures += [
        result.srisk,
        srisk.shares(result.srisk),
        dsib.ranks(result.srisk, positive_only=surplus == "unranked"),
    ]
    figures += [dsib.ranks(result.beta), dsib.ranks(result.market_value)]
    order = np.nan_to_num(-result.srisk, nan=np.inf)
    rows = []
    for bank in sorted(range(len(order)), key=lambda bank: (order[bank], result.names[bank])):
        cause = result.causes[bank]
        lack = CellError(cause.code) if cause and not isinstance(cause, Notice) else NOT_AVAILABLE
        cells = [lack if np.isnan(column[bank]) else rank_cell(column[bank]) for column in figures]
        if np.isnan(result.std_error[bank]):
            cells[3] = ""
        rows.append([str(result.date), result.names[bank], *cells, result.flags[bank]])
    return rows


def report_causes(results: Sequence[Assessment]) -> None:
    """Each cause once, with the dates at which it holds, in the words of the latest of them."""
    found: dict[object, tuple[FinstabError, set[dt.date]]] = {}
    for result in sorted(results, key=lambda result: result.date, reverse=True):
        causes = [*result.doubts, *filter(None, result.causes)]
        if not (result.srisk > 0).any() and np.isfinite(result.srisk).any():
            causes.append(Notice("no bank has a shortfall, so every share is 0"))
        for cause in causes:
            # Counts in the words change from month to month; a bank's name may hold digits that matter.
            owner, _, words = cause.cause.rpartition(": ")
            key = owner, cause.argument, "".join(filter(str.isalpha, words))
            found.setdefault(key, (cause, set()))[1].add(result.date)
    for cause, dates in found.values():
        when = f"at {max(dates)}" if len(dates) == 1 else f"{len(dates)} dates, {min(dates)} to {max(dates)}"
        report(type(cause)(f"{cause.cause} ({when})", cause.argument, cause.row, cause.column))
    if any(np.isnan(result.srisk).any() and np.isfinite(result.srisk).any() for result in results):
        warn("shares and ranks are among the banks that have a result at each date")
