"""A measure date by date, each from the data known then."""

import datetime as dt
from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

import numpy as np

from finstab_xl.errors import Missing
from finstab_xl.jobs.run import Progress
from finstab_xl.measures.screens.frequency import frequency_of
from finstab_xl.notices import warn
from finstab_xl.panel import Dates, Day, Frequency, covered_ends, day

Result = TypeVar("Result")


class Dated(Protocol):
    def until(self, date: dt.date, /) -> object: ...


def history_dates(
    days: Dates, frequency: Frequency, min_rows: int = 1, start: Day | None = None, end: Day | None = None
) -> list[dt.date]:
    """The calendar period ends, from `start` to `end`, that have at least `min_rows` of `days` behind them."""
    ends = covered_ends(days, frequency)
    ends = ends[np.searchsorted(days, ends, side="right") >= min_rows]
    if start is not None:
        ends = ends[ends >= day(start)]
    if end is not None:
        ends = ends[ends <= day(end)]
    if not len(ends):
        span = f"{len(days)} days from {days[0]} to {days[-1]}" if len(days) else "no days"
        raise Missing(
            f"found no {frequency} end in the chosen period with {min_rows} days of prices up to it; "
            f"the prices cover {span}"
        )
    return list(ends.tolist())


def with_full_window(dates: list[dt.date], days: Dates, window: int, share: float = 1.0) -> list[dt.date]:
    """The dates that have `share` of the window behind them, or all of them, with a warning, if none has.

    A year of weeks gives a result, but a window that grew from there to five years would dilute new risk.
    """
    own = frequency_of(days)
    returns = np.searchsorted(days, list(map(day, dates)), side="right") - 1
    short = int((returns < share * window).sum())
    if not short or len(dates) == 1:
        return dates
    cure = f"set window to {own.enough(window)} to compare every date"
    if short == len(dates):
        grows = f"the window grows from {returns[0]} to {returns[-1]} {own.name} returns"
        warn(f"{grows}, so later dates are slower to show new risk; {cure}", "window")
        return dates
    warn(
        f"the history starts at {dates[short]}, with the window of {window} {own.name} returns; {cure}",
        "window",
    )
    return dates[short:]


def visit(
    progress: Progress, dates: Sequence[dt.date], inputs: Sequence[Dated], calculate: Callable[..., Result]
) -> list[Result]:
    """`calculate(date, *inputs)` for each date, with every input cut off at that date."""
    results = []
    for done, date in enumerate(dates):
        progress(done / len(dates))
        results.append(calculate(date, *(each.until(date) for each in inputs)))
    progress(1.0)
    return results
