"""Dates that break the calendar of their series, as an interim figure does among yearly ones."""

from collections.abc import Iterable

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.dates import is_date, to_dates
from finstab_xl.cells.period_words import WEEK, length_named
from finstab_xl.cells.periods import calendar_labels
from finstab_xl.cells.unread_periods import are_no_periods
from finstab_xl.cells.values import Cell, is_blank, label, name_key
from finstab_xl.errors import Notice
from finstab_xl.measures.indices.named_index import period_names
from finstab_xl.measures.warning.timeline import LENGTHS, PeriodSeries
from finstab_xl.notices import report

_DAYS_IN_MONTH = 365.25 / 12


def _dated_labels(series: PeriodSeries) -> dict[int, Cell]:
    labels = calendar_labels(series.block.labels or ())[0]
    return {row: cell for row, cell in enumerate(labels) if not is_blank(cell)}


def first_of_unknown_length(series: PeriodSeries) -> int | None:
    """The first row whose label may be a period that is no quarter, and gives no date. Names and counters are not."""
    labels = _dated_labels(series)
    if series.step or not labels:
        return None
    if are_no_periods(list(labels.values())):
        row, cell = next(iter(labels.items()))
        counted = label(cell).rstrip("0123456789")
        other = name_key(counted) in ("year", "day") or length_named(counted) in (WEEK, 1, 6)
        return row if other else None
    return next((row for row, cell in labels.items() if not is_date(cell)), None)


def _steps(series: PeriodSeries) -> tuple[list[int], Floats]:
    """The dated rows, oldest first, and the months from each to the next. Both are empty without dates."""
    labels = _dated_labels(series)
    if not labels or not all(map(is_date, labels.values())):
        return [], np.empty(0)
    days = to_dates(list(labels.values()), series.block.argument, unique=False).astype(np.int64)
    order = np.argsort(days, kind="stable")
    return np.array(list(labels))[order].tolist(), np.diff(days[order]) / _DAYS_IN_MONTH


def months_apart(series: PeriodSeries) -> float | None:
    """The mean distance between the rows' dates, if they have dates."""
    steps = _steps(series)[1]
    return float(steps.mean()) if len(steps) else None


def off_calendar(series: PeriodSeries) -> tuple[int, str] | None:
    """The first row whose date does not keep the step that most dates keep, and that in words.

    A skipped period keeps the step, and so does a date that is a few days early or late.
    """
    if series.months is not None and (np.abs(np.diff(series.months)) == series.step).all():
        return None
    rows, exact = _steps(series)
    steps = np.rint(exact).astype(np.int64)
    usual = int(np.bincount(steps).argmax()) if len(steps) else 0
    if usual not in LENGTHS or 2 * (steps == usual).sum() <= len(steps):
        return None
    phases = np.append(0, np.cumsum(steps)) % usual
    strays = np.flatnonzero((phases != np.bincount(phases).argmax()) | np.append(False, steps == 0))
    if not len(strays):
        return None
    row = rows[strays[0]]
    return row, f"found {period_names(series.block)[row]} among dates that run by {LENGTHS[usual]}"


def screen_calendar(series: Iterable[PeriodSeries], effect: str) -> None:
    """Warn of each series' first stray date. `effect` says what it does."""
    for own in series:
        if stray := off_calendar(own):
            row, found = stray
            report(own.block.at_label(Notice(f"{found}, {effect}; keep periods of one length"), row))
