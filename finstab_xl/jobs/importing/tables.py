"""A table of a file, under the headings of a workbook."""

import re
import unicodedata
from collections.abc import Sequence

from finstab_xl.cells.dates import is_date, to_dates
from finstab_xl.cells.names import IDENTIFIER, means_date, means_firm
from finstab_xl.cells.number_text import decimal_marks, is_words, looks_numeric, parse_number
from finstab_xl.cells.percent import parts_of_one
from finstab_xl.cells.tables import Table, read_table, spellings_of
from finstab_xl.cells.values import Cell, Grid, error_text, is_blank, label, name_key, show, transposed
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.jobs.importing.clean import (
    KEPT,
    PARTS,
    Clean,
    Origins,
    filled_columns,
    number_under,
    settle_currency,
    tell_titles,
)
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.notices import first_few, note, warn

_CODE = re.compile(r"0[0-9]+|[0-9]{16,}")


def period_column(dataset: Dataset) -> str | None:
    """The column by which a table's rows are periods, if it has one."""
    return next(filter(means_date, (*dataset.required, *dataset.optional, dataset.key)), None)


def has_column(clean: Clean, dataset: Dataset, name: str) -> bool:
    """Whether one of the dataset's columns is there, with something in it."""
    return bool(filled_columns(clean.grid).keys() & spellings_of(name, dataset.aliases))


def table_in(grid: Grid, dataset: Dataset) -> Table:
    return read_table(
        grid,
        dataset.name,
        dataset.required,
        dataset.optional,
        key=dataset.key,
        aliases=dataset.aliases,
        unique=period_column(dataset) in (None, dataset.key),
        totals=dataset.totals,
    )


def clean_table(grid: Grid, dataset: Dataset, present: Sequence[Cell], room: int) -> Clean:
    """The dataset's columns, where the `present` header has them, and then the others if all have `room`."""
    table = table_in(grid, dataset)
    header, places = _layout(table, dataset, present)
    optional = [table.columns.get(name) for name in dataset.optional]
    while len(places) > max(room, len(present)) and places[-1] in optional:
        del header[-1], places[-1]  # a column that came after this workbook's format
    headings = table.grid[table.header_row]
    others = [
        at
        for at in range(len(headings))
        if at not in places and not all(is_blank(table.grid[row][at]) for row in table.rows)
    ]
    extra = [at for at in others if label(headings[at])]
    if len(places) + len(extra) > room and not dataset.open_ended:
        needed = [table.identifier, *(own.column for own in table.unit_columns)]
        extra = [at for at in extra if at in needed]
    if left := [label(headings[at]) or f"column {at + 1}" for at in others if at not in extra]:
        note(f"these columns are not used and are left out: {first_few(left)}")
    places += extra
    header += [label(headings[at]) for at in extra]
    period = period_column(dataset) or ""
    naming = dict.fromkeys([period, dataset.key or next(filter(means_firm, table.columns), "")])
    keys = [table.columns[name] for name in naming if table.has(name)]
    keys += [table.identifier] if table.identifier is not None and table.identifier in places else []
    read = table.columns.values()
    columns = [_column(table, at, verbatim=at in keys, read=at in read) for at in places]
    for name, at in table.columns.items():
        if name == "date" and table.has(name):
            columns[places.index(at)] = table.dates().tolist()
        elif "date" in dataset.aliases.get(name, ()):
            columns[places.index(at)] = _days(table, name)
    figures = [at for at in places if at is not None and at not in keys]
    settle_currency([table.grid[row][at] for row in table.rows for at in figures], header, dataset.name)
    tell_titles(grid[: table.header_row], header, carried=False)
    rows = transposed(columns)
    origins = Origins(list(table.rows), places)
    return Clean(header, rows, list(map(places.index, keys)), table.has(period), origins, _units(table))


def _units(table: Table) -> list[str]:
    """A unit that varies does no harm to a row's own ratios, so it is for Run to refuse."""
    try:
        return table.row_unit() or table.title_units
    except BadValue as failure:
        warn(failure.cause, failure.argument, failure.row, failure.column)
        return []


def _layout(table: Table, dataset: Dataset, present: Sequence[Cell]) -> tuple[list[str], list[int | None]]:
    """The headings, and the file's column for each. A workbook's formats and rules go by a column's place."""
    if dataset.keeps_headings and dataset.key:
        return [table.heading(dataset.key)], [table.columns[dataset.key]]
    headings, shown = (list(map(name_key, own)) for own in (table.grid[table.header_row], present))
    names = dataset.columns
    slots: dict[int, tuple[str, int | None]] = {}
    for name in names:
        words = spellings_of(name, dataset.aliases)
        slot = next((shown.index(word) for word in words if word in shown), None)
        slot, at = None if slot in slots else slot, table.columns.get(name)
        if slot is None and at is None:
            continue
        # Where the file has two spellings, only the first of all is sure to be the one that is read.
        own = name if slot is None or len(set(words) & set(headings)) > 1 else _bare(label(present[slot]))
        said = "" if at is None else table.heading(name)
        slots[len(shown) + len(slots) if slot is None else slot] = with_units_of(said, own), at
        if said and name_key(said) != name_key(own):
            note(f"{show(said)} is read as {own}")
    last = max((slot for slot in slots if slot < len(shown)), default=0)
    spare = {key: at for at, key in enumerate(headings) if at not in table.columns.values()}
    for slot in (slot for slot in range(last) if slot not in slots and shown[slot]):
        at = spare.pop(shown[slot], None)
        if at is not None or not any(shown[slot] in spellings_of(name, dataset.aliases) for name in names):
            slots[slot] = label(present[slot] if at is None else table.grid[table.header_row][at]), at
    return [slots[slot][0] for slot in sorted(slots)], [slots[slot][1] for slot in sorted(slots)]


def _days(table: Table, name: str) -> list[Cell]:
    """A column of dates that may have gaps."""
    cells = [None if is_blank(cell) else cell for cell in table.cells(name)]
    dated = [index for index, cell in enumerate(cells) if is_date(cell)]
    rows, column = [table.rows[index] + 1 for index in dated], table.columns[name] + 1
    days = (
        to_dates([cells[index] for index in dated], table.argument, rows, column, unique=False)
        if dated
        else None
    )
    for index, day in zip(dated, [] if days is None else days.tolist(), strict=True):
        cells[index] = day
    return cells


def _bare(heading: str) -> str:
    """A heading of the workbook, without the unit that its last data had."""
    return re.sub(r"\s*(\([^()]*\)|\[[^\[\]]*\]|[^\w\s])", "", heading).strip()


def with_units_of(heading: str, name: str) -> str:
    text = " ".join([name, *re.findall(r"\([^()]*\)|\[[^\[\]]*\]", heading)])
    signs = "".join(sign for sign in heading if unicodedata.category(sign) == "Sc" and sign not in text)
    unit = signs or (PARTS[parts_of_one(heading)] if parts_of_one(text) == 1 else "")
    return f"{text} ({unit})" if unit else text


def _column(table: Table, at: int | None, *, verbatim: bool, read: bool) -> list[Cell]:
    """A column with its numbers as numbers. One that is no column of figures keeps its text."""
    if at is None:
        return [None] * len(table)
    heading = table.grid[table.header_row][at]
    cells = [None if is_blank(cell := table.grid[row][at]) else cell for row in table.rows]
    numeric, words = sum(map(looks_numeric, cells)), sum(map(is_words, cells))
    if verbatim or name_key(heading) in IDENTIFIER or means_date(heading) or numeric < max(words, 1):
        return cells
    marks = decimal_marks(cells) or table.marks
    for index, cell in enumerate(cells):
        place = table.argument, table.rows[index] + 1, at + 1
        if not isinstance(cell, str) or _CODE.fullmatch(cell):
            continue
        if looks_numeric(cell):
            try:
                number = parse_number(cell, marks)
            except FinstabError as failure:
                raise failure.at(*place) from None
            cells[index] = number_under(heading, cell, number)
        elif read and (is_words(cell) or error_text(cell) not in (None, "#N/A")):
            warn(f"{label(heading)}: found {show(cell)}, expected a number; {KEPT}", *place)
    return cells
