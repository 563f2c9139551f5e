"""Eisenberg and Noe's clearing payments, with the default costs of Rogers and Veraart."""

from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Floats, Ints
from finstab_xl.models.network.contagion import STANDING

# A bank whose assets equal its debts pays in full, whatever the last digits say.
_SHORT = 1 - 1e-12


@dataclass(frozen=True)
class Clearing:
    """Each bank's debts and payments to all creditors, and its receipts from banks.

    `rounds` is 0 for a bank that defaults even if all others pay in full, and `STANDING` for one that pays.
    """

    owed: Floats
    paid: Floats
    received: Floats
    rounds: Ints


def clearing_vector(
    loans: Floats, assets: Floats, liabilities: Floats, alpha: float, beta: float
) -> Clearing:
    """The greatest clearing vector, by the fictitious default algorithm. Rows of `loans` lend.

    `assets` and `liabilities` are those outside the network, and all creditors rank equally. A bank in default
    realises `alpha` of its outside assets and `beta` of its receipts.
    """
    owed = liabilities + loans.sum(axis=0)
    claims = loans / np.where(owed > 0, owed, 1)
    paid, rounds = owed.copy(), np.full(len(owed), STANDING)
    for number in range(len(owed)):
        fallen = (assets + claims @ paid < _SHORT * owed) & (rounds == STANDING)
        if not fallen.any():
            break
        rounds[fallen] = number
        down = rounds != STANDING
        sure = alpha * assets[down] + beta * (claims @ np.where(down, 0, owed))[down]
        among = np.eye(len(sure)) - beta * claims[np.ix_(down, down)]
        paid[down] = np.clip(np.linalg.solve(among, sure), 0, owed[down])
    return Clearing(owed, paid, loans @ (paid / np.where(owed > 0, owed, 1)), rounds)
