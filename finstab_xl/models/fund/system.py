"""The banking system as the samplers see it: who fails given the economy, and what follows."""

from collections.abc import Callable
from functools import reduce
from operator import iadd
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammainccinv, gammaincinv, ndtr, ndtri, stdtrit

from finstab_xl.models.fund.inputs import Floats, Portfolio, Settings

# Shares on this grid add without rounding, so one set of failures has one loss in any unit of account.
_GRID = 2.0**44
_SLAB = 2**19


def _shares(amounts: Floats) -> Floats:
    return np.rint(amounts / (amounts.sum() or 1.0) * _GRID) / _GRID


def mixing(df: float, level: Floats) -> Floats:
    """Quantiles of sqrt(chi-square / df), which divides every return under the t copula."""
    return np.sqrt(np.maximum(gammaincinv(df / 2, np.minimum(level, 1 - 1e-16)) * 2 / df, 1e-300))


class Outcome(NamedTuple):
    """The losses and systemic failures of a set of draws.

    One value per draw. Losses are shares of the loss if every bank failed.
    """

    loss: Floats
    systemic_loss: Floats
    systemic_failures: Floats
    scores: Floats


class System:
    """A portfolio under given settings, largest loss first, with amounts as shares of their totals.

    A case that shares another's draws takes that one's `order`, so each bank meets the same shocks.
    """

    def __init__(
        self, portfolio: Portfolio, settings: Settings, order: NDArray[np.intp] | None = None
    ) -> None:
        self.settings = settings
        self.banks = portfolio.loss.size
        self.order = np.argsort(-_shares(portfolio.loss), kind="stable") if order is None else order
        self.loss = _shares(portfolio.loss)[self.order]
        self.smallest_loss = float(self.loss[self.loss > 0].min(initial=1.0))

        self.borrowing = np.zeros(self.banks)
        self.dependent = np.zeros(self.banks)
        borrowing, assets = portfolio.interbank_borrowing, portfolio.total_assets
        if settings.systemic and borrowing is not None and assets is not None and borrowing.any():
            self.borrowing = _shares(borrowing)[self.order]
            # "At least" must hold for a bank exactly on the line, however its figures were rounded.
            self.dependent[:] = (borrowing >= settings.freeze_dependence * assets * (1 - 1e-12))[self.order]
        self.can_freeze = bool(self.dependent.any())
        self.trigger = max(settings.freeze_trigger - self.banks / _GRID, 1 / _GRID)
        self.dependent_loss = float((self.loss * self.dependent).sum())

        pd, rho = portfolio.pd[self.order], portfolio.rho[self.order]
        if np.ptp(pd) == 0 and np.ptp(rho) == 0:
            pd, rho = pd[:1], rho[:1]
        self._loading = np.sqrt(rho)[:, None]
        self._own_sd = np.sqrt(np.maximum(1 - rho, 1e-24))[:, None]
        credit = ndtri(pd)
        either = credit.copy()
        either[(pd > 0) & (pd < 0.5)] *= settings.liquidity_band
        self._credit_line, self._failure_line = self._line(credit), self._line(either)

    def _line(self, normal_line: Floats) -> Floats:
        """A copula changes which banks fail together, not how often each does, by either channel."""
        line = normal_line.copy()
        if self.settings.copula_df is not None:
            finite = np.isfinite(line)
            tail = np.maximum(ndtr(-np.abs(line[finite])), 1e-30)
            line[finite] = np.copysign(stdtrit(self.settings.copula_df, tail), line[finite])
        return line[:, None]

    def distress(self, factor: Floats, scale: Floats, banks: NDArray[np.intp] | None = None) -> Floats:
        """The own shock below which a bank fails: banks (one row if all are alike) by economies."""
        rows = slice(None) if banks is None or len(self._loading) == 1 else banks
        common = self._loading[rows] * (self.settings.factor_mean + self.settings.factor_sd * factor)
        return (self._failure_line[rows] * scale - common) / self._own_sd[rows]

    def failure_rates(self) -> tuple[Floats, Floats]:
        """Each bank's chance of a credit failure, and of a credit or liquidity failure. Not simulated."""
        scale, weight = np.ones(1), np.ones(1)
        if (df := self.settings.copula_df) is not None:
            score = np.linspace(-9, 9, 361)
            tail = ndtr(-np.abs(score))
            scale = np.where(score < 0, mixing(df, tail), np.sqrt(gammainccinv(df / 2, tail) * 2 / df))
            weight = np.exp(-(score**2) / 2)
        mean = self._loading * self.settings.factor_mean
        sd = np.hypot(self._loading * self.settings.factor_sd, self._own_sd)
        credit, either = (
            np.broadcast_to(
                (ndtr((line * scale - mean) / sd) * weight).sum(axis=1) / weight.sum(), self.banks
            )
            for line in (self._credit_line, self._failure_line)
        )
        return credit, either


def slabs(banks: int, draws: int) -> list[slice]:
    """A few banks at a time, so that the work stays in the cache."""
    step = max(8, _SLAB // draws // 8 * 8)
    return [slice(first, min(first + step, banks)) for first in range(0, banks, step)]


def failure_limits(chance: Floats, banks: int) -> NDArray[np.uint32]:
    """A bank fails where its uniform, an even 32-bit integer, is below this. Chances of 0 and 1 are exact."""
    return np.broadcast_to((chance * (2.0**32 - 1)).astype(np.uint32), (banks, *chance.shape[1:]))


class Ledger:
    """Tables that add up the failed banks of each draw, eight banks to a look-up.

    That is quicker than a matrix product and, unlike BLAS, always adds in the same order.
    `scores` are further rows of one value per bank, to be summed over the banks that fail by themselves.
    """

    def __init__(self, system: System, scores: Floats | None = None) -> None:
        self._system = system
        rows = [system.loss]
        if system.can_freeze:
            rows += [system.borrowing, system.loss * system.dependent, system.dependent]
        self._first_score = len(rows)
        if scores is not None:
            rows += list(scores)
        octets = -(-system.banks // 8)
        values = np.zeros((octets * 8, len(rows)))
        values[: system.banks] = np.transpose(rows)
        table = np.zeros((octets, 256, len(rows)))
        for bit in range(8):
            table[:, 1 << bit : 2 << bit] = table[:, : 1 << bit] + values[bit::8, None]
        self._tables = table

    def _sums(self, first_bank: int, uniforms: NDArray[np.uint32], limits: NDArray[np.uint32]) -> Floats:
        banks = len(uniforms)
        octets = -(-banks // 8)
        failed = np.empty((octets * 8, *uniforms.shape[1:]), dtype=np.bool_)
        np.less(uniforms, limits, out=failed[:banks])
        failed[banks:] = False
        # Eight draws at a time, move each bank's flag to its own bit.
        words = failed.reshape(octets, 8, -1).view(np.uint64)
        words <<= np.arange(8, dtype=np.uint64)[:, None]
        patterns = np.bitwise_or.reduce(words, axis=1).view(np.uint8)
        # One table at a time: all the look-ups together would not fit the cache.
        tables = self._tables[first_bank // 8 : first_bank // 8 + octets]
        found = (table.take(own, axis=0, mode="clip") for table, own in zip(tables, patterns, strict=True))
        return reduce(iadd, found)

    def outcome(self, uniforms: Callable[[slice], NDArray[np.uint32]], chance: Floats, draws: int) -> Outcome:
        """A bank (first axis) fails where its uniform is below its chance. Draws come in eights.

        `uniforms` is asked for a few banks at a time, in order.
        """
        system = self._system
        limits, parts = failure_limits(chance, system.banks), slabs(system.banks, draws)
        sums = reduce(iadd, (self._sums(slab.start, uniforms(slab), limits[slab]) for slab in parts)).T
        scores = sums[self._first_score :]
        if not system.can_freeze:
            none = np.zeros(sums.shape[1])
            return Outcome(sums[0].copy(), none, none, scores)
        frozen = sums[1] >= system.trigger
        systemic_loss = (system.dependent_loss - sums[2]) * frozen
        systemic_failures = (system.dependent.sum() - sums[3]) * frozen
        return Outcome(sums[0] + systemic_loss, systemic_loss, systemic_failures, scores)
