"""Blocks: series across, and rows that count by their position. Each layout that becomes one has a file here."""

from dataclasses import replace
from typing import Any

import numpy as np

from finstab_xl.cells import periods
from finstab_xl.cells.blocks.across import read_across
from finstab_xl.cells.blocks.block import Block, block_of
from finstab_xl.cells.blocks.countries import countries_across, countries_listed
from finstab_xl.cells.blocks.down import (
    headings_in,
    place_in,
    read_plain,
    refuse_misplaced_dates,
    split_labels,
    upright,
    without_unnamed_total,
)
from finstab_xl.cells.blocks.listed import read_listed
from finstab_xl.cells.dates import is_date
from finstab_xl.cells.names import means_date, means_labels
from finstab_xl.cells.number_text import is_words
from finstab_xl.cells.numbers import ANY, Bounds
from finstab_xl.cells.periods import is_year
from finstab_xl.cells.region import cells_of, find_block
from finstab_xl.cells.region.across import find_across
from finstab_xl.cells.region.records import is_sdmx
from finstab_xl.cells.roles import NAMES, PERIOD
from finstab_xl.cells.row_periods import find_period_columns
from finstab_xl.cells.unread_periods import warn_of_mistyped
from finstab_xl.cells.values import Grid, is_blank, label, show
from finstab_xl.errors import BadValue, Notice
from finstab_xl.notices import first_few, note, report, warn

__all__ = [
    "Block",
    "block_of",
    "find_period_columns",
    "headings_in",
    "is_sdmx",
    "place_in",
    "read_block",
    "read_periods",
    "refuse_misplaced_dates",
    "split_labels",
    "tell_order_of_results",
    "upright",
    "without_unnamed_total",
]


def read_block(value: Any, argument: str, noun: str, *, remarks: bool = False) -> Block:
    """A block with firms or countries down. Its header and its first column of names are optional.

    Unnamed columns are called `noun` 1, 2 and so on. A total between other rows becomes a blank row, so that
    results still lie beside their data. With `remarks`, a last column of them is kept. A download that has
    several periods is read at the latest with figures.
    """
    grid = upright(cells_of(value, argument, remarks=remarks))
    if across := find_across(grid, argument):
        return countries_across(across, noun)
    if block := countries_listed(grid, argument, noun):
        return block
    block = read_plain(find_block(grid, argument), ANY, noun, NAMES, dated=False)
    _refuse_row_of_years(block)
    if len(block.names) == 2 and all(map(is_year, block.names)):
        cause = f"{' and '.join(block.names)} are each read as one {noun}; if they are periods, keep only one"
        warn(cause, argument)
    return block


def _refuse_row_of_years(block: Block) -> None:
    """Under each heading a report may have a column for each year, whose row would count as a country."""
    first = block.values[0].tolist()
    labelled = block.labels and (is_blank(block.labels[0]) or means_labels(block.labels[0]))
    if labelled and len(first) > 1 and all(map(is_year, first)) and not is_year(float(block.values[-1, 0])):
        found = f"found years below the headings ({first_few(list(dict.fromkeys(map(label, first))))})"
        raise block.at_label(BadValue(f"{found}, expected the figures of one year; keep only its columns"), 0)


def read_periods(
    value: Any, argument: str, bounds: Bounds = ANY, noun: str = "series", direction: str = "auto"
) -> Block:
    """A block with periods down or across, or a long table. Labels are optional."""
    grid = upright(cells_of(value, argument))
    dated = sum(is_date(line[0]) or periods.is_period(line[0]) for line in grid[1:5]) > 1
    down = direction == "down" or (direction == "auto" and dated)
    if not down and (across := find_across(grid, argument, forced=direction == "across")):
        block = read_across(across, bounds, noun)
    else:
        block = read_listed(grid, argument, bounds, noun) or _read_down(grid, argument, bounds, noun)
    if block.labels:
        filled = np.asarray(np.isfinite(block.values).any(axis=1))
        used = [cell if there else None for cell, there in zip(block.labels, filled, strict=True)]
        periods.refuse_mixed_lengths(used, block.at_label)
        block = _each_period_once(block)
        periods.refuse_mixed_steps(block.labels or [], block.at_label)
        warn_of_mistyped(block.labels or [], block.at_label)
    return block


def _each_period_once(block: Block) -> Block:
    """A period that comes again with the same figures counts once. With others it is refused."""
    labels, values, spoilt = list(block.labels or []), block.values, {row for row, _ in block.faults}
    if not (repeats := periods.repeated_periods(labels)):
        return block
    for row, first in repeats.items():
        if {row, first} & spoilt or not np.array_equal(values[row], values[first], equal_nan=True):
            across = block.place(row, None)[0] == block.place(first, None)[0]
            apart = f"{row - first} {'columns right of' if across else 'rows below'} its first use"
            found = f"found {show(labels[row])} again, {apart}"
            raise block.at_label(BadValue(f"{found}; expected each period once"), row)
    again = first_few([show(labels[row]) for row in repeats])
    report(
        block.at_label(Notice(f"found {again} again with the same figures, which count once"), min(repeats))
    )
    return replace(block.take([row for row in range(len(labels)) if row not in repeats]), rearranged=True)


def tell_order_of_results(block: Block) -> None:
    """For a result with a row for each period and no labels: say so if those do not lie beside their periods."""
    rows = (
        [block.place(period, None)[0] or 0 for period in range(len(block.values))] if block.rearranged else []
    )
    if block.labels and len(set(rows)) > 1 and rows != list(range(rows[0], rows[0] + len(rows))):
        span = f"from {label(block.labels[0])} down to {label(block.labels[-1])}"
        note(
            f"the result has a row for each period, {span}, and does not lie beside these rows",
            block.argument,
        )


def _read_down(grid: Grid, argument: str, bounds: Bounds, noun: str) -> Block:
    region = find_block(grid, argument)
    heading = region.header[region.left] if grid else None
    cells = [grid[row][region.left] for row in region.rows]
    dated = periods.holds_periods(heading, cells)
    block = read_plain(region, bounds, noun, PERIOD, dated=dated)
    if dated and block.labels and is_words(heading) and not means_date(heading) and not is_words(cells[0]):
        cause = (
            f"{show(heading)} is read as the periods; if it holds figures, put a column of periods before it"
        )
        warn(cause, argument, region.header_row + 1, region.left + 1)
    return block
