import numpy as np
import pytest
from scipy.stats import zscore
from support import nigeria
from support.findings import explained

from finstab_xl.udfs import BSSI_ZSCORE

DATA = nigeria.grid("appendix2_zscores")
SCHEME = nigeria.columns("weights_recovered")
PAPER = (DATA, SCHEME["weight"], SCHEME["group"], SCHEME["group_weight"])
PUBLISHED = nigeria.columns("appendix4_indices")
# Invented. Without the last row, each column's z-scores are -1, 0 and 1 in some order.
GAPPY = [["a", "b", "c"], [1, 30, 5], [2, 10, 7], [3, 20, 6], [4, None, 8]]


def flat(column):
    return [cell for (cell,) in column]


def test_appendix_4():
    np.testing.assert_allclose(flat(BSSI_ZSCORE(*PAPER)), PUBLISHED["BSSI"], rtol=0, atol=0.0015)
    header, *rows = BSSI_ZSCORE(*PAPER, options="output=subindices")
    assert header == ["BSI", "BVI", "ECI"]
    np.testing.assert_allclose(np.transpose(rows), [PUBLISHED[name] for name in header], rtol=0, atol=0.0035)


def test_the_papers_best_quarter_is_the_worst_with_economic_signs():
    assert PUBLISHED["quarter"][np.argmax(BSSI_ZSCORE(*PAPER))] == "2010Q3"
    assert PUBLISHED["quarter"][np.argmin(BSSI_ZSCORE(*PAPER, SCHEME["economic_sign"]))] == "2010Q3"


def test_signs_apply_to_the_sample_z_score_and_abs_to_the_distance_from_zero():
    values = np.random.default_rng(0).normal(1, 3, (12, 3))
    header, *rows = BSSI_ZSCORE(values, signs=[1, -1, "ABS"], options="output=zscores")
    expected = zscore(np.column_stack([values[:, :2], np.abs(values[:, 2])]), ddof=1) * [1, -1, -1]
    assert header == ["indicator 1", "indicator 2", "indicator 3"]
    np.testing.assert_allclose(rows, expected, atol=1e-13)
    np.testing.assert_allclose(flat(BSSI_ZSCORE(values, signs=[1, -1, "abs"])), expected.mean(1), atol=1e-13)


@pytest.mark.parametrize("seed", range(20))
def test_units_and_order_change_nothing_and_contributions_add_up(seed):
    random = np.random.default_rng(seed)
    count = random.integers(2, 12)
    values = random.normal(size=(25, count))
    values[random.integers(25, size=4), 0] = np.nan
    weights, groups = random.uniform(0.1, 9, count), random.integers(3, size=count)
    signs = random.choice(np.array([1, -1, "abs"], dtype=object), count)
    scheme = [weights, groups, random.uniform(0.1, 1, 3)[groups], signs]
    index = flat(BSSI_ZSCORE(values, *scheme, "missing=rescale"))

    moved = (values + (signs != "abs") * random.normal(0, 50, count)) * 10 ** random.uniform(-200, 200, count)
    order = random.permutation(count)
    shuffled = BSSI_ZSCORE(moved[:, order], *(each[order] for each in scheme), "missing=rescale")
    np.testing.assert_allclose(flat(shuffled), index, atol=1e-11)
    parts = BSSI_ZSCORE(values, *scheme, "missing=rescale; output=contributions")[1:]
    np.testing.assert_allclose(np.sum(parts, axis=1), index, atol=1e-13)


def test_a_base_keeps_history_still():
    before = BSSI_ZSCORE(DATA[:13], *PAPER[1:])
    assert flat(BSSI_ZSCORE(*PAPER, options="base_periods=12"))[:12] == pytest.approx(flat(before))
    assert flat(BSSI_ZSCORE(*PAPER))[:12] != pytest.approx(flat(before))


def test_a_gap_costs_its_own_period():
    result, said = explained("BSSI_ZSCORE", GAPPY, options="base_periods=3")
    assert flat(result) == pytest.approx([-1 / 3, 0, 1 / 3, "#N/A"])
    assert said.startswith("#N/A data, row 5, column 2: b: found a gap")


@pytest.mark.parametrize(
    ("groups", "expected"), [(None, (2 + 3 * 3) / 4), (list("xxy"), (2 + 3) / 2), (list("xyz"), (2 + 3) / 2)]
)
def test_rescaling_passes_a_gaps_weight_to_its_group_first(groups, expected):
    data = [*GAPPY[:4], [4, "#N/A", 9]]
    result, said = explained(
        "BSSI_ZSCORE", data, [1, 2, 3], groups, options="base_periods=3; missing=rescale"
    )
    assert result[3] == [pytest.approx(expected)] and said.startswith("warning")


def test_a_period_with_nothing_is_never_zero():
    assert BSSI_ZSCORE([[1, 2], [None, None], [3, 5]], options="missing=rescale")[1] == ["#N/A"]


@pytest.mark.parametrize("scheme", [([1, 0, 0],), (None, list("xyy"), [1, 0])])
def test_no_weight_leaves_out_a_gappy_or_constant_indicator(scheme):
    result, said = explained("BSSI_ZSCORE", [[1, 5, 7], [2, None, 7], [3, 6, 7]], *scheme)
    assert flat(result) == pytest.approx([-1, 0, 1]) and not said


@pytest.mark.parametrize(
    ("column", "options", "code", "words"),
    [
        ([0.1, 0.1, 0.1], None, "#NUM!", "column 2: b: found constant values"),
        ([0.3, 0.1 + 0.2, 0.3], None, "#NUM!", "b: found constant"),
        ([0, 0, 0], None, "#NUM!", "b: found constant"),
        ([1, 1, 2], "base_periods=2", "#NUM!", "b: found constant values in the base periods"),
        ([1, None, None], None, "#N/A", "b: expected at least 2 values, found 1"),
        ([1, "tbc", 2], None, "#VALUE!", "row 3, column 2: b:"),
        ([1, 3, 2], "base_periods=4", "#NUM!", "at most the 3 periods"),
    ],
)
def test_refusals(column, options, code, words):
    result, said = explained(
        "BSSI_ZSCORE", [["a", "b"], *zip([1, 2, 4], column, strict=True)], options=options
    )
    assert result == code and words in said


@pytest.mark.public_data
def test_world_bank_series_with_a_late_start(public_data):
    import pandas as pd

    frame = pd.read_csv(public_data / "wdi_nigeria_1998_2017.csv").select_dtypes("number").T
    frame.columns = [f"series {number}" for number in frame.columns]
    assert frame.isna().any(axis=None)
    expected = ((frame - frame.mean()) / frame.std()).mean(axis=1)
    np.testing.assert_allclose(
        flat(BSSI_ZSCORE(frame, options="missing=rescale")), expected, rtol=0, atol=1e-12
    )


def band(*arguments, options=""):
    header, *rows = BSSI_ZSCORE(*arguments, options=f"output=weight_band; {options}")
    assert header == ["lower", "upper", "share_below_zero"]
    return rows


@pytest.mark.parametrize("scheme", [([1, 1],), (None, ["x", "y"], [1, 1])], ids=["indicators", "groups"])
def test_the_weight_band_of_two_opposed_indicators_is_known_exactly(scheme):
    # The last index is (a - b) / (a + b), with a and b uniform on 0.5 to 1.5. For r from 1 to 3,
    # P(a / b > r) is a triangle's area, (1.5 - r / 2)^2 / (2 r), which is 0.05 where r^2 - 6.4 r + 9 = 0.
    ratio = min(np.roots([1, -6.4, 9]))
    edge = (ratio - 1) / (ratio + 1)
    rows = band([[1, 3], [2, 2], [3, 1]], *scheme, options="draws=100000")
    np.testing.assert_allclose(rows[2], [-edge, edge, 0.5], rtol=0, atol=0.005)


@pytest.mark.parametrize("missing", ["error", "rescale"])
@pytest.mark.parametrize("groups", [["x", "x", "y"], ["x", "y", "x"]])
def test_a_band_without_spread_is_the_index_gaps_and_all(missing, groups):
    arguments = (GAPPY, [3, 2, 1], groups, [1, 4])
    index = flat(BSSI_ZSCORE(*arguments, options=f"missing={missing}"))
    lower, upper, _ = zip(*band(*arguments, options=f"missing={missing}; weight_spread=0"), strict=True)
    assert lower == pytest.approx(index)
    assert upper == pytest.approx(index)


def test_the_band_follows_its_seed_and_not_later_periods():
    whole = band(*PAPER, options="base_periods=12")
    np.testing.assert_allclose(band(DATA[:15], *PAPER[1:], options="base_periods=12"), whole[:14], atol=1e-12)
    assert band(*PAPER, options="base_periods=12; seed=1") != whole


def test_too_many_draws_are_refused():
    data = [[float(row % 7)] for row in range(1000)]
    result, said = explained("BSSI_ZSCORE", data, options="output=weight_band; draws=100000")
    assert result == "#NUM!"
    assert "at most 50000" in said
