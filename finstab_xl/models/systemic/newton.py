"""The linear filter and the optimiser that the GARCH and DCC fits share.

SciPy has both, but importing `scipy.signal` takes longer than twenty firms' fits, and SLSQP cannot use
the exact second derivatives with which a fit takes a handful of steps. The arrays are so small
that the cost of a call counts, hence `dot` for `@`, and lists for the least of a few numbers.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, combinations
from typing import Protocol

import numpy as np

from finstab_xl.arrays import Floats, Ints

_MOST_STEPS = 100
# Both in units of log likelihood.
_TOLERANCE = 1e-6
_SAME_PEAK = 0.05


class Decay:
    """The filter y[t] = x[t] + rate y[t - 1] along the last axis, for a rate from 0 to 1.

    The periods are cut into blocks. One matrix of powers of the rate carries each block's sum into the
    later blocks, and another filters within all the blocks at once.
    """

    def __init__(self, rate: float, periods: int) -> None:
        exponents, within, across = _blocks(periods)
        powers = rate**exponents
        powers[-1] = 0
        self._within, self._across = powers.take(within), powers.take(across)

    def __call__(self, x: Floats, lag: int = 0) -> Floats:
        """The filter of x[t - lag], from zero."""
        within, across, periods = self._within, self._across, x.shape[-1]
        padded = np.zeros((*x.shape[:-1], len(across) * len(within)))
        padded[..., lag:periods] = x[..., : periods - lag]
        blocks = padded.reshape(-1, len(within))
        blocks[:, 0] += blocks.dot(within[:, -1]).reshape(-1, len(across)).dot(across).ravel()
        y: Floats = blocks.dot(within).reshape(padded.shape)[..., :periods]
        return y


@lru_cache(8)
def _blocks(periods: int) -> tuple[Floats, Ints, Ints]:
    """Exponents of the rate, and their places in the two matrices of `Decay`. The last place is for 0."""
    size = 8 * math.ceil(math.sqrt(periods) / 12)
    days, blocks = np.arange(size), np.arange(math.ceil(periods / size))
    exponents = np.concatenate([days, 1 + size * blocks, [0.0]])
    within, across = days - days[:, None], blocks - blocks[:, None] - 1
    return exponents, np.where(within < 0, -1, within), np.where(across < 0, -1, size + across)


class Cost(Protocol):
    """Minus a log likelihood, over the parameters x for which `rows @ x >= floors`."""

    rows: Floats
    floors: Floats

    def value(self, x: Floats) -> float: ...

    def derivatives(self) -> tuple[Floats, Floats]:
        """The gradient and Hessian at the point last valued."""


@dataclass(frozen=True)
class Minimum:
    x: Floats
    value: float
    converged: bool


def minimise(cost: Cost, starts: Iterable[Floats]) -> Minimum:
    """The lowest of the minima that Newton's method reaches from feasible starting points.

    Most steps go on starts that end at a known minimum. Yet dropping them sooner, by a wider `_SAME_PEAK`
    or by longer steps, loses the highest peak of some series.
    """
    found: list[Minimum] = []
    for start in starts:
        if (minimum := _descend(cost, start, found)) is not None:
            found.append(minimum)
    return min(found, key=lambda minimum: minimum.value - 100 * _TOLERANCE * minimum.converged)


def _descend(cost: Cost, x: Floats, known: list[Minimum]) -> Minimum | None:
    """The minimum below x, or None once it is plainly one of those known."""
    value = cost.value(x)
    binding: tuple[int, ...] = ()
    for _ in range(_MOST_STEPS):
        gradient, hessian = cost.derivatives()
        if not math.isfinite(value + sum(hessian.ravel().tolist())):
            break
        curvature = _Curvature(hessian)
        slack = cost.rows.dot(x) - cost.floors
        step, binding = _feasible_step(gradient, curvature.inverse, cost.rows, slack, binding)
        gain = -float(gradient.dot(step))
        if not gain > -_TOLERANCE:
            break
        if gain < _TOLERANCE:
            return Minimum(x, value, True)
        length, ahead = 1.0, x + step
        for other in known:
            if other.converged and value >= other.value and curvature.along(ahead - other.x) < _SAME_PEAK:
                return None
        while not (trial := cost.value(ahead)) <= value - 1e-4 * length * gain:
            length *= 0.3
            if length < 1e-10:
                return Minimum(x, value, False)
            ahead = x + length * step
        x, value = ahead, trial
    return Minimum(x, value if math.isfinite(value) else math.inf, False)


class _Curvature:
    """A Hessian with every eigenvalue made positive, so that a step leads downhill."""

    def __init__(self, hessian: Floats) -> None:
        self._scale = np.array([math.sqrt(abs(entry) + 1) for entry in hessian.diagonal().tolist()])
        column = self._scale[:, None]
        values, self._vectors = np.linalg.eigh(hessian / (column * self._scale))
        self._values = np.maximum(np.abs(values), 1e-7)
        axes = self._vectors / column
        self.inverse: Floats = (axes / self._values).dot(axes.T)

    def along(self, move: Floats) -> float:
        parts = (move * self._scale).dot(self._vectors)
        return float((parts * parts).dot(self._values))


def _feasible_step(
    gradient: Floats, inverse: Floats, rows: Floats, slack: Floats, guess: tuple[int, ...]
) -> tuple[Floats, tuple[int, ...]]:
    """The minimum of the quadratic model within the constraints, and which of them bind there.

    The constraints are so few that sets of them are tried until one meets the Kuhn-Tucker conditions.
    """
    free = -inverse.dot(gradient)
    left = slack + rows.dot(free)
    if min(left.tolist()) >= 0:
        return free, ()
    pushes = rows.dot(inverse)
    effects = pushes.dot(rows.T)
    # Most often one binds alone: the one that costs most to meet.
    alone = int((left / np.sqrt(effects.diagonal())).argmin())
    force = -left[alone] / effects[alone, alone]
    after = left + force * effects[alone]
    if after[worst := int(after.argmin())] >= -1e-10:
        return free + force * pushes[alone], (alone,)
    pair = (alone, worst)
    sets = (held for size in range(2, len(rows)) for held in combinations(range(len(rows)), size))
    for held in chain([guess, pair] if len(guess) > 1 else [pair], sets):
        chosen = np.array(held)
        effect = effects.take(chosen, 0)
        try:
            forces = np.linalg.solve(effect.take(chosen, 1), -left[chosen])
        except np.linalg.LinAlgError:
            continue
        # A negative multiplier would hold the step on a constraint that it does better to leave.
        if min(forces.tolist()) >= 0 and (left + forces.dot(effect)).min() >= -1e-10:
            return free + forces.dot(pushes.take(chosen, 0)), held
    return np.full_like(free, np.nan), ()
