"""A change split by cause, in parts that add up and favour no order of the causes."""

from math import comb

import numpy as np

from finstab_xl.arrays import Floats


def shapley(outcomes: Floats, cause: int, causes: int | None = None) -> Floats:
    """One cause's Shapley value: its mean effect over every order of the causes.

    `outcomes` has an axis for each cause: old, then new. Axes after the first `causes` are kept, such as one of banks.
    """
    count = causes or outcomes.ndim
    effects = np.diff(outcomes, axis=cause)
    weighted = (effects[at] / comb(count - 1, sum(at)) for at in np.ndindex(effects.shape[:count]))
    return np.asarray(sum(weighted) / count)
