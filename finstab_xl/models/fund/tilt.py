"""Importance sampling: the banks' chances of failure, given the economy, are raised until a tail loss is typical.

This is the exponential tilt of Glasserman and Li (2005), with two changes. A second tilt reaches the tail
by way of a frozen interbank market. And one part of each block is left untilted, with every draw weighted
against the mixture of all parts, so that no likelihood ratio exceeds the number of parts.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from finstab_xl.models.fund.economy import Economy
from finstab_xl.models.fund.inputs import Floats
from finstab_xl.models.fund.system import Ledger, System
from finstab_xl.models.fund.uniforms import PARTS

# exp() of this is still finite.
_STEEPEST = 600.0


class Tilted(NamedTuple):
    """The tilted chances of failure, with the strength and cumulant of each tilt.

    `chance` is banks by economies by parts; the others are routes by economies.
    """

    chance: Floats
    strength: Floats
    cumulant: Floats


def _route_scores(system: System, level: float) -> Floats:
    """For each route to a loss of `level`, the share of the way that each bank's failure goes."""
    direct = np.minimum(system.loss / level, 1)
    if not system.can_freeze:
        return direct[None]
    by_freeze = min(system.dependent_loss / level, 1)
    if by_freeze < 0.15:
        # A freeze adds little to the tail here. Tilting towards it alone sharpens the share of systemic failures.
        by_freeze = 1
    beyond = np.minimum(direct * (1 - system.dependent), 1 - by_freeze)
    return np.array([direct, by_freeze * np.minimum(system.borrowing / system.trigger, 1) + beyond])


def _strength(scores: Floats, chance: Floats) -> Floats:
    """By bisection, the tilt in each economy at which the failed banks' scores add to 1 on average."""
    reachable = (scores[:, :, None] * (chance > 0)).sum(axis=1)
    goal = np.minimum(1, 0.98 * reachable)
    unit = 1 / np.maximum(scores.max(axis=1, keepdims=True), 1e-100)
    low, step = np.full(goal.shape, np.log(1e-3)), np.log(_STEEPEST / 1e-3)
    for _ in range(11):
        step /= 2
        raised = chance * np.exp(scores[:, :, None] * (unit * np.exp(low + step))[:, None])
        mean = (scores[:, :, None] * raised / (1 - chance + raised)).sum(axis=1)
        low += step * (mean < goal)
    return unit * (np.exp(low) - 1e-3).clip(0)


class Tilt:
    """Exponential tilts towards a loss of `level`, solved at the normal scores `knots` of the economy's rank."""

    def __init__(self, system: System, economy: Economy, level: float, knots: Floats) -> None:
        self.system, self.economy, self._knots = system, economy, knots
        self._scores = _route_scores(system, level)
        self.ledger = Ledger(system, self._scores)
        chance = ndtr(system.distress(*economy.at(ndtr(knots), np.full(knots.size, 0.5))))
        self._strength = _strength(self._scores, chance)
        self._routes = [0, 0, 1] if system.can_freeze else [0, 0, 0]

    def apply(self, score: Floats, chance: Floats) -> Tilted:
        strength = np.array([np.interp(score, self._knots, row) for row in self._strength])
        raised = chance * np.exp(self._scores[:, :, None] * strength[:, None])
        total = 1 - chance + raised
        raised /= total
        parts = np.empty((self.system.banks, score.size, PARTS))
        parts[..., 0] = chance
        for part, route in enumerate(self._routes, 1):
            parts[..., part] = raised[route]
        return Tilted(parts, strength, np.log(total).sum(axis=1))

    def likelihood_ratio(self, tilted: Tilted, scores: Floats) -> Floats:
        """True over sampled probability, from the failed banks' scores: routes by economies by draws."""
        mixture = np.ones(scores.shape[1:])
        for route, score in enumerate(scores):
            exponent = score * tilted.strength[route, :, None]
            exponent -= tilted.cumulant[route, :, None]
            ratio = np.exp(exponent.clip(-50, _STEEPEST, out=exponent), out=exponent)
            ratio *= self._routes.count(route)
            mixture += ratio
        return np.divide(PARTS, mixture, out=mixture)
