"""A block's header, whose names are the user's own: the best row of names above the first figures."""

from collections.abc import Sequence

from finstab_xl.cells.dates import is_date
from finstab_xl.cells.names import means_labels
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.region.described.series import may_be_period
from finstab_xl.cells.region.header.best_names import best_named_row
from finstab_xl.cells.region.header.lines import SEARCH_ROWS, beside_label, could_be_name
from finstab_xl.cells.region.header.tickers import row_of_tickers, rows_above_dates
from finstab_xl.cells.units import is_units_row
from finstab_xl.cells.values import Cell, Grid, is_blank, is_blank_row, label


def header_by_shape(grid: Grid, fields: Sequence[str] | None = None) -> int:
    """The row of names among the rows above the first figures, or -1."""
    return best_named_row(grid, _fullest_row(grid, fields), fields)


def _fullest_row(grid: Grid, fields: Sequence[str] | None) -> int:
    rows = rows_above_dates(grid) if fields is not None and len(grid[0]) > 1 else []
    rows = rows or _rows_above_figures(grid)
    if not rows:
        return -1
    if len(grid[0]) == 1:
        return _heading_of_one_column(grid, rows)
    if fields is not None and (row := row_of_tickers(grid, rows, fields)) is not None:
        return row
    return max(rows, key=lambda row: _fit_as_header(grid[row]))


def _heading_of_one_column(grid: Grid, rows: list[int]) -> int:
    """Only a blank row tells a title and a header from a header and a bad first figure."""
    return next(row for row in reversed(rows) if row == rows[0] or is_blank(grid[row - 1][0]))


def _fit_as_header(line: list[Cell]) -> tuple[int, bool, bool, bool]:
    """A title has fewer names than the header. Under a heading such as Date, names may be numeric codes."""
    headed = means_labels(line[0])
    names = {label(cell) for cell in line[1:] if headed or is_words(cell)} - {""}
    return len(names), any(map(could_be_name, line[1:])), headed, not is_units_row(line)


def _rows_above_figures(grid: Grid) -> list[int]:
    """The rows that could be the header, down to the first row of data."""
    rows: list[int] = []
    certain = _certain_header(grid)
    for row in range(min(len(grid), SEARCH_ROWS)):
        if _starts_figures(grid, row, certain) or _starts_lone_dates(grid, row, headed=bool(rows)):
            break
        if _could_be_header(grid, row):
            rows.append(row)
    return rows


def _certain_header(grid: Grid) -> int:
    """A row with Date or Bank before a name is a header beyond doubt. Without one, 0."""
    rows = (row for row, line in enumerate(grid[:10]) if means_labels(line[0]))
    return next((row for row in rows if any(map(could_be_name, grid[row][1:]))), 0)


def _starts_figures(grid: Grid, row: int, certain: int) -> bool:
    """Numbers start the data, unless they are a title's or the first row's names."""
    if not _holds_figures(grid[row]) or (row < certain and _is_label_and_value(grid[row])):
        return False
    return row > 0 or not _could_be_header(grid, row)


def _is_label_and_value(line: list[Cell]) -> bool:
    """A title may be two cells, such as As of and a date."""
    return could_be_name(line[0]) and is_blank_row(line[2:])


def _holds_figures(line: list[Cell]) -> bool:
    """A title may hold a date or a number, but not across the block."""
    cells = line[1:] or line
    if len(line) > 1 and (looks_numeric(line[0]) or may_be_period(line[0])):
        return not is_blank_row(cells)
    return 2 * sum(map(looks_numeric, cells)) > len(cells) and not is_units_row(line)


def _starts_lone_dates(grid: Grid, row: int, *, headed: bool) -> bool:
    """In one column a date is data if a heading is above it or a date below. Otherwise it may be a title."""
    if len(grid[row]) > 1 or not is_date(grid[row][0]):
        return False
    return headed or is_date(grid[min(row + 1, len(grid) - 1)][0])


def _could_be_header(grid: Grid, row: int) -> bool:
    """The first rule that fits the row decides."""
    line = grid[row]
    if len(line) > 1 and means_labels(line[0]):
        return row == 0 or not is_blank_row(line[1:])
    if _is_text_above_numbers(grid, row):
        return not is_date(line[0]) or looks_numeric(line[0])
    return not _has_label_of_data(line) and _are_mostly_words(_cells_that_name(grid, row))


def _is_text_above_numbers(grid: Grid, row: int) -> bool:
    """Above real numbers, a row of text with a name in it is a header, even if another name is 007."""
    line = grid[row]
    if len(line) < 2 or row + 1 == len(grid) or not all(type(cell) is str and cell for cell in line):
        return False
    return all(type(cell) in (int, float) for cell in grid[row + 1]) and any(map(is_words, line))


def _has_label_of_data(line: list[Cell]) -> bool:
    """A period or a number starts a row of data, whatever stands beside it."""
    return may_be_period(line[0]) or looks_numeric(line[0])


def _cells_that_name(grid: Grid, row: int) -> list[Cell]:
    """The first cell may be the label of a row of gaps, so it counts only alone and above no other label."""
    line = grid[row]
    if cells := beside_label(line):
        return cells
    above_label = len(line) > 1 and row + 1 < len(grid) and is_words(grid[row + 1][0])
    return [] if above_label else line[:1]


def _are_mostly_words(cells: list[Cell]) -> bool:
    """A word such as tbc among numbers is a bad first figure, and makes no header."""
    texts = all(isinstance(cell, str) for cell in cells)
    return texts and sum(map(is_words, cells)) > sum(map(looks_numeric, cells))
