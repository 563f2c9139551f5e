"""What both indices share. An error's row and column count from 1 in the array of values."""

from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Bools, Floats, Ints
from finstab_xl.errors import Missing, OutOfRange

# A standard deviation this small beside the values is rounding, which scaling would blow up into a signal.
_ROUNDING = 1e-13


@dataclass(frozen=True)
class IndexScheme:
    """How indicators combine. `groups` holds each one's group, from 0; `group_weights` need not add to 1.

    An `absolute` indicator counts by its distance from zero, to which its sign is then applied.
    """

    groups: Ints
    group_weights: Floats
    signs: Floats
    absolute: Bools

    @property
    def counted(self) -> Bools:
        """The indicators whose group has a weight."""
        return self.group_weights[self.groups] > 0

    def oriented(self, values: Floats) -> Floats:
        """The values, turned so that higher is better."""
        return np.where(self.absolute, np.abs(values), values) * self.signs


@dataclass(frozen=True)
class Composite:
    """An index and its parts, one row a period, with NaN for a gap.

    `subindices` has a column for each group. `scores` (z-scores or adjusted changes) and `contributions`
    have one for each indicator, and a row of `contributions` adds to the index.
    """

    index: Floats
    subindices: Floats
    scores: Floats
    contributions: Floats


def rescaled_weights(weights: Floats) -> Floats:
    """Weights rescaled to add to 1 along the last axis; NaN where all are 0."""
    with np.errstate(invalid="ignore"):
        weights = weights / weights.max(axis=-1, keepdims=True)
        return weights / weights.sum(axis=-1, keepdims=True)


def moments(sample: Floats, needed: Bools, noun: str, size: Floats | None = None) -> tuple[Floats, Floats]:
    """Each column's mean and sample standard deviation, without its gaps.

    A column that is too short or constant is an error if `needed`, and otherwise NaN. `size` is that of
    the numbers which the sample was calculated from, if it is not its own.
    """
    means, deviations = np.full((2, sample.shape[1]), np.nan)
    for column, cells in enumerate(sample.T):
        present = cells[~np.isnan(cells)]
        if len(present) < 2:
            if needed[column]:
                raise Missing(f"expected at least 2 {noun}, found {len(present)}", column=column + 1)
            continue
        unit = (np.abs(present).max() if size is None else size[column]) or 1.0
        if (deviation := (present / unit).std(ddof=1)) > _ROUNDING:
            means[column], deviations[column] = (present / unit).mean() * unit, deviation * unit
        elif needed[column]:
            raise OutOfRange(f"found constant {noun}, expected them to vary", column=column + 1)
    return means, deviations


def running_moments(values: Floats, least: int, base_periods: int | None) -> tuple[Floats, Floats]:
    """For each period, each column's mean and sample standard deviation up to it, or to the last base period.

    They are NaN until the column has `least` values and has varied.
    """
    means, deviations = np.full((2, *values.shape), np.nan)
    count, mean, root, size = np.zeros((4, values.shape[1]))
    for period, row in enumerate(values):
        if not base_periods or period < base_periods:
            # Welford's update, on the root of the sum of squares so that it cannot overflow.
            present = ~np.isnan(row)
            count += present
            step, share = np.where(present, row - mean, 0), 1 / np.maximum(count, 1)
            mean, root = mean + step * share, np.hypot(root, step * np.sqrt(1 - share))
            size = np.fmax(size, np.abs(row))
        deviation = root / np.sqrt(np.maximum(count - 1, 1))
        means[period], deviations[period] = mean, np.where(deviation > _ROUNDING * size, deviation, np.nan)
    deviations[np.cumsum(~np.isnan(values), axis=0) < least] = np.nan
    return means, deviations
