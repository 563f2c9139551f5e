"""The country comparison, run with no spreadsheet. Every country but the paper's and the BIS's is invented."""

import csv
import datetime as dt
import json
from functools import partial

import numpy as np
import pytest
from scipy.stats import rankdata
from support.book_run import BookRun

from finstab_xl import udfs
from finstab_xl.books.country_comparison import BOOK
from finstab_xl.books.kit.findings import Severity
from finstab_xl.jobs.run import Refused

JUNE, SEPTEMBER = dt.date(2008, 6, 30), dt.date(2008, 9, 30)
LISTED = [["indicator", "better"], ["Capital", "higher"], ["Bad loans", "lower"], ["Open position", "zero"]]
# The ranks are A 1, 4, 2; B 2, 3, 4; C 3, 2, 3; D 4, 1, 1.
FOUR = [["A", 14.0, 8.0, -2.0], ["B", 13.0, 6.0, -9.0], ["C", 12.0, 4.0, 3.0], ["D", 11.0, 2.0, 1.0]]
example = partial(BookRun, BOOK, True)


def table(rows, listed=LISTED):
    return [["Country", *(line[0] for line in listed[1:])], *map(list, rows)]


def compare(rows=FOUR, listed=LISTED, **cells):
    usual = {
        "country_data": table(rows, listed),
        "indicators": listed,
        "home_country": "A",
        "data_date": JUNE,
    }
    return BookRun(BOOK, **usual | cells)


def finding(ran, words):
    (found,) = (own for own in ran.context.findings if words in own.text)
    return found


def cell_at(ran, found):
    return ran.tabs[found.place.sheet].cells()[found.place.row][found.place.column]


def bars(ran, title, sheet="Summary"):
    return {name: own for name, own in zip(*ran.chart(sheet, title), strict=True) if own is not None}


def test_the_example_is_the_papers():
    ran = example()
    assert [line[:3] for line in ran["standings"]] == [
        ["Czech Republic", 23, 1],
        ["Hungary", 25, 2],
        ["Poland", 30, 3],
        ["Slovakia", 32, 4],
        ["Slovenia", 40, 5],
    ]
    assert (
        ran["country_ranks"][-2] == [23, 25, 30, 32, 40]
        and ran["country_figures"] == ran["published_table_3"][:10]
    )
    assert ran["published_sums"] == [[85, 124, 132, 152, 182, 161, 164]]
    assert [own for (own,) in ran["published_same_order"]] == [*[1] * 10, None, 1]
    assert ran.value("published_sums_follow") == 1 and len(ran["encouraged_indicators"]) == 1 + 27
    assert ran.value("summary_answer").endswith("weakest on NPL net of provisions to capital.")
    assert ran.context.findings == []


def test_the_papers_sheets_are_drawn_only_if_wanted():
    def drawn(ran):
        return {"Published", "Encouraged"} & set(ran.tabs)

    assert drawn(compare()) == set()
    assert drawn(compare(show_published="yes", show_encouraged="no")) == {"Published"}
    assert drawn(compare(show_published="no", show_encouraged="yes")) == {"Encouraged"}


@pytest.mark.parametrize(
    ("rules", "total"),
    [
        ({}, None),
        ({"gap_rule": "worst"}, 1.5 + 4),
        ({"gap_rule": "rescale"}, 2 * 1.5),
        ({"gap_rule": "worst", "tie_rule": "best"}, 1 + 4),
        ({"gap_rule": "worst", "rank_method": "quantile", "quantile_groups": 3}, 1 + 3),
    ],
)
def test_each_rule_acts(rules, total):
    rows = [["A", 14.0, None], ["B", 14.0, 6.0], ["C", 12.0, 4.0], ["D", 11.0, 2.0]]
    ran = compare(rows, LISTED[:3], **rules)
    assert ran.report.summary["rank_sum"] == total
    gap = finding(ran, "found one gap: A (Bad loans)")
    assert gap.place == ran.names["country_data"].cell(1, 2)
    assert ran.report.summary["weakest"] == [], "a gap is no figure"
    if total is None:
        assert ran.value("summary_answer").startswith(
            "A has no overall rank, because it has no figure for Bad loans."
        )
        assert "A has no result" in ran.value("summary_change")


def test_a_rule_that_cannot_act_is_named_at_its_cell():
    ran = compare(quantile_groups=10)
    assert [own.place for own in ran.context.findings] == [ran.names["quantile_groups"]]


def test_an_unlisted_indicator_stops_the_run_or_is_left_out():
    with pytest.raises(Refused, match=r"Indicators!A8 .*no row for Open position"):
        compare(indicators=LISTED[:3])
    assert compare(indicators=LISTED[:3], unlisted="exclude").report.summary["rank_sum"] == 1 + 4


@pytest.mark.parametrize(
    ("figures", "words"),
    [
        ([(9, 9), (1, 1), (5, 5)], "It is strongest on One and Two, and nowhere worse than the median."),
        ([(2, 1), (5, 5), (1, 2), (9, 9)], "It is nowhere better than the median, and weakest on Two."),
        ([(5, 5), (1, 9), (9, 1)], "It is at the median on every indicator."),
        (
            [(9, 1), (9, 5), (9, 9), (1, 8), (1, 7)],
            "It is nowhere better than the median, and weakest on Two.",
        ),
        ([(1,), (5,), (9,)], "On One it is worse than the median."),
        ([(9, None), (5, 5), (1, 9)], "On One it is better than the median."),
    ],
)
def test_strongest_and_weakest_need_their_side_of_the_median(figures, words):
    listed = [LISTED[0], ["One", "higher"], ["Two", "higher"]][: 1 + len(figures[0])]
    ran = compare([[name, *own] for name, own in zip("ABCDE", figures, strict=False)], listed)
    assert ran.value("summary_answer").endswith(words)
    for word in ("strongest", "weakest"):
        assert (word in " ".join(map(ran.text, ("Summary", "Home"))).lower()) == (word in words)
        assert bool(ran.report.summary[word]) == (word in words)


def test_nearer_zero_is_held_against_the_median_distance():
    ran = compare(home_country="B")
    assert ["Open position (nearer zero is better)", -9, 2.5, "4th of 4"] in ran.rows("Summary")


def test_the_next_period_needs_no_copying():
    later = [["A", 11.5, 3.0, -2.0], *FOUR[1:]]
    ran = compare(later, after=compare(), data_date=SEPTEMBER, earlier_data=table(later[::-1]))
    assert bars(ran, "unchanged") == {"Bad loans": -2, "Capital": 2}
    assert ran.value("summary_change") == "Change is measured from official run 1 (30 June 2008)."
    assert finding(ran, "not used").severity == Severity.Note
    assert [line[4:6] for line in ran["standings"]] == [[6, 1], [7, 2], [8, 3], [9, 4]]


def test_countries_that_joined_or_left_are_named_and_have_their_own_bars():
    later = [["A", 14.0, 5.0, -2.0], *FOUR[1:3], ["E", 20.0, 1.0, 0.0], ["F", 19.0, 9.0, 8.0]]
    names = [["code", "name"], ["D", "Dland"], ["E", "Eland"]]
    ran = compare(later, after=compare(), data_date=SEPTEMBER, country_names=names)
    # A passes B on bad loans. D was ahead of it twice, E is three times, and F once.
    assert bars(ran, "worsened by 1") == {
        "Bad loans": -1,
        "Countries that joined": 4,
        "Countries that left": -2,
    }
    assert "Dland has left the data. Eland and F have joined." in ran.value("summary_change")
    assert (
        "2nd of 5 countries on three soundness indicators, against 2nd of 4 on 30 June 2008"
        in ran.report.headline
    )
    assert (ran.report.summary["joined"], ran.report.summary["left"]) == (["E", "F"], ["D"])


def test_other_indicators_or_rules_are_not_put_down_to_the_figures():
    first = compare()
    fewer = compare([line[:3] for line in FOUR], LISTED[:3], after=first, data_date=SEPTEMBER)
    assert bars(fewer, "improved by 2") == {"Indicators added or dropped": -2}
    assert "No longer counted: Open position." in fewer.value("summary_change")
    turned = compare(FOUR, [*LISTED[:2], ["Bad loans", "higher"], LISTED[3]], after=first)
    assert not turned.run.official and bars(turned, "improved by 3") == {"Change of rules": -3}
    assert "since run 1" in turned.report.headline


@pytest.mark.parametrize(
    "rules",
    [{"gap_rule": "rescale"}, {"gap_rule": "worst"}, {"gap_rule": "rescale", "rank_method": "quantile"}],
)
def test_the_bars_add_up_whatever_changes(rules):
    random = np.random.default_rng(3)
    listed = [LISTED[0], *([f"Ratio {at}", ("higher", "lower", "zero")[at % 3]] for at in range(25))]

    def rows(count, first):
        figures = np.where(random.random((20, count)) < 0.1, None, random.integers(-9, 9, (20, count)) + 0.5)
        return [[f"Land {at}", *line] for at, line in enumerate(figures.tolist(), first)]

    before = compare(rows(24, 0), listed[:-1], home_country="Land 9", **rules)
    ran = compare(rows(25, 3), listed, home_country="Land 9", after=before, data_date=SEPTEMBER, **rules)
    change = ran.report.summary["rank_sum"] - before.report.summary["rank_sum"]
    for sheet, count in (("Summary", 7), ("Change", 16)):
        parts = bars(ran, "The sum of", sheet)
        assert len(parts) <= count and sum(parts.values()) == pytest.approx(change, abs=1e-7)


def test_a_run_is_not_its_own_baseline():
    again = example(after=example())
    assert again.run.official and again.report.summary["baseline"] == "the invented earlier figures"
    assert compare(after=compare()).report.summary["baseline"] is None
    assert compare(after=compare(), compare_with=1).report.summary["places_gained"] == 0


def test_any_changed_rank_makes_a_what_if():
    swapped = [FOUR[0], ["B", 12.0, 6.0, -9.0], ["C", 13.0, 4.0, 3.0], FOUR[3]]
    assert not compare(swapped, after=compare()).run.official
    corrected = compare(swapped, after=compare(), run_kind="official", home_country="C")
    assert bars(corrected, "improved by 1") == {"Capital": -1}
    assert compare(FOUR[::-1], after=compare(), home_country="B").run.official


def test_last_periods_figures_or_no_date_get_a_warning():
    assert compare(after=compare(), data_date=SEPTEMBER).warned(
        "every figure is the same as in official run 1"
    )
    assert compare(after=compare(data_date=None), data_date=None).warned("cannot be told from a what-if")


def test_renamed_countries_are_no_baseline():
    ran = compare(
        [[f"{name}land", *line] for name, *line in FOUR],
        after=compare(),
        data_date=SEPTEMBER,
        home_country=None,
    )
    assert ran.warned("fewer than two of today's countries") and ran.report.summary["baseline"] is None
    assert ran.report.headline.endswith(
        "Dland ranks first of 4 countries on three soundness indicators. Bland ranks last."
    )


def test_earlier_figures_give_the_formulas_change():
    earlier = table(
        [["D", 15.0, 2.0, 1.0], ["A", 12.0, 3.0, 0.0], ["B", 13.0, 1.0, 5.0], ["Z", 20.0, 1.5, 2.0]]
    )
    ran = compare(earlier_data=earlier, earlier_label="2008Q1")
    formula = udfs.FSI_COMPARE(table(FOUR), LISTED, "A", earlier, "output=change")[1:]
    assert {line[0]: line[3:] for line in ran["home_change"]} == {line[0]: line[3:] for line in formula}
    assert "against 3rd of 3 in 2008Q1" in ran.report.headline
    assert ran.value("summary_change").endswith("Z has left the data. C has joined.")


def test_a_wrong_home_or_wrong_earlier_figures_spoil_no_standings():
    ran = compare(earlier_data=table([["A", "tbc", 1.0, 1.0], *FOUR[1:]]))
    assert cell_at(ran, finding(ran, "is left out")) == "tbc"
    assert ran.value("home_rank") == 2 and "places_gained" not in ran.names
    ran = compare(home_country="AT")
    assert finding(ran, "expected a country of the data").place == ran.names["home_country"]
    assert len(ran["standings"]) == 4 and "home_rank" not in ran.names


def test_the_home_country_is_found_by_its_display_name():
    assert example(home_country="hungary").report.summary["home"] == "HU"


def test_200_countries_across_on_60_indicators():
    then, now = np.random.default_rng(0).normal(size=(2, 200, 60)).round(2)
    listed = [LISTED[0], *([f"Ratio {at}", ("higher", "lower")[at % 2]] for at in range(60))]
    lands = [f"Land {at}" for at in range(200)]
    earlier, sums = (rankdata(own * ([-1, 1] * 30), axis=0).sum(axis=1) for own in (then, now))

    def across(figures):
        return [
            ["Indicator", *lands],
            *([f"Ratio {at}", *line] for at, line in enumerate(figures.T.tolist())),
        ]

    first = compare(country_data=across(then), indicators=listed, home_country="land 7")
    ran = compare(
        country_data=across(now), indicators=listed, home_country="land 7", after=first, data_date=SEPTEMBER
    )
    assert {line[0]: line[1] for line in ran["standings"]} == dict(zip(lands, sums, strict=True))
    before, after = rankdata([earlier, sums], "min", axis=1)[:, 7]
    assert ran.value("places_gained") == before - after and bars(ran, "lead")[f"{after}. Land 7"] == sums[7]
    json.dumps(ran.report.summary, allow_nan=False)


@pytest.mark.public_data
def test_the_united_states_in_2008(public_data):
    with (public_data / "bis_credit_gap.csv").open(newline="") as file:
        lines = [line for line in csv.DictReader(file) if line["country"] != "XM"]  # the euro area
    listed = [LISTED[0], ["gap", "lower"], ["ratio", "lower"]]
    june, september = (
        [
            [own["country"], float(own["gap"]), float(own["ratio"])]
            for own in lines
            if own["quarter"] == quarter
        ]
        for quarter in ("2008-Q2", "2008-Q3")
    )
    first = compare(june, listed, home_country="US")
    ran = compare(september, listed, home_country="US", after=first, data_date=SEPTEMBER)
    assert ran.report.headline.endswith("It is nowhere better than the median, and weakest on ratio.")
    assert [line[-1] for line in ran.rows("Summary") if line[0] == "gap (lower is better)"] == ["24th of 43"]
    then, now = (
        rankdata([own[1:] for own in rows], axis=0)[[own[0] for own in rows].index("US")]
        for rows in (june, september)
    )
    assert bars(ran, "The sum of") == {
        name: own for name, own in zip(("gap", "ratio"), now - then, strict=True) if own
    }
    assert "up one place" in ran.report.headline and now.sum() > then.sum()
    assert "US rose although its sum of ranks worsened" in ran.value("summary_change")
    assert bars(ran, "Worse than the median on both") == pytest.approx(
        {"The median country": 0.5, "gap": 19 / 42, "ratio": (43 - now[1]) / 42}
    )
    assert ran.context.findings == []


def test_pages_show_the_descriptions_of_the_users_own_rows():
    listed = [
        ["Indicator", "Better", "Description"],
        ["car", "higher", "Capital"],
        ["npl", "lower", "Bad loans"],
        ["nop", "zero", "Open position"],
    ]
    later = [["A", 10.0, 8.0, -2.0], *FOUR[1:]]
    ran = compare(later, listed, after=compare(FOUR, listed), data_date=SEPTEMBER)
    for sheet in ("Summary", "Home", "Change", "Tables 3 and 4"):
        words = ran.text(sheet)
        assert "Bad loans" in words and not {"car", "npl", "nop"} & set(words.replace(".", " ").split())
    assert bars(ran, "worsened by 3") == {"Capital": 3}
    assert ran.report.summary["weakest"] == ["car", "npl"]


def test_a_lone_bar_does_not_fill_its_chart():
    ran = compare([["A", 10.0, 8.0, -2.0], *FOUR[1:]], after=compare(), data_date=SEPTEMBER)
    assert ran.chart("Summary", "worsened by 3")[1] == [3, None, None]
    assert "although" not in ran.value("summary_change")


def test_a_country_whose_gap_is_filled_has_not_joined():
    first = compare([*FOUR[:3], ["D", None, 2.0, 1.0]])
    words = compare(after=first, data_date=SEPTEMBER).value("summary_change")
    assert "joined" not in words and "left out before for a gap in the figures: D." in words
