"""Ranges that are easy to misread, each with its right answer. All data are invented."""

import datetime as dt

import numpy as np
import pytest
from support.findings import explained
from support.forms import figures, serials

from finstab_xl import udfs

DAYS = np.busday_offset("2024-03-04", np.arange(6)).tolist()
VALUES = [[14, 31], [15, 35], [13, 30], [12, 28], [16, 29], [11, 33], [12, 30], [14, 32]]
BANKS = [["Reed", 500, 200, 0.3], ["Reed", 300, 150, 0.3], ["Fen", 200, 90, 0.3]]
HEADER = ["name", "total_deposits", "insured_deposits", "lgd"]


def periods(labels, heading="period"):
    return [[heading, "a", "b"], *([label, *row] for label, row in zip(labels, VALUES, strict=False))]


def zscores(rows):
    values = np.array(VALUES[:rows], dtype=float)
    return ((values - values.mean(0)) / values.std(0, ddof=1)).mean(1)


@pytest.mark.parametrize("name", ["BSSI_ZSCORE", "CBM_INDEX", "MACRO_PCA", "EQUITY_RETURNS"])
@pytest.mark.parametrize(
    "labels",
    [
        [2020, "2021Q1", "2021Q2", "2021Q3"],
        ["2021Q1", "2021Q2", "2021-07", "2021-08"],
        ["2019", "2020", dt.date(2021, 3, 31), dt.date(2021, 6, 30)],
        ["2021H1", "2021Q3", "2021Q4", "2022Q1"],
        [2020, "Q1", "Q2", "Q3"],
    ],
)
def test_periods_of_mixed_length_are_refused(name, labels):
    result, said = explained(name, periods(labels))
    assert result == "#VALUE!" and "expected periods of one length" in said


def test_yearly_dates_before_quarterly_ones_are_refused():
    ends = [dt.date(year, 12, 31) for year in range(2017, 2021)]
    ends += [dt.date(2021, *day) for day in ((3, 31), (6, 30), (9, 30))]
    result, said = explained("CBM_INDEX", periods(ends))
    assert result == "#VALUE!" and "a quarter apart after dates a year apart" in said


@pytest.mark.parametrize("heading", ["FY", "Census", None])
@pytest.mark.parametrize("years", [[2001, 2002, 2004], ["2001", "2002", "2004"], [2010, 2005, 2000]])
def test_years_with_a_gap_are_periods(heading, years):
    assert figures(udfs.BSSI_ZSCORE(periods(years, heading))) == pytest.approx(zscores(3))


def test_prices_near_2000_are_no_years():
    assert udfs.EQUITY_RETURNS([["A", "B"], [2000, 5], [2001, 5], [2002, 5]])[1] == [0.0005, 0]


@pytest.mark.parametrize(
    "row", [["Series ID", "FSA_PT", "FSB_PT"], [None, 1, 2], [-1, -2, -3], ["Base", 2010, 2010]]
)
def test_a_row_of_codes_is_no_period(row):
    grid = periods([2019, 2020, 2021, 2022], "Year")
    assert figures(udfs.BSSI_ZSCORE([grid[0], row, *grid[1:]])) == pytest.approx(zscores(4))


def test_a_first_period_that_counts_up_is_kept():
    assert len(udfs.BSSI_ZSCORE([["period", "a", "b"], [1, 2, 3], [2, 5, 1], [3, 4, 4]])) == 3


def test_series_with_their_own_dates_are_joined_on_them():
    first, second = [10, 11, 12, 9, 10, 12], [20, 22, 11, 33]
    own = [DAYS[1], DAYS[2], DAYS[4], DAYS[5], None, None]
    rows = zip(DAYS, first, own, [*second, None, None], strict=True)
    result = udfs.EQUITY_RETURNS(serials([[None, "A", None, "B"], *map(list, rows)]))
    assert [row[2] for row in result] == ["B", "#N/A", pytest.approx(0.1), "#N/A", "#N/A", 2]
    assert [row[0] for row in result[1:]] == list(map(str, DAYS[1:]))


def test_a_bad_cell_in_a_download_is_named_by_its_own_place():
    grid = [["date", "ticker", "close"], *([day, firm, 5] for firm in "AB" for day in DAYS[:2])]
    grid[3][2] = "tbc"
    assert "prices, row 4, column 3: B:" in explained("EQUITY_RETURNS", grid)[1]


def test_firms_are_found_by_ticker_name_or_bloomberg_code():
    values = [["Date", "HRN US Equity"], *([day, 10 + n % 2] for n, day in enumerate(DAYS))]
    debt = [["Date", "Name", "Ticker", "Debt"], ["2023Q4", "Heron", "HRN", 90]]
    result = udfs.MERTON_FIRMS([["firm"], ["HRN"]], values, debt, 0.03, options="window=5; min_returns=5")
    assert dict(zip(*result, strict=True))["debt"] == 90


def test_kmv_lines_up_quarterly_debt_as_merton_firms_does():
    values = [["Date", "A"], *([day, 10 + n % 2] for n, day in enumerate(DAYS))]
    debt, options = [["Date", "A"], ["2023Q4", 90], [DAYS[3], 95]], "min_returns=5; drift=rate"
    firms = udfs.MERTON_FIRMS([["firm"], ["A"]], values, debt, 0.03, options=f"{options}; window=5")
    assert udfs.MERTON_KMV(values, debt, 0.03, options)[1][4] == pytest.approx(firms[1][5])


@pytest.mark.parametrize("heading", ["CERT", "id", "LEI", "Bank code"])
def test_an_identifier_tells_namesakes_apart(heading):
    grid = [[heading, *HEADER], *([101 + n, *row] for n, row in enumerate(BANKS))]
    assert [row[:2] for row in udfs.DIF_LOSS(grid)[1:]] == [
        ["Reed (101)", 60],
        ["Reed (102)", 45],
        ["Fen", 27],
    ]
    grid[2][0] = 101
    assert udfs.DIF_LOSS(grid) == "#VALUE!"


@pytest.mark.parametrize("heading", ["bank", "firm", "Company", "Institution name", "ticker"])
def test_a_bank_twice_is_refused_under_every_heading(heading):
    assert udfs.DIF_LOSS([[heading, *HEADER[1:]], *BANKS]) == "#VALUE!"


@pytest.mark.parametrize("header", [["City"], ["Town"], ["CERT", "Base"]])
def test_a_town_called_industry_is_no_total(header):
    towns = [[n, town][-len(header) :] for n, town in enumerate(["Alder", "Birch", "Industry"], 7)]
    grid = [[*header, *HEADER[1:]], *([*town, *row[1:]] for town, row in zip(towns, BANKS, strict=True))]
    assert [row[1] for row in udfs.DIF_LOSS(grid)[1:]] == [60, 45, 27]


def test_a_percent_header_has_one_rule():
    moves = [1.5, -2.5, 0.4, -0.8]
    expected = np.std(moves, ddof=1) / 100 * 252**0.5
    assert udfs.EQUITY_VOL([["Bond (%)"], *([move] for move in moves)]) == [[pytest.approx(expected)]]
    assert udfs.SRISK(900, 100, [["LRMES (%)"], [45]])[1] == [pytest.approx(udfs.SRISK(900, 100, 0.45))]
    losses = [0, 2.5, 0, 1.1, 0.4]
    in_percent = udfs.DIF_LDA([["Loss (%)"], *([loss] for loss in losses)], 0.8)
    assert in_percent == pytest.approx(udfs.DIF_LDA([[loss / 100] for loss in losses], 0.8))
    for name, arguments in {
        "EQUITY_VOL": [[["Bond (%)"], [0.05], [-0.08], [0.02]]],
        "MERTON_KMV": [[[10], [11], [10]], 90, [["Rate (%)"], [0.25]]],
        "DIF_TARGET": [[HEADER, *BANKS[1:]], [["PD (%)"], [0.5], [0.2]], 0.3],
    }.items():
        result, said = explained(name, *arguments)
        assert figures(result) == ["#VALUE!"] and "could mean" in said


def test_bp_is_a_firm_and_no_unit():
    assert udfs.EQUITY_VOL([["BP"], [0.01], [-0.01]]) == udfs.EQUITY_VOL([[0.01], [-0.01]])


@pytest.mark.parametrize(
    ("name", "grid"),
    [
        ("SRISK_SHARE", [[30], [10], [20], [60]]),
        ("SRISK_SHARE", [[30, -5, 10, 20, 60]]),
        ("MACRO_BREAK", [[3], [1], [2], [6]]),
        ("DIF_LOSS", [HEADER[1:], *(row[1:] for row in BANKS), [1000, 440, 0.3]]),
    ],
)
def test_an_unlabelled_total_gets_a_warning(name, grid):
    assert "if it is a total, remove it" in explained(name, grid)[1]
