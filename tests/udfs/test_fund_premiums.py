"""DIF_PREMIUMS against sums done by hand. The banks and the scorecards are invented."""

import numpy as np
import pytest
from support.options import close, columns

from finstab_xl import udfs

BANKS = [
    ["bank", "total_deposits", "insured_deposits", "lgd", "Total capital ratio", "npl", "Late returns"],
    ["North", 500, 100, 0.5, 0.15, 0.02, "No"],
    ["South", 300, 90, 0.5, 0.3 - 0.2, 0.06, True],
    ["East", 200, 80, 0.5, -0.02, 0.2, "yes "],
]
CARD = [
    ["indicator", "from", "to", "equals", "add_on", "score", "score_to", "weight"],
    ["total_capital_ratio", None, 0.1, None, 0.0005, 100, None, 0.5],
    ["total_capital_ratio", 0.1, 0.15, None, 0.0002, 50, None, None],
    ["total_capital_ratio", 0.15, None, None, 0, 0, None, None],
    ["NPL", 0, 0.1, None, 0, 0, 100, 0.3],
    ["NPL", 0.1, None, None, 0.0004, 100, None, 0.3],
    ["Late returns", None, None, "yes", 0.0001, 100, None, 0.2],
    ["Late returns", None, None, "no", 0, 0, None, None],
]


def changed(grid, row, column, cell):
    grid = [list(line) for line in grid]
    grid[row][column] = cell
    return grid


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    "name", ["Total capital ratio", "Total loans", "Average return", "Notes", "Source of funds", "CAR (%)"]
)
def test_base_plus_add_ons(order, name):
    card = [CARD[0], *[[name if row[0] == CARD[1][0] else row[0], *row[1:]] for row in CARD[1:]][::order]]
    arguments = changed(BANKS, 0, 4, name), card, 0.003
    found = columns(udfs.DIF_PREMIUMS(*arguments))
    close(found["rate"], [0.003, 0.0033, 0.004])
    close(found["premium"], [1.5, 0.99, 0.8])
    close(found["premium_share"], np.array([1.5, 0.99, 0.8]) / 3.29)
    close(found["score"], [0, 30, 100])
    assert udfs.FINSTAB_CHECK("DIF_PREMIUMS", *arguments) == "OK"


def test_risk_weights_raise_the_total():
    found = columns(udfs.DIF_PREMIUMS(BANKS, CARD, 0.002, "method=risk_weight; assessment_base=insured"))
    close(found["score"], [6, 63, 100])
    weights = 0.5 * 4 ** np.array([0.06, 0.63, 1])
    close(found["risk_weight"], weights)
    close(found["premium"], 0.54 * weights * [100, 90, 80] / (weights @ [100, 90, 80]))


@pytest.mark.parametrize(
    ("column", "cell"), [(5, None), (5, "#N/A"), (5, -0.01), (6, None), (6, "maybe"), (6, "#N/A")]
)
@pytest.mark.parametrize(("method", "scores"), [("add_on", {5: 40, 6: 10}), ("risk_weight", {5: 30, 6: 26})])
def test_a_missing_indicator_is_the_worst(column, cell, method, scores):
    arguments = changed(BANKS, 1, column, cell), CARD, 0.003, f"method={method}"
    found = columns(udfs.DIF_PREMIUMS(*arguments))
    close(found["score"][0], scores[column])
    assert found["missing"] == [{5: "NPL", 6: "Late returns"}[column], "", ""]
    assert "charged as the worst" in udfs.FINSTAB_CHECK("DIF_PREMIUMS", *arguments)


@pytest.mark.parametrize("options", ["", "method=risk_weight; assessment_base=insured"])
def test_the_result_feeds_the_funds_path(options):
    result = udfs.DIF_PREMIUMS(BANKS, CARD, 0.003, f"{options}; pad_rows=9")
    found = columns(result[:4])
    assert found["bank"] == columns(udfs.DIF_CONTRIBUTIONS(BANKS, 0.02, 0.3, 0.99, "draws=1024"))["bank"]
    total = sum(found["premium"])
    for rates, base in (
        (result, "total"),
        ([result[0], *result[3:0:-1]], "insured"),
        ([[row[2]] for row in result], "insured" if options else "total"),
    ):
        path = udfs.DIF_FUND_PATH(BANKS, 30, 0.05, rates, f"assessment_base={base}; years=1")
        close(columns(path)["premiums"][1], total)
        risk = udfs.DIF_FUND_RISK(BANKS, 0, 0.3, 30, rates, f"assessment_base={base}; years=1; output=amount")
        close(columns(risk)["p50"][1], 30 + total)
    other = changed(result, 1, 0, "West")
    assert "no premium for North" in udfs.FINSTAB_CHECK("DIF_FUND_PATH", BANKS, 30, 0.05, other)


@pytest.mark.parametrize(
    ("banks", "card", "options", "words"),
    [
        (BANKS, changed(CARD, 1, 2, 0.12), "", "Error: scorecard"),
        (BANKS, changed(CARD, 1, 2, 0.09), "", "start where the last ends"),
        (BANKS, changed(CARD, 1, 2, "#N/A"), "", "#N/A"),
        (BANKS, changed(CARD, 2, 2, 0.05), "", "expected more than 0.1"),
        (BANKS, changed(CARD, 1, 4, None), "", "found a blank"),
        (BANKS, changed(CARD, 7, 4, None), "", "found a blank"),
        (BANKS, changed(CARD, 2, 0, None), "", "in every row"),
        (BANKS, changed(CARD, 1, 4, 0.05), "", "for 5 basis points"),
        (BANKS, changed(CARD, 1, 3, "x"), "", "neither or both"),
        (BANKS, changed(CARD, 7, 3, "YES"), "", "each finding once"),
        (BANKS, changed(CARD, 5, 7, 0.4), "method=risk_weight", "2 different weights"),
        (BANKS, changed(CARD, 1, 7, 0.4), "method=risk_weight", "add up to 0.9"),
        (BANKS, changed(CARD, 5, 6, 20), "method=risk_weight", "both from and to"),
        (BANKS, [row[:5] for row in CARD], "method=risk_weight", "set method=add_on"),
        (BANKS, CARD, "total=2", "changes nothing"),
        (BANKS, CARD, "method=risk_weight; total=2", "is not used"),
        (BANKS, [CARD[0], *[CARD[1]] * 501], "", "the limit is 500"),
        (changed(BANKS, 0, 5, "other"), CARD, "", "no column named NPL"),
        (changed(BANKS, 2, 4, 8), CARD, "", "both as percentages"),
    ],
)
def test_what_it_says(banks, card, options, words):
    assert words in udfs.FINSTAB_CHECK("DIF_PREMIUMS", banks, card, 0.003, options)
