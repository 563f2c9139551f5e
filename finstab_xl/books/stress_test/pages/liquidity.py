"""Liquidity: how long each bank's cash lasts in a run."""

import math

import numpy as np

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure, labelled_bars
from finstab_xl.books.kit.listing import leading_bars, list_banks
from finstab_xl.books.kit.money import Money, amounts_format
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import capitalised, short_names
from finstab_xl.books.stress_test.answer import banks_that, run_words
from finstab_xl.books.stress_test.pages.shared import (
    CAUTION,
    bank_heading,
    bank_money,
    caution_words,
    near_money,
    scenario_page,
)
from finstab_xl.books.stress_test.study import StressStudy
from finstab_xl.cells.values import transposed
from finstab_xl.layout import look
from finstab_xl.measures.stress.liquidity import LiquidityTest

_MOST_DAYS = 7


def _figures(run: LiquidityTest, money: Money) -> list[Figure]:
    step = math.ceil(run.days / _MOST_DAYS)
    days = [*range(step, run.days, step), run.days]
    counts = [int((run.illiquid & (run.survived < day)).sum()) for day in days]
    banks = np.flatnonzero(run.illiquid).tolist()
    names, needs = [run.banks.names[at] for at in banks], run.cash_needed[banks].tolist()
    money, most = near_money(money, max(needs)), short_names(names)[int(np.argmax(needs))]
    return [
        labelled_bars(
            f"{capitalised(banks_that(counts[-1], 'is', 'are'))} out of cash by day {run.days}",
            "Banks out of cash, by the end of each day",
            list(map(str, days)),
            counts,
            look.COUNT,
        ),
        leading_bars(
            f"{most} needs most cash",
            f"Cash needed; {money.label}",
            names,
            list(map(money.scaled, needs)),
            money.scaled_format,
        ),
    ]


def liquidity_page(context: Context, study: StressStudy) -> Page | None:
    """The run of the scenario on Summary, or else the one that needs most cash."""
    runs = [(own, own.run) for own in study.outcomes if own.run]
    if not runs:
        return None
    outcome, run = max(runs, key=lambda own: (own[0] is study.main, own[1].totals["cash_needed"]))
    amounts = [own[run.order].tolist() for own in (run.outflow[:, -1], run.inflow[:, -1], run.cash_needed)]
    money = bank_money(context, amounts[-1] if any(amounts[-1]) else amounts[0])
    page = scenario_page(context, outcome, "liquidity", "A run on the banks", (36, 12, 15, 15, 15), money)
    page.lead(run_words(outcome, money))
    page.text(caution_words(outcome), CAUTION)
    page.note(
        "A bank survives a day if its inflows so far cover its outflows so far. Cash needed is its widest gap on any "
        "day. That is before any help from the central bank. Losses on sales do not reach capital."
    )
    if run.illiquid.any():
        page.charts(*_figures(run, money), split=2)
    rows = transposed([[study.names[at] for at in run.order], run.survived[run.order].tolist(), *amounts])
    columns = [(bank_heading(money), TEXT_COLUMN), (f"Days survived,\nof {run.days}", look.COUNT)]
    columns += zip(
        ("Outflow", "Inflow", "Cash needed"),
        (amounts_format(money, own, 4, 11) for own in amounts),
        strict=True,
    )
    list_banks(page, columns, rows, "liquidity_results", "Each bank, the first to run out first")
    return page
