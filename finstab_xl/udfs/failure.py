"""Probability of bank failure"""

from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.cache import cached
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import ANY, FRACTION, NON_NEGATIVE, OPEN_FRACTION
from finstab_xl.cells.results import error_cell, table
from finstab_xl.cells.values import (
    Cell,
    as_grid,
    error_text,
    failure_of,
    is_blank,
    label,
    name_key,
    show,
    trimmed,
)
from finstab_xl.errors import BadValue, FinstabError, Missing, OutOfRange
from finstab_xl.measures.failure.inputs import ratio_column, read_coefficients, read_history, read_ratios
from finstab_xl.models.failure import published
from finstab_xl.notices import warn
from finstab_xl.registry import formula

_OPTIONS = "A two-column range of names and values, or text such as "
_FAILURES_PER_RATIO = 10
_PUBLISHED_BOUNDS = {"overheads": NON_NEGATIVE, "noncore_funding": ANY}
_STATES = {name_key(name): index for index, name in enumerate(published.STATES)} | {"ttc": 1, "longterm": 1}


@formula(
    arguments={
        "failed": "For each row of ratios, 1 if the bank failed in the period that followed, else 0.",
        "ratios": "Banks and periods down, ratios across, with a header. Columns named bank, year, date or "
        "failed are not ratios.",
        "options": _OPTIONS + '"stepwise=TRUE; method=firth".',
    },
    options={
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
    },
    example=([[0], [0], [1], [0], [1], [1]], [["bad_loans"], [0.02], [0.04], [0.06], [0.09], [0.15], [0.3]]),
)
def PD_LOGIT_FIT(failed: Any, ratios: Any, options: Any = None) -> Any:
    """A logit model of failure fitted to your history: each term with its coefficient, standard error and tests.

    `p_value` is Wald's; `lr_p_value`, from the likelihood ratio, is the sounder in a small sample. Where the
    ratios separate failures from survivors, `method` reads firth and `separated` is TRUE. Rows with a gap are
    left out, with a warning. `PD_LOGIT` takes the result as its coefficients.
    """
    from finstab_xl.models.failure import logit

    flags, values, names, gaps = read_history(failed, ratios)
    failures = int(flags.sum())
    if not 0 < failures < len(flags):
        raise OutOfRange(
            f"found {failures} failures in {len(flags)} complete rows, expected both failures and survivors",
            "failed",
        )
    limits.require(len(names), limits.LOGIT_RATIOS, "ratios", "ratios")
    logit.require_size(values.shape, stepwise=options["stepwise"], firth=options["method"] == "firth")
    columns = tuple(range(len(names)))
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
        return table(["name", "value"], [summary, summary.values()])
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
    return table(list(result), result.values())


@formula(
    arguments={
        "ratios": "Banks down, ratios across, found by name. The default model needs liquid_assets, overheads, "
        "net_fixed_assets, noncore_funding and nonperforming_assets, as fractions of total assets.",
        "coefficients": "Terms and their coefficients, with an intercept, such as PD_LOGIT_FIT gives. "
        "Default: Table 2F of O'Keefe and Ufier (2016).",
        "options": _OPTIONS + '"pad_rows=100".',
    },
    example=([list(published.LOGIT)[1:], [0.2, 0.05, 0.04, 0.1, 0.03]],),
)
def PD_LOGIT(ratios: Any, coefficients: Any = None, options: Any = None) -> Any:
    """Each bank's probability of failure from its ratios, as a column with one cell for each row below the header.

    A bad ratio spoils only its own bank. Without a header, the columns are taken in the coefficients' order.
    """
    from scipy.special import expit

    intercept, slopes = read_coefficients(
        list(published.LOGIT.items()) if coefficients is None else coefficients
    )
    is_published = {"intercept": intercept, **slopes} == published.LOGIT
    banks = read_ratios(ratios, list(slopes) or None)
    index = np.full(len(banks), intercept)
    failures: dict[int, FinstabError] = {}
    for name, slope in slopes.items():
        numbers, bad = ratio_column(
            banks, name, _PUBLISHED_BOUNDS.get(name, FRACTION) if is_published else ANY
        )
        index += slope * numbers
        failures = bad | failures
    first = banks.header_row + 1
    cells: list[list[Any]] = [[None] for _ in banks.grid[first:]]
    for place, (row, chance) in enumerate(zip(banks.rows, expit(index), strict=True)):
        cells[row - first] = [failures.get(place, chance)]
    return cells


@formula(
    arguments={
        "rating": "Fitch individual ratings: A, A/B, B and so on to E, or ALL for all banks. One cell or a range.",
        "state": "current (default), through the cycle, or crisis. One cell or a range.",
        "options": _OPTIONS + '"scale=long_term".',
    },
    options={
        "scale": option.choice("individual", "long_term", help="Ratings run from A to E, or from AAA to C."),
        "cap": option.flag(True, "Cap the rates of the bands A and A/B at that of B."),
    },
    example=("C/D", "crisis"),
)
def PD_RATING(rating: Any, state: Any = "current", options: Any = None) -> Any:
    """The one-year failure rate of banks with this rating, from Table 3F of O'Keefe and Ufier (2016).

    A, B and C are on both of Fitch's scales and mean different things: a long-term B lies in the individual
    bands D and D/E. With `scale=long_term` a rating gets the mean of the bands that list it.
    The result ends at the last rating; a blank before it gives #N/A.
    """
    long_term = options["scale"] == "long_term"
    rates = [published.rating_rates(index, long_term=long_term, cap=options["cap"]) for index in range(3)]
    other = published.rating_rates(0, long_term=not long_term, cap=False)

    def rate(grade: Cell, when: Cell, row: int | None) -> Any:
        key = "".join(label(grade).upper().split()).replace("−", "-").replace("–", "-").removesuffix("BANKS")
        hint = "; it is on the other scale, see the option scale" if key in other else ""
        for argument, cell, known, expected in (
            ("rating", grade, key in rates[0], f"one of {', '.join(rates[0])}{hint}"),
            ("state", when, name_key(when) in _STATES, f"one of {', '.join(published.STATES)}"),
        ):
            if error := error_text(cell):
                return error_cell(failure_of(error, expected).at(argument, row))
            if not known:
                kind = Missing if is_blank(cell) else BadValue
                return error_cell(kind(f"found {show(cell)}, expected {expected}", argument, row))
        found = rates[_STATES[name_key(when)]][key]
        if not found:
            warn(
                f"no bank rated {key} failed in 2011, so its current rate is 0; that is no forecast", "rating"
            )
        return found

    grids = [
        np.array(trimmed(as_grid(value, name)) or [[None]], dtype=object)
        for name, value in (("rating", rating), ("state", state))
    ]
    try:
        grades, states = np.broadcast_arrays(*grids)
    except ValueError:
        raise BadValue(
            "found a range of another shape than rating, expected one state or one for each", "state"
        ) from None
    limits.require(grades.size, limits.RESULT_CELLS, "cells of result")
    if grades.size == 1:
        return rate(grades.item(), states.item(), None)
    return [
        [rate(grade, when, row) for grade, when in zip(*lines, strict=True)]
        for row, lines in enumerate(zip(grades, states, strict=True), 1)
    ]
