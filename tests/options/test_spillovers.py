"""The options of Delta CoVaR and connectedness, against SciPy's solver and statsmodels. The data is invented."""

import numpy as np
from scipy.optimize import linprog
from statsmodels.tsa.api import VAR
from support.options import close, covers

DAYS = np.busday_offset("2023-01-02", np.arange(300))
_RANDOM = np.random.default_rng(4)
MARKET = _RANDOM.normal(0, 0.012, 300)
RETURNS = MARKET[:, None] * [1.3, 0.7, 1] + _RANDOM.normal(0, 0.01, (300, 3))
RETURNS[1:, 1] += 0.5 * RETURNS[:-1, 0]
PERIOD = {"from_": str(DAYS[30]), "to": str(DAYS[270])}


def dated(values, names=("North", "South", "West")):
    return [["date", *names], *([str(day), *row] for day, row in zip(DAYS, values.tolist(), strict=True))]


@covers("DELTA_COVAR", "output from to skip_days")
def test_the_parts_of_delta_covar_in_a_period_less_one_day(call):
    table = call(
        dated(RETURNS), dated(MARKET[:, None], ["index"]), output="table", skip_days=str(DAYS[99]), **PERIOD
    )
    rows = np.r_[30:99, 100:271]
    firm, count = RETURNS[rows, 0], len(rows)
    costs = np.r_[0, 0, [0.05] * count, [0.95] * count]
    sides = np.column_stack([np.ones(count), firm, np.eye(count), -np.eye(count)])
    bounds = [(None, None)] * 2 + [(0, None)] * 2 * count
    alpha, beta = linprog(costs, A_eq=sides, b_eq=MARKET[rows], bounds=bounds).x[:2]
    low, median = np.quantile(firm, [0.05, 0.5])
    close(table[1][1:], [alpha, beta, -low, median, -alpha - beta * low, beta * (median - low), count])


@covers("CONNECTEDNESS", "lags horizon method output from to")
def test_cholesky_shares_are_those_of_statsmodels(call):
    table = call(dated(RETURNS), lags=3, horizon=2, method="cholesky", output="table", **PERIOD)
    close([row[1:] for row in table[1:]], VAR(RETURNS[30:271]).fit(3).fevd(2).decomp[:, -1])


@covers("CONNECTEDNESS", "skip_days")
def test_a_skipped_day_is_neither_fitted_nor_a_lag(call):
    rows = np.r_[1:99, 101:300]
    design = np.column_stack([np.ones(len(rows)), RETURNS[rows - 1]])
    residuals = RETURNS[rows] - design @ np.linalg.lstsq(design, RETURNS[rows])[0]
    squares = np.corrcoef(residuals.T) ** 2
    found = call(dated(RETURNS), lags=1, horizon=1, skip_days=f"South:{DAYS[99]}")
    close(found, 1 - np.mean(1 / squares.sum(axis=1)))
