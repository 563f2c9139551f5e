"""The cost of a bail-out split both ways, and the paper's Table i5 as a check."""

from finstab_xl.cells.values import Cell
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.settings import Setting, between, one_of, settings
from finstab_xl.templates.parts import example_table
from finstab_xl.templates.systemic_banks.inputs import PAPER
from finstab_xl.templates.systemic_banks.results import (
    AMOUNT,
    BOTH,
    PRINTED,
    SHARE,
    WORDS,
    column_formula,
    listing,
    titled_sheet,
)
from finstab_xl.templates.systemic_banks.workings import BANKS

_PUBLISHED_COST = 620e9
_BY_SHARE = 'cost_basis="share of GDP"'


def surcharge_sheet(book: Book) -> Sheet:
    positive, unit = between(0, 1e18), "In the unit stated on Inputs."
    amount, gdp = book.given("cost_amount", "the bail-out's cost", 620), book.given("cost_gdp", "GDP", 9100)
    items = [
        Setting(
            "Cost given as",
            "amount",
            "An amount, or a share of GDP.",
            rule=one_of("amount", "share of GDP"),
            name="cost_basis",
        ),
        Setting("Amount", amount, unit, AMOUNT, positive, "cost_amount"),
        Setting("GDP", gdp, unit, AMOUNT, positive, "cost_gdp"),
        Setting(
            f"Share of GDP ({PAPER})",
            0.0681,
            "The paper cites 3.2% to 50%.",
            look.PERCENT,
            between(0, 1),
            "cost_share",
        ),
    ]
    note = "Each bank bears its share of the cost, under each approach, at the data date."
    feeds = [*BOTH, f"cost_amount if NOT({_BY_SHARE})", f"cost_gdp if {_BY_SHARE}"]
    sheet = titled_sheet(
        book, "Surcharge", "A bail-out's cost, split among the banks", note, [27, 9, 17, 31, 9, 17], feeds
    )
    sheet.role, sheet.landscape, sheet.freeze = "optional", False, (1, 0)
    row = settings(sheet, 4, "Bail-out", items).last_row + 1
    by_amount = 'AND(cost_basis="amount",ISNUMBER(cost_amount),N(cost_amount)>=0)'
    by_share = (
        f"AND({_BY_SHARE},COUNT(cost_gdp,cost_share)=2,N(cost_gdp)>=0,N(cost_share)>=0,N(cost_share)<=1)"
    )
    cost = f'=IF({by_amount},cost_amount,IF({by_share},cost_gdp*cost_share,""))'
    sheet.put(row, 0, "Cost", look.KEY_FIGURE)
    sheet.put(
        row,
        2,
        Expression(f'=IFERROR({cost[1:]},"")'),
        look.KEY_FIGURE.but(number_format=AMOUNT),
        "bailout_cost",
    )
    lack = "Error: on Surcharge, enter an amount, or GDP and a share of it up to 100%, and say which counts."
    unused = "COUNTA(cost_amount,cost_gdp)=0", "Not used: enter the cost of a bail-out on Surcharge."
    book.check("cost_check", "Surcharge", f'IF(ISNUMBER(bailout_cost),"OK","{lack}")', unless=[unused])
    sheet.paragraph(3, 0, 6, Expression('=IF(cost_check="OK","",cost_check)'), look.TEXT.but(bold=True))
    top = row + 3
    for left, table, name, title in ((0, "market", "share", "SRISK"), (3, "scores", "score", "score")):
        shares = sheet.area(top + 1, left + 1, BANKS).fixed
        columns = [
            ("Bank", WORDS, column_formula(table, "bank", WORDS)),
            ("Score" if left else "SRISK share", SHARE, column_formula(table, name, SHARE)),
            (
                f"Cost by {title}",
                AMOUNT,
                f'IF(ISNUMBER({shares})*ISNUMBER(bailout_cost),{shares}*N(bailout_cost),"")',
            ),
        ]
        body = listing(sheet, top, left, columns, f"surcharges_by_{title.lower()}").body
        sheet.put(top - 1, left, "Total", look.KEY_FIGURE)
        for place in (1, 2):
            cells = body.columns(place).fixed
            total = Expression(f'=IF(COUNT({cells})=0,"",SUM({cells}))')
            sheet.put(top - 1, left + place, total, look.KEY_FIGURE.but(number_format=columns[place][1]))
    sheet.print_area, sheet.print_titles = sheet.area(0, 0, top + 1 + PRINTED, 6), sheet.area(top, 0)
    return sheet


def published_sheet() -> Sheet:
    sheet = Sheet("Table i5", freeze=(6, 1), role="paper", purpose="The paper's surcharges, recalculated")
    sheet.title("The paper's Table i5, recalculated", [12, *[11, 18, 18, 11] * 2])
    note = (
        "From NDIC Research Department, Measuring and Managing Systemic Risk in the Nigerian Banking System, in "
        "naira. Its shares are printed to 0.1%, so an amount can differ by up to 0.05% of the cost. Its scores add "
        "to 90.9%, and are not rescaled."
    )
    sheet.subtitle(9, note)
    sheet.put(2, 0, "Cost", look.KEY_FIGURE)
    cost = sheet.paragraph(
        2, 1, 2, Expression(f"={_PUBLISHED_COST:.0f}"), look.KEY_FIGURE.but(number_format=look.COUNT)
    )
    rows = []
    for row, (bank, *figures) in enumerate(example_table("srisk_table_i5_surcharge.csv")[1:], 7):
        line: list[Cell] = [bank]
        for (share, amount), letters in zip((figures[:2], figures[2:]), ("BCD", "FGH"), strict=True):
            a, b, c = list(letters)
            ours = Expression(f"=SRISK_SURCHARGE({a}{row},{cost.fixed})")
            line += [share / 100, amount, ours, Expression(f"=ABS({c}{row}-{b}{row})/{cost.fixed}")]
        rows.append(line)
    rest = ["Published", "Recalculated", "Gap, of the cost"]
    formats = ["General", *[SHARE, look.COUNT, look.COUNT, "0.000%"] * 2]
    body = sheet.table(5, 0, ["Bank", "SRISK share", *rest, "Score", *rest], rows, formats).body
    widest = f"MAX({body.columns(4).fixed},{body.columns(8).fixed})"
    verdict = (
        f'=IF({widest}<=0.0005,"OK: all agree within rounding.","Error: an amount differs from the paper.")'
    )
    sheet.put(3, 0, "Check", look.KEY_FIGURE)
    sheet.names["published_check"] = sheet.paragraph(3, 1, 4, Expression(verdict), look.KEY_FIGURE)
    return sheet
