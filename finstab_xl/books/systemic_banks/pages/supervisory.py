"""Supervisory, Designation and Scheme scores."""

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure, line_trace
from finstab_xl.books.kit.listing import (
    FINE_SHARE,
    RANK,
    SHARE,
    WORDS,
    leading_bars,
    list_banks,
)
from finstab_xl.books.kit.money import Money
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.time_charts import time_lines
from finstab_xl.books.kit.words import capitalised, count_of, exact_percent, in_a_list, sentences, signed
from finstab_xl.books.systemic_banks import inputs as declared
from finstab_xl.books.systemic_banks.change import baseline_title
from finstab_xl.books.systemic_banks.scheme import SchemeStudy
from finstab_xl.books.systemic_banks.study import SystemicStudy
from finstab_xl.books.systemic_banks.supervisory import ScoreStudy
from finstab_xl.layout import look
from finstab_xl.models.systemic.dsib import CATEGORIES, CLASSES, UNDETERMINED
from finstab_xl.models.systemic.schemes import SCHEMES
from finstab_xl.panel import firm_key

_MOST_NAMED = 12
_CLASS_WORDS = {CLASSES[0]: "Designated", CLASSES[1]: "Watch list", UNDETERMINED: "Undetermined"}


def score_words(study: SystemicStudy, scores: ScoreStudy) -> str:
    first, count = scores.now[0], len(scores.leaders(scores.dates[0]))
    return sentences(
        f"{study.roster.name(first['bank'])} is the most systemically important bank, with a score of "
        f"{first['score']:.1%}.",
        f"The top {count} hold {scores.held:.1%} of the system." if count < len(scores.now) else "",
    )


def score_change_words(study: SystemicStudy, scores: ScoreStudy) -> str:
    if not (earlier := study.earlier_scores):
        return "There is no earlier run or report to compare with."
    then = {firm_key(name): (name, score, rank) for name, score, rank in earlier.banks}
    now = {firm_key(own["bank"]): own for own in scores.now}
    leaders = {key for key, own in then.items() if own[2] <= scores.top}
    held = sum(then[key][1] for key in sorted(leaders))
    groups = {
        "New in the top": [
            own["bank"] for key, own in now.items() if own["rank"] <= scores.top and key not in leaders
        ],
        "Joined": [own["bank"] for key, own in now.items() if key not in then],
        "Left": [own[0] for key, own in then.items() if key not in now],
    }
    return sentences(
        f"Changes are since {baseline_title(earlier.run, earlier.date)}.",
        f"The top {len(leaders)} then held {held:.1%} ({signed(100 * (scores.held - held), 1)} points since).",
        *(
            f"{what}: {in_a_list(list(map(study.roster.name, own)), _MOST_NAMED)}."
            for what, own in groups.items()
            if own
        ),
    )


def scores_figure(study: SystemicStudy, scores: ScoreStudy) -> Figure:
    names = [study.roster.name(own["bank"]) for own in scores.now]
    values = [own["score"] for own in scores.now]
    return leading_bars(f"{names[0]} has the highest score", "Supervisory score", names, values, SHARE)


def scores_trend(scores: ScoreStudy) -> Figure | None:
    held = {date: sum(own.values()) for date in reversed(scores.dates) if (own := scores.leaders(date))}
    if len(held) < 2 or len(scores.now) <= scores.top:
        return None
    low, high = (f"{own(held.values()):.0%}" for own in (min, max))
    title = f"The top {scores.top} have held {f'about {low}' if low == high else f'{low} to {high}'}"
    line = line_trace("Top banks", list(held.values()), look.NAVY)
    return time_lines(
        title, "Their scores together, by month", list(held), [line], "0%", at_most=1, most_labels=5
    )


def supervisory_page(context: Context, study: SystemicStudy) -> Page | None:
    if not (scores := study.scores):
        return None
    page = Page(context, "supervisory", "Supervisory scores", [24, 8, 16, 13, 10, 8, 5, 12], money=Money())
    page.lead(score_words(study, scores))
    weights = [
        f"{name.replace('_', ' ')} {exact_percent(own)}" for name, own in scores.weights.items() if own
    ]
    page.note(
        f"A score is the bank's share of each indicator's total, times its weight: {in_a_list(weights)}."
    )
    page.charts(*filter(None, (scores_figure(study, scores), scores_trend(scores))), height=140, split=3)
    columns = {name: (capitalised(name), FINE_SHARE) for name in (*CATEGORIES, "score")}
    rows = [
        [study.roster.name(own["bank"]), *(own[key] for key in (*columns, "rank", "reported"))]
        for own in scores.now
    ]
    header = [("Bank", TEXT_COLUMN), *columns.values(), ("Rank", RANK), ("Figures of", "General")]
    list_banks(page, header, rows, "supervisory_results", "All banks")
    return page


def class_words(study: SystemicStudy) -> str:
    named = {
        kind: [study.roster.name(own["bank"]) for own in study.classes if own["class"] == kind]
        for kind in _CLASS_WORDS
    }
    return sentences(
        "No bank is designated." if study.classes and not named[CLASSES[0]] else "",
        *(f"{_CLASS_WORDS[kind]}: {in_a_list(own, _MOST_NAMED)}." for kind, own in named.items() if own),
    )


def designation_page(context: Context, study: SystemicStudy) -> Page | None:
    if not (study.classes and study.scores):
        return None
    page = Page(
        context,
        "designation",
        "Designated banks and the watch list",
        [28, 14, 11, 11, 7, 7, 60],
        landscape=True,
        money=Money(),
    )
    page.lead(class_words(study))
    page.note(
        f"Designated: in the top {study.scores.top} by both SRISK and the supervisory score, in each of "
        f"{count_of(len(study.ranked), 'month')}. Watch list: in the top by either in any month, or near it by both in "
        "every month. A bank whose class could change with a missing result is undetermined."
    )
    columns = {
        "class": ("Class", TEXT_COLUMN),
        "srisk_months_in_top": ("Months in top by SRISK", RANK),
        "score_months_in_top": ("Months in top by score", RANK),
        "srisk_share": ("SRISK share", SHARE),
        "score": ("Score", SHARE),
    }
    rows = [
        [study.roster.name(own["bank"]), *(own[key] for key in (*columns, "reason"))] for own in study.classes
    ]
    list_banks(page, [("Bank", TEXT_COLUMN), *columns.values(), ("Reason", WORDS)], rows, "designation")
    return page


def scheme_words(study: SystemicStudy, scheme: SchemeStudy) -> str:
    first = scheme.banks[0]
    return sentences(
        f"{study.roster.name(first['bank'])} has the highest {scheme.title} score, {first['score']:,.0f} basis points.",
        ""
        if scheme.threshold is None
        else f"At or above {scheme.threshold:,g}: {len(scheme.above)} of {len(scheme.banks)} banks.",
    )


def scheme_figure(study: SystemicStudy, scheme: SchemeStudy) -> Figure:
    names, values = (
        [study.roster.name(own["bank"]) for own in scheme.banks],
        [own["score"] for own in scheme.banks],
    )
    return leading_bars(
        f"{names[0]} scores highest", f"{scheme.title} score; basis points", names, values, look.COUNT
    )


def scheme_basis(scheme: SchemeStudy) -> str:
    return sentences(
        "Shares are of these banks' own totals."
        if scheme.own_totals
        else "Shares are of the denominators entered.",
        ""
        if scheme.scheme == "basel_2013"
        else "The scheme's weights are not confirmed against the official text.",
    )


def scheme_page(context: Context, study: SystemicStudy) -> Page | None:
    if not (scheme := study.scheme):
        return None
    rules = SCHEMES[scheme.scheme]
    titles = list(map(declared.indicator_title, rules.categories))
    widths = [21, 7, 5, *(max(0.85 * max(map(len, own.split())) + 0.5, 10) for own in titles)]
    page = Page(context, "scheme", f"Scores by the {scheme.title} scheme", widths, money=Money())
    page.lead(scheme_words(study, scheme))
    weights = in_a_list(
        [f"{name.replace('_', ' ').replace('otc', 'OTC')} {own:.2%}" for name, own in rules.weights.items()]
    )
    page.note(
        f"In basis points. Each category is shown before any cap, and the score is their mean after the caps. "
        f"{scheme_basis(scheme)} Weights: {weights}."
    )
    page.charts(scheme_figure(study, scheme), height=126)
    rows = [
        [study.roster.name(own["bank"]), *(own[key] for key in ("score", "rank", *rules.categories))]
        for own in scheme.banks
    ]
    columns = [
        ("Bank", TEXT_COLUMN),
        ("Score", "#,##0.0"),
        ("Rank", RANK),
        *((own, "#,##0.0") for own in titles),
    ]
    list_banks(page, columns, rows, "scheme_results", "All banks")
    return page
