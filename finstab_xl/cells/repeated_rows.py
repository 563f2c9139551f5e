"""A report that is listed more than once. With the same figure, or once blank, it is one report."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from finstab_xl.cells.blocks import Block
from finstab_xl.cells.number_text import is_words
from finstab_xl.cells.values import Cell, Grid, label, show
from finstab_xl.errors import BadValue
from finstab_xl.notices import first_few
from finstab_xl.panel import Dates


def told_apart_by(header: Sequence[Cell], lines: Grid, used: Collection[int]) -> str:
    """The end of a message about these rows: the further column in which they differ, text before numbers."""
    differing = [
        at for at in range(len(header)) if at not in used and len({label(line[at]) for line in lines}) > 1
    ]
    if not differing:
        return ""
    at = max(differing, key=lambda at: any(is_words(line[at]) for line in lines))
    values = first_few(list(dict.fromkeys(show(line[at]) for line in lines)), 4)
    heading = show(header[at]) if label(header[at]) else f"column {at + 1}"
    return f"; the rows differ in {heading} ({values}), so keep those of one kind"


def _first_conflict(block: Block, dates: Dates) -> tuple[int, int] | None:
    """The first two rows of one date that have different figures for a firm."""
    order = np.argsort(dates, kind="stable")
    starts = np.flatnonzero(np.r_[True, dates[order][1:] != dates[order][:-1]])
    values = block.values[order]
    differs = np.fmax.reduceat(values, starts) > np.fmin.reduceat(values, starts)
    for date, firm in np.argwhere(differs)[:1].tolist():
        rows = np.flatnonzero((dates == dates[order[starts[date]]]) & np.isfinite(block.values[:, firm]))
        figures = block.values[rows, firm]
        return int(rows[0]), int(rows[figures != figures[0]][0])
    return None


def each_date_once(block: Block, dates: Dates, grid: Grid, header: Sequence[Cell]) -> Block:
    """The dated block, with the figures and bad cells of each date in the first of its rows. `grid` is its range."""
    _, firsts, places = np.unique(dates, return_index=True, return_inverse=True)
    if len(firsts) == len(dates):
        return replace(block, dates=dates)
    if conflict := _first_conflict(block, dates):
        first, second = (block.place(period, None)[0] or 1 for period in conflict)
        figures = np.flatnonzero(np.isfinite(block.values).any(axis=0)).tolist()
        used = {(block.place(None, column)[1] or 0) - 1 for column in figures}
        found = f"found {dates[conflict[1]]} again, {second - first} rows below its first use"
        apart = told_apart_by(header, [grid[first - 1], grid[second - 1]], used)
        raise block.at_label(BadValue(f"{found}; expected each date once{apart}"), conflict[1])
    homes, values = firsts[places], block.values.copy()
    np.fmax.at(values, homes, block.values)
    faults = {(row if row < 0 else int(homes[row]), at): own for (row, at), own in block.faults.items()}
    for row, at in faults:
        if row >= 0:
            values[row, at] = np.nan
    return replace(block, values=values, faults=faults, dates=dates).take(np.sort(firsts).tolist())
