"""How an input's new data differ from its old: periods, revisions, and banks in and out."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from statistics import median

from finstab_xl.cells.periods import period_keys
from finstab_xl.cells.units import split_unit
from finstab_xl.cells.values import Cell, label, name_key, show
from finstab_xl.jobs.importing.append import is_same_figure
from finstab_xl.jobs.importing.clean import Clean, is_gap
from finstab_xl.jobs.importing.drawing import as_stored
from finstab_xl.notices import first_few
from finstab_xl.panel import firm_key

_NEAR_PERIODS = 5
_Time = tuple[float, ...]


def _count(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


class Compared:
    """Two states of one input. Rows are matched by period and name, and columns by heading."""

    def __init__(self, old: Clean, new: Clean) -> None:
        self._old, self._new = old, new
        self._dated = old.dated and new.dated
        labels = [line[own.keys[0]] for own in (old, new) for line in own.rows] if self._dated else []
        keys = period_keys(labels)
        times: list[_Time] = [keys.get(at, ()) for at in range(len(old.rows) + len(new.rows))]
        self._times = times[: len(old.rows)], times[len(old.rows) :]
        self._periods = {keys[at]: label(labels[at]) for at in keys}
        ours, theirs = (
            {firm_key(split_unit(own.header[at])[0]): at for at in own.figure_columns} for own in (old, new)
        )
        self._columns = [(ours[key], theirs[key]) for key in theirs if key in ours]
        # An identifier, where both have it, comes last and tells the rows apart best.
        ours, theirs = ({name_key(own.header[at]): at for at in own.keys[own.dated :]} for own in (old, new))
        self._naming = [(ours[key], theirs[key]) for key in theirs if key in ours][-1:]

    def in_words(self) -> list[str]:
        """A sentence for each kind of change."""
        if not (self._dated or self._naming):
            return self._list_changes() or ["Nothing has changed."]
        come, gone = self._rows_in_and_out() if self._naming else self._series_in_and_out()
        lines = [
            *self._period_changes(),
            *self._revisions(),
            *([f"In: {first_few(come, 10)}."] if come else []),
            *([f"Out: {first_few(gone, 10)}."] if gone else []),
        ]
        return lines or ["Nothing has changed."]

    def size_ratios(self) -> dict[str, float]:
        """Each column's new figures over its old, by their medians in the periods that lie nearest."""
        was, now = map(set, self._times)
        near = (
            (was & now,) * 2
            if was & now
            else (set(sorted(was)[-_NEAR_PERIODS:]), set(sorted(now)[:_NEAR_PERIODS]))
        )
        old, new = (
            [line for line, time in zip(own.rows, times, strict=True) if time in wanted]
            for own, times, wanted in zip((self._old, self._new), self._times, near, strict=True)
        )
        sizes = {self._new.header[at]: (_size(old, place), _size(new, at)) for place, at in self._columns}
        return {name: after / before for name, (before, after) in sizes.items() if before and after}

    def distance(self) -> float:
        """0 where the new figures go on at the size of the old, and 1 where they differ by a factor of ten."""
        return median([abs(math.log10(ratio)) for ratio in self.size_ratios().values()] or [0.0])

    def _period_changes(self) -> list[str]:
        was, now = (set(own) & self._periods.keys() for own in self._times)
        lines = []
        for times, what in ((sorted(now - was), "added"), (sorted(was - now), "dropped")):
            if times:
                span = " to ".join(dict.fromkeys(self._periods[time] for time in (times[0], times[-1])))
                lines.append(f"{_count(len(times), 'period')} {what}: {span}.")
        return lines

    def _keyed(self, side: int) -> dict[Hashable, Sequence[Cell]]:
        rows = (self._old, self._new)[side].rows
        return {
            (time, *(firm_key(label(line[pair[side]])) for pair in self._naming)): line
            for time, line in zip(self._times[side], rows, strict=True)
        }

    def _revisions(self) -> list[str]:
        old, new = self._keyed(0), self._keyed(1)
        found = [
            (line, at, old[key][place])
            for key, line in new.items()
            if key in old
            for place, at in self._columns
            if not is_gap(old[key][place])
            and not is_same_figure(as_stored(old[key][place]), as_stored(line[at]))
        ]
        if not found:
            return []
        line, at, was = found[0]
        where = " ".join(label(line[key]) for key in self._new.keys[: 1 + self._dated])
        whose = f"at {where}" if self._dated else f"of {where}"
        example = f"{self._new.header[at]} {whose}, from {show(was)} to {show(line[at])}"
        what = f"{_count(len(found), 'figure')} {'revised' if self._dated else 'changed'}"
        return [f"{what}{', such as' if found[1:] else ':'} {example}."]

    def _rows_in_and_out(self) -> tuple[list[str], list[str]]:
        """Among the rows of each one's last period."""
        sides = []
        for side, (own, times) in enumerate(zip((self._old, self._new), self._times, strict=True)):
            last, at = max(times), self._naming[0][side]
            lines = (line for line, time in zip(own.rows, times, strict=True) if time == last)
            sides.append({firm_key(label(line[at])): label(line[own.keys[own.dated]]) for line in lines})
        return _only_in(sides[1], sides[0]), _only_in(*sides)

    def _series_in_and_out(self) -> tuple[list[str], list[str]]:
        """A series counts while it has figures in the last periods. A failed firm's are zeros."""
        sides = []
        for own, since in ((self._old, ()), (self._new, max(self._times[0]))):
            times = self._times[own is self._new]
            rows = [line for line, time in zip(own.rows, times, strict=True) if time > since] or own.rows
            names = (split_unit(own.header[at])[0] for at in own.figure_columns if _goes_on(rows, at))
            sides.append({firm_key(name): name for name in names})
        return _only_in(sides[1], sides[0]), _only_in(*sides)

    def _list_changes(self) -> list[str]:
        old, new = (
            Counter(tuple(label(as_stored(cell)) for cell in line if not is_gap(cell)) for line in own.rows)
            for own in (self._old, self._new)
        )
        counts = ((new - old).total(), "new or changed"), ((old - new).total(), "no longer there")
        return [f"{_count(count, 'row')} {what}." for count, what in counts if count]


def _only_in(one: dict[str, str], other: dict[str, str]) -> list[str]:
    return [name for key, name in one.items() if key not in other]


def _size(rows: Sequence[Sequence[Cell]], column: int) -> float:
    return median(
        [abs(line[column]) for line in rows if isinstance(line[column], int | float) and line[column]]
        or [0.0]
    )


def _goes_on(rows: Sequence[Sequence[Cell]], column: int) -> bool:
    """Among a few rows, which are reports, the last decides. Among many days one gap is no exit."""
    last = rows[-_NEAR_PERIODS:] if len(rows) > 10 * _NEAR_PERIODS else rows[-1:]
    return any(not is_gap(line[column]) and (line[column] != 0 or len(last) == 1) for line in last)
