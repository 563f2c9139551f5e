"""Appendix D, the closed form beside the simulation, and Appendix G, each bank's loss."""

from dataclasses import replace
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.books.kit.calls import Given
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import labelled_bars
from finstab_xl.books.kit.live import LiveSheet
from finstab_xl.books.kit.page import TEXT_COLUMN
from finstab_xl.books.kit.text import SMALL
from finstab_xl.books.target_fund.study import FINE_PERCENT, FundStudy
from finstab_xl.cells.values import Grid, transposed
from finstab_xl.layout import look
from finstab_xl.measures.fund.banks import FUND_OPTIONS, LOSS_OPTIONS, FundCase
from finstab_xl.measures.fund.results import closed_form_table
from finstab_xl.models.fund import planned_draws, vasicek

_ASSETS = ("cash", "risk_assets", "investments", "physical_assets")
_CREDIT_ONLY = {
    "liquidity_band": 1.0,
    "systemic": False,
    "factor_mean": 0.0,
    "factor_sd": 1.0,
    "copula_df": None,
}
_FREEZE = ("freeze_trigger", "freeze_dependence")


def _column(heading: str, values: Floats) -> list[Any]:
    return [heading, *(None if np.isnan(value) else value for value in values.tolist())]


def _banks(case: FundCase, *, interbank: bool) -> Given:
    """The columns that the run used. Banks are numbered, since a table may hold namesakes."""
    exposures, portfolio = case.exposures, case.portfolio
    columns = [_column("total_deposits", exposures.deposits), _column("insured_deposits", exposures.insured)]
    columns += (
        [_column("lgd", exposures.lgd)] if not (np.isnan(exposures.lgd).all() and exposures.assets) else []
    )
    columns += [_column(name, values) for name, values in zip(_ASSETS, exposures.assets, strict=False)]
    if interbank and portfolio.interbank_borrowing is not None and portfolio.total_assets is not None:
        columns += [
            _column("interbank_borrowing", portfolio.interbank_borrowing),
            _column("total_assets", portfolio.total_assets),
        ]
    return Given(transposed(columns))


def _names(case: FundCase) -> Given:
    return Given([["bank"], *([name] for name in case.names)])


def _options(case: FundCase, keys: Any, changes: dict[str, Any]) -> Given:
    chosen = {key: case.options[key] for key in keys} | changes
    rows: Grid = [
        [key, ("yes" if value else "no") if isinstance(value, bool) else value]
        for key, value in chosen.items()
        if value is not None
    ]
    return Given([["option", "value"], *rows])


def closed_form_sheet(context: Context, study: FundStudy) -> LiveSheet:
    sheet = LiveSheet(
        context, "closed_form", "Appendix D: the closed form and the simulation", (44, 16, 16, 16)
    )
    case, result, portfolio = study.case, study.result, study.case.portfolio
    sheet.explain(
        "Vasicek's formula assumes very many small banks. The second column simulates these banks under the same "
        "assumptions, and the third is the main case. Losses are over total deposits."
    )
    top, sheet.row = sheet.row, sheet.row + 4
    sheet.section("The figures that the formulas use")
    own = {"pd": portfolio.pd, "rho": portfolio.rho}
    varied = [name for name, values in own.items() if np.ptp(values)]
    listed = [
        Given([[cell] for cell in _column(name, values)])
        for name, values in (
            *((name, own[name]) for name in varied),
            ("loss_ratio", portfolio.loss / case.deposits),
        )
    ]
    _, banks, *columns = sheet.copy("The banks", _names(case), _banks(case, interbank=True), *listed)
    figures = dict(zip((*varied, "loss"), (column.body for column in columns), strict=True))
    for name, words, form in (
        ("pd", "Probability of default", look.PERCENT),
        ("rho", "Asset correlation", "0.0000"),
    ):
        if name not in varied:
            figures[name] = sheet.figure(words, float(own[name][0]), form)
    pd, rho, loss, level = (
        figures["pd"],
        figures["rho"],
        figures["loss"],
        sheet.figure("Confidence", case.confidence, FINE_PERCENT),
    )
    keys = [
        key
        for key in FUND_OPTIONS
        if key not in ("fund", "per_bank", "assumed_lgd", *(() if case.settings.systemic else _FREEZE))
    ]
    (full,) = sheet.copy("Options of the main case", _options(case, keys, {}))
    (credit,) = sheet.copy(
        "For credit failures only", _options(case, [key for key in keys if key not in _FREEZE], _CREDIT_ONLY)
    )
    if len(case.names) * planned_draws(portfolio, case.settings) > limits.BANK_DRAWS_IN_CELL:
        banks = replace(banks, address="")  # a cell would refuse so long a simulation

    expected, at_risk, unexpected = (row[1:] for row in closed_form_table(case, result)[1:])
    table = sheet.sheet.area(top + 1, 1, 3, 3)

    def cell(row: int, column: int) -> Given:
        return Given([[None]], address=table.cell(row, column).a1)

    rows: Grid = [
        ["Expected loss", sheet.formula("SUMPRODUCT({}*{})", expected[0], pd, loss)],
        ["Value at risk", sheet.formula("{}+{}", at_risk[0], cell(0, 0), cell(2, 0))],
        [
            "Unexpected loss",
            sheet.formula("SUMPRODUCT(VASICEK_UL({},1,{},{},{}))", unexpected[0], pd, rho, loss, level),
        ],
    ]
    for at, options in enumerate((credit, full), 1):
        rows[0].append(
            sheet.formula(
                "INDEX(DIF_RESULTS({},{},{},{},{}),6,2)", expected[at], banks, pd, rho, level, options
            )
        )
        rows[1].append(
            sheet.formula("DIF_TARGET({},{},{},{},{})", at_risk[at], banks, pd, rho, level, options)
        )
        rows[2].append(sheet.formula("{}-{}", unexpected[at], cell(1, at), cell(0, at)))
    below, sheet.row = sheet.row, top
    header = ["Measure", "Closed form", "Simulated, credit failures only", "Simulated, full model"]
    sheet.table(header, rows, [TEXT_COLUMN, *[FINE_PERCENT] * 3])
    sheet.sheet.names["closed_form"], sheet.row = table, below

    mean = vasicek.portfolio_loss(
        np.full(portfolio.pd.size, 1 / portfolio.pd.size), portfolio.pd, portfolio.rho, case.confidence
    )
    equal = 1 / ((portfolio.loss / portfolio.loss.sum()) ** 2).sum() if portfolio.loss.any() else "no loss"
    by_themselves = result.credit_share + result.liquidity_share
    sheet.section("What follows")
    for words, value, form, defined in (
        (
            "Cost of having few, large banks",
            sheet.formula("{}-{}", at_risk[1] - at_risk[0], cell(1, 1), cell(1, 0)),
            FINE_PERCENT,
            "concentration_cost",
        ),
        (
            "Added by the rest of the model",
            sheet.formula("{}-{}", at_risk[2] - at_risk[1], cell(1, 2), cell(1, 1)),
            FINE_PERCENT,
            None,
        ),
        (
            "Stressed default rate, mean over the banks",
            sheet.formula(
                "SUMPRODUCT(VASICEK_PD({},{},{}))/{}",
                mean[1],
                pd,
                rho,
                level,
                len(case.names) if varied else 1,
            ),
            look.PERCENT,
            "stressed_pd",
        ),
        (
            "Unexpected loss per unit lost in a failure",
            sheet.formula(
                "SUMPRODUCT(VASICEK_UL({},1,{},1,{}))/{}",
                mean[1] - mean[0],
                pd,
                rho,
                level,
                len(case.names) if varied else 1,
            ),
            look.PERCENT,
            None,
        ),
        ("Equal banks that would be as concentrated", equal, "0.0", None),
        (
            "Credit share of credit and liquidity failures",
            result.credit_share / by_themselves if by_themselves else "no failures",
            "0.0%",
            "own_credit_share",
        ),
    ):
        place = sheet.rows([[words, value]], [TEXT_COLUMN, form]).cell(0, 1)
        sheet.sheet.names |= {defined: place} if defined else {}
    sheet.note(
        "The first two are differences in value at risk. Equations 7D to 10D subtract the factor's term, "
        "which gives the best state of the economy; it is added here."
    )
    if at_risk[0] and at_risk[2]:
        title = f"The target is {at_risk[2] / at_risk[0]:.1f} times what the closed form gives"
        sheet.charts(
            labelled_bars(
                title,
                "Value at risk over total deposits, as run",
                ("Closed form", "Credit failures only", "Full model"),
                at_risk,
                look.PERCENT,
                [look.PALE, look.PALE, look.NAVY],
            )
        )
    return sheet


def bank_losses_sheet(context: Context, study: FundStudy) -> LiveSheet:
    case = study.case
    insured, losses = case.exposures.insured, case.portfolio.loss
    sheet = LiveSheet(
        context,
        "bank_losses",
        "Appendix G: the loss if each bank fails",
        (36, *[14] * 4),
        money=context.money.fitted(float(np.median(insured)) or float(insured.max())),
    )
    sheet.explain(
        "Loss = insured deposits x (1 - recoveries / total deposits), never below 0, "
        "or insured deposits x the loss given failure; then times the claim rate."
    )
    sheet.cut_if_long(len(case.names), "banks")
    amount = sheet.money.number_format
    formats = [TEXT_COLUMN, amount, amount, "0.0%", FINE_PERCENT]
    sheet.table(
        ["Bank", "Insured deposits", "Loss", "Over its insured deposits", "Over all banks' deposits"],
        [],
        formats,
    )
    top = sheet.row
    _, banks = sheet.copy(
        "The banks, in their own unit", _names(case), _banks(case, interbank=False), row=top
    )
    (options,) = sheet.copy("Options", _options(case, LOSS_OPTIONS, {}), row=top)
    rates = [loss / own if own else None for loss, own in zip(losses.tolist(), insured.tolist(), strict=True)]
    columns = (
        ("insured_deposits", 5, insured.tolist()),
        ("loss", 2, losses.tolist()),
        ("lgd", 3, rates),
        ("loss_ratio", 4, (losses / case.deposits).tolist()),
    )
    for at, (heading, place, values) in enumerate(columns, 1):
        sheet.row = top
        result = [[heading], *([value] for value in values)]
        sheet.array(
            sheet.formula("INDEX(DIF_LOSS({},{}),0,{})", result, banks, options, place),
            [formats[at]],
            column=at,
        )
    sheet.row = top
    sheet.rows([["As DIF_LOSS names it"]], [SMALL.but(line="below")])
    body = sheet.rows([[name] for name in case.names], [TEXT_COLUMN]).columns(0, 5)
    sheet.sheet.names["bank_losses"] = body
    total, lost = (
        sheet.formula("SUM({})", float(own.sum()), Given([[None]], address=body.columns(at).fixed))
        for at, own in ((1, insured), (2, losses))
    )
    sheet.rows([["All banks", total, lost]], formats[:3], bold=True)
    return sheet
