"""Figures that seem to be in another unit than their neighbours: among firms or countries, or over time."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from finstab_xl.arrays import Bools, Floats
from finstab_xl.cells.blocks import Block
from finstab_xl.cells.tables import Table
from finstab_xl.cells.values import label
from finstab_xl.errors import Notice
from finstab_xl.notices import first_few, report

# The smallest change of unit is 100, from fractions to percent. These leave room for a real move beside it.
_STEP = 40
_APART = 30
_NEAR = 8
_STEADY_STEP = 2
_WINDOW = 6
_GIANT = 100
_MOST_NAMED = 3
# No share is above 1, so one that was divided by 1,000 is at most this.
THOUSANDTH = 0.001
ONE_UNIT = "give all amounts in one unit"
_CURE = "if that is another unit, such as a fraction among percentages, retype it"


def times(ratio: float) -> str:
    """A ratio in words that a noun can follow: "100 times" or "1/100 of"."""
    size = float(f"{max(ratio, 1 / ratio):.2g}") if ratio else np.inf
    return f"{size:,.12g} times" if ratio >= 1 else f"1/{size:,.12g} of"


def name_rows(table: Table, odd: Bools, column: str, cause: str) -> None:
    """Warn once of the rows marked `odd`, at the first one's cell, and name the next few."""
    if not (rows := np.flatnonzero(odd).tolist()):
        return
    if len(rows) == len(table) > 1:
        cause += f" (all {len(rows)} rows)"
    elif others := rows[1:]:
        names = table.names("entry")
        cause += f" (also {first_few([names[row] for row in others], _MOST_NAMED)})"
    found = label(table.cells(column)[rows[0]])
    report(table.locate(Notice(f"found {found}, {cause}"), rows[0], column))


def over_median(values: Floats) -> Floats:
    """Each figure's size over the median size. NaN for a zero or a gap, and for all of fewer than three."""
    sizes = np.where(values == 0, np.nan, np.abs(values))
    if np.isfinite(sizes).sum() < 3:
        return np.full(len(values), np.nan)
    return np.asarray(sizes / np.exp(np.nanmedian(np.log(sizes))))


def apart(values: Floats) -> Bools:
    """Figures far from the median, with none in between. Where figures reach zero, a small one is natural."""
    ratios = over_median(values)
    odd = np.zeros(len(values), dtype=bool)
    for side in (ratios, 1 / ratios) if _one_sign(values) else (ratios,):
        if not ((side > _NEAR) & (side < _APART)).any():
            odd |= side >= _APART
    return odd


def out_of_scale(amounts: Floats) -> Iterator[tuple[int, float]]:
    """The largest and the smallest amount, each with its ratio to the nearest other, if that is 100 or more."""
    order = [index for index in np.argsort(amounts).tolist() if amounts[index] > 0]
    for end, nearest in (order[:-3:-1], order[:2]) if len(order) > 2 else ():
        if not 1 / _GIANT < (ratio := float(amounts[end] / amounts[nearest])) < _GIANT:
            yield end, ratio


def screen_countries(block: Block, columns: Sequence[int], names: Sequence[str]) -> None:
    """Warn of a country's figure, or its whole row, in another unit. `names` has one for each row."""
    effect = f"so it ranks at one end; {_CURE}"
    whole = _odd_rows(
        block, [over_median(block.values[:, at]) for at in columns], names, "the other countries'", effect
    )
    for column in columns:
        values = block.values[:, column]
        for row in np.flatnonzero(apart(values) & ~whole)[:_MOST_NAMED].tolist():
            found = f"found {values[row]:.6g} for {names[row]}, {times(over_median(values)[row])} the median"
            report(block.locate(Notice(f"{found}, {effect}"), column, row))


def screen_periods(block: Block, columns: Sequence[int], effect: str) -> None:
    """Warn where a series changes its unit, for a period or a stretch of them. `effect` says what that does."""
    labels = block.labels or [None] * len(block.values)
    names = [_period(cell, index) for index, cell in enumerate(labels)]
    effect = f"{effect}; {_CURE}"
    named = np.zeros(len(names), dtype=bool)
    for column in columns:
        values = block.values[:, column]
        for first, last, ratio in _stretches(values)[:_MOST_NAMED]:
            named[first : last + 1] = True
            when = f"in {names[first]}" if first == last else f"from {names[first]} to {names[last]}"
            found = f"found {values[first]:.6g} {when}, {times(ratio)} the periods beside it"
            report(block.locate(Notice(f"{found}, {effect}"), column, first))
    ratios = [np.where(named, np.nan, _over_neighbour(block.values[:, column])) for column in columns]
    _odd_rows(block, ratios, names, "those beside it", effect)


def _over_neighbour(values: Floats) -> Floats:
    """Each figure's size over that before or after it, whichever is nearer. A crisis builds and fades by steps."""
    logs = np.log(np.where(values == 0, np.nan, np.abs(values)))
    before, after = np.diff(logs, prepend=np.nan), -np.diff(logs, append=np.nan)
    return np.asarray(np.exp(np.where(np.isnan(after) | (np.abs(before) < np.abs(after)), before, after)))


def _period(cell: object, index: int) -> str:
    """A period's label. A date's serial number would tell the reader nothing."""
    serial = isinstance(cell, int | float) and 10_000 < cell < 100_000
    return ("" if serial else label(cell)) or f"period {index + 1}"


def _one_sign(values: Floats) -> bool:
    known = values[np.isfinite(values)]
    return bool((known > 0).all() or (known < 0).all())


def _odd_rows(
    block: Block, columns: Sequence[Floats], names: Sequence[str], others: str, effect: str
) -> Bools:
    """Name the rows in which most figures, and three or more, are far to one side. `columns` hold their ratios."""
    odd = np.zeros(len(block.values), dtype=bool)
    if len(columns) < 3:
        return odd
    ratios = np.column_stack(columns)
    far = np.maximum((ratios >= _APART).sum(axis=1), (ratios <= 1 / _APART).sum(axis=1))
    odd |= (far >= 3) & (2 * far > np.isfinite(ratios).sum(axis=1))
    for row in np.flatnonzero(odd)[:_MOST_NAMED].tolist():
        found = f"most figures of {names[row]} are about {times(float(np.nanmedian(ratios[row])))} {others}"
        report(block.at_label(Notice(f"{found}, {effect}"), row))
    return odd


def _stretches(values: Floats) -> list[tuple[int, int, float]]:
    """The first and last period of each stretch in another unit, and its ratio to the periods beside it."""
    places = np.flatnonzero(np.isfinite(values) & (values != 0))
    if len(places) < 3:
        return []
    logs = np.log(np.abs(values[places]))
    if np.ptp(logs) < np.log(_STEP):
        return []
    steps = np.diff(logs)
    jumps = np.abs(steps) >= np.log(_STEP)
    ordinary = np.abs(steps[~jumps])
    if _one_sign(values) and ordinary.size and np.quantile(ordinary, 0.9) <= np.log(_STEADY_STEP):
        shifts = np.where(jumps, steps, 0)
    else:
        shifts = _lasting_shifts(logs)
    if not shifts.any():
        return []
    levels = np.concatenate([[0], np.cumsum(shifts)])
    levels -= np.quantile(levels, 0.5, method="nearest")
    starts = [0, *(np.flatnonzero(shifts) + 1).tolist()]
    return [
        (int(places[start]), int(places[end - 1]), float(np.exp(levels[start])))
        for start, end in zip(starts, [*starts[1:], len(places)], strict=True)
        if abs(levels[start]) >= np.log(_APART)
    ]


def _lasting_shifts(logs: Floats) -> Floats:
    """Changes of unit, as logarithms, in a series that swings or crosses zero.

    One small figure proves nothing there. A few that tower over all the rest do, and so does a lasting shift.
    """
    ranked = np.sort(logs)
    gaps = np.diff(ranked)
    top = len(ranked) // 2 + int(np.argmax(gaps[len(ranked) // 2 :]))
    usual = np.median(ranked[: top + 1])
    if top >= 3 and gaps[top] >= np.log(2 * _NEAR) and ranked[top + 1] - usual >= np.log(_STEP):
        return np.diff(np.where(logs > ranked[top], np.median(ranked[top + 1 :]) - usual, 0))
    shifts = np.zeros(len(logs) - 1)
    if len(logs) < 2 * _WINDOW:
        return shifts
    windows = sliding_window_view(logs, _WINDOW)
    means, peaks = windows.mean(axis=1), windows.max(axis=1)
    change = means[_WINDOW:] - means[:-_WINDOW]
    clear = np.maximum(means[_WINDOW:] - peaks[:-_WINDOW], means[:-_WINDOW] - peaks[_WINDOW:])
    sizes = np.where(clear >= np.log(2 * _NEAR), np.abs(change), 0)
    while sizes.max() >= np.log(_STEP):
        at = int(sizes.argmax())
        shifts[at + _WINDOW - 1] = change[at]
        sizes[max(at - _WINDOW + 1, 0) : at + _WINDOW] = 0
    return shifts
