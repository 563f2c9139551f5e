"""BANK_RATIOS on invented banks."""

import pytest
from support.options import close, columns, covers

from finstab_xl.udfs._catalogue import FORMULAS

evaluate = FORMULAS["BANK_RATIOS"].evaluate
ITEMS = {
    "Regulatory capital": (15, 30),
    "Tier 1": (12, 27),
    "CET1": (11, 24),
    "Equity": (14, 28),
    "RWA": (100, 300),
    "Total assets": (160, 400),
    "Average assets": (150, 390),
    "Average equity": (13, 26),
    "Gross loans": (90, 250),
    "NPL": (9, 5),
    "Provisions": (4, 3),
    "Net income": (3, -2),
    "Net interest income": (6, 12),
    "Non-interest income": (2, 3),
    "Non-interest expenses": (4, 10),
    "Liquid assets": (40, 60),
    "Short-term liabilities": (80, 240),
    "Net open position": (-1, 7),
    "Loans to households": (30, 50),
}
SMALL = [["bank", "capital", "rwa", "assets", "net_income"], ["A", 10, 50, 100, 1], ["B", 30, None, 300, 2]]


def written_out(
    capital, tier1, cet1, equity, rwa, assets, mean_assets, mean_equity, loans, npl, provisions, *rest
):
    income, margin, other, expenses, liquid, short, fx, households = rest
    return {
        "capital_to_rwa": capital / rwa,
        "tier1_to_rwa": tier1 / rwa,
        "net_npl_to_capital": (npl - provisions) / equity,
        "npl_to_loans": npl / loans,
        "return_on_assets": income / mean_assets,
        "return_on_equity": income / mean_equity,
        "margin_to_income": margin / (margin + other),
        "expenses_to_income": expenses / (margin + other),
        "liquid_to_assets": liquid / assets,
        "liquid_to_short_term": liquid / short,
        "fx_to_capital": fx / equity,
        "capital_to_assets": equity / assets,
        "tier1_to_assets": tier1 / assets,
        "cet1_to_rwa": cet1 / rwa,
        "cet1_to_assets": cet1 / assets,
        "provisions_to_npl": provisions / npl,
        "households_share": households / loans,
    }


def test_every_indicator_written_out():
    first, second = zip(*ITEMS.values(), strict=True)
    (header, *rows), problems = evaluate([["bank", *ITEMS], ["A", *first], ["B", *second]])
    expected = [written_out(*own) for own in (first, second, map(sum, ITEMS.values()))]
    assert not problems and header == ["bank", *expected[0]] and rows[2][0] == "System"
    close([row[1:] for row in rows], [value for own in expected for value in own.values()])


@covers("BANK_RATIOS", "output")
def test_a_blank_is_left_out_of_that_ratio_alone(call):
    assert columns(call(SMALL, output="banks"))["capital_to_rwa"] == [0.2, "#N/A"]
    assert "rwa (1)" in call.said
    found = {name: rest for name, *rest in call(SMALL, output="system")}
    assert (found["capital_to_rwa"], found["capital_to_assets"]) == ([0.2, 1], [0.1, 2])


@covers("BANK_RATIOS", "months")
def test_a_quarters_income(call):
    close(columns(call(SMALL, months=3))["return_on_assets"], [0.04, 8 / 300, 0.03])


def test_a_loss_over_negative_capital_is_no_return():
    found = columns(evaluate([SMALL[0], ["A", -10, 50, 100, -1], SMALL[2]])[0])
    assert found["return_on_equity"] == ["#N/A", 2 / 30, 1 / 20]


@pytest.mark.parametrize(
    ("heading", "cells", "words"),
    [
        ("npl", (9e3, 5e3), "more than its loans"),
        ("net_income_ytd", (1, 2), "a whole year's income"),
        ("Net income (Q1 2026)", (1, 2), "a whole year's income"),
    ],
)
def test_doubtful_items(heading, cells, words):
    banks = [["bank", "assets", "loans", heading], ["A", 100, 60, cells[0]], ["B", 300, 200, cells[1]]]
    assert words in str(evaluate(banks)[1][0])


def test_assets_of_zero_are_not_given():
    assert evaluate([["bank", "capital", "assets"], ["A", 10, 0], ["B", 10, 100]])[0][-1] == ["System", 0.1]


@pytest.mark.parametrize(
    ("item", "cell", "words"), [("Non-interest expenses", -4, "positive"), ("Tier 1", 16, "more than")]
)
def test_items_that_cannot_be(item, cell, words):
    row = [cell if name == item else own[0] for name, own in ITEMS.items()]
    assert words in str(evaluate([["bank", *ITEMS], ["A", *row]])[1][0])


def test_two_parts_of_loans_are_not_loans():
    banks = [
        ["bank", "capital", "assets", "npl", "Loans (firms)", "Loans (households)"],
        ["A", 10, 100, 2, 30, 20],
    ]
    assert evaluate(banks)[0][0] == ["bank", "capital_to_assets"]
