"""Which layout a range of dated series has, and its rows by their dates."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from finstab_xl.arrays import Bools
from finstab_xl.cells.blocks import Block, is_sdmx, read_periods
from finstab_xl.cells.blocks.listed import read_listed
from finstab_xl.cells.dates import is_date, to_dates
from finstab_xl.cells.downloads import ReadPanel, long_header, pivoted
from finstab_xl.cells.names import means_date
from finstab_xl.cells.numbers import Bounds
from finstab_xl.cells.period_columns import spelled_out
from finstab_xl.cells.periods import is_period, refuse_mixed_lengths
from finstab_xl.cells.region import margin
from finstab_xl.cells.region.across import find_across
from finstab_xl.cells.region.header import SEARCH_ROWS
from finstab_xl.cells.repeated_rows import each_date_once
from finstab_xl.cells.roles import FIGURES, NAMES, UNUSED, gathering_roles
from finstab_xl.cells.units import split_unit, unit_in_title
from finstab_xl.cells.unread_periods import warn_of_unread
from finstab_xl.cells.values import Cell, Grid, label
from finstab_xl.cells.wide_panels import read_wide
from finstab_xl.errors import FinstabError, Missing
from finstab_xl.notices import gathering, report


class Wanted(NamedTuple):
    """The arguments of `read_dated`."""

    argument: str
    bounds: Bounds
    fields: Sequence[str]
    single: bool
    required: bool
    reports: bool


def read_layout(grid: Grid, wanted: Wanted) -> ReadPanel:
    """A long table of firms, a wide one with its dates first, or a statistical download with them anywhere.

    Reports may also have their periods across.
    """
    if is_sdmx(grid) and (read := _listed(grid, wanted)):
        return read
    if header := long_header(grid):
        return _with_dates(pivoted(grid, header, wanted.argument, wanted.fields, wanted.bounds), grid, wanted)
    if wanted.reports and (read := _across(grid, wanted)):
        return read
    try:
        with gathering() as said:
            read = _wide(grid, wanted)
    except FinstabError:
        if not _has_dates_for_each(grid) and (read := _listed(grid, wanted)):
            return read
        raise
    # Among dated firms a column of text keeps its place, as an error.
    may_describe = (wanted.single or read.block.dates is None) and _has_text_column(read.block)
    if may_describe and (listed := _listed(grid, wanted)):
        return listed
    for problem in said:
        report(problem)
    return read


def _wide(grid: Grid, wanted: Wanted) -> ReadPanel:
    argument, bounds, fields, single, required, _ = wanted
    return _with_dates(
        read_wide(grid, argument, bounds, fields, single=single, required=required), grid, wanted
    )


def _across(grid: Grid, wanted: Wanted) -> ReadPanel | None:
    """Firms down and periods across, as balance sheets are printed."""
    left = margin(grid)
    if sum(is_period(line[left]) for line in grid[:SEARCH_ROWS]) > 1:
        return None
    with gathering():
        across = find_across(grid, wanted.argument)
    if across is None:
        return None
    with gathering_roles() as told:
        block = _with_units_apart(read_periods(grid, wanted.argument, wanted.bounds, "firm", "across"))
    # A column that says the same of every firm, such as Total assets, is as good as a title.
    lead = ({grid[row][at] for row in across.region.rows} - {None} for at in range(min(across.periods)))
    titles = [*across.region.titles, *(label(*own) for own in lead if len(own) == 1 < len(block.names))]
    block = replace(block, units=block.units or list(filter(None, map(unit_in_title, titles))))
    days = to_dates(block.labels or [], wanted.argument)
    roles = {own.column: own.role for own in told[wanted.argument] if own.role != UNUSED}
    return ReadPanel(replace(block, dates=days), across.header, roles, titles)


def _with_units_apart(block: Block) -> Block:
    """The units out of the names, unless only they tell those apart."""
    names, units = zip(*map(split_unit, block.names), strict=True)
    if len(set(names)) < len(names):
        return block
    return replace(block, names=list(names), units=[*block.units, *filter(None, units)])


def _has_dates_for_each(grid: Grid) -> bool:
    """Whether a header has a column of dates before each series."""
    for line in grid[:SEARCH_ROWS]:
        places = [at for at, cell in enumerate(line[:-1]) if means_date(cell)]
        if places and places[-1] - places[0] >= len(places):
            return True
    return False


def _has_text_column(block: Block) -> bool:
    spoilt = list({column for _, column in block.faults})
    return bool(np.isnan(block.values[:, spoilt]).all(axis=0).any())


def _listed(grid: Grid, wanted: Wanted) -> ReadPanel | None:
    with gathering_roles() as told:
        block = read_listed(
            grid, wanted.argument, wanted.bounds, wanted.argument if wanted.single else "firm"
        )
    if block is None:
        return None
    columns, header = told[wanted.argument], list[Cell]([None] * len(grid[0]))
    for own in columns:
        header[own.column] = own.heading
    roles = {own.column: own.role for own in columns if own.role not in (FIGURES, UNUSED)}
    figures = [own.heading for own in columns if own.role == FIGURES]
    long = len(figures) == 1 and NAMES in roles.values()
    read = ReadPanel(_with_units_apart(block), header, roles, figures if long else [], long)
    return _with_dates(read, grid, wanted)


def _with_dates(read: ReadPanel, grid: Grid, wanted: Wanted) -> ReadPanel:
    block = read.block
    if not block.labels:
        return read
    if wanted.required or any(map(is_date, block.labels)) or any(map(is_date, spelled_out(block.labels))):
        return read._replace(block=_dated(block, grid, read.header, reports=wanted.reports))
    warn_of_unread(block.labels, block.at_label)
    return read


def _dated(block: Block, grid: Grid, header: Sequence[Cell], *, reports: bool) -> Block:
    """The block with its labels as dates, and without its blank rows."""
    labels = block.labels or []
    filled = filled_rows(block)
    used = [row for row, cell in enumerate(labels) if filled[row] or is_date(cell)]
    block = block.take(used) if len(used) < len(labels) else block
    if not used:
        raise Missing("found a header and no rows, expected dates and figures below it", block.argument)
    if not reports:
        refuse_mixed_lengths(block.labels or [], block.at_label)
    if block.dates is not None:
        return block
    rows = [block.place(period, None)[0] or 1 for period in range(len(used))]
    dates = to_dates(block.labels or [], block.argument, rows, block.place(0, None)[1], unique=False)
    return each_date_once(block, dates, grid, header)


def filled_rows(block: Block) -> Bools:
    filled = np.asarray(np.isfinite(block.values).any(axis=1))
    filled[[period for period, _ in block.faults if period >= 0]] = True
    return filled
