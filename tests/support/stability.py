"""The stability index's workbook, run with no spreadsheet, and small invented inputs for it."""

import numpy as np

from finstab_xl.books.kit.example_data import data_table
from finstab_xl.books.stability_index import BOOK
from finstab_xl.books.stability_index.inputs import STABILITY_DATA
from support.book_run import BookRun

LISTED = [["Indicator", "Sign", "Weight", "Kind"], ["Capital", 1, 3, "rate"], ["Bad loans", -1, 1, "rate"]]


def paper(name):
    return data_table(STABILITY_DATA / f"bssi_{name}.csv")


def quarters(count, first=2000):
    return [f"{first + n // 4}Q{n % 4 + 1}" for n in range(count)]


def ratios(count=12):
    """A longer sample begins as a shorter one does."""
    return (np.random.RandomState(3).normal((14, 6), (1, 1.5), (count, 2))).round(2)


def by_period(values, names=("Capital", "Bad loans"), labels=None):
    rows = [[None if own != own else own for own in line] for line in np.asarray(values).tolist()]
    return [
        ["Period", *names],
        *([at, *row] for at, row in zip(labels or quarters(len(rows)), rows, strict=True)),
    ]


def contributions(values, base=None):
    """Those of `LISTED`, written out."""
    scores = (values - values[:base].mean(axis=0)) / values[:base].std(axis=0, ddof=1)
    return scores * [0.75, -0.25]


def own_run(count=12, **cells):
    return BookRun(BOOK, **{"data": by_period(ratios(count)), "indicators": LISTED, **cells})


def example_run(**cells):
    return BookRun(BOOK, True, **cells)


def column(grid, at):
    return [row[at] for row in grid]


def assert_close(found, expected, atol=1e-12):
    np.testing.assert_allclose(
        np.array(found, dtype=float), np.array(expected, dtype=float), rtol=0, atol=atol
    )
