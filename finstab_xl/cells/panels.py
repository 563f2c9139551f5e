"""Firms' series by date, in any layout. Every market formula reads through `read_dated`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from finstab_xl.cells.blocks import Block, upright
from finstab_xl.cells.dates import is_date
from finstab_xl.cells.downloads import ReadPanel
from finstab_xl.cells.first_days import counted_from
from finstab_xl.cells.names import CLOSE, means_date
from finstab_xl.cells.number_text import looks_numeric
from finstab_xl.cells.numbers import ANY, NON_NEGATIVE, Bounds
from finstab_xl.cells.panel_layouts import Wanted, filled_rows, read_layout
from finstab_xl.cells.periods import is_period
from finstab_xl.cells.quantities import is_quoted, warn_of_other_columns, warn_of_other_title
from finstab_xl.cells.quotes import close_of_quotes, warn_if_quotes
from finstab_xl.cells.region import cells_of, margin
from finstab_xl.cells.region.header import SEARCH_ROWS
from finstab_xl.cells.region.totals import summary_columns
from finstab_xl.cells.roles import FIGURES, tell_roles
from finstab_xl.cells.units import StatedUnit, Unit, currency_in, same_unit
from finstab_xl.cells.values import Grid, show
from finstab_xl.cells.wide_panels import DATES_DOWN
from finstab_xl.errors import BadValue, Missing
from finstab_xl.notices import first_few, warn
from finstab_xl.panel import Panel, firm_key


def read_dated(
    value: Any,
    argument: str,
    bounds: Bounds = ANY,
    fields: Sequence[str] = CLOSE,
    *,
    single: bool = False,
    required: bool = False,
    reports: bool = False,
    any_quantity: bool = False,
) -> Block:
    """A block with firms across, and `dates` if the input has them or they are `required`. Rows keep their order.

    `fields` are the headings that a download may give the wanted figure, the best first. `single` says that one
    series is expected. `reports` may be dated by years and by quarters alike, since each is a stock on a day.
    Unless `any_quantity`, a heading or title that names another quantity than `fields` do is warned of.
    A total among the firms is an error of its own column, so that the others keep their places.
    """
    grid = cells_of(value, argument)
    grid = grid if required else upright(grid)
    if not grid or (required and len(grid[0]) - margin(grid) < 2):
        raise _lacking(grid, argument, single=single)
    read = read_layout(grid, Wanted(argument, bounds, fields, single, required, reports))
    block = close_of_quotes(read.block, fields) if single and not read.long else read.block
    if not any_quantity:
        _warn_of_other_figures(read._replace(block=block), fields)
    block = _each_once(block if single else _without_totals(block, drop=required), drop=required)
    if not is_quoted(fields):
        block = replace(block, units=[*block.units, *_currency_signs(block, grid)])
    taken = (block.place(None, column)[1] for column in range(len(block.names)))
    tell_roles(argument, read.header, read.roles | {column - 1: FIGURES for column in taken if column})
    return block


def _warn_of_other_figures(read: ReadPanel, fields: Sequence[str]) -> None:
    warn_of_other_title(read.titles, fields, read.block.argument)
    if read.long or not warn_if_quotes(read.block):
        warn_of_other_columns(read.block, fields)


def _lacking(grid: Grid, argument: str, *, single: bool) -> Missing:
    """The error for a range of less than two columns."""
    expected = "expected dates down the first column and figures beside them" if single else DATES_DOWN
    cells = [line[-1] for line in grid[:SEARCH_ROWS]]
    if any(map(is_period, cells)) or (any(map(means_date, cells)) and any(map(is_date, cells))):
        return Missing(f"found dates and no figures, {expected}", argument)
    return Missing(
        f"found {'one column' if any(map(looks_numeric, cells)) else 'no figures'}, {expected}", argument
    )


def _currency_signs(block: Block, grid: Grid) -> list[str]:
    """The currencies of amounts that are typed with a sign, going by each series' first figure."""
    present, signs = np.isfinite(block.values), {}
    for series in np.flatnonzero(present.any(axis=0)).tolist():
        row, column = block.place(int(present[:, series].argmax()), series)
        cell = grid[row - 1][column - 1] if row and column else None
        if isinstance(cell, str) and (currency := currency_in(cell)):
            unit = Unit(currency, bare_dollar="$" in cell and "US" not in cell)
            signs[unit] = StatedUnit.meaning("$" if unit.bare_dollar else currency, unit)
    return list(signs.values())


def _without_totals(block: Block, *, drop: bool) -> Block:
    """The block without totals on its right. One among the firms is left out with `drop`, and else an error."""
    argument = block.argument
    found = summary_columns(block.names, block.values, argument)
    kept = max(set(range(len(block.names))) - set(found)) + 1
    for column in found:
        if drop or column >= kept:
            cause = "is left out, since it is no firm; if it is one, lengthen its name"
            warn(f"{show(block.names[column])} {cause}", argument)
        else:
            block.faults[-1, column] = block.locate(
                BadValue("found a total or average, expected a firm"), column
            )
    columns = [column for column in range(kept) if not (drop and column in found)]
    return block.take(None, columns) if found else block


def _each_once(block: Block, *, drop: bool) -> Block:
    """Warn of a firm that is there twice. With `drop` the first is kept, and fails if the two differ."""
    first: dict[str, int] = {}
    for column, name in enumerate(block.names):
        if (earlier := first.setdefault(firm_key(name), column)) != column:
            found = f"found {show(name)} again, expected each firm once"
            if drop and not np.array_equal(block.values[:, earlier], block.values[:, column], equal_nan=True):
                block.faults[-1, earlier] = BadValue(found, block.argument, *block.place(None, column))
            else:
                warn(found, block.argument, *block.place(None, column))
    return block.take(None, list(first.values())) if drop and len(first) < len(block.names) else block


def dated_rows(block: Block) -> list[int]:
    """The rows, oldest first, up to the last with a figure: dates typed ahead are not days without trading."""
    order = np.arange(len(block.values)) if block.dates is None else np.argsort(block.dates)
    filled = np.flatnonzero(filled_rows(block)[order])
    return order[: filled[-1] + 1 if len(filled) and block.dates is not None else None].tolist()


def at_period_ends(block: Block) -> Block:
    """The block with each row dated by the day from which it counts. Its labels stay as they were typed."""
    if block.dates is None:
        return block
    firms = dict(zip(block.names, map(np.flatnonzero, np.isfinite(block.values).T), strict=True))
    return replace(block, dates=counted_from(block.dates, firms, block.argument))


def as_panel(block: Block) -> Panel:
    """A dated block as a panel."""
    block = block.take(dated_rows(block))
    assert block.dates is not None
    faults = {place: fault for place, fault in block.faults.items() if place[0] >= 0}
    failures = block.failures
    for period, firm in block.faults:
        if period < 0:
            block.values[:, firm] = np.nan
    return Panel(
        block.dates,
        block.names,
        block.values,
        failures,
        block.argument,
        faults,
        units=block.units,
        codes=block.codes,
    )


def _named(block: Block) -> Block:
    if not block.named:
        cause = "found a date in the first row, expected a header with the names"
        raise BadValue(cause, block.argument, *block.place(0, None))
    return block


def read_panel(
    value: Any,
    argument: str,
    bounds: Bounds = NON_NEGATIVE,
    window: int | None = None,
    fields: Sequence[str] = CLOSE,
) -> Panel:
    """Named firms' daily figures. A bad cell spoils its firm from that date on, for `window` returns if given."""
    block = _named(read_dated(value, argument, bounds, fields, required=True))
    return replace(as_panel(at_period_ends(block)), daily=True, reach=window and window + 1)


def read_reports(
    value: Any,
    argument: str,
    fields: Sequence[str] = ("value",),
    bounds: Bounds = NON_NEGATIVE,
    *,
    results: bool = False,
) -> Panel:
    """Named firms' figures that hold until the next. A bad cell spoils its firm where it would be carried.

    `results` were worked out at their dates, so the first of a month is that day and no period.
    """
    block = _named(read_dated(value, argument, bounds, fields, required=True, reports=True))
    panel = as_panel(block if results else at_period_ends(block))
    same_unit((argument, panel.units))
    return panel


def read_series(
    value: Any,
    argument: str,
    bounds: Bounds = NON_NEGATIVE,
    fields: Sequence[str] = CLOSE,
    *,
    reports: bool = False,
) -> Panel:
    """One dated series, such as a market index. The header is optional, and a bad cell is raised."""
    block = read_dated(value, argument, bounds, fields, single=True, required=True, reports=reports)
    if len(block.names) > 1:
        raise BadValue(f"found {len(block.names) + 1} columns, expected two: dates and values", argument)
    if np.isnan(block.checked()).all():
        raise Missing("found dates and no values, expected a value beside each date", argument)
    return as_panel(at_period_ends(block))


def match_firms(panel: Panel, names: Sequence[str]) -> Panel:
    """The panel of these firms, with a warning that names those of `panel` that are left out."""
    wanted = set(panel.places(names))
    if spare := [name for place, name in enumerate(panel.names) if place not in wanted]:
        warn(
            f"left out, since no firm of that name is in the other inputs: {first_few(spare, 5)}",
            panel.argument,
        )
    return panel.select(names)
