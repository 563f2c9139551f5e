"""Assets, their volatility and their drift from a series of market values, for many firms at once.

`iterative` finds the volatility that the assets it implies show again (Vassalou and Xing, 2004). `mle`
maximises Duan's (1994) likelihood. `naive` solves nothing (Bharath and Shumway, 2008). A return across a
gap counts as one return over that longer time.
"""

import math
from dataclasses import dataclass, fields

import numpy as np
from scipy.special import ndtr

from finstab_xl.arrays import Bools, Floats, Ints
from finstab_xl.models.merton.claims import log_cover, mills_ratio

_MOST_STEPS = 80
# All three in the log of the volatility. Newton's last step is taken unchecked: it leaves about its square.
_TOLERANCE = 1e-8
_LAST_STEP = 1e-5
_LONGEST_STEP = 1.0
# Below this a volatility is rounding noise, as when a market value grows at one fixed rate.
_LEAST_VOL = 1e-9


@dataclass(frozen=True)
class Fit:
    """Firms' fitted assets, asset volatility and drift.

    One value per firm, at its last usable period. Each figure is NaN where the fit did not converge.

    `debt_noise` is the variance that changes in discounted debt add to assets, over their whole variance.
    `debt_drift` is the part of the drift that comes from growth in discounted debt.
    """

    assets: Floats
    asset_vol: Floats
    drift: Floats
    debt_noise: Floats
    debt_drift: Floats
    converged: Bools


@dataclass(frozen=True)
class _Paths:
    """Firms' market values and debt, prepared for the fit.

    Firms down and periods across, with gaps filled. `weight` is 1 over a return's years, or 0 for none.
    """

    equity: Floats
    log_debt: Floats
    years: Floats
    weight: Floats
    returns: Floats

    def of(self, firms: Ints | Bools) -> "_Paths":
        return _Paths(*(getattr(self, field.name)[firms] for field in fields(self)))

    def moments(self, logs: Floats) -> tuple[Floats, Floats, Floats]:
        """The yearly mean and variance of the changes in `logs`, and each change less its mean."""
        mean = (logs[:, -1] - logs[:, 0]) / self.years.sum(axis=1)
        surprise = np.diff(logs) - mean[:, None] * self.years
        return mean, self.covariance(surprise, surprise), surprise

    def covariance(self, surprise: Floats, changes: Floats) -> Floats:
        """The yearly covariance of two series of changes, of which the first has lost its mean."""
        return np.einsum("ij,ij,ij->i", surprise, changes, self.weight) / self.returns


def latest_rows(usable: Bools) -> Ints:
    """For each period (down) and firm, its latest usable period; before the first, that first one."""
    periods = np.arange(len(usable))[:, None]
    return np.maximum.accumulate(np.where(usable, periods, usable.argmax(axis=0)), axis=0)


def carried_forward(values: Floats, usable: Bools) -> Floats:
    """The values with each gap filled from the row that `latest_rows` gives."""
    return values if usable.all() else np.take_along_axis(values, latest_rows(usable), axis=0)


def fit(
    equity: Floats,
    debt: Floats,
    rate: Floats,
    method: str = "iterative",
    horizon: float = 1.0,
    periods_per_year: float = 252.0,
) -> Fit:
    """Each firm's assets, asset volatility and drift, fitted to its market values.

    Periods run down and firms across; `debt` and `rate` broadcast. A period with NaN or 0 is a gap.
    """
    with np.errstate(all="ignore"):
        equity, debt, rate = np.broadcast_arrays(equity, debt, rate)
        usable = (equity > 0) & (debt > 0) & np.isfinite(rate)
        equity, debt, rate = (carried_forward(a, usable).T.copy() for a in (equity, debt, rate))
        discounted = debt * np.exp(-rate * horizon)
        years = np.diff(latest_rows(usable), axis=0).T.copy() / periods_per_year
        returns = usable.sum(axis=0).astype(np.float64) - 1
        weight = np.where(years > 0, 1 / years, 0)
        paths = _Paths(equity / discounted, np.log(discounted / discounted[:, -1:]), years, weight, returns)

        growth, variance, _ = paths.moments(np.log(equity / equity[:, -1:]))
        equity_vol = np.sqrt(variance * returns / (returns - 1))
        equity_vol[~((returns > 1) & (equity_vol > _LEAST_VOL))] = np.nan
        equity_share = equity[:, -1] / (equity[:, -1] + debt[:, -1])
        if method == "naive":
            vol = equity_share * equity_vol + (1 - equity_share) * (0.05 + 0.25 * equity_vol)
            return _checked(equity[:, -1] + debt[:, -1], vol, np.expm1(growth), 0 * vol, 0 * vol)

        root = math.sqrt(horizon)
        # The method starts from the last day's leverage. The mean is nearer for a firm that has collapsed.
        start = equity_vol * (paths.equity / (1 + paths.equity)).mean(axis=1)
        vol, cover = _settle(paths, start, np.log1p(paths.equity), root, likelihood=False)
        if method == "mle":
            vol, cover = _settle(paths, np.where(np.isnan(vol), start, vol), cover, root, likelihood=True)
        mean, _, _ = paths.moments(cover + paths.log_debt)
        s = vol[:, None] * root
        d1 = cover[:, -1:] / s + s / 2
        pass_through = (ndtr(d1 - s) / (np.exp(cover[:, -1:]) * ndtr(d1)))[:, 0]
        debt_mean, debt_variance, _ = paths.moments(paths.log_debt)
        assets, noise = np.exp(cover[:, -1]) * discounted[:, -1], debt_variance * (pass_through / vol) ** 2
        return _checked(assets, vol, mean + vol**2 / 2, noise, debt_mean * pass_through)


def _checked(*figures: Floats) -> Fit:
    converged = np.asarray(np.isfinite(figures).all(axis=0))
    assets, vol, drift, noise, debt_drift = np.where(converged, figures, np.nan)
    return Fit(assets, vol, drift, noise, debt_drift, converged)


def _iterative_gap(
    paths: _Paths, vol: Floats, cover: Floats, mills: Floats, root: float
) -> tuple[Floats, Floats]:
    """The log of the volatility that the assets show over `vol`, and the slope of that in log `vol`."""
    _, variance, surprise = paths.moments(cover + paths.log_debt)
    slope = -1 - vol * root * paths.covariance(surprise, np.diff(mills)) / variance
    return np.log(variance / vol**2) / 2, slope


def _likelihood_gap(paths: _Paths, vol: Floats, cover: Floats, root: float) -> Floats:
    """Half the log of 1 plus the slope of the log likelihood in log `vol`, per return."""
    _, variance, surprise = paths.moments(cover + paths.log_debt)
    s = vol[:, None] * root
    d1 = cover / s + s / 2
    mills = mills_ratio(d1)
    jacobian = ((mills * (mills + d1))[:, 1:] * (paths.weight > 0)).sum(axis=1) / paths.returns
    shift = paths.covariance(surprise, np.diff(mills)) * root / vol
    return np.log(np.maximum(variance / vol**2 + jacobian + shift, 0.1)) / 2


def _settle(
    paths: _Paths, start: Floats, cover: Floats, root: float, *, likelihood: bool
) -> tuple[Floats, Floats]:
    """The volatility at which the gap is 0, and log assets over discounted debt. Settled firms drop out.

    The gap is above 0 where the volatility is too low, and the plain iteration steps by the gap itself.
    Newton's steps inside a bracket, or secant steps for the likelihood, reach the same point sooner.
    """
    vols, covers = np.full(start.shape, np.nan), np.full(cover.shape, np.nan)
    firms = np.flatnonzero(np.isfinite(start))
    if firms.size < start.size:
        paths, cover = paths.of(firms), cover[firms]
    at = np.log(start[firms])
    low, high = np.full(at.shape, -np.inf), np.full(at.shape, np.inf)
    before = gap_before = np.full(at.shape, np.nan)
    for _ in range(_MOST_STEPS if firms.size else 0):
        vol = np.exp(at)
        s = vol[:, None] * root
        cover, mills = log_cover(paths.equity, s, cover)
        if likelihood:
            gap = _likelihood_gap(paths, vol, cover, root)
            slope = (gap - gap_before) / (at - before)
        else:
            gap, slope = _iterative_gap(paths, vol, cover, mills, root)
        # Where the gap does not fall, the answer is far off and plain steps would crawl: lengthen them.
        stride = np.sign(gap) * np.fmax(np.abs(gap), 2 * np.abs(at - before))
        step = np.clip(np.where(slope < 0, -gap / slope, stride), -_LONGEST_STEP, _LONGEST_STEP)
        settled = (np.abs(gap) < _TOLERANCE) & ((np.abs(step) < _TOLERANCE) | (high - low < _TOLERANCE))
        close = (not likelihood) & (slope < -0.1) & (np.abs(step) < _LAST_STEP)

        low, high = np.where(gap > 0, at, low), np.where(gap > 0, high, at)
        after = np.where((low < at + step) & (at + step < high), at + step, (low + high) / 2)
        after = np.where(close, at + step, np.where(settled, at, after))
        cover = cover - mills * (np.exp(after)[:, None] * root - s)
        settled |= close
        vols[firms[settled]], covers[firms[settled]] = np.exp(after[settled]), cover[settled]
        before, gap_before, at = at, gap, after
        if not (left := ~settled & np.isfinite(gap) & (vol > _LEAST_VOL)).all():
            if not left.any():
                break
            paths, firms, cover = paths.of(left), firms[left], cover[left]
            at, before, gap_before, low, high = (a[left] for a in (at, before, gap_before, low, high))
    return vols, covers
