"""The arguments of MERTON_KMV: a block of market values, with debt and rates that lie beside it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cache import cached
from finstab_xl.cells.blocks import Block
from finstab_xl.cells.number_text import is_words
from finstab_xl.cells.numbers import NON_NEGATIVE, POSITIVE, RATE, scalar, to_numbers
from finstab_xl.cells.panels import as_panel, dated_rows, read_dated
from finstab_xl.cells.region import margin
from finstab_xl.cells.units import same_unit
from finstab_xl.cells.values import Cell, Grid, as_grid, label, trimmed
from finstab_xl.cells.vectors import read_vector
from finstab_xl.errors import BadValue, FinstabError, Missing
from finstab_xl.measures.market.data import LIABILITIES, MARKET_VALUE
from finstab_xl.measures.market.rates import read_rate
from finstab_xl.measures.market.status import Finding
from finstab_xl.measures.merton.results import firm_columns, fit_settings
from finstab_xl.measures.merton.screening import less_skipped, screen_fit
from finstab_xl.measures.screens.jumps import warn_of_idle_skips
from finstab_xl.measures.screens.market_units import report_jumps, swapped_amounts
from finstab_xl.notices import warn
from finstab_xl.panel import Dates, Method, Panel, find_firms, firm_key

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

    def columns(self, options: Mapping[str, Any]) -> dict[str, list[Cell]]:
        """The firm table by column."""
        from finstab_xl.models.merton.firms import fit_firms

        names, dates = self.names, self.dates
        equity = less_skipped(self.equity, dates, names, options)
        if dates is not None:
            warn_of_idle_skips(options["skip_days"], dates, names)
        firms = cached(fit_firms, equity, self.debt, self.rate, fit_settings(options, dates))
        findings = screen_fit(names, dates, equity, self.rate[:, 0], firms, options, ("equity", "debt"))
        findings += swapped_amounts(equity, dates, self.debt, dates, "debt") + self._debt_jumps(options)
        return firm_columns(names, firms, self.failures, findings)

    def _debt_jumps(self, options: Mapping[str, Any]) -> list[Finding]:
        reports, dates = self.reports, self.dates
        latest = options["window_debt"] == "latest"
        if reports is not None and dates is not None:
            return report_jumps(reports.until(dates[-1]), None if latest else dates[0])
        periods = np.arange(1, len(self.debt) + 1) if dates is None else dates
        rows = Panel(cast("Dates", periods), self.names, self.debt, self.failures, "debt")
        return report_jumps(rows, None if latest else cast("np.datetime64", periods[0]))


def read_firm_block(equity: Any, debt: Any, rate: Any) -> FirmBlock:
    block = read_dated(equity, "equity", NON_NEGATIVE, MARKET_VALUE)
    debts, debt_failures, reports = _read_debt(as_grid(debt, "debt"), block)
    failures = [own or other for own, other in zip(block.failures, debt_failures, strict=True)]
    values = np.where([failure is not None for failure in failures], np.nan, block.values)
    rates, rows = _read_rates(as_grid(rate, "rate"), len(values), block.dates), dated_rows(block)
    dates = None if block.dates is None else block.dates[rows]
    if dates is not None and len(rows) < len(values):
        warn(f"the dates after {dates[-1]} have no figures, so the results are for that day", "equity")
    debts, rates = np.broadcast_to(debts, values.shape), np.broadcast_to(rates, len(values))
    return FirmBlock(block.names, dates, values[rows], debts[rows], rates[rows, None], failures, reports)


def _read_debt(grid: Grid, block: Block) -> tuple[Floats, list[FinstabError | None], Panel | None]:
    """The debt beside the market values, each firm's error, and the reports if they are dated."""
    periods, firms = block.values.shape
    if len(grid) * len(grid[0]) == 1:
        return np.full(firms, scalar(grid, "debt", POSITIVE)), [None] * firms, None
    if per_firm := _per_firm(grid, block):
        cells, places = per_firm
        numbers, problems = to_numbers(cells, POSITIVE)
        failures: list[FinstabError | None] = [None] * firms
        for firm, problem in problems.items():
            failures[firm] = type(problem)(f"{block.names[firm]}: {problem.cause}", "debt", *places[firm])
        return numbers, failures, None
    own = read_dated(grid, "debt", NON_NEGATIVE, LIABILITIES, reports=True)
    same_unit(("equity", block.units), ("debt", own.units))
    by_name, dated = own.named and block.named and len(own.names) * firms > 1, block.dates is not None
    if not (by_name or len(own.names) == firms) or not (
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
    reports = None
    if block.dates is not None and own.dates is not None:
        reports = as_panel(own).select(block.names) if by_name else replace(as_panel(own), names=block.names)
        days = np.sort(block.dates)
        method: Method = "exact" if np.array_equal(days, np.sort(own.dates)) else "interpolate"
        panel = replace(as_panel(own).on(days, method, max_age=MAX_REPORT_AGE), codes=own.codes)
        panel = replace(panel, values=panel.values[np.argsort(np.argsort(block.dates))])
    panel = panel.select(block.names) if by_name else panel
    return panel.values, panel.failures, reports


def _per_firm(grid: Grid, block: Block) -> tuple[list[Cell], list[tuple[int | None, int | None]]] | None:
    """One cell for each firm with its place, if the debt is a row or a column, bare or beside names."""
    firms, used = len(block.names), trimmed(grid) or [[None]]
    for across, lines in ((True, grid), (False, list(map(list, zip(*grid, strict=True))))):
        depth, length = (len(used), len(used[0])) if across else (len(used[0]), len(used))
        places: list[int | None] = []
        if depth == 2 and any(map(is_words, lines[0][1:] or lines[0])) and block.named:
            names = list(map(label, lines[0]))
            keys = Counter(map(firm_key, names))
            found = find_firms(block.names, names)
            places = [at if at is not None and keys[firm_key(names[at])] == 1 else None for at in found]
            if all(place is None for place in places):
                continue
        elif depth == 1 or (depth == 2 and all(map(is_words, lines[0][:length]))):
            # A label may stand before the figures, or a blank over the dates.
            skip = int(length == firms + 1 and isinstance(lines[depth - 1][0], str | None))
            if length == firms + skip or len(lines[0]) == firms:
                places = list(range(skip, skip + firms))
        if places:
            cells = [None if place is None else lines[depth - 1][place] for place in places]
            spots = [None if place is None else place + 1 for place in places]
            return cells, [(depth, spot) if across else (spot, depth) for spot in spots]
    return None


def _read_rates(grid: Grid, periods: int, dates: Dates | None) -> Floats:
    used = trimmed(grid)
    if not used:
        raise Missing(f"found a blank, expected {RATE.expected}", "rate")
    if dates is not None and len(used) > 1 and len(used[0]) - margin(used) > 1:
        return read_rate(used).on(np.sort(dates)).values[np.argsort(np.argsort(dates)), 0]
    rates = read_vector(grid, "rate", header=True).numbers(RATE, gaps=True)
    if len(rates) not in (1, periods):
        raise BadValue(f"found {len(rates)} values, expected one, or {periods}: one for each period", "rate")
    return rates
