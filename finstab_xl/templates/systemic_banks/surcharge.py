"""The cost of a bail-out split both ways, and the paper's Table i5 as a check."""

from finstab_xl.cells.values import Cell
from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates import parts
from finstab_xl.templates.parts import Setting, between, one_of
from finstab_xl.templates.systemic_banks import results
from finstab_xl.templates.systemic_banks.results import AMOUNT, CHART_ROWS, SHARE
from finstab_xl.templates.systemic_banks.workings import BANKS, ResultTables

_PUBLISHED_COST = 620e9


def surcharge_sheet(work: ResultTables) -> Sheet:
    note = f"Each bank bears its share of the cost, under each approach, at the chosen date. {results.PRINT_NOTE}"
    sheet = results.result_sheet("Surcharge", "Bail-out surcharge", note, [28, 20, 30, 20, 30])
    positive = between(0, 1e18)
    items = [
        Setting(
            "Cost given as",
            "amount",
            "An amount, or a share of GDP.",
            rule=one_of("amount", "share of GDP"),
            name="cost_basis",
        ),
        Setting("Amount", 620, "The paper's, in NGN billions.", AMOUNT, positive, "cost_amount"),
        Setting("GDP", 9100, "The paper's, in NGN billions.", AMOUNT, positive, "cost_gdp"),
        Setting(
            "Share of GDP",
            0.0681,
            "The paper cites 3.2% to 50%.",
            look.PERCENT,
            between(0, 1),
            "cost_share",
        ),
    ]
    row = parts.settings(sheet, 3, "Bail-out", items).last_row + 1
    by_share = 'AND(cost_basis="share of GDP",COUNT(cost_gdp,cost_share)=2,N(cost_share)<=1)'
    cost = f'=IF(AND(cost_basis="amount",ISNUMBER(cost_amount)),cost_amount,IF({by_share},cost_gdp*cost_share,NA()))'
    sheet.put(row, 0, "Cost", look.KEY_FIGURE)
    sheet.put(row, 1, Expression(cost), look.KEY_FIGURE.but(number_format=AMOUNT), "bailout_cost")
    lack = "Error: enter the amount, or GDP and a share of it up to 100%, and say which counts."
    sheet.paragraph(row, 2, 3, Expression(f'=IF(ISERROR(bailout_cost),"{lack}","")'), look.ALERT)
    top = row + CHART_ROWS + 4
    rows = []
    for bank in range(1, BANKS + 1):
        name, share, score = (work.classes.cell(bank, column).ref for column in (0, 4, 5))
        part = [
            f'IF(LEN({name})=0,"",SRISK_SURCHARGE({column}{top + bank + 1},bailout_cost))' for column in "BD"
        ]
        rows.append([name, share, part[0], score, part[1]])
    columns = [
        ("Bank", "General"),
        ("SRISK share", SHARE),
        ("By SRISK", AMOUNT),
        ("Score", SHARE),
        ("By score", AMOUNT),
    ]
    table = sheet.names["surcharges"] = results.listing(sheet, top, columns, rows)
    sheet.put(top - 1, 0, "Total of the banks with a result", look.KEY_FIGURE)
    for column, (_, form) in enumerate(columns[1:], 1):
        total = Expression(f'=SUMIF({table.body.columns(column).fixed},">0")')
        sheet.put(top - 1, column, total, look.KEY_FIGURE.but(number_format=form))
    title = f"Surcharge of the first {results.CHARTED} banks"
    results.bars(sheet, row + 2, table, [2, 4], title, Axis("Part of the cost", look.COUNT))
    return sheet


def published_sheet() -> Sheet:
    sheet = Sheet("Table i5", freeze=(6, 1))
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
    for row, (bank, *figures) in enumerate(parts.example_table("srisk_table_i5_surcharge.csv")[1:], 7):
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
