"""A history of yearly losses, and the target that DIF_LDA draws from it."""

from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cache import cached
from finstab_xl.cells import options as option
from finstab_xl.cells.blocks import read_periods
from finstab_xl.cells.numbers import FRACTION
from finstab_xl.cells.results import name_value_table
from finstab_xl.errors import BadValue, Missing
from finstab_xl.notices import warn

LDA_OPTIONS = {
    "distribution": option.choice(
        "lognormal", "gamma", "empirical", help="The law of a loss's size, or the history's own quantile."
    ),
    "output": option.choice(
        "target", "all", help="The target ratio, or names and values with its 95% interval."
    ),
}


def read_loss_history(loss_ratios: Any) -> Floats:
    block = read_periods(loss_ratios, "loss_ratios", FRACTION)
    losses = block.single()
    for index in np.flatnonzero(np.isnan(losses)).tolist():
        raise block.locate(Missing("found no figure, expected a loss, or 0 for a year without one"), 0, index)
    dated = [year for year in block.labels or () if isinstance(year, int | float) and 1900 <= year <= 2200]
    if len(dated) == len(losses) and (np.diff(np.sort(dated)) != 1).any():
        raise BadValue(
            "found years missing or repeated, expected each once, with 0 for no loss", "loss_ratios"
        )
    return losses


def lda_result(losses: Floats, level: float, options: dict[str, Any]) -> Any:
    from finstab_xl.models.fund import lda

    years, law = len(losses), options["distribution"]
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
    return name_value_table(results)
