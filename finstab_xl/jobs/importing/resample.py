"""Daily, weekly or monthly figures, taken to longer periods."""

import datetime as dt
from collections.abc import Sequence
from itertools import groupby
from statistics import fmean

import numpy as np

from finstab_xl.cells.dates import to_dates
from finstab_xl.cells.values import Cell, Grid, label, show
from finstab_xl.errors import BadValue
from finstab_xl.jobs.importing.choices import MEAN
from finstab_xl.jobs.importing.clean import Clean, is_gap
from finstab_xl.notices import first_few, note
from finstab_xl.panel import MONTHS_IN

_WEEK, _MONTH, _DAYS_IN_MONTH = 5, 25, 30.5
# The working days that may be holidays at a period's start, and at its end.
_HOLIDAYS = 2, 1


def _period_of(day: dt.date, months: int) -> int:
    return (12 * day.year + day.month - 1) // months


def _first_day(period: int, months: int) -> dt.date:
    year, month = divmod(period * months, 12)
    return dt.date(year, month + 1, 1)


def _last_day(period: int, months: int) -> dt.date:
    return _first_day(period + 1, months) - dt.timedelta(1)


def _label(period: int, months: int) -> Cell:
    day = _last_day(period, months)
    return {1: f"{day:%Y-%m}", 3: f"{day.year}Q{day.month // 3}", 12: float(day.year)}[months]


def _usual_step(days: Sequence[dt.date]) -> float:
    """The days from one figure to the next."""
    return float(np.median(np.diff([day.toordinal() for day in days]))) if len(days) > 1 else 1.0


def _reaches(day: dt.date, edge: dt.date, step: float, holidays: int) -> bool:
    """Whether no figure is due between this day and the first or last day of its period."""
    if step >= _MONTH:
        return abs(day.month - edge.month) < round(step / _DAYS_IN_MONTH)
    if step >= _WEEK:
        return abs((day - edge).days) < step
    one_day = dt.timedelta(1)
    between = (edge, day) if edge < day else (day + one_day, edge + one_day)
    return bool(np.busday_count(*between) <= holidays)


def _one_series(dated: Sequence[tuple[dt.date, float]], months: int, by: str) -> dict[int, float | None]:
    """The figure of each period. It is None for a first or last one that the series does not cover."""
    days = [day for day, _ in dated]
    groups = groupby(dated, lambda pair: _period_of(pair[0], months))
    values = {period: [value for _, value in pairs] for period, pairs in groups}
    found: dict[int, float | None] = {at: fmean(own) if by == MEAN else own[-1] for at, own in values.items()}
    first, last, step = min(found), max(found), _usual_step(days)
    if by == MEAN and not _reaches(days[0], _first_day(first, months), step, _HOLIDAYS[0]):
        found[first] = None
    if not _reaches(days[-1], _last_day(last, months), step, _HOLIDAYS[1]):
        found[last] = None
    return found


def resampled(clean: Clean, every: str, by: str, *, as_dates: bool) -> Clean:
    """A row for each month, quarter or year, named as one or `as_dates` by its last day."""
    months, days = MONTHS_IN[every], to_dates([line[0] for line in clean.rows], "").tolist()
    if _usual_step(sorted(days)) > 1.5 * _DAYS_IN_MONTH * months:
        raise BadValue(f"found periods longer than a {every}, expected shorter ones to take together")
    series = []
    for column, name in enumerate(clean.header[1:], 1):
        dated = [
            (day, line[column])
            for day, line in zip(days, clean.rows, strict=True)
            if not is_gap(line[column])
        ]
        for day, cell in dated:
            if not isinstance(cell, int | float):
                raise BadValue(f"{name}: found {show(cell)} at {day}, expected a number to take by {every}")
        series.append(_one_series(sorted(dated), months, by) if dated else {})
    periods = sorted({period for own in series for period in own})
    if partial := [
        label(_label(at, months)) for at in periods if any(own.get(at, 0) is None for own in series)
    ]:
        note(f"a {every} that a series covers only in part gets no figure: {first_few(partial)}")
    named = _last_day if as_dates else _label
    rows: Grid = [[named(period, months), *(own.get(period) for own in series)] for period in periods]
    if not (rows := [line for line in rows if line.count(None) < len(series)]):
        raise BadValue(f"found no whole {every}, expected at least one")
    return Clean(clean.header, rows, clean.keys, True)
