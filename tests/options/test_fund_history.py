"""The options of recoveries, yearly losses and the fund's path. The data is invented."""

import numpy as np
import pytest
from scipy import optimize, stats
from support.options import close, columns, covers, each

from finstab_xl import udfs

RECOVERED = np.array([20.0, 45, 5, 130, 33, 8])
BOOK = np.array([100.0, 150, 50, 110, 60, 90])
CLOSED = np.array([1995, 1998, 2001, 2003, 2006, 2011])


def check_recovery(call, used, **options):
    rates = (RECOVERED / BOOK)[used]
    found = dict(recovery(call, **options)[1:])
    close([found["mean"], found["median"]], [rates.mean(), np.median(rates)])
    close([found["pooled"], found["std_error"]], [RECOVERED[used].sum() / BOOK[used].sum(), stats.sem(rates)])
    assert (found["closures"], found["left_out"]) == (used.sum(), (~used).sum())


def recovery(call, **options):
    return call(RECOVERED[:, None], BOOK[:, None], after={"closed": CLOSED[:, None].tolist()}, **options)


TestRecovery = each(
    "DIF_RECOVERY",
    [
        ("max_rate", {"max_rate": 0.3, "used": RECOVERED / BOOK <= 0.3}),
        ("from to", {"from_": 1998, "to": 2006, "used": (CLOSED >= 1998) & (CLOSED <= 2006)}),
    ],
    check_recovery,
)


@covers("DIF_RECOVERY", "output")
def test_one_figure_of_recovery(call):
    close(recovery(call, output="mean"), np.mean(RECOVERED / BOOK))
    close(recovery(call, output="pooled"), 241 / 560)
    close(recovery(call, output="rates"), RECOVERED / BOOK)


SIZES = np.random.default_rng(3).gamma(2, 0.002, 40)
YEARS = np.r_[SIZES, np.zeros(20)][:, None]


@covers("DIF_LDA", "distribution")
def test_gamma_sizes(call):
    law = stats.gamma(*stats.gamma.fit(SIZES, floc=0))
    close(call(YEARS, 0.98, distribution="gamma"), law.isf(0.02 * 60 / 40), 1e-6)


@covers("DIF_LDA", "output")
def test_lognormal_sizes_in_full(call):
    found = dict(call(YEARS, 0.98, output="all"))
    close(found["target_ratio"], stats.lognorm(*stats.lognorm.fit(SIZES, floc=0)).isf(0.03))
    close([found["mean_loss_ratio"], found["worst_loss_ratio"]], [SIZES.sum() / 60, SIZES.max()])
    close([found[name] for name in ("years", "loss_years", "years_needed")], [60, 40, 50])
    close(found["supported_confidence"], 60 / 61)


@pytest.mark.parametrize(("years", "confidence"), [(100, 0.5), (100, 0.9), (60, 0.8), (200, 0.95), (20, 0.9)])
def test_the_empirical_interval_is_the_narrowest_that_leaves_out_a_fortieth_each_side(years, confidence):
    # The loss of rank k is k / 1000, and it is below the true quantile if k or more years are.
    history = np.random.default_rng(0).permutation(np.arange(1, years + 1))[:, None] / 1000
    found = dict(udfs.DIF_LDA(history.tolist(), confidence, "distribution=empirical; output=all"))
    below, ranks = stats.binom(years, confidence), range(1, years + 1)
    low = max(rank for rank in ranks if below.cdf(rank - 1) <= 0.025)
    high = min((rank for rank in ranks if below.sf(rank - 1) <= 0.025), default=1000)
    close([found["interval_low"], found["interval_high"]], [low / 1000, high / 1000])
    close(found["target_ratio"], round(years * confidence) / 1000)


BANKS = [
    ["bank", "total_deposits", "insured_deposits", "add_on"],
    ["North", 600, 100, 0.001],
    ["South", 400, 90, 0.003],
]


def funds(rate, years=20, premium="flat", assessment_base="total", surplus="operating", **yearly):
    """The fund and the deposits today and at each year's end, from a fund of 30."""
    paying = np.array([600, 400] if assessment_base == "total" else [100, 90])
    rates = rate + np.array([0.001, 0.003]) * (premium == "risk_based")
    fund, deposits = [30.0], [1000.0]
    for _ in range(years):
        operating = yearly.get("investment_return", 0) * fund[-1] - yearly.get("cost_ratio", 0) * deposits[-1]
        gain = operating + (paying @ rates / 1000 - yearly.get("loss_ratio", 0)) * deposits[-1]
        shared = gain if surplus == "total" else operating
        fund.append(fund[-1] + gain - yearly.get("remitted_share", 0) * max(shared, 0))
        deposits.append(deposits[-1] * (1 + yearly.get("deposit_growth", 0)))
    return np.array(fund), np.array(deposits)


def check_path(call, **options):
    found = columns(call(BANKS, 30, 0.06, 0.004, **options))
    fund, deposits = funds(0.004, **options)
    close([found["fund"], found["total_deposits"]], [fund, deposits])
    close([found["fund_ratio"], found["gap"]], [fund / deposits, 0.06 * deposits - fund])


PLAN = {
    "premium": "risk_based",
    "deposit_growth": 0.03,
    "investment_return": 0.05,
    "cost_ratio": 0.0004,
    "loss_ratio": 0.0007,
    "remitted_share": 0.25,
}
_WHOLE = PLAN | {"assessment_base": "insured", "surplus": "total", "years": 7}
TestPath = each("DIF_FUND_PATH", [(" ".join(PLAN), PLAN), (" ".join(_WHOLE), _WHOLE)], check_path)


@covers("DIF_FUND_PATH", "output target_year")
def test_summary_of_the_path(call):
    def ratios(rate):
        return np.divide(*funds(rate, **PLAN))

    found = dict(call(BANKS, 30, 0.06, 0.004, output="summary", target_year=4, **PLAN))
    close(found["required_rate"], optimize.brentq(lambda rate: ratios(rate)[4] - 0.06, 0, 1, xtol=1e-15))
    close(found["ratio_at_target_year"], ratios(0.004)[4])
    close([found["fund_ratio"], found["gap"], found["average_rate"]], [0.03, 30, 0.0058])
    assert found["years_to_target"] == np.argmax(ratios(0.004) >= 0.06)
