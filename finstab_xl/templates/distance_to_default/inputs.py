"""The Inputs sheet, and the sheets of market data."""

from typing import Any

from finstab_xl.layout import look
from finstab_xl.layout.sheet import Sheet
from finstab_xl.measures.merton.dated import DATED_OPTIONS
from finstab_xl.templates.distance_to_default.example import DATES, Example
from finstab_xl.templates.distance_to_default.workings import FIRMS, SECTORS
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.settings import DATE_RULE, WIDTHS, Setting, between, one_of, settings

# A long table of liabilities takes a row for each firm and quarter.
_DAYS, _REPORTS = 8000, 80 * FIRMS
_OPTIONS: dict[str, tuple[str, dict[str, Any] | None]] = {
    "window": ("Returns in the window", between(2, _DAYS, "integer")),
    "barrier": ("Default barrier", one_of("total", "half_long_term")),
    "between_reports": ("Liabilities between reports", one_of("interpolate", "carry")),
    "reporting_lag": ("Days until a report is known", between(0, 730, "integer")),
    "max_report_age": ("Days for which a report is used", between(0, 100_000, "integer")),
    "method": ("Method of fitting", one_of("iterative", "mle", "naive")),
    "horizon": ("Horizon in years", between(0.01, 100)),
    "periods_per_year": ("Rows in a year", between(1, 366)),
    "drift": ("Growth of assets", one_of("rate", "fitted")),
    "window_debt": ("Debt within the window", one_of("dated", "latest")),
    "min_returns": ("Fewest returns for a result", between(2, _DAYS, "integer")),
    "max_stale": ("Rows until a price is stale", between(1, _DAYS, "integer")),
    "skip_days": ("Days to skip", None),
}
_STARTING = {"min_returns": 60, "periods_per_year": None}
_BY_FIRM = "Dates down and firms across, or a table of date, firm and"
_PANEL: dict[str, Any] = {"formats": [look.DATE, look.AMOUNT], "widths": [12, 16], "header": ["Date"]}


def inputs_sheet(book: Book) -> Sheet:
    sheet = Sheet(
        "Inputs", role="input", purpose="Institution, dates, unit and the model's settings", one_page=True
    )
    sheet.title("Inputs", WIDTHS)
    note = "The date of assessment. Nothing later is used. Blank for the last date of Market values."
    first = Setting(
        "Earlier date",
        book.given("first_date", "the earlier date", DATES[0]),
        "Movers, Sectors and Charts compare with it. Blank for the end of the quarter before.",
        look.DATE,
        DATE_RULE,
        "first_date",
    )
    area = settings(sheet, 2, "Report", [*book.identity(None, note, ("NGN", "million")), first])
    sheet.names["second_date"] = sheet.names["data_date"]
    options = [
        Setting(
            _OPTIONS[name][0], _STARTING.get(name, own.default), own.help, rule=_OPTIONS[name][1], option=name
        )
        for name, own in DATED_OPTIONS.items()
    ]
    settings(sheet, area.last_row + 2, "Model", options, "options")
    return sheet


def data_sheets(book: Book, example: Example) -> list[Sheet]:
    sheets = {
        "Each firm's daily market value of equity": book.input_sheet(
            "market_values",
            "Market values",
            "Daily market value of equity (price times shares), with dates down, running either way, and firms "
            "across. Leave a day without a price blank; 0 marks a failure.",
            example.market_values,
            ask="the firms' daily values, on Market values.",
            room=(_DAYS, FIRMS + 1),
            **_PANEL,
        ),
        "Each firm's total liabilities at its reporting dates": book.input_sheet(
            "liabilities",
            "Liabilities",
            f"Total liabilities at each reporting date, in the unit of the market values. {_BY_FIRM} liabilities.",
            example.liabilities,
            ask="the firms' total liabilities, on Liabilities.",
            room=(_REPORTS, FIRMS + 1),
            **_PANEL,
        ),
        "The risk-free rate": book.input_sheet(
            "rate",
            "Rate",
            "The yearly risk-free rate, compounded continuously, at any dates; each holds until the next. "
            "For one rate throughout, leave only that rate below the header.",
            example.rate,
            ask="the risk-free rate, on Rate.",
            room=(_DAYS, 2),
            formats=[look.DATE, look.PERCENT],
            widths=[12],
        ),
        "The firms that count, and their sectors. It may be left empty": book.input_sheet(
            "firms",
            "Firms",
            f"The firms that count, named as on Market values, in up to {SECTORS} sectors. With none listed, every "
            "firm on Market values counts, in no sector.",
            example.firms,
            ask="the firms, on Firms.",
            room=(FIRMS, 2),
            formats=["General"],
            widths=[28, 28, 10],
        ),
    }
    for purpose, sheet in sheets.items():
        sheet.purpose = purpose
    return list(sheets.values())


def long_term_sheet(book: Book, example: Example) -> Sheet:
    sheet = book.input_sheet(
        "long_term",
        "Long-term liabilities",
        "The part of total liabilities due after a year, at the same dates. Used only when the barrier on Inputs "
        f"is half_long_term. {_BY_FIRM} long_term.",
        example.long_term,
        ask="Long-term liabilities.",
        room=(_REPORTS, FIRMS + 1),
        **_PANEL,
    )
    sheet.purpose = "For a barrier of short-term plus half of long-term liabilities"
    return sheet
