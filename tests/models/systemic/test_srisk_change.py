from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

from finstab_xl.models.systemic.srisk import split_shortfall_change


def shortfall(debt, equity, lrmes, k):
    left = equity * (1 - lrmes)
    return max(k * (debt + left) - left, 0)


def in_every_order(before, after):
    """Each cause's mean step over the 24 orders, in exact fractions."""
    parts = [Fraction(0)] * 4
    for order in permutations(range(4)):
        state = list(map(Fraction, before))
        for cause in order:
            was, state[cause] = shortfall(*state), Fraction(after[cause])
            parts[cause] += (shortfall(*state) - was) / 24
    return [float(part) for part in parts]


def test_the_parts_are_the_exact_means_also_across_a_surplus():
    before, after = np.random.default_rng(1).uniform([500, 20, 0, 0.05], [2000, 200, 0.8, 0.1], (2, 40, 4))
    old, new = (np.array([shortfall(*bank) for bank in banks]) for banks in (before, after))
    assert ((old == 0) != (new == 0)).sum() > 5
    parts = split_shortfall_change(before, after)
    expected = [[*in_every_order(*pair), 0, 0] for pair in zip(before.tolist(), after.tolist(), strict=True)]
    assert parts == pytest.approx(np.array(expected), abs=1e-11)
    assert parts.sum(axis=1) == pytest.approx(new - old, abs=1e-11)


def test_one_cause_an_entry_and_an_exit():
    bank, none = [1000, 50, 0.5, 0.08], [np.nan] * 4  # 80 - 0.92 x 25 = 57
    parts = split_shortfall_change(
        np.array([bank, none, bank, none]), np.array([[1100, *bank[1:]], bank, none, none])
    )
    assert parts == pytest.approx(
        np.array([[8, 0, 0, 0, 0, 0], [0, 0, 0, 0, 57, 0], [0, 0, 0, 0, 0, -57], [0] * 6])
    )
