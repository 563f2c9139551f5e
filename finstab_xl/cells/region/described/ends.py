"""Where the rows about the series end above the figures, and start below them."""

from collections.abc import Sequence
from dataclasses import dataclass

from finstab_xl.cells.names import means_date
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.region.described.series import SAMPLE_ROWS, SeriesSample, is_known_label, may_be_period
from finstab_xl.cells.region.totals import is_summary
from finstab_xl.cells.values import Cell, Grid, is_blank, is_blank_row, show
from finstab_xl.notices import first_few, note, warn

# The Bank of Canada lists every series in a row of its own, above the header.
MOST_DESCRIBING_ROWS = 120


@dataclass(frozen=True)
class FirstData:
    """The first `row` of data, and a `sample` from the first period down."""

    row: int
    sample: SeriesSample


def first_data(grid: Grid, start: int = 0, left: int = 0, *, firms: bool = False) -> FirstData | None:
    """Where the data starts from row `start` on, if column `left` is periods. `firms` is as for `holds_periods`."""
    if len(grid[0]) - left < 2:
        return None
    for row in range(start, min(len(grid), start + MOST_DESCRIBING_ROWS)):
        if not may_be_period(grid[row][left]) or _is_dated_title(grid, row, left):
            continue
        sample = SeriesSample([line[left:] for line in grid[row : row + SAMPLE_ROWS]])
        if not sample.has_periods(_heading_of_periods(grid, start, row, left), firms=firms):
            return None
        above = [line[left:] for line in grid[start:row]]
        return FirstData(row - _count_of_data(above[::-1], sample), sample)
    return None


def _heading_of_periods(grid: Grid, start: int, row: int, left: int) -> Cell:
    """Date, in the header or straight above them, shows that numbers are periods however they run."""
    return next(
        (grid[above][left] for above in (start - 1, row - 1) if above >= 0 and means_date(grid[above][left])),
        None,
    )


def _is_dated_title(grid: Grid, row: int, left: int) -> bool:
    """A date with nothing beside it is the day of the download, if words follow it."""
    below = (line[left] for line in grid[row + 1 : row + SAMPLE_ROWS] if not is_blank(line[left]))
    following = next(below, None)
    return is_blank_row(grid[row][left + 1 :]) and is_words(following) and not may_be_period(following)


def _count_of_data(outwards: Grid, sample: SeriesSample) -> int:
    """How many of the rows next to the periods are data too. A blank row between two such is one."""
    count = 0
    for at, line in enumerate(outwards):
        if sample.is_data(line):
            count = at + 1
        elif not is_blank_row(line):
            break
    return count


def first_row_of_foot(body: Grid) -> int:
    """The first of the rows about the series below the last period, or the number of rows if there are none."""
    last = _last_period_row(body)
    if last is None or last == len(body) - 1:
        return len(body)
    sample = SeriesSample(body[max(last + 1 - SAMPLE_ROWS, 0) : last + 1][::-1])
    if not sample.has_periods():
        return len(body)
    below = range(last + 1, len(body))
    data = max((row for row in below if _is_last_data(body[row], sample)), default=last)
    return next((row for row in below if row > data and _opens_foot(body[row], sample)), len(body))


def _last_period_row(body: Grid) -> int | None:
    rows = range(len(body) - 1, max(len(body) - MOST_DESCRIBING_ROWS, 0), -1)
    return next((row for row in rows if len(body[row]) > 1 and may_be_period(body[row][0])), None)


def _is_last_data(line: list[Cell], sample: SeriesSample) -> bool:
    """A footnote may start with a number, but has no figures."""
    return any(map(looks_numeric, line[1:])) and sample.is_data(line)


def _opens_foot(line: list[Cell], sample: SeriesSample) -> bool:
    """Totals and lone notes have their own rules, and Forecast beside likely figures is a period of the user's."""
    if not is_words(line[0]) or is_summary(line[0]) or is_blank_row(line[1:]) or sample.is_data(line):
        return False
    return is_known_label(line[0]) or not sample.has_like_figures(line)


def tell_described(lines: Sequence[Sequence[Cell]], argument: str, row: int) -> None:
    """Name the rows in one note, each by its label or its first cell. `row` is the first one's, from 0."""
    names = [show(next(cell for cell in line if not is_blank(cell))) for line in lines]
    subject = (
        "these rows describe the series and are" if len(names) > 1 else "this row describes the series and is"
    )
    note(f"{subject} left out: {first_few(names, 30)}", argument, row + 1)


def warn_of_lost_period(line: Sequence[Cell], sample: SeriesSample, argument: str, row: int) -> None:
    """An unknown word beside likely figures may be a period mistyped, so a note is too little."""
    if not is_known_label(line[0]) and sample.has_like_figures(line):
        found = f"found {show(line[0])} beside figures like those below, expected a period"
        warn(f"{found}; the row is left out, so if it is data, retype its label", argument, row + 1)
