import numpy as np
import pytest
from scipy import stats
from support.workbooks import WORKBOOKS, named, opened, undone, value

from finstab_xl.layout.sheet import Expression

KEY = "country_comparison"


@pytest.fixture(scope="module")
def shared(office):
    with opened(office, KEY) as document:
        yield document


@pytest.fixture
def book(shared):
    with undone(shared):
        yield shared


def put(book, name, cells, row=0, column=0):
    book.write(book.locate(name).cell(row, column), cells if isinstance(cells, list) else [[cells]])


def test_it_opens_on_the_paper_and_its_checks_can_fail(book):
    assert {row[0] for row in named(book, "checks")} == {"OK"}
    sums = {"CZ": 23, "HU": 25, "PL": 30, "SK": 32, "SI": 40}
    assert [tuple(row[:2]) for row in named(book, "standings")] == list(sums.items())
    assert named(book, "ranks")[0][2:] == list(sums) and named(book, "ranks")[-2][2:] == list(sums.values())
    assert [row[2:] for row in named(book, "figures")[1:]] == named(book, "published_figures")
    assert value(book, "summary_answer").startswith("CZ ranks 1 of 5 countries on 10 soundness indicators.")
    assert value(book, "summary_answer").endswith("weakest on NPL net of provisions to capital.")
    assert named(book, "published_sums") == [[85, 124, 132, 152, 182, 161, 164]]
    assert [row[0][:2] for row in named(book, "published_checks")] == ["OK", "OK"]
    assert len(named(book, "encouraged_indicators")) == 1 + 27
    put(book, "published_ranks", [[1.0], [1.0], [1.0], [1.0]], 0, 4)
    order, sums = (row[0] for row in named(book, "published_checks"))
    assert order.startswith("Error") and sums.startswith("Error")


@pytest.mark.parametrize("gap", [None, Expression("=NA()")], ids=["blank", "error"])
def test_a_gap_costs_only_its_country_or_is_rescaled(book, gap):
    put(book, "country_data", gap, 1, 4)
    assert "Warning: Data!E6: NPL to gross loans: CZ: found a gap" in value(book, "ranking_check")
    assert value(book, "summary_answer").startswith("CZ has no overall rank")
    put(book, "gap_rule", "rescale")
    total, *parts = (row[5] for row in named(book, "home_change"))
    assert [total, sum(parts)] == pytest.approx([value(book, "place_rank_sum") - 26] * 2)


def test_a_wrong_home_or_wrong_earlier_figures_spoil_no_standings(book):
    put(book, "earlier_data", "tbc", 2, 2)
    assert value(book, "earlier_check").startswith("Error: Earlier!C7")
    assert value(book, "home_rank") == 1 and not value(book, "places_gained")
    put(book, "home_country", "AT")
    assert "expected a country of the data" in value(book, "home_check")
    assert len(named(book, "standings")) == 5 and not value(book, "home_rank")


def test_a_blank_workbook_takes_the_users_own_indicators_by_name(office):
    now, then = np.random.default_rng(0).normal(size=(2, 120, 30)).round(2)
    names, lands = [f"Ratio {n}" for n in range(30)], [f"Land {n}" for n in range(120)]
    sums, earlier = (stats.rankdata(values * ([-1, 1] * 15), axis=0).sum(axis=1) for values in (now, then))
    with opened(office, WORKBOOKS / "blank" / f"{KEY}.xlsx") as book:
        assert value(book, "summary_answer").startswith("To fill in: the countries' indicators")
        put(
            book,
            "country_data",
            [["Country", *names], *([a, *b] for a, b in zip(lands, now.tolist(), strict=True))],
        )
        assert value(book, "summary_answer").startswith("To fill in: Ratio 0 needs a row")
        put(
            book,
            "indicators",
            [list(row) for row in zip(names, ["higher", "lower"] * 15, strict=True)][::-1],
            12,
        )
        assert "the home country" in value(book, "summary_answer")
        home = int(sums.argmax())
        put(book, "home_country", lands[home].upper())
        assert {row[0]: row[1] for row in named(book, "standings")} == dict(zip(lands, sums, strict=True))
        assert named(book, "chart_standings")[-1] == [f"120. {lands[home]}", "#N/A", sums[home]]
        # Countries across, as the paper has them.
        rows = [[name, *line] for name, line in zip(names, then[:50].T.tolist(), strict=True)]
        put(book, "home_country", "Land 7")
        put(book, "earlier_data", [["Indicator", *lands[:50]], *rows])
        assert "among fewer countries" in value(book, "earlier_check")
        put(book, "earlier_data", [[None] * 51] * 31)
        rows = [[land, *line[::-1]] for land, line in zip(lands, then.tolist(), strict=True)]
        put(book, "earlier_data", [["Country", *names[::-1]], *rows[::-1]])
        places = stats.rankdata([earlier, sums], "min", axis=1)[:, 7]
        assert value(book, "places_gained") == places[0] - places[1]
        total, *parts = (row[5] for row in named(book, "home_change"))
        assert total == sum(parts) == sums[7] - earlier[7]
        assert value(book, "summary_checks").startswith("OK") and not value(book, "finstab_example")
        put(book, "country_data", "One too many", 201)
        assert "past the yellow cells" in value(book, "summary_answer") and named(book, "standings") == []


def test_core_indicators_follow_the_items_and_a_blank_is_not_a_zero(book):
    items = book.locate("items")
    expected = [13, 11, 12, 4, 1.6, 20, 60, 55, 25, 50, -4, 7, 1, 5, 6, 44, 32, 5]
    assert named(book, "core_indicators")[1][1:] == pytest.approx(expected)
    amounts = [[1000 * row[0]] for row in named(book, "items")[1:]]
    book.write(items.columns(3), [["New"], *amounts])
    assert named(book, "core_indicators")[4] == pytest.approx(["New", *expected])

    provisions, capital, sector = (items.cell(row, 3) for row in (12, 4, 24))
    book.write(provisions, [[None]])
    assert named(book, "core_indicators")[4][3:5] == ["n/a", 4]
    assert value(book, "items_check").startswith("Warning: an item is blank")
    book.write(capital, [[-5.0]])
    assert named(book, "core_indicators")[4][11] == "base<=0"
    assert value(book, "items_check").startswith("Error: a denominator")
    book.write(sector, [[0.0]])
    assert "loans by sector" in value(book, "totals_check")
    book.write(capital, [["tbc"]])
    assert value(book, "items_check").startswith("Error: an item holds text")
