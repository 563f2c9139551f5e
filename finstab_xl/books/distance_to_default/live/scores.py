"""Each firm's score from ALTMAN_Z."""

from finstab_xl.books.distance_to_default.inputs import ALTMAN_MODEL
from finstab_xl.books.distance_to_default.pages.formats import DD
from finstab_xl.books.distance_to_default.study import DistanceStudy
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.live import CHANGEABLE, LiveSheet
from finstab_xl.books.kit.money import amounts_format
from finstab_xl.books.kit.page import TEXT_COLUMN, Formats
from finstab_xl.books.kit.text import BODY
from finstab_xl.books.kit.words import short_date
from finstab_xl.cells.values import transposed

_AMOUNTS = ("Working capital", "Retained earnings", "EBIT", "Equity", "Liabilities", "Assets", "Sales")


def altman_by_firm_sheet(context: Context, study: DistanceStudy) -> LiveSheet | None:
    if not study.altman:
        return None
    rows = sorted(study.altman, key=lambda own: (-own.period, round(own.score, 9)))
    columns = transposed([own.amounts for own in rows])
    headings, dates = _AMOUNTS[: len(columns)], (study.earlier_date, study.now.date)
    # Accounts may be in another unit than the market values.
    sheet = LiveSheet(context, "altman_firms", "Altman's scores by firm", (16, 10, *[9] * len(columns), 6))
    sheet.explain("The lowest scores of the data date come first. Amounts are as on Accounts.")
    sheet.cut_if_long(len(rows), "rows")
    formats: Formats = [TEXT_COLUMN, BODY.but(size=9, wrap=False)]
    formats += [CHANGEABLE.but(number_format=amounts_format(sheet.money, own)) for own in columns]
    top = sheet.table(["Firm", "At", *headings, "Score"], [], [*formats, DD])
    body = sheet.rows([[own.name, short_date(dates[own.period]), *own.amounts] for own in rows], formats)
    amounts = [sheet.given(body.columns(at), [[cell] for cell in own]) for at, own in enumerate(columns, 2)]
    arguments = [*amounts, *[None] * (len(_AMOUNTS) - len(amounts)), context.inputs[ALTMAN_MODEL]]
    call = sheet.formula(
        f"ALTMAN_Z({','.join(['{}'] * len(arguments))})", [[own.score] for own in rows], *arguments
    )
    sheet.row = body.row
    sheet.array(call, [DD], column=len(formats), headed=False)
    sheet.sheet.names["altman_by_firm"] = top.rows(0, len(rows) + 1)
    return sheet
