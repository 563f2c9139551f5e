"""Invented figures for 63 firms in the study's five sectors. Amounts are in NGN millions."""

import datetime as dt
from bisect import bisect_right
from functools import cache

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.books.distance_to_default.altman import PERIODS
from finstab_xl.books.distance_to_default.inputs import AMOUNTS, EARLIER
from finstab_xl.books.kit.declare import Example
from finstab_xl.books.kit.invented_market import dated_grid, invented_market
from finstab_xl.cells.values import Cell, Grid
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
_RATINGS = {"AAA": 0.0, "AA": 1e-4, "A": 4e-4, "BBB": 1e-3, "BB": 5e-3, "B": 0.02, "CCC": 0.1, "C": 0.35}
_SHOCKS: Grid = [
    ["Applies to", "Share price", "Volatility", "Liabilities", "Rate"],
    ["All", -0.1, None, None, 0.02],
    ["Oil and gas", -0.4, 0.5, 0.1, None],
    ["Manufacturing", -0.35, 0.5, 0.1, None],
    ["Bank 03", -0.2, 0.25, None, None],
]
_EXPOSURES: Grid = [
    ["Lender", *_SECTORS],
    ["Banks", 0.05, 0.7, 0.55, 0.3, 0.6],
    ["Financial services", 0.002, 0.02, 0.005, None, 0.05],
]


@cache
def distance_example() -> Example:
    settings: dict[str, Cell] = {
        "institution": "Example institution",
        "currency": "NGN",
        "unit": "million",
        EARLIER.name: DATES[0],
    }
    december: dict[str, Grid] = {name: [[value]] for name, value in settings.items()} | _invented_tables()
    december |= {
        "ratings": [["rating", "from_pd"], *map(list, _RATINGS.items())],
        "shocks": _SHOCKS,
        "exposures": _EXPOSURES,
    }
    september = december | {"data_date": [[dt.date(2013, 9, 30)]]}
    return Example((september, december), (EARLIER,), {"market_values": "The example's data is invented."})


def _invented_tables() -> dict[str, Grid]:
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

    accounts: Grid = [["firm", "period", *AMOUNTS, "sales"]]
    for which, date, margin in zip(PERIODS, DATES, (0.11, 0.07), strict=True):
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
    return {
        "firms": [["firm", "sector"], *firms],
        "market_values": dated_grid(market.dates, names, values),
        "liabilities": dated_grid(quarters, names, debt),
        "long_term": dated_grid(quarters, names, (debt * long_share).round()),
        "rate": dated_grid(months, ["Rate"], rate),
        "accounts": accounts,
    }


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
