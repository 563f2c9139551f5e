"""Two calculators apart from the rest, for analysts who already have returns or an MES."""

import numpy as np

from finstab_xl.cells.values import Grid
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.models.equity.returns import price_returns
from finstab_xl.templates import parts
from finstab_xl.templates.guards import blank_as_text, errors_as_gaps
from finstab_xl.templates.market import INVENTED
from finstab_xl.templates.systemic_banks.example import NAMES, example
from finstab_xl.templates.systemic_banks.results import AMOUNT, SHARE
from finstab_xl.templates.systemic_banks.workings import BANKS, DAYS, OWN_BANKS, with_gaps

CHECKS = {"Own returns": "own_returns_check", "Own MES": "own_mes_check"}
_EXAMPLE_DAYS, _EXAMPLE_BANKS = 252, 5
_APART = "It uses the settings on Inputs, and feeds no other sheet."


def returns_sheet() -> Sheet:
    sheet = Sheet("Own returns", freeze=(9, 1))
    sheet.title("Beta and MES from your own returns", [14, *[12] * OWN_BANKS])
    note = (
        "Daily returns as fractions (0.015 for 1.5%), the same day on each row, "
        f"for up to {OWN_BANKS} banks. {_APART}"
    )
    sheet.subtitle(10, note)
    sheet.paragraph(2, 0, 10, INVENTED, look.ALERT)
    data = example()
    days = zip(data.index[-_EXAMPLE_DAYS - 1 :], data.prices[-_EXAMPLE_DAYS - 1 :], strict=True)
    levels = np.array([[index[1], *prices[1 : 1 + _EXAMPLE_BANKS]] for index, prices in days])
    table = sheet.area(8, 0, DAYS + 1, OWN_BANKS + 1)
    sheet.header(8, 0, ["Market", *NAMES[:_EXAMPLE_BANKS]], look.INPUT.but(bold=True, align="center"))
    sheet.grid(9, 0, price_returns(levels).round(4).tolist(), look.INPUT.but(number_format="0.0000"))
    sheet.names |= {"own_market": table.columns(0), "own_returns": table.columns(1, OWN_BANKS)}
    colours = {"bg_color": look.INPUT.fill, "font_color": look.INPUT.color}
    sheet.highlight(table, "TRUE", colours)

    given, unused = (
        f"{with_gaps('own_returns')},{with_gaps('own_market')}",
        "COUNTA(own_returns)<=COUNTA(INDEX(own_returns,1,0))",
    )
    tail = f"{blank_as_text('option_level')},own_options"
    calls = {
        "Beta": (f'EQUITY_BETA({given},"pad_columns={OWN_BANKS}")', "0.00", "own_beta"),
        "MES": (f"EQUITY_MES({given},{tail})", look.PERCENT, "own_tail_loss"),
    }
    for row, (title, (call, form, name)) in enumerate(calls.items(), 4):
        sheet.put(row, 0, title, look.KEY_FIGURE)
        style = look.PLAIN.but(number_format=form, bold=True)
        sheet.array(sheet.area(row, 1, 1, OWN_BANKS), f'=IF({unused},"",{call})', style, name)
    sheet.put(6, 0, "LRMES", look.KEY_FIGURE)
    cells = [sheet.area(5, column).a1 for column in range(1, OWN_BANKS + 1)]
    losses = [
        Expression(f'=IF(LEN({cell})=0,"",LRMES({cell},{blank_as_text("option_factor")}))') for cell in cells
    ]
    sheet.grid(6, 1, [losses], look.PLAIN.but(number_format=SHARE, bold=True), "own_lrmes")
    # An array formula cannot stand in merged cells, so the visible check repeats one at the far right.
    check = f'=IF({unused},"OK",FINSTAB_CHECK("EQUITY_MES",{given},{tail}))'
    found = sheet.array(sheet.area(0, OWN_BANKS + 2), check, look.NOTE.but(wrap=False))
    sheet.put(3, 0, "Check", look.KEY_FIGURE)
    shown = Expression(parts.overflow(table, found.fixed))
    sheet.names[CHECKS[sheet.name]] = sheet.paragraph(3, 1, 9, shown, look.TEXT, lines=3)
    sheet.heights[7] = 6
    sheet.print_area = sheet.area(0, 0, 30, 10)
    return sheet


def mes_sheet() -> Sheet:
    sheet = Sheet("Own MES", freeze=(4, 1))
    sheet.title("SRISK from your own MES", [20, 10, 18, 16, 9, 16, 9, 70])
    note = f"MES is a daily loss as a positive fraction: enter the paper's -2.5% as 0.025. {_APART}"
    sheet.subtitle(8, note)
    sheet.paragraph(2, 0, 8, INVENTED, look.ALERT)
    banks: Grid = [
        ["Bank", "MES", "Liabilities", "Market value"],
        ["Bank A", 0.031, 3400.0, 240.0],
        ["Bank B", 0.034, 2900.0, 170.0],
        ["Bank G", 0.019, 1250.0, 250.0],
    ]
    table = parts.input_table(
        sheet, 3, 0, banks, BANKS, ["General", look.PERCENT, AMOUNT, AMOUNT], "own_banks"
    )
    sheet.header(3, 4, ["LRMES", "SRISK", "Share", "Check"])
    rows = []
    for row in range(5, 5 + BANKS):
        mes = f"{blank_as_text(f'B{row}')},{blank_as_text('option_factor')}"
        rest = f"{blank_as_text(f'C{row}')},{blank_as_text(f'D{row}')},E{row},{blank_as_text('option_k')}"
        first = f'FINSTAB_CHECK("LRMES",{mes})'
        check = f'IF(EXACT({first},"OK"),FINSTAB_CHECK("SRISK",{rest}),{first})'
        calls = (f"LRMES({mes})", f"SRISK({rest})", check)
        rows.append([Expression(f'=IF(COUNTA(A{row}:D{row})=0,"",{call})') for call in calls])
    sheet.grid(4, 4, [line[:1] for line in rows], look.PLAIN.but(number_format=SHARE))
    srisk = sheet.grid(4, 5, [line[1:2] for line in rows], look.PLAIN.but(number_format=AMOUNT), "own_srisk")
    checks = sheet.grid(4, 7, [line[2:] for line in rows], look.TEXT.but(indented=True)).fixed
    share = f'SRISK_SHARE({errors_as_gaps(srisk.fixed)},"pad_rows={BANKS}")'
    style = look.PLAIN.but(number_format=SHARE)
    sheet.array(sheet.area(4, 6, BANKS), f'=IF({srisk.fixed}="","",{share})', style, "own_shares")

    def first_of(word: str, otherwise: str) -> str:
        place = f'MATCH("{word}*",{checks},0)'
        found = f'INDEX({checks},{place})&" (row "&({place}+4)&")"'
        return f'IF(COUNTIF({checks},"{word}*")>0,{found},{otherwise})'

    past = (
        f'IF(COUNTA({table.rows(table.height).fixed})>0,"Error: Own MES has values past the yellow cells.",'
    )
    worst = first_of("Error", first_of("Warning", '"OK"'))
    summary = Expression(f"={past}{worst})")
    sheet.names[CHECKS[sheet.name]] = sheet.put(0, 7, summary, look.MEANING)
    sheet.print_area = sheet.area(0, 0, 34, 8)
    return sheet
