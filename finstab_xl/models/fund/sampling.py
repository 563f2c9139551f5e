"""The two samplers. Each makes a round of draws in chunks that can be made in any order."""

from collections.abc import Callable
from functools import cache
from math import isqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from finstab_xl.models.fund.inputs import Floats
from finstab_xl.models.fund.system import Ledger, Outcome, System, mixing
from finstab_xl.models.fund.tilt import Tilt
from finstab_xl.models.fund.uniforms import PARTS, design, even_integers, stream


class Chunk(NamedTuple):
    """Draws, with weights (blocks by draws) that average 1 over a round.

    Blocks 2k and 2k + 1 are independent draws from stratum `first_stratum` + k. Tilted draws have
    `failures`: a row of each bank's expected weight of failures in these economies, and a row of its variance.
    """

    outcome: Outcome
    weight: Floats
    first_stratum: int = 0
    observed: Any = None
    failures: Floats | None = None


class Shocks(NamedTuple):
    """A chunk's random numbers. A bank of any system fails where its uniform is below its `chance`.

    There are `draws` of them, and those past the chunk's weights are spare.
    """

    uniforms: Callable[[slice], NDArray[np.uint32]]
    chance: Callable[[System], Floats]
    draws: int

    def outcome(self, system: System, ledger: Ledger, kept: int) -> Outcome:
        return _first(ledger.outcome(self.uniforms, self.chance(system), self.draws), kept)


# Looks at each chunk as it is made, on the thread that makes it.
Observer = Callable[[Chunk, Shocks], Any]
_OBSERVER_BYTES = 48 * 2**20


def _first(outcome: Outcome, kept: int) -> Outcome:
    return Outcome(*(values[..., :kept] for values in outcome))


def _remembered(
    uniforms: Callable[[slice], NDArray[np.uint32]],
) -> Callable[[slice], NDArray[np.uint32]]:
    between = cache(lambda first, stop: uniforms(slice(first, stop)))
    return lambda banks: between(banks.start, banks.stop)


def _carried_over(chance: Floats, aimed: Floats, tilted: Floats) -> Floats:
    """Another case's `chance`, under the tilt that raised the chance `aimed` to `tilted`.

    The tilt is read as a change in the density of a bank's own shock: even below the failure point
    `aimed`, and even above it. So one shock, with one weight, decides the bank's fate in every case.
    """
    below = np.minimum(chance, aimed) / np.where(aimed > 0, aimed, 1)
    above = np.maximum(chance - aimed, 0) / np.where(aimed < 1, 1 - aimed, 1)
    return tilted * (below - above)[..., None] + above[..., None]


def _chunk_economies(banks: int, draws_each: int) -> int:
    """The number of economies in a chunk.

    Few enough to keep memory small and a stop prompt, enough to outweigh Python's overhead.
    """
    return min(2**14 // draws_each, 2**18 // banks, 2**23 // (banks * draws_each))


def _chunk_bytes(banks: int, economies: int, observer: Observer | None) -> int:
    """A generous bound on the memory in use while a chunk is made."""
    return 10 * 2**20 + 100 * banks * economies + (_OBSERVER_BYTES if observer else 0)


class PlainRound:
    """Independent draws of equal weight, as in the paper."""

    def __init__(self, system: System, draws: int, observer: Observer | None = None) -> None:
        self.draws, self._observer = draws, observer
        self._size = max(1, _chunk_economies(system.banks, 1) // 8) * 8
        self.chunks = -(-draws // self._size)
        self.chunk_bytes = _chunk_bytes(system.banks, self._size, observer)
        self._system = system
        self._ledger = Ledger(system)

    def chunk(self, index: int) -> Chunk:
        system, size = self._system, self._size
        random = stream(system.settings.seed, 0, index)
        factor, level = random.standard_normal(size), random.random(size)
        df = system.settings.copula_df
        scale = np.ones(1) if df is None else mixing(df, level)

        def uniforms(banks: slice) -> NDArray[np.uint32]:
            return even_integers(random, banks.stop - banks.start, size)

        shocks = Shocks(
            _remembered(uniforms) if self._observer else uniforms,
            lambda case: ndtr(case.distress(factor, scale)),
            size,
        )
        kept = min(size, self.draws - index * size)
        chunk = Chunk(shocks.outcome(system, self._ledger, kept), np.ones((1, kept)))
        return chunk._replace(observed=self._observer(chunk, shocks)) if self._observer else chunk


def block_size(draws: int, system: System) -> int:
    """Draws to an economy: as many as leave enough economies, of which the t copula needs more."""
    economies = 256 if system.settings.copula_df is None else 2048
    # Longer blocks balance more joint failures. Rounding up to whole strata must cost a block one draw at most.
    longest = min(isqrt(draws // 2), 2048, 2**17 // system.banks)
    return 1 << (max(PARTS, min(draws // economies, max(256, longest))).bit_length() - 1)


class TiltedRound:
    """Two economies from each stratum of rank, and a block of tilted draws in each economy."""

    def __init__(
        self,
        tilt: Tilt,
        edges: Floats,
        block: int,
        number: int,
        draws: int | None = None,
        observer: Observer | None = None,
    ) -> None:
        system, self._observer = tilt.system, observer
        self._tilt, self._edges, self._block, self._number = tilt, edges, block, number
        self._design = design(system.settings.seed, system.banks, block)
        strata = edges.size - 1
        self.draws = draws or 2 * block * strata
        self._surplus = 2 * block * strata - self.draws
        self._chunk_strata = max(1, _chunk_economies(system.banks, block) // 2)
        self.chunk_bytes = _chunk_bytes(system.banks, 2 * self._chunk_strata, observer)
        self.chunks = -(-strata // self._chunk_strata)

    def chunk(self, index: int) -> Chunk:
        tilt, system, block = self._tilt, self._tilt.system, self._block
        first = index * self._chunk_strata
        edges = self._edges[first : first + self._chunk_strata + 1]
        width = np.diff(edges).repeat(2)
        blocks = width.size
        random = stream(system.settings.seed, self._number, index)
        rank = edges[:-1].repeat(2) + width * random.random(blocks)
        economy = tilt.economy.at(rank, random.random(blocks))
        chance = ndtr(system.distress(*economy))
        shifts = even_integers(random, system.banks, blocks)[:, :, None, None]

        tilted = tilt.apply(ndtri(rank), chance)

        def uniforms(banks: slice) -> NDArray[np.uint32]:
            return self._design[banks, None] + shifts[banks]

        def chance_in(case: System) -> Floats:
            if case is system:
                return tilted.chance[..., None]
            return _carried_over(ndtr(case.distress(*economy)), chance, tilted.chance)[..., None]

        shocks = Shocks(_remembered(uniforms) if self._observer else uniforms, chance_in, blocks * block)
        outcome = shocks.outcome(system, tilt.ledger, shocks.draws)
        weight = tilt.likelihood_ratio(tilted, outcome.scores.reshape(-1, blocks, block))
        weight *= (width * self.draws / (2 * block))[:, None]

        # To use just the number of draws asked for, the first blocks each give up one at random.
        short = min(blocks, self._surplus - 2 * first)
        if short > 0:
            weight[:short] *= block / (block - 1)
            weight[np.arange(short), random.integers(block, size=short)] = 0
        sampled = np.maximum(np.einsum("ijk->ij", tilted.chance) * (block / PARTS), 1e-300)
        expected = np.broadcast_to(chance, sampled.shape) * (width * self.draws / 2)
        failures = np.array([expected.sum(axis=1), (expected**2 / sampled).sum(axis=1)])
        chunk = Chunk(outcome, weight, first, failures=failures)
        return chunk._replace(observed=self._observer(chunk, shocks)) if self._observer else chunk
