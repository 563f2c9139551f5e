"""The options of the stability indices and the ranking, against NumPy and SciPy. The data is invented."""

import numpy as np
from pytest import approx
from scipy import stats
from support.options import Call, close, columns, covers, each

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


NAMED = [["year", *block(VALUES)[0]], *([2001 + n, *row] for n, row in enumerate(block(VALUES)[1:]))]
LISTED = [
    ["indicator", "sign", "weight", "kind"],
    ["Liquidity", 1, 1, "rate"],
    ["Bad loans", -1, 2, "rate"],
    ["CAPITAL", 1, 3, "rate"],
]


def named(call, values=VALUES, listed=LISTED, **options):
    data = [[year[0], *row] for year, row in zip(NAMED, block(values), strict=True)]
    return columns(call(data, listed, None, **options))


@covers("STABILITY_INDEX", "base_periods missing signs limit")
def test_named_index_with_plus_signs_on_a_base_with_a_gap(call):
    expected = np.ma.average(np.ma.masked_invalid(zscores(GAPPED, 6) * SIGNS), axis=1, weights=WEIGHTS)
    found = named(call, GAPPED, base_periods=6, missing="rescale", signs="plus", limit=8)
    close(found["index"], expected[::-1][:8])


@covers("STABILITY_INDEX", "to unlisted")
def test_named_index_of_some_indicators_to_a_date(call):
    found = named(call, listed=[LISTED[0], *LISTED[2:]], unlisted="exclude", to="2009-06-30")
    close(found["index"], (zscores(VALUES[:8])[:, :2] @ [0.6, 0.4])[::-1])


@covers("STABILITY_INDEX", "output period")
def test_named_change_of_a_chosen_period(call):
    found = named(call, output="change", period=2005)
    parts = np.diff(zscores(VALUES)[3:5], axis=0)[0] * WEIGHTS / 6
    close(found["change"], [parts.sum(), *sorted(parts, key=abs, reverse=True)])


@covers("STABILITY_INDEX", "method volatility")
def test_named_chain(call):
    factors = 1 / VALUES.std(axis=0, ddof=1)
    steps = np.diff(VALUES * SIGNS, axis=0) @ factors / factors.sum()
    expected = np.cumprod([1, *((200 + steps) / (200 - steps))])
    close(named(call, method="chained", volatility="levels")["index"], expected[::-1])


@covers("STABILITY_INDEX", "weight_spread coverage draws seed")
def test_named_band_is_that_of_the_same_weights_by_position(call):
    options = {"output": "weight_band", "weight_spread": 0.8, "coverage": 0.6, "draws": 300, "seed": 5}
    expected = columns(bssi(Call("BSSI_ZSCORE"), **options))
    close(named(call, **options)["lower"], expected["lower"][::-1])


def compared(call, values, listed=LISTED, **options):
    data = [[name, *row] for name, row in zip(["country", *"ABCDEFGHIJKL"], block(values), strict=True)]
    return columns(call(data, listed, "C", None, **options))


@covers("FSI_COMPARE", "output ties unlisted")
def test_compared_ranks_with_ties(call):
    values = VALUES.round()
    found = compared(call, values, LISTED[:3], output="ranks", ties="worst", unlisted="exclude")
    ranks = stats.rankdata(-SIGNS * values, "max", axis=0)[:, 1:]
    close([found[name][:2] for name in "ABCDEFGHIJKL"], ranks)


@covers("FSI_COMPARE", "method quantiles")
def test_compared_by_terciles(call):
    badness = -SIGNS * VALUES
    groups = 1 + sum(badness > cut for cut in np.quantile(badness, [1 / 3, 2 / 3], axis=0))
    close(compared(call, VALUES, method="quantile", quantiles=3)["rank_sum"], np.sort(groups.sum(axis=1)))


@covers("FSI_COMPARE", "missing limit")
def test_compared_with_a_gap_ranked_last(call):
    sums = stats.rankdata(np.nan_to_num(-SIGNS * GAPPED, nan=np.inf), axis=0).sum(axis=1)
    found = compared(call, GAPPED, missing="worst", limit=11)
    assert "C" in found["country"] and len(found["country"]) == 11
    close(found["rank_sum"], [sums["ABCDEFGHIJKL".index(name)] for name in found["country"]])
    assert "H" in found["country"]
