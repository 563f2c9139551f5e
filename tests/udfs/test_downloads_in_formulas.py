"""Formulas on ranges that are laid out as downloads. All data are invented."""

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
