"""Each firm's Delta CoVaR, with its options and warnings."""

import math
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.cells import options as option
from finstab_xl.cells.values import Grid
from finstab_xl.errors import FinstabError, Missing, Notice
from finstab_xl.measures.equity import results
from finstab_xl.measures.equity.inputs import MEASURE_OPTIONS, MIN_TAIL_DAYS, Returns
from finstab_xl.measures.screens.frequency import frequency_of
from finstab_xl.models.systemic.covar import Covar, covar
from finstab_xl.notices import report

COVAR_OPTIONS = {
    "output": option.choice("delta_covar", "table", help="A row of Delta CoVaRs, or a table of their parts."),
    **MEASURE_OPTIONS,
}
STALE_DAYS = 20
_STEADY_TAIL_DAYS = 10


def covar_result(data: Returns, level: float, options: dict[str, Any]) -> Grid:
    results.require_movement(data)
    results.screen_returns(data, "Delta CoVaR")
    results.warn_if_thin(data)
    results.warn_if_partial(data)
    found = covars(data, level)
    if options["output"] == "delta_covar":
        return [[own if isinstance(own, FinstabError) else own.delta_covar for own in found]]
    days = np.isfinite(data.values + data.market[:, None]).sum(axis=0).tolist()
    rows = (
        [name, *([own] * len(Covar._fields) if isinstance(own, FinstabError) else own), count]
        for name, own, count in zip(data.names, found, days, strict=True)
    )
    return [["firm", *Covar._fields, "days"], *rows]


def covars(data: Returns, level: float) -> list[Covar | FinstabError]:
    """Each firm's figures on the days that it shares with the market, or why it has none."""
    limits.require(data.values.size, limits.COVAR_RETURNS, "returns", data.block.argument)
    stale = frequency_of(data.dates).stale(STALE_DAYS)
    return [failure or _one_firm(data, firm, level, stale) for firm, failure in enumerate(data.failures)]


def _one_firm(data: Returns, firm: int, level: float, stale: int) -> Covar | FinstabError:
    both = np.isfinite(data.values[:, firm] + data.market)
    own, market = data.values[both, firm], data.market[both]
    least, steady = (math.ceil(days / level - 1e-9) for days in (MIN_TAIL_DAYS, _STEADY_TAIL_DAYS))
    found = f"found {len(own)} returns on the market's days"
    if len(own) < least:
        cause = f"{found}, expected {least} or more for {MIN_TAIL_DAYS} in the tail; use a longer period"
        return data.problem(firm, Missing(cause))
    if np.ptp(own) == 0 or np.ptp(market) == 0:
        return data.problem(firm, Missing("found no movement in this period, expected a traded share"))
    try:
        figures = covar(own, market, level)
    except FinstabError as failure:
        return data.problem(firm, failure)
    doubts = []
    if len(own) < steady:
        doubts.append(f"{found}, so under {_STEADY_TAIL_DAYS} in the tail: too few for a steady Delta CoVaR")
    if not own[-stale:].any():
        doubts.append(
            f"its last {stale} returns are 0. A dead price understates risk; end the period before it"
        )
    for cause in doubts:
        report(data.problem(firm, Notice(cause)))
    return figures
