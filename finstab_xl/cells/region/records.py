"""The region of a table whose columns are periods, descriptions and figures, in any order."""

from dataclasses import dataclass, replace
from itertools import islice

from finstab_xl.cells.concepts import Concept, concept_of, concepts_of, heads_codes
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.periods import is_period
from finstab_xl.cells.region import Region, block_below, margin
from finstab_xl.cells.region.described.plain import is_described_block
from finstab_xl.cells.region.header import SEARCH_ROWS
from finstab_xl.cells.region.totals import is_summary
from finstab_xl.cells.row_periods import SAMPLE_ROWS, PeriodColumns, find_period_columns, period_places
from finstab_xl.cells.units import is_units_row
from finstab_xl.cells.values import Cell, Grid, is_blank, label, name_key

_TELLING = Concept.PERIOD, Concept.OBSERVATION, Concept.VALUE
_SAMPLE_CELLS = 30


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


def _header_row(grid: Grid) -> int:
    """The fullest row of names above the figures. One that names the periods or the values comes first."""
    fits: dict[int, tuple[bool, int, int]] = {}
    for row, line in enumerate(grid[:SEARCH_ROWS]):
        cells = [cell for cell in line if not is_blank(cell)]
        telling = any(isinstance(cell, str) and concept_of(cell) in _TELLING for cell in cells)
        numbers, dated = sum(map(looks_numeric, cells)), any(map(is_period, cells))
        if (
            cells
            and not dated
            and (
                all(map(is_words, cells))
                or (telling and len(cells) > 2 and not any(fit[0] for fit in fits.values()))
            )
        ):
            fits[row] = (
                telling and not numbers and len(cells) > 1,
                len(cells),
                -row if len(cells) > 1 else row,
            )
        elif numbers and (numbers + dated > 1 or len(cells) == len(line) > 2):
            break
    return max(fits, key=fits.__getitem__, default=-1)


def _holds_text(grid: Grid, start: int, column: int, heading: Cell) -> bool | None:
    """Whether a column's first cells are mostly words or dates. None if it is empty."""
    cells = (line[column] for line in islice(grid, start, None))
    some = list(islice((cell for cell in cells if not is_blank(cell)), _SAMPLE_CELLS))
    if not some:
        return None
    if type(some[0]) is float and type(some[-1]) is float:
        return False
    if heads_codes(heading) and sum(map(is_words, some)) > 1:
        return True
    return sum(is_words(cell) or is_period(cell) for cell in some) > sum(map(looks_numeric, some))


def _holds_codes(heading: Cell, cells: list[Cell]) -> bool:
    """Whether numbers beside a column of values are no second series."""
    concept, whole = concept_of(heading), not any(isinstance(cell, float) and cell % 1 for cell in cells)
    return concept in (Concept.VALUE, Concept.KEY) or (
        whole and (concept is not Concept.OTHER or heads_codes(heading))
    )


def _counts_rows(sample: Grid, column: int) -> bool:
    numbers = [label(line[column]) for line in sample if looks_numeric(line[column])]
    return len(numbers) > 2 and any(
        numbers == [str(n + first) for n in range(len(numbers))] for first in (0, 1)
    )


def _sorted_columns(
    grid: Grid, top: int, header: list[Cell], periods: list[int]
) -> tuple[list[int], list[int], int | None]:
    """The columns of figures, those of text, and the one that is headed as the only figures."""
    concepts = concepts_of(header)
    start = top + 1 + any(map(is_units_row, grid[top + 1 : top + 2]))
    kinds = {at: _holds_text(grid, start, at, header[at]) for at in range(len(header)) if at not in periods}
    if Concept.OBSERVATION in concepts:
        value = concepts.index(Concept.OBSERVATION)
        return [value], [at for at in kinds if concepts[at] is not Concept.OBSERVATION], value
    numeric = [at for at, text in kinds.items() if text is False]
    values = [at for at in numeric if concepts[at] is Concept.VALUE]
    sample = grid[top + 1 : top + 1 + SAMPLE_ROWS]
    coded = [at for at in numeric if _holds_codes(header[at], [line[at] for line in sample])]
    described = any(kinds.values()) or any(name_key(header[at]) == "series" for at in coded)
    if len(values) == 1 and coded == numeric and described and (periods or Concept.SERIES in concepts[1:]):
        return values, [at for at in kinds if at not in values], values[0]
    first = min(periods, default=0)
    texts = [
        at
        for at, text in kinds.items()
        if text
        or (text is None and concepts[at] in (Concept.ATTRIBUTE, Concept.UNIT, Concept.SCALE) and described)
        or (at < first and (text is None or heads_codes(header[at]) or _counts_rows(sample, at)))
    ]
    figures = [at for at in kinds if at not in texts and (kinds[at] is False or label(header[at]))]
    return figures, texts, None


def find_records(grid: Grid, argument: str) -> Records | None:
    """None for a plain block, whose first column is all that is no figure."""
    if not grid or len(grid[0]) < 2 or is_described_block(grid, margin(grid)):
        return None
    top, left = _header_row(grid), margin(grid)
    header = grid[top] if top >= 0 else [None] * len(grid[0])
    places = period_places(header, grid[top + 1 : top + 1 + SAMPLE_ROWS])
    figures, texts, value = _sorted_columns(grid, top, header, places)
    said = [at for at in sorted({*places, *texts}) if at >= left]
    if not figures or said in ([], [left]):
        return None
    region = _rows_below(grid, argument, top, places or said[:1], said[0], figures)
    if not region.rows:
        return None
    kept, blank = set(region.rows), [None] * len(header)
    body = [grid[row] if row in kept else blank for row in range(region.start, region.rows[-1] + 1)]
    periods = find_period_columns(header, body, argument, region.start + 1) if places else None
    texts = sorted({*texts, *places} - {*(periods.places if periods else ())})
    region = replace(region, left=periods.main if periods else left)
    return Records(region, concepts_of(header), periods, figures, texts, value)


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
