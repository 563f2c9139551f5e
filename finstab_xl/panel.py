"""Figures by date and firm, and how to line them up without using later data."""

import datetime as dt
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from finstab_xl.arrays import Floats
from finstab_xl.errors import FinstabError, Missing

Dates: TypeAlias = NDArray[np.datetime64]
Day: TypeAlias = dt.date | np.datetime64
Method: TypeAlias = Literal["carry", "interpolate", "exact"]
Frequency: TypeAlias = Literal["month", "quarter", "year"]

_MONTHS = {"month": 1, "quarter": 3, "year": 12}
# A period that ends on a weekend or a holiday is complete a few days early.
_CLOSED_DAYS = 3


def day(date: Day) -> np.datetime64:
    return np.datetime64(date).astype("datetime64[D]")


def firm_key(name: str) -> str:
    """A firm's name without case, spaces or punctuation. Brackets count: Bank (UK) is not Bank (US)."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFC", name).casefold())) or name


@dataclass(frozen=True)
class Panel:
    """Values with dates down, oldest first, and firms across. A gap is NaN.

    `dates` is an array of datetime64[D]; `.tolist()` gives `datetime.date`s for a sheet. A firm whose
    input could not be read has a failure and only NaN. `argument` names the input in messages.
    """

    dates: Dates
    names: list[str]
    values: Floats
    failures: list[FinstabError | None]
    argument: str = ""

    def until(self, as_of: Day | None) -> "Panel":
        """The rows dated on or before `as_of`; all of them for None."""
        if as_of is None:
            return self
        return self._rows(slice(int(np.searchsorted(self.dates, day(as_of), side="right"))))

    def window(self, end: Day | None, rows: int) -> "Panel":
        """The last `rows` rows up to `end`, or as many as there are. N returns need N + 1 prices."""
        known = self.until(end)
        return known._rows(slice(max(len(known.dates) - rows, 0), None))

    def select(self, names: Sequence[str]) -> "Panel":
        """These firms in this order, matched by `firm_key`. One that is absent gets a failure of its own."""
        places = {firm_key(name): index for index, name in enumerate(self.names)}
        values = np.full((len(self.dates), len(names)), np.nan)
        failures: list[FinstabError | None] = []
        for index, name in enumerate(names):
            place = places.get(firm_key(name))
            if place is None:
                failures.append(Missing(f"found no figures for {name}", self.argument))
            else:
                values[:, index] = self.values[:, place]
                failures.append(self.failures[place])
        return Panel(self.dates, list(names), values, failures, self.argument)

    def on(
        self, dates: Dates, method: Method = "carry", as_of: Day | None = None, max_age: int | None = None
    ) -> "Panel":
        """The figures on other dates (oldest first), from those dated up to `as_of` alone.

        "carry" repeats the latest figure. "interpolate" draws a line in calendar days between figures,
        and carries the last one known at `as_of`, since the next is not yet known. "exact" fills nothing.
        Before a firm's first figure there is NaN, and so there is more than `max_age` days after its latest.
        `as_of` defaults to the last of `dates`.
        """
        values = np.full((len(dates), len(self.names)), np.nan)
        if not len(dates):
            return replace(self, dates=dates, values=values)
        known = self.until(dates[-1] if as_of is None else as_of)
        wanted, days = dates.astype(np.int64), known.dates.astype(np.int64)
        oldest = 0 if method == "exact" else np.inf if max_age is None else max_age
        for index, series in enumerate(known.values.T):
            present = ~np.isnan(series)
            if present.any():
                own, figures = days[present], series[present]
                latest = np.searchsorted(own, wanted, side="right") - 1
                filled = np.interp(wanted, own, figures) if method == "interpolate" else figures[latest]
                values[:, index] = np.where((latest >= 0) & (wanted - own[latest] <= oldest), filled, np.nan)
        return replace(self, dates=dates, values=values)

    def latest(self, as_of: Day, max_age: int | None = None) -> Floats:
        """Each firm's last figure on or before `as_of`; NaN if it has none, or none within `max_age` days."""
        row: Floats = self.on(np.array([day(as_of)]), max_age=max_age).values[0]
        return row

    def ages(self, as_of: Day) -> Floats:
        """Calendar days from each firm's last figure to `as_of`; NaN if it has none."""
        days = np.where(np.isnan(self.values), np.nan, self.dates.astype(np.int64)[:, None])
        return float(day(as_of).astype(np.int64)) - replace(self, values=days).latest(as_of)

    def delayed(self, days: int) -> "Panel":
        """The same figures, known only `days` after their dates, as accounts are."""
        return replace(self, dates=self.dates + np.timedelta64(days, "D"))

    def _rows(self, rows: slice) -> "Panel":
        return replace(self, dates=self.dates[rows], values=self.values[rows])


def month_ends(dates: Dates) -> Dates:
    """The last day of each date's month."""
    following = dates.astype("datetime64[M]") + np.timedelta64(1, "M")
    return following.astype("datetime64[D]") - np.timedelta64(1, "D")


def period_ends(first: Day, last: Day, frequency: Frequency) -> Dates:
    """The last calendar day of each month, quarter or year that ends from `first` to `last`."""
    month = np.timedelta64(1, "M")
    months = np.arange(day(first).astype("datetime64[M]"), day(last).astype("datetime64[M]") + month, month)
    ends = month_ends(months[(months.astype(np.int64) + 1) % _MONTHS[frequency] == 0])
    return ends[ends <= day(last)]


def covered_ends(dates: Dates, frequency: Frequency) -> Dates:
    """The period ends that these trading days cover. A period with no day, or not yet over, is left out."""
    if not len(dates):
        return dates
    ends = period_ends(dates[0], dates[-1] + np.timedelta64(_CLOSED_DAYS, "D"), frequency)
    counts = np.diff(np.searchsorted(dates, ends, side="right"), prepend=0)
    covered: Dates = ends[counts > 0]
    return covered
