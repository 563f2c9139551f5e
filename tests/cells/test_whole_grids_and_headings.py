"""A grid that is not whole is named, and so is a list whose heading names another quantity."""

import pytest

from finstab_xl import udfs

BANKS = [["bank", "capital"], ["North", 10], ["South", 4], ["West", 3]]
GRID = [["lender", "North", "South", "West"], ["North", 0, 2, 1], ["South", 1, 0, 0], ["West", 2, 0, 0]]
DEPOSITS = [
    ["bank", "total_deposits", "insured_deposits", "lgd"],
    ["Reed", 900, 500, 0.3],
    ["Ash", 700, 420, 0.3],
]
check = udfs.FINSTAB_CHECK


def loans(grid):
    return check("INTERBANK_CONTAGION", BANKS, grid)


def test_a_grid_without_a_column_or_a_row():
    assert loans(GRID) == "OK"
    assert "a row and no column for West" in loans([row[:3] for row in GRID])
    assert "a column and no row for South" in loans([*GRID[:2], GRID[3]])


def test_a_row_that_was_never_filled_in():
    assert "the row of South is blank" in loans([*GRID[:2], ["South", None, None, None], GRID[3]])
    sparse = [GRID[0], ["North", 0, 2, 1], ["South", None, 0, None], ["West", 2, None, 0]]
    assert loans(sparse) == "OK"


@pytest.mark.parametrize(
    "heading", ["LGD", "Loss given default", "Asset correlation", "Recovery rate", "NPL ratio"]
)
def test_another_quantity_as_pd(heading):
    for given in ([[heading], [0.02], [0.03]], [["bank", heading], ["Ash", 0.02], ["Reed", 0.03]]):
        assert f'found "{heading}", a name for' in check(
            "DIF_RESULTS", DEPOSITS, given, 0.3, None, "draws=2000"
        )


@pytest.mark.parametrize(
    "heading", ["PD", "Default probability", "1-year EDF", "Failure rate", "Stress case"]
)
def test_a_heading_that_fits_or_says_nothing(heading):
    said = check("DIF_RESULTS", DEPOSITS, [[heading], [0.02], [0.03]], 0.3, None, "draws=2000")
    assert said == check("DIF_RESULTS", DEPOSITS, [[0.02], [0.03]], 0.3, None, "draws=2000")


def test_columns_that_are_swapped_or_wrongly_chosen():
    lent, owed = [["Interbank assets"], [3], [2], [2]], [["Due to banks"], [2], [3], [2]]
    assert check("INTERBANK_MATRIX", lent, owed) == "OK"
    assert "a name for borrowing, expected lending" in check("INTERBANK_MATRIX", owed, lent)
    assert "a name for total assets" in check("INTERBANK_MATRIX", [["Total assets"], *lent[1:]], owed)
    got = [["Recovered"], [5], [6], [7]]
    assert check("DIF_RECOVERY", got, [["Total assets"], [20], [30], [25]]) == "OK"
    assert "a name for deposits" in check("DIF_RECOVERY", got, [["Total deposits"], [20], [30], [25]])
    assert "a name for losses given default" in check("VASICEK_PD", [["LGD"], [0.02]], 0.2, 0.99)
