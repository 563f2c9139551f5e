"""Merton's (1974) two equations, solved for a firm's assets and their volatility.

Take amounts in units of discounted debt and volatilities over the whole horizon: equity e with
volatility w, assets v with volatility s. The equations are e = v N(d + s) - N(d) and w e = s v N(d + s),
where d is d2. Together they give s = w e / (e + N(d)) and v = (e + N(d)) / N(d + s), so d is the only
unknown. It solves g(d) = ln v - s d - s^2 / 2 = 0, and g falls through every root, so there is just one.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from finstab_xl.arrays import Bools, Floats

_MOST_STEPS = 100
# Newton's method squares the error, so the step after one this small would be lost in rounding.
_LAST_STEP = 1e-8
_SMALL_VOL = 1e-3
_ROOT_TWO_PI = math.sqrt(2 * math.pi)


@dataclass(frozen=True)
class ImpliedAssets:
    """What equity implies. Each figure is NaN where the solve did not converge."""

    assets: Floats
    asset_vol: Floats
    d2: Floats
    converged: Bools


def solve(equity: Floats, equity_vol: Floats, debt: Floats, rate: Floats, horizon: Floats) -> ImpliedAssets:
    """Assets and their yearly volatility. The arguments broadcast; `rate` is compounded continuously."""
    with np.errstate(all="ignore"):
        e, w, d = _reduced(equity, equity_vol, debt, rate, horizon)
        delta_assets = e + ndtr(d)
        s = w * e / delta_assets
        assets = delta_assets / ndtr(d + s) * np.exp(-rate * horizon) * debt
        return ImpliedAssets(assets, s / np.sqrt(horizon), d, np.isfinite(d))


def distance_to_default(
    equity: Floats,
    equity_vol: Floats,
    debt: Floats,
    rate: Floats,
    horizon: Floats,
    drift: Floats | None = None,
) -> Floats:
    """Standard deviations between expected log assets and log debt at the horizon. With no drift it is d2."""
    if drift is None:
        with np.errstate(all="ignore"):
            return _reduced(equity, equity_vol, debt, rate, horizon)[2]
    firm = solve(equity, equity_vol, debt, rate, horizon)
    return firm.d2 + (drift - rate) * np.sqrt(horizon) / firm.asset_vol


def _reduced(
    equity: Floats, equity_vol: Floats, debt: Floats, rate: Floats, horizon: Floats
) -> tuple[Floats, Floats, Floats]:
    """The e and w of this module's equations, and the d that solves them."""
    e, w = equity / debt / np.exp(-rate * horizon), equity_vol * np.sqrt(horizon)
    return e, w, _root(e, w) if np.ndim(e) or np.ndim(w) else _one_root(e, w)


def _bracket(e: Floats, w: Floats) -> tuple[Floats, Floats]:
    """Limits on d from v < 1 + e. The upper one is the answer for debt without risk, and the first guess."""
    equity_share = e / (1 + e)
    s = w * equity_share
    # N(d + w) is at least half the equity's share, and N(-t) is at most half of exp(-t^2 / 2).
    return -np.sqrt(-2 * np.log(equity_share)) - w, np.log1p(e) / s - s / 2


def _newton_step(d: Floats, e: Floats, w: Floats) -> Floats:
    """A step towards the root. It has the sign of g, so it also says on which side the root lies."""
    delta_assets = e + ndtr(d)
    s = w * e / delta_assets
    d1, middle = d + s, d + s / 2
    delta = ndtr(d1)
    log_assets = np.log(delta_assets / delta)
    if np.count_nonzero(small := s < _SMALL_VOL):
        # N(d + s) - N(d) loses its digits as s shrinks; its series about the midpoint does not.
        between = s * np.exp(-(middle**2) / 2) / _ROOT_TWO_PI * (1 + ((s * middle) ** 2 - s * s) / 24)
        log_assets = np.where(small, np.log1p((e - between) / delta), log_assets)
    # At the root, g' is -s times the variance of a standard normal cut off above d1.
    mills = np.exp(-d1 * d1 / 2) / (_ROOT_TWO_PI * delta)
    return (log_assets / s - middle) / (1 - mills * (mills + d1))


def _root(e: Floats, w: Floats) -> Floats:
    """The root of the equation in d, for each firm.

    Newton's method, halving the bracket where a step would leave it. Settled elements drop out.
    """
    e, w = np.broadcast_arrays(e, w)
    roots = np.full(e.shape, np.nan)
    places = np.flatnonzero((e > 0) & (w > 0))
    e, w = e.ravel()[places], w.ravel()[places]
    low, high = _bracket(e, w)
    d = high
    for _ in range(_MOST_STEPS):
        step = _newton_step(d, e, w)
        settled = np.abs(step) < _LAST_STEP * (1 + np.abs(d))
        done, left = np.flatnonzero(settled), np.flatnonzero(~settled)
        roots.put(places[done], d[done] + step[done])
        if not left.size:
            break
        places = places[left]
        e, w, d, step, low, high = (each[left] for each in (e, w, d, step, low, high))
        # A step is NaN where N(d1) underflows, far below the root.
        low, high = np.where(step < 0, low, d), np.where(step < 0, d, high)
        d = d + step
        d = np.where((low < d) & (d < high), d, (low + high) / 2)
    return roots


def _one_root(e: Floats, w: Floats) -> Floats:
    """The steps of `_root` for one firm, without the cost of arrays."""
    low, high = _bracket(e, w)
    d = high
    for _ in range(_MOST_STEPS if e > 0 and w > 0 else 0):
        step = _newton_step(d, e, w)
        if abs(step) < _LAST_STEP * (1 + abs(d)):
            return d + step
        low, high = (low, d) if step < 0 else (d, high)
        d = d + step if low < d + step < high else (low + high) / 2
    return d * np.nan
