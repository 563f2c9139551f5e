"""The rows of a table that are left out as totals or statistics, and those that are counted with a warning."""

from finstab_xl.cells.number_text import is_words
from finstab_xl.cells.region.totals.labels import LabelSense, sense_of_label, speaks_of_total
from finstab_xl.cells.region.totals.sums import is_sum_of_rows
from finstab_xl.cells.region.totals.table_rows import TableRows
from finstab_xl.cells.values import Grid, name_key
from finstab_xl.errors import Notice
from finstab_xl.notices import note, report

# Each test of a row against those above it reads them all, so their number is bounded.
_MOST_DOUBTS = 20


class MaybeTotal(Notice):
    """A row is counted as data, though it looks like a total."""


UNNAMED_TOTAL = MaybeTotal(
    "this row is the sum or mean of those above, and is counted; if it is a total, remove it"
)


def without_totals(
    grid: Grid,
    argument: str,
    top: int,
    filled: list[int],
    columns: dict[str, int],
    key: str | None,
    identifier: int | None,
) -> list[int]:
    """The rows of a table that are no total or statistic. `top` is its header's row."""
    sifter = _Sifter(TableRows.of(grid, top, filled, columns, key, identifier), argument)
    named, kept = sifter.table.named, sifter.kept
    for row in filled:
        # Nearly every row has a plain name, and needs none of the rules.
        name = None if named is None else grid[row][named]
        if (type(name) is str and name[:1].isalpha() and not sense_of_label(name)) or sifter.is_data(row):
            kept.append(row)
    sifter.warn_of_unnamed_total()
    return kept


class _Sifter:
    """Judges a table's rows from the top down. `kept` has the rows of data so far."""

    def __init__(self, table: TableRows, argument: str) -> None:
        self.table, self.argument = table, argument
        self.has_names = bool(table.filled) and table.has(table.filled[0], table.named)
        self.kept: list[int] = []
        self.group = 0  # where, in `kept`, the rows since the last total begin
        self.doubts = 0

    def is_data(self, row: int) -> bool:
        """Whether a row is counted. One that is left out, or counted in doubt, is reported."""
        table = self.table
        column = table.label_column(row)
        text = "" if column is None else table.grid[row][column]
        if column is None or not sense_of_label(text) or not (sense := table.sense(row, column)):
            return not (self.has_names and self._is_nameless_total(row, text))
        return self._is_data_despite_label(row, column, sense)

    def _is_nameless_total(self, row: int, text: str) -> bool:
        """Among named rows, one with no name is a total if it adds up."""
        if total := not self.table.has(row, self.table.named) and self._adds_up(row):
            self._leave_out_total(row, text)
        return total

    def _is_data_despite_label(self, row: int, column: int, sense: LabelSense) -> bool:
        """A label that says total or average is believed. One that only hints needs the figures' proof."""
        text = self.table.grid[row][column]
        if sense is LabelSense.STATISTIC:
            note(f"this row is a statistic ({text}) and is left out", self.argument, row + 1)
            return False
        if sense is LabelSense.TOTAL or self._adds_up(row):
            self._leave_out_total(row, text)
            return False
        if self._is_still_suspect(row, column):
            cause = f'"{text}" is counted as data; if it is a total, remove the row'
            report(MaybeTotal(cause, self.argument, row + 1))
        return True

    def _adds_up(self, row: int) -> bool:
        """A subtotal sums the rows since the last total, and a grand total all. The last row is always tested."""
        table = self.table
        if self.doubts >= _MOST_DOUBTS and row != table.filled[-1]:
            return False
        parts = self.kept[self.group :], self.kept
        total = any(is_sum_of_rows(table.grid, row, rows, table.figures) for rows in parts)
        self.doubts += not total
        return total

    def _leave_out_total(self, row: int, text: str) -> None:
        note(f"this row is a total{f' ({text})' if text else ''} and is left out", self.argument, row + 1)
        self.group = len(self.kept)

    def _is_still_suspect(self, row: int, column: int) -> bool:
        """A total may cover rows that are not listed. Above the last row, a code or a bare All clears it."""
        text = self.table.grid[row][column]
        cleared = name_key(text) == "all" or self.table.has_own_code(row, column)
        return speaks_of_total(text) and (row == self.table.filled[-1] or not cleared)

    def warn_of_unnamed_total(self) -> None:
        """Where no row has a name, a last row that adds up may be chance, so it is counted."""
        if self.has_names or len(self.kept) <= 3:
            return
        grid, last = self.table.grid, self.kept[-1]
        if not any(map(is_words, grid[last])) and is_sum_of_rows(
            grid, last, self.kept[:-1], self.table.figures
        ):
            report(UNNAMED_TOTAL.at(self.argument, last + 1))
