"""What the views of `cells` read from a grid, written out again as one header row above plain rows."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from finstab_xl.cells.blocks import Block
from finstab_xl.cells.dates import months_in, to_dates
from finstab_xl.cells.labels import period_keys, refuse_mixed_lengths
from finstab_xl.cells.names import IDENTIFIER, means_date
from finstab_xl.cells.number_text import decimal_marks, is_words, looks_numeric, parse_number
from finstab_xl.cells.percent import parts_of_one
from finstab_xl.cells.tables import Table, read_table
from finstab_xl.cells.units import currency_in, split_unit, unit_in_title, unit_of
from finstab_xl.cells.values import Cell, Grid, error_text, is_blank, label, name_key, show
from finstab_xl.errors import BadValue, FinstabError, Notice
from finstab_xl.jobs.datasets import Dataset
from finstab_xl.notices import note, report, warn

_PARTS = {1: "", 100: "%", 10_000: "bp"}
_CODE = re.compile(r"0[0-9]+|[0-9]{16,}")
_KEPT = "it is kept as it is, so mend it in the workbook"


@dataclass(frozen=True)
class Clean:
    """`keys` are the columns that tell one row from another: the period first, if `dated`."""

    header: list[str]
    rows: Grid
    keys: list[int]
    dated: bool

    @property
    def grid(self) -> Grid:
        return [list(self.header), *self.rows]


def listed(names: Sequence[object], most: int = 6) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more


def table_in(grid: Grid, dataset: Dataset) -> Table:
    long = "date" in (*dataset.required, *dataset.optional) and dataset.key != "date"
    return read_table(
        grid,
        dataset.name,
        dataset.required,
        dataset.optional,
        key=dataset.key,
        aliases=dataset.aliases,
        unique=not long,
    )


def clean_table(grid: Grid, dataset: Dataset, present: Sequence[Cell], room: int) -> Clean:
    """The dataset's columns, in the order of the `present` header, and then the others if all have `room`."""
    table = table_in(grid, dataset)
    known = {name_key(name): name for name in (dataset.key, *dataset.required, *dataset.optional) if name}
    shown = {known[name_key(cell)]: _bare(label(cell)) for cell in present if name_key(cell) in known}
    places: list[int | None] = []
    header = []
    for name in dict.fromkeys([*shown, *(name for name in known.values() if name in table.columns)]):
        places.append(table.columns.get(name))
        own = table.heading(name) if name in table.columns else ""
        header.append(_with_units_of(own, shown.get(name, name)))
        if own and name_key(own) != name_key(name):
            note(f"{show(own)} is read as {name}")
    headings = table.grid[table.header_row]
    others = [
        at
        for at in range(len(headings))
        if at not in places and not all(is_blank(table.grid[row][at]) for row in table.rows)
    ]
    extra = [at for at in others if label(headings[at])]
    if len(places) + len(extra) > room and not dataset.open_ended:
        extra = [at for at in extra if at == table.identifier]
    if left := [label(headings[at]) or f"column {at + 1}" for at in others if at not in extra]:
        note(f"these columns are not used and are left out: {listed(left)}")
    if not dataset.open_ended and (idle := [label(headings[at]) for at in extra if at != table.identifier]):
        note(f"these further columns are kept beside the others: {listed(idle)}")
    places += extra
    header += [label(headings[at]) for at in extra]
    dated = table.has("date") or (
        dataset.key is not None and means_date(dataset.key) and table.has(dataset.key)
    )
    keys = [table.columns[name] for name in dict.fromkeys(["date", dataset.key]) if name and table.has(name)]
    keys += [table.identifier] if table.identifier in extra else []
    columns = [_column(table, at, verbatim=at in keys, read=at not in extra) for at in places]
    if table.has("date"):
        columns[places.index(table.columns["date"])] = table.dates().tolist()
    figures = [at for at in places if at is not None and at not in keys]
    raw = [table.grid[row][at] for row in table.rows for at in figures]
    _settle_currency(raw, header, dataset.name)
    _tell_titles(grid[: table.header_row], header, carried=False)
    return Clean(header, list(map(list, zip(*columns, strict=True))), list(map(places.index, keys)), dated)


def _bare(heading: str) -> str:
    """A heading of the workbook, without the unit that its last data had."""
    return re.sub(r"\s*(\([^()]*\)|\[[^\[\]]*\]|[^\w\s])", "", heading).strip()


def _with_units_of(heading: str, name: str) -> str:
    text = " ".join([name, *re.findall(r"\([^()]*\)|\[[^\[\]]*\]", heading)])
    signs = "".join(sign for sign in heading if unicodedata.category(sign) == "Sc" and sign not in text)
    unit = signs or (_PARTS[parts_of_one(heading)] if parts_of_one(text) == 1 else "")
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
            cells[index] = _number_under(heading, cell, number)
        elif read and (is_words(cell) or error_text(cell) not in (None, "#N/A")):
            warn(f"{label(heading)}: found {show(cell)}, expected a number; {_KEPT}", *place)
    return cells


def _number_under(heading: Cell, cell: Cell, number: float) -> Cell:
    """A percentage keeps its sign under a heading that says percent, which would scale it a second time."""
    if isinstance(cell, str) and "%" in cell and parts_of_one(heading) > 1:
        return f"{100 * number:.10f}".rstrip("0").ljust(len(f"{100 * number:.4f}"), "0") + "%"
    return number


def _settle_currency(cells: Sequence[Cell], header: Sequence[str], argument: str) -> None:
    """Amounts lose their currency signs as they become numbers, so two currencies must not pass."""
    signs = {currency_in(cell) for cell in set(cells) if isinstance(cell, str) and looks_numeric(cell)} - {
        None
    }
    stated = sorted(filter(None, signs | {unit_of(heading).currency for heading in header}))
    if signs and len(stated) > 1:
        raise BadValue(f"found amounts in {listed(stated)}, expected one currency", argument)
    if signs:
        note(f"the amounts are marked as {stated[0]}; see that Inputs gives that currency")


def _tell_titles(above: Grid, header: Sequence[str], *, carried: bool) -> None:
    """Name a unit that only a title states."""
    for title in (cell for line in above for cell in line if is_words(cell)):
        if parts_of_one(title) > 1 and all(parts_of_one(heading) == 1 for heading in header):
            warn(
                f"the title {show(title)} is left out; if the figures are in percent, add (%) to their headings"
            )
        elif not carried and (unit := unit_in_title(title)):
            note(f'a title states the unit "{unit}"; see that Inputs gives that unit')


def clean_block(block: Block, grid: Grid, corner: str, *, dated: bool) -> Clean:
    """A block with its labels in the first column, oldest first if `dated`. A bad cell is kept, or raised."""
    if block.labels is None:
        what = "periods" if dated else "names"
        raise BadValue(f"found no column of {what}, expected them before the figures", block.argument)

    def source(period: int, column: int) -> Cell:
        row, at = block.place(period, column)
        return grid[row - 1][at - 1] if row and at else None

    rows: Grid = np.where(np.isnan(block.values), None, block.values).tolist()  # type: ignore[call-overload]
    for (period, column), fault in sorted(block.faults.items()):
        # What looks like a number would pass in the workbook, where its doubt no longer shows.
        if period < 0 or is_blank(cell := source(period, column)) or looks_numeric(cell):
            raise fault
        rows[period][column] = cell
        report(Notice(f"{fault.cause}; {_KEPT}", fault.argument, fault.row, fault.column))
    header = [corner, *(_heading(block, column) for column in range(len(block.names)))]
    texts = []
    if any(isinstance(cell, str) and looks_numeric(cell) for line in grid for cell in line[1:]):
        for period, column in np.argwhere(np.isfinite(block.values)).tolist():
            if isinstance(cell := source(period, column), str):
                texts.append(cell)
                rows[period][column] = _number_under(header[column + 1], cell, rows[period][column])
    _settle_currency(texts, header, block.argument)
    first = min(filter(None, (block.place(period, None)[0] for period in range(len(rows)))), default=1)
    _tell_titles(grid[: first - 1], header, carried=bool(block.units))
    labels, order = _periods(block) if dated else (block.labels, range(len(rows)))
    lines = [[None if is_blank(labels[row]) else labels[row], *rows[row]] for row in order]
    return Clean(header, [line for line in lines if line.count(None) < len(line)], [0], dated)


def _heading(block: Block, column: int) -> str:
    """A series' name with the unit that its heading, its field or the title states."""
    name, said = block.names[column], block.headings[column]
    if parts_of_one(name) > 1 or split_unit(name)[1]:
        return name
    shared = "" if any(map(_unit_in, block.headings)) else next(iter(block.units), "")
    unit = _PARTS[parts_of_one(said)] or _unit_in(said) or shared
    return f"{name} ({unit})" if unit else name


def _unit_in(heading: str) -> str:
    brackets = re.findall(r"\([^()]*\)|\[[^\[\]]*\]", heading)
    return next(filter(None, (split_unit(f"x {part}")[1] for part in brackets)), "")


def _periods(block: Block) -> tuple[list[Cell], Sequence[int]]:
    """The labels, and the rows in the order of time. Days become dates; in a panel so do periods of one length."""
    labels = list(block.labels or [])
    if block.dates is not None:
        try:
            refuse_mixed_lengths(labels, block.at_label)
        except BadValue:  # reports may mix them, and the workbook's formulas must still see that prices do
            pairs = zip(labels, block.dates.tolist(), strict=True)
            labels = [label(cell) if months_in(cell) else day for cell, day in pairs]
        else:
            labels = block.dates.tolist()
        return labels, np.argsort(block.dates).tolist()
    filled = [row for row, cell in enumerate(labels) if not is_blank(cell)]
    if all(months_in(labels[row]) == 0 for row in filled):
        rows = [block.place(row, None)[0] or 1 for row in filled]
        days = to_dates([labels[row] for row in filled], block.argument, rows, block.place(0, None)[1])
        for row, day in zip(filled, days.tolist(), strict=True):
            labels[row] = day
    keys = period_keys(labels)
    return labels, sorted(keys, key=keys.__getitem__) if len(keys) == len(labels) else range(len(labels))
