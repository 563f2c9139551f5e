"""Each firm's Delta CoVaR, with its options and warnings."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Bools, Floats
from finstab_xl.cells import options as option
from finstab_xl.cells.results import error_cell, table
from finstab_xl.cells.values import Grid, is_left_out
from finstab_xl.errors import FinstabError, Missing, Notice
from finstab_xl.measures.equity import results
from finstab_xl.measures.equity.inputs import MEASURE_OPTIONS, MIN_TAIL_DAYS, Returns
from finstab_xl.measures.screens.frequency import frequency_of
from finstab_xl.measures.systemic.state import lagged_state
from finstab_xl.models.systemic.covar import Covar, covar, covar_by_day
from finstab_xl.notices import first_few, report, warn
from finstab_xl.panel import Dates

Figures = TypeVar("Figures")

COVAR_OPTIONS = {
    "output": option.choice("delta_covar", "table", help="The Delta CoVaRs, or a table of their parts."),
    **MEASURE_OPTIONS,
}
STALE_DAYS = 20


def covar_result(data: Returns, level: float, state: Any, options: dict[str, Any]) -> Grid:
    """The result of DELTA_COVAR."""
    results.require_movement(data)
    results.screen_returns(data, "Delta CoVaR")
    results.warn_if_thin(data)
    results.warn_if_partial(data)
    if not is_left_out(state, "state"):
        return _over_time(data, level, lagged_state(state, data.dates, data.market), options["output"])
    found = covars(data, level)
    if options["output"] == "delta_covar":
        return [[own if isinstance(own, FinstabError) else own.delta_covar for own in found]]
    return _parts(data, found)


def _parts(data: Returns, found: Sequence[Covar | FinstabError]) -> Grid:
    days = np.isfinite(data.values + data.market[:, None]).sum(axis=0).tolist()
    rows = (
        [name, *([own] * len(Covar._fields) if isinstance(own, FinstabError) else own), count]
        for name, own, count in zip(data.names, found, days, strict=True)
    )
    return [["firm", *Covar._fields, "days"], *rows]


def covars(data: Returns, level: float) -> list[Covar | FinstabError]:
    """Each firm's figures on the days that it shares with the market, or why it has none."""

    def fit(firm: int, days: Bools) -> Covar:
        return covar(data.values[days, firm], data.market[days], level)

    return _each_firm(data, level, 0, fit)


def _over_time(data: Returns, level: float, state: Floats, output: str) -> Grid:
    """A row for each day from the first with a state, or the parts on the last."""
    assert data.dates is not None
    dates, known = data.dates, np.isfinite(state[:, 0])
    data = replace(data, market=np.where(known, data.market, np.nan))

    def fit(firm: int, _: Bools) -> Floats:
        figures = covar_by_day(data.values[:, firm], data.market, state, level)
        traded = np.flatnonzero(np.isfinite(data.values[:, firm]))
        figures[: traded[0]] = figures[traded[-1] + 1 :] = figures[~known] = np.nan
        return figures

    found = _each_firm(data, level, state.shape[1], fit)
    _warn_if_crossed(data.names, dates, found)
    if output == "table":
        return _parts(data, [own if isinstance(own, FinstabError) else Covar(*own[-1]) for own in found])
    first = int(known.argmax())
    days = list(map(str, dates[first:]))
    columns = [
        [error_cell(own)] * len(days) if isinstance(own, FinstabError) else own[first:, -1].tolist()
        for own in found
    ]
    return table(["date", *data.names], [days, *columns])


def _warn_if_crossed(names: list[str], dates: Dates, found: Sequence[Floats | FinstabError]) -> None:
    crossed = {}
    for name, own in zip(names, found, strict=True):
        if not isinstance(own, FinstabError):
            days = Covar(*own.T)
            # A quantile of 0.5 is the median, but for rounding.
            crossed[name] = dates[days.var + days.median < -1e-12]
    if named := [f"{name} ({len(own)}, from {own[0]})" for name, own in crossed.items() if len(own)]:
        warn(
            "on some days the fitted quantile lies above the median, so Delta CoVaR has the wrong sign: "
            f"{first_few(named, 4)}. Look for a slip in the state the day before, or take fewer variables",
            "state",
        )


def steady_returns(level: float, variables: int = 0) -> int:
    """The fewest returns that give a Delta CoVaR with no warning."""
    return _returns_for(2 * (MIN_TAIL_DAYS + variables), level)


def _returns_for(tail_days: int, level: float) -> int:
    return math.ceil(tail_days / level - 1e-9)


def _each_firm(
    data: Returns, level: float, variables: int, fit: Callable[[int, Bools], Figures]
) -> list[Figures | FinstabError]:
    """`fit(firm, days)` for each firm whose returns can bear it. Each state variable needs a further tail day."""
    limits.require(data.values.size, limits.COVAR_RETURNS, "returns", data.block.argument)
    stale, tail = frequency_of(data.dates).stale(STALE_DAYS), MIN_TAIL_DAYS + variables
    least, steady = _returns_for(tail, level), steady_returns(level, variables)

    def one(firm: int) -> Figures | FinstabError:
        both = np.isfinite(data.values[:, firm] + data.market)
        own = data.values[both, firm]
        found = f"found {len(own)} returns on the market's days{' with a state' if variables else ''}"
        if len(own) < least:
            cause = f"{found}, expected {least} or more for {tail} in the tail; use a longer period"
            return data.problem(firm, Missing(cause))
        if np.ptp(own) == 0 or np.ptp(data.market[both]) == 0:
            return data.problem(firm, Missing("found no movement in this period, expected a traded share"))
        try:
            figures = fit(firm, both)
        except FinstabError as failure:
            return data.problem(firm, failure)
        doubts = []
        if len(own) < steady:
            doubts.append(f"{found}, so under {2 * tail} in the tail: too few for a steady Delta CoVaR")
        if not own[-stale:].any():
            doubts.append(
                f"its last {stale} returns are 0. A dead price understates risk; end the period before it"
            )
        for cause in doubts:
            report(data.problem(firm, Notice(cause)))
        return figures

    return [failure or one(firm) for firm, failure in enumerate(data.failures)]
