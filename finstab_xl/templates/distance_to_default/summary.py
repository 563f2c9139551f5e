"""Summary: the system at the data date, its weakest members, and the last run's trend and changes."""

from finstab_xl.cells.values import Grid
from finstab_xl.jobs.merton_log import TREND_POINTS
from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Expression
from finstab_xl.templates.distance_to_default.results import AMOUNT, DD, TEXT
from finstab_xl.templates.distance_to_default.workings import (
    FEEDS,
    FIRMS,
    SECTORS,
    StackedWorkings,
    option_cell,
    picked,
    text_or_empty,
)
from finstab_xl.templates.guards import number_or_na
from finstab_xl.templates.kit.book import UNIT_TEXT
from finstab_xl.templates.kit.summary import KeyFigure, Summary, amount, iso_date

_WEAKEST = 5
_RAN = "ISNUMBER(INDEX(run_trend,1,2))"
_NO_RUN = "Press Run history for the trend, and for what changed."
_LARGE = "[<100]0.00;#,##0"


def _word(row: int) -> str:
    return f"INDEX(run_words,{row},1)"


def summary_page(workings: StackedWorkings) -> Summary:
    summary = workings.book.summary(FEEDS, "IF(firm_count>0,second_date_used,NA())")
    _headline(summary, workings)
    _weakest(summary, workings)
    _trend(summary)
    _change(summary)
    return summary


def _headline(summary: Summary, workings: StackedWorkings) -> None:
    before, now = workings.sectors
    left_out = 'IF(firms_counted<firm_count," Firms without a result: "&(firm_count-firms_counted)&".","")'
    sentence = (
        '"At "&second_date_used&" the system is "&FIXED(ABS(system_dd),2)&" standard deviations "&'
        'IF(system_dd<0,"past the point of default","from default")&", and its creditors\' expected loss is "&'
        f'{amount("system_loss")}&"."&{left_out}'
    )
    awaited = 'IF(data_check_ready,"There is no result. The sheet Checks says why.",data_check_gate)'
    summary.answer(f"=IF(has_result,{sentence},{awaited})")

    def figure(title: str, column: str, form: str, text: str, name: str) -> KeyFigure:
        then = before.of_all(column)
        note = f'=IF(AND(has_result,ISNUMBER({then})),{text.format(then)}&" at "&first_date_used,"")'
        return KeyFigure(
            title, f'=IF(has_result,{text_or_empty(now.of_all(column))},"")', form, Expression(note), name
        )

    summary.figures(
        [
            figure("Distance to default", "weighted_dd", DD, "FIXED({},2)", "system_dd"),
            figure("Probability of default", "weighted_pd", look.PERCENT, 'FIXED(100*{},2)&"%"', "system_pd"),
            figure("Expected loss", "expected_loss", _LARGE, "FIXED({0},IF({0}<100,2,0))", "system_loss"),
            figure("Firms counted", "firms", "0", "{}", "firms_counted"),
        ]
    )
    summary.sheet.heights[summary.row - 1] = 15
    horizon = option_cell("horizon")
    kind = f'IF({option_cell("drift")}="fitted","use the fitted growth of assets","are risk-neutral")'
    summary.text(
        Expression(
            f'="Merton\'s model over "&IF(OR({horizon}="",{horizon}=1),"one year",{horizon}&" years")&", with firms '
            f'weighted by assets. A shorter distance means more risk. Probabilities "&{kind}&", and are not '
            'calibrated to any record of defaults."'
        ),
        2,
        small=True,
    )


def _weakest(summary: Summary, workings: StackedWorkings) -> None:
    firms, sectors = workings.firms[1], workings.sectors[1]
    keys = [
        f"IF({row}<sector_count,{number_or_na(sectors.at(row, 'weighted_dd'))},NA())"
        for row in range(SECTORS)
    ]
    (place,) = workings.lowest("Sectors' DD", keys, 1)
    name, dd = (picked(place, sectors.column(column)) for column in ("sector", "weighted_dd"))
    sector = f'IF(OR(sector_count<2,{place}=""),"",". The weakest sector is "&{name}&", at "&FIXED({dd},2))'
    summary.heading(Expression(f'="The firms nearest to default"&{sector}'))
    places = workings.lowest(
        "Firms' DD", [number_or_na(firms.at(row, "dd")) for row in range(FIRMS)], _WEAKEST
    )
    rows: Grid = []
    for own in places:
        *figures, flag = (picked(own, firms.column(name)) for name in ("firm", "dd", "pd", "put", "flag"))
        rows.append([Expression(f"={cell}") for cell in (*figures, f'IF({flag}="ok",""," "&{flag})')])
    top = summary.row + 1
    header = ["Firm", "Distance", "Probability", "Expected loss", "Flag"]
    summary.table(header, rows, [TEXT, DD, look.PERCENT, AMOUNT, TEXT], [3, 2, 2, 2, 3])
    summary.sheet.names["weakest_firms"] = summary.sheet.area(top, 0, _WEAKEST, 12)


def _trend(summary: Summary) -> None:
    gaps = '""', "NA()", "NA()"
    rows: Grid = [
        [Expression(f"=IF({_RAN},INDEX(run_trend,{row + 1},{at}),{gap})") for at, gap in enumerate(gaps, 1)]
        for row in range(TREND_POINTS)
    ]
    header = ["Date", "Distance to default", "Expected loss"]
    feed = summary.feed(header, rows, [look.DATE, DD, _LARGE], "chart_trend")
    dates, charts = feed.body.columns(0), []
    kinds = [
        ("The distance was shortest", "MIN", Axis("Standard deviations", "0.0"), look.BLUE),
        ("Expected loss was highest", "MAX", Axis("Amount", "[=0]0;[<10]0.0#;#,##0", minimum=0), look.RED),
    ]
    for column, (point, extreme, axis, color) in enumerate(kinds, 1):
        values = feed.body.columns(column)
        day = f"INDEX({dates.a1},MATCH({extreme}({values.a1}),{values.a1},0))"
        heading = f'=IF({_RAN},"{point} at "&{iso_date(day)},"{header[column]}")'
        series = (Series(feed.cell(0, column), values, color),)
        x = Axis(number_format="yyyy-mm", dates=True)
        charts.append((Expression(heading), Chart("", "line", values, dates, series, x, axis, legend=False)))
    source = (
        f'=IF({_RAN},"Source: market values and liabilities; "&{_word(1)}&". "&{UNIT_TEXT}&".","{_NO_RUN}")'
    )
    top = summary.row
    summary.charts(charts, Expression(source), 11)
    summary.sheet.heights |= {top: 24, summary.row - 1: 26}


def _change(summary: Summary) -> None:
    stale = summary.text(Expression(f'=IF({_RAN},finstab_run_status&"","")'), name="summary_run_status")
    summary.sheet.highlight(stale, "TRUE", {"font_color": look.RED, "bold": True})
    summary.heading(Expression(f'=IF({_RAN},{_word(2)},"What changed")'))
    sheet, header = summary.sheet, ["", "Then", "Firms' own risk", "Their weights", "Firms in or out", "Now"]
    summary.table(header, [], [TEXT] * len(header), [2] * len(header))
    sheet.names["summary_split"] = sheet.area(summary.row, 0, 2, 2 * len(header))
    for line, (title, plain_form) in enumerate((("Distance", DD), ("Expected loss", look.COUNT)), 1):
        sheet.paragraph(summary.row, 0, 2, title, look.CELL)
        for at in range(1, len(header)):
            form = "+{0};-{0};{0}" if 1 < at < len(header) - 1 else "{0}"
            figure = f"INDEX(run_change,{line},{at})"
            style = look.CELL.but(number_format=form.format(plain_form))
            cell = sheet.paragraph(
                summary.row, 2 * at, 2, Expression(f'=IF(ISNUMBER({figure}),{figure},"")'), style
            )
            if plain_form != DD:
                sheet.highlight(
                    cell, f"MAX($C{cell.row + 1}:$L{cell.row + 1})<100", {"num_format": form.format(DD)}
                )
        summary.row += 1
    summary.text(Expression(f'=IF({_RAN},{_word(3)},"{_NO_RUN}")'), 3, "summary_change")
