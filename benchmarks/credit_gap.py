"""Speed of CREDIT_GAP against a Hodrick-Prescott filter refitted in each quarter."""

import numpy as np

from benchmarks.timing import Figure, seconds, skipped
from finstab_xl.udfs.warning import CREDIT_GAP

QUARTERS, EMPTY = 300, 40


def measure() -> list[Figure]:
    try:
        from statsmodels.tsa.filters.hp_filter import hpfilter
    except ImportError:
        return [skipped("statsmodels")]
    ratios = 80 * np.exp(np.random.default_rng(0).normal(0.002, 0.01, QUARTERS).cumsum())
    bare = ratios[:, None].tolist()
    dated = [["Quarter", "Ratio"], *([f"{1950 + n // 4}Q{n % 4 + 1}", *row] for n, row in enumerate(bare))]

    def refitted() -> list[float]:
        return [hpfilter(ratios[: end + 1], 400_000)[0][-1] for end in range(EMPTY, QUARTERS)]

    assert np.allclose([row[1] for row in CREDIT_GAP(dated)[1 + EMPTY :]], refitted(), atol=1e-5)
    peer = seconds(refitted)
    what = "CREDIT_GAP of 300 quarters{}: times faster than refitting statsmodels' filter"
    return [
        (what.format(""), peer / seconds(lambda: CREDIT_GAP(bare), 21), ">= 100"),
        (what.format(" with their labels"), peer / seconds(lambda: CREDIT_GAP(dated), 21), ""),
    ]
