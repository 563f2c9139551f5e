import numpy as np
import pytest

from finstab_xl.cells.elementwise import UsualBounds, elementwise
from finstab_xl.cells.numbers import ANY
from finstab_xl.errors import BadValue
from finstab_xl.notices import gathering


def divided(top, bottom, bounds=ANY):
    with gathering() as problems, np.errstate(all="ignore"):
        result = elementwise(lambda top, bottom: top / bottom, top=(top, bounds), bottom=(bottom, ANY))
    return result.tolist() if isinstance(result, np.ndarray) else result, [
        str(problem) for problem in problems
    ]


def test_a_column_and_a_row_make_a_grid():
    assert divided([[4], [8]], [[1, 2, 4]]) == ([[4, 2, 1], [8, 4, 2]], [])
    assert divided([[6]], "2") == (3, [])


def test_each_bad_element_spoils_only_itself():
    result, problems = divided([[4], [None], ["x"], [1]], [[2], [2], [2], [0]])
    assert result == [[2], ["#N/A"], ["#VALUE!"], ["#NUM!"]]
    assert [problem.partition(":")[0] for problem in problems] == ["top, row 2", "top, row 3", "row 4"]


def test_ranges_of_different_lengths_are_refused():
    with pytest.raises(BadValue, match="bottom: found 3 by 1"):
        divided([[1], [2]], [[1], [2], [3]])


def test_an_unusual_number_keeps_its_result_and_is_named():
    bounds = UsualBounds("a digit", 0, 9, usual_low=2, usual_high=6, too_low="small", too_high="large")
    assert divided(8, 2, bounds) == (4, ["top: found 8, large"])
    result, problems = divided([[1], [4], [12]], 2, bounds)
    assert result == [[0.5], [2], ["#NUM!"]]
    assert problems == ["top, row 1: found 1, small", "top, row 3: found 12, expected a digit"]
