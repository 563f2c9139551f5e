import datetime as dt

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import us_market

from finstab_xl.cells.panels import match_firms, read_panel, read_reports, read_series
from finstab_xl.cells.units import same_unit
from finstab_xl.errors import FinstabError, OutOfRange
from finstab_xl.measures.market.rates import read_rate
from finstab_xl.notices import gathering

NAN = np.nan
DAY = dt.date(2020, 1, 3)


def test_an_untidy_block_reads_as_the_clean_one():
    grid = [
        ["Market values", None, None, None, None],
        ["Date", "North", None, "South", "TOTAL"],
        [43833.0, "1,200.50", None, "#N/A", 9],
        [None] * 5,
        ["2020-01-02", 0, None, 7, 7],
        ["2020-01-06", None, None, None, None],
        ["Source: invented", None, None, None, None],
    ]
    with gathering() as problems:
        panel = read_panel(grid, "equity", fields=["market_value"])
    assert panel.names == ["North", "South"]
    assert panel.dates.tolist() == [dt.date(2020, 1, 2), DAY]
    assert_array_equal(panel.values, [[0, 7], [1200.5, NAN]])
    assert ["TOTAL" in str(problem) for problem in problems] == [False, True]


@pytest.mark.parametrize("bad", ["tbc", -1.0, "#DIV/0!"])
def test_a_bad_cell_spoils_only_its_firm(bad):
    panel = read_panel([["Date", "A", "B"], ["2020-01-03", 1, bad], ["2020-01-02", 2, 3]], "equity")
    assert_array_equal(panel.until(DAY).values, [[2, NAN], [1, NAN]])
    before = panel.until(dt.date(2020, 1, 2))
    assert (before.values.tolist(), before.failures) == ([[2, 3]], [None, None])
    assert panel.failures[0] is None
    assert str(panel.failures[1]).startswith("equity, row 2, column 3: B: found")


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ([[DAY, 1, 2], ["2020-01-06", 1, 2]], "expected a header"),
        ([["Date", "A"], ["soon", 1], [DAY, 1]], "row 2, column 1.*soon"),
        ([["Date", "A"], [DAY, 1], [None, 1]], "row 3, column 1.*blank"),
        ([["Date", "A"], [DAY, 1], [DAY, 2]], "row 3.*again"),
        ([["Date", "A"]], "no rows"),
        ([[None]], "no figures"),
    ],
)
def test_a_block_that_cannot_be_read_says_why(grid, message):
    with pytest.raises(FinstabError, match=message):
        read_panel(grid, "equity")


@pytest.mark.parametrize(("second", "fails"), [(1, False), (2, True)])
def test_a_firm_twice_is_read_once_unless_its_figures_differ(second, fails):
    with gathering() as problems:
        panel = read_panel([["Date", "A", "B", "a "], [DAY, 1, 5, second]], "equity")
    assert_array_equal(panel.values, [[NAN if fails else 1, 5]])
    assert 'column 4: found "a" again' in str(panel.failures[0] if fails else problems[0])


def test_figures_under_a_blank_header_are_read_with_a_warning():
    with gathering() as problems:
        assert read_panel([["Date", "A", None], [DAY, 1, 2]], "equity").names == ["A", "firm 2"]
    assert "column 3: firm 2: found figures under a blank header" in str(problems[0])


def test_a_long_table_with_a_repeat_spoils_that_firm():
    grid = [["Bank", "Quarter", "Debt (N bn)"], ["A", "2020Q2", 2], ["B", "2020Q1", 5], ["a", "2020Q1", 1]]
    assert_array_equal(read_reports(grid, "debt").values, [[1, 5], [2, NAN]])
    panel = read_reports([*grid, ["B", "Q1 2020", 6]], "debt")
    assert_array_equal(panel.values, [[1, NAN], [2, NAN]])
    assert "second figure for 2020-03-31" in str(panel.failures[1])


def test_a_bad_cell_is_forgotten_once_it_leaves_the_window():
    grid = [["Date", "A"], *([f"2020-01-0{day}", "tbc" if day == 2 else day] for day in range(1, 7))]
    panel = read_panel(grid, "equity", window=2)
    spoiled = [bool(panel.until(date).failures[0]) for date in panel.dates]
    assert spoiled == [False, True, True, True, False, False]
    assert [np.isnan(panel.until(date).values[-1, 0]) for date in panel.dates] == spoiled


@pytest.mark.parametrize(
    "grid",
    [
        [["Liabilities, in billions of naira", None], ["Date", "A"], [DAY, 1]],
        [["Date", "A (N bn)"], [DAY, 1]],
        [["Date", "A"], [None, "₦'000"], [DAY, 1]],
        [["Date", "Bank", "Debt (USD m)"], [DAY, "A", 1]],
    ],
)
def test_blocks_that_state_different_units_are_refused(grid):
    values = read_panel([["Market values (N m)", None], ["Date", "A"], [DAY, 1]], "values")
    debt = read_reports(grid, "debt")
    assert debt.names == ["A"]
    same_unit(("values", values.units), ("debt", ["NGN million"]))
    with pytest.raises(FinstabError, match='"N m" in values; expected all amounts in one unit'):
        same_unit(("values", values.units), ("debt", debt.units))


def test_firms_are_matched_by_name():
    panel = read_panel([["Date", "Bank (UK)", "Bank (US)", "Spare"], [DAY, 1, 2, 3]], "debt")
    with gathering() as problems:
        matched = match_firms(panel, ["bank (us)", "Absent", "BANK UK"])
    assert_array_equal(matched.values, [[2, NAN, 1]])
    assert str(matched.failures[1]) == "debt: found no figures for Absent"
    assert str(problems[0]).endswith(": Spare")


@pytest.mark.parametrize(
    "rate",
    [
        0.05,
        "5%",
        [["Date", "Rate"], [None, 0.05], [None, None]],
        [["Date", "Rate"], ["2020-01-06", 0.09], ["2019Q4", 0.05]],
        [[43830.0, 0.05], [43836.0, 0.09]],
    ],
)
def test_a_rate_is_one_value_or_dated(rate):
    assert read_rate(rate).latest(DAY)[0] == 0.05


def test_a_rate_in_percent_is_refused():
    with pytest.raises(OutOfRange, match=r"row 2, column 2.*enter 0\.12"):
        read_rate([["2019Q4", 0.05], ["2020Q1", 12]])
    with pytest.raises(FinstabError, match="expected fractions"):
        read_rate([["Date", "Rate (%)"], ["2019Q4", 0.5]])
    with pytest.raises(FinstabError, match="expected two"):
        read_series([[DAY, 1, 2]], "index")


@pytest.mark.public_data
def test_the_real_long_table_equals_its_wide_form(public_data):
    long = read_reports(us_market.balance(public_data), "debt", ["liabilities"])
    wide = read_reports(us_market.quarterly(public_data), "debt")
    assert long.values.shape == (37, 20)
    assert long.values[0, 0] == 440832
    assert_array_equal(long.values, wide.values)
    assert_array_equal(long.dates, wide.dates)
