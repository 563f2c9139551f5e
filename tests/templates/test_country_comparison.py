import numpy as np
import pytest
from support.workbooks import named, opened, value

from finstab_xl import udfs
from finstab_xl.layout.sheet import Expression

KEY = "country_comparison"


def assert_follows_python(book, options=""):
    data, better = named(book, "country_data"), named(book, "better")
    for name, expected in (
        ("ranks", udfs.FSI_RANK(data, better, options)),
        ("standings", udfs.FSI_RANK(data, better, f"{options}; output=standings")[1:]),
    ):
        for found, row in zip(named(book, name), expected, strict=True):
            assert [cell or "" for cell in found] == pytest.approx([cell or "" for cell in row])


def test_it_opens_on_the_paper_and_its_checks_can_fail(office):
    with opened(office, KEY) as book:
        assert [row[:3] for row in named(book, "standings")] == [
            ["CZ", 23, 1],
            ["HU", 25, 2],
            ["PL", 30, 3],
            ["SK", 32, 4],
            ["SI", 40, 5],
        ]
        assert [row[0] for row in named(book, "published_sums")] == [85, 124, 132, 152, 182, 161, 164]
        assert [row[0][:2] for row in named(book, "published_checks")] == ["OK", "OK"]
        assert len(named(book, "encouraged_indicators")) == 1 + 27
        book.write(book.locate("published_ranks").cell(1), [[25.0]])
        order, sums = (row[0] for row in named(book, "published_checks"))
        assert order.startswith("Error") and "9 of 10" in order
        assert sums.startswith("Error")


def test_it_follows_gaps_switches_and_a_full_table(office):
    with opened(office, KEY) as book:
        data = book.locate("country_data")
        for gap in (None, Expression("=NA()")):
            book.write(data.cell(2, 4), [[gap]])
            assert named(book, "standings")[-1] == ["HU", "#N/A", "#N/A", 1]
            assert "NPL to gross loans: HU: found a gap" in value(book, "ranking_check")
        book.write(book.locate("gap_rule"), [["rescale"]])
        assert_follows_python(book, "missing=rescale")

        figures = np.random.default_rng(0).normal(size=(100, 40)).round(1).tolist()
        header = ["Country", *(f"Ratio {column}" for column in range(40))]
        book.write(data, [header, *([f"Land {row}", *line] for row, line in enumerate(figures))])
        book.write(book.locate("better"), [["higher", "lower", "zero", "exclude"] * 10])
        assert_follows_python(book)
        book.write(book.locate("rank_method"), [["quantile"]])
        assert_follows_python(book, "method=quantile")
        book.write(book.locate("first_charted"), [[93.0]])
        assert named(book, "chart_standings") == [row[:2] for row in named(book, "standings")[92:]]
        assert value(book, "ranking_check") == "OK"
        assert book.read(book.locate("standings").cell(-12))[0][0].startswith("Only the first 25")
        book.write(data.cell(101), [["One too many"]])
        assert "past the yellow cells" in value(book, "ranking_check")


def test_core_indicators_follow_the_items_and_a_blank_is_not_a_zero(office):
    with opened(office, KEY) as book:
        items = book.locate("items")
        expected = [13, 11, 12, 4, 1.6, 20, 60, 55, 25, 50, -4, 7, 1, 5, 6, 44, 32, 5]
        assert named(book, "core_indicators")[1][1:] == pytest.approx(expected)
        assert named(book, "item_checks") == [["OK"], ["OK"]]
        amounts = [[1000 * row[0]] for row in named(book, "items")[1:]]
        book.write(items.columns(3), [["New"], *amounts])
        assert named(book, "core_indicators")[4] == pytest.approx(["New", *expected])

        provisions, capital, sector = (items.cell(row, 3) for row in (12, 4, 24))
        book.write(provisions, [[None]])
        assert named(book, "core_indicators")[4][3:5] == ["n/a", 4]
        assert value(book, "item_checks").startswith("Warning: an item is blank")
        book.write(capital, [[-5.0]])
        assert named(book, "core_indicators")[4][11] == "base<=0"
        assert value(book, "item_checks").startswith("Error: a denominator")
        book.write(sector, [[0.0]])
        assert "loans by sector" in named(book, "item_checks")[1][0]
        book.write(capital, [["tbc"]])
        assert named(book, "core_indicators")[4][11] == "#VALUE!"
        assert value(book, "item_checks").startswith("Error: an item holds text")
