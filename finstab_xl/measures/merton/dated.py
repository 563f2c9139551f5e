"""A list of firms with their dated market values and liabilities, and their results at any date."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cache import cached
from finstab_xl.cells import options as option
from finstab_xl.cells.names import means_firm
from finstab_xl.cells.numbers import whole
from finstab_xl.cells.panels import read_panel, read_reports
from finstab_xl.cells.tables import Table, read_table
from finstab_xl.cells.units import same_unit
from finstab_xl.cells.values import Cell, as_grid, is_blank, is_blank_row, is_empty, is_left_out, trimmed
from finstab_xl.errors import FinstabError, Missing, OutOfRange
from finstab_xl.measures.market.data import MarketData, read_market_data
from finstab_xl.measures.market.firm_headings import FIRM_HEADINGS
from finstab_xl.measures.market.options import REPORTING_LAG, max_report_age
from finstab_xl.measures.market.rates import read_rate
from finstab_xl.measures.market.status import FirmFinding
from finstab_xl.measures.merton.firm_table import read_sectors
from finstab_xl.measures.merton.kmv_inputs import MAX_REPORT_AGE
from finstab_xl.measures.merton.results import (
    FIT_OPTIONS,
    firm_columns,
    fit_settings,
    sector_columns,
)
from finstab_xl.measures.merton.screening import less_skipped, screen_fit
from finstab_xl.measures.merton.share_prices import PRICES, Equity, are_trading, from_prices, require_a_match
from finstab_xl.measures.screens import frequency, market_units
from finstab_xl.measures.screens.jumps import warn_of_idle_skips
from finstab_xl.measures.screens.options import idle
from finstab_xl.panel import Dates, Panel, covered_ends, day

if TYPE_CHECKING:
    from finstab_xl.models.merton.firms import Firms, FitSettings

DATED_OPTIONS = {
    "window": option.number(250, whole(2, 100_000), "Returns up to the date that the fit uses."),
    "barrier": option.choice(
        "total",
        "half_long_term",
        help="total liabilities, or half_long_term: short-term plus half of long-term.",
    ),
    "between_reports": option.choice(
        "interpolate",
        "carry",
        help="Liabilities between reports: interpolate, or carry the last forward. No later report is used.",
    ),
    "reporting_lag": REPORTING_LAG,
    "max_report_age": max_report_age(MAX_REPORT_AGE, "liabilities, or a dated rate,"),
    **FIT_OPTIONS,
    # Dated liabilities grow, and a fitted drift would take that borrowing for a return on assets.
    "drift": replace(FIT_OPTIONS["drift"], default="rate"),
}
LONG_TERM = "long_term", "long_term_liabilities", "long_term_debt", "dltt", "dlttq"
# A date on a weekend or a holiday takes the prices of the last trading day.
_CLOSED_DAYS = 7


@dataclass(frozen=True)
class ListedFirms:
    """The listed firms with their sectors and market data.

    `data` holds the firms in the order of the list, with the default barrier for their liabilities. If `priced`,
    its prices are share prices, whose dates are the rows of the fit.
    """

    sectors: list[str]
    data: MarketData
    rate: Panel
    options: Mapping[str, Any]
    priced: bool = False

    @property
    def last_date(self) -> dt.date:
        """The last day with market values, or the quarter end if the market is closed from then until that."""
        days = self.data.market_values.dates
        last: dt.date = max([days[-1], *covered_ends(days, "quarter")[-1:]]).item()
        return last

    def with_prices(self, prices: Any) -> "ListedFirms":
        quotes = _read_prices(prices, self.data.market_values.names, self.options["window"])
        return replace(self, data=replace(self.data, prices=quotes), priced=True)

    def until(self, date: dt.date) -> "ListedFirms":
        return replace(self, data=self.data.until(date), rate=self.rate.until(date))

    def at(self, date: dt.date | None) -> "Snapshot":
        """The window that ends at `date`, or at the last market value, from what was known then."""
        options = self.options
        end = self.data.market_values.dates[-1] if date is None else day(date)
        _require_date(end, self.data.market_values.dates, "market values")
        if self.priced:
            _require_date(end, self.data.prices.dates, "prices")
        window = self.data.prices.window(end, options["window"] + 1)
        # A quarter that ends on a Sunday still has its report set beside Friday's prices.
        dates, age = np.append(window.dates[:-1], end), self.data.max_age
        known = self.data.until(end)
        values, debt = known.market_values, known.liabilities_on(dates, options["between_reports"])
        rate = self.rate.on(dates, max_age=age if len(self.rate.dates) > 1 else None).values
        if np.isnan(rate[-1, 0]):
            raise Missing(
                f"found no rate in the {age} days up to {end}; add one, or raise max_report_age", "rate"
            )
        prices = known.prices
        failures = [
            a or b or c for a, b, c in zip(values.failures, debt.failures, prices.failures, strict=True)
        ]
        equity = _from_prices(values, prices, options) if self.priced else Equity(values.values)
        equity = less_skipped(equity, prices.dates, prices.names, options)
        return Snapshot(self, equity, debt.values, rate, failures, window.dates, known)


def _reach(days: Dates) -> float:
    """The days for which a row stands."""
    return max(_CLOSED_DAYS, float(np.median(np.diff(days).astype(int))) if len(days) > 1 else 1)


def has_row_for(end: np.datetime64, days: Dates) -> bool:
    known = days[days <= end]
    return bool(len(known) and (end - known[-1]).astype(int) <= _reach(days))


def _require_date(end: np.datetime64, days: Dates, what: str) -> None:
    if not has_row_for(end, days):
        span = f", which run from {days[0]} to {days[-1]}" if len(days) else ""
        raise Missing(f"found {end}, expected a date with {what}{span}; add them, or change the date", "date")


def _from_prices(values: Panel, prices: Panel, options: Mapping[str, Any]) -> Equity:
    """A market value on a day without prices, such as a month end on a Sunday, goes with the prices before it."""
    rows = np.searchsorted(prices.dates, values.dates, "right") - 1
    ages = (values.dates - prices.dates[rows]).astype(int)
    near = (rows >= 0) & (ages <= _reach(prices.dates))
    beside = np.full(prices.values.shape, np.nan)
    for firm, own in enumerate(values.values.T):
        given = np.flatnonzero(near & ~np.isnan(own))
        places, first = np.unique(rows[given], return_index=True)
        beside[places, firm] = own[given[first]]
    trading = are_trading(values.values, values.dates, options)
    equity = from_prices(prices.names, prices.dates, beside, prices.values, trading, options)
    # A bad price spoils its firm, and a failure counts even if it is dated between two rows of prices.
    series = np.where([bool(failure) for failure in prices.failures], np.nan, equity.values)
    for firm, own in enumerate(values.values.T):
        if not trading[firm] and 0 in own[np.flatnonzero(own >= 0)[-1:]]:
            series[-1, firm] = 0
    return replace(equity, values=series)


@dataclass(frozen=True)
class Snapshot:
    """The listed firms' data as known at one date.

    `equity` has every row up to the date; `debt`, `rate` and `dates` have those of the window.
    """

    listed: ListedFirms
    equity: Equity
    debt: Floats
    rate: Floats
    failures: list[FinstabError | None]
    dates: Dates
    known: MarketData

    @cached_property
    def settings(self) -> "FitSettings":
        return fit_settings(self.listed.options, self.dates)

    @cached_property
    def firms(self) -> "Firms":
        from finstab_xl.models.merton.firms import fit_firms

        window = self.listed.options["window"]
        if len(self.dates) > frequency.frequency_of(self.dates).enough(window):
            window = len(self.dates) - 1  # a year of weeks is no partial window
        return cached(fit_firms, self.equity.values, self.debt, self.rate, self.settings, window)

    @cached_property
    def findings(self) -> list[FirmFinding]:
        options, dates = self.listed.options, self.dates
        values, debt = self.known.market_values, self.known.liabilities
        since = None if options["window_debt"] == "latest" else dates[0] - np.timedelta64(self.known.lag, "D")
        arguments = values.argument, debt.argument
        found = market_units.swapped_amounts(
            values.values, values.dates, debt.values, debt.dates, debt.argument
        )
        found += market_units.report_jumps(debt, since)
        if options["window"] == DATED_OPTIONS["window"].default:
            found += frequency.long_window(dates, self.known.prices.argument)
        rates = self.rate[:, 0], self.listed.rate.until(dates[-1]).values[:, 0]
        return found + screen_fit(values.names, dates, self.equity, *rates, self.firms, options, arguments)

    def columns(self) -> dict[str, list[Cell]]:
        """The firm table by column."""
        columns = firm_columns(self.listed.data.prices.names, self.firms, self.failures, self.findings)
        return columns | {"sector": list(self.listed.sectors)}

    def sectors(self) -> dict[str, list[Cell]]:
        """The sector table by column. Its portfolio figures fit the summed series of the firms with a result."""
        from finstab_xl.models.merton.firms import fit_firms
        from finstab_xl.models.merton.sectors import groups, pooled_series

        firms = self.firms
        names, members = groups(self.listed.sectors)
        debt = self.debt
        if self.settings.window_debt == "latest":
            debt = np.broadcast_to(firms.debt, debt.shape)
        pooled = cached(
            fit_firms,
            *pooled_series(self.equity.values[-len(debt) :], debt, members & firms.converged),
            self.rate,
            self.settings,
        )
        figures = {name: getattr(firms, name) for name in ("assets", "dd", "pd", "put", "equity")}
        return sector_columns(names, members, firms.converged, figures, pooled.dd)


def read_listed_firms(
    firms: Any,
    market_values: Any,
    liabilities: Any,
    rate: Any,
    long_term: Any,
    options: Mapping[str, Any],
    prices: Any = None,
) -> ListedFirms:
    require_room_for_returns(options)
    listed = listed_firms(*_read_list(firms), market_values, liabilities, rate, long_term, options)
    if not is_left_out(prices, PRICES):
        listed = listed.with_prices(prices)
    warn_of_idle_skips(options["skip_days"], listed.data.prices.dates, listed.data.prices.names)
    warn_if_reports_idle(options)
    return listed


def require_room_for_returns(options: Mapping[str, Any]) -> None:
    if options["min_returns"] > options["window"]:
        found = f"found a window of {options['window']} and min_returns of {options['min_returns']}"
        raise OutOfRange(
            f"{found}, expected the window to be the larger; raise it, or lower min_returns", "options"
        )


def warn_if_reports_idle(options: Mapping[str, Any]) -> None:
    if options["window_debt"] == "latest":
        idle(options, DATED_OPTIONS, "between_reports", needs="window_debt=dated")


def listed_firms(
    names: list[str],
    sectors: list[str],
    market_values: Any,
    liabilities: Any,
    rate: Any,
    long_term: Any,
    options: Mapping[str, Any],
) -> ListedFirms:
    """With no `names`, every firm of the market values counts."""
    lag, age = options["reporting_lag"], options["max_report_age"]
    data = read_market_data(
        market_values, liabilities, window=options["window"], lag=lag, max_age=age, firms=names
    )
    names = names or data.prices.names
    if options["barrier"] == "half_long_term":
        if is_empty(long_term, "long_term"):
            cure = "give them, or set the barrier to total"
            raise Missing(
                f"found only blanks, expected long-term liabilities for this barrier; {cure}", "long_term"
            )
        long = read_reports(long_term, "long_term", LONG_TERM).select(names)
        values, debt = data.market_values, data.liabilities
        same_unit(*((panel.argument, panel.units) for panel in (values, debt, long)))
        data = replace(data, liabilities=_less_half(debt, long))
    return ListedFirms(sectors or [""] * len(names), data, read_rate(rate), options)


def _read_prices(prices: Any, names: list[str], window: int) -> Panel:
    """The firms' prices. A firm that has none is no error, and other columns, such as an index, are passed over."""
    panel = read_panel(prices, PRICES, window=window)
    require_a_match(places := panel.places(names), names)
    panel = panel.select(names)
    return replace(
        panel, failures=[None if at is None else own for at, own in zip(places, panel.failures, strict=True)]
    )


def _read_list(firms: Any) -> tuple[list[str], list[str]]:
    """The firms' names and sectors. There are none if the range is blank, or holds only its header."""
    rows = [line for line in trimmed(as_grid(firms, "firms")) if not is_blank_row(line)]
    # LibreOffice passes a lone blank cell as 0.
    if not rows or rows == [[0]] or (len(rows) == 1 and means_firm(rows[0][0])):
        return [], []
    aliases = {"sector": FIRM_HEADINGS["sector"]}
    return firms_and_sectors(read_table(firms, "firms", ["firm"], ["sector"], key="firm", aliases=aliases))


def firms_and_sectors(table: Table) -> tuple[list[str], list[str]]:
    for index, cell in enumerate(table.cells("firm")):
        if is_blank(cell):
            raise table.locate(Missing("found a blank, expected the firm's name"), index, "firm")
    return table.names("firm"), read_sectors(table)


def _less_half(total: Panel, long: Panel) -> Panel:
    """Short-term plus half of long-term liabilities, on the dates for which both are reported."""
    from finstab_xl.models.merton.claims import default_barrier

    values = long.on(total.dates, "exact").values
    faults = dict(total.faults)
    for (row, firm), fault in long.faults.items():
        for place in np.flatnonzero(total.dates == long.dates[row]).tolist():
            faults.setdefault((place, firm), fault)
    for row, firm in np.argwhere(values > total.values).tolist():
        found = f"found {values[row, firm]:.12g} at {total.dates[row]}"
        cause = f"{total.names[firm]}: {found}, expected at most all its liabilities, {total.values[row, firm]:.12g}"
        faults[row, firm] = OutOfRange(cause, long.argument)
        values[row, firm] = np.nan
    absent = [None if failure in long.faults.values() else failure for failure in long.failures]
    failures = [own or other for own, other in zip(total.failures, absent, strict=True)]
    for (_, firm), fault in faults.items():
        failures[firm] = failures[firm] or fault
    return replace(total, values=default_barrier(total.values, values), failures=failures, faults=faults)
