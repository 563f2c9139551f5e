"""The region of a table whose columns are periods, descriptions and figures, in any order."""

from dataclasses import dataclass, replace

from finstab_xl.cells.concepts import Concept, concept_of, concepts_of
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.periods import is_period
from finstab_xl.cells.region import Region, block_below, margin
from finstab_xl.cells.region.column_contents import SortedColumns, sorted_columns
from finstab_xl.cells.region.described.plain import is_described_block
from finstab_xl.cells.region.header import SEARCH_ROWS
from finstab_xl.cells.region.totals import is_summary
from finstab_xl.cells.row_periods import SAMPLE_ROWS, PeriodColumns, find_period_columns, period_places
from finstab_xl.cells.values import Cell, Grid, is_blank

_TELLING = Concept.PERIOD, Concept.OBSERVATION, Concept.VALUE


@dataclass(frozen=True)
class Records:
    """`figures` and `texts` are the columns that hold such, and an empty one with a heading counts as figures.

    The labels of `periods` go with `region.columns()`. `value` is the column of figures that is headed as the
    only one, as in SDMX.
    """

    region: Region
    concepts: list[Concept]
    periods: PeriodColumns | None
    figures: list[int]
    texts: list[int]
    value: int | None

    @property
    def sdmx(self) -> bool:
        return Concept.OBSERVATION in self.concepts

    def cells(self, column: int) -> list[Cell]:
        """A column's cell in each row of data."""
        grid = self.region.grid
        return [grid[row][column] for row in self.region.rows]

    def row_periods(self) -> list[Cell]:
        """The period of each row of data, or blanks."""
        rows, start = self.region.rows, self.region.start
        return [self.periods.labels[row - start] for row in rows] if self.periods else [None] * len(rows)


def is_sdmx(grid: Grid) -> bool:
    return (top := _header_row(grid)) >= 0 and Concept.OBSERVATION in concepts_of(grid[top])


def _names_periods_or_values(cells: list[Cell]) -> bool:
    return len(cells) > 1 and any(isinstance(cell, str) and concept_of(cell) in _TELLING for cell in cells)


def _may_be_header(cells: list[Cell], *, first: bool) -> bool:
    """Names may be numbers only in the `first` row that names the periods or the values."""
    if not cells or any(map(is_period, cells)):
        return False
    return all(map(is_words, cells)) or (first and len(cells) > 2 and _names_periods_or_values(cells))


def _is_data(cells: list[Cell], width: int) -> bool:
    """A title may hold one number, but no second, and does not fill its row."""
    numbers = sum(map(looks_numeric, cells))
    return numbers > 1 or (numbers == 1 and (any(map(is_period, cells)) or len(cells) == width > 2))


def _header_row(grid: Grid) -> int:
    """The fullest row of names above the figures. One that names the periods or the values comes first."""
    fits: dict[int, tuple[bool, int, int]] = {}
    for row, line in enumerate(grid[:SEARCH_ROWS]):
        cells = [cell for cell in line if not is_blank(cell)]
        if _may_be_header(cells, first=not any(fit[0] for fit in fits.values())):
            telling = _names_periods_or_values(cells) and not any(map(looks_numeric, cells))
            fits[row] = telling, len(cells), -row if len(cells) > 1 else row
        elif _is_data(cells, len(line)):
            break
    return max(fits, key=fits.__getitem__, default=-1)


def _plain_rows(grid: Grid, region: Region) -> Grid:
    """The rows from the region's start, with blanks for those left out."""
    kept, blank = set(region.rows), [None] * len(grid[0])
    return [grid[row] if row in kept else blank for row in range(region.start, region.rows[-1] + 1)]


def _with_periods(region: Region, grid: Grid, places: list[int], columns: SortedColumns) -> Records:
    """A column of dates that proves to be about something else is text."""
    header, argument = region.header, region.argument
    periods = (
        find_period_columns(header, _plain_rows(grid, region), argument, region.start + 1) if places else None
    )
    texts = sorted({*columns.texts, *places} - {*(periods.places if periods else ())})
    region = replace(region, left=periods.main if periods else margin(grid))
    return Records(region, concepts_of(header), periods, columns.figures, texts, columns.value)


def find_records(grid: Grid, argument: str) -> Records | None:
    """None for a plain block, whose first column is all that is no figure."""
    if not grid or len(grid[0]) < 2 or is_described_block(grid, left := margin(grid)):
        return None
    top = _header_row(grid)
    header = grid[top] if top >= 0 else [None] * len(grid[0])
    places = period_places(header, grid[top + 1 : top + 1 + SAMPLE_ROWS])
    columns = sorted_columns(grid, top, header, places)
    said = sorted({*places, *columns.texts} - {*range(left)})
    if not columns.figures or said in ([], [left]):
        return None
    region = _rows_below(grid, argument, top, places or said[:1], said[0], columns.figures)
    return _with_periods(region, grid, places, columns) if region.rows else None


def _rows_below(
    grid: Grid, argument: str, top: int, labels: list[int], first: int, figures: list[int]
) -> Region:
    """Units, totals and notes are found as in a plain block, made of a label for each row and the figures."""

    def label_of(line: list[Cell]) -> Cell:
        own = [line[at] for at in labels if not is_blank(line[at])]
        if not own:
            return line[first] if is_words(line[first]) else None
        return next(filter(is_summary, own), None) or next(filter(is_period, own), own[0])

    plain = block_below([[label_of(line), *(line[at] for at in figures)] for line in grid], argument, top)
    if top >= 0:
        header = list(grid[top])
        for at, heading in zip(figures, plain.header[1:], strict=True):
            header[at] = heading
        grid = [*grid[:top], header, *grid[top + 1 :]]
    return replace(plain, grid=grid)
