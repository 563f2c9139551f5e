"""Summary: who falls short, what that needs, why, and what the fund would pay."""

from finstab_xl.books.kit.checks import write_verdict
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.listing import SHARE
from finstab_xl.books.kit.money import Money, amounts_format
from finstab_xl.books.kit.page import COLUMN_HEADING, Page, column_style
from finstab_xl.books.kit.summary import start_summary, write_standing
from finstab_xl.books.kit.text import BODY
from finstab_xl.books.kit.words import count_of, exact_percent, percent_in_words, sentences
from finstab_xl.books.stress_test import inputs as declared
from finstab_xl.books.stress_test.answer import (
    loss_words,
    resource_words,
    run_words,
    size_words,
    stress_answer,
)
from finstab_xl.books.stress_test.pages.change import capital_change_figure, capital_change_words
from finstab_xl.books.stress_test.pages.charts import (
    breaking_figure,
    cause_figure,
    fund_figure,
    severity_figure,
)
from finstab_xl.books.stress_test.pages.shared import CAUTION, caution_words, near_money
from finstab_xl.books.stress_test.study import StressStudy
from finstab_xl.cells.values import Cell, name_key
from finstab_xl.layout import look

_ROWS, _SPANS = 4, (4, 1, 2, 2, 1, 2)
_Tile = tuple[Cell, str, str, str | None]


def _amount_tile(money: Money, amount: float, words: str, name: str) -> _Tile:
    money = near_money(money, amount)
    return amount, amounts_format(money, [amount], 3, 11), ", ".join(filter(None, (words, money.unit))), name


def _tiles(study: StressStudy) -> list[_Tile]:
    main, money, totals = study.main, study.money, study.main.totals
    tiles: list[_Tile] = [
        (totals["short"], look.COUNT, f"Banks short, of {totals['banks']:,}", "banks_short"),
        (
            totals["short_share"],
            "0%" if 0.1 <= totals["short_share"] < 0.99 else "0.0%",
            f"Their share of {size_words(main)}",
            "short_share",
        ),
        _amount_tile(money, totals["shortfall"], "Capital needed", "capital_needed"),
        _amount_tile(money, main.cost["payout"], "Fund's payout", "fund_payout")
        if main.cost
        else (int(main.failed.sum()), look.COUNT, "Banks that fail", "banks_failed"),
    ]
    if not study.move or not study.move.has_news:
        return tiles
    before = study.move.before.totals
    payout = (
        money.text(study.move.payout_then)
        if main.cost and isinstance(study.move.payout_then, int | float)
        else ""
    )
    then = (
        f"{before['short']:,}",
        percent_in_words(before["short_share"]),
        money.text(before["shortfall"]),
        payout,
    )
    return [
        (value, form, f"{words}\nwas {was}" if was else words, name)
        for (value, form, words, name), was in zip(tiles, then, strict=True)
    ]


def _scenarios(page: Page, study: StressStudy) -> None:
    outcomes = sorted(study.outcomes, key=lambda own: (own is not study.main, -own.totals["shortfall"]))[
        :_ROWS
    ]
    if len(outcomes) < 2:
        return
    more = (
        f"{len(outcomes)} of {len(study.outcomes)} scenarios"
        if len(study.outcomes) > _ROWS
        else "The scenarios"
    )
    page.section(f"{more} side by side")
    header = [page.money.label, "Short", f"Their share of {size_words(study.main)}", "Capital needed", "Fail"]
    header.append("Fund's payout" if study.insured else "")
    page.spanned(
        [own or None for own in header], [COLUMN_HEADING.but(align="left"), *[COLUMN_HEADING] * 5], _SPANS
    )
    rows = [
        [
            own.name,
            *map(own.totals.get, ("short", "short_share", "shortfall")),
            int(own.failed.sum()),
            own.cost and own.cost["payout"],
        ]
        for own in outcomes
    ]
    amount = amounts_format(page.money, (cell for row in rows for cell in (row[3], row[5])), 3, 12)
    styles = [BODY, *map(column_style, (look.COUNT, SHARE, amount, look.COUNT, amount))]
    for row in rows:
        page.spanned(row, [own.but(bold=row is rows[0]) for own in styles], _SPANS)


def _basis_words(context: Context, study: StressStudy) -> str:
    inputs, start, totals = context.inputs, study.case.start, study.main.totals
    on_leverage, banks = totals["on_leverage"], totals["banks"]
    least, leverage = (exact_percent(inputs[own]) for own in (declared.MINIMUM, declared.LEVERAGE_MINIMUM))
    minimum = f"{leverage} of assets" if on_leverage == banks else f"{least} of risk-weighted assets"
    if 0 < on_leverage < banks:
        minimum += f", or {leverage} of assets for {count_of(on_leverage, 'bank')} without them"
    capital = "capital" if name_key(start.heading) == "capital" else f"capital (the column {start.heading})"
    for_cash = ", or if it runs out of cash" if study.case.illiquid_fail and study.main.run else ""
    return sentences(
        f"Basis: a bank is short if its {capital} falls under {minimum}"
        f"{', unless it has a minimum of its own' if start.banks.table.has('own_minimum') else ''}.",
        f"It fails under {exact_percent(inputs[declared.FAILS_BELOW])} of {size_words(study.main)}{for_cash}.",
        f"Its lenders among the banks then lose {exact_percent(study.case.network.lgd)} of their loans."
        if study.case.network
        else "Loans between the banks are not counted.",
        f"{exact_percent(start.relief)} of a loss also leaves the denominator." if start.relief else "",
        "The shocks fall at once, and no bank reacts. This is no forecast.",
    )


def stress_summary(context: Context, study: StressStudy) -> Page:
    page, main, money = start_summary(context), study.main, study.money
    page.banner(stress_answer(main, money), "summary_answer")
    page.gap(5)
    page.tiles(_tiles(study))
    page.text(caution_words(main), CAUTION, "summary_doubt")
    page.text(
        sentences(
            loss_words(main, money),
            resource_words(main, money),
            run_words(main, money) if main.totals["short"] else "",
        ),
        BODY,
        "summary_story",
    )
    wanted = (
        cause_figure(main, money),
        breaking_figure(study),
        fund_figure(study),
        capital_change_figure(context, study),
        severity_figure(main.direct),
    )
    figures = list(filter(None, wanted))[:4]
    for at in range(0, len(figures), 2):
        page.charts(*figures[at : at + 2], height=132)
    _scenarios(page, study)
    page.gap()
    page.note(capital_change_words(study), "summary_change")
    page.note(_basis_words(context, study), "summary_basis")
    write_standing(page)
    write_verdict(page)
    return page
