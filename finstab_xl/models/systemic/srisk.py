"""A firm's loss of equity in a crisis, and the capital it would then lack."""

import math

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.models.scaling import unit


def lrmes(mes: Floats, factor: Floats) -> Floats:
    """Long-run from daily marginal expected shortfall. Both count a loss as positive."""
    return -np.expm1(-factor * mes)


def srisk(debt: Floats, equity: Floats, lrmes: Floats, k: Floats) -> Floats:
    """Required capital, k times assets after the crisis, less the equity that is left."""
    return k * debt - (1 - k) * (1 - lrmes) * equity


def lrmes_beta(beta: Floats, fall: Floats) -> Floats:
    """The loss of a firm whose log return is beta times the market's, when the market loses `fall`."""
    return -np.expm1(beta * np.log1p(-fall))


def shares(srisk: Floats) -> Floats:
    """Each shortfall over the sum of the known shortfalls. A surplus has 0, and NaN stays NaN."""
    short = np.maximum(srisk, 0.0)
    short = short / unit(short)
    total = math.fsum(short[short > 0])
    return short / total if total else short


def surcharge(shares: Floats, cost: Floats) -> Floats:
    return shares * cost
