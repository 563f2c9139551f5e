"""Bootstrap paths of the market, with importance sampling of a crash. Returns are 100 x log(1 + r).

The chance of a crash is first worked out roughly, backwards in time, on a grid of the two things it
depends on: the fall still to go and the variance. Each day a path then draws a class of residuals in
proportion to the chance of a crash that it leaves, and a day within that class evenly. The path's weight
is its probability in the plain bootstrap over its probability here, so a rough grid costs precision but
brings no bias.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from finstab_xl.arrays import Floats, Ints
from finstab_xl.models.systemic.garch import Garch

# Classes of residuals, as quantiles. They are narrow in the lower tail, from which crashes are made.
_CLASSES = (0, 0.001, 0.003, 0.008, 0.02, 0.05, 0.11, 0.21, 0.35, 0.52, 0.7, 0.85, 0.95, 0.99, 1)
_DISTANCES, _VARIANCES = 64, 28
# The share of each draw that is left unaimed, so that every path stays possible.
_UNAIMED = 0.02


@dataclass(frozen=True)
class Crashes:
    """The paths that crashed: the day of the sample drawn at each step (steps by paths), and weights."""

    days: Ints
    weights: Floats


class CrashSampler:
    def __init__(self, market: Garch, horizon: int, fall: float) -> None:
        self._market, self._horizon = market, horizon
        self._depth = -100 * math.log1p(-fall)
        self._order = np.argsort(market.residuals, kind="stable")
        self._shocks = shocks = market.residuals[self._order]
        self._growth = market.beta + (market.alpha + market.gamma * (shocks < 0)) * shocks**2
        edges = np.unique(np.ceil(np.array(_CLASSES) * shocks.size).astype(np.int64))
        self._firsts, self._sizes = edges[:-1], np.diff(edges)
        self._plain = self._sizes / shocks.size

        # The grid is even in asinh(distance / width), so finest at the threshold, and in log variance.
        usual = max(market.next_variance, market.omega / max(1 - float(self._growth.mean()), 0.01))
        reach = self._depth + 2 * math.sqrt(usual * horizon) + abs(market.mu) * horizon
        self._width = self._depth / 6
        low, high = (math.asinh(share * reach / self._width) for share in (-0.7, 1.2))
        self._distances = np.linspace(low, high, _DISTANCES)
        least = max(market.omega / max(1 - market.beta, 1e-6), market.next_variance * market.beta**horizon)
        least = min(max(least, market.next_variance / 100), market.next_variance)
        most = max(self._depth**2 / 8, 20 * market.next_variance)
        self._variances = np.linspace(math.log(least), math.log(most), _VARIANCES)
        self._aims = self._plan()

    def _place(self, distance: Floats, variance: Floats) -> tuple[Floats, Floats]:
        """Positions on the two axes of the grid, counted in nodes."""
        return (
            _position(np.arcsinh(distance / self._width), self._distances),
            _position(np.log(variance), self._variances),
        )

    def _plan(self) -> NDArray[np.float32]:
        """The probability of drawing below each class: steps by classes (and one more) by nodes."""
        market, classes = self._market, self._sizes.size
        shock = (np.add.reduceat(self._shocks, self._firsts) / self._sizes)[:, None, None]
        growth = (np.add.reduceat(self._growth, self._firsts) / self._sizes)[:, None, None]
        distance, variance = self._width * np.sinh(self._distances), np.exp(self._variances)[:, None]
        across, down = self._place(
            distance + market.mu + np.sqrt(variance) * shock, market.omega + growth * variance
        )
        # Interpolation to where each class leads: between variances by a matrix, then between distances.
        blend = np.maximum(1 - np.abs(down.reshape(-1, 1) - np.arange(_VARIANCES)), 0).astype(np.float32)
        left = np.minimum(across.astype(np.int64), _DISTANCES - 2)
        share = (across - left).astype(np.float32).reshape(classes, -1)
        left = (left + _DISTANCES * np.arange(len(blend)).reshape(classes, -1, 1)).reshape(classes, -1)
        plain = self._plain.astype(np.float32)[:, None]
        below = np.tri(classes + 1, classes, -1, dtype=np.float32)

        # A soft threshold, for the grid could not follow a sharp one.
        softness = np.maximum(self._depth / 60, 0.25 * np.sqrt(variance))
        log_chance = -np.logaddexp(0, distance / softness - 1).astype(np.float32)
        aims = np.empty((self._horizon, classes + 1, log_chance.size), np.float32)
        # Whole arrays are quicker than broadcast ones, and "wrap" is the quickest mode for places in range.
        plain, least = plain.repeat(log_chance.size, axis=1), np.full_like(share, -40)
        unaimed = _UNAIMED * plain
        for step in reversed(range(self._horizon)):
            blended = (blend @ log_chance).ravel()
            ahead = blended.take(left, mode="wrap")
            ahead += share * (blended[1:].take(left, mode="wrap") - ahead)
            top = ahead.max(axis=0)
            chances = plain * np.exp(np.maximum(ahead - top, least))
            total = chances.sum(axis=0)
            log_chance = (top + np.log(total)).reshape(_VARIANCES, _DISTANCES)
            np.matmul(below, chances * ((1 - _UNAIMED) / total) + unaimed, out=aims[step])
        aims[:, -1] = 1
        return aims

    def draw(self, paths: int, random: np.random.Generator) -> Crashes:
        market = self._market
        distance, variance = np.full(paths, self._depth), np.full(paths, market.next_variance)
        weights = np.ones(paths)
        ranks = np.empty((self._horizon, paths), np.int64)
        for step, aim in enumerate(self._aims):
            across, down = self._place(distance, variance)
            node = (np.rint(down) * _DISTANCES + np.rint(across)).astype(np.int64)
            uniform = random.random(paths, np.float32)
            passed = aim[1:-1].take(node, axis=1, mode="wrap") <= uniform
            drawn = passed.view(np.uint8).sum(axis=0, dtype=np.uint8).astype(np.int64)
            node += drawn * aim.shape[1]
            weights *= self._plain.take(drawn) / (aim[1:].take(node) - aim.take(node))
            within = (random.random(paths) * self._sizes.take(drawn)).astype(np.int64)
            ranks[step] = rank = self._firsts.take(drawn) + within
            distance += market.mu + np.sqrt(variance) * self._shocks.take(rank)
            variance = market.omega + self._growth.take(rank) * variance
        crashed = distance < 0
        return Crashes(self._order.take(ranks.compress(crashed, axis=1)), weights[crashed])


def _position(values: Floats, axis: Floats) -> Floats:
    # fmin and fmax also place a path whose variance has overflowed.
    position: Floats = np.fmax(np.fmin((values - axis[0]) / (axis[1] - axis[0]), axis.size - 1), 0)
    return position
