"""The user's bands, which turn a probability of default into a rating."""

from bisect import bisect_right
from dataclasses import dataclass

from finstab_xl.books.distance_to_default.inputs import RATINGS
from finstab_xl.books.kit.calls import declared_table
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.cells.numbers import FRACTION
from finstab_xl.cells.values import is_blank
from finstab_xl.errors import Missing, OutOfRange


@dataclass(frozen=True)
class RatingBands:
    names: list[str]
    starts: list[float]

    def of(self, pd: float) -> str:
        return self.names[bisect_right(self.starts, pd) - 1]


def read_rating_bands(inputs: Inputs) -> RatingBands:
    table = declared_table(inputs, RATINGS)
    starts = table.numbers("from_pd", FRACTION).tolist()
    for at, (name, start) in enumerate(zip(table.cells("rating"), starts, strict=True)):
        if is_blank(name):
            raise table.locate(Missing("found a blank, expected the rating's name"), at, "rating")
        if start <= starts[at - 1] if at else start:
            expected = f"more than the {starts[at - 1]:g} above it" if at else "0 for the first rating"
            raise table.locate(OutOfRange(f"found {start:g}, expected {expected}"), at, "from_pd")
    return RatingBands(table.names("rating"), starts)
