"""What a formula costs beyond its model: one scalar call, and the import before the first."""

import os
import subprocess
import sys
import tempfile
from functools import partial

from benchmarks.timing import Figure, seconds
from finstab_xl.udfs._catalogue import FORMULAS

CLOSED_FORM = ("LRMES", "LRMES_BETA", "SRISK", "VASICEK_PD", "VASICEK_UL", "ALTMAN_Z")
CALLS = 1000


def microseconds(name: str) -> float:
    call = partial(FORMULAS[name].function, *FORMULAS[name].example)
    assert isinstance(call(), float)
    return seconds(lambda: [call() for _ in range(CALLS)], 7) / CALLS * 1e6


def import_ratio(prelude: str = "") -> float:
    """The best of several fresh processes for each side. The first ones write the bytecode, as pip does."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}

        def timed(modules: str) -> float:
            code = f"import sys; from time import perf_counter as now\n{prelude}\n"
            code += f"start = now(); import {modules}; print(now() - start)"
            return float(subprocess.check_output([sys.executable, "-c", code], env=environment))

        pairs = [(timed("finstab_xl.udfs"), timed("xlwings, scipy.special")) for _ in range(10)]
    ours, base = map(min, zip(*pairs, strict=True))
    return ours / base


def measure() -> list[Figure]:
    cost, slowest = max((microseconds(name), name) for name in CLOSED_FORM)
    # xlwings imports pandas where it finds it, which makes the base heavier than the formula process has it.
    without_pandas = import_ratio("sys.modules['pandas'] = None")
    return [
        (f"Slowest scalar closed-form formula ({slowest}): microseconds", cost, "< 100"),
        ("Scalar MERTON_DD, which iterates: microseconds", microseconds("MERTON_DD"), ""),
        ("Importing the formulas: cost over xlwings and scipy.special", import_ratio(), "<= 1.5"),
        ("The same without pandas, as in a spreadsheet's formula process", without_pandas, "<= 1.5"),
    ]
