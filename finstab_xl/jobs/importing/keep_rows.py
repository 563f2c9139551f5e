"""Only some of a file's rows."""

from collections.abc import Sequence

from finstab_xl.cells.concepts import NAMING, Concept, concept_of
from finstab_xl.cells.dates import is_date, months_in
from finstab_xl.cells.names import means_date
from finstab_xl.cells.number_text import looks_numeric
from finstab_xl.cells.periods import period_key, period_keys
from finstab_xl.cells.values import Cell, is_blank, label, name_key
from finstab_xl.errors import BadValue
from finstab_xl.jobs.importing.choices import BLANK, LATEST, NOT
from finstab_xl.jobs.importing.clean import is_gap
from finstab_xl.jobs.importing.headings import FileHeader, spellings_in
from finstab_xl.layout.excerpt import Excerpt
from finstab_xl.notices import first_few

_MOST_LISTED = 50


def values_in(cells: Sequence[Cell]) -> list[Cell]:
    """Each once, in the file's order."""
    return [cell for cell in dict.fromkeys(cells) if not is_blank(cell)]


def in_time_order(values: Sequence[Cell]) -> list[Cell]:
    """Those that are periods, oldest first."""
    dates = [cell for cell in values if is_date(cell)]
    # A plain number is its own key, so it is given as text, like the others.
    keys = period_keys([label(cell) for cell in dates])
    return [dates[at] for at in sorted(keys, key=keys.__getitem__)]


def values_meant(values: Sequence[Cell], word: str, heading: str) -> list[Cell]:
    """Those that the user's word stands for. A period may be written in any form."""
    found = [cell for cell in values if label(cell).casefold() == word.strip().casefold()]
    if not (found or looks_numeric(word)):
        found = [cell for cell in values if name_key(word) in spellings_in(cell)]
    if not found and name_key(word) == LATEST:
        found = in_time_order(values)[-1:]
    if not found and (time := period_key(word)):
        found = [cell for cell in values if period_key(label(cell)) == time and months_in(word) is not None]
    if not found and "," in word:
        found = [cell for part in word.split(",") for cell in values_meant(values, part, heading)]
    if not found:
        listed = first_few(list(map(label, values)), _MOST_LISTED) or "nothing"
        raise BadValue(f'found no row with "{word}" under "{heading}"; that column has {listed}')
    return found


def _columns_for(header: FileHeader, heading: str) -> list[int]:
    """Any word for a period, a country or a series will do for the file's columns of those."""
    concept = concept_of(heading)
    if (column := header.find(heading)) is not None:
        return [column]
    if concept is Concept.PERIOD:
        return [at for at in header.filled if header.holds_periods(at) and at not in header.periods_across]
    return [at for at in header.filled if concept in NAMING and concept_of(header.cells[at]) is concept]


def column_for(header: FileHeader, heading: str) -> int | None:
    return next(iter(_columns_for(header, heading)), None)


def _across(header: FileHeader, heading: str) -> dict[int, Cell]:
    """The periods that run across, if the heading means those."""
    return header.periods_across if means_date(heading) and header.find(heading) is None else {}


def _with_figures(header: FileHeader, across: dict[int, Cell], rows: Sequence[int]) -> list[Cell]:
    return [own for at, own in across.items() if any(looks_numeric(header.grid[row][at]) for row in rows)]


def periods_under(header: FileHeader, heading: str) -> list[Cell]:
    """Oldest first. Empty if the heading is not one of periods."""
    if across := _across(header, heading):
        return in_time_order(_with_figures(header, across, range(header.row + 1, len(header.grid))))
    column = column_for(header, heading)
    if column is None or not header.holds_periods(column):
        return []
    return in_time_order(values_in(header.below(column)))


def _all_meant(cells: Sequence[Cell], words: Sequence[str], heading: str) -> set[Cell]:
    """The cells that the words keep, less those that they leave out."""
    values = values_in(cells)
    literal = {label(cell).casefold() for cell in values}
    barring = [word for word in words if word.casefold().startswith(NOT) and word.casefold() not in literal]
    kept = {cell for word in words if word not in barring for cell in values_meant(values, word, heading)}
    kept = kept or set(cells)
    for word in (own[len(NOT) :] for own in barring):
        kept -= set(
            filter(is_gap, cells) if word.casefold() == BLANK else values_meant(values, word, heading)
        )
    if not kept:
        raise BadValue(f'every row is left out by its "{heading}", so there is nothing to import')
    return kept


def _rows_with(
    header: FileHeader, rows: Sequence[int], heading: str, words: Sequence[str]
) -> tuple[int, list[int]]:
    """The column that has the words, such as that of the countries' codes or of their names, and its rows with one."""
    failures = []
    for column in _columns_for(header, heading):
        try:
            wanted = _all_meant([header.grid[row][column] for row in rows], words, heading)
        except BadValue as failure:
            failures.append(failure)
        else:
            return column, [row for row in rows if header.grid[row][column] in wanted]
    raise failures[0] if failures else header.lacks(heading)


def with_rows_kept(header: FileHeader, where: Sequence[tuple[str, str]]) -> Excerpt:
    """A row must have one of the values that are given for each heading. Periods that run across are kept likewise."""
    grid, start = header.grid, header.row + 1
    rows, columns = list(range(start, len(grid))), list(range(len(header.cells)))
    words: dict[str, list[str]] = {}
    # The latest period is that of the rows which the other conditions leave.
    for heading, word in sorted(where, key=lambda pair: name_key(pair[1]) == LATEST):
        words.setdefault(heading.casefold(), [heading]).append(word)
    for heading, *own in words.values():
        if across := _across(header, heading):
            wanted = _all_meant(_with_figures(header, across, rows), own, heading)
            columns = [at for at in columns if at not in across or across[at] in wanted]
            continue
        column, rows = _rows_with(header, rows, heading, own)
        while start < rows[-1] and is_blank(grid[start][column]) and not any(map(looks_numeric, grid[start])):
            start += 1  # the rest of the header, such as a row of units
    kept = [*range(start), *(row for row in rows if row >= start)]
    return Excerpt(
        ([grid[row][at] for at in columns] for row in kept),
        [grid.rows[row] for row in kept],
        [grid.columns[at] for at in columns],
    )
