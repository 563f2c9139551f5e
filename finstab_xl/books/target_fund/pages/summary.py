"""Summary: a board's questions, answered on one page."""

from dataclasses import replace
from itertools import accumulate

from finstab_xl.books.kit.checks import write_verdict
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure, labelled_bars
from finstab_xl.books.kit.page import COLUMN_HEADING, Page, column_style
from finstab_xl.books.kit.summary import start_summary, write_standing
from finstab_xl.books.kit.text import BODY
from finstab_xl.books.kit.words import decimals_for, exact_percent, one_in, sentences, short_names
from finstab_xl.books.target_fund.change import to_insured
from finstab_xl.books.target_fund.inputs import STUDY
from finstab_xl.books.target_fund.pages.basis import basis_words, horizon_words
from finstab_xl.books.target_fund.pages.change import change_figure, change_words
from finstab_xl.books.target_fund.pages.future import ASK_FOR_FUND, fan_figure, premium_words
from finstab_xl.books.target_fund.pages.results import histogram_figure
from finstab_xl.books.target_fund.pages.spread import range_ends, range_figure, range_words
from finstab_xl.books.target_fund.pages.tail import tail_figure
from finstab_xl.books.target_fund.study import FundStudy
from finstab_xl.cells.values import Cell
from finstab_xl.layout import look

_COUNTS = ("The largest", "The two largest", "The three largest")
_SPANS = (6, 2, 2, 2)


def _answer(context: Context, study: FundStudy) -> str:
    money, fund, target = context.money, study.case.fund, study.result.target_amount
    whose = "one year's" if study.assumed.years == 1 else f"{horizon_words(study)}'"
    needs = (
        f"The fund needs {money.text(target)} to cover {whose} losses with "
        f"{exact_percent(study.case.confidence)} confidence."
    )
    if fund is None:
        return needs
    side = (
        f"is {money.text(target - fund)} short"
        if fund < target
        else f"has {money.text(fund - target)} to spare"
    )
    return f"{needs} It holds {money.text(fund)}, and {side if fund != target else 'is at its target'}."


def _percent_format(share: float) -> str:
    decimals = decimals_for(100 * share, 3)
    return f"0.{'0' * decimals}%" if decimals else "0%"


def _tiles(study: FundStudy) -> list[tuple[Cell, str, str, str | None]]:
    case, result = study.case, study.result
    target = study.stated(result.target_ratio)
    tiles: list[tuple[Cell, str, str, str | None]] = [
        (target, _percent_format(target), f"Target, of {study.base}", "summary_target")
    ]
    if study.spread:
        tiles.append((range_ends(study), "General", "Its range, with uncertain inputs", "summary_range"))
    if case.fund is not None and result.target_amount:
        within = "a year" if study.assumed.years == 1 else horizon_words(study)
        chance = one_in(result.exceedance(case.fund / case.deposits))
        tiles += [
            (case.fund / result.target_amount, "0%", "Of the target held today", None),
            (chance, "General", f"Chance of running out in {within}", None),
        ]
    other = result.target_ratio * (1 if study.over_insured else to_insured(case))
    expected = study.stated(result.expected_loss_ratio)
    further: list[tuple[Cell, str, str, str | None]] = [
        (
            other,
            _percent_format(other),
            f"Target, of {'total' if study.over_insured else 'insured'} deposits",
            None,
        ),
        (expected, _percent_format(expected), f"Expected loss, of {study.base}", None),
    ]
    return [*tiles, *further][:4]


def _levels_figure(context: Context, study: FundStudy) -> Figure | None:
    money, case, amounts = context.money, study.case, list(study.levels.values())
    names, colors = (
        list(map(exact_percent, study.levels)),
        [look.NAVY if level == case.confidence else look.PALE for level in study.levels],
    )
    if not any(amounts):
        return None
    growth = amounts[-1] / amounts[0] if amounts[0] else float("inf")
    title = (
        "More confidence needs a much larger fund"
        if growth > 1.5
        else "More confidence needs a larger fund"
        if growth > 1.02
        else "The target hardly depends on the confidence"
    )
    if case.fund is not None:
        names, amounts, colors = (
            [*names, "Today"],
            [*amounts, case.fund],
            [*colors, look.RED if case.fund < study.result.target_amount else look.BLUE],
        )
    what = (
        "Target by confidence level" if case.fund is None else "Target by confidence level, and today's fund"
    )
    least = money.scaled(min(filter(None, amounts)))
    decimals = min(max(money.decimals, decimals_for(least, 2)), money.decimals + 2)
    unit, form = f"{what}; {money.label}", replace(money, decimals=decimals).scaled_format
    return labelled_bars(title, unit, names, list(map(money.scaled, amounts)), form, colors)


def _largest_banks(page: Page, study: FundStudy) -> None:
    fund, money = study.case.fund, page.money
    page.section("If the largest banks failed")
    header = [
        f"By insured deposits; {money.label}",
        "Cash to pay out",
        "Final loss",
        "Fund less the cash" if fund is not None else None,
    ]
    page.holds_inputs("Cash to pay out", "Fund less the cash")  # either gives their insured deposits
    page.spanned(header, [COLUMN_HEADING.but(align="left"), *[COLUMN_HEADING] * 3], _SPANS)
    sums = (accumulate([own[key] for own in study.largest]) for key in ("payout", "loss"))
    style = column_style(money.number_format)
    names = short_names([own["bank"] for own in study.largest])
    for at, (words, name, cash, loss) in enumerate(zip(_COUNTS, names, *sums, strict=False)):
        left = None if fund is None else fund - cash
        named = f"{words}: {'with ' if at else ''}{name}"
        page.spanned(
            [named, cash, loss, left],
            [BODY, style, style, style.but(color=look.RED) if left and left < 0 else style],
            _SPANS,
        )


def summary_page(context: Context, study: FundStudy) -> Page:
    page = start_summary(context)
    page.banner(_answer(context, study), "summary_answer")
    page.gap(5)
    page.tiles(_tiles(study))
    wanted = (
        change_figure(context, study),
        fan_figure(context, study),
        range_figure(study),
        histogram_figure(study),
    )
    figures = list(filter(None, (_levels_figure(context, study), tail_figure(study), *wanted)))[:4]
    for at in range(0, len(figures), 2):
        page.charts(*figures[at : at + 2], height=126)
    _largest_banks(page, study)
    page.section("Behind the figures")
    page.note(range_words(study), "summary_range_note")
    page.sheet_only(ASK_FOR_FUND)
    page.note(premium_words(context, study), "summary_outlook")
    page.note(change_words(context, study), "summary_change")
    page.note(sentences(basis_words(study), f"Method: {STUDY}."), "summary_basis")
    write_standing(page)
    write_verdict(page)
    return page
