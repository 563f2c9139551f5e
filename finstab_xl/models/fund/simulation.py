"""A whole run: the trials, rounds of draws until the answer is settled, and the result."""

from collections.abc import Callable, Iterator
from math import sqrt

import numpy as np
from numpy.typing import NDArray

from finstab_xl.models.fund.inputs import Portfolio, Settings, require_valid
from finstab_xl.models.fund.pilot import Proposal, propose
from finstab_xl.models.fund.result import FundResult, ShortfallDoubt
from finstab_xl.models.fund.sampling import Chunk, Observer, PlainRound, TiltedRound
from finstab_xl.models.fund.system import System
from finstab_xl.models.fund.tally import Estimate, Tally
from finstab_xl.models.fund.threads import chunks_of, cores

_PAPER_DRAWS = 50_000
_FIRST_ROUND = 2**16
_MOST_DRAWS = 2**23
_MOST_BANK_DRAWS = 2**28

# A default run ends once this many standard errors move no figure by more than the tolerance.
_DEVIATIONS = 3.5
_TOLERANCE = 0.0045

# A bank is rare if the draws are worth fewer of its failures than this, and large if its failure alone
# costs this share of the expected shortfall.
_FEW_FAILURES, _LARGE = 10, 0.1


def planned_draws(portfolio: Portfolio, settings: Settings) -> int:
    """The number of draws asked for, or else the most that a default run will take."""
    if settings.draws is not None:
        return settings.draws
    if settings.sampling == "plain":
        return _PAPER_DRAWS
    affordable = min(_MOST_DRAWS, _MOST_BANK_DRAWS // portfolio.loss.size)
    return max(1, affordable // _FIRST_ROUND) * _FIRST_ROUND


class Case:
    """A portfolio, and what the draws so far say of it."""

    estimate: Estimate

    def __init__(
        self,
        portfolio: Portfolio,
        settings: Settings,
        confidence: float,
        order: NDArray[np.intp] | None = None,
    ) -> None:
        require_valid(0 < confidence <= 0.9999999, "confidence", confidence, "above 0 and at most 0.9999999")
        self.portfolio, self.confidence = portfolio, confidence
        self.system = system = System(portfolio, settings, order)
        self._credit, self.own_chance = system.failure_rates()
        self.own_loss = float((self.own_chance * system.loss).sum())
        self._ceiling = float(system.loss[(self.own_chance > 0) | (system.dependent > 0)].sum())
        self.tally = Tally(system.smallest_loss, paired=settings.sampling != "plain")

    def end_round(self, draws: int) -> None:
        self.tally.draws += draws
        self.estimate = self.tally.estimate(1 - self.confidence, self._ceiling)

    def settled(self) -> bool:
        estimate, tally = self.estimate, self.tally
        low, high = estimate.interval(_DEVIATIONS)
        expected_loss = self.own_loss + tally.systemic_loss / tally.draws
        return (
            max(high - estimate.quantile, estimate.quantile - low) <= _TOLERANCE * estimate.quantile
            and _DEVIATIONS * estimate.shortfall_error <= _TOLERANCE * estimate.shortfall
            and _DEVIATIONS * sqrt(tally.systemic_variance) / tally.draws <= _TOLERANCE * expected_loss
        )

    def _shortfall_doubt(self, to_ratio: float) -> ShortfallDoubt:
        """A failure that was never drawn leaves no trace in the standard error, but its chance is known.

        It adds at most its chance times its cost, over the tail, to the expected shortfall.
        """
        system, estimate, tally, chance = self.system, self.estimate, self.tally, self.own_chance
        tail, failures = 1 - self.confidence, chance * tally.draws
        missed = np.zeros(system.banks)
        if tally.failures is not None:
            expected, variance = tally.failures
            failures = expected**2 / np.maximum(variance, 1e-300)
            # A bank may fail mostly in economies worse than any that was drawn.
            missed = np.abs(chance - expected / tally.draws) * (chance < tail)
        missed = np.where(failures < _FEW_FAILURES, chance, missed)
        freezes = system.borrowing >= system.trigger
        cost = system.loss + freezes * (system.dependent_loss - system.loss * system.dependent)
        stakes = np.minimum(missed / tail, 1) * cost * (cost >= _LARGE * estimate.shortfall)
        # The shortfall lies between the target and the greatest possible loss.
        stake = min(float(stakes.sum()), max(self._ceiling - estimate.quantile, 0))
        rarest = int(system.order[stakes.argmax()]) if stake else None
        return ShortfallDoubt(2 * estimate.shortfall_error * to_ratio, stake * to_ratio, rarest)

    def result(self) -> FundResult:
        estimate, tally = self.estimate, self.tally
        total_loss = float(self.portfolio.loss.sum())
        to_ratio = total_loss / float(self.portfolio.total_deposits.sum())
        low, high = estimate.interval()
        systemic = tally.systemic_failures / tally.draws
        failures = float(self.own_chance.sum()) + systemic or 1.0
        return FundResult(
            target_ratio=estimate.quantile * to_ratio,
            target_amount=estimate.quantile * total_loss,
            interval_low=low * to_ratio,
            interval_high=high * to_ratio,
            expected_loss_ratio=(self.own_loss + tally.systemic_loss / tally.draws) * to_ratio,
            expected_shortfall_ratio=estimate.shortfall * to_ratio,
            credit_share=float(self._credit.sum()) / failures,
            liquidity_share=float((self.own_chance - self._credit).sum()) / failures,
            systemic_share=systemic / failures,
            draws=tally.draws,
            seed=self.system.settings.seed,
            _confidence=self.confidence,
            _losses=estimate.losses * to_ratio,
            _above=estimate.above,
            shortfall_doubt=self._shortfall_doubt(to_ratio),
        )


class Sampler:
    """The rounds of draws whose sampling is tuned to one case. Every pass through them gives the same draws."""

    def __init__(self, case: Case, progress: Callable[[float], None] | None, workers: int | None) -> None:
        require_valid(workers is None or workers >= 1, "workers", workers, "1 or more")
        self._system, self._workers = case.system, workers or cores()
        self.progress = progress or (lambda share: None)
        self.planned = planned_draws(case.portfolio, case.system.settings)
        self._proposal: Proposal | None = None
        if case.system.settings.sampling != "plain":
            self._proposal = propose(
                case.system,
                1 - case.confidence,
                case.own_loss,
                lambda trial: chunks_of(trial, self._workers, lambda share: self.progress(0.0)),
            )

    def rounds(self, observer: Observer | None = None) -> Iterator[tuple[int, Iterator[Chunk]]]:
        """Each round's number of draws and its chunks. A round doubles the draws, up to those planned."""
        done = number = 0
        while done < self.planned:
            number += 1
            batch: PlainRound | TiltedRound
            if self._proposal is None:
                batch = PlainRound(self._system, self.planned, observer)
            else:
                draws = min(done, self.planned - done) or self._system.settings.draws or _FIRST_ROUND
                batch = self._proposal.round(draws, number, observer)
            yield batch.draws, self._chunks(batch, done)
            done += batch.draws

    def _chunks(self, batch: PlainRound | TiltedRound, done: int) -> Iterator[Chunk]:
        return chunks_of(
            batch, self._workers, lambda share: self.progress((done + share * batch.draws) / self.planned)
        )

    def settle(self, case: Case) -> None:
        for draws, chunks in self.rounds():
            for chunk in chunks:
                case.tally.add(chunk)
            case.end_round(draws)
            if case.tally.draws < self.planned and case.settled():
                self.progress(1.0)
                return


def simulate(
    portfolio: Portfolio,
    settings: Settings,
    confidence: float = 0.9997,
    *,
    progress: Callable[[float], None] | None = None,
    workers: int | None = None,
) -> FundResult:
    """The smallest loss that is not exceeded with probability `confidence`, and the figures around it.

    `progress` gets the share done, on the calling thread, and may raise to stop the run.
    The result is the same for any number of `workers`; by default there is one to a core.
    """
    case = Case(portfolio, settings, confidence)
    Sampler(case, progress, workers).settle(case)
    return case.result()
