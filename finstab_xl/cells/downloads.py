"""The layouts in which data vendors deliver firms' series, each as one block."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from finstab_xl import limits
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
from finstab_xl.cells.periods import holds_periods, is_period
from finstab_xl.cells.quantities import is_quoted, quantity_in, warn_of_other_quantity
from finstab_xl.cells.region import Region
from finstab_xl.cells.region.header import SEARCH_ROWS, is_field_row
from finstab_xl.cells.repeated_rows import told_apart_by
from finstab_xl.cells.roles import NAMES, PERIOD, UNIT
from finstab_xl.cells.row_periods import PeriodColumns, find_period_columns
from finstab_xl.cells.tables import Table, read_table
from finstab_xl.cells.unit_columns import UnitColumn, one_unit
from finstab_xl.cells.units import unit_in_title
from finstab_xl.cells.values import Cell, Grid, is_blank, label, name_key
from finstab_xl.errors import BadValue, Missing
from finstab_xl.notices import first_few, warn
from finstab_xl.panel import Dates, firm_key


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
    choices = (*wanted, *VALUE, *CLOSE, *(keys if len(keys) == 1 else ()))
    key, heading = (
        next(filter(keys.__contains__, choices), None),
        "close" if fields[0] in CLOSE else fields[0],
    )
    if key is None:
        cause = (
            f"found no column named {heading} or value; the columns are {first_few(list(keys.values()), 12)}"
        )
        raise BadValue(cause, argument)
    if key in (*wanted, *VALUE, *ANY_LAST_PRICE) or warn_of_other_quantity([keys[key]], fields, argument):
        return key
    if is_field(key):
        warn(f"found no column named {heading}, so {keys[key]} is used; is that the figure meant?", argument)
    return key


def date_columns(region: Region, columns: Grid, places: list[int]) -> list[int]:
    """The later columns that hold dates for the figures on their right."""
    first = {cell for cell in columns[region.left][:SEARCH_ROWS] if not is_blank(cell)}

    def dated(place: int) -> bool:
        cells = [cell for cell in columns[place][:SEARCH_ROWS] if not is_blank(cell)]
        if not cells or not is_date(cells[0]) or not all(map(is_date, cells[:3])):
            return False
        headings = [line[place] for line in (region.header, *region.fields)]
        if any(map(means_date, headings)) or is_period(cells[0]) or 2 * len(first & set(cells)) > len(cells):
            return True
        unnamed = is_blank(region.header[place]) != is_blank(region.header[place + 1])
        return (unnamed or "date" in name_key(headings[0])) and holds_periods(None, cells, firms=True)

    return [place for place in places[1:-1] if dated(place)]


def quoted_columns(
    region: Region, places: list[int], dated: list[int], fields: Sequence[str], *, single: bool
) -> dict[int, str]:
    """The columns to read, each with its heading. Of several fields for a ticker, one is read."""
    header, rows = region.header, region.fields
    figures = [place for place in places if place not in dated]
    bare = not rows and is_field_row(
        [None, *(header[place] for place in figures)], list(map(name_key, fields))
    )
    if bare and (single or dated):
        rows = [header]
    if not (rows or dated):
        return {place: label(header[place]) for place in places}
    # A ticker stands above its own column, its dates, or the first of its fields.
    names, owner = {}, ""
    for place in sorted({region.left, *places}):
        own = label(header[place])
        if place not in figures:
            owner = "" if may_mean_date(own) or means_firm(own) else own
        else:
            names[place] = owner or own if bare else own or owner
            owner = (owner if bare else names[place]) if rows else ""
    quoted = {place: [line[place] for line in rows if not is_blank(line[place])] for place in figures}
    used = [place for place in figures if quoted[place]]
    found = [cell for place in used for cell in reversed(quoted[place])]
    several = len(used) > (len(dated) + 1 if bare else len({firm_key(names[place]) for place in used}))
    if not several and len({name_key(quoted[place][-1]) for place in used}) != 1:
        return names
    key = choose_field(found if several else found[:1], fields, region.argument)
    if len(used) == 1 and not bare:
        # One such word above several names is their title.
        return {place: names[place] for place in figures if place in used or label(header[place])}
    return {place: names[place] for place in used if key in map(name_key, quoted[place])}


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
        if firms and sum(map(is_words, line)) > 2 and (date := _date_column(grid, row)) is not None:
            cells = [
                own[firms[0]] for own in grid[row + 1 : row + SEARCH_ROWS] if not is_blank(own[firms[0]])
            ]
            dates = [own[date] for own in grid[row + 1 :] if not is_blank(own[date])]
            coded = _is_code(line[firms[0]]) and len(set(cells)) == 1
            if (
                2 * sum(map(is_words, cells)) > len(cells)
                or coded
                or (means_firm(line[firms[0]]) and any(name_key(cell) in VALUE for cell in line))
                or 4 * len(set(dates)) <= 3 * len(dates)
            ):
                return line
    return None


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
    top, naming = grid.index(header), _naming_columns(header)
    column, worded = _figures_and_words(grid, top, argument, fields)
    coded = [] if any(map(means_firm, header)) else IDENTIFIER
    aliases = {
        "firm": ["bank", "ticker", "symbol", *coded],
        "date": [] if any(map(means_date, header)) else ["data"],
    }
    table = read_table(grid, argument, ["date", "firm", column], key="firm", aliases=aliases, unique=False)
    for index, cell in enumerate(table.cells("firm")):
        if is_blank(cell):
            raise table.locate(Missing("found a blank, expected the firm's name"), index, "firm")
    periods, names = _periods_of(table), table.names("firm")
    dates = to_dates(
        periods.labels, argument, [row + 1 for row in table.rows], periods.main + 1, unique=False
    )
    keys = {name: firm_key(name) for name in set(names)}
    firms: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        firms.setdefault(keys[name], []).append(index)
    rows = np.array(table.rows) + 1
    series = [(dates[own], rows[own].tolist(), table.columns[column]) for own in firms.values()]
    headings, first_names = [table.heading(column)] * len(firms), [names[own[0]] for own in firms.values()]
    block = _on_all_dates(table.grid, argument, first_names, series, bounds, headings, header)
    if quantity_in(column) is None:
        _warn_of_other_items(table, worded, fields)
    roles = dict.fromkeys(periods.places, PERIOD) | dict.fromkeys(naming, NAMES)
    sides = [own for own in table.unit_columns if own.column not in naming]
    roles |= {own.column: UNIT for own in sides}
    headed = list(filter(None, [unit_in_title(headings[0])])) or table.title_units
    units = shared_unit(sides, argument, table.rows, names, headed, fields)
    codes = [[label(grid[table.rows[own[0]]][at]) for at in naming] for own in firms.values()]
    labels = dict(zip(dates.tolist(), periods.labels, strict=True))
    block = replace(block, units=units, codes=codes, labels=[labels[day] for day in sorted(labels)])
    return ReadPanel(
        block, header, roles, list(filter(is_words, chain(*grid[: table.header_row]))), long=True
    )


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
        repeats: dict[int, list[int]] = {}
        for at in np.flatnonzero(np.bincount(periods)[periods] > 1).tolist():
            if figure_in(grid[numbers[at] - 1][column]) is not None:
                repeats.setdefault(int(periods[at]), []).append(numbers[at])
        for period, filled in repeats.items():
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
