"""What a simulation found. Ratios are over total deposits."""

from dataclasses import dataclass, field
from math import ceil, floor, isnan, log10

import numpy as np

from finstab_xl.models.fund.inputs import Floats, require_valid

# A loss that equals a threshold but for rounding does not exceed it.
_ROUNDING = 1 + 1e-9
_MOST_BINS = 10_000


@dataclass(frozen=True, eq=False)
class Histogram:
    """The distribution of loss, in bins.

    Bin k holds losses above `edges[k]` and up to `edges[k + 1]`; the first also holds no loss at all.

    `frequency` and `cumulative` are probabilities. What little lies beyond the last edge is counted in
    the last bin, so `cumulative` ends at 1.
    """

    edges: Floats
    frequency: Floats
    cumulative: Floats


@dataclass(frozen=True)
class ShortfallDoubt:
    """How far the expected shortfall may be off.

    `sampling` is half its 95% interval. `rare_banks` is what may rest on large banks that fail too seldom in the
    draws for that interval to be trusted; `rarest` is the portfolio's index of the one that matters most.
    """

    sampling: float = 0.0
    rare_banks: float = 0.0
    rarest: int | None = None


@dataclass(frozen=True)
class FundResult:
    """The shares are of the expected number of failures, and all 0 if no bank can fail."""

    target_ratio: float
    target_amount: float
    interval_low: float
    interval_high: float
    expected_loss_ratio: float
    expected_shortfall_ratio: float
    credit_share: float
    liquidity_share: float
    systemic_share: float
    draws: int
    seed: int
    _confidence: float = field(repr=False)
    _losses: Floats = field(repr=False, compare=False)
    _above: Floats = field(repr=False, compare=False)
    shortfall_doubt: ShortfallDoubt = field(default=ShortfallDoubt(), repr=False, compare=False)

    def _chance_above(self, loss_ratios: Floats) -> Floats:
        passed = np.searchsorted(self._losses, loss_ratios * _ROUNDING, side="right")
        return np.where(passed > 0, self._above[passed - 1], 1.0)

    def exceedance(self, loss_ratio: float) -> float:
        """The chance of a loss above `loss_ratio`: that a fund of this size runs out."""
        require_valid(not isnan(loss_ratio), "loss_ratio", loss_ratio, "a number")
        return float(self._chance_above(np.array(loss_ratio)))

    def histogram(self, bins: int = 40) -> Histogram:
        """The loss distribution in at most `bins` round bins, reaching past the target and nearly all of the tail."""
        require_valid(
            1 <= bins <= _MOST_BINS and bins == int(bins), "bins", bins, "a whole number from 1 to 10,000"
        )
        far = self._losses[np.argmax(self._above <= min(1 - self._confidence, 0.01) / 30)]
        reach = float(max(far, 1.05 * self.target_ratio) or self._losses[-1] or 0.01)
        power = floor(log10(reach / bins))
        digits = next(d for d in (1, 2, 2.5, 5, 10) if d * 10.0**power * bins * _ROUNDING >= reach)
        count = min(ceil(reach / (digits * 10.0**power) / _ROUNDING), int(bins))
        edges = np.array([float(f"{k * digits}e{power}") for k in range(count + 1)])
        cumulative = 1 - self._chance_above(edges[1:])
        cumulative[-1] = 1
        return Histogram(edges, np.diff(cumulative, prepend=0), cumulative)
