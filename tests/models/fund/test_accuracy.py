"""The simulation against exact answers."""

import numpy as np
import pytest
from scipy import stats
from support.fund_exact import enumerate_losses, equal_banks, illustrative, reference_cases, small_portfolios

from finstab_xl.models.fund import Portfolio, Recoveries, Settings, simulate

SEEDS = (Settings().seed, 1, 2)


def reference_inputs(case):
    rates = Recoveries(*(float(case[f"recovery_{name}"]) for name in ("risk", "physical", "investments")))
    channels = case["channels"]
    options = {"liquidity_band": 0.9 if "liquidity" in channels else 1, "systemic": "systemic" in channels}
    return illustrative(float(case["pd"]), float(case["rho"]), rates), options


def assert_matches(result, exact, confidence):
    assert result.target_ratio == pytest.approx(exact.quantile(confidence), rel=0.005)
    assert result.expected_loss_ratio == pytest.approx(exact.expected_loss, rel=0.005)
    assert result.expected_shortfall_ratio == pytest.approx(exact.shortfall(confidence), rel=0.005)
    shares = (result.credit_share, result.liquidity_share, result.systemic_share)
    assert shares == pytest.approx(exact.shares, abs=0.002)


@pytest.mark.parametrize(
    "case", reference_cases(), ids=lambda c: f"{c['state']}-{c['years']}-{c['channels']}"
)
def test_default_run_meets_the_reference(case):
    portfolio, options = reference_inputs(case)
    for seed in SEEDS:
        settings = Settings(seed=seed, **options)
        result = simulate(portfolio, settings)
        assert result.target_ratio == pytest.approx(float(case["q9997"]), rel=0.005)
        assert result.expected_loss_ratio == pytest.approx(float(case["expected_loss"]), rel=0.005)
        assert result.expected_shortfall_ratio == pytest.approx(float(case["shortfall9997"]), rel=0.005)
        assert simulate(portfolio, settings, 0.99).target_ratio == pytest.approx(
            float(case["q99"]), rel=0.005
        )


def test_enumeration_gives_the_reference_to_its_last_digit():
    case = reference_cases()[0]
    exact = enumerate_losses(illustrative())
    found = [exact.expected_loss, exact.quantile(0.99), exact.quantile(0.9997), exact.shortfall(0.9997)]
    expected = [float(case[name]) for name in ("expected_loss", "q99", "q9997", "shortfall9997")]
    assert found == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("name", small_portfolios())
def test_default_run_meets_enumeration(name):
    portfolio = small_portfolios()[name]
    exact = enumerate_losses(portfolio)
    for seed in SEEDS:
        assert_matches(simulate(portfolio, Settings(seed=seed)), exact, 0.9997)


@pytest.mark.parametrize("confidence", [0.5, 0.9, 0.99, 0.99999])
@pytest.mark.parametrize("name", ["heavy interbank", "pd from 0 to 1", "pd and rho per bank"])
def test_other_confidence_levels(name, confidence):
    portfolio = small_portfolios()[name]
    assert_matches(simulate(portfolio, Settings(), confidence), enumerate_losses(portfolio), confidence)


@pytest.mark.parametrize(
    "options",
    [
        {"copula_df": 4},
        {"copula_df": 1.5, "factor_mean": -0.3, "factor_sd": 0.7},
        {"factor_mean": 0.4, "factor_sd": 1.3},
        {"factor_sd": 0},
        {"liquidity_band": 0.7, "freeze_trigger": 0.6, "freeze_dependence": 0.2},
    ],
    ids=str,
)
@pytest.mark.parametrize("name", ["rare freeze", "pd and rho per bank"])
def test_options_meet_enumeration(name, options):
    portfolio, settings = small_portfolios(10)[name], Settings(**options)
    assert_matches(simulate(portfolio, settings), enumerate_losses(portfolio, settings, 161), 0.9997)


@pytest.mark.parametrize("sampling", ["importance", "plain"])
def test_each_bank_fails_at_its_pd_under_the_t_copula(sampling):
    pds = np.array([0.002, 0.05, 0.7])
    settings = Settings(copula_df=3, liquidity_band=1, sampling=sampling, draws=100_000)
    for pd, only_this_bank in zip(pds, np.eye(3), strict=True):
        result = simulate(Portfolio(only_this_bank, pds, [0.5, 0.2, 0.0], 1.0), settings)
        assert result.exceedance(0) == pytest.approx(pd, abs=4 * np.sqrt(pd * (1 - pd) / result.draws))


@pytest.mark.parametrize("rho", [0.0, 0.12, 0.45])
def test_many_equal_banks_meet_the_binomial_mixture(rho):
    exact = equal_banks(600, 0.02, rho)
    result = simulate(Portfolio(np.ones(600), 0.02, rho, 1.0), Settings(liquidity_band=1))
    assert result.target_ratio == pytest.approx(exact.quantile(0.9997), rel=0.005)
    assert result.expected_shortfall_ratio == pytest.approx(exact.shortfall(0.9997), rel=0.005)


@pytest.mark.parametrize(
    "options",
    [{"draws": 4000}, {"draws": 20_000, "sampling": "plain"}, {"draws": 2000, "copula_df": 5}],
    ids=str,
)
def test_interval_covers_the_exact_target_95_times_in_100(options):
    portfolio, runs = illustrative(0.03, 0.3, rows=slice(7, 21)), 200
    target = enumerate_losses(portfolio, Settings(**options), 81).quantile(0.999)
    results = [simulate(portfolio, Settings(seed=seed, **options), 0.999, workers=1) for seed in range(runs)]
    covered = sum(r.interval_low - 1e-12 <= target <= r.interval_high + 1e-12 for r in results)
    assert stats.binom.ppf(0.001, runs, 0.95) <= covered < runs


@pytest.mark.parametrize("draws", [101, 1001])
def test_an_odd_number_of_draws_leaves_no_bias(draws):
    portfolio = small_portfolios(8)["heavy interbank"]
    chances = [simulate(portfolio, Settings(draws=draws, seed=s), 0.99).exceedance(0.02) for s in range(100)]
    assert np.mean(chances) == pytest.approx(
        enumerate_losses(portfolio).exceedance(0.02), abs=4 * stats.sem(chances)
    )


def test_histogram_and_exceedance_follow_the_exact_distribution():
    portfolio = illustrative(rows=slice(18))
    exact, result = enumerate_losses(portfolio), simulate(portfolio, Settings(draws=500_000))
    histogram = result.histogram()
    above = [exact.exceedance(edge) for edge in histogram.edges[1:-1]]
    assert 1 - histogram.cumulative[:-1] == pytest.approx(above, rel=0.03)
    assert result.exceedance(0.05) == pytest.approx(exact.exceedance(0.05), rel=0.02)
