"""Formats 1 and 2, and bare tables, as the inputs of format 3."""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import ClassVar

from finstab_xl.books.kit.declare import Book, BookPart, Setting
from finstab_xl.books.kit.inputs import Inputs, table_cells
from finstab_xl.books.kit.older import OlderFormats, kept_table
from finstab_xl.books.systemic_banks import inputs as declared
from finstab_xl.cells.values import Grid, is_blank, name_key, trimmed
from finstab_xl.jobs.workbook import Source
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Sheet
from finstab_xl.models.systemic.schemes import BASIS_POINTS

_SPILLOVERS = "spillover_options"
# Format 2 wrote these sheets whether it had figures for them or not: each one's key, name and first heading.
_ALWAYS_WRITTEN = (("change", "srisk_change", "Bank"), ("network", "connectedness_table", "Receiver"))


def ends_with_history(inputs: Inputs) -> bool:
    """A run of format 1 knew no data date."""
    return inputs.format < 2


def has_spillovers(inputs: Inputs) -> bool:
    return inputs.format >= 2 or _SPILLOVERS in inputs.places


def network_date(inputs: Inputs, data_date: dt.date, history_end: dt.date) -> dt.date:
    """Earlier formats had the table of connectedness at the end of the history."""
    return data_date if inputs.format >= 3 else history_end


class OlderSystemicBanks(OlderFormats):
    option_lists: ClassVar[Mapping[str, Sequence[Setting]]] = {
        "options": list(declared.SRISK_SETTINGS.values()),
        _SPILLOVERS: declared.SPILLOVER_SETTINGS,
        "weights": declared.WEIGHT_SETTINGS,
    }
    former_names: ClassVar[Mapping[str, str]] = {"data_date": "report_date"}
    # The two calculators have cells of their own beside their tables, and are read apart.
    new = tuple(
        own.name
        for own in (
            *(declared.FIRMS, declared.NETWORK_FIRMS, declared.ALSO_SIMULATED, declared.ONE_DENOMINATOR),
            *(declared.OWN_RETURNS, declared.OWN_MES),
        )
    )
    needed = (*(own.name for own in declared.MARKET), "options", "history_from", "history_to")

    def read(self, book: Book, source: Source) -> Inputs:
        inputs = super().read(book, source)
        inputs.cells.setdefault(declared.NETWORK_BY.name, [["market value"]])
        for name in (declared.OWN_RETURNS.name, declared.OWN_MES.name):
            if area := source.locate(name):
                inputs.places[name], inputs.cells[name] = area, table_cells(source, area)
        market, banks = source.locate("own_market"), source.locate("own_returns")
        if market and banks and declared.OWN_RETURNS.name not in inputs.cells:
            rows = zip_longest(source.read(market), source.read(banks))
            joined = [[*(level or [None]), *(returns or [None] * banks.width)] for level, returns in rows]
            inputs.cells[declared.OWN_RETURNS.name] = trimmed(joined)
            inputs.places[declared.OWN_RETURNS.name] = market.columns(0, 1 + banks.width)
        return inputs

    def kept_results(self, source: Source, number: int) -> Mapping[str, Grid]:
        return {name: kept_table(source, number, name) for name in ("banks", "settings")}

    def with_former_sheets(
        self, inputs: Inputs, sheets: dict[str, Sheet], unused: Callable[[str], Sheet]
    ) -> dict[str, Sheet]:
        for key, name, heading in _ALWAYS_WRITTEN if "history" in sheets and has_spillovers(inputs) else ():
            if key not in sheets:
                sheets[key] = unused(key)
                sheets[key].grid(4, 0, [[heading]], look.PLAIN, name)
        return sheets

    def modernise(self, inputs: Inputs) -> Iterator[str]:
        cells = inputs.cells
        del cells[declared.NETWORK_BY.name]
        if inputs.format == 2 and inputs.filled(declared.PRICES):
            yield (
                "connectedness is now among the largest banks by liabilities, so its figures may differ; for those "
                f'that you had, set "{declared.NETWORK_BY.label}" to market value'
            )
        if name_key(inputs.cell(declared.VIEW)) == "ranks":
            del cells[declared.VIEW.name]  # the former default; all the tables are now drawn
        if caps := cells.get(declared.CAPS.name):
            cells[declared.CAPS.name] = [
                [BASIS_POINTS if name_key(cap) == "none" else cap] for (cap,) in caps
            ]
        for setting in (declared.MONTHS, declared.TOP):
            if is_blank(inputs.cell(setting)) and setting.name in cells:
                cells[setting.name] = [[1 if setting is declared.MONTHS else setting.option.default]]
        yield from super().modernise(inputs)

    def is_used(self, inputs: Inputs, part: BookPart) -> bool:
        return super().is_used(inputs, part) or (
            part is declared.DESIGNATION and inputs.filled(declared.PRICES)
        )
