"""Single moves that dwarf the rest of their year, and the option that leaves named days out."""

import datetime as dt
import re
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from finstab_xl.arrays import Bools, Floats
from finstab_xl.cells.dates import is_date, to_date
from finstab_xl.cells.options import Option
from finstab_xl.cells.values import Cell, show
from finstab_xl.errors import BadValue, Notice
from finstab_xl.measures.market.status import INDEX_JUMP, JUMP, FirmFinding
from finstab_xl.measures.screens.frequency import frequency_of
from finstab_xl.models.equity.returns import price_returns
from finstab_xl.notices import warn
from finstab_xl.panel import Dates, day, find_firms, firm_key, month_ends

# A firm's name, or "" for every series, and a date.
Skips: TypeAlias = tuple[tuple[str, dt.date], ...]

# Sizes are logarithms of the price ratio; standard deviations are those of the year's other moves.
_LEAST_MOVE, _LEAST_DEVIATIONS, _YEAR_SHARE = 0.13, 6, 0.6
# A size and its standard deviations that make a jump even in a wild year: splits of 2 for 1 and 3 for 2, and a spike.
_SPLITS, _SPIKE = ((0.6, 8), (0.38, 13)), (0.2, 10)
_PEER, _MOST_PEERS = 2 / 3, 6
_LEAST_RETURNS, _LEAST_SPAN = 10, 36
_MOST_NAMED = 3
_INDEX = ("index", "market")


def _read_skips(cell: Cell) -> Skips:
    if not isinstance(cell, str) or (":" not in cell and is_date(cell)):
        return (("", to_date(cell)),)
    skips, pending = [], ""
    for part in filter(str.strip, re.split(r"[,;|\n]|(?<=\d{4}-\d\d-\d\d)\s+", cell)):
        firm, _, date = (pending + part).rpartition(":")
        if is_date(date.strip()):
            skips.append((firm.strip(), to_date(date.strip())))
            pending = ""
        else:
            pending += f"{part},"  # a name may hold a comma
    if pending:
        raise BadValue(
            f"found {show(pending[:-1].strip())}, expected a date, or firm:date as in North:2024-07-01"
        )
    return tuple(skips)


SKIP_DAYS = Option(
    None,
    "Days whose moves are left out, as after a split or merger: dates, or firm:date, with commas between.",
    _read_skips,
)


def skipped(skips: Skips | None, dates: Dates | None, names: Sequence[str]) -> Bools:
    """Which moves to leave out: dates down, and the firms across, followed by the index."""
    if dates is None:
        raise BadValue(
            "found no dates, expected them in the first column for the option skip_days", "options"
        )
    mask = np.zeros((len(dates), len(names) + 1), dtype=bool)
    for firm, date in skips or ():
        if not firm:
            mask[_named_by(date, dates)] = True
        elif (column := _column(firm, names)) is not None:
            mask[_named_by(date, dates), column] = True
    return mask


def _named_by(date: dt.date, dates: Dates) -> Bools:
    """The row of this date. A period that is dated by its last day also answers to its first."""
    if date.day == 1 and len(dates) > 1 and (dates == month_ends(dates)).all():
        months = np.sort(dates).astype("datetime64[M]").astype(int)
        last = np.datetime64(date, "M") + np.diff(months).min() - 1
        return np.asarray(dates.astype("datetime64[M]") == last)
    return np.asarray(dates == day(date))


def _column(firm: str, names: Sequence[str]) -> int | None:
    place = find_firms([firm], names)[0]
    return len(names) if place is None and firm_key(firm) in _INDEX else place


def warn_of_idle_skips(skips: Skips | None, dates: Dates, names: Sequence[str]) -> None:
    for firm, date in skips or ():
        if firm and _column(firm, names) is None:
            warn(f"skip_days names {firm}, which is not among the firms, so it changes nothing", "options")
        elif not _named_by(date, dates).any():
            warn(f"skip_days names {date}, which is not among the dates, so it changes nothing", "options")


def without_moves(values: Floats, mask: Bools) -> Floats:
    """Market values with the marked moves taken out: earlier ones are rescaled, as adjusted prices are."""
    ratios = np.where(mask[1:], 1 + price_returns(values, span_gaps=True), 1)
    factors = np.cumprod(np.where(ratios > 0, ratios, 1)[::-1], axis=0)[::-1]
    return np.vstack([values[:-1] * factors, values[-1:]])


def jumps(
    returns: Floats, dates: Dates | None, names: Sequence[str], argument: str, measure: str
) -> list[FirmFinding]:
    """Each firm's largest jumps, from simple returns with periods down. `measure` is what they distort."""
    with np.errstate(all="ignore"):
        moves = np.where(returns < -1, returns, np.log1p(returns))  # only a log return lies below -1
    moves[~np.isfinite(moves)] = np.nan
    sizes, counts = np.nan_to_num(np.abs(moves)), np.isfinite(moves).sum(axis=0)
    large = (sizes >= _LEAST_MOVE) & (sizes * counts >= 3 * sizes.sum(axis=0)) & (counts >= _LEAST_RETURNS)
    periods, found = frequency_of(dates).periods, []
    for firm in np.flatnonzero(large.any(axis=0)).tolist():
        rows = np.flatnonzero(np.isfinite(moves[:, firm]))
        own = moves[rows, firm]
        events = _events(own, np.flatnonzero(large[rows, firm]).tolist(), periods)
        for event in sorted(sorted(events, key=lambda event: -abs(own[event[0]]))[:_MOST_NAMED]):
            cause = _words(names[firm], own, event, rows[event].tolist(), dates, measure)
            when = rows[event[0]] if dates is None else dates[rows[event[0]]]
            found.append(FirmFinding(firm, JUMP, Notice(cause, argument).about(f"{names[firm]}, {when}")))
    return found


def index_jumps(market: Floats, dates: Dates | None, argument: str, measure: str) -> list[FirmFinding]:
    """The jumps of the market's returns, which concern every firm."""
    found = jumps(market[:, None], dates, [argument], argument, measure)
    return [FirmFinding(None, INDEX_JUMP, each.notice) for each in found]


def _events(moves: Floats, candidates: list[int], periods: float) -> list[list[int]]:
    """The places of each jump: one, or two for a spike that reverses."""
    span, events, taken = max(round(periods), _LEAST_SPAN), [], -1
    for at in candidates:
        size = abs(moves[at])
        start = max(min(at - span // 2, len(moves) - span), 0)
        year = np.abs(moves[start : start + span])
        # A few moves of like size are set aside too, or one jump would hide another.
        rest = year[year < _PEER * size]
        if at == taken or len(year) - len(rest) > min(_MOST_PEERS, len(year) // 5):
            continue
        deviation = np.sqrt(np.mean(rest**2))
        spike = at + 1 < len(moves) and abs(moves[at] + moves[at + 1]) < 0.25 * size
        dominant = size**2 * (1 - _YEAR_SHARE) >= _YEAR_SHARE * periods * deviation**2
        rules = (*_SPLITS, _SPIKE) if spike else _SPLITS
        clear = any(size >= max(least, times * deviation) for least, times in rules)
        if clear or (dominant and size >= _LEAST_DEVIATIONS * deviation):
            events.append([at, at + 1] if spike else [at])
            taken = events[-1][-1]
    return events


def _words(
    name: str, moves: Floats, event: list[int], rows: list[int], dates: Dates | None, measure: str
) -> str:
    share = (moves[event] ** 2).sum() / (moves**2).sum()
    when = f"return {rows[0] + 1}" if dates is None else dates[rows[0]]
    found = f"{name}, {when}: a jump of {np.expm1(moves[event[0]]):+.0%}"
    effect = f"holds {share:.0%} of the variance and distorts {measure}"
    remedy = "add dates and set skip_days"
    if dates is not None:
        remedy = f"set skip_days={', '.join(f'{name}:{dates[row]}' for row in rows)}"
    if len(event) > 1:
        return f"{found} that reverses at once {effect}. If it is mistyped, correct it, or {remedy}"
    return (
        f"{found} {effect}. Keep it if real; for a split, issue, merger or slip, correct the data or {remedy}"
    )
