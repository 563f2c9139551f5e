"""Series on one run of periods, lined up by their labels."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Floats, Ints
from finstab_xl.cells.blocks import Block, read_periods, tell_order_of_results
from finstab_xl.cells.dates import is_date, months_in, to_date, to_dates
from finstab_xl.cells.first_days import last_days
from finstab_xl.cells.fiscal_years import fiscal_cut_off, fiscal_period, names_two_years, unknown_end
from finstab_xl.cells.numbers import ANY, Bounds
from finstab_xl.cells.options import Option
from finstab_xl.cells.period_columns import spelled_out
from finstab_xl.cells.periods import calendar_labels
from finstab_xl.cells.values import Cell, as_grid, is_blank, label, name_key, show
from finstab_xl.errors import BadValue, FinstabError, Missing
from finstab_xl.measures.indices.inputs import require_oldest_first
from finstab_xl.measures.indices.named_index import period_names
from finstab_xl.notices import warn
from finstab_xl.panel import month_ends

LENGTHS = {1: "months", 3: "quarters", 6: "half-years", 12: "years"}
TO = Option(None, "Leave out the periods that end after this date. It needs dated periods.", to_date)


@dataclass(frozen=True)
class PeriodSeries:
    """A block, and the last month of each of its periods, from January 1970, if they are `step` months long.

    `room` counts the rows of its range from the first period on, blank ones at the end included. `fiscal` periods have
    the months of the same parts of the calendar year, which keep their order and spacing alone.
    """

    block: Block
    room: int
    months: Ints | None = None
    step: int = 0
    fiscal: bool = False


@dataclass(frozen=True)
class Timeline:
    """Periods without a break, oldest first. `places` has the period of each row of each series.

    `step` is 0 if they are undated. Otherwise `first` is the last month of the first period.
    """

    series: Sequence[PeriodSeries]
    places: Sequence[Ints]
    count: int
    step: int = 0
    first: int = 0

    @property
    def fiscal(self) -> bool:
        return any(own.fiscal for own in self.series)

    def values(self, which: int) -> Floats:
        """One series' figures for every period, with NaN where it has none."""
        own, places = self.series[which].block.values, self.places[which]
        values = np.full((self.count, own.shape[1]), np.nan)
        values[places[places < self.count]] = own[places < self.count]
        return values

    def beside(self, which: int, figures: Floats) -> Floats:
        """Figures by period, in the order of one series' rows."""
        tell_order_of_results(self.series[which].block)
        return np.append(figures, np.nan)[np.minimum(self.places[which], self.count)]

    def period_of(self, day: dt.date) -> int:
        """The period that holds a day. It may lie outside the timeline."""
        return -((self.first - (12 * (day.year - 1970) + day.month - 1)) // self.step)

    def until(self, day: dt.date | None) -> "Timeline":
        """The timeline without the periods that end after this day."""
        if day is None:
            return self
        if not self.step:
            raise BadValue(f"found undated periods, expected {_DATED}", "options").named("to")
        argument = self.series[0].block.argument
        cut = fiscal_cut_off(day, self._calendar_ends()[-1], argument) if self.fiscal else day
        count = min(self.count, self.period_of(cut + dt.timedelta(1)))
        if count < 1:
            raise Missing(f"found no period that ends by {day}", argument)
        return replace(self, count=count)

    def warn_of_unknown_ends(self) -> None:
        """For a figure that sets fiscal periods against days."""
        last = self.count - 1
        warn(unknown_end(self.name(last), self._calendar_name(last)), self.series[0].block.argument)

    def names(self) -> list[str]:
        if not self.step:
            own = period_names(self.series[0].block)
            return [*own, *map(str, range(len(own) + 1, self.count + 1))]
        return [self.name(period) for period in range(self.count)]

    def name(self, period: int) -> str:
        if not self.step:
            return self.names()[period]
        return self._fiscal_name(period) if self.fiscal else self._calendar_name(period)

    def _fiscal_name(self, period: int) -> str:
        """The user's label, or for a period without one a label that names as many years as the first does."""
        for own, places in zip(self.series, self.places, strict=True):
            if own.fiscal and own.block.labels and len(rows := np.flatnonzero(places == period)):
                return label(own.block.labels[rows[0]])
        typed = next(label(own.block.labels[0]) for own in self.series if own.fiscal and own.block.labels)
        name = self._calendar_name(period)
        year, part = int(name[:4]), name[4:]
        years = f"{year - 1}/{year % 100:02}" if names_two_years(typed) else f"FY{year}"
        return f"{years} {part}".strip()

    def _calendar_name(self, period: int) -> str:
        year, month = divmod(self.first + self.step * period + 12 * 1970, 12)
        if self.step == 1 or (month + 1) % self.step:
            return f"{year}-{month + 1:02}"
        return f"{year}" + {3: f"Q{month // 3 + 1}", 6: f"H{month // 6 + 1}", 12: ""}[self.step]

    def ends(self) -> list[dt.date]:
        """The last day of each period, or none if they are undated or fiscal."""
        return [] if self.fiscal else self._calendar_ends()

    def _calendar_ends(self) -> list[dt.date]:
        months = self.first + self.step * np.arange(self.count if self.step else 0)
        return list(month_ends(months.astype("datetime64[M]")).tolist())

    def times(self) -> Floats:
        """The start of each period in years, or its number."""
        periods = np.arange(self.count, dtype=float)
        return 1970 + (self.first + 1 + self.step * (periods - 1)) / 12 if self.step else periods + 1


_DATED = "a first column of months, quarters or years"


def read_by_period(value: Any, argument: str, bounds: Bounds = ANY) -> PeriodSeries:
    """Figures by period, through the view `periods`, with the calendar that their labels follow."""
    grid = as_grid(value, argument)
    block = read_periods(value, argument, bounds, argument, "down" if len(grid[0]) == 1 else "auto")
    block.checked()
    limits.require(len(block.values), limits.SIGNAL_ROWS, "rows", argument)
    room = len(grid[0]) if len(grid) == 1 else len(grid) + 1 - (block.place(0, 0)[0] or 1)
    return with_calendar(block, room)


def with_calendar(block: Block, room: int = 0) -> PeriodSeries:
    """A block as a series, which is dated if its labels are months, quarters, half-years or years."""
    labels, argument = block.labels or [], block.argument
    rows = [row for row, cell in enumerate(labels) if not is_blank(cell)]
    named, fiscal = calendar_labels([labels[row] for row in rows])
    if 2 * sum(map(is_date, named[:20])) <= len(named[:20]):
        return PeriodSeries(block, room)
    if fiscal:
        _require_all_fiscal(block)
    for row in sorted(set(range(len(labels))) - set(rows)):
        if not np.isnan(block.values[row]).all():
            raise block.at_label(Missing("found figures without a period, expected its label"), row)
    try:
        days = to_dates(named, argument, [row + 1 for row in rows], unique=False)
    except FinstabError as failure:
        raise block.at_label(failure, (failure.row or 1) - 1) from None
    months = np.array(last_days(days).astype("datetime64[M]"), dtype=np.int64)
    steps = np.asarray(np.diff(np.sort(months)), dtype=np.int64)
    step = months_in(named[0]) or (int(steps.min()) if len(steps) else 0)
    if step == 1 and len(steps) > 2 and steps.min() in LENGTHS and not (steps % steps.min()).any():
        step = int(steps.min())  # quarters or years that are named by a month, as in Mar 2021, Jun 2021
    if step not in LENGTHS or not steps.all() or (steps % step).any():
        return PeriodSeries(block, room)
    return PeriodSeries(block if len(rows) == len(labels) else block.take(rows), room, months, step, fiscal)


def _require_all_fiscal(block: Block) -> None:
    labels = block.labels or []
    for row, cell in enumerate(spelled_out(labels)):
        if not is_blank(cell) and not fiscal_period(cell):
            cause = f"found {show(labels[row])} among fiscal periods, expected one such as 2020/21 or Q3 FY21"
            raise block.at_label(BadValue(cause), row)


def require_dates(series: PeriodSeries) -> None:
    if series.step:
        return
    labels = series.block.labels or []
    for row, cell in enumerate(calendar_labels(labels)[0]):
        if not is_blank(cell) and not is_date(cell):
            cause = f"found no regular dates, since {show(labels[row])} is not read as one; expected {_DATED}"
            raise series.block.at_label(BadValue(cause), row)
    raise BadValue(f"found no regular dates, expected {_DATED}", series.block.argument)


def line_up(*series: PeriodSeries, ordered: bool = True) -> Timeline:
    """Dated series meet by their periods. One without dates lies beside the others, row for row.

    With `ordered`, the rows of undated series must run oldest first.
    """
    if any(own.step == 1 for own in series):
        series = tuple(map(_by_months, series))
    dated = [own for own in series if own.months is not None]
    guide = dated[0] if dated else max(series, key=lambda own: len(own.block.values))
    for own in series:
        if own.months is None and own is not guide:
            _require_beside(own, guide)
    if guide.months is None:
        for own in series if ordered else ():
            require_oldest_first(own.block)
        return Timeline(series, [np.arange(len(own.block.values)) for own in series], len(guide.block.values))
    step, other = guide.step, guide.block.argument
    months = [guide.months[: len(own.block.values)] if own.months is None else own.months for own in series]
    for own, ends in zip(series, months, strict=True):
        if own.step and own.fiscal != guide.fiscal:
            fiscal, plain = (own, guide) if own.fiscal else (guide, own)
            found = (
                f"found fiscal periods, whose last days are not known, unlike those of {plain.block.argument}"
            )
            raise BadValue(
                f"{found}; label both alike, or each period by its last day", fiscal.block.argument
            )
        if own.step not in (0, step):
            found = f"found {LENGTHS[own.step]}, expected {LENGTHS[step]}"
            raise BadValue(f"{found} as in {other}", own.block.argument)
        if (ends[0] - guide.months[0]) % step:
            raise BadValue(
                f"found {LENGTHS[step]} that end in other months than in {other}", own.block.argument
            )
    first, last = min(int(ends.min()) for ends in months), max(int(ends.max()) for ends in months)
    return Timeline(
        series, [(ends - first) // step for ends in months], (last - first) // step + 1, step, first
    )


def _by_months(series: PeriodSeries) -> PeriodSeries:
    """Beside a monthly series, one that is labelled by every third month has months with gaps."""
    labels = spelled_out(series.block.labels or [])
    return replace(series, step=1) if series.step and months_in(labels[0]) == 1 else series


def _require_beside(own: PeriodSeries, guide: PeriodSeries) -> None:
    block, other = own.block, guide.block
    if not len(block.values) <= len(other.values) <= max(own.room, len(block.values)):
        found = f"found {len(block.values)} rows, expected {len(other.values)} as in {other.argument}"
        raise BadValue(f"{found}; or give each {_DATED}", block.argument)
    if block.labels and other.labels:
        for row, (one, theirs) in enumerate(zip(period_names(block), period_names(other), strict=False)):
            if name_key(one) != name_key(theirs):
                cause = f"found {show(one)} beside {show(theirs)} of {other.argument}, expected the same rows"
                raise block.at_label(BadValue(cause), row)


def or_empty(figures: Floats) -> list[Cell]:
    """Empty text for each figure that does not exist."""
    return ["" if figure != figure else figure for figure in figures.tolist()]
