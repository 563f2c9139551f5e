"""Each bank's part in the expected loss and in the tail: the Euler allocation of expected shortfall."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from finstab_xl.models.fund.inputs import Floats, Portfolio, Settings
from finstab_xl.models.fund.result import FundResult
from finstab_xl.models.fund.sampling import Chunk, Shocks
from finstab_xl.models.fund.simulation import Case, Sampler
from finstab_xl.models.fund.system import failure_limits, slabs

# One layer for losses beyond the target. The rest divide the target's own narrow bin, because two sets
# of failures with nearly the same loss may hold quite different banks.
_LAYERS, _LAYER_WIDTH = 32, 1e-5


@dataclass(frozen=True, eq=False)
class Contributions:
    """Each bank's part in the expected loss and in the tail.

    One value per bank, in the portfolio's order. The ratios add to those of `total`.

    The chances are of failing by any channel: in all outcomes, and in the worst `1 - confidence` of them.
    Shares add to 1, or are all 0 if there is no loss.
    """

    total: FundResult
    expected_loss_share: Floats
    tail_share: Floats
    failure_chance: Floats
    tail_failure_chance: Floats

    @property
    def expected_loss_ratio(self) -> Floats:
        return self.expected_loss_share * self.total.expected_loss_ratio

    @property
    def expected_shortfall_ratio(self) -> Floats:
        return self.tail_share * self.total.expected_shortfall_ratio


def _weigh_failures(case: Case, chunk: Chunk, shocks: Shocks) -> Floats:
    """By bank, the weight of its systemic failures, then of all its failures in each layer, worst first.

    A last column holds the weight of all draws in the layer.
    """
    system, estimate = case.system, case.estimate
    loss, weight = chunk.outcome.loss, chunk.weight.ravel()
    frozen = np.flatnonzero(chunk.outcome.systemic_failures > 0)
    # The target lies in the middle of its layer, so losses that equal it but for rounding stay together.
    width = max(estimate.quantile * _LAYER_WIDTH, 1e-100)
    tail = np.flatnonzero(loss >= estimate.quantile_from - width / 2)
    row_of = 2 + np.rint((estimate.quantile - loss[tail]) / width).clip(-1, _LAYERS - 2).astype(int)
    layers = {row: tail[row_of == row] for row in np.unique(row_of)}

    sums = np.zeros((1 + _LAYERS, system.banks + 1))
    for row, draws in layers.items():
        sums[row, -1] = weight[draws].sum()
    limits = failure_limits(shocks.chance(system), system.banks)
    for banks in slabs(system.banks, shocks.draws):
        failed = (shocks.uniforms(banks) < limits[banks]).reshape(-1, shocks.draws)
        systemic = ~failed[:, frozen] & (system.dependent[banks, None] > 0)
        failed[:, frozen] |= systemic
        sums[0, banks] = np.einsum("ij,j->i", systemic, weight[frozen])
        for row, draws in layers.items():
            sums[row, banks] = np.einsum("ij,j->i", failed[:, draws], weight[draws])
    return sums


def contributions(
    portfolio: Portfolio,
    settings: Settings,
    confidence: float = 0.9997,
    *,
    progress: Callable[[float], None] | None = None,
    workers: int | None = None,
) -> Contributions:
    """Each bank's contribution to the expected loss and the expected shortfall.

    It finds the target as `simulate` does, then goes through the same draws to see which banks failed.
    """
    report = progress or (lambda share: None)
    case = Case(portfolio, settings, confidence)
    sampler = Sampler(case, lambda share: report(share / 2), workers)
    sampler.settle(case)

    sampler.progress = lambda share: report((1 + min(share * sampler.planned / case.tally.draws, 1)) / 2)
    sums, done = np.zeros((1 + _LAYERS, portfolio.loss.size + 1)), 0
    for draws, chunks in sampler.rounds(lambda chunk, shocks: _weigh_failures(case, chunk, shocks)):
        for chunk in chunks:
            sums += chunk.observed
        done += draws
        if done == case.tally.draws:
            break
    systemic, layers = sums[0] / done, sums[1:] / done

    # Outcomes at the target fill what those beyond it leave of the tail.
    tail = 1 - confidence
    mass = layers[:, -1]
    needed = ((tail - (mass.cumsum() - mass)) / np.where(mass > 0, mass, 1)).clip(0, 1)
    rows = np.argsort(case.system.order)
    in_all = (case.own_chance + systemic[:-1])[rows]
    in_tail = ((layers[:, :-1] * needed[:, None]).sum(axis=0) / tail)[rows]

    def shares(chance: Floats) -> Floats:
        return chance * portfolio.loss / ((chance * portfolio.loss).sum() or 1)

    return Contributions(
        case.result(), shares(in_all), shares(in_tail), in_all.clip(0, 1), in_tail.clip(0, 1)
    )
