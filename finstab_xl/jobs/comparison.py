"""Sheet formulas that say whether an input is still as a run read it, by a copy or by fingerprints.

A fingerprint is a weighted sum over one column, so an edit recalculates that column alone.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np

from finstab_xl.cells.values import Cell, CellError
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.excerpt import Excerpt, runs
from finstab_xl.layout.sheet import DEFAULT_WIDTH, Expression, Sheet

MOST_COPIED = 10_000
_MOST_HEADER_ROWS, _MOST_MARKERS, _LONGEST_ARRAY_FORMULA = 10, 3, 240
# Of the sum of a fingerprint's terms: a hundred times the rounding error of adding 5,000.
_TOLERANCE = 1e-12
_ERROR_TERM = 0.7


def pieces(cells: Excerpt, rows: range, columns: Sequence[int]) -> list[tuple[Area, Area]]:
    """Each unbroken rectangle of a part of an excerpt: where it lies in the input, and where in the excerpt."""
    down, across = [cells.rows[at] for at in rows], [cells.columns[at] for at in columns]
    return [
        (
            Area("", down[row], across[column], height, width),
            Area("", rows[row], columns[column], height, width),
        )
        for (row, height), (column, width) in product(runs(down), runs(across))
    ]


class Comparison:
    """Draws on `sheet`, from `row` down. The row above is left for the tests that need a cell of their own."""

    def __init__(self, sheet: Sheet, row: int, name: str, area: Area, cells: Excerpt, *, live: bool) -> None:
        self._sheet, self._top, self._name, self._area, self._cells = sheet, row, name, area, cells
        self._live = live
        self._tests: list[str] = []
        self._columns = range(len(cells[0]) if cells else 0)
        self.whole = not (live and area.sheet and len(cells) * len(self._columns) > MOST_COPIED)
        self.next_row = row + len(cells)
        if self.whole:
            self._copy(row, range(len(cells)), self._columns)
        else:
            self._fingerprints()

    @property
    def conditions(self) -> Sequence[str]:
        """Those that hold while the part that was in use is unchanged."""
        return self._tests

    def _copy(self, top: int, rows: range, columns: Sequence[int]) -> None:
        sheet, name = self._sheet, self._name
        for index in columns:
            column = [self._cells[at][index] for at in rows]
            if column.count(None) == len(column):
                continue
            dated = any(hasattr(cell, "year") for cell in column)
            longest = max(len(cell) if isinstance(cell, str) else 0 for cell in column)
            sheet.widths[index] = max(sheet.widths.get(index, DEFAULT_WIDTH), min(longest + 2, 45))
            style = look.CELL.but(number_format=look.DATE) if dated else look.CELL
            sheet.grid(top, index, [[cell] for cell in column], style)
        for own, at in pieces(self._cells, rows, columns) if self._live else ():
            start = f"INDEX({name},{own.row + 1},{own.column + 1})"
            used = f"{start}:INDEX({name},{own.last_row + 1},{own.last_column + 1})"
            copy = sheet.area(top + at.row - rows[0], at.column, at.height, at.width).fixed
            part = (line[at.column : at.last_column + 1] for line in self._cells[at.row : at.last_row + 1])
            if any(isinstance(cell, CellError) for line in part for cell in line):
                test = f'=SUM(--(IFERROR({used}&"","#")<>IFERROR({copy}&"","#")))=0'
                place = sheet.area(self._top - 1, 5 + len(self._tests))
                self._tests.append(sheet.array(place, test, look.NOTE).fixed)
            else:  # a blank equals 0 in a comparison, so blanks are compared too
                self._tests.append(f'SUMPRODUCT(({used}<>{copy})+(({used}="")<>({copy}="")))=0')

    def _fingerprints(self) -> None:
        """The header, each column's fingerprint then and now, and below those the columns that are not figures."""
        sheet, cells, area = self._sheet, self._cells, self._area
        figures = (
            at for at, line in enumerate(cells[:_MOST_HEADER_ROWS]) if at and any(map(_is_number, line))
        )
        head = next(figures, 1)
        self._copy(self._top, range(head), self._columns)
        row, body = self._top + head, range(head, len(cells))
        first = sheet.put(
            row + 2, 0, Expression(f"=ROW({area.cell(0).ref})", [[area.row + 1.0]]), look.NOTE
        ).fixed
        down = np.array([cells.rows[at] for at in body])
        then: list[Cell] = [None] * len(self._columns)
        now, copied, tests = list(then), [], []
        for index, column in enumerate(zip(*cells[head:], strict=True)):
            own = area.rows(int(down[0]), int(down[-1] - down[0]) + 1).columns(cells.columns[index])
            found = _fingerprint(column, down, own.ref, first)
            if found is None:
                copied.append(index)
                continue
            formula, needs_array, then[index], size = found
            # A reference follows cells that are moved, so the column's place is tested too.
            place = f"COLUMN({own.cell(0).ref})-COLUMN({area.cell(0).ref})={cells.columns[index]}"
            expected = sheet.area(row, index).a1
            if needs_array:
                formula = sheet.array(sheet.area(row + 3, index), f"={formula}", look.NOTE).a1
            now[index] = Expression(
                f"=IFERROR(--AND({place},ABS({formula}-{expected})<={size * _TOLERANCE:.1E}),0)", [[1.0]]
            )
            tests.append(index)
        sheet.grid(row, 0, [then], look.NOTE)
        passed = sheet.grid(row + 1, 0, [now], look.NOTE)
        start = f"INDEX({self._name},1,1)"
        self._tests += [
            f"SUM({passed.fixed})={len(tests)}",
            f"ROW({start})={first}",
            f"COLUMN({start})=COLUMN({area.cell(0).ref})",
        ]
        self._copy(row + 4, body, copied)
        self.next_row = row + 4 + len(body) * bool(copied)


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _fingerprint(
    column: Sequence[Cell], rows: np.ndarray, cells: str, first: str
) -> tuple[str, bool, float, float] | None:
    """A formula, whether it is an array formula, its value, and the sum of its terms' sizes.

    Each row has its own weight, and ASINH makes a small figure's change count as much as a large one's.
    Among the figures may be errors and a few markers such as n/a. For any other column the result is None.
    """
    others = {at: cell for at, cell in enumerate(column) if cell is not None and not _is_number(cell)}
    markers = {cell for cell in others.values() if not isinstance(cell, CellError)}
    numbers = np.array(
        [None if at in others else cell for at, cell in enumerate(column)] if others else column, float
    )
    if others and (
        len(markers) > _MOST_MARKERS
        or np.isnan(numbers).all()
        or not all(isinstance(cell, str) and not any(map(str.isdigit, cell)) for cell in markers)
    ):
        return None
    weights = f"(2+SIN(ROW({cells})-{first}))"
    formula = f"SUMPRODUCT({weights}*(ASINH({cells}*10^6)+ISNUMBER({cells})))"
    terms = np.nan_to_num(np.arcsinh(numbers * 1e6) + 1)
    if others:
        formula = (
            f"SUM({weights}*IFERROR(IF(ISNUMBER({cells}),ASINH({cells}*10^6)+1,-LEN({cells})),{_ERROR_TERM}))"
        )
        if len(formula) > _LONGEST_ARRAY_FORMULA:
            return None
        terms[list(others)] = [
            _ERROR_TERM if isinstance(cell, CellError) else -len(cell) for cell in others.values()
        ]
    terms *= 2 + np.sin(rows)
    return formula, bool(others), float(terms.sum()), float(np.abs(terms).sum())
