"""Charts by what they show. A page lays their data out of sight, and draws them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import accumulate, pairwise
from typing import Any

from finstab_xl.books.kit.words import LONG_NAME, short_names, signed
from finstab_xl.cells.values import Cell
from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis, Kind

_MOST_LABELS = 6
_HIDDEN = Axis(hidden=True)


@dataclass(frozen=True)
class Trace:
    """A series with its values. `looks` are fields of `layout.chart.Series`."""

    name: str
    values: Sequence[Cell]
    color: str | None
    looks: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Figure:
    """`title` states the point, and `unit` is the line below it. `looks` are fields of `layout.chart.Chart`.

    `margins` are the points that stay free left and right of the plot, where labels need them.
    """

    title: str
    unit: str
    kind: Kind
    categories: Sequence[Cell]
    traces: Sequence[Trace]
    looks: dict[str, Any] = field(default_factory=dict)
    margins: tuple[float, float] | None = None


def axis_names(names: Sequence[str], room: int = LONG_NAME) -> list[str]:
    return [own if len(own) <= room else own[: room - 1].rstrip() + "…" for own in short_names(names)]


def _between(axis: Axis, low: float, high: float) -> Axis:
    """The ends keep six digits. A float's last ones vary with the processor, and would make a new chart of it."""
    return replace(axis, minimum=float(f"{low:.6g}"), maximum=float(f"{high:.6g}"))


def _room_for_labels(values: Sequence[float], room: float, *, across: bool) -> Axis:
    """A label left of a bar must also keep clear of the bar's name."""
    low, high = min(0, *values), max(0, *values)
    margin = room * (high - low or 1)
    return _between(
        _HIDDEN, low - margin * (1 + across) if low else 0, high + margin if high or not low else 0
    )


def scale_for(
    values: Sequence[float], number_format: str, *, at_most: float = math.inf, from_zero: bool = True
) -> Axis:
    """A scale from 0, or from below it, in about four round steps. An index need not be `from_zero`."""
    ends = [*values, 0] if from_zero else values
    low, high = min(ends), max(ends)
    rough = (high - low or 1) / 4.5
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * size for size in (1, 2, 5, 10) if power * size >= rough)
    top = min(step * max(math.ceil(high / step), math.floor(low / step) + 1, from_zero), at_most)
    return _between(Axis(number_format=number_format, step=step), step * math.floor(low / step), top)


def thinned(names: Sequence[Cell], most: int = _MOST_LABELS) -> list[str]:
    """Every few names, so that they stay level in every program."""
    every = next(step for step in (1, 2, 5, 10, 20, 50, 100, len(names)) if (len(names) - 1) / step < most)
    return [" " if at % every else str(name) for at, name in enumerate(names)]


def labelled_bars(
    title: str,
    unit: str,
    names: Sequence[str],
    values: Sequence[float],
    number_format: str,
    colors: Sequence[str] = (),
    *,
    across: bool = False,
) -> Figure:
    """Each bar carries its value, so there is no scale."""
    usual = max(colors, key=colors.count, default=look.BLUE)
    trace = Trace(unit, values, usual, {"colors": tuple(colors), "label_format": number_format})
    scale = _room_for_labels(values, 0.18 if across else 0.14, across=across)
    return Figure(title, unit, "bar" if across else "column", axis_names(names), [trace], {"y": scale})


def grouped_bars(
    title: str,
    unit: str,
    names: Sequence[str],
    traces: Sequence[Trace],
    number_format: str,
    *,
    across: bool = False,
    overlap: bool = False,
) -> Figure:
    """Several labelled bars for each name. They `overlap` if they run to either side of 0."""
    labelled = [replace(own, looks={"label_format": number_format}) for own in traces]
    scale = _room_for_labels([value for own in traces for value in own.values], 0.14, across=across)
    looks = {"y": scale, "legend": True, "overlap": overlap}
    return Figure(title, unit, "bar" if across else "column", axis_names(names), labelled, looks)


def stacked_bars(
    title: str,
    unit: str,
    names: Sequence[str],
    parts: Sequence[Trace],
    total: Trace | None,
    number_format: str,
    most_labels: int = 6,
) -> Figure:
    """Parts above and below 0 for each of a few periods, with a dot for their `total`."""
    columns = list(zip(*([value or 0 for value in own.values] for own in parts), strict=True))
    ends = [sum(map(partial(side, 0), column)) for column in columns for side in (min, max)]
    dots = [replace(total, looks={"as_line": True, "markers": True, "width": 0})] if total else []
    looks = {"y": scale_for(ends, number_format), "stacked": True, "legend": True}
    return Figure(title, unit, "column", thinned(names[::-1], most_labels)[::-1], [*parts, *dots], looks)


def waterfall(
    title: str,
    unit: str,
    names: Sequence[str],
    start: float,
    steps: Sequence[float],
    end: float,
    decimals: int,
) -> Figure:
    """From `start` through each step to `end`, which may also hold steps too small to show.

    `names` has one for each bar. Rises take the colour of alarm.
    """
    levels = list(accumulate([start, *steps]))
    low, high = min(*levels, end), max(*levels, end)
    # Where the steps are small, the axis starts above 0, and the line below the title says so.
    rough = max(high - low, high * 1e-3) or 1
    grain = 10.0 ** math.floor(math.log10(rough))
    cut = grain * math.floor((low - 3 * rough) / grain)
    floor = min(low, 0) if cut < low / 2 or low < 0 else cut
    room = 0.16 * (high - floor or 1)
    words = (f"{start:,.{decimals}f}", *(signed(step, decimals) for step in steps), f"{end:,.{decimals}f}")
    colors = (look.NAVY, *(look.RED if step > 0 else look.BLUE for step in steps), look.NAVY)
    traces = [
        Trace("Base", [0, *(max(min(pair), 0) for pair in pairwise(levels)), 0], None),
        Trace(unit, [start, *map(abs, steps), end], look.NAVY, {"colors": colors}),
        Trace("Room for the label", [room] * len(names), None, {"labels": words}),
    ]
    scale = _between(_HIDDEN, floor, high + room)
    return Figure(
        title,
        f"{unit}, axis from {floor:,.6g}" if floor else unit,
        "column",
        names,
        traces,
        {"y": scale, "stacked": True},
    )


def line_trace(
    name: str, values: Sequence[Cell], color: str, *, dashed: bool = False, label_at: int | None = None
) -> Trace:
    """A line, with its name written above one of its points."""
    labels = () if label_at is None else tuple(name if at == label_at else "" for at in range(len(values)))
    return Trace(name, values, color, {"as_line": True, "dashed": dashed, "labels": labels})


def line_chart(
    title: str, unit: str, names: Sequence[Cell], traces: Sequence[Trace], scale: Axis, most_labels: int = 11
) -> Figure:
    return Figure(title, unit, "line", thinned(names, most_labels), traces, {"y": scale})


def band_traces(edges: Sequence[Sequence[float]]) -> list[Trace]:
    """Areas to stack. The band between the middle two edges is the darkest."""
    widths = [[high - low for low, high in zip(*pair, strict=True)] for pair in pairwise(edges)]
    colors = (look.PALE if 2 * at + 1 == len(widths) else look.MIST for at in range(len(widths)))
    shown = (
        Trace(f"Band {at}", own, color) for at, (own, color) in enumerate(zip(widths, colors, strict=True), 1)
    )
    return [Trace("Lowest edge", edges[0], None), *shown]


def bands(
    title: str,
    unit: str,
    names: Sequence[Cell],
    edges: Sequence[Sequence[float]],
    lines: tuple[Trace, Trace],
    number_format: str,
) -> Figure:
    """`edges` run from the lowest to the highest.

    LibreOffice saves the lines of a stacked chart as stacked too, so each has an axis of its own, with one scale.
    """
    traces = band_traces(edges)
    scale = scale_for(
        [value for own in (*edges, *(line.values for line in lines)) for value in own], number_format
    )
    traces += [lines[0], replace(lines[1], looks=lines[1].looks | {"secondary": True})]
    looks = {"y": scale, "y2": replace(scale, hidden=True), "stacked": True}
    return Figure(title, unit, "area", thinned(names), traces, looks)
