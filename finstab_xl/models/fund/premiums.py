"""A scorecard's bands, and risk-weighted premiums that raise a given total."""

from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Floats

# A ratio that equals an edge but for rounding is on it.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class ScoreBand:
    """A range of an indicator, with its points.

    Points run in a line from `start` at `lower` to `end` at `upper`. An edge may be infinite if they are equal.
    """

    lower: float
    upper: float
    start: float
    end: float


def band_points(values: Floats, bands: list[ScoreBand], lower_included: bool) -> Floats:
    """The points of the band that holds each value; NaN if none does. The bands must not overlap.

    An edge that two bands share goes by `lower_included`. One that belongs to a single band is in that band.
    """
    points = np.full(values.shape, np.nan)
    slack = _ROUNDING * np.abs(values)
    # The band that is written last keeps a shared edge.
    for band in sorted(bands, key=lambda band: band.lower, reverse=not lower_included):
        held = (values + slack >= band.lower) & (values - slack <= band.upper)
        points[held] = (
            np.interp(values[held], [band.lower, band.upper], [band.start, band.end])
            if band.start != band.end
            else band.start
        )
    return points


def risk_weights(scores: Floats, lowest: float, highest: float) -> Floats:
    """Risk weights from `lowest` at a score of 0 to `highest` at 100, rising by the same factor for each point."""
    return lowest * (highest / lowest) ** (scores / 100)


def rates_raising(total: float, weights: Floats, assessed: Floats) -> Floats:
    """Rates in proportion to the weights, whose premiums on `assessed` add up to `total`."""
    return weights * total / (weights * assessed).sum()
