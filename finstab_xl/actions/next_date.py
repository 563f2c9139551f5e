"""The data date, once a new period's files are in."""

import datetime as dt
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from finstab_xl.actions.refresh import Refreshed
from finstab_xl.cells.dates import is_date, to_date
from finstab_xl.errors import FinstabError
from finstab_xl.jobs.importing.clean import Clean
from finstab_xl.panel import Frequency, covered_ends, month_ends

_FREQUENCIES: tuple[Frequency, ...] = "quarter", "month"


def month_end_after(day: dt.date, months: int) -> dt.date:
    return to_date(month_ends(np.array([day], dtype="datetime64[M]") + months)[0])


def _last_day(clean: Clean | None) -> dt.date | None:
    labels = [line[clean.keys[0]] for line in clean.rows] if clean and clean.dated else []
    with suppress(FinstabError):
        return max((to_date(cell) for cell in labels if is_date(cell)), default=None)
    return None


def _last_end(day: dt.date, frequency: Frequency) -> dt.date:
    """The last end of a month or quarter that data up to this day reach."""
    days = np.arange(str(month_end_after(day, -4)), str(day + dt.timedelta(1)), dtype="datetime64[D]")
    return to_date(covered_ends(days, frequency)[-1])


def date_in_files(typed: dt.date | None, done: Sequence[Refreshed]) -> dt.date | None:
    """The date that stands to the new data as the `typed` one did to the old. None if the files do not show it."""
    first = next((own for own in done if own.target.is_first), None)
    if first is None:
        return typed
    if not first.target.has_periods:
        return to_date(first.remembered.day) if first.remembered.day else None
    old, new = _last_day(first.target.understood), _last_day(first.plan.clean)
    if typed is None or old is None or new is None:
        return None
    if old == new or typed >= new:
        return typed
    if typed == old:
        return new
    return next((_last_end(new, own) for own in _FREQUENCIES if typed == _last_end(old, own)), None)


def needs_date(typed: dt.date | None, done: Sequence[Refreshed]) -> bool:
    """Whether a date that the files do not show must come from the user. Dated data set their own, if it is blank."""
    return any(own.target.is_first and (typed is not None or not own.target.has_periods) for own in done)
