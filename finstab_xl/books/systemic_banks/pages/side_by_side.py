"""Side by side: every measure in use, for each bank."""

from dataclasses import dataclass

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.listing import FINE_SHARE, SHARE, list_banks
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import capitalised, in_a_list, sentences
from finstab_xl.books.systemic_banks.pages.change import moved_firms
from finstab_xl.books.systemic_banks.pages.interbank import stress_words
from finstab_xl.books.systemic_banks.spillovers import network_members
from finstab_xl.books.systemic_banks.study import SystemicStudy
from finstab_xl.layout import look
from finstab_xl.models.systemic.connectedness import directions
from finstab_xl.panel import firm_key

_MOST_UPRIGHT = 98  # characters that print at 8 points


@dataclass(frozen=True)
class BankMeasure:
    """`values` go by the key of a bank's display name. `span` is its number of columns on Summary."""

    title: str
    meaning: str
    number_format: str
    span: int
    values: dict[str, float]

    @property
    def highest(self) -> str:
        return max(self.values, key=self.values.__getitem__)


def bank_measures(context: Context, study: SystemicStudy) -> tuple[dict[str, str], list[BankMeasure]]:
    """Each bank's heading by its key, in the order of the first measure that it has; and the measures."""
    headings: dict[str, str] = {}
    measures: list[BankMeasure] = []

    def add(title: str, meaning: str, form: str, span: int, figures: dict[str, object]) -> None:
        known = sorted(
            ((name, own) for name, own in figures.items() if isinstance(own, float) and own == own),
            key=lambda own: -own[1],
        )
        values = {firm_key(study.roster.name(name)): float(own) for name, own in known}
        for key, (name, _) in zip(values, known, strict=False):
            headings.setdefault(key, name)
        if values:
            measures.append(BankMeasure(title, meaning, form, span, values))

    if market := study.market:
        srisk = dict(zip(market.headings, market.now.srisk.tolist(), strict=True))
        add("SRISK", f"the shortfall ({context.money.label})", context.money.number_format, 1, srisk)
    if study.covar:
        deltas = {own["bank"]: own["delta_covar"] for own in study.covar.banks}
        add(
            "Delta CoVaR",
            f"the market's further loss in a day when the {study.roster.noun} is in distress",
            FINE_SHARE,
            1,
            deltas,
        )
    if study.connectedness and (network := study.connectedness.now):
        given = directions(network.shares)[1]
        parts = dict(zip(network_members(network), (given / given.sum()).tolist(), strict=True))
        add(
            "connectedness",
            f"its share of the shocks that pass among {len(parts)} {study.roster.noun}s",
            SHARE,
            2,
            parts,
        )
    if study.interbank:
        stress = {own["bank"]: own["further_stress"] for own in study.interbank.failures}
        add("contagion", f"the {stress_words(study.interbank)} if it fails", SHARE, 2, stress)
    if study.scores:
        add("supervisory score", "", SHARE, 2, {own["bank"]: own["score"] for own in study.scores.now})
    if study.scheme:
        scores = {own["bank"]: own["score"] for own in study.scheme.banks}
        add(f"{study.scheme.title.split()[0]} score", "in basis points", look.COUNT, 1, scores)
    return headings, measures


def measure_meanings(measures: list[BankMeasure]) -> str:
    return sentences(*(f"{capitalised(own.title)} is {own.meaning}." for own in measures if own.meaning))


def unmatched_words(study: SystemicStudy, measures: list[BankMeasure]) -> str:
    first, *others = measures
    apart = [own.title for own in others if not own.values.keys() & first.values.keys()]
    if not apart:
        return ""
    return (
        f"No {study.roster.noun} with {first.title} has a figure for {in_a_list(apart)}: their names differ."
    )


def side_by_side_page(context: Context, study: SystemicStudy) -> Page | None:
    headings, measures = bank_measures(context, study)
    if len(measures) < 2:
        return None
    roster, sectors = study.roster, bool(study.roster.sectors)
    widths = [
        24,
        *[17] * sectors,
        *(max(0.85 * max(map(len, own.title.split())) + 1.5, 9.5) for own in measures),
    ]
    spare = max(90 - sum(widths), 0) / len(widths)
    widths = [own + spare for own in widths]
    page = Page(
        context, "side_by_side", "The measures side by side", widths, landscape=sum(widths) > _MOST_UPRIGHT
    )
    leaders: dict[str, list[str]] = {}
    for own in measures:
        leaders.setdefault(roster.name(headings[own.highest]), []).append(own.title)
    page.lead(sentences(*(f"{name} leads by {in_a_list(titles)}." for name, titles in leaders.items())))
    page.note(
        f"{measure_meanings(measures)} A blank means that the measure does not cover the {roster.noun}."
    )
    if study.market:
        page.note(moved_firms(study, study.market))
    page.note(unmatched_words(study, measures))
    rows = [
        [
            roster.name(name),
            *[roster.sectors.get(firm_key(name))] * sectors,
            *(own.values.get(key) for own in measures),
        ]
        for key, name in headings.items()
    ]
    columns = [(capitalised(roster.noun), TEXT_COLUMN), *[("Sector", TEXT_COLUMN)] * sectors]
    list_banks(
        page,
        [*columns, *((capitalised(own.title), own.number_format) for own in measures)],
        rows,
        "side_by_side",
    )
    return page
