"""Stability indices"""

from typing import Any

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.cache import cached
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import FRACTION, whole
from finstab_xl.cells.results import column, table
from finstab_xl.cells.series import Block
from finstab_xl.errors import OutOfRange
from finstab_xl.measures.indices import inputs as indicators
from finstab_xl.models.indices.composite import Composite, Scheme
from finstab_xl.models.indices.conference_board import chained_index
from finstab_xl.models.indices.weight_band import weight_band
from finstab_xl.models.indices.zscore import zscore_index
from finstab_xl.registry import formula

_ARGUMENTS = {
    "data": "Periods down, oldest first, and indicators across. A header row and a first column of periods "
    "are optional.",
    "groups": "The name of each indicator's group. Default: one group.",
    "group_weights": "One weight per group, in order of first appearance, or repeated for each indicator. "
    "Default: equal.",
    "signs": "For each indicator: 1 if higher is better, -1 if it is worse, abs if further from zero is "
    "worse. Default 1.",
    "options": 'Names and values in two columns, or text such as "output=subindices; base_periods=20".',
}
_OPTIONS = {
    "base_periods": option.number(
        None,
        whole(2, limits.RESULT_ROWS),
        "Take means and deviations from this many first periods, so that a new period changes no earlier "
        "figure. Default: all periods.",
    ),
    "missing": option.choice(
        "error", "rescale", help="A period with a gap is #N/A, or the remaining weights are rescaled."
    ),
}
_BAND_OPTIONS = {
    "weight_spread": option.number(
        0.5,
        FRACTION,
        "For weight_band: each weight is multiplied by a random factor within this much of 1.",
    ),
    "coverage": option.number(0.9, FRACTION, "For weight_band: the share of the draws inside the band."),
    "draws": option.number(
        2000, whole(100, limits.BAND_DRAWS), "For weight_band: the number of random sets of weights."
    ),
    "seed": option.number(2016, whole(0, 10**15), "For weight_band: start of the random numbers."),
}
# Invented figures.
_EXAMPLE = [["capital", "bad_loans"], [14.0, 5.0], [15.5, 4.5], [12.0, 9.0], [13.5, 6.5]]


@formula(
    arguments={**_ARGUMENTS, "weights": "One weight per indicator, rescaled in each group. Default: equal."},
    options={
        "output": option.choice(
            "index",
            "subindices",
            "zscores",
            "contributions",
            "weight_band",
            help="The index as a bare column, or a table with a header: each group's index, each "
            "indicator's z-score after its sign, its part of the index, or the index's range under "
            "random weights.",
        ),
        **_OPTIONS,
        **_BAND_OPTIONS,
    },
    example=(_EXAMPLE, [[2, 1]], None, None, [[1, -1]]),
)
def BSSI_ZSCORE(
    data: Any,
    weights: Any = None,
    groups: Any = None,
    group_weights: Any = None,
    signs: Any = None,
    options: Any = None,
) -> Any:
    """Banking system stability index: the weighted mean of indicators' z-scores. Above 0 is above average.

    A z-score uses the sample deviation. Weights are rescaled to add to 1 within each group, and so are the
    groups' weights. A weight of 0 leaves an indicator out. Each period's contributions add to its index.

    Sere-Ejembi and others (2014) add every indicator with a plus sign, bad loans included, and that is the
    default. Give `signs` for an index in which higher always means more stable.

    A period with a gap is #N/A. With `missing=rescale` the gap's weight passes to the rest of its group,
    and that of an empty group to the other groups.

    `output=weight_band` shows how far the verdict depends on the weights. It gives `lower`, `upper` and
    `share_below_zero` over random weights of indicators and groups. It is not a confidence interval.
    """
    block = indicators.read_indicators(data)
    scheme, group_names = indicators.read_scheme(block, groups, group_weights, signs)
    own_weights = indicators.read_weights(block, weights, scheme, group_names)
    if options["base_periods"]:
        indicators.require_oldest_first(block)
    settings = _settings(block, options)
    with indicators.naming_indicators(block):
        result = zscore_index(block.values, own_weights, scheme, **settings)
    indicators.report_gaps(block, scheme.counted & (own_weights > 0), result.index)
    if options["output"] == "weight_band":
        return _band(result, own_weights, scheme, options)
    return _cells(result, options["output"], block.names, group_names)


@formula(
    arguments={
        **_ARGUMENTS,
        "kinds": "For each indicator: rate (its change is a difference) or level (a symmetric percentage "
        "change). Default rate.",
    },
    options={
        "output": option.choice(
            "index",
            "subindices",
            "contributions",
            "changes",
            help="The index as a bare column, or a table with a header: each group's level, each "
            "indicator's part of the index, or its adjusted change (empty in the first period).",
        ),
        "volatility": option.choice(
            "changes",
            "levels",
            help="Take each indicator's deviation from its changes, as the Conference Board does, or from "
            "its values, as the figures of Sere-Ejembi and others (2014) imply.",
        ),
        **_OPTIONS,
    },
    example=(_EXAMPLE, None, None, None, [[1, -1]]),
)
def CBM_INDEX(
    data: Any,
    kinds: Any = None,
    groups: Any = None,
    group_weights: Any = None,
    signs: Any = None,
    options: Any = None,
) -> Any:
    """Stability index by the Conference Board's method: changes, evened for volatility and chained from 1.

    A change is x1 - x0 for a rate and 200 (x1 - x0) / |x1 + x0| for a level, which must stay on one side of
    zero. A group's step S is the mean of its changes, weighted by 1 / deviation. Its level is the one before
    times (200 + S) / (200 - S). The index is the weighted mean of the groups' levels.

    Units matter here. A rate's change counts as it is typed, and the method expects percentage points
    (12.5): with fractions the index moves about a hundredth as far. With `volatility=levels` a level's unit
    affects its weight too. A rate that stays between -1 and 1 gets a warning.

    An indicator's contribution is its weight at the start plus its part of every move since. Each period's
    contributions add to its index, and their changes show what moved it.

    A period with a gap is #N/A, and the chain resumes with the change across the gap. The index is 1 in the
    first period without one. With `missing=rescale` a step uses the indicators that have both of its values,
    so a move during a gap is never counted. A period in which a whole group is missing is still #N/A.
    """
    block = indicators.read_indicators(data)
    indicators.require_oldest_first(block)
    is_level = indicators.read_kinds(block, kinds)
    scheme, group_names = indicators.read_scheme(block, groups, group_weights, signs)
    settings = _settings(block, options)
    with indicators.naming_indicators(block):
        result = chained_index(
            block.values, is_level, scheme, volatility_of_levels=options["volatility"] == "levels", **settings
        )
    indicators.report_gaps(block, scheme.counted, result.index)
    indicators.report_fractions(block, scheme.counted & ~is_level)
    return _cells(result, options["output"], block.names, group_names)


def _settings(block: Block, options: dict[str, Any]) -> dict[str, Any]:
    base_periods, periods = options["base_periods"], len(block.values)
    if base_periods and base_periods > periods:
        cause = f"base_periods: found {base_periods}, expected at most the {periods} periods of data"
        raise OutOfRange(cause, "options")
    return {"base_periods": base_periods, "rescale": options["missing"] == "rescale"}


def _band(result: Composite, weights: Floats, scheme: Scheme, options: dict[str, Any]) -> Any:
    periods, columns = result.scores.shape
    for size, limit, what in (
        (max(periods, columns), limits.BAND_PERIOD_DRAWS, "periods" if periods >= columns else "indicators"),
        (periods * len(scheme.group_weights), limits.BAND_GROUP_DRAWS, "periods times groups"),
    ):
        advice = f"Ask for at most {limit // size} draws"
        limits.require(options["draws"] * size, limit, f"draws times {what}", "options", advice)
    settings = {name: options[name] for name in ("coverage", "draws", "seed")}
    band = cached(weight_band, result, weights, scheme, spread=options["weight_spread"], **settings)
    return table(["lower", "upper", "share_below_zero"], [band.lower, band.upper, band.share_below_zero])


def _cells(result: Composite, output: str, names: list[str], group_names: list[str]) -> Any:
    if output == "index":
        return column(result.index.tolist())
    if output == "subindices":
        return table(group_names, result.subindices.T.tolist())
    cells = table(names, (result.contributions if output == "contributions" else result.scores).T.tolist())
    if output == "changes":
        cells[1] = [""] * len(names)  # nothing is missing: the first period has no change
    return cells
