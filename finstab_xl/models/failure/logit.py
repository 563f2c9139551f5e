"""Logistic regression of bank failure, with Firth's (1993) correction and stepwise selection."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.optimize import linprog
from scipy.special import chdtrc, expit, log_expit, ndtr

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.errors import OutOfRange
from finstab_xl.models.scaling import unit

Method = Literal["auto", "mle", "firth"]
_MOST_STEPS = 200
_RESTARTS = (2, 4, 8)


@dataclass(frozen=True)
class Logit:
    """The intercept comes first, then the ratios in `columns`. `log_likelihood` has no penalty."""

    columns: tuple[int, ...]
    coefficients: Floats
    std_errors: Floats
    lr_p_values: Floats
    firth: bool
    separated: bool
    log_likelihood: float
    pseudo_r2: float

    @property
    def p_values(self) -> Floats:
        """The two-sided p-value of each coefficient, by Wald's test."""
        return 2 * ndtr(-np.abs(self.coefficients / self.std_errors))


def require_size(shape: tuple[int, ...], *, stepwise: bool, firth: bool) -> None:
    """Refuse rows by ratios that would take too long."""
    rows, ratios = shape
    work = rows * ratios**2 * (4 if stepwise else 1) * (10 if firth else 1)
    what = f"units of work in {rows:,} rows of {ratios} ratios"
    what += " chosen stepwise" * stepwise + " with Firth's correction" * firth
    limits.require(work, limits.LOGIT_WORK, what, "ratios", "Use fewer ratios or rows")


def fit(failed: Floats, ratios: Floats, columns: tuple[int, ...], method: Method = "auto") -> Logit:
    """The logit model fitted to these columns of ratios.

    `auto` is maximum likelihood, unless the data are separated and that has no finite answer.
    """
    design, unscale = _design(ratios, columns)
    separated = is_separated(failed, design)
    if separated and method == "mle":
        raise OutOfRange(
            "the ratios separate failures from survivors, so maximum likelihood has no finite answer; "
            "use method=firth"
        )
    firth = separated or method == "firth"
    require_size((len(failed), len(columns)), stepwise=False, firth=firth)
    every = list(range(design.shape[1]))
    beta, best = _maximise(failed, design, firth, every)
    size = unit(unscale.T)
    turn = unscale / size[:, None]
    covariance = turn @ np.linalg.inv(_information(design, beta)) @ turn.T
    tests = [np.nan, *(_lr_test(failed, design, firth, best, term) for term in every[1:])]
    likelihood = _objective(failed, design, beta, False)
    rate = failed.mean()
    null = len(failed) * (rate * np.log(rate) + (1 - rate) * np.log1p(-rate))
    errors = np.sqrt(np.diag(covariance)) * size
    return Logit(
        columns,
        unscale @ beta,
        errors,
        np.array(tests),
        firth,
        separated,
        likelihood,
        float(1 - likelihood / null),
    )


def stepwise(failed: Floats, ratios: Floats, method: Method, enter: float, remove: float) -> tuple[int, ...]:
    """Add the most significant ratio, drop any that has lost its significance, and repeat.

    The tests are likelihood ratios, penalised where the larger model needs Firth's correction.
    """
    # If all the ratios together do not separate the data, no subset does, and its costly test is spared.
    moving = tuple(np.flatnonzero(np.ptp(ratios, axis=0)).tolist())
    separable = method == "firth" or is_separated(failed, _design(ratios, moving)[0])
    require_size(ratios.shape, stepwise=True, firth=separable)

    def p_value(term: int, others: frozenset[int]) -> float:
        columns = (*sorted(others), term)
        if is_redundant(ratios, columns):
            return 1.0
        design = _design(ratios, columns)[0]
        firth = method == "firth" or (separable and is_separated(failed, design))
        best = _maximise(failed, design, firth, list(range(design.shape[1])))[1]
        return _lr_test(failed, design, firth, best, len(columns))

    chosen: frozenset[int] = frozenset()
    seen = set()
    while chosen not in seen:
        seen.add(chosen)
        outside = {term: p_value(term, chosen) for term in range(ratios.shape[1]) if term not in chosen}
        if outside and min(outside.values()) < enter:
            chosen |= {min(outside, key=outside.__getitem__)}
        while chosen:
            inside = {term: p_value(term, chosen - {term}) for term in sorted(chosen)}
            if max(inside.values()) <= remove:
                break
            chosen -= {max(inside, key=inside.__getitem__)}
    return tuple(sorted(chosen))


def is_redundant(ratios: Floats, columns: tuple[int, ...]) -> bool:
    """Whether one of these ratios is constant, or a linear combination of the others."""
    if len(columns) >= len(ratios) or (np.ptp(ratios[:, list(columns)], axis=0) == 0).any():
        return True
    singular = np.linalg.svd(_design(ratios, columns)[0], compute_uv=False)
    return bool(singular[-1] < 1e-6 * singular[0])


def is_separated(failed: Floats, design: Floats) -> bool:
    """Whether a plane has all failures on one side and all survivors on the other, ties allowed (Konis, 2007)."""
    signed = design * (2 * failed - 1)[:, None]
    answer = linprog(-signed.sum(axis=0), A_ub=-signed, b_ub=np.zeros(len(failed)), bounds=(-1, 1))
    if not answer.success:
        raise OutOfRange("the test for separated data did not converge")
    return bool(-answer.fun > 1e-6)


def _design(ratios: Floats, columns: tuple[int, ...]) -> tuple[Floats, Floats]:
    """A constant and the standardised ratios, and the matrix that takes coefficients back to their units."""
    chosen = ratios[:, list(columns)]
    size = unit(chosen)
    chosen = chosen / size
    mean, deviation = chosen.mean(axis=0), chosen.std(axis=0)
    unscale = np.diag(np.r_[1, 1 / deviation / size])
    unscale[0, 1:] = -mean / deviation
    return np.column_stack([np.ones(len(ratios)), (chosen - mean) / deviation]), unscale


def _information(design: Floats, beta: Floats) -> Floats:
    index = design @ beta
    return (design.T * (expit(index) * expit(-index))) @ design


def _objective(failed: Floats, design: Floats, beta: Floats, firth: bool) -> float:
    value = float(log_expit((2 * failed - 1) * (design @ beta)).sum())
    if not firth:
        return value
    sign, log_determinant = np.linalg.slogdet(_information(design, beta))
    return value + float(log_determinant) / 2 if sign > 0 else -np.inf


def _slopes(failed: Floats, design: Floats, beta: Floats, firth: bool) -> tuple[Floats, Floats]:
    """The objective's gradient, and minus its Hessian."""
    chance = expit(design @ beta)
    gradient, information = design.T @ (failed - chance), _information(design, beta)
    if not firth:
        return gradient, information
    weight = chance * (1 - chance)
    first, second = weight * (1 - 2 * chance), weight * (1 - 6 * weight)
    solved = np.linalg.solve(information, design.T)
    leverage = (design * solved.T).sum(axis=1)
    turns = np.array([(solved * (first * column)) @ design for column in design.T])
    bend = (design.T * (second * leverage)) @ design - np.einsum("jab,kba->jk", turns, turns)
    return gradient + design.T @ (first * leverage) / 2, information - bend / 2


def _maximise(failed: Floats, design: Floats, firth: bool, free: list[int]) -> tuple[Floats, float]:
    """The best coefficients and their objective. Those outside `free` stay at 0."""
    first = _climb(failed, design, firth, free, np.zeros(design.shape[1]))
    peaks = [first]
    # With outlying ratios the penalised likelihood can have a second, higher maximum further out.
    for scale in _RESTARTS if firth else ():
        with suppress(OutOfRange, np.linalg.LinAlgError):
            peaks.append(_climb(failed, design, firth, free, first[0] * scale))
    return max(peaks, key=lambda peak: peak[1])


def _climb(
    failed: Floats, design: Floats, firth: bool, free: list[int], beta: Floats
) -> tuple[Floats, float]:
    """The coefficients at a maximum of the likelihood, and that maximum, by Newton's method with step halving."""
    value = _objective(failed, design, beta, firth)
    for _ in range(_MOST_STEPS):
        gradient, curvature = _slopes(failed, design, beta, firth)
        # The penalised likelihood is not concave everywhere; absolute curvatures keep the step uphill.
        sizes, axes = np.linalg.eigh(curvature[np.ix_(free, free)])
        step = np.zeros_like(beta)
        step[free] = axes @ (axes.T @ gradient[free] / np.maximum(np.abs(sizes), 1e-14))
        if gradient @ step < 1e-12 * (1 + abs(value)):
            return beta + step, _objective(failed, design, beta + step, firth)
        for _ in range(80):
            if (trial := _objective(failed, design, beta + step, firth)) >= value:
                break
            step /= 2
        else:
            break
        beta, value = beta + step, trial
    raise OutOfRange("the fit did not converge; try fewer ratios")


def _lr_test(failed: Floats, design: Floats, firth: bool, best: float, term: int) -> float:
    """The smaller model keeps the larger one's penalty (Heinze and Schemper, 2002)."""
    free = [index for index in range(design.shape[1]) if index != term]
    return float(chdtrc(1, max(0.0, 2 * (best - _maximise(failed, design, firth, free)[1]))))
