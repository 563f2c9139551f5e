"""The IMF's core indicators, from the example's invented balance sheets."""

import pytest
from support.book_run import BookRun

from finstab_xl.books.country_comparison import BOOK
from finstab_xl.books.country_comparison.inputs import INDICATORS_PART
from finstab_xl.books.kit.findings import Severity
from finstab_xl.jobs.run import Refused

# Invented A's, worked out from its items.
EXPECTED = [13, 11, 12, 4, 1.6, 20, 60, 55, 25, 50, -4, 7, 1, 5, 6, 44, 32, 5]
CAPITAL, ASSETS, NPL, PROVISIONS, ABROAD = 4, 6, 11, 12, 24


def items(changes=None):
    """`changes` are to Invented A, by row."""
    grid = [list(line) for line in BOOK.example().runs[0]["items"]]
    for row, cell in (changes or {}).items():
        grid[row][1] = cell
    return grid


def first_country(ran):
    return list(ran.report.summary["core_indicators"]["Invented A"].values())


def from_items(grid, **cells):
    return BookRun(BOOK, items=grid, indicators=INDICATORS_PART.empty_table, **cells)


def test_they_follow_the_items_in_any_order_and_unit():
    header, *rows = items()
    ran = BookRun(
        BOOK, True, items=[header, *([name.upper(), 1000 * own, *rest] for name, own, *rest in rows[::-1])]
    )
    shown = [line[1] for name in ("core_by_country", "core_sectors") for line in ran[name][1:]]
    assert shown == first_country(ran) == pytest.approx(EXPECTED)
    assert ran.context.findings == []


@pytest.mark.parametrize(
    ("changes", "marked", "words"),
    [
        ({PROVISIONS: None}, {2: "n/a"}, "blank items for Invented A"),
        ({CAPITAL: -5.0}, {2: "base<=0", 10: "base<=0"}, "not above zero for Invented A"),
        ({CAPITAL: 0.0}, {2: "base<=0", 10: "base<=0"}, "not above zero for Invented A"),
        ({ABROAD: 0.0}, {17: 0}, "loans by sector"),
        ({NPL: 9900.0}, {2: 775.2, 3: 110}, '"Non-performing loans" exceeds'),
        ({ASSETS: 8000.0}, {8: 50}, '"Total gross loans" exceeds'),
    ],
)
def test_a_blank_is_no_zero_and_a_base_must_be_positive(changes, marked, words):
    ran = BookRun(BOOK, True, items=items(changes))
    assert first_country(ran) == pytest.approx([marked.get(at, own) for at, own in enumerate(EXPECTED)])
    (found,) = ran.context.findings
    assert words in found.text and (found.place.sheet, found.place.column) == ("Items", 1)


def test_text_leaves_out_only_that_page():
    ran = BookRun(BOOK, True, items=items({CAPITAL: "tbc"}))
    (found,) = ran.context.findings
    assert (found.severity, found.place) == (Severity.Error, ran.names["items"].cell(CAPITAL, 1))
    assert "Core" not in ran.tabs and ran.value("home_rank") == 1


def test_a_misspelt_item_is_named():
    grid = items()
    grid[PROVISIONS][0] = "Specific provision"
    assert BookRun(BOOK, True, items=grid).warned('the nearest is "Specific provisions"')


def test_with_no_data_they_are_ranked():
    ran = from_items(items(), home_country="Invented B")
    assert ran.report.summary["rank_sum"] == 10 * 3, "it is last of three on all ten"
    ran = from_items(items({CAPITAL: -5.0}))
    assert ran.warned("So the ranking is left out") and "Standings" not in ran.tabs and "Core" in ran.tabs


def test_one_country_alone_gets_its_indicators():
    ran = from_items([line[:2] for line in items()])
    assert ["Return on equity", 20] in ran.rows("Summary") and ran.context.findings == []
    with pytest.raises(Refused, match="found no countries"):
        from_items(BOOK.part_with("items").empty_table)
