"""The Basel credit-to-GDP gap: a one-sided Hodrick-Prescott trend, and the buffer guide."""

import numpy as np

from finstab_xl.arrays import Floats

QUARTERLY_LAMBDA = 400_000.0
# The guide leaves 0 at the first gap and reaches its maximum at the second. All are fractions.
LOW_GAP, HIGH_GAP, MAXIMUM_BUFFER = 0.02, 0.10, 0.025


def one_sided_trend(values: Floats, smoothing: float) -> Floats:
    """For each period, the last point of the Hodrick-Prescott trend of the values up to it.

    That is the Kalman filter of a trend whose second difference has 1 / `smoothing` of the noise's variance.
    Two values fix a line exactly, so the filter starts from them and needs no prior.
    """
    trend = values[:2].tolist()
    if len(values) > 2:
        before, now = trend
        variance, covariance, variance_before = 1.0, 0.0, 1.0
        for value in values[2:].tolist():
            ahead = 4 * (variance - covariance) + variance_before + 1 / smoothing
            across = 2 * variance - covariance
            expected = 2 * now - before
            surprise = (value - expected) / (ahead + 1)
            before, now = now + across * surprise, expected + ahead * surprise
            variance_before = variance - across * across / (ahead + 1)
            variance, covariance = ahead / (ahead + 1), across / (ahead + 1)
            trend.append(now)
    return np.array(trend)


def buffer_guide(gap: Floats) -> Floats:
    """The countercyclical buffer that a gap suggests. Both are fractions."""
    return MAXIMUM_BUFFER * np.clip((gap - LOW_GAP) / (HIGH_GAP - LOW_GAP), 0, 1)
