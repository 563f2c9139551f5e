"""SRISK at the data date, month by month, and by each method."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.books.kit.by_date import history_dates, with_full_window
from finstab_xl.books.kit.identity import DATA_DATE
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.systemic_banks import inputs as declared
from finstab_xl.books.systemic_banks.firms import Roster, read_roster
from finstab_xl.books.systemic_banks.older import ends_with_history
from finstab_xl.cells.values import Grid
from finstab_xl.errors import Missing, Note, Notice, OutOfRange
from finstab_xl.jobs.run import Progress
from finstab_xl.measures.market.data import MarketData
from finstab_xl.measures.screens.frequency import frequency_of
from finstab_xl.measures.systemic.assessment import Assessment, SriskSettings, assess
from finstab_xl.measures.systemic.separate_accounts import has_separate_accounts
from finstab_xl.measures.systemic.srisk import (
    SRISK_COLUMNS,
    SRISK_OPTIONS,
    read_banks_market,
    report_causes,
    settings_of,
    srisk_rows,
)
from finstab_xl.notices import warn
from finstab_xl.panel import Dates, covered_ends, day

METHOD_TITLES = {"mes": "MES", "beta": "Beta", "simulated": "Simulated"}
MARKET_PLACES = {
    "index": declared.INDEX.name,
    "options": None,
    "window": declared.SRISK_SETTINGS["window"].name,
}


def total_shortfall(result: Assessment) -> float:
    return float(np.nansum(np.maximum(result.srisk, 0)))


def has_result(result: Assessment) -> bool:
    return bool(np.isfinite(result.srisk).any())


@dataclass(eq=False)
class MarketStudy:
    """`dates` are those of the history, and `date` is the data date. No date is assessed twice by one method."""

    data: MarketData
    options: dict[str, Any]
    settings: SriskSettings
    roster: Roster
    methods: list[str]
    dates: list[dt.date]
    date: dt.date
    _assessed: dict[tuple[dt.date, str], Assessment] = field(default_factory=dict)

    def at(self, date: dt.date, method: str | None = None) -> Assessment:
        method = method or self.settings.method
        if (date, method) not in self._assessed:
            self._assessed[date, method] = assess(date, self.data, replace(self.settings, method=method))
        return self._assessed[date, method]

    @property
    def now(self) -> Assessment:
        return self.at(self.date)

    @property
    def total(self) -> float:
        return total_shortfall(self.now)

    @property
    def history(self) -> list[Assessment]:
        return list(map(self.at, self.dates))

    @property
    def headings(self) -> list[str]:
        return self.data.prices.names

    @property
    def names(self) -> list[str]:
        return list(map(self.roster.name, self.headings))

    @property
    def ratios(self) -> Floats:
        return np.broadcast_to(np.array(self.settings.k), len(self.headings))

    def totals_by_method(self, date: dt.date) -> dict[str, float]:
        """Only a method that gives a result for every bank that the chosen one does can be set beside it."""
        counted = np.isfinite(self.at(date).srisk)
        found = {method: self.at(date, method).srisk[counted] for method in self.methods}
        return {
            method: float(np.maximum(own, 0).sum()) for method, own in found.items() if np.isfinite(own).all()
        }

    def by_sector(self, results: Sequence[Assessment]) -> dict[str, Floats]:
        """Each sector's shortfall at each date, the largest at the last date first. Empty without two sectors."""
        sectors = np.array(list(map(self.roster.sector, self.headings)))
        short = np.nan_to_num(np.maximum([own.srisk for own in results], 0))
        sums = {name: short[:, sectors == name].sum(axis=1) for name in dict.fromkeys(sectors.tolist())}
        return dict(sorted(sums.items(), key=lambda own: -own[1][-1])) if len(sums) > 1 else {}

    def table(self, dates: Sequence[dt.date]) -> Grid:
        """As SRISK_BANKS gives it."""
        return [
            list(SRISK_COLUMNS),
            *(row for date in dates for row in srisk_rows(self.at(date), self.options["surplus"])),
        ]

    @property
    def figures(self) -> dict[str, Any]:
        """For `--json`: the history's last date with a result, and its peak."""
        history = self.history
        latest = next(filter(has_result, reversed(history)), self.now)
        peak = max(history, key=total_shortfall)
        return {
            "method": self.settings.method,
            "months": len(history),
            "date": str(latest.date),
            "total_srisk": total_shortfall(latest),
            "banks_short": int((latest.srisk > 0).sum()),
            "banks_without_result": int(np.isnan(latest.srisk).sum()),
            "peak_date": str(peak.date),
            "peak_srisk": total_shortfall(peak),
        }


def uses_market(inputs: Inputs) -> bool:
    return any(map(inputs.in_use, declared.MARKET))


def _is_last_trading_day(date: dt.date, days: Dates, least: int) -> bool:
    """Whether a date has `least` of the `days` up to it, and its month is over with no further one."""
    known = days[days <= day(date)]
    ends = covered_ends(known, "month")
    return (
        len(known) >= least
        and bool(len(ends))
        and ends[-1] >= day(date)
        and (days <= ends[-1]).sum() == len(known)
    )


def _history(inputs: Inputs, data: MarketData, window: int, today: dt.date | None) -> list[dt.date]:
    days, start, end = data.prices.dates, inputs[declared.HISTORY_FROM], inputs[declared.HISTORY_TO]
    last = min(filter(None, (end, today)), default=None)
    if start and last and start > last:
        raise OutOfRange(f"found {start}, expected a date up to {last}", declared.HISTORY_FROM.name)
    least = frequency_of(days).enough(window) + 1
    try:
        dates = history_dates(days, "month", least, start, last)
    except Missing as failure:
        if last and _is_last_trading_day(last, days, least):
            return [last]
        if today is None:
            raise
        warn(f"{failure.finding}, so there is no trend", declared.PRICES.name)
        return [today]
    if today and dates[-1] < today <= (end or today):
        dates.append(today)
    return with_full_window(dates, days, window)


def read_market_study(inputs: Inputs) -> MarketStudy:
    options = inputs.options(declared.SRISK_SETTINGS.values())
    for table in declared.MARKET:
        if not inputs.filled(table):
            raise Missing(
                f"found no {table.title.lower()}, which SRISK needs too; press Import data", table.name
            )
    methods = [
        own
        for own in METHOD_TITLES
        if own != "simulated" or own == options["method"] or inputs[declared.ALSO_SIMULATED]
    ]
    # Every method of the range uses its own settings, so none of them is idle.
    widest = options | {"method": methods[-1], "factor": SRISK_OPTIONS["factor"].default}
    prices, index, values, debt = map(inputs.grid, declared.MARKET)
    if options["net_separate_accounts"] and not has_separate_accounts(debt):
        raise Missing(
            "found no column separate_accounts on Liabilities, and Import data does not keep it. Clear that sheet's "
            "table and paste the long table in its place, with the columns date, firm, liabilities and "
            "separate_accounts; or leave this blank",
            declared.SRISK_SETTINGS["net_separate_accounts"].name,
        )
    data = read_banks_market(prices, index, values, debt, widest)
    settings = settings_of(options)
    roster = read_roster(inputs, data.prices, options["k"])
    today = None if ends_with_history(inputs) else inputs[DATA_DATE] or data.prices.dates[-1].item()
    study = MarketStudy(
        data,
        options,
        replace(settings, k=roster.ratios or settings.k),
        roster,
        methods,
        [],
        today or dt.date.max,
    )
    if today:
        _require_result([study.now])
    study.dates = _history(inputs, data, settings.window, today)
    return study


def _require_result(results: Sequence[Assessment]) -> None:
    if not any(map(has_result, results)):
        cause = min(filter(None, results[-1].banks.causes), key=lambda own: isinstance(own, Notice))
        raise Missing(
            f"no bank has a result at {results[-1].date}; {cause.cause}",
            cause.argument,
            cause.row,
            cause.column,
        )


def assess_history(market: MarketStudy, progress: Progress) -> None:
    """Assess every month. A workbook without a data date takes the last month with a result."""
    for done, date in enumerate(market.dates):
        progress(done / len(market.dates))
        market.at(date)
    if market.date == dt.date.max:
        _require_result(market.history)
        market.date = next(filter(has_result, reversed(market.history))).date


def report_market_findings(market: MarketStudy, further: Sequence[dt.date]) -> None:
    """A bank's standing in an earlier month, such as a late listing, is only a note. A doubtful figure still warns."""

    def mild(result: Assessment) -> Assessment:
        causes = [
            Note(cause.cause, cause.argument, cause.row, cause.column)
            if isinstance(cause, Notice) and not today
            else cause
            for cause, today in zip(result.banks.causes, market.now.banks.causes, strict=True)
        ]
        return replace(result, banks=replace(result.banks, causes=causes))

    earlier = [mild(market.at(date)) for date in sorted({*market.dates, *further} - {market.date})]
    report_causes([*earlier, market.now], among=Note)
