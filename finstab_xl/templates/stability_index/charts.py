"""Charts over time, and the Figures sheet."""

from collections.abc import Sequence

from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.guards import number_or_na
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.named_calls import Workings, result_sheet
from finstab_xl.templates.stability_index.inputs import GROUPS, PERIODS
from finstab_xl.templates.stability_index.model import FEEDS, STATUS

_IN_LEGEND, _CHART_ROWS = 3, 14


def feed(work: Workings, name: str, values: str, width: int = 1) -> Area:
    """A range for a chart, which skips only #N/A."""
    return work.array(f"chart_{name}", f"={number_or_na(values)}", PERIODS, width)


def level(work: Workings, name: str, value: int, time: Area) -> Area:
    return work.array(f"chart_{name}", f"=IF(ISNUMBER({time.ref}),{value},NA())", PERIODS)


def line(
    work: Workings, name: str, values: Area, color: str, *, dashed: bool = False, secondary: bool = False
) -> Series:
    return Series(
        work.cell(f"legend_{len(work.sheet.names)}", name), values, color, dashed=dashed, secondary=secondary
    )


def time_chart(
    title: str, place: Area, time: Area, series: Sequence[Series], y: Axis, y2: Axis | None = None
) -> Chart:
    """A scatter chart, because its axis ends with the data."""
    years = Axis(number_format="General")
    return Chart(title, "scatter", place, time, tuple(series), years, y, y2 or Axis(), axis_at_foot=True)


def chart_data_sheet(book: Book, work: Workings) -> Sheet:
    note = "Figures 1 to 3 follow the paper's. A fourth or later group is named under its chart, in its line's colour."
    sheet = result_sheet(book, "Figures", "Charts of both indices", [12] * GROUPS, note, FEEDS, STATUS)
    sheet.freeze, sheet.landscape = (0, 0), False
    time = feed(work, "time", work["zscore_series"].body.columns(1).ref)
    zero, one = level(work, "zero", 0, time), level(work, "one", 1, time)
    zscore, chained = feed(work, "zscore", "zscore_index"), feed(work, "chained", "chained_index")

    def add(title: str, series: Sequence[Series], y: Axis, y2: Axis | None = None) -> int:
        # Three charts fill the first page.
        row = 4 + (_CHART_ROWS + 4) * len(sheet.charts)
        sheet.charts.append(
            time_chart(title, sheet.area(row, 0, _CHART_ROWS + 2, GROUPS), time, series, y, y2)
        )
        return row + _CHART_ROWS + 2

    for prefix, title, index, threshold, form in (
        ("zscore", "Figure 1. The z-score index and its sub-indices", zscore, zero, "0.0"),
        ("chained", "Figure 2. The chained index and its sub-indices", chained, one, "0.00"),
    ):
        table = work[f"{prefix}_series"].columns(3, GROUPS)
        groups = feed(work, f"{prefix}_groups", table.body.ref, GROUPS)
        lines = [
            Series(table.cell(0, n), groups.columns(n), look.PALETTE[n], in_legend=n < _IN_LEGEND)
            for n in range(GROUPS)
        ]
        own = [
            line(work, "Index", index, "#111111"),
            line(work, "Threshold", threshold, look.GREY, dashed=True),
        ]
        below = add(title, [*lines, *own], Axis("Index", form))
        for column, later in enumerate(lines[_IN_LEGEND:], 1):
            name = later.name.ref
            sheet.put(
                below, column, Expression(f'=IF(LEN({name})=0,"","— "&{name})'), look.PLAIN.but(bold=True)
            )
            cell = sheet.area(below, column)
            sheet.highlight(cell, f"LEN({cell.a1})>0", {"font_color": later.color})
    both = [
        line(work, "Z-score index (left)", zscore, look.BLUE),
        line(work, "Its threshold, 0", zero, look.BLUE, dashed=True),
        line(work, "Chained index (right)", chained, look.AMBER, secondary=True),
        line(work, "Its threshold, 1", one, look.AMBER, dashed=True, secondary=True),
    ]
    axis = Axis("Z-score index", "0.0")
    add("Figure 3. Both indices", both, axis, Axis("Chained index", "0.000"))
    plus = feed(work, "as_published", "IF(plus_signs,zscore_index,other_index)")
    economic = feed(work, "economic", "IF(plus_signs,other_index,zscore_index)")
    signs = [
        line(work, "Economic signs", economic, look.BLUE),
        line(work, "As published: all plus", plus, look.RED),
    ]
    add("The z-score index under both sets of signs", signs, axis)
    band = feed(work, "band", work["weight_band"].body.columns(2, 2).ref, 2)
    edges = [
        line(work, "Index", zscore, look.NAVY),
        line(work, "Top of the band", band.columns(1), look.BLUE, dashed=True),
        line(work, "Foot of the band", band.columns(0), look.GREEN, dashed=True),
    ]
    sheet.print_area = sheet.area(0, 0, add("The z-score index under random weights", edges, axis), GROUPS)
    return sheet
