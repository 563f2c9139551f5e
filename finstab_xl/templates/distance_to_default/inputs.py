"""The Inputs sheet, the pasted data and the rating bands."""

from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.measures.merton.dated import DATED_OPTIONS
from finstab_xl.templates import parts
from finstab_xl.templates.distance_to_default.example import DATES, Example
from finstab_xl.templates.distance_to_default.workings import (
    DATE_NAMES,
    FIRMS,
    SECTORS,
    SHORT_NAMES,
    Workings,
)
from finstab_xl.templates.market import INVENTED, dated_sheet
from finstab_xl.templates.parts import Setting, between, one_of

# Five years, and the year of prices that the first of them needs.
_DAYS, _REPORTS, _BANDS = 1600, 80, 25
_RULES = {
    "window": between(2, _DAYS, "integer"),
    "barrier": one_of("total", "half_long_term"),
    "between_reports": one_of("interpolate", "carry"),
    "reporting_lag": between(0, 730, "integer"),
    "max_report_age": between(0, 100_000, "integer"),
    "method": one_of("iterative", "mle", "naive"),
    "horizon": between(0.01, 100),
    "periods_per_year": between(1, 366),
    "drift": one_of("rate", "fitted"),
    "window_debt": one_of("dated", "latest"),
    "min_returns": between(2, _DAYS, "integer"),
    "max_stale": between(1, _DAYS, "integer"),
}
_A_DATE = between(10_000, 109_939) | {"error_message": "Enter a date."}
_RATINGS = [
    ("AAA", 0),
    ("AA", 1e-4),
    ("A", 4e-4),
    ("BBB", 1e-3),
    ("BB", 5e-3),
    ("B", 0.02),
    ("CCC", 0.1),
    ("C", 0.35),
]


def inputs_sheet(workings: Workings, tables: dict[str, Area]) -> Sheet:
    sheet = Sheet("Inputs", landscape=False)
    sheet.title("Inputs", [26, 16, 84])
    sheet.subtitle(3, "Every result follows these cells and the data sheets, except History.")
    notes = "The earlier date to compare.", "The later date. Table 1 and the stress test use it too."
    dates = [
        Setting(name.replace("_", " ").capitalize(), date, note, look.DATE, _A_DATE, name)
        for name, date, note in zip(DATE_NAMES, DATES, notes, strict=True)
    ]
    parts.settings(sheet, 3, "Dates", dates)

    room = (
        f'=IF(COUNTA(INDEX(firms,0,1))>{FIRMS + 1},"Error: there is room for {FIRMS} firms and {SECTORS} sectors.",'
        'IF(AND(COUNT(first_date,second_date)=2,first_date>second_date),"Warning: the first date is later.","OK"))'
    )
    for name in ("firms", *SHORT_NAMES):
        room = parts.overflow(tables[name], room)
    flags = [result.column("flag").ref for result in workings.firms]
    counts = [f'SUMPRODUCT((LEN({flag})>0)*(1-EXACT({flag},"ok")))' for flag in flags]
    flagged = (
        f'=IF({counts[0]}+{counts[1]}=0,"OK","Warning: "&{counts[0]}&" firms are flagged on First date and "'
        f'&{counts[1]}&" on Second date. Those sheets explain the flags.")'
    )
    findings = [("Room and order", room), ("Flags", flagged), ("Ratings", "=rating_check")]
    findings += [
        (f"Data at the {name.replace('_', ' ')}", f"={cell}")
        for name, cell in zip(DATE_NAMES, workings.findings, strict=True)
    ]
    area = parts.checks(sheet, 7, 3, findings, lines=2)
    sheet.heights |= dict.fromkeys((area.last_row - 1, area.last_row), 84)

    values = {name: option.default for name, option in DATED_OPTIONS.items()} | {
        "min_returns": 60,
        "periods_per_year": None,
    }
    options = [
        Setting(name, values[name], option.help, rule=_RULES.get(name))
        for name, option in DATED_OPTIONS.items()
    ]
    parts.settings(sheet, area.last_row + 2, "Option", options, "options")
    return sheet


def data_sheets(example: Example) -> list[Sheet]:
    firms = Sheet("Firms", freeze=(4, 0), landscape=False)
    firms.title("Firms", [30, 30, 50])
    note = f"Names must match the headers of the data sheets. There is room for {FIRMS} firms in {SECTORS} sectors."
    firms.subtitle(3, note)
    firms.paragraph(2, 0, 3, INVENTED, look.ALERT)
    parts.input_table(firms, 3, 0, example.firms, FIRMS, ["General"] * 2, "firms")

    blocks = {
        "market_values": (
            "Market values",
            "Daily market value of equity (price times shares), here in NGN millions. Dates may run either way. "
            "Leave a day without a price blank; 0 marks a failure.",
            example.market_values,
            _DAYS,
        ),
        "liabilities": (
            "Liabilities",
            "Total liabilities at each reporting date, in the unit of the market values.",
            example.liabilities,
            _REPORTS,
        ),
        "long_term": (
            "Long-term liabilities",
            "The part of total liabilities due after a year, at the same dates. Used only when the barrier on "
            "Inputs is half_long_term.",
            example.long_term,
            _REPORTS,
        ),
        "rate": (
            "Rate",
            "The yearly risk-free rate, compounded continuously, at any dates; each holds until the next. "
            "For one rate throughout, leave only that rate.",
            example.rate,
            _DAYS,
        ),
    }
    sheets = [firms]
    for name, (title, note, grid, rows) in blocks.items():
        width, form = (1, look.PERCENT) if name == "rate" else (FIRMS, look.COUNT)
        sheet, area = dated_sheet(title, title, note, grid, name, rows=rows, firms=width, number_format=form)
        sheet.names[SHORT_NAMES[name]] = area
        sheet.landscape = name != "rate"
        sheets.append(sheet)
    return sheets


_RATING_CHECK = (
    "=IF(AND(COUNT(rating_from)=COUNTA(rating_names),COUNT(rating_from)>0,MIN(rating_from)=0,MAX(rating_from)<=1,"
    'SUMPRODUCT(--(rating_order<>""))=0),"OK",'
    '"Error: on Ratings, give each rating the PD at which it starts, rising from 0 to at most 100%.")'
)


def rating_of(pd: str) -> Expression:
    """The rating of the PD in this cell. Bands that are out of order give no rating."""
    found = f"INDEX(rating_names,MATCH({pd},rating_from,1))"
    return Expression(f'=IF({pd}="","",IF(rating_check="OK",{found},NA()))')


def ratings_sheet() -> Sheet:
    sheet = Sheet("Ratings", freeze=(4, 0), landscape=False)
    sheet.title("Ratings", [16, 16, 3, 50])
    sheet.subtitle(4, "A firm gets the last rating whose starting PD it has reached.")
    sheet.paragraph(
        2, 0, 4, "INVENTED BANDS: they are no agency's scale. Replace them with your own.", look.ALERT
    )
    rows = [["Rating", "From a PD of"], *map(list, _RATINGS)]
    table = parts.input_table(sheet, 3, 0, rows, _BANDS, ["General", "0.000%"], "ratings").body  # type: ignore[arg-type]
    sheet.names |= {"rating_names": table.columns(0), "rating_from": table.columns(1)}
    sheet.validations.append((table.columns(1), between(0, 1)))
    above = [(table.cell(row, 1).a1, table.cell(row - 1, 1).a1) for row in range(1, _BANDS)]
    order = [
        [
            Expression(
                f'=IF({own}="","",IF(AND(ISNUMBER({last}),{own}>{last}),"","Must be above the PD in the row before."))'
            )
        ]
        for own, last in above
    ]
    sheet.grid(table.row + 1, 3, order, look.ALERT, "rating_order")
    sheet.put(table.last_row + 2, 0, "Check", look.HEADING)
    sheet.names["rating_check"] = sheet.paragraph(
        table.last_row + 3, 0, 4, Expression(_RATING_CHECK), lines=2
    )
    return sheet
