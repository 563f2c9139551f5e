"""The stress test on the US banks of 2022 and the EBA's of 2016, and the figures of docs/methods/us-banks-2022.md."""

import re
from pathlib import Path

import numpy as np
import pytest
from support.book_run import BookRun
from support.options import columns

from finstab_xl.books.kit.example_data import data_table
from finstab_xl.books.stress_test import BOOK
from finstab_xl.udfs import STRESS_CAPITAL
from finstab_xl.udfs._catalogue import FORMULAS

pytestmark = pytest.mark.public_data
TESTS = Path(__file__).parents[1]
SHOCKS = data_table(TESTS / "data" / "us_rate_shock_2022.csv")
STORY = (TESTS.parent / "docs" / "methods" / "us-banks-2022.md").read_text(encoding="utf-8")


@pytest.fixture
def banks(public_data):
    return data_table(public_data / "us_banks_2022q1.csv")


def figures(banks):
    given, found = columns(banks), columns(STRESS_CAPITAL(banks, SHOCKS))
    shares = np.array(found["loss"]) / given["assets"]
    insolvent = sum(own.startswith("insolvent") for own in found["status"])
    return (
        sum(found["loss"]) / 1e9,
        np.median(shares),
        shares[found["bank"].index("SILICON VALLEY BANK")],
        insolvent,
    )


def test_the_rise_in_rates_is_near_the_paper(banks):
    assert figures(banks) == pytest.approx((2.2, 0.092, 0.157, 2315), rel=0.05)


def test_the_storys_figures(banks):
    loss, median, svb, insolvent = figures(banks)
    shown = f"{loss:.3f}", f"{median:.1%}", f"{svb:.1%}", f"{insolvent:,}"
    assert shown == ("2.129", "8.9%", "15.1%", "2,228") and all(f"| {own} |\n" in STORY for own in shown)


def test_the_storys_failures(banks):
    given, found = columns(banks), columns(STRESS_CAPITAL(banks, SHOCKS))
    points = np.array([np.nan if isinstance(own, str) else own for own in found["breaking_point"]])
    assets, tier1, uninsured = (
        np.array(given[name], float) for name in ("assets", "tier1", "uninsured_used")
    )
    failed = sorted((date, at) for at, date in enumerate(given["failed"]) if date)
    rows = re.findall(r"^\| (\w+)[^|]* \| \w+ 202\d \| (.*) \|$", STORY, re.MULTILINE)
    assert len(rows) == 6
    for (_, at), (name, cells) in zip(failed, rows, strict=True):
        ranks = (f"{(own < own[at]).sum() + 1:,}" for own in (points, tier1 / assets, -uninsured / assets))
        assert given["name"][at].startswith(name.upper()) and found["capital_after"][at] < 0.02 * assets[at]
        assert cells == " | ".join([f"{assets[at] / 1e6:.1f}", f"{points[at]:.2f}", *ranks])


def test_the_us_banks_in_the_workbook(banks):
    settings = {"capital_column": "equity", "uninsured_column": "uninsured_used", "income_months": 3}
    ran = BookRun(BOOK, banks=banks, shocks=SHOCKS, currency="USD", unit="thousand", **settings)
    summary = ran.text("Summary")
    assert "lose USD 2,129 billion" in summary and "2,228 banks end with capital below zero" in summary
    assert "2,900 banks fail, and the fund would pay out USD 6,069 billion" in summary
    assert "One bank is left out of the totals" in summary
    assert sorted(re.search(r"of ([A-Z]+)", own)[1] for own in ran.report.doubts) == ["JOHN", "PARK"]


@pytest.mark.parametrize(("year", "published"), [(2016, 107_980), (2017, 115_173), (2018, 104_690)])
def test_the_three_losses_of_the_eba(public_data, year, published):
    """Rates differ by bank, so each class's column holds the bank's own loss."""
    header, *rows = data_table(public_data / "eba2016_banks.csv")
    credit = columns(data_table(public_data / "eba2016_credit_by_class.csv"))
    amounts = np.array(credit["loan_amount"]) * credit[f"adverse_{year}"]
    losses = dict(zip(zip(credit["lei"], credit["class"], strict=True), amounts.tolist(), strict=True))
    classes = sorted(set(credit["class"]))
    banks = [[*header, *classes], *([*row, *(losses[row[0], own] for own in classes)] for row in rows)]
    for names in (classes, [f"credit_loss_{year}"]):
        found = STRESS_CAPITAL(banks, [["column", "loss_rate"], *([own, 1] for own in names)])
        assert sum(columns(found)["loss"]) == pytest.approx(published, abs=0.5)


def test_the_ebas_banks_raise_no_warning(public_data):
    shocks = [["column", "loss_rate"], ["credit_loss_2016", 1], ["bonds_IT", 0.1], ["bonds_JP", 0.1]]
    assert FORMULAS["STRESS_CAPITAL"].evaluate(data_table(public_data / "eba2016_banks.csv"), shocks)[1] == []
