"""The maximum-entropy matrix of loans, from each bank's total lending and borrowing."""

import numpy as np

from finstab_xl.arrays import Floats

_NO_ROOM = 1e-12


def maximum_entropy(lending: Floats, borrowing: Floats) -> Floats:
    """Loans with these row and column sums and a zero diagonal, spread as evenly as can be. Rows lend.

    The totals must be equal, and no bank's lending plus borrowing may exceed them.
    """
    total = lending.sum()
    lent, owed = lending / total, borrowing / total
    hub = int(np.argmax(lent + owed))
    if lent[hub] + owed[hub] >= 1 - _NO_ROOM:
        # One bank is a party to every loan.
        loans = np.zeros((len(lent), len(lent)))
        loans[hub], loans[:, hub] = owed, lent
    else:
        own = _diagonal(lent, owed)
        loans = np.outer(lent + own, (owed + own) / (1 + own.sum()))
    np.fill_diagonal(loans, 0)
    return np.asarray(loans * total)


def _diagonal(lent: Floats, owed: Floats) -> Floats:
    """The loans to themselves, d, that would complete the matrix to rank one: (lent + d)(owed + d) = d (1 + sum d).

    This is the limit of rescaling rows and columns in turn, which crawls where one bank dominates. Only that
    bank can take the larger root of its quadratic, so the search runs over its d.
    """
    from scipy.optimize import brentq

    product = lent * owed
    hub = int(np.argmax(np.sqrt(lent) + np.sqrt(owed)))

    def smaller_roots(size: float) -> Floats:
        rest = size - lent - owed
        below = rest + np.sqrt(np.maximum(rest**2 - 4 * product, 0))
        return np.asarray(2 * product / np.where(product > 0, below, 1))

    if product[hub] < 1e-40:
        return smaller_roots(brentq(lambda size: size - 1 - smaller_roots(size).sum(), 1, 3, xtol=1e-15))

    def others(own: float) -> Floats:
        roots = smaller_roots((lent[hub] + own) * (owed[hub] + own) / own)
        roots[hub] = 0
        return roots

    def excess(log: float) -> float:
        return float(product[hub] / np.exp(log) + lent[hub] + owed[hub] - 1 - others(np.exp(log)).sum())

    own = np.exp(brentq(excess, np.log(product[hub] / 4), 40, xtol=1e-15, maxiter=500))
    diagonal = others(own)
    diagonal[hub] = own
    return diagonal
