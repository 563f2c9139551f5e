"""Domestic systemically important banks: the indicator score, ranks, and the designation."""

import math
from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Bools, Floats, Ints
from finstab_xl.models.scaling import unit

# The framework of the Central Bank of Nigeria and the NDIC.
WEIGHTS = {
    "total_assets": 0.30,
    "net_interbank": 0.15,
    "total_credit": 0.15,
    "total_deposits": 0.15,
    "branches": 0.125,
    "foreign_subsidiaries": 0.125,
}
CATEGORIES = {"size": [0], "interconnectedness": [1], "substitutability": [2, 3], "complexity": [4, 5]}
UNDETERMINED = "undetermined"
CLASSES = ("designated", "watch list", "neither")
# Rounding in the last digits must not break a tie.
_TIE = 1e-12


def score_parts(indicators: Floats, weights: Floats) -> Floats:
    """Weight times each bank's share of the indicator's total, with banks down. A row's sum is the score.

    An indicator counts by its size, since a net position may be negative. One that is 0 for all adds 0.
    """
    sizes = np.abs(indicators) / unit(indicators)
    totals = np.array([math.fsum(column) for column in sizes.T])
    parts: Floats = weights * sizes / np.where(totals == 0, 1, totals)
    return parts


def capped(parts: Floats, weights: Floats, members: Bools, caps: Floats) -> Floats:
    """The parts, scaled down in each category whose score passes its cap. `members` has a row for each category."""
    scores = category_scores(parts, weights, members)
    kept = np.divide(caps, scores, out=np.ones_like(scores), where=scores > caps)
    return np.asarray(parts * (kept @ members))


def category_scores(parts: Floats, weights: Floats, members: Bools) -> Floats:
    """Each bank's weighted mean share within each category. One with no weight scores 0."""
    totals = members @ weights
    return np.asarray(parts @ members.T / np.where(totals > 0, totals, 1))


def by_category(parts: Floats) -> Floats:
    return np.column_stack([parts[:, columns].sum(axis=1) for columns in CATEGORIES.values()])


def monthly_ranks(values: Floats, *, positive_only: bool = False) -> Floats:
    """The `ranks` of the banks within each month's row."""
    return np.array([ranks(month, positive_only=positive_only) for month in values])


def ranks(values: Floats, *, positive_only: bool = False) -> Floats:
    """1 for the largest. Equal values share the best rank, and NaN has none.

    With `positive_only`, a value of 0 or less is outside every top group: its rank is infinite.
    """
    known = np.sort(values[~np.isnan(values)])
    above = len(known) - np.searchsorted(known, values + _TIE * np.abs(values), side="right")
    places = np.where(np.isnan(values), np.nan, above + 1.0)
    return np.where(values <= 0, np.inf, places) if positive_only else places


@dataclass(frozen=True)
class MonthlyRanks:
    """One approach, with months down and banks across.

    `ranks` is NaN where a bank has no result. `gaps` marks those that belong in that month's ranking all
    the same, and so could stand above any other bank.
    """

    ranks: Floats
    gaps: Bools

    @property
    def best(self) -> Floats:
        return np.where(np.isnan(self.ranks), 1, self.ranks)

    @property
    def worst(self) -> Floats:
        return np.where(np.isnan(self.ranks), np.inf, self.ranks + self.gaps.sum(axis=1, keepdims=True))


def supervisory_ranking(scores: Floats, failed: Bools, unlisted: Bools) -> MonthlyRanks:
    """Every bank reports to its supervisor, unless it has failed, or is unlisted and has never reported."""
    unborn = unlisted & (np.cumsum(~np.isnan(scores), axis=0) == 0)
    return MonthlyRanks(monthly_ranks(scores), np.isnan(scores) & ~failed & ~unborn)


def classify(market: MonthlyRanks, supervisory: MonthlyRanks, top: int, watch: int) -> tuple[Ints, Ints]:
    """Each bank's place in `CLASSES` at the best ranks that the missing results allow, and at the worst.

    The class is settled only where the two agree.
    """

    def place(first: Floats, second: Floats) -> Ints:
        both = np.vstack([first, second])
        watched = (both <= top).any(axis=0) | (both <= watch).all(axis=0)
        return np.where((both <= top).all(axis=0), 0, np.where(watched, 1, 2))

    return place(market.best, supervisory.best), place(market.worst, supervisory.worst)


def verdict(best: int, worst: int, in_top: bool, top: int, watch: int) -> tuple[str, str]:
    """A bank's class and the reason, from its places in `classify`. `in_top` is whether it ever ranked there."""
    if best != worst:
        return UNDETERMINED, f"Between {CLASSES[best]} and {CLASSES[worst]}"
    reasons = (
        f"In the top {top} both ways in every month",
        f"In the top {top}, but not both ways in every month"
        if in_top
        else f"In the top {watch} both ways in every month",
        f"Never in the top {top}, nor always in the top {watch} both ways",
    )
    return CLASSES[best], reasons[best]
