"""What is left of an example's data is seen. All data are invented."""

import pytest

from finstab_xl.jobs.examples import example_rows

HEADER = ["bank", "total_deposits", "insured_deposits", "lgd"]
BANKS = [HEADER, *([f"Bank {n}", 500.0 + 7 * n, 100.0 + 3 * n, 0.31 + n / 100] for n in range(6))]
OWN = [HEADER, ["A", 900.0, 200.0, 0.5], ["B", 800.0, 300.0, 0.25]]
EMPTY = [[None] * 4] * 4


@pytest.mark.parametrize(
    ("grid", "is_left"),
    [
        ([*OWN, *BANKS[3:]], True),
        ([*OWN, ["Renamed", *BANKS[6][1:]], *EMPTY[1:]], True),
        ([HEADER, *([f"Own {n}", 9.0 + n, 1.0, row[3]] for n, row in enumerate(BANKS[1:]))], True),
        ([*OWN, *EMPTY], False),
    ],
)
def test_leftovers_of_the_example_are_seen(grid, is_left):
    assert bool(example_rows(grid, BANKS)) == is_left
