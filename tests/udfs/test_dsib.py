import datetime as dt
import itertools

import numpy as np
import pytest

from finstab_xl import udfs

HEADER = [
    "bank",
    "total_assets",
    "net_interbank",
    "total_credit",
    "total_deposits",
    "branches",
    "foreign_subsidiaries",
]
BANKS = [["A", 50, -30, 20, 10, 60, 3], ["B", 30, 10, 20, 40, 30, 1], ["C", 20, 10, 60, 50, 10, 0]]
# By hand: A is 0.3 x 0.5 + 0.15 x (0.6 + 0.2 + 0.1) + 0.125 x (0.6 + 0.75).
SCORES = [0.45375, 0.27875, 0.2675]


def flat(column):
    return [row[0] for row in column]


def months(*rows, names="ABCDE"):
    return [["date", *names], *([f"2025-{month:02}", *row] for month, row in enumerate(rows, 1))]


def classes(srisk, scores, top=2, watch=3, options=None):
    return {row[0]: row[1] for row in udfs.DSIB_CLASSIFY(srisk, scores, top, watch, options)[1:]}


@pytest.mark.parametrize(
    "table",
    [[HEADER, *BANKS], [row[::-1] for row in (HEADER, *BANKS)], BANKS, [row[1:] for row in BANKS]],
)
def test_the_score_in_any_layout(table):
    assert flat(udfs.DSIB_SCORE(table)) == pytest.approx(SCORES)


def test_categories_and_weights():
    table = udfs.DSIB_SCORE([HEADER, *BANKS], None, "output=categories")
    assert table[1][1:] == pytest.approx([0.15, 0.09, 0.045, 0.16875, 0.45375, 1])
    in_percent = [30, 15, 15, 15, 12.5, 12.5]
    named = [list(pair) for pair in zip(HEADER[1:], in_percent, strict=True)][::-1]
    for weights in (in_percent, named):
        assert flat(udfs.DSIB_SCORE([HEADER, *BANKS], weights)) == pytest.approx(SCORES)
    assert flat(udfs.DSIB_SCORE([[1, 3], [3, 1]], [0.75, 0.25])) == [0.375, 0.625]
    assert "add to 6" in udfs.FINSTAB_CHECK("DSIB_SCORE", BANKS, [1] * 6)
    assert udfs.DSIB_SCORE([HEADER, *BANKS], [*named[:5], [named[5][0], None]]) == "#N/A"
    assert udfs.DSIB_SCORE([row[:5] for row in (HEADER, *BANKS)]) == "#VALUE!"


@pytest.mark.parametrize("header", [[HEADER], []])
@pytest.mark.parametrize(("cell", "error"), [(None, "#N/A"), (-5, "#NUM!"), ("many", "#VALUE!")])
def test_a_bad_indicator_is_no_zero(header, cell, error):
    assert udfs.DSIB_SCORE([*header, *BANKS[:2], ["C", 20, 10, cell, 50, 10, 0]]) == error


def test_scores_by_date_use_the_latest_report_and_no_later_one():
    march = [["date", *HEADER], *([dt.date(2025, 3, 31), *row] for row in BANKS)]
    both = [*march, [dt.date(2025, 6, 30), "C", 900, 10, None, 50, 10, 0]]
    may = udfs.DSIB_BANKS(march, "2025-05-31")
    assert [row[6] for row in may[1:]] == pytest.approx(SCORES)
    assert udfs.DSIB_BANKS(both, "2025-05-31") == may
    assert {row[6] for row in udfs.DSIB_BANKS(both, "2025-06-30")[1:]} == {"#N/A"}
    assert udfs.DSIB_BANKS(march, "2026-05-31")[1][6] == "#N/A"
    assert "twice" in udfs.FINSTAB_CHECK("DSIB_BANKS", [*march, march[1]], "2025-05-31")


def test_each_rule():
    srisk, scores = months([9, 8, 7, 1, 2], [9, 1, 7, 8, 2]), months([9, 8, 7, 2, 1], [9, 8, 7, 2, 1])
    assert list(classes(srisk, scores).items()) == [
        ("A", "designated"),
        ("B", "watch list"),
        ("C", "watch list"),
        ("D", "watch list"),
        ("E", "neither"),
    ]
    assert udfs.DSIB_RANKS(srisk, scores)[2] == ["B", 5, 2, 2, 2]


def test_a_tie_at_the_edge_lets_both_in_whatever_the_order():
    figures = {"A": 9, "B": 0.1 + 0.2, "C": 0.3, "D": 0.1}
    for names in itertools.permutations(figures):
        table = months([figures[name] for name in names], names=names)
        assert classes(table, table) == dict.fromkeys("ABC", "designated") | {"D": "neither"}


def test_a_surplus_is_outside_the_top_unless_asked():
    srisk, scores = months([9, -1, -2, -3, -4]), months([9, 8, 7, 2, 1])
    assert classes(srisk, scores)["B"] == "watch list"
    assert classes(srisk, scores, options="surplus=ranked")["B"] == "designated"


def test_a_gap_promotes_nobody_but_a_failure_leaves_the_ranking():
    scores = months([7, 9, 8, 2, 1])

    def srisk(status):
        rows = [["2025-01", name, value, "ok"] for name, value in zip("BCDE", (9, 8, 2, 1), strict=True)]
        return [["date", "bank", "srisk", "status"], ["2025-01", "A", "#N/A", status], *rows]

    assert [classes(srisk("missing data"), scores)[name] for name in "ABC"] == [
        "undetermined",
        "designated",
        "undetermined",
    ]
    assert [classes(srisk("failed"), scores)[name] for name in "AC"] == ["failed", "designated"]
    assert [classes(srisk("not yet listed"), scores)[name] for name in "AC"] == ["undetermined", "designated"]


def test_a_class_given_despite_gaps_is_the_class_without_them():
    random, settled = np.random.default_rng(1), 0
    for _ in range(150):
        figures = (np.arange(7, 0, -1) + random.normal(0, 1, (2, 2, 7)) - [[[2]], [[-5]]]).round()
        gappy = np.where(random.random(figures.shape) < 0.08, None, figures)
        gappy[:, :, 0] = figures[:, :, 0]
        truth, found = (
            classes(*(months(*x.tolist(), names="ABCDEFG") for x in both), 3, 4) for both in (figures, gappy)
        )
        assert all(found[name] in (truth[name], "undetermined") for name in truth)
        settled += sum(found[name] == truth[name] for name in truth)
    assert 500 < settled < 150 * 7


def test_a_warning_about_a_name_is_not_repeated_for_each_month():
    rows = [
        [date, name, value]
        for date in ("2025-01", "2025-02")
        for name, value in (("ALL", 3), ("B", 2), ("C", 1))
    ]
    tables = ([["date", "bank", column], *rows] for column in ("srisk", "score"))
    assert udfs.FINSTAB_CHECK("DSIB_CLASSIFY", *tables, 2).count('"ALL"') == 2


@pytest.mark.parametrize(("column", "heading"), [(1, "total_asets"), (4, "deposit"), (5, "brnaches")])
@pytest.mark.parametrize("weights", [None, [30, 15, 15, 15, 12.5, 12.5]])
def test_a_heading_that_is_nearly_right_is_refused_with_its_cure(column, heading, weights):
    header = [heading if place == column else name for place, name in enumerate(HEADER)]
    table = [[row[0], *row[:0:-1]] for row in (header, *BANKS)]
    assert udfs.DSIB_SCORE(table, weights) == "#VALUE!"
    assert f"means {HEADER[column]}" in udfs.FINSTAB_CHECK("DSIB_SCORE", table, weights)


def test_an_indicator_of_ones_own_takes_its_weight_by_place_and_says_so_if_that_may_surprise():
    weights, table = [30, 15, 15, 15, 12.5, 12.5], [[*HEADER[:6], "payments"], *BANKS]
    assert flat(udfs.DSIB_SCORE(table, weights)) == pytest.approx(SCORES)
    assert udfs.FINSTAB_CHECK("DSIB_SCORE", table, weights) == "OK"
    turned = [[row[0], *row[:0:-1]] for row in table]
    assert flat(udfs.DSIB_SCORE(turned, weights[::-1])) == pytest.approx(SCORES)
    assert "in the order of the columns" in udfs.FINSTAB_CHECK("DSIB_SCORE", turned, weights)
