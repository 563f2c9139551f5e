"""A bail-out's cost split both ways, and the paper's Table i5 as a check."""

from pathlib import Path

import numpy as np

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.example_data import data_table
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.listing import SHARE, WORDS
from finstab_xl.books.kit.live import CHANGEABLE, LiveSheet
from finstab_xl.books.kit.money import Money
from finstab_xl.books.kit.page import TEXT_COLUMN
from finstab_xl.books.systemic_banks import inputs as declared
from finstab_xl.books.systemic_banks.live.shortfalls import as_entered_money
from finstab_xl.books.systemic_banks.study import SystemicStudy
from finstab_xl.cells.values import Grid
from finstab_xl.layout import look
from finstab_xl.models.systemic.srisk import shares
from finstab_xl.notices import warn

TABLE_I5 = Path(__file__).parents[1] / "data" / "srisk_table_i5_surcharge.csv"
_PUBLISHED_COST, _ROUNDING = 620e9, 0.0005


def _cost(inputs: Inputs) -> float | None:
    of_gdp = inputs[declared.COST_BASIS] == declared.OF_GDP
    needed, other = (declared.GDP, declared.COST) if of_gdp else (declared.COST, declared.GDP)
    if (amount := inputs[needed]) is None:
        if inputs.given(other):
            warn(
                f'found a blank, so no cost is split; fill it, or change "{declared.COST_BASIS.label}"',
                needed.name,
            )
        return None
    return float(amount * inputs[declared.COST_SHARE] if of_gdp else amount)


def surcharge_sheet(context: Context, study: SystemicStudy) -> LiveSheet | None:
    sides: dict[str, tuple[str, Grid]] = {}
    if market := study.market:
        known = [
            [name, own]
            for name, own in zip(market.names, shares(market.now.srisk).tolist(), strict=True)
            if own == own
        ]
        sides["srisk"] = "SRISK share", sorted(known, key=lambda row: -row[1])
    if study.scores:
        sides["score"] = "Score", [[study.roster.name(own["bank"]), own["score"]] for own in study.scores.now]
    if not sides or (amount := _cost(context.inputs)) is None:
        return None
    sheet = LiveSheet(
        context,
        "surcharge",
        "A bail-out's cost, split among the banks",
        (23, 11, 12) * 2,
        money=as_entered_money(context),
    )
    sheet.explain("Each bank bears its share of the cost, under each approach.")
    form = look.amount_format(amount)
    cost = sheet.figure("Cost", amount, form)
    sheet.sheet.names["bailout_cost"] = sheet.sheet.area(sheet.row - 1, 1)
    sheet.gap()
    count = max(len(rows) for _, rows in sides.values())
    sheet.cut_if_long(count, "banks")
    top = sheet.row
    for left, (key, (heading, rows)) in zip((0, 3), sides.items(), strict=False):
        sheet.row, styles = top, [WORDS if left else TEXT_COLUMN, CHANGEABLE.but(number_format=SHARE)]
        sheet.table(["Bank", heading, "Its part"], [], [*styles, form], column=left)
        own = sheet.given(sheet.rows(rows, styles, left).columns(1), [row[1:] for row in rows])
        sheet.row = top + 1
        sheet.array(sheet.value("SRISK_SURCHARGE", own, cost), [form], column=left + 2, headed=False)
        sheet.sheet.names[f"surcharges_by_{key}"] = sheet.sheet.area(top, left, len(rows) + 1, 3)
    sheet.row = top + 1 + count
    return sheet


def published_surcharges_sheet(context: Context, study: SystemicStudy) -> LiveSheet | None:
    if declared.BAILOUT not in context.inputs.parts:
        return None
    sheet = LiveSheet(
        context,
        "table_i5",
        "Table i5: the paper's surcharges, recalculated",
        (9, 7, 16, 16, 7, 16, 16),
        money=Money(word="Naira"),
    )
    sheet.explain(
        f"From {declared.PAPER}. It splits NGN 620 billion. Its shares are printed to 0.1%, so an amount can differ by "
        "up to 0.05% of the cost. Its scores add to 90.9%, and are not rescaled."
    )
    _, *rows = data_table(TABLE_I5)
    header = ["Bank", "SRISK share", "Published", "Recalculated", "Score", "Published", "Recalculated"]
    sheet.table(header, [], [TEXT_COLUMN, *[look.COUNT] * 6])
    top, gaps = sheet.row, []
    sheet.rows([row[:1] for row in rows], [TEXT_COLUMN])
    for left, at in ((1, 1), (4, 3)):
        sheet.row, printed = top, [[row[at] / 100, row[at + 1]] for row in rows]
        body = sheet.rows(printed, [CHANGEABLE.but(number_format=SHARE), look.COUNT], left)
        content, ours = sheet.call(
            "SRISK_SURCHARGE", sheet.given(body.columns(0), [row[:1] for row in printed]), _PUBLISHED_COST
        )
        sheet.row = top
        sheet.array(content, [look.COUNT], column=left + 2, headed=False)
        gaps.append(np.abs(np.array(ours)[:, 0] - np.array(printed)[:, 1]).max() / _PUBLISHED_COST)
    verdict = (
        "OK: all agree within rounding" if max(gaps) <= _ROUNDING else "An amount differs from the paper"
    )
    sheet.note(
        f"{verdict}. With the printed shares, the widest gap is {max(gaps):.3%} of the cost.",
        "published_check",
    )
    return sheet
