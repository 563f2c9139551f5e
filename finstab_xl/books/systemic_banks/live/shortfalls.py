"""LRMES and SRISK by bank, from the run's figures or from the user's own MES."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from finstab_xl.books.kit.calls import Given, columns_of
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.listing import FINE_SHARE, SHARE
from finstab_xl.books.kit.live import CHANGEABLE, LiveSheet
from finstab_xl.books.kit.money import Money
from finstab_xl.books.kit.page import TEXT_COLUMN
from finstab_xl.books.systemic_banks import inputs as declared
from finstab_xl.books.systemic_banks.study import SystemicStudy
from finstab_xl.cells.values import Cell, Grid, label, transposed
from finstab_xl.layout import look
from finstab_xl.notices import gathering

_WIDTHS = (24, 8, 14, 14, 7, 8, 14, 7)
# For each method: the heading and format of its figure, and the formula and setting that make LRMES of it.
_LOSSES = {"mes": ("MES", FINE_SHARE, "LRMES", "factor"), "beta": ("Beta", "0.000", "LRMES_BETA", "fall")}


def as_entered_money(context: Context) -> Money:
    return replace(context.money, shift=0)


def _column(values: Sequence[Cell]) -> Given:
    return Given([[own] for own in values])


def _lay_out(
    sheet: LiveSheet, method: str, names: Sequence[str], columns: Sequence[Given], result_names: Sequence[str]
) -> None:
    """`columns` have the figure that gives the loss, liabilities, market value and k."""
    heading, form, formula, key = _LOSSES.get(method, ("Simulated LRMES", SHARE, "", ""))
    setting = declared.SRISK_SETTINGS.get(key)
    scale = setting and sheet.figure(setting.label, sheet.context.inputs[setting], "General", setting.name)
    sheet.gap()
    sheet.cut_if_long(len(names), "banks")
    cells = [[cell for (cell,) in own.cells] for own in columns]
    amount = look.amount_format(max((own for own in cells[1] if isinstance(own, float)), default=0))
    styles = [CHANGEABLE.but(number_format=own) for own in (form, amount, amount, SHARE)]
    header = ["Bank", heading, "Liabilities", "Market value", "k", "LRMES", "SRISK", "Share"]
    sheet.table(header, [], [TEXT_COLUMN, *styles, SHARE, amount, SHARE])
    top = sheet.row
    body = sheet.rows(transposed([names, *cells]), [TEXT_COLUMN, *styles])
    figure, debt, equity, k = (
        replace(own, address=body.columns(at).fixed) for at, own in enumerate(columns, 1)
    )

    def fill(column: int, call: tuple[Cell, Grid], number_format: str) -> Given:
        sheet.row = top
        area = sheet.array(
            call[0], [number_format], column=column, headed=False, name=result_names[column - 5]
        )
        return sheet.given(area, call[1])

    loss = (
        sheet.call(formula, figure, scale)
        if formula
        else (sheet.formula("{}", figure.cells, figure), figure.cells)
    )
    srisk = fill(6, sheet.call("SRISK", debt, equity, fill(5, loss, FINE_SHARE), k), amount)
    fill(7, sheet.call("SRISK_SHARE", srisk), FINE_SHARE)


def srisk_sheet(context: Context, study: SystemicStudy) -> LiveSheet | None:
    if not (market := study.market):
        return None
    sheet = LiveSheet(
        context, "srisk", "LRMES and SRISK, bank by bank", _WIDTHS, money=as_entered_money(context)
    )
    sheet.explain(
        "SRISK = k x liabilities - (1 - k) x (1 - LRMES) x market value. A negative figure is a surplus."
    )
    now, method = market.now, market.settings.method
    order = [at for at in np.argsort(-now.srisk, kind="stable").tolist() if np.isfinite(now.srisk[at])]
    figures = (
        {"mes": now.mes, "beta": now.beta}.get(method, now.lrmes),
        now.liabilities,
        now.market_value,
        market.ratios,
    )
    with gathering():  # the run has screened these figures
        columns = [_column(own[order].tolist()) for own in figures]
        _lay_out(
            sheet,
            method,
            [market.names[at] for at in order],
            columns,
            ("live_lrmes", "live_srisk", "live_shares"),
        )
    return sheet


def own_mes_sheet(context: Context, study: SystemicStudy) -> LiveSheet | None:
    inputs = context.inputs
    if not inputs.in_use(declared.OWN_MES):
        return None
    sheet = LiveSheet(
        context, "own_srisk", "SRISK from your own MES", _WIDTHS, money=as_entered_money(context)
    )
    sheet.explain("It takes the crisis factor and the capital ratio on Inputs, and feeds no other sheet.")
    banks, *columns = (own.body for own in columns_of(inputs, declared.OWN_MES, *declared.OWN_MES.required))
    names = [study.roster.name(label(cell)) for (cell,) in banks.cells]
    k = _column([inputs[declared.SRISK_SETTINGS["k"]]] * len(names))
    _lay_out(sheet, "mes", names, [*columns, k], ("own_losses", "own_srisk", "own_shares"))
    return sheet
