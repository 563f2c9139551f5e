"""How an input's new data differ from its old: periods, revisions, and banks in and out."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median

from finstab_xl.cells.periods import period_keys
from finstab_xl.cells.units import split_unit
from finstab_xl.cells.values import Cell, label, name_key, show
from finstab_xl.jobs.importing.append import is_same_figure
from finstab_xl.jobs.importing.clean import Clean, is_gap, row_key
from finstab_xl.jobs.importing.drawing import as_stored
from finstab_xl.notices import first_few, how_many
from finstab_xl.panel import firm_key

_NEAR_PERIODS = 5
Time = tuple[float, ...]


@dataclass(frozen=True)
class Continued:
    """A series with its figures in both states, by period."""

    name: str
    old: dict[Time, float]
    new: dict[Time, float]


class Compared:
    """Two states of one input. Rows are matched by period and name, and columns by heading."""

    def __init__(self, old: Clean, new: Clean) -> None:
        self._old, self._new = old, new
        self._dated = old.dated and new.dated
        labels = [line[own.keys[0]] for own in (old, new) for line in own.rows] if self._dated else []
        keys = period_keys(labels)
        times: list[Time] = [keys.get(at, ()) for at in range(len(old.rows) + len(new.rows))]
        self._times = times[: len(old.rows)], times[len(old.rows) :]
        self.periods = {keys[at]: label(labels[at]) for at in keys}
        ours, theirs = (
            {firm_key(split_unit(own.header[at])[0]): at for at in own.figure_columns} for own in (old, new)
        )
        self._columns = [(ours[key], theirs[key]) for key in theirs if key in ours]
        # An identifier, where both have it, comes last and tells the rows apart best.
        ours, theirs = ({name_key(own.header[at]): at for at in own.keys[own.dated :]} for own in (old, new))
        self._naming = [(ours[key], theirs[key]) for key in theirs if key in ours][-1:]

    @cached_property
    def series(self) -> list[Continued]:
        """Empty for a table, whose rows have names."""
        if self._naming or not self._dated:
            return []
        found = (
            Continued(self._new.header[at], self._figures(0, place), self._figures(1, at))
            for place, at in self._columns
        )
        return [own for own in found if own.old and own.new]

    @property
    def last_times(self) -> tuple[Time, Time]:
        """Those at which the old and the new data end. Of series, only those that both have count."""
        if not self.series:
            return max(self._times[0]), max(self._times[1])
        return max(max(own.old) for own in self.series), max(max(own.new) for own in self.series)

    @property
    def overlap(self) -> bool:
        """Whether the two have a period in common."""
        return self._dated and bool(set(self._times[0]) & set(self._times[1]))

    def rows_gone(self) -> tuple[int, int]:
        """How many of the banks or countries have gone, and how many there were."""
        if not self._naming:
            return 0, 0
        return len(self._rows_in_and_out()[1]), len(self._last_names(0))

    def _figures(self, side: int, column: int) -> dict[Time, float]:
        lines = zip(self._times[side], (self._old, self._new)[side].rows, strict=True)
        return {time: line[column] for time, line in lines if time and isinstance(line[column], int | float)}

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
        """Each column's new figures over its old, by their medians in the rows that both have, or else the nearest."""
        old, new = self._keyed(0), self._keyed(1)
        if shared := old.keys() & new.keys():
            was, now = ([own[key] for key in shared] for own in (old, new))
        else:
            was = self._rows_at(0, sorted(set(self._times[0]))[-_NEAR_PERIODS:])
            now = self._rows_at(1, sorted(set(self._times[1]))[:_NEAR_PERIODS])
        sizes = {self._new.header[at]: (_size(was, place), _size(now, at)) for place, at in self._columns}
        return {name: after / before for name, (before, after) in sizes.items() if before and after}

    def _rows_at(self, side: int, times: Sequence[Time]) -> list[Sequence[Cell]]:
        lines = zip(self._times[side], (self._old, self._new)[side].rows, strict=True)
        return [line for time, line in lines if time in times]

    def distance(self) -> float:
        """0 where the new figures go on at the size of the old, and 1 where they differ by a factor of ten."""
        return median([abs(math.log10(ratio)) for ratio in self.size_ratios().values()] or [0.0])

    def _period_changes(self) -> list[str]:
        was, now = (set(own) & self.periods.keys() for own in self._times)
        lines = []
        for times, what in ((sorted(now - was), "added"), (sorted(was - now), "dropped")):
            if times:
                span = " to ".join(dict.fromkeys(self.periods[time] for time in (times[0], times[-1])))
                lines.append(f"{how_many(len(times), 'period')} {what}: {span}.")
        return lines

    def _keyed(self, side: int) -> dict[Hashable, Sequence[Cell]]:
        rows = (self._old, self._new)[side].rows
        return {
            (time, *(row_key(line[pair[side]]) for pair in self._naming)): line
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
        what = f"{how_many(len(found), 'figure')} {'revised' if self._dated else 'changed'}"
        return [f"{what}{', such as' if found[1:] else ':'} {example}."]

    def _last_names(self, side: int) -> dict[str, str]:
        """The name of each row of the last period, by its key."""
        clean, at = (self._old, self._new)[side], self._naming[0][side]
        lines = self._rows_at(side, [max(self._times[side])])
        return {row_key(line[at]): label(line[clean.keys[clean.dated]]) for line in lines}

    def _rows_in_and_out(self) -> tuple[list[str], list[str]]:
        old, new = self._last_names(0), self._last_names(1)
        return _only_in(new, old), _only_in(old, new)

    def _series_in_and_out(self) -> tuple[list[str], list[str]]:
        old, new = self._last_series(0), self._last_series(1)
        return _only_in(new, old), _only_in(old, new)

    def _last_series(self, side: int) -> dict[str, str]:
        """Those with a figure in the last period. Among days one gap is no exit, and a failed firm's are zeros."""
        clean, last = (self._old, self._new)[side], sorted(self._times[side])[-_NEAR_PERIODS:]
        are_days = len({time[:2] for time in last}) <= 2 < len(last)
        rows = self._rows_at(side, last if are_days else last[-1:])
        names = (
            split_unit(clean.header[at])[0]
            for at in clean.figure_columns
            if any(not is_gap(line[at]) and (line[at] != 0 or not are_days) for line in rows)
        )
        return {firm_key(name): name for name in names}

    def _list_changes(self) -> list[str]:
        old, new = (
            Counter(tuple(label(as_stored(cell)) for cell in line if not is_gap(cell)) for line in own.rows)
            for own in (self._old, self._new)
        )
        counts = ((new - old).total(), "new or changed"), ((old - new).total(), "no longer there")
        return [f"{how_many(count, 'row')} {what}." for count, what in counts if count]


def _only_in(one: dict[str, str], other: dict[str, str]) -> list[str]:
    return [name for key, name in one.items() if key not in other]


def _size(rows: Sequence[Sequence[Cell]], column: int) -> float:
    return median(
        [abs(line[column]) for line in rows if isinstance(line[column], int | float) and line[column]]
        or [0.0]
    )
