import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from finstab_xl.cells.dates import to_date, to_dates
from finstab_xl.cells.periods import period_key
from finstab_xl.errors import BadValue, FinstabError, Missing


@pytest.mark.parametrize(
    "cell",
    [
        *(dt.date(2007, 3, 31), dt.datetime(2007, 3, 31, 16), np.datetime64("2007-03-31T10:00")),
        *(pd.Timestamp("2007-03-31"), 39172, 39172.75, "39172", 20070331, "20070331", 200703.0),
        *("2007-03-31", "2007/3/31", "2007-03-31T00:00:00Z", "2007-03-31 16:30", "\xa02007-03-31 "),
        *("31/03/2007", "3/31/07", "31.03.2007", "31. 3. 2007", "3/31/2007 4:00 PM", "31-Mar-07"),
        *("31st March 2007", "March 31, 2007", "Sat, 31 Mar 2007", "31MAR2007", "2007-Mar-31"),
        *("2007:Q1", "2007Q1", "Q1 2007", "2007-q1", "1Q07", "Q1-07"),
        *("2007-03", "2007M03", "2007:03", "03/2007", "Mar-07", "March 2007", "2007 Mar"),
    ],
    ids=repr,
)
def test_forms_of_one_date(cell):
    assert to_date(cell) == dt.date(2007, 3, 31)


def test_a_period_is_its_last_day():
    found = to_dates(["2008-02", "2008H1", "Sept 2008", 2008], "x")
    assert found.astype(str).tolist() == ["2008-02-29", "2008-06-30", "2008-09-30", "2008-12-31"]


@pytest.mark.parametrize(
    "cell",
    ["tbc", "2007Q5", "2007-02-30", "31/31/2007", "2007:1", "Bank 2007", 0, 12.5, -4, True, 1e300, 10**400],
)
def test_what_is_no_date_is_refused_with_its_row(cell):
    with pytest.raises(BadValue, match="prices, row 8, column 1: found"):
        to_dates(["2007-01-01", cell], "prices", [7, 8], 1)


@pytest.mark.parametrize("cell", [None, " ", "#N/A", np.nan, pd.NaT], ids=repr)
def test_a_gap_is_missing(cell):
    with pytest.raises(Missing):
        to_date(cell)


def test_the_column_settles_day_and_month():
    assert str(to_dates(["03/04/2013", "15/04/2013"], "x")[0]) == "2013-04-03"
    assert str(to_dates(["03/04/2013", "04/15/2013"], "x")[0]) == "2013-03-04"
    assert to_date("04/04/2013") == dt.date(2013, 4, 4)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["03/04/2013", "04/04/2013"], "row 1.*could be 2013-04-03 or 2013-03-04"),
        (["15/04/2013", "04/16/2013"], "row 2.*one order"),
        (["2013Q1", "2013-06-30", "2013-03-31"], "row 3.*2013-03-31 again"),
        ([dt.datetime(2013, 12, 4), "15/04/2013"], "row 1.*swapped"),
    ],
)
def test_doubt_is_an_error(cells, message):
    with pytest.raises(BadValue, match=message):
        to_dates(cells, "x")


def test_labels_sort_in_time_order():
    for labels in (["Q4 2006", "Mar 2007", "2007-04-01", "2007Q2"], ["2006:4", "2007:1", "2007:10"]):
        assert sorted([*labels[1:], labels[0]], key=period_key) == labels


@given(st.one_of(st.text("0123456789-/:. QMHmar²٣", max_size=12), st.text(), st.floats(), st.integers()))
def test_any_cell_gives_a_date_or_a_proper_error(cell):
    try:
        assert 1900 <= to_date(cell).year <= 2200
    except FinstabError as failure:
        assert "expected a date" in failure.cause
