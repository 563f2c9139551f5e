"""STRESS_CAPITAL from cells: its cost over NumPy's bare conversion of them, and how it grows with the banks."""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.timing import Figure, seconds
from finstab_xl import udfs

BANKS, SHOCKS, TURNS = 5000, 30, 15


def _calls(count: int) -> tuple[Callable[[], object], Callable[[], object]]:
    """The formula, and the conversion of its figures."""
    random = np.random.default_rng(1)
    columns = [f"holding_{number}" for number in range(SHOCKS)]
    shares = random.uniform(0.5, 1, (count, SHOCKS + 3)) * [0.12, 0.7, 1, *[0.03] * SHOCKS]
    figures = (random.lognormal(7, 1, (count, 1)) * shares).tolist()
    banks = [
        ["bank", "capital", "rwa", "assets", *columns],
        *([f"Bank {at}", *row] for at, row in enumerate(figures)),
    ]
    shocks = [["column", "loss_rate"], *([name, 0.01 + at / 300] for at, name in enumerate(columns))]
    assert len(udfs.STRESS_CAPITAL(banks, shocks)) == count + 1
    return partial(udfs.STRESS_CAPITAL, banks, shocks), partial(np.array, figures)


def measure() -> list[Figure]:
    """The three take turns, since the machine's speed drifts by more than the margins."""
    calls = _calls(BANKS // 10)[0], *_calls(BANKS)
    few, many, converting = np.array([[seconds(call, 3) for call in calls] for _ in range(TURNS)]).T
    what = "STRESS_CAPITAL on 5,000 banks and 30 shocks"
    return [
        (f"{what}: cost over converting the figures", float(np.median(many / converting)), "<= 20"),
        (f"{what}: cost over that of 500 banks", float(np.median(many / few)), "<= 12"),
    ]
