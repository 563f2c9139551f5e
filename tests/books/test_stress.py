"""The stress test's workbook, on invented banks small enough to work by hand."""

import datetime as dt

import pytest
from support.book_run import BookRun
from support.command_line import exit_code
from support.options import close, columns

from finstab_xl import limits, udfs
from finstab_xl.books.stress_test import BOOK, illustrations
from finstab_xl.errors import FinstabError

BANKS = [
    ["bank", "capital", "rwa", "assets", "loans", "bonds", "cash", "total_deposits", "insured_deposits"],
    ["Ash", 9, 80, 100, 80, 10, 10, 80, 40],
    ["Birch", 20, 100, 200, 100, 50, 50, 150, 60],
    ["Cedar", 30, 100, 300, 100, 100, 20, 200, 90],
    ["Dune", 80, 300, 400, 200, 100, 100, 300, 100],
]
SHOCK_HEADER = ["scenario", "cause", "column", "loss_rate"]
SHOCKS = [SHOCK_HEADER, ["Mild", "Rates", "bonds", 0.05], ["Deep", "Credit", "loans", 0.1]]
# Ash is left with 1, under 2% of its assets. Birch has 6 above that line, Cedar 14 and Dune 52.
LOANS = [["lender", "borrower", "amount"], ["Birch", "Ash", 7], ["Cedar", "Birch", 14], ["Dune", "Birch", 5]]
FLOWS = [["column", "outflow", "inflow"], ["total_deposits", 0.03, None], ["cash", None, 1]]
FUND = {"todays_fund": 50.0, "levy": 10.0, "credit_line": 15.0, "assumed_lgd": 0.3}


def run(**cells):
    return BookRun(BOOK, **{"banks": BANKS, "shocks": SHOCKS} | cells)


def edited(row, column, cell, grid=BANKS):
    grid = [list(line) for line in grid]
    grid[row][grid[0].index(column)] = cell
    return grid


def test_summary_answers_for_the_scenario_that_needs_most():
    ran = run(currency="USD", unit="million", **FUND)
    assert ran.report.headline == (
        "In the scenario Deep, 1 of 4 banks falls short of capital. It holds 10% of assets and needs USD 5.4 million. "
        "One bank fails, and the fund would pay out USD 40.0 million."
    )
    close(
        [ran.value(name) for name in ("banks_short", "short_share", "capital_needed", "fund_payout")],
        [1, 0.1, 5.4, 40],
    )
    assert ran.chart("Summary", "Ash breaks first") == [
        ["Ash", "Birch", "Cedar", "Dune"],
        pytest.approx([0.325, 1.2, 2.2, 2.8]),
    ]
    assert ran.chart("Summary", "Credit: all of the short banks' loss") == [["Credit"], [8]]
    assert ran.report.warnings == [] and "illustration" not in ran.text("Summary")
    assert columns(ran["scenario_results"])["loss"] == [13, 48]
    assert (
        run(main_scenario="mild").report.headline
        == "In the scenario Mild, every bank keeps its minimum capital."
    )


def test_failures_pass_through_loans_to_the_fund():
    ran = run(interbank_loans=LOANS, **FUND)
    failed = ran["failed_banks"][1:]
    assert [row[:2] for row in failed] == [["Ash", "The shocks"], ["Birch", "Contagion, round 1"]]
    paid = dict(udfs.DIF_PAYOUT(BANKS, ["Ash", "Birch"], "fund=50; levy=10; credit_line=15; assumed_lgd=0.3"))
    found = ran.report.summary
    assert [found[key] for key in ("payout", "fund_loss", "cash_gap", "fund_after")] == [100, 30, 25, 20]
    assert [paid[key] for key in ("payout", "loss", "cash_gap", "fund_after")] == [100, 30, 25, 20]
    # Cedar lands on the line and stands, though it is short.
    close([found["loss"], found["short"], found["shortfall"]], [48 + 26, 3, 5.4 + 5 + 2])
    assert ran["cause_results"][2][:2] == ["Loans to failed banks", 26]


@pytest.mark.parametrize(
    ("settings", "failed"),
    [
        ({"interbank_lgd": 0.5}, 1),
        ({"fails_below": 0.005}, 0),
        ({"fails_below": 0.021}, 3),
        ({"minimum_ratio": 0.2}, 2),
    ],
)
def test_what_decides_a_failure(settings, failed):
    assert run(interbank_loans=LOANS, main_scenario="Deep", **settings).report.summary["failed"] == failed


def test_many_banks_of_which_few_have_loans(monkeypatch):
    monkeypatch.setattr(limits, "NETWORK_BANKS", 3)
    banks = [BANKS[0], *BANKS[:0:-1]]
    assert run(banks=banks, interbank_loans=LOANS[:3]).report.summary["loss"] == pytest.approx(48 + 21)


def test_a_run_goes_with_every_scenario_unless_it_is_named():
    ran = run(flows=FLOWS)
    assert [row[:2] for row in ran["liquidity_results"][1:3]] == [["Cedar", 3], ["Ash", 4]]
    assert columns(ran["scenario_results"])["illiquid"] == [2, 2] and ran.report.summary["failed"] == 1
    named = [["scenario", *FLOWS[0]], *(["Panic", *row] for row in FLOWS[1:])]
    results = columns(run(flows=named, run_days=4)["scenario_results"])
    assert (results["scenario"], results["illiquid"]) == (["Mild", "Deep", "Panic"], [None, None, 1])


def test_running_out_of_cash_can_count_as_failure():
    failed = run(flows=FLOWS, illiquid_fail="yes")["failed_banks"][1:]
    assert [[*row[:2], row[3]] for row in failed] == [["Cedar", "Out of cash", 90], ["Ash", "The shocks", 40]]


def test_a_blank_fund_or_loss_rate_is_not_zero():
    ran = run()
    assert (
        ran.report.summary["payout"] == 40
        and not {"cash_gap", "fund_loss", "fund_after"} & ran.report.summary.keys()
    )
    assert ran.warned("whether the fund could pay") and ran.warned("final loss")


def test_insured_deposits_from_the_uninsured():
    banks = edited(1, "uninsured", 30, edited(0, "insured_deposits", "uninsured"))
    assert "payout is not calculated" in run(banks=banks).text("Summary")
    assert run(banks=banks, uninsured_column="uninsured").report.summary["payout"] == 50


def test_blanks_spoil_one_bank_and_summary_says_so():
    ran = run(banks=edited(4, "loans", None), interbank_loans=LOANS)
    assert (ran.report.summary["banks"], ran.report.summary["loss"]) == (3, 28 + 21)
    assert "One bank is left out of the totals" in ran.text("Summary") and ran.warned("loans of Dune")
    ran = run(banks=edited(2, "insured_deposits", None), interbank_loans=LOANS)
    assert "would pay out at least 40.0" in ran.report.headline and ran.warned("insured_deposits of Birch")


def test_a_column_that_is_lacking_stops_the_run():
    with pytest.raises(FinstabError, match=r'Scenarios!C\d+ .*"bond".*the nearest is "bonds"'):
        run(shocks=edited(1, "column", "bond", SHOCKS))


def test_illustrations_are_marked_and_give_way():
    offered = [list(illustrations.SHOCK_HEADER), *illustrations.ILLUSTRATED_SHOCKS]
    ran = run(shocks=offered)
    assert (
        ran.report.summary["scenario"] == illustrations.BAD_LOANS
        and len(ran.warned("is left out, since")) == 2
    )
    assert "is an illustration" in run(shocks=edited(1, "scenario", "Mine", offered)).text("Summary")
    assert run(shocks=[*offered, [*SHOCKS[1], None]]).report.summary["scenario"] == "Mild"
    with pytest.raises(FinstabError, match="bonds_under_5y"):
        run(shocks=edited(2, "loss_rate", 0.2, offered))


def test_the_change_by_cause():
    june = run(data_date=dt.date(2026, 6, 30))
    later = {
        "banks": edited(1, "capital", 8),
        "shocks": edited(2, "loss_rate", 0.125, SHOCKS),
        "minimum_ratio": 0.1,
    }
    ran = run(after=june, data_date=dt.date(2026, 9, 30), **later)
    names, _, steps, _ = ran.chart("Change", "rose by")
    assert names == ["Jun 2026", "Banks", "Scenario", "Settings", "Sep 2026"]
    close(steps, [5.4, 1, 2.5, 3.6, 12.5])
    assert [[row[0], row[4]] for row in ran["changed_banks"][1:]] == [["Ash", None], ["Birch", "Newly short"]]
    assert "Change" not in run(after=june, data_date=dt.date(2026, 6, 30)).tabs


def test_runs_in_different_units_are_not_compared():
    ran = run(after=run(unit="million"), unit="billion", banks=edited(1, "capital", 8))
    assert "Change" not in ran.tabs and ran.warned("another unit")


def test_the_live_sheet_gives_the_formula():
    found = run(relief=1.0)["results_by_formula"]
    assert found == udfs.STRESS_CAPITAL(BANKS, SHOCKS, 0.08, "scenario=Deep; relief=1")


@pytest.mark.parametrize("kept", [[0, 1, 2, 4], [0, 1, 3, 4]])
def test_one_bank_with_the_fewest_columns(kept):
    ran = run(banks=[[row[at] for at in kept] for row in BANKS[:2]], shocks=[SHOCK_HEADER[2:], SHOCKS[2][2:]])
    assert ran.report.headline.startswith("In your scenario, the bank falls short")


def test_deposits_in_another_unit():
    thousands = [BANKS[0], *([*row[:-2], 1000 * row[-2], 1000 * row[-1]] for row in BANKS[1:])]
    assert run(banks=thousands).warned("over 1.5 times its assets")
    headed = edited(
        0,
        "insured_deposits",
        "insured_deposits (EUR thousand)",
        edited(0, "capital", "capital (EUR million)"),
    )
    ran = run(banks=headed)
    assert "payout" not in ran.report.summary and ran.warned("expected all amounts in one unit")


def test_a_bank_with_no_result_gives_no_all_clear():
    ran = run(banks=edited(1, "loans", None), interbank_loans=LOANS, main_scenario="Deep", after=run())
    assert "every bank counted keeps its minimum capital, but one bank has no result" in ran.report.headline
    assert ran.warned("no loss is passed on from Ash") and ran.warned("leave out different banks")
    assert "One bank that was short is no longer counted" in ran.text("Summary")
    ran = run(banks=edited(3, "loans", None), flows=FLOWS, illiquid_fail="yes", main_scenario="Deep")
    assert ran.report.summary["payout"] == 40 + 90


@pytest.mark.parametrize(
    ("banks", "payout", "loss"),
    [
        (edited(0, "bonds", "investments"), 40, 12),
        (edited(4, "insured_deposits", 400), 40, 12),
        (edited(1, "total_deposits", None), 40, None),
        (edited(1, "insured_deposits", 90), None, None),
        ([[*row[:-2], row[-1]] for row in BANKS], 40, 12),
        ([[*row, lgd] for row, lgd in zip(BANKS, ["lgd", 0.5, None, 0.1, "ask"], strict=True)], 40, 20),
    ],
)
def test_only_a_failed_banks_own_cells_spoil_the_payout(banks, payout, loss):
    found = run(banks=banks, shocks=[SHOCKS[0], SHOCKS[2]], **FUND).report.summary
    assert (found.get("payout"), found.get("fund_loss")) == (payout, loss)


def test_the_final_loss_from_asset_classes():
    banks = [[*row, *row[4:6], 0] for row in BANKS]
    banks[0][-3:] = ["risk_assets", "investments", "physical_assets"]
    expected = dict(udfs.DIF_PAYOUT(banks, ["Ash"], "recovery_risk=0.5"))["loss"]
    assert (
        run(banks=banks, recovery_risk=0.5).report.summary["fund_loss"]
        == expected
        == pytest.approx(40 * (1 - 51.2 / 80))
    )


def test_a_run_alone_can_be_the_worst_scenario():
    flows = [["scenario", *FLOWS[0]], *(["Mildd", *row] for row in FLOWS[1:])]
    ran = run(shocks=SHOCKS[:2], flows=flows, illiquid_fail="yes")
    assert "two banks run out of cash" in ran.report.headline and ran.report.summary["payout"] == 130
    assert ran.warned("spell them alike")


def test_a_cause_of_the_users_keeps_its_name():
    ran = run(shocks=edited(2, "cause", "Loans to failed banks", SHOCKS), interbank_loans=LOANS)
    assert [row[1] for row in ran["cause_results"][1:]] == [48, 26]


def test_the_flag_for_rates_is_not_passed_over(tmp_path, capsys):
    (tmp_path / "shocks.csv").write_text("column,loss_rate\nloans,0.5\n")
    data = f"shocks={tmp_path / 'shocks.csv'}"
    assert (
        exit_code("new", "stress_test", "--data", data, "--rates", "percent", "-o", tmp_path / "out.xlsx")
        == 1
    )
    assert "--rates is for" in capsys.readouterr().err


def test_a_cause_alone_or_left_out_has_its_own_contagion():
    shocks = [SHOCK_HEADER, SHOCKS[2], ["Deep", "Rates", "bonds", 0.01]]
    found = {row[0]: row[4:] for row in run(shocks=shocks, interbank_loans=LOANS)["cause_results"][1:]}
    assert found == {"Credit": [3, 0], "Rates": [0, 3], "Loans to failed banks": [None, 1]}


@pytest.mark.parametrize(
    ("one", "other", "doubted"),
    [
        ("Severe (2026)", "Sever (2026)", True),
        ("Recession", "Recesion", True),
        ("Case A", "Case B", False),
        ("Rates +200bp", "Rates -200bp", False),
        ("Appreciation", "Depreciation", False),
    ],
)
def test_a_slip_in_a_scenarios_name(one, other, doubted):
    shocks = [SHOCK_HEADER, [one, *SHOCKS[1][1:]], [other, *SHOCKS[2][1:]]]
    assert bool(run(shocks=shocks).warned("spell them alike")) == doubted


def test_a_run_outlives_the_illustration_that_it_went_with():
    offered = [list(illustrations.SHOCK_HEADER), *illustrations.ILLUSTRATED_SHOCKS]
    flows = [["scenario", *FLOWS[0]], *([illustrations.SEVERE, *row] for row in FLOWS[1:])]
    assert "the run alone" in run(shocks=offered, flows=flows).text("Liquidity")


def test_another_scenario_on_summary_is_compared_with_itself():
    said = run(after=run(), main_scenario="Mild").value("summary_change")
    assert said == "The capital needed in this scenario is as in official run 1, whose Summary showed Deep."


def test_a_heading_that_only_changes_its_spelling_is_not_lost(tmp_path, capsys):
    for name, heading in (("old", "assets"), ("new", "Total assets")):
        (tmp_path / f"{name}.csv").write_text(f"bank,capital,{heading},loans\nA,9,100,50\nB,20,200,90\n")
    first, second = tmp_path / "first.xlsx", tmp_path / "second.xlsx"
    assert exit_code("new", "stress_test", "--data", f"banks={tmp_path / 'old.csv'}", "-o", first) == 0
    exit_code(
        "refresh", first, f"banks={tmp_path / 'new.csv'}", "--set", "data_date=2026-06-30", "-o", second
    )
    assert second.exists() and "no figures for assets" not in "".join(capsys.readouterr())


def test_a_supervisors_headings_draw_no_warning():
    header = [
        "Name of institution",
        "Total regulatory capital",
        "Total risk-weighted assets",
        "Total assets",
        "loans",
    ]
    header += ["Investment securities", "Cash and balances", "Total deposits", "Insured deposits"]
    ran = run(banks=[header, *BANKS[1:]], shocks=[SHOCKS[0], SHOCKS[2]], **FUND)
    assert ran.report.warnings == [] and ran.report.summary["shortfall"] == pytest.approx(5.4)


@pytest.mark.parametrize(
    ("fund", "words"), [(40.0, "from its own means"), (20.0, "only with its levy"), (10.0, "still 5.0 short")]
)
def test_whether_the_fund_can_pay(fund, words):
    assert words in run(**FUND | {"todays_fund": fund}).value("summary_story").replace(
        "\N{NO-BREAK SPACE}", " "
    )


def test_the_pages_agree_on_who_breaks_next():
    ran = run(minimum_ratio=0.12)
    assert ran.chart("Summary", "One bank starts short, and Birch breaks next")[1][0] == pytest.approx(0.8)
    assert ["First to break, of those above the minimum", "Birch", "Birch"] in ran.rows("Side by side")


def test_no_page_clears_a_bank_that_it_left_out():
    ran = run(banks=edited(3, "cash", None, edited(1, "loans", None)), flows=FLOWS, run_days=2)
    assert "Every bank counted keeps" in ran.text("Side by side")
    assert "every bank counted has cash enough" in ran.text("Liquidity")


def test_a_trial_on_other_banks_is_no_baseline():
    ran = run(after=run(banks=edited(1, "bank", "Trial", BANKS[:2])))
    assert "Change" not in ran.tabs and "was" not in ran.text("Summary").split()
    assert ran.warned("it had none of today's banks")
