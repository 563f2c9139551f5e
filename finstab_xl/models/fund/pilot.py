"""Short trial runs that find the tail and decide where the draws go. They are no part of the answer."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from finstab_xl.models.fund.economy import Economy
from finstab_xl.models.fund.inputs import Floats
from finstab_xl.models.fund.sampling import Chunk, Observer, TiltedRound, block_size
from finstab_xl.models.fund.system import System
from finstab_xl.models.fund.tilt import Tilt

_TRIALS = 4
_BANDS = 40
# How the draws are shared out: by need, for the share of systemic failures, by true probability for the
# histogram, and evenly in case the trials missed a loss.
_NEYMAN, _FREEZE, _NATURAL, _EVEN = 0.7, 0.15, 0.12, 0.06


@dataclass(frozen=True)
class Proposal:
    """A tilt, and the share of draws below each normal score of the economy's rank."""

    tilt: Tilt
    scores: Floats
    share_below: Floats

    def round(self, draws: int, number: int, observer: Observer | None = None) -> TiltedRound:
        block = block_size(draws, self.tilt.system)
        strata = -(-draws // (2 * block))
        edges = _ranks(np.interp(np.linspace(0, 1, strata + 1), self.share_below, self.scores))
        return TiltedRound(self.tilt, edges, block, _TRIALS + number, draws, observer)


def _ranks(scores: Floats) -> Floats:
    return np.concatenate([[0], ndtr(scores[1:-1]), [1]])


def _first_guess(system: System, economy: Economy, tail: float) -> float:
    """The mean loss and one standard deviation, in the economy that is as rare as the tail."""
    chance = ndtr(system.distress(*economy.at(np.array([tail]), np.array([0.5]))))[:, 0]
    return float((system.loss * chance).sum() + np.sqrt((system.loss**2 * chance * (1 - chance)).sum()))


def _variance(values: Floats, mass: Floats) -> Floats:
    """Each band's part in the variance of a weighted mean, with some of the step to its neighbours."""
    mean = values.mean(axis=1) / mass
    return values.var(axis=1) + (np.gradient(mean) * mass) ** 2 / 4


def _need(variance: Floats) -> Floats:
    deviation = np.convolve(np.sqrt(variance), [0.25, 0.5, 0.25], mode="same")
    return deviation / (deviation.sum() or 1)


def propose(
    system: System, tail: float, own_loss: float, run: Callable[[TiltedRound], Iterator[Chunk]]
) -> Proposal:
    """The importance sampling distribution, found by trial runs.

    `own_loss` is the expected loss from credit and liquidity failures.
    """
    economy = Economy(system)
    scores = np.linspace(min(ndtri(tail), -2) - 2.5, 3.5, _BANDS + 1)
    edges = _ranks(scores)
    mass = np.diff(edges)
    level = max(_first_guess(system, economy, tail), system.smallest_loss)
    for trial in range(_TRIALS):
        tilt = Tilt(system, economy, level, scores)
        chunks = list(run(TiltedRound(tilt, edges, 64, 1 + trial)))
        loss = np.concatenate([chunk.outcome.loss for chunk in chunks])
        weight = np.concatenate([chunk.weight.ravel() for chunk in chunks]) / loss.size
        worst_first = np.argsort(-loss, kind="stable")
        reached = int(np.searchsorted(np.cumsum(weight[worst_first]), tail))
        aimed, level = level, max(float(loss[worst_first[min(reached, loss.size - 1)]]), system.smallest_loss)
        if abs(level - aimed) <= 0.1 * level:
            break

    # Neyman allocation, for the relative errors of the tail's probability and the expected loss together.
    beyond = weight * (loss >= level)
    systemic = weight * np.concatenate([chunk.outcome.systemic_loss for chunk in chunks])
    of_tail = _variance(beyond.reshape(_BANDS, -1) / max(beyond.sum(), tail), mass)
    of_freeze = _variance(systemic.reshape(_BANDS, -1) / max(own_loss + systemic.sum(), 1e-100), mass)
    share = (
        _NEYMAN * _need(of_tail + 4 * of_freeze)
        + _FREEZE * _need(of_freeze)
        + _NATURAL * mass
        + _EVEN / _BANDS
    )
    share_below = np.concatenate([[0], np.cumsum(share)]) / share.sum()
    return Proposal(Tilt(system, economy, level, scores), scores, share_below)
