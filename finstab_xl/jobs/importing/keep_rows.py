"""Only some of a file's rows."""

from collections.abc import Sequence

from finstab_xl.cells.concepts import Concept, concept_of
from finstab_xl.cells.dates import is_date, months_in
from finstab_xl.cells.names import means_date
from finstab_xl.cells.number_text import looks_numeric
from finstab_xl.cells.periods import period_key, period_keys
from finstab_xl.cells.values import Cell, is_blank, label, name_key
from finstab_xl.errors import BadValue
from finstab_xl.jobs.importing.choices import LATEST
from finstab_xl.jobs.importing.headings import FileHeader, spellings_in
from finstab_xl.layout.excerpt import Excerpt
from finstab_xl.notices import first_few

_MOST_LISTED = 50
_CONCEPTS = Concept.PERIOD, Concept.COUNTRY, Concept.SERIES, Concept.FIRM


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
        listed = first_few(list(map(label, values)), _MOST_LISTED)
        raise BadValue(f'found no row with "{word}" under "{heading}"; that column has {listed}')
    return found


def column_for(header: FileHeader, heading: str) -> int | None:
    """Any word for a period, a country or a series will do for the file's one column of those."""
    concept = concept_of(heading)
    if (column := header.find(heading)) is not None or concept not in _CONCEPTS:
        return column
    alike = [at for at in header.filled if concept_of(header.cells[at]) is concept]
    if concept is Concept.PERIOD:
        alike = [at for at in header.filled if header.holds_periods(at)]
    return alike[0] if len(alike) == 1 else None


def with_rows_kept(header: FileHeader, where: Sequence[tuple[str, str]]) -> Excerpt:
    """A row must have one of the values that are given for each heading. Periods that run across are kept likewise."""
    grid, start = header.grid, header.row + 1
    rows, columns = list(range(start, len(grid))), list(range(len(header.cells)))
    words: dict[str, list[str]] = {}
    # The latest period is that of the rows which the other conditions leave.
    for heading, word in sorted(where, key=lambda pair: name_key(pair[1]) == LATEST):
        words.setdefault(heading.casefold(), [heading]).append(word)
    for heading, *own in words.values():
        column, across = column_for(header, heading), header.periods_across
        if column is not None:
            cells = [grid[row][column] for row in rows]
        elif means_date(heading) and across:
            cells = list(across.values())
        else:
            raise header.lacks(heading)
        wanted = {cell for word in own for cell in values_meant(values_in(cells), word, heading)}
        if column is None:
            columns = [at for at in columns if at not in across or across[at] in wanted]
            continue
        while (
            start < len(grid) and is_blank(grid[start][column]) and not any(map(looks_numeric, grid[start]))
        ):
            start += 1  # the rest of the header, such as a row of units
        rows = [row for row, cell in zip(rows, cells, strict=True) if cell in wanted]
    kept = [*range(start), *rows]
    return Excerpt(
        ([grid[row][at] for at in columns] for row in kept),
        [grid.rows[row] for row in kept],
        [grid.columns[at] for at in columns],
    )
