import datetime as dt

import numpy as np
import pytest

from finstab_xl.cells.blocks import read_periods
from finstab_xl.cells.vectors import read_vector
from finstab_xl.errors import BadValue, Missing


def test_header_labels_gaps_and_room_to_grow():
    grid = [["date", "a", "b", None], ["2007Q1", 1, "n.a.", None], ["2007Q2", "#N/A", "4%", None], [None] * 4]
    block = read_periods(grid, "data")
    assert (block.names, block.labels) == (["a", "b"], ["2007Q1", "2007Q2"])
    np.testing.assert_equal(block.checked(), [[1, np.nan], [np.nan, 0.04]])


@pytest.mark.parametrize("first", ["2007Q1", "March", dt.date(2007, 3, 31)])
def test_a_first_period_of_gaps_is_not_a_header(first):
    block = read_periods([[first, None, None], ["June", 1, 2]], "data")
    np.testing.assert_equal(block.checked(), [[np.nan, np.nan], [1, 2]])


@pytest.mark.parametrize("first", ["2007Q1", dt.date(2007, 3, 31), 5.0])
def test_words_in_the_first_period_are_not_a_header(first):
    with pytest.raises(BadValue, match="row 1, column 2"):
        read_periods([[first, "tbc"], [None, 1], [None, 2]], "data").checked()


def test_a_bad_column_has_its_own_failure():
    block = read_periods([["a", "b"], [1, 2], [3, "x"]], "data")
    assert block.failures[0] is None
    assert str(block.failures[1]).startswith("data, row 3, column 2: b:")


@pytest.mark.parametrize("value", [[["w", 1, 2, None]], [["w"], [1], [2], [""]]])
def test_a_vector_lies_either_way(value):
    assert read_vector(value, "w", header=True).numbers().tolist() == [1, 2]


def test_a_vector_refuses_a_grid_and_a_blank_inside():
    with pytest.raises(BadValue, match="2 by 2"):
        read_vector([[1, 2], [3, 4]], "w")
    with pytest.raises(Missing, match="w, row 2"):
        read_vector([[1], [None], [2]], "w").numbers()
