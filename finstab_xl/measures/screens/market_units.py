"""Amounts in the wrong unit, rates in percent, and market data in each other's places."""

from collections.abc import Sequence

import numpy as np

from finstab_xl.arrays import Bools, Floats
from finstab_xl.errors import Notice
from finstab_xl.measures.market.status import DOUBTFUL_RATE, DOUBTFUL_UNITS, REPORT_JUMP, SWAPPED, FirmFinding
from finstab_xl.measures.screens.frequency import frequency_of
from finstab_xl.models.equity.returns import beta, price_returns, volatility
from finstab_xl.notices import warn
from finstab_xl.panel import Dates, Panel

# Debt over market value.
LEAST_FOR_BANK, LEAST_FOR_FIRM = 0.1, 0.02
_MOST_LEVERAGE, _MOST_IN_DISTRESS, _DISTRESS_VOL = 300, 5000, 0.9
_FAR_BELOW_PEERS = 200
REPORT_FACTOR = 4
# No risk-free rate has stood much below -1% a year.
LOWEST_RATE, USUAL_RATE = -0.02, 0.2
_RESTLESS_RATE, _RESTLESS_IN_POINTS, _RATE_CHANGES = 0.1, 0.03, 10
_SHARE_MOVE = 0.003
_WILDER_MARKET, _LEAST_DAYS = 1.25, 50


def _too_high(leverage: Floats, vol: Floats) -> Bools:
    """A firm that really owes hundreds of times its value is in distress, and its shares swing wildly."""
    return (leverage > _MOST_IN_DISTRESS) | ((leverage > _MOST_LEVERAGE) & ~(vol > _DISTRESS_VOL))


@np.errstate(all="ignore")
def leverage(
    names: Sequence[str], debt: Floats, equity: Floats, best: Floats, vol: Floats, least: float, argument: str
) -> list[FirmFinding]:
    """Firms whose debt is out of scale with their market value, also at its `best` in the window."""
    ratio = debt / equity
    known = ratio[np.isfinite(ratio)]
    if len(known) > 2:
        least = max(least, min(float(np.median(known)) / _FAR_BELOW_PEERS, LEAST_FOR_BANK))
    high = _too_high(debt / best, vol)
    return [
        FirmFinding(firm, DOUBTFUL_UNITS, Notice(f"{names[firm]}: {_owes(ratio[firm])}", argument))
        for firm in np.flatnonzero(high | (ratio < least)).tolist()
    ]


def _owes(ratio: float) -> str:
    effect, other = ("overstates", "") if ratio > 1 else ("understates", ", and not swapped")
    return (
        f"its debt is {ratio:.4g} times its market value, which {effect} its risk if a unit is wrong; "
        f"see that both are in one unit{other}"
    )


def warn_of_leverage(debt: Floats, equity: Floats, vol: Floats | float, least: float) -> None:
    """The same screen for formulas that work element by element. It names the first pair by its figures."""
    debt, equity, vol = map(np.ravel, np.broadcast_arrays(debt, equity, vol))
    ratio = np.where((debt > 0) & (equity > 0), debt / equity, np.nan)
    if len(odd := np.flatnonzero(_too_high(ratio, vol) | (ratio < least))):
        at, more = odd[0], f" and {len(odd) - 1} more" if len(odd) > 1 else ""
        warn(
            f"the firm with debt {debt[at]:.12g} and equity {equity[at]:.12g}{more}: {_owes(ratio[at])}",
            "debt",
        )


def steps(figures: Floats, first: int, factor: float = REPORT_FACTOR) -> list[int]:
    """The places, from `first` on, at which positive figures rise or fall by `factor` from the one before.

    A return to the old level is none: the slip lies in the figure before it.
    """
    logs, limit = np.log(figures), np.log(factor)
    jumped = np.r_[False, np.abs(np.diff(logs)) >= limit]
    return [
        at
        for at in np.flatnonzero(jumped).tolist()
        if at >= first and not (jumped[at - 1] and abs(logs[at] - logs[at - 2]) < limit)
    ]


def step_words(ratio: float, before: object) -> str:
    return (
        f"found {ratio:.3g} times the figure of {before}, and the result rests on it; "
        "see that both reports are in one unit and typed rightly"
    )


def report_jumps(reports: Panel, since: np.datetime64 | None = None) -> list[FirmFinding]:
    """Jumps between reports, among those in force from `since` on, or in the latest."""
    values, found = np.where(reports.values > 0, reports.values, np.nan), []
    wide = np.fmax.reduce(values, initial=0) >= REPORT_FACTOR * np.fmin.reduce(values, initial=np.inf)
    for firm in np.flatnonzero(wide).tolist():
        present = ~np.isnan(values[:, firm])
        dates, figures = reports.dates[present], values[present, firm]
        first = len(dates) if since is None else int(np.searchsorted(dates, since, "right"))
        for at in steps(figures, first - 1):
            words = step_words(figures[at] / figures[at - 1], dates[at - 1])
            notice = Notice(words, reports.argument).named(f"{reports.names[firm]}, report of {dates[at]}")
            found.append(FirmFinding(firm, REPORT_JUMP, notice))
    return found


@np.errstate(all="ignore")
def value_against_price(values: Panel, prices: Panel) -> list[FirmFinding]:
    """A latest market value that has jumped from the one before while the share price has not."""
    if len(values.dates) < 2:
        return []
    dates = values.dates[-2:]
    before, now = values.values[-2:] / prices.on(dates).values
    ratio, found = np.where((before > 0) & (now > 0), now / before, np.nan), []
    for firm in np.flatnonzero((ratio >= REPORT_FACTOR) | (ratio <= 1 / REPORT_FACTOR)).tolist():
        cause = (
            f"{values.names[firm]}, {dates[1]}: market value over price is {ratio[firm]:.3g} times that of "
            f"{dates[0]}, and SRISK rests on it; see that the value is typed rightly and in one unit"
        )
        notice = Notice(cause, values.argument).about(f"{values.names[firm]}, {dates[1]}")
        found.append(FirmFinding(firm, DOUBTFUL_UNITS, notice))
    return found


def rate_in_percent(rates: Floats, periods_per_year: float, given: Floats) -> list[FirmFinding]:
    """A rate that is very high or low, or that moves by more points than rates do. `rates` has one for each row.

    Rates near 0 pass for fractions, so a very low one anywhere among those `given` betrays them.
    """
    rates = rates[np.isfinite(rates)]
    if not len(rates):
        return []
    moves = np.diff(rates)
    yearly = np.sqrt((moves**2).sum() * periods_per_year / max(len(moves), 1))
    # A rate in percent is quoted to 0.01, which as a fraction is a whole point.
    in_points = np.allclose(100 * rates, np.round(100 * rates))
    turns = np.count_nonzero(np.diff(np.sign(moves[moves != 0])))
    restless = np.count_nonzero(moves) >= _RATE_CHANGES and turns > 2
    if found := rate_out_of_range(np.append(rates, given[given < LOWEST_RATE])):
        return found
    if restless and yearly >= (_RESTLESS_IN_POINTS if in_points else _RESTLESS_RATE):
        return _doubtful_rate(
            f"found a rate that swings between {rates.min():.0%} and {rates.max():.0%} a year"
        )
    return []


def rate_out_of_range(rates: Floats) -> list[FirmFinding]:
    if (highest := np.fmax.reduce(rates, initial=0)) > USUAL_RATE:
        return _doubtful_rate(f"found {highest:.12g}, over {USUAL_RATE:.0%} a year")
    if (lowest := np.fmin.reduce(rates, initial=0)) < LOWEST_RATE:
        return _doubtful_rate(f"found {lowest:.12g}, below {LOWEST_RATE:.0%} a year")
    return []


def _doubtful_rate(found: str) -> list[FirmFinding]:
    cause = f"{found}; if it is in percent, divide it by 100, or the distances to default are wrong"
    return [FirmFinding(None, DOUBTFUL_RATE, Notice(cause, "rate"))]


def _typical_move(values: Floats) -> float:
    recent = values[-250:]
    if (recent == recent[-1:]).all():
        return 0.0
    moves = np.abs(price_returns(recent))
    moves = moves[np.isfinite(moves)]
    return float(np.median(moves)) if len(moves) >= 10 else 0.0


def swapped_amounts(
    equity: Floats, equity_dates: Dates | None, debt: Floats, debt_dates: Dates | None, argument: str
) -> list[FirmFinding]:
    """Debt that moves like a share from day to day, beside market values that do not."""
    own, other = frequency_of(debt_dates).periods, frequency_of(equity_dates).periods
    if own < 52 or (move := _typical_move(debt)) < _SHARE_MOVE:
        return []
    if own <= other and move < 3 * _typical_move(equity):
        return []
    cause = "the debt moves like a share price and the market values do not; if they are swapped, every result is wrong"
    return [FirmFinding(None, SWAPPED, Notice(cause, argument))]


@np.errstate(all="ignore")
def swapped_market(returns: Floats, market: Floats, argument: str) -> list[FirmFinding]:
    """A market that swings more than every firm, and follows the first as a firm follows its market."""
    both = np.where(np.isfinite(market)[:, None], returns, np.nan)
    both = both[:, np.isfinite(both).sum(axis=0) >= _LEAST_DAYS]
    if not both.size:
        return []
    ratio = volatility(market[:, None])[0] / volatility(both).max()
    if not (ratio > _WILDER_MARKET and beta(market[:, None], both[:, 0])[0] > 0.9):
        return []
    cause = (
        f"the {argument} is {ratio:.2g} times as volatile as any firm, which makes beta and MES small; "
        "are the two arguments swapped?"
    )
    return [FirmFinding(None, SWAPPED, Notice(cause, argument))]
