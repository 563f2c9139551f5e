"""The frequency of rows, from their dates, and what follows from it for measures that assume days."""

from dataclasses import dataclass

import numpy as np

from finstab_xl.errors import Notice
from finstab_xl.measures.market.status import MIXED_FREQUENCY, NOT_DAILY, FirmFinding
from finstab_xl.panel import Dates


class Assumed(float):
    """A default that the dates may overrule. A typed number, even an equal one, is a plain float."""


TRADING_DAYS = Assumed(252)
_LEAST_DATES, _SPACING_DATES, _SPACING_SLACK = 3, 20, 1.25
_OTHER_GAP, _RUN = 2.5, 3
_LEAST_ROWS, _LEAST_STALE = 20, 3
_LONGEST_YEARS = 6


@dataclass(frozen=True)
class Frequency:
    """How often a series has a row.

    `periods` is the rows in a year, and `longest` the most calendar days from one row to the next.
    """

    name: str
    periods: float
    longest: float

    @property
    def daily(self) -> bool:
        return self == DAILY

    def enough(self, rows: int) -> int:
        """How many returns stand for `rows` daily ones: at most a year of them, but never under 20."""
        return rows if self.daily else min(rows, max(round(rows * self.periods / 252), _LEAST_ROWS))

    def stale(self, rows: int) -> int:
        """The rows that span as long as `rows` trading days, and at least three."""
        return rows if self.daily else max(round(rows * self.periods / 252), _LEAST_STALE)


DAILY = Frequency("daily", 252.0, 4)
# Each with its shortest median gap in days.
_KNOWN = (
    (0, DAILY),
    (4.5, Frequency("weekly", 52.0, 9)),
    (12, Frequency("fortnightly", 26.0, 17)),
    (26, Frequency("monthly", 12.0, 35)),
    (80, Frequency("quarterly", 4.0, 100)),
    (170, Frequency("half-yearly", 2.0, 195)),
    (350, Frequency("yearly", 1.0, 380)),
)


def frequency_of(dates: Dates | None) -> Frequency:
    """The frequency from the median gap between dates, oldest first. Rows without dates are taken as daily."""
    if dates is None or len(dates) < _LEAST_DATES:
        return DAILY
    gap = float(np.median(np.diff(dates).astype(int)))
    known = (each for shortest, each in _KNOWN if shortest <= gap <= each.longest)
    return next(known, Frequency(f"{gap:.0f}-day", 365.25 / gap, 1.25 * gap))


def periods_in_year(dates: Dates | None, given: float) -> float:
    """The typed number, or else that of the dates."""
    return frequency_of(dates).periods if isinstance(given, Assumed) else given


def spacing(dates: Dates | None, given: float, argument: str) -> list[FirmFinding]:
    """A change of frequency, or a number of periods in a year that the dates contradict."""
    if (changed := changes(dates, argument)) or dates is None or len(dates) < _LEAST_DATES:
        return changed
    frequency, used = frequency_of(dates), periods_in_year(dates, given)
    found = frequency.periods
    if frequency.daily and len(dates) >= _SPACING_DATES:
        # A closure is not a change of frequency.
        found = 365.25 / np.minimum(np.diff(dates).astype(int), DAILY.longest + 1).mean()
    elif frequency.daily and used >= DAILY.periods / _SPACING_SLACK:
        return []
    if 1 / _SPACING_SLACK < found / used < _SPACING_SLACK:
        return []
    cause = (
        f"found about {found:.0f} rows a year, but periods_per_year is {used:g}, which makes volatility "
        f"{np.sqrt(used / found):.2g} times as large; set it to {found:.0f}"
    )
    return [
        FirmFinding(
            None, None if frequency.daily and used == DAILY.periods else NOT_DAILY, Notice(cause, argument)
        )
    ]


def changes(dates: Dates | None, argument: str) -> list[FirmFinding]:
    """The first run of rows that lie much further apart, or much closer, than most."""
    if dates is None or len(dates) <= 2 * _RUN:
        return []
    frequency, gaps = frequency_of(dates), np.diff(dates).astype(int)
    ratio = gaps * frequency.periods / 365.25
    odd = gaps > DAILY.longest if frequency.daily else (ratio > _OTHER_GAP) | (ratio < 1 / _OTHER_GAP)
    starts = np.flatnonzero(np.convolve(odd, np.ones(_RUN), "valid") == _RUN)
    if not len(starts):
        return []
    first, last = starts[0], starts[-1] + _RUN
    cause = (
        f"the frequency changes: most rows are {frequency.name}, but those from {dates[first]} to {dates[last]} "
        f"are {frequency_of(dates[first : first + _RUN + 1]).name}. All count as equally long, which distorts "
        "risk; keep to one frequency"
    )
    return [FirmFinding(None, MIXED_FREQUENCY, Notice(cause, argument))]


def assumes_days(dates: Dates | None, effect: str, argument: str) -> list[FirmFinding]:
    """Rows that are not daily, for a measure that needs days. `effect` says what goes wrong, and the cure."""
    frequency = frequency_of(dates)
    if frequency.daily:
        return []
    return [FirmFinding(None, NOT_DAILY, Notice(f"the rows are {frequency.name}, {effect}", argument))]


def crisis_horizon(dates: Dates | None, horizon: int, argument: str) -> list[FirmFinding]:
    """A simulated crisis lasts `horizon` rows. On rows that are not days, only half a year of them passes."""
    periods = frequency_of(dates).periods
    if abs(horizon - periods / 2) <= 1:
        return []
    effect = (
        f"so the crisis of {horizon} rows lasts {12 * horizon / periods:.0f} months; "
        f"use daily prices, or horizon={periods / 2:.0f} for six months"
    )
    return assumes_days(dates, effect, argument)


def long_window(dates: Dates, argument: str) -> list[FirmFinding]:
    """A window of rows meant as days that reaches back many years."""
    frequency = frequency_of(dates)
    if (years := (len(dates) - 1) / frequency.periods) <= _LONGEST_YEARS:
        return []
    effect = f"so the window reaches back {years:.0f} years and is slow to show new risk; set window in rows"
    return [found._replace(flag=None) for found in assumes_days(dates, effect, argument)]
