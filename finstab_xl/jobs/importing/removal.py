"""What of the user's goes when an input is written anew."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from finstab_xl.cells.names import means_date, means_firm
from finstab_xl.cells.number_text import is_words
from finstab_xl.cells.values import Cell, Grid, is_blank, label, name_key
from finstab_xl.jobs.importing.clean import Clean, filled_columns
from finstab_xl.jobs.importing.drawing import as_stored
from finstab_xl.jobs.importing.plan import ImportPlan
from finstab_xl.jobs.importing.target import Target
from finstab_xl.layout.area import Area, column_letters
from finstab_xl.notices import first_few

_MOST_NAMED = 12


@dataclass(frozen=True)
class Removal:
    """`things` names them for the user. `comments` are the cells whose comment would no longer be on its figure."""

    things: Sequence[str] = ()
    comments: Sequence[Area] = ()

    @property
    def listed(self) -> str:
        return "\n".join(f"- {thing}" for thing in self.things)


def removal_by(target: Target, new: Grid | None) -> Removal:
    """`new` is what the input will hold, or None if that is not yet known."""
    old = target.understood
    comments = sorted(place for place in target.comments if not _keeps_its_meaning(target, old, new, *place))
    columns, strays = [] if target.is_as_offered else _lost_columns(target, old, new), _strays(target, old)
    things = [
        *_named("column", columns),
        *_named("note in", _addresses(target, strays), "notes in"),
        *_named("formula in", _addresses(target, sorted(target.formulas)), "formulas in"),
        *_named("comment on", _addresses(target, comments), "comments on"),
    ]
    if target.has_gaps:
        things.append("the values that lie far from the others")
    return Removal(things, [target.area.cell(*place) for place in comments])


def removal_in(target: Target, plan: ImportPlan) -> Removal:
    """A plan that only inserts removes nothing."""
    return Removal() if plan.insertions is not None else removal_by(target, plan.grid)


def left_beside(target: Target) -> str:
    """The end of a sentence about the user's cells right of the input, which stay while its rows are rewritten."""
    places = first_few([cell.a1 for cell in target.beside], _MOST_NAMED)
    return f"what lies right of the yellow cells ({places}), so that may end up beside another row."


def _named(one: str, names: Sequence[str], several: str = "") -> list[str]:
    what = one if len(names) == 1 else several or f"{one}s"
    return [f"the {what} {first_few(names, _MOST_NAMED)}"] if names else []


def _addresses(target: Target, places: Iterable[tuple[int, int]]) -> list[str]:
    return [target.area.cell(*place).a1 for place in places]


def _lost_columns(target: Target, old: Clean | None, new: Grid | None) -> list[str]:
    """Those with something in them that the new cells do not fill."""
    arriving = filled_columns(new or [])
    origins = old.origins if old else None
    read = dict(zip(origins.columns, old.header, strict=True)) if old and origins else {}
    rows = origins.rows if origins else range(1, len(target.cells))
    top = max(min(rows, default=1) - 1, 0)
    keys = [origins.columns[at] for at in old.keys] if old and origins else []
    is_users = _test_for_users_figures(target, old, new)
    remarks, figures = [], []
    for column in range(len(target.header)):
        cells = [cell for row in rows if not is_blank(cell := target.cells[row][column])]
        heading = read.get(column) or label(target.cells[top][column])
        names_rows = column in keys or means_date(heading) or means_firm(heading)
        if not cells or names_rows or name_key(heading) in arriving:
            continue
        name = heading or f"{column_letters(target.area.column + column)} (no heading)"
        if any(map(is_words, cells)):
            remarks.append(name)
        elif (origins and column not in read) or is_users(heading, cells):
            figures.append(name)
    return [*remarks, *figures]  # remarks first, since a long list is cut


def _test_for_users_figures(
    target: Target, old: Clean | None, new: Grid | None
) -> Callable[[str, list[Cell]], bool]:
    """Whether a column of figures, given by heading and cells, is more than the data that the file succeeds."""
    if new is None:
        return lambda heading, cells: False
    if target.example:
        invented = set(map(name_key, target.example[0]))
        return lambda heading, cells: name_key(heading) not in invented
    if old and not old.origins:  # another layout, where a column need not be a series
        read = {cell for line in old.rows for cell in line}
        return lambda heading, cells: any(type(cell) is float and cell not in read for cell in cells)
    # A series may change its name from one download to the next.
    lone = old and target.dataset.kind == "series" and len(old.figure_columns) == 1
    return lambda heading, cells: not lone


def _strays(target: Target, old: Clean | None) -> list[tuple[int, int]]:
    """The first value of each row that is neither the header nor a row of figures."""
    if not (old and old.origins):
        return []
    ours = {*old.origins.rows, min(old.origins.rows, default=1) - 1}
    firsts = (
        (row, next((column for column, cell in enumerate(line) if not is_blank(cell)), -1))
        for row, line in enumerate(target.cells)
        if row not in ours
    )
    return [(row, column) for row, column in firsts if column >= 0]


def _keeps_its_meaning(target: Target, old: Clean | None, new: Grid | None, row: int, column: int) -> bool:
    """Whether a cell will lie under the same heading, in the row of the same bank or period."""

    def cell(grid: Grid, row: int, column: int) -> Cell:
        return as_stored(grid[row][column]) if row < len(grid) and column < len(grid[row]) else None

    if new is None or name_key(cell(target.cells, 0, column)) != name_key(cell(new, 0, column)):
        return False
    keys = [old.origins.columns[at] or 0 for at in old.keys] if old and old.origins else []
    return not row or all(cell(target.cells, row, at) == cell(new, row, at) for at in keys or [0])
