"""Market data as analysts have it: daily blocks, quarterly figures and a rate, each by date."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells._dated import ReadPanel
from finstab_xl.cells._frame import (
    best_header,
    end_of_figures,
    is_label_header,
    margin,
    refuse_misplaced_dates,
    without_remarks,
)
from finstab_xl.cells._rows import is_summary, summary_columns
from finstab_xl.cells.dates import is_date, to_dates
from finstab_xl.cells.number_text import decimal_marks, is_words, looks_numeric
from finstab_xl.cells.numbers import ANY, NON_NEGATIVE, RATE, Bounds, scalar, to_numbers
from finstab_xl.cells.tables import read_table
from finstab_xl.cells.units import (
    fold_units,
    is_unit,
    parts_of_one,
    require_scaled,
    split_unit,
    unit_in_title,
    unit_of,
)
from finstab_xl.cells.values import Cell, Grid, as_grid, is_blank, label, name_key, show, trimmed
from finstab_xl.errors import BadValue, FinstabError, Missing
from finstab_xl.notices import warn
from finstab_xl.panel import Dates, Panel, firm_key

_FIRM = ("bank", "name", "company", "ticker", "institution", "bank_name", "firm_name", "company_name")
_DATE = (
    *("quarter_end", "quarter", "period", "period_end", "month", "month_end", "day", "year", "as_of"),
    *("report_date", "reporting_date", "as_of_date", "as_at"),
)
_HEADER_SEARCH_ROWS = 50
_ALWAYS = np.array(["1900-01-01"], dtype="datetime64[D]")


def read_panel(
    value: Any, argument: str, bounds: Bounds = NON_NEGATIVE, window: int | None = None
) -> ReadPanel:
    """A block with dates in its first column, in any order, and firms' names in its header row.

    Blanks and #N/A are gaps. Any other bad cell spoils its firm in `until` from that date on, for `window`
    returns if that is given: see `Panel.failures`, which the caller reports. Titles above, a row of units,
    blank rows and columns, notes below, and totals or averages are left out.
    """
    grid = without_remarks(trimmed(as_grid(value, argument)))
    left = margin(grid)
    grid = [line[left:] for line in grid] if left else grid
    if not grid or len(grid[0]) < 2:
        raise Missing("found no figures, expected dates down the first column and firms across", argument)
    top = _header_row(grid, argument)
    grid = fold_units(grid, top)
    refuse_misplaced_dates(grid[top], grid[top + 1 :], argument, top + 1, left, 1)
    rows = _dated_rows(grid, argument, top)
    dates = to_dates([grid[row][0] for row in rows], argument, [row + 1 for row in rows], left + 1)
    order = np.argsort(dates)
    rows = [rows[index] for index in order.tolist()]
    columns = list(zip(*(grid[row] for row in rows), strict=True))
    marks = decimal_marks(cell for cells in columns[1:] for cell in cells)
    names: dict[str, str] = {}
    series: list[Floats] = []
    faults, units = {}, []
    for column, (heading, cells) in enumerate(zip(grid[top][1:], columns[1:], strict=True), left + 2):
        name, unit = split_unit(label(heading))
        place = argument, top + 1, column
        if not name:
            if all(map(is_blank, cells)):
                continue
            raise BadValue("found figures under a blank header, expected the firm's name", *place)
        if firm_key(name) in names:
            raise BadValue(f"found {show(name)} again, expected each firm once", *place)
        names[firm_key(name)] = name
        units.append(unit)
        numbers, problems = to_numbers(cells, bounds, marks)
        for index, problem in problems.items():
            if not isinstance(problem, Missing):
                cause = f"{name}: {problem.cause}"
                faults[index, len(series)] = type(problem)(cause, argument, rows[index] + 1, column)
        series.append(numbers)
    if not series:
        raise Missing("found no firms, expected their names in the header row", argument, top + 1)
    titles = [*(cell for line in grid[:top] for cell in line), grid[top][0]]
    panel = _panel(dates[order], list(names.values()), np.column_stack(series), faults, argument)
    return replace(panel, daily=True, reach=window and window + 1, units=_stated(units, titles))


def read_figures(
    value: Any, argument: str, columns: Sequence[str] = (), bounds: Bounds = NON_NEGATIVE
) -> ReadPanel:
    """Quarterly (or any dated) figures: a block as in `read_panel`, or a long table of date, firm and value.

    In a long table the value is in the first of `columns` that it has, else in `value`, else in its
    only other column. A bad cell spoils its firm in `on` and `latest`, where they would use it.
    """
    grid = trimmed(as_grid(value, argument))
    firm_keys, date_keys = set(map(name_key, ("firm", *_FIRM))), set(map(name_key, ("date", *_DATE)))
    for row, line in enumerate(grid[:_HEADER_SEARCH_ROWS]):
        keys = [name_key(cell) for cell in line]
        if firm_keys & set(keys) and date_keys & set(keys):
            others = [label(cell) for cell in line if name_key(cell) not in {"", *firm_keys, *date_keys}]
            named = [name for name in (*columns, "value") if name_key(name) in keys]
            if not named and len(others) != 1:
                cause = f"found no column named {' or '.join((*columns, 'value'))} beside the date and firm"
                raise BadValue(cause, argument, row + 1)
            panel = _read_long(grid, argument, (named or others)[0], bounds)
            break
    else:
        panel = replace(read_panel(grid, argument, bounds), daily=False)
    same_unit((argument, panel.units))
    return panel


def same_unit(*inputs: tuple[str, Sequence[str]]) -> None:
    """Refuse amounts that state different units or currencies. Each input is its argument and its `units`."""
    stated = [(argument, text) for argument, units in inputs for text in dict.fromkeys(units) if text]
    for (first, one), (second, other) in combinations(stated, 2):
        if unit_of(f"({one})").contradicts(unit_of(f"({other})")):
            found = f'found amounts in "{other}", and in "{one}"' + (
                "" if first == second else f" in {first}"
            )
            raise BadValue(f"{found}; expected all amounts in one unit and currency", second)


def read_series(value: Any, argument: str, bounds: Bounds = NON_NEGATIVE) -> Panel:
    """Two columns, dates and values, such as a market index. The header is optional; a bad cell is raised."""
    grid = without_remarks(trimmed(as_grid(value, argument)))
    left = margin(grid)
    if grid and len(grid[0]) - left > 2:
        raise BadValue(f"found {len(grid[0]) - left} columns, expected two: dates and values", argument)
    first = next((line[left:] for line in grid if not is_blank(line[-1])), [None])
    bare = is_date(first[0])
    try:
        header = [*[None] * left, "date", argument][: len(grid[0])] if bare else []
        # Titles above bare figures are blanked, so that each row keeps its number.
        start = next((row for row, line in enumerate(grid) if is_date(line[left])), 0) if bare else 0
        filler = [[None] * len(header)] * start
        panel = read_panel([header, *filler, *grid[start:]] if bare else grid, argument, bounds)
        if panel.failures[0]:
            raise panel.failures[0]
    except FinstabError as failure:
        raise failure.at(argument, failure.row and failure.row - bare, failure.column) from None
    if np.isnan(panel.values).all():
        raise Missing("found dates and no values, expected a value beside each date", argument)
    return panel


def read_rate(value: Any, argument: str = "rate") -> Panel:
    """One yearly rate for all dates, or dates and rates. Use `.on(dates).values[:, 0]` or `.latest(date)[0]`."""
    grid = without_remarks(trimmed(as_grid(value, argument))) or [[None]]
    filled = [cell for row in grid for cell in row if not is_blank(cell)]
    figures = [cell for cell in filled if not is_words(cell) or is_date(cell)]
    heading = next((cell for cell in filled if is_words(cell) and parts_of_one(cell) > 1), None)
    if any("%" in str(figure) for figure in figures):
        heading = None
    bounds = ANY if heading else RATE
    if len(figures) > 1:
        panel = read_series(grid, argument, bounds)
    else:
        rate = scalar((figures or filled[-1:] or [None])[0], argument, bounds)
        panel = Panel(_ALWAYS, [argument], np.array([[rate]]), [None], argument)
    return _from_percent(panel, heading) if heading else panel


def _from_percent(panel: Panel, heading: str) -> Panel:
    rates, parts = panel.values[~np.isnan(panel.values)], parts_of_one(heading)
    try:
        # 0.5 under "Rate (%)" is in range either way, and could be 0.5% or 50%.
        require_scaled(heading, rates.tolist())
    except FinstabError:
        cause = f"found the header {show(heading)}, expected rates as fractions (0.05), under a header with no unit"
        raise BadValue(cause, panel.argument) from None
    largest = rates[np.abs(rates).argmax()]
    if not RATE.holds(largest / parts):
        raise RATE.refusal(largest / parts).at(panel.argument)
    cause = f"under {show(heading)}, {largest:.12g} is read as {largest / parts:.12g}, and the others alike"
    warn(cause, panel.argument)
    return replace(panel, values=panel.values / parts)


def match_firms(panel: Panel, names: Sequence[str]) -> Panel:
    """`panel.select(names)`, with a warning that names the firms of `panel` that are left out."""
    wanted = set(map(firm_key, names))
    if spare := [name for name in panel.names if firm_key(name) not in wanted]:
        listed = ", ".join(spare[:5]) + (f" and {len(spare) - 5} more" if len(spare) > 5 else "")
        warn(f"left out, since no firm of that name is in the other inputs: {listed}", panel.argument)
    return panel.select(names)


def _header_row(grid: Grid, argument: str) -> int:
    used = [row for row, line in enumerate(grid[:_HEADER_SEARCH_ROWS]) if not all(map(is_blank, line[1:]))]
    if not used:
        raise Missing("found no firms, expected their names in the header row", argument)
    first = next((row for row in range(used[0], len(grid)) if is_date(grid[row][0])), None)
    if first == used[0]:
        raise BadValue(
            "found a date in the first row, expected a header with the names", argument, first + 1, 1
        )
    if first is None:
        if sum(map(is_date, grid[used[0]][1:])) > 1:
            raise BadValue("found dates across, expected dates down and firms across", argument, used[0] + 1)
        return used[0]
    return best_header(grid, [row for row in used if row < first])


def _dated_rows(grid: Grid, argument: str, top: int) -> list[int]:
    """The rows of data, from 0."""
    rows, filled = [], 0
    for row in range(top + 1, top + 1 + end_of_figures(grid[top + 1 :], argument, top + 1)):
        first, *cells = grid[row]
        if all(map(is_blank, cells)) or grid[row] == grid[top]:
            if is_date(first):
                rows.append(row)
        elif is_summary(first):
            warn(f"this row ({label(first)}) sums up others and is left out", argument, row + 1)
        elif not rows and (is_blank(first) or is_label_header(first)) and not any(map(looks_numeric, cells)):
            if any(map(is_unit, cells)):
                raise BadValue(
                    "found units apart from the names, expected them straight below", argument, row + 1
                )
            warn("this second header row is left out", argument, row + 1)
        else:
            rows.append(row)
            filled = len(rows)
    if not filled:
        raise Missing("found a header and no rows, expected dates and figures below it", argument, top + 1)
    # Dates typed ahead of their figures are not days without trading.
    return rows[:filled]


def _stated(units: Sequence[str], titles: Sequence[Cell]) -> list[str]:
    """The units in the headers, or else in the titles."""
    return list(filter(None, units)) or list(filter(None, map(unit_in_title, titles)))


def _panel(
    dates: Dates, names: list[str], values: Floats, faults: dict[tuple[int, int], FinstabError], argument: str
) -> ReadPanel:
    """The panel without the columns that are totals or averages."""
    failures: list[FinstabError | None] = [None] * len(names)
    for (_, firm), fault in faults.items():
        failures[firm] = failures[firm] or fault
    panel = ReadPanel(dates, names, values, failures, argument, faults)
    totals = summary_columns(names, values, argument)
    for index in totals:
        warn(
            f"{show(names[index])} is left out, since it is no firm; if it is one, lengthen its name",
            argument,
        )
    return (
        panel.select([name for index, name in enumerate(names) if index not in totals]) if totals else panel
    )


def _read_long(grid: Grid, argument: str, column: str, bounds: Bounds) -> ReadPanel:
    aliases = {"firm": _FIRM, "date": _DATE}
    table = read_table(
        grid, argument, ["date", "firm", column], key="firm", aliases=aliases, unique=False, long=True
    )
    rows = [row + 1 for row in table.rows]
    stamps = to_dates(table.cells("date"), argument, rows, table.columns["date"] + 1, unique=False)
    dates, places = np.unique(stamps, return_inverse=True)
    firms: list[Cell] = table.cells("firm")
    names: dict[str, str] = {}
    for index, cell in enumerate(firms):
        if is_blank(cell):
            raise table.locate(Missing("found a blank, expected the firm's name"), index, "firm")
        names.setdefault(firm_key(label(cell)), label(cell))
    positions = {key: position for position, key in enumerate(names)}
    numbers, problems = to_numbers(table.cells(column), bounds, table.marks)
    values = np.full((len(dates), len(names)), np.nan)
    faults: dict[tuple[int, int], FinstabError] = {}
    seen = set()
    for index, (place, cell) in enumerate(zip(places.tolist(), firms, strict=True)):
        spot = place, positions[firm_key(label(cell))]
        problem = problems.get(index)
        if spot in seen:
            problem = BadValue(f"found a second figure for {dates[place]}, expected one")
        seen.add(spot)
        if problem and not isinstance(problem, Missing):
            faults.setdefault(spot, table.locate(problem, index, column))
        values[spot] = np.nan if spot in faults else numbers[index]
    titles = [cell for line in grid[: table.header_row] for cell in line]
    units = _stated([unit_in_title(table.heading(column))], titles)
    return replace(_panel(dates, list(names.values()), values, faults, argument), units=units)
