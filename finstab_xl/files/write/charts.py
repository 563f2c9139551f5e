"""Draw a chart into an xlsx file."""

import math
from typing import Any

from finstab_xl.layout import look
from finstab_xl.layout.chart import OUR_CHART, Axis, Chart, Series

_TEXT = {"name": look.FONT, "size": 9, "color": look.PLAIN.color, "bold": False}
_LEVEL = {"rotation": 360}  # XlsxWriter takes 0 for automatic
# LibreOffice moves the series of a second axis that is switched off to the first.
_UNSEEN = {"visible": True, "label_position": "none", "major_tick_mark": "none", "line": {"none": True}}


def add_chart(book: Any, page: Any, chart: Chart) -> None:
    subtype = "straight" if chart.kind == "scatter" else "stacked" if chart.stacked else None
    drawn = book.add_chart({"type": chart.kind} | ({"subtype": subtype} if subtype else {}))
    overlay = None
    for series in chart.series:
        target = drawn
        if series.as_line and chart.kind in ("column", "area"):
            target = overlay = overlay or book.add_chart({"type": "line"})
        target.add_series(_series(chart, series))
    if overlay:
        drawn.combine(overlay)
        overlay.axis_ids = (
            drawn.axis_ids
        )  # or, with a line on each axis, the first refers to axes that do not exist
        if chart.kind == "area":
            overlay.set_x2_axis({"position_axis": "on_tick", "visible": False})
    for part in filter(None, (drawn, overlay)):
        _cache_only_numbers(part)
        if any(series.labels or series.named for series in chart.series):
            _keep_labels_whole(part)

    spacing = {"date_axis": True, "major_unit_type": "months"} if chart.x.dates else {"text_axis": True}
    across = _axis(chart.x, grid=False) | {"label_position": "low"} | spacing
    up = _axis(chart.y, grid=True)
    if chart.bare:
        across |= {"major_tick_mark": "none", "line": {"color": look.PALE}, "num_font": _TEXT | _LEVEL}
        across |= {"position_axis": "on_tick"} if chart.kind == "area" else {}
        up |= {"major_tick_mark": "none", "line": {"none": True}}
    if chart.x.dates:
        across |= {"major_tick_mark": "outside"}
        _space_by_day(drawn)
    if chart.kind == "bar":
        # XlsxWriter's x is the horizontal axis. The first category goes on top, the scale stays below.
        drawn.set_y_axis(across | {"reverse": True, "crossing": "max"})
        drawn.set_x_axis(up)
    else:
        drawn.set_x_axis(across)
        drawn.set_y_axis(up | {"label_position": "low"})
    if any(series.secondary for series in chart.series):
        (overlay or drawn).set_y2_axis(_axis(chart.y2, grid=False) | (_UNSEEN if chart.y2.hidden else {}))
    title = {"name": chart.title, "name_font": _TEXT | {"size": 12, "bold": True, "color": look.NAVY}}
    drawn.set_title(title if chart.title else {"none": True})
    drawn.chart_name = f"{OUR_CHART} {chart.place.cell(0).a1}"
    drawn.set_legend({"position": "bottom", "font": _TEXT} if chart.legend else {"none": True})
    if chart.plot_box:
        drawn.set_plotarea({"layout": dict(zip(("x", "y", "width", "height"), chart.plot_box, strict=True))})
    drawn.set_chartarea({"border": {"none": True} if chart.bare else {"color": look.RULE}})
    drawn.show_hidden_data()
    if chart.kind == "line":
        # Told to leave a gap in a line with no markers, LibreOffice draws a 0. Excel joins across #N/A anyway.
        drawn.show_blanks_as("span")
    place = chart.place
    drawn.set_size(
        {
            "width": sum(page._size_col(column) for column in range(place.column, place.last_column + 1)) - 2,
            "height": sum(page._size_row(row) for row in range(place.row, place.last_row + 1)) - 2,
        }
    )
    page.insert_chart(place.row, place.column, drawn, {"description": chart.title})


def _space_by_day(drawn: Any) -> None:
    """XlsxWriter has no option for it. Left to choose, both programs move each point to the start of its month."""
    write_offset = drawn._write_label_offset

    def with_base_unit(offset: int) -> None:
        write_offset(offset)
        drawn._xml_empty_tag("c:baseTimeUnit", [("val", "days")])

    drawn._write_label_offset = with_base_unit


def _keep_labels_whole(drawn: Any) -> None:
    """A point's label is otherwise wrapped at a fifth of the chart's width."""
    write_body = drawn._write_a_body_pr

    def unwrapped(rotation: int | None, is_y_axis: bool) -> None:
        if rotation is None and not is_y_axis:
            drawn._xml_empty_tag("a:bodyPr", [("wrap", "none")])
        else:
            write_body(rotation, is_y_axis)

    drawn._write_a_body_pr = unwrapped


def _cache_only_numbers(drawn: Any) -> None:
    """Leave gaps out of the chart's stored points, which Protected View and previews draw.

    XlsxWriter stores a y of #N/A as 0. One such x makes it store them all as text, which plots at 1, 2, 3.
    """
    write_numbers = drawn._write_num_cache

    def write_x(series: dict[str, Any]) -> None:
        drawn._xml_start_tag("c:xVal")
        drawn._write_num_ref(series["categories"], drawn.formula_data[series["cat_data_id"]], "num")
        drawn._xml_end_tag("c:xVal")

    drawn._write_num_cache = lambda points: write_numbers([_number_or_gap(point) for point in points or ()])
    drawn._write_x_val = write_x  # only a scatter chart calls it


def _number_or_gap(point: Any) -> Any:
    try:
        return point if math.isfinite(float(point)) else None
    except (TypeError, ValueError):
        return None


def _series(chart: Chart, series: Series) -> dict[str, Any]:
    options: dict[str, Any] = {
        "name": f"={series.name.ref}",
        "categories": f"={chart.categories.ref}",
        "values": f"={series.values.ref}",
        "y2_axis": series.secondary,
    }
    if series.label_format or series.labels or series.named:
        options["data_labels"] = {
            "value": not series.named,
            "series_name": series.named,
            "num_format": series.label_format,
            "position": chart.label_place(series),
            "font": _TEXT | {"color": series.label_color},
            # XlsxWriter would take a leading = for a formula.
            "custom": [{"value": text.lstrip("=")} if text else {"delete": True} for text in series.labels],
        }
    if chart.shape_of(series) in ("column", "bar", "area"):
        fill = {"color": series.color} if series.color else {"none": True}
        options |= {"fill": fill, "border": {"none": True}, "gap": 30}
        options |= {"points": [{"fill": {"color": own}} for own in series.colors]} if series.colors else {}
        return options | ({"overlap": 100} if chart.overlap or chart.stacked else {})
    line = {"color": series.color, "width": series.line_width} | (
        {"dash_type": "dash"} if series.dashed else {}
    )
    paint = {"fill": {"color": series.color}, "border": {"color": series.color}}
    return options | {
        "line": line if series.line_width else {"none": True},
        "marker": {"type": "circle", "size": series.marker_size} | paint
        if series.markers
        else {"type": "none"},
    }


def _axis(axis: Axis, *, grid: bool) -> dict[str, Any]:
    options = {
        "name": axis.title or None,
        "name_font": _TEXT,
        "num_font": _TEXT,
        "num_format": axis.number_format,
        "min": axis.minimum,
        "max": axis.maximum,
        "log_base": 10 if axis.log else None,
        "major_unit": axis.step,
        "visible": not axis.hidden,
        "line": {"color": look.GREY},
        "major_gridlines": {"visible": grid and not axis.hidden, "line": {"color": look.RULE, "width": 0.5}},
    }
    return {key: value for key, value in options.items() if value is not None}
