"""Macroeconomic series by name, and the labels of their periods."""

import datetime as dt

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.blocks import Block
from finstab_xl.cells.values import Cell, clean, label, name_key, show
from finstab_xl.errors import BadValue


def find_series(data: Block, name: str) -> int:
    """A series by its whole name or code, or failing that by its name without the unit."""
    known = [(own, *(data.codes[index] if data.codes else ())) for index, own in enumerate(data.names)]
    for key in (lambda text: clean(text).casefold(), name_key):
        if len(found := [index for index, own in enumerate(known) if key(name) in map(key, own)]) == 1:
            return found[0]
    raise BadValue(f"found {show(name)}, expected the name or code of one series in data", "options")


def period_labels(periods: list[Cell] | None, values: Floats) -> list[Cell]:
    """Labels that a result can show. A date in an unformatted cell would look like a number."""
    if periods is None:
        return np.arange(1, len(values) + 1).tolist()
    return [_period_label(cell) for cell in periods]


def _period_label(cell: Cell) -> Cell:
    if isinstance(cell, dt.date):
        return cell.isoformat()[:10]
    is_number = isinstance(cell, int | float) and abs(cell) < 1e15
    return cell if is_number or isinstance(cell, str) else label(cell)
