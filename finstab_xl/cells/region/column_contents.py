"""Which columns of a download hold figures, and which describe them."""

from dataclasses import dataclass
from enum import Enum, auto
from itertools import islice
from typing import NamedTuple

from finstab_xl.cells.concepts import Concept, concepts_of, heads_codes
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.periods import is_period
from finstab_xl.cells.units import is_units_row
from finstab_xl.cells.values import Cell, Grid, is_blank, label, name_key

_SAMPLE_CELLS = 30
_BESIDE_FIGURES = Concept.ATTRIBUTE, Concept.UNIT, Concept.SCALE


class SortedColumns(NamedTuple):
    """`value` is the column of figures that is headed as the only one."""

    figures: list[int]
    texts: list[int]
    value: int | None = None


class _Content(Enum):
    NOTHING = auto()
    NUMBERS = auto()
    TEXT = auto()


@dataclass(frozen=True)
class _Column:
    """`cells` are the first that are filled."""

    place: int
    heading: Cell
    concept: Concept
    cells: list[Cell]
    content: _Content


def _content(heading: Cell, cells: list[Cell]) -> _Content:
    if not cells:
        return _Content.NOTHING
    if type(cells[0]) is float and type(cells[-1]) is float:
        return _Content.NUMBERS
    coded = heads_codes(heading) and sum(map(is_words, cells)) > 1
    wordy = sum(is_words(cell) or is_period(cell) for cell in cells) > sum(map(looks_numeric, cells))
    return _Content.TEXT if coded or wordy else _Content.NUMBERS


def _columns(grid: Grid, top: int, header: list[Cell], periods: list[int]) -> list[_Column]:
    start = top + 1 + any(map(is_units_row, grid[top + 1 : top + 2]))
    columns = []
    for at, concept in enumerate(concepts_of(header)):
        if at not in periods:
            filled = (line[at] for line in islice(grid, start, None) if not is_blank(line[at]))
            cells = list(islice(filled, _SAMPLE_CELLS))
            columns.append(_Column(at, header[at], concept, cells, _content(header[at], cells)))
    return columns


def _holds_codes(column: _Column) -> bool:
    """Whether numbers beside a column of values are no second series."""
    whole = not any(isinstance(cell, float) and cell % 1 for cell in column.cells)
    known = column.concept is not Concept.OTHER or heads_codes(column.heading)
    return column.concept is Concept.KEY or (whole and known)


def _describes(column: _Column) -> bool:
    """A series may be called by a number."""
    return column.content is _Content.TEXT or (name_key(column.heading) == "series" and _holds_codes(column))


def _only_values(columns: list[_Column], *, dated: bool) -> int | None:
    """The column headed Value, if the others say whose each value is. Series in the first column label a block."""
    numeric = [column for column in columns if column.content is _Content.NUMBERS]
    values = [column for column in numeric if column.concept is Concept.VALUE]
    if len(values) != 1 or not all(own is values[0] or _holds_codes(own) for own in numeric):
        return None
    of_series = Concept.SERIES in (column.concept for column in columns[1:])
    return values[0].place if any(map(_describes, columns)) and (dated or of_series) else None


def _numbers_rows(column: _Column) -> bool:
    numbers = list(map(label, filter(looks_numeric, column.cells)))
    counts = ([str(number + first) for number in range(len(numbers))] for first in (0, 1))
    return heads_codes(column.heading) or (len(numbers) > 2 and numbers in counts)


def _is_no_series(column: _Column, first_period: int, *, described: bool) -> bool:
    """Text, an empty column of attributes, and before the periods an empty column or the rows' numbers."""
    if column.content is _Content.NOTHING:
        return column.place < first_period or (described and column.concept in _BESIDE_FIGURES)
    return column.content is _Content.TEXT or (column.place < first_period and _numbers_rows(column))


def _beside_values(columns: list[_Column], value: int) -> SortedColumns:
    others = [own.place for own in columns if own.place != value and own.concept is not Concept.OBSERVATION]
    return SortedColumns([value], others, value)


def sorted_columns(grid: Grid, top: int, header: list[Cell], periods: list[int]) -> SortedColumns:
    """The columns other than `periods`, below the header in row `top`. An empty one with a heading is a series."""
    columns = _columns(grid, top, header, periods)
    observed = (column.place for column in columns if column.concept is Concept.OBSERVATION)
    if (value := next(observed, _only_values(columns, dated=bool(periods)))) is not None:
        return _beside_values(columns, value)
    described, first = any(map(_describes, columns)), min(periods, default=0)
    found = SortedColumns([], [])
    for column in columns:
        if _is_no_series(column, first, described=described):
            found.texts.append(column.place)
        elif column.cells or label(column.heading):
            found.figures.append(column.place)
    return found
