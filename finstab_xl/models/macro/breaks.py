"""One least-squares break in sorted scores: Bai and Perron's estimator for a single shift in the mean."""

from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.errors import OutOfRange
from finstab_xl.models.scaling import unit


@dataclass(frozen=True)
class Break:
    """The split of scores into a low and a high group.

    `explained` is the share of the scores' variance that lies between the two groups.
    """

    highest_below: float
    lowest_above: float
    below: int
    explained: float


def find_break(scores: Floats, least: int = 1) -> Break:
    """Each side has `least` scores or more, and equal scores stay together."""
    ordered = np.sort(scores)
    scaled = ordered / unit(ordered)
    centred = scaled - scaled.mean()
    below = np.arange(1, len(scores))
    above = len(scores) - below
    allowed = (np.diff(ordered) > 0) & (below >= least) & (above >= least)
    if not allowed.any():
        raise OutOfRange(f"found no break with different scores, and {least} or more, on its two sides")
    between = np.where(allowed, np.cumsum(centred)[:-1] ** 2 * (1 / below + 1 / above), -1)
    # Of breaks that fit equally well, rounding must not choose: take the lowest.
    best = int(np.argmax(between >= between.max() * (1 - 1e-12)))
    return Break(
        float(ordered[best]), float(ordered[best + 1]), best + 1, float(between[best] / (centred @ centred))
    )
