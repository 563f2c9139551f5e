"""Two calculators apart from the rest, for analysts who already have returns or an MES."""

import numpy as np

from finstab_xl.cells.values import Grid
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.models.equity.returns import price_returns
from finstab_xl.templates.guards import blank_as_text, errors_as_gaps, na_as_text
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.systemic_banks.example import NAMES, example
from finstab_xl.templates.systemic_banks.results import AMOUNT, SHARE
from finstab_xl.templates.systemic_banks.workings import BANKS, DAYS

_OWN_BANKS, _EXAMPLE_DAYS, _EXAMPLE_BANKS = 20, 252, 5
_APART = "It uses the settings on Inputs, and feeds no other sheet."


def _finding(sheet: Sheet, width: int, check: str) -> None:
    sheet.paragraph(3, 0, width, Expression(f'=IF({check}="OK","",{check})'), look.TEXT.but(bold=True), 2)


def returns_sheet(book: Book) -> Sheet:
    title = "Beta and MES from your own returns"
    sheet = Sheet("Own returns", freeze=(9, 1), role="optional", purpose=title)
    sheet.title(title, [14, *[12] * _OWN_BANKS])
    note = f"Daily returns as fractions (0.015 for 1.5%), the same day on each row, for up to {_OWN_BANKS} banks."
    sheet.subtitle(10, f"{note} {_APART}")
    data = example()
    days = zip(data.index[-_EXAMPLE_DAYS - 1 :], data.prices[-_EXAMPLE_DAYS - 1 :], strict=True)
    levels = np.array([[index[1], *prices[1 : 1 + _EXAMPLE_BANKS]] for index, prices in days])
    grid = [["Market", *NAMES[:_EXAMPLE_BANKS]], *price_returns(levels).round(4).tolist()]
    table, ask = sheet.area(8, 0, DAYS + 1, _OWN_BANKS + 1), "the sheet Own returns is empty."
    book.input_table(
        sheet, table, "own_days", sheet.name, grid, ask=ask, formats=["0.0000"], header=["Market"], alone=True
    )
    book.banner(sheet, 2, 10, ["own_days"])
    sheet.names |= {"own_market": table.columns(0), "own_returns": table.columns(1, _OWN_BANKS)}
    for name, last in (("own_market", "1"), ("own_returns", "MAX(own_days_columns-1,1)")):
        sheet.formulas[f"{name}_data"] = f"=INDEX({name},1,1):INDEX({name},own_days_rows,{last})"
        sheet.formulas[f"{name}_cells"] = f"={na_as_text(f'{name}_data')}"
    given, padding = "own_returns_cells,own_market_cells", f"pad_columns={_OWN_BANKS}"
    pairs: Grid = [
        [name, Expression(f"={blank_as_text(f'option_{name}')}")] for name in ("threshold", "min_tail_days")
    ]
    sheet.grid(
        0, _OWN_BANKS + 2, [*pairs, ["pad_columns", _OWN_BANKS]], look.NOTE.but(wrap=False), "own_options"
    )
    tail = f"{blank_as_text('option_level')},own_options"
    ready = book.check(
        "own_returns_check",
        sheet.name,
        f'FINSTAB_CHECK("EQUITY_MES",{given},{tail})',
        needs=["own_days"],
        optional=True,
        places={"returns": "own_returns", "market": "own_market"},
    )
    _finding(sheet, 10, "own_returns_check")
    calls = {
        "Beta": (f'EQUITY_BETA({given},"{padding}")', "0.00", "own_beta"),
        "MES": (f"EQUITY_MES({given},{tail})", look.PERCENT, "own_tail_loss"),
    }
    for row, (label, (call, form, name)) in enumerate(calls.items(), 4):
        sheet.put(row, 0, label, look.KEY_FIGURE)
        style = look.PLAIN.but(number_format=form, bold=True)
        sheet.array(sheet.area(row, 1, 1, _OWN_BANKS), f'=IF({ready},{call},"")', style, name)
    sheet.put(6, 0, "LRMES", look.KEY_FIGURE)
    cells = [sheet.area(5, column).a1 for column in range(1, _OWN_BANKS + 1)]
    losses = [
        Expression(f'=IF(LEN({cell})=0,"",LRMES({cell},{blank_as_text("option_factor")}))') for cell in cells
    ]
    sheet.grid(6, 1, [losses], look.PLAIN.but(number_format=SHARE, bold=True), "own_lrmes")
    sheet.heights[7] = 6
    sheet.print_area = sheet.area(0, 0, 28, 10)
    return sheet


def mes_sheet(book: Book) -> Sheet:
    title = "SRISK from your own MES"
    sheet = Sheet("Own MES", freeze=(5, 1), role="optional", purpose=title)
    sheet.title(title, [20, 10, 17, 16, 2, 9, 16, 9, 62])
    sheet.subtitle(
        9, f"MES is a daily loss as a positive fraction: enter the paper's -2.5% as 0.025. {_APART}"
    )
    banks: Grid = [
        ["Bank", "MES", "Liabilities", "Market value"],
        ["Bank A", 0.031, 3400.0, 240.0],
        ["Bank B", 0.034, 2900.0, 170.0],
        ["Bank G", 0.019, 1250.0, 250.0],
    ]
    table, formats = sheet.area(4, 0, BANKS + 1, 4), ["General", look.PERCENT, AMOUNT]
    book.input_table(
        sheet, table, "own_banks", sheet.name, banks, ask="the sheet Own MES is empty.", formats=formats
    )
    book.banner(sheet, 2, 9, ["own_banks"])
    sheet.header(4, 5, ["LRMES", "SRISK", "Share", "Check"])
    rows = []
    for row in range(6, 6 + BANKS):
        mes = f"{blank_as_text(f'B{row}')},{blank_as_text('option_factor')}"
        rest = f"{blank_as_text(f'C{row}')},{blank_as_text(f'D{row}')},F{row},{blank_as_text('option_k')}"
        first = f'FINSTAB_CHECK("LRMES",{mes})'
        check = f'IF(EXACT({first},"OK"),FINSTAB_CHECK("SRISK",{rest}),{first})'
        due = f"AND(own_mes_check_ready,COUNTA(A{row}:D{row})>0)"
        rows.append(
            [Expression(f'=IF({due},{call},"")') for call in (f"LRMES({mes})", f"SRISK({rest})", check)]
        )
    sheet.grid(5, 5, [line[:1] for line in rows], look.PLAIN.but(number_format=SHARE))
    srisk = sheet.grid(5, 6, [line[1:2] for line in rows], look.PLAIN.but(number_format=AMOUNT), "own_srisk")
    checks = sheet.grid(5, 8, [line[2:] for line in rows], look.TEXT.but(indented=True))
    share = f'SRISK_SHARE({errors_as_gaps(srisk.fixed)},"pad_rows={BANKS}")'
    style = look.PLAIN.but(number_format=SHARE)
    sheet.array(sheet.area(5, 7, BANKS), f'=IF({srisk.fixed}="","",{share})', style, "own_shares")
    sheet.names["own_findings"] = checks

    def first_of(word: str, otherwise: str) -> str:
        place = f'MATCH("{word}*",own_findings,0)'
        found = f'INDEX(own_findings,{place})&" (Own MES, row "&ROW(INDEX(own_findings,{place}))&")"'
        return f'IF(COUNTIF(own_findings,"{word}*")>0,{found},{otherwise})'

    worst = Expression("=" + first_of("Error", first_of("Warning", '"OK"')))
    sheet.put(0, 10, worst, look.NOTE.but(wrap=False), "own_worst")
    book.check("own_mes_check", sheet.name, "own_worst", needs=["own_banks"], optional=True)
    _finding(sheet, 9, "own_mes_check")
    sheet.print_area = sheet.area(0, 0, 28, 9)
    return sheet
