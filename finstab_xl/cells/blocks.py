"""Blocks: series across, and rows that count by their position."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells import periods
from finstab_xl.cells.dates import is_date, months_in, to_date
from finstab_xl.cells.names import means_date, means_labels
from finstab_xl.cells.number_text import decimal_marks, is_words
from finstab_xl.cells.numbers import ANY, Bounds, all_floats
from finstab_xl.cells.percent import numbers_under, parts_of_one
from finstab_xl.cells.region import Region, cells_of, find_across, find_block
from finstab_xl.cells.region.totals import UNNAMED_TOTAL, ends_in_total
from finstab_xl.cells.values import Cell, Grid, is_blank, label, name_key, show
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice
from finstab_xl.notices import note, report, warn
from finstab_xl.panel import Dates

# The row and column in the argument, from 1, of a period and a series. Without a series it is the period's label.
Place: TypeAlias = Callable[[int | None, int | None], tuple[int | None, int | None]]


@dataclass(frozen=True)
class Block:
    """Numbers with periods down. A gap is NaN, and so is a bad cell.

    `faults` has each bad cell by period and column, and by the period -1 a column that is bad as a whole.
    `codes` has each series' other names, `units` those that the input states, and `headings` the words that
    decide each series' unit.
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
        return Block(argument, names, plain.reshape(len(columns), -1).T.copy(), place, headings=headings)
    block = Block(argument, names, np.full((len(columns[0]), len(columns)), np.nan), place, headings=headings)
    marks = decimal_marks(cell for cells in columns if str in set(map(type, cells)) for cell in cells)
    groups: dict[int, list[int]] = {}
    for column, heading in enumerate(headings):
        parts = parts_of_one(heading) if bounds.fraction else 1
        groups.setdefault(-parts if parts > 1 else column, []).append(column)
    for group in groups.values():
        cells = columns[group[0]] if len(group) == 1 else [cell for at in group for cell in columns[at]]
        try:
            where = argument, *place(None, group[0])
            numbers, failures = numbers_under(
                headings[group[0]], cells, bounds, marks, place=where, gaps=True
            )
        except BadValue as doubt:
            block.faults.update({(-1, column): doubt for column in group})
            continue
        block.values[:, group] = numbers.reshape(len(group), -1).T
        for index, failure in failures.items():
            at, period = divmod(index, len(block.values))
            block.faults[period, group[at]] = block.locate(failure, group[at], period)
    return block


def split_labels(region: Region, *, dated: bool) -> tuple[list[Cell] | None, Grid, list[int]]:
    """The labels of a region's rows if it has them, all its columns, and the places of those with figures."""
    if not region.rows:
        raise Missing("found no rows of values, expected numbers with periods down", region.argument)
    header, columns, left = region.header, region.columns(), region.left
    places = list(range(left, len(columns)))
    while len(places) > 1 and is_blank(header[places[-1]]) and all(map(is_blank, columns[places[-1]])):
        places.pop()  # it held only a title or a note
    filled = [cell for cell in columns[left] if not is_blank(cell)]
    worded = bool(filled) and all(isinstance(cell, dt.date) or is_words(cell) for cell in filled)
    headed = means_labels(header[left]) and (
        means_date(header[left]) or "." not in "".join(map(label, filled))
    )
    if len(places) < 2 or not (dated or worded or headed):
        return None, columns, places
    joined = len(places) > 2 and periods.with_years(header[left:], columns[left], columns[left + 1])
    return joined or columns[left], columns, places[1 + bool(joined) :]


def refuse_misplaced_dates(region: Region, columns: Grid, places: Sequence[int]) -> None:
    """Refuse years or day numbers in a later column, where they would be taken for figures."""
    for place in places:
        heading, cells = region.header[place], columns[place]
        if means_date(heading) and name_key(heading) != "time" and place > region.left:
            filled = [cell for cell in cells if not is_blank(cell)]
            if filled and all(map(is_date, filled)):
                cause = (
                    f"found {show(heading)} among the figures, expected the periods in the first column alone"
                )
                raise BadValue(cause, region.argument, region.start, place + 1)


def place_in(region: Region, places: Sequence[int]) -> Place:
    def place(period: int | None, column: int | None) -> tuple[int | None, int]:
        row = None if period is None else region.start + period + 1
        return row, (region.left if column is None else places[column]) + 1

    return place


def headings_in(region: Region, headings: Sequence[str]) -> list[str]:
    """The headings, or for a single series with no unit of its own a title that says percent."""
    said = (text for text in (*headings, *region.titles) if parts_of_one(text) > 1)
    return [next(said, headings[0])] if len(headings) == 1 else list(headings)


def without_unnamed_total(block: Block) -> Block:
    """A last row that is the sum or mean of the rest. If it alone has no label, it is no period."""
    last = len(block.values) - 1
    if block.labels and is_blank(block.labels[-1]) and ends_in_total(block.values, 1e-3):
        report(block.at_label(Notice("this row is the sum or mean of those above and is left out"), last))
        return block.take(range(last))
    if not block.labels and ends_in_total(block.values, 1e-12) and (block.values != block.values[-1]).any():
        report(block.at_label(UNNAMED_TOTAL, last))
    return block


def _read(region: Region, bounds: Bounds, noun: str, *, dated: bool) -> Block:
    labels, columns, places = split_labels(region, dated=dated)
    refuse_misplaced_dates(region, columns, places)
    if region.start > 1:
        cause = "the figures start in this row, below their titles, header and units"
        note(cause, region.argument, region.start + 1)
    names = [label(region.header[place]) or f"{noun} {index + 1}" for index, place in enumerate(places)]
    figures = [columns[place] for place in places]
    block = block_of(
        region.argument, names, figures, place_in(region, places), bounds, headings_in(region, names)
    )
    return without_unnamed_total(replace(block, labels=labels, named=region.header_row >= 0))


def upright(grid: Grid) -> Grid:
    """A single row of numbers is one series."""
    return [[cell] for cell in grid[0]] if len(grid) == 1 else grid


def read_block(value: Any, argument: str, noun: str, *, remarks: bool = False) -> Block:
    """A block with firms or countries down. Its header and its first column of names are optional.

    Unnamed columns are called `noun` 1, 2 and so on. A total between other rows becomes a blank row, so that
    results still lie beside their data. With `remarks`, a last column of them is kept.
    """
    grid = upright(cells_of(value, argument, remarks=remarks))
    if find_across(grid, argument):
        raise BadValue(f"found periods across, expected a column for each {noun}", argument)
    return _read(find_block(grid, argument), ANY, noun, dated=False)


def read_periods(
    value: Any, argument: str, bounds: Bounds = ANY, noun: str = "series", direction: str = "auto"
) -> Block:
    """A block with periods down or, under a header of three periods or more, across. Labels are optional."""
    grid = upright(cells_of(value, argument))
    down = direction == "down" or (direction == "auto" and sum(is_date(line[0]) for line in grid[1:5]) > 1)
    if not down and (across := find_across(grid, argument, forced=direction == "across")):
        block = _read_across(*across, bounds, noun)
    else:
        region = find_block(grid, argument)
        heading, cells = (
            region.header[region.left] if grid else None,
            [grid[r][region.left] for r in region.rows],
        )
        dated = periods.holds_periods(heading, cells)
        block = _read(region, bounds, noun, dated=dated)
        if (
            dated
            and block.labels
            and is_words(heading)
            and not means_date(heading)
            and not is_words(cells[0])
        ):
            cause = f"{show(heading)} is read as the periods; if it holds figures, put a column of periods before it"
            warn(cause, argument, region.header_row + 1, region.left + 1)
    if block.labels:
        filled = np.asarray(np.isfinite(block.values).any(axis=1))
        used = [cell if there else None for cell, there in zip(block.labels, filled, strict=True)]
        periods.refuse_mixed_lengths(used, block.at_label)
        periods.refuse_repeats(block.labels, block.at_label)
        periods.refuse_mixed_steps(block.labels, block.at_label)
    return block


def _read_across(region: Region, first: int, bounds: Bounds, noun: str) -> Block:
    lines = [region.grid[row] for row in region.rows]
    if not lines or first >= len(lines[0]):
        raise Missing("found no figures, expected series down and periods across", region.argument)
    keys = [name_key(cell) for cell in region.header[:first]]
    named = next(
        (place for place, key in enumerate(keys) if key in ("indicatorname", "seriesname")), first - 1
    )
    names = [
        (label(line[named]) if first else "") or f"{noun} {index + 1}" for index, line in enumerate(lines)
    ]

    def place(period: int | None, column: int | None) -> tuple[int, int | None]:
        row = region.header_row if column is None else region.rows[column]
        return row + 1, None if period is None else first + period + 1

    block = block_of(region.argument, names, [line[first:] for line in lines], place, bounds, names)
    labels = [to_date(cell).year if months_in(cell) == 12 else cell for cell in region.header[first:]]
    codes = [list(map(label, line[:first])) for line in lines]
    return replace(block, labels=labels if region.header_row >= 0 else None, codes=codes, named=bool(first))
