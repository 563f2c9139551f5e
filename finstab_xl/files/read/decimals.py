"""Settle which decimal mark a file's text uses, while the whole file is still in view."""

import re
from decimal import Decimal

from finstab_xl.cells.number_text import Unsettled, decimal_marks, readings_of
from finstab_xl.cells.values import Cell, Grid, transposed

# Leading zeros and more than 15 digits mark a code, which stays text.
_WHOLE = re.compile(r"-?(?:0|[1-9][0-9]{0,14})")
_BARE = re.compile(r"-?[0-9]*[.,][0-9.,]+")
_MONTH = re.compile(r"[01]?[0-9]\.(?:19|20)[0-9]{2}")


def settle(grid: Grid, mark: str | None, *, usual: str | None) -> Grid:
    """A text file's cells, with bare numbers as numbers.

    1.234 and 1,234 are read by `mark`, else by what their column proves, else by what the file proves.
    With no proof, those that use the `usual` mark are read by it, and the rest fail if they are needed.
    """
    columns = list(zip(*grid, strict=True))
    proofs = [
        decimal_marks(cell for cell in cells if cell and not _MONTH.fullmatch(cell)) for cells in columns
    ]
    everywhere: set[str] = set().union(*proofs)
    settled = []
    for cells, own in zip(columns, proofs, strict=True):
        marks = {mark} if mark else own or everywhere
        known = next(iter(marks)) if len(marks) == 1 else None
        settled.append([cell and _number(cell, known, None if marks else usual) for cell in cells])
    return transposed(settled)


def apply_mark(grid: Grid, mark: str) -> Grid:
    """A workbook's cells, with the text that could be either of two numbers read by `mark`."""

    def doubtful(cell: Cell) -> bool:
        return isinstance(cell, str) and len(set(readings_of(cell).values())) > 1

    return [[_number(cell, mark, None) if doubtful(cell) else cell for cell in row] for row in grid]


def _number(text: str, mark: str | None, usual: str | None) -> Cell:
    if _WHOLE.fullmatch(text):
        return float(text)
    readings = readings_of(text) if "." in text or "," in text else {}
    values = set(readings.values())
    if len(values) < 2:
        return values.pop() if values and _BARE.fullmatch(text) else text
    mark = mark or (usual if usual and usual in text else None)
    if mark is None:
        return Unsettled(text)
    # A percentage keeps its sign, so that a "(%)" header cannot scale it a second time.
    return f"{Decimal(repr(readings[mark])).scaleb(2):.4f}%" if "%" in text else readings[mark]
