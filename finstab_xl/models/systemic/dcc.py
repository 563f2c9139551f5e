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
    """A fitted model of dynamic conditional correlation.

    `own_shocks` are the firm's residuals less the market's part in them, with variance 1.
    """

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
        self._twice_product, self._ones = 2 * self._product, np.ones(firm.size)
        self.news = np.array([firm * firm, market * market, self._product]) - self._target

    def value(self, x: Floats) -> float:
        self._a, b = x.tolist()
        self._decay = Decay(b, self._product.size)
        self._memory = self._decay(self.news, lag=1)
        self.q = q = self._a * self._memory
        q += self._target
        self._scale = np.sqrt(q[0] * q[1])
        self.rho = rho = q[2] / self._scale
        self._rest = 1 - rho * rho
        self._distance = (self._squares - rho * self._twice_product) / self._rest
        return 0.5 * float((np.log(self._rest) + self._distance).dot(self._ones))

    def derivatives(self) -> tuple[Floats, Floats]:
        a, q, rho = self._a, self.q, self.rho
        # The cost's derivatives by the correlation.
        inverse, excess = 1 / self._rest, self._distance - 1
        first = (rho * excess - self._product) * inverse
        tilted = first * rho
        second = (excess + 4 * tilted + 2 * (inverse - 1)) * inverse
        # Q's derivative by a is the memory. Those by b, once and twice, are a and 2 a times its next filters.
        once = self._decay(self._memory, lag=1)
        slopes = np.empty((3, *q.shape))
        slopes[:, 0], slopes[:, 1], slopes[:, 2] = self._memory, once, self._decay(once, lag=1)
        firm, market, moves = slopes
        firm *= 0.5 / q[0]
        market *= 0.5 / q[1]
        moves /= self._scale
        spread, gap = firm + market, firm[:2] - market[:2]
        # What each of the three does to the correlation, and so to the cost.
        moves -= rho * spread
        by_a, by_once, by_twice = moves.dot(first).tolist()
        cross = (moves[:2] * first).dot(spread[:2].T)
        bend = (moves[:2] * second).dot(moves[:2].T) + (gap * tilted).dot(gap.T)
        (aa, ab), (_, bb) = (bend - cross - cross.T).tolist()
        mixed = a * ab + by_once
        return np.array([by_a, a * by_once]), np.array([[aa, mixed], [mixed, a * (a * bb + 2 * by_twice)]])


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
