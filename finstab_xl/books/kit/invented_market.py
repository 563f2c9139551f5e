"""Invented market data for the examples."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.values import Grid


def dated_grid(dates: Sequence[dt.date], names: Sequence[str], values: Floats) -> Grid:
    """A header above dates and figures, with blanks for NaN."""
    rows = [[None if value != value else value for value in line] for line in values.tolist()]
    return [["Date", *names], *([date, *line] for date, line in zip(dates, rows, strict=True))]


@dataclass(frozen=True)
class InventedMarket:
    """`index` starts at 1,000 and each column of `prices` at 100. Both are rounded to two decimals."""

    dates: list[dt.date]
    index: Floats
    prices: Floats


def invented_market(
    first: dt.date,
    last: dt.date,
    betas: Sequence[float],
    own_vols: Sequence[float],
    *,
    seed: int,
    crisis: tuple[dt.date, dt.date] | None = None,
    crisis_fall: float = 0.45,
    market_vol: float = 0.16,
) -> InventedMarket:
    """Prices on weekdays, for firms with these betas and yearly volatilities of their own.

    The market follows a GJR-GARCH process. Over `crisis` it falls by `crisis_fall`, and all shocks are larger.
    """
    days = np.arange(np.datetime64(first), np.datetime64(last) + np.timedelta64(1, "D"))
    days = days[np.is_busday(days)]
    stressed = np.zeros(len(days), dtype=bool)
    if crisis:
        stressed = (days >= np.datetime64(crisis[0])) & (days <= np.datetime64(crisis[1]))
    # NumPy promises that this generator's stream will never change.
    random = np.random.RandomState(seed)
    shocks = random.standard_t(8, (len(days), len(betas) + 1)) * np.sqrt(6 / 8)
    variance = np.ones(len(betas) + 1)
    moves = np.empty_like(shocks)
    for row, shock in enumerate(shocks):
        moves[row] = np.sqrt(variance) * shock
        variance = 0.03 + (0.03 + 0.08 * (shock < 0)) * moves[row] ** 2 + 0.9 * variance
    moves *= np.array([market_vol, *own_vols]) / np.sqrt(252)
    market = moves[:, 0] * np.where(stressed, 2.2, 1) + 0.08 / 252
    if stressed.any():
        market[stressed] += np.log1p(-crisis_fall) / stressed.sum() - market[stressed].mean()
    firms = market[:, None] * np.array(betas) + moves[:, 1:] * np.where(stressed, 1.5, 1)[:, None]
    market[0], firms[0] = 0, 0
    index, prices = 1000 * np.exp(market.cumsum()), 100 * np.exp(firms.cumsum(axis=0))
    return InventedMarket(list(days.tolist()), index.round(2), np.maximum(prices.round(2), 0.01))
