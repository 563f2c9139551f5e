"""The page for the board: the latest reading, the index over time, and what moved it."""

from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis, Series
from finstab_xl.layout.sheet import Expression
from finstab_xl.templates.guards import number_or_na
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.summary import KeyFigure, Summary
from finstab_xl.templates.named_calls import SIGNED, Workings, why_not
from finstab_xl.templates.stability_index.charts import time_chart
from finstab_xl.templates.stability_index.inputs import GROUPS, PERIODS
from finstab_xl.templates.stability_index.model import FEEDS, OK, STATUS, ZSCORE

_PARTS = 6


def _when_ok(formula: str, otherwise: str = '""') -> Expression:
    return Expression(f"=IF({OK},{formula},{otherwise})")


def _signed(cell: str, decimals: int) -> str:
    return f'IF(ROUND({cell},{decimals})>0,"+","")&FIXED(ROUND({cell},{decimals}),{decimals})'


def summary_sheet(book: Book, work: Workings) -> Summary:
    summary = book.summary(
        (*FEEDS, "credit", "crises", "growth"),
        f"IF({OK},reading_last_period,NA())",
        '"Index: 0 is the average of the base periods"',
    )
    work.cell("has_change", "=ISNUMBER(reading_change)")
    side = 'IF(ROUND(reading_index,2)=0,"at",IF(reading_index>0,"above","below"))'
    band = (
        'IF(has_limits,IF(reading_index<lower_limit," and BELOW its lower warning limit",'
        'IF(reading_index>upper_limit," and ABOVE its upper warning limit"," and within its warning limits")),"")'
    )
    verb = 'IF(ROUND(reading_change,2)=0,"was unchanged",'
    verb += 'IF(reading_change>0,"rose by ","fell by ")&FIXED(ABS(reading_change),2))'
    moved = f'IF(has_change," It "&{verb}&" from "&reading_previous_period&".","")'
    stale = 'IF(EXACT(reading_period,reading_last_period),"",'
    stale += '" Gaps in the data leave "&reading_last_period&" without an index.")'
    level = f'"In "&reading_period&" the stability index was "&{_signed("reading_index", 2)}&": "&{side}&" its average"'
    summary.answer(_when_ok(f'{level}&{band}&"."&{moved}&{stale}', why_not("zscore_check")).text)
    warned = summary.text(_when_ok(STATUS), name="summary_signs")
    summary.sheet.highlight(warned, f'LEFT({warned.a1},5)="Signs"', {"font_color": look.RED, "bold": True})
    _add_figures(summary, work)
    _add_chart(summary, work)
    _add_change(summary, work)
    readings = 'TRIM(gap_reading&" "&warning_reading&" "&growth_reading)'
    summary.heading(Expression(f'=IF({readings}="","","Early warning")'))
    summary.text(Expression(f"={readings}"), 4, "summary_warning")
    return summary


def _add_figures(summary: Summary, work: Workings) -> None:
    work.array("reading_row", f"=IF({OK},MATCH(TRUE,ISNUMBER(zscore_index),0),1)")
    low, high = (f"INDEX(weight_band,reading_row+1,{column})" for column in (3, 4))
    form = "+0.00;-0.00;0.00"
    band = f'IF(ISNUMBER({low}),{_signed(low, 2)}&" to "&{_signed(high, 2)},"")'
    summary.figures(
        [
            KeyFigure(
                "Index",
                _when_ok("reading_index").text,
                form,
                _when_ok('"In "&reading_period'),
                "latest_index",
            ),
            KeyFigure(
                "Change",
                _when_ok("reading_change").text,
                form,
                _when_ok('IF(has_change,"Since "&reading_previous_period,"")'),
                "index_move",
            ),
            KeyFigure(
                "Place in its history",
                _when_ok('(reading_periods-reading_periods_lower)&" of "&reading_periods').text,
                "General",
                _when_ok('"1 is the highest reading"'),
            ),
            KeyFigure(
                "With other weights",
                _when_ok(band).text,
                "General",
                _when_ok('"Range in most draws of random weights"'),
            ),
        ]
    )


def _add_chart(summary: Summary, work: Workings) -> None:
    series = work["zscore_series"].body
    rows = []
    for row in range(PERIODS):
        time = series.cell(row, 1).ref
        limits = (f"IF(AND(has_limits,ISNUMBER({time})),{side}_limit,NA())" for side in ("upper", "lower"))
        cells = [number_or_na(time), number_or_na(series.cell(row, 2).ref), *limits]
        rows.append([Expression(f"={cell}") for cell in cells])
    header = ["Time", "Index", "Upper warning limit", "Lower warning limit"]
    feed = summary.feed(header, rows, ["0.00", *[look.DECIMAL] * 3], "chart_summary")
    lines = [
        Series(feed.cell(0, n), feed.body.columns(n), color, dashed=n > 1)
        for n, color in enumerate((look.NAVY, look.AMBER, look.RED), 1)
    ]
    for name, pick in (("highest", "MAX"), ("lowest", "MIN")):
        work.cell(
            f"{name}_period",
            f'=IF({OK},INDEX(index_periods,MATCH({pick}(zscore_index),zscore_index,0))&"","")',
        )
    point = _when_ok(
        '"The index was highest in "&highest_period&" and lowest in "&lowest_period', '"The index over time"'
    )
    found = work["found_weights"].body
    work.array(
        "papers_rows",
        f'=SUM(EXACT({found.columns(1).ref},"used")*EXACT({found.columns(8).ref},"Nigeria, 2014"))',
    )
    source = (
        '"Source: "&reading_indicators&" indicators, as z-scores against "&reading_base_from&" to "&reading_base_to&"."'
        '&IF(papers_rows>0," "&papers_rows&" are listed from the study of Nigeria (2014).","")'
        '&IF(base_periods=""," New data revise earlier readings.","")'
    )
    chart = time_chart("", feed, feed.body.columns(0), lines, Axis("Weighted mean z-score", "0.0"))
    summary.charts([(point, chart)], _when_ok(source))


def _add_change(summary: Summary, work: Workings) -> None:
    parts = work.call("main_moves", "has_change", ZSCORE, f"output=change;limit={_PARTS}", _PARTS + 2, 5)
    groups = work.call("main_group_moves", "has_change", ZSCORE, "output=group_change", GROUPS + 2, 5)
    leader, amount = parts.cell(2, 0).ref, parts.cell(2, 4).ref
    point = f'"What changed: "&IF({amount}<0,"the largest part was a fall","the largest part was a rise")'
    point = f'IF(LEN({leader})>55,{point},"What changed: "&{leader}&" moved the index most")'
    summary.heading(Expression(f'=IF(has_change,{point},"What changed")'))
    header = [
        "Contribution to the index",
        *(Expression(f'={parts.cell(0, n).ref}&""') for n in (2, 3)),
        "Change",
    ]
    rows = [
        [Expression(f"={parts.cell(row, column).ref}") for column in (0, 2, 3, 4)]
        for row in (*range(2, _PARTS + 2), 1)
    ]
    top = summary.row
    summary.table(header, rows, ["General", SIGNED, SIGNED, SIGNED], [6, 2, 2, 2])
    table = summary.sheet.names["summary_moves"] = summary.sheet.area(top + 1, 0, _PARTS + 1, 12)
    summary.sheet.highlight(table.rows(_PARTS), "TRUE", {"bold": True, "bg_color": look.KEY_FIGURE.fill})
    each = "&".join(
        f'IF(LEN({name})>0,"; "&{name}&" "&{_signed(groups.cell(row, 4).ref, 3)},"")'
        for row in range(2, GROUPS + 2)
        for name in [groups.cell(row).ref]
    )
    gaps = "IF(N(reading_indicators_with_gaps)>0,"
    gaps += '" Indicators with a gap in either period: "&reading_indicators_with_gaps&".","")'
    by_group = f'IF(N(reading_groups)>1,"By group: "&MID({each},3,999)&".","")'
    summary.text(Expression(f'=IF(has_change,TRIM({by_group}&{gaps}),"")'), 2, "summary_groups")
