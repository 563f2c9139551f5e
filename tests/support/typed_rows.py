"""Ranges typed as lines, with | between the cells."""

from finstab_xl.cells.blocks import read_periods
from finstab_xl.notices import gathering


def cell(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def sheet(*lines):
    rows = [list(map(cell, line.split("|"))) for line in lines]
    return [row + [None] * (max(map(len, rows)) - len(row)) for row in rows]


def by_period(grid):
    with gathering() as said:
        return read_periods(grid, "data"), [problem.cause for problem in said]
