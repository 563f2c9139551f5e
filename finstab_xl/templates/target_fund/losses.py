"""The live sheets of Appendix D (the closed form) and Appendix G (each bank's loss)."""

from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.target_fund.inputs import CONFIDENCE, ROOM

# A conditional format. A number format with such conditions loses the minus sign in LibreOffice.
NO_DECIMALS_IF_LARGE = {
    "type": "cell",
    "criteria": "not between",
    "minimum": -1e5,
    "maximum": 1e5,
    "format": {"num_format": look.COUNT},
}
_FINE = "0.000%"
_PRINTED = 45


def closed_form_sheet(workings: Sheet) -> Sheet:
    sheet = Sheet("D Closed form", landscape=False)
    sheet.title("Appendix D: the closed form beside the simulation", [44, 20, 20, 20])
    sheet.subtitle(
        4,
        "Vasicek's formula assumes very many small banks. The second column simulates your banks under the same "
        "assumptions, and the third adds liquidity and systemic failures and your other options. "
        "Losses are over total deposits.",
    )
    header = sheet.header(
        3, 0, ["Measure", "Closed form", "Simulated, credit failures only", "Simulated, full model"]
    )
    labels = sheet.grid(4, 0, [["Expected loss"], ["Value at risk"], ["Unexpected loss"]])
    source = f"={workings.names['closed_form_table'].body.columns(1, 3).ref}"
    table = sheet.array(sheet.area(4, 1, 3, 3), source, look.CELL.but(number_format=_FINE), "closed_form")

    closed, credit, full = (table.cell(1, column).fixed for column in range(3))
    losses = "INDEX(bank_losses,0,3)"
    lines = [
        ("Cost of having few, large banks", f"={credit}-{closed}", _FINE, "concentration_cost"),
        ("Added by the rest of the model", f"={full}-{credit}", _FINE, None),
        (
            "Equal banks that would be as concentrated",
            f'=IF(SUM({losses})=0,"no loss",SUM({losses})^2/SUMSQ({losses}))',
            "0.0",
            None,
        ),
        (
            "Stressed default rate, at the PD in use",
            f"=VASICEK_PD(used_pd,used_rho,{CONFIDENCE})",
            look.PERCENT,
            "stressed_pd",
        ),
        (
            "Unexpected loss per unit lost in a failure",
            f"=VASICEK_UL(used_pd,1,used_rho,1,{CONFIDENCE})",
            look.PERCENT,
            None,
        ),
        (
            "Credit share of credit and liquidity failures",
            '=IF(live_credit_share=0,"no failures",live_credit_share/(live_credit_share+live_liquidity_share))',
            "0.0%",
            "own_credit_share",
        ),
    ]
    for row, (text, formula, form, name) in enumerate(lines, 8):
        style = look.KEY_FIGURE if name == "concentration_cost" else look.CELL
        sheet.put(row, 0, text, style)
        sheet.put(row, 1, Expression(formula), style.but(number_format=form), name)
    sheet.paragraph(
        14,
        0,
        4,
        "The first two are differences in value at risk. Equations 7D to 10D subtract the factor's term, which gives "
        "the best state of the economy; it is added here.",
        look.NOTE,
    )
    colors = (look.GREY, look.BLUE, look.RED)
    sheet.charts.append(
        Chart(
            "Closed form and simulation",
            "column",
            sheet.area(16, 0, 18, 4),
            labels,
            tuple(
                Series(header.cell(0, at + 1), table.columns(at), color) for at, color in enumerate(colors)
            ),
            y=Axis("Over total deposits", "0.0%"),
        )
    )
    return sheet


def bank_losses_sheet(workings: Sheet) -> Sheet:
    sheet = Sheet("G Bank losses", freeze=(5, 0), landscape=False)
    sheet.title("Appendix G: the loss if each bank fails", [30, *[18] * 4])
    sheet.subtitle(
        5,
        "Loss = insured deposits x (1 - recoveries / total deposits), never below 0, or insured deposits x lgd; "
        f"then times the claim rate. Recovery rates are those in use on Inputs. The first {_PRINTED} banks print.",
    )
    sheet.header(
        3, 0, ["Bank", "Insured deposits", "Loss", "Over its insured deposits", "Over all banks' deposits"]
    )
    source = workings.names["bank_loss_table"].body
    columns = [(0, "General"), (4, look.AMOUNT), (1, look.AMOUNT), (2, "0.0%"), (3, _FINE)]
    totals = ["All banks", "=SUM({1})", "=SUM({2})", '=IF(B5=0,"",C5/B5)', "=SUM({4})"]
    table = sheet.names["bank_losses"] = sheet.area(5, 0, ROOM, len(columns))
    ranges = [table.columns(column).fixed for column in range(table.width)]
    for column, ((at, form), total) in enumerate(zip(columns, totals, strict=True)):
        sheet.array(table.columns(column), f"={source.columns(at).ref}", look.PLAIN.but(number_format=form))
        cell = Expression(total.format(*ranges)) if column else total
        sheet.put(4, column, cell, look.KEY_FIGURE.but(number_format=form))
    ruled = {"border": 1, "border_color": look.RULE}
    sheet.highlight(table, "LEN($A6)>0", ruled)
    sheet.highlights.append((sheet.area(4, 1, ROOM + 1, 2), NO_DECIMALS_IF_LARGE))
    sheet.print_area = sheet.area(0, 0, table.row + _PRINTED, table.width)
    return sheet
