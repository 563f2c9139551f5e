"""Which names are banks', which of them mean the same bank, and where they stand in a text."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress

from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.words import NAME_MARK, capitalised
from finstab_xl.cells.names import IDENTIFIER, means_date, means_firm
from finstab_xl.cells.panels import read_dated
from finstab_xl.cells.tables import Table
from finstab_xl.cells.values import Cell, Grid, clean, error_text, label, name_key, show
from finstab_xl.errors import FinstabError
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.tables import table_in
from finstab_xl.notices import gathering
from finstab_xl.panel import bare_ticker, firm_key

_NAMING = ("bank", "firm", "name", "lender", "borrower")
_TOKEN = re.compile(rf"[^\W_]+|[^\s{NAME_MARK}]")


def is_short_name(name: str) -> bool:
    """Whether it could as well be one of our own words or figures, as A, PD and 7 are."""
    return len(name) <= 3 or not any(map(str.isalpha, name))


def table_or_bare(grid: Grid, dataset: Dataset) -> Table:
    """Findings may quote a table that cannot be read. Its first row then counts as its header."""
    with suppress(FinstabError), gathering():
        return table_in(grid, dataset)
    columns = {
        name: at
        for name in dataset.columns
        for at, own in enumerate(grid[0])
        if name_key(own) == name_key(name)
    }
    return Table(dataset.name, grid, 0, columns, list(range(1, len(grid))), dataset.key, set())


def naming_columns(table: Table) -> set[int]:
    """Those of names, and of identifiers."""
    headed = (at for at, own in enumerate(table.header) if means_firm(own) or name_key(own) in IDENTIFIER)
    return {*headed, *(table.columns[name] for name in _NAMING if name in table.columns)}


def _squeezed(text: str) -> str:
    return "".join(_TOKEN.findall(text))


class BankNames:
    """All that the workbooks call their banks. A spelling is known whatever its spaces and line breaks."""

    def __init__(self) -> None:
        self.short: set[str] = set()
        self._spellings: dict[str, str] = {}
        self._beginnings: set[str] = set()
        # What a heading is displayed as, and what a code stands for. Both go from key to keys.
        self._displayed: dict[str, set[str]] = defaultdict(set)
        self._stands_for: dict[str, set[str]] = defaultdict(set)

    def __iter__(self) -> Iterator[str]:
        return iter(self._spellings.values())

    def add(self, cells: Iterable[Cell]) -> None:
        for name in dict.fromkeys(label(cell) for cell in cells if not error_text(cell)):
            if not any(map(str.isalnum, name)):
                continue
            if is_short_name(name):
                self.short.add(name)
            recased = (name.upper(), name.title(), capitalised(name)) if len(name) > 5 else ()
            for spelling in (name, clean(name), *recased):
                self._spell(spelling, name)
            if (cut := show(name)[1:-1]) != name:  # as a finding quotes it
                self._spell(cut, cut)
                self._stands_for[firm_key(cut)].add(firm_key(name))

    def read(self, inputs: Inputs) -> None:
        for dataset in filter(inputs.filled, inputs.book.reporting.bank_tables):
            grid = inputs.cells[dataset.name]
            if dataset.kind == "table":
                self._read_table(table_or_bare(grid, dataset), dataset)
            elif dataset.kind == "panel":
                self._read_panel(grid, dataset)

    def identity(self, name: str) -> str:
        """The same key for all names of one bank. A heading that is displayed in two ways stands for neither."""
        key, passed = firm_key(name), set()
        while key not in passed:
            passed.add(key)
            if len(further := self._displayed.get(key) or self._stands_for.get(key) or set()) == 1:
                (key,) = further
        return key

    def rewritten(
        self, text: str, of_name: Callable[[str, str], str], of_rest: Callable[[str], str] = str
    ) -> str:
        """`of_name` is given each name as it stands and as it is known. A short one counts only with its mark."""
        tokens, parts, done = list(_TOKEN.finditer(text)), [], 0
        for at, first in enumerate(tokens):
            if first.start() >= done and (found := self._longest(text, tokens, at)):
                end, name = found
                parts += [of_rest(text[done : first.start()]), of_name(text[first.start() : end], name)]
                done = end
        return "".join([*parts, of_rest(text[done:])])

    def _longest(self, text: str, tokens: Sequence[re.Match[str]], first: int) -> tuple[int, str] | None:
        spelling, found = "", None
        for token in (tokens[at] for at in range(first, len(tokens))):
            if (spelling := spelling + token[0]) not in self._beginnings:
                break
            name = self._spellings.get(spelling)
            if name and (name not in self.short or text.startswith(NAME_MARK, token.end())):
                found = token.end(), name
        return found

    def _spell(self, spelling: str, name: str) -> None:
        squeezed = _squeezed(spelling)
        self._spellings.setdefault(squeezed, name)
        self._beginnings.update(squeezed[:end] for end in range(1, len(squeezed) + 1))

    def _read_table(self, table: Table, dataset: Dataset) -> None:
        named = {table.columns[name] for name in _NAMING if name in table.columns}
        if table.key in table.columns:
            self.add(table.names("bank"))
        for at in naming_columns(table):
            cells = (line[at] for line in table.lines)
            # Identifiers that only number the rows name nobody.
            self.add(cell for cell in cells if at in named or not is_short_name(label(cell)))
        if dataset.open_ended and not naming_columns(table):  # a column for each bank
            others = (own for at, own in enumerate(table.header) if at not in table.columns.values())
            self.add(own for own in others if not means_date(own))
        if {"firm", "name"} <= table.columns.keys():
            self._display(list(map(label, table.cells("firm"))), list(map(label, table.cells("name"))))

    def _display(self, headings: Sequence[str], names: Sequence[str]) -> None:
        """Namesakes are displayed with their headings."""
        uses = Counter(firm_key(name or heading) for heading, name in zip(headings, names, strict=True))
        for heading, name in zip(headings, names, strict=True):
            if name and firm_key(name) != firm_key(heading):
                self.add([shown := f"{name} ({heading})" if uses[firm_key(name)] > 1 else name])
                self._displayed[firm_key(heading)].add(firm_key(shown))

    def _read_panel(self, grid: Grid, dataset: Dataset) -> None:
        try:
            with gathering():
                block = read_dated(grid, dataset.name, fields=dataset.fields, reports=True, any_quantity=True)
        except FinstabError:
            columns = [at for at, own in enumerate(grid[0]) if means_firm(own)]
            cells = [line[at] for line in grid[1:] for at in columns] if columns else grid[0]
            self.add(own for own in cells if not means_date(own))
            return
        self.add(block.names)
        tickers = Counter(map(bare_ticker, block.names))
        for name in block.names:
            if (ticker := bare_ticker(name)) != name and tickers[ticker] == 1:
                self.add([ticker])
                self._stands_for[firm_key(name)].add(firm_key(ticker))
        uses = Counter(code for codes in block.codes for code in codes)
        for name, codes in zip(block.names, block.codes, strict=False):
            for code in (own for own in codes if uses[own] == 1 and own != bare_ticker(name)):
                self.add([code])
                self._stands_for[firm_key(code)].add(firm_key(name))
