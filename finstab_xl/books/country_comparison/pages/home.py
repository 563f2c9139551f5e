"""The home country on each indicator."""

from finstab_xl.books.country_comparison.answer import strength_words
from finstab_xl.books.country_comparison.pages.layout import (
    bars_by_name,
    indicator_format,
    let_run_on,
    rank_format,
    rows_in_own_formats,
)
from finstab_xl.books.country_comparison.standing import Standing
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure
from finstab_xl.books.kit.page import TEXT_COLUMN, Formats, Page
from finstab_xl.books.kit.text import BODY
from finstab_xl.books.kit.words import in_a_list, sentences
from finstab_xl.layout import look
from finstab_xl.measures.indices.comparison import SIDE_WORDS, IndicatorStanding

FROM_ZERO = "Where nearer zero is better, the median is that of the distances from zero."
# Fewer bars than this leave room for the median beside them.
_FEW = 7
_COLOURS = {1: look.BLUE, 0: look.PALE, -1: look.RED}


def is_by_distance(standing: Standing, line: IndicatorStanding) -> bool:
    return standing.ranked.direction(line.column)[1]


def profile_figure(standing: Standing, most: int) -> Figure | None:
    profile, better = standing.profile, len(standing.strengths)
    if len(profile) < 2:
        return None
    shown = profile if len(profile) <= most else [*profile[: most // 2], *profile[-(most // 2) :]]
    some = f"; the top and bottom {most // 2}" if len(shown) < len(profile) else ""
    bars = [(standing.described(own.name), own.share_beaten, _COLOURS[own.side]) for own in shown]
    if len(bars) < min(most, _FEW):
        bars.insert(better, ("The median country", 0.5, look.PALE))
    names, shares, colours = zip(*bars, strict=True)
    worse = len(standing.weaknesses)
    side, count = ("Better", better) if better else ("Worse", worse)
    every = "both" if len(profile) == 2 else f"all {len(profile)}"
    title = f"{side} than the median on {every if count == len(profile) else f'{count} of {len(profile)}'} indicators"
    return bars_by_name(
        title if count else "At the median throughout",
        f"Share of the other countries that it beats{some}",
        names,
        shares,
        "0%",
        colours,
    )


def home_page(context: Context, standing: Standing) -> Page | None:
    home, profile = standing.home, standing.profile
    if not (home and profile):
        return None
    page = Page(context, "home", f"{home.name} by indicator", (35, 11, 9, 9, 6, 5, 7, 13))
    page.lead(strength_words(standing))
    gaps = standing.home_gaps
    page.note(
        sentences(
            "Beats is the share of the other countries whose figure is worse. An equal figure counts as half.",
            FROM_ZERO if any(is_by_distance(standing, own) for own in profile) else "",
            f"It has no figure for {in_a_list(gaps, 12)}." if gaps else "",
        )
    )
    ranks, values, words = (
        rank_format(own.rank for own in profile),
        standing.ranked.values,
        BODY.but(align="right"),
    )

    def forms(figure: str) -> Formats:
        return [TEXT_COLUMN, words, figure, figure, ranks, "0", "0%", words]

    score = "Group" if standing.by_quantile else "Rank"
    header = page.table(
        ["Indicator", "Better", "Figure", "Median", score, "Of", "Beats", "Against the median"],
        [],
        forms("0"),
    )
    rows = [
        [
            standing.described(own.name),
            own.better,
            own.figure,
            own.median,
            own.rank,
            own.countries,
            own.share_beaten,
            SIDE_WORDS[own.side],
        ]
        for own in profile
    ]
    body = rows_in_own_formats(
        page, rows, [forms(indicator_format(values[:, own.column].tolist())) for own in profile]
    )
    page.sheet.names |= {"home_profile": body.columns(0, 6), "home_sides": body.columns(6, 2)}
    let_run_on(page, header)
    return page
