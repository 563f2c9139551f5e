"""The inputs and the table of the market approach, for the formula and for the workbook alike."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.cache import MOST_RESULTS, cached
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import FRACTION, OPEN_FRACTION, POSITIVE, Bounds, whole
from finstab_xl.cells.results import NOT_AVAILABLE
from finstab_xl.cells.values import Cell, CellError, Grid
from finstab_xl.errors import FinstabError, Missing, Notice
from finstab_xl.measures.market.data import MarketData, read_market_data
from finstab_xl.measures.market.options import REPORTING_LAG, max_report_age
from finstab_xl.measures.market.repeats import report_once
from finstab_xl.measures.screens.jumps import SKIP_DAYS, warn_of_idle_skips
from finstab_xl.measures.screens.options import idle
from finstab_xl.measures.systemic.assessment import DEFAULT_K, Assessment, SriskSettings, assess
from finstab_xl.measures.systemic.firm_list import FirmList
from finstab_xl.measures.systemic.separate_accounts import NETTING, with_separate_accounts
from finstab_xl.models.systemic import dsib, srisk
from finstab_xl.notices import note, report

NO_SHORTFALL = "none"
_LEVEL = Bounds("a fraction above 0 and up to 0.5", 0, 0.5, "(]", fraction=True)
_DAYS = whole(20, 100_000)
SURPLUS = option.choice(
    "unranked",
    "ranked",
    help="A bank with no shortfall has no SRISK rank, or ranks by its surplus, least first.",
)
MAX_AGE = max_report_age(200, "a bank's latest reported figures")
SRISK_OPTIONS = {
    "method": option.choice(
        "mes",
        "beta",
        "simulated",
        help="LRMES from mes, as in the paper; from beta; or simulated (GARCH and DCC).",
    ),
    "k": option.number(DEFAULT_K, FRACTION, "Required capital as a fraction of assets."),
    "window": option.number(SriskSettings.window, _DAYS, "Daily returns behind each beta and MES."),
    "level": option.number(
        SriskSettings.level, _LEVEL, "The share of the market's worst days that make the tail."
    ),
    "threshold": option.number(
        None, OPEN_FRACTION, "A fixed market fall, such as 0.02, that makes a tail day, instead of the level."
    ),
    "min_tail_days": option.number(
        SriskSettings.min_tail_days, whole(1, 100_000), "Fewest tail days for an MES."
    ),
    "factor": option.number(SriskSettings.factor, POSITIVE, "Method mes: scales one day's loss to a crisis."),
    "fall": option.number(
        SriskSettings.fall, OPEN_FRACTION, "Methods beta and simulated: the market's fall in a crisis."
    ),
    "lag_days": REPORTING_LAG,
    "max_age_days": MAX_AGE,
    "surplus": SURPLUS,
    "fit_window": option.number(
        SriskSettings.fit_window, whole(250, 100_000), "Method simulated: the most daily returns to fit."
    ),
    "horizon": option.number(
        SriskSettings.horizon, whole(1, limits.CRISIS_HORIZON), "Method simulated: trading days in a crisis."
    ),
    "paths": option.number(
        None, whole(500, limits.CRISIS_PATHS), "Method simulated: paths, if not those of LRMES_DCC."
    ),
    "seed": option.number(None, whole(0, 10**15), "Method simulated: the seed, if not that of LRMES_DCC."),
    "skip_days": SKIP_DAYS,
    "net_separate_accounts": NETTING,
}
SRISK_COLUMNS = (
    *("date", "bank", "beta", "mes", "lrmes", "std_error", "market_value", "liabilities", "srisk", "share"),
    *("rank", "beta_rank", "market_value_rank", "status"),
)


def settings_of(options: Mapping[str, Any]) -> SriskSettings:
    return SriskSettings(**{item.name: options[item.name] for item in fields(SriskSettings)})


def read_banks_market(
    prices: Any, index: Any, market_values: Any, liabilities: Any, options: Mapping[str, Any]
) -> MarketData:
    window, lag, age = settings_of(options).reach, options["lag_days"], options["max_age_days"]
    data = read_market_data(
        market_values, liabilities, window=window, lag=lag, max_age=age, prices_and_index=(prices, index)
    )
    data = with_separate_accounts(_without_index(data), liabilities, options["net_separate_accounts"])
    warn_of_idle_skips(options["skip_days"], data.prices.dates, data.prices.names)
    if options["method"] != "mes":
        idle(options, SRISK_OPTIONS, "factor", needs="method=mes")
    else:
        idle(options, SRISK_OPTIONS, "fall", needs="method=beta or method=simulated")
    if options["method"] != "simulated":
        idle(options, SRISK_OPTIONS, "fit_window", "horizon", "paths", "seed", needs="method=simulated")
    if options["threshold"] is not None:
        idle(options, SRISK_OPTIONS, "level", needs="a blank threshold")
    return data


def _without_index(data: MarketData) -> MarketData:
    """A download of prices may hold the index too: a column with its levels and no liabilities is no bank."""
    prices, lacking = data.prices, np.isnan(data.liabilities.values).all(axis=0)
    if data.index is None or not lacking.any():
        return data
    levels = data.index.on(prices.dates, "exact").values
    both = np.isfinite(prices.values) & np.isfinite(levels)
    same = lacking & both.any(axis=0) & ((prices.values == levels) | ~both).all(axis=0)
    if same.all() or not same.any():
        return data
    banks = [name for name, index in zip(prices.names, same, strict=True) if not index]
    note(f"{prices.names[int(same.argmax())]} is left out, since it is the index and no bank", "prices")
    values, debt = data.market_values.select(banks), data.liabilities.select(banks)
    return replace(data, prices=prices.select(banks), market_values=values, liabilities=debt)


def months_back(date: dt.date, count: int) -> list[dt.date]:
    """The date, then the month ends before it."""
    dates = [date]
    while len(dates) < count:
        dates.append(dates[-1].replace(day=1) - dt.timedelta(1))
    return dates


def srisk_table(data: MarketData, date: dt.date | None, options: Mapping[str, Any]) -> Grid:
    """`SRISK_COLUMNS` at `date` or the last day of prices, then at the month ends before it."""
    return [row[: len(SRISK_COLUMNS)] for row in full_srisk_table(data, date, None, options)]


def full_srisk_table(
    data: MarketData, date: dt.date | None, firms: FirmList | None, options: Mapping[str, Any]
) -> Grid:
    """The result of SRISK_BANKS. A workbook has room for `SRISK_COLUMNS`, so others follow only if asked for."""
    settings, days, banks = settings_of(options), data.prices.dates.tolist(), len(data.prices.names)
    if firms:
        settings = replace(settings, k=tuple(firms.k))
    dates = months_back(date or days[-1], options["months"])
    if dates[-1] < days[0]:
        raise Missing(f"found prices from {days[0]}, too late for a result at {dates[-1]}", "prices")
    limits.require(
        banks * len(dates) + 1, limits.RESULT_ROWS, "rows of result", advice="Ask for fewer months"
    )
    if settings.method == "simulated":
        from finstab_xl.models.systemic.lrmes import require_cell_size

        periods = min(len(days), settings.fit_window)
        require_cell_size(banks, periods, settings.horizon, settings.paths, len(dates))
    results = cached(_assessed, dates, data, settings)
    report_causes(results)
    rows: Grid = []
    for result in results:
        further: dict[str, Sequence[Cell]] = firms._asdict() if firms else {}
        if settings.net_separate_accounts:
            further["netted"] = result.netted.tolist()
        rows += srisk_rows(result, options["surplus"], list(further.values()))
    return [[*SRISK_COLUMNS, *further], *rows]


def _assessed(dates: list[dt.date], data: MarketData, settings: SriskSettings) -> list[Assessment]:
    """Each date's simulation is kept too, so that a new `k` is quick, unless so many would flush the cache."""
    keep = {"call": cached} if len(dates) <= MOST_RESULTS // 2 else {}
    return [assess(date, data, settings, **keep) for date in dates]


def rank_cell(rank: float) -> Cell:
    return NO_SHORTFALL if np.isinf(rank) else rank


def srisk_rows(result: Assessment, surplus: str, further: Sequence[Sequence[Cell]] = ()) -> Grid:
    """Rows under `SRISK_COLUMNS` and the `further` columns, the largest SRISK first."""
    figures = [
        result.beta,
        result.mes,
        result.lrmes,
        result.std_error,
        result.market_value,
        result.liabilities,
    ]
    figures += [result.srisk, srisk.shares(result.srisk)]
    figures += [dsib.ranks(result.srisk, positive_only=surplus == "unranked")]
    figures += [dsib.ranks(result.beta), dsib.ranks(result.market_value)]
    order = np.nan_to_num(-result.srisk, nan=np.inf)
    rows = []
    for bank in sorted(range(len(order)), key=lambda bank: (order[bank], result.banks.names[bank])):
        cause = result.banks.causes[bank]
        lack = CellError(cause.code) if cause and not isinstance(cause, Notice) else NOT_AVAILABLE
        cells = [lack if np.isnan(column[bank]) else rank_cell(column[bank]) for column in figures]
        if np.isnan(result.std_error[bank]):
            cells[3] = ""
        cells += [result.banks.flags[bank], *(column[bank] for column in further)]
        rows.append([str(result.date), result.banks.names[bank], *cells])
    return rows


def report_causes(results: Sequence[Assessment], among: type[Notice] = Notice) -> None:
    """Each cause once, with its dates. `among` is the kind of the remark that some banks have no result."""
    found: list[tuple[dt.date, FinstabError]] = []
    for result in results:
        found += [
            (result.date, cause)
            for cause in (*result.doubts, *result.banks.cautions, *result.banks.causes)
            if cause
        ]
        if not (result.srisk > 0).any() and np.isfinite(result.srisk).any():
            found.append((result.date, Notice("no bank has a shortfall, so every share is 0")))
    report_once(found)
    if any(np.isnan(result.srisk).any() and np.isfinite(result.srisk).any() for result in results):
        report(among("shares and ranks are among the banks that have a result at each date"))
