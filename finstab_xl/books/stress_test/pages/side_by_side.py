"""Side by side: the same figures for every scenario."""

import textwrap
from collections.abc import Sequence

import numpy as np

from finstab_xl.books.kit.calls import figure_or_blank
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.listing import SHARE, leading_bars
from finstab_xl.books.kit.money import amounts_format
from finstab_xl.books.kit.page import COLUMN_HEADING, TEXT_COLUMN, Page, column_style, table_aside
from finstab_xl.books.kit.text import BODY
from finstab_xl.books.kit.words import STAND_IN, in_a_list
from finstab_xl.books.stress_test.answer import short_banks_words, size_words
from finstab_xl.books.stress_test.chain import ScenarioOutcome
from finstab_xl.books.stress_test.pages.shared import CAUTION, MULTIPLE, near_money
from finstab_xl.books.stress_test.study import StressStudy
from finstab_xl.cells.values import Cell, Grid, transposed
from finstab_xl.layout import look

_ACROSS, _AMOUNT, _ROOM, _LABELS = 5, "amount", 96, 31
_NAME = BODY.but(size=9, align="right")
# A figure's name in the study, its label and its format.
_LINES = (
    ("loss", "Loss", _AMOUNT),
    ("ratio_before", "{ratio} before", SHARE),
    ("ratio_after", "{ratio} after", SHARE),
    ("short", "Banks short", look.COUNT),
    ("short_share", "Their share of {size}", SHARE),
    ("shortfall", "Capital needed", _AMOUNT),
    ("first_to_break", "First to break{among}", TEXT_COLUMN),
    ("breaking_point", "At this multiple of the shocks", MULTIPLE),
    ("illiquid", "Banks out of cash in the run", look.COUNT),
    ("failed", "Banks that fail", look.COUNT),
    ("payout", "Fund's payout", _AMOUNT),
    ("cash_gap", "Cash that it could not raise", _AMOUNT),
    ("fund_loss", "Its final loss", _AMOUNT),
    ("fund_after", "Fund after the loss", _AMOUNT),
    ("left_out", "Banks left out", look.COUNT),
)


def _next_to_break(study: StressStudy, outcome: ScenarioOutcome, room: int) -> dict[str, Cell]:
    """A bank that starts at its minimum would lead in every scenario. A name wraps at `room`, clear of the next."""
    if not (banks := outcome.next_to_break):
        return {"first_to_break": None, "breaking_point": None}
    return {
        "first_to_break": textwrap.fill(STAND_IN.get()(study.names[banks[0]]), room),
        "breaking_point": float(outcome.direct.after.breaking_point[banks[0]]),
    }


def _block(page: Page, study: StressStudy, outcomes: Sequence[ScenarioOutcome]) -> None:
    room = int(page.sheet.widths[1])
    figures, spans = [own.figures | _next_to_break(study, own, room) for own in outcomes], [1] * page.width
    words = {
        "ratio": "Capital ratio" if study.main.test.on_rwa.any() else "Leverage ratio",
        "size": size_words(study.main),
    }
    words["among"] = ", of those above the minimum" if study.main.totals["short_before"] else ""
    amounts = (own.figures.get(key) for own in study.outcomes for key, _, form in _LINES if form == _AMOUNT)
    styles = {_AMOUNT: column_style(amounts_format(page.money, amounts, 4, 11)), TEXT_COLUMN: _NAME}
    page.gap()
    page.spanned(
        [page.money.label, *(own.name for own in outcomes)],
        [COLUMN_HEADING.but(align="left"), *(COLUMN_HEADING.but(bold=own is study.main) for own in outcomes)],
        spans,
    )
    for key, label, form in _LINES:
        cells: list[Cell] = [own.get(key) for own in figures]
        if any(cells) or (key != "left_out" and any(own is not None for own in cells)):
            style = styles.get(form) or column_style(form)
            page.spanned([label.format(**words), *cells], [BODY, *[style] * len(cells)], spans)


def scenarios_page(context: Context, study: StressStudy) -> Page | None:
    if len(outcomes := study.outcomes) < 2:
        return None
    across = min(len(outcomes), _ACROSS)
    page = Page(
        context,
        "side_by_side",
        "The scenarios side by side",
        (_LABELS, *[(_ROOM - _LABELS) / across] * across),
    )
    worst = max(outcomes, key=lambda own: own.totals["shortfall"])
    money, needs = page.money, [own.totals["shortfall"] for own in outcomes]
    counted = " counted" if any(own.test.faults for own in outcomes) else ""
    all_clear = f"Every bank{counted} keeps its minimum capital in every scenario."
    page.lead(short_banks_words(worst, money) if any(needs) else all_clear)
    invented = [own.name for own in outcomes if own.scenario.is_illustration]
    which = "all the scenarios" if len(invented) == len(outcomes) else in_a_list(invented, 5)
    page.text(f"The rates are invented in {which}." if invented else "", CAUTION)
    if any(needs):
        own_money, names = near_money(money, max(needs)), [own.name for own in outcomes]
        title, unit = f"{worst.name} needs most capital", f"Capital needed; {own_money.label}"
        figure = leading_bars(title, unit, names, list(map(own_money.scaled, needs)), own_money.scaled_format)
        page.charts(figure, height=30 + 22 * len(figure.categories))
    for at in range(0, len(outcomes), across):
        _block(page, study, outcomes[at : at + across])
    keys = [key for key, _, _ in _LINES]
    table: Grid = [["scenario", *keys], *([own.name, *map(own.figures.get, keys)] for own in outcomes)]
    table_aside(page, "The same, a row for each scenario", table, "scenario_results")
    ratios = (np.where(own.test.counted, own.test.after.ratio, np.nan).tolist() for own in outcomes)
    by_bank = transposed([study.names, *(list(map(figure_or_blank, own)) for own in ratios)])
    header = ["Bank", *(own.name for own in outcomes)]
    table_aside(
        page,
        "Each bank's ratio after each scenario",
        [header, *by_bank],
        "ratios_by_scenario",
        ["General", SHARE],
    )
    return page
