"""Rows for each calendar day, whose weekends repeat Friday's figures, lie on a line to Monday's, or are blank."""

import numpy as np

from finstab_xl.arrays import Bools, Floats, Ints
from finstab_xl.errors import Notice
from finstab_xl.measures.market.status import FILLED_WEEKENDS, FirmFinding
from finstab_xl.measures.screens.frequency import frequency_of, spacing
from finstab_xl.panel import Dates

WEEK, SATURDAY, SUNDAY = 7, 5, 6
# Interpolated prices give one return three times, but for rounding.
_REPEAT = 0.15
_IDLE_SHARE, _MOST_IDLE_ELSEWHERE, _BY_CHANCE = 0.9, 0.7, 1e-6
# A blank weekend does harm once it takes Monday's return with it.
_MOST_IDLE_DAYS = 3
_CALENDAR_ROWS = 300


def weekdays(dates: Dates) -> Ints:
    """Monday is 0."""
    return (dates.astype(np.int64) + 3) % WEEK


def filled_weekends(
    returns: Floats, dates: Dates | None, argument: str, measure: str, *, blanks: bool = False
) -> list[FirmFinding]:
    """Days of the week on which nothing is ever traded. Without dates, they are rows that recur every seventh.

    With `blanks`, empty rows count as days in the measure.
    """
    days = np.arange(len(returns)) % WEEK if dates is None else weekdays(dates)
    if len(np.unique(days)) < WEEK - 1 or not frequency_of(dates).daily:
        return []
    blank = np.asarray(np.isnan(returns).all(axis=1))
    filled = _idle_days(_still(returns)[~blank], days[~blank])
    empty = [] if filled else _idle_days(blank, days)
    idle = filled or (empty if blanks or len(empty) == _MOST_IDLE_DAYS else [])
    if len(idle) < 1 + (dates is None):
        return []
    state = "have no move of their own, as when they are filled in" if filled else "are blank"
    effect = "They count as days" if filled or blanks else "The move across each is lost"
    cause = (
        f"found a row for each calendar day, about 365 rows a year, and the weekends {state}. {effect}, which distorts "
        f"{measure}; delete the rows of days without trading"
    )
    return [FirmFinding(None, FILLED_WEEKENDS, Notice(cause, argument))]


def rows_in_a_year(
    returns: Floats, dates: Dates | None, given: float, argument: str, measure: str, *, blanks: bool = False
) -> list[FirmFinding]:
    """`spacing`, or filled weekends if they are its cause. A measure that is told of 365 rows allows for them.

    `dates` may start with that of the first price.
    """
    own = None if dates is None else dates[len(dates) - len(returns) :]
    filled = given < _CALENDAR_ROWS and filled_weekends(returns, own, argument, measure, blanks=blanks)
    return filled or spacing(dates, given, argument)


def _still(returns: Floats) -> Bools:
    """The rows in which nothing moves, or all moves as in the row before."""
    moves = np.nan_to_num(returns)
    changes = np.abs(np.diff(moves, axis=0, prepend=0)).sum(axis=1)
    return np.asarray(~moves.any(axis=1) | (changes <= _REPEAT * np.median(changes)))


def _idle_days(still: Bools, days: Ints) -> list[int]:
    """The days of the week that are still nearly always, and more often than the other days leave to chance."""
    idle = [day for day in np.unique(days).tolist() if still[days == day].mean() >= _IDLE_SHARE]
    within = np.isin(days, idle)
    if not 0 < len(idle) <= _MOST_IDLE_DAYS or within.all():
        return []
    usual = max(float(still[~within].mean()), 0.1)
    return idle if usual < _MOST_IDLE_ELSEWHERE and usual ** int(still[within].sum()) < _BY_CHANCE else []
