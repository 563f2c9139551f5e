"""Firms whose doubtful fit drives a total."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from finstab_xl.books.distance_to_default.readings import MertonReading
from finstab_xl.measures.market import status
from finstab_xl.measures.merton.flags import COLLAPSED, NO_PRICES

# A firm drives a total if it makes this share of the expected loss, or moves the system's distance this far.
_LOSS_SHARE, _DISTANCE = 0.2, 0.25
# These concern every firm, or only say where the volatility comes from.
_NO_DOUBT = (NO_PRICES, status.DOUBTFUL_RATE, status.SWAPPED, status.NOT_DAILY, status.MIXED_FREQUENCY)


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

    def drives(firm: int) -> bool:
        shift = abs(without([firm])[1] - now.system["weighted_dd"])
        return bool(fit.put[firm] > _LOSS_SHARE * total or shift > _DISTANCE)

    firms = sorted(
        (at for at in counted if counted[1:] and doubts(at) and drives(at)), key=lambda at: -fit.put[at]
    )
    if not (firms := firms[: len(counted) - 1]):
        return None
    flags = list(dict.fromkeys(flag for at in firms for flag in doubts(at)))
    return DrivingDoubt(firms, flags, float(fit.put[firms].sum() / total) if total else 0, *without(firms))
