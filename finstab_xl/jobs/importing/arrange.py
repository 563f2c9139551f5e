"""A file as the user has said to read it: her rows, and her columns under headings that the readers know.

Every cell keeps its address, so a message still points into the file.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations

from finstab_xl.cells.concepts import Concept, concept_of
from finstab_xl.cells.names import IDENTIFIER
from finstab_xl.cells.number_text import decimal_marks, looks_numeric, parse_number
from finstab_xl.cells.percent import parts_of_one
from finstab_xl.cells.roles import FIGURES, NAMES, PERIOD, UNUSED
from finstab_xl.cells.tables import spellings_of
from finstab_xl.cells.unit_columns import unit_columns
from finstab_xl.cells.units import unit_of
from finstab_xl.cells.values import Cell, Grid, label, name_key
from finstab_xl.errors import BadValue
from finstab_xl.jobs.importing.choices import COUNTRY, ID, Choices
from finstab_xl.jobs.importing.clean import is_gap
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.headings import FileHeader
from finstab_xl.jobs.importing.keep_rows import values_in, with_rows_kept
from finstab_xl.jobs.importing.tables import with_units_of
from finstab_xl.layout.excerpt import Excerpt, excerpt

_LABELS = PERIOD, NAMES, COUNTRY


@dataclass(frozen=True)
class _Column:
    """The sum of the file's columns in `terms`, each with its sign, under `heading`. `source` is the user's word."""

    terms: Sequence[tuple[int, int]]
    heading: Cell
    source: str = ""

    @property
    def place(self) -> int:
        return self.terms[0][1]


@dataclass(frozen=True)
class Arranged:
    """`sources` has what the file calls each column that the user chose. `dropped` are the headings left out.

    `labels` has the role of each that she chose for the periods or the names of series.
    """

    grid: Excerpt
    sources: dict[int, str]
    dropped: list[str]
    labels: dict[int, str]


def wanted_headings(choices: Choices) -> list[str]:
    return [*(heading for _, heading in choices.columns), *(heading for heading, _ in choices.where)]


def arranged(grid: Grid, dataset: Dataset, choices: Choices) -> Arranged:
    wanted = wanted_headings(choices)
    if dataset.kind == "table" and wanted:
        grid = _in_one_row(FileHeader(grid, wanted), wanted)
    if choices.where:
        grid = with_rows_kept(FileHeader(grid, wanted), choices.where)
    if not choices.columns:
        return Arranged(excerpt(grid), {}, [], {})
    header = FileHeader(grid, wanted)
    chosen = [(role, _chosen(header, heading)) for role, heading in choices.columns if heading]
    unused = {own.place for role, own in chosen if role == UNUSED}
    chosen = [(role, own) for role, own in chosen if role != UNUSED]
    roles = {role for role, _ in choices.columns} - {UNUSED}
    arrange = _table_columns if dataset.kind == "table" else _series_columns
    mine, others = arrange(header, dataset, chosen, roles)
    columns = [*mine, *(_Column([(1, at)], header.cells[at]) for at in others if at not in unused)]
    labels = {own.source: role for role, own in chosen if role in _LABELS and dataset.kind != "table"}
    # Her periods and countries come first, where the readers look for them.
    columns.sort(key=lambda own: (labels.get(own.source) not in (PERIOD, COUNTRY), own.place))
    if not columns:
        raise BadValue("every column is left out, so there is nothing to import")
    taken = {at for own in columns for _, at in own.terms}
    cells = zip(*(_cells(header, own) for own in columns), strict=True)
    return Arranged(
        Excerpt(map(list, cells), header.grid.rows, [header.grid.columns[own.place] for own in columns]),
        {at: own.source for at, own in enumerate(columns) if own.source},
        [header.headings[at] for at in header.filled if at not in taken],
        {at: labels[own.source] for at, own in enumerate(columns) if own.source in labels},
    )


def _chosen(header: FileHeader, heading: str) -> _Column:
    terms = header.terms(heading)
    if terms is None:
        raise header.lacks(heading)
    first, *others = (header.headings[at] for _, at in terms)
    stated = (header.with_unit(at) for _, at in terms if others)
    for one, other in combinations(stated, 2):
        if unit_of(one).contradicts(unit_of(other)) or parts_of_one(one) != parts_of_one(other):
            raise BadValue(f'found "{other}" beside "{one}", expected one unit in a sum')
    signs = (" + " if sign > 0 else " - " for sign, _ in terms[1:])
    source = first + "".join(sign + own for sign, own in zip(signs, others, strict=True))
    return _Column(terms, header.cells[terms[0][1]], source)


def _in_one_row(header: FileHeader, wanted: Sequence[str]) -> Grid:
    """A table's header of two rows, of which the lower has a wanted heading, as one. The upper lends its units."""
    grid, keys = header.grid, set(map(name_key, wanted))
    for row in (header.row, header.row + 1):
        if not 0 < row < len(grid) or any(map(looks_numeric, [*grid[row - 1], *grid[row]])):
            continue
        upper, lower = grid[row - 1], grid[row]
        is_shared = any(label(above) and not label(cell) for above, cell in zip(upper, lower, strict=True))
        if is_shared and sum(map(bool, map(label, upper))) > 1 and keys & set(map(name_key, lower)):
            spans: Iterable[str] = accumulate([label(cell) for cell in upper], lambda left, own: own or left)
            cells = zip(upper, spans, map(label, lower), strict=True)
            line = [with_units_of(span, own) if own else above for above, span, own in cells]
            return Excerpt(
                [*grid[: row - 1], [None] * len(line), line, *grid[row + 1 :]], grid.rows, grid.columns
            )
    return grid


def _headed(column: _Column, name: str) -> _Column:
    return _Column(column.terms, with_units_of(label(column.heading), name), column.source)


def _table_columns(
    header: FileHeader, dataset: Dataset, chosen: Sequence[tuple[str, _Column]], roles: set[str]
) -> tuple[list[_Column], list[int]]:
    """A column that would answer to a chosen role gives way. A chosen one keeps any other role that it has."""

    def keys(names: Sequence[str]) -> set[str]:
        return {key for name in names for key in spellings_of(name, dataset.aliases)}

    if twice := [role for role in roles if sum(own == role for own, _ in chosen) > 1]:
        raise BadValue(f"found two columns for {twice[0]}, expected one; for their sum, join them with +")
    rivals = keys(list(roles)) | (set(IDENTIFIER) if ID in roles else set())
    free = keys([name for name in dataset.columns if name not in roles])
    taken = {at for _, own in chosen for _, at in own.terms}
    headings = enumerate(map(name_key, header.cells))
    others = [at for at, key in headings if key not in rivals and (at not in taken or key in free)]
    return [_headed(own, role) for role, own in chosen], others


def _series_columns(
    header: FileHeader, dataset: Dataset, chosen: Sequence[tuple[str, _Column]], roles: set[str]
) -> tuple[list[_Column], list[int]]:
    """Once a role is chosen, the other columns that could have it give way."""
    market = dataset.kind in ("panel", "series")
    figures = [own for role, own in chosen if role not in _LABELS]
    for role, own in chosen:
        if role not in _LABELS and header.holds_periods(own.place):
            raise BadValue(f'"{own.source}" holds periods, so it cannot be {role}; its role is {PERIOD}')
        if role == PERIOD and own.place in header.periods_across:
            raise BadValue(f'"{own.source}" is one period; to take it alone, its role is {FIGURES}')
    across = bool(header.periods_across)
    # A column that states a unit is never dropped unasked, so that the reader still judges it.
    units = {own.column for own in unit_columns(header.cells, header.grid[header.row + 1 :])}
    units |= {at for at, cell in enumerate(header.cells) if concept_of(cell) in (Concept.UNIT, Concept.SCALE)}

    def gives_way(at: int) -> bool:
        key = name_key(header.cells[at])
        if at in units:
            return False
        if header.holds_periods(at):
            return PERIOD in roles
        if header.holds_words(at) or key in IDENTIFIER:
            is_country = concept_of(header.cells[at]) in (Concept.COUNTRY, Concept.FIRM)
            return (COUNTRY if is_country and dataset.kind == "block" else NAMES) in roles
        return bool(figures)

    taken = {at for _, own in chosen for _, at in own.terms}
    others = [at for at in header.filled if at not in taken and not gives_way(at)]
    naming = [at for at in others if header.holds_words(at) and len(values_in(header.below(at))) > 1]
    naming += [at for at in others if market and name_key(header.cells[at]) in IDENTIFIER]
    is_long = len(figures) == 1 and (
        NAMES in roles or len(naming) > (dataset.kind == "block" and COUNTRY not in roles)
    )
    headings = {
        PERIOD: "date" if market else "period",
        NAMES: "firm" if market else "series",
        COUNTRY: COUNTRY,
    }

    def headed(role: str, column: _Column) -> _Column:
        if role in headings:
            return _Column(column.terms, headings[role], column.source)
        if is_long and not across:
            return _headed(column, "value")
        if role != FIGURES:
            return _headed(column, role)
        return column if len(column.terms) == 1 else _Column(column.terms, column.source, column.source)

    return [headed(role, own) for role, own in chosen], others


def _cells(header: FileHeader, column: _Column) -> list[Cell]:
    above = [line[column.place] for line in header.grid[: header.row]]
    parts = [header.below(at) for _, at in column.terms]
    if len(parts) == 1:
        return [*above, column.heading, *parts[0]]
    marks = decimal_marks(cell for cells in parts for cell in cells)

    def added(cells: Sequence[Cell]) -> Cell:
        """A gap or a word in any term stands for the sum, since a blank is not a zero."""
        if odd := [cell for cell in cells if not looks_numeric(cell)]:
            return next((cell for cell in odd if not is_gap(cell)), None)
        numbers = (parse_number(cell, marks) if isinstance(cell, str) else cell for cell in cells)
        return sum(sign * number for (sign, _), number in zip(column.terms, numbers, strict=True))

    return [*above, column.heading, *map(added, zip(*parts, strict=True))]
