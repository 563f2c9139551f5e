"""Quantile regression (Koenker and Bassett 1978), solved exactly by the simplex method."""

import numpy as np
from numpy.typing import NDArray

from finstab_xl.errors import OutOfRange

_Floats = NDArray[np.float64]
_FLAT = 1e-10
_MOST_STEPS = 500


def quantile_regression(design: _Floats, response: _Floats, level: float) -> _Floats:
    """The coefficients, one for each column of `design`, that minimise the check loss at quantile `level`.

    `design` holds its own column of ones, and neither argument has gaps. Where several fits share the minimum,
    this is one that passes through as many points as there are coefficients.
    """
    if not 0 < level < 1:
        raise OutOfRange(f"found a level of {level:g}, expected one between 0 and 1")
    rows, columns = design.shape
    if rows < columns:
        raise OutOfRange(f"found {rows} observations, expected at least {columns}, one for each coefficient")
    sizes = np.linalg.norm(design, axis=0)
    sizes[sizes == 0] = 1.0
    # Orthonormal columns make the tolerances independent of the data's units.
    axes, triangle = np.linalg.qr(design / sizes)
    if np.abs(np.diag(triangle)).min() < _FLAT:
        raise OutOfRange(
            "found a regressor that is constant or follows from the others, expected each to vary apart"
        )
    basis = _descend(axes, response, level)
    if basis is None:
        return np.asarray(np.linalg.solve(triangle, _linear_programme(axes, response, level)) / sizes)
    return np.asarray(np.linalg.solve(design[basis] / sizes, response[basis]) / sizes)


def _first_basis(axes: _Floats, response: _Floats, level: float) -> NDArray[np.intp]:
    """Independent rows near the least-squares fit, once that is shifted to the quantile."""
    residuals = response - axes @ (axes.T @ response)
    order = np.argsort(np.abs(residuals - np.quantile(residuals, level)))
    left = axes[order]
    chosen = []
    for _ in range(axes.shape[1]):
        lengths = np.linalg.norm(left, axis=1)
        row = int(np.argmax(lengths >= 0.01 * lengths.max()))
        chosen.append(row)
        direction = left[row] / lengths[row]
        left = left - np.outer(left @ direction, direction)
    return order[chosen]


def _descend(axes: _Floats, response: _Floats, level: float) -> NDArray[np.intp] | None:
    """The rows that the best fit passes through, or None if ties keep the search from ending.

    Each step frees one row and follows that edge past every point that still lowers the loss (Barrodale and Roberts
    1973). No edge leads down from the minimum, which proves it.
    """
    basis = _first_basis(axes, response, level)
    # A point that lies on the fit may count on either side, so sides are carried from step to step.
    below = response < axes @ np.linalg.solve(axes[basis], response[basis])
    for _ in range(_MOST_STEPS):
        edges = axes @ np.linalg.inv(axes[basis])
        pulls = level - below
        pulls[basis] = 0.0
        pull = pulls @ edges
        slopes = np.concatenate([1 - level - pull, level + pull])
        steepest = int(np.argmin(slopes))
        if slopes[steepest] >= -_FLAT:
            return basis
        downwards, freed = divmod(steepest, len(basis))
        rises = -edges[:, freed] if downwards else edges[:, freed].copy()
        rises[basis] = 0.0
        ahead = np.flatnonzero(np.where(below, -rises, rises) > _FLAT)
        residuals = response - edges @ response[basis]
        ahead = ahead[np.argsort(residuals[ahead] / rises[ahead])]
        stop = int(np.searchsorted(np.cumsum(np.abs(rises[ahead])), -slopes[steepest]))
        if stop == len(ahead):
            return None
        below[ahead[:stop]] ^= True
        below[basis[freed]] = not downwards
        basis[freed] = ahead[stop]
    return None


def _linear_programme(axes: _Floats, response: _Floats, level: float) -> _Floats:
    """The same minimum from SciPy's slower solver: the coefficients are the dual programme's multipliers."""
    from scipy.optimize import linprog

    size = float(np.abs(response).max()) or 1.0
    solved = linprog(
        -response / size,
        A_eq=axes.T,
        b_eq=np.zeros(axes.shape[1]),
        bounds=(level - 1, level),
        method="highs-ds",
    )
    if not solved.success:
        raise OutOfRange("the quantile regression found no minimum; look for extreme values in the data")
    return np.asarray(-solved.eqlin.marginals * size)
