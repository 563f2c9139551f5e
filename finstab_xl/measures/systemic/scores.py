"""The indicators of the supervisory approach, their weights, and the table of scores by date."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.cells.blocks import Block, read_block
from finstab_xl.cells.dates import to_dates
from finstab_xl.cells.each_bank_once import refuse_entries_again
from finstab_xl.cells.first_days import counted_from
from finstab_xl.cells.lists import read_dates
from finstab_xl.cells.names import means_date
from finstab_xl.cells.number_text import looks_numeric
from finstab_xl.cells.numbers import ANY, NON_NEGATIVE
from finstab_xl.cells.region.near import nearest_heading
from finstab_xl.cells.results import error_cell
from finstab_xl.cells.tables import Table, read_table
from finstab_xl.cells.values import Grid, as_grid, is_blank, label, name_key, show, trimmed
from finstab_xl.cells.vectors import Vector, read_vector
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice
from finstab_xl.measures.market.repeats import each_once
from finstab_xl.measures.screens.market_units import REPORT_FACTOR, step_words, steps
from finstab_xl.measures.systemic.indicator_names import ALIASES
from finstab_xl.measures.systemic.per_indicator import (
    find_per_indicator,
    read_indicator_weights,
    without_weight,
)
from finstab_xl.models.systemic import dsib
from finstab_xl.notices import gathering, report, warn
from finstab_xl.panel import Dates, day, firm_key

INDICATORS = tuple(dsib.WEIGHTS)
SCORE_COLUMNS = ("date", "bank", *dsib.CATEGORIES, "score", "rank", "reported")
_SIGNED = "net_interbank"
# Net interbank swings widely, and a count of subsidiaries is too small to judge.
_STEP_FACTORS = dict.fromkeys(
    ("total_assets", "total_credit", "total_deposits", "branches"), REPORT_FACTOR
) | {_SIGNED: 300}
_USUAL_OF_ASSETS = 0.005, 8
KNOWN = {name_key(word): name for name in INDICATORS for word in (name, *ALIASES[name])}


def read_scoring_dates(dates: Any) -> list[dt.date]:
    """The dates to score at, without blanks and repeats."""
    given = read_dates(dates, "dates")
    if given.heading and not (means_date(given.heading) or "date" in name_key(given.heading)):
        given = read_vector(dates, "dates")  # a mistyped first date is no heading
    cells = {at + 1: cell for at, cell in zip(given.places, given.cells, strict=True) if not is_blank(cell)}
    cells = {row: cell for row, cell in cells.items() if not means_date(cell)}
    if not cells:
        raise Missing("found no dates, expected one or more", "dates")
    days = to_dates(list(cells.values()), "dates", list(cells), 1, unique=False)
    return list(dict.fromkeys(days.tolist()))


def read_bank_indicators(value: Any, weights: Any) -> tuple[list[str], list[str], Floats, Floats, list[str]]:
    """Banks, indicators, their figures, their weights and any unit that a column states.

    The six are found by name; others by place.
    """
    units: list[str] = []
    grid = trimmed(as_grid(value, "indicators"))
    found = max(
        ([KNOWN[key] for key in map(name_key, row) if key in KNOWN] for row in grid[:50] or [[]]), key=len
    )
    with gathering():  # they are read again, once the indicators are known
        given = find_per_indicator(weights, "weights", INDICATORS, KNOWN)
    unweighted = without_weight(weights, INDICATORS, KNOWN)
    needed = [name for name in INDICATORS if name not in unweighted]
    if (found and given is None) or (given and _means_the_six(grid, found, given, needed)):
        table = read_table(grid, "indicators", needed, unweighted, key="bank", aliases=ALIASES)
        if given and given.names is None and found != [n for n in INDICATORS if n in found or n in needed]:
            warn(f"taken in the order {', '.join(INDICATORS)}, not in that of the columns", "weights")
        banks, names, units = table.names("bank"), list(INDICATORS), table.row_unit()
        values = np.column_stack([indicator_column(table, name, unweighted) for name in names])
    else:
        block = read_block(grid, "indicators", "indicator")
        values, names = block.checked(), [KNOWN.get(name_key(name), name) for name in block.names]
        if len(names) == len(INDICATORS) and not found and (given is None or not block.named):
            if block.named:
                warn(f"the columns are taken to be {', '.join(INDICATORS)}, in that order", "indicators")
            names = list(INDICATORS)
        elif given and given.names is None and len(names) == len(INDICATORS) and _is_reordered(names):
            cause = "taken in the order of the columns, since those are not the six usual indicators"
            warn(f"{cause}: {', '.join(names)}", "weights")
        for row, column in np.argwhere(~(values >= 0)).tolist():
            if np.isnan(values[row, column]):
                raise block.locate(Missing("found a blank, expected a number"), column, row)
            if names[column] != _SIGNED:
                raise block.locate(NON_NEGATIVE.refusal(values[row, column]), column, row)
        banks = [label(cell) for cell in block.labels or [f"bank {n + 1}" for n in range(len(values))]]
        _warn_of_banks_twice(block, banks)
    if tuple(names) == INDICATORS:
        _warn_of_parts(banks, values)
    return banks, names, values, _indicator_weights(weights, names), units


def _warn_of_banks_twice(block: Block, banks: Sequence[str]) -> None:
    seen: dict[str, int] = {}
    again = [row for row, name in enumerate(banks) if name and seen.setdefault(firm_key(name), row) != row]
    for row in again[:1]:
        cause = f"found {show(banks[row])} again, and both rows are counted; keep one row for each bank, at one date"
        report(block.at_label(Notice(cause), row))


def _checked_column(
    table: Table, name: str, unweighted: Sequence[str]
) -> tuple[Floats, dict[int, FinstabError]]:
    """An indicator's figures and errors. One with no weight may lack its column, or any of its figures."""
    bounds = ANY if name == _SIGNED else NON_NEGATIVE
    if name not in unweighted:
        return table.checked(name, bounds)
    if name not in table.columns:
        return np.zeros(len(table)), {}
    return np.nan_to_num(table.checked(name, bounds, gaps=True)[0]), {}


def indicator_column(table: Table, name: str, unweighted: Sequence[str]) -> Floats:
    numbers, failures = _checked_column(table, name, unweighted)
    for failure in failures.values():
        raise failure
    return numbers


def _is_reordered(names: Sequence[str]) -> bool:
    return any(name in INDICATORS and name != usual for name, usual in zip(names, INDICATORS, strict=True))


def _means_the_six(grid: Grid, found: Sequence[str], weights: Vector, needed: Sequence[str]) -> bool:
    """Whether six weights stand beside a header that has each usual indicator, rightly spelt or nearly so."""
    if len(weights.cells) != len(INDICATORS):
        return False
    if len(set(found)) == len(INDICATORS):
        return True
    # Six weights in order beside six other columns go by place.
    if set(needed) <= set(found) and (weights.names or _figure_columns(grid) < len(INDICATORS)):
        return True
    for header in grid[:50]:
        keys = list(map(name_key, header))
        if weights.names and all(name_key(name) in keys for name in weights.names):
            return False
        taken = {place for place, key in enumerate(keys) if key in KNOWN}
        for name in (name for name in INDICATORS if name not in map(KNOWN.get, keys)):
            place = nearest_heading(header, name, list(map(name_key, ALIASES[name])), taken)
            if place is None:
                break
            taken.add(place)
        else:
            return True
    return False


def _figure_columns(grid: Grid) -> int:
    return max(sum(map(looks_numeric, row)) for row in grid)


def _indicator_weights(value: Any, names: Sequence[str]) -> Floats:
    if (weights := read_indicator_weights(value, names, KNOWN)) is not None:
        return weights
    if tuple(names) != INDICATORS:
        cause = f"found {len(names)} columns, expected {', '.join(INDICATORS)}, or a weight for each"
        raise BadValue(f"{cause}, or the option scheme", "indicators")
    return np.array(list(dsib.WEIGHTS.values()))


def _read_reports(indicators: Any, unweighted: Sequence[str]) -> Table:
    columns = ["date", "bank", *(name for name in INDICATORS if name not in unweighted)]
    return read_table(
        indicators, "indicators", columns, unweighted, key="bank", aliases=ALIASES, unique=False
    )


def _known_from(table: Table, lag: int) -> Dates:
    """The day from which each row counts: `lag` days after the end of its period."""
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(table.names("bank")):
        rows.setdefault(name, []).append(row)
    banks = {name: np.array(own) for name, own in rows.items()}
    return counted_from(table.dates(), banks, "indicators") + np.timedelta64(lag, "D")


def reporting_dates(indicators: Any, date: dt.date | None, count: int, lag: int) -> list[dt.date]:
    """The dates at which banks are scored.

    `date` or the day on which the latest report became known, then the last such day of each earlier month.
    """
    with gathering():  # the scores give the same warnings
        stamps = sorted(set(_known_from(_read_reports(indicators, INDICATORS), lag).tolist()))
    months = {(stamp.year, stamp.month): stamp for stamp in stamps if date is None or stamp <= date}
    return [date or stamps[-1], *list(months.values())[-2::-1]][:count]


@each_once()
def scores_by_date(indicators: Any, dates: Sequence[dt.date], weights: Any, lag: int, max_age: int) -> Grid:
    """The result of DSIB_BANKS: at each date, every bank's latest known report.

    A report is known `lag` days after its date, and is then used for `max_age` days, as liabilities are.
    """
    unweighted = without_weight(weights, INDICATORS, KNOWN)
    table = _read_reports(indicators, unweighted)
    shares = _indicator_weights(weights, INDICATORS)
    stamps, known = table.dates(), _known_from(table, lag)
    keys, values, faults = _reports(table, stamps.tolist(), unweighted)
    names = table.names("bank")
    advice = "Ask for fewer dates"
    limits.require(len(dates), limits.ASSESSMENT_DATES, "dates", "dates", advice)
    rows: Grid = []
    lapsed: dict[str, dt.date] = {}
    in_use: set[int] = set()
    for date in dates:
        ages = (day(date) - known).astype(int)
        latest = {keys[row]: row for row in np.argsort(stamps, kind="stable").tolist() if ages[row] >= 0}
        used = [row for row in latest.values() if ages[row] <= max_age]
        in_use.update(used)
        if used and any(
            own.varies for own in table.unit_columns
        ):  # it may change between dates, for all banks
            replace(table, rows=[table.rows[row] for row in used]).row_unit()
        lapsed |= {names[row]: stamps[row] for row in latest.values() if ages[row] > max_age}
        limits.require(len(rows) + len(used) + 1, limits.RESULT_ROWS, "rows of result or more", advice=advice)
        if not used:
            cause = f"found no figures in the {max_age} days up to {date}"
            cause += f", counting each from {lag} days after its date (lag_days)" if lag else ""
            cell = error_cell(Missing(cause, "indicators"))
            rows.append([str(date), names[0], *[cell] * 6, ""])
        elif spoiled := [error_cell(faults[row]) for row in used if row in faults]:
            # Every bank's share depends on each indicator's total.
            rows += [[str(date), names[row], *[spoiled[0]] * 6, str(stamps[row])] for row in used]
        else:
            parts = weighted(values[used], INDICATORS, shares)
            scores = parts.sum(axis=1)
            figures = np.column_stack([dsib.by_category(parts), scores, dsib.ranks(scores)]).tolist()
            lines = [
                [str(date), names[row], *line, str(stamps[row])]
                for row, line in zip(used, figures, strict=True)
            ]
            rows += sorted(lines, key=lambda line: (line[-2], line[1]))
    _warn_of_steps(names, keys, stamps, values, in_use)
    _warn_of_parts(
        [f"{names[row]}, report of {stamps[row]}" for row in sorted(in_use)], values[sorted(in_use)]
    )
    for name, stamp in lapsed.items():
        warn(f"{name}: left out once its figures of {stamp} are over {max_age} days old", "indicators")
    return [list(SCORE_COLUMNS), *rows]


def _warn_of_steps(
    names: list[str], keys: list[str], stamps: Dates, values: Floats, in_use: set[int]
) -> None:
    """Indicators in use that have jumped from the bank's report before."""
    reports: dict[str, list[int]] = {}
    for row in np.argsort(stamps).tolist():
        reports.setdefault(keys[row], []).append(row)
    for own in reports.values():
        for name, factor in _STEP_FACTORS.items():
            sizes = np.abs(values[own, INDICATORS.index(name)])
            rows, sizes = np.array(own)[sizes > 0], sizes[sizes > 0]
            for at in steps(sizes, 0, factor) if len(rows) > 1 else ():
                if rows[at] in in_use:
                    words = step_words(sizes[at] / sizes[at - 1], stamps[rows[at - 1]])
                    warn(f"{names[rows[at]]}, {name} of {stamps[rows[at]]}: {words}", "indicators")


@np.errstate(all="ignore")
def _warn_of_parts(banks: Sequence[str], values: Floats) -> None:
    """Credit or deposits out of scale with the bank's assets, judged against the median bank."""
    for name in ("total_credit", "total_deposits"):
        ratio = values[:, INDICATORS.index(name)] / values[:, INDICATORS.index("total_assets")]
        known = np.isfinite(ratio) & (ratio > 0)
        if known.sum() < 3:
            continue
        relative = ratio / np.median(ratio[known])
        for bank in np.flatnonzero(
            known & ((relative < _USUAL_OF_ASSETS[0]) | (relative > _USUAL_OF_ASSETS[1]))
        ):
            cause = (
                f"{name} is {ratio[bank]:.3g} times total_assets, far from other banks, and moves every score"
            )
            warn(f"{banks[int(bank)]}: {cause}; see that both are in one unit", "indicators")


def _reports(
    table: Table, stamps: list[dt.date], unweighted: Sequence[str]
) -> tuple[list[str], Floats, dict[int, FinstabError]]:
    """Each row's bank and figures, and the first error of each row that has one."""
    refuse_entries_again(table.bank_rows, list(zip(table.bank_rows.keys, stamps, strict=True)), "report")
    keys, seen, names = [], set(), table.names("bank")
    for row, cell in enumerate(table.cells("bank")):
        if is_blank(cell):
            raise table.locate(Missing("found a blank, expected the bank's name"), row, "bank")
        keys.append(firm_key(names[row]))
        if (keys[-1], stamps[row]) in seen:
            raise table.locate(
                BadValue(f"found {show(cell)} twice at {stamps[row]}, expected once"), row, "bank"
            )
        seen.add((keys[-1], stamps[row]))
    columns = []
    faults: dict[int, FinstabError] = {}
    for name in reversed(INDICATORS):
        numbers, failures = _checked_column(table, name, unweighted)
        columns.append(numbers)
        faults |= failures
    return keys, np.column_stack(columns[::-1]), faults


def weighted(values: Floats, names: Sequence[str], weights: Floats, scale: int = 1) -> Floats:
    for column in np.flatnonzero(~values.any(axis=0) & (weights > 0)).tolist():
        warn(f"{names[column]} is 0 for every bank, so the scores add to less than {scale:,}", "indicators")
    return dsib.score_parts(values, weights)
