"""A run on the banks, day by day."""

import numpy as np

from finstab_xl.arrays import Floats, Ints


def flow_so_far(amounts: Floats, daily_shares: Floats, days: int) -> Floats:
    """Banks down and days across. Each day takes its share of what is left of each column of `amounts`."""
    return np.asarray(amounts @ (1 - (1 - daily_shares[:, None]) ** np.arange(1, days + 1)))


def days_survived(gaps: Floats) -> Ints:
    """The days before the first with a gap. A bank that later inflows would have saved has closed by then."""
    return np.asarray(np.logical_and.accumulate(gaps <= 0, axis=1).sum(axis=1))
