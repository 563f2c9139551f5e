"""A table's rows, and what each label means there: Total is a total in one table and a firm in another."""

import re
from dataclasses import dataclass

from finstab_xl.cells.number_text import looks_numeric
from finstab_xl.cells.region.totals.labels import LabelSense, sense_of_label, speaks_of_total
from finstab_xl.cells.region.totals.sums import is_sum_of_rows
from finstab_xl.cells.values import Grid, clean, is_blank, name_key

_PLACES = re.compile("city|town|state|county|location|address|place|office|sector|group|type")


@dataclass(frozen=True)
class TableRows:
    """The `filled` rows of a table below its header at `top`.

    `key` says what the rows are. `named`, `date` and `identifier` are columns, where the table has them.
    `texts` are the columns in which a total's label may stand.
    """

    grid: Grid
    top: int
    filled: list[int]
    key: str | None
    figures: list[int]
    texts: list[int]
    named: int | None
    date: int | None
    identifier: int | None

    @classmethod
    def of(
        cls,
        grid: Grid,
        top: int,
        filled: list[int],
        columns: dict[str, int],
        key: str | None,
        identifier: int | None,
    ) -> "TableRows":
        figures = [column for name, column in columns.items() if name != key]
        texts = [column for column in range(len(grid[0])) if column not in figures]
        date = columns.get("date")
        texts += [] if date is None else [date]
        return cls(grid, top, filled, key, figures, texts, columns.get(key or ""), date, identifier)

    def has(self, row: int, column: int | None) -> bool:
        """Whether the table has this column, and the row something in it."""
        return column is not None and not is_blank(self.grid[row][column])

    def label_column(self, row: int) -> int | None:
        """A total's label stands in the name column or, failing that, in the first cell with text."""
        line = self.grid[row]
        if self.named is not None and not is_blank(line[self.named]):
            return self.named if isinstance(line[self.named], str) else None
        for column in self.texts:
            if isinstance(line[column], str) and not is_blank(line[column]):
                return column
        return None

    def has_own_code(self, row: int, column: int) -> bool:
        """A firm has an identifier beside its label in `column`, and a total has none."""
        return self.identifier != column and self.has(row, self.identifier)

    def sense(self, row: int, column: int) -> LabelSense | None:
        """What the label in this cell means here. It is never TOTAL_OR_NAME, which the row settles."""
        sense = sense_of_label(self.grid[row][column])
        if sense is LabelSense.HINT and self._lists_indicators():
            return None
        if sense is not LabelSense.TOTAL_OR_NAME:
            return sense
        if self.has_own_code(row, column) or self._is_firm(row):
            return None
        return LabelSense.HINT if self._is_ordinary_word(row, column) else LabelSense.TOTAL

    def _lists_indicators(self) -> bool:
        """An indicator may be called Loans to total assets."""
        return self.key not in (None, "firm", "bank")

    def _is_ordinary_word(self, row: int, column: int) -> bool:
        """All says too little, and Industry may be a bank's town or its sector."""
        word = name_key(self.grid[row][column])
        is_place = word in ("industry", "system") and _PLACES.search(name_key(self.grid[self.top][column]))
        return word == "all" or bool(is_place)

    def _is_firm(self, row: int) -> bool:
        """In a list of firms, Total is one of them if it looks like the rest."""
        if self.key != "firm" or not self.has(row, self.named):
            return False
        return self.has(row, self.date) or self._holds_names_alone() or self._has_sector(row)

    def _holds_names_alone(self) -> bool:
        """With no figures there is nothing to add up."""
        return all(is_blank(self.grid[row][column]) for row in self.filled for column in self.figures)

    def _has_sector(self, row: int) -> bool:
        """A total has no word of its own such as Energy, unless its figures show that it is one all the same."""
        cells = (self.grid[row][column] for column in self.figures)
        words = [clean(cell) for cell in cells if isinstance(cell, str) and not looks_numeric(cell)]
        if not any(map(_describes, words)):
            return False
        return not is_sum_of_rows(
            self.grid, row, [other for other in self.filled if other != row], self.figures
        )


def _describes(word: str) -> bool:
    return word.casefold()[:1].isalpha() and not speaks_of_total(word)
