"""Connectedness: which series can take part, the warnings, and the result tables."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.cache import cached
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import ANY, whole
from finstab_xl.cells.panels import read_dated
from finstab_xl.cells.results import error_cell
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice
from finstab_xl.measures.equity import inputs, results
from finstab_xl.measures.equity.inputs import MEASURE_OPTIONS, Returns
from finstab_xl.measures.screens.frequency import frequency_of
from finstab_xl.measures.screens.timing import out_of_step, surprises
from finstab_xl.measures.screens.weekends import filled_weekends
from finstab_xl.measures.systemic.covar import STALE_DAYS
from finstab_xl.models.equity.returns import correlations
from finstab_xl.models.systemic import connectedness as model
from finstab_xl.notices import note, report, warn

MODEL_OPTIONS = {
    "lags": option.number(2, whole(1, limits.VAR_LAGS), "Earlier periods in the vector autoregression."),
    "horizon": option.number(10, whole(1, limits.VAR_HORIZON), "Periods ahead in the forecast."),
    "method": replace(
        option.choice("generalised", "cholesky", help="Shocks that ignore the series' order, or follow it."),
        read=lambda cell: option.to_word(
            cell.lower().replace("ized", "ised") if isinstance(cell, str) else cell,
            ("generalised", "cholesky"),
        ),
    ),
}
CONNECTEDNESS_OPTIONS = {
    **MODEL_OPTIONS,
    "output": option.choice("total", "table", "firms", help="The total, every pair, or each series' sums."),
    **MEASURE_OPTIONS,
}
_MOST_GAPS, _FEW_LOST, _MOST_BY_CHANCE = 0.2, 0.1, 0.15
# A random walk's correlation with its last value falls short of 1 by about 5 / rows, and seldom by over 20 / rows.
_WALK_SHORTFALL, _LEAST_PERSISTENCE = 20, 0.8


@dataclass(frozen=True)
class Network:
    """`shares` is among the series at the places `kept`. `failures` says why each other one is left out.

    `chance` is about the total that unrelated series would show.
    """

    names: list[str]
    failures: list[FinstabError | None]
    kept: list[int]
    shares: Floats
    chance: float

    @property
    def total(self) -> float:
        return float(model.directions(self.shares)[0].mean())


def read_series_block(series: Any, options: Mapping[str, Any]) -> Returns:
    """Series in any unit, oldest first, cut by `MEASURE_OPTIONS` and screened where they are returns."""
    block = inputs.without_outside_faults(
        read_dated(series, "series", ANY, inputs.RETURN_FIELDS, any_quantity=True),
        options["from"],
        options["to"],
    )
    # A row that no series has is a holiday, and no gap.
    used = np.isfinite(block.values).sum(axis=1) > 0
    used[[row for row, _ in block.faults if row >= 0]] = True
    block = block.take(np.flatnonzero(used).tolist() or None)
    values, market, dates = inputs.chosen_rows(
        block, block.values, np.full(len(block.values), np.nan), block.dates, options
    )
    failures, are_returns = list(block.failures), np.zeros(len(block.names), dtype=bool)
    for firm, own in enumerate(values.T):
        are_returns[firm] = not failures[firm] and not inputs.misread(own) and bool((own < 0).any())
        if are_returns[firm] and (failure := inputs.failed(own, dates)):
            failures[firm], are_returns[firm] = block.locate(failure, firm), False
    data = Returns(values, failures, dates, block, market)
    screened = replace(data, values=np.where(are_returns, values, np.nan))
    sound, arguments = np.where([bool(own) for own in failures], np.nan, values), ("series", "")
    days = filled_weekends(sound, dates, "series", "connectedness")
    days += out_of_step(surprises(sound), None, dates, block.names, arguments, "connectedness")
    results.screen_returns(screened, "connectedness", days=days)
    results.warn_if_thin(screened)
    return data


def unfit(data: Returns) -> list[FinstabError | None]:
    """For each series, why it cannot take part: a bad cell, a failure, a dead price or too many gaps."""
    stale = frequency_of(data.dates).stale(STALE_DAYS)
    sound = data.values[:, [not failure for failure in data.failures]]
    values = data.values[np.isfinite(sound).any(axis=1)]
    found = list(data.failures)
    for firm, own in enumerate(values.T):
        figures = own[np.isfinite(own)]
        if found[firm]:
            continue
        if len(figures) < max((1 - _MOST_GAPS) * len(own), 1):
            cause = (
                f"found figures on {len(figures)} of {len(own)} rows, expected {1 - _MOST_GAPS:.0%} or more"
            )
        elif np.isnan(own[-stale:]).all():
            cause = f"found no figure on the last {stale} rows"
        elif np.ptp(figures[-stale:]) == 0:
            cause = f"found no movement on the last {min(stale, len(figures))} rows, as with a dead price"
        else:
            continue
        found[firm] = data.problem(firm, Missing(cause))
    return found


def network_of(data: Returns, options: Mapping[str, Any], left_out: str = "left out") -> Network:
    """The variance shares among the series that can take part. Those left out get a warning here."""
    argument, lags, cholesky = data.block.argument, options["lags"], options["method"] == "cholesky"
    if len(data.names) < 2:
        raise BadValue("found one series, expected two or more", argument)
    limits.require(len(data.names) * lags, limits.VAR_SLOPES, "series times lags", argument)
    limits.require(data.values.size * lags, limits.VAR_VALUES, "figures times lags", argument)
    failures = unfit(data)
    kept = _two_or_more(failures)
    rows = _enough_rows(data.values[:, kept], lags, argument)
    for firm in np.array(kept)[model.redundant(data.values[np.ix_(rows, kept)])].tolist():
        cause = "found that it is constant or follows exactly from other series, as a copy or an average does"
        failures[firm] = data.problem(firm, BadValue(cause))
    kept = _two_or_more(failures)
    for failure in filter(None, failures):
        warn(f"{failure.cause}. It is {left_out}", failure.argument, failure.row, failure.column)
    values = data.values[:, kept]
    chance = model.chance_total(len(kept), len(model.fitted_rows(values, lags)), lags, cholesky=cholesky)
    _warn_of_doubts(data, kept, lags, chance)
    try:
        shares = cached(model.variance_shares, values, lags, options["horizon"], cholesky=cholesky)
    except FinstabError as failure:
        raise failure.at(argument) from None
    return Network(data.names, failures, kept, shares, chance)


def _two_or_more(failures: list[FinstabError | None]) -> list[int]:
    kept = [firm for firm, failure in enumerate(failures) if not failure]
    if len(kept) < 2:
        first = next(filter(None, failures))
        cause = f"{first.cause}. Fewer than two series are left"
        raise type(first)(cause, first.argument, first.row, first.column)
    return kept


def _enough_rows(values: Floats, lags: int, argument: str) -> list[int]:
    rows, least = model.fitted_rows(values, lags), model.least_rows(values.shape[1], lags)
    if len(rows) < least:
        raise Missing(
            f"found {len(rows)} rows that are complete with their {lags} lags, expected {least} or more for "
            f"{values.shape[1]} series; use a longer period, or fewer series or lags",
            argument,
        )
    return list(rows.tolist())


def _warn_of_doubts(data: Returns, kept: list[int], lags: int, chance: float) -> None:
    values, argument = data.values[:, kept], data.block.argument
    rows = len(model.fitted_rows(values, lags))
    if lost := len(values) - lags - rows:
        say = warn if lost > _FEW_LOST * len(values) else note
        say(
            f"{lost} of {len(values)} rows are left out, since a series has a gap on or just before them",
            argument,
        )
    if chance > _MOST_BY_CHANCE:
        cause = (
            f"with {len(kept)} series and {rows} rows, unrelated series would show a total near {chance:.0%}"
        )
        warn(f"{cause}; use a longer period, or fewer series or lags", argument)
    stale = frequency_of(data.dates).stale(STALE_DAYS)
    for firm, own in zip(kept, values.T, strict=True):
        with np.errstate(all="ignore"):
            persistence = correlations(np.column_stack([own[1:], own[:-1]]))[0, 1]
        changes = np.flatnonzero(np.diff(own[np.isfinite(own)]))
        if persistence > max(1 - _WALK_SHORTFALL / len(own), _LEAST_PERSISTENCE):
            cause = "it drifts like a price or other level; expected returns (EQUITY_RETURNS) or volatilities"
        elif (still := int(np.diff(changes, prepend=-1).max(initial=0))) >= stale:
            cause = f"it does not move for {still} rows, as in a suspension, which understates its links"
        else:
            continue
        report(data.problem(firm, Notice(cause)))


def connectedness_result(data: Returns, options: Mapping[str, Any]) -> Any:
    network = network_of(data, options)
    if options["output"] == "total":
        return network.total
    names, kept = network.names, network.kept
    if options["output"] == "table":
        header, figures = ["receiver", *names], np.full((len(names), len(names)), np.nan)
        figures[np.ix_(kept, kept)] = network.shares
    else:
        header, figures = ["firm", "from_others", "to_others", "net", "own"], np.full((len(names), 4), np.nan)
        received, given = model.directions(network.shares)
        figures[kept] = np.column_stack([received, given, given - received, np.diag(network.shares)])
    rows = (
        [name, *([error_cell(failure)] * len(line) if failure else line)]
        for name, failure, line in zip(names, network.failures, figures.tolist(), strict=True)
    )
    return [header, *rows]
