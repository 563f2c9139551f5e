"""Every formula, given any cells: plain cells or a proper error, and never the catch-all for our own faults."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support.arbitrary import CELLS, EDITS, NUMBERS, SHAPES, check, edited, example_of, words_of

from finstab_xl import registry, udfs
from finstab_xl.udfs._catalogue import FORMULAS

each_formula = pytest.mark.parametrize("name", [name for name in FORMULAS if FORMULAS[name].arguments])
_CELL = st.one_of(
    *(st.sampled_from(NUMBERS), st.sampled_from(CELLS)),
    *(st.floats(), st.floats(0, 1), st.integers(), st.text(max_size=8), st.datetimes()),
)
_GRID = st.integers(1, 4).flatmap(
    lambda width: st.lists(st.lists(_CELL, min_size=width, max_size=width), min_size=1, max_size=5)
)
_ANYTHING = _CELL | _GRID | st.lists(_CELL, max_size=4) | st.sampled_from(SHAPES)
# Sizes that are allowed and slow. Their limits have tests of their own.
_COSTLY = {"draws": 500, "paths": 500}


def _seeded(examples):
    return settings(max_examples=examples, suppress_health_check=list(HealthCheck))


def _example(formula, data):
    """The example, quick, with any of its words and switches."""
    example = example_of(formula)
    for key, option in formula.options.items():
        if key in _COSTLY:
            example["options"][key] = _COSTLY[key]
        elif (words := words_of(option)) != [""]:
            example["options"][key] = data.draw(st.sampled_from(words), key)
        elif isinstance(option.default, bool):
            example["options"][key] = data.draw(st.booleans(), key)
    return example


@each_formula
@_seeded(15)
@given(data=st.data())
def test_any_arguments(name, data):
    formula = FORMULAS[name]
    arguments = {
        each.name: data.draw(st.none() | _ANYTHING if each.optional else _ANYTHING, each.name)
        for each in formula.arguments
    }
    check(formula, arguments)


@each_formula
@_seeded(50)
@given(data=st.data())
def test_the_example_with_one_thing_changed(name, data):
    formula = FORMULAS[name]
    example = _example(formula, data)
    options = [key for key in formula.options if key not in _COSTLY]
    change = data.draw(st.sampled_from(["cells", "cells", "argument", *["option"] * bool(options)]))
    if change == "option":
        example["options"][data.draw(st.sampled_from(options))] = data.draw(_CELL)
    elif change == "argument":
        example[data.draw(st.sampled_from([each.name for each in formula.arguments]))] = data.draw(_ANYTHING)
    else:
        key = data.draw(st.sampled_from([key for key in example if key != "options"]))
        edit = st.tuples(st.sampled_from(list(EDITS)), st.integers(-1, 300), st.integers(0, 11), _CELL)
        example[key] = edited(example[key], *data.draw(edit))
    check(formula, example)


def test_the_check_sees_through_the_catch_all(monkeypatch):
    monkeypatch.setattr(registry, "to_cell", lambda _: 1 / 0)
    with pytest.raises(AssertionError):
        check(FORMULAS["LRMES"], {"mes": 0.02})


_DATA = np.array([[4.0, 6, 1], [-2, 9, 3], [1, 8.5, 2], [5, 5, 7], [3, 4, 6], [2, 7, 5]])
_FAILED = [[0], [1], [0], [0], [1], [1]]
_UNIT_FREE = {
    "SRISK_SHARE": lambda data: udfs.SRISK_SHARE(data[:, 1]),
    "DSIB_SCORE": lambda data: udfs.DSIB_SCORE(abs(data), [1, 2, 1]),
    "DIF_RECOVERY": lambda data: udfs.DIF_RECOVERY(data[:, 2], data[:, 1], "output=pooled"),
    "MACRO_PCA": lambda data: udfs.MACRO_PCA(data, "output=explained"),
    "MACRO_BREAK": lambda data: udfs.MACRO_BREAK(data[:, 0]),
    "PD_LOGIT_FIT": lambda data: udfs.PD_LOGIT_FIT(_FAILED, data[:, 1:2])[2][3:6],
}


@pytest.mark.parametrize("unit", [1e-200, 1e160, 1e307])
@pytest.mark.parametrize("name", _UNIT_FREE)
def test_sums_and_squares_neither_overflow_nor_vanish(name, unit):
    np.testing.assert_allclose(_UNIT_FREE[name](_DATA * unit), _UNIT_FREE[name](_DATA), rtol=1e-9)


def test_weights_too_large_to_add_are_refused():
    assert udfs.DSIB_SCORE(abs(_DATA), [1e308] * 3) == "#NUM!"


def test_one_ratio_may_be_a_row():
    ratio = ["bad_loans", *_DATA[:, 1].tolist()]
    fit = udfs.PD_LOGIT_FIT(_FAILED, [[cell] for cell in ratio])
    assert fit[2][0] == "bad_loans" and udfs.PD_LOGIT_FIT(_FAILED, ratio) == fit
    assert np.sum(udfs.PD_LOGIT(ratio[1:], fit)) == pytest.approx(3)  # fitted PDs add to the failures


def test_periods_across_with_none_given():
    assert udfs.MACRO_PCA([["growth"], ["unemployment"]], "periods=across") == "#N/A"


def test_an_integer_too_long_to_print():
    assert udfs.PD_RATING(10**5000) == "#VALUE!"
