"""Appendix F: failure rates by state, by rating, and from a logit."""

from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.models.failure import published
from finstab_xl.templates import parts
from finstab_xl.templates.guards import blank_as_text, na_as_text, number_or_na, unless_empty
from finstab_xl.templates.parts import Setting, between, one_of
from finstab_xl.templates.target_fund.calibration.shared import (
    KEY_PERCENT,
    PERCENT,
    STATES,
    STUDY,
    labels,
    result_header,
    start,
)

_BANKS, _HISTORY, _RATIOS = 1000, 1000, 10
_YES_NO = '"yes";;"no"'
_BARE = PERCENT.but(ruled=False)


def sheets() -> list[Sheet]:
    return [_rates(), _banks(), *_own_logit()]


def _rates() -> Sheet:
    sheet = start(
        "F Rates",
        "Appendix F: failure rates",
        [22, 16, 16, 16, 3, 16, 16, 16],
        f"FitchRatings' global bank failure rates, as given by {STUDY}. The study's main results use Table 1F; "
        "type newer rates over it.",
    )
    sheet.put(6, 0, "Table 1F: cumulative failure rates", look.HEADING)
    horizons = ["1 year", "2 years", "3 years"]
    sheet.header(7, 0, ["State", *horizons])
    labels(sheet, 8, 0, STATES)
    rates = sheet.grid(
        8, 1, published.CUMULATIVE_RATES, look.INPUT.but(number_format=look.PERCENT), "failure_rates"
    )
    sheet.validations.append((rates, between(0, 1)))
    sheet.put(6, 5, "Calibrated PD", look.HEADING)
    sheet.header(7, 5, horizons)
    used = [
        [Expression("=" + number_or_na(rates.cell(row, column).a1)) for column in range(3)]
        for row in range(3)
    ]
    sheet.grid(8, 5, used, KEY_PERCENT, "calibrated_pd")
    check = (
        '=IF(COUNT(failure_rates)<9,"Error: Table 1F needs nine numbers.",IF(OR(MIN(failure_rates)<0,'
        "MAX(failure_rates)>1),"
        '"Error: rates are fractions from 0 to 1.",IF(SUMPRODUCT((B9:C11>C9:D11)*1)>0,'
        '"Warning: a cumulative rate falls as the horizon grows.","OK")))'
    )
    parts.checks(sheet, 3, 8, [("Table 1F", check)], lines=1)

    sheet.put(12, 0, "Table 3F: one-year failure rates by rating", look.HEADING)
    sheet.header(13, 0, ["Individual rating", *STATES])
    bands = labels(sheet, 14, 0, list(published.RATES))
    sheet.array(bands.columns(1, 3), f"=PD_RATING({bands.fixed},B14:D14)", PERCENT, "rating_rates")
    sheet.paragraph(13, 5, 3, "Long-term ratings in the band", look.HEADER)
    for row, ratings in enumerate(published.LONG_TERM.values(), 14):
        sheet.paragraph(row, 5, 3, ", ".join(ratings), look.CELL)
    sheet.paragraph(
        24,
        0,
        8,
        "A and A/B are capped at B's rate. For all banks through the cycle Table 3F prints 1.71%; Tables 1F "
        "and 4F have 1.77%.",
        look.NOTE,
    )
    sheet.put(26, 0, "Table 4F: the two approaches to a one-year PD", look.HEADING)
    sheet.header(27, 0, ["State", "All banks", "Logit, or rated B", "Long-term B"])
    labels(sheet, 28, 0, STATES)
    second = ["=AVERAGE(logit_pd)", '=PD_RATING("B",A30)', '=PD_RATING("B",A31)']
    rows = [
        [f"=F{9 + index}", own, f'=PD_RATING("B",A{29 + index},"scale=long_term")']
        for index, own in enumerate(second)
    ]
    sheet.grid(28, 1, [list(map(Expression, row)) for row in rows], PERCENT, "pd_approaches")
    sheet.paragraph(
        31,
        0,
        8,
        "The current logit figure is the mean over F Banks. The study assumes a long-term rating of B but "
        "takes the rates of "
        "the individual rating B, a much stronger grade. The last column has the mean of D and D/E, where a "
        "long-term B lies.",
        look.NOTE,
    )
    return sheet


def _banks() -> Sheet:
    sheet = start(
        "F Banks",
        "Appendix F: each bank's one-year PD",
        [20, 17, 34, 3, 16, 9, *[13] * _RATIOS, 11, 11],
        "Give each bank's rating and ratios in the yellow table. The table on the left finds them by name, in "
        "the order "
        "of the Banks sheet. To simulate with them, paste a column as values under pd on Banks, "
        "and keep the horizon at 1 year.",
        "Invented ratings and ratios. The study's logit takes fractions of total assets.",
        span=11,
    )
    parts.settings(
        sheet,
        9,
        "Setting",
        [
            Setting(
                "State",
                "through the cycle",
                "Of the rates by rating.",
                rule=one_of(*published.STATES),
                name="rating_state",
            ),
            Setting(
                "Scale",
                "individual",
                "A to E, or long_term: AAA to C.",
                rule=one_of("individual", "long_term"),
                name="rating_scale",
            ),
            Setting(
                "Logit",
                "study",
                "Table 2F, or your own from F Logit.",
                rule=one_of("study", "own"),
                name="logit_model",
            ),
        ],
    )
    top = 14
    header, *rows = parts.example_table("dif_ratings_invented.csv")
    header += [None] * (_RATIOS + 2 - len(header))
    sheet.widths |= {6 + index: max(9, len(name or "") + 1) for index, name in enumerate(header[2:])}
    table = parts.input_table(
        sheet, top, 4, [header, *rows], _BANKS, ["General"] * 2 + [look.DECIMAL] * _RATIOS, "bank_ratios"
    )
    names, ratings = table.body.columns(0).fixed, table.body.columns(1).fixed
    # The two working columns stand apart, so that the check for values past the table does not see them.
    work = table.last_column + 2
    sheet.widths[work - 1] = 3
    sheet.header(top, work, ["By rating", "By logit"])
    rating = f'{blank_as_text("rating_state")},"scale="&rating_scale'
    pad = f"pad_rows={_BANKS}"
    by_rating = sheet.array(
        sheet.area(top + 1, work, _BANKS),
        f'=IF(COUNTA({ratings})=0,"",PD_RATING({na_as_text(ratings)},{rating}&"; {pad}"))',
        _BARE,
    )
    ratios = na_as_text("bank_ratios")
    by_logit = sheet.array(
        sheet.area(top + 1, work + 1, _BANKS),
        f'=IF(logit_model="own",PD_LOGIT({ratios},logit_fit,"{pad}"),PD_LOGIT({ratios},study_logit,"{pad}"))',
        _BARE,
        "logit_pd",
    )
    sheet.header(top, 0, ["bank", "pd from rating", "pd from logit"])
    lines = range(top + 2, top + 2 + _BANKS)
    name = 'INDEX(banks,ROW()-ROW($A$15)+1,MATCH("bank",INDEX(banks,1,0),0))'
    sheet.grid(top + 1, 0, [[Expression(f"={unless_empty(name)}")] for _ in lines], look.PLAIN)
    found = [
        [
            Expression(
                f'=IF(A{line}="","",IF(ISNA(MATCH(A{line},{names},0)),"not listed",INDEX({source.fixed},'
                f"MATCH(A{line},{names},0))))"
            )
            for source in (by_rating, by_logit)
        ]
        for line in lines
    ]
    sheet.grid(top + 1, 1, found, _BARE)
    result = sheet.names["bank_pd"] = sheet.area(top, 0, _BANKS + 1, 3)
    absent = f'COUNTIF({result.columns(1).fixed},"not listed")'
    repeated = f'SUMPRODUCT(({names}<>"")*(COUNTIF({names},{names})>1))'
    parts.checks(
        sheet,
        4,
        11,
        [
            (
                "Names",
                parts.overflow(
                    table,
                    f'=IF({repeated}>0,"Error: a bank is in the yellow table twice.",IF({absent}>0,'
                    f'"Warning: banks on the Banks sheet that are not in the yellow table: "&{absent},"OK"))',
                ),
            ),
            ("Ratings", f'=FINSTAB_CHECK("PD_RATING",{ratings},{rating})'),
            (
                "Ratios",
                '=IF(logit_model="own",FINSTAB_CHECK("PD_LOGIT",bank_ratios,logit_fit),'
                'FINSTAB_CHECK("PD_LOGIT",bank_ratios,study_logit))',
            ),
        ],
        lines=2,
    )
    sheet.print_area = sheet.area(0, 0, top + 31, 11)
    return sheet


def _own_logit() -> list[Sheet]:
    header, *rows = parts.example_table("dif_failures_invented.csv")
    header += [None] * (_RATIOS + 3 - len(header))
    data = start(
        "F History",
        "Appendix F: your history of failures",
        [16, 8, 8, *(max(9, len(name or "") + 1) for name in header[3:])],
        "One row for each bank and year: its ratios at the year's end, and failed = 1 if it failed in the next "
        "year. The study "
        f"counts capital and reserves under 2% of assets as failure. There is room for {_HISTORY:,} rows and "
        f"{_RATIOS} ratios.",
        "An invented history. Paste your own over it, and clear any rows that are left.",
        span=10,
    )
    data.freeze = (4, 1)
    history = parts.input_table(
        data,
        3,
        0,
        [header, *rows],
        _HISTORY,
        ["General", "0", "0", *[look.DECIMAL] * _RATIOS],
        "failure_history",
    )
    data.validations.append((history.body.columns(2), between(0, 1, "integer")))
    data.print_titles = data.area(3, 0)
    data.print_area = data.area(0, 0, len(rows) + 4, 10)

    sheet = start(
        "F Logit",
        "Appendix F: the logit model of failure",
        [24, 13, 40, *[12] * 5],
        "A logit fitted to F History, above the study's. Choose between them on F Banks.",
        "The example's history is invented.",
    )
    share = between(0.0001, 0.9999)
    parts.settings(
        sheet,
        7,
        "Option",
        [
            Setting(
                "method",
                "auto",
                "auto: Firth's correction only if needed.",
                rule=one_of("auto", "mle", "firth"),
            ),
            Setting("stepwise", "yes", "Choose among the ratios.", rule=one_of("yes", "no")),
            Setting("p_enter", 0.05, "A ratio enters with a p-value below this.", rule=share),
            Setting("p_remove", 0.1, "It leaves with a p-value above this.", rule=share),
        ],
        "logit_options",
    )
    sheet.names["failure_flags"] = history.columns(2)
    failed = "failure_flags"
    chosen = '"method="&B9&"; stepwise="&B10&"; p_enter="&B11&"; p_remove="&B12'
    call = f"=PD_LOGIT_FIT({failed},{na_as_text('failure_history')},{chosen}"
    parts.checks(
        sheet,
        4,
        8,
        [
            (
                "History",
                parts.overflow(
                    history, f'=FINSTAB_CHECK("PD_LOGIT_FIT",{failed},failure_history,logit_options)'
                ),
            )
        ],
    )
    right = look.PLAIN.but(align="right")
    sheet.put(13, 0, "Your logit", look.HEADING)
    fit = sheet.array(
        sheet.area(14, 0, _RATIOS + 2, 8),
        f'{call}&"; pad_rows={_RATIOS + 2}")',
        right.but(number_format="0.0000"),
        "logit_fit",
    )
    summary = sheet.array(sheet.area(28, 3, 8, 2), f'{call}&"; output=summary")', right, "logit_summary")
    sheet.put(27, 3, "Your fit as a whole", look.HEADING)
    sheet.widths[3] = 15
    for row, form in ((5, _YES_NO), (6, "0.000"), (7, "0.000")):
        sheet.highlights.append((summary.cell(row, 1), {"type": "no_errors", "format": {"num_format": form}}))
    for area in (fit, summary):
        result_header(sheet, area)
    # TRUE comes back from the add-in as 1 in LibreOffice.
    sheet.highlights.append((fit.body.columns(7), {"type": "no_errors", "format": {"num_format": _YES_NO}}))
    sheet.put(27, 0, "The study's Table 2F", look.HEADING)
    sheet.table(
        28, 0, ["term", "coefficient"], list(published.LOGIT.items()), ["General", "0.0000"], "study_logit"
    )
    return [data, sheet]
