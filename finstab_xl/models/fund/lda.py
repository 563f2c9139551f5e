"""The loss-distribution approach: a year has a loss with some chance, and its size follows a fitted distribution."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import bdtr, digamma, gammainc, gammainccinv, gammaln, ndtri, polygamma

from finstab_xl.arrays import Floats
from finstab_xl.errors import OutOfRange

_DRAWS = 100_000
_LEAST_LOSSES = 3


@dataclass(frozen=True)
class LossQuantile:
    """A quantile of the yearly loss with its 95% interval. None of the three is capped."""

    target: float
    low: float
    high: float


@dataclass(frozen=True)
class Fit:
    """A fitted distribution's quantile of the yearly loss, not capped, and the log-likelihood of the losses above 0."""

    target: float
    log_likelihood: float


def years_needed(confidence: float) -> int:
    """The length of history in which one loss beyond the target is to be expected."""
    return math.ceil(round(1 / (1 - confidence), 6))


def empirical(losses: Floats, confidence: float) -> LossQuantile:
    """The history's own quantile, between two order statistics."""
    years = len(losses)
    if years < years_needed(confidence):
        raise OutOfRange(
            f"found {years} years, expected {years_needed(confidence):,} or more for an empirical quantile "
            "at this confidence; lower the confidence or fit a distribution"
        )
    ordered = np.r_[0, np.sort(losses), np.inf]
    ranks = np.searchsorted(bdtr(np.arange(years + 1), years, confidence), [0.025, 0.975])
    rank = max(1, math.ceil(round(years * confidence, 9)))
    return LossQuantile(float(ordered[rank]), float(ordered[ranks[0]]), float(ordered[ranks[1] + 1]))


def _sizes(losses: Floats) -> Floats:
    sizes = losses[losses > 0]
    if len(sizes) < _LEAST_LOSSES:
        raise OutOfRange(
            f"found {len(sizes)} years with a loss, expected {_LEAST_LOSSES} or more to fit their size"
        )
    if np.log(sizes).std() < 1e-4:
        raise OutOfRange("found the same loss in every year that has one, expected sizes that differ")
    return sizes


def _gap(sizes: Floats) -> float:
    """The logarithm of the mean less the mean logarithm. For a gamma, its distribution depends on the shape alone."""
    return float(np.log(sizes.mean()) - np.log(sizes).mean())


def fit(losses: Floats, confidence: float, gamma: bool) -> Fit:
    """A lognormal or gamma size, by maximum likelihood."""
    sizes = _sizes(losses)
    logs = np.log(sizes)
    beyond = min((1 - confidence) * len(losses) / len(sizes), 1)
    if gamma:
        gap = _gap(sizes)
        shape = brentq(lambda a: np.log(a) - digamma(a) - gap, 0.4 / gap, 1.1 / gap)
        target = gammainccinv(shape, beyond) * sizes.mean() / shape
        density = shape * (np.log(shape) - 1 - gap) - gammaln(shape)
    else:
        target = np.exp(logs.mean() - logs.std() * ndtri(beyond))
        density = -np.log(2 * np.pi * np.e * logs.var()) / 2
    return Fit(float(target), float(len(sizes) * density - logs.sum()))


def _lognormal_quantiles(sizes: Floats, tail: Floats, random: np.random.Generator) -> Floats:
    """Draws of the size that leaves `tail` above it, from pivots of the logarithms' mean and standard deviation."""
    count, logs = len(sizes), np.log(sizes)
    deviation = logs.std() * np.sqrt(count / random.chisquare(count - 1, tail.size))
    distance = random.standard_normal(tail.size) / np.sqrt(count) - ndtri(tail)
    return np.exp(logs.mean() + deviation * distance)


def _gamma_quantiles(sizes: Floats, tail: Floats, random: np.random.Generator) -> Floats:
    """Draws of the size that leaves `tail` above it, from the pivots of the gamma's shape and scale.

    The shape is the one that puts the observed gap at a uniform rank of its distribution, taken as the gamma with the
    gap's exact mean and variance. That is exact as the shape nears 0 or infinity. The sum of the sizes
    is independent of the gap, and over the scale it is a gamma of `count` times the shape.
    """
    count, gap = len(sizes), _gap(sizes)
    shapes = np.geomspace(1e-5, 20, 400) / gap
    mean = digamma(count * shapes) - np.log(count) - digamma(shapes)
    variance = polygamma(1, shapes) / count - polygamma(1, count * shapes)
    ranks = gammainc(mean**2 / variance, gap * mean / variance)
    shape = np.exp(np.interp(random.random(tail.size), ranks, np.log(shapes)))
    return gammainccinv(shape, tail) * sizes.sum() / np.maximum(random.gamma(count * shape), 1e-300)


def fitted(losses: Floats, confidence: float, gamma: bool) -> LossQuantile:
    """The target of `fit` with its generalised confidence interval.

    The interval draws the chance of a loss from Jeffreys' posterior, and the size's parameters from their pivots.
    """
    sizes = _sizes(losses)
    random = np.random.default_rng(0)
    chance = random.beta(len(sizes) + 0.5, len(losses) - len(sizes) + 0.5, _DRAWS)
    tail = np.minimum((1 - confidence) / chance, 1)
    with np.errstate(over="ignore"):
        quantiles = (_gamma_quantiles if gamma else _lognormal_quantiles)(sizes, tail, random)
    low, high = np.quantile(quantiles, [0.025, 0.975], method="inverted_cdf")
    return LossQuantile(fit(losses, confidence, gamma).target, float(low), float(high))
