"""The optional parts of the stability index: the Czech index and early warning."""

import datetime as dt
from pathlib import Path

import numpy as np
import pytest
from support.book_run import BookRun
from support.stability import assert_close, by_period, column, example_run, own_run, paper, quarters, ratios

from finstab_xl.books.kit.example_data import data_table
from finstab_xl.books.stability_index import BOOK
from finstab_xl.books.stability_index.inputs import STABILITY_DATA
from finstab_xl.udfs import BSSI_ZSCORE, CREDIT_GAP, GROWTH_AT_RISK, SIGNAL_AUROC

EXAMPLE = BOOK.example().runs[-1]
CREDIT, GROWTH = EXAMPLE["credit"], [row[:2] for row in EXAMPLE["growth"]]


@pytest.fixture(scope="module")
def example():
    return example_run()


def real_time_index(least=4):
    _, groups, weights, group_weights, signs = zip(*paper("weights_recovered")[1:], strict=True)
    options = f"real_time=TRUE; min_periods={least}"
    return column(BSSI_ZSCORE(EXAMPLE["data"], weights, groups, group_weights, signs, options), 0)


@pytest.mark.parametrize("base", [40, 20])
def test_the_czech_index_is_table_5(base):
    table = data_table(STABILITY_DATA / "czech_index_invented.csv")
    values = np.array([row[1:10] for row in table[1:]], dtype=float)
    values[:, 7:] = np.abs(values[:, 7:])
    scores = (values - values[:base].mean(axis=0)) / values[:base].std(axis=0, ddof=1)
    weights = [0.05, -0.25, 0.125, 0.125, 0.125, 0.125, 0.1, -0.05, -0.05]
    ran = own_run(40, czech_data=table, czech_base_periods=base)
    assert_close(ran.report.summary["czech_index"]["history"]["index"], scores @ weights)
    assert ran.chart("Czech index", "Chart 2")[2] == column(table[1:], 10)


def test_a_fault_in_a_part_leaves_out_only_that_part():
    czech = [list(row) for row in EXAMPLE["czech_data"]]
    czech[2][1] = "none yet"
    ran = example_run(
        czech_data=czech, crises=[["Start", "End"], ["1995Q1", "1994Q1"]], growth_conditions="VIX"
    )
    errors = {own.source: own.place.a1 for own in ran.context.findings if own.severity.name == "Error"}
    assert errors == {"czech_data": "B11", "crises": "B11", "growth_conditions": "B5"}
    assert not {"Czech index", "Does it warn", "Growth at risk"} & set(ran.tabs)
    assert {"Credit gap", "Heat map", "Appendix 4"} <= set(ran.tabs)


def test_the_czech_index_has_its_own_rule_for_gaps():
    czech = [list(row) for row in EXAMPLE["czech_data"]]
    czech[-1][3] = None
    periods = [
        example_run(czech_data=czech, czech_missing=rule).report.summary["czech_index"]["period"]
        for rule in ("error", "rescale")
    ]
    assert periods == ["2006Q3", "2006Q4"]


def test_the_examples_other_data_do_not_feed_the_users_index():
    ran = example_run(
        data=by_period(ratios(60)), indicators=[["Indicator", "Sign"], ["Capital", 1], ["Bad loans", -1]]
    )
    assert not {"Credit gap", "Does it warn", "Growth at risk", "Czech index", "Against published"} & set(
        ran.tabs
    )
    assert "shaded" not in ran.text("Summary")


@pytest.mark.parametrize(
    ("cells", "options"),
    [({}, ""), ({"gap_lambda": 1600}, "lambda=1600"), ({"gap_history": 8}, "min_periods=8")],
)
def test_the_gap_is_the_formulas(cells, options):
    history = example_run(**cells).report.summary["credit_gap"]["history"]
    expected = [[np.nan if cell == "" else cell for cell in row] for row in CREDIT_GAP(CREDIT, options)[1:]]
    assert_close([history[name] for name in ("trend", "gap", "buffer")], np.array(expected).T)


def test_the_gap_is_in_points_whatever_the_unit(example):
    fractions = [[*CREDIT[0], "gap"], *([period, ratio / 100, -1.0] for period, ratio in CREDIT[1:])]
    gap = example.report.summary["credit_gap"]["gap"]
    assert example_run(credit=fractions).report.summary["credit_gap"]["gap"] == pytest.approx(gap)
    assert example_run(credit=fractions, gap_unit="percent").report.summary["credit_gap"][
        "gap"
    ] == pytest.approx(gap / 100)


def test_a_series_far_past_the_index_is_told():
    assert own_run(credit=CREDIT).warned("runs to 2012Q2, over a year past the index")
    ran = own_run(credit=CREDIT, data_date=dt.date(2002, 12, 31))
    assert not ran.report.warnings and "In 2002Q4 the credit gap" in ran.value("summary_warning")


@pytest.mark.parametrize(
    ("cells", "options"),
    [
        ({}, "direction=low; lead=4"),
        ({"warning_side": "high"}, "direction=high; lead=4"),
        ({"lead_years": 1.5, "min_lead_years": 0.5}, "direction=low; lead=6; min_lead=2"),
    ],
)
def test_the_warnings_are_scored_on_what_was_known(cells, options):
    in_crisis = [[int("2010Q3" <= quarter <= "2011Q1")] for quarter in quarters(22, 2007)]
    ran = example_run(**cells)
    _, first, gap, *indicators = ran["warning_scores"]
    expected = column(SIGNAL_AUROC([[own] for own in real_time_index()], in_crisis, options)[1:], 1)
    assert first[1:] == pytest.approx(expected) and len(indicators) == 18
    assert gap[10:] == [2, "too few crises to judge"] and len(ran.warned("too few crises")) == 1
    assert "too few past crises" in ran.value("summary_warning")


def test_the_heat_map_runs_forwards_in_few_styles(example):
    assert_close(example["heat_map"][0][1:], real_time_index()[3:], 0.05)
    assert example["heat_states"][0][-12:] == ["before"] * 4 + ["crisis"] * 3 + [None] * 5
    area, sheet = example.names["heat_map"], example.tabs["Heat map"]
    cells = [own for own in sheet.blocks if area.holds(own.area) and own.area.column]
    shades = {own.style for own in cells}
    assert len(shades) == 4  # of five: no z-score reaches 2
    reddest = next(style for style in shades if style.fill == "#E8897E")
    assert all((cell < -2) == (own.style == reddest) for own in cells for cell in own.values[0])
    assert_close(
        example_run(heat_periods=6, index_history=19)["heat_map"][0][1:], real_time_index(19)[-4:], 0.05
    )
    assert len(example_run(heat_periods=6)["heat_map"][0]) == 7


@pytest.mark.parametrize("names", ["", "Financial conditions", "credit gap", "inflation", "CAR; index"])
def test_growth_at_risk_takes_the_chosen_conditions(names):
    series = {
        "index": zip(quarters(22, 2007), real_time_index(), strict=True),
        "Financial conditions": (row[::2] for row in EXAMPLE["growth"][1:]),
        "credit gap": zip(column(CREDIT[1:], 0), column(CREDIT_GAP(CREDIT)[1:], 1), strict=True),
        "inflation": ((row[0], row[14]) for row in EXAMPLE["data"][1:]),
        "CAR": (row[:2] for row in EXAMPLE["data"][1:]),
    }
    chosen = {name: dict(series[name]) for name in (names or "index").split("; ")}
    conditions = [
        ["Period", *chosen],
        *([at, *(own.get(at) for own in chosen.values())] for at, _ in GROWTH[1:]),
    ]
    ran = example_run(growth_conditions=names or None, growth_level=0.2, growth_horizon=2, growth_history=10)
    found = ran.report.summary["growth_at_risk"]
    expected = GROWTH_AT_RISK(GROWTH, conditions, 0.2, "horizon=2; min_periods=10; output=table")[:0:-1]
    assert_close(found["history"]["in_sample"], column(expected, 4), 1e-9)
    assert_close(
        found["history"]["real_time"], [np.nan if own == "" else own for own in column(expected, 5)], 1e-9
    )
    for horizon in (1, 2):
        fan = GROWTH_AT_RISK(GROWTH, conditions, [[0.2, 0.25, 0.5, 0.75, 0.8]], f"horizon={horizon}")[-1]
        assert_close(found["fan"]["quantiles_by_horizon"][horizon - 1], fan, 1e-9)


def test_the_fan_opens_from_todays_growth(example):
    days, *bands, known, median = example.chart("Summary", "Mean growth to 2013Q2")
    fan = np.array(example.report.summary["growth_at_risk"]["fan"]["quantiles_by_horizon"])
    edges = np.cumsum(bands, axis=0).T
    assert_close(edges[-4:], fan[:, [0, 1, 3, 4]])
    assert_close([*edges[-5], known[-5], median[-5]], [GROWTH[-1][1]] * 6)
    assert_close(median[-4:], fan[:, 2])
    assert days[-1] - days[-5] == 365


def test_the_column_of_growth_is_never_guessed(example):
    swapped = [
        ["Period", "Financial conditions", "Output"],
        *([at, b, a] for at, a, b in EXAMPLE["growth"][1:]),
    ]
    assert example_run(growth=swapped).warned("expected the heading of GDP's growth")
    found = example_run(growth=swapped, growth_column="output").report.summary["growth_at_risk"]
    assert found == example.report.summary["growth_at_risk"]


def test_published_columns_that_match_nothing_are_named():
    ran = example_run(published=[["Period", "BSSI", "Other"], ["2012Q1", 1.0, 2.0], ["2012Q2", 3.0, 4.0]])
    assert ran.warned("no such index: Other")
    assert ran["published_differences"][1] == ["2012Q2", pytest.approx(ran.value("latest_index") - 3)]


def us_inputs(folder):
    growth = data_table(folder / "us_gdp_nfci_1973_2016.csv")
    credit, crises = (
        data_table(folder / f"{name}.csv") for name in ("bis_credit_gap", "banking_crises_1970_2025")
    )
    return {
        "data": growth,
        "indicators": [["Indicator", "Sign", "Weight"], ["nfci", -1, 2], ["gdp_growth", 1, 1]],
        "growth": growth,
        "growth_conditions": "nfci",
        "credit": [row[1:] for row in credit if row[0] in ("country", "US")],
        "crises": [row for row in crises if row[1] in ("country", "US")],
    }


@pytest.mark.public_data
@pytest.mark.parametrize("horizon", [1, 4])
def test_the_us_fan_has_quantregs_coefficients(public_data, horizon):
    (path,) = Path(__file__).parents[1].glob("**/growth_at_risk_quantreg.csv")
    expected = [row[3:] for row in data_table(path)[1:] if row[0] == horizon]
    ran = BookRun(BOOK, **us_inputs(public_data), data_date=dt.date(2015, 12, 31), growth_horizon=horizon)
    assert_close(ran.report.summary["growth_at_risk"]["fan"]["coefficients"], expected, 1e-9)


@pytest.mark.public_data
def test_the_us_in_two_quarters_of_2008(public_data):
    cells = us_inputs(public_data)
    june = BookRun(BOOK, **cells, data_date=dt.date(2008, 6, 30))
    ran = BookRun(BOOK, **cells, data_date=dt.date(2008, 9, 30), after=june)
    values = np.array([row[1:] for row in cells["data"][1:144]])
    index = [
        ((own[-1] - own.mean(axis=0)) / own.std(axis=0, ddof=1)) @ [1 / 3, -2 / 3]
        for own in (values[:-1], values)
    ]
    change = ran.report.summary["change"]
    assert_close(
        [change["total"], change["revision"] + sum(change["by_indicator"].values())],
        [index[1] - index[0]] * 2,
    )
    assert "2008Q3" in ran.value("summary_answer") and "below its lower warning limit" in ran.value(
        "summary_answer"
    )
    (bis,) = (row[3] for row in cells["credit"] if row[0] == "2008-Q3")
    assert ran.report.summary["credit_gap"]["gap"] == pytest.approx(bis, abs=1e-3)


@pytest.mark.public_data
def test_a_world_bank_download_as_it_is(public_data):
    data = data_table(public_data / "wdi_nigeria_1998_2017.csv")
    signs = {"FB.AST.NPER.ZS": -1, "FB.BNK.CAPA.ZS": 1, "FM.LBL.BMNY.GD.ZS": 1}
    cells = {
        "data": data,
        "indicators": [["Indicator", "Sign"], *map(list, signs.items())],
        "unlisted": "exclude",
    }
    values = np.array([row[2:] for row in data if row[0] in signs], dtype=float).T
    scores = (values - np.nanmean(values, axis=0)) / np.nanstd(values, axis=0, ddof=1) * list(signs.values())
    ran = BookRun(BOOK, **cells)
    assert ran.value("latest_index") == pytest.approx(scores[-2].mean()) and ran.warned("count equally")
    assert ran.value("summary_answer").endswith("Gaps in the data leave 2017 without an index.")
    moved = BookRun(BOOK, **cells, missing="rescale").value("index_move")
    assert moved == pytest.approx(np.nanmean(scores[-1]) - scores[-2].mean())


def test_a_new_part_makes_no_what_if_but_another_growth_at_risk_does():
    first = own_run(48)
    added = own_run(
        48, growth=EXAMPLE["growth"], growth_conditions=EXAMPLE["growth_conditions"][0][0], after=first
    )
    assert added.run.official and "Growth at risk" in added.tabs
    assert not own_run(48, growth=EXAMPLE["growth"], growth_conditions="Capital", after=added).run.official


def test_a_fan_that_fails_its_backtest_says_so_on_summary():
    """Growth swings ever wider, so each past understates the next swing."""
    draws = np.random.RandomState(5).normal(size=(160, 2))
    draws[:, 0] *= np.exp(np.arange(160) / 30)
    growth = by_period(draws, ("growth", "spread"), quarters(160, 1963))
    ran = own_run(growth=growth, growth_conditions="spread", growth_horizon=1)
    assert ran.warned("fails its backtest and understates")
    assert "This fan has understated the risk" in ran.text("Summary")
    assert "so they understated the risk" in ran.value("summary_warning")


def test_an_indicator_named_like_the_credit_gap_is_told_from_it():
    listed = [["Indicator", "Sign"], ["Capital", 1], ["Credit gap", -1]]
    ran = own_run(
        data=by_period(ratios(48), ("Capital", "Credit gap")),
        indicators=listed,
        credit=CREDIT,
        crises=[["Start", "End"], [2008, 2009]],
    )
    assert {"Credit gap", "Credit gap (z-score on Data)"} <= set(column(ran["warning_scores"], 0))
