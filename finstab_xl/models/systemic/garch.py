"""GJR-GARCH(1,1) with a constant mean, by Gaussian quasi-maximum likelihood.

With e = return - mu, the variance is h[t] = omega + (alpha + gamma [e[t-1] < 0]) e[t-1]^2 + beta h[t-1]
(Glosten, Jagannathan and Runkle, 1993).
"""

import math
from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.errors import OutOfRange
from finstab_xl.models.systemic.newton import Decay, minimise

# The weight of a rise, the weight of a fall, and beta: a usual, a long, a short and hardly any memory.
_STARTS = ((0.03, 0.12, 0.90), (0.005, 0.03, 0.98), (0.1, 0.2, 0.55), (0.2, 0.15, 0.05))
_LEAST_OMEGA = 1e-8


@dataclass(frozen=True)
class Garch:
    """A fit, in the unit of the returns. `residuals` are standardised; `next_variance` is the forecast."""

    mu: float
    omega: float
    alpha: float
    gamma: float
    beta: float
    loglik: float
    converged: bool
    residuals: Floats
    next_variance: float


class _Cost:
    """Minus the log likelihood over mu, omega, alpha, alpha + gamma and beta, for returns of mean 0 and variance 1."""

    # None but mu is negative, and alpha + gamma / 2 + beta is at most 1.
    rows = np.vstack([np.eye(5)[1:], [0, 0, -0.5, -0.5, -1]])
    floors = np.array([_LEAST_OMEGA, 0, 0, 0, -1])

    def __init__(self, returns: Floats) -> None:
        self._returns = returns
        # The variance before the first day, by the convention of the arch package.
        weights = 0.94 ** np.arange(min(75, returns.size))
        self._backcast = float(weights @ returns[: weights.size] ** 2 / weights.sum())
        # What each parameter adds to the day's variance directly. Its filter is the derivative.
        # The last row is room for a series that is filtered backwards.
        self._direct = np.zeros((6, returns.size))
        self._direct[1] = 1
        self._direct[4, 0] = self._backcast
        # The error of the day before: where it is a rise, and where it is a fall.
        self._moves = np.zeros((2, returns.size))
        self._ones, self._zeros = self._direct[1], np.zeros(returns.size - 1)

    def value(self, x: Floats) -> float:
        self._x = x
        mu, _, _, _, beta = x.tolist()
        self.errors = errors = self._returns - mu
        before, moves = errors[:-1], self._moves
        np.subtract(before, np.maximum(before, self._zeros, out=moves[0, 1:]), out=moves[1, 1:])
        np.square(moves, out=self._direct[2:4])
        self._direct[2:4, 0] = 0.5 * self._backcast
        news = x[1:4].dot(self._direct[1:4])
        news[0] += beta * self._backcast
        self._decay = Decay(beta, errors.size)
        self.variances = variances = self._decay(news)
        self._pull = errors / variances
        return 0.5 * float(np.log(variances).dot(self._ones) + self._pull.dot(errors))

    def derivatives(self) -> tuple[Floats, Floats]:
        direct, moves, pull, ones = self._direct, self._moves, self._pull, self._ones
        weights = self._x[2:4]
        # The cost's derivatives by the day's variance.
        precision = 1 / self.variances
        square = pull * pull
        first = 0.5 * (precision - square)
        second = precision * (0.5 * square - first)
        (-2 * weights).dot(moves, out=direct[0])
        direct[4, 1:] = self.variances[:-1]
        # Filtering `first` backwards once stands for filtering each second derivative forwards.
        direct[5] = first[::-1]
        filtered = self._decay(direct)
        slopes, later = filtered[:5], filtered[5, ::-1].copy()
        gradient = slopes @ first
        gradient[0] -= pull.dot(ones)
        half = np.zeros((5, 5))
        half[4] = slopes[:, :-1] @ later[1:]
        half[0] = slopes @ (pull * precision)
        rise, fall = weights.tolist()
        after_falls = later.dot(moves[1] < 0)
        half[0, 0] += (
            0.5 * precision.dot(ones) + rise * (later.dot(ones) - later[0]) + (fall - rise) * after_falls
        )
        half[0, 2:4] -= 2 * moves.dot(later)
        return gradient, (slopes * second) @ slopes.T + half + half.T


def fit_gjr(returns: Floats) -> Garch:
    """The best fit from several starting points, to returns with no gaps."""
    centre, scale = float(returns.mean()), float(returns.std())
    if not scale > 1e-9 * abs(centre):
        raise OutOfRange("found returns that never change, expected some variation")
    cost = _Cost((returns - centre) / scale)
    starts = (np.array([0, 1 - (rise + fall) / 2 - beta, rise, fall, beta]) for rise, fall, beta in _STARTS)
    with np.errstate(all="ignore"):
        best = minimise(cost, starts)
    mu, omega, rise, fall, beta = np.maximum(best.x, [-np.inf, _LEAST_OMEGA, 0, 0, 0]).tolist()
    value = cost.value(np.array([mu, omega, rise, fall, beta]))
    last = float(cost.errors[-1])
    forecast = omega + (fall if last < 0 else rise) * last**2 + beta * float(cost.variances[-1])
    return Garch(
        mu=centre + scale * mu,
        omega=omega * scale**2,
        alpha=rise,
        gamma=fall - rise,
        beta=beta,
        loglik=-value - returns.size * math.log(scale * math.sqrt(2 * math.pi)),
        converged=best.converged,
        residuals=cost.errors / np.sqrt(cost.variances),
        next_variance=forecast * scale**2,
    )
