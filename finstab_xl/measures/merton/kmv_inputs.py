"""The arguments of MERTON_KMV: a block of market values, with debt and rates that lie beside it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cache import cached
from finstab_xl.cells.blocks import Block
from finstab_xl.cells.dates import is_date
from finstab_xl.cells.lists import by_name, find_list
from finstab_xl.cells.numbers import NON_NEGATIVE, POSITIVE, RATE, scalar
from finstab_xl.cells.panels import as_panel, at_period_ends, dated_rows, read_dated
from finstab_xl.cells.region import margin
from finstab_xl.cells.region.header import SEARCH_ROWS
from finstab_xl.cells.units import same_unit
from finstab_xl.cells.values import Cell, Grid, as_grid, is_empty, is_left_out, trimmed
from finstab_xl.cells.vectors import Vector, read_vector
from finstab_xl.errors import BadValue, FinstabError, Missing
from finstab_xl.measures.market.data import LIABILITIES, MARKET_VALUE
from finstab_xl.measures.market.rates import read_rate
from finstab_xl.measures.market.status import FirmFinding
from finstab_xl.measures.merton.results import firm_columns, fit_settings
from finstab_xl.measures.merton.screening import less_skipped, screen_fit
from finstab_xl.measures.merton.share_prices import PRICES, Equity, are_trading, from_prices, require_a_match
from finstab_xl.measures.screens.jumps import warn_of_idle_skips
from finstab_xl.measures.screens.market_units import report_jumps, swapped_amounts
from finstab_xl.notices import gathering, report, warn
from finstab_xl.panel import Dates, Method, Panel, find_firms

MAX_REPORT_AGE = 400


@dataclass(frozen=True)
class FirmBlock:
    """Firms' market values, debt and rate, oldest period first. A firm with an error has only NaN for its values."""

    names: list[str]
    dates: Dates | None
    equity: Floats
    debt: Floats
    rate: Floats
    failures: list[FinstabError | None]
    reports: Panel | None
    prices: Floats | None

    def columns(self, options: Mapping[str, Any]) -> dict[str, list[Cell]]:
        """The firm table by column."""
        from finstab_xl.models.merton.firms import fit_firms

        names, dates = self.names, self.dates
        equity = Equity(self.equity)
        if self.prices is not None:
            trading = are_trading(self.equity, dates, options)
            equity = from_prices(names, dates, self.equity, self.prices, trading, options)
        equity = less_skipped(equity, dates, names, options)
        if dates is not None:
            warn_of_idle_skips(options["skip_days"], dates, names)
        firms = cached(fit_firms, equity.values, self.debt, self.rate, fit_settings(options, dates))
        findings = screen_fit(
            names, dates, equity, self.rate[:, 0], self.rate[:, 0], firms, options, ("equity", "debt")
        )
        findings += swapped_amounts(equity.values, dates, self.debt, dates, "debt") + self._debt_jumps(
            options
        )
        return firm_columns(names, firms, self.failures, findings)

    def _debt_jumps(self, options: Mapping[str, Any]) -> list[FirmFinding]:
        reports, dates = self.reports, self.dates
        latest = options["window_debt"] == "latest"
        if reports is not None and dates is not None:
            return report_jumps(reports.until(dates[-1]), None if latest else dates[0])
        periods = np.arange(1, len(self.debt) + 1) if dates is None else dates
        rows = Panel(cast("Dates", periods), self.names, self.debt, self.failures, "debt")
        return report_jumps(rows, None if latest else cast("np.datetime64", periods[0]))


def read_firm_block(equity: Any, debt: Any, rate: Any, prices: Any) -> FirmBlock:
    block = at_period_ends(read_dated(equity, "equity", NON_NEGATIVE, MARKET_VALUE))
    debts, debt_failures, reports = _read_debt(as_grid(debt, "debt"), block)
    failures = [own or other for own, other in zip(block.failures, debt_failures, strict=True)]
    quotes = None
    if not is_left_out(prices, PRICES):
        quotes, price_failures = _read_prices(prices, block)
        failures = [own or other for own, other in zip(failures, price_failures, strict=True)]
    values = np.where([failure is not None for failure in failures], np.nan, block.values)
    rates, rows = _read_rates(as_grid(rate, "rate"), len(values), block.dates), dated_rows(block)
    dates = None if block.dates is None else block.dates[rows]
    if dates is not None and len(rows) < len(values):
        warn(f"the dates after {dates[-1]} have no figures, so the results are for that day", "equity")
    debts, rates = np.broadcast_to(debts, values.shape), np.broadcast_to(rates, len(values))
    quotes = None if quotes is None else quotes[rows]
    return FirmBlock(
        block.names, dates, values[rows], debts[rows], rates[rows, None], failures, reports, quotes
    )


def _read_prices(value: Any, block: Block) -> tuple[Floats, list[FinstabError | None]]:
    """The prices beside the market values, by date and name where both have them, and each firm's error."""
    own = at_period_ends(read_dated(value, PRICES, NON_NEGATIVE))
    periods, firms = block.values.shape
    named = own.named and block.named and len(own.names) * firms > 1
    dated = own.dates is not None and block.dates is not None
    if not (named or len(own.names) == firms) or not (dated or len(own.values) == periods):
        found = f"found {len(own.values)} by {len(own.names)} values"
        raise BadValue(
            f"{found}, expected {periods} by {firms} like equity; or dates and names in both", PRICES
        )
    places = find_firms(block.names, own.names, own.codes) if named else list(range(firms))
    require_a_match(places, block.names)
    rows = np.arange(periods)
    if own.dates is not None and block.dates is not None:
        _, rows, shared = np.intersect1d(block.dates, own.dates, return_indices=True)
        if not len(rows):
            raise BadValue("found none of the dates of equity, expected the same days", PRICES)
        own = own.take(shared.tolist())
    prices, failures = np.full((periods, firms), np.nan), own.failures
    for firm, place in enumerate(places):
        if place is not None:
            prices[rows, firm] = own.values[:, place]
    return prices, [None if place is None else failures[place] for place in places]


def _read_debt(grid: Grid, block: Block) -> tuple[Floats, list[FinstabError | None], Panel | None]:
    """The debt beside the market values, each firm's error, and the reports if they are dated."""
    periods, firms = block.values.shape
    if len(grid) * len(grid[0]) == 1:
        return np.full(firms, scalar(grid, "debt", POSITIVE)), [None] * firms, None
    if per_firm := _per_firm(grid, block):
        numbers, problems = per_firm.checked(POSITIVE)
        failures: list[FinstabError | None] = [None] * firms
        for firm, problem in problems.items():
            place = problem.argument, problem.row, problem.column
            failures[firm] = type(problem)(f"{block.names[firm]}: {problem.cause}", *place)
        return numbers, failures, None
    own = read_dated(grid, "debt", NON_NEGATIVE, LIABILITIES, reports=True)
    one_more = own.named and own.dates is None and len(own.names) > firms
    if one_more and block.dates is not None and len(own.values) != periods:
        # A few day numbers do not prove themselves dates, but nothing else can fit.
        with suppress(FinstabError):
            own = read_dated(grid, "debt", NON_NEGATIVE, LIABILITIES, required=True, reports=True)
    same_unit(("equity", block.units), ("debt", own.units))
    named, dated = own.named and block.named and len(own.names) * firms > 1, block.dates is not None
    if not (named or len(own.names) == firms) or not (
        len(own.values) == periods or (dated and own.dates is not None)
    ):
        raise BadValue(
            f"found {len(own.values)} by {len(own.names)} values, expected one, one for each of the {firms} "
            f"firms, or {periods} by {firms} like equity; or dates in both",
            "debt",
        )
    panel = Panel(
        np.zeros(periods, "datetime64[D]"), own.names, own.values, own.failures, "debt", codes=own.codes
    )
    own, reports = at_period_ends(own) if dated else own, None
    if block.dates is not None and own.dates is not None:
        reports = as_panel(own).select(block.names) if named else replace(as_panel(own), names=block.names)
        days = np.sort(block.dates)
        method: Method = "exact" if np.array_equal(days, np.sort(own.dates)) else "interpolate"
        panel = replace(as_panel(own).on(days, method, max_age=MAX_REPORT_AGE), codes=own.codes)
        panel = replace(panel, values=panel.values[np.argsort(np.argsort(block.dates))])
    panel = panel.select(block.names) if named else panel
    return panel.values, panel.failures, reports


def _per_firm(grid: Grid, block: Block) -> Vector | None:
    """One cell for each firm, if the debt is a row or a column, bare or beside names."""
    firms = len(block.names)
    if sum(line.count(None) < len(line) - 3 for line in grid[:SEARCH_ROWS]) > 10:
        return None  # plainly a block, and too large to search for names
    if firms in (len(grid), len(grid[0])) and is_empty(grid, "debt"):
        return Vector("debt", [None] * firms, len(grid[0]) == firms, range(firms), firms, line=0)
    try:
        with gathering() as problems:
            found = find_list(grid, "debt", block.names, counts=[firms])
    except (BadValue, Missing):
        return None
    if found.names and block.named and any(at is not None for at in find_firms(block.names, found.names)):
        found = by_name(found, block.names, "firm")
    elif (
        any(map(is_date, found.names or ()))
        or (found.names and block.named and firms > 1)
        or firms not in (len(found.cells), found.room - found.places[0])
    ):
        return None
    for problem in problems:
        report(problem)
    places = [*found.places, *range(found.places[-1] + 1, found.room)][:firms]
    return replace(found, cells=[*found.cells, *[None] * firms][:firms], places=places, line=found.line or 0)


def _read_rates(grid: Grid, periods: int, dates: Dates | None) -> Floats:
    used = trimmed(grid)
    if not used:
        raise Missing(f"found a blank, expected {RATE.expected}", "rate")
    if dates is not None and len(used) > 1 and len(used[0]) - margin(used) > 1:
        return read_rate(used).on(np.sort(dates)).values[np.argsort(np.argsort(dates)), 0]
    if (given := read_vector(grid, "rate", header=True)).names and len(given.cells) > 1:
        raise BadValue("found dates or names beside the rates, expected dates in equity too", "rate")
    rates = given.numbers(RATE, gaps=True)
    if len(rates) not in (1, periods):
        raise BadValue(f"found {len(rates)} values, expected one, or {periods}: one for each period", "rate")
    return rates
