"""A native chart, in the terms that Excel, LibreOffice and the xlsx format share."""

from dataclasses import dataclass
from typing import Literal

from finstab_xl.layout.area import Area

# A run tells its charts from the user's by the start of their names.
OUR_CHART = "FinStab chart"
Kind = Literal["column", "bar", "line", "scatter"]


@dataclass(frozen=True)
class Axis:
    """`dates` spaces the categories by date. `label_every` thins category labels."""

    title: str = ""
    number_format: str | None = None
    minimum: float | None = None
    maximum: float | None = None
    log: bool = False
    dates: bool = False
    label_every: int | None = None


@dataclass(frozen=True)
class Series:
    """`name` is the cell that holds the series' name. `as_line` draws a line over a column chart.

    Only templates may turn `in_legend` off, for a series that is empty until the user adds data.
    """

    name: Area
    values: Area
    color: str
    as_line: bool = False
    secondary: bool = False
    dashed: bool = False
    markers: bool = False
    in_legend: bool = True


@dataclass(frozen=True)
class Chart:
    """A chart that fills `place`. `x` is the category axis, also in a bar chart, where it runs down.

    Lines come last in `series`. `overlap` draws the bars of all series in one slot. Only templates may set
    `axis_at_foot`, which keeps the horizontal axis from covering a line at 0.
    """

    title: str
    kind: Kind
    place: Area
    categories: Area
    series: tuple[Series, ...]
    x: Axis = Axis()
    y: Axis = Axis()
    y2: Axis = Axis()
    stacked: bool = False
    overlap: bool = False
    legend: bool = True
    axis_at_foot: bool = False
