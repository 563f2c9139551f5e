"""How far the z-score index depends on its weights."""

from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.models.indices.composite import Composite, IndexScheme, rescaled_weights

_PERIODS_AT_ONCE = 32


@dataclass(frozen=True)
class WeightBand:
    """The range of the index over random weights. One value a period, with NaN where the index has none."""

    lower: Floats
    upper: Floats
    share_below_zero: Floats


def weight_band(
    result: Composite,
    weights: Floats,
    scheme: IndexScheme,
    *,
    spread: float,
    coverage: float,
    draws: int,
    seed: int,
) -> WeightBand:
    """The central range of the index when each weight is multiplied by a uniform factor of 1 ± `spread`.

    Indicators and groups each get their own factor. A draw's weights serve every period, so a new period
    moves no earlier band. No factor is 0, so a draw has the gaps that the index has.
    """
    count = len(weights)
    uniform = np.random.default_rng(seed).random((count + len(scheme.group_weights), draws))
    factors = 1 + spread * (1 - 2 * uniform)
    own = rescaled_weights(weights)[:, None] * factors[:count]
    of_groups = rescaled_weights(scheme.group_weights)[:, None] * factors[count:]

    figures = np.full((3, len(result.index)), np.nan)
    periods = np.flatnonzero(~np.isnan(result.index))
    for first in range(0, len(periods), _PERIODS_AT_ONCE):
        rows = periods[first : first + _PERIODS_AT_ONCE]
        index = _indices(result.scores[rows], own, of_groups, scheme)
        figures[:2, rows] = np.quantile(index, [(1 - coverage) / 2, (1 + coverage) / 2], axis=1)
        figures[2, rows] = (index < 0).mean(axis=1)
    return WeightBand(*figures)


def _indices(scores: Floats, weights: Floats, group_weights: Floats, scheme: IndexScheme) -> Floats:
    """The index by period and draw, over the indicators and groups that are present."""
    total, in_force = np.zeros((2, len(scores), weights.shape[1]))
    for group, group_weight in enumerate(group_weights):
        members = scheme.groups == group
        present = ~np.isnan(scores[:, members]) @ weights[members]
        weighted = np.nan_to_num(scores[:, members]) @ weights[members]
        total += group_weight * np.divide(weighted, present, out=np.zeros_like(total), where=present > 0)
        in_force += group_weight * (present > 0)
    return total / in_force
