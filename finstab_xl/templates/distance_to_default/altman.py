"""Altman's scores: each firm's accounts, and the median and quartiles by sector."""

from finstab_xl.cells.values import Cell, Grid
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates import parts
from finstab_xl.templates.distance_to_default.example import ACCOUNTS, WHICH
from finstab_xl.templates.distance_to_default.results import DD, TEXT, rule_rows
from finstab_xl.templates.distance_to_default.workings import FIRMS, SECTORS, Workings
from finstab_xl.templates.guards import blank_as_text
from finstab_xl.templates.market import INVENTED
from finstab_xl.templates.parts import one_of

_ROOM = 2 * FIRMS
_QUARTILES = {"Lower quartile": 1, "Median": 2, "Upper quartile": 3}


def accounts_sheet(accounts: Grid) -> Sheet:
    sheet = Sheet("Accounts", freeze=(4, 1), landscape=False)
    sheet.title("Accounts for Altman's scores", [20, 9, *[16] * len(ACCOUNTS), 2, 9, 20])
    note = (
        "Optional, and for non-financial firms only: a row for each firm at the first date and at the second. Keep "
        "the columns in this order. Equity is at market value for the public model, and at book value for the others."
    )
    sheet.subtitle(9, note)
    sheet.paragraph(2, 0, 9, INVENTED, look.ALERT)
    formats = [TEXT, TEXT, *[look.COUNT] * len(ACCOUNTS)]
    body = parts.input_table(sheet, 3, 0, accounts, _ROOM, formats, "accounts").body
    sheet.print_titles = sheet.area(3, 0)
    sheet.validations.append((body.columns(1), one_of(*WHICH)))
    rows = []
    for row in range(_ROOM):
        firm, _, *amounts = (body.cell(row, column).a1 for column in range(body.width))
        arguments = ",".join(map(blank_as_text, [*amounts, "altman_model"]))
        place = f"MATCH({firm},INDEX(firms,0,1),0)"
        rows.append(
            [
                Expression(f'=IF({firm}="","",ALTMAN_Z({arguments}))'),
                Expression(f'=IF({firm}="","",IF(ISNA({place}),"not on Firms",INDEX(firms,{place},2)&""))'),
            ]
        )
    styles = [look.PLAIN.but(number_format=DD), look.PLAIN.but(align="center")]
    scores = sheet.table(3, body.width + 1, ["Score", "Sector"], rows, styles).body
    sheet.names |= {
        "altman_dates": body.columns(1),
        "altman_scores": scores.columns(0),
        "altman_sectors": scores.columns(1),
    }
    return sheet


def altman_sheet(workings: Workings, accounts: Sheet) -> Sheet:
    sheet = Sheet("Altman", freeze=(1, 0))
    sheet.title("Altman's scores: median and quartiles", [22, 18, *[12] * 7])
    note = "public is Z (distress below 1.81), private is Z' (below 1.23) and non_manufacturing is Z'' (below 1.10)."
    sheet.put(2, 0, "Model", look.CELL)
    model = sheet.put(2, 1, "public", look.INPUT, "altman_model")
    sheet.validations.append((model, one_of("public", "private", "non_manufacturing")))
    sheet.paragraph(2, 2, 7, note, look.MEANING)

    firms = accounts.names["accounts"].body.columns(0).ref
    dated = "+".join(f'(altman_dates="{which}")' for which in WHICH)
    lost = f'SUMPRODUCT(({firms}<>"")*(1-ISNUMBER(altman_scores)*({dated})))'
    repeated = f'SUMPRODUCT(({firms}<>"")*(COUNTIFS({firms},{firms},altman_dates,altman_dates)>1))'
    finding = (
        f'=IF({lost}>0,"Warning: "&{lost}&" rows of Accounts are left out. Each needs first or second as its date, and '
        f'a score.",IF({repeated}>0,"Warning: a firm is on Accounts twice for one date.",'
        'IF(COUNTIF(altman_sectors,"not on Firms")>0,"Warning: some firms on Accounts are not on Firms. They count '
        'only in All.","OK")))'
    )
    parts.checks(sheet, 4, 9, [("Accounts", parts.overflow(accounts.names["accounts"], finding))], lines=2)

    header: list[Cell] = ["Sector"]
    header += [f"{title}, {which} date" for which in WHICH for title in ("Firms", *_QUARTILES)]
    sheet.header(7, 0, header)
    table = sheet.names["altman_table"] = sheet.area(7, 0, SECTORS + 2, len(header))
    for line in range(SECTORS + 1):
        row = table.body.row + line
        sector = sheet.put(row, 0, workings.sectors[1].copy(line, "sector")).a1
        for side, which in enumerate(WHICH):
            chosen = f'(altman_dates="{which}")*ISNUMBER(altman_scores)*((altman_sectors={sector})+({sector}="All")>0)'
            count = sheet.put(row, 1 + 4 * side, Expression(f'=IF({sector}="","",SUMPRODUCT({chosen}))')).a1
            for quartile in _QUARTILES.values():
                formula = f'=IF(N({count})=0,"",QUARTILE(IF({chosen},altman_scores,""),{quartile}))'
                sheet.array(
                    sheet.area(row, 1 + 4 * side + quartile), formula, look.PLAIN.but(number_format=DD)
                )
    rule_rows(sheet, table.body)
    return sheet
