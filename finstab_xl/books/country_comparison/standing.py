"""The countries' standings, and the home country's among them."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from finstab_xl.books.country_comparison.baseline import CountryBaseline
from finstab_xl.books.country_comparison.change import HomeMove
from finstab_xl.books.country_comparison.field import CountryNames
from finstab_xl.books.country_comparison.inputs import OFFERED_SOURCE
from finstab_xl.measures.indices.comparison import CountryField, IndicatorStanding


@dataclass(frozen=True)
class CountryPlace:
    """`country` is its name on Data, and `name` its display name. None stands for a figure that it lacks."""

    country: str
    name: str
    rank_sum: float | None
    overall_rank: int | None
    gaps: int
    earlier_sum: float | None
    earlier_rank: int | None

    @property
    def places_gained(self) -> int | None:
        return self.earlier_rank - self.overall_rank if self.earlier_rank and self.overall_rank else None


@dataclass(frozen=True, eq=False)
class Standing:
    """`home_row` is the home country's among the `ranked` ones, and `profile` has its indicators, best first."""

    ranked: CountryField
    rules: dict[str, Any]
    names: CountryNames
    home_row: int | None = None
    profile: list[IndicatorStanding] = field(default_factory=list)
    baseline: CountryBaseline | None = None
    move: HomeMove | None = None

    @cached_property
    def _places(self) -> list[CountryPlace]:
        today, baseline = self.ranked.ranked, self.baseline
        rows = baseline.rows_of(today.names) if baseline else [None] * len(today.names)
        places = []
        for row, (country, then) in enumerate(zip(today.names, rows, strict=True)):
            earlier = (
                (baseline.sums[then], baseline.overall[then])
                if baseline and then is not None
                else (np.nan,) * 2
            )
            now = _sum_and_rank(today.ranking.sums[row], today.ranking.overall[row])
            gaps = int(today.gaps[row].sum())
            places.append(CountryPlace(country, self.names(country), *now, gaps, *_sum_and_rank(*earlier)))
        return places

    @property
    def places(self) -> list[CountryPlace]:
        """Best first, and last those without an overall rank."""
        return sorted(self._places, key=lambda own: own.overall_rank or np.inf)

    @property
    def placed(self) -> list[CountryPlace]:
        return [own for own in self.places if own.overall_rank]

    @property
    def home(self) -> CountryPlace | None:
        return None if self.home_row is None else self._places[self.home_row]

    @property
    def indicators(self) -> int:
        return len(self.ranked.ranked.columns)

    @cached_property
    def _descriptions(self) -> dict[str, str]:
        """Those of the user's own rows. The rows on offer have better names than descriptions."""
        listed = self.ranked.listed
        own = {
            listed.block.names[at]: listed.text(at, "description")
            for at in self.ranked.ranked.columns
            if listed.text(at, "source") != OFFERED_SOURCE
        }
        taken = Counter([*own.values(), *listed.block.names])
        return {name: text for name, text in own.items() if text and taken[text] == 1}

    def described(self, indicator: str) -> str:
        """As the pages call it, from its name on Data."""
        return self._descriptions.get(indicator, indicator)

    @property
    def by_quantile(self) -> bool:
        return bool(self.rules["method"] == "quantile")

    @property
    def strengths(self) -> list[IndicatorStanding]:
        """The home country's figures that are better than the median, strongest first."""
        return [own for own in self.profile if own.side > 0]

    @property
    def weaknesses(self) -> list[IndicatorStanding]:
        """Those that are worse than the median, weakest first."""
        return sorted((own for own in self.profile if own.side < 0), key=lambda own: own.share_beaten)

    @property
    def home_gaps(self) -> list[str]:
        """The indicators that the home country lacks."""
        known, names = {own.column for own in self.profile}, self.ranked.listed.block.names
        lacking = [names[at] for at in self.ranked.ranked.columns if at not in known]
        return list(map(self.described, lacking)) if self.home else []

    @property
    def joined(self) -> list[CountryPlace]:
        rows = self.baseline.rows_of(self.ranked.ranked.names) if self.baseline else []
        return [self._places[at] for at, row in enumerate(rows) if row is None]

    def sharing(self, place: CountryPlace) -> list[CountryPlace]:
        """The other countries of the same overall rank."""
        return [own for own in self.placed if own.overall_rank == place.overall_rank and own is not place]


def _sum_and_rank(total: float, overall: float) -> tuple[float | None, int | None]:
    return (float(total), int(overall)) if np.isfinite(total) else (None, None)


def end_of(side: list[IndicatorStanding]) -> list[str]:
    """The first of the strengths or weaknesses, with any that equal it."""
    return [own.name for own in side if abs(own.share_beaten - side[0].share_beaten) < 1e-12]
