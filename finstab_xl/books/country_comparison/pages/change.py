"""What moved the home country's standing since the baseline."""

import math

from finstab_xl.books.country_comparison.pages.layout import (
    bars_by_name,
    bars_height,
    indicator_format,
    let_run_on,
    rank_format,
    rank_text,
    rows_in_own_formats,
    sum_name,
)
from finstab_xl.books.country_comparison.standing import Standing
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure
from finstab_xl.books.kit.firm_moves import firm_moves
from finstab_xl.books.kit.page import TEXT_COLUMN, Formats, Page, column_style
from finstab_xl.books.kit.words import capitalised, in_a_list, sentences
from finstab_xl.cells.values import Grid
from finstab_xl.layout import look

# Summary has room for this many bars, so only more of them need a chart here.
SUMMARY_PARTS = 7
_MOST_BARS, _MOST_NAMED = 16, 4
_GAP = "a gap in the figures"


def _sum_moved(standing: Standing, change: float) -> str:
    verb = f"{'worsened' if change > 0 else 'improved'} by {rank_text(change)}" if change else "is unchanged"
    return f"The {sum_name(standing)} {verb}"


def contributions_figure(standing: Standing, most: int) -> Figure | None:
    """The largest indicators' parts, the rest of them together, and the other causes. All add up to the change."""
    move = standing.move
    if not (move and move.contributions):
        return None
    parts = [(standing.described(own.name), own.part) for own in move.indicators if own.part]
    room = most - len(move.others)
    rest = parts[room - 1 :] if len(parts) > room else []
    bars = sorted(parts[: len(parts) - len(rest)], key=lambda bar: bar[1])
    colors = [look.RED if part > 0 else look.BLUE for _, part in bars]
    if rest:
        bars.append((f"{len(rest)} other indicators", round(sum(part for _, part in rest), 9)))
    bars += move.others.items()
    values = [part for _, part in bars]
    return bars_by_name(
        _sum_moved(standing, move.change),
        "Contributions to the change; a fall is an improvement",
        [name for name, _ in bars],
        values,
        rank_format(values, signed=True),
        colors + [look.PALE] * (len(bars) - len(colors)),
    )


def country_baseline_words(standing: Standing) -> str:
    """Which the baseline is, and how its indicators and rules differ."""
    baseline = standing.baseline
    if baseline is None:
        return ""
    if baseline.run is None:
        return f"Change is measured from {baseline.since}, which the workbook ranks among today's countries."
    added = list(map(standing.described, baseline.added))
    return sentences(
        f"Change is measured from {baseline.run.dated_title}.",
        f"Newly counted: {in_a_list(added, _MOST_NAMED)}." if added else "",
        f"No longer counted: {in_a_list(baseline.dropped, _MOST_NAMED)}." if baseline.dropped else "",
        "The rules for ranking, or an indicator's sign, have changed since." if baseline.other_rules else "",
    )


def place_against_sum_words(standing: Standing) -> str:
    """Where the place and the sum moved opposite ways."""
    home, move = standing.home, standing.move
    if not (home and move and home.places_gained and home.places_gained * move.change > 0):
        return ""
    place, total = ("rose", "worsened") if move.change > 0 else ("fell", "improved")
    return (
        f"{home.name} {place} although its {sum_name(standing)} {total}, because a place depends on the other "
        "countries' sums too."
    )


def country_moves_words(standing: Standing) -> str:
    """The countries that joined, left, or have no overall rank."""
    baseline, before = standing.baseline, None
    back = [
        own for own in standing.placed if baseline and not own.earlier_rank and own not in standing.joined
    ]
    if baseline:
        counted = (name for name, rank in zip(baseline.countries, baseline.overall, strict=True) if rank > 0)
        before = list(dict.fromkeys([*counted, *baseline.left, *(own.country for own in back)]))
    statuses = {own.country: None if own.overall_rank else _GAP for own in standing.places}
    return sentences(
        firm_moves(statuses, before, {name: standing.names(name) for name in (*statuses, *(before or ()))}),
        f"Ranked now, but left out before for {_GAP}: {in_a_list([own.name for own in back], _MOST_NAMED)}."
        if back
        else "",
    )


def standing_change_page(context: Context, standing: Standing) -> Page | None:
    home, move, baseline = standing.home, standing.move, standing.baseline
    if not (home and move and baseline):
        return None
    split = bool(move.others)
    page = Page(context, "change", f"What moved {home.name}", (36, 10, 10, 8, 8, 8, *[12] * split))
    if home.rank_sum is None or math.isnan(move.change):
        page.lead(f"A gap leaves {home.name} without a {sum_name(standing)} on one of the two dates.")
    else:
        ends = f", from {rank_text(move.earlier_sum)} to {rank_text(home.rank_sum)}" if move.change else ""
        page.lead(f"{_sum_moved(standing, move.change)} since {baseline.since}{ends}.")
    page.note(
        sentences(
            country_baseline_words(standing),
            country_moves_words(standing),
            "A rank moves with the other countries' figures, as well as with its own.",
            "An indicator's contribution is its change among the countries of both dates, by today's rules."
            if split
            else "",
        )
    )
    if len(move.contributions) > SUMMARY_PARTS and (figure := contributions_figure(standing, _MOST_BARS)):
        page.charts(figure, height=bars_height(figure))
    page.gap()
    total = [
        capitalised(sum_name(standing)),
        None,
        None,
        move.earlier_sum,
        home.rank_sum,
        move.change,
        move.change,
    ]
    rows: Grid = [
        [
            standing.described(own.name),
            own.earlier_figure,
            own.figure,
            own.earlier_rank,
            own.rank,
            own.rank - own.earlier_rank,
            own.part,
        ]
        for own in move.indicators
    ]
    rows = [total, *rows, *([cause, *[None] * 5, part] for cause, part in move.others.items())]
    ranks = rank_format(cell for line in rows for cell in line[3:5])
    moves = rank_format((cell for line in rows for cell in line[5:]), signed=True)
    values = standing.ranked.values
    figures = ["0", *(indicator_format(values[:, own.column].tolist()) for own in move.indicators)]
    figures += ["0"] * len(move.others)
    forms: list[Formats] = [[TEXT_COLUMN, own, own, ranks, ranks, moves, moves] for own in figures]
    forms = [own[: page.width] for own in forms]
    score = "group" if standing.by_quantile else "rank"
    headings = [
        "Indicator",
        "Earlier figure",
        "Figure",
        f"Earlier {score}",
        score.title(),
        "Change",
        "Contribution",
    ]
    header = page.table(headings[: page.width], [], forms[0])
    forms[0] = [column_style(form).but(bold=True) for form in forms[0]]
    body = rows_in_own_formats(page, [line[: page.width] for line in rows], forms)
    page.sheet.names["home_change"] = body.rows(0, 1 + len(move.indicators)).columns(0, 6)
    let_run_on(page, header)
    return page
