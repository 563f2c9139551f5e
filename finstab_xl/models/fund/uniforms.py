"""The random numbers. They depend on the seed and the place in the run, never on a bank's figures."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

# A block of draws shares one economy, and each of its parts may tilt the banks' chances differently.
PARTS = 4

_LATTICE_BANKS = 32


def stream(seed: int, *place: int) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=place)))


def even_integers(random: np.random.Generator, banks: int, draws: int) -> NDArray[np.uint32]:
    """Independent uniforms as even 32-bit integers, for an even number of draws."""
    bits = random.bit_generator.random_raw((banks, draws // 2)).view(np.uint32)
    bits &= np.uint32(0xFFFFFFFE)
    return bits


@cache
def _lattice(size: int) -> NDArray[np.int64]:
    """A rank-1 lattice of whole numbers below `size`, built one bank at a time.

    Each step takes the multiplier with the least worst-case error, over the block and over one part,
    giving earlier banks more weight.
    """
    multipliers = np.arange(1, size // 2, 2)
    candidates = multipliers[:: 1 + 2 * (size // 1024), None] * np.arange(size) % size
    # The Bernoulli polynomial that measures a lattice rule's error.
    kernel = 6 * candidates * (candidates - size) / size**2 + 1
    product = np.ones(size)
    rows = []
    for bank in range(_LATTICE_BANKS):
        trial = product * (1 + kernel * 0.8 / (1 + bank / 3))
        error = trial.mean(axis=1) + trial[:, ::PARTS].mean(axis=1) / PARTS
        best = np.argmin(error.round(9))
        product = trial[best]
        rows.append(candidates[best])
    return np.array(rows)


def design(seed: int, banks: int, size: int) -> NDArray[np.uint32]:
    """Evenly spread points for one block: banks by parts by draws. `size` is a power of two.

    Adding one random shift per bank, modulo 2^32, makes every draw exactly uniform, while in each part a
    bank still fails as nearly as can be in its due share of draws. The largest banks lie on a lattice,
    which balances their joint failures too; the rest form a Latin hypercube.
    """
    points = np.empty((banks, PARTS, size // PARTS), dtype=np.uint32)
    points[:] = np.arange(size).reshape(-1, PARTS).T
    lattice = _lattice(size)[:banks]
    points[: len(lattice)] = lattice.reshape(len(lattice), -1, PARTS).transpose(0, 2, 1)
    if (rest := points[len(lattice) :]).size:
        stream(seed, size).permuted(rest, axis=2, out=rest)
    return points * np.uint32(2**32 // size)
