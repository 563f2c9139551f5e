"""Charts over time. Each point sits at its own date, and a line's name stands at its end."""

import datetime as dt
import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from finstab_xl.books.kit.figures import Figure, Trace, axis_names, band_traces, scale_for
from finstab_xl.cells.values import Cell
from finstab_xl.jobs.importing.drawing import as_stored
from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis

# For up to six lines, in the order of their weight.
LINE_COLORS = (look.NAVY, look.BLUE, look.RED, "#A86A00", "#7B52AB", look.GREY)
_MONTHS_BETWEEN_LABELS = (1, 3, 6, 12, 24, 60, 120, 240, 600)
# In points: a letter's width, and the room for a scale's labels. In shares of the scale: the least gap between names.
_LETTER, _SCALE_ROOM, _NAME_GAP = 4.9, 36, 0.1
_LONGEST_NAME = 36
_ONE_DAY = dt.timedelta(1)
Span = tuple[dt.date, dt.date]


def time_lines(
    title: str,
    unit: str,
    dates: Sequence[dt.date],
    lines: Sequence[Trace],
    number_format: str,
    *,
    shaded: Sequence[Span] = (),
    at_most: float = math.inf,
    from_zero: bool = True,
    most_labels: int = 7,
) -> Figure:
    """`dates` rise, and a gap is None or NaN. Lines come from `line_trace`, and are named if there are several.

    `shaded` has the first and last day of each crisis. Give a probability `at_most=1`.
    """
    lines = [own for own in map(_with_gaps, lines) if _figures([own])]
    scale = scale_for(_figures(lines), number_format, at_most=at_most, from_zero=from_zero)
    spans = [(max(start, dates[0]), min(end, dates[-1])) for start, end in shaded]
    spans = [(start, end) for start, end in spans if start < end]
    edges = {day for start, end in spans for day in (start - _ONE_DAY, start, end, end + _ONE_DAY)}
    days = sorted({*dates, *(day for day in edges if dates[0] < day < dates[-1])})
    lines = [replace(own, values=_on(days, dates, own.values)) for own in lines]
    inside = [any(start <= day <= end for start, end in spans) for day in days]
    shades = [
        Trace("Crisis", [end if own else 0 for own in inside], look.SHADE)
        for end in (scale.maximum, scale.minimum)
        if spans and end and (end > 0) == (end == scale.maximum)
    ]
    if not shades and any(None in own.values for own in lines):
        # In a file's chart of lines alone, LibreOffice can only bridge a gap or draw a 0.
        shades = [Trace("Unseen", [None] * len(days), None)]
    names = _names_at_end(lines, scale) if len(lines) > 1 else []
    return _figure(title, unit, days, [*shades, *map(_marked_if_lone, lines), *names], scale, most_labels)


def stacked_areas(
    title: str,
    unit: str,
    dates: Sequence[dt.date],
    parts: Sequence[Trace],
    number_format: str,
    *,
    most_labels: int = 7,
) -> Figure:
    """Parts that are never negative, and add up to a total. A gap counts as nothing."""
    parts = [replace(own, values=[value or 0 for value in _with_gaps(own).values]) for own in parts]
    scale = scale_for([sum(own) for own in zip(*(own.values for own in parts), strict=True)], number_format)
    looks = {"x": _time_axis(dates, most_labels), "y": scale, "stacked": True, "legend": len(parts) > 1}
    return Figure(title, unit, "area", _serials(dates), parts, looks)


def fan(
    title: str,
    unit: str,
    dates: Sequence[dt.date],
    edges: Sequence[Sequence[float]],
    lines: Sequence[Trace],
    number_format: str,
    *,
    most_labels: int = 7,
) -> Figure:
    """`edges` run from the lowest to the highest, and have no gaps. Say in `unit` what the one or two lines are.

    LibreOffice saves the lines of a stacked chart as stacked too, so each has an axis of its own, with one scale.
    """
    lines = list(map(_with_gaps, lines))
    scale = scale_for([*(value for own in edges for value in own), *_figures(lines)], number_format)
    second = [replace(own, looks=own.looks | {"secondary": True}) for own in lines[1:2]]
    looks = {
        "x": _time_axis(dates, most_labels),
        "y": scale,
        "y2": replace(scale, hidden=True),
        "stacked": True,
    }
    return Figure(title, unit, "area", _serials(dates), [*band_traces(edges), lines[0], *second], looks)


def _figure(
    title: str, unit: str, days: Sequence[dt.date], traces: Sequence[Trace], scale: Axis, most_labels: int
) -> Figure:
    longest = max((len(own.name) for own in traces if own.looks.get("named")), default=0)
    kind = "line" if all(own.looks.get("as_line") for own in traces) else "area"
    looks = {"x": _time_axis(days, most_labels), "y": scale}
    margins = (_SCALE_ROOM, 10 + _LETTER * longest) if longest else None
    return Figure(title, unit, kind, _serials(days), traces, looks, margins)  # type: ignore[arg-type]


def _start(dates: Sequence[dt.date]) -> dt.date:
    """Months or quarters from 31 December start at its midnight. That day alone would add an empty year to the axis."""
    is_eve = (
        (dates[0].month, dates[0].day) == (12, 31) and len(dates) > 1 and (dates[1] - dates[0]).days < 100
    )
    return dates[0] + _ONE_DAY * is_eve


def _serials(dates: Sequence[dt.date]) -> list[Cell]:
    return list(map(as_stored, (_start(dates), *dates[1:])))


def _time_axis(dates: Sequence[dt.date], most_labels: int) -> Axis:
    """Labels stand at the start of their year or month, so the axis starts at one."""
    first, last = (12 * day.year + day.month - 1 for day in (_start(dates), dates[-1]))
    steps = (
        step for step in _MONTHS_BETWEEN_LABELS if last // step - first // step < most_labels - (step < 12)
    )
    step = next(steps, _MONTHS_BETWEEN_LABELS[-1])
    year, month = divmod(first - first % min(step, 12), 12)
    ends = as_stored(dt.date(year, month + 1, 1)), as_stored(dates[-1] + _ONE_DAY)
    return Axis("", "yyyy" if step >= 12 else "[$-809]mmm yyyy", *ends, dates=True, step=step)


def _with_gaps(trace: Trace) -> Trace:
    return replace(
        trace, values=[None if value is None or value != value else value for value in trace.values]
    )


def _figures(traces: Sequence[Trace]) -> list[float]:
    return [value for own in traces for value in own.values if value is not None]


def _on(days: Sequence[dt.date], dates: Sequence[dt.date], values: Sequence[Cell]) -> list[Cell]:
    """A line on further days, where the edges of a shading need a row. It keeps its course."""

    def value_on(day: dt.date) -> Cell:
        after = bisect_left(dates, day)
        if dates[after] == day:
            return values[after]
        (start, end), (low, high) = dates[after - 1 : after + 1], values[after - 1 : after + 1]
        return None if None in (low, high) else low + (high - low) * ((day - start) / (end - start))

    return list(map(value_on, days))


def _marked_if_lone(line: Trace) -> Trace:
    """A line with no two points in a row would not show."""
    joined = any(None not in pair for pair in pairwise(line.values))
    return line if joined else replace(line, looks=line.looks | {"markers": True})


def _names_at_end(lines: Sequence[Trace], scale: Axis) -> list[Trace]:
    """An unseen point for each line's name, right of the plot and clear of the others."""
    assert scale.minimum is not None and scale.maximum is not None
    gap, count = _NAME_GAP * (scale.maximum - scale.minimum), len(lines[0].values)
    ranked = sorted(
        zip(lines, axis_names([own.name for own in lines], _LONGEST_NAME), strict=True),
        key=lambda own: _figures(own[:1])[-1],
    )
    levels: list[float] = []
    for place, (line, _) in enumerate(ranked):
        highest = scale.maximum - gap * (len(ranked) - 1 - place)
        levels.append(min(max([_figures([line])[-1], *(below + gap for below in levels[-1:])]), highest))
    return [
        Trace(
            name,
            [*[None] * (count - 1), level],
            None,
            {
                "as_line": True,
                "named": True,
                "label_side": "right",
                "label_color": line.color,
            },
        )
        for (line, name), level in zip(ranked, levels, strict=True)
    ]
