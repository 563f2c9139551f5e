"""What calamine leaves out. It gives no defined names, and "" for errors and uncalculated formulas."""

import re
from bisect import bisect_left
from dataclasses import dataclass, field
from functools import cached_property

from finstab_xl.cells.values import CellError
from finstab_xl.layout.excerpt import kept
from finstab_xl.limits import FILE_CELLS, require

ROWS, COLUMNS = 1_048_576, 16_384
UNCALCULATED = CellError("#UNCALCULATED (a formula with no stored value: recalculate and save the file)")


@dataclass
class SheetExtras:
    """A sheet's error cells by row and column, and the rows and columns that hold a value."""

    errors: dict[tuple[int, int], CellError] = field(default_factory=dict)
    _rows: set[int] = field(default_factory=set)
    _columns: set[int] = field(default_factory=set)

    def reach(self, row: int, column: int, height: int = 1, width: int = 1) -> None:
        if height == width == 1:
            self._rows.add(row)
            self._columns.add(column)
            return
        require(height * width, FILE_CELLS, "cells of one value or formula")
        self._rows.update(range(row, row + height))
        self._columns.update(range(column, column + width))
        require(len(self._rows) * len(self._columns), FILE_CELLS, "cells in the rows and columns in use")

    @cached_property
    def axes(self) -> tuple[list[int], list[int]]:
        """The rows and the columns of the sheet's excerpt."""
        return kept(self._rows, self._columns)

    def moved(self, row: int, column: int) -> tuple[int, int]:
        """Where a cell lies in the excerpt."""
        return bisect_left(self.axes[0], row), bisect_left(self.axes[1], column)


def corners(reference: str) -> tuple[int, int, int, int] | None:
    """The first row and column, the height and the width of `B2`, `$B$2:$C$9`, `B:C` or `2:9`."""
    ends = reference.replace("$", "").upper().split(":")
    found = [match for end in ends if end and (match := re.fullmatch("([A-Z]{0,3})([0-9]{0,7})", end))]
    if len(found) != len(ends) or len(ends) > 2 or (len(ends) == 1 and not all(found[0].groups())):
        return None
    rows = [int(end[2]) - 1 for end in found if end[2]] or [0, ROWS - 1]
    columns = [_column(end[1]) for end in found if end[1]] or [0, COLUMNS - 1]
    return min(rows), min(columns), max(rows) - min(rows) + 1, max(columns) - min(columns) + 1


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1
