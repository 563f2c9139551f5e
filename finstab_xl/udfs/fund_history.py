"""Deposit insurance target fund"""

from typing import Any

import numpy as np

from finstab_xl.cache import cached
from finstab_xl.cells import options as option
from finstab_xl.cells._frame import tidy_column
from finstab_xl.cells.dates import to_dates
from finstab_xl.cells.numbers import FRACTION, NON_NEGATIVE, OPEN_FRACTION, POSITIVE, scalar
from finstab_xl.cells.periods import period_options, within
from finstab_xl.cells.results import column, table
from finstab_xl.cells.series import Vector, read_vector
from finstab_xl.cells.units import parts_of_one, unit_of
from finstab_xl.cells.values import as_grid, is_blank, label
from finstab_xl.errors import BadValue, Missing, Notice
from finstab_xl.measures.fund.banks import DEFAULT_CONFIDENCE
from finstab_xl.measures.macro.inputs import read_series
from finstab_xl.models.scaling import unit
from finstab_xl.notices import report, warn
from finstab_xl.registry import formula

_OPTIONS = "A two-column range of names and values, or text such as "


@formula(
    arguments={
        "recovered": "What was recovered from each closed bank's assets, net of expenses.",
        "book_value": "The book value of those assets at closure, in the same unit.",
        "options": _OPTIONS + '"from=2000; max_rate=1".',
        "closed": "Each closure's date or year. Needed for the options from and to.",
    },
    options={
        "max_rate": option.number(
            None, POSITIVE, "Leave out closures that recovered more than this: 1 is 100%."
        ),
        **period_options("closures"),
        "output": option.choice(
            "all",
            "mean",
            "pooled",
            "rates",
            help="Names and values, one figure, or the rate of each closure used.",
        ),
    },
    example=([[20], [45], [5]], [[100], [150], [50]]),
)
def DIF_RECOVERY(recovered: Any, book_value: Any, options: Any = None, closed: Any = None) -> Any:
    """The mean and pooled recovery rate of past closures, as names and values.

    The mean counts each closure once; the pooled rate is all recoveries over all book values. A closure with
    a figure missing, or a book value of 0, is left out with a warning.
    """
    from finstab_xl.models.fund.recovery import recovery

    given = {"recovered": recovered, "book_value": book_value}
    if options["from"] or options["to"]:
        if closed is None:
            raise Missing("found no dates, expected them for the options from and to", "closed")
        given["closed"] = closed
    given = {name: tidy_column(value, name) for name, value in given.items()}
    got, book, *when = _side_by_side(given)
    if got.offset and book.offset:
        first, second = (
            label(as_grid(value, "header")[0][0]) for value in (given["recovered"], given["book_value"])
        )
        if unit_of(first).contradicts(unit_of(second)):
            raise BadValue(f'found "{second}" beside "{first}", expected one unit', "book_value", 1)
    amounts, values = got.numbers(gaps=True), book.numbers(NON_NEGATIVE, gaps=True)
    listed = np.array([not (is_blank(a) and is_blank(b)) for a, b in zip(got.cells, book.cells, strict=True)])
    if len(filled := np.flatnonzero(listed)) > 3:
        pair, last = np.array([amounts, values]), int(filled[-1])
        if np.allclose(np.nansum(pair[:, :last], axis=1), pair[:, last], rtol=1e-3, atol=0):
            report(got.locate(Notice("this row is the total of those above and is left out"), last))
            listed[last] = False
    chosen = listed.copy()
    if when:
        places = np.flatnonzero(listed).tolist()
        rows = [place + when[0].offset + 1 for place in places]
        dates = to_dates([when[0].cells[place] for place in places], "closed", rows, unique=False)
        chosen[places] = within(dates, options)
    rates = amounts / values
    for index in np.flatnonzero(chosen & ~np.isfinite(rates)).tolist():
        vector = got if np.isnan(amounts[index]) else book
        report(vector.locate(Notice("this closure has no amount, or no book value, and is left out"), index))
    chosen &= np.isfinite(rates)
    if options["max_rate"]:
        chosen &= rates <= options["max_rate"]
    for index in np.flatnonzero(chosen & ((rates > 1) | (rates < 0))).tolist():
        hint = "; max_rate=1 leaves it out" if rates[index] > 1 else ""
        report(got.locate(Notice(f"a recovery rate of {rates[index]:.1%} is counted{hint}"), index))
    if not chosen.any():
        raise Missing("found no closure with both figures within from, to and max_rate", "recovered")
    if options["output"] == "rates":
        return column(
            rate if used else "left out" if there else None
            for rate, used, there in zip(rates, chosen, listed, strict=True)
        )
    size = unit(values[chosen])
    found = recovery(amounts[chosen] / size, values[chosen] / size)
    results = {
        "mean": found.mean,
        "pooled": found.pooled,
        "median": found.median,
        "std_error": found.std_error,
        "closures": int(chosen.sum()),
        "left_out": int((listed & ~chosen).sum()),
    }
    if options["output"] != "all":
        return results[options["output"]]
    return table(["name", "value"], [results, results.values()])


def _side_by_side(given: dict[str, Any]) -> list[Vector]:
    """Vectors of one length. One may end in blanks only if its range has the cells for them."""
    vectors = [read_vector(value, name, header=True) for name, value in given.items()]
    length = max(len(vector.cells) for vector in vectors)
    for vector in vectors:
        grid = as_grid(given[vector.argument], vector.argument)
        if len(grid) * len(grid[0]) - vector.offset < length:
            raise BadValue(
                f"found {len(vector.cells)} values, expected {length}: one for each closure", vector.argument
            )
        vector.cells.extend([None] * (length - len(vector.cells)))
    return vectors


@formula(
    arguments={
        "loss_ratios": "Each year's loss over deposits, as a fraction, with 0 for a year without loss. A header "
        "and a first column of years are optional.",
        "confidence": "The chance that the fund covers a year's loss. Default 0.9997.",
        "options": _OPTIONS + '"distribution=gamma; output=all".',
    },
    options={
        "distribution": option.choice(
            "lognormal", "gamma", "empirical", help="The law of a loss's size, or the history's own quantile."
        ),
        "output": option.choice(
            "target", "all", help="The target ratio, or names and values with its 95% interval."
        ),
    },
    example=([[0], [0.002], [0], [0.011], [0.004], [0], [0.001], [0], [0], [0.006]], 0.9),
)
def DIF_LDA(loss_ratios: Any, confidence: Any = DEFAULT_CONFIDENCE, options: Any = None) -> Any:
    """The target ratio from a history of yearly losses. Beyond what the history shows, it rests on the assumed law.

    A year has a loss as often as in the history, and the size of a loss is fitted by maximum likelihood. Years
    count as independent. The worst of n years supports a confidence of only n / (n + 1); 99.97% is one year
    in 3,334. Read the interval, from `output=all`, and compare the laws. Figures are capped at 1.
    """
    from finstab_xl.models.fund import lda

    level = scalar(confidence, "confidence", OPEN_FRACTION)
    block = read_series(loss_ratios, "loss_ratios")
    if len(block.names) > 1:
        raise BadValue(f"found {len(block.names)} series, expected one", "loss_ratios")
    if parts_of_one(block.names[0]) > 1:
        raise BadValue(f'found the header "{block.names[0]}", expected fractions', "loss_ratios", 1)
    losses = block.checked()[:, 0]
    for index in np.flatnonzero(~FRACTION.holds(losses)).tolist():
        gap = Missing("found no figure, expected a loss, or 0 for a year without one")
        raise block.locate(gap if np.isnan(losses[index]) else FRACTION.refusal(losses[index]), 0, index)
    years, law = len(losses), options["distribution"]
    dated = [year for year in block.labels or () if isinstance(year, int | float) and 1900 <= year <= 2200]
    if len(dated) == years and (np.diff(np.sort(dated)) != 1).any():
        raise BadValue(
            "found years missing or repeated, expected each once, with 0 for no loss", "loss_ratios"
        )
    found = (
        lda.empirical(losses, level)
        if law == "empirical"
        else cached(lda.fitted, losses, level, law == "gamma")
    )
    target, low, high = (min(figure, 1.0) for figure in (found.target, found.low, found.high))
    if level > years / (years + 1):
        warn(
            f"{years} years support a confidence of {years / (years + 1):.1%} at most. At {100 * level:.6g}% the "
            f"target rests on the {law} law, and its 95% interval is {low:.2%} to {high:.2%}",
            "loss_ratios",
        )
    if found.target > 1:
        warn(
            "the fitted target is above all deposits and is capped at 1: the law does not suit", "loss_ratios"
        )
    if options["output"] == "target":
        return target
    results = {
        "target_ratio": target,
        "interval_low": low,
        "interval_high": high,
        "mean_loss_ratio": losses.mean(),
        "worst_loss_ratio": losses.max(),
        "supported_confidence": years / (years + 1),
        "years": years,
        "loss_years": int((losses > 0).sum()),
        "years_needed": lda.years_needed(level),
    }
    return table(["name", "value"], [results, results.values()])
