import numpy as np
import pandas as pd
import pytest
from scipy.stats import rankdata

from finstab_xl.books.country_comparison.paper import published_table_3, published_table_4
from finstab_xl.udfs import FINSTAB_CHECK, FSI_COMPARE, FSI_RANK

TABLE_3, SIGNS = published_table_3()
(_, *SEVEN), *TABLE_4, (_, *OVERALL) = published_table_4()
GAPPY = [["country", "capital", "npl"], ["A", 15, 2], ["B", 14, None], ["C", 13, 3], ["D", 12, 1]]


def by_name(result):
    return {name: list(cells) for name, *cells in zip(*result, strict=True)}


def body(result):
    return np.array([[np.nan if cell == "#N/A" else cell for cell in row] for row in result[1:]])


def test_table_3_orders_the_five_countries_as_table_4_does():
    found = by_name(FSI_RANK(TABLE_3, SIGNS))
    assert len(TABLE_4) == 10
    for name, *published in TABLE_4:
        assert found[name] == rankdata(published[:5]).tolist(), name
    assert found["Interest margin to gross income"] == [""] * 5
    assert found["rank_sum"] == [23, 25, 30, 32, 40]
    assert found["overall_rank"] == rankdata(OVERALL[:5]).tolist()


def test_the_sums_of_table_4_follow_its_overall_ranks():
    sums = np.array([row[1:] for row in TABLE_4]).sum(axis=0)
    expected = {"CZ": 85, "HU": 124, "PL": 132, "SK": 152, "AT": 161, "DE": 164, "SI": 182}
    assert dict(zip(SEVEN, sums, strict=True)) == expected
    assert by_name(FSI_RANK(sums[:, None], -1))["overall_rank"] == rankdata(OVERALL).tolist()


@pytest.mark.parametrize(("ties", "method"), [("average", "average"), ("best", "min"), ("worst", "max")])
@pytest.mark.parametrize("seed", range(5))
def test_ranks_with_ties_and_gaps_are_scipys(ties, method, seed):
    data = np.random.default_rng(seed).integers(-6, 7, (30, 3)).astype(float)
    data[[3, 8, 8], [0, 1, 2]] = np.nan
    ranks = rankdata(np.c_[-data[:, 0], data[:, 1], abs(data[:, 2])], method, axis=0, nan_policy="omit")
    expected = np.c_[ranks, ranks.sum(1), rankdata(ranks.sum(1), "min", nan_policy="omit")]
    for signs in ([1, -1, "abs"], ["Higher", "lower ", "zero"]):
        np.testing.assert_array_equal(body(FSI_RANK(data, signs, f"ties={ties}")), expected)


@pytest.mark.parametrize("count", [2, 5, 9, 25, 62])
@pytest.mark.parametrize("groups", [2, 4, 8])
def test_quantile_groups_are_those_of_pandas_and_numpy(count, groups):
    figures = np.random.default_rng(count).normal(size=count)
    options = f"method=quantile; quantiles={groups}"
    found = body(FSI_RANK(figures[:, None], -1, options))[:, 0]
    np.testing.assert_array_equal(found, pd.qcut(figures, groups, labels=False) + 1)
    tied = np.round(2 * figures)
    cuts = np.quantile(tied, np.arange(1, groups) / groups)
    found = body(FSI_RANK(tied[:, None], -1, options))[:, 0]
    np.testing.assert_array_equal(found, 1 + (tied[:, None] > cuts).sum(1))


@pytest.mark.parametrize("options", ["", "method=quantile", "missing=rescale"])
def test_units_and_order_change_nothing(options):
    random = np.random.default_rng(1)
    data = random.integers(-9, 9, (20, 6)).astype(float)
    data[random.random(data.shape) < 0.1] = np.nan
    signs = np.array(["higher", "lower", "zero"] * 2)
    rows, columns = random.permutation(20), random.permutation(6)
    moved = (data * random.lognormal(0, 5, 6))[rows][:, columns]
    expected = body(FSI_RANK(data, signs, options))[rows, -1]
    np.testing.assert_array_equal(body(FSI_RANK(moved, signs[columns], options))[:, -1], expected)


def test_rounding_does_not_break_a_tie():
    assert by_name(FSI_RANK([[0.1 + 0.2], [0.3], [0.3000001]], 1))["rank_sum"] == [2.5, 2.5, 1]


@pytest.mark.parametrize("gap", [None, "", "#N/A", "n/a"])
def test_a_gap_leaves_only_its_country_unranked(gap):
    data = [[gap if cell is None else cell for cell in row] for row in GAPPY]
    assert FSI_RANK(data, [1, -1])[1:] == [
        [1, 2, 3, 1],
        [2, "#N/A", "#N/A", "#N/A"],
        [3, 3, 6, 3],
        [4, 1, 5, 2],
    ]
    assert FINSTAB_CHECK("FSI_RANK", data, [1, -1]).startswith(
        "Error: data, row 3, column 3: npl: B: found a gap"
    )


def test_rescaling_stretches_the_short_indicator_and_scales_up_the_sum():
    found = by_name(FSI_RANK([*GAPPY], [1, -1], "missing=rescale"))
    assert found["npl"] == [2.5, "#N/A", 3.75, 1.25]
    assert found["rank_sum"] == [3.5, 4, 6.75, 5.25]
    assert FSI_RANK([*GAPPY, ["E", None, None]], [1, -1], "missing=rescale")[-1] == ["#N/A"] * 4


@pytest.mark.parametrize("options", ["ties=average", "ties=best", "ties=worst", "method=quantile"])
def test_withholding_a_figure_never_helps_when_gaps_come_last(options):
    data = np.random.default_rng(2).integers(0, 6, (9, 4)).astype(float)
    before = body(FSI_RANK(data, 1, options))
    for row, column in np.ndindex(data.shape):
        withheld = data.copy()
        withheld[row, column] = np.nan
        after = body(FSI_RANK(withheld, 1, f"{options}; missing=worst"))
        assert after[row, column] == (4 if "quantile" in options else 9)
        assert (after[row, -2:] >= before[row, -2:]).all()


def test_standings_put_the_best_first_and_the_unranked_last():
    assert FSI_RANK(GAPPY, [1, -1], "output=standings") == [
        ["country", "rank_sum", "overall_rank", "gaps"],
        ["A", 3, 1, 0],
        ["D", 5, 2, 0],
        ["C", 6, 3, 0],
        ["B", "#N/A", "#N/A", 1],
    ]


def test_empty_rows_and_excluded_columns_do_not_count():
    data = [["country", "capital", "note"], ["A", 1, "tbc"], [None] * 3, ["NA", 2, None], [None] * 3]
    assert FSI_RANK(data, [1, "exclude"], "missing=worst")[1:] == [[2, "", 2, 2], [""] * 4, [1, "", 1, 1]]


@pytest.mark.parametrize(
    ("data", "signs", "code", "words"),
    [
        (GAPPY, [1, 0], "#VALUE!", "npl: found 0, expected 1 or higher"),
        (GAPPY, [1, "up"], "#VALUE!", 'npl: found "up"'),
        (GAPPY, [1, None], "#VALUE!", "npl has none"),
        (GAPPY, [None, 1], "#N/A", "capital: found a blank"),
        (GAPPY, [1, 1, 1], "#VALUE!", "the last is npl"),
        (GAPPY, "exclude", "#VALUE!", "every indicator excluded"),
        ([*GAPPY, ["E", "tbc", 1]], 1, "#VALUE!", 'row 6, column 2: capital: found "tbc"'),
        ([*GAPPY, ["a", 1, 1]], 1, "#VALUE!", '"a" a second time'),
        (GAPPY[:3], 1, "#N/A", "npl: found fewer than two figures"),
        ([[1, 2, 3]], 1, "#N/A", "two or more countries"),
    ],
)
def test_bad_input_is_named(data, signs, code, words):
    assert FSI_RANK(data, signs) == code
    assert words in FINSTAB_CHECK("FSI_RANK", data, signs)


def test_a_constant_indicator_is_a_tie_with_a_warning():
    data = [["capital", "npl"], [1, 5], [2, 5]]
    assert by_name(FSI_RANK(data, 1))["npl"] == [1.5, 1.5]
    assert FINSTAB_CHECK("FSI_RANK", data, 1).startswith("Warning: data, column 2: npl: every country ties")


@pytest.mark.parametrize(
    ("sign", "figures", "median", "side"),
    [
        ("higher", [3, 1, 2], 2, "better"),
        ("lower", [3, 1, 2], 2, "worse"),
        ("lower", [2, 1, 3], 2, "at the median"),
        ("lower", [2, 1, 3, 4], 2.5, "better"),
        ("higher", [1, 1, 1, 0, 0], 1, "at the median"),
        ("higher", [0.1 + 0.2, 0.3, 0.3], 0.3, "at the median"),
        ("lower", [2, 1, None, None, 0], 1, "worse"),
        ("zero", [-9, 1, 2, 3, 4], 3, "worse"),
        ("zero", [1, -5, -4, -3, 0], 3, "better"),
    ],
)
def test_the_side_of_the_median(sign, figures, median, side):
    data = [["country", "ratio"], *map(list, zip("ABCDE", figures, strict=False))]
    listed = [["indicator", "sign"], ["ratio", sign]]
    found = by_name(FSI_COMPARE(data, listed, "A", None, "output=strengths"))
    assert (found["median"], found["side"]) == ([pytest.approx(median)], [side])
    profile = by_name(FSI_COMPARE(data, listed, "A", None, "output=profile"))
    assert list(profile) == list(found)[:-1]
    assert profile["median"] == [np.median([own for own in figures if own is not None])]
