"""Speed of the Merton solvers against the PyPI package `merton`."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import ndtr

from benchmarks.timing import Figure, seconds, skipped, uncached
from finstab_xl import udfs
from finstab_xl.arrays import Floats
from finstab_xl.models.merton import kmv
from finstab_xl.models.merton.solve import solve

SOLVES, FIRMS, DAYS, RATE, DEBT = 10_000, 63, 250, 0.04, 100.0


def market_values(random: np.random.Generator) -> Floats:
    """Invented firms, from banks with 3% asset volatility to manufacturers with 35%."""
    vol = np.geomspace(0.03, 0.35, FIRMS)
    walk = np.cumsum(random.standard_normal((DAYS + 1, FIRMS)), axis=0) / np.sqrt(252)
    d1 = random.uniform(1, 4, FIRMS) + walk - walk[-1]
    return DEBT * np.exp(-RATE) * (np.exp(vol * (d1 - vol / 2)) * ndtr(d1) - ndtr(d1 - vol))


def measure() -> list[Figure]:
    try:
        from merton import calibration as theirs
    except ImportError:
        return [skipped("merton")]
    random = np.random.default_rng(0)
    equity, vol = DEBT * 10 ** random.uniform(-1.3, 0.5, SOLVES), random.uniform(0.2, 0.8, SOLVES)
    debt, rate, horizon = (np.array(value) for value in (DEBT, RATE, 1.0))
    pairs = list(zip(equity.tolist(), vol.tolist(), strict=True))
    answers: list[float] = []

    def their_solves() -> None:
        answers[:] = [
            theirs.jmr_iterative(equity=e, equity_vol=w, debt=DEBT, rf=RATE, T=1.0).asset_vol
            for e, w in pairs
        ]

    solves = seconds(their_solves, 1)
    np.testing.assert_allclose(answers, solve(equity, vol, debt, rate, horizon).asset_vol, rtol=1e-4)
    columns = equity[:, None].tolist(), vol[:, None].tolist()

    values = market_values(random)
    fitted = kmv.fit(values, debt, rate).asset_vol

    def their_fit(firm: int) -> float:
        def run() -> Any:
            return theirs.vassalou_xing(equity=values[:, firm].copy(), debt=DEBT, rf=RATE, T=1.0)

        # Its variance divides by one return fewer.
        np.testing.assert_allclose(run().asset_vol, fitted[firm], rtol=0.01)
        return seconds(run, 3)

    one_fit = float(np.median([their_fit(firm) for firm in range(0, FIRMS, 7)]))
    grid = values.tolist()
    timed: list[tuple[str, float, Callable[[], object], str]] = [
        ("10,000 solves, model", solves, lambda: solve(equity, vol, debt, rate, horizon), ">= 100"),
        ("10,000 solves, MERTON_DD", solves, lambda: udfs.MERTON_DD(*columns, DEBT, RATE), ">= 250"),
        ("63 iterative fits against its one, model", one_fit, lambda: kmv.fit(values, debt, rate), "> 1"),
        (
            "63 iterative fits against its one, MERTON_KMV",
            one_fit,
            lambda: uncached(udfs.MERTON_KMV, grid, DEBT, RATE),
            ">= 55",
        ),
    ]
    return [
        (f"{what}: times faster than merton", other / seconds(run, 15), goal)
        for what, other, run, goal in timed
    ]
