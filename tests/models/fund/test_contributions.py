"""Each bank's part in the tail, against a sum over every set of failures."""

import itertools

import numpy as np
import pytest
from scipy import stats
from support.fund_exact import illustrative, small_portfolios

from finstab_xl.models.fund import Portfolio, Settings, contributions, simulate


def exact_chances(portfolio, confidence):
    """Each bank's chance of failing in all outcomes and in the tail, under the default settings."""
    factor = np.linspace(-8, 8, 321)[:, None]
    line = stats.norm.ppf(portfolio.pd)
    line = np.where(line < 0, 0.9 * line, line)
    chance = stats.norm.cdf((line - np.sqrt(portfolio.rho) * factor) / np.sqrt(1 - portfolio.rho))
    failed = np.array(list(itertools.product([False, True], repeat=portfolio.loss.size)))
    weight = stats.norm.pdf(factor[:, 0])
    sets = np.where(failed[:, None], chance, 1 - chance).prod(axis=2) @ weight / weight.sum()
    if (borrowing := portfolio.interbank_borrowing) is not None:
        frozen = failed @ borrowing >= 0.3 * borrowing.sum()
        failed[frozen] |= borrowing >= 0.1 * portfolio.total_assets
    loss = (failed @ portfolio.loss).round(9)
    quantile = min(level for level in loss if sets[loss > level].sum() <= 1 - confidence)
    beyond, at = sets * (loss > quantile), sets * (loss == quantile)
    tail = beyond + at * (1 - confidence - beyond.sum()) / at.sum()
    return sets @ failed, tail @ failed / (1 - confidence)


PORTFOLIOS = small_portfolios(9) | {
    # The quantile is an atom that several sets of failures share.
    "tied losses": Portfolio([1.0, 2.0, 1.0, 2.0], [0.01, 0.002, 0.03, 0.004], 0.2, 10.0),
}


@pytest.mark.parametrize("confidence", [0.99, 0.9997])
@pytest.mark.parametrize("name", PORTFOLIOS)
def test_contributions_meet_enumeration_and_add_up(name, confidence):
    portfolio = PORTFOLIOS[name]
    in_all, in_tail = exact_chances(portfolio, confidence)
    parts = contributions(portfolio, Settings(draws=200_000), confidence)
    assert parts.failure_chance == pytest.approx(in_all, rel=0.02)
    assert parts.tail_failure_chance == pytest.approx(in_tail, abs=0.02)
    assert parts.tail_share == pytest.approx(in_tail * portfolio.loss / (in_tail @ portfolio.loss), abs=0.005)
    assert parts.expected_loss_share == pytest.approx(
        in_all * portfolio.loss / (in_all @ portfolio.loss), abs=0.001
    )
    # The chances are counted apart from the totals, so these sums are not true by construction.
    loss = portfolio.loss / portfolio.total_deposits.sum()
    assert parts.tail_failure_chance @ loss == pytest.approx(parts.total.expected_shortfall_ratio, rel=2e-4)
    assert parts.failure_chance @ loss == pytest.approx(parts.total.expected_loss_ratio, rel=1e-6)


@pytest.mark.parametrize(
    "settings", [Settings(), Settings(sampling="plain", draws=50_001), Settings(copula_df=4, draws=12_345)]
)
@pytest.mark.parametrize(
    "portfolio", [illustrative(), illustrative(0.002, 0.12), Portfolio(np.arange(1.0, 81), 0.02, 0.3, 1e3)]
)
def test_the_total_is_the_simulations(portfolio, settings):
    parts, total = contributions(portfolio, settings), simulate(portfolio, settings)
    assert parts.total == total
    assert parts.expected_shortfall_ratio.sum() == pytest.approx(total.expected_shortfall_ratio, rel=1e-12)
    counted = parts.tail_failure_chance @ portfolio.loss / portfolio.total_deposits.sum()
    assert counted == pytest.approx(total.expected_shortfall_ratio, rel=2e-4)


def test_a_target_of_zero_and_no_loss_at_all():
    rare = contributions(Portfolio([3.0, 1.0], 1e-5, 0.0, 10.0), Settings(liquidity_band=1))
    assert rare.total.target_ratio == 0
    assert rare.tail_share == pytest.approx([0.75, 0.25], abs=0.005)
    none = contributions(Portfolio([0.0, 0.0], 0.02, 0.3, 10.0), Settings())
    assert not none.tail_share.any() and not none.expected_loss_share.any()
