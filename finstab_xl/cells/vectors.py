"""Vectors: one row or one column of values, which may have names beside them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from finstab_xl.arrays import Floats
from finstab_xl.cells.blocks import split_labels
from finstab_xl.cells.list_headings import warn_of_other_heading
from finstab_xl.cells.missing_codes import warn_of_missing_codes
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.numbers import ANY, Bounds, to_numbers
from finstab_xl.cells.percent import numbers_under, parts_of_one
from finstab_xl.cells.periods import is_period
from finstab_xl.cells.region import find_block, margin
from finstab_xl.cells.region.line import columns_across, find_line, has_names_across
from finstab_xl.cells.region.notes import without_remarks
from finstab_xl.cells.region.totals import UNNAMED_TOTAL, ends_in_total
from finstab_xl.cells.values import Cell, Grid, as_grid, is_blank_row, label, show, trimmed
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice
from finstab_xl.notices import report, warn
from finstab_xl.panel import firm_key


@dataclass(frozen=True)
class Vector:
    """The cells of a row or a column. `places` count from 0 along it, and its range has `room` cells.

    `line` is its own column or row, where the range has more. `faults` has the cells that are wrong whatever they hold.
    `titles` are the other words above it, which may state a unit.
    """

    argument: str
    cells: list[Cell]
    across: bool
    places: Sequence[int]
    room: int
    heading: str = ""
    header_place: int = -1
    names: list[str] | None = None
    line: int | None = None
    titles: Sequence[str] = ()
    faults: Mapping[int, FinstabError] = field(default_factory=dict)

    def locate(self, failure: FinstabError, index: int) -> FinstabError:
        place, line = self.places[index] + 1, None if self.line is None else self.line + 1
        if self.across:
            return failure.at(self.argument, line, place if line or self.places[-1] else None)
        return failure.at(self.argument, place, line)

    def without_first(self) -> "Vector":
        heading, place = label(self.cells[0]), self.places[0]
        return replace(
            self, cells=self.cells[1:], places=self.places[1:], heading=heading, header_place=place
        )

    def checked(self, bounds: Bounds = ANY, *, gaps: bool = False) -> tuple[Floats, dict[int, FinstabError]]:
        """The cells as numbers, with NaN and an error for each that is none."""
        place = self.argument, None if self.across else self.header_place + 1, None
        numbers, failures = numbers_under(self.heading, self.cells, bounds, place=place, gaps=gaps)
        said = (text for text in self.titles if parts_of_one(text) > 1)
        if bounds.fraction and parts_of_one(self.heading) == 1 and (text := next(said, None)):
            warn(
                f"{show(text)} is not taken for the unit; put that in the heading, or give fractions",
                self.argument,
            )
        along, line = self.header_place + 1 or None, None if self.line is None else self.line + 1
        warn_of_other_heading(self.heading, self.argument, *((line, along) if self.across else (along, line)))
        warn_of_missing_codes(
            numbers[:, None], lambda found, _, index: self.locate(found, index), sizes=bounds.of_amounts
        )
        located = {index: self.locate(failure, index) for index, failure in failures.items()}
        return numbers, {**located, **self.faults}

    def numbers(self, bounds: Bounds = ANY, *, gaps: bool = False) -> Floats:
        """The cells as numbers. With `gaps`, a blank or #N/A is NaN and no error."""
        numbers, failures = self.checked(bounds, gaps=gaps)
        for failure in failures.values():
            raise failure
        return numbers

    def warn_of_total(self, amounts: Floats) -> None:
        """Warn if the last of the vector's amounts is the sum of the others, as printed."""
        if ends_in_total(amounts[:, None], 1e-3):
            report(self.locate(UNNAMED_TOTAL, len(amounts) - 1))


def is_one_line(grid: Grid) -> bool:
    """Whether a trimmed grid has cells in one row or one column alone."""
    return not grid or margin(grid) == len(grid[0]) - 1 or all(map(is_blank_row, grid[:-1]))


def read_vector(value: Any, argument: str, *, header: bool = False) -> Vector:
    """A row or a column up to its last value. With `header` it holds figures, below any title and heading.

    Names may then stand beside them.
    """
    whole = as_grid(value, argument)
    return vector_in(whole, trimmed(whole), argument, header=header)


def vector_in(
    whole: Grid, grid: Grid, argument: str, *, header: bool = False, shape: Grid | None = None
) -> Vector:
    """As `read_vector`, for a range that is already trimmed to `grid`: a whole column is costly to trim again.

    The data is found in `shape`, if that is given for values that are no figures.
    """
    if not grid:
        raise Missing("found only blanks, expected values", argument)
    if not is_one_line(grid):
        if header and (found := _among_others(whole, without_remarks(shape or grid), argument)):
            return found
        expected = "one row or one column" + ", with any names before or above it" * header
        raise BadValue(f"found {len(grid)} by {len(grid[0])} cells, expected {expected}", argument)
    across = len(whole) == 1 or (len(grid[0]) > 1 and all(map(is_blank_row, grid[:-1])))
    cells, outline = (own[-1] if across else [line[-1] for line in own] for own in (grid, shape or grid))
    vector = Vector(argument, cells, across, range(len(cells)), len(whole[0] if across else whole))
    if not header or len(cells) < 2 or not any(map(is_words, cells)):
        return vector
    region = find_block([[cell] for cell in outline], argument)
    if region.rows:
        places, top = range(region.start, region.rows[-1] + 1), region.header_row
        cells = cells[places.start : places.stop] if shape else region.columns()[0]
        heading, titles = label(region.header[0]), region.titles
        vector = Vector(argument, cells, across, places, vector.room, heading, top, titles=titles)
    # A date heads a column of figures, but is the first of a column of dates.
    headed = vector.header_place < 0 and len(cells) > 1 and is_words(cells[0]) and is_period(cells[0])
    return (
        vector.without_first() if headed and (looks_numeric(cells[1]) or not is_period(cells[1])) else vector
    )


def _among_others(whole: Grid, shape: Grid, argument: str) -> Vector | None:
    """The vector in a range that also has names beside it, or titles and notes in other rows and columns."""
    region = find_line(shape, argument)
    if not region.rows:
        return None
    top, rows, names = region.header_row, region.rows, None
    if places := columns_across(region):
        line, lead = whole[rows[0]], places.start - 1
        if has_names_across(region, places):
            names = [label(whole[top][at]) for at in places]
        cells, heading = line[places.start : places.stop], label(line[lead]) if lead >= 0 else ""
        said = [*region.titles, *(label(region.header[at]) for at in places), *(names or ())]
        return Vector(argument, cells, True, places, len(line), heading, lead, names, rows[0], said)
    labels, columns, figures = split_labels(region, dated=False)
    figures = [at for at in figures if not is_blank_row(columns[at])] or figures[-1:]
    if len(figures) > 1:
        return None
    (at,) = figures
    if labels is None:
        rows = list(range(region.start, rows[-1] + 1))
    else:
        names = [label(whole[row][region.left]) for row in rows]
    cells, heading = [whole[row][at] for row in rows], label(region.header[at])
    vector = Vector(argument, cells, False, rows, len(whole), heading, top, names, at, region.titles)
    if names and not names[-1] and ends_in_total(to_numbers(cells)[0][:, None], 1e-3):
        report(vector.locate(Notice("this row is the total of those above and is left out"), -1))
        return replace(vector, cells=cells[:-1], places=rows[:-1], names=names[:-1])
    return vector


def side_by_side(vectors: list[Vector], noun: str) -> list[Vector]:
    """Vectors of one length. One may end in blanks only if its range has the cells for them."""
    if named := [vector for vector in vectors if vector.names]:
        return _row_for_row(vectors, named[0], noun)
    # A row of units below one header has a blank beside it below another.
    skip = max(vector.places[0] - vector.header_place - 1 for vector in vectors)
    for index, own in enumerate(vectors):
        if (extra := skip - (own.places[0] - own.header_place - 1)) and is_blank_row(own.cells[:extra]):
            vectors[index] = replace(own, cells=own.cells[extra:], places=own.places[extra:])
    length = max(len(vector.cells) for vector in vectors)
    for own in vectors:
        if own.room - own.places[0] < length:
            raise BadValue(
                f"found {len(own.cells)} values, expected {length}: one for each {noun}", own.argument
            )
    return [
        replace(
            own, cells=[*own.cells, *[None] * length][:length], places=range(own.places[0], own.room)[:length]
        )
        for own in vectors
    ]


def _row_for_row(vectors: list[Vector], guide: Vector, noun: str) -> list[Vector]:
    """Vectors of which some have names. Those must agree, and so must the lengths."""
    for own in vectors:
        if len(own.cells) != len(guide.cells):
            cause = f"found {len(own.cells)} values, expected {len(guide.cells)}: one for each {noun}"
            raise BadValue(f"{cause} of {guide.argument}", own.argument)
        for index, (name, other) in enumerate(zip(own.names or (), guide.names or (), strict=False)):
            if firm_key(name) != firm_key(other):
                cause = f"found {show(name)} where {guide.argument} has {show(other)}, expected one order"
                raise own.locate(BadValue(cause), index)
    return vectors
