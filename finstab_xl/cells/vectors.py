"""Vectors: one row or one column."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from finstab_xl.arrays import Floats
from finstab_xl.cells.labels import is_period
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.numbers import ANY, Bounds
from finstab_xl.cells.percent import numbers_under
from finstab_xl.cells.region import find_block, margin
from finstab_xl.cells.region.totals import UNNAMED_TOTAL, ends_in_total
from finstab_xl.cells.values import Cell, as_grid, is_blank_row, label, trimmed
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice
from finstab_xl.notices import report


@dataclass(frozen=True)
class Vector:
    """The cells of a row or a column. `places` count from 0 along it, and its range has `room` cells."""

    argument: str
    cells: list[Cell]
    across: bool
    places: Sequence[int]
    room: int
    heading: str = ""
    header_place: int = -1

    def locate(self, failure: FinstabError, index: int) -> FinstabError:
        place = self.places[index] + 1
        if self.across:
            return failure.at(self.argument, None, place if self.places[-1] else None)
        return failure.at(self.argument, place)

    def without_first(self) -> "Vector":
        heading, place = label(self.cells[0]), self.places[0]
        return replace(
            self, cells=self.cells[1:], places=self.places[1:], heading=heading, header_place=place
        )

    def checked(self, bounds: Bounds = ANY, *, gaps: bool = False) -> tuple[Floats, dict[int, FinstabError]]:
        """The cells as numbers, with NaN and an error for each that is none."""
        place = self.argument, None if self.across else self.header_place + 1, None
        numbers, failures = numbers_under(self.heading, self.cells, bounds, place=place, gaps=gaps)
        return numbers, {index: self.locate(failure, index) for index, failure in failures.items()}

    def numbers(self, bounds: Bounds = ANY, *, gaps: bool = False) -> Floats:
        """The cells as numbers. With `gaps`, a blank or #N/A is NaN and no error."""
        numbers, failures = self.checked(bounds, gaps=gaps)
        for failure in failures.values():
            raise failure
        return numbers

    def warn_of_total(self, amounts: Floats) -> None:
        """Warn if the last of the vector's amounts is the sum of the others, as printed."""
        if ends_in_total(amounts[:, None], 1e-3):
            report(self.locate(Notice(UNNAMED_TOTAL), len(amounts) - 1))


def read_vector(value: Any, argument: str, *, header: bool = False) -> Vector:
    """A row or a column up to its last value. With `header` it holds figures, below any title and heading."""
    whole = as_grid(value, argument)
    grid = trimmed(whole)
    if not grid:
        raise Missing("found only blanks, expected values", argument)
    across = len(whole) == 1 or (len(grid[0]) > 1 and all(map(is_blank_row, grid[:-1])))
    if not across and margin(grid) < len(grid[0]) - 1:
        raise BadValue(f"found {len(grid)} by {len(grid[0])} cells, expected one row or one column", argument)
    cells = grid[-1] if across else [line[-1] for line in grid]
    vector = Vector(argument, cells, across, range(len(cells)), len(whole[0] if across else whole))
    if not header or len(cells) < 2 or not any(map(is_words, cells)):
        return vector
    region = find_block([[cell] for cell in cells], argument)
    if region.rows:
        cells, places = region.columns()[0], range(region.start, region.rows[-1] + 1)
        vector = Vector(
            argument, cells, across, places, vector.room, label(region.header[0]), region.header_row
        )
    # A date heads a column of figures, but is the first of a column of dates.
    headed = vector.header_place < 0 and len(cells) > 1 and is_words(cells[0]) and is_period(cells[0])
    return (
        vector.without_first() if headed and (looks_numeric(cells[1]) or not is_period(cells[1])) else vector
    )


def side_by_side(given: dict[str, Any], noun: str) -> list[Vector]:
    """Vectors of one length. One may end in blanks only if its range has the cells for them."""
    vectors = [read_vector(value, name, header=True) for name, value in given.items()]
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
