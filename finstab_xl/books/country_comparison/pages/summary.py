"""Summary: the home country's place, its strengths and weaknesses, and what moved it."""

from finstab_xl.books.country_comparison.answer import count_of_countries, place_in_words
from finstab_xl.books.country_comparison.core import CoreIndicators
from finstab_xl.books.country_comparison.pages.change import (
    SUMMARY_PARTS,
    contributions_figure,
    country_baseline_words,
    country_moves_words,
    place_against_sum_words,
)
from finstab_xl.books.country_comparison.pages.core import PER_CENT, core_marks_words
from finstab_xl.books.country_comparison.pages.home import FROM_ZERO, is_by_distance, profile_figure
from finstab_xl.books.country_comparison.pages.layout import (
    bars_alike,
    bars_height,
    indicator_format,
    rank_format,
    rank_text,
    sum_name,
)
from finstab_xl.books.country_comparison.pages.standings import movers_figure, standings_figure
from finstab_xl.books.country_comparison.paper import PAPER
from finstab_xl.books.country_comparison.standing import Standing
from finstab_xl.books.country_comparison.study import ComparisonStudy
from finstab_xl.books.kit.checks import write_verdict
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure
from finstab_xl.books.kit.page import COLUMN_HEADING, Page, column_style
from finstab_xl.books.kit.summary import start_summary, write_standing
from finstab_xl.books.kit.text import BODY, SMALL, text_height
from finstab_xl.books.kit.words import capitalised, sentences
from finstab_xl.cells.values import Cell
from finstab_xl.layout import look
from finstab_xl.layout.sheet import ROW_HEIGHT
from finstab_xl.measures.indices.comparison import IndicatorStanding

_Tile = tuple[Cell, str, str, str | None]
# The most bars in a chart and rows on each side of the median, from the fullest page down.
_SIZES = ((10, 3), (8, 2), (6, 1))
_FEW_BARS, _CORE_COUNTRIES = 7, 3
# In points.
_PAGE_HEIGHT, _HEADINGS_AND_VERDICTS, _ABOVE_CHART = 830, 150, 44
_SPANS, _LEFT_CHART = (6, 2, 2, 2), 5
_GAP_RULES = {
    "error": "",
    "rescale": "A country with a gap is judged on the figures that it has.",
    "worst": "A country comes last on an indicator that it lacks.",
}


def _tiles(standing: Standing) -> list[_Tile]:
    home, placed, baseline = standing.home, standing.placed, standing.baseline
    tiles: list[_Tile] = []
    if home and home.overall_rank and home.rank_sum:
        best = "the best" if home.overall_rank == 1 else f"the best is {rank_text(placed[0].rank_sum or 0)}"
        tiles += [
            (home.overall_rank, "0", f"Overall rank, of {count_of_countries(len(placed))}", "home_rank"),
            (
                home.rank_sum,
                rank_format([home.rank_sum]),
                f"{capitalised(sum_name(standing))}; {best}",
                "home_sum",
            ),
        ]
    else:
        tiles += [
            (len(placed), look.COUNT, "Countries with an overall rank", None),
            (standing.indicators, look.COUNT, "Indicators", None),
        ]
    if home and baseline and home.earlier_rank and home.places_gained is not None:
        words = f"Places, from {place_in_words(home.earlier_rank)} of {baseline.placed}"
        tiles.append((home.places_gained, rank_format([], signed=True), words, "places_gained"))
    if len(standing.profile) > 1:
        share = f"{len(standing.weaknesses)} of {len(standing.profile)}"
        tiles.append((share, "General", "Indicators worse than the median", None))
    return tiles


def _chart_rows(standing: Standing, bars: int) -> list[list[Figure]]:
    """Countries on the left, and the home country's indicators, whose names are longer, on the right."""
    profile, parts = (
        profile_figure(standing, bars),
        contributions_figure(standing, min(bars - 1, SUMMARY_PARTS)),
    )
    countries = bars if standing.home else 2 * bars
    each_way = 2 if bars < _FEW_BARS else 3
    pairs = ((standings_figure(standing, countries), profile), (movers_figure(standing, each_way), parts))
    return [figures for pair in pairs if (figures := list(filter(None, pair)))]


def _fitted(page: Page, standing: Standing, notes: list[str]) -> tuple[list[list[Figure]], int]:
    """The charts, and the rows for each side of the median, that leave room on the page for these notes."""
    sheet = page.sheet
    used = sum(sheet.heights.get(row, ROW_HEIGHT) for row in range(page.row)) + _HEADINGS_AND_VERDICTS
    used += sum(text_height(sheet, sheet.area(0, 0, 1, page.width), own, SMALL) for own in notes)
    for bars, each_side in _SIZES:
        charts = _chart_rows(standing, bars)
        lines = [*standing.strengths[:each_side], *standing.weaknesses[:each_side]]
        needed = sum(
            text_height(sheet, sheet.area(0, 0, 1, _SPANS[0]), _with_sign(standing, own), BODY)
            for own in lines
        )
        if used + needed + sum(_ABOVE_CHART + bars_height(*own) for own in charts) <= _PAGE_HEIGHT:
            break
    return charts, each_side


def _with_sign(standing: Standing, line: IndicatorStanding) -> str:
    return f"{standing.described(line.name)} ({line.better} is better)"


def _side_table(page: Page, standing: Standing, heading: str, lines: list[IndicatorStanding]) -> None:
    if not lines:
        return
    page.spanned(
        [heading, "Figure", "Median", "Place"],
        [COLUMN_HEADING.but(align="left"), *[COLUMN_HEADING] * 3],
        _SPANS,
    )
    for own in lines:
        figure = column_style(indicator_format(standing.ranked.values[:, own.column].tolist()))
        place = f"{place_in_words(own.place, shared=bool(own.tied))} of {own.countries}"
        page.spanned(
            [_with_sign(standing, own), own.figure, own.median, place],
            [BODY, figure, figure, BODY.but(align="right")],
            _SPANS,
        )


def _against_the_median(page: Page, standing: Standing, each_side: int) -> None:
    if standing.strengths or standing.weaknesses:
        page.section("Against the median country")
        several = len(standing.profile) > 1
        _side_table(page, standing, "Strongest" if several else "Better", standing.strengths[:each_side])
        _side_table(page, standing, "Weakest" if several else "Worse", standing.weaknesses[:each_side])


def _method_words(study: ComparisonStudy, standing: Standing) -> str:
    scores = (
        f"put in {standing.rules['quantiles']} groups on each indicator, and the groups' numbers"
        if standing.by_quantile
        else "ranked on each indicator, and the ranks"
    )
    return sentences(
        f"Countries are {scores} are added with equal weights, after {PAPER}.",
        "The indicators are calculated from balance-sheet items." if study.from_core else "",
        _GAP_RULES[standing.rules["missing"]] if standing.ranked.ranked.gaps.any() else "",
        "A rank depends on which countries are compared, and does not say that any of them is sound.",
        FROM_ZERO if any(is_by_distance(standing, own) for own in standing.profile) else "",
    )


def _core_table(page: Page, study: ComparisonStudy, core: CoreIndicators) -> None:
    shown = core.countries[:_CORE_COUNTRIES]
    spans = [page.width - 2 * len(shown), *[2] * len(shown)]
    page.gap()
    headings = [COLUMN_HEADING.but(align="left"), *[COLUMN_HEADING] * len(shown)]
    page.spanned(
        ["Per cent; loans by sector are over total loans", *map(study.names, shown)], headings, spans
    )
    for line in core.rows:
        page.spanned(line[: len(spans)], [BODY, *[column_style(PER_CENT)] * len(shown)], spans)
    page.section("Behind the figures")
    more = (
        f"The page Core has all {len(core.countries)} countries." if len(shown) < len(core.countries) else ""
    )
    page.note(
        sentences("The indicators are calculated from balance-sheet items.", core_marks_words(core), more)
    )


def comparison_summary(context: Context, study: ComparisonStudy) -> Page:
    page = start_summary(context)
    page.banner(study.headline, "summary_answer")
    if standing := study.standing:
        page.gap(5)
        page.tiles(_tiles(standing))
        change = sentences(
            country_baseline_words(standing), place_against_sum_words(standing), country_moves_words(standing)
        )
        basis = _method_words(study, standing)
        charts, each_side = _fitted(page, standing, [change, basis])
        for figures in charts:
            page.charts(*bars_alike(figures), height=bars_height(*figures), split=_LEFT_CHART)
        _against_the_median(page, standing, each_side)
        page.section("Behind the figures")
        page.note(change, "summary_change")
        page.note(basis, "summary_basis")
    elif study.core:
        _core_table(page, study, study.core)
    write_standing(page)
    write_verdict(page)
    return page
