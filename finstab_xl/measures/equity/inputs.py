"""Blocks of prices and returns, checked for the mistakes that give a plausible wrong figure."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.dates import is_date, to_dates
from finstab_xl.cells.numbers import ANY, NON_NEGATIVE, Bounds
from finstab_xl.cells.periods import period_options, within
from finstab_xl.cells.series import Block, is_words, read_block
from finstab_xl.cells.units import split_unit
from finstab_xl.cells.values import Grid, as_grid, is_blank, name_key
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice, OutOfRange
from finstab_xl.models.equity.returns import correlations
from finstab_xl.notices import report, warn
from finstab_xl.panel import Dates, day

DATE_OPTIONS = period_options("dated rows")
# The typical (median) move. No share moves a quarter on most days or months; most move 0.25% a day.
_PERCENT_MOVE = 0.25
_LARGE_MOVE = 0.1
_FEW_TAIL_DAYS = 10
MIN_TAIL_DAYS = 5


@dataclass(frozen=True)
class Returns:
    """Returns with days down, oldest first where they are dated. A firm with a failure has only NaN.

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
        """A failure or `Notice` with the firm's name and column."""
        return self.block.locate(failure, firm)


def read_dated(value: Any, argument: str, bounds: Bounds = ANY) -> tuple[Block, Dates | None]:
    """A block with an optional header, and the dates in its first column if it has them, in the order given."""
    block = read_block(value, argument, bounds, noun="firm", labelled=_starts_with_serials)
    block = _without_units(block)
    if block.labels is None:
        return block, None
    used = [
        row
        for row, cell in enumerate(block.labels)
        if not (is_blank(cell) and np.isnan(block.values[row]).all())
    ]
    labels = [block.labels[row] for row in used]
    if not any(map(is_date, labels)):
        return block, None  # day numbers or other labels
    dates = to_dates(labels, argument, [block.first_row + row for row in used], 1)
    places = {row: place for place, row in enumerate(used)}
    faults = [{places[row]: fault for row, fault in own.items() if row in places} for own in block.faults]
    return replace(block, values=block.values[used], labels=labels, faults=faults), dates


def _without_units(block: Block) -> Block:
    """Firms go by their names alone, so that they match those of another block."""
    names, units = zip(*map(split_unit, block.names), strict=True)
    return replace(block, names=list(names), units=units) if len(set(names)) == len(names) else block


def _within(block: Block, dates: Dates | None, start: dt.date | None, end: dt.date | None) -> Block:
    """The block without the failures of bad cells that are dated outside `start` to `end`."""
    if dates is None or not (start or end):
        return block
    inside = within(dates, {"from": start, "to": end})
    failures = [
        next((fault for row, fault in own.items() if inside[row]), None) if own else failure
        for failure, own in zip(block.failures, block.faults, strict=True)
    ]
    return replace(block, failures=failures)


def read_prices(
    value: Any, argument: str = "prices", *, newest_first: bool = False, end: dt.date | None = None
) -> tuple[Block, Dates | None]:
    """Prices, oldest first. Dated rows are sorted; undated rows are reversed if `newest_first`.

    A bad cell after `end` spoils nothing.
    """
    block, dates = read_dated(value, argument, NON_NEGATIVE)
    block = _within(block, dates, None, end)
    values = np.where([bool(failure) for failure in block.failures], np.nan, block.values)
    if dates is None:
        values = values[::-1] if newest_first else values
        for firm in np.flatnonzero((values[0] == 0) & (values[-1] > 0)).tolist():
            cause = (
                "the prices start at 0, which is read as not yet listed. If the firm failed, "
                "they run newest first: add dates, or set the option order"
            )
            report(block.locate(Notice(cause), firm))
        return replace(block, values=values), None
    if (dates[1:] < dates[:-1]).any():
        warn("the dates do not run oldest first, so the rows were sorted by date", argument)
    order = np.argsort(dates)
    return replace(block, values=values[order]), dates[order]


def read_returns(
    returns: Any, market: Any = None, start: dt.date | None = None, end: dt.date | None = None
) -> Returns:
    """The arguments `returns` and, if given, `market`, on the same rows, cut to the dates `start` to `end`.

    Each may have a header and a first column of dates. If both are dated they are matched by date;
    otherwise they must be equally long. Prices or percentages spoil the firm (or raise, for the market),
    and so does a return of -100%, which is a failure of the firm.
    """
    block, dates = read_dated(returns, "returns")
    block = _within(block, dates, start, end)
    values = block.values
    index = np.full(len(values), np.nan)
    if market is not None:
        other, other_dates = read_dated(market, "market")
        other = _within(other, other_dates, start, end)
        if len(other.names) > 1:
            raise BadValue(f"found {len(other.names)} series, expected one: the market's returns", "market")
        if failure := other.failures[0] or misread(other.values[:, 0]):
            raise failure if failure.argument else failure.at("market")
        index = other.values[:, 0]
        _warn_if_large(index, other, 0)
        if dates is not None and other_dates is not None:
            index = _by_date(index, other_dates, dates)
        else:
            values, index = _by_position(values, index, (returns, market), (block, other), dates)
            _warn_if_out_of_step(values, index)
            dates = other_dates if dates is None else dates
    if dates is not None:
        rows = np.argsort(dates)
        if start:
            rows = rows[dates[rows] >= day(start)]
        if end:
            rows = rows[dates[rows] <= day(end)]
        if not len(rows):
            raise Missing(
                f"found no rows within from and to; the dates are {dates.min()} to {dates.max()}", "returns"
            )
        values, index, dates = values[rows], index[rows], dates[rows]
    elif start or end:
        raise BadValue(
            "found no dates, expected them in the first column for the options from and to", "returns"
        )
    failures = list(block.failures)
    for firm, series in enumerate(values.T):
        if not failures[firm] and (failure := misread(series) or _failed(series, dates)):
            failures[firm] = block.locate(failure, firm)
        if not failures[firm]:
            _warn_if_large(series, block, firm)
    return Returns(np.where([bool(f) for f in failures], np.nan, values), failures, dates, block, index)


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
    """The failure of a firm with under `least` tail days. Under ten, it gets a warning."""
    found = f"found {days} tail days (returns on the market's worst days)"
    if days < least:
        return data.problem(firm, Missing(f"{found}, expected {least} or more; use a longer period"))
    if days < _FEW_TAIL_DAYS:
        report(data.problem(firm, Notice(f"{found}, too few for a steady figure")))
    return None


def _failed(series: Floats, dates: Dates | None) -> FinstabError | None:
    present = np.flatnonzero(~np.isnan(series))
    if not len(present):
        return Missing("found no returns in this period")
    if not len(lost := np.flatnonzero(series == -1)):
        return None
    when = "" if dates is None else f" on {dates[lost[0]]}"
    return Missing(f"the firm failed{when}, with a return of -100%; end the period before that day")


def _starts_with_serials(grid: Grid) -> bool:
    """Whether the first column is dates as numbers, which is how LibreOffice passes them."""
    if len(grid) < 3 or len(grid[0]) < 2:
        return False
    cells = [row[0] for row in grid[is_words(grid[0][0]) :] if not is_blank(row[0])]
    if len(cells) < 2 or not all(
        isinstance(cell, int | float) and cell > 9999 and is_date(cell) for cell in cells
    ):
        return False
    if "date" in name_key(grid[0][0]):
        return True
    steps = np.diff(cells)
    # A dear share can rise by whole numbers for some days, but not for twenty, and not by 1 at a time.
    one_way = abs(np.sign(steps).mean()) >= 0.9 and (steps % 1 == 0).all()
    return bool(one_way and (len(steps) >= 20 or np.abs(steps).max() <= 4))


def _warn_if_large(series: Floats, block: Block, firm: int) -> None:
    """Doubts that fall short of `misread`."""
    moves = series[np.abs(series) > 0]
    if (moves < -1).any():
        cause = f"found {moves.min():.4g}, a fall of more than 100%: a log return, or a figure in percent?"
    elif len(moves) and (typical := np.median(np.abs(moves))) > _LARGE_MOVE:
        cause = f"the typical move is {typical:.0%}; if the returns are in percent, divide them by 100"
    else:
        return
    report(block.locate(Notice(cause), firm))


def _warn_if_out_of_step(values: Floats, index: Floats) -> None:
    """Without dates, the only sign of a market that is upside down or a row out is that it fits better so."""
    mean = np.nansum(values, axis=1) / np.maximum(np.isfinite(values).sum(axis=1), 1)
    trials = {
        "": index,
        "turned upside down; are its prices newest first?": index[::-1],
        "moved down a row; does it start a day late?": np.r_[np.nan, index[:-1]],
        "moved up a row; does it start a day early?": np.r_[index[1:], np.nan],
    }
    fits = np.nan_to_num(np.abs(correlations(np.column_stack([mean, *trials.values()]), 60)[0, 1:]))
    best = int(fits.argmax())
    if fits[best] > max(0.5, 2 * fits[0]):
        warn(f"the market fits the firms far better when {list(trials)[best]}", "market")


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
        len(as_grid(value, block.argument)) - block.first_row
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
