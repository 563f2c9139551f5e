"""Every country's sum of ranks and overall rank."""

from finstab_xl.books.country_comparison.answer import places_moved, rank_words
from finstab_xl.books.country_comparison.pages.layout import bars_by_name, let_run_on, rank_format, sum_name
from finstab_xl.books.country_comparison.standing import CountryPlace, Standing
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure
from finstab_xl.books.kit.page import TEXT_COLUMN, Formats, Page, column_style
from finstab_xl.books.kit.words import LONG_NAME, capitalised, count_of, sentences
from finstab_xl.layout import look

_ENDS = 3
# Bars to either side of 0 leave less room for a name.
_MOVER_NAME = 21


def _charted(standing: Standing, most: int) -> list[CountryPlace]:
    """All, or else the first and the last few, and the home country among its neighbours."""
    placed, home = standing.placed, standing.home
    middle = placed.index(home) if home in placed else None

    def urgency(at: int) -> float:
        from_end = min(at, len(placed) - 0.5 - at)
        return from_end if middle is None else min(from_end, abs(at - middle) * _ENDS / 2 - 1)

    return [placed[at] for at in sorted(sorted(range(len(placed)), key=urgency)[:most])]


def standings_figure(standing: Standing, most: int) -> Figure | None:
    placed, shown = standing.placed, _charted(standing, most)
    if len(placed) < 2:
        return None
    sharing = len(standing.sharing(placed[0]))
    title = (
        f"{placed[0].name} and {count_of(sharing, 'other')} lead" if sharing else f"{placed[0].name} leads"
    )
    some = f"; {len(shown)} of {len(placed)} countries" if len(shown) < len(placed) else ""
    sums = [own.rank_sum or 0.0 for own in shown]
    return bars_by_name(
        title,
        f"{capitalised(sum_name(standing))}, lower is sounder{some}",
        [f"{own.overall_rank}. {own.name}" for own in shown],
        sums,
        rank_format(sums),
        [look.NAVY if own is standing.home else look.PALE for own in shown],
        LONG_NAME,
    )


def movers_figure(standing: Standing, each_way: int) -> Figure | None:
    """The countries that gained and lost most places, and the home country."""
    moves = sorted(
        ((own, gained) for own in standing.placed if (gained := own.places_gained)), key=lambda move: -move[1]
    )
    if not (moves and standing.baseline):
        return None
    ends = [move for move in moves[:each_way] if move[1] > 0] + [
        move for move in moves[-each_way:] if move[1] < 0
    ]
    shown = [move for move in moves if move in ends or move[0] is standing.home]
    furthest = max(abs(gained) for _, gained in moves)
    (first, gained), *others = (move for move in moves if abs(move[1]) == furthest)
    title = (
        f"The largest move was {count_of(furthest, 'place')}"
        if others
        else f"{first.name} moved most, {places_moved(gained)}"
    )
    values = [float(gained) for _, gained in shown]
    return bars_by_name(
        title,
        "Places gained or lost" + (", largest moves" if len(shown) < len(moves) else ""),
        [own.name for own, _ in shown],
        values,
        rank_format(values, signed=True),
        [look.NAVY if own is standing.home else look.PALE for own, _ in shown],
        _MOVER_NAME,
    )


def standings_page(context: Context, standing: Standing) -> Page:
    baseline, places = standing.baseline, standing.places
    header = ["Country", capitalised(sum_name(standing)), "Overall rank", "Gaps"]
    header += ["Earlier sum", "Earlier rank", "Places gained"] if baseline else []
    page = Page(context, "standings", "Standings", (36, *[10 if baseline else 18] * (len(header) - 1)))
    page.lead(rank_words(standing))
    page.note(
        sentences(
            "Rank 1 is the soundest, and equal sums share a place.",
            f"Change is since {baseline.since}." if baseline else "",
        )
    )
    sums = rank_format(total for own in places for total in (own.rank_sum, own.earlier_sum))
    forms: Formats = [TEXT_COLUMN, sums, "0", "0", sums, "0", rank_format([], signed=True)]
    forms = forms[: len(header)]
    rows = [
        [
            own.name,
            own.rank_sum,
            own.overall_rank,
            own.gaps,
            own.earlier_sum,
            own.earlier_rank,
            own.places_gained,
        ][: len(header)]
        for own in places
    ]
    top = page.table(header, [], forms)
    at = places.index(standing.home) if standing.home else len(rows)
    marked = [column_style(form).but(bold=True, fill=look.MIST) for form in forms]
    for lines, styles in ((rows[:at], forms), (rows[at : at + 1], marked), (rows[at + 1 :], forms)):
        if lines:
            page.rows(lines, styles)
    page.sheet.names["standings"] = top.rows(1, len(rows))
    let_run_on(page, top)
    return page
