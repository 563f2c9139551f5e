import itertools

import numpy as np
import pytest
from support.garch import REFERENCE, invented_returns, plain_bootstrap, us_returns

from finstab_xl.errors import BadValue, Missing, OutOfRange
from finstab_xl.models.systemic import lrmes, newton
from finstab_xl.models.systemic.dcc import fit_dcc
from finstab_xl.models.systemic.lrmes import simulated_lrmes

FIRMS, MARKET = invented_returns()
QUICK = {"horizon": 22, "fall": 0.1, "paths": 2000}


def agrees_with_plain(firm, market, horizon, fall, paths):
    days = np.random.default_rng(1).integers(0, market.size, (horizon, paths), np.int16)
    returns = plain_bootstrap(firm, market, days, fall)
    losses = -np.minimum(returns, 1)
    result = simulated_lrmes(firm, market, horizon=horizon, fall=fall, paths=40_000)
    error = np.hypot(result.std_error[0], losses.std() / np.sqrt(losses.size))
    assert result.lrmes[0] == pytest.approx(losses.mean(), abs=3 * error)
    assert result.crisis_probability == pytest.approx(
        losses.size / paths, rel=4 / min(losses.size, 40_000) ** 0.5
    )
    return result, returns, error


@pytest.mark.parametrize(("horizon", "fall", "paths"), [(22, 0.05, 400_000), (126, 0.2, 200_000)])
def test_aiming_agrees_with_the_plain_bootstrap(horizon, fall, paths):
    *_, error = agrees_with_plain(FIRMS[:, 0], MARKET, horizon, fall, paths)
    assert error < 0.003


def test_two_days_agree_with_every_path_counted():
    firm, market = FIRMS[:400, 0], MARKET[:400]
    days = np.array(list(itertools.product(range(400), repeat=2))).T
    returns = plain_bootstrap(firm, market, days, 0.04)
    result = simulated_lrmes(firm, market, horizon=2, fall=0.04, paths=400_000)
    assert result.std_error[0] < 1e-4
    assert result.lrmes[0] == pytest.approx(-returns.mean(), abs=3 * result.std_error[0])
    assert result.crisis_probability == pytest.approx(returns.size / 400**2, rel=0.01)


def test_gains_are_capped_and_counted():
    wild = np.expm1(8 * np.log1p(invented_returns(seed=5)[0][:, 0]))
    result, returns, _ = agrees_with_plain(wild, MARKET, 60, 0.05, 60_000)
    assert returns.max() > 10
    assert result.capped[0] == pytest.approx((returns > 1).mean(), abs=0.015)
    assert result.capped[0] > 0.05


def scatter_over_error(firms, market, seeds, **settings):
    runs = [simulated_lrmes(firms, market, seed=seed, **settings) for seed in range(seeds)]
    errors = np.array([run.std_error for run in runs])
    return np.std([run.lrmes for run in runs], axis=0, ddof=1) / np.sqrt((errors**2).mean(axis=0)), errors


def test_scatter_over_seeds_agrees_with_the_standard_error():
    late = np.where(np.arange(1000) < 600, np.nan, FIRMS[:, 1])
    ratio, _ = scatter_over_error(np.c_[FIRMS[:, 0], late], MARKET, 60, horizon=22, fall=0.25, paths=1000)
    assert ratio == pytest.approx(1, abs=3 / np.sqrt(2 * 59))


def test_a_very_rare_crash_has_an_answer():
    common, rare = (simulated_lrmes(FIRMS, MARKET, horizon=22, fall=fall) for fall in (0.1, 0.5))
    assert rare.crisis_probability < 1e-4
    assert (rare.lrmes > common.lrmes).all() and (rare.std_error < 0.01).all()


def test_a_rare_crash_agrees_with_the_plain_bootstrap():
    result, *_ = agrees_with_plain(FIRMS[:, 0], MARKET, 22, 0.25, 1_500_000)
    assert result.crisis_probability < 0.002


def test_an_impossible_crash_is_an_error_and_not_zero():
    result = simulated_lrmes(FIRMS, MARKET, horizon=1)
    assert np.isnan(result.lrmes).all() and np.isnan(result.std_error).all()
    assert all(isinstance(failure, OutOfRange) and "too rare" in str(failure) for failure in result.failures)


def changed(rows, value):
    series = FIRMS[:, 1].copy()
    series[rows] = value
    return series


@pytest.mark.parametrize(
    ("series", "kind", "words"),
    [
        (changed(slice(800), np.nan), Missing, "found 200 returns"),
        (changed(slice(None), np.nan), Missing, "found 0 returns"),
        (changed(slice(-6, None), np.nan), Missing, "last 6 periods"),
        (changed(-1, -1), Missing, "-100%"),
        (changed(5, -1.5), OutOfRange, "-1.5"),
        (changed(5, np.inf), OutOfRange, "inf"),
        (changed(slice(None), 0), OutOfRange, "never change"),
        (changed(slice(None), 0.001), OutOfRange, "never change"),
        (changed(slice(-30, None), 0), Missing, "all 0"),
        (changed(slice(600), 0), OutOfRange, "600 of 1000"),
        (MARKET, OutOfRange, "exactly with the market"),
    ],
)
def test_a_bad_firm_spoils_only_itself(series, kind, words):
    result = simulated_lrmes(np.c_[series, FIRMS[:, 0]], MARKET, **QUICK)
    assert isinstance(result.failures[0], kind) and words in str(result.failures[0])
    assert np.isnan(result.lrmes[0]) and not result.converged[0]
    assert result.failures[1] is None
    assert result.lrmes[1] == simulated_lrmes(FIRMS[:, 0], MARKET, **QUICK).lrmes[0]


def test_no_firm_depends_on_the_others():
    firms = np.c_[FIRMS, changed(slice(500), np.nan), changed(slice(3, None, 7), np.nan)]
    settings = QUICK | {"paths": 12_000}
    together = simulated_lrmes(firms, MARKET, **settings)
    for index, firm in enumerate(firms.T):
        alone = simulated_lrmes(firm, MARKET, **settings)
        assert (alone.lrmes[0], alone.std_error[0]) == (together.lrmes[index], together.std_error[index])


def test_a_late_listing_is_close_to_the_same_firm_on_its_own_days():
    firms, market = invented_returns(1, 4000)
    late = np.where(np.arange(4000) < 1500, np.nan, firms[:, 0])
    settings = QUICK | {"paths": 20_000}
    expected = simulated_lrmes(firms[1500:], market[1500:], **settings).lrmes
    assert simulated_lrmes(late, market, **settings).lrmes == pytest.approx(expected, abs=0.01)


def test_days_without_the_market_are_left_out():
    market = np.where(np.arange(1000) % 50 == 7, np.nan, MARKET)
    kept = ~np.isnan(market)
    expected = simulated_lrmes(FIRMS[kept], market[kept], **QUICK).lrmes
    assert (simulated_lrmes(FIRMS, market, **QUICK).lrmes == expected).all()


def test_a_fit_that_does_not_converge_gives_no_figure(monkeypatch):
    def cut_short(firm, market):
        with monkeypatch.context() as patch:
            patch.setattr(newton, "_MOST_STEPS", 1)
            return fit_dcc(firm, market)

    monkeypatch.setattr(lrmes, "fit_dcc", cut_short)
    result = simulated_lrmes(FIRMS[:, 0], MARKET, **QUICK)
    assert not result.converged[0] and np.isnan(result.lrmes[0]) and np.isfinite(result.loglik[0])
    assert "DCC fit did not converge" in str(result.failures[0])


@pytest.mark.parametrize(
    "settings",
    [
        {"horizon": 0},
        {"horizon": 2.5},
        {"fall": 40},
        {"paths": 10},
        {"seed": -1},
        {"horizon": 756, "paths": 10**7},
    ],
)
def test_bad_settings_are_refused_before_any_fit(monkeypatch, settings):
    monkeypatch.delattr(lrmes, "fit_gjr")
    with pytest.raises(OutOfRange):
        simulated_lrmes(FIRMS, MARKET, **settings)


def test_a_bad_market_is_raised():
    with pytest.raises(BadValue, match="market: found 999 periods"):
        simulated_lrmes(FIRMS, MARKET[1:])
    with pytest.raises(Missing, match="market: found 100 returns"):
        simulated_lrmes(FIRMS[:100], MARKET[:100])


@pytest.mark.public_data
def test_22_day_lrmes_matches_the_reference(public_data):
    names, firms, market = us_returns(public_data, "2008-08-29")
    result = simulated_lrmes(
        firms[:, [names.index(name) for name in REFERENCE]], market, horizon=22, fall=0.1
    )
    assert result.lrmes == pytest.approx([row["lrmes_22d"] for row in REFERENCE.values()], abs=0.02)


@pytest.mark.public_data
@pytest.mark.parametrize("last", ["2006-12-29", "2008-08-29"])
def test_default_error_of_large_banks_is_small_and_honest(public_data, last):
    names, firms, market = us_returns(public_data, last)
    ratio, errors = scatter_over_error(firms[:, [names.index(n) for n in ("JPM", "BAC", "C")]], market, 30)
    assert errors.max() <= 0.01
    assert ratio == pytest.approx(1, abs=3 / np.sqrt(2 * 29))


@pytest.mark.public_data
def test_only_lehman_lacks_an_answer_after_its_failure(public_data):
    names, firms, market = us_returns(public_data, "2008-10-31")
    result = simulated_lrmes(firms, market)
    assert [name for name, value in zip(names, result.lrmes, strict=True) if np.isnan(value)] == ["LEH"]
