"""Returns and each firm's statistics, with their options and warnings."""

from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.cache import cached
from finstab_xl.cells import options as option
from finstab_xl.cells.blocks import Block
from finstab_xl.cells.date_options import periods_within
from finstab_xl.cells.numbers import OPEN_FRACTION, Bounds, whole
from finstab_xl.cells.results import error_cell
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice
from finstab_xl.measures.equity.inputs import (
    DATE_OPTIONS,
    MEASURE_OPTIONS,
    MIN_TAIL_DAYS,
    Returns,
    check_tail,
)
from finstab_xl.measures.market.status import FirmFinding
from finstab_xl.measures.screens import frequency
from finstab_xl.measures.screens.jumps import index_jumps, jumps
from finstab_xl.measures.screens.market_units import swapped_market
from finstab_xl.measures.screens.timing import out_of_step
from finstab_xl.measures.screens.weekends import filled_weekends, rows_in_a_year
from finstab_xl.models.equity import returns as model
from finstab_xl.models.equity.status import THIN_SHARE
from finstab_xl.notices import report, warn

TAIL_LEVEL = Bounds(
    "the share of days in the tail, above 0 and up to 0.5, such as 0.05", 0, 0.5, "(]", fraction=True
)
DEFAULT_LEVEL = 0.05
_LEAST_DAYS = 3
RETURN_OPTIONS = {
    "kind": option.choice("simple", "log", help="Simple returns, or logarithms of the price ratio."),
    "gaps": option.choice(
        "skip", "span", help="Leave out the move across a gap, or put it on the day it ends."
    ),
    "order": option.choice("oldest_first", "newest_first", help="How prices without dates run."),
    "labels": option.flag(True, "Repeat the header row and the dates, where prices has them."),
    **DATE_OPTIONS,
}
CORRELATION_OPTIONS = {
    "output": option.choice("mean", "matrix", help="The mean over pairs, or every pair with the names."),
    "min_days": option.number(_LEAST_DAYS, whole(2, 100_000), "Fewest days that a pair must share."),
    **MEASURE_OPTIONS,
}
BETA_OPTIONS = {
    **MEASURE_OPTIONS,
    "output": option.choice("beta", "correlation", help="The slope, or the correlation with the market."),
}
MES_OPTIONS = {
    "threshold": option.number(
        None, OPEN_FRACTION, "A fixed market fall, such as 0.02, that makes a tail day, instead of the level."
    ),
    "min_tail_days": option.number(MIN_TAIL_DAYS, whole(1, 100_000), "Fewest tail days for a result."),
    **MEASURE_OPTIONS,
}


def returns_table(block: Block, options: dict[str, Any]) -> Any:
    dates = block.dates
    if len(block.values) < 2:
        raise Missing("found one row of prices, expected two or more", "prices")
    values = model.price_returns(
        block.values, log=options["kind"] == "log", span_gaps=options["gaps"] == "span"
    )
    rows = np.ones(len(values), dtype=bool)
    for name in ("from", "to"):
        if options[name]:
            if dates is None:
                raise BadValue(
                    f"found no dates, expected them in the first column for the option {name}", "prices"
                )
            rows = periods_within(dates, options)[1:]
    if not rows.any():
        raise Missing("found no returns within from and to", "prices")
    for firm in np.flatnonzero((block.values == 0).any(axis=0)).tolist():
        cause = "found a price of 0. It is a failure if no price follows it, and otherwise a gap"
        report(block.locate(Notice(cause), firm))
    for finding in filled_weekends(
        values[rows], None if dates is None else dates[1:][rows], "prices", "measures of risk"
    ):
        report(finding.notice)
    grid = values[rows].tolist()
    for firm, failure in enumerate(block.failures):
        if failure:
            cell = error_cell(failure)
            for line in grid:
                line[firm] = cell
    if not options["labels"]:
        return grid
    header = block.names
    if dates is not None:
        # As text, since a date in an unformatted result cell would show as a number.
        grid = [[str(date), *line] for date, line in zip(dates[1:][rows], grid, strict=True)]
        header = ["date", *header]
    return [header, *grid] if block.named else grid


def day_findings(data: Returns, measure: str) -> list[FirmFinding]:
    """Filled weekends, and series that are out of step, for a measure that sets series against each other."""
    argument, known = data.block.argument, np.isfinite(data.market)
    # Rows that the market lacks are left out of a measure that has one.
    used = np.where(known[:, None], data.values, np.nan) if known.any() else data.values
    return [
        *filled_weekends(used, data.dates, argument, measure),
        *out_of_step(data.values, data.market, data.dates, data.names, (argument, "market"), measure),
    ]


def screen_returns(
    data: Returns,
    measure: str,
    spacing: list[FirmFinding] | None = None,
    days: list[FirmFinding] | None = None,
) -> None:
    """Report what the screens find. `spacing` and `days` stand in for the usual findings on the frequency and days."""
    argument = data.block.argument
    for finding in (
        *(day_findings(data, measure) if days is None else days),
        *(spacing or frequency.changes(data.dates, argument)),
        *swapped_market(data.values, data.market, "market"),
        *index_jumps(data.market, data.dates, "market", measure),
        *jumps(data.values, data.dates, data.names, argument, measure),
    ):
        column = () if finding.firm is None else data.block.place(None, finding.firm)
        report(finding.notice.at(argument, *column) if column else finding.notice)


def volatility_row(data: Returns, given: float) -> Any:
    periods = frequency.periods_in_year(data.dates, given)
    screen_returns(
        data, "volatility", rows_in_a_year(data.values, data.dates, given, "returns", "volatility"), []
    )
    _warn_if_sparse(data)
    warn_if_thin(data)
    return _row(data, model.volatility(data.values, periods), "found one return, expected two or more")


def correlation_result(data: Returns, options: dict[str, Any]) -> Any:
    if len(data.names) < 2:
        raise BadValue("found one series, expected two firms or more", "returns")
    limits.require(len(data.names), limits.PAIRED_SERIES, "firms", "returns")
    screen_returns(data, "correlations")
    matrix = cached(model.correlations, data.values, options["min_days"])
    pairs = model.pairs_of(matrix)
    failures = [failure for failure in data.failures if failure]
    if np.isnan(pairs).all():
        raise (
            failures[0]
            if failures
            else Missing(
                f"found no two firms that both move on {options['min_days']} shared days or more", "returns"
            )
        )
    for failure in failures:
        warn(f"{failure.cause}. It is left out", failure.argument, failure.row, failure.column)
    sound = len(data.names) - len(failures)
    if lacking := sound * (sound - 1) // 2 - int(np.isfinite(pairs).sum()):
        warn(f"{lacking} pairs are left out: they share too few days, or one firm never moves", "returns")
    if options["output"] == "matrix":
        return [["firm", *data.names], *([name, *row] for name, row in zip(data.names, matrix, strict=True))]
    return np.nanmean(pairs)


def mes_row(data: Returns, share: float, options: dict[str, Any]) -> Any:
    require_movement(data)
    warn_if_thin(data)
    effect = "so this is not the daily MES that the factor 18 of LRMES needs; use daily prices, or LRMES_BETA"
    screen_returns(data, "MES", frequency.assumes_days(data.dates, effect, "returns"))
    if options["threshold"] is not None and share != DEFAULT_LEVEL:
        warn("level is set but changes nothing: the option threshold takes its place", "level")
    values, days = model.mes(data.values, data.market, share, options["threshold"])
    warn_if_partial(data)
    return [
        [
            failure or check_tail(data, firm, int(days[firm]), options["min_tail_days"]) or values[firm]
            for firm, failure in enumerate(data.failures)
        ]
    ]


def beta_row(data: Returns, output: str = "beta") -> Any:
    require_movement(data)
    screen_returns(data, "beta")
    warn_if_thin(data)
    warn_if_partial(data)
    days = np.isfinite(data.values + data.market[:, None]).sum(axis=0)
    measure, moving = (
        (model.beta, "market") if output == "beta" else (model.market_correlation, "firm and market")
    )
    values = np.where(days >= _LEAST_DAYS, measure(data.values, data.market), np.nan)
    return _row(data, values, f"found too few days with a moving {moving}, expected {_LEAST_DAYS} or more")


def _row(data: Returns, values: Floats, lack: str) -> list[list[float | FinstabError]]:
    return [
        [
            failure or (data.problem(firm, Missing(lack)) if np.isnan(value) else value)
            for firm, (failure, value) in enumerate(zip(data.failures, values.tolist(), strict=True))
        ]
    ]


def require_movement(data: Returns) -> None:
    if len(np.unique(data.market[~np.isnan(data.market)])) < 2:
        raise Missing("found no movement in this period, expected the market's returns", "market")


def warn_if_thin(data: Returns) -> None:
    zeros, days = (data.values == 0).sum(axis=0), np.isfinite(data.values).sum(axis=0)
    for firm in np.flatnonzero((zeros >= THIN_SHARE * days) & (days >= 20)).tolist():
        cause = f"{zeros[firm] / days[firm]:.0%} of the returns are 0; thin trading can understate risk"
        report(data.problem(firm, Notice(cause)))


def _warn_if_sparse(data: Returns) -> None:
    """A firm priced once a week among daily rows has weekly returns."""
    present = np.isfinite(data.values)
    days, adjacent = present.sum(axis=0), (present[1:] & present[:-1]).sum(axis=0)
    for firm in np.flatnonzero((days >= 10) & (adjacent < 0.2 * days)).tolist():
        cause = (
            "its returns lie rows apart. If each spans those rows, its volatility is overstated; "
            "give it a range of its own dates"
        )
        report(data.problem(firm, Notice(cause)))


def warn_if_partial(data: Returns) -> None:
    open_days = ~np.isnan(data.market)
    days, total = np.isfinite(data.values[open_days]).sum(axis=0), int(open_days.sum())
    for firm in np.flatnonzero((days > 0) & (days < 0.9 * total)).tolist():
        cause = (
            f"has returns on only {days[firm]} of the market's {total} days, so it is not fully comparable"
        )
        report(data.problem(firm, Notice(cause)))
