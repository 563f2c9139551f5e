"""Whether a new file goes on where an input's data end: in time, in spacing and in size."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median, median_low

from finstab_xl.jobs.importing.changes import Compared, Continued, Time
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.notices import first_few

# Each word holds for steps of fewer days than these.
_SPACINGS = {
    "daily": 6,
    "weekly": 20,
    "monthly": 60,
    "quarterly": 135,
    "half-yearly": 270,
    "yearly": math.inf,
}
_RECENT, _LONGEST_HOLIDAY, _MISSED_STEP = 6, 12, 1.6
# The factors beyond which figures may be in another unit: in the same periods, of most firms, and of any series.
_SAME_PERIODS, _MOST_FIRMS, _ANY_SERIES, _FEW_RETURNS = 1.5, 2, 10, 30
_LEAST_BREAK, _RUN = 0.001, 3


def _day_number(time: Time) -> float:
    """A year or a fiscal period has no exact day, and needs none to show its length."""
    year, month, day = (*time, 12, 0)[:3]
    if len(time) == 3 and day:
        return dt.date(int(year), int(month), int(day)).toordinal()
    return 365.25 * (year + month / 12)


def _usual_days(series: Sequence[Sequence[Time]]) -> float | None:
    """From one figure to the next. Each series counts alone, since firms report on different days."""
    days = [list(map(_day_number, times)) for times in series if len(times) > 1]
    steps = [median_low(after - before for before, after in pairwise(own)) for own in days]
    return median_low(steps) if steps else None


def _old_step(series: Sequence[Continued]) -> float | None:
    return _usual_days([sorted(own.old)[-_RECENT:] for own in series])


def other_spacing(compared: Compared) -> str:
    """How the spacing of the latest periods has changed. Empty if it has not."""
    steps = _old_step(compared.series), _usual_days([sorted(own.new)[-_RECENT:] for own in compared.series])
    words = [next(word for word, most in _SPACINGS.items() if step < most) for step in steps if step]
    return f"its figures are {words[1]}, and the workbook's are {words[0]}" if len(set(words)) > 1 else ""


def breaks_between(compared: Compared, dataset: Dataset, *, appended: bool) -> list[str]:
    """A warning for each way in which the new figures do not continue the old."""
    found = [*_other_sizes(compared, dataset), *_most_gone(compared), *_older(compared)]
    if compared.series and appended:
        found += _false_jumps(compared)
        found += _hole(compared) if dataset.kind in ("panel", "series") else []
        found += filter(None, [other_spacing(compared)])
    return found


def _other_sizes(compared: Compared, dataset: Dataset) -> Iterator[str]:
    """A merger may double one bank, but not most of them."""
    sizes = compared.size_ratios()
    of_firms = dataset.kind == "panel" or (dataset.kind == "table" and dataset.key is not None)
    if compared.overlap and dataset.kind != "table":
        limit = _SAME_PERIODS
    elif "return" in dataset.fields:
        limit = _FEW_RETURNS
    else:
        limit = _MOST_FIRMS if of_firms and 10 ** compared.distance() > _MOST_FIRMS else _ANY_SERIES
    far = {name: ratio for name, ratio in sizes.items() if not 1 / limit < ratio < limit}
    for word, power in (("larger", 1), ("smaller", -1)):
        if ratios := {name: ratio**power for name, ratio in far.items() if ratio**power > 1}:
            factor = median(ratios.values())
            yield (
                f"the figures of {first_few(list(ratios))} are {factor:,.{int(factor < 10)}f} times {word} "
                "than before; see that their unit and currency are the same"
            )


def _most_gone(compared: Compared) -> Iterator[str]:
    gone, before = compared.rows_gone()
    if 2 * gone > before:
        yield f"{gone:,} of the {before:,} rows that it had are not in the file; see that the file is whole"


def _older(compared: Compared) -> Iterator[str]:
    old, new = compared.last_times
    if new and new < old:
        yield (
            f"the file ends at {compared.periods[new]}, and the workbook's data ran to {compared.periods[old]}; "
            "see that it is not an older download"
        )


def _hole(compared: Compared) -> Iterator[str]:
    last, step = compared.last_times[0], _old_step(compared.series)
    first = min((time for own in compared.series for time in own.new if time > last), default=None)
    if first and step and _day_number(first) - _day_number(last) > max(_MISSED_STEP * step, _LONGEST_HOLIDAY):
        yield (
            f"there are no figures between {compared.periods[last]} and {compared.periods[first]}; "
            "give a file that starts where the workbook's data end"
        )


def _rescaled(series: Continued, least: int) -> float | None:
    """The factor by which the file moves its first figures, if it moves them alike and leaves earlier ones."""
    first = [time for time in sorted(series.new)[:_RUN] if series.old.get(time)]
    if len(first) < least or first[0] != min(series.new) or first[0] == min(series.old):
        return None
    ratios = [series.new[time] / series.old[time] for time in first]
    shift = abs(ratios[0] - 1)
    return ratios[0] if shift > _LEAST_BREAK and max(ratios) - min(ratios) < shift / 2 else None


def _false_jumps(compared: Compared) -> Iterator[str]:
    """One report or period may be revised alone. A day's price is not."""
    is_daily = (_old_step(compared.series) or math.inf) < _SPACINGS["daily"]
    jumps = [
        f"{own.name} by {factor - 1:+.1%} at {compared.periods[min(own.new)]}"
        for own in compared.series
        if (factor := _rescaled(own, 1 if is_daily else _RUN)) is not None
    ]
    if jumps:
        yield (
            f"the file restates figures from its first period on, and not the workbook's earlier ones, which makes "
            f"a false jump: {first_few(jumps)}. If the series is adjusted or rebased, give its whole history"
        )
