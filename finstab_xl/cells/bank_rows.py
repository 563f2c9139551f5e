"""The rows of a table of banks, and the columns that say whose each is, of what date and on what basis."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from finstab_xl.cells.names import IDENTIFIER
from finstab_xl.cells.number_text import is_words
from finstab_xl.cells.report_dates import ReportDates, heads_events, report_dates
from finstab_xl.cells.side_columns import SideColumn, word_set
from finstab_xl.cells.unit_columns import CURRENCY_WORDS
from finstab_xl.cells.values import name_key
from finstab_xl.errors import FinstabError
from finstab_xl.panel import firm_key

# These may number the rows, or be shared by a group's banks. Every other identifier is one bank's for good.
_LOOSE_IDS = {
    "id",
    "identifier",
    "code",
    "charter",
    "licence",
    "license",
    "ticker",
    "symbol",
    "isin",
    "cusip",
}
_LASTING_IDS = {
    *IDENTIFIER,
    "fedrssd",
    "leicode",
    "certno",
    "certnumber",
    "bic",
    "blz",
    "cnpj",
    "regn",
} - _LOOSE_IDS
_PLACES = word_set(
    "country state city town county region province location stalp stname land pays país ville ciudad"
)
_VIEWS = word_set(
    "basis scope consolidation perimeter scenario version konsolidierung szenario périmètre escenario cenário "
    "consolidación"
)
BASIS = (
    r"(?:un|non-?|sub-?)?consol\w*|konsolidiert|solo|stand-?alone|individual|einzelinstitut|baseline|adverse|"
    r"stress(?:ed)?|group|parent|restated|revised|preliminary"
)
_FEWEST_CROSSED = 3


@dataclass(frozen=True)
class BankRows:
    """The rows of a table of banks or firms, which `noun` calls them.

    `names` is their column, if any. `sides` are the columns that hold no figure in use. `locate` takes a
    finding, the index of its row and its column.
    """

    noun: str
    names: SideColumn | None
    sides: Sequence[SideColumn]
    locate: Callable[[FinstabError, int, int], FinstabError]

    @cached_property
    def dated(self) -> list[ReportDates]:
        return report_dates([own for own in self.sides if own not in self.identifiers])

    @cached_property
    def varying_dates(self) -> list[ReportDates]:
        return [own for own in self.dated if len(own.counts) > 1]

    @cached_property
    def identifiers(self) -> list[SideColumn]:
        keys = _LOOSE_IDS | _LASTING_IDS
        return [
            own for own in self.sides if name_key(own.heading) in keys or own.words[-1:] in (["id"], ["key"])
        ]

    @cached_property
    def lasting(self) -> list[SideColumn]:
        """The identifiers that stay with one bank."""
        return [own for own in self.identifiers if name_key(own.heading) in _LASTING_IDS and own.values]

    @cached_property
    def keys(self) -> list[str]:
        return [firm_key(name) for name in self.names.cells] if self.names else []

    def called(self, row: int) -> str:
        owner = next((own for own in (self.names, *self.identifiers) if own and own.cells[row]), None)
        if owner is None:
            return f"{self.noun} {row + 1}"
        return owner.cells[row] if owner is self.names else f"{owner.heading} {owner.cells[row]}"

    def are_two(self, first: int, again: int) -> bool:
        """Whether a lasting identifier shows two rows to be different banks."""
        pairs = [(own.cells[first], own.cells[again]) for own in self.lasting]
        return any(one and other and one != other for one, other in pairs)


def repeated_keys(keys: Iterable[Hashable]) -> list[tuple[int, int]]:
    """Each row whose key came before, after the first row with that key."""
    seen: dict[Hashable, int] = {}
    return [(seen[key], row) for row, key in enumerate(keys) if key and seen.setdefault(key, row) != row]


def states_basis(side: SideColumn) -> bool:
    """Whether a column says on what basis, or in what scenario, a row is reported."""
    if not _VIEWS.isdisjoint(side.words) and 2 * len(side.values) <= len(side.cells):
        return True
    worded = [cell for cell in side.sample if is_words(cell)]
    return bool(worded) and (
        not (_VIEWS | CURRENCY_WORDS).isdisjoint(side.words)
        or any(re.fullmatch(BASIS, cell, re.IGNORECASE) for cell in worded)
    )


def crosses_names(side: SideColumn, keys: Sequence[str]) -> bool:
    """Whether nearly every name comes under each of a column's values, as namesakes never would."""
    if not (side.sample and _PLACES.isdisjoint(side.words)):
        return False
    if heads_events(side) and not is_words(side.sample[0]):
        return False  # a year of founding
    names, pairs = set(keys), set(zip(keys, side.cells, strict=True))
    whole = len(pairs) >= 0.8 * len(names) * len(side.values) and 2 * len(side.values) <= len(keys)
    return whole and len(side.values) > 1 and len(names) >= _FEWEST_CROSSED
