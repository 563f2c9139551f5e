"""From the inputs to all that the pages show."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

from finstab_xl.books.country_comparison.answer import count_of_countries, rank_words, strength_words
from finstab_xl.books.country_comparison.baseline import ALL_RANKS, choose_baseline, results_to_keep
from finstab_xl.books.country_comparison.change import home_move
from finstab_xl.books.country_comparison.core import CoreIndicators, core_indicators, has_items
from finstab_xl.books.country_comparison.field import (
    CountryNames,
    find_home,
    rank_core,
    rank_data,
    ranking_rules,
    read_country_names,
)
from finstab_xl.books.country_comparison.inputs import DATA, HOME
from finstab_xl.books.country_comparison.standing import Standing, end_of
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.identity import DATA_DATE
from finstab_xl.books.kit.words import sentences
from finstab_xl.cells.values import Cell
from finstab_xl.errors import Missing
from finstab_xl.layout import look
from finstab_xl.measures.indices.comparison import SIDE_WORDS, CountryField, indicator_standings
from finstab_xl.notices import note, warn


@dataclass(frozen=True)
class ComparisonStudy:
    """It has a `standing`, the `core` indicators, or both. `from_core` says that those are what is ranked."""

    standing: Standing | None
    core: CoreIndicators | None
    names: CountryNames
    from_core: bool

    @property
    def headline(self) -> str:
        if self.standing:
            return sentences(rank_words(self.standing), strength_words(self.standing))
        countries = self.core.countries if self.core else []
        whose = self.names(countries[0]) if len(countries) == 1 else count_of_countries(len(countries))
        return f"These are the IMF's core soundness indicators for {whose}. Nothing is ranked."

    @property
    def results(self) -> dict[str, Any]:
        results = _standing_results(self.standing) if self.standing else {}
        if core := self.core:
            results["core_indicators"] = {
                country: {row[0]: row[at] for row in core.rows}
                for at, country in enumerate(core.countries, 1)
            }
        return results

    @property
    def facts(self) -> dict[str, Cell]:
        return (
            {key.capitalize(): value for key, value in self.standing.rules.items()} if self.standing else {}
        )


def comparison_study(context: Context) -> ComparisonStudy:
    inputs = context.inputs
    if failure := next(inputs.errors(), None):
        raise failure
    rules, from_core = ranking_rules(inputs), not inputs.filled(DATA)
    if from_core and not has_items(inputs):
        raise Missing("found no countries; press Import data, or paste them below the heading", DATA.name)
    names, core, field = CountryNames({}), None, None
    with context.optional("the list of display names"):
        names = read_country_names(inputs)
    if from_core:
        core = core_indicators(inputs)
        if len(core.countries) > 1:
            with context.optional("the ranking"):
                field = rank_core(inputs, core, rules)
    else:
        field = rank_data(inputs, rules)
        if has_items(inputs):
            with context.optional("the page Core"):
                core = core_indicators(inputs)
    if field is None:
        context.enter({"Countries ranked": (0, look.COUNT)})
        return ComparisonStudy(None, core, names, from_core)

    return ComparisonStudy(_standing(context, field, rules, names), core, names, from_core)


def _standing(context: Context, field: CountryField, rules: dict[str, Any], names: CountryNames) -> Standing:
    home = _home_row(context, field, names)
    today = Standing(field, rules, names, home, [] if home is None else indicator_standings(field, home))
    context.enter(_log_figures(today), results=results_to_keep(field, rules), answers=[ALL_RANKS])
    if context.date is None and context.baseline:
        warn("found a blank, so a new period cannot be told from a what-if; enter the date", DATA_DATE.name)
    baseline = choose_baseline(context, field, rules)
    move = home_move(field, home, baseline, rules) if baseline and home is not None else None
    return replace(today, baseline=baseline, move=move)


def _home_row(context: Context, field: CountryField, names: CountryNames) -> int | None:
    if typed := context.inputs[HOME]:
        with context.optional("the home country's standing"):
            return find_home(typed, field, names)
    elif HOME.name in context.inputs.places:
        note("name one, and Summary gives its place, its strengths and its weaknesses", HOME.name)
    return None


def _log_figures(standing: Standing) -> dict[str, tuple[Cell, str]]:
    """The first does not depend on the home country, so naming one makes no what-if."""
    home, placed = standing.home, standing.placed
    return {
        "Best sum of ranks": (placed[0].rank_sum if placed else None, "0.0"),
        "Countries ranked": (len(placed), look.COUNT),
        "Indicators": (standing.indicators, look.COUNT),
        "Home country": (home and home.country, "General"),
        "Its overall rank": (home and home.overall_rank, "0"),
        "Its sum of ranks": (home and home.rank_sum, "0.0"),
    }


def _figure(value: Cell) -> Cell:
    return None if isinstance(value, float) and math.isnan(value) else value


def _standing_results(standing: Standing) -> dict[str, Any]:
    """Every key is always there, with None or nothing where it does not apply."""
    home, baseline, move = standing.home, standing.baseline, standing.move
    own = ("overall_rank", "rank_sum", "earlier_rank", "earlier_sum", "places_gained")
    profile = ("better", "figure", "median", "rank", "countries", "share_beaten")
    change = ("earlier_figure", "figure", "earlier_rank", "rank", "part")
    several = len(standing.profile) > 1
    return {
        "home": home and home.country,
        **{key: home and getattr(home, key) for key in own},
        "countries": len(standing.placed),
        "indicators": standing.indicators,
        "strongest": end_of(standing.strengths) if several else [],
        "weakest": end_of(standing.weaknesses) if several else [],
        "baseline": baseline and (baseline.run.dated_title if baseline.run else baseline.since),
        "earlier_countries": baseline and baseline.placed,
        "joined": [place.country for place in standing.joined],
        "left": list(baseline.left) if baseline else [],
        "standings": [asdict(place) | {"places_gained": place.places_gained} for place in standing.places],
        "profile": [
            {
                "indicator": line.name,
                **{key: getattr(line, key) for key in profile},
                "side": SIDE_WORDS[line.side],
            }
            for line in standing.profile
        ],
        "change": [
            {"indicator": line.name, **{key: _figure(getattr(line, key)) for key in change}}
            for line in (move.indicators if move else ())
        ],
        "other_causes": move.others if move else {},
    }
