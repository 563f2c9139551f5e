"""Each rule for a header, with a row that it fits and a near one that it does not."""

import pytest

from finstab_xl.cells.region import line, near, notes
from finstab_xl.cells.region.header import below, by_names, by_shape, lines, tickers
from finstab_xl.errors import BadValue
from finstab_xl.notices import gathering

PERIODS = below._Body([["2020Q1", 1.5, 2.5], ["2020Q2", 1.6, 2.6]])
BANKS = below._Body([["Alder", 1.5, 2.5], ["Birch", 1.6, 2.6]])
BARE = below._Body([[0.5, 1.5, 2.5], [0.7, 1.6, 2.6]])
DAYS = [["2020-01-02", 1.5], ["2020-01-03", 1.6]]
SPELLINGS = {"bank": ["bank", "name"], "deposits": ["deposits"]}

# The rule, arguments that it fits, and arguments that it does not.
RULES = [
    (lines.could_be_name, ["Alder"], ["2020Q1"]),
    (lines.beside_label, [[None, "A"]], [["A", " "]]),
    (tickers.is_field_row, [["Price", "Close", "Open"], []], [["Ticker", "Close", "Open"], []]),
    (tickers._first_dated_row, [[["Date", "A"], *DAYS]], [[["Date", "A"], ["2020-01-02", None]]]),
    (tickers._is_dated_and_filled, [DAYS[0]], [["2020-01-02", None]]),
    (tickers._could_be_tickers, [["Date", 7203.0]], [["Date", 72.5]]),
    (tickers._heads_mnemonics, [[["A", None], ["Date", "PX_LAST"]], 0], [[["A", None], ["Date", "B"]], 0]),
    (tickers._has_own_dates, [["Date", "Close", "Date", "Close"]], [["Date", "Close", "Close"]]),
    (tickers._labels_tickers, ["Ticker"], ["Currency"]),
    (by_shape._certain_header, [[["Title", None], ["Date", "A"]]], [[["Title", None], ["Date", "2020Q1"]]]),
    (by_shape._starts_figures, [[["Printed", 43831.0]], 0, 0], [[["Printed", 43831.0]], 0, 1]),
    (by_shape._is_label_and_value, [["As of", 43831.0, None]], [["Alder", 1.0, 2.0]]),
    (by_shape._holds_figures, [["Alder", 1.0, 2.0]], [["Table", 1.0, None]]),
    (by_shape._could_be_header, [[["Bank", 7203.0]], 0], [[["Alder", 7203.0]], 0]),
    (by_shape._is_text_above_numbers, [[["A", "007"], [1, 2]], 0], [[["A", "007"], ["B", 2]], 0]),
    (by_shape._has_label_of_data, [["2020Q1", "tbc"]], [["Quarter", "tbc"]]),
    (by_shape._cells_that_name, [[["A", None], [1.0, 2.0]], 0], [[["A", None], ["B", 2.0]], 0]),
    (by_shape._are_mostly_words, [["A", "B", "007"]], [["tbc", "1.5"]]),
    (tickers.names_fields, [[None, "Close"], []], [[None, "Close"], None]),
    (below._counts_up, [[-1.0, -2.0, -3.0]], [[1.0, 2.0, 4.0]]),
    (below._numbers_columns, [[None, 1.0, 2.0], BANKS], [["Cedar", 1.0, 2.0], BANKS]),
    (below._numbers_columns, [["(1)", "(2)", "(3)"], BARE], [[1.0, 2.0, 3.0], BARE]),
    (below._is_data_by_label, ["Code", below._Body([["x", "y"]])], ["Code", BANKS]),
    (below._is_labelled_as_codes, [["Code", 1.0, 5.0], BANKS], [["Code", 1.0, 5.0], BARE]),
    (below._is_second_header, [[None, "gross", "net"], BANKS], [["Cedar", "tbc", "tbc"], BANKS]),
    (near._is_short_text, ["Deposits"], ["Deposits " * 10]),
    (line._is_header_pair, ["Bank", "Weight"], ["Bank", 0.5]),
    (line._is_unusual_name, [7203.0, 1], ["(1)", 1]),
    (notes._starts_notes, [[["A", 1.0], ["Note: x", None]], 1, 0], [[["A", 1.0], ["B", None]], 1, 0]),
    (notes._is_words_below_dates, [[*DAYS, ["End", None]], 2, 1], [[*DAYS, ["2020 1x", None]], 2, 1]),
    (
        notes._is_lone_note,
        [[["A", 1.0], ["word " * 8, None]], 1, [0], [1]],
        [[["A", 1.0], ["B", None]], 1, [0], [1]],
    ),
    (notes._continues_note, [[["Note: x", None]], [0]], [[["Note: x", None], ["A", 1.0]], [0, 1]]),
    (notes._stands_apart, [[["A", 1.0], [None, None]], 2, [0], [1]], [[["A", 1.0]], 1, [0], [1]]),
]


@pytest.mark.parametrize(("rule", "fitting", "other"), RULES, ids=[rule.__name__ for rule, *_ in RULES])
def test_rule(rule, fitting, other):
    assert rule(*fitting)
    assert not rule(*other)


def test_a_name_is_found_under_its_best_spelling():
    assert by_names._names_in(["Name", "Bank", 3.0], SPELLINGS) == {"bank": [1]}


def test_every_spelling_is_a_known_heading():
    assert by_names._known_headings(["Name", "City", "Bank"], SPELLINGS) == {0, 2}


def test_a_required_name_has_the_first_claim_on_a_near_miss():
    spellings = {"loan": ["loan"], "bad_loans": ["badloans"]}
    assert by_names._near_misses(["Bad loan"], spellings, ["bad_loans"], {}) == {"bad_loans": 0}


def test_a_refusal_lists_the_headings_and_the_cure():
    cause = by_names._lacking(["Bank", None, "Deposit"], ["deposits"], {"deposits": 2})
    assert cause.endswith('has "Bank", "Deposit"; if "Deposit" means deposits, rename it so')


def test_only_a_filled_near_miss_is_warned_of():
    with gathering() as said:
        by_names._warn_of_unread([["PDs", "LGDs"], [None, 0.4]], "banks", 0, {"pd": 0, "lgd": 1})
    assert [notice.column for notice in said] == [2]


def test_a_second_column_of_one_name_is_refused():
    with pytest.raises(BadValue, match="second column named pd"):
        by_names._refuse_second_columns({"bank": [0], "pd": [1, 2]}, "banks", 0)


def test_a_title_is_no_row_of_tickers():
    assert tickers.rows_above_dates([["Prices", None], ["Date", 7203.0], *DAYS]) == [1]


def test_firms_are_counted_by_their_commonest_field():
    assert tickers._count_of_firms(["Date", "Close", "Open", "Date", "Date", "Date", "Close"]) == 2


def test_tickers_start_in_the_corner_only_over_their_own_dates():
    assert tickers._tickers_in(["A", None, "B", None], over_dates=True) == {"A", "B"}
    assert tickers._tickers_in(["A", None, "B", None], over_dates=False) == set()


def test_the_row_of_tickers_has_a_name_for_each_firm():
    grid = [[None, "Lagos", "Lagos"], [None, "A", "B"], ["Date", "Close", "Close"]]
    assert tickers.row_of_tickers(grid, [0, 1, 2], []) == 1


def test_one_column_is_headed_after_its_last_blank_row():
    assert by_shape._heading_of_one_column([["Title"], [None], ["PD"], ["tbc"]], [0, 2, 3]) == 2


def test_a_header_fits_better_than_a_title_or_units():
    rows = [["Banks", "in Lagos", None], [None, "N bn", "%"], [None, "Loans", "Capital"]]
    assert max(rows, key=by_shape._fit_as_header) == rows[2]


def test_no_header_is_sought_below_the_first_figures():
    assert by_shape._rows_above_figures([["Bank", "Loans"], ["A", 1.0], ["Bank", "Cash"]]) == [0]


def test_a_lone_date_is_a_title_unless_headed_or_followed_by_dates():
    grid = [["2020Q1"], ["Loans"]]
    assert not by_shape._starts_lone_dates(grid, 0, headed=False)
    assert by_shape._starts_lone_dates(grid, 0, headed=True)
    assert by_shape._starts_lone_dates([["2020Q1"], ["2020Q2"]], 0, headed=False)


def test_a_body_has_periods_names_or_no_labels():
    kinds = [(body.has_periods, body.has_labels) for body in (PERIODS, BANKS, BARE)]
    assert kinds == [(True, True), (False, True), (False, False)]


def test_a_unit_goes_into_its_headings_brackets():
    assert below._with_units(["Bank", "Loans", None], [None, "[N bn]", "%"]) == ["Bank", "Loans (N bn)", None]


def test_a_lone_date_heading_is_noted_except_in_a_download():
    with gathering() as said:
        below._tell_left_out("headings", ["Date", None], ["close"], "prices", 1)
        below._tell_left_out("headings", ["Date", None], None, "data", 1)
    assert [notice.argument for notice in said] == ["data"]


def test_a_heading_counts_where_it_first_stands():
    assert line._first_places([["Group"], ["group"]], bool) == {"group": (0, 0)}


def test_values_across_start_at_a_figure_before_the_known_names():
    header = [None, "Other", "a name 2"]
    assert line._first_among_known_names(header, ["Weight", 0.4, 0.6], [0, 1, 2]) == 1
