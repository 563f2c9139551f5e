"""Summary: a board's questions, answered on one page."""

import math

import numpy as np

from finstab_xl.books.kit.checks import write_verdict
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure
from finstab_xl.books.kit.listing import SHARE
from finstab_xl.books.kit.money import Money
from finstab_xl.books.kit.page import COLUMN_HEADING, Page, column_style
from finstab_xl.books.kit.summary import start_summary, write_standing
from finstab_xl.books.kit.text import BODY
from finstab_xl.books.kit.words import MINUS, capitalised, sentences
from finstab_xl.books.systemic_banks.market import MarketStudy
from finstab_xl.books.systemic_banks.pages import interbank, supervisory
from finstab_xl.books.systemic_banks.pages.change import (
    NOW,
    end_labels,
    moved_firms,
    shortfall_change_words,
    shortfall_waterfall,
)
from finstab_xl.books.systemic_banks.pages.history import shortfall_trend
from finstab_xl.books.systemic_banks.pages.market import (
    firms_figure,
    method_words,
    methods_figure,
    sectors_figure,
    shortfall_words,
)
from finstab_xl.books.systemic_banks.pages.side_by_side import (
    bank_measures,
    measure_meanings,
    unmatched_words,
)
from finstab_xl.books.systemic_banks.study import SystemicStudy
from finstab_xl.cells.values import Cell
from finstab_xl.layout import look

_Tile = tuple[Cell, str, str, str | None]
_LISTED, _MOST_CHARTS = 5, 4
# In points: the page without its line of facts, and the lowest row of a chart.
_ROOM, _LOWEST_ROW = 800, 16


def _answers(context: Context, study: SystemicStudy) -> list[str]:
    """What each part in use finds. The first is the banner."""
    found = [
        study.market and shortfall_words(context, study.market),
        study.scores and supervisory.score_words(study, study.scores),
        study.interbank and interbank.contagion_words(context, study, study.interbank),
        study.scheme and supervisory.scheme_words(study, study.scheme),
    ]
    return [own for own in found if own] or [
        "Only your own returns or MES are calculated. See the sheets behind the inputs."
    ]


def _market_tiles(context: Context, study: SystemicStudy, market: MarketStudy) -> list[_Tile]:
    money, srisk = context.money, market.now.srisk
    unit = f", {money.unit}" if money.unit else ""
    tiles: list[_Tile] = [(market.total, money.number_format, f"Shortfall{unit}", "total_srisk")]
    if study.change and (then := study.change.totals[0]):
        move, (since, now) = market.total / then - 1, end_labels(study.change, market)
        form = f"+0%;{MINUS}0%;0%" if abs(move) >= 0.0995 else f"+0.0%;{MINUS}0.0%;0%"
        words = f"Change from {since.lower()}" if now == NOW else f"Change since {since}"
        tiles.append((round(move, 4) and move, form, words, "summary_move"))
    if len(totals := market.totals_by_method(market.date).values()) > 1:
        ends = (f"{money.scaled(own(totals)):,.{money.decimals}f}" for own in (min, max))
        tiles.append((" to ".join(dict.fromkeys(ends)), "General", "Range across methods", "summary_range"))
    short = f"{(srisk > 0).sum()} of {np.isfinite(srisk).sum()}"
    return [*tiles, (short, "General", f"{capitalised(study.roster.noun)}s short of capital", None)]


def _tiles(context: Context, study: SystemicStudy) -> list[_Tile]:
    if study.market:
        return _market_tiles(context, study, study.market)
    tiles: list[_Tile] = []
    if scores := study.scores:
        tiles += [
            (scores.now[0]["score"], SHARE, "Highest supervisory score", None),
            (scores.held, SHARE, f"Held by the top {len(scores.leaders(scores.dates[0]))}", None),
            (len(scores.now), look.COUNT, "Banks scored", None),
        ]
    if network := study.interbank:
        money, harmful = (
            context.money.fitted(lent := float(network.loans.sum())),
            sum(own["further_failures"] > 0 for own in network.failures),
        )
        tiles += [
            (
                int(network.failures[0]["further_failures"]),
                look.COUNT,
                "Most banks that one brings down",
                None,
            ),
            (f"{harmful} of {len(network.banks)}", "General", "Banks that bring down another", None),
            (lent, money.number_format, ", ".join(filter(None, ("Interbank loans", money.unit))), None),
        ]
    if scheme := study.scheme:
        tiles += [
            (scheme.banks[0]["score"], look.COUNT, f"Highest {scheme.title} score", None),
            (len(scheme.banks), look.COUNT, "Banks in the scheme", None),
        ]
    return tiles[:4]


def _figures(context: Context, study: SystemicStudy) -> list[Figure]:
    found: list[Figure | None] = []
    if market := study.market:
        sectors, firms = sectors_figure(context, market), firms_figure(context, market)
        found += [
            sectors or firms,
            shortfall_trend(context, market, narrow=True),
            shortfall_waterfall(context, study),
        ]
        found += [methods_figure(context, study, market), sectors and firms]
    if study.scores:
        found += [supervisory.scores_figure(study, study.scores), supervisory.scores_trend(study.scores)]
    found.append(interbank.contagion_figure(study, study.interbank) if study.interbank else None)
    found.append(supervisory.scheme_figure(study, study.scheme) if study.scheme else None)
    return list(filter(None, found))[:_MOST_CHARTS]


def _side_by_side(page: Page, study: SystemicStudy) -> None:
    headings, measures = bank_measures(page.context, study)
    shown = list(headings)[:_LISTED]
    unmatched = unmatched_words(study, measures) if measures else ""
    measures = [own for own in measures if own.values.keys() & shown]
    if len(measures) < 2:
        return
    spans = [own.span if len(measures) > 4 else 2 for own in measures]
    spans = [page.width - sum(spans), *spans]
    page.section(f"The leading {study.roster.noun}s by {measures[0].title}, on each measure")
    header = [capitalised(study.roster.noun), *(capitalised(own.title) for own in measures)]
    page.spanned(header, [COLUMN_HEADING.but(align="left"), *[COLUMN_HEADING] * len(measures)], spans)
    for key in shown:
        cells = [study.roster.name(headings[key]), *(own.values.get(key) for own in measures)]
        page.spanned(cells, [BODY, *(column_style(own.number_format) for own in measures)], spans)
    page.note(sentences(measure_meanings(measures), unmatched))


def _fit_charts(page: Page) -> None:
    """The charts give way to long notes, so that the page does not shrink."""
    heights = page.sheet.heights
    rows = {row for own in page.sheet.charts for row in range(own.place.row, own.place.last_row + 1)}
    excess = sum(heights.get(row, 0) for row in range(page.row)) - _ROOM
    for row in rows if excess > 0 else ():
        heights[row] = max(heights[row] - math.ceil(excess / len(rows)), _LOWEST_ROW)


def systemic_summary(context: Context, study: SystemicStudy) -> Page:
    page, (answer, *others) = start_summary(context), _answers(context, study)
    study.headline = answer.replace("\N{NO-BREAK SPACE}", " ")
    if not study.market:
        page.money, page.facts = Money(), page.facts[1:]
    page.banner(answer, "summary_answer")
    if tiles := _tiles(context, study):
        page.gap(5)
        page.tiles(tiles)
    figures = _figures(context, study)
    if len(figures) <= 2 and study.interbank and (drawn := interbank.network_figure(study, study.interbank)):
        page.charts(drawn, height=240)
    for at in range(0, len(figures), 2):
        page.charts(*figures[at : at + 2], height=132 if len(figures) > 2 else 150)
    _side_by_side(page, study)
    page.section("Behind the figures")
    if study.market:
        page.text(
            moved_firms(study, study.market), BODY.but(size=9, bold=True, color=look.NAVY), "summary_firms"
        )
        page.note(shortfall_change_words(context, study), "summary_change")
    elif study.scores:
        page.note(supervisory.score_change_words(study, study.scores), "summary_change")
    page.note(supervisory.class_words(study), "summary_designated")
    page.note(sentences(*others[bool(study.classes) :]), "summary_others")
    if study.market:
        page.note(method_words(study.market), "summary_basis")
    else:
        if study.interbank:
            page.note(
                sentences(
                    interbank.clearing_words(context, study.interbank),
                    interbank.contagion_basis(context, study.interbank),
                )
            )
        page.note(supervisory.scheme_basis(study.scheme) if study.scheme else "")
    write_standing(page)
    write_verdict(page)
    _fit_charts(page)
    return page
