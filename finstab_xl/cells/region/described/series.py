"""What a row of data looks like where the first column is periods, and so which rows are none."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import groupby

from finstab_xl.cells.dates import is_date
from finstab_xl.cells.names import means_codes, means_date
from finstab_xl.cells.number_text import is_words, looks_numeric, readings_of
from finstab_xl.cells.period_words import part_of_year
from finstab_xl.cells.periods import holds_periods, is_period
from finstab_xl.cells.region.described.words import topic_of
from finstab_xl.cells.values import Cell, Grid, is_blank, remembering_text

SAMPLE_ROWS = 24
# A figure is of a series' size if it is within this factor of the series' own.
_SIZE_FACTOR = 3


@remembering_text
def may_be_period(cell: Cell) -> bool:
    """A year or a day's serial number may be one too, which only its column shows."""
    return is_date(cell) or is_period(cell)


def _sizes(cell: Cell) -> list[float]:
    """A figure's size, under each decimal mark that its text could have."""
    if isinstance(cell, str):
        return [abs(number) for number in readings_of(cell).values()]
    return [abs(cell)] if isinstance(cell, int | float) else []


class SeriesSample:
    """The rows at one end of a column of periods, from the outermost period inwards."""

    def __init__(self, lines: Grid) -> None:
        self.lines = lines[:SAMPLE_ROWS]

    def has_periods(self, heading: Cell = None, *, firms: bool = False) -> bool:
        """Most labels are periods, and so is one of the next two: a date above more words is a title."""
        labels = [cell for cell, _ in groupby(line[0] for line in self.lines if not is_blank(line[0]))]
        dated = [may_be_period(cell) or _is_part_of_year(cell) for cell in labels]
        if not any(dated[1:3]) or 2 * sum(dated) <= len(dated):
            return False
        periods = list(filter(may_be_period, labels))
        return any(map(is_period, periods)) or holds_periods(heading, periods, firms=firms)

    @cached_property
    def _ranges(self) -> dict[int, tuple[float, float]]:
        """The least and the greatest size in each column of figures."""
        columns = range(1, len(self.lines[0]))
        sizes = {at: [size for line in self.lines for size in _sizes(line[at])] for at in columns}
        return {at: (min(found), max(found)) for at, found in sizes.items() if found}

    @property
    def figure_columns(self) -> list[int]:
        return list(self._ranges)

    def has_like_figures(self, line: Sequence[Cell]) -> bool:
        """Whether half or more of a row's numbers are of the size of their series."""
        like = [
            any(low / _SIZE_FACTOR <= size <= high * _SIZE_FACTOR for size in sizes)
            for at, (low, high) in self._ranges.items()
            if (sizes := _sizes(line[at]))
        ]
        return bool(like) and 2 * sum(like) >= len(like)

    def is_data(self, line: Sequence[Cell]) -> bool:
        """Whether a row whose label is no period is data all the same, for the reader of periods to name."""
        first = line[0]
        figures = any(map(looks_numeric, line[1:]))
        if not is_words(first):
            return figures or not is_blank(first)
        if is_known_label(first):
            return False
        return self._is_mistyped_period(line) or (figures and self._is_whole_record(line))

    def _is_mistyped_period(self, line: Sequence[Cell]) -> bool:
        """2O21Q1 and a bare Q4 are meant as periods. Janury 2021 is one by its figures, as SNA 2008 is not."""
        if may_be_period(line[0]) or _is_part_of_year(line[0]):
            return True
        if not re.search(r"\d", line[0]):
            return False
        return self.has_like_figures(line) or not re.search(r"[^\W\d_]{3}", line[0])

    def _is_whole_record(self, line: Sequence[Cell]) -> bool:
        """In a table with names beside its periods, a row with a name and a figure lacks only its period."""
        texts = (at for at in range(1, len(line)) if at not in self._ranges)
        return any(is_words(line[at]) and is_words(self.lines[0][at]) for at in texts)


def is_known_label(cell: Cell) -> bool:
    """Whether a label is one that publishers give to a row about the series, or to the column of periods."""
    return topic_of(cell) is not None or means_codes(cell) or means_date(cell)


def _is_part_of_year(cell: Cell) -> bool:
    return is_words(cell) and part_of_year(cell) is not None
