"""Below a header over periods, every row before the first period is about the series."""

from collections.abc import Sequence

from finstab_xl.cells.names import means_labels
from finstab_xl.cells.region.described.ends import (
    MOST_DESCRIBING_ROWS,
    first_data,
    first_row_of_foot,
    tell_described,
    warn_of_lost_period,
)
from finstab_xl.cells.region.described.series import SAMPLE_ROWS, SeriesSample, is_known_label, may_be_period
from finstab_xl.cells.region.described.stated_units import UNIT_TOPICS, with_stated_units
from finstab_xl.cells.region.described.words import Topic, topic_of
from finstab_xl.cells.region.header.tickers import names_fields
from finstab_xl.cells.units import is_units_row
from finstab_xl.cells.values import Cell, Grid, is_blank, is_blank_row


def past_descriptions(
    grid: Grid, argument: str, top: int, left: int, fields: Sequence[str] | None
) -> tuple[Grid, int]:
    """The grid with the units that such rows state in its header, and the row after the last of them."""
    data = first_data(grid, top + 1, left, firms=fields is not None)
    if data is None:
        return grid, top + 1
    rows = {row: grid[row][left:] for row in range(top + 1, data.row) if not is_blank_row(grid[row][left:])}
    _name_rows(
        {row: line for row, line in rows.items() if _needs_naming(line, fields)}, data.sample, argument
    )
    about = [*_units_above(grid, top, left, data.sample), *rows, *_rows_of_foot(grid, data.row, left)]
    if about:
        header = with_stated_units(grid[top], {row: grid[row] for row in about}, argument, left)
        header[left] = _heading_over_periods(header[left], rows)
        grid = [*grid[:top], header, *grid[top + 1 :]]
    return grid, max([top, *rows]) + 1


def _heading_over_periods(corner: Cell, rows: dict[int, list[Cell]]) -> Cell:
    """Above other labelled rows, Title or Libellé labels its own row, and says nothing of the periods."""
    labelled = any(is_known_label(line[0]) for line in rows.values())
    return "Period" if labelled and topic_of(corner) is Topic.NAME else corner


def _name_rows(rows: dict[int, list[Cell]], sample: SeriesSample, argument: str) -> None:
    if rows:
        tell_described(list(rows.values()), argument, min(rows))
    for row, line in rows.items():
        warn_of_lost_period(line, sample, argument, row)


def _needs_naming(line: list[Cell], fields: Sequence[str] | None) -> bool:
    """Units and fields are read as part of the header, and a download's lone Date loses nothing."""
    lone_date = fields is not None and means_labels(line[0]) and is_blank_row(line[1:])
    return not (is_units_row(line) or names_fields(line, fields) or lone_date)


def _units_above(grid: Grid, top: int, left: int, sample: SeriesSample) -> list[int]:
    """Above the header, a row labelled Unit is about the series if it has a cell for each. Otherwise it is a title."""
    rows = (row for row in range(top) if topic_of(grid[row][left]) in UNIT_TOPICS)
    return [row for row in rows if not any(is_blank(grid[row][left + at]) for at in sample.figure_columns)]


def _rows_of_foot(grid: Grid, start: int, left: int) -> range:
    """The rows about the series below the figures, which may state units too."""
    start = max(start, len(grid) - MOST_DESCRIBING_ROWS - SAMPLE_ROWS)
    if may_be_period(grid[-1][left]):
        return range(0)
    return range(start + first_row_of_foot([line[left:] for line in grid[start:]]), len(grid))
