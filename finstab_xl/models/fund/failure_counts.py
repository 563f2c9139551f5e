"""The distribution of a year's count of failures under one common factor: a mixture of binomials."""

from typing import NamedTuple

import numpy as np
from scipy.special import betainc, betaln, erfcx, log_ndtr, ndtri

from finstab_xl.arrays import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
# An integral ends where the integrand's logarithm is this far below its maximum.
_DROP = 32.0
_MOST_STEPS = 200
_SLAB = 2048


def _mills(x: Floats) -> Floats:
    """The normal density over the normal distribution function."""
    return np.sqrt(2 / np.pi) / erfcx(-x / np.sqrt(2))


class _Integrand(NamedTuple):
    """The normal density of x times a product of N(start + slope x) ^ power. Arrays are factors by cases by 1.

    Its logarithm is concave, with a curvature of at least 1, so it has one maximum however narrow it is.
    """

    power: Floats
    start: Floats
    slope: Floats

    def log(self, x: Floats) -> Floats:
        factors = (self.power * log_ndtr(self.start + self.slope * x)).sum(axis=0)
        return factors - (x * x + np.log(2 * np.pi)) / 2

    def shape(self, x: Floats) -> tuple[Floats, Floats]:
        """The slope of the logarithm, and its curvature as a positive number."""
        at = self.start + self.slope * x
        ratio = _mills(at)
        bend = (ratio * (ratio + at)).clip(0, 1)
        pull = self.power * self.slope
        return (pull * ratio).sum(axis=0) - x, (pull * self.slope * bend).sum(axis=0) + 1

    def peak(self, x: Floats) -> tuple[Floats, Floats]:
        """The mode and the curvature there, by Newton's method inside a bracket."""
        reach = np.abs(self.shape(x)[0]) + 1
        low, high = x - reach, x + reach
        for _ in range(_MOST_STEPS):
            slope, curvature = self.shape(x)
            moving = slope * slope > 1e-4 * curvature
            if not moving.any():
                break
            low, high = np.where(slope > 0, x, low), np.where(slope < 0, x, high)
            step = x + slope / curvature
            x = np.where(moving, np.where((step > low) & (step < high), step, (low + high) / 2), x)
        return x, curvature

    def nodes(self, guess: Floats, cliffs: Floats) -> tuple[Floats, Floats, Floats]:
        """Gauss-Legendre nodes, their shares of the integral, and its logarithm. `cliffs` are extra panel edges."""
        mode, curvature = self.peak(guess)
        top, reach = self.log(mode), np.sqrt(2 * _DROP)
        ends = mode + reach / np.sqrt(curvature) * np.array([-1, 1])
        for _ in range(_MOST_STEPS):
            gap = self.log(ends) - top + _DROP
            if not (moving := np.abs(gap) > 4).any():
                break
            ends = np.where(moving, ends - gap / self.shape(ends)[0], ends).clip(mode - reach, mode + reach)
        edges = np.sort(np.hstack([ends, mode, cliffs.clip(ends[:, :1], ends[:, 1:])]))
        half = np.diff(edges)[..., None] / 2
        x = (edges[:, :-1, None] + half * (1 + _NODES)).reshape(len(mode), -1)
        mass = np.exp(self.log(x) - top) * (half * _WEIGHTS).reshape(x.shape)
        total = mass.sum(axis=1, keepdims=True)
        return x, mass / total, (top + np.log(total))[:, 0]


class Likelihood(NamedTuple):
    """A log-likelihood, its slopes in the mean and variance of the yearly probit, and its curvature in the mean."""

    value: Floats
    by_mean: Floats
    by_variance: Floats
    curvature: Floats


def log_likelihood(failures: Floats, banks: Floats, mean: Floats, sd: Floats) -> Likelihood:
    """The log-likelihood of yearly counts of failures, with its derivatives.

    Years are independent, and each bank fails with chance N(mean + sd z). There is one for each `mean` and `sd`.
    """
    k, n, b, s = (
        each.reshape(-1, 1) for each in np.broadcast_arrays(failures, banks, mean[:, None], sd[:, None])
    )
    own = ndtri((k + 0.5) / (n + 1))
    precision = (n + 1) * _mills(own) * _mills(-own)
    # With no failures, or no survivors, the integrand is a normal density that ends in a cliff.
    cliffs = (ndtri(1e-3 / n) * np.where(2 * k < n, 1, -1) - b) / np.maximum(s, 1e-9)
    integrand = _Integrand(np.stack([k, n - k]), np.stack([b, -b]), np.stack([s, -s]))
    z, share, log = integrand.nodes(s * precision * (own - b) / (1 + s * s * precision), cliffs)
    probit = b + s * z
    up, down = _mills(probit), _mills(-probit)
    score = k * up - (n - k) * down
    bend = k * up * (up + probit) + (n - k) * down * (down - probit)

    def average(values: Floats) -> Floats:
        return (share * values).sum(axis=1, keepdims=True)

    # Two equal forms of each derivative: one loses digits where the integrand is narrow, the other where sd is 0.
    narrow, wide = s * s * average(bend) > 1, np.maximum(s, 1e-9)
    by_mean = np.where(narrow, average(z) / wide, average(score))
    second = np.where(narrow, (average(z * z) - 1) / wide**2, average(score * score - bend))
    value = log[:, None] - np.log1p(n) - betaln(k + 1, n - k + 1)
    parts = value, by_mean, second / 2, by_mean**2 - second
    return Likelihood(*(part.reshape(len(mean), -1).sum(axis=1) for part in parts))


def _mixed_tail(k: Floats, n: Floats, pd: Floats, rho: Floats) -> Floats:
    """The chance that at least k of n banks fail.

    At least k banks fail if the one with the k-th lowest own shock does, so integrate over that shock.
    """
    start, slope = ndtri(pd) / np.sqrt(rho), -np.sqrt((1 - rho) / rho)
    zero, one = np.zeros_like(k), np.ones_like(k)
    integrand = _Integrand(
        np.stack([k - 1, n - k, one]), np.stack([zero, zero, start]), np.stack([one, -one, slope])
    )
    cliffs = (np.array([7.0, 2.0, -2.0]) - start) / slope
    log = integrand.nodes(np.minimum(ndtri(k / (n + 1)), -start / slope), cliffs)[2]
    return np.exp(log - betaln(k, n - k + 1)[:, 0]).clip(0, 1)


def tail(failures: Floats, banks: Floats, pd: Floats, rho: Floats) -> Floats:
    """The chance of at least this many failures among these banks in one year."""
    given = np.broadcast_arrays(failures, banks, pd, rho)
    k, n, p, r = (np.ravel(each).astype(float) for each in given)
    chance = (k <= 0).astype(float)
    possible = (k > 0) & (k <= n)
    mixed = possible & (r > 1e-18) & (p > 0) & (p < 1)
    plain = possible & ~mixed
    chance[plain] = betainc(k[plain], (n - k + 1)[plain], p[plain])
    places = np.flatnonzero(mixed)
    for first in range(0, places.size, _SLAB):
        some = places[first : first + _SLAB]
        chance[some] = _mixed_tail(*(each[some, None] for each in (k, n, p, r)))
    return chance.reshape(given[0].shape)


def quantile(banks: Floats, pd: Floats, rho: Floats, confidence: float) -> Floats:
    """The smallest count of failures that is not exceeded with this confidence."""
    low, high = np.zeros_like(banks), banks
    while (low < high).any():
        middle = (low + high) // 2
        enough = tail(middle + 1, banks, pd, rho) <= 1 - confidence
        low, high = np.where(enough, low, middle + 1), np.where(enough, middle, high)
    return high
