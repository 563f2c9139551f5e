"""A firm's model, and its return on given paths of the market. Returns are 100 x log(1 + r)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from finstab_xl.arrays import Bools, Floats, Ints
from finstab_xl.models.systemic.dcc import Dcc
from finstab_xl.models.systemic.garch import Garch

# A daily volatility of 100%. It keeps an explosive path from overflowing.
MOST_VARIANCE = 1e4
# Firms times paths at a time, so that the working arrays stay in the processor's cache.
_CELLS = 24_000
# The most shocks held at once.
_SHOCKS = 8_000_000
_BANDS = 10


@dataclass(frozen=True)
class FirmModel:
    """A firm's fitted GARCH and DCC models. `traded` marks the market's days on which the firm has a return."""

    garch: Garch
    dcc: Dcc
    traded: Bools


def log_returns(
    firms: Sequence[FirmModel], market: Floats, days: Ints, random: np.random.Generator
) -> Floats:
    """Firms by paths. `market` holds the market's residuals, and `days` (steps by paths) those drawn.

    All firms use the same random numbers, so none depends on which others are passed.
    """
    shocks = market.astype(np.float32).take(days)
    complete = all(firm.traded.all() for firm in firms)
    spare = np.empty(0) if complete else random.random(days.shape)
    size = max(1, min(_CELLS // days.shape[1], _SHOCKS // days.size, len(firms)))
    own = np.empty((size, *days.shape), np.float32)
    results = []
    for start in range(0, len(firms), size):
        batch = firms[start : start + size]
        for row, firm in zip(own, batch, strict=False):
            if firm.traded.all():
                # Every day is in range. "wrap" is only the quickest mode.
                firm.dcc.own_shocks.astype(np.float32).take(days, out=row, mode="wrap")
            else:
                row[:] = _shocks_with_gaps(firm, market, days, spare)
        results.append(_run(batch, shocks, own[: len(batch)]))
    return np.concatenate(results)


def _shocks_with_gaps(firm: FirmModel, market: Floats, days: Ints, spare: Floats) -> Floats:
    """The firm's shock of each day drawn.

    For a day that it lacks, one of its own days is drawn from the same tenth of the market's residuals.
    """
    shocks = firm.dcc.own_shocks
    by_day = np.zeros(market.size)
    by_day[firm.traded] = shocks
    drawn = by_day.take(days)
    lacking = np.flatnonzero(~firm.traded.take(days))
    bands = market.argsort(kind="stable").argsort() * _BANDS // market.size
    places = (bands.take(days.take(lacking)) + spare.take(lacking)) * (shocks.size / _BANDS)
    in_order = shocks[market[firm.traded].argsort(kind="stable")]
    drawn.put(lacking, in_order.take(places.astype(np.int64), mode="clip"))
    return drawn


def _aligned(shape: tuple[int, ...], fill: ArrayLike = 0) -> np.ndarray:
    """An array of single precision that starts on a cache line, where the processor works on it fastest."""
    size = math.prod(shape)
    room = np.empty(size + 16, np.float32)
    array = room[-room.ctypes.data % 64 // 4 :][:size].reshape(shape)
    array[:] = fill
    return array


def _run(firms: Sequence[FirmModel], market: np.ndarray, own: np.ndarray) -> Floats:
    """The firms' simulated log returns over the horizon.

    Single precision halves the time, and its error is far below that of the sampling.
    """
    shape = len(firms), market.shape[1]

    def each(values: Sequence[object]) -> list[np.ndarray]:
        return [_aligned(shape, column[:, None]) for column in np.array(values).T]

    garch, dcc = [firm.garch for firm in firms], [firm.dcc for firm in firms]
    omega, alpha, gamma, beta, variance = each(
        [(g.omega, g.alpha, g.gamma, g.beta, min(g.next_variance, MOST_VARIANCE)) for g in garch]
    )
    a, b = each([(d.a, d.b) for d in dcc])
    pull, _, joint_pull = each([(1 - d.a - d.b) * d.target for d in dcc])
    q_firm, q_market, q_joint = each([d.next_q for d in dcc])
    total, zero, shock, residual, work, other = (_aligned(shape) for _ in range(6))
    most = _aligned(shape, MOST_VARIANCE)
    # Every result goes into an array that is already in the cache.
    for step, drawn in enumerate(market):
        shock[:] = drawn
        # residual = rho shock + sqrt(1 - rho^2) own
        np.sqrt(np.multiply(q_firm, q_market, work), work)
        rho = np.divide(q_joint, work, work)
        np.multiply(rho, shock, residual)
        np.subtract(1, np.square(rho, work), work)
        np.sqrt(np.abs(work, work), work)
        work *= own[:, step]
        residual += work
        # variance = omega + (alpha error + gamma min(error, 0)) error + beta variance
        error = np.multiply(np.sqrt(variance, work), residual, work)
        total += error
        variance *= beta
        variance += omega
        np.minimum(error, zero, out=other)
        other *= gamma
        other += alpha * error
        other *= error
        variance += other
        np.minimum(variance, most, out=variance)
        weighted = np.multiply(a, residual, work)
        residual *= weighted
        weighted *= shock
        shock *= shock
        shock *= a
        for q, constant, news in (
            (q_firm, pull, residual),
            (q_market, pull, shock),
            (q_joint, joint_pull, weighted),
        ):
            q *= b
            q += constant
            q += news
    drift = len(market) * np.array([[g.mu] for g in garch])
    result: Floats = total + drift
    return result
