import datetime as dt

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from finstab_xl.books.kit.by_date import history_dates, visit
from finstab_xl.books.kit.invented_market import dated_grid, invented_market
from finstab_xl.cells.panels import read_panel
from finstab_xl.errors import Missing

NAMES = [f"Bank {number}" for number in range(12)]
MARKET = invented_market(dt.date(2020, 1, 1), dt.date(2020, 12, 15), [1] * 12, [0.2] * 12, seed=1)


def test_a_history_sees_no_later_data():
    shares, panel = [], read_panel(dated_grid(MARKET.dates, NAMES, MARKET.prices), "prices")
    dates = history_dates(panel.dates, "quarter", 100)
    values = visit(shares.append, dates, [panel], lambda date, known: known.values[-1])
    assert dates == [dt.date(2020, 6, 30), dt.date(2020, 9, 30)]
    assert_array_equal(values, MARKET.prices[[MARKET.dates.index(date) for date in dates]])
    assert shares == [0, 0.5, 1]


def test_too_short_a_history_says_what_it_has():
    with pytest.raises(Missing, match="250 days from 2020-01-01"):
        history_dates(np.array(MARKET.dates, dtype="datetime64[D]"), "month", 500)
