"""Named grids: a figure for each pair of a name down the side and a name across the top."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.missing_codes import warn_of_missing_codes
from finstab_xl.cells.number_text import decimal_marks
from finstab_xl.cells.numbers import Bounds, to_numbers
from finstab_xl.cells.region import cells_of
from finstab_xl.cells.region.crossed import find_crossed
from finstab_xl.cells.units import split_unit, unit_in_title
from finstab_xl.cells.values import Cell, Grid, clean, is_blank, label
from finstab_xl.errors import FinstabError, Missing, Notice
from finstab_xl.notices import first_few, report
from finstab_xl.panel import firm_key

_Key = TypeVar("_Key")
_NIL = ("", "-", "–", "—")


@dataclass(frozen=True)
class NamedGrid:
    """Figures by the name of their row and of their column.

    `rows` and `columns` are places in the argument, from 0. `units` are those that the range states.
    """

    argument: str
    down: list[str]
    across: list[str]
    values: Floats
    rows: Sequence[int]
    columns: Sequence[int]
    header_row: int = -1
    left: int = -1
    corner: str = ""
    units: Sequence[str] = ()

    def locate(self, failure: FinstabError, row: int | None, column: int | None) -> FinstabError:
        """An error at a figure or, without its row or its column, at a name."""
        down = self.header_row if row is None else self.rows[row]
        across = self.left if column is None else self.columns[column]
        return failure.at(self.argument, down + 1 or None, across + 1 or None)


def _filled(found: NamedGrid, grid: Grid, bounds: Bounds, *, diagonal: bool) -> NamedGrid:
    lines = [[grid[row][column] for column in found.columns] for row in found.rows]
    marks = decimal_marks(cell for line in lines for cell in line if type(cell) is str and cell)
    keys = list(map(firm_key, found.across))
    for row, line in enumerate(lines):
        cells = [0.0 if c is None or (type(c) is str and clean(c) in _NIL) else c for c in line]
        found.values[row], failures = to_numbers(cells, bounds, marks)
        for column, failure in failures.items():
            if diagonal or keys[column] != firm_key(found.down[row]):
                raise found.locate(failure, row, column)
            found.values[row, column] = 0
    warn_of_missing_codes(
        found.values.reshape(-1, 1),
        lambda finding, _, index: found.locate(finding, *divmod(index, len(keys))),
        sizes=bounds.of_amounts,
    )
    _warn_of_unfilled(found, lines)
    return found


def _warn_of_unfilled(found: NamedGrid, lines: Grid) -> None:
    """Where every other pair without a figure has a 0, a row or column of blanks was never filled in."""
    if not any(0 in line for line in lines):
        return
    blank = np.array([[cell is None or cell == "" for cell in line] for line in lines])
    own = np.equal.outer(list(map(firm_key, found.down)), list(map(firm_key, found.across)))
    rows, columns = (blank | own).all(axis=1), (blank | own).all(axis=0)
    others = ~np.logical_or.outer(rows, columns) & ~own
    if (blank & others).any() or not (found.values[others] == 0).any():
        return
    cause = "is blank where the others have a figure or 0, and counts as all 0; fill it in"
    for row in [at for at in np.flatnonzero(rows).tolist() if found.down[at]][:1]:
        report(found.locate(Notice(f"the row of {found.down[row]} {cause}"), row, None))
    for column in [at for at in np.flatnonzero(columns).tolist() if found.across[at]][:1]:
        report(found.locate(Notice(f"the column of {found.across[column]} {cause}"), None, column))


def warn_if_not_square(found: NamedGrid, down: Mapping[_Key, int], across: Mapping[_Key, int]) -> None:
    """Name those who have a row and no column, or the reverse. `down` and `across` have each one's place."""
    rows = [row for key, row in down.items() if key not in across]
    columns = [column for key, column in across.items() if key not in down]
    cure = "add it, with zeros if that is right"
    if rows:
        lone = f"found a row and no column for {first_few([found.down[row] for row in rows], 3)}"
        cause = f"the grid is not square: {lone}, so nothing is taken to be lent to it; {cure}"
        report(found.locate(Notice(cause), rows[0], None))
    if columns:
        lone = f"found a column and no row for {first_few([found.across[at] for at in columns], 3)}"
        cause = f"the grid is not square: {lone}, so it is taken to lend nothing; {cure}"
        report(found.locate(Notice(cause), None, columns[0]))


def read_grid(
    value: Any, argument: str, bounds: Bounds, knows: Callable[[str], bool], *, diagonal: bool = True
) -> NamedGrid:
    """A named grid without its totals. A blank or a dash is 0, since most pairs have no figure.

    `knows` says whether a name is expected, which shows the header. Without `diagonal`, a mark such as x may
    stand where a name meets itself.
    """

    def split(cell: Cell) -> tuple[str, str]:
        return (label(cell), "") if knows(label(cell)) else split_unit(label(cell))

    if not (grid := cells_of(value, argument)):
        raise Missing("found only blanks, expected names down the side and across the top", argument)
    region, columns = find_crossed(grid, argument, lambda cell: not is_blank(cell) and knows(split(cell)[0]))
    headings = [split(region.header[column]) for column in columns]
    found = NamedGrid(
        argument,
        [label(region.grid[row][region.left]) for row in region.rows],
        [name for name, _ in headings],
        np.zeros((len(region.rows), len(columns))),
        region.rows,
        columns,
        region.header_row,
        region.left,
        label(region.header[region.left]),
        [*(unit for _, unit in headings), *map(unit_in_title, region.titles)],
    )
    return _filled(found, region.grid, bounds, diagonal=diagonal)


def bare_grid(grid: Grid, argument: str, bounds: Bounds, names: list[str]) -> NamedGrid:
    """A square of figures alone, whose rows and columns are these names in order."""
    places = range(len(names))
    found = NamedGrid(argument, names, names, np.zeros((len(names), len(names))), places, places)
    return _filled(found, grid, bounds, diagonal=False)
