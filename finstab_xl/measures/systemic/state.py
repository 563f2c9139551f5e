"""The state variables of Delta CoVaR, as known before each return."""

from dataclasses import replace
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.cells.blocks import Block
from finstab_xl.cells.first_days import last_days
from finstab_xl.cells.numbers import ANY
from finstab_xl.cells.panels import at_period_ends, read_dated
from finstab_xl.errors import BadValue, Missing, Notice
from finstab_xl.measures.screens.frequency import frequency_of
from finstab_xl.measures.screens.timing import state_out_of_step
from finstab_xl.notices import report, warn
from finstab_xl.panel import Dates

_HOLIDAY_DAYS = 7


def lagged_state(value: Any, dates: Dates | None, market: Floats) -> Floats:
    """Each variable, across, on the day from which each return runs: the date of the row before it.

    A row is NaN throughout if a variable has no figure for it.
    """
    if dates is None:
        raise BadValue("found no dates, expected them in the first column to match the state", "returns")
    dates, block = (
        last_days(dates),
        at_period_ends(read_dated(value, "state", ANY, required=True, any_quantity=True)),
    )
    limits.require(len(block.names), limits.COVAR_STATES, "state variables", "state")
    if not block.named:
        block = replace(block, names=[f"variable {at + 1}" for at in range(len(block.names))])
    step = 1 if frequency_of(dates).daily else int(np.median(np.diff(dates).astype(int)))
    starts = np.append(dates[0] - np.timedelta64(step, "D"), dates[:-1])
    assert block.dates is not None
    rows = np.argsort(block.dates)
    block = block.take(rows[block.dates[rows] <= starts[-1]].tolist())
    state = np.column_stack([_known_on(starts, block, at) for at in range(len(block.names))])
    whole = np.isfinite(state.sum(axis=1))
    if not whole.any():
        raise Missing("found no day with every variable, expected them to cover the same period", "state")
    _require_variation(state[whole], block)
    for finding in state_out_of_step(state, market, dates, block.names):
        report(finding.notice)
    if (lacking := np.flatnonzero(~whole[1:]) + 1).size:
        short = block.names[int(np.isnan(state[lacking]).sum(axis=0).argmax())]
        warn(
            f"{short} has no recent figure before some returns, so {len(lacking)} of {len(dates)} days are left "
            f"out, from {dates[lacking[0]]} to {dates[lacking[-1]]}; fill it in, or set the options from and to",
            "state",
        )
    return np.where(whole[:, None], state, np.nan)


def _known_on(days: Dates, block: Block, column: int) -> Floats:
    """A variable's latest figure on each day. It holds until the next is due, or over a holiday."""
    assert block.dates is not None
    bad = {row: fault for (row, at), fault in block.faults.items() if at == column}
    if -1 in bad:
        raise bad[-1]
    rows = np.union1d(np.flatnonzero(np.isfinite(block.values[:, column])), list(bad)).astype(int)
    dates = block.dates[rows]
    own, latest = frequency_of(dates), np.searchsorted(dates, days, "right") - 1
    ages = (days - dates[latest]).astype(int) if len(rows) else latest
    fresh = (latest >= 0) & (ages <= max(own.longest, _HOLIDAY_DAYS))
    if not fresh.any():
        cause = f"found no figure for the days before the returns, {days[0]} to {days[-1]}"
        raise block.locate(Missing(cause), column)
    for row in sorted(bad.keys() & set(rows[latest[fresh]].tolist())):
        raise bad[row]
    if own.daily and (carried := np.flatnonzero((fresh & (ages > 0))[1:]) + 1).size:
        cause = (
            f"found no figure on {len(carried)} of the days, the first {days[carried[0]]}, so the one before "
            "is used; fill in any that was no holiday"
        )
        report(block.locate(Notice(cause), column))
    return np.where(fresh, block.values[rows[latest], column], np.nan)


def _require_variation(state: Floats, block: Block) -> None:
    if len(state) <= state.shape[1] + 1:
        return  # each firm is told that the days are too few
    moves = state - state[0]
    sizes = np.abs(moves).max(axis=0)
    for column, size in enumerate(sizes):
        if not size or np.linalg.matrix_rank(moves[:, : column + 1] / sizes[: column + 1], 1e-8) <= column:
            cause = "is constant, or follows from the variables to its left; leave it out"
            raise block.locate(BadValue(cause), column)
