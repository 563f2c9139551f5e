"""Summary. It leads with SRISK where there is market data, and otherwise with the supervisory scores."""

from finstab_xl.cells.values import Grid
from finstab_xl.jobs.systemic_change import CAUSES
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.kit.book import UNIT_TEXT, Book
from finstab_xl.templates.kit.summary import COLUMNS, KeyFigure, Summary, amount, percent
from finstab_xl.templates.systemic_banks.results import BOTH
from finstab_xl.templates.systemic_banks.workings import report_column, text

_CHARTED, _NAMED = 8, 12
# With every third of ten months labelled, the latest is.
_MONTHS = 10
_SCALE = "[>=1000]#,##0;General"


def _trend(name: str, month: int = 0) -> str:
    return report_column("trend", name).cell(month).ref


def _either(market: str, scores: str, otherwise: str = '""') -> str:
    return f"IF(by_srisk,{market},IF(by_score,{scores},{otherwise}))"


def _words(market: str, scores: str) -> Expression:
    return Expression(f"={_either(market, scores)}")


def facts_sheet() -> Sheet:
    """The figures and words that Summary uses more than once."""
    sheet = Sheet("Summary workings", hidden=True, role="workings")
    sheet.title("What Summary is made from", [22, 40])
    banks, scores = report_column("scores", "bank"), report_column("scores", "score")
    first = {
        "leader": _either(text(report_column("market", "bank").cell(0)), text(banks.cell(0))),
        "leader_share": _either(report_column("market", "share").cell(0).ref, scores.cell(0).ref),
    }
    facts = {
        "by_srisk": f"ISNUMBER({_trend('total_srisk')})",
        "by_score": f"AND(NOT(market_given),ISNUMBER({scores.cell(0).ref}))",
        "total_srisk": f'IF(by_srisk,{_trend("total_srisk")},"")',
        **first,
        "top_count": f'COUNTIF({report_column("scores", "rank").ref},"<="&IF(ISNUMBER(top_rank),top_rank,8))',
        "classified": "LEN(INDEX(classes,1))>0",
        "run_compared": "ISNUMBER(INDEX(run_change,1,1))",
        "top_names": _names(banks.ref, "0", "top_count"),
    }
    for word in ("designated", "watch list", "undetermined"):
        key = word.split()[0]
        facts[f"{key}_count"] = f'COUNTIF(classes,"{word}")'
        facts[f"{key}_start"] = f'IFERROR(MATCH("{word}",classes,0)-1,0)'
        facts[f"{key}_names"] = _names(report_column("classes", "bank").ref, f"{key}_start", f"{key}_count")
    for row, (name, formula) in enumerate(facts.items(), 2):
        sheet.put(row, 0, name)
        sheet.put(row, 1, Expression(f"={formula}"), name=name)
    return sheet


def _names(banks: str, start: str, count: str) -> str:
    """A formula that lists `count` of the banks, after the first `start`."""
    listed = "&".join(
        f'IF({count}>={place},"{", " * (place > 1)}"&INDEX({banks},{start}+{place}),"")'
        for place in range(1, _NAMED + 1)
    )
    return f'IF({count}=0,"none",{listed}&IF({count}>{_NAMED}," and "&({count}-{_NAMED})&" more",""))'


def summary_of(book: Book) -> Summary:
    unit = f'IF(by_score,"Scores in percent of the system",{UNIT_TEXT})'
    summary = book.summary(BOTH, f'IF(OR(by_srisk,by_score),{_trend("date")}&"",NA())', unit)
    short, known, share = _trend("banks_short"), _trend("banks_with_srisk"), percent("leader_share")
    market = (
        f'IF({short}=0,"None of the "&{known}&" banks with a result would lack capital in a crisis.",'
        f'"In a crisis, "&{short}&" of "&{known}&" banks would lack "&{amount("total_srisk")}&" of capital. "'
        f'&leader&" accounts for "&{share}&" of that.")'
    )
    held = percent(_trend("top_scores"))
    scores = (
        f'leader&" is the most systemically important bank, with a score of "&{share}&". The top "&top_count&'
        f'" hold "&{held}&" of the system."'
    )
    gates = "".join(f'IF(LEFT({own}_check_gate,5)="Error",{own}_check_gate,' for own in ("market", "score"))
    waiting = f'IF(data_check<>"OK",data_check,{gates}"There is no result: the sheet Checks says why.")))'
    summary.answer(f"={_either(market, scores, waiting)}")
    without = f"(SUMPRODUCT(--(LEN(INDEX(market_results,0,1))>0))-1-{known})"
    total = "FIXED(total_srisk,IF(total_srisk<100,1,0))"
    figures = [
        (
            '"Total shortfall"',
            '"Banks scored"',
            total,
            f"COUNT({report_column('scores', 'score').ref})",
            'TRIM(currency&" "&unit)',
            '"on six indicators"',
        ),
        (
            '"Banks short"',
            '"Top "&top_count',
            short,
            held,
            f'"of "&{known}&IF({without}>0,"; "&{without}&" more without a result","")',
            '"their scores together"',
        ),
        (
            '"Largest share"',
            '"Highest score"',
            f'IF({short}=0,"none",{share})',
            share,
            f'IF({short}=0,"",leader)',
            "leader",
        ),
    ]
    designated = 'IF(classified,designated_count,"n/a")'
    second = 'IF(classified,"and "&watch_count&" on the watch list","needs both approaches")'
    figures.append(('"Designated"', '"Designated"', designated, designated, second, second))
    summary.figures(
        [KeyFigure(_words(*own[:2]), _words(*own[2:4]).text, "0", _words(*own[4:])) for own in figures]
    )
    _charts(summary)
    _designation(summary)
    _change(summary)
    return summary


def _charts(summary: Summary) -> None:
    def figure(market: str, score: str) -> Expression:
        cell = _either(f"IF(N({market})>0,100*{market},NA())", f"100*{score}", "NA()")
        return Expression(f"=IFERROR({cell},NA())")

    leaders: Grid = []
    for place in range(_CHARTED):
        bank, share = (report_column("market", name).cell(place) for name in ("bank", "share"))
        name = _words(
            f'IF(IFERROR(N({share.ref}),0)>0,{text(bank)},"")',
            text(report_column("scores", "bank").cell(place)),
        )
        leaders.append([name, figure(share.ref, report_column("scores", "score").cell(place).ref)])
    months: Grid = []
    for month in reversed(range(_MONTHS)):
        label = f"LEFT({_trend('date', month)},7)"
        total = _either(f"1*{_trend('total_srisk', month)}", f"100*{_trend('top_scores', month)}", "NA()")
        months.append([_words(label, label), Expression(f"=IFERROR({total},NA())")])
    banks = summary.feed(["Bank", "Figure"], leaders, ["General", look.AMOUNT], "chart_banks")
    trend = summary.feed(["Month", "Figure"], months, ["General", look.AMOUNT], "chart_trend")
    figures, labels = trend.body.columns(1).fixed, trend.body.columns(0).fixed
    oldest = f"MATCH(TRUE,INDEX(ISNUMBER({figures}),0),0)"
    start = summary.sheet.array(trend.cell(_MONTHS + 2), f"=IFERROR({oldest},{_MONTHS})", look.NOTE).fixed
    then, now = f"INDEX({figures},{start})", trend.cell(_MONTHS, 1).fixed
    moved = (
        f'IF({start}={_MONTHS}," at the data date",IF(ABS({now}-{then})<=0.01*{then}," is little changed",'
        f'IF({now}>{then}," has risen"," has fallen"))&" since "&INDEX({labels},{start}))'
    )
    unit = 'IF(TRIM(currency&unit)="",""," ("&TRIM(currency&" "&unit)&")")'
    points = [
        _words(
            'IF(total_srisk>0,leader&" would lack the most (% of the total)","No bank would lack capital")',
            'leader&" has the highest score (%)"',
        ),
        _words(f'"The total shortfall"&{moved}&{unit}', f'"The score of the top "&top_count&{moved}&" (%)"'),
    ]
    source = _words(
        '"Source: the inputs of this workbook. The shortfall is SRISK: the capital needed,'
        ' after a market crash, to hold "&'
        f'{percent("IF(ISNUMBER(option_k),option_k,0.08)")}&" of assets."',
        "\"Source: the indicators in this workbook. A score is a bank's weighted share of six indicators' totals.\"",
    )

    def chart(feed: Area, bars: bool) -> Chart:
        series = (Series(feed.cell(0, 1), feed.body.columns(1), look.BLUE if bars else look.NAVY),)
        scale = Axis(number_format=_SCALE, minimum=0)
        across = Axis(label_every=1 if bars else 3)
        return Chart(
            "", "bar" if bars else "column", feed, feed.body.columns(0), series, across, scale, legend=False
        )

    summary.charts(list(zip(points, (chart(banks, True), chart(trend, False)), strict=True)), source, 14)


def _designation(summary: Summary) -> None:
    summary.heading("Which banks are systemic")
    alone = _either(
        '"A designation needs the supervisory scores too. "&IF(score_check_ready,'
        '"The Indicators give no result: see Checks.",'
        '"Fill in Indicators to rank the banks both ways.")',
        '"Highest scores: "&top_names&". A designation needs market data too."',
    )
    summary.text(
        Expression(f'=IF(classified,"Designated: "&designated_names&".",{alone})'), 2, "summary_designated"
    )
    open_cases = 'IF(undetermined_count>0," Undetermined for lack of data: "&undetermined_names&".","")'
    summary.text(
        Expression(f'=IF(classified,"Watch list: "&watch_names&"."&{open_cases},"")'), 2, "summary_watched"
    )


def _change(summary: Summary) -> None:
    summary.heading("What changed")
    number, date, earlier, remark = (f"INDEX(run_facts,1,{place})" for place in range(1, 5))
    then, now = "INDEX(run_change,1,1)", f"INDEX(run_change,1,{len(CAUSES) + 2})"
    moved = f'IF({now}={then},"stayed at ",IF({now}>{then},"rose","fell")&" from "&{amount(then)}&" to ")'
    compared = (
        f'"From "&{earlier}&" to run "&{number}&" (data to "&{date}&"), the shortfall "&{moved}&{amount(now)}'
        f'&". "&{remark}'
    )
    press = "Press Run history to keep this result; later runs split the change by cause."
    hint = f'IF(ISNUMBER({number}),{remark},"{press}")'
    before = _trend("total_srisk", 1)
    monthly = (
        f'IF(ISNUMBER({before}),"At "&{_trend("date", 1)}&" the shortfall was "&{amount(before)}&". ","")'
    )
    held, entrants = _trend("top_scores", 1), _trend("entrants")
    scores = (
        f'IF(ISNUMBER({held}),"At "&{_trend("date", 1)}&" the top banks held "&{percent(held)}&". "&'
        f"IF(LEN({entrants})>0,"
        f'"New in the top: "&{entrants}&".","No bank has entered the top since."),'
        '"There is no earlier report to compare with.")'
    )
    summary.text(_words(f"IF(run_compared,{compared},{monthly}&{hint})", scores), 3, "summary_change")
    # The table shows only beside a comparison, so rules draw it.
    sheet, span = summary.sheet, COLUMNS // len(CAUSES)
    titles = {"LRMES": "Crisis loss (LRMES)", "Equity": "Market value"}
    for place, cause in enumerate(CAUSES):
        part = f"INDEX(run_change,1,{place + 2})"
        signed = f'IF({part}>0,"+","")&FIXED({part},IF(MAX({then},{now})<1000,1,0))'
        for row, cell in enumerate((f'"{titles.get(cause, cause)}"', signed), summary.row):
            formula = Expression(f'=IF(AND(by_srisk,run_compared),{cell},"")')
            sheet.paragraph(
                row, place * span, span, formula, look.PLAIN.but(align="center", bold=row > summary.row)
            )
    parts = sheet.names["summary_causes"] = sheet.area(summary.row, 0, 2, COLUMNS)
    sheet.highlight(parts, f"LEN({parts.cell(0).fixed})>0", {"bg_color": look.KEY_FIGURE.fill})
    summary.row += 2
    status = Expression('=IF(by_srisk,finstab_run_status&"","")')
    sheet.names["summary_run_status"] = sheet.paragraph(summary.row, 0, COLUMNS, status, look.ALERT)
    summary.row += 1
