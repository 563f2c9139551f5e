import csv
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar
from scipy.special import log_ndtr
from support import us_market
from support.invented_firms import asset_path, assets_for, call, market_values, records

from finstab_xl import udfs
from finstab_xl.models.merton import kmv
from finstab_xl.models.merton.sectors import pooled_series


def powers(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


@pytest.mark.public_data
@pytest.mark.parametrize("method", ["iterative", "mle"])
def test_it_matches_the_r_package_dtd(public_data, method):
    with (Path(__file__).parents[2] / "data" / "kmv_dtd.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["method"] == method]
    values = us_market.market_values(public_data, rows[0]["start"], rows[0]["end"])
    debt = [[row["firm"], float(row["debt"])] for row in reversed(rows)]
    found = records(udfs.MERTON_KMV(values, debt, float(rows[0]["rate"]), f"method={method}"))
    assert len(found) == len(rows) == 20
    for row in rows:
        for name in ("asset_vol", "assets", "drift", "dd"):
            assert found[row["firm"]][name] == pytest.approx(float(row[name]), rel=1e-5, abs=1e-7)


@settings(max_examples=200)
@given(
    powers(-3, 1),
    powers(-2.3, -0.2),
    powers(-6, 15),
    st.floats(-0.01, 0.25),
    st.sampled_from([0.5, 1, 5]),
    st.integers(0, 999),
)
def test_iteration_recovers_known_assets_and_volatility(cover, vol, debt, rate, horizon, seed):
    assets = asset_path(debt * assets_for(cover, vol, 1, rate, horizon), vol, seed)
    equity = call(assets, vol, debt, rate, horizon)
    fit = kmv.fit(equity[:, None], debt, rate, horizon=horizon)
    assert fit.asset_vol[0] == pytest.approx(vol, rel=1e-6)
    assert fit.assets[0] == pytest.approx(assets[-1], rel=1e-6)
    assert fit.drift[0] == pytest.approx(vol**2 / 2, abs=1e-6)


def plain_returns(equity, debt, vol):
    days = np.flatnonzero(np.isfinite(equity))
    assets = np.array([assets_for(equity[day], vol, debt[day], 0.03, 2) for day in days])
    returns, years = np.diff(np.log(assets)), np.diff(days) / 252
    surprises = (returns - returns.sum() / years.sum() * years) / np.sqrt(years)
    return assets[1:], debt[days][1:], surprises


@pytest.fixture(params=[(0.002, 0.03), (0.05, 0.02), (0.3, 0.3), (9, 0.25)], ids=str)
def gappy(request):
    """A firm with a suspension and a step in its debt."""
    cover, vol = request.param
    debt = np.where(np.arange(81) < 50, 0.997, 1)
    equity = call(asset_path(assets_for(cover, vol, 1, 0.03, 2), vol, 3, 80), vol, debt, 0.03, 2)
    equity[[0, 1, 20, 21, 22, 23, 60]] = np.nan
    return equity, debt


def test_iteration_ends_where_the_plain_loop_does(gappy):
    equity, debt = gappy
    vol, before = 0.1, 0
    while abs(vol - before) > 1e-10:
        vol, before = np.sqrt(np.mean(plain_returns(equity, debt, vol)[2] ** 2)), vol
    assert kmv.fit(equity[:, None], debt[:, None], 0.03, horizon=2).asset_vol[0] == pytest.approx(
        vol, rel=1e-6
    )


def test_mle_is_the_peak_of_the_plain_likelihood(gappy):
    def minus_log_likelihood(vol):
        assets, debt, surprises = plain_returns(*gappy, vol)
        d1 = (np.log(assets / debt) + (0.03 + vol**2 / 2) * 2) / (vol * np.sqrt(2))
        return np.sum(np.log(vol * assets) + surprises**2 / (2 * vol**2) + log_ndtr(d1))

    best = minimize_scalar(minus_log_likelihood, bounds=(0.002, 1), options={"xatol": 1e-9}).x
    fit = kmv.fit(gappy[0][:, None], gappy[1][:, None], 0.03, "mle", 2)
    assert fit.asset_vol[0] == pytest.approx(best, rel=1e-5)


@given(powers(-3, 1), powers(-2.3, -0.2), powers(-6, 15), st.integers(0, 999))
def test_mle_is_near_the_known_volatility_in_any_unit(cover, vol, unit, seed):
    equity = call(asset_path(assets_for(cover, vol, 1, 0.03), vol, seed), vol, 1, 0.03)[:, None]
    plain, scaled = (kmv.fit(equity * scale, scale, 0.03, "mle") for scale in (1, unit))
    assert scaled.asset_vol[0] == pytest.approx(plain.asset_vol[0], rel=1e-6)
    assert scaled.assets[0] == pytest.approx(plain.assets[0] * unit, rel=1e-6)
    if (
        cover > 4 * vol
    ):  # a firm near default says little about its volatility, so only sound ones are held to it
        assert plain.asset_vol[0] == pytest.approx(vol, rel=0.01)


def test_naive_follows_bharath_and_shumway():
    equity = market_values(1, 252)[:, 0] * np.linspace(1, 1.2, 253)
    equity_vol = np.diff(np.log(equity)).std(ddof=1) * np.sqrt(252)
    assets = equity[-1] + 100
    vol = (equity[-1] * equity_vol + 100 * (0.05 + 0.25 * equity_vol)) / assets
    found = records(udfs.MERTON_KMV(equity[:, None], 100, 0.03, "method=naive"))["firm 1"]
    assert found["dd"] == pytest.approx((np.log(assets / 100) + 0.2 - vol**2 / 2) / vol)


def test_a_fit_that_runs_out_of_steps_says_so(monkeypatch):
    monkeypatch.setattr(kmv, "_MOST_STEPS", 1)
    found = records(udfs.MERTON_KMV(market_values(1), 100, 0.03))["firm 1"]
    assert (found["dd"], found["converged"], found["flag"]) == ("#NUM!", False, "not converged")


def test_a_listing_is_no_return_for_its_sector():
    equity = np.array([[10, np.nan], [11, np.nan], [11, 33], [12, 36.0]])
    pooled, debt = pooled_series(equity, np.full(equity.shape, 50.0), np.array([[True, True]]))
    assert pooled[:, 0] == pytest.approx([40, 44, 44, 48])
    assert debt[:, 0] == pytest.approx(100)
