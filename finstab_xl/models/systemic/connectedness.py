"""Connectedness (Diebold and Yilmaz 2009, 2012): shares of forecast-error variance in a vector autoregression.

Series have periods down, oldest first, and NaN for a gap. In a table of shares, rows receive and columns give.
"""

import numpy as np

from finstab_xl.arrays import Bools, Floats, Ints
from finstab_xl.errors import OutOfRange

# What is left of a series, over its own size, once others explain it all.
_NOTHING_LEFT = 1e-7


def fitted_rows(series: Floats, lags: int) -> Ints:
    """The rows on which every series has a figure, as it has on the `lags` rows before."""
    gaps = np.r_[0, np.cumsum(np.isnan(series).any(axis=1))]
    return np.flatnonzero(gaps[lags + 1 :] == gaps[: -lags - 1]) + lags


def least_rows(count: int, lags: int) -> int:
    """The fewest fitted rows for which the residuals' covariance has full rank."""
    return count * (lags + 1) + 1


def redundant(series: Floats) -> Bools:
    """Which columns, of rows without gaps, are constant or follow exactly from those to their left."""
    centred = _scaled(series - series[0])
    centred = _scaled(centred - centred.mean(axis=0))
    found = np.zeros(series.shape[1], dtype=bool)
    for column in range(series.shape[1]):
        size = np.linalg.norm(centred[:, column])
        found[column] = size < _NOTHING_LEFT
        if not found[column]:
            axis = centred[:, column] / size
            centred -= np.outer(axis, axis @ centred)
    return found


def variance_shares(series: Floats, lags: int, horizon: int, *, cholesky: bool = False) -> Floats:
    """The share of each row's forecast-error variance that is due to each column's shocks. Rows add to 1."""
    rows, count = fitted_rows(series, lags), series.shape[1]
    # The shares do not depend on units, and equal ones keep the fit well conditioned.
    series = _scaled(series - np.nanmean(series, axis=0))
    design = np.hstack([series[rows - lag] for lag in range(1, lags + 1)])
    design, response = design - design.mean(axis=0), series[rows] - series[rows].mean(axis=0)
    slopes, _, rank, _ = np.linalg.lstsq(design, response, rcond=None)
    residuals = response - design @ slopes
    root = np.transpose(np.linalg.qr(residuals, mode="r"))
    if rank < design.shape[1] or np.abs(np.diag(root)).min() < _NOTHING_LEFT:
        raise OutOfRange(
            "found a series that earlier rows predict exactly, such as a counter or a lagged copy; leave it out"
        )
    covariance = root @ root.T
    responses = [root if cholesky else covariance / np.sqrt(np.diag(covariance))]
    steps, squares = np.split(slopes.T, lags, axis=1), responses[0] ** 2
    with np.errstate(all="ignore"):
        for _ in range(1, horizon):
            terms = (step @ earlier for step, earlier in zip(steps, responses, strict=False))
            responses = [sum(terms, np.zeros((count, count))), *responses[: lags - 1]]
            squares += responses[0] ** 2
        shares: Floats = squares / squares.sum(axis=1, keepdims=True)
    if not np.isfinite(shares).all():
        raise OutOfRange("the forecasts grow without bound; expected returns or volatilities, not levels")
    return shares


def directions(shares: Floats) -> tuple[Floats, Floats]:
    """What each series receives from the others, and what it gives to them. The mean of either is the total."""
    others = shares - np.diag(np.diag(shares))
    return others.sum(axis=1), others.sum(axis=0)


def chance_total(count: int, rows: int, lags: int, *, cholesky: bool = False) -> float:
    """About the total that unrelated series show: each estimated slope or correlation adds 1 / rows."""
    noise = (count - 1) * (lags + (0.5 if cholesky else 1)) / rows
    return noise / (1 + noise)


def _scaled(values: Floats) -> Floats:
    largest = np.nanmax(np.abs(values), axis=0)
    values = values / np.where(largest > 0, largest, 1)
    return np.asarray(values / np.maximum(np.sqrt(np.nansum(values**2, axis=0)), 1))
