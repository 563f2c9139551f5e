"""Speed of DELTA_COVAR, as a ratio from one run."""

import numpy as np

from benchmarks.garch import FIRMS, returns
from benchmarks.timing import Figure, seconds, skipped, uncached
from finstab_xl.udfs.spillovers import DELTA_COVAR


def measure() -> list[Figure]:
    try:
        from statsmodels.regression.quantile_regression import QuantReg
    except ImportError:
        return [skipped("statsmodels")]
    simple, source = returns()
    firms, market = simple[:, 1:].tolist(), simple[:, :1].tolist()
    designs = [np.column_stack([np.ones(len(own)), own]) for own in simple[:, 1:].T]

    def whole_formula() -> None:
        (row,) = uncached(DELTA_COVAR, firms, market)
        assert len(row) == FIRMS and all(isinstance(cell, float) for cell in row)

    peer = seconds(lambda: [QuantReg(simple[:, 0], design).fit(0.05) for design in designs])
    what = f"DELTA_COVAR of 20 firms ({source}), from cells: times faster than statsmodels' QuantReg"
    return [(what, peer / seconds(whole_formula), "> 1")]
