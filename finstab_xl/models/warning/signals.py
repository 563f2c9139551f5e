"""How well a score tells events from other cases: the ROC curve, its area, and DeLong's standard error."""

from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Floats

NORMAL_95 = 1.959963984540054


@dataclass(frozen=True)
class Roc:
    """A score at or above a threshold signals. The thresholds fall, and the rates rise to 1.

    Each threshold lies midway between two scores, but for the last, which is the lowest score. `best` is the place
    of Youden's, the highest if several tie. The standard error is NaN with one case of either kind.
    """

    area: float
    standard_error: float
    thresholds: Floats
    hit_rates: Floats
    false_alarm_rates: Floats
    best: int


def roc(events: Floats, others: Floats) -> Roc:
    """The curve from the scores of the events and those of the other cases. A tie counts a half."""
    events, others = np.sort(events), np.sort(others)
    beaten, beating = _share_below(others, events), 1 - _share_below(events, others)
    variance = np.nan
    if min(len(events), len(others)) > 1:
        variance = beaten.var(ddof=1) / len(events) + beating.var(ddof=1) / len(others)
    levels = np.unique(np.concatenate([events, others]))[::-1]
    hits, alarms = (len(own) - np.searchsorted(own, levels) for own in (events, others))
    thresholds = np.append(levels[:-1] / 2 + levels[1:] / 2, levels[-1])
    best = int(np.argmax(hits * len(others) - alarms * len(events)))
    return Roc(
        float(beaten.mean()),
        float(np.sqrt(variance)),
        thresholds,
        hits / len(events),
        alarms / len(others),
        best,
    )


def _share_below(ordered: Floats, scores: Floats) -> Floats:
    below, up_to = np.searchsorted(ordered, scores, "left"), np.searchsorted(ordered, scores, "right")
    return np.asarray((below + up_to) / (2 * len(ordered)))


def crisis_ahead(in_crisis: Floats, lead: int, min_lead: int = 1) -> tuple[Floats, Floats]:
    """Each period's mark, and the period in which the next crisis starts. `in_crisis` is 1, 0, or NaN for unknown.

    The mark is 1 if that start is `min_lead` to `lead` periods ahead, and 0 if all those periods are known to be
    calm. It is NaN in a crisis, nearer to one than `min_lead`, and where it is too early to tell.
    """
    now = np.arange(len(in_crisis), dtype=float)

    def following(where: object, otherwise: float) -> Floats:
        return np.minimum.accumulate(np.where(np.asarray(where), now, otherwise)[::-1])[::-1]

    start, calm_until = following(in_crisis == 1, np.inf), following(in_crisis != 0, len(now))
    warned = (start - now <= lead) & (calm_until - now >= min_lead)
    return np.where(warned, 1.0, np.where(calm_until - now > lead, 0.0, np.nan)), start


def chance_error(crises: int, calm_spells: float) -> float:
    """The standard deviation of a useless score's area, from so many independent cases of each kind."""
    return float(np.sqrt((crises + calm_spells + 1) / (12 * crises * calm_spells)))
