"""Draw a native chart."""

from typing import Any
from uuid import uuid4

from finstab_xl.hosts.calc.model import CalcModel
from finstab_xl.hosts.calc.notation import to_api
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import OUR_CHART, Axis, Chart, Series

_TYPES = {"column": "Column", "bar": "Column", "line": "Line", "scatter": "Scatter", "area": "Area"}
# com.sun.star.chart.DataLabelPlacement
_LABEL_PLACES = {"above": 2, "left": 4, "below": 6, "right": 8, "inside_base": 12, "outside_end": 11}
_NUMBERS, _CATEGORIES, _DATES = 0, 2, 4  # com.sun.star.chart2.AxisType
_DAY, _MONTH = 0, 1  # com.sun.star.chart.TimeUnit
_CIRCLE = 8
_POINT = 35.2  # in hundredths of a millimetre
_DASH = "FinStab dash"
_TEXT = {"CharFontName": look.FONT, "CharHeight": 9.0, "CharWeight": 100.0}


def color(text: str) -> int:
    return int(text[1:], 16)


def chart_shapes(page: Any) -> list[Any]:
    """The frames of a sheet's charts, but for those in a group."""
    shapes, charts = page.getDrawPage(), page.getCharts().getElementNames()
    found = map(shapes.getByIndex, range(shapes.getCount()))
    return [own for own in found if own.getShapeType().endswith("OLE2Shape") and own.PersistName in charts]


def add_chart(book: CalcModel, chart: Chart) -> None:
    page, place = book.page(chart.place.sheet), book.span(chart.place)
    corner, size, name = place.Position, place.Size, f"FinStab {uuid4().hex[:8]}"
    frame = book.link.struct(
        "awt.Rectangle", X=corner.X, Y=corner.Y, Width=size.Width - 50, Height=size.Height - 50
    )
    page.getCharts().addNewByName(
        name, frame, [book.span(chart.series[0].values).getRangeAddress()], False, False
    )
    shapes = page.getDrawPage()
    shapes.getByIndex(shapes.getCount() - 1).set(Name=f"{OUR_CHART} {name[-8:]}")  # this name survives saving
    model = page.getCharts().getByName(name).getEmbeddedObject()
    model.lockControllers()
    try:
        _Drawing(book, model, chart).draw()
    finally:
        model.unlockControllers()


class _Drawing:
    def __init__(self, book: CalcModel, model: Any, chart: Chart) -> None:
        self._book, self._model, self._chart = book, model, chart
        self._root = book.link.root

    def _new(self, name: str) -> Any:
        return self._root.service(f"chart2.{name}")

    def draw(self) -> None:
        chart, enum = self._chart, self._root.enum
        diagram = self._model.getFirstDiagram()
        diagram.set(IncludeHiddenCells=True, MissingValueTreatment=0)  # 0 leaves a gap
        diagram.getWall().set(
            FillStyle=enum("drawing.FillStyle", "NONE"), LineStyle=enum("drawing.LineStyle", "NONE")
        )
        self._model.getPageBackground().set(
            LineStyle=enum("drawing.LineStyle", "NONE" if chart.bare else "SOLID"), LineColor=color(look.RULE)
        )
        system = diagram.getCoordinateSystems()[0]
        system.set(SwapXAndYAxis=chart.kind == "bar")
        self._plot(system)
        self._axes(system)
        if chart.plot_box:
            left, top, width, height = chart.plot_box
            diagram.set(
                RelativePosition=self._book.link.struct(
                    "chart2.RelativePosition", Primary=left, Secondary=top
                ),
                RelativeSize=self._book.link.struct("chart2.RelativeSize", Primary=width, Secondary=height),
                PosSizeExcludeAxes=True,
            )
        if chart.title:
            self._title(
                self._model, chart.title, CharHeight=12.0, CharWeight=150.0, CharColor=color(look.NAVY)
            )
        else:  # an empty title would be saved as an automatic one
            self._model.setTitleObject(None)
        legend = self._new("Legend")
        legend.set(
            Show=chart.legend,
            AnchorPosition=enum("chart2.LegendPosition", "PAGE_END"),
            Expansion=enum("chart.ChartLegendExpansion", "WIDE"),
            LineStyle=enum("drawing.LineStyle", "NONE"),
            FillStyle=enum("drawing.FillStyle", "NONE"),
            **_TEXT,
        )
        diagram.setLegend(legend)

    def _plot(self, system: Any) -> None:
        chart = self._chart
        groups: dict[str, list[Any]] = {}
        for series in chart.series:
            overlay, kind = chart.shape_of(series) != chart.kind, _TYPES[chart.shape_of(series)]
            drawn = self._series(series, kind)
            self._points(drawn, series)
            if chart.stacked and not overlay and kind != "Scatter":
                drawn.set(StackingDirection=self._root.enum("chart2.StackingDirection", "Y_STACKING"))
            groups.setdefault(kind, []).append(drawn)
        types = []
        for kind, members in groups.items():
            types.append(self._new(f"{kind}ChartType"))
            types[-1].setDataSeries(members)
            if kind == "Column":
                overlap = 100 if chart.overlap or chart.stacked else 0
                self._root.set_integers(types[-1], "OverlapSequence", [overlap] * 2)
                self._root.set_integers(types[-1], "GapwidthSequence", [30] * 2)
        system.setChartTypes(types)

    def _data(self, role: str, values: Area, name: Area | None = None) -> Any:
        provider = self._model.getDataProvider()

        def sequence(area: Area) -> Any:
            self._book.page(area.sheet)  # the provider would not say that it is missing
            # The provider reads addresses in whichever notation the user has chosen, and converts only this one.
            in_xml = to_api(area.ref).removesuffix(area.fixed) + area.fixed.replace(":", ":.")
            return provider.createDataSequenceByRangeRepresentation(provider.convertRangeFromXML(in_xml))

        labelled, numbers = self._new("data.LabeledDataSequence"), sequence(values)
        numbers.set(Role=role)
        labelled.setValues(numbers)
        if name:
            labelled.setLabel(sequence(name))
        return labelled

    def _series(self, series: Series, kind: str) -> Any:
        drawn, struct, ink = self._new("DataSeries"), self._book.link.struct, color(series.color or look.GREY)
        across = [self._data("values-x", self._chart.categories)] if kind == "Scatter" else []
        drawn.setData([*across, self._data("values-y", series.values, series.name)])
        drawn.set(Color=ink, AttachedAxisIndex=int(series.secondary))
        if kind in ("Column", "Area"):
            drawn.set(BorderStyle=self._root.enum("drawing.LineStyle", "NONE"))
            if series.color is None:
                drawn.set(FillStyle=self._root.enum("drawing.FillStyle", "NONE"))
            return drawn
        size = round(_POINT * series.marker_size)
        marker = struct(
            "chart2.Symbol",
            Style=self._root.enum("chart2.SymbolStyle", "STANDARD" if series.markers else "NONE"),
            StandardSymbol=_CIRCLE,
            Size=struct("awt.Size", Width=size, Height=size),
            FillColor=ink,
            BorderColor=ink,
        )
        drawn.set(LineWidth=round(_POINT * series.line_width), Symbol=marker)
        if not series.line_width:
            drawn.set(LineStyle=self._root.enum("drawing.LineStyle", "NONE"))
        elif series.dashed:
            dash = struct("drawing.LineDash", Dashes=1, DashLen=176, Distance=132)
            dashes = self._model.createInstance("com.sun.star.drawing.DashTable")
            if not dashes.hasByName(_DASH):
                dashes.insertByName(_DASH, dash)
            drawn.set(LineStyle=self._root.enum("drawing.LineStyle", "DASH"), LineDashName=_DASH)
        return drawn

    def _points(self, drawn: Any, series: Series) -> None:
        """The labels, and the colours of single bars."""
        if series.label_format or series.labels or series.named:
            shown = self._book.link.struct("chart2.DataPointLabel", ShowNumber=True)
            text = _TEXT | {"CharColor": color(series.label_color)}
            drawn.set(
                TextWordWrap=False, LabelPlacement=_LABEL_PLACES[self._chart.label_place(series)], **text
            )
        if series.named:
            drawn.set(Label=self._book.link.struct("chart2.DataPointLabel", ShowSeriesName=True))
        if series.label_format:
            form = self._book.format_key(series.label_format)
            drawn.set(Label=shown, LinkNumberFormatToSource=False, NumberFormat=form)
        for index, words in enumerate(series.labels):
            if words:
                field = self._new("DataPointCustomLabelField")
                field.setString(words)
                field.set(**text)
                drawn.getDataPointByIndex(index).set(Label=shown, CustomLabelFields=[field])
        for index, own in enumerate(series.colors):
            if own != series.color:
                drawn.getDataPointByIndex(index).set(Color=color(own))

    def _axes(self, system: Any) -> None:
        chart, enum = self._chart, self._root.enum
        across, up = system.getAxisByDimension(0, 0), system.getAxisByDimension(1, 0)
        scale: dict[str, Any] = {"AxisType": _NUMBERS, "Categories": None, "ShiftedCategoryPosition": False}
        if chart.kind != "scatter":
            scale = {
                "AxisType": _DATES if chart.x.dates else _CATEGORIES,
                "AutoDateAxis": chart.x.dates,
                "Categories": self._data("categories", chart.categories),
            }
            if chart.kind == "area" or chart.x.dates:
                scale["ShiftedCategoryPosition"] = False
        if chart.kind == "bar":  # the first category goes on top, and the scale stays below
            scale["Orientation"] = enum("chart2.AxisOrientation", "REVERSE")
            up.set(CrossoverPosition=enum("chart.ChartAxisPosition", "END"))
        else:
            up.set(LabelPosition=enum("chart.ChartAxisLabelPosition", "OUTSIDE_START"))
        self._axis(across, chart.x, upright=chart.kind == "bar", **scale)
        across.set(LabelPosition=enum("chart.ChartAxisLabelPosition", "OUTSIDE_START"))
        self._axis(up, chart.y, upright=chart.kind != "bar")
        up.getGridProperties().set(Show=not chart.y.hidden, LineColor=color(look.RULE))
        if chart.bare:
            across.set(MajorTickmarks=2 * chart.x.dates, LineColor=color(look.PALE), TextRotation=0.0)
            across.set(TextBreak=False, TextOverlap=True)
            up.set(MajorTickmarks=0, LineStyle=enum("drawing.LineStyle", "NONE"))
        if any(series.secondary for series in chart.series):
            second = self._new("Axis")
            system.setAxisByDimension(1, second, 1)
            second.set(CrossoverPosition=enum("chart.ChartAxisPosition", "END"))
            self._axis(second, chart.y2, upright=chart.kind != "bar")
            if chart.y2.hidden:  # switched off, it would hand its series to the first
                second.set(Show=True, DisplayLabels=False, MajorTickmarks=0)
                second.set(LineStyle=enum("drawing.LineStyle", "NONE"))

    def _axis(self, drawn: Any, axis: Axis, *, upright: bool, **scale: Any) -> None:
        for name, limit in (("Minimum", axis.minimum), ("Maximum", axis.maximum)):
            if limit is not None:
                scale[name] = float(limit)
        if axis.log:
            scale["Scaling"] = self._new("LogarithmicScaling")
        data = drawn.getScaleData()
        if axis.dates:
            scale["TimeIncrement"] = increment = data.TimeIncrement
            increment.set(TimeResolution=_DAY)
            if axis.step:
                months = self._book.link.struct("chart.TimeInterval", Number=int(axis.step), TimeUnit=_MONTH)
                increment.set(MajorTimeInterval=months)
        elif axis.step:
            scale["IncrementData"] = data.IncrementData
            scale["IncrementData"].set(Distance=float(axis.step))
        data.set(**scale)
        drawn.setScaleData(data)
        drawn.set(
            Show=not axis.hidden, LineColor=color(look.GREY), CharColor=color(look.PLAIN.color), **_TEXT
        )
        if axis.number_format:
            drawn.set(LinkNumberFormatToSource=False, NumberFormat=self._book.format_key(axis.number_format))
        if axis.title:
            self._title(drawn, axis.title).set(TextRotation=90.0 if upright else 0.0)

    def _title(self, owner: Any, text: str, **looks: Any) -> Any:
        words, title = self._new("FormattedString"), self._new("Title")
        words.setString(text)
        words.set(**(_TEXT | {"CharColor": color(look.PLAIN.color)} | looks))
        title.setText([words])
        owner.setTitleObject(title)
        return title
