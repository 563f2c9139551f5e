"""A few invented firms for the workbook of distance to default."""

import datetime as dt

import numpy as np

from finstab_xl.books.distance_to_default import BOOK
from finstab_xl.books.kit.invented_market import dated_grid, invented_market
from support.book_run import BookRun

HEADINGS = ["N", "S", "E", "W"]
MARKET = invented_market(dt.date(2022, 12, 30), dt.date(2024, 6, 28), [1] * 4, [0.3, 0.4, 0.5, 0.45], seed=5)
DAYS = MARKET.dates
FIRMS = [
    ["ticker", "name", "industry"],
    ["N", "North Bank", "Banks"],
    ["S", "South Bank", "Banks"],
    ["E", "East Mill", "Industry"],
    ["W", "West Mill", "Industry"],
]
DEBT = [["date", *HEADINGS], *([dt.date(year, 12, 15), 900.0, 800.0, 200.0, 150.0] for year in (2022, 2023))]
RATE = [["Rate"], [0.03]]


def values(firm=None, since=None, factor=1.0):
    """The market values, with one firm's multiplied from a day on."""
    figures = MARKET.prices.copy()
    if firm:
        figures[np.array(DAYS) >= dt.date.fromisoformat(since), HEADINGS.index(firm)] *= factor
    return dated_grid(DAYS, HEADINGS, figures)


def ran(after=None, **cells):
    given = {"market_values": values(), "liabilities": DEBT, "rate": RATE, "firms": FIRMS}
    given |= {"currency": "USD", "unit": "million"} | cells
    return BookRun(BOOK, after=after, **{name: own for name, own in given.items() if own is not None})


def column(table, name):
    """By the first cell of each row."""
    return {row[0]: row[table[0].index(name)] for row in table[1:]}
