"""A list of indicators, matched to the columns of a block by name."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from finstab_xl.cells import options as option
from finstab_xl.cells.blocks import Block
from finstab_xl.cells.region.totals import MaybeTotal
from finstab_xl.cells.tables import Table, read_table
from finstab_xl.cells.values import (
    Cell,
    as_grid,
    clean,
    error_text,
    failure_of,
    label,
    name_key,
    show,
    trimmed,
)
from finstab_xl.errors import BadValue, FinstabError, Missing
from finstab_xl.measures.indices.ranking import to_direction
from finstab_xl.notices import first_few, gathering, report, warn
from finstab_xl.option_words import option_set_to
from finstab_xl.panel import firm_key

_Item = TypeVar("_Item")

ALIASES = {
    "indicator": ("code", "name", "variable", "series", "indicator_name", "series_name"),
    "sign": ("economic_sign", "better", "direction"),
    "weight": ("votes",),
    "group": ("category", "subindex"),
}
UNLISTED = option.choice(
    "error", "exclude", help="An indicator that the list lacks is an error, or is left out with a warning."
)
USED, EXCLUDED, LEFT_OUT, NEEDS = "used", "excluded", "not listed: left out", "needs a "


def some(names: Sequence[str], most: int = 3) -> str:
    """The first few indicators or countries, with semicolons between, since their names may hold commas."""
    return first_few(names, most, "; ")


@contextmanager
def rows_of_indicators() -> Iterator[None]:
    """Read a range in which a row such as "Liquid assets to total assets" is no sign of a total."""
    with gathering() as problems:
        yield
    for problem in problems:
        if not isinstance(problem, MaybeTotal):
            report(problem)


def optional_table(
    value: Any,
    argument: str,
    required: Sequence[str],
    optional: Sequence[str],
    aliases: Mapping[str, Sequence[str]],
) -> Table | None:
    """A table keyed by its first required column, or None if there is at most a header."""
    if value is None or len(trimmed(as_grid(value, argument))) < 2:
        return None
    with rows_of_indicators():
        return read_table(value, argument, required, optional, key=required[0], aliases=aliases)


@dataclass(frozen=True)
class Listed:
    """A block of figures, matched by name with the list of indicators.

    `rows` has the row of `table` for each column of `block`, and `status` what becomes of that column.
    """

    block: Block
    table: Table | None
    rows: list[int | None]
    status: list[str]

    @property
    def used(self) -> list[int]:
        return [column for column, status in enumerate(self.status) if status == USED]

    def text(self, column: int, name: str) -> str:
        return self.read(column, name, label) if self._has(column, name) else ""

    def read(self, column: int, name: str, read: Callable[[Cell], _Item]) -> _Item:
        """One cell of an indicator's row. An error gets its place."""
        row = self.rows[column]
        assert self.table is not None and row is not None
        cell = self.table.cells(name)[row]
        try:
            if error := error_text(cell):
                raise failure_of(error, "a value")
            return read(cell)
        except FinstabError as failure:
            raise self.table.locate(failure, row, name) from None

    def ask_all_or_none(self, name: str, among: Sequence[int]) -> bool:
        """Whether any of these indicators has this cell filled. If so, those that lack it need it."""
        lacking = [column for column in among if not self.text(column, name)]
        if len(lacking) == len(among):
            return False
        for column in lacking:
            if self.status[column] == USED:
                self.status[column] = NEEDS + name
        return True

    def attention_first(self) -> list[int]:
        """The columns that need something, then those in use, then the rest."""
        status = self.status
        return sorted(
            range(len(status)), key=lambda at: (not status[at].startswith(NEEDS), status[at] != USED)
        )

    def require_complete(self) -> None:
        """Refuse an indicator that needs something, and warn of those that only one side has."""
        for column, status in enumerate(self.status):
            if not status.startswith(NEEDS):
                continue
            names = some(
                [name for name, own in zip(self.block.names, self.status, strict=True) if own == status]
            )
            what, row = status.removeprefix(NEEDS), self.rows[column]
            if self.table is None or row is None:
                cause = (
                    f"found no row for {names}, expected each indicator with its sign, "
                    f"or {option_set_to('unlisted', 'exclude')}"
                )
                raise Missing(cause, "indicators")
            place = self.table.columns.get(what, self.table.columns["indicator"])
            cause = f"found no {what} for {names}, expected one, or the sign exclude"
            raise Missing(cause, "indicators", self.table.rows[row] + 1, place + 1)
        if not self.used:
            raise Missing(
                "found no indicator of the data in use, expected at least one with a sign", "indicators"
            )
        if left := [name for name, own in zip(self.block.names, self.status, strict=True) if own == LEFT_OUT]:
            warn(f"left out, since the list of indicators lacks them: {some(left)}", self.block.argument)
        self._report_absent()

    def _has(self, column: int, name: str) -> bool:
        return self.table is not None and self.rows[column] is not None and name in self.table.columns

    def _report_absent(self) -> None:
        """Rows without data. Those of a source from which no row is used are only on offer."""
        assert self.table is not None
        table = self.table
        sources = list(map(label, table.cells("source"))) if table.has("source") else [""] * len(table)
        wanted = {"", *(self.text(column, "source") for column in self.used)}
        absent = [
            row
            for row, sign in enumerate(table.cells("sign"))
            if row not in self.rows
            and sources[row] in wanted
            and not label(sign).casefold().startswith("exclude")
        ]
        if absent:
            names = table.names("indicator")
            cause = f"left out, since the data lack them: {some([names[row] for row in absent])}"
            cure = "Add their data, clear their rows, or set their sign to exclude"
            warn(f"{cause}. {cure}", "indicators", table.rows[absent[0]] + 1, table.columns["indicator"] + 1)


def read_indicator_list(value: Any, optional: Sequence[str]) -> Table | None:
    columns = (*optional, "description", "source")
    return optional_table(value, "indicators", ("indicator", "sign"), columns, ALIASES)


def rows_for(names: Sequence[Sequence[str]], table: Table | None) -> list[int | None]:
    """The row of each indicator, given all its names. A row is found by its name, or else its description."""
    found: list[int | None] = [None] * len(names)
    if table is None:
        return found
    for heading in filter(table.has, ("indicator", "description")):
        for key in (lambda text: clean(text).casefold(), firm_key):
            keys = [key(label(cell)) for cell in table.cells(heading)]
            free = {
                own: row for row, own in enumerate(keys) if own and keys.count(own) == 1 and row not in found
            }
            for column, own_names in enumerate(names):
                if found[column] is None:
                    found[column] = next((free[own] for own in map(key, own_names) if own in free), None)
    # A unit in brackets may be all that differs, if no other indicator is named so.
    bare = [name_key(own[0]) for own in names]
    for row, cell in enumerate(table.cells("indicator")):
        own = firm_key(label(cell))
        if own and row not in found and bare.count(own) == 1 and found[bare.index(own)] is None:
            found[bare.index(own)] = row
    return found


def match(block: Block, table: Table | None, unlisted: str) -> Listed:
    """Find each column's row and sign. Nothing is assumed for one that has none."""
    if not block.named:
        raise Missing("found no header, expected each indicator's name", block.argument, 1)
    codes = block.codes or [()] * len(block.names)
    rows = rows_for([(name, *own) for name, own in zip(block.names, codes, strict=True)], table)
    listed = Listed(block, table, rows, [USED] * len(rows))
    for column, row in enumerate(rows):
        if row is None:
            listed.status[column] = LEFT_OUT if unlisted == "exclude" else f"{NEEDS}row"
        elif (first := rows.index(row)) != column:
            cause = f"found {show(block.names[first])} a second time, expected each indicator once"
            raise block.locate(BadValue(cause), column)
        elif not listed.text(column, "sign"):
            listed.status[column] = f"{NEEDS}sign"
        elif listed.read(column, "sign", to_direction) is None:
            listed.status[column] = EXCLUDED
    return listed
