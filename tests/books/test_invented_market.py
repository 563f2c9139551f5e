import datetime as dt

import numpy as np
import pytest

from finstab_xl.books.kit.invented_market import invented_market


def test_invented_prices_have_their_betas_clustering_and_crisis():
    crisis = dt.date(2008, 6, 3), dt.date(2009, 2, 27)
    market = invented_market(
        dt.date(2002, 1, 1), dt.date(2011, 12, 31), [0.5, 1.5], [0.1, 0.1], seed=4, crisis=crisis
    )
    index, firms = np.diff(np.log(market.index)), np.diff(np.log(market.prices), axis=0)
    first, last = map(market.dates.index, crisis)
    assert np.polyfit(index, firms, 1)[0] == pytest.approx([0.5, 1.5], abs=0.05)
    assert market.index[last] / market.index[first - 1] == pytest.approx(0.55, abs=1e-4)
    assert np.corrcoef(abs(index[1:first]), abs(index[: first - 1]))[0, 1] > 2 / first**0.5
