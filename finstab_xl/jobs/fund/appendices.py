"""The sheets of Appendix D (the closed form) and Appendix G (each bank's loss)."""

import numpy as np

from finstab_xl.jobs.fund.inputs import Study
from finstab_xl.jobs.fund.results import FINE_PERCENT, start_sheet
from finstab_xl.jobs.run import Run
from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Sheet
from finstab_xl.measures.fund.results import closed_form_table
from finstab_xl.models.fund import FundResult, vasicek

_PRINTED = 45


def closed_form_sheet(run: Run, study: Study, result: FundResult) -> Sheet:
    title = "Appendix D: the closed form and the simulation"
    sheet = start_sheet(run, "closed_form", "D Closed form", title, (44, 18, 18, 18))
    sheet.purpose = "Vasicek's formula beside the simulation, and the cost of few, large banks"
    note = (
        "Vasicek's formula assumes very many small banks. The second column simulates your banks under the same "
        "assumptions, and the third adds liquidity and systemic failures and your other options. "
        f"Losses are over total deposits. {study.basis}"
    )
    sheet.paragraph(2, 0, 4, note, look.NOTE)
    header = ["Measure", "Closed form", "Simulated, credit failures only", "Simulated, full model"]
    labels = ("Expected loss", "Value at risk", "Unexpected loss")
    found = closed_form_table(study.case, result)[1:]
    rows = [[text, *row[1:]] for text, row in zip(labels, found, strict=True)]
    table = sheet.table(4, 0, header, rows, ["General", *[FINE_PERCENT] * 3])
    sheet.names["closed_form"] = table.body.columns(1, 3)

    closed, credit, full = found[1][1:]
    banks, own = study.case.portfolio, result.credit_share + result.liquidity_share
    mean = vasicek.portfolio_loss(
        np.full(banks.pd.size, 1 / banks.pd.size), banks.pd, banks.rho, study.case.confidence
    )
    equal = 1 / ((banks.loss / banks.loss.sum()) ** 2).sum() if banks.loss.any() else "no loss"
    share = result.credit_share / own if own else "no failures"
    lines = [
        ("Cost of having few, large banks", credit - closed, FINE_PERCENT, "concentration_cost"),
        ("Added by the rest of the model", full - credit, FINE_PERCENT, None),
        ("Equal banks that would be as concentrated", equal, "0.0", None),
        ("Stressed default rate, mean over the banks", mean[1], look.PERCENT, "stressed_pd"),
        ("Unexpected loss per unit lost in a failure", mean[1] - mean[0], look.PERCENT, None),
        ("Credit share of credit and liquidity failures", share, "0.0%", "own_credit_share"),
    ]
    for row, (text, value, form, name) in enumerate(lines, 9):
        sheet.put(row, 0, text, look.CELL)
        sheet.put(row, 1, value, look.CELL.but(number_format=form), name)
    note = (
        "The first two are differences in value at risk. Equations 7D to 10D subtract the factor's term, which "
        "gives the best state of the economy; it is added here."
    )
    sheet.paragraph(15, 0, 4, note, look.NOTE)
    colors = enumerate((look.GREY, look.BLUE, look.RED), 1)
    series = tuple(Series(table.cell(0, at), table.body.columns(at), color) for at, color in colors)
    place, axis = sheet.area(17, 0, 18, 4), Axis("Over total deposits", "0.0%")
    sheet.charts.append(
        Chart("Closed form and simulation", "column", place, table.body.columns(0), series, y=axis)
    )
    return sheet


def bank_losses_sheet(run: Run, study: Study) -> Sheet:
    title = "Appendix G: the loss if each bank fails"
    sheet, case = start_sheet(run, "bank_losses", "G Bank losses", title, (36, *[18] * 4)), study.case
    sheet.purpose = "The insurer's loss if each bank fails"
    note = (
        "Loss = insured deposits x (1 - recoveries / total deposits), never below 0, or insured deposits x lgd; "
        f"then times the claim rate. The first {_PRINTED} banks print. {study.basis}"
    )
    sheet.paragraph(2, 0, 5, note, look.NOTE)
    insured, losses = case.exposures.insured, case.portfolio.loss
    banks = [("All banks", insured.sum(), losses.sum()), *zip(case.names, insured, losses, strict=True)]
    rows = [[name, own, loss, loss / own if own else None, loss / case.deposits] for name, own, loss in banks]
    header = ["Bank", "Insured deposits", "Loss", "Over its insured deposits", "Over all banks' deposits"]
    amount = look.amount_format(float(insured.sum()))
    table = sheet.table(3, 0, header, rows, ["General", amount, amount, "0.0%", FINE_PERCENT])
    sheet.names["bank_losses"] = table.body.body
    sheet.print_area = sheet.area(0, 0, 5 + min(len(case.names), _PRINTED), 5)
    return sheet
