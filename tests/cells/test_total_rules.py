"""Each rule for a total, with a case that it fits and a near one that it does not."""

import numpy as np
import pytest

from finstab_xl.cells.region.totals import columns, ends_in_total, is_summary, without_totals
from finstab_xl.cells.region.totals.labels import LabelSense, sense_of_label, speaks_of_total
from finstab_xl.cells.region.totals.sums import is_sum_of_rows
from finstab_xl.cells.region.totals.table_rows import TableRows
from finstab_xl.notices import gathering

FIRMS = np.array([[1.0, 2.0], [2.0, 4.0], [3.0, 5.0]])
RETURNS = np.array([[0.01, 0.03], [-0.02, -0.04], [0.0, 0.02]])
HEADER = ["bank", "loans", "cash"]
BANKS = [["A", 1.0, 2.0], ["B", 3.0, 4.0]]

# The rule, arguments that it fits, and arguments that it does not.
RULES = [
    (speaks_of_total, ["Loans to Total assets"], ["Totalmente"]),
    (is_summary, ["EU average"], ["Total Bank"]),
    (
        is_sum_of_rows,
        [[*BANKS, [None, 4, 6]], 2, [0, 1], [1, 2]],
        [[*BANKS, [None, 4, 7]], 2, [0, 1], [1, 2]],
    ),
    (ends_in_total, [np.vstack([FIRMS, [6, 11]]), 1e-3], [np.vstack([FIRMS, [6, 12]]), 1e-3]),
    (columns._may_name_total, ["Total Energy"], ["Bank of All Trades"]),
    (columns._is_summary_column, ["Sum", 2 * FIRMS.sum(1), FIRMS], ["SUM", 2 * FIRMS.sum(1), FIRMS]),
    (columns._equals_sum, [FIRMS.sum(1), FIRMS], [FIRMS.sum(1) * 1.01, FIRMS]),
    (columns._covers_parts, [FIRMS.sum(1) * 1.2, FIRMS], [FIRMS.mean(1), FIRMS]),
    (columns._is_weighted_return, [RETURNS.mean(1), RETURNS], [RETURNS.sum(1), RETURNS]),
]


@pytest.mark.parametrize(("rule", "fitting", "other"), RULES, ids=[rule.__name__ for rule, *_ in RULES])
def test_rule(rule, fitting, other):
    assert rule(*fitting)
    assert not rule(*other)


def test_each_sense_of_a_label():
    labels = ["Weighted average", "Grand total", "Total", "Total commercial banks", "Alder"]
    assert list(map(sense_of_label, labels)) == [*LabelSense, None]


def places(header):
    """The columns, key and identifier of a table whose first heading is its key."""
    wanted = {name: at for at, name in enumerate(header) if name not in ("id", "city", "group name", "x")}
    return wanted, header[0], header.index("id") if "id" in header else None


def sense(header, *rows):
    """Of the last row's label."""
    table = TableRows.of([header, *rows], 0, list(range(1, len(rows) + 1)), *places(header))
    return table.sense(len(rows), table.label_column(len(rows)))


def sifted(header, *rows):
    """The first cells of the rows that are kept, and what is said."""
    grid = [header, *rows]
    with gathering() as said:
        kept = without_totals(grid, "banks", 0, list(range(1, len(grid))), *places(header))
    return [grid[row][0] for row in kept], " | ".join(notice.cause for notice in said)


def test_a_label_outside_the_name_column_counts_only_where_that_is_blank():
    assert sense(["bank", "x"], [None, "Subtotal"]) is LabelSense.TOTAL
    assert sense(["bank", "x"], ["Alder", "Subtotal"]) is None


def test_an_indicator_may_speak_of_a_total():
    assert sense(["indicator"], ["Loans to total assets"]) is None
    assert sense(["bank"], ["Loans to total assets"]) is LabelSense.HINT


def test_total_with_a_code_is_a_name():
    assert sense(["bank", "id"], ["Total", 17.0]) is None
    assert sense(["bank", "id"], ["Total", None]) is LabelSense.TOTAL


def test_all_and_a_town_called_industry_only_hint():
    assert sense(["bank"], ["All"]) is sense(["bank", "city"], [None, "Industry"]) is LabelSense.HINT
    assert sense(["bank", "x"], [None, "Industry"]) is LabelSense.TOTAL


def test_total_with_a_date_is_a_firm_and_no_bank():
    assert sense(["firm", "date"], ["Total", "2020Q1"]) is None
    assert sense(["bank", "date"], ["Total", "2020Q1"]) is LabelSense.TOTAL


def test_total_among_bare_names_is_a_firm():
    assert sense(["firm", "debt"], ["A", None], ["Total", None]) is None
    assert sense(["firm", "debt"], ["A", 1.0], ["Total", None]) is LabelSense.TOTAL


def test_total_with_a_sector_is_a_firm_unless_it_adds_up():
    header, rows = ["firm", "loans", "cash", "sector"], [[*row, "Banks"] for row in BANKS]
    assert sense(header, *rows, ["Total", 9.0, 9.0, "Energy"]) is None
    assert sense(header, *rows, ["Total", 9.0, 9.0, "All sectors"]) is LabelSense.TOTAL
    assert sense(header, *rows, ["Total", 4.0, 6.0, "Banks"]) is LabelSense.TOTAL


def test_a_statistic_or_a_plain_total_is_believed():
    kept, said = sifted(HEADER, *BANKS, ["Median", 9.0, 9.0], ["Subtotal", 9.0, 9.0])
    assert kept == ["A", "B"]
    assert "a statistic (Median)" in said and "a total (Subtotal)" in said


def test_a_nameless_row_is_a_total_only_if_it_adds_up():
    assert sifted(HEADER, *BANKS, [None, 4.0, 6.0])[0] == ["A", "B"]
    assert sifted(HEADER, *BANKS, [None, 4.0, 7.0]) == (["A", "B", None], "")


def test_a_hint_adds_up_from_its_group_or_from_all():
    group = [["C", 5.0, 6.0], ["D", 7.0, 8.0], ["Total rural", 12.0, 14.0]]
    rows = [*BANKS, ["Total urban", 4.0, 6.0], *group, ["Total licensed", 16.0, 20.0]]
    assert sifted(HEADER, *rows)[0] == list("ABCD")


def test_after_many_doubts_only_the_last_row_is_added_up():
    doubts, total = [[None, 1.0, 0.0]] * 20, [None, 24.0, 6.0]
    assert len(sifted(HEADER, *BANKS, *doubts, total)[0]) == 22
    assert len(sifted(HEADER, *BANKS, *doubts, total, ["C", 1.0, 1.0])[0]) == 24


def test_a_hint_that_does_not_add_up_is_warned_of_unless_cleared():
    assert "is counted as data" in sifted(HEADER, *BANKS, ["All", 9.0, 9.0])[1]
    assert sifted(HEADER, ["All", 9.0, 9.0], *BANKS)[1] == ""


def test_a_last_sum_in_a_table_without_names_is_counted_with_a_warning():
    kept, said = sifted(HEADER, *([None, size, 2 * size] for size in (1.0, 2.0, 4.0, 7.0)))
    assert len(kept) == 4 and "is the sum or mean" in said
