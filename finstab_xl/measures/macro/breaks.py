"""Scores of the economy, divided into good and bad times."""

from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells import options as option
from finstab_xl.cells.blocks import read_periods
from finstab_xl.cells.numbers import whole
from finstab_xl.cells.results import column, name_value_table
from finstab_xl.errors import Missing
from finstab_xl.models.macro.breaks import find_break
from finstab_xl.notices import warn

BREAK_OPTIONS = {
    "min_periods": option.number(1, whole(1, 100_000), "Fewest periods on each side of the break."),
    "output": option.choice(
        "flags",
        "threshold",
        "summary",
        help="A flag for each period, the score midway across the break, or names and values.",
    ),
}


def read_scores(scores: Any) -> Floats:
    return read_periods(scores, "scores").single("; from MACRO_PCA use output=scores")


def break_result(values: Floats, options: dict[str, Any]) -> Any:
    known = values[~np.isnan(values)]
    if len(known) < 3:
        raise Missing(f"found {len(known)} scores, expected 3 or more", "scores")
    if len(known) < len(values):
        warn(f"periods without a score are left out: {len(values) - len(known)}", "scores")
    found = find_break(known, options["min_periods"])
    if found.below in (1, len(known) - 1):
        warn("the break cuts off a single period, which may be an outlier; see min_periods", "scores")
    threshold = found.highest_below / 2 + found.lowest_above / 2
    if options["output"] == "threshold":
        return threshold
    if options["output"] == "summary":
        summary = {
            "threshold": threshold,
            "periods_below": found.below,
            "periods_above": len(known) - found.below,
            "explained": found.explained,
        }
        return name_value_table(summary)
    return column(value if np.isnan(value) else int(value <= found.highest_below) for value in values)
