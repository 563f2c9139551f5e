"""What a run promises whatever the portfolio: repeatability, edge cases, progress and memory."""

import threading
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from support.fund_exact import illustrative

from finstab_xl.errors import OutOfRange, Stopped
from finstab_xl.models.fund import Portfolio, Settings, planned_draws, simulate

EVERY_SAMPLER = pytest.mark.parametrize(
    "settings",
    [Settings(), Settings(sampling="plain"), Settings(copula_df=4, draws=50_000)],
    ids=["tilted", "plain", "t"],
)
RATIOS = ["target_ratio", "interval_low", "interval_high", "expected_loss_ratio", "expected_shortfall_ratio"]


def ratios(result):
    return np.array([getattr(result, name) for name in RATIOS])


@EVERY_SAMPLER
def test_workers_do_not_change_a_bit(settings):
    one, *others = (simulate(illustrative(), settings, 0.99, workers=n) for n in (1, 2, 7))
    for other in others:
        assert other == one
        assert np.array_equal(other.histogram().frequency, one.histogram().frequency)
    assert simulate(illustrative(), replace(settings, seed=1), 0.99).target_ratio != one.target_ratio


@EVERY_SAMPLER
@pytest.mark.parametrize("factor", [1e-9, 0.75, 1.1e12])
def test_units_do_not_matter_and_losses_scale(settings, factor):
    portfolio = illustrative()
    base = simulate(portfolio, settings)
    amounts = ("loss", "total_deposits", "interbank_borrowing", "total_assets")
    other_unit = simulate(
        replace(portfolio, **{name: getattr(portfolio, name) * factor for name in amounts}), settings
    )
    assert ratios(other_unit) == pytest.approx(ratios(base), rel=1e-12)
    assert other_unit.target_amount == pytest.approx(base.target_amount * factor, rel=1e-12)
    scaled = simulate(replace(portfolio, loss=portfolio.loss * factor), settings)
    assert ratios(scaled) / factor == pytest.approx(ratios(base), rel=1e-12)


def test_the_order_of_rows_does_not_matter():
    backwards = simulate(illustrative(rows=slice(None, None, -1)), Settings())
    assert ratios(backwards) == pytest.approx(ratios(simulate(illustrative(), Settings())), rel=1e-12)


def test_plain_cases_share_their_random_numbers():
    settings = Settings(sampling="plain")
    low, high = (simulate(illustrative(pd), settings) for pd in (0.0182, 0.01821))
    rise = np.array([high.exceedance(x) - low.exceedance(x) for x in np.linspace(0, 0.07, 50)])
    assert rise.min() >= 0
    assert 0 < rise.max() < 0.001


@EVERY_SAMPLER
@pytest.mark.parametrize(("pd", "target"), [(0, 0), (0.0001, 0), (0.01, 0.3), (0.7, 0.3), (1, 0.3)])
def test_one_bank(settings, pd, target):
    result = simulate(Portfolio([30.0], pd, 0.3, 100.0), replace(settings, liquidity_band=1))
    assert result.target_ratio == target
    assert result.expected_loss_ratio == pytest.approx(0.3 * pd)
    assert result.credit_share == (pd > 0)


@EVERY_SAMPLER
def test_no_losses(settings):
    result = simulate(replace(illustrative(), loss=np.zeros(23)), settings)
    assert not ratios(result).any()
    assert result.exceedance(0) == 0
    assert result.histogram().frequency[0] == 1


def test_no_borrowing_means_no_freeze():
    portfolio = illustrative()
    result = simulate(replace(portfolio, interbank_borrowing=np.zeros(23)), Settings(freeze_dependence=0))
    assert result == simulate(portfolio, Settings(systemic=False))
    assert result.systemic_share == 0


def test_a_freeze_starts_exactly_on_both_lines():
    # Three of ten equal borrowers fail for sure, and each has borrowed a tenth of its assets.
    portfolio = Portfolio(np.ones(10), [1] * 3 + [0] * 7, 0.2, 10.0, np.full(10, 0.3), np.full(10, 3.0))
    assert simulate(portfolio, Settings()).target_amount == pytest.approx(10)
    assert simulate(portfolio, Settings(freeze_trigger=0.3001)).target_amount == pytest.approx(3)
    assert simulate(portfolio, Settings(freeze_dependence=0.1001)).target_amount == pytest.approx(3)


def test_perfect_correlation_fails_the_weakest_banks_first():
    portfolio = Portfolio([1.0, 2.0, 4.0], [0.01, 0.001, 0.0001], 1.0, 10.0)
    assert simulate(portfolio, Settings(liquidity_band=1)).target_amount == pytest.approx(3)


def test_credit_share_at_the_papers_pd():
    result = simulate(illustrative(), Settings(systemic=False))
    assert result.credit_share == pytest.approx(0.0182 / stats.norm.cdf(0.9 * stats.norm.ppf(0.0182)))
    assert round(result.credit_share, 2) == 0.61


def test_too_few_plain_draws_cannot_bound_the_target():
    portfolio = illustrative()
    result = simulate(portfolio, Settings(sampling="plain", draws=1000))
    assert result.interval_high == pytest.approx(portfolio.loss.sum() / portfolio.total_deposits.sum())


def test_a_target_between_two_atoms_uses_every_draw_and_shows_both():
    portfolio, settings = Portfolio([30.0], 0.0003, 0.3, 100.0), Settings(liquidity_band=1)
    result = simulate(portfolio, settings)
    assert result.draws == planned_draws(portfolio, settings)
    assert (result.interval_low, result.interval_high) == (0, 0.3)


@pytest.mark.parametrize("sampling", ["importance", "plain"])
@pytest.mark.parametrize("draws", [100, 12_345, 100_000])
def test_draws_are_as_asked(sampling, draws):
    settings = Settings(sampling=sampling, draws=draws)
    assert simulate(illustrative(), settings).draws == planned_draws(illustrative(), settings) == draws


@EVERY_SAMPLER
def test_progress_rises_to_one_on_the_calling_thread(settings):
    calls = []
    simulate(
        illustrative(), settings, progress=lambda done: calls.append((done, threading.get_ident())), workers=3
    )
    shares, threads = zip(*calls, strict=True)
    assert list(shares) == sorted(shares)
    assert shares[0] < shares[-1] == 1
    assert set(threads) == {threading.get_ident()}


def test_progress_can_stop_a_long_run_and_no_thread_is_left():
    def stop(done):
        if done > 0:
            raise Stopped("stopped")

    with pytest.raises(Stopped):
        simulate(illustrative(), Settings(draws=10**9), progress=stop, workers=2)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("finstab-fund")]


def test_memory_does_not_grow_with_draws():
    def peak(draws):
        tracemalloc.start()
        try:
            simulate(illustrative(), Settings(draws=draws), workers=1)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(5_000_000) < 1.5 * peak(500_000)


@pytest.mark.parametrize("bins", [1, 7, 40, 1000])
def test_histogram_has_round_edges_and_passes_the_target(bins):
    result = simulate(illustrative(), Settings())
    histogram = result.histogram(bins)
    assert len(histogram.edges) - 1 == len(histogram.frequency) <= bins
    assert histogram.edges[0] == 0
    assert histogram.edges[-1] > result.target_ratio
    assert f"{histogram.edges[1]:e}"[:8] in ("1.000000", "2.000000", "2.500000", "5.000000")
    assert histogram.frequency.min() >= 0
    assert np.cumsum(histogram.frequency) == pytest.approx(histogram.cumulative)
    assert histogram.cumulative[-1] == 1


@EVERY_SAMPLER
def test_the_target_is_the_smallest_fund_that_is_safe_enough(settings):
    result = simulate(illustrative(), settings)
    assert result.exceedance(result.target_ratio) <= 0.0003 + 1e-12
    assert result.exceedance(result.target_ratio * 0.9999) > 0.0003
    assert (result.exceedance(-1), result.exceedance(1)) == (1, 0)


@pytest.mark.parametrize("confidence", [0, 1, 99.97, float("nan")])
def test_confidence_out_of_range(confidence):
    with pytest.raises(OutOfRange, match="confidence"):
        simulate(illustrative(), Settings(), confidence)
