"""The linear filter and the optimiser that the GARCH and DCC fits share.

SciPy has both, but importing `scipy.signal` takes longer than twenty firms' fits, and SLSQP cannot use
the exact second derivatives with which a fit takes a handful of steps.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, combinations
from typing import Protocol

import numpy as np

from finstab_xl.arrays import Floats

_MOST_STEPS = 100
# Both in units of log likelihood.
_TOLERANCE = 1e-6
_SAME_PEAK = 0.05


class Decay:
    """The filter y[t] = x[t] + rate y[t - 1] along the last axis, for a rate from 0 to 1."""

    def __init__(self, rate: float, periods: int) -> None:
        self._rate = rate
        in_range = rate > 0 and periods * math.log(rate) > -600
        self._powers = np.exp(np.arange(periods) * math.log(rate)) if in_range else None

    def __call__(self, x: Floats) -> Floats:
        if self._powers is not None:
            y: Floats = (x / self._powers).cumsum(axis=-1)
            y *= self._powers
            return y
        # The powers would underflow. Each pass doubles the number of lags that are summed.
        y, lag, weight = x.copy(), 1, self._rate
        while lag < x.shape[-1] and weight > 1e-20:
            y[..., lag:] += weight * y[..., :-lag]
            lag, weight = 2 * lag, weight * weight
        return y

    def lagged(self, x: Floats) -> Floats:
        """The filter of x[t - 1], from zero."""
        shifted = np.zeros_like(x)
        shifted[..., 1:] = x[..., :-1]
        return self(shifted)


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
    """The lowest of the minima that Newton's method reaches from feasible starting points."""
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
        if not math.isfinite(value + hessian.sum()):
            break
        curvature, inverse = _positive(hessian)
        step, binding = _feasible_step(gradient, inverse, cost.rows, cost.rows @ x - cost.floors, binding)
        gain = -float(gradient @ step)
        if not gain > -_TOLERANCE:
            break
        if gain < _TOLERANCE:
            return Minimum(x, value, True)
        for other in known:
            apart = x + step - other.x
            if other.converged and value >= other.value and apart @ curvature @ apart < _SAME_PEAK:
                return None
        length = 1.0
        while not (trial := cost.value(x + length * step)) <= value - 1e-4 * length * gain:
            length *= 0.3
            if length < 1e-10:
                return Minimum(x, value, False)
        x, value = x + length * step, trial
    return Minimum(x, value if math.isfinite(value) else math.inf, False)


def _positive(hessian: Floats) -> tuple[Floats, Floats]:
    """The Hessian with every curvature made positive, so that a step leads downhill, and its inverse."""
    scale = np.sqrt(np.abs(hessian.diagonal()) + 1)
    scales = scale[:, None] * scale
    values, vectors = np.linalg.eigh(hessian / scales)
    values = np.maximum(np.abs(values), 1e-7)
    return (vectors * values) @ vectors.T * scales, (vectors / values) @ vectors.T / scales


def _feasible_step(
    gradient: Floats, inverse: Floats, rows: Floats, slack: Floats, guess: tuple[int, ...]
) -> tuple[Floats, tuple[int, ...]]:
    """The minimum of the quadratic model within the constraints, and which of them bind there.

    The constraints are so few that sets of them are tried until one meets the Kuhn-Tucker conditions.
    """
    free = -inverse @ gradient
    left = slack + rows @ free
    if left.min() >= 0:
        return free, ()
    pushes = inverse @ rows.T
    effects = rows @ pushes
    # Most often one binds alone: the one that costs most to meet.
    alone = int((left / np.sqrt(effects.diagonal())).argmin())
    force = -left[alone] / effects[alone, alone]
    after = left + force * effects[alone]
    if after.min() >= -1e-10:
        return free + force * pushes[:, alone], (alone,)
    pair = (alone, int(after.argmin()))
    sets = (held for size in range(2, len(rows)) for held in combinations(range(len(rows)), size))
    for held in chain([guess, pair] if len(guess) > 1 else [pair], sets):
        chosen = list(held)
        try:
            forces = np.linalg.solve(effects[chosen][:, chosen], -left[chosen])
        except np.linalg.LinAlgError:
            continue
        if forces.min() >= 0 and (left + effects[:, chosen] @ forces).min() >= -1e-10:
            return free + pushes[:, chosen] @ forces, held
    return np.full_like(free, np.nan), ()
