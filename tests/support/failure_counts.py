"""Chances of counts of failures by brute force, on a fine grid of the common factor. It shares no product code."""

import numpy as np
from scipy import stats

_FACTOR = np.linspace(-14, 14, 14_001)
_WEIGHT = stats.norm.pdf(_FACTOR) * 0.002


def _chance(pd, rho):
    return stats.norm.cdf((stats.norm.ppf(pd) + np.sqrt(rho) * _FACTOR) / np.sqrt(1 - rho)).clip(1e-200)


def at_least(failures, banks, pd, rho):
    return stats.binom.sf(failures - 1, banks, _chance(pd, rho)) @ _WEIGHT


def log_likelihood(failures, banks, pd, rho):
    failures, banks = np.reshape(failures, (-1, 1)), np.reshape(banks, (-1, 1))
    return np.log(stats.binom.pmf(failures, banks, _chance(pd, rho)) @ _WEIGHT).sum()
