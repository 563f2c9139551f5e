"""The weighted distribution of losses, and its sampling error, in memory that does not grow with draws."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtr, ndtr, stdtrit

from finstab_xl.models.fund.inputs import Floats
from finstab_xl.models.fund.sampling import Chunk

# A float's leading bits number its bin: 4,096 bins to each doubling, so none is wider than 0.025%.
_DROPPED_BITS = 40
_GROUPS = 32
# A probability that equals the tail but for rounding counts as equal.
_ROUNDING = 1 + 1e-9


def _leading_bits(loss: Floats) -> NDArray[np.int64]:
    return loss.view(np.int64) >> _DROPPED_BITS


def _sum_above(values: Floats) -> Floats:
    """Along the first axis, the sum of all later entries."""
    above = np.zeros_like(values)
    np.cumsum(values[:0:-1], axis=0, out=above[-2::-1])
    return above


class Tally:
    """Narrow bins that know their least and greatest loss, so a quantile is a loss that can occur.

    The two blocks of a stratum differ only by chance. Their differences are summed in groups of strata,
    and the squares of the group sums add to an unbiased estimate of the variance, whatever the
    stratification and the dependence within a block.
    """

    def __init__(self, smallest_loss: float, paired: bool) -> None:
        first, last = _leading_bits(np.array([max(smallest_loss, 2.0**-32), 1.001]))
        # Bin 0 is for no loss, bin 1 for anything below the first regular bin.
        self._offset = first - 2
        bins = last - self._offset + 1
        self._weight = np.zeros(bins)
        self._least = np.full(bins, np.inf)
        self._greatest = np.full(bins, -np.inf)
        self._differences = np.zeros((bins, _GROUPS)) if paired else None
        self.draws = 0
        self.systemic_loss = self.systemic_failures = self.systemic_variance = 0.0
        self.failures: Floats | None = None

    def add(self, chunk: Chunk) -> None:
        loss, weight = chunk.outcome.loss, chunk.weight
        bins = np.maximum(_leading_bits(loss) - self._offset, loss > 0)
        np.add.at(self._weight, bins, weight.ravel())
        np.minimum.at(self._least, bins, loss)
        np.maximum.at(self._greatest, bins, loss)
        systemic = (weight * chunk.outcome.systemic_loss.reshape(weight.shape)).sum(axis=1)
        self.systemic_loss += float(systemic.sum())
        self.systemic_failures += float((weight.ravel() * chunk.outcome.systemic_failures).sum())
        if chunk.failures is not None:
            self.failures = chunk.failures if self.failures is None else self.failures + chunk.failures
        if self._differences is not None:
            stratum, second = np.divmod(np.arange(len(weight))[:, None], 2)
            places = bins.reshape(weight.shape) * _GROUPS + (chunk.first_stratum + stratum) % _GROUPS
            np.add.at(self._differences.ravel(), places.ravel(), (weight * (1.0 - 2 * second)).ravel())
            self.systemic_variance += float(((systemic[::2] - systemic[1::2]) ** 2).sum())

    def estimate(self, tail: float, ceiling: float) -> "Estimate":
        seen = np.flatnonzero(self._greatest >= 0)
        above = np.minimum(_sum_above(self._weight[seen]) / self.draws, 1)
        # Errors matter only from a little below the quantile.
        start = max(int(np.argmax(above <= 2 * tail)) - 1, 0)
        differences = None if self._differences is None else self._differences[seen[start:]] / self.draws
        return Estimate(
            self._least[seen], self._greatest[seen], above, differences, self.draws, tail, ceiling
        )


class Estimate:
    """The quantile that leaves `tail` above it, and what lies beyond. No loss can exceed `ceiling`."""

    def __init__(
        self,
        least: Floats,
        greatest: Floats,
        above: Floats,
        differences: Floats | None,
        draws: int,
        tail: float,
        ceiling: float,
    ) -> None:
        self._least, self.losses, self.above = least, greatest, above
        self._draws, self._tail, self._ceiling = draws, tail, ceiling
        self._at = self._first_within(above, tail)
        self.quantile = float(greatest[self._at])
        # Losses from here up to the quantile are not told apart from it.
        self.quantile_from = float(least[self._at])

        # The mean of the worst `tail` of outcomes, which takes only the needed part of an atom.
        excess = ((least + greatest) / 2 - self.quantile)[self._at + 1 :]
        chances = -np.diff(above[self._at :])
        mean_excess = float((excess * chances).sum())
        self.shortfall = min(self.quantile + mean_excess / tail, ceiling)
        self._error = None
        if differences is None:
            variance = max(float((excess**2 * chances).sum()) - mean_excess**2, 0)
            self.shortfall_error = float(np.sqrt(variance / draws)) / tail
        else:
            start = above.size - len(differences)
            by_group = (differences[self._at + 1 - start :] * excess[:, None]).sum(axis=0)
            self.shortfall_error = float(np.sqrt((by_group**2).sum())) / tail
            groups = _sum_above(differences)
            self._error = np.pad(np.sqrt(np.einsum("ij,ij->i", groups, groups)), (start, 0))

    @staticmethod
    def _first_within(above: Floats, tail: float) -> int:
        return int(np.argmax(above <= tail * _ROUNDING))

    def interval(self, deviations: float = 1.959964) -> tuple[float, float]:
        """The losses that cannot be ruled out as the quantile. This holds where there are atoms too."""
        if self._error is None:
            return self._order_statistics(float(ndtr(-deviations)))
        margin = stdtrit(_GROUPS, ndtr(deviations)) * self._error
        low = self._first_within(self.above - margin, self._tail)
        high = self._at + self._first_within((self.above + margin)[self._at :], self._tail)
        return float(self._least[low]), float(self.losses[high])

    def _order_statistics(self, risk: float) -> tuple[float, float]:
        """The target's interval from order statistics.

        For plain draws, the number beyond the true quantile is binomial.
        """
        mean = self._draws * self._tail
        reach = 6 * np.sqrt(mean) + 10
        counts = np.arange(int(max(mean - reach, 0)), int(min(mean + reach, self._draws)) + 1)
        at_most = bdtr(counts, self._draws, self._tail)
        many, few = counts[at_most >= 1 - risk][0], counts[at_most <= risk]
        low = 0.0 if many == self._draws else self._least[self._first_within(self.above, many / self._draws)]
        high = (
            self.losses[self._first_within(self.above, few[-1] / self._draws)] if few.size else self._ceiling
        )
        return float(low), float(high)
