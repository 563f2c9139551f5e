"""Fifteen invented banks over three years, with a crash in the second and one late listing."""

import datetime as dt
from dataclasses import dataclass
from functools import cache

import numpy as np

from finstab_xl.books.kit.invented_market import dated_grid, invented_market
from finstab_xl.cells.values import Grid
from finstab_xl.models.systemic.dsib import WEIGHTS
from finstab_xl.panel import period_ends

FIRST, LAST = dt.date(2022, 7, 1), dt.date(2025, 6, 30)
NAMES = [f"Bank {letter}" for letter in "ABCDEFGHIJKLMNO"]
# Liabilities in billions, their ratio to market value at the end, beta, and foreign subsidiaries.
_BANKS = np.array(
    [
        (3400, 14, 1.25, 9),
        (2900, 17, 1.35, 12),
        (2600, 13, 1.15, 7),
        (2200, 15, 1.30, 5),
        (1800, 16, 1.10, 8),
        (1500, 18, 1.20, 3),
        (1250, 5, 0.85, 4),
        (1050, 11, 1.00, 2),
        (900, 21, 1.40, 1),
        (760, 16, 1.05, 2),
        (620, 17, 0.95, 0),
        (480, 6, 0.75, 1),
        (350, 13, 0.90, 0),
        (260, 5, 0.65, 0),
        (180, 7, 0.80, 0),
    ]
)
_LISTING_ROW = 190


@dataclass(frozen=True)
class Example:
    prices: Grid
    index: Grid
    market_values: Grid
    liabilities: Grid
    indicators: Grid


@cache
def example() -> Example:
    debt, leverage, betas, subsidiaries = _BANKS.T
    crisis = dt.date(2023, 10, 2), dt.date(2024, 1, 31)
    market = invented_market(
        FIRST,
        LAST,
        betas.tolist(),
        [0.16] * len(NAMES),
        seed=7,
        crisis=crisis,
        crisis_fall=0.3,
        market_vol=0.2,
    )
    prices = market.prices.copy()
    prices[:_LISTING_ROW, -1] = np.nan
    values = (prices / prices[-1] * debt / leverage).round(2)
    random = np.random.RandomState(8)
    quarters = period_ends(FIRST - dt.timedelta(1), LAST, "quarter").tolist()
    growth = np.exp(np.cumsum(random.normal(0.015, 0.012, (len(quarters), len(NAMES))), axis=0))
    liabilities = (debt * growth / growth[-1]).round(1)
    # Net interbank, credit, deposits and branches, for each unit of liabilities.
    habits = random.uniform([-0.08, 0.45, 0.7, 0.15], [0.08, 0.65, 0.85, 0.25], (len(NAMES), 4))
    indicators: Grid = [["date", "bank", *WEIGHTS]]
    for month in period_ends(dt.date(2024, 7, 1), LAST, "month").tolist():
        owed = liabilities[np.searchsorted(quarters, month, side="right") - 1]
        figures = owed[:, None] * (habits + random.normal(0, [0.015, 0.005, 0.005, 0], habits.shape))
        for bank, name in enumerate(NAMES):
            amounts = np.round([1.12 * owed[bank], *figures[bank, :3]], 1).tolist()
            indicators.append(
                [month, name, *amounts, float(round(figures[bank, 3])), float(subsidiaries[bank])]
            )
    return Example(
        dated_grid(market.dates, NAMES, prices),
        dated_grid(market.dates, ["Index"], market.index[:, None]),
        dated_grid(market.dates, NAMES, values),
        dated_grid(quarters, NAMES, liabilities),
        indicators,
    )
