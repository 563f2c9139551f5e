"""What it costs to read large ranges, over NumPy's bare conversion of the same figures."""

from functools import partial

import numpy as np

from benchmarks.timing import Figure, seconds
from finstab_xl import udfs

DAYS, FIRMS, BANKS = 2600, 100, 5000


def measure() -> list[Figure]:
    random = np.random.default_rng(1)
    days = np.busday_offset("2010-01-04", np.arange(DAYS)) - np.datetime64("1899-12-30")
    moves = random.normal(0, 0.01, (DAYS, FIRMS))
    header = ["Date", *(f"Firm {firm}" for firm in range(FIRMS))]
    returns, prices = (
        [header, *np.column_stack([days.astype(float), values]).tolist()]
        for values in (moves, 100 * np.exp(moves.cumsum(axis=0)))
    )
    figures = (random.uniform(0.5, 1, (BANKS, 3)) * [900, 300, 1]).tolist()
    banks = [["bank", "total_deposits", "insured_deposits", "lgd"]]
    banks += [[f"Bank {bank}", *row] for bank, row in enumerate(figures)]
    index, debt = [row[:2] for row in prices], [header, [prices[-1][0], *[1000.0] * FIRMS]]
    market = partial(udfs.SRISK_BANKS, prices, index, prices, debt)
    cases = [
        ("EQUITY_VOL on 100 firms over 2,600 days", partial(udfs.EQUITY_VOL, returns), returns[1:]),
        ("SRISK_BANKS on the same, with its result cached", market, prices[1:] * 2),
        ("DIF_LOSS on 5,000 banks", partial(udfs.DIF_LOSS, banks), figures),
    ]
    return [
        (
            f"{what}: cost over converting the figures",
            seconds(call, 5) / seconds(partial(np.array, rows), 9),
            "",
        )
        for what, call, rows in cases
    ]
