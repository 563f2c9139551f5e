"""Time and memory of contagion from every one of 1,000 invented banks."""

import time
import tracemalloc
from typing import Any

import numpy as np

from benchmarks.timing import Figure, seconds, uncached
from finstab_xl.cells.values import Grid
from finstab_xl.udfs.network import INTERBANK_CONTAGION

BANKS = 1_000


def network(density: float) -> tuple[Grid, Grid]:
    """Banks of very unequal size that lend one and a half times their capital, and the named grid of their loans."""
    random = np.random.default_rng(0)
    sizes = random.lognormal(0, 1.5, BANKS)
    loans = np.outer(sizes, sizes) * (random.random((BANKS, BANKS)) < density)
    np.fill_diagonal(loans, 0)
    capital = (loans.sum(axis=1) + 1e-3) / 1.5 * random.lognormal(0, 0.4, BANKS)
    names = [f"Bank {number}" for number in range(BANKS)]
    banks: Grid = [["bank", "capital"], *map(list, zip(names, capital.tolist(), strict=True))]
    return banks, [
        ["lender", *names],
        *([name, *row] for name, row in zip(names, loans.tolist(), strict=True)),
    ]


def cost(*arguments: Any) -> tuple[float, float]:
    """Seconds, and MB at the peak."""
    start = time.perf_counter()
    table = uncached(INTERBANK_CONTAGION, *arguments)
    taken = time.perf_counter() - start
    assert len(table) == BANKS + 1
    tracemalloc.start()
    try:
        uncached(INTERBANK_CONTAGION, *arguments)
        return taken, tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def measure() -> list[Figure]:
    square = np.ones((BANKS, BANKS))
    product = seconds(lambda: square @ square)
    figures: list[Figure] = []
    for kind, density in (("complete", 1), ("sparse", 0.01)):
        banks, loans = network(density)
        for method in ("cascade", "debtrank"):
            taken, peak = cost(banks, loans, f"method={method}")
            case = f"Contagion from each of 1,000 banks, {kind} network, {method}"
            figures += [
                (f"{case}: MB allocated at the peak", peak, "< 500"),
                (f"{case}: cost in products of two such matrices", taken / product, ""),
            ]
    return figures
