"""Blocks of prices and returns, checked for the mistakes that give a plausible wrong figure."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.blocks import Block
from finstab_xl.cells.date_options import period_options, periods_within
from finstab_xl.cells.names import CLOSE
from finstab_xl.cells.numbers import NON_NEGATIVE, RATIO
from finstab_xl.cells.panels import dated_rows, read_dated
from finstab_xl.cells.values import as_grid
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice, OutOfRange
from finstab_xl.measures.screens.jumps import SKIP_DAYS, Skips, skipped, warn_of_idle_skips
from finstab_xl.measures.screens.timing import odd_weekdays
from finstab_xl.models.equity.returns import correlations
from finstab_xl.notices import report, warn
from finstab_xl.panel import Dates

DATE_OPTIONS = period_options("dated rows")
MEASURE_OPTIONS = {**DATE_OPTIONS, "skip_days": SKIP_DAYS}
# The typical (median) move. No share moves a quarter on most days or months; most move 0.25% a day.
_PERCENT_MOVE = 0.25
_LARGE_MOVE = 0.1
_FEW_TAIL_DAYS = 10
MIN_TAIL_DAYS = 5
RETURN_FIELDS = ("return", "returns", "ret", "dlyret", "daily_return", *CLOSE)


@dataclass(frozen=True)
class Returns:
    """Returns with days down, oldest first where they are dated. A firm with an error has only NaN.

    `market` is a vector with the same rows, if one was read. `block` has the names and places.
    """

    values: Floats
    failures: list[FinstabError | None]
    dates: Dates | None
    block: Block
    market: Floats

    @property
    def names(self) -> list[str]:
        return self.block.names

    def problem(self, firm: int, failure: FinstabError) -> FinstabError:
        """An error or `Notice` with the firm's name and column."""
        return self.block.locate(failure, firm)


def without_outside_faults(block: Block, start: dt.date | None, end: dt.date | None) -> Block:
    """The block without the errors of bad cells that are dated outside `start` to `end`."""
    if block.dates is None:
        return block
    inside = periods_within(block.dates, {"from": start, "to": end})
    return replace(
        block, faults={at: fault for at, fault in block.faults.items() if at[0] < 0 or inside[at[0]]}
    )


def read_prices(value: Any, options: Mapping[str, Any]) -> Block:
    """Prices, oldest first. A bad cell after the option `to` spoils nothing."""
    block = without_outside_faults(read_dated(value, "prices", NON_NEGATIVE), None, options["to"])
    values = np.where([bool(failure) for failure in block.failures], np.nan, block.values)
    if block.dates is None:
        values = values[::-1] if options["order"] == "newest_first" else values
        for firm in np.flatnonzero((values[0] == 0) & (values[-1] > 0)).tolist():
            cause = (
                "the prices start at 0, which is read as not yet listed. If the firm failed, "
                "they run newest first: add dates, or set the option order"
            )
            report(block.locate(Notice(cause), firm))
        return replace(block, values=values)
    if len(falls := np.flatnonzero(block.dates[1:] < block.dates[:-1])):
        above, below = block.dates[falls[0] : falls[0] + 2]
        found = f" ({below} follows {above})" if len(falls) < len(block.dates) - 1 else ""
        warn(f"the dates do not run oldest first{found}, so the rows were sorted by date", "prices")
    # Bare returns are matched by position, so they keep the rows of dates typed ahead.
    rows = dated_rows(block) if options["labels"] else np.argsort(block.dates).tolist()
    return replace(block, values=values).take(rows)


def read_returns(returns: Any, market: Any, options: Mapping[str, Any]) -> Returns:
    """The arguments `returns` and, if given, `market`, on the same rows, cut by `MEASURE_OPTIONS`.

    Each may have a header and a first column of dates. If both are dated they are matched by date;
    otherwise they must be equally long. Prices or percentages spoil the firm (or raise, for the market),
    and so does a return of -100%, which is a failure of the firm.
    """
    start, end = options["from"], options["to"]
    block = without_outside_faults(read_dated(returns, "returns", RATIO, RETURN_FIELDS), start, end)
    values, dates = block.values, block.dates
    index = np.full(len(values), np.nan)
    if market is not None:
        other = without_outside_faults(
            read_dated(market, "market", RATIO, RETURN_FIELDS, single=True), start, end
        )
        index, other_dates = other.single(": the market's returns"), other.dates
        used = index if other_dates is None else index[periods_within(other_dates, options)]
        if failure := misread(used):
            raise failure.at("market")
        _warn_if_large(used, other, 0)
        if dates is not None and other_dates is not None:
            traded, arguments = other_dates[np.isfinite(index)], ("returns", "market")
            for finding in odd_weekdays(values, dates, block.names, traded, arguments, "the result"):
                report(finding.notice)
            index = _by_date(index, other_dates, dates)
        else:
            values, index = _by_position(values, index, (returns, market), (block, other), dates)
            _warn_if_reversed(values, index)
            dates = other_dates if dates is None else dates
    values, index, dates = chosen_rows(block, values, index, dates, options)
    failures = list(block.failures)
    for firm, series in enumerate(values.T):
        if not failures[firm] and (failure := misread(series) or failed(series, dates)):
            failures[firm] = block.locate(failure, firm)
        if not failures[firm]:
            _warn_if_large(series, block, firm)
    return Returns(np.where([bool(f) for f in failures], np.nan, values), failures, dates, block, index)


def chosen_rows(
    block: Block, values: Floats, index: Floats, dates: Dates | None, options: Mapping[str, Any]
) -> tuple[Floats, Floats, Dates | None]:
    """The firms' figures, the market's and their dates, oldest first and cut by `MEASURE_OPTIONS`."""
    start, end = options["from"], options["to"]
    if options["skip_days"]:
        values, index = _less_skipped(values, index, options["skip_days"], dates, block.names)
    if dates is not None:
        rows = np.argsort(dates)
        rows = rows[periods_within(dates, options)[rows]]
        if not len(rows):
            raise Missing(
                f"found no rows within from and to; the dates are {dates.min()} to {dates.max()}",
                block.argument,
            )
        values, index, dates = values[rows], index[rows], dates[rows]
    elif start or end:
        raise BadValue(
            "found no dates, expected them in the first column for the options from and to", block.argument
        )
    return values, index, dates


def _less_skipped(
    values: Floats, index: Floats, skips: Skips, dates: Dates | None, names: list[str]
) -> tuple[Floats, Floats]:
    mask = skipped(skips, dates, names)
    if dates is not None:
        warn_of_idle_skips(skips, dates, names)
    # A failure is no jump to leave out.
    return np.where(mask[:, :-1] & (values != -1), np.nan, values), np.where(mask[:, -1], np.nan, index)


def misread(series: Floats) -> FinstabError | None:
    """Why these cannot be returns as fractions, if they cannot."""
    figures = series[~np.isnan(series)]
    moves = np.abs(figures[figures != 0])
    if not len(moves):
        return None
    typical = float(np.median(moves))
    # A penny share's price is as small as a return, but it is never negative and it hardly changes.
    steady = (
        len(moves) >= 20 and np.median(np.abs(np.diff(moves))) < 0.1 * typical and (figures > 0).mean() > 0.5
    )
    if figures.min() >= 0 and (typical > _PERCENT_MOVE or steady):
        return BadValue(
            f"found values around {typical:.4g} and none below 0, which look like prices; "
            "expected returns (EQUITY_RETURNS makes them)"
        )
    if typical > _PERCENT_MOVE or (figures < -1).sum() > 1:
        return OutOfRange(
            f"found a typical move of {typical:.3g}, which looks like percent; "
            "expected returns as fractions (for 1.5% enter 0.015)"
        )
    return None


def check_tail(data: Returns, firm: int, days: int, least: int = MIN_TAIL_DAYS) -> FinstabError | None:
    """The error for a firm with under `least` tail days. Under ten, it gets a warning."""
    found = f"found {days} tail days (returns on the market's worst days)"
    if days < least:
        return data.problem(firm, Missing(f"{found}, expected {least} or more; use a longer period"))
    if days < _FEW_TAIL_DAYS:
        report(data.problem(firm, Notice(f"{found}, too few for a steady figure")))
    return None


def failed(series: Floats, dates: Dates | None) -> FinstabError | None:
    """Why a firm's returns give no result, if there are none or one of them is -100%."""
    present = np.flatnonzero(~np.isnan(series))
    if not len(present):
        return Missing("found no returns in this period")
    if not len(lost := np.flatnonzero(series == -1)):
        return None
    when = "" if dates is None else f" on {dates[lost[0]]}"
    return Missing(f"the firm failed{when}, with a return of -100%; end the period before that day")


def _warn_if_large(series: Floats, block: Block, firm: int) -> None:
    """Warn of returns that are doubtfully large, but fall short of `misread`."""
    moves = series[np.abs(series) > 0]
    if (moves < -1).any():
        cause = f"found {moves.min():.4g}, a fall of more than 100%: a log return, or a figure in percent?"
    elif len(moves) and (typical := np.median(np.abs(moves))) > _LARGE_MOVE:
        cause = f"the typical move is {typical:.0%}; if the returns are in percent, divide them by 100"
    else:
        return
    report(block.locate(Notice(cause), firm))


def _warn_if_reversed(values: Floats, index: Floats) -> None:
    """Without dates, the only sign of a market that is upside down is that it fits the firms better so."""
    mean = np.nansum(values, axis=1) / np.maximum(np.isfinite(values).sum(axis=1), 1)
    upright, turned = np.nan_to_num(
        np.abs(correlations(np.column_stack([mean, index, index[::-1]]), 60)[0, 1:])
    )
    if turned > max(0.5, 2 * upright):
        cause = "the market fits the firms far better when turned upside down; are its prices newest first?"
        warn(cause, "market")


def _by_date(index: Floats, own: Dates, dates: Dates) -> Floats:
    shared, here, there = np.intersect1d(dates, own, return_indices=True)
    if not len(shared):
        raise BadValue("found none of the dates of returns, expected the same days", "market")
    spanned = own[(own >= dates.min()) & (own <= dates.max())]
    if len(odd := np.setxor1d(dates, spanned)):
        warn(
            f"returns and market have different dates; {len(odd)} in only one are left out, from {odd[0]}",
            "market",
        )
    matched = np.full(len(dates), np.nan)
    matched[here] = index[there]
    return matched


def _by_position(
    values: Floats,
    index: Floats,
    given: tuple[Any, Any],
    blocks: tuple[Block, Block],
    dates: Dates | None,
) -> tuple[Floats, Floats]:
    if len(values) == len(index):
        return values, index
    # Ranges of one size still match when a firm's last cells are blank, as after a delisting.
    rooms = {
        len(as_grid(value, block.argument)) - (block.place(0, None)[0] or 1)
        for value, block in zip(given, blocks, strict=True)
    }
    if len(rooms) > 1 or len(values) > len(index) or dates is not None:
        raise BadValue(
            f"found {len(index)} returns, expected {len(values)}, as in returns: the series have different "
            "lengths. Give both the same rows, or a column of dates each",
            "market",
        )
    warn(
        f"the series have different lengths: returns ends {len(index) - len(values)} rows before market",
        "returns",
    )
    return np.vstack([values, np.full((len(index) - len(values), values.shape[1]), np.nan)]), index
