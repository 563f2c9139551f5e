"""The country comparison in LibreOffice: its button, and its live sheets."""

import datetime as dt

import pytest
from support.workbooks import WORKBOOKS, named, opened, value


def test_the_published_checks_can_fail(office):
    with opened(office, "country_comparison") as book:
        assert {own for (own,) in named(book, "published_same_order")} - {None, ""} == {1}
        book.write(book.locate("published_ranks").cell(0, 4), [[1.0]] * 4)
        assert [own for (own,) in named(book, "published_same_order")][:5] == [0, 0, 1, 0, 1]
        assert value(book, "published_sums_follow") == 0


def test_two_periods_and_a_live_table_with_a_gap(office):
    """The countries are invented. Their indicators are two of those on offer."""
    header = ["Country", "Return on assets", "NPL to gross loans"]
    with opened(office, WORKBOOKS / "blank/country_comparison.xlsx") as book:

        def run(date, *rows):
            book.write(book.locate("country_data").cell(0), [header, *rows])
            book.write(book.locate("data_date"), [[date]])
            assert book.press("history") == []

        for name, cell in (("home_country", "B"), ("gap_rule", "rescale")):
            book.write(book.locate(name), [[cell]])
        run(dt.date(2026, 6, 30), ["A", 3.0, 1.0], ["B", 1.0, 3.0], ["C", 2.0, 2.0])
        run(dt.date(2026, 9, 30), ["A", 3.0, None], ["B", 2.5, 1.5], ["C", 2.0, 2.0])
        assert "up one place since 30 June 2026" in value(book, "summary_answer")
        # B comes first. Ranks among two are stretched by 4/3.
        expected = [[2, 1, 3], [4 / 3, "n/a", 8 / 3], [10 / 3, 2, 17 / 3], [2, 1, 3]]
        assert named(book, "country_ranks") == [pytest.approx(line) for line in expected]
        book.write(book.locate("country_figures").cell(1, 1), [[9.0]])
        assert named(book, "country_ranks")[1] == [1, 3, 2]
