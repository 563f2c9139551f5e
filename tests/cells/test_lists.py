"""A value for each bank or indicator, beside its name. All figures are invented."""

import datetime as dt

import pytest

from finstab_xl.udfs._catalogue import FORMULAS

BANKS = [
    ["bank", "total_deposits", "insured_deposits", "lgd"],
    ["North", 500, 100, 0.6],
    ["South", 300, 90, 0.5],
    ["East", 200, 80, 0.4],
]
NAMED = [["East", 0.03], ["South", 0.02], ["North", 0.01]]
EXPECTED_LOSS = (0.01 * 100 * 0.6 + 0.02 * 90 * 0.5 + 0.03 * 80 * 0.4) / 1000
# Each column has mean 0 and standard deviation 1, so it is its own z-score.
SCORES = [[-1.0, 0.0], [0.0, 1.0], [1.0, -1.0]]


def call(name, **changes):
    formula = FORMULAS[name]
    given = dict(zip((each.name for each in formula.arguments), formula.example, strict=False))
    result, problems = formula.evaluate(**given | changes)
    return result, "\n".join(map(str, problems))


def expected_loss(pd, banks=BANKS):
    result, said = call("DIF_CLOSED_FORM", banks=banks, pd=pd)
    return (result[1][1] if isinstance(result, list) else result), said


@pytest.mark.parametrize(
    ("pd", "words"),
    [
        (NAMED, ""),
        ([["Bank", "PD (%)"], ["East", 3], ["South", 2], ["North", 1]], "1 is read as 0.01"),
        (
            [["Bank", "PD"], [None, "bp"], ["East", 300], ["South", 200], ["North", 100]],
            "100 is read as 0.01",
        ),
        ([*NAMED, ["West", 0.5]], 'pd, row 4, column 2: left out, since no bank has that name: "West"'),
        ([["#N/A", 0.5], *NAMED], "pd, row 1, column 2: left out"),
        ([["Dec 2024", "South", "East", "North"], ["PD", 0.02, 0.03, 0.01]], ""),
    ],
)
def test_each_bank_gets_the_value_beside_its_name(pd, words):
    loss, said = expected_loss(pd)
    assert loss == pytest.approx(EXPECTED_LOSS, rel=1e-12)
    assert words in said if words else not said


@pytest.mark.parametrize("names", [[7203.0, 8306.0, 2002.0], ["Total", "Mean Bank", "Count"]])
def test_a_name_may_look_like_a_figure_or_a_total(names):
    banks = [
        ["id", *BANKS[0]],
        *([at, name, *row[1:]] for at, name, row in zip("abc", names, BANKS[1:], strict=True)),
    ]
    pd = [[name, own] for name, own in zip(names, [0.01, 0.02, 0.03], strict=True)][::-1]
    assert expected_loss(pd, banks)[0] == pytest.approx(EXPECTED_LOSS, rel=1e-12)


@pytest.mark.parametrize(
    ("pd", "code", "words"),
    [
        ([NAMED[0], ["Sooth", 0.02], NAMED[2]], "#N/A", "found no value for South"),
        ([*NAMED, ["north", 0.04]], "#VALUE!", 'row 4, column 2: found "north" twice'),
        ([*NAMED[:2], ["North", None]], "#N/A", "row 3, column 2: found a blank"),
        ([["East", "tbc"], *NAMED[1:]], "#VALUE!", 'row 1, column 2: found "tbc"'),
        ([["East", None, None], [0.03, 0.02, 0.01]], "#N/A", "found no value for North"),
        ([[*row, 0.3] for row in NAMED], "#VALUE!", "found 3 by 3 cells"),
        ([["Bank", "PD (%)"], *NAMED], "#VALUE!", "could mean"),
    ],
)
def test_a_list_that_does_not_fit_is_refused(pd, code, words):
    loss, said = expected_loss(pd)
    assert loss == code
    assert words in said


@pytest.mark.parametrize(
    "pd",
    [
        [["In per cent", None], ["Bank", "PD"], *NAMED],
        [["In per cent"], [None], ["PD"], [0.01], [0.02], [0.03]],
        [["East (%)", "South (%)", "North (%)"], [0.03, 0.02, 0.01]],
    ],
)
def test_percent_outside_the_heading_gets_a_warning(pd):
    assert "is not taken for the unit" in expected_loss(pd)[1]


@pytest.mark.parametrize(
    ("names", "listed"),
    [
        (["capital", "Average margin"], ["Capital (%)", "average margin"]),
        (["Credit (N bn)", "Credit (%)"], ["Credit (N bn)", "Credit (%)"]),
    ],
)
def test_weights_and_signs_follow_their_indicators(names, listed):
    weights, signs = ([[listed[1], second], [listed[0], first]] for first, second in ((3, 1), ("+", "-")))
    result, said = call("BSSI_ZSCORE", data=[names, *SCORES], weights=weights, signs=signs)
    assert [row[0] for row in result] == pytest.approx([0.75 * a - 0.25 * b for a, b in SCORES])
    assert not said


def test_a_sign_too_many_is_no_heading():
    assert call("BSSI_ZSCORE", signs=[["abs", 1, -1]])[0] == "#VALUE!"
    assert call("BSSI_ZSCORE", signs=[["Signs used", None, None], ["abs", 1, -1]])[0] == "#VALUE!"


def test_vectors_with_names_must_agree():
    recovered = [["Ash", 20], ["Elm", 45]]
    result, said = call("DIF_RECOVERY", recovered=recovered, book_value=[["Elm", 150], ["Ash", 100]])
    assert result == "#VALUE!"
    assert 'found "Elm" where recovered has "Ash"' in said
    result, _ = call("DIF_RECOVERY", recovered=recovered, book_value=[["ASH", 100], ["Elm", 150]])
    assert dict(result)["pooled"] == pytest.approx(65 / 250)


def test_each_share_lies_beside_its_firm():
    result, _ = call(
        "SRISK_SHARE", srisk=[["Bank", "SRISK"], ["Ash", 20], [None, None], ["Elm", 60], ["Total", 80]]
    )
    assert result == [[0.25], [""], [0.75]]


@pytest.mark.parametrize(
    "debt",
    [[["Mill", 10], ["West", 7]], [["Mill", "West"], [10, 7]], [["Mill", 10], ["Firm", "Debt"], ["West", 7]]],
)
def test_a_firm_without_debt_fails_alone(debt):
    whole, _ = call("MERTON_KMV", debt=[[100, 10]])
    result, said = call("MERTON_KMV", debt=debt)
    assert result[2] == whole[2]
    assert "#N/A" in result[1]
    assert "found no value for North" in said


def test_a_mistyped_first_date_is_no_heading():
    result, said = call("DSIB_BANKS", dates=[["31/02/2025"], [dt.date(2025, 4, 30)]])
    assert result == "#VALUE!"
    assert 'row 1, column 1: found "31/02/2025"' in said


def test_a_first_firm_without_a_figure_keeps_its_row():
    assert call("SRISK_SHARE", srisk=[["SRISK"], ["#N/A"], [20], [60]])[0] == [["#N/A"], [0.25], [0.75]]


def test_a_first_closure_without_a_figure_keeps_its_row():
    result, _ = call("DIF_RECOVERY", recovered=[["Recovered"], ["#N/A"], [45], [5], [None]])
    assert dict(result)["pooled"] == pytest.approx((45 + 5) / (150 + 50))
