"""Returns, volatility, correlation, beta and marginal expected shortfall.

Blocks have days down, oldest first, and firms across. NaN is a gap, and a result that cannot be had.
"""

import numpy as np

from finstab_xl.arrays import Bools, Floats, Ints


def price_returns(prices: Floats, *, log: bool = False, span_gaps: bool = False) -> Floats:
    """Returns from each row to the next, so one row fewer than `prices`.

    A last price of 0 is a failure: a simple return of -1 (NaN as a log return), then gaps. A 0 before a
    later price is a gap. The move across a gap is left out, or with `span_gaps` put on the day it ends.
    """
    rows = np.arange(len(prices)).reshape(-1, *[1] * (prices.ndim - 1))
    priced = prices > 0
    latest = np.maximum.accumulate(np.where(priced, rows, 0), axis=0)
    clean = np.where(priced, prices, np.nan)
    before = np.take_along_axis(clean, latest, axis=0)[:-1] if span_gaps else clean[:-1]
    returns = (clean[1:] - before) / before
    if log:
        return np.log1p(returns)
    dead = (prices == 0) & (rows > latest[-1:]) & priced.any(axis=0)
    return np.where((dead & (np.cumsum(dead, axis=0) == 1))[1:], -1.0, returns)


def volatility(returns: Floats, periods_per_year: float = 252) -> Floats:
    """Each firm's sample standard deviation (over n - 1), times the root of the periods in a year."""
    present = ~np.isnan(returns)
    squares = (_centred(returns, present) ** 2).sum(axis=0)
    return np.sqrt(periods_per_year * _ratio(squares, present.sum(axis=0) - 1))


def correlations(returns: Floats, min_days: int = 3) -> Floats:
    """The correlation of each pair over the days that both have; NaN with under `min_days`, or no movement."""
    present = ~np.isnan(returns)
    centred, weights = _centred(returns, present), present.astype(float)
    days, sums, squares = weights.T @ weights, centred.T @ weights, (centred**2).T @ weights
    spread = squares - _ratio(sums**2, days)
    spread[~(spread > 1e-12 * squares)] = np.nan  # rounding is all that is left of a constant series
    matrix = _ratio(centred.T @ centred - _ratio(sums * sums.T, days), np.sqrt(spread * spread.T))
    return np.where(days >= min_days, np.clip(matrix, -1, 1), np.nan)


def pairs_of(matrix: Floats) -> Floats:
    """The figure of each pair of different firms, once."""
    return matrix[np.triu_indices(len(matrix), 1)]


def beta(returns: Floats, market: Floats) -> Floats:
    """Each firm's least-squares slope on the market (a vector), over the days that both have."""
    both = ~np.isnan(returns) & ~np.isnan(market)[:, None]
    index = _centred(np.broadcast_to(market[:, None], returns.shape), both)
    return _ratio((_centred(returns, both) * index).sum(axis=0), (index**2).sum(axis=0))


def market_correlation(returns: Floats, market: Floats) -> Floats:
    """Each firm's correlation with the market (a vector), over the days that both have: its standardised beta."""
    both = ~np.isnan(returns) & ~np.isnan(market)[:, None]
    index, own = _centred(np.broadcast_to(market[:, None], returns.shape), both), _centred(returns, both)
    return _ratio((own * index).sum(axis=0), np.sqrt((index**2).sum(axis=0) * (own**2).sum(axis=0)))


def tail_days(market: Floats, level: float = 0.05, threshold: float | None = None) -> Bools:
    """The days on which the market is at or below its `level` quantile, or falls by `threshold` (0.02) or more."""
    if np.isnan(market).all():
        return np.zeros(len(market), dtype=bool)
    # A fall from 100 to 98 is a fall of 2%, however it was rounded.
    cut = np.nanquantile(market, level) if threshold is None else -threshold * (1 - 1e-12)
    return np.asarray(market <= cut)


def mes(
    returns: Floats, market: Floats, level: float = 0.05, threshold: float | None = None
) -> tuple[Floats, Ints]:
    """Minus each firm's mean return on the market's tail days, and how many of those days it has.

    The tail is the market's own, so a firm that listed late is judged on the same bad days as the rest.
    """
    tail = returns[tail_days(market, level, threshold)]
    days = (~np.isnan(tail)).sum(axis=0)
    return _ratio(0.0 - np.nansum(tail, axis=0), days), days


def _centred(values: Floats, present: Bools) -> Floats:
    """Differences from each column's mean, with 0 in the gaps, and exactly 0 for a constant column."""
    shifted = np.where(present, values - np.max(values, axis=0, where=present, initial=-np.inf), 0.0)
    return np.where(present, shifted - shifted.sum(axis=0) / np.maximum(present.sum(axis=0), 1), 0.0)


def _ratio(above: Floats, below: Floats | Ints) -> Floats:
    ratio: Floats = np.divide(above, below, out=np.full(np.shape(above), np.nan), where=below > 0)
    return ratio
