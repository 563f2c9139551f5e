"""The stability index, its one baseline and its Summary."""

import datetime as dt
import json
from pathlib import Path

import numpy as np
import pytest
from support.stability import (
    LISTED,
    assert_close,
    by_period,
    column,
    contributions,
    example_run,
    own_run,
    paper,
    quarters,
    ratios,
)

from finstab_xl.books.kit.declare import parts_table
from finstab_xl.books.kit.whole import blank_sheets
from finstab_xl.books.stability_index import BOOK
from finstab_xl.errors import FinstabError
from finstab_xl.jobs.importing.drawing import as_stored
from finstab_xl.layout.sheet import Expression
from finstab_xl.udfs import BSSI_ZSCORE, CBM_INDEX


@pytest.fixture(scope="module")
def example():
    return example_run()


def bars(ran):
    (title,) = (row[0] for row in ran.rows("Summary") if str(row[0]).endswith(" most"))
    names, values = ran.chart("Summary", title)
    return dict(zip(names, values, strict=True))


def test_the_example_gives_the_papers_appendices(example):
    printed = np.array([row[1:] for row in paper("appendix4_indices")[1:]], dtype=float)
    header, *rows, lowest, highest = example["appendix_4_zscore"]
    assert header == ["BSI", "BVI", "ECI", "Index"]
    assert_close(rows, printed[:, :4], 0.0035)
    assert_close(column(rows, 3), printed[:, 3], 0.0015)
    assert_close([lowest[3], highest[3]], [-0.3494, 0.5853], 0.0015)
    assert_close(example["appendix_4_chained"][2:-2], printed[1:, 4:], 0.0006)
    assert example["published_differences"][1][4] == pytest.approx(rows[-1][3] + 0.0493)

    (_, *codes), *scores = paper("appendix2_zscores")
    assert column(example["appendix_2"], 0) == codes
    assert_close([row[1:] for row in example["appendix_2"]], np.array([row[1:] for row in scores]).T, 0.015)
    changes = np.array([row[1:] for row in paper("appendix3_adjusted_changes")[1:]]).T
    assert_close([row[2:] for row in example["appendix_3"]], changes[:18], 0.015)
    assert_close([row[1:] for row in example["appendix_3_steps"]], changes[18:], 0.03)


def test_the_appendices_call_the_plain_formulas_and_no_page_does(example):
    def calls(tab):
        cells = (cell for block in example.tabs[tab].blocks for line in block.values for cell in line)
        texts = [cell.text for cell in cells if isinstance(cell, Expression)]
        return [
            name
            for text in texts
            for name in ("BSSI_ZSCORE(", "CBM_INDEX(", "STABILITY_INDEX(")
            if name in text
        ]

    assert {tab: calls(tab) for tab in example.tabs if calls(tab)} == {
        "Appendix 2": ["BSSI_ZSCORE("],
        "Appendix 3": ["CBM_INDEX("],
        "Appendix 4": ["BSSI_ZSCORE("] * 2 + ["CBM_INDEX("] * 2,
    }


def test_the_example_shows_every_part_and_a_blank_few(example):
    assert {*BOOK.order.values(), *BOOK.appendices.values()} <= set(example.tabs)
    shown = [sheet.name for sheet in blank_sheets(BOOK) if not sheet.hidden]
    assert shown == ["Summary", "Inputs", "Data", "Indicators", "Groups"]
    assert sum(not sheet.hidden for sheet in own_run().sheets) == 11


def test_the_manual_lists_the_parts():
    manual = Path(__file__).parents[2] / "docs" / "workbooks" / "stability-index.md"
    assert parts_table(BOOK) in manual.read_text(encoding="utf-8")


def test_economic_signs_turn_the_best_quarter_into_the_worst(example):
    assert "highest in 2010Q3" in example.text("Summary") and "not mean safer" in example.value(
        "summary_signs"
    )
    economic = example_run(signs="economic")
    assert "lowest in 2010Q3" in economic.text("Summary") and "summary_signs" not in economic.names
    for ran, word in ((example, "Too high"), (economic, "Too low")):
        assert [row[2] for row in ran["index_table"] if row[0] == "2010Q3"] == [word]


def test_without_a_logged_run_change_is_from_the_period_before():
    ran, parts = own_run(), contributions(ratios())
    change = parts[-1] - parts[-2]
    assert bars(ran) == pytest.approx(
        {"Capital": change[0], "Bad loans": change[1], "Change in the index": change.sum()}
    )
    assert ran.value("index_move") == pytest.approx(change.sum())
    assert "from 2002Q3, which reads" in ran.value("summary_change")
    assert ran.run.date == dt.date(2002, 12, 31)


def test_a_revised_baseline_is_a_part_of_its_own():
    """Two quarters pass between the runs, and each moves the means."""
    first, then, now = own_run(10), contributions(ratios(10)), contributions(ratios())
    ran = own_run(after=first)
    revision, change = now[9].sum() - then[9].sum(), now[-1].sum() - then[9].sum()
    assert abs(revision) > 0.01
    assert bars(ran) == pytest.approx(
        {
            "Capital": now[-1, 0] - now[9, 0],
            "Bad loans": now[-1, 1] - now[9, 1],
            "Revision of the earlier reading": revision,
            "Change in the index": change,
        }
    )
    assert ran.value("index_move") == pytest.approx(change) and "since 2002Q2" in ran.value("summary_answer")
    *parts, total = (row[2:5] for row in ran["moves"][1:])
    assert_close(np.nansum(np.array(parts, dtype=float), axis=0), total)
    assert "official run 1" in ran.value("summary_change")


def test_base_periods_leave_nothing_to_revise():
    ran = own_run(after=own_run(10, base_periods=8), base_periods=8)
    assert_close(ran.report.summary["history"]["index"], contributions(ratios(), 8).sum(axis=1))
    assert "Revision of the earlier reading" not in bars(ran) and "official run 1" in ran.value(
        "summary_change"
    )


def test_a_what_if_is_split_against_the_official_run_but_a_repeat_is_not():
    first, parts = own_run(), contributions(ratios())[-1]
    ran = own_run(after=first, indicators=[*LISTED[:2], ["Bad loans", "exclude", None, None]])
    moved = {"Capital": parts[0] / 3, "Bad loans": -parts[1], "Change in the index": parts[0] / 3 - parts[1]}
    assert not ran.run.official and bars(ran) == pytest.approx(moved)
    assert bars(own_run(after=first)) == bars(first)


def test_a_baseline_outside_todays_data_gives_way():
    ran = own_run(after=own_run(), data=by_period(ratios(), labels=quarters(12, 2010)))
    assert ran.report.summary["change"]["since_run"] is None
    assert any("not from official run 1" in own.text for own in ran.context.findings)


def test_many_parts_still_add_up(example):
    names, values = example.chart("Summary", "lifted the index")
    assert names[-2] == "The other 14 indicators" and sum(values[:-1]) == pytest.approx(values[-1])
    assert values[-1] == pytest.approx(-0.0493 - paper("appendix4_indices")[-2][4], abs=0.003)


def test_points_sit_at_their_periods_end_and_crises_are_shaded():
    first_days = [dt.date(2000 + n // 4, 1 + 3 * (n % 4), 1) for n in range(12)]
    ran = own_run(
        data=by_period(ratios(), labels=first_days), crises=[["Start", "End"], ["2001Q2", "2001Q3"]]
    )
    days, above, below, index, *_ = ran.chart("Summary", "The index ")
    assert [days[0], days[-1]] == [as_stored(dt.date(2000, 3, 31)), as_stored(dt.date(2002, 12, 31))]
    shaded = [day for day, high, low in zip(days, above, below, strict=True) if high > 0 > low]
    assert [shaded[0], shaded[-1]] == [as_stored(dt.date(2001, 4, 1)), as_stored(dt.date(2001, 9, 30))]
    assert index[-1] == pytest.approx(contributions(ratios())[-1].sum())
    assert ran.value("summary_answer").startswith("In 2002Q4")


def test_the_data_date_leaves_out_later_periods():
    ran = own_run(data_date=dt.date(2002, 8, 15))
    assert_close(ran.report.summary["history"]["index"], contributions(ratios(10)).sum(axis=1))


def test_the_warning_band():
    deviation = contributions(ratios()).sum(axis=1).std(ddof=1)
    assert_close(own_run(warning_width=2).report.summary["warning_limits"], [-2 * deviation, 2 * deviation])
    ran = own_run(own_lower=0, own_upper=0.5)
    assert ran.report.summary["warning_limits"] == [0, 0.5]
    assert all((row[1] < 0) == (row[2] == "Too low") for row in ran["index_table"][1:])
    assert own_run(own_lower=3).warned("So the warning band is left out")


@pytest.mark.parametrize("option", [{"weight_spread": 0.2}, {"coverage": 0.5}, {"draws": 300}, {"seed": 7}])
def test_the_weight_band_follows_its_settings(option):
    expected = BSSI_ZSCORE(
        by_period(ratios()), [[3, 1]], None, None, [[1, -1]], option | {"output": "weight_band"}
    )
    assert_close(own_run(**option).report.summary["weight_band"], expected[-1][:2])


def test_the_period_to_explain_leaves_summary_alone():
    ran = example_run(chosen_period="2010Q4", appendix_periods=6)
    _, largest, *_, total = ran["moves"]
    assert total[4] == pytest.approx(0.0889 - 0.5853, abs=0.003) and "net of provisions" in largest[0]
    assert "since 2012Q1" in ran.value("summary_answer")
    widths = ran.tabs["Appendix 2"].widths
    assert [at - 3 for at in range(3, 25) if widths[at]] == list(range(10, 16))


def test_gaps_leave_the_latest_period_that_has_an_index():
    values = ratios()
    values[-1, 1] = np.nan
    ran = own_run(data=by_period(values))
    assert ran.value("summary_answer").endswith("Gaps in the data leave 2002Q4 without an index.")
    assert ran.warned('or set "Gaps" to rescale') and ran.run.date == dt.date(2002, 9, 30)
    ran = own_run(data=by_period(values), missing="rescale")
    assert ran.value("latest_index") == pytest.approx(contributions(ratios())[-1, 0] / 0.75)
    assert "Only one of the two periods has a figure for Bad loans" in ran.value("summary_change")
    json.dumps(ran.report.summary, allow_nan=False)


def test_many_gaps_are_one_finding():
    data = [list(row) for row in BOOK.example().runs[-1]["data"]]
    data[3][1:8] = [None] * 7
    (finding,) = example_run(data=data).warned("gap in")
    assert "These have gaps too: NPLP/C; NPL/TL; LA/TA and 3 more" in finding


@pytest.mark.parametrize(
    ("cells", "start"),
    [
        (
            {"indicators": [*LISTED[:2], ["Bad loans", None, 1, None]]},
            "Indicators!B7 (indicators): found no sign",
        ),
        (
            {"indicators": [*LISTED[:2], ["Bad loans", -1, None, None]]},
            "Indicators!C7 (indicators): found no weight",
        ),
        ({"indicators": [*LISTED[:2], ["Bad loans", "up", 1, None]]}, "Indicators!B7 (indicators): "),
        ({"indicators": LISTED[:2]}, "Indicators!A5:D6 (indicators): found no row for Bad loans"),
        ({"data": [*by_period(ratios()), ["2003Q1", "x1", 2.0]]}, "Data!B18 (data): Capital: found"),
        ({"data": [["Period"]]}, "Data!A5 (data): found no indicators"),
        ({"base_periods": 13}, "Inputs!B10 (base_periods): found 13, expected at most the 12"),
        ({"data_date": dt.date(1990, 1, 1)}, "Inputs!B6 (data_date): found"),
        ({"signs": None}, "Inputs!B9 (signs): found a blank"),
    ],
)
def test_bad_input_stops_the_run_at_its_cell(cells, start):
    with pytest.raises(FinstabError) as caught:
        own_run(**cells)
    assert caught.value.cause.startswith(start)


def test_an_unlisted_indicator_may_be_left_out():
    ran = own_run(indicators=LISTED[:2], unlisted="exclude")
    assert ran.value("latest_index") == pytest.approx(contributions(ratios())[-1, 0] / 0.75)
    assert ran.warned("lacks them: Bad loans")


@pytest.mark.parametrize("count", [2, 3, 12])
@pytest.mark.parametrize("labels", ["quarters", "years", "words", "days"])
def test_few_or_odd_periods_still_give_every_page(count, labels):
    names = {
        "quarters": quarters(count),
        "years": [float(2000 + n) for n in range(count)],
        "words": [f"Round {letter}" for letter in "ABCDEFGHIJKL"[:count]],
        "days": [dt.date(2020, 1, 3) + dt.timedelta(7 * n) for n in range(count)],
    }[labels]
    ran = own_run(
        data=by_period(ratios(count), labels=names), heat_periods=40, appendix_periods=22, index_history=2
    )
    assert ran.value("latest_index") == pytest.approx(contributions(ratios(count))[-1].sum())
    assert {"Index", "What moved", "Figures", "Heat map", "Appendix 2", "Appendix 4"} <= set(ran.tabs)


def test_60_indicators_in_12_groups_over_600_months():
    codes, groups = [f"X{n}" for n in range(60)], [f"G{n % 12}" for n in range(60)]
    signs, votes = [1, -1, "abs"] * 20, list(range(1, 61))
    months = [dt.date(1970 + n // 12, n % 12 + 1, 28) for n in range(600)]
    data = by_period(np.random.default_rng(1).normal(10, 2, (600, 60)), codes, months)
    listed = [[*row, "rate"] for row in zip(codes, signs, votes, groups, strict=True)]
    ran = own_run(
        data=data,
        indicators=[["Indicator", "Sign", "Weight", "Group", "Kind"], *listed[::-1]],
        group_weights=[["Group", "Weight"], *([f"G{n}", n + 1] for n in range(12))],
        heat_periods=80,
        appendix_periods=22,
    )
    history, weights = ran.report.summary["history"], list(range(1, 13))
    assert_close(history["index"], column(BSSI_ZSCORE(data, votes, groups, weights, signs), 0))
    assert_close(history["chained_index"], column(CBM_INDEX(data, "rate", groups, weights, signs), 0))
    assert ran.value("summary_answer").startswith("In 2019-12 ") and not ran.report.warnings
    summary = ran.tabs["Summary"]
    assert sum(summary.heights[row] for row in range(summary.print_area.height)) <= 820


def one_indicator(values, **cells):
    data = by_period(np.array(values, dtype=float)[:, None], ["Capital"], cells.pop("labels", None))
    return own_run(data=data, indicators=LISTED[:2], **cells)


@pytest.mark.parametrize(
    ("values", "title"),
    [
        ([5, 6, 5, 6, 5, 6, 5, 0, 1, 0], "has been below its lower warning limit since 2001Q4"),
        ([5, 0, 9, 6, 7, 6, 4], "is at its lowest since 2000Q2"),
        ([1, 2, 1, 2, 1, 3], "is at its highest on record"),
        ([1, 9, 4, 6, 5], "was highest in 2000Q2 and lowest in 2000Q1"),
    ],
)
def test_the_charts_title_places_today_in_the_history(values, title):
    assert f"The index {title}" in one_indicator(values).text("Summary")


def test_a_yearly_crisis_is_shaded_around_the_points_of_its_years():
    crises = [["Start", "End"], [1991, 1995], [2009, 2012], [2014, 2014]]
    ran = one_indicator(ratios()[:, 0], labels=list(range(2005, 2017)), crises=crises)
    days, above, *_ = ran.chart("Summary", "The index ")
    shaded = [day for day, high in zip(days, above, strict=True) if high]
    years = [year for year in range(2005, 2017) if as_stored(dt.date(year, 12, 31)) in shaded]
    assert years == [2009, 2010, 2011, 2012, 2014]
    assert shaded[0] - as_stored(dt.date(2008, 12, 31)) == pytest.approx(365 / 2, abs=1)


def test_a_reading_between_0_and_the_true_average_is_not_called_below_it():
    values = np.array([[9, np.nan], [9, np.nan], [1, 4], [2, 6], [4.5, 5]])
    ran = own_run(data=by_period(values))
    index = ran.report.summary["history"]["index"][2:]
    assert np.mean(index) < index[-1] < 0
    assert "near its average" in ran.value("summary_answer")
    assert "no index before 2000Q3" in ran.value("summary_basis")


@pytest.mark.parametrize(
    ("cells", "what"),
    [({"missing": "rescale"}, "earlier readings"), ({"warning_width": 2}, "its warning limits")],
)
def test_the_same_reading_with_another_history_or_band_is_a_what_if(cells, what):
    values = ratios()
    values[2, 1] = np.nan
    first = own_run(data=by_period(values))
    second = own_run(data=by_period(values), after=first, **cells)
    assert second.value("latest_index") == first.value("latest_index") and not second.run.official
    assert second.value("summary_answer").endswith(f"It is the same as in run 1, but {what} differ.")
    assert own_run(data=by_period(values), after=first).run.official
