"""What calamine leaves out. It gives no defined names, and "" for errors and uncalculated formulas."""

import re
from dataclasses import dataclass, field

from finstab_xl.cells.values import CellError
from finstab_xl.errors import OutOfRange
from finstab_xl.layout.area import column_letters
from finstab_xl.limits import FILE_CELLS

ROWS, COLUMNS = 1_048_576, 16_384
UNCALCULATED = CellError("#UNCALCULATED (a formula with no stored value: recalculate and save the file)")


@dataclass
class SheetExtras:
    """A sheet's error cells by row and column, and how far its values reach."""

    errors: dict[tuple[int, int], CellError] = field(default_factory=dict)
    height: int = 0
    width: int = 0

    def reach(self, row: int, column: int) -> None:
        if row < self.height and column < self.width:
            return
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if self.height * self.width > FILE_CELLS:
            raise OutOfRange(
                f"a sheet has a value as far out as {column_letters(column)}{row + 1}; "
                f"the limit is {FILE_CELLS:,} cells from A1 to the last value"
            )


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
