"""Cases on shared draws."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from support.fund_exact import enumerate_losses, illustrative, reference_cases, small_portfolios

from finstab_xl.errors import OutOfRange
from finstab_xl.models.fund import Portfolio, Recoveries, Settings, compare, simulate

EVERY_SAMPLER = pytest.mark.parametrize(
    "settings",
    [Settings(), Settings(sampling="plain"), Settings(copula_df=4, draws=50_000)],
    ids=["tilted", "plain", "t"],
)
CELLS = reference_cases()[:9]


def panel_of(case):
    rates = Recoveries(*(float(case[f"recovery_{name}"]) for name in ("risk", "physical", "investments")))
    return illustrative(float(case["pd"]), float(case["rho"]), rates)


@pytest.mark.parametrize("main", [*map(panel_of, CELLS), illustrative(0.002, 0.12)])
def test_all_nine_cells_meet_the_reference_whichever_case_leads(main):
    _, *cells = compare(main, [panel_of(case) for case in CELLS], Settings())
    assert [cell.target_ratio for cell in cells] == pytest.approx(
        [float(c["q9997"]) for c in CELLS], rel=0.005
    )
    assert len({cell.draws for cell in cells}) == 1


@EVERY_SAMPLER
def test_the_main_case_is_its_own_run_and_losses_scale_exactly(settings):
    portfolio = illustrative()
    main, same, larger = compare(
        portfolio, [portfolio, replace(portfolio, loss=portfolio.loss * 1.25)], settings
    )
    assert main == same == simulate(portfolio, settings)
    assert larger.target_ratio == pytest.approx(1.25 * main.target_ratio, rel=1e-12)


@EVERY_SAMPLER
def test_a_slightly_higher_pd_is_never_safer(settings):
    """On separate draws, noise would be far larger than these differences."""
    results = compare(illustrative(0.0182), [illustrative(0.01821), illustrative(0.01822)], settings)
    chances = np.array([[result.exceedance(x) for x in np.linspace(0, 0.07, 50)] for result in results])
    assert np.diff(chances, axis=0).min() >= -1e-15
    assert 0 < np.diff(chances, axis=0).max() < 0.001


@EVERY_SAMPLER
def test_each_bank_keeps_its_shocks_when_the_banks_change_rank(settings):
    def banks(*losses):
        return Portfolio(losses, [0.02, 0.03], 0.3, 10.0)

    # Each case tells apart no failure, the first bank, the second bank and both.
    main, swapped = compare(banks(1.0, 2.0), [banks(1.4, 0.9)], settings)
    assert main.exceedance(2.5 / 20) == pytest.approx(swapped.exceedance(2 / 20), rel=1e-12)
    second_alone = [
        result.exceedance(low / 20) - result.exceedance(high / 20)
        for result, low, high in ((main, 1.5, 2.5), (swapped, 0.5, 1.0))
    ]
    assert second_alone[0] == pytest.approx(second_alone[1], rel=1e-9)


@pytest.mark.parametrize("options", [{}, {"copula_df": 4}], ids=str)
def test_cases_far_from_the_main_one_meet_enumeration(options):
    portfolios, settings = small_portfolios(10), Settings(**options)
    others = [portfolios[name] for name in ("pd and rho per bank", "heavy interbank", "dominant bank")]
    _, *results = compare(portfolios["pd from 0 to 1"], others, settings)
    for portfolio, result in zip(others, results, strict=True):
        assert result.target_ratio == pytest.approx(
            enumerate_losses(portfolio, settings, 161).quantile(0.9997), rel=0.005
        )


def test_a_compared_cases_interval_covers_the_exact_target_95_times_in_100():
    main, other = (illustrative(pd, rho, rows=slice(7, 21)) for pd, rho in ((0.03, 0.3), (0.0225, 0.33)))
    target, runs = enumerate_losses(other, points=81).quantile(0.999), 200
    results = [
        compare(main, [other], Settings(seed=seed, draws=4000), 0.999, workers=1)[1] for seed in range(runs)
    ]
    covered = sum(r.interval_low - 1e-12 <= target <= r.interval_high + 1e-12 for r in results)
    assert stats.binom.ppf(0.001, runs, 0.95) <= covered < runs


@EVERY_SAMPLER
def test_workers_do_not_change_a_bit(settings):
    one, three = (compare(illustrative(), [illustrative(0.03)], settings, workers=n) for n in (1, 3))
    assert one == three


def test_many_banks_in_several_slabs():
    portfolio, settings = (
        Portfolio(np.arange(1.0, 301), 0.02, 0.3, 1e3),
        Settings(sampling="plain", draws=20_000),
    )
    riskier = replace(portfolio, pd=0.03)
    assert compare(portfolio, [riskier], settings, 0.99)[1] == simulate(riskier, settings, 0.99)


def test_cases_must_hold_the_same_banks():
    with pytest.raises(OutOfRange, match="the same 23 banks"):
        compare(illustrative(), [illustrative(rows=slice(5))], Settings())
