"""The sheets of Appendices 2 to 4, and Figures 1 to 3."""

from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import Axis, Series
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.parts import header_where_filled
from finstab_xl.templates.stability_index import model
from finstab_xl.templates.stability_index.frame import (
    HEADER_ROW,
    PRINTED_INDICATORS,
    PRINTED_PERIODS,
    figures,
    line,
    period_column,
    result_sheet,
    time_chart,
)
from finstab_xl.templates.stability_index.workings import GROUPS, INDICATORS, PERIODS, NamedRanges

_PUBLISHED_GROUPS = 3
_HEAT = {"type": "3_color_scale"} | {
    f"{end}_{key}": value
    for end, z, color in (("min", -2.5, "#E57368"), ("mid", 0, "#FFFFFF"), ("max", 2.5, "#6FA3DB"))
    for key, value in (("type", "num"), ("value", z), ("color", color))
}


def zscores_sheet() -> Sheet:
    note = (
        "Each indicator's distance from its mean in the base periods, in sample deviations, after its sign. "
        "Red pulls the index down and blue lifts it."
    )
    call = model.table_call("BSSI_ZSCORE", "zscores", INDICATORS)
    sheet = _by_indicator("Z-scores", "Heat map of the z-scores (Appendix 2)", note, call, "zscores")
    sheet.highlights.append((sheet.names["zscores"].body, _HEAT))
    return sheet


def changes_sheet() -> Sheet:
    note = (
        "Each change since the period before, times the indicator's share of 1 / deviation in its group "
        "(equation 11). A group's changes add to its step."
    )
    call = model.table_call("CBM_INDEX", "changes", INDICATORS)
    return _by_indicator("Changes", "Adjusted changes (Appendix 3)", note, call, "adjusted_changes")


def _by_indicator(name: str, title: str, note: str, call: str, range_name: str) -> Sheet:
    sheet = result_sheet(name, title, (10, *[8.5] * INDICATORS), note)
    period_column(sheet)
    table = sheet.array(sheet.area(HEADER_ROW, 1, PERIODS + 1, INDICATORS), call, figures("0.00"), range_name)
    header_where_filled(sheet, table.rows(0))
    sheet.print_area = sheet.area(0, 0, HEADER_ROW + 1 + PRINTED_PERIODS, 1 + PRINTED_INDICATORS)
    return sheet


def index_sheets(work: NamedRanges) -> list[Sheet]:
    work.each("published_rows", '=IFERROR(MATCH(INDEX(nigeria_labels,{n}),published_periods,0),"")', PERIODS)
    rounding = "With the paper's data and signs, the differences are those of its rounding."
    widths = (10, *[10] * (GROUPS + 2 * _PUBLISHED_GROUPS + 3))
    zscore = result_sheet(
        "Z-score index",
        "The z-score index and its sub-indices (Appendix 4)",
        widths,
        f"The paper's statistical normalisation. Above 0 is above the average of the base periods. {rounding}",
    )
    chained = result_sheet(
        "Chained index",
        "The chained index and its sub-indices (Appendix 4)",
        widths,
        "The Conference Board's method, with a threshold of 1. It depends on units: rates must be in percentage "
        f"points, and with fractions it moves about a hundredth as far. {rounding}",
    )
    _fill_index(zscore, work, "zscore", "BSSI_ZSCORE", "")
    _fill_index(chained, work, "chained", "CBM_INDEX", "_cbm")
    return [zscore, chained]


def _fill_index(sheet: Sheet, work: NamedRanges, prefix: str, method: str, suffix: str) -> None:
    period_column(sheet)
    style = figures("0.0000")
    heading = look.PLAIN.but(align="right")
    sheet.put(HEADER_ROW, 1, "Index", heading)
    index = sheet.area(HEADER_ROW + 1, 1, PERIODS)
    sheet.array(index, model.index_call(method), style.but(bold=True), f"{prefix}_index")
    sheet.names[f"{prefix}_difference"] = _beside_published(sheet, index, f'"BSSI{suffix}"')
    column = 4
    for group in range(GROUPS):
        own = sheet.area(HEADER_ROW, column, PERIODS + 1)
        sheet.array(own, f"={work[f'{prefix}_subindices'].columns(group).ref}", style)
        if group < _PUBLISHED_GROUPS:
            _beside_published(sheet, own.body, f'{own.cell(0).fixed}&"{suffix}"')
        column += 3 if group < _PUBLISHED_GROUPS else 1
    header_where_filled(sheet, sheet.area(HEADER_ROW, 1, 1, column - 1))
    sheet.names[f"{prefix}_table"] = sheet.area(HEADER_ROW, 0, PERIODS + 1, column)
    sheet.print_area = sheet.area(0, 0, HEADER_ROW + 1 + PRINTED_PERIODS, column)


def _beside_published(sheet: Sheet, own: Area, series: str) -> Area:
    """Two more columns: the published figure of each period that has one, and ours less that."""
    place = f"MATCH({series},published_series,0)"
    header = [Expression(f'=IF(ISNUMBER({place}),"{text}","")') for text in ("Published", "Difference")]
    sheet.grid(HEADER_ROW, own.column + 1, [header], look.PLAIN.but(align="right"))
    rows = []
    for row in range(PERIODS):
        cell = f"INDEX(published,INDEX(published_rows,{row + 1}),{place})"
        ours, theirs = own.cell(row).a1, own.cell(row, 1).a1
        rows.append(
            [
                Expression(f'=IF(ISNUMBER({cell}),{cell},"")'),
                Expression(f'=IF({theirs}="","",{ours}-{theirs})'),
            ]
        )
    return sheet.grid(own.row, own.column + 1, rows, figures("0.0000").but(color=look.GREY)).columns(1)


def figures_sheet(work: NamedRanges) -> Sheet:
    note = "Figures 1 to 3 of the paper. A fourth or later group is named under its chart, in the colour of its line."
    sheet = result_sheet("Figures", "Figures", [14] * GROUPS, note)
    sheet.freeze, sheet.landscape = (3, 0), False
    time, one = work["chart_nigeria_time"], work.constant("one", "1", work["chart_nigeria_time"])
    zero = work["chart_zero"]
    for row, prefix, title, threshold, form in (
        (4, "zscore", "Figure 1. The z-score index and its sub-indices", zero, "0.0"),
        (22, "chained", "Figure 2. The chained index and its sub-indices", one, "0.00"),
    ):
        table = work[f"{prefix}_subindices"]
        groups = work.feed(f"{prefix}_groups", table.body.ref, GROUPS)
        lines = [
            Series(table.cell(0, n), groups.columns(n), look.PALETTE[n], in_legend=n < _PUBLISHED_GROUPS)
            for n in range(GROUPS)
        ]
        for column, later in enumerate(lines[_PUBLISHED_GROUPS:], 1):
            key = Expression(f'=IF(LEN({later.name.ref})=0,"","— "&{later.name.ref})')
            sheet.put(row + 17, column, key, look.PLAIN.but(bold=True, color=later.color))
        lines += [
            line(work, "Index", work.feed(prefix, f"{prefix}_index"), "#111111"),
            line(work, "Threshold", threshold, look.GREY, dashed=True),
        ]
        sheet.charts.append(
            time_chart(title, sheet.area(row, 0, 17, GROUPS), time, lines, Axis("Index", form))
        )
    both = [
        line(work, "Z-score index (left)", work["chart_zscore"], look.BLUE),
        line(work, "Its threshold, 0", zero, look.BLUE, dashed=True),
        line(work, "Chained index (right)", work["chart_chained"], look.AMBER, secondary=True),
        line(work, "Its threshold, 1", one, look.AMBER, dashed=True, secondary=True),
    ]
    axes = Axis("Z-score index", "0.0"), Axis("Chained index", "0.000")
    sheet.charts.append(
        time_chart("Figure 3. Both indices", sheet.area(40, 0, 17, GROUPS), time, both, *axes)
    )
    sheet.print_area = sheet.area(0, 0, 57, GROUPS)
    return sheet
