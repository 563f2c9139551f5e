"""Speed of the GJR fit and of LRMES_DCC, as ratios from one run."""

import os
from pathlib import Path

import numpy as np

from benchmarks.timing import Figure, seconds, skipped, uncached
from finstab_xl.arrays import Floats
from finstab_xl.models.systemic.garch import fit_gjr
from finstab_xl.udfs.systemic import LRMES_DCC

DAYS, FIRMS = 1250, 20
PUBLIC_DATA = Path(__file__).resolve().parents[2] / "shared" / "public-data"


def returns() -> tuple[Floats, str]:
    """Simple returns of the market and then the firms, and what they are."""
    file = Path(os.environ.get("FINSTAB_PUBLIC_DATA", PUBLIC_DATA)) / "us_prices_2002_2010.csv"
    if file.is_file():
        rows = np.loadtxt(file, str, delimiter=",", skiprows=1)
        prices = rows[rows[:, 0] <= "2008-08-29", 1:].astype(float)[-DAYS - 1 :]
        return prices[1:] / prices[:-1] - 1, "US data"
    shocks = np.random.default_rng(0).standard_t(7, (DAYS, FIRMS + 1)) * np.sqrt(5 / 7)
    shocks[:, 1:] = 0.7 * shocks[:, :1] + np.sqrt(0.51) * shocks[:, 1:]
    variance = np.ones(FIRMS + 1)
    for shock in shocks:
        shock *= np.sqrt(variance)
        variance = 0.02 + (0.02 + 0.1 * (shock < 0)) * shock**2 + 0.91 * variance
    return np.expm1(shocks / 100), "invented data"


def measure() -> list[Figure]:
    try:
        from arch import arch_model
    except ImportError:
        return [skipped("arch")]
    simple, source = returns()
    series = np.ascontiguousarray(100 * np.log1p(simple).T)
    firms, market = simple[:, 1:].tolist(), simple[:, :1].tolist()

    def whole_formula() -> None:
        table = uncached(LRMES_DCC, firms, market)
        assert len(table) == FIRMS + 1 and all(isinstance(row[1], float) for row in table[1:])

    peer = seconds(lambda: [arch_model(one, o=1, rescale=False).fit(disp="off") for one in series])
    ours = seconds(lambda: [fit_gjr(one) for one in series])
    whole = seconds(whole_formula)
    return [
        (f"One GJR fit ({source}): times faster than arch", peer / ours, ">= 6"),
        (
            f"LRMES_DCC of 20 firms ({source}): cost over arch's 21 fits taken twice",
            whole / (2 * peer),
            "<= 0.3",
        ),
    ]
