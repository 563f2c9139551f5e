"""The firms and their market data, as the inputs give them."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from finstab_xl.books.distance_to_default import inputs as declared
from finstab_xl.books.kit.calls import declared_table
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.identity import DATA_DATE
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.places import as_inputs
from finstab_xl.books.kit.words import in_a_list
from finstab_xl.cells.values import error_text, label
from finstab_xl.errors import Missing
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.measures.merton.dated import (
    DATED_OPTIONS,
    ListedFirms,
    firms_and_sectors,
    has_row_for,
    listed_firms,
    require_room_for_returns,
    warn_if_reports_idle,
)
from finstab_xl.measures.merton.share_prices import PRICES
from finstab_xl.measures.screens.frequency import frequency_of
from finstab_xl.measures.screens.jumps import warn_of_idle_skips
from finstab_xl.models.merton.firms import FULL_SHARE
from finstab_xl.notices import note, warn
from finstab_xl.panel import Panel, day, firm_key

MOST_NAMED = 8
# The inputs that fill the arguments of these names.
ARGUMENT_INPUTS = {PRICES: declared.SHARE_PRICES.name, "date": DATA_DATE.name}


@dataclass(frozen=True)
class ListedMarket:
    """`names` are for display. The `sources` differ in what gives the volatility, and the first is the best."""

    names: list[str]
    sources: list[ListedFirms]

    @property
    def listed(self) -> ListedFirms:
        return self.sources[0]

    @property
    def headings(self) -> list[str]:
        return self.listed.data.market_values.names

    def until(self, date: dt.date) -> "ListedMarket":
        return replace(self, sources=[own.until(date) for own in self.sources])

    def source_at(self, date: dt.date) -> ListedFirms:
        """Share prices serve if they reach the date, and have most of the days of the market values' window."""
        best, end = self.listed, day(date)
        wanted = best.data.market_values.window(end, best.options["window"] + 1).dates
        days = best.data.prices.until(end).dates
        covered = len(wanted) and np.count_nonzero(days >= wanted[0]) >= FULL_SHARE * len(wanted)
        return best if covered and has_row_for(end, days) else self.sources[-1]


def _model_options(inputs: Inputs) -> dict[str, Any]:
    chosen = inputs.options(declared.MODEL_SETTINGS)
    options = {
        key: own.default if chosen[key] is None else own.read(chosen[key])
        for key, own in DATED_OPTIONS.items()
    }
    with as_inputs({"options": declared.WINDOW.name}):
        require_room_for_returns(options)
    with as_inputs({"options": declared.BETWEEN_REPORTS.name}):
        warn_if_reports_idle(options)
    return options


def _firm_list(inputs: Inputs) -> tuple[list[str], list[str], list[str]]:
    """Headings, sectors and display names. Namesakes get their headings too."""
    if not inputs.in_use(declared.FIRMS):
        return [], [], []
    table = declared_table(inputs, declared.FIRMS)
    headings, sectors = firms_and_sectors(table)
    for column in declared.FIRMS.optional:
        if column not in table.columns and (cure := table.cure(column)):
            warn(f"found no column named {column}{cure}", table.argument, table.header_row + 1)
    cells = table.cells("name") if table.has("name") else headings
    names = [
        ("" if error_text(cell) else label(cell)) or own for cell, own in zip(cells, headings, strict=True)
    ]
    uses = Counter(map(firm_key, names))
    names = [
        f"{name} ({own})" if uses[firm_key(name)] > 1 and name != own else name
        for name, own in zip(names, headings, strict=True)
    ]
    return headings, sectors, names


def _require_data(inputs: Inputs, table: Dataset) -> None:
    if not inputs.filled(table) and not any(isinstance(cell, float) for cell in inputs.grid(table)[0]):
        raise Missing(f"found no {table.title.lower()}; press Import data, or fill the table", table.name)


def _warn_of_idle_reports(barriers: Panel) -> None:
    if dates := list(map(str, barriers.dates[np.isnan(barriers.values).all(axis=1)][::-1])):
        warn(
            f"found no long-term liabilities at {in_a_list(dates, 3)}, so those reports are not used; add them",
            declared.LONG_TERM.name,
        )


def read_listed_market(context: Context) -> ListedMarket:
    inputs, needed = context.inputs, (declared.MARKET_VALUES, declared.LIABILITIES, declared.RATE)
    for table in needed if inputs.format else ():
        _require_data(inputs, table)
    options = _model_options(inputs)
    headings, sectors, names = _firm_list(inputs)
    values, debt, rate = map(inputs.grid, needed)
    long_term = None
    if inputs.in_use(declared.LONG_TERM):
        if options["barrier"] == "total":
            note(
                "long-term liabilities are not used while the default barrier is total", declared.BARRIER.name
            )
        else:
            long_term = inputs.grid(declared.LONG_TERM)
    with as_inputs({} if long_term else {"long_term": declared.BARRIER.name}):
        plain = listed_firms(headings, sectors, values, debt, rate, long_term or [[None]], options)
    if long_term:
        _warn_of_idle_reports(plain.data.liabilities.until(inputs[DATA_DATE]))
    if unlisted := plain.data.unlisted:
        warn(
            f"the totals leave out {in_a_list(unlisted, MOST_NAMED)} of Market values; list here each firm that counts",
            declared.FIRMS.name,
        )
    sources = [plain]
    if inputs.in_use(declared.SHARE_PRICES):
        with context.optional("the part Share prices"), as_inputs(ARGUMENT_INPUTS):
            priced = plain.with_prices(inputs.grid(declared.SHARE_PRICES))
            # Month ends cannot stand in for daily prices.
            as_often = (
                frequency_of(plain.data.prices.dates).periods
                >= frequency_of(priced.data.prices.dates).periods
            )
            sources = [priced, plain] if as_often and declared.PRICES_ALONE not in inputs.cells else [priced]
    market = ListedMarket(names or plain.data.market_values.names, sources)
    with as_inputs({"options": declared.SKIP_DAYS.name}):
        days = np.unique(np.concatenate([own.data.prices.dates for own in sources]))
        warn_of_idle_skips(options["skip_days"], days, market.headings)
    return market
