"""What the live sheets store, against the study and pandas.

`test_every_template` has LibreOffice calculate the same.
"""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from support.fund_book import BANKS, QUICK, SIMPLE, Ran, fund_inputs

from finstab_xl import udfs
from finstab_xl.books.target_fund.example import fund_table
from finstab_xl.files.freeze.formulas import calls_finstab
from finstab_xl.layout.sheet import Expression

RATINGS = fund_table("dif_ratings_invented.csv")
EXAMPLE = fund_inputs(True).cells


@pytest.fixture(scope="module")
def ran():
    return Ran(True, **QUICK, state="Crisis", state_figures="calibrated")


def frame(name):
    header, *rows = fund_table(name)
    return pd.DataFrame(rows, columns=header).set_index("date").astype(float)


def mean_correlation(first, last):
    matrix = frame("dif_returns_invented.csv")[f"{first}" : f"{last}-12-31"].corr().to_numpy()
    return matrix[np.triu_indices(len(matrix), 1)].mean()


def test_the_sheets_have_the_studys_figures(ran):
    assert ran["state_years"] == [[2013, 2014], [2008, 2014], [2000, 2009]]
    rates = np.array(ran["closure_rates"])
    assert rates[:, 0] == pytest.approx([0.193, 0.124, 0.135, 0.169, 0.033], abs=5e-4)
    assert rates[3, 1] == pytest.approx(0.059, abs=5e-4)
    cycle = np.array([rates[0, 0], 0.8, rates[2, 0]])
    crisis = cycle * rates[1, 0] / rates[0, 0]
    assert ran["calibrated_recovery"] == pytest.approx(np.array([(cycle + crisis) / 2, cycle, crisis]))
    assert [row[1] for row in ran["pd_approaches"][1:]] == [0.0077, 0.0626]
    assert np.ravel(ran["calibrated_rho"]) == pytest.approx(
        [mean_correlation(*own) for own in ran["state_years"]]
    )
    banks = ran["bank_pd"][1:]
    assert [row[:3] for row in banks] == [[*row[:2], udfs.PD_RATING(row[1], "ttc")] for row in RATINGS[1:]]
    assert [row[3] for row in banks] == pytest.approx(np.ravel(udfs.PD_LOGIT(RATINGS)))


def test_a_run_calibrates_as_the_sheets_do(ran):
    risk, physical, investments = ran["calibrated_recovery"][2]
    options = (
        f"draws=2e4; recovery_risk={risk}; recovery_physical={physical}; recovery_investments={investments}"
    )
    assert ran.target == pytest.approx(
        udfs.DIF_TARGET(BANKS, 0.0492, mean_correlation(2000, 2009), 0.9997, options)
    )
    assert ran["closed_form"][1][2] == ran.target and "from the calibrated states, crisis" in ran.text(
        "Summary"
    )


def test_correlation_with_the_market_and_the_closures_tables(ran):
    returns, market = (frame(f"dif_{own}_invented.csv")["2008":"2014-12-31"] for own in ("returns", "market"))
    own = returns.corrwith(market["Market"])
    assert [row[1] for row in ran["market_correlation"]] == pytest.approx([own.mean(), (own**2).mean()])
    amounts = np.array([row[1:] for row in fund_table("dif_table3g_recoveries.csv")[1:]])
    shares = [(amounts.T / amounts.sum(axis=1)).mean(axis=1), amounts.sum(axis=0) / amounts.sum()]
    assert np.array(ran["recovery_shares"]) == pytest.approx(np.array(shares))
    smallest = sorted(fund_table("dif_table6g_deposits_at_closure.csv")[1:], key=lambda row: row[2])[:10]
    assert ran.chart("G Closures", "Figure 1G")[1][0] == pytest.approx(
        sum(row[4] for row in smallest) / sum(row[2] for row in smallest)
    )


def test_new_rows_and_settings_reach_their_sheets(ran):
    new, past = ["New", "E", 0.1, 0.06, 0.05, 0.3, 0.2], ["Past 31", 2013.0, 1.0, 0.25, 0.05, 0.03, 0.1, 0.02]
    added = {
        "macro_data": [2015.0, 7.0, 6.0, 22.0, 35.0, 7.0, 4.0],
        "rating_ratios": new,
        "failure_history": past,
        "risk_closures": ["New", dt.date(2009, 6, 30), 100.0, 30.0],
        "loss_history": [2015.0, 0.02],
    }
    tables = {name: [*EXAMPLE[name], row] for name, row in added.items()}
    tables["rating_ratios"][1] = [RATINGS[1][0], "Z", *RATINGS[1][2:]]
    later = Ran(True, **QUICK, **tables, logit_model="own", crisis_from=2004)
    assert later["state_years"] == [[2014, 2015], [2009, 2015], [2004, 2009]] and later.warned(
        "the returns end in 2014"
    )
    assert np.ravel(later["calibrated_rho"])[::2] == pytest.approx(
        [mean_correlation(2014, 2015), mean_correlation(2004, 2009)]
    )
    history = tables["failure_history"]
    model = udfs.PD_LOGIT_FIT([[row[2]] for row in history], history, "stepwise=TRUE")
    assert later["bank_pd"][24] == [
        "New",
        "E",
        0.0738,
        pytest.approx(udfs.PD_LOGIT([RATINGS[0], new], model)[0][0]),
    ]
    assert later["bank_pd"][1][2] is None and later.warned('found "Z"')[0].startswith("F Ratings!B")
    assert later["calibrated_recovery"][2][0] == pytest.approx((13 * ran["closure_rates"][1][0] + 0.3) / 14)
    assert later.value("lda_results") == pytest.approx(udfs.DIF_LDA(tables["loss_history"]))


def formulas(sheet):
    return [
        cell.text
        for block in sheet.blocks
        for line in block.values
        for cell in line
        if isinstance(cell, Expression)
    ]


def test_only_live_sheets_call_the_add_in_and_every_formula_is_short(ran):
    calling = {sheet.name for sheet in ran.sheets if any(map(calls_finstab, formulas(sheet)))}
    assert calling == {sheet.name for sheet in ran.sheets if sheet.role == "paper"} - {"G Closures"}
    assert max(len(text) for sheet in ran.sheets for text in formulas(sheet)) <= 255
    closed = formulas(ran.tabs["D Closed form"])
    assert any(text.startswith("=DIF_TARGET(") for text in closed) and any(
        "VASICEK_UL(" in text for text in closed
    )


def test_a_large_table_keeps_formulas_short_and_is_not_copied():
    days = [dt.date(2000, 1, 1) + dt.timedelta(day) for day in range(5480)]
    values = np.random.default_rng(1).normal(0, 0.01, (len(days), 30)) + np.random.default_rng(2).normal(
        0, 0.01, (len(days), 1)
    )
    returns = [
        ["date", *(f"Bank {at}" for at in range(30))],
        *([day, *row] for day, row in zip(days, values.tolist(), strict=True)),
    ]
    ran = Ran(**SIMPLE, share_returns=returns, macro_data=EXAMPLE["macro_data"])
    assert max(len(text) for sheet in ran.sheets for text in formulas(sheet)) <= 255
    assert np.ravel(ran["calibrated_rho"]) == pytest.approx([0.5] * 3, abs=0.03)
    assert "too large to copy" in ran.text("C Correlation") and ran.tabs["C Correlation"].extent.height < 20
