"""Dynamic conditional correlation of two series of standardised residuals z (Engle, 2002).

Q[t] = (1 - a - b) S + a z[t-1] z[t-1]' + b Q[t-1], from Q[0] = S, their sample correlation matrix.
A symmetric matrix is held as three values: firm, market, and the two together.
"""

from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.errors import OutOfRange
from finstab_xl.models.systemic.newton import Decay, minimise

_MEMORIES = (0.3, 0.8, 0.93, 0.98)
_MOST_PERSISTENCE = 0.9999
_MOST_CORRELATION = 0.99999


@dataclass(frozen=True)
class Dcc:
    """`own_shocks` are the firm's residuals less the market's part in them, with variance 1."""

    a: float
    b: float
    converged: bool
    target: Floats
    next_q: Floats
    correlations: Floats
    own_shocks: Floats


class _Cost:
    rows = np.array([[1.0, 0], [0, 1], [-1, -1]])
    floors = np.array([0, 0, -_MOST_PERSISTENCE])

    def __init__(self, firm: Floats, market: Floats, target: Floats) -> None:
        self._target = target[:, None]
        self._squares, self._product = firm * firm + market * market, firm * market
        self.news = np.array([firm * firm, market * market, self._product]) - self._target

    def value(self, x: Floats) -> float:
        self._a = x[0]
        self._decay = Decay(x[1], self._product.size)
        self._memory = self._decay.lagged(self.news)
        self.q = q = self._target + x[0] * self._memory
        self._scale = 1 / np.sqrt(q[0] * q[1])
        self.rho = rho = q[2] * self._scale
        self._rest = 1 - rho * rho
        self._distance = (self._squares - 2 * rho * self._product) / self._rest
        return 0.5 * float((np.log(self._rest) + self._distance).sum())

    def derivatives(self) -> tuple[Floats, Floats]:
        a, q, rho, rest, distance = self._a, self.q, self.rho, self._rest, self._distance
        # The cost's derivatives by the correlation.
        first = (rho * (distance - 1) - self._product) / rest
        second = (distance - 1 + 4 * rho * first + 2 * rho * rho / rest) / rest
        # Those of Q, and then of the correlation, by a and b.
        by_b = self._decay.lagged(self._memory)
        slopes = np.array([self._memory, a * by_b])
        firm, market, joint = slopes[:, 0] / q[0], slopes[:, 1] / q[1], slopes[:, 2] * self._scale
        spread = 0.5 * (firm + market)
        moves = joint - rho * spread
        tilted = first * rho
        hessian = (moves * second) @ moves.T - (joint * first) @ spread.T - (spread * first) @ moves.T
        hessian += 0.5 * ((firm * tilted) @ firm.T + (market * tilted) @ market.T)
        by_q = np.array([-0.5 * tilted / q[0], -0.5 * tilted / q[1], first * self._scale])
        mixed = np.vdot(by_q, by_b)
        hessian += [[0, mixed], [mixed, 2 * a * np.vdot(by_q, self._decay.lagged(by_b))]]
        return moves @ first, hessian


def fit_dcc(firm: Floats, market: Floats) -> Dcc:
    """The best fit from several starting points."""
    target = np.array([1, 1, np.corrcoef(firm, market)[0, 1]])
    if not abs(target[2]) < _MOST_CORRELATION:
        raise OutOfRange("found returns that move exactly with the market, expected those of a firm")
    cost = _Cost(firm, market, target)
    with np.errstate(all="ignore"):
        best = minimise(cost, (np.array([min(0.03, 0.4 * (1 - b)), b]) for b in _MEMORIES))
    # With a = 0 the correlation is constant, whatever b is.
    a, b = np.maximum(best.x, 0).tolist() if best.x[0] > 1e-9 else (0.0, 0.0)
    cost.value(np.array([a, b]))
    next_q = target + a * cost.news[:, -1] + b * (cost.q[:, -1] - target)
    own_shocks = (firm - cost.rho * market) / np.sqrt(1 - cost.rho**2)
    return Dcc(a, b, best.converged, target, next_q, cost.rho, own_shocks)
