"""Formats 1 and 2 as the inputs of format 3."""

from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

from finstab_xl.books.distance_to_default import inputs as declared
from finstab_xl.books.distance_to_default.change import KEPT_TABLES
from finstab_xl.books.kit.declare import Book, Setting
from finstab_xl.books.kit.identity import DATA_DATE
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.older import OlderFormats, kept_table
from finstab_xl.cells.tables import spellings_of
from finstab_xl.cells.values import Grid, name_key
from finstab_xl.jobs.workbook import Source
from finstab_xl.measures.merton.dated import DATED_OPTIONS

# These tables were read by the place of their columns, so the user may have changed their headings.
_BY_POSITION = declared.RATINGS, declared.ACCOUNTS


class OlderDistances(OlderFormats):
    option_lists: ClassVar[Mapping[str, Sequence[Setting]]] = {"options": declared.MODEL_SETTINGS}
    former_names: ClassVar[Mapping[str, str]] = {DATA_DATE.name: "second_date"}
    needed = ("market_values", "liabilities", "rate", "firms", "options")

    def read(self, book: Book, source: Source) -> Inputs:
        inputs = super().read(book, source)
        cells = inputs.cells
        if not inputs.given(declared.MIN_RETURNS):
            cells[declared.MIN_RETURNS.name] = [[float(DATED_OPTIONS["min_returns"].default)]]
        for table in (own for own in _BY_POSITION if inputs.format and inputs.filled(own)):
            header, names = cells[table.name][0], (*table.required, *table.optional)
            if not all(
                {*map(name_key, header)} & {*spellings_of(name, table.aliases)} for name in table.required
            ):
                header[: len(names)] = names[: len(header)]
        cells[declared.PRICES_ALONE] = [[None]]
        if inputs.format < 2:
            cells[declared.TO_QUARTER_END] = [[None]]
        return inputs

    def kept_results(self, source: Source, number: int) -> Mapping[str, Grid]:
        return {name: kept_table(source, number, name) for name in KEPT_TABLES}

    def modernise(self, inputs: Inputs) -> Iterator[str]:
        del inputs.cells[declared.PRICES_ALONE]
        if inputs.cells.pop(declared.TO_QUARTER_END, None):
            yield "the second date is now the data date, and the history ends there"
        if inputs.filled(declared.SHARE_PRICES):
            yield "the range share_prices is now on the sheet Share prices, and every page takes its volatility from it"
        yield from super().modernise(inputs)
