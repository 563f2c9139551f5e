import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import us_market

import finstab_xl.udfs  # noqa: F401
from finstab_xl.udfs._catalogue import FORMULAS

RANDOM = np.random.RandomState(3)
MARKET = RANDOM.normal(0, 0.01, 400)
RETURNS = MARKET[:, None] * [0.8, 1.2, 1.5] + RANDOM.normal(0, 0.01, (400, 3))
GAPPY = RETURNS.copy()
GAPPY[:30, 1] = GAPPY[200:210, 2] = np.nan
DATES = list(pd.bdate_range("2020-01-01", periods=400).to_pydatetime())


def call(name, *arguments):
    result, problems = FORMULAS[f"EQUITY_{name}"].evaluate(*arguments)
    return result, " | ".join(map(str, problems))


def cells(values, dates=None):
    rows = [[None if np.isnan(x) else x for x in row] for row in values.reshape(len(values), -1).tolist()]
    return rows if dates is None else [[date, *row] for date, row in zip(dates, rows, strict=True)]


def test_measures_agree_with_pandas_where_there_are_gaps():
    frame, market = pd.DataFrame(GAPPY), pd.Series(MARKET)
    grid = [["A", "B", "C"], *cells(GAPPY)]
    betas = [np.polyfit(market[own.notna()], own.dropna(), 1)[0] for _, own in frame.items()]
    for arguments, expected in [
        (("VOL", grid), [frame.std() * 252**0.5]),
        (("VOL", grid, 12), [frame.std() * 12**0.5]),
        (("CORRELATION", grid), (frame.corr().sum().sum() - 3) / 6),
        (("BETA", grid, cells(MARKET)), [betas]),
        (("MES", grid, cells(MARKET)), [-frame[market <= market.quantile(0.05)].mean()]),
        (("MES", grid, cells(MARKET), None, "threshold=0.01"), [-frame[market <= -0.01].mean()]),
    ]:
        result, problems = call(*arguments)
        assert_allclose(result, expected, rtol=1e-12)
        assert not problems


def test_returns_around_a_listing_a_gap_and_a_failure():
    prices = cells(np.array([[np.nan, 10, 8], [4, np.nan, 4], [5, 12, 0], [10, 6, 0]]))
    assert call("RETURNS", prices)[0] == [["#N/A", "#N/A", -0.5], [0.25, "#N/A", -1], [1, -0.5, "#N/A"]]
    assert "firm 3: found a price of 0" in call("RETURNS", prices, "kind=log")[1]
    assert call("RETURNS", prices, "gaps=span")[0][1] == [0.25, 0.2, -1]
    assert call("RETURNS", prices, "kind=log")[0][1] == [pytest.approx(np.log(1.25)), "#N/A", "#N/A"]


def test_newest_first_prices_are_sorted_or_questioned():
    result, problems = call("RETURNS", [["Date", "A"], ["2020-01-03", 3], ["2020-01-02", 2]])
    assert result == [["date", "A"], ["2020-01-03", 0.5]]
    assert "sorted" in problems
    assert call("RETURNS", [3, 2], "order=newest_first")[0] == [[0.5]]
    assert "newest first" in call("RETURNS", [0, 2, 3])[1]


def test_serial_dates_are_no_firm_and_dear_shares_are_no_dates():
    assert call("RETURNS", [[43831.0, 2], [43832.0, 3], [43833.0, 6]])[0] == [
        ["2020-01-02", 0.5],
        ["2020-01-03", 1],
    ]
    assert call("RETURNS", [[20000.0, 2], [30000.0, 3], [60000.0, 6]])[0] == [[0.5, 0.5], [1, 1]]


def test_dated_series_are_matched_and_cut_by_date():
    market = cells(MARKET, DATES)[::-1]
    del market[299]
    options = f"from={DATES[50]:%Y-%m-%d}; to={DATES[299]:%Y-%m-%d}"
    result, problems = call("BETA", cells(RETURNS, DATES), market, options)
    rows = np.r_[50:100, 101:300]
    assert_allclose(result[0], np.polyfit(MARKET[rows], RETURNS[rows], 1)[0], rtol=1e-12)
    assert "different dates" in problems


@pytest.mark.parametrize(
    ("column", "code", "cause"),
    [
        (100 * np.cumprod(1 + RETURNS[:, 0]), "#VALUE!", "look like prices"),
        (0.05 * np.cumprod(1 + RETURNS[:, 0]), "#VALUE!", "look like prices"),
        (100 * RETURNS[:, 0], "#NUM!", "looks like percent"),
        (np.r_[RETURNS[:300, 0], -1, np.full(99, np.nan)], "#N/A", "failed"),
        (np.r_[np.full(390, np.nan), RETURNS[:10, 0]], "#N/A", "tail days"),
    ],
)
def test_a_bad_firm_spoils_only_its_own_result(column, code, cause):
    result, problems = call("MES", cells(np.c_[column, RETURNS]), cells(MARKET))
    assert result[0][0] == code
    assert result[0][1:] == pytest.approx(call("MES", cells(RETURNS), cells(MARKET))[0][0], rel=1e-14)
    assert cause in problems


@pytest.mark.parametrize(
    ("market", "cause"),
    [
        (MARKET[1:], "different lengths"),
        (np.r_[MARKET, 0.01], "different lengths"),
        (100 * MARKET, "percent"),
        (1000 * np.cumprod(1 + MARKET), "prices"),
        (0 * MARKET, "no movement"),
        (RETURNS, "expected one"),
    ],
)
def test_a_bad_market_is_an_error(market, cause):
    result, problems = call("BETA", cells(RETURNS), cells(market))
    assert result in ("#VALUE!", "#NUM!", "#N/A")
    assert problems.startswith("market")
    assert cause in problems


@pytest.mark.parametrize(
    ("returns", "market", "cause"),
    [
        (RETURNS, -MARKET[::-1], "newest first"),
        (RETURNS[:-1], MARKET[1:], "a day late"),
        (RETURNS[1:], MARKET[:-1], "a day early"),
        (RETURNS[:140], MARKET[:140], "too few"),
        (RETURNS, 20 * MARKET, "percent"),
        (np.where(np.abs(RETURNS) < 0.01, 0, RETURNS), MARKET, "thin trading"),
    ],
)
def test_doubtful_input_gets_a_result_and_a_warning(returns, market, cause):
    result, problems = call("MES", cells(returns), cells(market))
    assert all(isinstance(value, float) for value in result[0])
    assert cause in problems


def test_a_firm_that_never_moves_is_left_out_of_the_correlation():
    result, problems = call("CORRELATION", cells(np.c_[RETURNS[:, :2], np.zeros(400)]))
    assert result == pytest.approx(np.corrcoef(RETURNS[:, :2].T)[0, 1], rel=1e-12)
    assert "2 pairs are left out" in problems


@pytest.mark.public_data
def test_mes_matches_frds_and_lehman_spoils_only_itself(public_data):
    returns = call("RETURNS", us_market.prices(public_data))[0]
    market = call("RETURNS", us_market.index(public_data))[0]
    last = [row[0] for row in returns].index("2008-08-29")
    result, problems = call(
        "MES", returns, market, None, {"from": returns[last - 1249][0], "to": dt.date(2008, 8, 29)}
    )
    found = dict(zip(returns[0][1:], result[0], strict=True))
    reference = pd.read_csv(Path(__file__).parents[1] / "data" / "garch_dcc.csv").dropna(subset="mes")
    assert_allclose([found[firm] for firm in reference.firm], reference.mes, rtol=1e-7)
    assert not problems
    result, problems = call("BETA", returns, market, "from=2008-01-01; to=2008Q4")
    assert [name for name, value in zip(found, result[0], strict=True) if isinstance(value, str)] == ["LEH"]
    assert "failed on 2008-09-16" in problems
