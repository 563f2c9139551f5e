"""Publishers' codes for a missing figure are named, and real figures that look like them are not."""

import numpy as np
import pytest

from finstab_xl import udfs
from finstab_xl.cells.missing_codes import warn_of_missing_codes
from finstab_xl.notices import gathering

RATIOS = [16.4, 15.3, 14.2, 15.1, 13.9, 14.8]
GROWTH = [2.1, -0.4, 3.3, 1.2, -6.5, 5.9]
SIZES = [40.0, 90.0, 150.0, 400.0, 700.0, 900.0]
check = udfs.FINSTAB_CHECK


def found(column, **options):
    with gathering() as problems:
        values = np.array(column, dtype=float)[:, None]
        warn_of_missing_codes(values, lambda own, at, row: own.at("data", row + 1, at + 1), **options)
    return problems


@pytest.mark.parametrize(
    "code", [-99.99, -999, -9999, 9999, 99999999, -99, -88, 999.9, 99, -999.99, 8888, 1e20]
)
@pytest.mark.parametrize("others", [RATIOS, GROWTH])
def test_a_code_is_named_at_its_cell(code, others):
    (problem,) = found([*others[:2], code, np.nan, *others[2:]])
    assert problem.row == 3
    assert f"found {code:.15g}," in problem.cause
    assert "clear the cell" in problem.cause


def test_codes_that_repeat_or_differ_are_each_named_once():
    first, second = found([-99, *RATIOS[:3], *[-999] * 6, -99])
    assert (first.row, second.row) == (1, 5)
    assert "also in row 11" in first.cause
    assert "6 cells" in second.cause


@pytest.mark.parametrize(
    "column",
    [
        [97.0, 95.5, 98.2, 99.0],
        [940.0, 870.0, 999.0, 720.0],
        [5.0, 12.0, 20.0, 45.0, 99.0],
        [-40.0, 35.0, -99.0, 80.0, -62.0],
        [-99.99, -120.0, 300.0, -15.0],
        [3.0, 8.0, 20.0, 55.0, 1400.0, 9999.0],
        [99.0, 99.0, 99.0, 99.0],
        [0.0, 0.0, 0.0, 999.0],
        [*RATIOS, 1234.0],
    ],
)
def test_real_figures_are_quiet(column):
    assert found(column) == []


def test_one_bank_may_dwarf_the_rest():
    assert found([*SIZES, 9999], sizes=True) == []
    assert [own.row for own in found([*SIZES, 99999999], sizes=True)] == [7]


def test_tables_lists_and_grids_are_screened():
    banks = [["bank", "capital"], ["North", 10], ["South", 4], ["West", 3]]
    grid = [
        ["lender", "North", "South", "West"],
        ["North", 0, 2, 1],
        ["South", 1, 0, 0],
        ["West", 2, 9999, 0],
    ]
    assert "exposures, row 4, column 3: found 9999, far" in check("INTERBANK_CONTAGION", banks, grid)
    grid[3][2], banks[2][1] = 1, 99999
    assert "row 3, column 2: capital of South: found 99999, far" in check("INTERBANK_CONTAGION", banks, grid)
    said = check("DIF_RECOVERY", [[5], [-999], [7], [3]], [[20], [30], [25], [12]])
    assert "recovered, row 2: found -999, far" in said


def test_a_code_that_is_out_of_bounds_is_refused_with_the_cure():
    said = check("DIF_RECOVERY", [[5], [6], [7]], [[20], [-999], [25]])
    assert said.startswith("Error: book_value, row 2")
    assert "code for a missing figure" in said
