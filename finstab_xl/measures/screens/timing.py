"""Series that are dated a day earlier or later than those that they are set against."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.errors import Notice
from finstab_xl.measures.market.status import OUT_OF_STEP, FirmFinding
from finstab_xl.measures.screens.frequency import frequency_of
from finstab_xl.measures.screens.weekends import SATURDAY, SUNDAY, weekdays
from finstab_xl.models.equity.returns import price_returns
from finstab_xl.panel import Dates

# A market that closes earlier than another follows it in part, so a shift must gain much, and beyond chance.
_LEAST_GAIN, _LEAST_RATIO, _LEAST_DEVIATIONS = 0.35, 2, 4.5
_LEAST_PAIRS, _LEAST_HALF = 20, 100
# In mean absolute moves. One crash must not make a correlation.
_LARGEST_MOVE = 3
_LEAST_WEEKS = 3


class Shift(NamedTuple):
    """A series' correlation with another when it is moved down by `rows`, and as it stands."""

    rows: int
    moved: float
    unmoved: float


def out_of_step(
    returns: Floats,
    market: Floats | None,
    dates: Dates | None,
    names: Sequence[str],
    arguments: tuple[str, str],
    measure: str,
) -> list[FirmFinding]:
    """The market or the firms that fit the rest far better a row apart. `arguments` name the firms and the market."""
    firms, (argument, market_argument) = _scaled(returns), arguments
    moving = np.flatnonzero(firms.any(axis=0))
    total, found = firms.sum(axis=1, keepdims=True), []
    shifts = _shifts(firms, total - firms) if len(moving) > 1 else {}
    if market is not None and (index := _scaled(market[:, None])).any():
        if shift := _shifts(index, total).get(0):
            cause = _words(f"the {market_argument}", "the firms", shift, dates, measure)
            found = [FirmFinding(None, OUT_OF_STEP, Notice(cause, market_argument))]
        apart = {} if found else _shifts(firms, index)
        found += _of_firms(apart, names, f"the {market_argument}", dates, argument, measure)
        shifts = {} if apart or len(moving) < 3 else shifts
    elif len(moving) == 2:
        shifts = {firm: shift for firm, shift in shifts.items() if firm == moving[1]}
    elif len(moving) > 2 and not shifts:
        # Of two groups of like size, each firm fits the rest as well in one way as in the other.
        central = int(_correlations(firms, total - firms)[0].argmax())
        apart = _shifts(firms, firms[:, [central]])
        found = _of_firms(apart, names, names[central], dates, argument, measure)
    others = names[moving[0]] if len(moving) == 2 else "the other series"
    return found + _of_firms(shifts, names, others, dates, argument, measure)


def values_out_of_step(
    values: Floats, prices: Floats, dates: Dates | None, names: Sequence[str], argument: str, measure: str
) -> list[FirmFinding]:
    """Market values that fit their firms' prices far better a row apart. Both have the same rows."""
    own, quoted = _scaled(price_returns(values)), _scaled(price_returns(prices))
    shifts = _shifts(own, quoted)
    if len(shifts) > 1 and len(shifts) == np.count_nonzero(own.any(axis=0) & quoted.any(axis=0)):
        cause = _words(
            "the table of market values", "the prices", next(iter(shifts.values())), dates, measure
        )
        return [FirmFinding(None, OUT_OF_STEP, Notice(cause, argument))]
    subjects = [f"the market value of {name}" for name in names]
    return _of_firms(shifts, subjects, "its price", dates, argument, measure)


def state_out_of_step(state: Floats, market: Floats, dates: Dates, names: Sequence[str]) -> list[FirmFinding]:
    """State variables whose news fits the market far better a row apart. `state` is as known before each return."""
    shifts = _shifts(_scaled(surprises(state)[1:]), _scaled(market[:-1, None]))
    return _of_firms(shifts, names, "the market", dates, "state", "Delta CoVaR")


@np.errstate(all="ignore")
def surprises(series: Floats) -> Floats:
    """What each figure adds to the one before it. Levels and variances are then as free of their past as returns."""
    centred = series - np.nansum(series, axis=0) / np.isfinite(series).sum(axis=0)
    before = np.vstack([np.zeros_like(centred[:1]), centred[:-1]])
    slope = np.nansum(centred * before, axis=0) / np.nansum(centred**2, axis=0)
    return np.asarray(centred - slope * before)


def odd_weekdays(
    values: Floats,
    dates: Dates,
    names: Sequence[str],
    market_dates: Dates,
    arguments: tuple[str, str],
    measure: str,
) -> list[FirmFinding]:
    """The market or the firms whose week runs from Sunday to Thursday, or Tuesday to Saturday, unlike the other's."""
    if not (weekdays(np.concatenate([dates, market_dates])) >= SATURDAY).any():
        return []
    argument, market_argument = arguments
    present = np.isfinite(values)
    if week := _odd_week(market_dates, dates[present.any(axis=1)]):
        cause = _week_words(f"the {market_argument}", "the firms", week, measure)
        return [FirmFinding(None, OUT_OF_STEP, Notice(cause, market_argument))]
    weeks = {
        firm: week for firm, own in enumerate(present.T) if (week := _odd_week(dates[own], market_dates))
    }
    if len(weeks) == len(names) > 1:
        cause = _week_words("each firm", f"the {market_argument}", weeks[0], measure)
        return [FirmFinding(None, OUT_OF_STEP, Notice(cause, argument))]
    return [
        FirmFinding(
            firm,
            OUT_OF_STEP,
            Notice(_week_words(names[firm], f"the {market_argument}", week, measure), argument),
        )
        for firm, week in weeks.items()
    ]


def _odd_week(own: Dates, other: Dates) -> int:
    """1 if `own` has Sundays in place of the other's Fridays, -1 if Saturdays in place of Mondays, and else 0."""
    extra, lacking = np.setdiff1d(own, other), np.setdiff1d(other, own)
    for step, weekday in ((1, SUNDAY), (-1, SATURDAY)):
        far_ends = extra[weekdays(extra) == weekday] + np.timedelta64(5 * step, "D")
        if np.isin(far_ends, lacking).sum() >= _LEAST_WEEKS:
            return step
    return 0


def _week_words(subject: str, others: str, step: int, measure: str) -> str:
    has, lacks, error, cure = (
        ("Sundays", "Fridays", "early", "later") if step > 0 else ("Saturdays", "Mondays", "late", "earlier")
    )
    return (
        f"{subject} has {has} and lacks {lacks}, unlike {others}, so it seems dated a day {error}, as in UTC or "
        f"another time zone. That distorts {measure}; unless it trades on {has}, shift such dates to a day {cure}"
    )


def _of_firms(
    shifts: dict[int, Shift],
    names: Sequence[str],
    others: str,
    dates: Dates | None,
    argument: str,
    measure: str,
) -> list[FirmFinding]:
    return [
        FirmFinding(firm, OUT_OF_STEP, Notice(_words(names[firm], others, shift, dates, measure), argument))
        for firm, shift in shifts.items()
    ]


def _words(subject: str, others: str, shift: Shift, dates: Dates | None, measure: str) -> str:
    way, cure = ("down", "later") if shift.rows > 0 else ("up", "earlier")
    dated, starts = ("early", "late") if shift.rows > 0 else ("late", "early")
    step = "a day" if frequency_of(dates).daily else "one period"
    remedy = f"is dated {step} {dated}, as in another time zone, shift its dates to {step} {cure}"
    if dates is None:
        remedy = f"starts {step} {starts}, shift it {way}, or give dates"
    return (
        f"{subject} fits {others} far better when moved {way} a row (a correlation of {shift.moved:.2f} against "
        f"{shift.unmoved:.2f}), which distorts {measure}. If it {remedy}"
    )


def _scaled(returns: Floats) -> Floats:
    """Each series in units of its mean absolute move, with the largest cut back and 0 in the gaps."""
    present = np.isfinite(returns)
    counts, moves = np.maximum(present.sum(axis=0), 1), np.where(present, returns, 0.0)
    moves -= present * (moves.sum(axis=0) / counts)
    sizes = np.abs(moves).sum(axis=0) / counts
    return np.asarray(np.clip(moves / np.where(sizes > 1e-12, sizes, np.inf), -_LARGEST_MOVE, _LARGEST_MOVE))


def _correlations(own: Floats, other: Floats) -> tuple[Floats, Floats]:
    """The size of each column's correlation with its fellow, and its rows. `other` may have one column for all."""
    other = np.broadcast_to(other, own.shape)
    both = (own != 0) & (other != 0)
    own, other = own * both, other * both
    products, one, two = (np.einsum("ij,ij->j", *pair) for pair in ((own, other), (own, own), (other, other)))
    return np.minimum(np.abs(products) / np.sqrt(np.maximum(one * two, 1e-300)), 0.999), both.sum(axis=0)


def _shifts(own: Floats, other: Floats) -> dict[int, Shift]:
    """By column. A row that slipped shifts only what follows it, so each half is tried as well as the whole."""
    half, found = len(own) // 2, dict[int, Shift]()
    for rows in (slice(None), slice(half, None), slice(half)) if half >= _LEAST_HALF else (slice(None),):
        found = _shifts_within(own[rows], other[rows]) | found
    return dict(sorted(found.items()))


def _shifts_within(own: Floats, other: Floats) -> dict[int, Shift]:
    if len(own) <= _LEAST_PAIRS:
        return {}
    unmoved, shared = _correlations(own, other)
    # Only a series that fits badly as it stands can fit twice as well.
    weak = np.flatnonzero((unmoved * _LEAST_RATIO < 1) & (shared >= _LEAST_PAIRS))
    own, other, unmoved = own[:, weak], np.broadcast_to(other, own.shape)[:, weak], unmoved[weak]
    found: dict[int, Shift] = {}
    for rows, pair in ((1, (own[:-1], other[1:])), (-1, (own[1:], other[:-1]))):
        moved, pairs = _correlations(*pair)
        deviations = (np.arctanh(moved) - np.arctanh(unmoved)) * np.sqrt(pairs)
        better = (moved >= np.maximum(unmoved + _LEAST_GAIN, _LEAST_RATIO * unmoved)) & (
            pairs >= _LEAST_PAIRS
        )
        for at in np.flatnonzero(better & (deviations >= _LEAST_DEVIATIONS)).tolist():
            shift = Shift(rows, float(moved[at]), float(unmoved[at]))
            found[int(weak[at])] = max(shift, found.get(int(weak[at]), shift), key=lambda own: own.moved)
    return found
