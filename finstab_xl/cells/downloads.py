"""The layouts in which data vendors deliver firms' series, each as one block."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Ints
from finstab_xl.cells.blocks import Block, block_of
from finstab_xl.cells.blocks.long import figure_in
from finstab_xl.cells.dates import is_date, to_dates
from finstab_xl.cells.names import (
    ANY_LAST_PRICE,
    CLOSE,
    IDENTIFIER,
    VALUE,
    is_field,
    may_mean_date,
    means_date,
    means_firm,
)
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.numbers import Bounds
from finstab_xl.cells.quantities import is_quoted, quantity_in, warn_of_other_quantity
from finstab_xl.cells.region import Region
from finstab_xl.cells.region.header import SEARCH_ROWS
from finstab_xl.cells.repeated_rows import told_apart_by
from finstab_xl.cells.roles import NAMES, PERIOD, UNIT
from finstab_xl.cells.row_periods import PeriodColumns, find_period_columns
from finstab_xl.cells.side_columns import plain_words, word_set
from finstab_xl.cells.tables import Table, read_table
from finstab_xl.cells.unit_columns import UnitColumn, one_unit
from finstab_xl.cells.units import unit_in_title
from finstab_xl.cells.values import Cell, Grid, is_blank, label, name_key
from finstab_xl.errors import BadValue, Missing
from finstab_xl.notices import first_few, warn
from finstab_xl.panel import Dates, firm_key

_CLOSING = word_set("close closing cls last")
_PRICE_WORDS = word_set("price pric prc px index value val level traded trade quote rate")


class ReadPanel(NamedTuple):
    """A range's block and header, the `roles` of its columns that hold no figures, and its titles.

    In a `long` table all the series share one column.
    """

    block: Block
    header: Sequence[Cell]
    roles: dict[int, str]
    titles: Sequence[str]
    long: bool = False


def choose_field(found: Sequence[Cell], fields: Sequence[str], argument: str) -> str:
    """The key of the field to take: the first of `fields` that is there, else a closing price, else the only one."""
    keys, wanted = {name_key(cell): label(cell) for cell in found}, list(map(name_key, fields))
    closes = [key for key, heading in keys.items() if _names_a_close(heading)]
    choices = (*wanted, *VALUE, *CLOSE, *(own[0] for own in (closes, list(keys)) if len(own) == 1))
    key = next(filter(keys.__contains__, choices), None)
    heading = "close" if fields[0] in CLOSE else fields[0]
    if key is None:
        cause = (
            f"found no column named {heading} or value; the columns are {first_few(list(keys.values()), 12)}"
        )
        raise BadValue(cause, argument)
    if key in (*wanted, *VALUE, *ANY_LAST_PRICE) or warn_of_other_quantity([keys[key]], fields, argument):
        return key
    if is_field(key) or (len(keys) > 1 and not is_quoted(fields)):
        warn(f"found no column named {heading}, so {keys[key]} is used; is that the figure meant?", argument)
    return key


def _names_a_close(heading: str) -> bool:
    """Closing Index Value and Last Traded Price do. Previous Close does not."""
    first, *rest = plain_words(heading) or [""]
    return first in _CLOSING and bool(rest) and _PRICE_WORDS.issuperset(rest)


def joined(region: Region, columns: Grid, dated: list[int], names: dict[int, str], bounds: Bounds) -> Block:
    """Series that each have their own dates, on all the dates that any has."""
    argument = region.argument
    series = []
    typed: dict[dt.date, Cell] = {}
    for place in names:
        own = max(at for at in (region.left, *dated) if at < place)
        rows = [row for row, cell in enumerate(columns[place]) if not is_blank(cell)]
        # A vendor writes its message, such as #N/A, where a ticker has no more dates.
        rows = [row for row in rows if is_date(columns[own][row]) or looks_numeric(columns[place][row])]
        labels, numbers = [columns[own][row] for row in rows], [region.start + row + 1 for row in rows]
        series.append((to_dates(labels, argument, numbers, own + 1), numbers, place))
        typed |= dict(zip(series[-1][0].tolist(), labels, strict=True))
    block = _on_all_dates(region.grid, argument, list(names.values()), series, bounds, list(names.values()))
    return replace(block, labels=[typed[day] for day in sorted(typed)])


def long_header(grid: Grid) -> list[Cell] | None:
    """The header of a long table: it names a date and a firm, and below the firm are names or repeated codes."""
    for row, line in enumerate(grid[:SEARCH_ROWS]):
        if str not in set(map(type, line)):
            continue
        firms = _naming_columns(line)
        date = _date_column(grid, row) if firms and sum(map(is_words, line)) > 2 else None
        if date is not None and _names_rows(line, grid[row + 1 :], firms[0], date):
            return line
    return None


def _names_rows(header: list[Cell], lines: Grid, firm: int, date: int) -> bool:
    """Whether a column with such a heading as Bank says whose each row is, and holds no firm's figures."""
    cells = [line[firm] for line in lines[: SEARCH_ROWS - 1] if not is_blank(line[firm])]
    if 2 * sum(map(is_words, cells)) > len(cells) or (_is_code(header[firm]) and len(set(cells)) == 1):
        return True
    if means_firm(header[firm]) and set(map(name_key, header)) & set(VALUE):
        return True
    dates = [line[date] for line in lines if not is_blank(line[date])]
    return 4 * len(set(dates)) <= 3 * len(dates)


def _date_column(grid: Grid, row: int) -> int | None:
    header, below = grid[row], grid[min(row + 1, len(grid) - 1)]
    named = [at for at, cell in enumerate(header) if means_date(cell)]
    shown = [at for at, cell in enumerate(header) if may_mean_date(cell) and is_date(below[at])]
    return next(iter(named or shown), None)


def _is_code(cell: Cell) -> bool:
    return isinstance(cell, str) and name_key(cell) in IDENTIFIER


def _naming_columns(header: Sequence[Cell]) -> list[int]:
    return [place for place, cell in enumerate(header) if means_firm(cell) or _is_code(cell)]


def pivoted(
    grid: Grid, header: list[Cell], argument: str, fields: Sequence[str], bounds: Bounds
) -> ReadPanel:
    """A long table of date, firm and figure, among any other columns."""
    column, worded = _figures_and_words(grid, grid.index(header), argument, fields)
    table, naming = _long_table(grid, header, column, argument), _naming_columns(header)
    periods, names = _periods_of(table), table.names("firm")
    block = _by_firm(table, periods, names, column, bounds)
    if quantity_in(column) is None:
        _warn_of_other_items(table, worded, fields)
    sides = [own for own in table.unit_columns if own.column not in naming]
    headed = list(filter(None, [unit_in_title(table.heading(column))])) or table.title_units
    block = replace(block, units=shared_unit(sides, argument, table.rows, names, headed, fields))
    roles = (
        dict.fromkeys(periods.places, PERIOD)
        | dict.fromkeys(naming, NAMES)
        | {own.column: UNIT for own in sides}
    )
    return ReadPanel(
        block, header, roles, list(filter(is_words, chain(*grid[: table.header_row]))), long=True
    )


def _long_table(grid: Grid, header: list[Cell], column: str, argument: str) -> Table:
    coded = [] if any(map(means_firm, header)) else IDENTIFIER
    aliases = {
        "firm": ["bank", "ticker", "symbol", *coded],
        "date": [] if any(map(means_date, header)) else ["data"],
    }
    table = read_table(grid, argument, ["date", "firm", column], key="firm", aliases=aliases, unique=False)
    for index, cell in enumerate(table.cells("firm")):
        if is_blank(cell):
            raise table.locate(Missing("found a blank, expected the firm's name"), index, "firm")
    return table


def _by_firm(table: Table, periods: PeriodColumns, names: list[str], column: str, bounds: Bounds) -> Block:
    """The figures of `column`, with a series for each of the rows' `names`."""
    rows, naming = np.array(table.rows) + 1, _naming_columns(table.header)
    dates = to_dates(periods.labels, table.argument, rows.tolist(), periods.main + 1, unique=False)
    keys = {name: firm_key(name) for name in set(names)}
    firms: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        firms.setdefault(keys[name], []).append(index)
    series = [(dates[own], rows[own].tolist(), table.columns[column]) for own in firms.values()]
    headings, first_names = [table.heading(column)] * len(firms), [names[own[0]] for own in firms.values()]
    block = _on_all_dates(table.grid, table.argument, first_names, series, bounds, headings, table.header)
    codes = [[label(table.lines[own[0]][at]) for at in naming] for own in firms.values()]
    labels = dict(zip(dates.tolist(), periods.labels, strict=True))
    return replace(block, codes=codes, labels=[labels[day] for day in sorted(labels)])


def _periods_of(table: Table) -> PeriodColumns:
    """The column of dates, or else those that make one together, as Year and Quarter do."""
    cells, place = table.cells("date"), table.columns["date"]
    if not is_date(cells[0]) and (
        found := find_period_columns(table.header, table.lines, table.argument, table.rows[0] + 1)
    ):
        return found
    return PeriodColumns([place], place, cells)


def _figures_and_words(grid: Grid, top: int, argument: str, fields: Sequence[str]) -> tuple[str, list[int]]:
    """The heading of a long table's figures, and the places of its further columns of text."""
    header, below = grid[top], grid[top + 1 : top + 1 + SEARCH_ROWS]
    known = {*_naming_columns(header), _date_column(grid, top)}
    others = [
        at for at, cell in enumerate(header) if name_key(cell) and at not in known and not means_date(cell)
    ]
    worded = [at for at in others if holds_only_words([line[at] for line in below])]
    wanted = {*map(name_key, fields), *VALUE}
    figures = [header[at] for at in others if at not in worded or name_key(header[at]) in wanted]
    key = choose_field(figures or [header[at] for at in others], fields, argument)
    return label(next(header[at] for at in others if name_key(header[at]) == key)), worded


def shared_unit(
    columns: Sequence[UnitColumn],
    argument: str,
    rows: Sequence[int],
    names: Sequence[str],
    headed: Sequence[str],
    fields: Sequence[str],
) -> list[str]:
    """`one_unit`, but prices and returns may each be in a currency of their own, with a warning."""
    try:
        return one_unit(columns, argument, rows, names, headed)
    except BadValue as mixed:
        if not is_quoted(fields):
            raise
        effect = "each return is in its own currency, and a change of currency counts as a move"
        warn(f"{mixed.finding}, so {effect}; convert them to one", argument, mixed.row, mixed.column)
        return []


def holds_only_words(cells: Sequence[Cell]) -> bool:
    return not any(map(looks_numeric, cells)) and any(map(is_words, cells))


def _warn_of_other_items(table: Table, worded: Sequence[int], fields: Sequence[str]) -> None:
    """Beside a column headed Value, a column of text may say what the figures are."""
    for at in worded:
        items = list(dict.fromkeys(table.grid[row][at] for row in table.rows))[:SEARCH_ROWS]
        warn_of_other_quantity(items, fields, table.argument, None, at + 1)


def _repeated_figures(grid: Grid, periods: Ints, rows: list[int], column: int) -> dict[int, list[int]]:
    """For each period that a series has more than once, the rows that have a figure."""
    repeats: dict[int, list[int]] = {}
    for at in np.flatnonzero(np.bincount(periods)[periods] > 1).tolist():
        if figure_in(grid[rows[at] - 1][column]) is not None:
            repeats.setdefault(int(periods[at]), []).append(rows[at])
    return repeats


def _on_all_dates(
    grid: Grid,
    argument: str,
    names: list[str],
    series: Sequence[tuple[Dates, list[int], int]],
    bounds: Bounds,
    headings: list[str],
    header: Sequence[Cell] = (),
) -> Block:
    """Each of `series` is its dates, their rows from 1, and its column from 0. `header` is a long table's."""
    dates = np.unique(np.concatenate([own for own, _, _ in series]))
    limits.require(len(dates) * len(series), limits.FILE_CELLS, "dates times firms", argument)
    if not len(dates):
        raise Missing("found no figures, expected them beside their dates", argument)
    rows = np.zeros((len(dates), len(series)), dtype=int)
    twice = {}
    for firm, (own, numbers, column) in enumerate(series):
        periods = np.searchsorted(dates, own)
        rows[periods, firm] = numbers
        for period, filled in _repeated_figures(grid, periods, numbers, column).items():
            rows[period, firm], lines = filled[-1], [grid[row - 1] for row in filled]
            if len({figure_in(line[column]) for line in lines}) > 1:
                found = f"found a second figure for {dates[period]}, expected one"
                twice[period, firm] = BadValue(found + told_apart_by(header, lines, [column]))
    columns = [
        [grid[row - 1][place] if row else None for row in own]
        for own, (_, _, place) in zip(rows.T.tolist(), series, strict=True)
    ]

    def place(period: int | None, firm: int | None) -> tuple[int | None, int | None]:
        row = None if period is None else rows[period].max() if firm is None else rows[period, firm]
        return int(row or 0) or None, None if firm is None else series[firm][2] + 1

    block = block_of(argument, names, columns, place, bounds, headings)
    for (period, firm), failure in twice.items():
        block.faults[period, firm], block.values[period, firm] = block.locate(failure, firm, period), np.nan
    return replace(block, dates=dates)
