"""The options, screens and result tables of GROWTH_AT_RISK."""

from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.cache import cached
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import whole
from finstab_xl.cells.results import column, table, table_of
from finstab_xl.cells.values import Grid
from finstab_xl.errors import Missing, OutOfRange
from finstab_xl.measures.screens.options import idle
from finstab_xl.measures.screens.units import screen_periods
from finstab_xl.measures.warning.timeline import TO, Timeline, line_up, or_empty, read_by_period
from finstab_xl.models.quantile import quantile_regression
from finstab_xl.models.warning.growth import complete, independent, mean_ahead, real_time_quantiles
from finstab_xl.notices import note, warn

OPTIONS = {
    "horizon": option.number(4, whole(1, 120), "Growth is averaged over this many periods ahead."),
    "output": option.choice(
        "quantile",
        "coefficients",
        "table",
        help="A bare column beside growth; each term's coefficient; or, newest first, period, time (in years), "
        "growth, outcome (the mean that followed), in_sample and real_time.",
    ),
    "real_time": option.flag(False, "Fit each period's quantile to the outcomes known in that period alone."),
    "min_periods": option.number(
        40, whole(1, limits.GROWTH_PERIODS), "The known outcomes that the first real-time fit needs."
    ),
    "limit": option.number(
        None, whole(1, limits.GROWTH_PERIODS), "Make real-time fits for only this many periods, the latest."
    ),
    "to": TO,
}
_ENOUGH_IN_TAIL, _PER_TERM = 5, 2


def growth_result(growth: Any, conditions: Any, level: float, options: dict[str, Any]) -> Grid:
    series = read_by_period(growth, "growth"), read_by_period(conditions, "conditions")
    series[0].block.single(": the growth of GDP")
    limits.require(len(series[1].block.names), limits.GROWTH_CONDITIONS, "series", "conditions")
    line = line_up(*series).until(options["to"])
    limits.require(line.count, limits.GROWTH_PERIODS, "periods", "growth")
    design = np.column_stack([np.ones(line.count), line.values(0), line.values(1)])
    outcomes = mean_ahead(design[:, 1], options["horizon"])
    used = complete(design, outcomes)
    least, output = _PER_TERM * design.shape[1], options["output"]
    if used.sum() < least:
        found = (
            f"found {used.sum()} periods with growth, conditions and the next {options['horizon']} of growth"
        )
        raise Missing(f"{found}, expected at least {least}", "growth")
    if not independent(design[used]):
        cause = (
            "found a series that is constant, or follows from growth and the others; expected each to vary"
        )
        raise OutOfRange(cause, "conditions")
    _screen(line, design, int(used.sum()), level)

    real_time = np.full(line.count, np.nan)
    ready = np.flatnonzero(np.isfinite(design).all(axis=1))
    if output == "table" or (output == "quantile" and options["real_time"]):
        periods, least = ready[-(options["limit"] or 0) :], max(least, options["min_periods"])
        limits.require(len(periods), limits.GROWTH_FITS, "real-time fits", "options", "Set limit")
        real_time = cached(real_time_quantiles, design, outcomes, level, options["horizon"], least, periods)
        if np.isnan(real_time).all():
            warn(f"found {used.sum()} outcomes, and a real-time fit needs {least} (min_periods)", "growth")
        if output == "quantile":
            return column(or_empty(line.beside(0, real_time)))
    else:
        idle(options, OPTIONS, "min_periods", "limit", needs="real_time=TRUE or output=table")
    idle(options, OPTIONS, "real_time", needs="output=quantile")
    coefficients = cached(quantile_regression, design[used], outcomes[used], level)
    if output == "coefficients":
        terms = [
            "intercept",
            *(
                _term(own.block.names, own.block.named, at, own.block.argument)
                for own in series
                for at in range(len(own.block.names))
            ),
        ]
        return table(["term", "coefficient"], [terms, coefficients])
    fitted = design @ coefficients
    if output == "quantile":
        cause = "all but the latest quantile are fitted in sample, with later data; real_time=TRUE gives forecasts"
        note(cause, "growth")
        return column(or_empty(line.beside(0, fitted)))
    figures = {
        "time": line.times(),
        "growth": design[:, 1],
        "outcome": outcomes,
        "in_sample": fitted,
        "real_time": real_time,
    }
    columns = {"period": line.names(), **{name: or_empty(own) for name, own in figures.items()}}
    return table_of({name: own[ready[0] : ready[-1] + 1][::-1] for name, own in columns.items()})


def _term(names: list[str], named: bool, at: int, argument: str) -> str:
    return names[at] if named or len(names) > 1 else argument


def _screen(line: Timeline, design: Floats, count: int, level: float) -> None:
    if (tail := count * min(level, 1 - level)) < _ENOUGH_IN_TAIL:
        cause = f"the fit has {count} periods, and about {tail:.1f} of them lie beyond the quantile"
        warn(f"{cause}: too few to rely on. Use a longer history, or a level nearer 0.5", "growth")
    for which, own in enumerate(line.series):
        values, block = line.values(which), own.block
        screen_periods(block, range(len(block.names)), "which distorts the fit")
        known = np.flatnonzero(np.isfinite(values).all(axis=1))
        if len(breaks := known[:-1][np.diff(known) > 1] + 1):
            cause = (
                f"found no figure for {line.name(int(breaks[0]))}, so the periods that need it are left out"
            )
            warn(cause, block.argument)
    growth = design[np.isfinite(design[:, 1]), 1]
    if growth.min() > 0 and np.median(growth) > 50:
        warn("these look like levels of GDP or an index of it, expected rates of growth", "growth")
