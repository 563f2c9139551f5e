"""Insured deposits under a coverage limit, from depositors counted in size bands."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from finstab_xl.arrays import Floats


class Cover(NamedTuple):
    """Each band's mean insured amount per depositor, its bounds, and the share who are fully covered."""

    insured: Floats
    low: Floats
    high: Floats
    fully: Floats


@dataclass(frozen=True, eq=False)
class Bands:
    """Size bands of depositors' balances.

    Balances are above `lower` and up to `upper`, which may be infinite. Each `mean` lies between the two.
    """

    lower: Floats
    upper: Floats
    mean: Floats

    def cover(self, limit: float) -> Cover:
        whole = self.upper <= limit
        insured, fully = np.where(whole, self.mean, limit), whole.astype(float)
        low, high = insured.copy(), insured.copy()
        cut = (self.lower < limit) & ~whole
        if cut.any():
            lower, upper, mean = self.lower[cut], self.upper[cut], self.mean[cut]
            # Least if every balance is at an edge of the band, and most if all are at its mean.
            high[cut] = np.minimum(mean, limit)
            low[cut] = np.minimum(lower + (mean - lower) * (limit - lower) / (upper - lower), high[cut])
            estimate, fully[cut] = _within(lower, upper, mean, limit)
            insured[cut] = estimate.clip(low[cut], high[cut])
        return Cover(insured, low, high, fully)


def _within(lower: Floats, upper: Floats, mean: Floats, limit: float) -> tuple[Floats, Floats]:
    """The mean of min(balance, limit) and the share up to the limit, under a power law with the band's mean.

    A band with neither edge has no such distribution, and takes the exponential.
    """
    first, top = lower == 0, np.isinf(upper)
    insured, fully = np.empty_like(mean), np.empty_like(mean)
    with np.errstate(divide="ignore", over="ignore"):
        at = first & top
        fully[at] = -np.expm1(-limit / mean[at])
        insured[at] = mean[at] * fully[at]

        at = first & ~top
        power = mean[at] / (upper[at] - mean[at])
        fully[at] = (limit / upper[at]) ** power
        insured[at] = limit * (1 - fully[at] / (power + 1))

        at = top & ~first
        excess = mean[at] - lower[at]
        fully[at] = 1 - (lower[at] / limit) ** (mean[at] / excess)
        insured[at] = mean[at] - excess * (lower[at] / limit) ** (lower[at] / excess)
    if (at := ~first & ~top).any():
        insured[at], fully[at] = _between_edges(lower[at], upper[at], mean[at], limit)
    return insured, fully


def _log_exprel(x: Floats) -> Floats:
    """log((exp(x) - 1) / x), without overflow."""
    return np.maximum(x, 0) + np.log(exprel(-np.abs(x)))


def _between_edges(lower: Floats, upper: Floats, mean: Floats, limit: float) -> tuple[Floats, Floats]:
    """The mean insured amount and the share fully covered, for a limit inside a band.

    On a log scale from 0 to 1 across the band, the density is proportional to exp(slope x place).
    """
    width, wanted = np.log(upper / lower), np.log(mean / lower)
    low, high = np.full_like(mean, -17), np.full_like(mean, 17)
    for _ in range(50):
        middle = (low + high) / 2
        slope = np.sinh(middle)
        under = _log_exprel(slope + width) - _log_exprel(slope) < wanted
        low, high = np.where(under, middle, low), np.where(under, high, middle)
    place = np.log(limit / lower) / width
    fully = place * np.exp(_log_exprel(slope * place) - _log_exprel(slope))
    held = lower * place * np.exp(_log_exprel((slope + width) * place) - _log_exprel(slope))
    return held + limit * (1 - fully), fully
