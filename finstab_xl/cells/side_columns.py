"""The columns beside a table's figures, which may say what those mean: their unit, their date or whose they are."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from finstab_xl.cells.names import without_accents
from finstab_xl.cells.number_text import means_missing
from finstab_xl.cells.values import Cell, error_text, label, remembering_text, show
from finstab_xl.notices import first_few

_SAMPLE = 50
_WORD = re.compile(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*")


def plain_words(text: str) -> list[str]:
    """The words of a heading in lower case, without accents. ReportDate and report_date are two each."""
    return [word.casefold() for word in _WORD.findall(without_accents(text))]


def word_set(words: str) -> frozenset[str]:
    """These words, as `plain_words` would give them."""
    return frozenset(plain_words(words))


@remembering_text
def _text(cell: Cell) -> str:
    text = label(cell).removesuffix(" 00:00:00")
    return "" if error_text(cell) or means_missing(text) else text


@dataclass(frozen=True, eq=False)
class SideColumn:
    """`column` counts from 0 in `lines`, which are the rows of data."""

    column: int
    heading: str
    lines: Sequence[Sequence[Cell]]

    @cached_property
    def words(self) -> list[str]:
        return plain_words(self.heading)

    @cached_property
    def sample(self) -> list[Cell]:
        """The first cells that hold something. Most columns are ruled out by these."""
        return [cell for line in self.lines[:_SAMPLE] if _text(cell := line[self.column])]

    @cached_property
    def cells(self) -> list[str]:
        """Each row's text, which is empty for a gap."""
        own = [line[self.column] for line in self.lines]
        texts = {cell: _text(cell) for cell in set(own)}
        return [texts[cell] for cell in own]

    @cached_property
    def values(self) -> list[str]:
        """The different texts, in the order in which they first come."""
        return list(filter(None, dict.fromkeys(self.cells)))

    @property
    def name(self) -> str:
        return f"the column {show(self.heading)}" if self.heading else f"column {self.column + 1}"

    @property
    def listed(self) -> str:
        return first_few(self.values, 4)


def side_columns(
    header: Sequence[Cell], lines: Sequence[Sequence[Cell]], skip: Collection[int] = ()
) -> list[SideColumn]:
    return [SideColumn(at, label(heading), lines) for at, heading in enumerate(header) if at not in skip]
