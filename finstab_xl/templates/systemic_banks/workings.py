"""The one array formula that calculates everything, and its checks. The other sheets only lay its cells out.

LibreOffice's = finds any two texts of an add-in's array equal, and none equal to "". So formulas that read
such cells use EXACT and LEN, or join them to "" first.
"""

from finstab_xl.cells.values import Grid
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.measures.systemic.report import PIECES, TABLES
from finstab_xl.templates.guards import blank_as_text
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.checks import TO_FILL

BANKS, MONTHS, DAYS = 250, 12, 12_000
MARKET = ("prices", "share_index", "market_values", "liabilities")
# What the sheet By month can show, and the `output` that gives it.
VIEWS = {"ranks": "ranks", "shares": "shares", "beta and value": "market"}
_HEADINGS = [(table, name) for table, names in TABLES.items() for name in names]
_RESULT = Area("Workings", 2, 3, BANKS + 1, len(_HEADINGS) + 1 + 2 * MONTHS)
BY_MONTH = _RESULT.columns(len(_HEADINGS), 1 + 2 * MONTHS)


def report_column(table: str, name: str) -> Area:
    """A column of one of DSIB_REPORT's tables, without its header."""
    return _RESULT.body.columns(_HEADINGS.index((table, name)))


def text(cells: Area) -> str:
    """A formula for cells of the result as text that can be compared, and empty for an error."""
    return f'IFERROR({cells.ref}&"","")'


def workings_sheet(book: Book, *settings: Area) -> Sheet:
    """`settings` have the names and values of the settings on Inputs."""
    sheet = Sheet(_RESULT.sheet, hidden=True, role="workings")
    sheet.title("DSIB_REPORT, and the settings as it takes them", [18, 14, 3])
    view = "".join(f'IF(view="{word}","{output}",' for word, output in VIEWS.items())
    pairs: Grid = [
        [
            Expression(
                f"={options.cell(row, at).ref}" if not at else f"={blank_as_text(options.cell(row, at).ref)}"
            )
            for at in (0, 1)
        ]
        for options in settings
        for row in range(options.height)
    ]
    pairs += [["output", Expression(f'={view}"ranks"{")" * len(VIEWS)}')], ["findings", 1]]
    pairs += [["pad_rows", _RESULT.height], ["pad_columns", _RESULT.width]]
    row = sheet.grid(2, 0, pairs, look.PLAIN, "report_options").last_row + 2
    sheet.put(row, 0, "date")
    sheet.put(
        row,
        1,
        Expression(f"={blank_as_text('data_date')}"),
        look.PLAIN.but(number_format=look.DATE),
        "at_date",
    )
    sheet.put(row + 1, 0, "market data given")
    given = ",".join(f'{name}_state<>"empty"' for name in MARKET)
    sheet.put(row + 1, 1, Expression(f"=OR({given})"), name="market_given")
    # Short names, since an array formula has at most 255 characters.
    short = dict(zip(("_pr", "_ix", "_mv", "_tl", "_in"), (*MARKET, "indicators"), strict=True))
    for name, source in short.items():
        part = "market_check" if source in MARKET else "score_check"
        sheet.formulas[name] = f'=IF({part}_ready,{source}_cells,"")'
    arguments = f"{','.join(short)},at_date,{blank_as_text('weights')},report_options"
    due = "OR(market_check_ready,score_check_ready)"
    sheet.array(_RESULT, f'=IF({due},DSIB_REPORT({arguments}),"")', look.PLAIN, "report")
    _checks(book, sheet, row + 2, arguments)
    return sheet


def _checks(book: Book, sheet: Sheet, row: int, arguments: str) -> None:
    """The findings come with the result. Only if that fails as a whole is the call repeated, to learn why."""
    failed = f"ISERROR({_RESULT.cell(0).ref})"
    ask = "Prices, Index, Market values and Liabilities for SRISK; or Indicators for the scores; or all five."
    lacking = [
        (f'AND(market_given,{name}_state="empty")', f"{TO_FILL} {sheet_name}, which SRISK needs too.")
        for name, sheet_name in zip(MARKET, ("Prices", "Index", "Market values", "Liabilities"), strict=True)
    ]
    nothing = 'AND(NOT(market_given),indicators_state="empty")', f"{TO_FILL} {ask}"
    book.check("data_check", "Data", '"OK"', unless=[nothing, *lacking])
    settings = {"options": "options", "date": "data_date"}
    whole = f'IF({failed},FINSTAB_CHECK("DSIB_REPORT",{arguments}),"OK")'
    book.check("settings_check", "Settings", whole, places=settings)
    for line, name in enumerate(TABLES["findings"], row):
        pieces = "&".join(report_column("findings", name).cell(piece).a1 for piece in range(PIECES))
        sheet.put(line, 0, name)
        sheet.put(
            line, 1, Expression(f'=IF({failed},"Not used: mend the settings first.",{pieces})'), name=name
        )
    places = {name: name for name in MARKET if name != "share_index"} | {"index": "share_index"}
    book.check(
        "market_check",
        "Market data",
        "market_findings",
        needs=MARKET,
        optional=True,
        places=places | settings,
    )
    no_srisk = f'OR({failed},covar_findings="")', "Not used: Delta CoVaR needs results from the market data."
    book.check("covar_check", "Delta CoVaR", "covar_findings", unless=[no_srisk], places=places)
    book.check(
        "score_check",
        "Indicators and weights",
        "score_findings",
        needs=["indicators"],
        optional=True,
        places={"indicators": "indicators", "weights": "weights"},
    )
    both = "Not used: a designation needs results from both the market data and the Indicators."
    book.check(
        "class_check", "Designation", "class_findings", unless=[(f'OR({failed},class_findings="")', both)]
    )
