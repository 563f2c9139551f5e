"""The region of one line of values, down or across, and of any names beside it."""

from collections.abc import Callable

from finstab_xl.cells.dates import is_date
from finstab_xl.cells.names import means_labels
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.periods import is_period
from finstab_xl.cells.region import Region, find_block
from finstab_xl.cells.region.header import SEARCH_ROWS
from finstab_xl.cells.region.notes import opens_note
from finstab_xl.cells.region.totals import is_summary
from finstab_xl.cells.values import Cell, Grid, is_blank, label, name_key, transposed

_NAME, _VALUE = "a name", 0.5


def shape_by_names(grid: Grid, is_name: Callable[[Cell], bool]) -> Grid | None:
    """The grid as plain names beside figures, if a line has known names. Regions are found by that shape.

    So a value may be a word, and a name may be a number, a date or Average margin.
    """
    sides = [transposed(grid), list(map(list, grid))]

    def fit(side: int, at: int) -> tuple[int, int]:
        """How many known names a line has, and how many of them have a figure in the next."""
        names, values = sides[side][at : at + 2]
        pairs = [(name, cell) for name, cell in zip(names, values, strict=True) if is_name(name)]
        return len({label(name) for name, _ in pairs}), sum(looks_numeric(cell) for _, cell in pairs)

    lines = [(side, at) for side in (0, 1) for at in range(min(len(sides[side]) - 1, SEARCH_ROWS))]
    side, at = max(lines, key=lambda line: fit(*line))
    names, values = sides[side][at : at + 2]
    known = list(map(is_name, names))
    if not any(known):
        return None
    first = known.index(True)
    for place, name in enumerate(list(names)):
        if known[place]:
            names[place], values[place] = f"{_NAME} {place}", _as_figure(values[place])
        elif place > first and _is_header_pair(name, values[place]):
            names[place] = values[place] = None
        elif _is_unusual_name(name, place):
            names[place] = "another name"
    return sides[side] if side else transposed(sides[side])


def _as_figure(cell: Cell) -> float | None:
    return None if is_blank(cell) else _VALUE


def _is_header_pair(name: Cell, value: Cell) -> bool:
    """Sorting a list with its header leaves Bank and Weight among the names."""
    return means_labels(name) and is_words(value)


def _is_unusual_name(name: Cell, place: int) -> bool:
    """Among known names a period, a code or an error value is a name too, but a column number such as (1) is not."""
    return is_period(name) or not (is_words(name) or is_blank(name) or (place > 0 and label(name)[0] == "("))


def _first_places(grid: Grid, is_heading: Callable[[Cell], bool]) -> dict[str, tuple[int, int]]:
    """Where each known heading first stands. Further on, the same word is a value."""
    found: dict[str, tuple[int, int]] = {}
    for row, line in enumerate(grid):
        for at, cell in enumerate(line):
            if is_heading(cell):
                found.setdefault(name_key(cell), (row, at))
    return found


def shape_by_heading(grid: Grid, is_heading: Callable[[Cell], bool]) -> Grid | None:
    """The grid with figures for the words that follow the last known heading, if it has one."""
    found = _first_places(grid, is_heading)
    if not found:
        return None
    row, at = max(found.values())
    across = not all(map(is_blank, grid[row][at + 1 :]))
    lines = list(map(list, grid)) if across else transposed(grid)
    line, start = (lines[row], at) if across else (lines[at], row)
    for place in range(start + 1, len(line)):
        if opens_note(line[place]):
            break
        line[place] = _as_figure(line[place])
    return lines if across else transposed(lines)


def shape_by_dates(grid: Grid, *, one_line: bool) -> Grid:
    """The grid with figures for its last dates, since notes are told by following the last figure."""
    shape = list(map(list, grid))
    last: list[Cell] = next((line for line in reversed(shape) if any(map(is_date, line))), [])
    start = len(last) - 1 if one_line else 0
    last[start:] = [_VALUE if is_period(cell) else cell for cell in last[start:]]
    return shape


def find_line(grid: Grid, argument: str) -> Region:
    """As `find_block`, but a lone row of figures sums up nothing, though it may be labelled Total."""
    figures = [row for row, line in enumerate(grid[:SEARCH_ROWS]) if any(map(looks_numeric, line))]
    if len(figures) == 1:
        grid = list(grid)
        grid[figures[0]] = ["figures" if is_summary(cell) else cell for cell in grid[figures[0]]]
    return find_block(grid, argument)


def columns_across(region: Region) -> range | None:
    """The columns of the values, without a label before them, if they lie in one row."""
    if len(region.rows) != 1:
        return None
    header, line = region.header, region.grid[region.rows[0]]
    used = [at for at in range(len(line)) if not (is_blank(header[at]) and is_blank(line[at]))]
    if (first := _first_among_known_names(header, line, used)) is not None:
        return range(first, used[-1] + 1)
    labelled = is_words(line[used[0]]) or means_labels(header[used[0]])
    # Two cells are one name and its value.
    return None if labelled and len(used) == 2 else range(used[0] + labelled, used[-1] + 1)


def _first_among_known_names(header: list[Cell], line: list[Cell], used: list[int]) -> int | None:
    """Under a header with known names, the values start at the first of those or at an earlier figure."""
    known = [at for at in used if label(header[at]).startswith(_NAME)]
    if not known:
        return None
    return min(known + [at for at in used if looks_numeric(line[at]) and not means_labels(header[at])])


def has_names_across(region: Region, columns: range) -> bool:
    """Whether the row above the values names them, and is no title."""
    names = [name for at in columns if (name := label(region.header[at]))]
    return 2 * len(names) > len(columns) or any(name.startswith(_NAME) for name in names)
