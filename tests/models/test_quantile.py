"""Quantile regression against every fit through as many points as coefficients, and against SciPy's solver."""

from itertools import combinations

import numpy as np
import pytest

from finstab_xl.errors import OutOfRange
from finstab_xl.models import quantile
from finstab_xl.models.quantile import quantile_regression


def loss(design, response, level, coefficients):
    residuals = response - design @ coefficients
    return residuals @ (level - (residuals < 0))


def sample(seed, rows, columns, *, ties=False):
    random = np.random.default_rng(seed)
    data = (
        random.integers(-2, 3, (rows, columns)).astype(float)
        if ties
        else random.standard_t(3, (rows, columns))
    )
    return np.column_stack([np.ones(rows), data[:, 1:]]), data.sum(axis=1)


@pytest.mark.parametrize("ties", [False, True])
@pytest.mark.parametrize("level", [0.05, 0.5, 0.9])
def test_no_fit_through_the_points_has_a_lower_loss(level, ties):
    for seed in range(6):
        design, response = sample(seed, 13, 1 + seed % 3, ties=ties)
        subsets = [list(rows) for rows in combinations(range(13), design.shape[1])]
        fits = [
            np.linalg.solve(design[r], response[r]) for r in subsets if abs(np.linalg.det(design[r])) > 1e-9
        ]
        least = min(loss(design, response, level, fit) for fit in fits)
        found = quantile_regression(design, response, level)
        assert loss(design, response, level, found) == pytest.approx(least, abs=1e-11)


@pytest.mark.parametrize("ties", [False, True])
def test_the_search_and_the_linear_programme_agree(ties, monkeypatch):
    cases = [(*sample(seed, 501, 2 + seed % 4, ties=ties), 0.05 + 0.11 * seed) for seed in range(8)]
    searched = [quantile_regression(*case) for case in cases]
    monkeypatch.setattr(quantile, "_MOST_STEPS", 0)
    for case, found in zip(cases, searched, strict=True):
        solved = quantile_regression(*case)
        assert loss(*case, found) == pytest.approx(loss(*case, solved), rel=1e-11)
        assert ties or found == pytest.approx(solved, abs=1e-9)


def test_units_do_not_matter():
    design, response = sample(0, 201, 3)
    units = np.array([1, 1e12, 1e-9])
    expected = quantile_regression(design, response, 0.1)
    assert quantile_regression(design * units, response, 0.1) * units == pytest.approx(expected, rel=1e-10)


def test_a_constant_regressor_is_refused():
    with pytest.raises(OutOfRange, match="constant"):
        quantile_regression(np.ones((9, 2)), np.arange(9.0), 0.5)
