"""The options and result tables of the z-score and Conference Board indices."""

from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Bools, Floats
from finstab_xl.cache import cached
from finstab_xl.cells import options as option
from finstab_xl.cells.blocks import Block
from finstab_xl.cells.numbers import FRACTION, whole
from finstab_xl.cells.results import column, table
from finstab_xl.errors import OutOfRange
from finstab_xl.measures.indices import inputs
from finstab_xl.measures.screens.options import idle
from finstab_xl.measures.screens.units import screen_periods
from finstab_xl.models.indices.composite import Composite, IndexScheme
from finstab_xl.models.indices.conference_board import chained_index
from finstab_xl.models.indices.weight_band import weight_band
from finstab_xl.models.indices.zscore import zscore_index
from finstab_xl.notices import report, warn
from finstab_xl.option_words import option_name

_OPTIONS = {
    "base_periods": option.number(
        None,
        whole(2, limits.RESULT_ROWS),
        "Take means and standard deviations from this many first periods, so that a new period changes no earlier "
        "figure. Default: all periods.",
    ),
    "missing": option.choice(
        "error", "rescale", help="A period with a gap is #N/A, or the remaining weights are rescaled."
    ),
}
BAND_OPTIONS = {
    "weight_spread": option.number(
        0.5, FRACTION, "For weight_band: each weight is multiplied by a random factor within this much of 1."
    ),
    "coverage": option.number(0.9, FRACTION, "For weight_band: the share of the draws inside the band."),
    "draws": option.number(
        2000, whole(100, limits.BAND_DRAWS), "For weight_band: the number of random sets of weights."
    ),
    "seed": option.number(2016, whole(0, 10**15), "For weight_band: start of the random numbers."),
}
REAL_TIME_OPTIONS = {
    "real_time": option.flag(
        False,
        "Take each period's means and standard deviations from the periods up to it, so that later data "
        "changes nothing. With base_periods, they stay fixed after those.",
    ),
    "min_periods": option.number(
        8,
        whole(2, limits.RESULT_ROWS),
        "For real_time: the values that an indicator needs for its first z-score. Earlier periods are empty.",
    ),
}
ZSCORE_OPTIONS = {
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
    **BAND_OPTIONS,
    **REAL_TIME_OPTIONS,
}
CHAINED_OPTIONS = {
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
        help="Take each indicator's standard deviation from its changes, as the Conference Board does, or from "
        "its values, as the figures of Sere-Ejembi and others (2014) imply.",
    ),
    **_OPTIONS,
}


def zscore_result(
    block: Block, own_weights: Floats, scheme: IndexScheme, group_names: list[str], options: dict[str, Any]
) -> Any:
    if options["base_periods"] or options["real_time"]:
        inputs.require_oldest_first(block)
    settings = model_settings(block, options)
    with inputs.naming_indicators(block):
        result = zscore_index(block.values, own_weights, scheme, **settings)
    counted = scheme.counted & (own_weights > 0)
    waiting = periods_waiting(block, counted, result, options)
    later = range(waiting, len(block.values))
    inputs.report_gaps(block.take(later) if waiting else block, counted, result.index[waiting:])
    screen_periods(block, np.flatnonzero(counted).tolist(), "which distorts its z-scores and the index")
    if options["output"] == "weight_band":
        cells = band_table(result, own_weights, scheme, options)
    else:
        idle(options, ZSCORE_OPTIONS, *BAND_OPTIONS, needs="output=weight_band")
        cells = _cells(result, options["output"], block.names, group_names)
    for row in cells[len(cells) - len(block.values) :][:waiting]:
        row[:] = ["" if np.isnan(cell) else cell for cell in row]
    return cells


def periods_waiting(block: Block, counted: Bools, result: Composite, options: dict[str, Any]) -> int:
    """How many first periods have too short a history for a real-time index. It warns of later ones."""
    if not options["real_time"]:
        idle(options, REAL_TIME_OPTIONS, "min_periods", needs="real_time=TRUE")
        return 0
    known = np.flatnonzero(~np.isnan(result.index))
    least = f"{options['min_periods']} values ({option_name('min_periods')})"
    needs = f"a real-time z-score needs {least} that are not all equal"
    if not len(known):
        warn(f"no period has an index yet: {needs}", block.argument)
        return len(block.values)
    unscored = np.isnan(result.scores) & ~np.isnan(block.values) & counted
    unscored[: min(known[0], options["min_periods"] - 1)] = False
    for at in np.flatnonzero(unscored.any(axis=0)).tolist():
        last = int(np.flatnonzero(unscored[:, at])[-1])
        late = inputs.LateScore(f"it counts as a gap up to this period, since {needs}")
        report(block.locate(late, at, last))
    return int(known[0])


def chained_result(
    block: Block, is_level: Bools, scheme: IndexScheme, group_names: list[str], options: dict[str, Any]
) -> Any:
    settings = model_settings(block, options)
    with inputs.naming_indicators(block):
        result = chained_index(
            block.values, is_level, scheme, volatility_of_levels=options["volatility"] == "levels", **settings
        )
    inputs.report_gaps(block, scheme.counted, result.index)
    screen_periods(block, np.flatnonzero(scheme.counted).tolist(), "which the index takes for a real move")
    inputs.report_fractions(block, scheme.counted & ~is_level)
    return _cells(result, options["output"], block.names, group_names)


def model_settings(block: Block, options: dict[str, Any]) -> dict[str, Any]:
    base_periods, periods = options["base_periods"], len(block.values)
    settings = {"base_periods": base_periods, "rescale": options["missing"] == "rescale"}
    if options.get("real_time"):
        return settings | {"min_periods": options["min_periods"]}
    if base_periods and base_periods > periods:
        cause = f"base_periods: found {base_periods}, expected at most the {periods} periods of data"
        raise OutOfRange(cause, "options")
    return settings


def band_table(result: Composite, weights: Floats, scheme: IndexScheme, options: dict[str, Any]) -> Any:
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
