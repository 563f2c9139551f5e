"""What a run keeps. All data are invented."""

import numpy as np
import pytest
from support.fund_book import fund_inputs

from finstab_xl.books.kit.history import without_noise
from finstab_xl.books.kit.store import store_sheet, stored_cells, stored_results
from finstab_xl.errors import Missing
from finstab_xl.jobs.memory import LaidOut

ROWS = [[4e4 + day, *line] for day, line in enumerate(np.random.default_rng(1).random((3000, 10)).tolist())]
HEADER = ["date", *"ABCDEFGHIJ"]


@pytest.mark.parametrize("order", [1, -1], ids=["oldest first", "newest first"])
def test_a_new_quarter_of_a_large_table_adds_little_and_both_runs_come_back_exactly(order):
    tables = [HEADER, *ROWS[:-65][::order]], [HEADER, *ROWS[::order]]
    first, holders = store_sheet("1", 1, fund_inputs(banks=tables[0]), {}, {})
    second, _ = store_sheet("2", 2, fund_inputs(banks=tables[1]), {"firms": [["A", 0.1 + 0.2]]}, holders)
    book = LaidOut("", [first, second])
    assert tuple(stored_cells(book, number)["banks"] for number in (1, 2)) == tables
    assert stored_results(book, 2) == {"firms": [["A", 0.1 + 0.2]]}
    assert len(str(second.cells())) < len(str(first.cells())) / 5


def test_stretches_that_are_alike_are_all_kept():
    table = [HEADER, *ROWS[:1000] * 3]
    sheet, _ = store_sheet("1", 1, fund_inputs(banks=table), {}, {})
    assert stored_cells(LaidOut("", [sheet]), 1)["banks"] == table


def test_a_run_that_kept_only_results_cannot_be_restored():
    book = LaidOut("", [store_sheet("1", 1, None, {"firms": [["A"]]}, {})[0]])
    assert stored_results(book, 1) == {"firms": [["A"]]}
    with pytest.raises(Missing, match="did not keep its inputs"):
        stored_cells(book, 1)


def test_a_kept_figure_differs_from_todays_only_by_more_than_its_last_digits():
    kept = {"firms": [["A", 0.1 + 0.2, 1.0], ["Gone", 0.1 + 0.2, 2.0]]}
    assert without_noise(kept, {"firms": [["A", 0.3, 1.000001]]}) == {
        "firms": [["A", 0.3, 1.0], kept["firms"][1]]
    }
