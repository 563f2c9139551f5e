"""Formulas on ranges that are laid out as downloads. All data are invented."""

import pytest

from finstab_xl import udfs


def test_the_credit_gap_takes_the_ratio_from_beside_a_published_trend_and_gap():
    ratios = [[2000 + at, 50 + at + at % 3] for at in range(14)]
    published = [["year", "ratio", "trend", "gap"], *([*line, 55, -1] for line in ratios)]
    assert udfs.CREDIT_GAP(published) == udfs.CREDIT_GAP([["year", "ratio"], *ratios])
    assert 'only the column "ratio" is used' in udfs.FINSTAB_CHECK("CREDIT_GAP", published)


def test_ranks_from_a_long_table_carry_their_countries():
    table = [
        ["country", "series", "value"],
        ["Arvia", "x", 1],
        ["Arvia", "y", 2],
        ["Borland", "x", 3],
        ["Borland", "y", 4],
    ]
    assert udfs.FSI_RANK(table, [[1, 1]])[1:] == [["Arvia", 2, 2, 4, 2], ["Borland", 1, 1, 2, 1]]


@pytest.mark.parametrize("heading", ["Month", "Year", "Date"])
def test_whole_numbers_under_a_calendars_word_are_figures_unless_they_count_the_periods(heading):
    def index(name, column):
        rows = ([f"{2020 + at // 4}Q{at % 4 + 1}", 10 + at * at % 5, *column[at : at + 1]] for at in range(6))
        return udfs.BSSI_ZSCORE([["Period", "capital", *[name] * bool(column)], *rows])

    assert index(heading, [3, 7, 2, 9, 4, 11]) == index("spread", [3, 7, 2, 9, 4, 11]) != index("", [])
    assert index(heading, [1, 2, 3, 4, 5, 6]) == index("", [])
