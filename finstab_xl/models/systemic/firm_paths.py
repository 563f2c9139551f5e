"""A firm's model, and its return on given paths of the market. Returns are 100 x log(1 + r)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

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
class Firm:
    """`traded` marks the market's days on which the firm has a return."""

    garch: Garch
    dcc: Dcc
    traded: Bools


def log_returns(firms: Sequence[Firm], market: Floats, days: Ints, random: np.random.Generator) -> Floats:
    """Firms by paths. `market` holds the market's residuals, and `days` (steps by paths) those drawn.

    All firms use the same random numbers, so none depends on which others are passed.
    """
    shocks = market.astype(np.float32).take(days)
    complete = all(firm.traded.all() for firm in firms)
    spare = np.empty(0) if complete else random.random(days.shape)
    size = max(1, min(_CELLS // days.shape[1], _SHOCKS // days.size))
    results = []
    for start in range(0, len(firms), size):
        batch = firms[start : start + size]
        own = np.empty((len(batch), *days.shape), np.float32)
        for row, firm in zip(own, batch, strict=True):
            row[:] = _own_shocks(firm, market, days, spare)
        results.append(_run(batch, shocks, own))
    return np.concatenate(results)


def _own_shocks(firm: Firm, market: Floats, days: Ints, spare: Floats) -> Floats:
    """The firm's shock of each day drawn.

    For a day that it lacks, one of its own days is drawn from the same tenth of the market's residuals.
    """
    shocks = firm.dcc.own_shocks
    if firm.traded.all():
        return shocks.take(days)
    by_day = np.zeros(market.size)
    by_day[firm.traded] = shocks
    drawn = by_day.take(days)
    lacking = np.flatnonzero(~firm.traded.take(days))
    bands = market.argsort(kind="stable").argsort() * _BANDS // market.size
    places = (bands.take(days.take(lacking)) + spare.take(lacking)) * (shocks.size / _BANDS)
    in_order = shocks[market[firm.traded].argsort(kind="stable")]
    drawn.put(lacking, in_order.take(places.astype(np.int64), mode="clip"))
    return drawn


def _run(firms: Sequence[Firm], market: np.ndarray, own: np.ndarray) -> Floats:
    """Single precision halves the time, and its error is far below that of the sampling."""

    def each(values: Sequence[object]) -> np.ndarray:
        return np.array(values, np.float32).T[..., None].repeat(market.shape[1], axis=-1)

    garch, dcc = [firm.garch for firm in firms], [firm.dcc for firm in firms]
    omega, alpha, gamma, beta = each([(g.omega, g.alpha, g.gamma, g.beta) for g in garch])
    variance = each([min(g.next_variance, MOST_VARIANCE) for g in garch])
    a, b = each([(d.a, d.b) for d in dcc])
    pull, _, joint_pull = each([(1 - d.a - d.b) * d.target for d in dcc])
    q_firm, q_market, q_joint = each([d.next_q for d in dcc])
    total, zero, most = np.zeros_like(a), np.zeros_like(a), np.full_like(a, MOST_VARIANCE)
    for step, shock in enumerate(market):
        rho = q_joint / np.sqrt(q_firm * q_market)
        residual = rho * shock + np.sqrt(np.abs(1 - rho * rho)) * own[:, step]
        error = np.sqrt(variance) * residual
        total += error
        variance *= beta
        variance += omega
        variance += (alpha * error + gamma * np.minimum(error, zero)) * error
        np.minimum(variance, most, out=variance)
        weighted = a * residual
        for q, constant, news in (
            (q_firm, pull, weighted * residual),
            (q_market, pull, a * (shock * shock)),
            (q_joint, joint_pull, weighted * shock),
        ):
            q *= b
            q += constant
            q += news
    drift = len(market) * np.array([[g.mu] for g in garch])
    result: Floats = total + drift
    return result
