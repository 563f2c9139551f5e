"""Why the system's distance to default and expected loss differ between two sets of firms' results."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from finstab_xl.arrays import Floats


class Figures(NamedTuple):
    """The assets, distance to default and implicit put of one firm that has a result."""

    assets: float
    dd: float
    put: float


class DistanceChange(NamedTuple):
    """A change split by cause: `before` and the three causes add up to `after`.

    `own` and `weights` cover the firms with a result both times, and `membership` is the effect of the others.
    """

    before: float
    own: float
    weights: float
    membership: float
    after: float


def _columns(firms: Mapping[str, Figures], names: list[str]) -> Floats:
    """The firms' shares of their assets, their DD and their puts."""
    assets, dd, put = np.array([firms[name] for name in names], dtype=float).reshape(-1, 3).T
    return np.array([assets / assets.sum(), dd, put])


def split_distance_change(
    before: Mapping[str, Figures], after: Mapping[str, Figures]
) -> tuple[DistanceChange, DistanceChange]:
    """The changes in asset-weighted DD and in expected loss. Each of DD and weight moves at the other's mean."""
    both = [name for name in after if name in before]
    old, new = _columns(before, both), _columns(after, both)
    (weight, dd, _), (shift, move, loss) = (old + new) / 2, new - old
    first, last = (_columns(firms, list(firms)) for firms in (before, after))

    def split(start: float, own: float, weights: float, end: float) -> DistanceChange:
        rest = end - start - own - weights if before.keys() != after.keys() else 0
        return DistanceChange(*map(float, (start, own, weights, rest, end)))

    return (
        split(first[0] @ first[1], weight @ move, shift @ dd, last[0] @ last[1]),
        split(first[2].sum(), loss.sum(), 0, last[2].sum()),
    )
