"""Rank each indicator, add the ranks, rank the sums (Gersl and Hermanek 2008, section 3)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from finstab_xl.arrays import Floats

Ties = Literal["average", "best", "worst"]
Gaps = Literal["error", "rescale", "worst"]


@dataclass(frozen=True)
class Ranking:
    """Countries' ranks by indicator, their sums and the overall ranks.

    `ranks` has countries down and indicators across. 1 is best, and NaN is no rank.
    """

    ranks: Floats
    sums: Floats
    overall: Floats

    def parts(self, country: int) -> Floats:
        """A country's ranks, which add to its sum. A gap that is rescaled counts as the mean of the rest."""
        ranks = self.ranks[country]
        return np.where(np.isnan(ranks), self.sums[country] / len(ranks), ranks)


def rank_countries(
    badness: Floats, *, ties: Ties = "average", missing: Gaps = "error", quantiles: int | None = None
) -> Ranking:
    """Countries' ranks on figures of which the lowest is best. NaN is a gap; each column needs two figures.

    With `quantiles`, a country scores the number of its quantile group in place of its rank.
    """
    countries, indicators = badness.shape
    gaps = np.isnan(badness)
    # Countries without a figure stay in the field only if they are to come last.
    fields = np.full(indicators, countries) if missing == "worst" else (~gaps).sum(axis=0)
    if quantiles:
        # A figure lies past the j-th cut of PERCENTILE.INC when more than j (n - 1) / q are better.
        better = np.column_stack([places(column, "best") - 1 for column in badness.T])
        ranks = np.maximum(1.0, np.ceil(better * quantiles / (fields - 1)))
    else:
        ranks = np.column_stack([places(column, ties) for column in badness.T])
        if missing == "rescale":
            # Last of 3 must not count like third of 25: give every indicator the same mean rank.
            ranks = ranks * (countries + 1) / (fields + 1)
    if missing == "worst":
        ranks[gaps] = quantiles or countries
    sums = ranks.sum(axis=1)
    if missing == "rescale":
        known = (~gaps).sum(axis=1)
        sums = np.nansum(ranks, axis=1) * indicators / np.where(known, known, np.nan)
    return Ranking(ranks, sums, places(sums, "best"))


def side_of_median(badness: Floats, country: int) -> int:
    """1 if a country's figure is better than the median, -1 if it is worse, and 0 if it is the median.

    It goes by places, so figures that tie in rank are on one side. The country must have a figure.
    """
    order = places(badness, "best")
    return int(np.sign(np.nanmedian(order) - order[country]))


def places(figures: Floats, ties: Ties) -> Floats:
    """Each figure's place from the lowest, among those that are not NaN."""
    # To 12 digits, so that the rounding of a ratio or a sum never breaks a tie.
    figures = np.array([float(f"{figure:.12g}") for figure in figures.tolist()])
    ordered = np.sort(figures)
    best = np.searchsorted(ordered, figures, "left") + 1
    worst = np.searchsorted(ordered, figures, "right")
    shared = {"average": (best + worst) / 2, "best": best, "worst": worst}[ties]
    return np.where(np.isnan(figures), np.nan, shared)
