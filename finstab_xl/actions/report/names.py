"""Which names in the workbooks' inputs are banks', and which of them mean the same bank."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress

from finstab_xl.actions.report.spellings import Spellings
from finstab_xl.books.kit.declare import Book
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.cells.names import IDENTIFIER, heading_keys, means_date, means_firm
from finstab_xl.cells.panels import read_dated
from finstab_xl.cells.tables import Table
from finstab_xl.cells.values import Cell, Grid, label, name_key
from finstab_xl.errors import FinstabError
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.tables import table_in
from finstab_xl.notices import gathering
from finstab_xl.panel import bare_ticker, firm_key

_NAMING = ("bank", "firm", "name", "lender", "borrower")
# Identifiers that mean the same in every file, as id and code do not.
_REGISTERS = heading_keys("lei cert certificate fdic_cert rssd rssd_id id_rssd isin cusip permno gvkey sedol")


def table_or_bare(grid: Grid, dataset: Dataset) -> Table:
    """Findings may quote a table that cannot be read. Its first row then counts as its header."""
    with suppress(FinstabError), gathering():
        return table_in(grid, dataset)
    places = {name_key(own): at for at, own in enumerate(grid[0])}
    columns = {name: places[name_key(name)] for name in dataset.columns if name_key(name) in places}
    return Table(dataset.name, grid, 0, columns, list(range(1, len(grid))), dataset.key, set())


def names_rows(heading: Cell) -> bool:
    return means_firm(heading) or name_key(heading) in IDENTIFIER


def bank_name_columns(table: Table) -> set[int]:
    """Those that the workbook takes for names."""
    return {table.columns[name] for name in _NAMING if name in table.columns}


def _own_words(books: Iterable[Book]) -> set[str]:
    """The words in which these workbooks describe their inputs, and so for the most part their results."""
    texts = [
        text
        for book in books
        for text in (
            *(book.template.title, *book.steps, *book.order.values()),
            *(f"{part.sheet} {part.purpose} {part.note}" for part in book.parts),
            *(
                f"{own.label} {own.option.help} {' '.join(own.option.words)}"
                for own in book.settings.values()
            ),
        )
    ]
    return set(re.findall("[a-z]+", " ".join(texts).lower()))


class BankNames:
    """All that these workbooks call their banks."""

    def __init__(self, books: Iterable[Book]) -> None:
        self.spellings = Spellings(_own_words(books))
        # By key: the names that a heading is displayed as, each under its own key, and the keys that a code stands for.
        self._displayed: dict[str, dict[str, str]] = defaultdict(dict)
        self._stands_for: dict[str, set[str]] = defaultdict(set)
        # For each register, the numbers that each name has in it, and the workbooks that use it.
        self._numbers: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        self._users: dict[str, set[Book]] = defaultdict(set)

    def read(self, inputs: Inputs) -> None:
        for dataset in filter(inputs.filled, inputs.book.reporting.bank_tables):
            grid = inputs.cells[dataset.name]
            if dataset.kind == "table":
                self._read_table(table := table_or_bare(grid, dataset), dataset)
                if dataset is inputs.book.tables[0]:
                    self._read_registers(table, inputs.book)
            elif dataset.kind == "panel":
                self._read_panel(grid, dataset)

    def identity(self, name: str) -> str:
        """The same key for all names of one bank. A heading that is displayed in two ways stands for neither."""
        key, passed = firm_key(name), set()
        while key not in passed:
            passed.add(key)
            if len(further := self._displayed.get(key) or self._stands_for.get(key) or set()) == 1:
                (key,) = further
        return f"#{min(numbers)}" if len(numbers := self._numbers_of(key)) == 1 else key

    def shown_as(self, heading: str) -> str | None:
        """The name that the sheet Firms gives it."""
        names = self._displayed.get(firm_key(heading), {})
        return min(names.values()) if len(names) == 1 else None

    def is_shared(self, name: str) -> bool:
        """Whether the workbooks' identifiers show that two banks have it."""
        return len(self._numbers_of(firm_key(name))) > 1

    def _numbers_of(self, key: str) -> set[str]:
        """In the register that most workbooks use."""
        register = max(self._users, key=lambda own: len(self._users[own]), default="")
        return self._numbers[register].get(key, set())

    def _read_table(self, table: Table, dataset: Dataset) -> None:
        named, spellings = bank_name_columns(table), self.spellings
        if table.key in table.columns:
            spellings.add(table.names("bank"))
        for at, heading in enumerate(table.header):
            cells = (label(line[at]) for line in table.lines)
            if at in named or names_rows(heading):  # an identifier may only number the rows
                spellings.add(cell for cell in cells if at in named or not spellings.needs_mark(cell))
            elif (
                dataset.open_ended
                and not named
                and at not in table.columns.values()
                and not means_date(heading)
            ):
                spellings.add([heading])  # a column for each bank
        if {"firm", "name"} <= table.columns.keys():
            self._display(list(map(label, table.cells("firm"))), list(map(label, table.cells("name"))))

    def _read_registers(self, table: Table, book: Book) -> None:
        for at, register in enumerate(map(name_key, table.header)):
            if register in _REGISTERS:
                uses = Counter(numbers := [label(line[at]).lstrip("0") for line in table.lines])
                self._users[register].add(book)
                for name, number in zip(table.names("bank"), numbers, strict=True):
                    if number and uses[number] == 1:
                        self._numbers[register][firm_key(name)].add(number)

    def _display(self, headings: Sequence[str], names: Sequence[str]) -> None:
        """Namesakes are displayed with their headings."""
        uses = Counter(firm_key(name or heading) for heading, name in zip(headings, names, strict=True))
        for heading, name in zip(headings, names, strict=True):
            if name and firm_key(name) != firm_key(heading):
                self.spellings.add([shown := f"{name} ({heading})" if uses[firm_key(name)] > 1 else name])
                self._displayed[firm_key(heading)][firm_key(shown)] = shown

    def _read_panel(self, grid: Grid, dataset: Dataset) -> None:
        try:
            with gathering():
                block = read_dated(grid, dataset.name, fields=dataset.fields, reports=True, any_quantity=True)
        except FinstabError:
            columns = [at for at, own in enumerate(grid[0]) if means_firm(own)]
            cells = [line[at] for line in grid[1:] for at in columns] if columns else grid[0]
            self.spellings.add(own for own in cells if not means_date(own))
            return
        self.spellings.add(block.names)
        tickers = Counter(map(bare_ticker, block.names))
        for name in block.names:
            if (ticker := bare_ticker(name)) != name and tickers[ticker] == 1:
                self.spellings.add([ticker])
                self._stands_for[firm_key(name)].add(firm_key(ticker))
        uses = Counter(code for codes in block.codes for code in codes)
        for name, codes in zip(block.names, block.codes, strict=False):
            for code in (own for own in codes if uses[own] == 1 and own != bare_ticker(name)):
                self.spellings.add([code])
                self._stands_for[firm_key(code)].add(firm_key(name))
