"""A network as a native chart: its members on a ring, with a line for each link."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from finstab_xl.books.kit.figures import Figure, Trace, axis_names
from finstab_xl.cells.values import Cell
from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis

_DOT_SIZES = (6, 9, 13)
_REACH = 0.94  # of a link: LibreOffice draws lines over dots
# The width and colour of light, middling and heavy links.
_LINK_LOOKS = ((0.5, look.PALE), (1.25, look.PALE), (2.5, look.BLUE))


@dataclass(frozen=True)
class NetworkMember:
    """Its dot grows with `size`."""

    name: str
    size: float
    color: str = look.NAVY


def network(
    title: str, unit: str, nodes: Sequence[NetworkMember], links: Sequence[tuple[int, int, float]]
) -> Figure:
    """Up to about 24 `nodes`, clockwise from the top. A link has the places of its two ends, and its weight.

    Give it a page's width and a height of about 260. Dots and lines have three sizes, by thirds of the largest.
    """
    points = _ring(len(nodes))
    # All series share one column of x. Each has a y only in its own rows, and an empty row parts two links.
    across: list[Cell] = [x for x, _ in points]
    rows: dict[int, dict[int, float]] = {}
    heaviest, largest = max((own[2] for own in links), default=0), max(own.size for own in nodes)
    for *ends, weight in links:
        across.append(0)
        for end in map(int, ends):
            rows.setdefault(_third(weight, heaviest), {})[len(across)] = round(_REACH * points[end][1], 4)
            across.append(round(_REACH * points[end][0], 4))
    traces = []
    for third, own in sorted(rows.items()):
        width, color = _LINK_LOOKS[third]
        traces.append(Trace("Links", [own.get(row) for row in range(len(across))], color, {"width": width}))
    for at, (node, name) in enumerate(zip(nodes, axis_names([own.name for own in nodes]), strict=True)):
        dot: dict[str, object] = {
            "width": 0,
            "markers": True,
            "marker_size": _DOT_SIZES[_third(node.size, largest)],
        }
        dot |= {"named": True, "label_side": "right" if points[at][0] >= 0 else "left"}
        traces.append(
            Trace(name, [points[at][1] if row == at else None for row in range(len(across))], node.color, dot)
        )
    looks = {
        "x": Axis(minimum=-1.9, maximum=1.9, hidden=True),
        "y": Axis(minimum=-1.02, maximum=1.02, hidden=True),
    }
    return Figure(title, unit, "scatter", across, traces, looks)


def _ring(count: int) -> list[tuple[float, float]]:
    """Down the right side and up the left, at even heights, so that no two names meet."""
    right, left = (count + 1) // 2, count // 2
    heights = [(1, 1 - (2 * at + 1) / right) for at in range(right)]
    heights += [(-1, (2 * at + 1) / left - 1) for at in range(left)]
    return [(round(side * math.sqrt(1 - y * y), 4), round(y, 4)) for side, y in heights]


def _third(value: float, largest: float) -> int:
    return min(max(int(3 * value / largest), 0), 2) if largest > 0 else 0
