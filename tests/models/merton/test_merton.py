import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.stats import norm

from finstab_xl.models.merton import solve as merton


def priced(assets, asset_vol, debt, rate, horizon):
    """Equity, its volatility and d2, straight from Black and Scholes."""
    s = asset_vol * np.sqrt(horizon)
    d1 = (np.log(assets / debt) + rate * horizon) / s + s / 2
    equity = assets * norm.cdf(d1) - debt * np.exp(-rate * horizon) * norm.cdf(d1 - s)
    return equity, norm.cdf(d1) * asset_vol * assets / equity, d1 - s


@pytest.mark.parametrize("unit", [1e-200, 1e-6, 1, 1e6, 1e15, 1e200])
def test_hulls_case_in_any_unit(unit):
    firm = merton.solve(3 * unit, 0.8, 10 * unit, 0.05, 1.0)
    assert firm.converged
    assert firm.assets / unit == pytest.approx(12.395, abs=5e-4)
    assert firm.asset_vol == pytest.approx(0.2123, abs=5e-5)
    assert firm.d2 == pytest.approx(1.1408, abs=5e-5)


def test_known_assets_and_volatility_are_recovered():
    random = np.random.default_rng(1)
    count = 20_000
    debt = 10 ** random.uniform(-3, 15, count)
    rate, horizon = random.uniform(-0.02, 0.3, count), random.uniform(0.1, 10, count)
    asset_vol = 10 ** random.uniform(-4, 0.3, count)
    s = asset_vol * np.sqrt(horizon)
    assets = debt * np.exp(random.uniform(-3, 12, count) * s + s * s / 2 - rate * horizon)
    equity, equity_vol, d2 = priced(assets, asset_vol, debt, rate, horizon)
    assert (equity / debt).min() < 1e-6 and (equity / debt).max() > 1e6

    firm = merton.solve(equity, equity_vol, debt, rate, horizon)
    assert firm.converged.all()
    np.testing.assert_allclose(firm.assets, assets, rtol=1e-8)
    np.testing.assert_allclose(firm.asset_vol, asset_vol, rtol=1e-7)
    np.testing.assert_allclose(firm.d2, d2, atol=1e-7)


@pytest.mark.parametrize("equity", [0.001, 0.01, 0.1, 1, 10])
@pytest.mark.parametrize("equity_vol", [0.15, 0.6, 2.0])
def test_against_nested_bisection_of_both_equations(equity, equity_vol):
    def assets_at(vol):
        return brentq(lambda v: priced(v, vol, 1, 0.05, 2)[0] - equity, equity / 2, equity + 2, xtol=1e-15)

    with np.errstate(all="ignore"):
        vol = brentq(lambda s: priced(assets_at(s), s, 1, 0.05, 2)[1] - equity_vol, 1e-5, 3, xtol=1e-15)
        assets = assets_at(vol)
    firm = merton.solve(equity, equity_vol, 1.0, 0.05, 2.0)
    assert firm.asset_vol == pytest.approx(vol, rel=1e-8)
    assert firm.assets == pytest.approx(assets, rel=1e-9)


@pytest.mark.parametrize("asset_vol", [1e-14, 1e-9, 1e-5, 9e-4])
@pytest.mark.parametrize("d2", [-3.0, 0.0, 2.5])
def test_no_digits_are_lost_for_a_sliver_of_equity(asset_vol, d2):
    # The payoff's integral has none of the cancellation that the closed form has here.
    equity = quad(lambda z: np.expm1(asset_vol * (z + d2)) * norm.pdf(z), -d2, 15, epsabs=0, epsrel=1e-13)[0]
    equity_vol = asset_vol * np.exp(asset_vol * d2 + asset_vol**2 / 2) * norm.cdf(d2 + asset_vol) / equity
    assert merton.solve(equity, equity_vol, 1.0, 0.0, 1.0).d2 == pytest.approx(d2, abs=1e-10)


def test_extremes_converge_and_one_firm_agrees_with_many():
    equity, vol = np.meshgrid(np.logspace(-12, 9, 22), np.geomspace(1e-3, 50, 15))
    firms = merton.solve(equity, vol, 1.0, 0.0, 1.0)
    assert firms.converged.all()
    alone = [merton.solve(e, w, 1.0, 0.0, 1.0).d2 for e, w in zip(equity.flat, vol.flat, strict=True)]
    np.testing.assert_allclose(alone, firms.d2.ravel(), rtol=1e-11)


def test_a_firm_without_an_answer_spoils_only_itself():
    equity, vol = np.array([3, 0, np.nan, 3, -1]), np.array([0.8, 0.8, 0.8, 0, 0.8])
    firms = merton.solve(equity, vol, 10.0, 0.05, 1.0)
    assert firms.converged.tolist() == [True, False, False, False, False]
    assert np.isnan([firms.assets[1:], firms.asset_vol[1:], firms.d2[1:]]).all()


@pytest.mark.parametrize("equity", [3.0, np.array([3.0, 1.0])])
def test_a_solve_cut_short_says_so(monkeypatch, equity):
    monkeypatch.setattr(merton, "_MOST_STEPS", 1)
    firm = merton.solve(equity, 0.8, 10.0, 0.05, 1.0)
    assert not firm.converged.any() and np.isnan(firm.assets).all()
