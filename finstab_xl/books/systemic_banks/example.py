"""Fifteen invented banks over three years, with a crash in the second and one late listing."""

import datetime as dt
from dataclasses import dataclass
from functools import cache

import numpy as np

from finstab_xl.books.kit.declare import Example
from finstab_xl.books.kit.invented_market import dated_grid, invented_market
from finstab_xl.books.systemic_banks import inputs as declared
from finstab_xl.cells.values import Grid
from finstab_xl.models.equity.returns import price_returns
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
class InventedBanks:
    prices: Grid
    index: Grid
    market_values: Grid
    liabilities: Grid
    indicators: Grid


@cache
def example() -> InventedBanks:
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
    return InventedBanks(
        dated_grid(market.dates, NAMES, prices),
        dated_grid(market.dates, ["Index"], market.index[:, None]),
        dated_grid(market.dates, NAMES, values),
        dated_grid(quarters, NAMES, liabilities),
        indicators,
    )


# Invented: each lender's loans, by the borrower's letter, and each bank's capital over its liabilities.
_LENT = {
    "A": {"B": 95, "D": 60, "F": 35},
    "B": {"A": 70, "C": 85, "I": 20},
    "C": {"A": 110, "E": 45},
    "D": {"B": 150, "C": 30},
    "E": {"A": 55, "B": 40, "D": 50},
    "F": {"B": 45, "D": 65},
    "G": {"A": 80, "C": 40, "H": 25},
    "H": {"C": 35, "E": 30},
    "I": {"A": 15, "F": 48},
    "J": {"A": 52, "I": 10},
    "K": {"I": 30, "J": 14},
    "L": {"B": 22, "G": 12},
    "M": {"C": 27, "K": 6},
    "N": {"A": 9, "L": 5},
    "O": {"E": 8, "M": 4},
}
_CAPITAL = (0.08, 0.05, 0.085, 0.065, 0.075, 0.06, 0.16, 0.09, 0.045, 0.06, 0.06, 0.14, 0.07, 0.17, 0.13)


def _interbank() -> tuple[Grid, Grid]:
    loans = np.array([[_LENT[one[-1]].get(other[-1], 0) for other in NAMES] for one in NAMES], dtype=float)
    owed = np.array(example().liabilities[-1][1:], dtype=float)
    capital, lending = (owed * _CAPITAL).round(), loans.sum(axis=1)
    figures = np.column_stack([capital, lending, loans.sum(axis=0), owed + capital - lending]).tolist()
    banks: Grid = [[name, *line] for name, line in zip(NAMES, figures, strict=True)]
    listed: Grid = [[NAMES[i], NAMES[j], float(loans[i, j])] for i, j in np.argwhere(loans)]
    header = ["bank", "capital", "lending", "borrowing", "external_assets"]
    return [header, *banks], [["lender", "borrower", "amount"], *listed]


# Invented: each indicator's usual size, over liabilities, and how much faster than they it grows.
_HABITS = {
    "total_assets": (1.12, 0),
    "total_exposures": (1.25, 0),
    "private_deposits": (0.7, 0),
    "private_loans": (0.55, 0),
    "payments": (9, 0.3),
}
_OTHER_HABIT = 0.06, 0.5


def _scheme_indicators() -> Grid:
    owed = np.array(example().liabilities[-1][1:], dtype=float)[:, None]
    size, tilt = np.array([_HABITS.get(name, _OTHER_HABIT) for name in declared.SCHEME_COLUMNS]).T
    noise = np.random.RandomState(9).normal(0, 0.02 + 0.6 * tilt, (len(NAMES), len(declared.SCHEME_COLUMNS)))
    figures = (owed * size * (owed / owed.mean()) ** tilt * np.exp(noise)).round(1).tolist()
    return [
        ["bank", *declared.SCHEME_COLUMNS],
        *([name, *line] for name, line in zip(NAMES, figures, strict=True)),
    ]


_SECTORS = {"International banks": "ABCDE", "National banks": "FGHIJ", "Regional banks": "KLMNO"}
_OWN_DAYS, _OWN_BANKS = 252, 5


def _own_returns() -> Grid:
    data = example()
    days = zip(data.index[-_OWN_DAYS - 1 :], data.prices[-_OWN_DAYS - 1 :], strict=True)
    levels = np.array([[index[1], *prices[1 : 1 + _OWN_BANKS]] for index, prices in days])
    return [["Market", *NAMES[:_OWN_BANKS]], *price_returns(levels).round(4).tolist()]


@cache
def systemic_example() -> Example:
    data, (banks, loans) = example(), _interbank()
    sectors = ([f"Bank {letter}", None, sector] for sector, letters in _SECTORS.items() for letter in letters)
    june: dict[str, Grid] = {
        "institution": [["Example institution"]],
        "currency": [["NGN"]],
        "unit": [["billion"]],
        "cost_amount": [[620.0]],
        "cost_gdp": [[9100.0]],
        "prices": data.prices,
        "share_index": data.index,
        "market_values": data.market_values,
        "liabilities": data.liabilities,
        "firms": [["firm", "name", "sector"], *sectors],
        "indicators": data.indicators,
        "interbank_banks": banks,
        "interbank_loans": loans,
        "scheme_indicators": _scheme_indicators(),
        "own_days": _own_returns(),
        "own_banks": [
            ["Bank", "MES", "Liabilities", "Market value"],
            ["Bank A", 0.031, 3400.0, 240.0],
            ["Bank B", 0.034, 2900.0, 170.0],
            ["Bank G", 0.019, 1250.0, 250.0],
        ],
    }
    march: dict[str, Grid] = june | {"data_date": [[dt.date(2025, 3, 31)]], "months": [[9.0]]}
    return Example((march, june), (declared.COST, declared.GDP))
