"""Firms whose doubtful fit drives a total."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from finstab_xl.books.distance_to_default.readings import MertonReading
from finstab_xl.measures.market import status
from finstab_xl.measures.merton.flags import COLLAPSED, NO_PRICES

# A firm drives a total if it makes this share of the expected loss, or moves the system's distance this far.
_LOSS_SHARE, _DISTANCE = 0.2, 0.25
_MOST_FIRMS = 3
# These concern every firm or the dates, or only say where the volatility comes from.
_NO_DOUBT = (
    NO_PRICES,
    status.DOUBTFUL_RATE,
    status.SWAPPED,
    status.NOT_DAILY,
    status.MIXED_FREQUENCY,
    status.OUT_OF_STEP,
    status.FILLED_WEEKENDS,
)


@dataclass(frozen=True)
class DrivingDoubt:
    """The `firms` with their `flags` and their `share` of the expected loss, and the totals without them."""

    firms: list[int]
    flags: list[str]
    share: float
    loss: float
    dd: float


def driving_doubt(now: MertonReading) -> DrivingDoubt | None:
    fit, counted, total = now.fit, now.counted, now.system["expected_loss"]

    def doubts(firm: int) -> list[str]:
        flags = [flag for flag in now.flags_of(firm) if flag not in _NO_DOUBT]
        return [COLLAPSED] if COLLAPSED in flags else flags[:1]

    def without(firms: Sequence[int]) -> tuple[float, float]:
        rest = [at for at in counted if at not in firms]
        return float(fit.put[rest].sum()), float(np.average(fit.dd[rest], weights=fit.assets[rest]))

    def drives(firm: int, gone: Sequence[int]) -> bool:
        (loss, dd), (_, other_dd) = without(gone), without([*gone, firm])
        return bool(fit.put[firm] > _LOSS_SHARE * loss or abs(other_dd - dd) > _DISTANCE)

    # The total without one firm is no comfort if another with the same doubt then drives it.
    firms: list[int] = []
    flags: list[str] = []
    for at in sorted(filter(doubts, counted), key=lambda at: -fit.put[at]):
        flag = doubts(at)[0]
        if len(firms) < min(_MOST_FIRMS, len(counted) - 1) and drives(at, firms if flag in flags else []):
            firms.append(at)
            flags += [] if flag in flags else [flag]
    if not firms:
        return None
    return DrivingDoubt(firms, flags, float(fit.put[firms].sum() / total) if total else 0, *without(firms))
