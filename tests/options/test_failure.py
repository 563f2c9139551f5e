"""The options of the failure models, against statsmodels and the paper's table. The banks are invented."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize, stats
from scipy.special import expit, log_expit
from support.options import close, columns, covers

from finstab_xl import udfs

_RANDOM = np.random.default_rng(8)
RATIOS = _RANDOM.uniform(0, 0.3, (120, 3))
FAILED = (_RANDOM.random(120) < expit(RATIOS @ [12, -4, 0] - 2)).astype(int)
NAMES = ["bad_loans", "liquidity", "costs"]


def history(failed=FAILED, ratios=RATIOS):
    return failed[:, None], [NAMES[: ratios.shape[1]], *ratios.tolist()]


def logit(terms, failed=FAILED, ratios=RATIOS):
    return sm.Logit(failed, np.c_[np.ones(len(failed)), ratios[:, terms]]).fit(disp=0)


def p_value(term, others, *data):
    return stats.chi2.sf(2 * (logit([*others, term], *data).llf - logit(others, *data).llf), 1)


def firth(design, failed, free):
    """The peak of the likelihood times Jeffreys' prior, with the terms outside `free` held at 0."""

    def cost(beta):
        index = design[:, free] @ beta
        information = (design.T * expit(index) * expit(-index)) @ design
        return -log_expit((2 * failed - 1) * index).sum() - np.linalg.slogdet(information)[1] / 2

    return optimize.minimize(cost, np.zeros(len(free)), jac="3-point", options={"gtol": 1e-9})


@covers("PD_LOGIT_FIT", "method")
def test_firths_fit_and_its_penalised_likelihood_ratios(call):
    failed, ratios = FAILED[:40], RATIOS[:40]
    found = columns(call(*history(failed, ratios), method="firth"))
    design, every = np.c_[np.ones(40), ratios], [0, 1, 2, 3]
    whole = firth(design, failed, every)
    close(found["coefficient"], whole.x, 1e-4)
    without = np.array([firth(design, failed, every[:term] + every[term + 1 :]).fun for term in every[1:]])
    close(found["lr_p_value"][1:], stats.chi2.sf(2 * (without - whole.fun), 1), 1e-6)


@covers("PD_LOGIT_FIT", "output")
def test_summary_of_the_fit(call):
    found, model = dict(call(*history(), output="summary")), logit([0, 1, 2])
    close([found["log_likelihood"], found["pseudo_r2"]], [model.llf, model.prsquared], 1e-7)
    assert (found["rows"], found["failures"]) == (120, FAILED.sum())


@covers("PD_LOGIT_FIT", "stepwise p_enter")
def test_a_ratio_enters_below_p_enter(call):
    chance, term = min((p_value(term, [0]), term) for term in (1, 2))
    for factor, terms in ((1.01, [0, term]), (0.99, [0])):
        found = columns(call(*history(), stepwise=True, p_enter=chance * factor, p_remove=0.9))
        close(found["coefficient"], logit(terms).params, 1e-6)


@covers("PD_LOGIT_FIT", "p_remove")
def test_a_ratio_leaves_above_p_remove(call):
    # The third ratio is nearly the mean of the others: it enters first, and adds little once they are in.
    random = np.random.default_rng(1)
    ratios = random.uniform(0, 0.3, (600, 2))
    failed = (random.random(600) < expit(ratios @ [12, 12] - 4)).astype(int)
    ratios = np.c_[ratios, ratios.mean(axis=1) + random.normal(0, 0.04, 600)]
    chance = p_value(2, [0, 1], failed, ratios)
    for factor, terms in ((1.01, [0, 1, 2]), (0.99, [0, 1])):
        found = columns(call(*history(failed, ratios), stepwise=True, p_remove=chance * factor))
        close(found["coefficient"], logit(terms, failed, ratios).params, 1e-6)


# O'Keefe and Ufier (2016), Table 3F, in percent: 2011, the mean of 1990 to 2011, and that of 2008 and 2009.
TABLE_3F = {
    "A": ("AAA AA+ AA", 0, 1.05, 30.0),
    "A/B": ("AA+ AA AA- A+ A", 0, 1.03, 9.60),
    "B": ("AA- A+ A A-", 0, 0.77, 6.26),
    "B/C": ("A A- BBB+ BBB", 0, 0.90, 4.55),
    "C": ("BBB+ BBB BBB- BB+", 0.42, 1.59, 3.58),
    "C/D": ("BBB- BB+ BB BB-", 1.16, 2.03, 2.01),
    "D": ("BB BB- B+ B B-", 4.60, 2.96, 2.09),
    "D/E": ("B+ B B- CCC", 1.72, 3.93, 7.93),
    "E": ("CCC CC C", 13.33, 7.38, 18.16),
}
STATES = ["current", "through the cycle", "crisis"]


@covers("PD_RATING", "cap")
def test_every_rate_of_table_3f(call):
    for band, (_, *rates) in TABLE_3F.items():
        close([call(band, state, cap=False) for state in STATES], np.divide(rates, 100))


@covers("PD_RATING", "scale")
def test_every_long_term_rating_of_table_3f(call):
    for rating in {rating for listed, *_ in TABLE_3F.values() for rating in listed.split()}:
        rates = np.mean([rates for listed, *rates in TABLE_3F.values() if rating in listed.split()], axis=0)
        close([call(rating, state, scale="long_term", cap=False) for state in STATES], rates / 100)


@pytest.mark.parametrize(
    ("band", "rates"),
    # For all banks through the cycle Table 3F prints 1.71; the study uses the 1.77 of Tables 1F and 4F.
    [("A", [0, 0.77, 6.26]), ("A/B", [0, 0.77, 6.26]), ("ALL", [1.82, 1.77, 4.92])],
)
def test_capped_rates_and_those_of_all_banks(band, rates):
    close([udfs.PD_RATING(band, state) for state in STATES], np.divide(rates, 100))
