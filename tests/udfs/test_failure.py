import numpy as np
import pytest
import statsmodels.api as sm
from scipy.optimize import minimize
from scipy.special import expit
from scipy.stats import chi2

from finstab_xl.models.failure import logit
from finstab_xl.udfs import FINSTAB_CHECK, PD_LOGIT, PD_LOGIT_FIT, PD_RATING

PAPER = ["liquid_assets", "overheads", "net_fixed_assets", "noncore_funding", "nonperforming_assets"]
BANK = [0.2, 0.05, 0.04, 0.1, 0.03]
BANK_PD = expit(-2.4501 - 23.6519 * 0.2 + 7.0807 * 0.05 + 45.5528 * 0.04 + 0.4106 * 0.1 + 10.2215 * 0.03)


def history(seed, rows=300):
    random = np.random.default_rng(seed)
    x = random.normal(0.1, 0.05, (rows, 4))
    return (random.random(rows) < expit(-1 + x @ [-30, 0, 25, 0])).astype(float), x


def fit(y, x, options=None):
    header, *rows = PD_LOGIT_FIT(y[:, None].tolist(), [list("abcd")[: x.shape[1]], *x.tolist()], options)
    return dict(zip(header, map(list, zip(*rows, strict=True)), strict=True))


@pytest.mark.parametrize("seed", range(4))
def test_the_fit_agrees_with_statsmodels(seed):
    y, x = history(seed)
    ours, theirs = fit(y, x), sm.Logit(y, sm.add_constant(x)).fit(disp=0, tol=1e-12)
    assert ours["coefficient"] == pytest.approx(theirs.params, rel=1e-8)
    assert ours["std_error"] == pytest.approx(theirs.bse, rel=1e-8)
    assert ours["p_value"] == pytest.approx(theirs.pvalues, rel=1e-6)
    smaller = sm.Logit(y, sm.add_constant(x[:, :3])).fit(disp=0)
    assert ours["lr_p_value"][4] == pytest.approx(chi2.sf(2 * (theirs.llf - smaller.llf), 1), rel=1e-6)
    assert (ours["method"][0], ours["separated"][0]) == ("mle", False)
    assert dict(PD_LOGIT_FIT(y, x, "output=summary"))["pseudo_r2"] == pytest.approx(theirs.prsquared)


def test_units_do_not_matter():
    y, x = history(0)
    scale = np.array([1e9, 1, 1e-6, 1])
    assert np.array(fit(y, x * scale)["coefficient"][1:]) * scale == pytest.approx(
        fit(y, x)["coefficient"][1:]
    )


def test_firth_on_a_table_with_an_empty_cell_adds_a_half_to_each():
    x = np.repeat([0.0, 1.0], [12, 8])[:, None]
    y = np.r_[np.zeros(12), np.ones(5), np.zeros(3)]
    found = fit(y, x)
    assert found["coefficient"] == pytest.approx(
        [np.log(0.5 / 12.5), np.log(5.5 / 3.5 * 12.5 / 0.5)], rel=1e-9
    )
    assert (found["method"][0], found["separated"][0]) == ("firth", True)
    assert "separate" in FINSTAB_CHECK("PD_LOGIT_FIT", y, x)
    assert PD_LOGIT_FIT(y, x, "method=mle") == "#NUM!"


@pytest.mark.parametrize("seed", range(4))
def test_firth_on_separated_data_agrees_with_a_direct_search(seed):
    x = np.random.default_rng(seed).normal(size=(72, 2))
    y = (x @ [1, -1] > 1).astype(float)
    design = sm.add_constant(x)

    def cost(beta):
        model = sm.Logit(y, design)
        return -model.loglike(beta) - np.linalg.slogdet(-model.hessian(beta))[1] / 2

    best = minimize(
        cost, np.zeros(3), method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-13, "maxiter": 5000}
    )
    found = fit(y, x)
    assert found["coefficient"] == pytest.approx(best.x, rel=1e-5)
    assert found["std_error"] == pytest.approx(
        np.sqrt(np.diag(np.linalg.inv(-sm.Logit(y, design).hessian(best.x)))), rel=1e-4
    )
    assert found["separated"][0] is True


def test_stepwise_keeps_the_ratios_that_matter_and_feeds_the_predictions():
    y, x = history(1)
    assert fit(y, x, "stepwise=TRUE")["term"] == ["intercept", "a", "c"]
    model = PD_LOGIT_FIT(y, [list("abcd"), *x.tolist()], "stepwise=TRUE; pad_rows=12")
    predicted = PD_LOGIT([["C", "other", "A"], *x[:, [2, 1, 0]].tolist()], model)
    assert np.ravel(predicted) == pytest.approx(
        sm.Logit(y, sm.add_constant(x[:, [0, 2]])).fit(disp=0).predict()
    )


def test_stepwise_drops_a_ratio_that_later_ones_replace():
    random = np.random.default_rng(3)
    parts = random.normal(size=(600, 2))
    x = np.column_stack([parts.sum(axis=1) + 0.6 * random.normal(size=600), parts])
    y = (random.random(600) < expit(2 * parts.sum(axis=1))).astype(float)
    alone = [sm.Logit(y, sm.add_constant(column)).fit(disp=0).llf for column in x.T]
    assert np.argmax(alone) == 0
    assert fit(y, x, "stepwise=TRUE")["term"] == ["intercept", "b", "c"]


def test_a_whole_history_with_labels_gaps_and_percentages():
    y, x = history(2)
    rows = [[f"Bank {i % 9}", 2000.0 + i % 7, y[i], 100 * x[i, 0]] for i in range(len(y))]
    rows[3][3] = None
    table = [["bank", "year", "failed", "a (%)"], *rows]
    flags = [[row[2]] for row in table]
    found = PD_LOGIT_FIT(flags, table)
    assert [row[1] for row in found[1:]] == pytest.approx(
        fit(np.delete(y, 3), np.delete(x[:, :1], 3, 0))["coefficient"]
    )
    assert found[2][0] == "a"
    assert "gap" in FINSTAB_CHECK("PD_LOGIT_FIT", flags, table)


def test_a_bad_history_is_refused():
    y, x = history(0, 40)
    assert PD_LOGIT_FIT(y[:-1], x) == "#VALUE!"
    assert PD_LOGIT_FIT(y * 2, x) == "#VALUE!"
    assert PD_LOGIT_FIT(y * 0, x) == "#NUM!"
    assert "ratio 5 is constant or follows" in FINSTAB_CHECK(
        "PD_LOGIT_FIT", y, np.column_stack([x, x[:, 0] - x[:, 1]])
    )


def test_the_papers_logit_matches_by_name_and_a_bad_bank_spoils_only_itself():
    rows = [
        ["A", *BANK[::-1]],
        ["B", None, *BANK[-2::-1]],
        [None] * 6,
        ["C", *BANK[:0:-1], 20.0],
        ["D", "tbc", *BANK[-2::-1]],
    ]
    assert PD_LOGIT([["bank", *PAPER[::-1]], *rows]) == [
        [pytest.approx(BANK_PD)],
        ["#N/A"],
        [""],
        ["#NUM!"],
        ["#VALUE!"],
    ]
    assert PD_LOGIT([BANK]) == [[pytest.approx(BANK_PD)]]
    assert PD_LOGIT([PAPER[:4], BANK[:4]]) == "#VALUE!"
    assert PD_LOGIT([["a"], [1.0]], [["a", 2.0]]) == "#VALUE!"
    assert PD_LOGIT([["a"], [1.0]], [["a", 2.0], ["const", -2.0]]) == [[0.5]]


def test_ratings_follow_tables_3f_and_4f():
    states = [["current", "Through-the-cycle", "crisis"]]
    assert PD_RATING([["B"], ["d/e"], ["All banks"]], states) == [
        [0, 0.0077, 0.0626],
        [0.0172, 0.0393, 0.0793],
        [0.0182, 0.0177, 0.0492],
    ]
    assert PD_RATING("A", "crisis") == 0.0626
    assert PD_RATING("A", "crisis", "cap=FALSE") == 0.30
    assert PD_RATING("B", "ttc", "scale=long_term") == pytest.approx((0.0296 + 0.0393) / 2)
    assert PD_RATING([["E"], [None], ["B+"]]) == [[0.1333], ["#N/A"], ["#VALUE!"]]
    assert "other scale" in FINSTAB_CHECK("PD_RATING", "B+")
    assert "no forecast" in FINSTAB_CHECK("PD_RATING", "B")
    assert PD_RATING("B", "boom") == "#VALUE!"


def test_firth_finds_the_higher_of_two_peaks():
    x = np.random.default_rng(5).standard_t(2, (30, 2))
    y = (x @ [1, -1] > 1).astype(float)
    model = sm.Logit(y, sm.add_constant(x))

    def cost(beta):
        return -model.loglike(beta) - np.linalg.slogdet(-model.hessian(beta))[1] / 2

    starts = [np.array([-1.0, 1, -1]) * scale for scale in (0.1, 0.5, 1, 3, 6)]
    peaks = [minimize(cost, start, method="Nelder-Mead", tol=1e-9).fun for start in starts]
    from_zero = logit._climb(y, model.exog, True, [0, 1, 2], np.zeros(3))[0]
    assert cost(from_zero) > min(peaks) + 0.01
    assert cost(np.array(fit(y, x)["coefficient"])) == pytest.approx(min(peaks), abs=1e-7)
