"""Native Excel charts: in full through COM, and on macOS as far as xlwings' portable classes reach."""

import secrets
from typing import Any

from xlwings import constants as xl
from xlwings.utils import hex_to_rgb, rgb_to_int

from finstab_xl.hosts.excel import native
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import OUR_CHART, Axis, Chart, Series

_CATEGORY, _VALUE = xl.AxisType.xlCategory, xl.AxisType.xlValue
_PRIMARY, _SECONDARY = xl.AxisGroup.xlPrimary, xl.AxisGroup.xlSecondary
_MSO_LINE_DASH = 4
_LABELS_LOW = -4134  # xlTickLabelPositionLow
_GAP_WIDTH = 30
_NONE, _LEVEL = -4142, -4128  # xlNone, xlTickLabelOrientationHorizontal
_OUTSIDE = 3  # xlTickMarkOutside
_DAYS, _MONTHS = 0, 1  # XlTimeUnit
# XlDataLabelPosition
_LABEL_PLACES = {"above": 0, "below": 1, "left": -4131, "right": -4152, "inside_base": 4, "outside_end": 2}


def draw_chart(target: Any, chart: Chart) -> None:
    """Add a chart to the xlwings sheet `target`, once its data and its row and column sizes are there."""
    if native.on_windows(target):
        _draw_through_com(target, chart)
        return
    earlier = len(target.charts)
    try:
        _draw_portably(target, chart)
    except Exception:
        # A half-made chart could mislead. Its figures are in the table.
        with native.cosmetic():
            if len(target.charts) > earlier:
                target.charts[earlier].delete()
            target.range(chart.place.cell(0).a1).value = f"Excel for Mac could not draw: {chart.title}"


def _type_of(chart: Chart, series: Series) -> str:
    """The chart type of one series, by its name in xlwings."""
    if chart.kind == "scatter":
        return "xy_scatter_lines" if series.markers else "xy_scatter_lines_no_markers"
    if series.as_line:
        return "line"
    if chart.kind in ("line", "area"):
        return f"{chart.kind}_stacked" if chart.stacked else chart.kind
    return f"{chart.kind}_{'stacked' if chart.stacked else 'clustered'}"


def _is_bars(chart: Chart, series: Series) -> bool:
    return chart.shape_of(series) in ("column", "bar")


def _cells(target: Any, chart: Chart, area: Area) -> Any:
    return (target if area.sheet == chart.place.sheet else target.book.sheets[area.sheet]).range(area.a1)


def _add_frame(target: Any, chart: Chart) -> Any:
    place = target.range(chart.place.a1)
    frame = target.charts.add(place.left, place.top, place.width, place.height, style=None)
    frame.name = f"{OUR_CHART} {secrets.token_hex(4)}"
    return frame


def _rgb(color: str) -> int:
    return rgb_to_int(hex_to_rgb(color))


def _draw_through_com(target: Any, chart: Chart) -> None:
    drawn = _add_frame(target, chart)
    com = drawn.api[1]
    for _ in range(com.SeriesCollection().Count):  # Excel may have guessed some from the selection
        com.SeriesCollection(1).Delete()
    drawn.chart_type = _type_of(chart, chart.series[0])

    bars = [series for series in chart.series if _is_bars(chart, series)]
    for series in bars:
        _add_series(target, drawn, chart, series)
    # Until the lines are added, every chart group is one of bars.
    for index in range(len({series.secondary for series in bars})):
        group = com.ChartGroups(index + 1)
        group.Overlap = 100 if chart.stacked or chart.overlap else 0
        group.GapWidth = _GAP_WIDTH
    for series in chart.series:
        if not _is_bars(chart, series):
            _add_series(target, drawn, chart, series)

    _set_category_axis(com.Axes(_CATEGORY, _PRIMARY), chart)
    _set_axis(com.Axes(_VALUE, _PRIMARY), chart.y, gridlines=True)
    if chart.kind == "scatter":
        com.Axes(_VALUE, _PRIMARY).TickLabelPosition = _LABELS_LOW
    if any(series.secondary for series in chart.series):
        native.put_english(com, "HasAxis", _VALUE, _SECONDARY, True)
        _set_axis(com.Axes(_VALUE, _SECONDARY), chart.y2)
    drawn.title = chart.title or None
    com.HasLegend = chart.legend
    com.PlotVisibleOnly = False
    if chart.bare:
        with native.cosmetic():
            _make_bare(com, chart)
    if chart.plot_box:
        with native.cosmetic():
            _place_plot(com, chart.plot_box)
    with native.cosmetic():
        if chart.legend:
            com.Legend.Position = xl.LegendPosition.xlLegendPositionBottom
        if chart.title:
            font = com.ChartTitle.Font
            font.Size, font.Bold, font.Color = 12, True, _rgb(look.NAVY)


def _make_bare(com: Any, chart: Chart) -> None:
    com.ChartArea.Format.Line.Visible = False
    across, up = com.Axes(_CATEGORY, _PRIMARY), com.Axes(_VALUE, _PRIMARY)
    across.MajorTickMark, up.MajorTickMark = _OUTSIDE if chart.x.dates else _NONE, _NONE
    if chart.x.hidden:
        across.Format.Line.Visible = False
    else:
        across.Format.Line.ForeColor.RGB = _rgb(look.PALE)
    up.Format.Line.Visible = False
    labels = across.TickLabels
    labels.Orientation, labels.Font.Size = _LEVEL, 9


def _place_plot(com: Any, box: tuple[float, float, float, float]) -> None:
    whole, plot = com.ChartArea, com.PlotArea
    width, height = whole.Width, whole.Height
    plot.InsideWidth, plot.InsideHeight = box[2] * width, box[3] * height
    plot.InsideLeft, plot.InsideTop = box[0] * width, box[1] * height


def _label(com: Any, chart: Chart, series: Series) -> None:
    place = _LABEL_PLACES[chart.label_place(series)]
    if series.named:
        com.HasDataLabels = True
        labels = com.DataLabels()
        labels.ShowSeriesName, labels.ShowValue = True, False
        labels.Position, labels.Font.Size, labels.Font.Color = place, 9, _rgb(series.label_color)
    if series.label_format:
        com.HasDataLabels = True
        labels = com.DataLabels()
        labels.Position, labels.Font.Size = place, 9
        native.put_english(labels, "NumberFormat", series.label_format)
    for number, words in enumerate(series.labels, 1):
        if words:
            point = com.Points(number)
            point.HasDataLabel = True
            label = point.DataLabel
            label.Text, label.Position, label.Font.Size = words.lstrip("="), place, 9


def _add_series(target: Any, drawn: Any, chart: Chart, series: Series) -> None:
    com = drawn.api[1].SeriesCollection().NewSeries()
    com.Values = _cells(target, chart, series.values).api
    com.XValues = _cells(target, chart, chart.categories).api
    native.put_english(com, "Name", f"={series.name.ref}")
    _style_series(native.as_series(com), chart, series)
    _label(com, chart, series)
    if series.color is None:
        com.Format.Fill.Visible = False
    for number, color in enumerate(series.colors, 1):
        if color != series.color:
            com.Points(number).Format.Fill.ForeColor.RGB = _rgb(color)
    if _is_bars(chart, series):
        com.InvertIfNegative = False
    elif chart.shape_of(series) != "area":
        com.Smooth = False
        line = com.Format.Line
        if series.line_width:
            line.Weight = series.line_width
        else:
            line.Visible = False
        if series.dashed:
            line.DashStyle = _MSO_LINE_DASH


def _style_series(drawn: Any, chart: Chart, series: Series) -> None:
    drawn.chart_type = _type_of(chart, series)
    group = "secondary" if series.secondary else "primary"
    if drawn.axis_group != group:
        drawn.axis_group = group
    if chart.shape_of(series) in ("column", "bar", "area"):
        with native.cosmetic():
            drawn.fill_color = series.color or "#FFFFFF"  # macOS has no way to hide it
        return
    with native.cosmetic():
        drawn.line_color = series.color or "#FFFFFF"
    with native.cosmetic():
        if series.markers:
            drawn.set(
                marker_style="circle",
                marker_size=series.marker_size,
                marker_foreground_color=series.color,
                marker_background_color=series.color,
            )
        else:
            drawn.marker_style = "none"


def _set_category_axis(com: Any, chart: Chart) -> None:
    if chart.kind != "scatter":
        kinds = xl.CategoryType
        com.CategoryType = kinds.xlTimeScale if chart.x.dates else kinds.xlCategoryScale
        if chart.x.dates:
            com.BaseUnit, com.MajorUnitScale, com.AxisBetweenCategories = _DAYS, _MONTHS, False
    _set_axis(com, chart.x, scaled=chart.kind == "scatter" or chart.x.dates)
    com.TickLabelPosition = _LABELS_LOW  # clear of negative values
    if chart.kind == "bar":
        # The first category at the top, as in its table, with the value axis still below.
        com.ReversePlotOrder = True
        com.Crosses = xl.AxisCrosses.xlAxisCrossesMaximum


def _set_axis(com: Any, axis: Axis, *, scaled: bool = True, gridlines: bool = False) -> None:
    if scaled:  # an axis of plain categories refuses these
        if axis.log:
            com.ScaleType = xl.ScaleType.xlScaleLogarithmic
            com.Crosses = xl.AxisCrosses.xlAxisCrossesMinimum  # or bars would hang down from 1
        if axis.minimum is not None:
            com.MinimumScale = float(axis.minimum)
        if axis.maximum is not None:
            com.MaximumScale = float(axis.maximum)
        if axis.step:
            com.MajorUnit = float(axis.step)
    if axis.hidden:
        com.TickLabelPosition, gridlines = _NONE, False
    if axis.number_format:
        native.put_english(com.TickLabels, "NumberFormat", axis.number_format)
    com.HasTitle = bool(axis.title)
    if axis.title:
        com.AxisTitle.Text = axis.title
    with native.cosmetic():
        com.HasMajorGridlines = gridlines
        if gridlines:
            com.MajorGridlines.Format.Line.ForeColor.RGB = _rgb(look.RULE)


def _draw_portably(target: Any, chart: Chart) -> None:
    """xlwings can only chart a whole rectangle, so each series is made, then pointed at its own cells."""
    if chart.kind == "scatter" and chart.x.hidden:
        raise ValueError("a drawing needs its points in their places")
    drawn = _add_frame(target, chart)
    first = chart.series[0].values
    down = first.width == 1
    if down and chart.series[0].name == first.cell(-1):
        first = first.rows(
            -1, first.height + 1
        )  # Excel would take a blank first value for a corner of labels
    seed = first.columns(0, len(chart.series)) if down else first.rows(0, len(chart.series))
    drawn.set_source_data(_cells(target, chart, seed), "columns" if down else "rows")
    if len(drawn.series) != len(chart.series):
        raise ValueError("Excel took some of the values for labels")
    drawn.chart_type = "line" if chart.kind == "scatter" else _type_of(chart, chart.series[0])
    for index, series in enumerate(chart.series):
        made = drawn.series[index]
        made.api.series_values.set(_cells(target, chart, series.values).api)
        made.name = str(_cells(target, chart, series.name).value)
    drawn.set_x_axis_values(_cells(target, chart, chart.categories))
    for index, series in enumerate(chart.series):
        _style_series(drawn.series[index], chart, series)

    axes = {"category_axis": chart.x, "value_axis": chart.y}
    if any(series.secondary for series in chart.series):
        axes["secondary_value_axis"] = chart.y2
    for which, axis in axes.items():
        _set_axis_portably(getattr(drawn, which), axis)
    with native.cosmetic():
        drawn.title = chart.title or None
    with native.cosmetic():
        drawn.legend.visible = chart.legend
        if chart.legend:
            drawn.legend.position = "bottom"
    with native.cosmetic():
        if chart.kind == "bar":
            drawn.category_axis.set(reverse_order=True, crosses="maximum")
    with native.cosmetic():
        if chart.overlap:
            drawn.api[1].chart_groups[1].overlap.set(100)


def _set_axis_portably(drawn: Any, axis: Axis) -> None:
    settings = {
        "title": axis.title or None,
        "number_format": axis.number_format,
        "minimum_scale": axis.minimum,
        "maximum_scale": axis.maximum,
        "crosses": "minimum" if axis.log else None,
    }
    with native.cosmetic():
        if axis.log:
            from appscript import k

            drawn.api.scale_type.set(k.scale_logarithmic)
    for name, value in settings.items():
        with native.cosmetic():
            if value is not None:
                setattr(drawn, name, value)
