"""What one bank's failure brings down: Furfine's default cascade, and DebtRank."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Bools, Floats, Ints
from finstab_xl.errors import OutOfRange

METHODS = ("cascade", "debtrank", "single_hit")
STANDING = -1
# A loss that equals capital is a failure, whatever the last digits say.
_WIPED_OUT = 1 - 1e-12
_SETTLED = 1e-13
# Below this share of filled cells a sparse product is the quicker.
_SPARSE = 0.05
# From this round on, and at each doubling, DebtRank tries to sum all the rounds that remain.
_SLOW = 512


@dataclass(frozen=True)
class Contagion:
    """A row for each first failure, and a column for each bank.

    `losses` are on loans, and are not capped at capital. `stress` is loss over capital, at most 1. `rounds` has
    the round in which each bank falls: 0 for the first, and `STANDING` for one that does not.
    """

    losses: Floats
    stress: Floats
    rounds: Ints


def spread(loans: Floats, capital: Floats, first: Ints, method: str, lgd: float) -> Contagion:
    """The losses and failures that follow when each bank in `first` fails alone. Rows of `loans` lend."""
    from scipy.sparse import csr_array

    impact = np.ascontiguousarray((lgd * loans / capital[:, None]).T)
    thin = csr_array(impact) if np.count_nonzero(impact) < _SPARSE * impact.size else None
    shape = len(first), len(capital)
    final, rounds = np.zeros(shape), np.full(shape, STANDING)
    live = np.arange(len(first))
    rounds[live, first] = 0
    stress = (rounds == 0).astype(float)
    passing, lost = stress.copy(), np.zeros(shape)
    number = work = 0
    while len(live):
        number += 1
        sparse = np.count_nonzero(passing) < _SPARSE * passing.size
        factor: Any = csr_array(passing) if sparse else passing
        step = factor @ (impact if sparse or thin is None else thin)
        lost += step
        before, stress = stress, np.maximum(stress, np.where(lost >= _WIPED_OUT, 1.0, lost))
        fallen = (stress == 1) & (before < 1)
        rows, columns = np.nonzero(fallen)
        rounds[live[rows], columns] = number
        if method == "cascade":
            passing = fallen.astype(float)
        elif method == "single_hit":
            passing = np.where(before == 0, stress, 0)
        else:
            # The step itself, since a difference of stresses would round and never die out.
            passing = np.where(stress == 1, 1 - before, step)
            if number >= _SLOW and number.bit_count() == 1:
                for row in range(len(live)):
                    if (rest := _remainder(impact, stress[row], passing[row])) is not None:
                        lost[row] += rest
                        passing[row] = 0
            work += max(passing.size, 2_000)
        # Judged against the stress so far, so that a small shock which is still growing goes on.
        going = (passing > _SETTLED * stress).any(axis=1)
        if not going.all():
            final[live[~going]] = lost[~going]
            live, lost, stress, passing = live[going], lost[going], stress[going], passing[going]
        if len(live) and work > limits.DEBTRANK_WORK:
            cause = f"DebtRank has not settled after {number:,} rounds: losses neither die out nor grow"
            raise OutOfRange(f"{cause}. Choose one bank, or another lgd or method", "options")
    return Contagion(final * capital, np.where(rounds == STANDING, final, 1.0), rounds)


def cascade_after(loans: Floats, buffers: Floats, first: Bools, lgd: float) -> tuple[Floats, Ints]:
    """Each bank's loss on loans, and its round, when all of `first` fail together.

    Another fails once its loss exceeds its buffer, which may be 0. One whose buffer is NaN never does.
    """
    losses, rounds = np.zeros(len(buffers)), np.full(len(buffers), STANDING)
    fallen, number = first, 0
    while fallen.any():
        rounds[fallen] = number
        losses += lgd * loans[:, fallen].sum(axis=1)
        fallen, number = (rounds == STANDING) & (losses * _WIPED_OUT > buffers), number + 1
    return losses, rounds


def _remainder(impact: Floats, stress: Floats, passing: Floats) -> Floats | None:
    """All of DebtRank's later losses, as a geometric series, if they fell no bank and reach no new one."""
    hit = (stress > 0) & (stress < 1)
    try:
        later = np.linalg.solve(np.eye(hit.sum()) - impact[np.ix_(hit, hit)].T, (passing @ impact)[hit])
    except np.linalg.LinAlgError:
        return None
    rest: Floats = passing @ impact + later @ impact[hit]
    sound = (later >= -_SETTLED * stress[hit]).all() and (stress[hit] + later < _WIPED_OUT).all()
    return rest if sound and not rest[stress == 0].any() else None
