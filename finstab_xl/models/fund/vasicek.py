"""Default rate and unexpected loss of a large, even portfolio under one common factor."""

import numpy as np
from scipy.special import ndtr, ndtri

from finstab_xl.arrays import Floats


def stressed_pd(pd: Floats, rho: Floats, confidence: Floats) -> Floats:
    """The default rate that is not exceeded with this confidence."""
    # O'Keefe and Ufier (2016), equations 7D to 10D, subtract the factor's term, which gives the best state.
    stressed = ndtr((ndtri(pd) + np.sqrt(rho) * ndtri(confidence)) / np.sqrt(1 - rho))
    # Without this, rounding in N(N^-1(pd)) leaves a loss of 1e-17, of either sign, where there is none.
    return np.where(rho == 0, pd, stressed)


def unexpected_loss(pd: Floats, lgd: Floats, rho: Floats, ead: Floats, confidence: Floats) -> Floats:
    """The loss at this confidence, less the expected loss."""
    return (stressed_pd(pd, rho, confidence) - pd) * lgd * ead


def portfolio_loss(loss: Floats, pd: Floats, rho: Floats, confidence: float) -> tuple[float, float]:
    """Expected loss and value at risk, if each bank were very many small ones."""
    return float(loss @ pd), float(loss @ stressed_pd(pd, rho, np.array(confidence)))
