"""The z-score index: Sere-Ejembi and others (2014), equations 2 to 7; Gersl and Hermanek (2008), Table 5."""

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.models.indices.composite import (
    Composite,
    IndexScheme,
    moments,
    rescaled_weights,
    running_moments,
)


def zscore_index(
    values: Floats,
    weights: Floats,
    scheme: IndexScheme,
    *,
    base_periods: int | None = None,
    rescale: bool = False,
    min_periods: int | None = None,
) -> Composite:
    """The weighted mean of the groups' weighted mean z-scores.

    With `rescale`, the weight of a gap passes to the rest of its group, and that of a group with nothing
    but gaps to the other groups. A gap in an indicator or a group without weight changes nothing.
    With `min_periods`, the z-scores are real-time, and an indicator has none until it has so many values.
    """
    oriented = scheme.oriented(values)
    if min_periods:
        mean, deviation = running_moments(oriented, min_periods, base_periods)
    else:
        noun = "values in the base periods" if base_periods else "values"
        mean, deviation = moments(oriented[:base_periods], scheme.counted & (weights > 0), noun)
    scores = (oriented - mean) / deviation

    parts = np.empty_like(scores)
    subindices = np.empty((len(values), len(scheme.group_weights)))
    for group in range(len(scheme.group_weights)):
        members = scheme.groups == group
        own = scores[:, members]
        parts[:, members] = _weighted(own, _in_force(weights[members], own, rescale))
        subindices[:, group] = parts[:, members].sum(axis=1)

    group_shares = _in_force(scheme.group_weights, subindices, rescale)
    contributions = _weighted(parts, group_shares[:, scheme.groups])
    return Composite(contributions.sum(axis=1), subindices, scores, contributions)


def _in_force(weights: Floats, scores: Floats, rescale: bool) -> Floats:
    """Each period's weights, adding to 1."""
    return rescaled_weights(np.where(rescale & np.isnan(scores), 0.0, weights))


def _weighted(scores: Floats, weights: Floats) -> Floats:
    return np.where(weights == 0, 0.0, scores * weights)
