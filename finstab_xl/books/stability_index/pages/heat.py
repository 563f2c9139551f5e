"""Heat map: each indicator's real-time z-score, with time running to the right."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.page import Page
from finstab_xl.books.kit.text import BODY, SMALL, write_text
from finstab_xl.books.kit.words import MINUS, MONTHS, count_of, in_a_list
from finstab_xl.books.stability_index.index import ShownIndex
from finstab_xl.books.stability_index.inputs import HEAT_PERIODS
from finstab_xl.books.stability_index.pages.charts import as_shown, minus_format
from finstab_xl.books.stability_index.periods import ShownPeriods
from finstab_xl.books.stability_index.study import StabilityStudy
from finstab_xl.cells.values import Cell
from finstab_xl.layout import look
from finstab_xl.layout.look import Style

_EDGES, _FILLS = (-2, -1, 1, 2), ("#E8897E", "#F6C9C2", "#F1F2F4", "#CADDF2", "#8DB6E2")
_KEY = (f"Below {MINUS}2", f"{MINUS}2 to {MINUS}1", f"{MINUS}1 to 1", "1 to 2", "2 and above")
_STATE_FILLS = {"crisis": "#8E96A3", "before": look.RULE}
# In pixels: the room for all periods, and what a year's number and a figure need.
_ROOM, _YEAR, _FIGURE = 792, 30, 33
_NAME_WIDTH, _WIDEST_PERIOD, _MOST_UNDATED, _MOST_ON_A_PAGE = 42, 80, 10, 24
_HEADING, _NAME = SMALL.but(align="center", wrap=False), BODY.but(size=9)


def heat_words(heat: ShownIndex | None, most: int, room: float = math.inf) -> str:
    """It names the `most` weakest, if that takes no more letters than there is `room` for."""
    scores = heat.named.result.scores if heat else np.empty((0, 0))
    if not heat or not len(rows := np.flatnonzero(~np.isnan(scores).all(axis=1))):
        return ""
    latest = scores[rows[-1]]
    weak = [
        heat.indicators[at] for at in np.argsort(latest.round(12), kind="stable").tolist() if latest[at] < -1
    ]
    count = count_of(len(weak), "indicator")
    said = (
        f"In {heat.periods.names[rows[-1]]}, {count} "
        f"{'was' if len(weak) == 1 else 'were'} over one standard deviation weaker than in the past"
    )
    named = in_a_list(weak, most)
    return f"{said}: {named}." if 0 < len(named) <= room else f"{said}."


def _write_periods(page: Page, periods: ShownPeriods, pixels: int) -> None:
    sheet = page.sheet
    if not periods.step:
        for at, name in enumerate(periods.names, 1):
            write_text(sheet, page.row, at, 1, name, _HEADING.but(wrap=True))
        page.row += 1
        return
    write_text(sheet, page.row, 0, 1, f"{periods.names[0]} to {periods.names[-1]}", SMALL.but(bold=True))
    years = [end.year for end in periods.ends]
    every = next(own for own in (1, 2, 5, 10) if own * pixels * 12 / periods.step >= _YEAR)
    column, single = 1, periods.step == 12 and every == 1
    for first, run in groupby(years, key=lambda year: year - year % every):
        span = len(list(run))
        fits = span * pixels >= _YEAR and first in years
        style = _HEADING.but(bold=True, align="center" if single else "left")
        write_text(sheet, page.row, column, span, str(first) if fits else None, style)
        column += span
    page.row += 1
    if periods.step < 12 and pixels >= _FIGURE:
        letter = {3: "Q", 6: "H"}.get(periods.step)
        names = [
            f"{letter}{end.month // periods.step}"
            if letter and not end.month % periods.step
            else MONTHS[end.month - 1][:3]
            for end in periods.ends
        ]
        sheet.grid(page.row, 1, [names], _HEADING)
        page.row += 1


def _write_row(
    page: Page, name: str, cells: Sequence[Cell], fills: Sequence[str | None], style: Style
) -> None:
    """Neighbours of one shade are one block."""
    write_text(page.sheet, page.row, 0, 1, name, _NAME.but(bold=style.bold))
    start = 0
    for fill, run in groupby(fills):
        end = start + len(list(run))
        if fill:
            page.sheet.grid(page.row, start + 1, [cells[start:end]], style.but(fill=fill, bold=False))
        start = end
    page.sheet.heights[page.row] = max(page.sheet.heights[page.row], 15)
    page.row += 1


def _write_key(page: Page) -> None:
    span = (page.width - 1) // len(_KEY)
    if span:
        page.gap(18)
        styles = [SMALL, *(_NAME.but(fill=fill, align="center") for fill in _FILLS)]
        page.spanned(["Key, in standard deviations from its past", *_KEY], styles, [1, *[span] * len(_KEY)])


def heat_map_page(context: Context, study: StabilityStudy) -> Page | None:
    if (heat := study.heat) is None or not (lead := heat_words(heat, 3)):
        return None
    scores = heat.named.result.scores
    count = (
        context.inputs[HEAT_PERIODS]
        if heat.periods.step
        else min(context.inputs[HEAT_PERIODS], _MOST_UNDATED)
    )
    span = slice(max(int(np.isnan(scores).all(axis=1).argmin()), len(scores) - count), None)
    periods = heat.periods[span]
    pixels = min(_ROOM // len(periods.names), _WIDEST_PERIOD)
    widths = [_NAME_WIDTH, *[round((pixels - 5) / 7, 2)] * len(periods.names)]
    page = Page(context, "heat", "The indicators over time", widths, landscape=True)
    page.lead(lead)
    page.gap()
    top = page.row
    _write_periods(page, periods, pixels)
    page.sheet.freeze = (0, 0)
    if len(heat.indicators) + len(heat.groups) > _MOST_ON_A_PAGE:
        page.sheet.one_page, page.sheet.print_titles = False, page.sheet.area(top, 0)
    style = Style(minus_format(1) if pixels >= _FIGURE else ";;;", size=9, align="center")
    states = study.record.states[span] if study.record else []
    if marks := [own for own in _STATE_FILLS if own in states]:
        words = {"crisis": "Crisis (dark)", "before": "the lead before it (light)"}
        name = ", and ".join(words[own] for own in marks) if "crisis" in marks else "The lead before a crisis"
        _write_row(
            page, name, list(states), list(map(_STATE_FILLS.get, states)), style.but(number_format=";;;")
        )
        page.sheet.names["heat_states"] = page.sheet.area(page.row - 1, 1, 1, len(states))

    def write_scores(name: str, values: list[float], style: Style) -> None:
        fills = [None if own != own else _FILLS[bisect_right(_EDGES, round(own, 9))] for own in values]
        _write_row(page, name, as_shown(values, 1), fills, style)

    first = page.row
    write_scores("Real-time index", heat.values[span].tolist(), style.but(bold=True))
    for group, members in groupby(heat.by_group, key=heat.group_of.__getitem__):
        if len(heat.groups) > 1:
            write_text(page.sheet, page.row, 0, 1, heat.groups[group], _NAME.but(bold=True, color=look.NAVY))
            page.row += 1
        for at in members:
            write_scores(heat.indicators[at], scores[span, at].tolist(), style)
    page.sheet.names["heat_map"] = page.sheet.area(first, 0, page.row - first, page.width)
    _write_key(page)
    page.gap()
    page.note(
        "Each z-score uses only the periods up to its date, with economic signs, so the real-time index differs from "
        "that on Summary. Red is weaker and blue stronger. A white cell has no figure."
    )
    return page
