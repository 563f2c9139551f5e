"""STRESS_LIQUIDITY on invented banks."""

import numpy as np
import pytest
from support.options import close, columns, covers

from finstab_xl.udfs._catalogue import FORMULAS

evaluate = FORMULAS["STRESS_LIQUIDITY"].evaluate
HEADER = ["column", "outflow", "inflow", "haircut"]
BANKS = [
    ["bank", "Total deposits", "cash", "bonds"],
    ["Late", 100, 20, 0],
    ["Early", 100, 0, 100],
    ["Safe", 100, 50, 0],
]
FLOWS = [HEADER, ["Total deposits", 0.1, None, None], ["cash", None, 1, None], ["bonds", None, 0.1, 0.05]]


def test_against_a_run_day_by_day():
    figures = np.random.default_rng(26).uniform([50, 10, 5, 20], [100, 60, 40, 120], (200, 4)).tolist()
    banks = [
        ["bank", "demand", "term", "cash", "bonds"],
        *([f"Bank {at}", *row] for at, row in enumerate(figures)),
    ]
    flows = [
        HEADER,
        ["demand", 0.08, None, None],
        ["term", 0.01, None, None],
        ["cash", None, 1, None],
        ["bonds", None, 0.05, 0.2],
    ]
    header, *found = evaluate(banks, flows, 30)[0]
    assert (
        header == ["bank", "outflow", "inflow", "gap", "days_survived"] and len({row[4] for row in found}) > 9
    )
    for (demand, term, raised, bonds), row in zip(figures, found, strict=True):
        paid, covered = 0, []
        for _ in range(30):
            paid, raised = paid + 0.08 * demand + 0.01 * term, raised + 0.05 * bonds * 0.8
            demand, term, bonds = 0.92 * demand, 0.99 * term, 0.95 * bonds
            covered.append(raised >= paid)
        close(row[1:4], [paid, raised, max(paid - raised, 0)])
        assert row[4] == [*covered, False].index(False)


def test_later_inflows_do_not_reopen_a_bank():
    flows = [HEADER, ["deposits", 1, None, None], ["bonds", None, 0.5, None]]
    banks = [["bank", "deposits", "bonds"], ["A", 70, 100], ["Just", 50, 100]]
    assert [row[3:] for row in evaluate(banks, flows)[0][1:]] == [[0, 0], [0, 5]]
    assert dict(evaluate(banks, flows, 5, "output=system")[0])["cash_needed"] == 20


@covers("STRESS_LIQUIDITY", "output")
def test_each_day_and_the_totals(call):
    close(call(BANKS, FLOWS, 3, output="days")[1][1:], [10, 1, -7.1])
    totals = dict(call(BANKS, FLOWS, 3, output="system")[1:])
    assert totals.pop("first_illiquid") == "Early"
    expected = {
        "banks": 3,
        "left_out": 0,
        "outflow": 81.3,
        "inflow": 95.745,
        "gap": 8.455,
        "cash_needed": 8.455,
    }
    assert totals == pytest.approx(expected | {"illiquid": 2, "fewest_days": 0})


@covers("STRESS_LIQUIDITY", "scenario")
def test_one_of_several_runs(call):
    flows = [
        ["scenario", *HEADER],
        ["Slow", *FLOWS[1]],
        ["Fast", "Total deposits", 0.5, None, None],
        ["Fast", *FLOWS[2]],
    ]
    assert columns(call(BANKS, flows, scenario="Fast"))["days_survived"] == [0, 0, 1]


@pytest.mark.parametrize(("cell", "code"), [(None, "#N/A"), (-5, "#NUM!")])
def test_a_bad_amount_spoils_its_bank_alone(cell, code):
    banks = [*BANKS[:3], ["Safe", 100, cell, 0]]
    found = evaluate(banks, FLOWS)[0]
    assert found[:3] == evaluate(BANKS, FLOWS)[0][:3] and found[3][2:] == [code] * 3
    totals, (warning,) = evaluate(banks, FLOWS, 5, "output=system")
    assert dict(totals)["left_out"] == 1 and "leave out" in str(warning)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["Total deposits", 10, None, None], "for 10% enter 0.1"),
        (["Total deposits", None, None, None], "with no rate"),
        (["Total deposits", 0.1, "#N/A", None], "the error #N/A"),
        (["Total deposits", 0.1, None, 0.2], "changes nothing"),
        (["Total deposits", 0, None, None], "no outflow"),
        (["Total deposits", 0.1, 0.1, None], "both a debt and an asset"),
        (["deposit", 0.1, None, None], 'the nearest is "Total deposits"'),
    ],
)
def test_doubtful_flows(row, words):
    assert evaluate(BANKS, FLOWS)[1] == []
    assert words in str(evaluate(BANKS, [HEADER, row, *FLOWS[2:]])[1][-1])


@pytest.mark.parametrize("deposits", [1e5, 0.1])
def test_deposits_in_another_unit(deposits):
    banks = [BANKS[0], *([row[0], deposits, *row[2:]] for row in BANKS[1:])]
    assert "one unit" in str(evaluate(banks, FLOWS)[1][0])


def test_a_column_spent_twice_or_a_months_rate():
    assert "only once" in str(evaluate(BANKS, [*FLOWS, ["cash", None, 0.5, None]])[1][0])
    assert "for each day" in str(
        evaluate(BANKS, [["column", "Outflow (30 days)", *HEADER[2:]], *FLOWS[1:]])[1][0]
    )
