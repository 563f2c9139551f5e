"""The charts that Summary shares with the pages behind it."""

import numpy as np

from finstab_xl.books.kit.figures import Figure, labelled_bars
from finstab_xl.books.kit.money import Money
from finstab_xl.books.kit.words import capitalised, count_of, percent_in_words, short_names
from finstab_xl.books.stress_test.answer import banks_that
from finstab_xl.books.stress_test.chain import ScenarioOutcome
from finstab_xl.books.stress_test.pages.shared import MULTIPLE, near_money
from finstab_xl.books.stress_test.study import StressStudy
from finstab_xl.layout import look
from finstab_xl.measures.stress.capital import CapitalTest

_BARS = 6
_MULTIPLES = (0, 0.25, 0.5, 0.75, 1, 1.5, 2)


def _signed_format(money: Money) -> str:
    return Money(decimals=money.decimals).number_format


def cause_figure(outcome: ScenarioOutcome, money: Money) -> Figure | None:
    """Among the banks that fall short, if any does."""
    test = outcome.test
    banks, whose = (test.short, "the short banks'") if test.short.any() else (test.counted, "all banks'")
    losses = {name: loss for name, loss in outcome.loss_by_cause(banks).items() if loss}
    if not losses or max(losses.values()) <= 0:
        return None
    (first, largest), gross = next(iter(losses.items())), sum(max(own, 0) for own in losses.values())
    bars = list(losses.items())
    if len(bars) > _BARS:
        bars[_BARS - 1 :] = [(f"{len(bars) - _BARS + 1} others", sum(loss for _, loss in bars[_BARS - 1 :]))]
    money, gains = near_money(money, largest), any(loss < 0 for loss in losses.values())
    share = "all" if largest == gross else percent_in_words(largest / gross)
    return labelled_bars(
        f"{first}: {share} of {whose} loss",
        f"Their loss by cause; {money.label}{'; the share is before gains' if gains else ''}",
        [name for name, _ in bars],
        [money.scaled(money.shown(loss)) for _, loss in bars],
        _signed_format(money),
        [look.NAVY, *[look.PALE] * (len(bars) - 1)],
        across=True,
    )


def breaking_figure(study: StressStudy) -> Figure | None:
    """Banks that are at their minimum already have no bar to draw."""
    test = study.main.direct
    points = test.after.breaking_point
    if not (banks := study.main.next_to_break[:_BARS]):
        return None
    names, first = [study.names[at] for at in banks], float(points[banks[0]])
    already, name = test.breaking_order.index(banks[0]), short_names(names)[0]
    return labelled_bars(
        f"{capitalised(banks_that(already, 'starts', 'start'))} short, and {name} breaks next"
        if already
        else f"{name} breaks first",
        f"Multiple of the shocks to reach the minimum{'; before contagion' if test is not study.main.test else ''}",
        names,
        points[banks].tolist(),
        MULTIPLE if first >= 0.05 else "0.000" if first >= 0.005 else "0.0000",
        [look.RED if points[at] < 1 else look.BLUE for at in banks],
        across=True,
    )


def severity_figure(test: CapitalTest) -> Figure | None:
    """The shocks alone, at other sizes."""
    counts = [int(np.sum(test.counted & test.under(own * test.loss).short)) for own in _MULTIPLES]
    if len(set(counts)) == 1:
        return None
    half, whole, twice = (counts[_MULTIPLES.index(own)] for own in (0.5, 1, 2))
    size, count = ("half", half) if whole > counts[0] and half > counts[0] else ("twice", twice)
    return labelled_bars(
        f"At {size} the size, {banks_that(count, 'falls', 'fall')} short",
        "Banks short, by the size of the shocks; before any contagion",
        [f"{own:.0%}" for own in _MULTIPLES],
        counts,
        look.COUNT,
        [look.NAVY if own == 1 else look.PALE for own in _MULTIPLES],
    )


def fund_figure(study: StressStudy) -> Figure | None:
    cost = study.main.cost
    if not (study.insured and cost and cost["banks"]) or cost["cash_gap"] is None:
        return None
    means = study.insured.resources
    bars = {"Payout": cost["payout"], "Final loss": cost["loss"], "Fund": means["fund"]}
    bars |= {"Levy": means["levy"] or None, "Credit lines": means["credit_line"] or None}
    bars = {name: amount for name, amount in bars.items() if amount is not None}
    money = near_money(study.money, max(map(abs, bars.values())))
    title = (
        "The fund can pay from its own means" if not cost["must_raise"] else "The fund must raise cash to pay"
    )
    if cost["left_out"]:
        title = f"The payout is at least {money.text(cost['payout'])}"
    return labelled_bars(
        f"The fund is {money.text(cost['cash_gap'])} short of cash"
        if cost["cash_gap"] and not cost["left_out"]
        else title,
        f"The cost of {count_of(cost['banks'], 'failure')}, and the fund's means; {money.label}",
        list(bars),
        [money.scaled(money.shown(own)) for own in bars.values()],
        _signed_format(money),
        [look.RED if name == "Payout" else look.PALE if name == "Final loss" else look.NAVY for name in bars],
    )
