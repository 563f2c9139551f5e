"""Whether a firm's share prices can be relied on at a date."""

from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Floats

OK = "ok"
THIN = "thinly traded"
SHORT = "short history"
STALE = "stale"
SUSPENDED = "suspended"
FAILED = "failed"
NOT_LISTED = "not yet listed"

THIN_SHARE = 0.3


@dataclass(frozen=True)
class Status:
    """Whether a firm's prices can be used.

    `flag` is one of this module's words, and `reason` says it with figures ("" when ok).

    `returns` counts the firm's daily returns in the window; `zero_share` is the share that are exactly 0.
    """

    flag: str
    reason: str
    returns: int
    zero_share: float

    @property
    def usable(self) -> bool:
        """Whether to give a result. A thinly traded firm gets one, with its flag."""
        return self.flag in (OK, THIN)


def statuses(
    prices: Floats,
    window: int,
    *,
    min_returns: int = 60,
    stale_days: int = 20,
    thin_share: float = THIN_SHARE,
) -> list[Status]:
    """Each firm's status on the last row of `prices` (or market values), judged on the last `window` returns.

    Pass all rows up to the date, `panel.until(date).values`, so that an old failure is still seen.
    Look at `Panel.failures` first: a firm that could not be read has no prices either.
    A firm is suspended with no price, and stale with an unchanged one, for `stale_days` rows or more.
    """
    return [_status(series, window, min_returns, stale_days, thin_share) for series in prices.T]


def _status(series: Floats, window: int, min_returns: int, stale_days: int, thin_share: float) -> Status:
    priced = np.flatnonzero(series > 0)
    if not len(priced):
        return Status(NOT_LISTED, "no price up to this date", 0, np.nan)
    recent = series[-window - 1 :]
    changes = np.diff(recent)[(recent[:-1] > 0) & (recent[1:] > 0)]
    count = len(changes)
    zero_share = float(np.mean(changes == 0)) if count else np.nan
    silent = len(series) - 1 - int(priced[-1])
    moves = np.flatnonzero(np.diff(series[priced]))
    unchanged = len(series) - 1 - int(priced[moves[-1] + 1 if len(moves) else 0])
    if (series[priced[-1] :] == 0).any():
        flag, reason = FAILED, "its value has fallen to 0"
    elif silent >= stale_days:
        flag, reason = SUSPENDED, f"no price for {silent} trading days"
    elif unchanged >= stale_days:
        flag, reason = STALE, f"the price has not moved for {unchanged} trading days"
    elif count < min(min_returns, window):
        flag, reason = SHORT, f"{count} daily returns, and {min(min_returns, window)} are needed"
    elif zero_share >= thin_share:
        flag, reason = THIN, f"{zero_share:.0%} of its daily returns are 0"
    else:
        flag, reason = OK, ""
    return Status(flag, reason, count, zero_share)


def starts_late(returns: Floats) -> bool:
    """Whether all of a firm's gaps come before its first return, as after a listing."""
    return bool(np.isnan(returns[: np.isnan(returns).sum()]).all())
