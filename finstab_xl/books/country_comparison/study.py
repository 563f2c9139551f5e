"""From the inputs to all that the pages show."""

import hashlib
import math
from dataclasses import asdict, dataclass
from typing import Any

from finstab_xl.books.country_comparison.answer import count_of_countries, rank_words, strength_words
from finstab_xl.books.country_comparison.baseline import choose_baseline, results_to_keep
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
from finstab_xl.measures.indices.comparison import SIDE_WORDS, indicator_standings
from finstab_xl.notices import note, warn
from finstab_xl.panel import firm_key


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
        context.enter({"Checksum": (_checksum(core), "General")})
        return ComparisonStudy(None, core, names, from_core)

    standing = Standing(field, rules, names)
    _find_home(context, standing)
    context.enter(_log_figures(standing), results=results_to_keep(field, rules))
    if context.date is None and context.baseline:
        warn("found a blank, so a new period cannot be told from a what-if; enter the date", DATA_DATE.name)
    standing.baseline = choose_baseline(context, field, rules)
    if standing.baseline and standing.home_row is not None:
        standing.move = home_move(field, standing.home_row, standing.baseline, rules)
    return ComparisonStudy(standing, core, names, from_core)


def _find_home(context: Context, standing: Standing) -> None:
    if typed := context.inputs[HOME]:
        with context.optional("the home country's standing"):
            standing.home_row = find_home(typed, standing.ranked, standing.names)
            standing.profile = indicator_standings(standing.ranked, standing.home_row)
    elif HOME.name in context.inputs.places:
        note("name one, and Summary gives its place, its strengths and its weaknesses", HOME.name)


def _checksum(content: object) -> str:
    return "C" + hashlib.sha256(repr(content).encode()).hexdigest()[:7]


def _log_figures(standing: Standing) -> dict[str, tuple[Cell, str]]:
    """The first stands for every rank. Two runs differ if any does, though the home country's may be the same."""
    ranked, row = standing.ranked.ranked, standing.home_row
    lines = zip(
        ranked.names,
        ranked.ranking.ranks.round(6).tolist(),
        ranked.ranking.sums.round(6).tolist(),
        strict=True,
    )
    indicators = [firm_key(standing.ranked.listed.text(at, "indicator")) for at in ranked.columns]
    ranks = sorted(
        (firm_key(name), sorted(zip(indicators, line, strict=True)), total) for name, line, total in lines
    )

    def of_home(figures: Any) -> Cell:
        return None if row is None else _figure(float(figures[row]))

    return {
        "Checksum": (_checksum(ranks), "General"),
        "Home country": (None if row is None else ranked.names[row], "text"),
        "Overall rank": (of_home(ranked.ranking.overall), "0"),
        "Sum of ranks": (of_home(ranked.ranking.sums), "0.0"),
        "Countries ranked": (standing.ranked.placed, look.COUNT),
        "Indicators": (standing.indicators, look.COUNT),
    }


def _figure(value: Cell) -> Cell:
    return None if isinstance(value, float) and math.isnan(value) else value


def _standing_results(standing: Standing) -> dict[str, Any]:
    """Every key is always there, with None or nothing where it does not apply."""
    home, baseline, move = standing.home, standing.baseline, standing.move
    own = ("overall_rank", "rank_sum", "earlier_rank", "earlier_sum", "places_gained")
    profile = ("better", "figure", "median", "rank", "countries", "share_beaten")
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
            {"indicator" if key == "name" else key: _figure(value) for key, value in asdict(line).items()}
            for line in (move.indicators if move else ())
        ],
        "other_causes": move.others if move else {},
    }
