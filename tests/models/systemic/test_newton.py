import numpy as np
import pytest
from scipy.optimize import nnls
from scipy.signal import lfilter

from finstab_xl.models.systemic import newton


def test_a_constraint_that_bound_before_is_let_go():
    """The nearest point to (-1, -1, 1) with no negative part is (0, 0, 1), though 0 is feasible too."""
    rows = np.vstack([np.eye(3), -np.ones(3)])
    gradient, slack = np.array([1.0, 1, -1]), np.array([0.0, 0, 0, 10])
    step, binding = newton._feasible_step(gradient, np.eye(3), rows, slack, guess=(0, 1, 2))
    assert step == pytest.approx([0, 0, 1])
    assert sorted(binding) == [0, 1]


@pytest.mark.parametrize("guess", [(), (0, 1), (0, 1, 2), (1, 2, 3)])
def test_step_matches_non_negative_least_squares(guess):
    random = np.random.default_rng(0)
    rows, slack = np.vstack([np.eye(4), -np.ones(4)]), np.array([0.0, 0, 0, 0, 1e6])
    for _ in range(40):
        design, target = random.standard_normal((6, 4)), random.standard_normal(6)
        step, _ = newton._feasible_step(
            -design.T @ target, np.linalg.inv(design.T @ design), rows, slack, guess
        )
        assert step == pytest.approx(nnls(design, target)[0], abs=1e-9)


@pytest.mark.parametrize("periods", [2, 64, 65, 1250])
def test_lagged_filter_matches_scipy(periods):
    x = np.random.default_rng(0).lognormal(0, 2, (3, periods))
    np.testing.assert_allclose(
        newton.Decay(0.9, periods)(x, lag=1), lfilter([0, 1], [1, -0.9], x), rtol=1e-11
    )
