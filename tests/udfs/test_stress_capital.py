"""STRESS_CAPITAL on invented banks."""

from fractions import Fraction

import numpy as np
import pytest
from support.options import close, columns, covers

from finstab_xl.udfs._catalogue import FORMULAS

evaluate = FORMULAS["STRESS_CAPITAL"].evaluate
BANKS = [
    ["bank", "capital", "rwa", "assets", "loans", "bonds", "profit"],
    ["North", 12, 100, 150, 80, 40, 2],
    ["South", 20, 200, 250, 200, 20, 0],
    ["East", 5, None, 100, 30, 60, 1],
]
SHOCKS = [
    ["column", "loss_rate", "cause"],
    ["loans", 0.05, "Credit"],
    ["bonds", 0.1, "Rates"],
    ["profit", -1, None],
]
LOANS = [["column", "loss_rate"], ["loans", 0.05]]


def edited(grid, row, column, cell):
    grid = [list(line) for line in grid]
    grid[row][grid[0].index(column)] = cell
    return grid


def said(banks=BANKS, shocks=SHOCKS, *more):
    return [str(own) for own in evaluate(banks, shocks, *more)[1] if "judged on leverage" not in str(own)]


def test_three_banks_written_out():
    header, *rows = evaluate(BANKS, SHOCKS)[0]
    assert (
        " ".join(header) == "bank loss capital_after ratio_before ratio_after shortfall breaking_point status"
    )
    close(
        [row[1:7] for row in rows],
        [6, 6, 0.12, 0.06, 2, 4 / 6, 12, 8, 0.1, 0.04, 8, 4 / 12, 6.5, -1.5, 0.05, -0.015, 4.5, 2 / 6.5],
    )
    assert [row[7] for row in rows] == ["short", "short", "insolvent (leverage)"]


@pytest.mark.parametrize("relief", [0, 0.5, 1])
def test_against_exact_fractions(relief):
    random = np.random.default_rng(26)
    figures = random.integers([5, 100, 300, 0, 0, 0], [40, 300, 400, 200, 100, 9], (200, 6)).tolist()
    banks = [BANKS[0], *([f"Bank {at}", *row] for at, row in enumerate(figures))]
    for row in banks[1::3]:
        row[2] = None
    options = f"relief={relief}; leverage_minimum=0.04"
    found = evaluate(banks, SHOCKS, 0.1, options)[0][1:]
    for (_, capital, rwa, assets, loans, bonds, profit), row in zip(banks[1:], found, strict=True):
        loss = Fraction(loans, 20) + Fraction(bonds, 10) - profit
        base, least = (rwa, Fraction(1, 10)) if rwa else (assets, Fraction(1, 25))
        after = base - Fraction(relief) * loss
        exact = [
            loss,
            capital - loss,
            Fraction(capital, base),
            (capital - loss) / after,
            max(least * after - capital + loss, 0),
        ]
        close(row[1:6], list(map(float, exact)))
        if capital <= least * base or loss <= 0:
            assert row[6] == (0 if capital <= least * base else "")
        else:
            close([(capital - row[6] * float(loss)) / (base - relief * row[6] * float(loss))], [float(least)])


def test_a_bank_at_its_minimum_is_not_short():
    banks = [["bank", "capital", "rwa", "loans"], ["At", 7, 100, 50], ["Lands", 7.3, 100, 3]]
    assert [row[5:] for row in evaluate(banks, [LOANS[0], ["loans", 0]], 0.07)[0][1:]] == [
        [0, 0, "passes"],
        [0, "", "passes"],
    ]
    assert evaluate(banks, [LOANS[0], ["loans", 0.1]], 0.07)[0][2][5:] == [0, pytest.approx(1), "passes"]


@covers("STRESS_CAPITAL", "output")
def test_causes_and_totals(call):
    assert call(BANKS, SHOCKS, output="causes")[:2] == [
        ["bank", "Credit", "Rates", "profit"],
        ["North", 4, 4, -2],
    ]
    totals = dict(call(BANKS, SHOCKS, output="system")[1:])
    assert totals.pop("first_to_break") == "East"
    expected = {
        "banks": 3,
        "left_out": 0,
        "on_leverage": 1,
        "loss": 24.5,
        "capital_before": 37,
        "capital_after": 12.5,
    }
    expected |= {
        "ratio_before": 32 / 300,
        "ratio_after": 14 / 300,
        "leverage_before": 37 / 500,
        "leverage_after": 12.5 / 500,
    }
    expected |= {
        "short_before": 0,
        "short": 3,
        "insolvent": 1,
        "short_share": 1,
        "shortfall": 14.5,
        "breaking_point": 2 / 6.5,
    }
    assert totals == pytest.approx(expected)


@covers("STRESS_CAPITAL", "leverage_minimum relief")
def test_leverage_and_relief(call):
    close(
        columns(call(BANKS, LOANS, leverage_minimum=0.05, relief=1))["shortfall"],
        [0, 0.08 * 190 - 10, 0.05 * 98.5 - 3.5],
    )


@covers("STRESS_CAPITAL", "capital_column")
def test_the_capital_to_test(call):
    banks = [["bank", "Equity", "Tier 1", "assets", "loans"], ["North", 12, 9, 100, 40]]
    assert call(banks, LOANS, capital_column="tier1")[1][2] == 7
    assert call.said == ""


def test_one_of_several_capitals_is_not_taken_in_silence():
    banks = [
        ["bank", "total_capital", "equity", "assets", "loans"],
        ["A", 14, 12, 100, 40],
        ["B", None, 9, 100, 40],
    ]
    result, (warning,) = evaluate(banks, LOANS)
    assert result[1][2] == 10 and '"equity" is taken as capital, and not "total_capital"' in str(warning)


@covers("STRESS_CAPITAL", "scenario")
def test_scenarios_are_never_added_up(call):
    shocks = [["scenario", *LOANS[0]], ["Rates +2%", "bonds", 0.1], ["Rates -2%", "bonds", -0.1]]
    assert call(BANKS, shocks) == "#VALUE!" and "found 2 scenarios" in call.said
    assert columns(call(BANKS, shocks, scenario="rates -2%"))["loss"] == [-4, -2, -6]


def test_a_banks_own_minimum():
    banks = [[*row, own] for row, own in zip(BANKS, ["own_minimum", 0.11, None, 0.05], strict=True)]
    close(columns(evaluate(banks, LOANS)[0])["shortfall"], [3, 6, 1.5])


@pytest.mark.parametrize(("cell", "code"), [(None, "#N/A"), ("#N/A", "#N/A"), ("ask them", "#VALUE!")])
@pytest.mark.parametrize("column", ["loans", "capital"])
def test_a_bad_amount_spoils_its_bank_alone(column, cell, code):
    banks, whole = edited(BANKS, 2, column, cell), evaluate(BANKS, SHOCKS)[0]
    found = evaluate(banks, SHOCKS)[0]
    assert [found[1], found[3]] == [whole[1], whole[3]]
    assert found[2][4:] == [code, code, code, "no result"] and found[2][1] == (
        code if column == "loans" else 12
    )
    totals = dict(evaluate(banks, SHOCKS, None, "output=system")[0])
    assert (totals["banks"], totals["left_out"], totals["loss"], totals["shortfall"]) == (2, 1, 12.5, 6.5)
    (warning,) = said(banks, SHOCKS, None, "output=system")
    assert warning.startswith("banks, row 3") and "South" in warning and "leave out" in warning


def test_unreadable_rwa_is_not_taken_for_none():
    assert evaluate(edited(BANKS, 1, "rwa", -100), SHOCKS)[0][1][3:] == [*["#NUM!"] * 4, "no result"]


def test_a_column_that_is_lacking_names_the_nearest():
    result, problems = evaluate(BANKS, edited(SHOCKS, 2, "column", "bnods"))
    assert result == "#VALUE!" and str(problems[-1]).startswith("shocks, row 3, column 1")
    assert 'the nearest is "bonds"' in str(problems[-1])


def test_headings_that_differ_only_in_brackets_or_signs_or_start_with_total():
    names = ["Total loans", "Loans (home)", "Loans (abroad)", "bonds <1y", "bonds >1y"]
    banks = [["bank", "capital", "rwa", *names], ["North", 50, 400, 100, 70, 30, 20, 10]]
    shocks = [LOANS[0], *([name, 0.1] for name in names)]
    assert evaluate(banks, shocks, None, "output=causes") == (
        [["bank", *names], ["North", 10, 7, 3, 2, 1]],
        [],
    )
    for name in ("loans (retail)", "loans", "bonds 1y"):
        assert evaluate(banks, [LOANS[0], [name, 0.1]])[0] == "#VALUE!"


def test_a_row_of_totals_is_no_bank():
    system = ["System", 37, 300, 500, 310, 120, 3]
    assert evaluate([*BANKS, system], SHOCKS)[0] == evaluate(BANKS, SHOCKS)[0]


def test_a_header_in_percent():
    assert evaluate(BANKS, [["column", "Loss rate (%)"], ["loans", 5]])[0] == evaluate(BANKS, LOANS)[0]


def scaled(column, factor):
    at = BANKS[0].index(column)
    return [BANKS[0], *([*row[:at], row[at] and row[at] * factor, *row[at + 1 :]] for row in BANKS[1:])]


@pytest.mark.parametrize("factor", [1000, 0.001])
@pytest.mark.parametrize("column", ["capital", "rwa", "assets", "loans", "bonds"])
def test_a_column_in_another_unit_is_screened(column, factor):
    assert said() == []
    assert any("one unit" in own for own in said(scaled(column, factor)))


@pytest.mark.parametrize(
    ("rate", "words"),
    [
        (15, "for 15% enter 0.15"),
        (1.2, "2% is 0.02"),
        (5, "more than all their assets; for 5% enter 0.05"),
        (0.9, "if its rates are in percent"),
        (None, "a blank"),
    ],
)
def test_a_rate_in_percent_or_blank_is_screened(rate, words):
    assert any(words in own for own in said(BANKS, edited(SHOCKS, 1, "loss_rate", rate)))


@pytest.mark.parametrize(("minimum", "words"), [(8, "for 8% enter 0.08"), (0.8, "80%"), (0, "blank cell")])
def test_a_doubtful_minimum(minimum, words):
    assert words in said(BANKS, SHOCKS, minimum)[0]


def test_a_row_twice_counts_twice_with_a_warning():
    assert evaluate(BANKS, [*LOANS, LOANS[1]])[0][1][1] == 8
    assert "loans again, and both rows count" in said(BANKS, [*LOANS, LOANS[1]])[0]


def test_rows_that_an_unread_column_tells_apart():
    assert (
        "each rate applies to every bank" in said(BANKS, [["Bank", *LOANS[0]], ["North", "loans", 0.02]])[0]
    )
    assert (
        "a column headed scenario"
        in said(BANKS, [["year", *LOANS[0]], [1, "loans", 0.02], [2, "loans", 0.03]])[0]
    )
    assert (
        "found 2 scenarios" in said(BANKS, [["Case", *LOANS[0]], ["Mild", *LOANS[1]], ["Deep", *LOANS[1]]])[0]
    )


def test_names_of_one_scenario_may_differ_in_form():
    shocks = [["scenario", *LOANS[0]], ["R\u00e9cession", "loans", 0.05], ["Re\u0301cession.", "bonds", 0.1]]
    assert evaluate(BANKS, shocks)[0][1][1] == 8


@pytest.mark.parametrize(
    ("row", "place", "named"),
    [
        (["Whole market", 37, 300, 500, 310, 120, 3], 4, True),
        (["Whole market", 37, 300, 500, 310, 120, 3], 1, True),
        (["State banks", 32, 300, 400, 280, 60, 2], 3, True),
        (["West Bank", 32, 300, 400, 280, 60, 2], 3, False),
    ],
)
def test_a_sum_of_banks_under_any_name(row, place, named):
    found = said([*BANKS[:place], row, *BANKS[place:]])
    assert [row[0] in own and "the sum of the rows" in own for own in found] == [True] * named


def test_a_part_in_brackets_is_not_taken_for_the_whole():
    banks = [
        ["bank", "Capital (CET1)", "Own funds", "Assets (FX)", "Total assets (2025)", "loans"],
        ["A", 8, 11, 40, 100, 20],
    ]
    result, (warning,) = evaluate(banks, LOANS)
    assert result[1][3] == 0.11 and '"Own funds" is taken as capital' in str(warning)
    alone = [[row[at] for at in (0, 2, 3, 5)] for row in banks]
    assert '"Assets (FX)" is taken as assets' in said(alone, LOANS)[0]


@pytest.mark.parametrize(
    ("heading", "name", "fits"),
    [
        ("Bonds 1-5y", "Bonds 15y", False),
        ("Bonds 1-5y (EUR m)", "bonds_1_5y", True),
        ("Loans (home)", "loans", False),
    ],
)
def test_a_heading_that_is_spelt_otherwise(heading, name, fits):
    found = evaluate([["bank", "capital", "TREA", heading], ["A", 10, 100, 20]], [LOANS[0], [name, 0.1]])[0]
    assert found[1][1:5] == [2, 8, 0.1, 0.08] if fits else found == "#VALUE!"


def test_negative_loans_are_doubted_and_a_negative_profit_is_not():
    assert "check its sign" in said(edited(BANKS, 1, "loans", -80))[0]
    assert said(edited(BANKS, 1, "profit", -2)) == []
