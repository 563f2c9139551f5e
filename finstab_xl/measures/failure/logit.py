"""The logit model of failure: the checks and table of a fit, and each bank's PD."""

import math
from dataclasses import replace
from typing import Any

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.cache import cached
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import FRACTION, NON_NEGATIVE, OPEN_FRACTION, RATIO
from finstab_xl.cells.results import name_value_table, table_of
from finstab_xl.cells.tables import Table
from finstab_xl.cells.values import Grid
from finstab_xl.errors import FinstabError, OutOfRange
from finstab_xl.measures.failure.inputs import screen_ratio
from finstab_xl.measures.screens.options import idle
from finstab_xl.models.failure import published
from finstab_xl.notices import warn

_FAILURES_PER_RATIO = 10
_PUBLISHED_BOUNDS = {"overheads": replace(NON_NEGATIVE, fraction=True), "noncore_funding": RATIO}
_PUBLISHED_LARGEST = {"overheads": 1.0, "noncore_funding": 3.0}
FIT_OPTIONS = {
    "method": option.choice(
        "auto",
        "mle",
        "firth",
        help="auto is maximum likelihood, with Firth's correction if the data are separated.",
    ),
    "stepwise": option.flag(False, "Choose among the ratios by likelihood-ratio tests."),
    "p_enter": option.number(0.05, OPEN_FRACTION, "Stepwise: a ratio enters with a p-value below this."),
    "p_remove": option.number(0.1, OPEN_FRACTION, "Stepwise: a ratio leaves with a p-value above this."),
    "output": option.choice("coefficients", "summary", help="The terms, or figures of the whole fit."),
}


def fit_table(flags: Floats, values: Floats, names: list[str], gaps: int, options: dict[str, Any]) -> Grid:
    from finstab_xl.models.failure import logit

    failures = int(flags.sum())
    if not 0 < failures < len(flags):
        raise OutOfRange(
            f"found {failures} failures in {len(flags)} complete rows, expected both failures and survivors",
            "failed",
        )
    limits.require(len(names), limits.LOGIT_RATIOS, "ratios", "ratios")
    logit.require_size(values.shape, stepwise=options["stepwise"], firth=options["method"] == "firth")
    columns = tuple(range(len(names)))
    if not options["stepwise"]:
        idle(options, FIT_OPTIONS, "p_enter", "p_remove", needs="stepwise=TRUE")
    if options["stepwise"]:
        if options["p_enter"] > options["p_remove"]:
            raise OutOfRange("found p_enter above p_remove, expected it no greater", "options")
        columns = cached(
            logit.stepwise, flags, values, options["method"], options["p_enter"], options["p_remove"]
        )
        if not columns:
            warn("no ratio is significant at p_enter, so every bank gets the same PD", "ratios")
    elif len(flags) <= len(names):
        raise OutOfRange(
            f"found {len(flags)} complete rows, expected more than the {len(names)} ratios", "ratios"
        )
    elif logit.is_redundant(values, columns):
        name = next(name for end, name in enumerate(names, 1) if logit.is_redundant(values, columns[:end]))
        raise OutOfRange(f"{name} is constant or follows from the ratios before it; leave it out", "ratios")
    model = cached(logit.fit, flags, values, columns, options["method"])
    if model.separated:
        warn(
            "the ratios separate failures from survivors, so Firth's correction was used; the size of the "
            "coefficients is poorly known",
            "ratios",
        )
    if (rarer := min(failures, len(flags) - failures)) < _FAILURES_PER_RATIO * len(columns):
        noun = "failures" if rarer == failures else "survivors"
        warn(
            f"found {rarer} {noun}; a steady fit needs about {_FAILURES_PER_RATIO} for each ratio, here "
            f"{_FAILURES_PER_RATIO * len(columns)}",
            "failed",
        )
    method = "firth" if model.firth else "mle"
    if options["output"] == "summary":
        summary = {
            "rows": len(flags),
            "failures": failures,
            "rows_left_out": gaps,
            "method": method,
            "separated": model.separated,
            "log_likelihood": model.log_likelihood,
            "pseudo_r2": model.pseudo_r2,
        }
        return name_value_table(summary)
    terms = ["intercept", *(names[column] for column in columns)]
    result: dict[str, Any] = {
        "term": terms,
        "coefficient": model.coefficients,
        "std_error": model.std_errors,
        "z": model.coefficients / model.std_errors,
        "p_value": model.p_values,
        "lr_p_value": [None, *model.lr_p_values[1:]],
        "method": [method] * len(terms),
        "separated": [model.separated] * len(terms),
    }
    return table_of(result)


def pd_column(banks: Table, intercept: float, slopes: dict[str, float]) -> Grid:
    from finstab_xl.models.failure.score import failure_chances

    is_published = {"intercept": intercept, **slopes} == published.LOGIT
    terms = []
    failures: dict[int, FinstabError] = {}
    for name, slope in slopes.items():
        numbers, bad = banks.checked(name, _PUBLISHED_BOUNDS.get(name, FRACTION) if is_published else RATIO)
        usual = _PUBLISHED_LARGEST.get(name, math.inf) if is_published else math.inf
        screen_ratio(banks, name, numbers, "so its PD is far off", usual)
        terms.append((slope, numbers))
        failures = bad | failures
    first = banks.header_row + 1
    cells: list[list[Any]] = [[None] for _ in banks.grid[first:]]
    for place, (row, chance) in enumerate(
        zip(banks.rows, failure_chances(len(banks), intercept, terms), strict=True)
    ):
        cells[row - first] = [failures.get(place, chance)]
    return cells
