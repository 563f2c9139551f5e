"""What a firm's assets and their volatility say about its debt, and what its equity says about its assets."""

import math

import numpy as np
from scipy.special import ndtr

from finstab_xl.arrays import Floats
from finstab_xl.models.merton.solve import distance_to_default, solve

_MOST_STEPS = 60
# In standard deviations. Halley's method cubes the error, so the next step would be lost in rounding.
_LAST_STEP = 1e-4
_ROOT_TWO_PI = math.sqrt(2 * math.pi)


def distance(assets: Floats, asset_vol: Floats, debt: Floats, drift: Floats, horizon: float) -> Floats:
    """The distance to default. Its normal tail is the probability of default."""
    return (np.log(assets / debt) + (drift - asset_vol**2 / 2) * horizon) / (asset_vol * math.sqrt(horizon))


def debt_and_drift(
    assets: Floats, asset_vol: Floats, debt: Floats, drift: Floats, dd: Floats, horizon: float
) -> tuple[Floats, Floats]:
    """Debt and drift, with a gap in one filled from the other: the distance to default ties them."""
    margin = dd * asset_vol * np.sqrt(horizon) + asset_vol**2 / 2 * horizon
    debt = np.where(np.isnan(debt), assets * np.exp(drift * horizon - margin), debt)
    return debt, np.where(np.isnan(drift), (margin - np.log(assets / debt)) / horizon, drift)


def default_barrier(liabilities: Floats, long_term: Floats) -> Floats:
    """Short-term plus half of long-term liabilities."""
    return liabilities - long_term / 2


def put(assets: Floats, asset_vol: Floats, debt: Floats, rate: Floats, horizon: float) -> Floats:
    """The creditors' expected loss, discounted and risk-neutral: a put on the assets, struck at the debt."""
    d2 = distance(assets, asset_vol, debt, rate, horizon)
    return debt * np.exp(-rate * horizon) * _put_share(d2, asset_vol * math.sqrt(horizon))


def log_cover(equity: Floats, vol: Floats, start: Floats | None = None) -> tuple[Floats, Floats]:
    """Log assets for which a call is worth `equity`, both over discounted debt; NaN where there is none.

    `vol` is over the whole horizon. The second result is `mills_ratio` at d1, to about eight digits.
    The log of a call is concave in log assets, so Newton's method on it converges from any start.
    Halley's correction, held within bounds, saves steps.
    """
    ceiling = np.log1p(equity)
    x, equity, vol = np.broadcast_arrays(ceiling if start is None else np.fmin(start, ceiling), equity, vol)
    return _refined(x, equity, vol, _MOST_STEPS)


def _refined(x: Floats, equity: Floats, vol: Floats, steps: int) -> tuple[Floats, Floats]:
    """Up to `steps` steps of `log_cover`. Once most elements have settled, the rest go on alone."""
    for left in reversed(range(steps)):
        d1 = x / vol + vol / 2
        delta = ndtr(d1)
        delta_assets = np.exp(x) * delta
        call = delta_assets - ndtr(d1 - vol)
        elasticity, mills = delta_assets / call, np.exp(-0.5 * d1 * d1) / (_ROOT_TWO_PI * delta)
        step = np.log(equity / call) / elasticity
        step /= np.clip(1 + 0.5 * step * (1 + mills / vol - elasticity), 0.7, 1.5)
        x = x + step
        unsettled = np.abs(step) > _LAST_STEP * vol
        count = np.count_nonzero(unsettled)
        if not left or count <= 0.7 * x.size:
            break
    mills *= 1 - (mills + d1) * step / vol
    if count and left:
        x[unsettled], mills[unsettled] = _refined(x[unsettled], equity[unsettled], vol[unsettled], left)
    elif count:
        x = np.where(unsettled, np.nan, x)
    return x, mills


def implied_assets(equity: Floats, asset_vol: Floats, debt: Floats, rate: Floats, horizon: float) -> Floats:
    discounted = debt * np.exp(-rate * horizon)
    cover, _ = log_cover(equity / discounted, asset_vol * math.sqrt(horizon))
    return discounted * np.exp(cover)


def equity_volatility(
    equity: Floats, assets: Floats, asset_vol: Floats, debt: Floats, rate: Floats, horizon: float
) -> Floats:
    """The volatility of equity at which the two equations give these assets and their volatility."""
    d1 = distance(assets, asset_vol, debt, rate, horizon) + asset_vol * math.sqrt(horizon)
    return np.asarray(ndtr(d1) * asset_vol * assets / equity)


def mills_ratio(d: Floats) -> Floats:
    """The normal density over the distribution. At d1 it is minus the slope of `log_cover` in `vol`."""
    return np.exp(-d * d / 2) / (_ROOT_TWO_PI * ndtr(d))


def from_equity(
    figure: str,
    equity: Floats,
    equity_vol: Floats,
    debt: Floats,
    rate: Floats,
    horizon: Floats,
    drift: Floats | None = None,
) -> Floats:
    """One figure of Merton's model, from a firm's equity and its volatility.

    `pd`, `assets`, `asset_vol`, `put` or `spread` by the two equations. Only `pd` depends on the drift.
    """
    if figure == "pd":
        return ndtr(-distance_to_default(equity, equity_vol, debt, rate, horizon, drift))
    firm = solve(equity, equity_vol, debt, rate, horizon)
    if figure in ("assets", "asset_vol"):
        return firm.assets if figure == "assets" else firm.asset_vol
    vol, discounted = firm.asset_vol * np.sqrt(horizon), debt * np.exp(-rate * horizon)
    lost = _put_share(firm.d2, vol)
    if figure == "put":
        return discounted * lost
    # Debt that is nearly worthless is valued directly, since 1 - lost has no digits left.
    kept = ndtr(firm.d2) + firm.assets / discounted * ndtr(-firm.d2 - vol)
    return -np.where(lost < 0.5, np.log1p(-lost), np.log(kept)) / horizon


def _put_share(d2: Floats, vol: Floats) -> Floats:
    """The put over discounted debt."""
    return np.maximum(ndtr(-d2) - np.exp(vol * (d2 + vol / 2)) * ndtr(-d2 - vol), 0)
