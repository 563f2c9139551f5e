"""Notes below the data, and remarks beside it."""

import re

from finstab_xl.cells.dates import is_date
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.region.described.ends import MOST_DESCRIBING_ROWS, first_row_of_foot, tell_described
from finstab_xl.cells.region.described.series import may_be_period
from finstab_xl.cells.values import Cell, Grid, clean, is_blank, is_blank_row, name_key, trimmed
from finstab_xl.notices import note

_REMARKS = {"remark", "note", "comment", "source", "footnote"}
_NOTE = re.compile(r"(?:notes?|sources?|n\.?b)\b|[*†#]|\(?\d\)|.*:")
_LONGEST_NOTE = 20


def is_rule(line: list[Cell]) -> bool:
    """Whether a row holds only dashes, as a report draws below its header or writes for no unit."""
    cells = [cell for cell in line if not is_blank(cell)]
    return len(cells) > 1 and all(isinstance(cell, str) and not clean(cell).strip("-–—=") for cell in cells)


def opens_note(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_NOTE.match(clean(cell).casefold())) and not is_date(cell)


def means_remarks(heading: Cell) -> bool:
    return name_key(heading).removesuffix("s") in _REMARKS


def without_remarks(grid: Grid) -> Grid:
    """The grid without a last column of remarks."""
    if not grid or len(grid[0]) < 2:
        return grid
    cells = (line[-1] for line in grid if not is_blank(line[-1]))
    if not means_remarks(next(cells, None)) or any(map(looks_numeric, cells)):
        return grid
    return trimmed([line[:-1] for line in grid])


def end_of_figures(body: Grid, argument: str, offset: int) -> int:
    """The number of rows before the notes below a block, and before any rows about its series."""
    foot = first_row_of_foot(body)
    if foot < len(body):
        tell_described([line for line in body[foot:] if not is_blank_row(line)], argument, offset + foot)
        body = body[:foot]
    return _end_before_notes(body, argument, offset)


def _end_before_notes(body: Grid, argument: str, offset: int) -> int:
    last = next((row for row in reversed(range(len(body))) if any(map(looks_numeric, body[row]))), None)
    if last is None:
        return len(body)
    for row in range(last + 1, len(body)):
        if _starts_notes(body, row, last) and not any(may_be_period(line[0]) for line in body[row:]):
            note("the notes below the figures are left out", argument, offset + row + 1)
            return row
    return len(body)


def _starts_notes(body: Grid, row: int, last: int) -> bool:
    """Notes start with words, below the `last` row of figures."""
    first = next((cell for cell in body[row] if not is_blank(cell)), None)
    if not is_words(first) or may_be_period(first):
        return False
    return _is_words_below_dates(body, row, last) or _is_note(body, row, [last], list(range(len(body[0]))))


def _is_words_below_dates(body: Grid, row: int, last: int) -> bool:
    """Below dates, words cannot be a period whose figures are still to come."""
    first = body[row][0]
    if len(body[0]) < 2 or is_blank(first) or re.match(r"\d{4}\W?\d", str(first)):
        return False
    return any(may_be_period(line[0]) for line in body[max(last - 5, 0) : last + 1])


def without_notes(grid: Grid, argument: str, rows: list[int], figures: list[int]) -> list[int]:
    """A table's rows without the notes at its foot."""
    rows = _without_described(grid, argument, rows)
    while rows and _is_note(grid, rows[-1], rows[:-1], figures):
        note("this row below the table holds no figures and is left out", argument, rows.pop() + 1)
    return rows


def _without_described(grid: Grid, argument: str, rows: list[int]) -> list[int]:
    """A table whose first column is periods may end in rows about its series, as a block may."""
    last = rows[-MOST_DESCRIBING_ROWS:]
    left = next((at for at in range(len(grid[0])) if any(not is_blank(grid[row][at]) for row in last)), 0)
    foot = last[first_row_of_foot([grid[row][left:] for row in last]) :]
    if foot:
        tell_described([grid[row] for row in foot], argument, foot[0])
    return rows[: len(rows) - len(foot)]


def _is_note(grid: Grid, row: int, above: list[int], figures: list[int]) -> bool:
    """A bare name straight below the table is no note: it is a row whose figures are missing, and must fail."""
    texts = [cell for cell in grid[row] if not is_blank(cell)]
    if not above or _has_figure(grid[row], figures) or not all(isinstance(cell, str) for cell in texts):
        return False
    return opens_note(texts[0]) or (len(texts) == 1 and _is_lone_note(grid, row, above, figures))


def _is_lone_note(grid: Grid, row: int, above: list[int], figures: list[int]) -> bool:
    """A row's only text is a note if it is too long for a name, or by where it stands."""
    text = next(cell for cell in grid[row] if not is_blank(cell))
    return len(text.split()) > 7 or _continues_note(grid, above) or _stands_apart(grid, row, above, figures)


def _has_figure(line: list[Cell], figures: list[int]) -> bool:
    return any(looks_numeric(line[column]) for column in figures)


def _continues_note(grid: Grid, above: list[int]) -> bool:
    """A note that opens with Note: or Source: runs on in rows of one cell."""
    for row in reversed(above[-_LONGEST_NOTE:]):
        first, *rest = (cell for cell in grid[row] if not is_blank(cell))
        if rest:
            return False
        if re.match(r"(?:notes?|sources?) ?:", clean(str(first)).casefold()):
            return True
    return False


def _stands_apart(grid: Grid, row: int, above: list[int], figures: list[int]) -> bool:
    """A blank row after the last figures ends the table."""
    last = next((line for line in reversed(above) if _has_figure(grid[line], figures)), None)
    return last is not None and any(map(is_blank_row, grid[last:row]))
