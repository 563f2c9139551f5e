"""Invented figures for 63 firms in the study's five sectors. Amounts are in NGN millions."""

import datetime as dt
from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.books.kit.invented_market import dated_grid, invented_market
from finstab_xl.cells.values import Grid
from finstab_xl.panel import period_ends

DATES = dt.date(2012, 6, 30), dt.date(2013, 12, 31)
_FIRST_DAY = dt.date(2011, 6, 30)
_SLUMP = dt.date(2013, 6, 3), dt.date(2013, 11, 15)
# Stem of the names, firms, typical market value, debt over market value, own volatility, beta, long-term share.
_SECTORS = {
    "Banks": ("Bank", 16, 170_000, 6.0, 0.33, 1.1, 0.2),
    "Oil and gas": ("Oil", 15, 10_000, 1.8, 0.34, 0.8, 0.4),
    "Manufacturing": ("Maker", 16, 260_000, 0.9, 0.30, 0.9, 0.5),
    "Financial services": ("Finance", 8, 5_000, 2.5, 0.38, 1.0, 0.3),
    "General services": ("Service", 8, 4_000, 1.5, 0.42, 1.2, 0.4),
}
_NON_FINANCIAL = ("Oil and gas", "Manufacturing", "General services")
ACCOUNTS = [
    "working_capital",
    "retained_earnings",
    "ebit",
    "equity",
    "total_liabilities",
    "total_assets",
    "sales",
]
WHICH = "first", "second"


@dataclass(frozen=True)
class Example:
    firms: Grid
    market_values: Grid
    liabilities: Grid
    long_term: Grid
    rate: Grid
    accounts: Grid


def invented() -> Example:
    # NumPy promises that this generator's stream will never change.
    random = np.random.RandomState(2013)
    firms = [[f"{kind[0]} {n + 1:02}", sector] for sector, kind in _SECTORS.items() for n in range(kind[1])]
    names = [name for name, _ in firms]
    typical = np.array([_SECTORS[sector][2:] for _, sector in firms])
    size, leverage, vol, beta, long_share = (
        typical * random.lognormal(0, [0.6, 0.3, 0.18, 0.2, 0.15], typical.shape)
    ).T
    market = invented_market(
        _FIRST_DAY, DATES[1], beta.tolist(), vol.tolist(), seed=63, crisis=_SLUMP, crisis_fall=0.25
    )
    values = (market.prices / 100 * size).round()
    _add_incidents(values, names, market.dates, random)

    quarters = period_ends(_FIRST_DAY, DATES[1], "quarter").tolist()
    growth = random.normal(0.015, 0.012, (len(quarters), len(names))).cumsum(axis=0)
    debt = (size * leverage * np.exp(growth)).round()
    months = period_ends(_FIRST_DAY, DATES[1], "month").tolist()
    rate = (0.11 + random.normal(0, 0.001, (len(months), 1)).cumsum(axis=0)).round(4)

    accounts: Grid = [["firm", "date", *ACCOUNTS]]
    for which, date, margin in zip(WHICH, DATES, (0.11, 0.07), strict=True):
        equity, owed = values[bisect_right(market.dates, date) - 1], debt[quarters.index(date)]
        assets = owed + 0.6 * size
        ratios = random.normal([0.15, 0.2, margin, 1.1], [0.08, 0.08, 0.04, 0.2], (len(names), 4))
        working, retained, ebit, sales = ratios.T * assets
        amounts = np.column_stack([working, retained, ebit, equity, owed, assets, sales]).round().tolist()
        accounts += [
            [name, which, *row]
            for (name, sector), row in zip(firms, amounts, strict=True)
            if sector in _NON_FINANCIAL
        ]
    return Example(
        [["firm", "sector"], *firms],
        dated_grid(market.dates, names, values),
        dated_grid(quarters, names, debt),
        dated_grid(quarters, names, (debt * long_share).round()),
        dated_grid(months, ["Rate"], rate),
        accounts,
    )


def _add_incidents(
    values: Floats, names: list[str], dates: list[dt.date], random: np.random.RandomState
) -> None:
    """A late listing, a suspension, and two shares that seldom trade."""
    values[: dates.index(dt.date(2012, 1, 16)), names.index("Oil 15")] = np.nan
    values[dates.index(dt.date(2013, 2, 4)) : dates.index(dt.date(2013, 4, 22)), names.index("Bank 14")] = (
        np.nan
    )
    for firm in map(names.index, ("Finance 07", "Service 08")):
        traded = np.where(random.uniform(size=len(dates)) < 0.45, np.arange(len(dates)), 0)
        values[:, firm] = values[np.maximum.accumulate(traded), firm]
