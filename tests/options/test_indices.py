"""The options of the stability indices and the ranking, against NumPy and SciPy. The data is invented."""

import numpy as np
from pytest import approx
from scipy import stats
from support.options import close, columns, covers, each

VALUES = np.random.default_rng(2).normal([14, 6, 30], [1.5, 1, 4], (12, 3))
GAPPED = VALUES.copy()
GAPPED[7, 1] = np.nan
WEIGHTS, SIGNS = np.array([3, 2, 1]), np.array([1, -1, 1])


def block(values):
    return [["capital", "bad_loans", "liquidity"], *np.where(np.isnan(values), None, values).tolist()]


def zscores(values, base_periods=None):
    base = values[:base_periods]
    return SIGNS * (values - np.nanmean(base, axis=0)) / np.nanstd(base, axis=0, ddof=1)


def bssi(call, values=VALUES, **options):
    return call(block(values), [WEIGHTS.tolist()], None, None, [SIGNS.tolist()], **options)


@covers("BSSI_ZSCORE", "base_periods missing")
def test_index_on_a_base_with_a_gap(call):
    expected = np.ma.average(np.ma.masked_invalid(zscores(GAPPED, 6)), axis=1, weights=WEIGHTS)
    close(bssi(call, GAPPED, base_periods=6, missing="rescale"), expected)


@covers("BSSI_ZSCORE", "output")
def test_parts_of_the_index(call):
    close(bssi(call, output="zscores")[1:], zscores(VALUES))
    close(bssi(call, output="contributions")[1:], zscores(VALUES) * WEIGHTS / 6)
    close(bssi(call, output="subindices")[1:], zscores(VALUES) @ WEIGHTS / 6)


def under_all_weights(spread):
    """The index in each period (down) under an even grid of weights."""
    factors = 1 + spread * (np.arange(40) + 0.5 - 20) / 20
    weights = np.reshape(np.meshgrid(factors, factors, factors), (3, -1)) * WEIGHTS[:, None]
    return zscores(VALUES) @ (weights / weights.sum(axis=0))


@covers("BSSI_ZSCORE", "weight_spread coverage")
def test_band_of_weights(call):
    found = columns(bssi(call, output="weight_band", weight_spread=0.8, coverage=0.6, draws=20_000))
    indices = under_all_weights(0.8)
    for name, share in (("lower", 0.2), ("upper", 0.8)):
        assert (indices < np.c_[found[name]]).mean(axis=1) == approx(share, abs=0.012)
    assert found["share_below_zero"] == approx((indices < 0).mean(axis=1), abs=0.012)


@covers("BSSI_ZSCORE", "draws seed")
def test_few_draws_scatter_over_seeds_as_the_binomial_law_says(call):
    chances = (under_all_weights(0.5) < 0).mean(axis=1)
    period = np.abs(chances - 0.5).argmin()
    bands = (columns(bssi(call, output="weight_band", draws=101, seed=seed)) for seed in range(40))
    counts = np.array([band["share_below_zero"][period] for band in bands]) * 101
    law = stats.binom(101, chances[period])
    close(counts, counts.round())
    assert counts.mean() == approx(law.mean(), abs=3 * law.std() / np.sqrt(40))
    assert counts.std(ddof=1) == approx(law.std(), rel=3 / np.sqrt(78))


def check_chain(call, values=VALUES, **options):
    changes, base = np.diff(values * SIGNS, axis=0), values[: options.get("base_periods")]
    spread = base if options.get("volatility") == "levels" else np.diff(base, axis=0)
    weights = ~np.isnan(changes) / np.nanstd(spread, axis=0, ddof=1)
    parts = np.nan_to_num(changes) * weights / weights.sum(axis=1, keepdims=True)
    found = call(block(values), None, None, None, [SIGNS.tolist()], **options)
    if "output" in options:
        close(found[2:], parts)
    else:
        close(found, np.cumprod([1, *(200 + parts.sum(axis=1)) / (200 - parts.sum(axis=1))]))


TestChain = each(
    "CBM_INDEX",
    [
        ("base_periods", {"base_periods": 6}),
        ("base_periods volatility", {"base_periods": 6, "volatility": "levels"}),
        ("missing", {"missing": "rescale", "values": GAPPED}),
        ("output", {"output": "changes"}),
    ],
    check_chain,
)

FIGURES = np.array([[14, 5], [15.5, 4.5], [12, 9], [14, 3], [9, 5], [17, 7.5], [11, 2]])


def ranking(call, figures=FIGURES, **options):
    rows = [[f"Land {name}", *row] for name, row in zip("ABCDEFG", figures.tolist(), strict=True)]
    return call([["country", "capital", "bad_loans"], *rows], [[1, -1]], **options)


def is_ranked(found, ranks):
    sums = ranks.sum(axis=1)
    close(found[1:], np.c_[ranks, sums, stats.rankdata(sums, "min")])


@covers("FSI_RANK", "ties")
def test_ties(call):
    for ties, method in (("best", "min"), ("worst", "max")):
        is_ranked(ranking(call, ties=ties), stats.rankdata(FIGURES * [-1, 1], method, axis=0))


@covers("FSI_RANK", "method quantiles")
def test_thirds(call):
    badness = FIGURES * [-1, 1]
    groups = 1 + sum(badness > np.percentile(badness, cut, axis=0) + 1e-9 for cut in (100 / 3, 200 / 3))
    is_ranked(ranking(call, method="quantile", quantiles=3), groups)


@covers("FSI_RANK", "missing")
def test_a_gap_comes_last(call):
    figures, last = FIGURES.astype(object), FIGURES.copy()
    figures[1, 1], last[1, 1] = None, np.inf
    is_ranked(ranking(call, figures, missing="worst"), stats.rankdata(last * [-1, 1], axis=0))


@covers("FSI_RANK", "output")
def test_standings(call):
    sums = stats.rankdata(FIGURES * [-1, 1], axis=0).sum(axis=1)
    found = columns(ranking(call, output="standings"))
    assert found["country"] == [f"Land {'ABCDEFG'[place]}" for place in np.argsort(sums, kind="stable")]
    close(found["rank_sum"], np.sort(sums))
