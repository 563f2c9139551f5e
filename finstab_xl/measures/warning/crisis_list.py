"""SIGNAL_COMPARE: several dated scores against a list of crises."""

import datetime as dt
import math
import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.cells import options as option
from finstab_xl.cells.dates import to_date
from finstab_xl.cells.fiscal_years import fiscal_period, names_two_years
from finstab_xl.cells.numbers import Bounds
from finstab_xl.cells.tables import Table, read_table
from finstab_xl.cells.values import Cell, Grid, is_blank, label, name_key, show
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice, OutOfRange
from finstab_xl.measures.indices.named_index import period_names
from finstab_xl.measures.screens.units import screen_periods
from finstab_xl.measures.warning.signals import DIRECTION, Scored, score
from finstab_xl.measures.warning.spacing import screen_calendar
from finstab_xl.measures.warning.timeline import (
    LENGTHS,
    TO,
    PeriodSeries,
    Timeline,
    line_up,
    read_by_period,
    require_dates,
)
from finstab_xl.models.warning.signals import crisis_ahead
from finstab_xl.notices import first_few, report, warn

ALIASES = {
    "start": ("from", "start_date", "start_year", "began"),
    "end": ("to", "end_date", "end_year", "ended"),
    "crisis": ("name", "episode"),
}
OPTIONS = {
    "direction": DIRECTION,
    "lead_years": option.number(
        3,
        Bounds("a number above 0, up to 20", 0, 20, "(]"),
        "A signal is right if a crisis starts within this time.",
    ),
    "min_lead_years": option.number(
        0, Bounds("a number from 0 to 20", 0, 20), "Drop the periods nearer to a crisis than this."
    ),
    "output": option.choice(
        "table",
        "curve",
        "periods",
        help="A row for each score; the first score's ROC curve; or how each period counts, newest first: "
        "crisis, before, calm or dropped.",
    ),
    "to": replace(
        TO, help="Leave out the periods that end after this date, and the crises that start after them."
    ),
}
COLUMNS = (
    *("auroc", "auroc_low", "auroc_high", "threshold", "hit_rate", "false_alarm_rate", "noise_to_signal"),
    *("events", "non_events", "crises", "verdict"),
)
_COUNTRY = re.compile(
    r"(?:country|countries|economy|jurisdiction|ref(?:erence)?area|pays|pa[ií]s|paese|land|negara)"
    r"(?:name|code|iso[23]?)?|iso(?:[23]c?)?(?:code)?"
)
_LACK = "no score both before a crisis and in calm periods"


def _listed(value: Any, argument: str) -> Table:
    listed = read_table(value, argument, ("start",), ("end", "crisis"), aliases=ALIASES)
    for column, heading in enumerate(listed.grid[listed.header_row]):
        if _COUNTRY.fullmatch(name_key(heading)):
            cells = (listed.grid[row][column] for row in listed.rows)
            countries = list({name_key(cell): label(cell) for cell in cells if not is_blank(cell)}.values())
            if len(countries) > 1:
                found = f"found {len(countries)} countries under {show(heading)} ({first_few(countries, 3)})"
                cause = f"{found}, expected the crises of one country; keep only its rows"
                raise BadValue(cause, argument, listed.header_row + 1, column + 1)
    return listed


def refuse_several_countries(grid: Grid, argument: str = "crises") -> None:
    """Refuse a list of crises whose column of countries varies."""
    _listed(grid, argument)


def read_crises(value: Any, line: Timeline | None = None) -> list[tuple[dt.date, dt.date]]:
    """The first and last day of each crisis, in order. One without an end is still going on.

    Against a `line` of fiscal periods the crises may be dated by such periods too, and then count as its own do.
    """
    listed = _listed(value, "crises")
    typed = [cell for name in ("start", "end") if name in listed.columns for cell in listed.cells(name)]
    fiscal = bool(line and line.fiscal) and all(_as_fiscal(cell) for cell in typed if not is_blank(cell))
    if line and line.fiscal and not fiscal:
        line.warn_of_unknown_ends()
    spans = []
    for row in range(len(listed)):
        ended = "end" in listed.columns and not is_blank(listed.cells("end")[row])
        if not ended and is_blank(listed.cells("start")[row]):
            report(listed.locate(Notice("found no dates, so this row is left out"), row, "start"))
            continue
        start = _day(listed, row, "start", fiscal=fiscal)
        end = _day(listed, row, "end", fiscal=fiscal) if ended else dt.date.max
        if end < start:
            raise listed.locate(BadValue(f"found {end}, expected {start} or later"), row, "end")
        spans.append((start, end, row))
    spans.sort()
    for (_, end, earlier), (start, _, row) in pairwise(spans):
        if end == dt.date.max:
            raise listed.locate(
                Missing("found none, expected one for each crisis but the latest"), earlier, "end"
            )
        if start <= end:
            found = f"found {label(listed.cells('start')[row])}, inside another crisis"
            raise listed.locate(
                BadValue(f"{found}; expected the crises of one country, each once"), row, "start"
            )
    return [(start, end) for start, end, _ in spans]


def _as_fiscal(cell: Cell) -> str | None:
    """The calendar's label for a fiscal period. Beside fiscal years 2008/09 is one, and no month."""
    period = fiscal_period(cell) or (fiscal_period(f"FY{cell}") if names_two_years(label(cell)) else None)
    return period.as_calendar if period else None


def _day(listed: Table, row: int, name: str, *, fiscal: bool) -> dt.date:
    cell = listed.cells(name)[row]
    try:
        return to_date(_as_fiscal(cell) if fiscal else cell, first=name == "start")
    except FinstabError as failure:
        raise listed.locate(failure, row, name) from None


def _in_crisis(line: Timeline, spans: list[tuple[dt.date, dt.date]], last: int, to: dt.date | None) -> Floats:
    """Each period's state. Calm is known up to the `last` period with a score, or to a later crisis on the list."""
    known = [(line.period_of(start), line.period_of(end)) for start, end in spans if not to or start <= to]
    count = max([last, *(start for start, _ in known)]) + 1
    state = np.full(max(count, line.count), np.nan)
    state[:count] = 0
    for start, end in known:
        state[max(start, 0) : max(end + 1, 0)] = 1
    return state


def _warn_by_name(names: list[str], results: list[Scored | None], values: Floats) -> None:
    """The warnings of SIGNAL_AUROC, each once, after the names of the series to which it applies."""
    doubts: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
    for name, scored in zip(names, results, strict=False):
        unscored = f"found {_LACK}; check the dates of the crises, or shorten the lead"
        for cause in scored.doubts if scored else [unscored]:
            doubts[cause, "crises"].append(name)
    for name, lost in zip(names, np.isnan(values).sum(axis=0).tolist(), strict=False):
        if lost:
            doubts[f"{lost} of {len(values)} periods have no score, and are not scored", "scores"].append(
                name
            )
    for (cause, argument), own in doubts.items():
        warn(f"{first_few(own)}: {cause}", argument)


@dataclass(frozen=True)
class MarkedPeriods:
    """How each period of `line` counts: crisis, before, calm or dropped. `results` has each series' score, if any."""

    line: Timeline
    states: list[str]
    results: list[Scored | None]


def mark_periods(series: PeriodSeries, crises: Any, options: dict[str, Any]) -> MarkedPeriods:
    screen_calendar([series], "which miscounts the lead")
    require_dates(series)
    limits.require(len(series.block.names), limits.SIGNAL_SERIES, "series", "scores")
    line = line_up(series).until(options["to"])
    lead = math.floor(options["lead_years"] * 12 / line.step + 1e-9)
    min_lead = max(math.ceil(options["min_lead_years"] * 12 / line.step - 1e-9), 1)
    if lead < min_lead:
        cause = (
            f"found no whole {LENGTHS[line.step]} between min_lead_years and lead_years; lengthen the lead"
        )
        raise OutOfRange(cause, "options")
    values = line.values(0)
    scored_periods = np.flatnonzero(~np.isnan(values).all(axis=1))
    last = int(scored_periods[-1]) if len(scored_periods) else line.count - 1
    state = _in_crisis(line, read_crises(crises, line), last, options["to"])
    marks, crisis = (own[: line.count] for own in crisis_ahead(state, lead, min_lead))
    words = np.select(
        [state[: line.count] == 1, marks == 1, marks == 0], ["crisis", "before", "calm"], "dropped"
    )
    results = [score(own, marks, crisis, options["direction"], lead - min_lead + 1) for own in values.T]
    return MarkedPeriods(line, words.tolist(), results)


def signals_table(scores: Any, crises: Any, options: dict[str, Any]) -> Grid:
    series = read_by_period(scores, "scores")
    marked = mark_periods(series, crises, options)
    line, results, values = marked.line, marked.results, marked.line.values(0)
    if options["output"] == "periods":
        labelled = sorted(zip(line.places[0].tolist(), period_names(series.block), strict=True), reverse=True)
        return [["period", "state"], *([name, marked.states[at]] for at, name in labelled if at < line.count)]
    # Scores that cross zero, as z-scores and gaps do, have no unit to mistake.
    signed = [at for at, own in enumerate(values.T) if not ((own < 0).any() and (own > 0).any())]
    screen_periods(series.block, signed, "which changes their ranks")
    if options["output"] == "curve":
        if results[0] is None:
            raise Missing(f"found {_LACK}", "scores")
        _warn_by_name(series.block.names[:1], results, values)
        return results[0].curve_table()
    _warn_by_name(series.block.names, results, values)
    unscored = [*[""] * (len(COLUMNS) - 1), "nothing to score"]
    return [
        ["score", *COLUMNS],
        *(
            [name, *(own.summary().values() if own else unscored)]
            for name, own in zip(series.block.names, results, strict=True)
        ),
    ]
