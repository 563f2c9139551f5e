"""Charts over periods, which may lack dates, and the figures of tables."""

import datetime as dt
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.books.kit.figures import Figure, Trace, line_trace, scale_for, thinned
from finstab_xl.books.kit.time_charts import Span, fan, time_lines
from finstab_xl.books.kit.words import MINUS
from finstab_xl.books.stability_index.periods import NUMBERED, ShownPeriods
from finstab_xl.cells.values import Cell
from finstab_xl.jobs.importing.drawing import as_stored
from finstab_xl.layout.chart import Axis

_HALF_A_YEAR = dt.timedelta(182)


def minus_format(decimals: int, plus: str = "") -> str:
    digits = f"0.{'0' * decimals}" if decimals else "0"
    return f"{plus}{digits};{MINUS}{digits};{digits}"


def as_shown(values: Iterable[float], decimals: int) -> list[Cell]:
    """A blank for a gap, and 0 for what would show as 0, so that it has no sign."""
    return [None if own != own else float(own) if round(own, decimals) else 0.0 for own in values]


def period_line(name: str, values: Floats, color: str, *, thin: bool = False, dashed: bool = False) -> Trace:
    trace = line_trace(name, values.tolist(), color, dashed=dashed)
    return replace(trace, looks=trace.looks | {"width": 1.25}) if thin else trace


def _days(periods: ShownPeriods) -> list[dt.date]:
    """Undated periods are laid out by made-up days, which `_fitted` takes off again."""
    return periods.ends or [dt.date(2000, 1, 1) + dt.timedelta(at) for at in range(len(periods.names))]


def _with_decimals(scale: Axis) -> Axis:
    step = scale.step or 1
    decimals = next((count for count in range(8) if abs(round(step, count) - step) < 1e-3 * step), 8)
    return replace(scale, number_format=minus_format(decimals))


def _fitted(figure: Figure, periods: ShownPeriods) -> Figure:
    figure = replace(figure, looks=figure.looks | {"y": _with_decimals(figure.looks["y"])})
    if periods.step == 12:
        # A year's label goes under its point. At the year's start it would lie under that of the year before.
        years = replace(figure.looks["x"], minimum=as_stored(periods.ends[0]), number_format="yyyy")
        return replace(figure, looks=figure.looks | {"x": replace(years, step=max(years.step, 12))})
    if periods.ends:
        return figure
    names = [own.removeprefix(NUMBERED) for own in periods.names]
    return replace(figure, categories=thinned(names), looks=figure.looks | {"x": Axis()})


def _drawn_span(traces: Sequence[Trace]) -> slice:
    filled = np.flatnonzero(~np.isnan(np.array([own.values for own in traces], dtype=float)).all(axis=0))
    return slice(int(filled[0]), int(filled[-1]) + 1)


def _around_its_years(crisis: Span, ends: Sequence[dt.date]) -> Span:
    """A year's label is under its point, so the shade lies around the points of the years that the crisis touches."""
    first, last = (ends[min(bisect_left(ends, day), len(ends) - 1)] for day in crisis)
    return crisis if crisis[1] <= ends[0] - 2 * _HALF_A_YEAR else (first - _HALF_A_YEAR, last + _HALF_A_YEAR)


def period_lines(
    title: str,
    unit: str,
    periods: ShownPeriods,
    lines: Sequence[Trace],
    crises: Sequence[Span] = (),
    *,
    from_zero: bool = True,
    most_labels: int = 11,
) -> Figure:
    """From the first period with a figure to the last.

    Give lines short names: in a file that it saved, LibreOffice wraps a longer one over its neighbour.
    """
    span = _drawn_span(lines)
    periods, lines = periods[span], [replace(own, values=own.values[span]) for own in lines]
    ends = periods.ends
    if periods.step == 12:
        crises = [_around_its_years(own, ends) for own in crises if own[0] <= ends[-1]]
    shaded = [(start, end) for start, end in crises if ends and start < ends[-1] and end > ends[0]]
    figure = time_lines(
        title,
        f"{unit}; crises shaded" if shaded else unit,
        _days(periods),
        lines,
        "General",
        shaded=shaded,
        from_zero=from_zero,
        most_labels=most_labels,
    )
    return _fitted(figure, periods)


def period_fan(
    title: str, unit: str, periods: ShownPeriods, edges: Floats, lines: Sequence[Trace], most_labels: int = 11
) -> Figure:
    """`edges` has a row for each period. One that has a gap there is passed over."""
    rows = np.flatnonzero(~np.isnan(edges).any(axis=1)).tolist()
    ends = [periods.ends[at] for at in rows if periods.ends]
    kept = ShownPeriods([periods.names[at] for at in rows], ends, periods.step)
    lines = [replace(own, values=[own.values[at] for at in rows]) for own in lines]
    figure = fan(title, unit, _days(kept), edges[rows].T.tolist(), lines, "General", most_labels=most_labels)
    return _fitted(figure, kept)


def two_scales(
    title: str,
    unit: str,
    periods: ShownPeriods,
    left: Trace,
    right: Sequence[Trace],
    level: float | None = None,
) -> Figure:
    """With a `level`, that figure of the right scale lies at the left one's 0."""
    span = _drawn_span([left])
    figure = period_lines(title, unit, periods, [left])
    others = [
        replace(
            own,
            values=[None if value != value else value for value in own.values[span]],
            looks=own.looks | {"secondary": True},
        )
        for own in right
    ]
    figures = [value for own in others for value in own.values if value is not None]
    if not figures:
        return figure
    looks = figure.looks | {"y2": _with_decimals(scale_for(figures, "General")), "legend": True}
    if level is not None:
        own = [value for value in left.values if value == value]
        looks |= {"y": _around(own, 0), "y2": _around(figures, level)}
    traces = [own if own.color else replace(own, name=" ") for own in figure.traces]
    return replace(figure, traces=[*traces, *others], looks=looks)


def _around(values: Sequence[float], middle: float) -> Axis:
    reach = max(abs(own - middle) for own in values)
    scale = scale_for([reach], "General")
    assert scale.maximum
    low, high = round(middle - scale.maximum, 9), round(middle + scale.maximum, 9)
    return _with_decimals(replace(scale, minimum=low, maximum=high, step=scale.maximum / 2))
