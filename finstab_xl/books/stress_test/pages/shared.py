"""What the pages share: their heading, the scale of banks' amounts, and the scenario's standing."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.money import Money
from finstab_xl.books.kit.page import TWELVE_COLUMNS, Page
from finstab_xl.books.kit.text import SMALL
from finstab_xl.books.kit.words import decimals_for, sentences
from finstab_xl.books.stress_test.answer import left_out_words
from finstab_xl.books.stress_test.chain import ScenarioOutcome
from finstab_xl.layout import look

MULTIPLE = "0.00"
CAUTION = SMALL.but(size=10, color=look.DARK_AMBER)


def bank_money(context: Context, amounts: Iterable[float] | Floats) -> Money:
    """For a list of banks, whose sizes lie far apart. The largest amount keeps up to six digits."""
    return context.money.fitted(float(np.nanmax(np.abs([0.0, *amounts]))) / 1000)


def bank_heading(money: Money) -> str:
    """A list's unit may differ from that of the sentences above it."""
    return f"Bank; amounts in {money.unit}" if money.unit else "Bank"


def near_money(money: Money, largest: float) -> Money:
    """The page's own unit, unless amounts up to this one would read badly in it."""
    size = abs(money.scaled(largest))
    return (
        replace(money, decimals=decimals_for(size, 3))
        if not size or 1 <= size < 1e5
        else money.fitted(largest)
    )


def caution_words(outcome: ScenarioOutcome) -> str:
    invented = (
        "The scenario is an illustration, with invented rates." if outcome.scenario.is_illustration else ""
    )
    return sentences(invented, left_out_words(outcome))


def scenario_page(
    context: Context,
    outcome: ScenarioOutcome,
    key: str,
    title: str,
    widths: Sequence[float] = TWELVE_COLUMNS,
    money: Money | None = None,
) -> Page:
    """A page about one scenario, which its line of facts names."""
    page = Page(context, key, title, widths, money=money)
    page.facts.append(outcome.name)
    return page
