"""A block of numbers, and how it is made from columns of cells."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import TypeAlias

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.missing_codes import warn_of_missing_codes
from finstab_xl.cells.number_text import decimal_marks
from finstab_xl.cells.numbers import Bounds, all_floats
from finstab_xl.cells.percent import numbers_under, parts_of_one
from finstab_xl.cells.values import Cell, Grid
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.panel import Dates

# The row and column in the argument, from 1, of a period and a series. Without a series it is the period's label.
Place: TypeAlias = Callable[[int | None, int | None], tuple[int | None, int | None]]


@dataclass(frozen=True)
class Block:
    """Numbers with periods down. A gap is NaN, and so is a bad cell.

    `faults` has each bad cell by period and column, and by the period -1 a column that is bad as a whole.
    `codes` has each series' other names, `units` those that the input states, and `headings` the words that
    decide each series' unit. A `rearranged` block's rows do not lie as the input's do.
    """

    argument: str
    names: list[str]
    values: Floats
    place: Place
    faults: dict[tuple[int, int], FinstabError] = field(default_factory=dict)
    labels: list[Cell] | None = None
    named: bool = True
    dates: Dates | None = None
    units: Sequence[str] = ()
    codes: Sequence[Sequence[str]] = ()
    headings: Sequence[str] = ()
    rearranged: bool = False

    @property
    def failures(self) -> list[FinstabError | None]:
        """Each column's first error."""
        first = {column: self.faults[period, column] for period, column in sorted(self.faults, reverse=True)}
        return [first.get(column) for column in range(len(self.names))]

    def checked(self) -> Floats:
        """The values, for formulas in which one bad column spoils the whole result."""
        for failure in filter(None, self.failures):
            raise failure
        return self.values

    def single(self, hint: str = "") -> Floats:
        """The values of a block that must hold one series."""
        if len(self.names) > 1:
            raise BadValue(f"found {len(self.names)} series, expected one{hint}", self.argument)
        return self.checked()[:, 0]

    def locate(self, failure: FinstabError, column: int, period: int | None = None) -> FinstabError:
        """An error with the name of its column and its place in the argument."""
        return failure.named(self.names[column]).at(self.argument, *self.place(period, column))

    def at_label(self, failure: FinstabError, period: int) -> FinstabError:
        return failure.at(self.argument, *self.place(period, None))

    def take(self, rows: Sequence[int] | None = None, columns: Sequence[int] | None = None) -> "Block":
        """The block of these periods and columns, in this order."""
        down = list(range(len(self.values)) if rows is None else rows)
        across = list(range(len(self.names)) if columns is None else columns)
        new_row, new_column = ({old: new for new, old in enumerate(own)} | {-1: -1} for own in (down, across))
        faults = self.faults.items()
        return replace(
            self,
            names=[self.names[column] for column in across],
            values=self.values[np.ix_(down, across)],
            place=lambda row, at: self.place(
                *(i if i is None else own[i] for i, own in ((row, down), (at, across)))
            ),
            faults={
                (new_row[r], new_column[c]): f for (r, c), f in faults if r in new_row and c in new_column
            },
            labels=self.labels and [self.labels[row] for row in down],
            dates=None if self.dates is None else self.dates[down],
            codes=[self.codes[column] for column in across if self.codes],
            headings=[self.headings[column] for column in across if self.headings],
        )


def block_of(
    argument: str, names: list[str], columns: Grid, place: Place, bounds: Bounds, headings: Sequence[str]
) -> Block:
    """The block of these columns of cells. Those whose `headings` say percent are judged together."""
    in_percent = bounds.fraction and any(parts_of_one(heading) > 1 for heading in headings)
    plain = None if in_percent else all_floats(list(chain.from_iterable(columns)))
    if plain is not None and (np.isfinite(plain) & bounds.holds(plain)).all():
        block = Block(argument, names, plain.reshape(len(columns), -1).T.copy(), place, headings=headings)
    else:
        block = Block(
            argument, names, np.full((len(columns[0]), len(columns)), np.nan), place, headings=headings
        )
        _fill(block, columns, bounds)
    warn_of_missing_codes(block.values, block.locate)
    return block


def _judged_together(headings: Sequence[str], bounds: Bounds) -> list[list[int]]:
    groups: dict[int, list[int]] = {}
    for column, heading in enumerate(headings):
        parts = parts_of_one(heading) if bounds.fraction else 1
        groups.setdefault(-parts if parts > 1 else column, []).append(column)
    return list(groups.values())


def _fill(block: Block, columns: Grid, bounds: Bounds) -> None:
    """Put each cell's number or fault in an empty block."""
    marks = decimal_marks(cell for cells in columns if str in set(map(type, cells)) for cell in cells)
    for group in _judged_together(block.headings, bounds):
        cells = columns[group[0]] if len(group) == 1 else [cell for at in group for cell in columns[at]]
        try:
            where = block.argument, *block.place(None, group[0])
            numbers, failures = numbers_under(
                block.headings[group[0]], cells, bounds, marks, place=where, gaps=True
            )
        except BadValue as doubt:
            block.faults.update({(-1, column): doubt for column in group})
            continue
        block.values[:, group] = numbers.reshape(len(group), -1).T
        for index, failure in failures.items():
            at, period = divmod(index, len(block.values))
            block.faults[period, group[at]] = block.locate(failure, group[at], period)
