"""Stress: the sectors and the firms before the shocks, after them, and after losses reach lenders."""

from collections.abc import Sequence
from typing import Any

from finstab_xl.books.distance_to_default.market import MOST_NAMED
from finstab_xl.books.distance_to_default.pages.charts import MOST_SECTORS
from finstab_xl.books.distance_to_default.pages.formats import (
    DD,
    DISTANCE_UNIT,
    LIKELY_DEFAULT,
    PD,
    distance_text,
    shown_change,
    title_name,
    with_wrapped_names,
    write_column_groups,
)
from finstab_xl.books.distance_to_default.stress import StressedFirms
from finstab_xl.books.distance_to_default.study import DistanceStudy
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Trace, grouped_bars
from finstab_xl.books.kit.money import Money, amounts_format
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import MINUS, in_a_list, sentences
from finstab_xl.layout import look

_STAGES = {"": "Before", "_shocked": "After shocks", "_stressed": "After lenders' losses"}
_FIGURES = {"dd": "Distance to default", "pd": "Chance of default", "put": "Expected loss"}
_SHOCKED = {
    "share_price": "share prices",
    "volatility": "asset volatility",
    "liabilities": "liabilities",
    "rate": "the rate",
}
_MOST_SHOCKS = 8


def stressed_loss_words(money: Money, stress: StressedFirms) -> str:
    system = stress.sectors[-1]
    loss, stressed_loss = (money.text(system[key]) for key in ("put", "put_stressed"))
    after = system["dd_stressed"]
    words = f"Under stress the expected loss goes from {loss} to {stressed_loss}"
    if after is None:
        return f"{words}. A lender loses all its assets."
    return f"{words}, and the distance from {distance_text(system['dd'])} to {distance_text(after)}."


def _scenario_words(stress: StressedFirms) -> str:
    def change(key: str, size: float) -> str:
        figure = f"{100 * size:+.6g}".replace("-", MINUS)
        return f"{_SHOCKED[key]} {figure}{' points' if key == 'rate' else '%'}"

    rows = [
        f"{whom}: {in_a_list([change(*own) for own in sizes.items()])}."
        for whom, sizes in stress.shocks
        if sizes
    ]
    return sentences(
        *rows[:_MOST_SHOCKS] or ["Every shock is 0."],
        f"Shocks lists all {len(rows):,}." if rows[_MOST_SHOCKS:] else "",
        "Those that reach the same firm compound." if rows[1:] else "",
    )


def _flattered_words(study: DistanceStudy, stress: StressedFirms) -> str:
    if not (names := [study.market.names[at] for at in study.now.counted if at in stress.flattered]):
        return ""
    return (
        f"For {in_a_list(names, MOST_NAMED)} the shocks lengthen the distance. That is no improvement: below 0, more "
        "volatility raises the chance of a recovery, but also the expected loss."
    )


def _stages(stress: StressedFirms) -> dict[str, str]:
    return dict(list(_STAGES.items())[: 3 if stress.transmits else 2])


def _page(context: Context, stress: StressedFirms, key: str, title: str) -> Page:
    widths = (17, *[7.6] * 10) if stress.transmits else (30, *[10.4] * 6)
    return Page(context, key, title, widths, money=context.money.fitted(stress.sectors[-1]["put_stressed"]))


def _write_table(
    page: Page, stress: StressedFirms, noun: str, rows: Sequence[dict[str, Any]], name: str
) -> None:
    stages = _stages(stress)
    amount = amounts_format(page.money, (row["put_stressed"] for row in rows))
    columns = {noun: (noun.capitalize(), TEXT_COLUMN)}
    for figure, form in zip(_FIGURES, (DD, PD, amount), strict=True):
        columns |= {figure + end: (words, form) for end, words in stages.items()}
    columns |= {"passed_loss": ("Loss on loans", amount)} if stress.transmits else {}
    write_column_groups(page, list(_FIGURES.values()), (1, *[len(stages)] * 3))
    headings, formats = zip(*columns.values(), strict=True)
    cells, top = [[row[key] for key in columns] for row in rows], page.row
    totals = [cells.pop()] if noun == "sector" else []
    page.table(headings, cells, formats)
    page.rows(totals, formats, bold=True)
    page.sheet.names[name] = page.sheet.area(top, 0, page.row - top, len(headings))


def sector_stress_page(context: Context, study: DistanceStudy) -> Page | None:
    if (stress := study.stress) is None:
        return None
    page, (*sectors, system) = _page(context, stress, "stress", "Stress test"), stress.sectors
    page.lead(stressed_loss_words(page.money, stress))
    page.section("The shocks")
    page.text(_scenario_words(stress), name="stress_scenario")
    page.note(_flattered_words(study, stress))
    stages = {end: words for end, words in _stages(stress).items() if system[f"dd{end}"] is not None}
    last = f"dd{list(stages)[-1]}"
    worst = sorted((own for own in sectors if own[last] is not None), key=lambda own: own[last])[
        :MOST_SECTORS
    ]
    bars = [*worst, system]
    traces = [
        Trace(words, [shown_change(own[f"dd{end}"]) for own in bars], color)
        for (end, words), color in zip(stages.items(), (look.PALE, look.BLUE, look.RED), strict=False)
    ]
    names = [own["sector"] for own in bars]
    title = f"The weakest sector under stress: {title_name(names[0])}"
    if not worst:
        title = f"The shocks move the distance to {distance_text(system[last])}"
    figure = grouped_bars(
        title, f"Weighted distance to default; {DISTANCE_UNIT}", names, traces, DD, across=True
    )
    page.charts(with_wrapped_names(figure, names), height=40 + len(bars) * (8 + 12 * len(traces)))
    page.section("By sector")
    _write_table(page, stress, "sector", stress.sectors, "stress_by_sector")
    page.note(
        sentences(
            "Distances and chances are weighted by assets before the shocks.",
            "The rise in each borrower's expected loss comes off its lenders' assets, once. That raises the "
            "lenders' own, so part of the total counts twice."
            if stress.transmits
            else "",
        )
    )
    return page


def firm_stress_page(context: Context, study: DistanceStudy) -> Page | None:
    if (stress := study.stress) is None:
        return None
    page = _page(context, stress, "stress_firms", "Stress test by firm")
    rows: list[dict[str, Any]] = [
        stress.firms[at] | {"firm": study.market.names[at]} for at in study.now.counted
    ]
    rows.sort(key=lambda own: -round(own["pd_stressed"], 12))
    before, after = (sum(own[key] is None or own[key] < 0 for own in rows) for key in ("dd", "dd_stressed"))
    page.lead(f"Firms with {LIKELY_DEFAULT}: {after:,} of {len(rows):,} under stress, and {before:,} today.")
    page.note(_flattered_words(study, stress))
    page.cut_if_long(len(rows), "firms")
    _write_table(page, stress, "firm", rows, "stress_by_firm")
    return page
