"""The target fund's workbook, run with no spreadsheet."""

import csv
from pathlib import Path

from finstab_xl.books.target_fund import BOOK
from finstab_xl.books.target_fund.example import fund_table
from support.book_run import BookRun, book_inputs

BANKS = fund_table("dif_banks_illustrative.csv")
QUICK = {"draws": 20_000, "future_paths": 2000, "years_ahead": 10}
TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial"
# Invented. With no correlation and a PD of 10%, both fail with chance 0.01, so the loss at 99.97% is 60 of 400.
PAIR = [
    ["bank", "total_deposits", "insured_deposits", "lgd"],
    ["A", 100.0, 40.0, 0.5],
    ["B", 300.0, 80.0, 0.5],
]
SIMPLE = {"banks": PAIR, "pd": 0.1, "rho": 0.0, "pd_covers": "all failures", "draws": 20_000}


def fund_inputs(example=False, **cells):
    return book_inputs(BOOK, example, **cells)


def tutorial_banks(month):
    with (TUTORIAL / f"banks-{month}.csv").open(encoding="utf-8", newline="") as file:
        return [[cell or None for cell in line] for line in csv.reader(file)]


class Ran(BookRun):
    def __init__(self, example=False, **more):
        super().__init__(BOOK, example, **more)
        self.target = self.report.summary["target_ratio"]
