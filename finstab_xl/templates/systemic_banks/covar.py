"""Delta CoVaR beside SRISK."""

from finstab_xl.layout import look
from finstab_xl.layout.sheet import Sheet
from finstab_xl.templates.kit.book import UNIT_TEXT, Book
from finstab_xl.templates.systemic_banks.results import (
    AMOUNT,
    RANK,
    TOP,
    WORDS,
    column_formula,
    headline_formula,
    listing,
    titled_sheet,
)
from finstab_xl.templates.systemic_banks.workings import MARKET, report_column


def covar_sheet(book: Book) -> Sheet:
    columns = [
        ("market", "bank", "Bank", WORDS),
        ("market", "srisk", "SRISK", AMOUNT),
        ("market", "rank", "Rank by SRISK", RANK),
        ("covar", "delta_covar", "Delta CoVaR", look.PERCENT),
        ("covar", "covar_rank", "Rank by Delta CoVaR", RANK),
        ("covar", "covar_amount", "Times market value", AMOUNT),
        ("covar", "covar_amount_rank", "Rank by that", RANK),
        ("covar", "covar_days", "Returns", look.COUNT),
        ("covar", "covar_status", "Status", WORDS),
    ]
    note = (
        "Delta CoVaR is how much more the market loses on a bad day when the bank is in distress than when it is not. "
        "It ignores size and leverage, so its ranks differ from SRISK's, and it designates no bank."
    )
    widths = [26, 16, 9, 9, 12, 14, 9, 9, 44]
    sheet = titled_sheet(book, "CoVaR", "Delta CoVaR beside SRISK", note, widths, MARKET)
    cells = [(title, form, column_formula(table, name, form)) for table, name, title, form in columns]
    body = listing(sheet, TOP, 0, cells, "covar_results").body
    banks, deltas = body.columns(0).fixed, body.columns(3).fixed
    sentence = (
        f'"At "&{report_column("market", "date").cell(0).ref}&", "&INDEX({banks},MATCH(MAX({deltas}),{deltas},0))&'
        f'" has the highest Delta CoVaR. "&{UNIT_TEXT}&"."'
    )
    headline_formula(sheet, "covar_check", f"COUNT({deltas})>0", sentence)
    return sheet
