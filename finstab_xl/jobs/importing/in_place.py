"""Appending without rewriting. New rows and columns are inserted, so whatever is the user's moves with its row."""

from collections import Counter
from dataclasses import dataclass

from finstab_xl.cells.values import Cell, Grid, is_blank, label, name_key
from finstab_xl.errors import FinstabError
from finstab_xl.jobs.importing.append import Joined
from finstab_xl.jobs.importing.clean import Clean, Origins, is_gap
from finstab_xl.jobs.importing.drawing import as_stored, changes_between
from finstab_xl.jobs.importing.target import Target
from finstab_xl.jobs.workbook import Change, Insertions
from finstab_xl.layout.excerpt import runs
from finstab_xl.layout.sheet import Expression

_FORMULA = Expression("=")  # stands for any, so that one which shows nothing is not taken for a blank


@dataclass(frozen=True)
class Edit:
    """`changes` follow the `insertions`, and leave the input holding `grid`."""

    grid: Grid
    insertions: Insertions
    changes: list[Change]


def formula_figures(target: Target) -> set[tuple[int, int]]:
    """The rows and columns of the input's reading that a formula fills."""
    origins = target.reading[0].origins
    if origins is None:
        return set()
    rows, columns = ({place: at for at, place in enumerate(own)} for own in (origins.rows, origins.columns))
    return {
        (rows[row], columns[column]) for row, column in target.formulas if row in rows and column in columns
    }


def append_in_place(target: Target, joined: Joined) -> Edit | None:
    """None if the input's layout does not allow it. The test is that the edited cells read as `joined`."""
    old, new = target.reading[0], joined.clean
    if old.origins is None or target.has_gaps:
        return None
    used = [(len(target.cells) - 1, len(target.header) - 1), *target.formulas, *target.comments]
    height, width = (1 + max(places) for places in zip(*used, strict=True))
    heading_row = _heading_row(target, old, old.origins)
    columns, new_columns = _place_columns(target, old.origins, new, heading_row, width)
    added = [line for index, line in zip(joined.old_rows, new.rows, strict=True) if index is None]
    filled = {column for at, column in enumerate(columns) if any(line[at] is not None for line in added)}
    rows, new_rows = _place_rows(target, old.origins, joined, filled)

    before: Grid = [[*line, *[None] * (width - len(line))] for line in target.cells]
    before += [[None] * width for _ in range(height - len(before))]
    grid = _spread(before, new_rows, new_columns, max(rows) + 1, max(columns) + 1)
    for row, column in target.formulas:
        before[row][column] = _FORMULA
    before = _spread(before, new_rows, new_columns, len(grid), len(grid[0]))
    after = [list(line) for line in before]

    def put(row: int, column: int, cell: Cell) -> None:
        grid[row][column] = after[row][column] = cell

    for column, heading in zip(columns, new.header, strict=True):
        if column in new_columns or column >= width:
            put(heading_row, column, heading)
    for row, index, line in zip(rows, joined.old_rows, new.rows, strict=True):
        was = [] if index is None else old.rows[index]
        for at, (column, cell) in enumerate(zip(columns, line, strict=True)):
            if cell is None or (is_gap(cell) and not is_blank(before[row][column])):
                continue
            if before[row][column] is not _FORMULA or at >= len(was) or cell != was[at]:
                put(row, column, cell)
    if not _reads_as(target, grid, new):
        return None
    area = target.area
    insertions = Insertions(
        [area.rows(new_rows[first], count) for first, count in runs(new_rows)],
        [area.columns(new_columns[first], count) for first, count in runs(new_columns)],
    )
    return Edit(grid, insertions, changes_between(area, before, after))


def _heading_row(target: Target, old: Clean, origins: Origins) -> int:
    """The row above the figures that has most of their names."""
    names = set(map(name_key, old.header))
    above = range(min(origins.rows))
    return max(above, key=lambda row: len(names & set(map(name_key, target.cells[row]))), default=0)


def _place_columns(
    target: Target, origins: Origins, new: Clean, heading_row: int, width: int
) -> tuple[list[int], list[int]]:
    """Where each column will lie, and which are inserted. New ones follow the figures, before any remarks."""
    places = [*origins.columns, *[None] * (len(new.header) - len(origins.columns))]
    unused = {
        name_key(heading): column
        for column, heading in enumerate(target.cells[heading_row])
        if label(heading) and all(is_blank(line[column]) for line in target.cells[heading_row + 1 :])
        if column not in places
    }
    places = [
        unused.pop(name_key(heading), None) if place is None else place
        for place, heading in zip(places, new.header, strict=True)
    ]
    first = 1 + max(place for place in places if place is not None)
    added = range(first, first + places.count(None))
    free = iter(added)
    return [next(free) if place is None else place for place in places], list(added) if first < width else []


def _place_rows(
    target: Target, origins: Origins, joined: Joined, filled: set[int]
) -> tuple[list[int], list[int]]:
    """Where each row will lie, and which are inserted. `filled` has the columns in which new rows have figures."""
    own = [origins.rows[index] for index in joined.old_rows if index is not None]
    step = 1 if own[0] <= own[-1] else -1  # the newest may be on top
    # Each row's place among the present ones. A new row goes before the one that is named here.
    ahead, places = min(own), {}
    for at in range(len(joined.old_rows))[::step]:
        index = joined.old_rows[at]
        places[at] = ahead if index is None else origins.rows[index]
        ahead = ahead if index is None else origins.rows[index] + 1
    order = sorted(places, key=lambda at: (places[at], joined.old_rows[at] is not None))
    # Below the last of all that is in the way, nothing has to move.
    in_the_way = [*target.comments, *((row, column) for row, column in target.formulas if column in filled)]
    end = max([len(target.cells), *(row + 1 for row, _ in in_the_way)])
    rows, inserted, added = [0] * len(order), [], 0
    for at in order:
        rows[at] = places[at] + added
        if joined.old_rows[at] is None:
            added += 1
            inserted += [rows[at]] * (places[at] < end)
    return rows, inserted


def _spread(grid: Grid, new_rows: list[int], new_columns: list[int], height: int, width: int) -> Grid:
    """A copy with these blank rows and columns inserted, and of at least this size."""
    first = new_columns[0] if new_columns else 0
    lines = [[*line[:first], *[None] * len(new_columns), *line[first:]] for line in grid]
    width = max(width, len(lines[0]))
    for row in new_rows:
        lines.insert(row, [])
    return [[*line, *[None] * (width - len(line))] for line in (*lines, *[[]] * (height - len(lines)))]


def _reads_as(target: Target, grid: Grid, expected: Clean) -> bool:
    try:
        found = target.read(grid, [])
    except FinstabError:
        return False
    return _figures(found) == _figures(expected)


def _figures(clean: Clean) -> dict[str, Counter[tuple[Cell, ...]]]:
    """Each column's figures with their rows' keys, whatever the order of rows and columns."""
    keys = [tuple(as_stored(line[at]) for at in clean.keys) for line in clean.rows]
    columns = {
        heading: Counter(
            (*key, as_stored(line[at]))
            for key, line in zip(keys, clean.rows, strict=True)
            if not is_gap(line[at])
        )
        for at, heading in enumerate(clean.header)
    }
    return {heading: figures for heading, figures in columns.items() if figures}
