"""Returns for the GARCH, DCC and LRMES tests, and the two models written out day by day."""

import csv
import math
from pathlib import Path

import numpy as np

from finstab_xl.models.systemic.dcc import fit_dcc
from finstab_xl.models.systemic.garch import fit_gjr
from support import us_market

with (Path(__file__).parent.parent / "data" / "garch_dcc.csv").open(encoding="utf-8") as file:
    REFERENCE = {row.pop("firm"): {k: float(v) for k, v in row.items()} for row in csv.DictReader(file)}


def invented_returns(firms=3, days=1000, seed=0):
    """Simple returns of the firms and of the market: GJR variances, fat tails, a wandering correlation."""
    shocks = np.random.default_rng(seed).standard_t(8, (days, firms + 1)) * math.sqrt(6 / 8)
    rho = 0.55 + 0.3 * np.sin(np.arange(days) / 60)[:, None]
    shocks[:, 1:] = rho * shocks[:, :1] + np.sqrt(1 - rho**2) * shocks[:, 1:]
    variance = np.ones(firms + 1)
    for shock in shocks:
        shock *= np.sqrt(variance)
        variance = 0.03 + (0.02 + 0.12 * (shock < 0)) * shock**2 + 0.89 * variance
    return np.expm1(1.6 * shocks[:, 1:] / 100), np.expm1(shocks[:, 0] / 100)


def us_returns(folder, last, days=1250):
    """The names, and the simple returns of the 20 firms and of the S&P 500."""
    header, *rows = us_market.prices(folder, last=last)
    firms = np.array([row[1:] for row in rows[-days - 1 :]])
    market = np.array([row[1] for row in us_market.index(folder, last=last)[1:][-days - 1 :]])
    with np.errstate(invalid="ignore"):
        return header[1:], firms[1:] / firms[:-1] - 1, market[1:] / market[:-1] - 1


def next_variance(fit, variance, error):
    return fit.omega + (fit.alpha + fit.gamma * (error < 0)) * error**2 + fit.beta * variance


def dcc_by_day(firm, market, a, b):
    """Each day's Q as a matrix, with the forecast last, and the log likelihood but for its constant."""
    target = np.corrcoef(firm, market)
    matrices, loglik = [target], 0.0
    for z in np.column_stack([firm, market]):
        q = matrices[-1]
        correlation = q / np.sqrt(np.outer(q.diagonal(), q.diagonal()))
        loglik -= 0.5 * (np.log(np.linalg.det(correlation)) + z @ np.linalg.solve(correlation, z))
        matrices.append((1 - a - b) * target + a * np.outer(z, z) + b * q)
    return np.array(matrices), loglik


def plain_bootstrap(firm, market, days, fall):
    """Brownlees and Engle's steps with no aiming, in double precision. `days` is steps by paths.

    Gives the firm's simple return on each path that crashed.
    """
    own, index = fit_gjr(100 * np.log1p(firm)), fit_gjr(100 * np.log1p(market))
    variance, total = index.next_variance, 0.0
    for day in days:
        error = np.sqrt(variance) * index.residuals[day]
        variance, total = next_variance(index, variance, error), total + index.mu + error
    days = days[:, np.expm1(total / 100) < -fall]

    pair = fit_dcc(own.residuals, index.residuals)
    history, _ = dcc_by_day(own.residuals, index.residuals, pair.a, pair.b)
    past = (history[:, 0, 1] / np.sqrt(history[:, 0, 0] * history[:, 1, 1]))[:-1]
    orthogonal = (own.residuals - past * index.residuals) / np.sqrt(1 - past**2)
    q, variance, total = history[-1][..., None], own.next_variance, 0.0
    for day in days:
        rho = q[0, 1] / np.sqrt(q[0, 0] * q[1, 1])
        shock = index.residuals[day]
        z = np.array([rho * shock + np.sqrt(1 - rho**2) * orthogonal[day], shock])
        error = np.sqrt(variance) * z[0]
        variance, total = next_variance(own, variance, error), total + own.mu + error
        q = (1 - pair.a - pair.b) * history[0][..., None] + pair.a * z[:, None] * z + pair.b * q
    return np.expm1(total / 100)
