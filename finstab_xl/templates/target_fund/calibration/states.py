"""Appendix E: the first principal component, its break, and the years of each state."""

from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates import parts
from finstab_xl.templates.guards import number_or_na
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.settings import Setting, between, one_of
from finstab_xl.templates.target_fund.calibration.shared import (
    STATES,
    STUDY,
    WORKING,
    data_sheet,
    gated,
    labels,
    result_header,
    start,
    wide_settings,
)
from finstab_xl.templates.target_fund.inputs import sound

_YEARS, _SERIES = 80, 30
_TOP = 39
_SCORE = look.CELL.but(number_format="0.00")
_PCA = '"anchor="&macro_anchor&"; anchor_sign="&macro_anchor_sign&"; gaps="&macro_gaps'


def sheets(book: Book) -> list[Sheet]:
    note = "Macroeconomic series, each in any unit. Years down and series across."
    data = data_sheet(
        book,
        "macro_data",
        "E Macro",
        note,
        parts.example_table("dif_macro_invented.csv"),
        (_YEARS, _SERIES + 1),
        ["0", "#,##0.0#"],
        ["year"],
    )
    sheet = start(
        book,
        "E States",
        "Appendix E: the three states of the economy",
        [28, 12, 14, 14, 14, 14, 3, 12, 12, 12],
        "The series on E Macro are reduced to one score a year. Years below the break in the sorted scores are the "
        "crisis. The other two states end at the last year. The study's scores for Nigeria are at the lower right.",
        "macro_check",
        ["macro_data"],
    )
    check = f'FINSTAB_CHECK("MACRO_PCA",macro_data_cells,{_PCA})'
    book.check(
        "macro_check",
        "Macroeconomic series",
        check,
        needs=["macro_data"],
        optional=True,
        places={"data": "macro_data"},
    )
    years = between(1, _YEARS, "integer")
    wide_settings(
        sheet,
        9,
        "Setting",
        [
            Setting("Anchor", None, "The series that fixes the sign. Blank: the first.", name="macro_anchor"),
            Setting(
                "Anchor's sign",
                "positive",
                "negative if the anchor rises in bad times.",
                rule=one_of("positive", "negative"),
                name="macro_anchor_sign",
            ),
            Setting(
                "Gaps",
                "drop_series",
                "Leave out a series with gaps, or those years.",
                rule=one_of("drop_series", "drop_periods"),
                name="macro_gaps",
            ),
            Setting("Current, years", 2, "The study takes two.", rule=years, name="current_years"),
            Setting(
                "Cycle, years", 7, "The study takes seven: its longest cycle.", rule=years, name="cycle_years"
            ),
            Setting(
                "Crisis from",
                None,
                "Blank: the first year below the break.",
                rule=between(1900, 2200, "integer"),
                name="crisis_from",
            ),
            Setting(
                "Crisis to",
                None,
                "Blank: the last year below the break.",
                rule=between(1900, 2200, "integer"),
                name="crisis_to",
            ),
        ],
    )

    def pca(output: str) -> str:
        return gated("macro_check", f'MACRO_PCA(macro_data_cells,{_PCA}&"; output={output}")')

    sheet.put(_TOP - 1, 0, "Loadings", look.HEADING)
    loadings = sheet.area(_TOP, 0, _SERIES + 1, 3)
    sheet.array(
        loadings,
        pca(f"loadings; pad_rows={_SERIES + 1}"),
        _SCORE.but(ruled=False, align="left"),
        "macro_loadings",
    )
    sheet.put(_TOP - 1, 3, "Your scores", look.HEADING)
    scores = sheet.area(_TOP, 3, _YEARS + 1, 2)
    sheet.array(
        scores,
        pca(f"scores; pad_rows={_YEARS + 1}"),
        look.PLAIN.but(number_format="[>=1000]0;[<0]-0.00;0.00", align="right"),
        "macro_scores",
    )
    sheet.header(_TOP, 5, ["crisis"])
    flags = sheet.array(
        sheet.area(_TOP + 1, 5, _YEARS),
        gated("macro_check", f'MACRO_BREAK(macro_scores,"pad_rows={_YEARS}")'),
        look.PLAIN,
        "crisis_flags",
    )
    for area in (loadings, scores):
        result_header(sheet, area)
    year = scores.body.columns(0).fixed

    sheet.put(_TOP - 1, 7, "The study's Table 2E", look.HEADING)
    published = sheet.table(
        _TOP,
        7,
        ["year", "score"],
        parts.example_table("dif_table2e_first_component.csv")[1:],
        ["0", "0.00"],
        "published_scores",
    )
    sheet.header(_TOP, 9, ["crisis"])
    theirs = sheet.array(published.body.columns(2), "=MACRO_BREAK(published_scores)", name="published_flags")
    their_year = published.body.columns(0).fixed
    sheet.paragraph(
        36,
        0,
        10,
        f"Table 2E is from {STUDY}. Its scores weigh growth negatively (Table 1E), so its crisis years are "
        f"years of high growth.",
        look.NOTE,
    )

    sheet.header(18, 0, ["State", "From", "To"])
    labels(sheet, 19, 0, STATES)
    left = look.KEY_FIGURE.but(align="center")
    for row, length in ((19, "current_years"), (20, "cycle_years")):
        sheet.grid(
            row,
            1,
            [
                [
                    Expression(gated("macro_check", f"MAX({year})-{number_or_na(length)}+1")),
                    Expression(gated("macro_check", f"MAX({year})")),
                ]
            ],
            left,
        )
    sheet.header(18, 3, ["Study: from", "Study: to"])
    for row, back in ((19, 1), (20, 6)):
        sheet.grid(row, 3, [[Expression(f"=MAX({their_year})-{back}"), Expression(f"=MAX({their_year})")]])
    for column, (end, typed) in enumerate((("MIN", "crisis_from"), ("MAX", "crisis_to"))):
        sheet.array(
            sheet.area(21, 1 + column),
            gated("macro_check", f"IF(ISBLANK({typed}),{end}(IF({flags.fixed}=1,{year})),{typed})"),
            left,
        )
        sheet.array(sheet.area(21, 3 + column), f"={end}(IF({theirs.fixed}=1,{their_year}))")
    sheet.names |= {"state_years": sheet.area(19, 1, 3, 2), "published_years": sheet.area(19, 3, 3, 2)}
    labels(sheet, 23, 0, ["Share explained", "Score at the break"])
    sheet.array(sheet.area(23, 1), pca("explained"), look.CELL.but(number_format="0.0%"), "macro_explained")
    sheet.put(
        24,
        1,
        Expression(gated("macro_check", 'MACRO_BREAK(macro_scores,"output=threshold")')),
        _SCORE,
        "macro_threshold",
    )

    calm = f'COUNTIFS({year},">="&B22,{year},"<="&C22,{flags.fixed},0)'
    years_finding = (
        f'=IF(COUNT(state_years)<6,"Error: a setting on E States is blank, or the scores have no break.",'
        f'IF(B22>C22,"Error: the crisis ends before it starts.",IF(B21<MIN({year}),'
        '"Warning: the cycle is longer than the series.",'
        f'IF({calm}>0,"Warning: the crisis takes in "&{calm}&" years above the break. Type its years on E States.",'
        'FINSTAB_CHECK("MACRO_BREAK",macro_scores)))))'
    )
    sheet.put(17, 30, Expression(gated("macro_check", years_finding)), WORKING, "years_finding")
    waits = [(f"NOT({sound('macro_check')})", "Not used: it waits for E Macro.")]
    book.check("years_check", "Years of the states", "years_finding", unless=waits)

    sheet.grid(_TOP, 30, [["Year", "Score", "Break"]], look.NOTE)
    feed = [
        [
            Expression(f"=IF(ISNUMBER(E{line}),{cell},NA())")
            for cell in (f"D{line}", f"E{line}", "macro_threshold")
        ]
        for line in range(_TOP + 2, _TOP + 2 + _YEARS)
    ]
    points = sheet.grid(_TOP + 1, 30, feed, look.NOTE, "chart_macro")
    sheet.charts.append(
        Chart(
            "First principal component: years below the break are the crisis",
            "scatter",
            sheet.area(23, 2, 13, 8),
            points.columns(0),
            (
                Series(sheet.area(_TOP, 31), points.columns(1), look.BLUE, markers=True),
                Series(sheet.area(_TOP, 32), points.columns(2), look.RED, dashed=True),
            ),
            Axis(number_format="0"),
            Axis("Score", "0.0"),
        )
    )
    sheet.print_area = sheet.area(0, 0, _TOP + 41, 10)
    return [data, sheet]
