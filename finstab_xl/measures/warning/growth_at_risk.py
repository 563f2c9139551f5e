"""The options, screens and result tables of GROWTH_AT_RISK."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Floats, Ints
from finstab_xl.cache import cached
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import OPEN_FRACTION, whole
from finstab_xl.cells.results import table, table_of
from finstab_xl.cells.values import Grid, label, transposed
from finstab_xl.cells.vectors import read_vector
from finstab_xl.errors import BadValue, Missing, OutOfRange
from finstab_xl.measures.screens.options import idle
from finstab_xl.measures.screens.units import screen_periods
from finstab_xl.measures.warning.breaches import Backtest, backtest_of, breach_table, warn_of_breaches
from finstab_xl.measures.warning.spacing import screen_calendar
from finstab_xl.measures.warning.timeline import TO, PeriodSeries, Timeline, line_up, or_empty, read_by_period
from finstab_xl.models.quantile import quantile_regression
from finstab_xl.models.warning.growth import (
    complete,
    independent,
    mean_ahead,
    real_time_quantiles,
    rearranged,
)
from finstab_xl.notices import note, warn
from finstab_xl.option_words import option_name

OPTIONS = {
    "horizon": option.number(4, whole(1, 120), "Growth is averaged over this many periods ahead."),
    "output": option.choice(
        "quantile",
        "coefficients",
        "table",
        "backtest",
        help="A bare column beside growth; each term's coefficient; newest first, period, time (in years), "
        "growth, outcome (the mean that followed), in_sample and real_time; or the real-time quantile's record: "
        "level, forecasts, breaches, rate, expected_rate, p_value and verdict.",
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
ENOUGH_IN_TAIL, _PER_TERM = 5, 2
# Fits times periods times terms, for a backtest that the output did not ask for: a few seconds at most.
_UNASKED_WORK = 4_000_000


def read_levels(value: Any) -> Floats:
    listed = read_vector(value, "level", header=True)
    levels = listed.numbers(OPEN_FRACTION)
    limits.require(len(levels), limits.GROWTH_LEVELS, "levels", "level")
    for at, level in enumerate(levels.tolist()):
        if label(level) in map(label, levels[:at].tolist()):
            raise listed.locate(BadValue(f"found {label(level)} again, expected each level once"), at)
    return levels


def growth_design(
    series: Sequence[PeriodSeries], levels: Floats, options: dict[str, Any]
) -> tuple[Timeline, Floats]:
    """A row for each period: 1, growth and the conditions, with NaN for a gap. The first of `series` is growth."""
    series[0].block.single(": the growth of GDP")
    conditions = sum(len(own.block.names) for own in series[1:])
    limits.require(conditions, limits.GROWTH_CONDITIONS, "series", "conditions")
    screen_calendar(series, "which miscounts the horizon")
    line = line_up(*series).until(options["to"])
    limits.require(line.count, limits.GROWTH_PERIODS, "periods", "growth")
    design = np.column_stack([np.ones(line.count), *map(line.values, range(len(series)))])
    used = complete(design, mean_ahead(design[:, 1], options["horizon"]))
    least = _PER_TERM * design.shape[1]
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
    _screen(line, design, int(used.sum()), float(np.minimum(levels, 1 - levels).min()))
    return line, design


def growth_coefficients(design: Floats, horizon: int, levels: Floats) -> list[Floats]:
    """Those of each level, fitted to all known outcomes."""
    outcomes = mean_ahead(design[:, 1], horizon)
    used = complete(design, outcomes)
    return [cached(quantile_regression, design[used], outcomes[used], own) for own in levels.tolist()]


def growth_result(growth: Any, conditions: Any, levels: Floats, options: dict[str, Any]) -> Grid:
    series = read_by_period(growth, "growth"), read_by_period(conditions, "conditions")
    line, design = growth_design(series, levels, options)
    outcomes, output = mean_ahead(design[:, 1], options["horizon"]), options["output"]
    ready = np.flatnonzero(np.isfinite(design).all(axis=1))
    real_time, records = growth_forecasts(design, outcomes, levels, ready, options)
    if output == "quantile" and options["real_time"]:
        return _beside_growth(line, real_time)
    idle(options, OPTIONS, "real_time", needs="output=quantile")
    if output == "backtest":
        return breach_table(records)
    coefficients = growth_coefficients(design, options["horizon"], levels)
    lines = np.column_stack([design @ own for own in coefficients])
    fitted = rearranged(lines, levels)
    suffixes = [f"_{label(level)}" for level in levels.tolist()] if len(levels) > 1 else [""]
    if output == "coefficients":
        if crossed := int((lines != fitted)[ready].any(axis=1).sum()):
            cause = f"the lines of these coefficients cross in {crossed} periods; the other outputs sort them"
            note(cause, "level")
        terms = [
            "intercept",
            *(
                _term(own.block.names, own.block.named, at, own.block.argument)
                for own in series
                for at in range(len(own.block.names))
            ),
        ]
        return table(["term", *(f"coefficient{suffix}" for suffix in suffixes)], [terms, *coefficients])
    if output == "quantile":
        cause = "all but the latest quantile are fitted in sample, with later data; real_time=TRUE gives forecasts"
        note(cause, "growth")
        return _beside_growth(line, fitted)
    figures = {"time": line.times(), "growth": design[:, 1], "outcome": outcomes}
    for at, suffix in enumerate(suffixes):
        figures |= {f"in_sample{suffix}": fitted[:, at], f"real_time{suffix}": real_time[:, at]}
    columns = {"period": line.names(), **{name: or_empty(own) for name, own in figures.items()}}
    return table_of({name: own[ready[0] : ready[-1] + 1][::-1] for name, own in columns.items()})


def growth_forecasts(
    design: Floats, outcomes: Floats, levels: Floats, ready: Ints, options: dict[str, Any]
) -> tuple[Floats, list[Backtest]]:
    """The real-time quantiles that the output needs, and each level's backtest, of which every output warns."""
    output, horizon = options["output"], options["horizon"]
    least = max(_PER_TERM * design.shape[1], options["min_periods"])
    asked = ready[-(options["limit"] or 0) :]
    if output == "coefficients" or (output == "quantile" and not options["real_time"]):
        asked = ready[:0]
        idle(options, OPTIONS, "limit", needs="real_time=TRUE, output=table or output=backtest")
    limits.require(len(asked), limits.GROWTH_FITS, "real-time fits", "options", "Set limit")
    affordable = min(_UNASKED_WORK // (design.size * len(levels)), limits.GROWTH_FITS)
    periods = asked if output == "backtest" else ready[-max(len(asked), affordable, 1) :]
    lines = [
        cached(real_time_quantiles, design, outcomes, own, horizon, least, periods) for own in levels.tolist()
    ]
    quantiles = rearranged(np.column_stack(lines), levels)
    records = [
        backtest_of(outcomes, own, level, horizon)
        for own, level in zip(quantiles.T, levels.tolist(), strict=True)
    ]
    warn_of_breaches(records)
    if output != "backtest" and len(periods) < len(ready) and np.isfinite(quantiles[periods[0], 0]):
        cause = f"to save time, only the latest {len(periods)} periods were checked for breaches"
        note(f"{cause}; output=backtest takes up to {limits.GROWTH_FITS:,}", "growth")
    quantiles[~np.isin(np.arange(len(design)), asked)] = np.nan
    if len(asked) and np.isnan(quantiles).all():
        found = complete(design, outcomes).sum()
        warn(
            f"found {found} outcomes, and a real-time fit needs {least} ({option_name('min_periods')})",
            "growth",
        )
    return quantiles, records


def _beside_growth(line: Timeline, quantiles: Floats) -> Grid:
    return transposed([or_empty(line.beside(0, own)) for own in quantiles.T])


def _term(names: list[str], named: bool, at: int, argument: str) -> str:
    return names[at] if named or len(names) > 1 else argument


def _screen(line: Timeline, design: Floats, count: int, thinnest: float) -> None:
    if (tail := count * thinnest) < ENOUGH_IN_TAIL:
        cause = f"the fit has {count} periods, and about {tail:.1f} of them lie beyond the quantile"
        warn(
            f"{cause}: too few to rely on. Use a longer history, or a {option_name('level')} nearer 0.5",
            "growth",
        )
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
