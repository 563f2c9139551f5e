import datetime as dt

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import us_market

from finstab_xl.cells.panels import read_panel
from finstab_xl.models.equity.status import statuses
from finstab_xl.panel import Panel, covered_ends, period_ends

NAN = np.nan
QUARTERS = np.array(["2020-03-31", "2020-06-30", "2020-09-30", "2020-12-31"], dtype="datetime64[D]")
DEBT = Panel(QUARTERS, ["A", "B"], np.array([[10, NAN], [20, 5], [NAN, 8], [50, NAN]]), [None, None])
DAYS = np.arange(np.datetime64("2020-03-01"), np.datetime64("2021-02-01"))


def test_lining_up_agrees_with_pandas():
    frame = pd.DataFrame(DEBT.values, pd.DatetimeIndex(QUARTERS)).reindex(pd.DatetimeIndex(DAYS))
    assert_array_equal(DEBT.on(DAYS, "exact").values, frame)
    assert_array_equal(DEBT.on(DAYS).values, frame.ffill())
    assert_array_equal(DEBT.on(DAYS, max_age=30).values, frame.ffill(limit=30))
    assert_allclose(DEBT.on(DAYS, "interpolate").values, frame.interpolate("time"), rtol=1e-12)


@pytest.mark.parametrize("method", ["carry", "interpolate"])
def test_no_later_figure_is_used(method):
    days = DAYS[: 30 + 120]
    assert_array_equal(DEBT.on(days, method).values[-1], [20, 5])
    assert_array_equal(DEBT.on(DAYS, method, dt.date(2020, 9, 29)).values[-1], [20, 5])
    assert np.isnan(DEBT.on(days, method).values[:30]).all()


def test_windows_ages_and_delays():
    date = dt.date(2020, 10, 10)
    assert_array_equal(DEBT.window(date, 2).dates, QUARTERS[1:3])
    assert_array_equal(DEBT.window(date, 9).dates, QUARTERS[:3])
    assert_array_equal(DEBT.ages(date), [102, 10])
    assert_array_equal(DEBT.delayed(45).latest(date), [20, 5])
    assert np.isnan(DEBT.latest(dt.date(2019, 1, 1))).all()


@pytest.mark.parametrize(("frequency", "code"), [("month", "ME"), ("quarter", "QE"), ("year", "YE")])
def test_period_ends_agree_with_pandas(frequency, code):
    ends = period_ends(dt.date(1968, 3, 31), dt.date(2020, 12, 30), frequency)
    assert ends.tolist() == list(pd.date_range("1968-03-31", "2020-12-30", freq=code).date)


def test_a_month_that_ends_on_a_weekend_is_covered_and_an_unfinished_one_is_not():
    days = np.arange(np.datetime64("2008-07-15"), np.datetime64("2008-08-30"))
    assert covered_ends(days, "month").astype(str).tolist() == ["2008-07-31", "2008-08-31"]
    assert len(covered_ends(days[:-7], "month")) == 1


def test_each_status():
    moving = 100.0 + np.arange(300)
    cases = {
        "ok": moving,
        "thinly traded": np.repeat(moving[:150], 2),
        "short history": np.r_[np.zeros(270), moving[:30]],
        "stale": np.r_[moving[:280], np.full(20, moving[279])],
        "suspended": np.r_[moving[:280], np.full(20, NAN)],
        "failed": np.r_[moving[:20], 0, np.full(279, NAN)],
        "not yet listed": np.full(300, NAN),
    }
    found = statuses(np.column_stack(list(cases.values())), 250)
    assert [status.flag for status in found] == list(cases)
    assert [status.usable for status in found] == [True, True] + [False] * 5
    assert (found[1].zero_share, found[1].returns, found[2].returns) == (0.5, 250, 29)


@pytest.mark.public_data
def test_lehman_fails_on_its_day(public_data):
    panel = read_panel(us_market.market_values(public_data, "2007-06-01", "2008-12-31"), "equity")
    for day, failed in ((15, []), (16, ["LEH"])):
        found = statuses(panel.until(dt.date(2008, 9, day)).values, 250)
        assert [name for name, status in zip(panel.names, found, strict=True) if not status.usable] == failed
