"""Figures by date and firm, and how to line them up without using later data."""

import datetime as dt
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from finstab_xl.arrays import Floats
from finstab_xl.errors import FinstabError, Missing

Dates: TypeAlias = NDArray[np.datetime64]
Day: TypeAlias = dt.date | np.datetime64
Method: TypeAlias = Literal["carry", "interpolate", "exact"]
Frequency: TypeAlias = Literal["month", "quarter", "year"]
Faults: TypeAlias = Mapping[tuple[int, int], FinstabError]

_SUFFIX = re.compile(r"(?: [A-Z]{2})? (?:Equity|Index)$")
MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
# A period that ends on a weekend or a holiday is complete a few days early.
_CLOSED_DAYS = 3


def day(date: Day) -> np.datetime64:
    return np.datetime64(date).astype("datetime64[D]")


@lru_cache(2**13)
def firm_key(name: str) -> str:
    """A firm's name without case, spaces or punctuation. Brackets count: Bank (UK) is not Bank (US)."""
    text = unicodedata.normalize("NFKC", name).casefold()
    return "".join(filter(str.isalnum if text.isascii() else _spells, text)) or name


def _spells(character: str) -> bool:
    """The scripts of South and Southeast Asia write vowels as marks, which Python takes for no letters."""
    return character.isalnum() or (
        "\u0900" <= character <= "\u17ff" and unicodedata.category(character)[0] == "M"
    )


def bare_ticker(name: str) -> str:
    """Without Bloomberg's suffix."""
    return _SUFFIX.sub("", name)


def find_firms(
    wanted: Sequence[str], names: Sequence[str], codes: Sequence[Sequence[str]] = ()
) -> list[int | None]:
    """The place of each wanted firm among `names`.

    Failing the name, it is found by one of its `codes` or by its ticker without Bloomberg's suffix, if that fits
    one firm alone and no other wanted firm fits it too.
    """
    exact = {firm_key(name): place for place, name in enumerate(names)}
    places = [exact.get(firm_key(name)) for name in wanted]
    others: dict[str, set[int]] = {}
    for place in set(range(len(names))) - set(places) if None in places else ():
        for text in filter(None, (bare_ticker(names[place]), *(codes[place] if codes else ()))):
            others.setdefault(firm_key(text), set()).add(place)
    for index, name in enumerate(wanted):
        fits = others.get(firm_key(bare_ticker(name)), set()) if places[index] is None else set()
        if len(fits) == 1 and not (_SUFFIX.search(name) and _SUFFIX.search(names[min(fits)])):
            places[index] = min(fits)
    uses = Counter(places)
    return [
        at if uses[at] == 1 or firm_key(name) in exact else None
        for name, at in zip(wanted, places, strict=True)
    ]


@dataclass(frozen=True)
class Panel:
    """Values with dates down, oldest first, and firms across. A gap is NaN.

    `dates` is an array of datetime64[D]. `argument` names the input in messages, `units` are those that it states,
    and `codes` are each firm's other names.

    `faults` has each bad cell by row and firm, and `failures` each firm's first, so that a bad cell spoils only the
    results that would use it. `until` forgets the faults after its date, and those before the last `reach` rows.
    For `daily` figures, which are used as a run, it then empties the firms that still have one. `on` empties a
    firm if it would carry or interpolate a bad cell.
    """

    dates: Dates
    names: list[str]
    values: Floats
    failures: list[FinstabError | None]
    argument: str = ""
    faults: Faults = field(default_factory=dict)
    daily: bool = False
    reach: int | None = None
    units: Sequence[str] = ()
    codes: Sequence[Sequence[str]] = ()

    def until(self, as_of: Day | None) -> "Panel":
        """The rows dated on or before `as_of`; all of them for None."""
        rows = len(self.dates) if as_of is None else int(np.searchsorted(self.dates, day(as_of), "right"))
        known = self._rows(slice(rows))
        if not (self.daily and known.faults):
            return known
        oldest = rows - (self.reach or rows)
        known = known._keeping({place: fault for place, fault in known.faults.items() if place[0] >= oldest})
        values = known.values.copy()
        values[:, [firm for _, firm in known.faults]] = np.nan
        return replace(known, values=values)

    def window(self, end: Day | None, rows: int) -> "Panel":
        """The last `rows` rows up to `end`, or as many as there are. N returns need N + 1 prices."""
        known = self.until(end)
        return known._rows(slice(max(len(known.dates) - rows, 0), None))

    def places(self, names: Sequence[str]) -> list[int | None]:
        return find_firms(names, self.names, self.codes)

    def select(self, names: Sequence[str]) -> "Panel":
        """The panel of these firms in this order. One that is absent gets an error of its own."""
        places = self.places(names)
        values = np.full((len(self.dates), len(names)), np.nan)
        failures: list[FinstabError | None] = []
        for index, (name, place) in enumerate(zip(names, places, strict=True)):
            if place is None:
                failures.append(Missing(f"found no figures for {name}", self.argument))
            else:
                values[:, index] = self.values[:, place]
                failures.append(self.failures[place])
        new = {place: index for index, place in enumerate(places)}
        faults = {(row, new[firm]): fault for (row, firm), fault in self.faults.items() if firm in new}
        codes = [() if place is None else self.codes[place] for place in places if self.codes]
        return replace(self, names=list(names), values=values, failures=failures, faults=faults, codes=codes)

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
            return Panel(dates, self.names, values, self.failures, self.argument)
        last = dates[-1] if as_of is None else day(as_of)
        known = self._rows(slice(int(np.searchsorted(self.dates, last, "right"))))
        wanted, days = dates.astype(np.int64), known.dates.astype(np.int64)
        oldest = 0 if method == "exact" else np.inf if max_age is None else max_age
        for index, series in enumerate(known.values.T):
            present = ~np.isnan(series)
            if present.any():
                own, figures = days[present], series[present]
                latest = np.searchsorted(own, wanted, side="right") - 1
                filled = np.interp(wanted, own, figures) if method == "interpolate" else figures[latest]
                values[:, index] = np.where((latest >= 0) & (wanted - own[latest] <= oldest), filled, np.nan)
        failures = self.failures
        if self.faults and method != "exact":
            # A bad cell is out of use once a sound figure follows it before the first of the dates.
            started = int(np.searchsorted(self.dates, dates[0], "right"))
            used = {
                at: f for at, f in known.faults.items() if np.isnan(self.values[at[0] : started, at[1]]).all()
            }
            values[:, [firm for _, firm in used]] = np.nan
            failures = self._keeping(used).failures
        return Panel(dates, self.names, values, failures, self.argument)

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
        start, stop, _ = rows.indices(len(self.dates))
        faults = {
            (row - start, firm): fault for (row, firm), fault in self.faults.items() if start <= row < stop
        }
        return replace(self._keeping(faults), dates=self.dates[rows], values=self.values[rows])

    def _keeping(self, faults: Faults) -> "Panel":
        """The panel with these bad cells' errors alone. An error of another kind, such as an absent firm's, stays."""
        own = set(map(id, self.faults.values()))
        failures = [None if id(failure) in own else failure for failure in self.failures]
        for (_, firm), fault in faults.items():
            failures[firm] = failures[firm] or fault
        return replace(self, failures=failures, faults=faults)


def month_ends(dates: Dates) -> Dates:
    """The last day of each date's month."""
    following = dates.astype("datetime64[M]") + np.timedelta64(1, "M")
    return following.astype("datetime64[D]") - np.timedelta64(1, "D")


def period_ends(first: Day, last: Day, frequency: Frequency) -> Dates:
    """The last calendar day of each month, quarter or year that ends from `first` to `last`."""
    month = np.timedelta64(1, "M")
    months = np.arange(day(first).astype("datetime64[M]"), day(last).astype("datetime64[M]") + month, month)
    ends = month_ends(months[(months.astype(np.int64) + 1) % MONTHS_IN[frequency] == 0])
    return ends[ends <= day(last)]


def covered_ends(dates: Dates, frequency: Frequency) -> Dates:
    """The period ends that these trading days cover. A period with no day, or not yet over, is left out."""
    if not len(dates):
        return dates
    ends = period_ends(dates[0], dates[-1] + np.timedelta64(_CLOSED_DAYS, "D"), frequency)
    counts = np.diff(np.searchsorted(dates, ends, side="right"), prepend=0)
    covered: Dates = ends[counts > 0]
    return covered
