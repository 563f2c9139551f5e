"""The page for the board: the home country's place, its strengths and weaknesses, and what changed."""

from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Expression
from finstab_xl.templates.country_comparison import ranking
from finstab_xl.templates.country_comparison.ranking import CHANGE_OK, FIGURE, HOME_OK, MOVE, OK
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.summary import KeyFigure, Summary
from finstab_xl.templates.named_calls import Workings, why_not

_CHARTED, _EACH_END, _PARTS = 8, 3, 4


def summary_sheet(book: Book, work: Workings) -> Summary:
    summary = book.summary([*ranking.FEEDS, f"earlier_data if {CHANGE_OK}"], unit='"Rank 1 is the soundest"')
    leaders = ranking.standings_call(work, "leaders", _CHARTED)
    work.cell("profile_rows", f"=COUNT({work['profile'].columns(4).ref})")
    work.cell("since", '=IF(earlier_label="","the earlier figures",earlier_label&"")')
    work.cell("has_change", "=COUNT(place_overall_rank,place_earlier_rank)=2")
    placed = (
        'place_country&" ranks "&place_overall_rank&IF(place_shared_with>0," (shared)","")&" of "&place_countries'
        '&" countries on "&place_indicators&" soundness indicators."'
    )
    unplaced = 'place_country&" has no overall rank, because its figures have a gap."'
    strongest, weakest = (
        f'INDEX(profile,{row},1)&IF(INDEX(profile,{row},7)=INDEX(profile,{beside},7),", among others,","")'
        for row, beside in (("2", "3"), ("profile_rows+1", "profile_rows"))
    )
    both = f'SUBSTITUTE(" It is strongest on "&{strongest}&" and weakest on "&{weakest}&".",",.",".")'
    ends = f'IF(profile_rows>1,{both},"")'
    home = (
        f"IF({HOME_OK},IF(ISNUMBER(place_overall_rank),{placed},{unplaced})&{ends},{why_not('home_check')})"
    )
    summary.answer(f"=IF({OK},{home},{why_not('ranking_check')})")
    summary.figures(
        [
            KeyFigure(
                "Overall rank",
                "=place_overall_rank",
                "0",
                Expression(f'=IF({HOME_OK},"Of "&place_countries&" countries","")'),
                "home_rank",
            ),
            KeyFigure(
                "Sum of ranks",
                "=place_rank_sum",
                "0.0",
                Expression(
                    f'=IF(ISNUMBER(place_rank_sum),"The best is "&FIXED({leaders.cell(0, 1).ref},1),"")'
                ),
            ),
            KeyFigure(
                "Places gained",
                '=IF(has_change,place_earlier_rank-place_overall_rank,"")',
                "+0;-0;0",
                Expression('=IF(has_change,"From "&place_earlier_rank&" of "&place_earlier_countries,"")'),
                "places_gained",
            ),
        ]
    )
    rows = []
    for row in range(_CHARTED):
        name, total, place, _, is_home = (leaders.cell(row, column).ref for column in range(5))
        bars = (f"=IF(AND(ISNUMBER({total}),N({is_home})={flag}),{total},NA())" for flag in (0, 1))
        rows.append(list(map(Expression, [f'=IF(ISNUMBER({place}),{place}&". ","")&{name}', *bars])))
    feed = summary.feed(
        ["Country", "Others", "Home country"], rows, ["General", "0.0", "0.0"], "chart_standings"
    )
    series = tuple(
        Series(feed.cell(0, n), feed.body.columns(n), color) for n, color in ((1, "#A9B8CC"), (2, look.NAVY))
    )
    axis = Axis("Sum of ranks: shorter is sounder", "0", minimum=0)
    chart = Chart("", "bar", feed, feed.body.columns(0), series, y=axis, overlap=True, legend=False)
    first = (
        f'{leaders.cell(0).ref}&IF(N({leaders.cell(1, 2).ref})=1," shares the lead"," leads the standings")'
    )
    source = '"Source: the figures on the sheet Data. Ranks depend on which countries are compared."'
    point = Expression(f'=IF(ISNUMBER({leaders.cell(0, 2).ref}),{first},"The standings")')
    summary.charts([(point, chart)], Expression(f'=IF({OK},{source},"")'), 10)
    _add_profile(summary)
    _add_change(summary, work)
    return summary


def _add_profile(summary: Summary) -> None:
    summary.heading("Strongest and weakest indicators")
    rows = []
    for n in range(1, 2 * _EACH_END + 1):
        # The weakest comes last, and with few indicators none is shown twice.
        strong, back = n <= _EACH_END, 2 * _EACH_END - n
        row, shown = (
            (str(n), f"2*{n}-1<=profile_rows")
            if strong
            else (f"profile_rows-{back}", f"2*{back + 1}<=profile_rows")
        )
        word = "Strongest" if strong else "Weakest"
        cells = [f'"{word}"', *(f"INDEX(profile,{row}+1,{column})" for column in (1, 3, 4, 5))]
        rows.append([Expression(f'=IF({shown},{cell},"")') for cell in cells])
    top = summary.row
    formats = ["General", "General", FIGURE, FIGURE, "0.0"]
    summary.table([None, "Indicator", "Figure", "Median", "Rank"], rows, formats, [2, 5, 2, 2, 1])
    summary.sheet.names["summary_profile"] = summary.sheet.area(top + 1, 0, len(rows), 12)


def _add_change(summary: Summary, work: Workings) -> None:
    parts = work.call(
        "main_change", "has_change", ranking.EARLIER, f"output=change;limit={_PARTS}", _PARTS + 2, 6
    )
    move = "ROUND(place_rank_sum-place_earlier_sum,6)"
    verb = f'IF({move}=0,"is unchanged",IF({move}<0,"improved by ","worsened by ")&FIXED(ABS({move}),1))'
    none = 'IF(earlier_data_state="empty","What changed: no earlier figures were given","What changed")'
    summary.heading(Expression(f'=IF(has_change,"Since "&since&", the sum of ranks "&{verb},{none})'))
    rows = [
        [Expression(f"={parts.cell(row, column).ref}") for column in (0, 3, 4, 5)]
        for row in (*range(2, _PARTS + 2), 1)
    ]
    header = ["Indicator", "Earlier rank", "Rank", "Change"]
    summary.table(header, rows, ["General", "0.0", "0.0", MOVE], [6, 2, 2, 2])
    total = summary.sheet.area(summary.row - 1, 0, 1, 12)
    summary.sheet.highlight(total, "TRUE", {"bold": True, "bg_color": look.KEY_FIGURE.fill})
