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
    """Over mu, omega, alpha, alpha + gamma and beta, for returns of mean 0 and variance 1."""

    # None but mu is negative, and alpha + gamma / 2 + beta is at most 1.
    rows = np.vstack([np.eye(5)[1:], [0, 0, -0.5, -0.5, -1]])
    floors = np.array([_LEAST_OMEGA, 0, 0, 0, -1])

    def __init__(self, returns: Floats) -> None:
        self._returns = returns
        # The variance before the first day, by the convention of the arch package.
        weights = 0.94 ** np.arange(min(75, returns.size))
        self._backcast = float(weights @ returns[: weights.size] ** 2 / weights.sum())
        # What each parameter adds to the day's variance directly. Its filter is the derivative.
        self._direct = np.zeros((5, returns.size))
        self._direct[1] = 1
        self._direct[2:, 0] = self._backcast * np.array([0.5, 0.5, 1])

    def value(self, x: Floats) -> float:
        self._x = x
        self.errors = errors = self._returns - x[0]
        self._squares = squares = errors * errors
        self._rises = np.maximum(errors[:-1], 0)
        self._falls = errors[:-1] - self._rises
        np.square(self._rises, out=self._direct[2, 1:])
        np.square(self._falls, out=self._direct[3, 1:])
        news = x[1:4] @ self._direct[1:4]
        news[0] += x[4] * self._backcast
        self._decay = Decay(x[4], errors.size)
        self.variances = variances = self._decay(news)
        return 0.5 * float((np.log(variances) + squares / variances).sum())

    def derivatives(self) -> tuple[Floats, Floats]:
        rise, fall = self._x[2:4]
        self._direct[0, 1:] = -2 * rise * self._rises - 2 * fall * self._falls
        self._direct[4, 1:] = self.variances[:-1]
        slopes = self._decay(self._direct)
        precision = 1 / self.variances
        surprise = self._squares * precision
        first = 0.5 * precision * (1 - surprise)
        pull = self.errors * precision
        gradient = slopes @ first
        gradient[0] -= pull.sum()
        hessian = (slopes * (precision * precision * (surprise - 0.5))) @ slopes.T
        # Filtering `first` backwards once stands for filtering each second derivative forwards.
        later = self._decay(first[::-1])[-2::-1].copy()
        half = np.zeros((5, 5))
        half[4] = slopes[:, :-1] @ later
        half[0] = slopes @ (pull * precision)
        half[0, 0] += 0.5 * precision.sum() + np.where(self._falls < 0, fall, rise) @ later
        half[0, 2] -= 2 * (self._rises @ later)
        half[0, 3] -= 2 * (self._falls @ later)
        return gradient, hessian + half + half.T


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
