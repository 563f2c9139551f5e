"""Stress: the sectors and the firms before the shocks, after them, and after losses reach lenders."""

from collections.abc import Sequence
from typing import Any

from finstab_xl.books.distance_to_default.pages.charts import MOST_SECTORS
from finstab_xl.books.distance_to_default.pages.formats import (
    DD,
    DISTANCE_UNIT,
    PD,
    amounts_format,
    distance_text,
    shown_change,
)
from finstab_xl.books.distance_to_default.stress import StressedFirms
from finstab_xl.books.distance_to_default.study import DistanceStudy
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Trace, axis_names, grouped_bars
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.text import SMALL
from finstab_xl.books.kit.words import sentences
from finstab_xl.layout import look

_STAGES = {"": "Before", "_shocked": "After shocks", "_stressed": "After lenders' losses"}
_FIGURES = {"dd": "Distance to default", "pd": "Chance of default", "put": "Expected loss"}


def _stages(stress: StressedFirms) -> dict[str, str]:
    return dict(list(_STAGES.items())[: 3 if stress.transmits else 2])


def _page(context: Context, stress: StressedFirms, key: str, title: str) -> Page:
    widths = (17, *[7.6] * 10) if stress.transmits else (30, *[10] * 6)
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
    page.spanned(
        [None, *_FIGURES.values()], [SMALL.but(align="center", bold=True)] * 4, (1, *[len(stages)] * 3)
    )
    headings, formats = zip(*columns.values(), strict=True)
    page.table(headings, [[row[key] for key in columns] for row in rows], formats, name)


def sector_stress_page(context: Context, study: DistanceStudy) -> Page | None:
    if (stress := study.stress) is None:
        return None
    page, (*sectors, system) = _page(context, stress, "stress", "Stress test"), stress.sectors
    loss, stressed_loss = (page.money.text(system[key]) for key in ("put", "put_stressed"))
    after = system["dd_stressed"]
    page.lead(
        sentences(
            f"Under stress the expected loss goes from {loss} to {stressed_loss}.",
            "A lender loses all its assets."
            if after is None
            else f"The system's distance goes from {distance_text(system['dd'])} to {distance_text(after)}.",
        )
    )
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
    title = f"The weakest sector under stress: {axis_names(names)[0]}"
    if not worst:
        title = f"The shocks move the distance to {distance_text(system[last])}"
    page.charts(
        grouped_bars(title, f"Weighted distance to default; {DISTANCE_UNIT}", names, traces, DD),
        height=180,
    )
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
    page.lead(
        f"Firms past the point of default: {after:,} of {len(rows):,} under stress, and {before:,} today."
    )
    page.cut_if_long(len(rows), "firms")
    _write_table(page, stress, "firm", rows, "stress_by_firm")
    return page
