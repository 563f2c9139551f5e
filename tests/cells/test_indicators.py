import datetime as dt

import pytest
from support.findings import explained

from finstab_xl.udfs import BSSI_ZSCORE

DATA = [["CAR", "NPL", "ROA"], [14, 5, 2], [15, 4, 2.5], [12, 9, -1], [13, 7, 1]]
SCHEME = {"weights": [2, 1, 5], "groups": ["x", "y", "x"], "group_weights": [3, 1], "signs": [1, -1, "abs"]}


def labelled(periods, heading="when"):
    return [[period, *row] for period, row in zip([heading, *periods], DATA, strict=True)]


@pytest.mark.parametrize(
    "laid_out",
    [
        lambda name, cells: [[cell] for cell in cells],
        lambda name, cells: [[*cells, None, ""]],
        lambda name, cells: [[cell] for cell in [name, *cells, None, None]],
    ],
)
def test_rows_and_columns_with_a_heading_or_room_to_grow(laid_out):
    roomy = [[*row, None] for row in DATA] + [[None] * 4] * 3
    scheme = {name: laid_out(name, cells) for name, cells in SCHEME.items()}
    assert BSSI_ZSCORE(roomy, **scheme) == BSSI_ZSCORE(DATA, **SCHEME) != BSSI_ZSCORE(DATA)


@pytest.mark.parametrize(
    "change",
    [
        {"group_weights": [0.75, 0.25, 0.75]},
        {"groups": ["x", "y", " X "]},
        {"groups": ["Group (A)", "Group (B)", "Group (A)"]},
        {"groups": [2.0, 1.0, 2.0]},
        {"signs": ["+", "-", "Abs"]},
        {"signs": ["+1", "-1", "abs"]},
        {"weights": ["20%", "10%", "50%"]},
        {"data": labelled(["2007Q1", "2007Q2", "2007Q3", "2007Q4"]), "weights": [None, 2, 1, 5]},
    ],
)
def test_other_ways_to_say_the_same(change):
    expected = [[pytest.approx(cell)] for (cell,) in BSSI_ZSCORE(DATA, **SCHEME)]
    assert BSSI_ZSCORE(**{"data": DATA, **SCHEME, **change}) == expected


@pytest.mark.parametrize(
    ("change", "code", "words"),
    [
        ({"weights": [2, 1, None]}, "#VALUE!", "ROA has none"),
        ({"weights": [2, 1, 5, 4]}, "#VALUE!", "the last is ROA"),
        ({"weights": [2, None, 5]}, "#N/A", "column 2: NPL: found a blank"),
        ({"weights": [None, 2, 1, 5]}, "#VALUE!", "found 4"),
        ({"weights": [[2], [-1], [5]]}, "#NUM!", "row 2: NPL: found -1"),
        ({"weights": [2, 0, 5]}, "#NUM!", "only zeros in the group y"),
        ({"weights": [None] * 3}, "#N/A", "only blanks"),
        ({"groups": ["x", "#REF!", "x"]}, "#VALUE!", "NPL: found the error #REF!"),
        ({"group_weights": [3, 1, 2]}, "#VALUE!", "ROA: found 2, expected 3"),
        ({"group_weights": [1]}, "#VALUE!", "(x, y)"),
        ({"group_weights": [0, 0]}, "#NUM!", "only zeros"),
        ({"signs": [1, 0, 1]}, "#VALUE!", "NPL: found 0, expected 1, -1 or abs"),
        ({"signs": [-1, None, None]}, "#VALUE!", "NPL has none"),
    ],
)
def test_refusals(change, code, words):
    result, said = explained("BSSI_ZSCORE", DATA, **{**SCHEME, **change})
    assert result == code and words in said


@pytest.mark.parametrize("periods", [[2007, 2008, 2009, 2010], [39172, 39263, 39355, 39447]])
def test_a_calendar_is_never_taken_for_an_indicator(periods):
    assert BSSI_ZSCORE(labelled(periods)) == BSSI_ZSCORE(DATA)
    result, said = explained("BSSI_ZSCORE", labelled(periods, "Wave"))
    assert result == BSSI_ZSCORE(DATA) and '"Wave" is read as the periods' in said
    assert BSSI_ZSCORE(labelled(periods, "period")) == BSSI_ZSCORE(DATA)


@pytest.mark.parametrize(
    "periods",
    [
        ["2008Q1", "2007Q4", "2007Q3", "2007Q2"],
        ["Q1 2008", "Q4 2007", "Q3 2007", "Q2 2007"],
        [2010, 2009, 2008, 2007],
        [dt.datetime(2008, month, 1) for month in (4, 3, 2, 1)],
    ],
)
def test_newest_first_is_refused_where_order_matters(periods):
    data = labelled(periods, "period")
    assert "newest period first" in explained("CBM_INDEX", data)[1]
    assert "newest period first" in explained("BSSI_ZSCORE", data, options="base_periods=3")[1]
    assert BSSI_ZSCORE(data) == BSSI_ZSCORE(DATA)
    assert explained("CBM_INDEX", labelled(periods[::-1], "period"))[1] == ""
