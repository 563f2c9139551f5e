"""A firm's loss of equity in a crisis, and the capital it would then lack."""

import math
from itertools import product

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.models.scaling import unit
from finstab_xl.models.shapley import shapley


def lrmes(mes: Floats, factor: Floats) -> Floats:
    """The long-run marginal expected shortfall from the daily one. Both count a loss as positive."""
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


def split_shortfall_change(before: Floats, after: Floats) -> Floats:
    """Each bank's change in shortfall by cause: debt, equity, LRMES, k, entry and exit. The parts add up to it.

    Both arrays have a row for each bank with its debt, equity, LRMES and k, and NaN where it has no result. A
    shortfall is SRISK, or 0 for a surplus. The first four parts are Shapley values: a cause's effect averaged over
    all orders in which the four could change, so that none is favoured and nothing is left over.
    """
    count = before.shape[1]
    mixes = [srisk(*np.where(moved, after, before).T) for moved in product((False, True), repeat=count)]
    shortfalls = np.maximum(mixes, 0.0).reshape((2,) * count + (len(before),))
    parts = np.zeros((len(before), count + 2))
    for cause in range(count):
        parts[:, cause] = shapley(shortfalls, cause, count)
    old, new = shortfalls[(0,) * count], shortfalls[(1,) * count]
    parts[np.isnan(old), -2] = new[np.isnan(old)]
    parts[np.isnan(new), -1] -= old[np.isnan(new)]
    return np.nan_to_num(parts)
