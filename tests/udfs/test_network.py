"""The interbank formulas on invented banks: the forms of exposures, the screens, and plain recalculations."""

import numpy as np
import pytest
from support.options import close, columns

from finstab_xl import limits
from finstab_xl.udfs import FINSTAB_CHECK, INTERBANK_CLEARING, INTERBANK_CONTAGION, INTERBANK_MATRIX

BANKS = [["bank", "capital"], ["A", 10], ["B", 4], ["C", 5]]
LOANS = [["lender", "borrower", "amount"], ["B", "A", 6], ["C", "B", 5], ["A", "C", 1]]
GRID = [[None, "A", "B", "C"], ["A", 0, 0, 1], ["B", 6, 0, 0], ["C", 0, 5, 0]]
TOTALS = [["bank", "capital", "lending", "borrowing"], ["A", 10, 1, 6], ["B", 4, 6, 5], ["C", 5, 5, 1]]
EXPECTED = [2, 12, 9 / 19, 2, 1, 6, 6 / 19, 1, 0, 1, 1 / 19, 0]


def renamed(grid, **names):
    return [[names.get(cell, cell) for cell in row] for row in grid]


def figures(*arguments):
    return [row[1:] for row in INTERBANK_CONTAGION(*arguments)[1:]]


@pytest.mark.parametrize(
    "exposures",
    [
        LOANS,
        GRID,
        [["Lender", "Borrower", None, None], *GRID],
        [*LOANS[:1], ["b", "a ", 2], ["B", "A", 4], *LOANS[2:]],
        [[None, "C", "A", "B"], ["B", None, 6, "x"], ["A", 1, "n/a", "-"], ["C", "-", "", 5]],
        [[*GRID[0], "Total"], *([*row, sum(row[1:])] for row in GRID[1:]), ["Total", 6, 5, 1, 12]],
        [row[1:] for row in GRID[1:]],
        [[None, None, 1], [6, None, None], [None, 5, None]],
    ],
)
@pytest.mark.parametrize("names", [{}, {"A": 101.0, "B": 102.0, "C": 103.0, "b": "102", "a ": "101"}])
def test_every_form_of_exposures(exposures, names):
    close(figures(renamed(BANKS, **names), renamed(exposures, **names)), EXPECTED)


@pytest.mark.parametrize("corner", [None, "lender", "Bank"])
def test_banks_numbered_from_one(corner):
    names = {"A": 1.0, "B": 2.0, "C": 3.0}
    close(figures(renamed(BANKS, **names), renamed([[corner, *GRID[0][1:]], *GRID[1:]], **names)), EXPECTED)


def test_a_headed_grid_of_unknown_codes_is_not_taken_for_figures():
    grid = [[None, 7.0, 8.0], [7.0, 0, 1], [8.0, 6, 0]]
    assert INTERBANK_CONTAGION(BANKS, grid) == "#VALUE!"


@pytest.mark.parametrize(
    ("banks", "exposures", "words"),
    [
        (BANKS, renamed(LOANS, C="Z"), 'Error: exposures, row 3, column 1: lender: found "Z"'),
        (BANKS, renamed(GRID, C="Z"), 'Error: exposures, row 4, column 1: found "Z"'),
        (BANKS, [*GRID, ["Z", 0, 0, 0]], 'found "Z"'),
        (BANKS, [*GRID, ["Z", None, None, 3]], 'Error: exposures, row 5, column 1: found "Z"'),
        (BANKS, [["from", "to", "amount"], *LOANS[1:]], "no column named lender or borrower"),
        (BANKS, [*GRID, GRID[1]], "expected each bank once"),
        (BANKS, [*GRID[:3], ["C", "#N/A", 5, 0]], "Error: exposures, row 4, column 2"),
        (BANKS, [*LOANS, ["A", "B", None]], "amount"),
        (BANKS, [*LOANS, ["A", "B", -1]], "0 or more"),
        (BANKS, [*LOANS, LOANS[1]], "both are counted"),
        (BANKS, [*LOANS, ["A", "A", 1]], "to itself"),
        ([*BANKS, ["D", 3]], GRID, "no row or column for D"),
        (BANKS, [LOANS[0], *([a, b, 1000 * x] for a, b, x in LOANS[1:])], "one unit"),
        (BANKS, [LOANS[0], *([a, b, x / 1000] for a, b, x in LOANS[1:])], "one unit"),
        (renamed(BANKS, capital="capital (N bn)"), renamed(LOANS, amount="amount (N m)"), "Error"),
        (renamed(BANKS, capital="capital (N bn)"), [["N million", None, None, None], *GRID], "Error"),
        (TOTALS, [list(row) for row in zip(*GRID, strict=True)], "swapped"),
        (TOTALS, LOANS[:-1], "some may be missing"),
        (BANKS, [["Borrower", *GRID[0][1:]], *GRID[1:]], "transpose"),
    ],
)
def test_mistakes_are_named(banks, exposures, words):
    assert words in FINSTAB_CHECK("INTERBANK_CONTAGION", banks, exposures)


def test_sound_input_raises_no_alarm():
    assert {FINSTAB_CHECK("INTERBANK_CONTAGION", TOTALS, own) for own in (GRID, LOANS, TOTALS)} == {"OK"}


def test_totals_as_exposures_are_the_estimated_matrix():
    lending, borrowing = ([[row[0], row[at]] for row in TOTALS] for at in (2, 3))
    grid = INTERBANK_MATRIX(lending, [borrowing[0], *borrowing[:0:-1]])
    assert grid == INTERBANK_MATRIX([1, 6, 5], [6, 5, 1], None, ["A", "B", "C"])
    close(figures(BANKS, TOTALS), figures(BANKS, grid))


@pytest.mark.parametrize("seed", range(20))
def test_maximum_entropy_is_the_limit_of_rescaling(seed):
    random = np.random.default_rng(seed)
    true = random.lognormal(0, 1, (5, 5)) * (1 - np.eye(5))
    true[0] *= 10 ** (seed % 3)
    true[:, 0] *= seed % 4 * 5
    lending, borrowing = true.sum(axis=1), true.sum(axis=0)
    loans = np.outer(lending, borrowing) * (1 - np.eye(5))
    for _ in range(2000):
        loans *= (lending / loans.sum(axis=1))[:, None]
        loans *= borrowing / np.maximum(loans.sum(axis=0), 1e-300)
    close(INTERBANK_MATRIX(lending, borrowing), loans, rel=1e-7)


@pytest.mark.parametrize("room", [0, 1e-10, 1e-6])
def test_one_bank_is_party_to_nearly_every_loan(room):
    lending, borrowing = [5, 2 + room, 1], [3, 1, 4 + room]
    loans = np.array(INTERBANK_MATRIX(lending, borrowing))
    close([loans.sum(axis=1), loans.sum(axis=0)], [lending, borrowing])


def test_totals_that_allow_no_matrix():
    assert "no bank lends to itself" in FINSTAB_CHECK("INTERBANK_MATRIX", [5, 1], [5, 1])
    assert "expected the same" in FINSTAB_CHECK("INTERBANK_MATRIX", [5, 1], [1, 6])


@pytest.mark.parametrize("lgd", [0.5, 0.999, 0.99999])
def test_debtrank_where_losses_die_out_slowly(lgd):
    banks = [["bank", "capital"], ["A", 1], ["B", 1], ["C", 1]]
    loans = [LOANS[0], ["B", "A", 1e-6], ["C", "B", 1], ["B", "C", 1]]
    found = columns(INTERBANK_CONTAGION(banks, loans, f"method=debtrank; lgd={lgd}; bank=A; output=losses"))
    second = 1e-6 * lgd / (1 - lgd**2)
    close(found["stress"], [1, second, lgd * second], rel=1e-7)


def test_limits(monkeypatch):
    monkeypatch.setattr(limits, "DEBTRANK_WORK", 1)
    assert "not settled" in FINSTAB_CHECK("INTERBANK_CONTAGION", BANKS, LOANS, "method=debtrank; lgd=0.123")
    assert "the limit is 2,000" in FINSTAB_CHECK("INTERBANK_MATRIX", [1] * 2001, [1] * 2001)


def test_clearing_from_capital_or_from_liabilities():
    books = [
        ["bank", "external_assets", "external_liabilities"],
        ["A", 100, 85],
        ["B", 50, 47],
        ["C", 40, 39],
    ]
    by_capital = [[*row[:2], own[1]] for row, own in zip(books, BANKS, strict=True)]
    assert INTERBANK_CLEARING(books, GRID, 0.11) == INTERBANK_CLEARING(by_capital, LOANS, 0.11)
    both = [[*row, own[1]] for row, own in zip(books, BANKS, strict=True)]
    assert FINSTAB_CHECK("INTERBANK_CLEARING", both, GRID) == "OK"
    assert "swapped" in FINSTAB_CHECK("INTERBANK_CLEARING", both, list(zip(*GRID, strict=True)))
