"""A native chart, in the terms that Excel, LibreOffice and the xlsx format share."""

from dataclasses import dataclass
from typing import Literal

from finstab_xl.layout.area import Area
from finstab_xl.layout.look import PLAIN

# A run tells its charts from the user's by the start of their names.
OUR_CHART = "FinStab chart"
Kind = Literal["column", "bar", "line", "scatter", "area"]
LabelSide = Literal["above", "below", "left", "right"]


@dataclass(frozen=True)
class Axis:
    """`dates` spaces the categories by date.

    A `hidden` axis has no labels or gridlines. `step` is the distance between the labels of a scale. On an axis
    of dates it is in months, and `minimum` and `maximum` are serial numbers.
    """

    title: str = ""
    number_format: str | None = None
    minimum: float | None = None
    maximum: float | None = None
    log: bool = False
    dates: bool = False
    hidden: bool = False
    step: float | None = None


@dataclass(frozen=True)
class Series:
    """`name` is the cell that holds the series' name. `as_line` draws a line over columns or areas.

    With no `color` it is invisible, and `colors` gives each bar its own. `label_format` writes each value at its
    point. `labels` writes these words there instead, and nothing where they are empty.
    One that is `named` has its name there, which LibreOffice does not wrap after saving, as it does `labels`.
    A line's labels lie on its `label_side`. `width` is the line's in points, and 0 leaves only its `markers`.
    """

    name: Area
    values: Area
    color: str | None
    as_line: bool = False
    secondary: bool = False
    dashed: bool = False
    markers: bool = False
    colors: tuple[str, ...] = ()
    label_format: str | None = None
    labels: tuple[str, ...] = ()
    named: bool = False
    label_side: LabelSide = "above"
    label_color: str = PLAIN.color
    width: float | None = None
    marker_size: int = 5

    @property
    def line_width(self) -> float:
        usual = 1.25 if self.dashed else 2
        return 0 if self.color is None else usual if self.width is None else self.width


@dataclass(frozen=True)
class Chart:
    """A chart that fills `place`. `x` is the category axis, also in a bar chart, where it runs down.

    Lines come last in `series`. `overlap` draws the bars of all series in one slot. A `bare` chart has no frame or
    ticks, and level labels. `plot_box` has the left, top, width and height within its axes, as shares of its own.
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
    bare: bool = False
    plot_box: tuple[float, float, float, float] | None = None

    def shape_of(self, series: Series) -> Kind:
        return "line" if series.as_line and self.kind != "scatter" else self.kind

    def label_place(self, series: Series) -> LabelSide | Literal["inside_base", "outside_end"]:
        """Excel has no place outside a stacked bar."""
        if self.shape_of(series) not in ("column", "bar"):
            return series.label_side
        return "inside_base" if self.stacked else "outside_end"
