"""Series of a file, as labels down and names across."""

import re
from collections.abc import Sequence

import numpy as np

from finstab_xl.cells.blocks import Block
from finstab_xl.cells.dates import months_in, to_dates
from finstab_xl.cells.number_text import looks_numeric
from finstab_xl.cells.percent import parts_of_one
from finstab_xl.cells.periods import period_keys, refuse_mixed_lengths
from finstab_xl.cells.units import in_brackets, split_unit
from finstab_xl.cells.unread_periods import warn_of_unread
from finstab_xl.cells.values import Cell, Grid, is_blank, label
from finstab_xl.errors import BadValue, Notice
from finstab_xl.jobs.importing.clean import (
    KEPT,
    PARTS,
    Clean,
    Origins,
    number_under,
    settle_currency,
    tell_titles,
)
from finstab_xl.notices import report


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
        report(Notice(f"{fault.cause}; {KEPT}", fault.argument, fault.row, fault.column))
    header = [corner, *(_heading(block, column) for column in range(len(block.names)))]
    texts = []
    if any(isinstance(cell, str) and looks_numeric(cell) for line in grid for cell in line[1:]):
        for period, column in np.argwhere(np.isfinite(block.values)).tolist():
            if isinstance(cell := source(period, column), str):
                texts.append(cell)
                rows[period][column] = number_under(header[column + 1], cell, rows[period][column])
    settle_currency(texts, header, block.argument)
    first = min(filter(None, (block.place(period, None)[0] for period in range(len(rows)))), default=1)
    tell_titles(grid[: first - 1], header, carried=bool(block.units))
    labels, order = _periods(block) if dated else (block.labels, range(len(rows)))
    lines = {row: [None if is_blank(labels[row]) else labels[row], *rows[row]] for row in order}
    lines = {row: line for row, line in lines.items() if line.count(None) < len(line)}
    return Clean(header, list(lines.values()), [0], dated, _origins(block, list(lines)))


def _origins(block: Block, periods: list[int]) -> Origins | None:
    rows = [block.place(period, None)[0] or 0 for period in periods]
    columns = [block.place(0, column)[1] or 0 for column in (None, *range(len(block.names)))]
    if not periods or any(0 in own or len(set(own)) < len(own) for own in (rows, columns)):
        return None
    return Origins([row - 1 for row in rows], [column - 1 for column in columns])


def _heading(block: Block, column: int) -> str:
    """A series' name with the unit that its heading, its field or the title states."""
    name, said = block.names[column], block.headings[column]
    if parts_of_one(name) > 1 or split_unit(name)[1]:
        return name
    shared = "" if any(map(_unit_in, block.headings)) else in_brackets(next(iter(block.units), ""))
    unit = PARTS[parts_of_one(said)] or _unit_in(said) or shared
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
    if len(keys) < len(labels):
        warn_of_unread(labels, block.at_label)
    return labels, sorted(keys, key=keys.__getitem__) if len(keys) == len(labels) else range(len(labels))
