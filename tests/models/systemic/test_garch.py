import numpy as np
import pytest
from scipy.signal import lfilter
from support.garch import REFERENCE, dcc_by_day, invented_returns, next_variance, us_returns

from finstab_xl.errors import OutOfRange
from finstab_xl.models.systemic import dcc, garch, newton
from finstab_xl.models.systemic.dcc import fit_dcc
from finstab_xl.models.systemic.garch import fit_gjr


def percent(returns):
    return 100 * np.log1p(returns)


def arch_model(returns):
    return pytest.importorskip("arch").arch_model(returns, o=1, rescale=False)


@pytest.fixture(scope="module")
def residuals():
    firms, market = invented_returns(1, 600)
    return fit_gjr(percent(firms[:, 0])).residuals, fit_gjr(percent(market)).residuals


@pytest.mark.parametrize("rate", [0, 1e-12, 0.05, 0.6, 0.62, 0.9, 0.9999, 1])
@pytest.mark.parametrize("periods", [3, 1250, 9000])
def test_filter_matches_scipy(rate, periods):
    x = np.random.default_rng(0).lognormal(0, 2, (2, periods))
    expected = lfilter([1], [1, -rate], x)
    np.testing.assert_allclose(newton.Decay(rate, periods)(x), expected, rtol=1e-11)


@pytest.mark.parametrize("model", ["gjr", "dcc"])
def test_derivatives_match_differences(model, residuals):
    if model == "gjr":
        cost, x = garch._Cost(residuals[0]), np.array([0.05, 0.1, 0.04, 0.15, 0.8])
    else:
        cost, x = dcc._Cost(*residuals, np.array([1, 1, 0.5])), np.array([0.06, 0.85])

    def at(point):
        return cost.value(point), *cost.derivatives()

    _, gradient, hessian = at(x)
    for index, step in enumerate(1e-6 * np.eye(x.size)):
        up, down = at(x + step), at(x - step)
        assert gradient[index] == pytest.approx((up[0] - down[0]) / 2e-6, rel=1e-5)
        assert hessian[index] == pytest.approx((up[1] - down[1]) / 2e-6, rel=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_gjr_matches_arch(seed):
    returns = percent(invented_returns(seed=seed)[1])
    fit, peer = fit_gjr(returns), arch_model(returns).fit(disp="off")
    assert fit.converged
    assert fit.loglik == pytest.approx(peer.loglikelihood, abs=1e-3)
    assert [fit.mu, fit.omega, fit.alpha, fit.gamma, fit.beta] == pytest.approx(list(peer.params), abs=1e-3)
    assert fit.residuals == pytest.approx(np.asarray(peer.std_resid), abs=5e-3)
    assert fit.next_variance == pytest.approx(peer.forecast(horizon=1).variance.iloc[-1, 0], rel=2e-3)


@pytest.mark.parametrize("kind", ["no clustering", "one leap", "growing", "thin"])
def test_awkward_series_converge_within_the_constraints(kind):
    random = np.random.default_rng(3)
    returns = random.standard_normal(800)
    if kind == "one leap":
        returns[400] = -60
    elif kind == "growing":
        returns *= np.exp(np.arange(800) / 200)
    elif kind == "thin":
        returns[random.random(800) < 0.45] = 0
    fit = fit_gjr(returns)
    assert fit.converged
    assert min(fit.omega, fit.alpha, fit.alpha + fit.gamma, fit.beta) >= 0
    assert fit.alpha + fit.gamma / 2 + fit.beta <= 1 + 1e-9
    assert fit.loglik >= arch_model(returns).fit(disp="off", show_warning=False).loglikelihood - 0.05


def test_gjr_does_not_depend_on_the_unit():
    returns = percent(invented_returns()[1])
    fit, small = fit_gjr(returns), fit_gjr(returns / 1e4)
    assert (small.omega * 1e8, small.gamma, small.beta) == pytest.approx((fit.omega, fit.gamma, fit.beta))


def test_forecast_continues_the_recursion():
    returns = percent(invented_returns()[1])
    fit = fit_gjr(returns)
    error = returns[-1] - fit.mu
    assert fit.next_variance == pytest.approx(next_variance(fit, (error / fit.residuals[-1]) ** 2, error))


@pytest.mark.parametrize("level", [0, 0.1])
def test_constant_returns_are_refused(level):
    with pytest.raises(OutOfRange, match="never change"):
        fit_gjr(np.full(300, level))


def test_a_fit_cut_short_is_not_called_converged(monkeypatch, residuals):
    monkeypatch.setattr(newton, "_MOST_STEPS", 1)
    assert not fit_gjr(percent(invented_returns()[1])).converged
    assert not fit_dcc(*residuals).converged


def test_dcc_is_the_peak_of_the_likelihood_written_out(residuals):
    fit = fit_dcc(*residuals)
    q, best = dcc_by_day(*residuals, fit.a, fit.b)
    assert fit.converged
    assert fit.correlations == pytest.approx((q[:, 0, 1] / np.sqrt(q[:, 0, 0] * q[:, 1, 1]))[:-1])
    assert fit.next_q == pytest.approx([q[-1, 0, 0], q[-1, 1, 1], q[-1, 0, 1]])
    nearby = [(fit.a + da, fit.b + db) for da, db in [(1e-3, 0), (-1e-3, 0), (0, 1e-3), (0, -1e-3)]]
    assert all(dcc_by_day(*residuals, *other)[1] < best for other in [*nearby, (0, 0), (0.1, 0.5)])


def test_constant_correlations_converge():
    fits = []
    for seed in range(8):
        market, own = np.random.default_rng(seed).standard_normal((2, 600))
        fits.append(fit_dcc(0.6 * market + 0.8 * own, market))
    assert all(fit.converged and fit.a < 0.1 for fit in fits)
    assert (0, 0) in [(fit.a, fit.b) for fit in fits]


@pytest.mark.public_data
@pytest.mark.parametrize("last", ["2006-12-29", "2008-08-29"])
def test_gjr_reaches_the_likelihood_of_arch_on_every_us_firm(public_data, last):
    _, firms, market = us_returns(public_data, last)
    for returns in percent(np.column_stack([firms, market])).T:
        fit = fit_gjr(returns)
        assert fit.converged
        assert fit.loglik == pytest.approx(arch_model(returns).fit(disp="off").loglikelihood, abs=0.05)


@pytest.mark.public_data
@pytest.mark.parametrize("name", REFERENCE)
def test_fits_match_the_reference(public_data, name):
    names, firms, market = us_returns(public_data, "2008-08-29")
    fit, expected = fit_gjr(percent(firms[:, names.index(name)])), REFERENCE[name]
    pair = fit_dcc(fit.residuals, fit_gjr(percent(market)).residuals)
    found = {key: getattr(fit, key) for key in ("mu", "omega", "alpha", "gamma", "beta", "loglik")}
    found |= {"dcc_a": pair.a, "dcc_b": pair.b, "last_correlation": pair.correlations[-1]}
    assert found == pytest.approx({key: expected[key] for key in found}, abs=1e-4)
