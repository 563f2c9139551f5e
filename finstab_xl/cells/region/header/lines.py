"""What the rules for a header ask of one cell or one row."""

from collections.abc import Sequence

from finstab_xl.cells.dates import is_date
from finstab_xl.cells.number_text import is_words
from finstab_xl.cells.values import Cell, is_blank

SEARCH_ROWS = 50


def could_be_name(cell: Cell) -> bool:
    """Words that are no date can name a column."""
    return is_words(cell) and not is_date(cell)


def beside_label(line: Sequence[Cell]) -> list[Cell]:
    """The filled cells of a row, after its first."""
    return [cell for cell in line[1:] if not is_blank(cell)]
