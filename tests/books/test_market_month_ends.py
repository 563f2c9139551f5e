"""Both market workbooks on prices whose only month end is a last trading day, and with a rate that starts late."""

import datetime as dt

import numpy as np
import pytest
from support.book_run import BookRun

from finstab_xl import udfs
from finstab_xl.books import distance_to_default, systemic_banks

FRIDAY = dt.date(2023, 12, 29)
DAYS = np.busday_offset(FRIDAY, np.arange(-269, 1)).tolist()
_RANDOM = np.random.default_rng(3)
_MARKET = _RANDOM.normal(0, 0.01, (len(DAYS), 1))


def grid(moves, names):
    levels = 100 * np.exp(np.cumsum(moves, axis=0))
    return [["date", *names], *([day, *row] for day, row in zip(DAYS, levels.tolist(), strict=True))]


NAMES = ["North", "South", "East"]
PRICES, INDEX = grid(_MARKET + _RANDOM.normal(0, 0.01, (len(DAYS), 3)), NAMES), grid(_MARKET, ["Index"])
DEBT = [["date", *NAMES], *([day, *[1500.0] * 3] for day in DAYS[::65])]


@pytest.mark.parametrize("cells", [{}, {"history_to": FRIDAY}, {"data_date": dt.date(2023, 12, 31)}])
def test_srisk_of_the_only_month(cells):
    market = {"prices": PRICES, "share_index": INDEX, "market_values": PRICES, "liabilities": DEBT}
    ran = BookRun(systemic_banks.BOOK, **market | cells)
    total = sum(max(row[8], 0) for row in udfs.SRISK_BANKS(*market.values())[1:])
    assert ran.report.summary["total_srisk"] == pytest.approx(total)
    assert not ran.warned("no month end")


@pytest.mark.parametrize("first_rate", [0, 100])
def test_distance_of_the_only_quarter(first_rate):
    values, rate = (
        [PRICES[0], *PRICES[-215:]],
        [["date", "rate"], [DAYS[first_rate], 0.03], [DAYS[200], 0.03]],
    )
    ran = BookRun(distance_to_default.BOOK, market_values=values, liabilities=DEBT, rate=rate)
    table = udfs.MERTON_FIRMS([["firm"]], values, DEBT, rate)
    assert ran.report.summary["mean_dd"] == pytest.approx(np.mean([row[5] for row in table[1:]]))
    assert bool(ran.warned("found no rate for 45 of the 215 rows")) == bool(first_rate)
