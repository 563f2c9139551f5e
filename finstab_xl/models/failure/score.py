"""Probabilities of failure from a logit model's coefficients."""

import numpy as np
from scipy.special import expit

from finstab_xl.arrays import Floats


def failure_chances(banks: int, intercept: float, terms: list[tuple[float, Floats]]) -> Floats:
    """Each term is a coefficient with its ratio for every bank."""
    return np.asarray(expit(sum((slope * ratio for slope, ratio in terms), np.full(banks, intercept))))
