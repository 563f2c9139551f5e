import datetime as dt

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from finstab_xl.cells.panels import read_panel
from finstab_xl.errors import Missing, Notice
from finstab_xl.jobs.history import Measure, history_dates, history_sheets, leading, visit
from finstab_xl.jobs.memory import LaidOut
from finstab_xl.jobs.run import Run
from finstab_xl.layout.sheet import Sheet
from finstab_xl.measures.market.repeats import report_once
from finstab_xl.notices import gathering
from finstab_xl.books.kit.invented_market import dated_grid, invented_market

NAMES = [f"Bank {number}" for number in range(12)]
MARKET = invented_market(dt.date(2020, 1, 1), dt.date(2020, 12, 15), [1] * 12, [0.2] * 12, seed=1)


def test_a_history_sees_no_later_data_and_keeps_every_firm():
    sheet = Sheet("Prices")
    sheet.grid(3, 0, dated_grid(MARKET.dates, NAMES, MARKET.prices))
    sheet.names["prices"] = sheet.area(3, 0, 301, 16)
    shares = []
    with gathering() as problems:
        run = Run(LaidOut("book", [sheet]), True, shares.append, dt.datetime(2021, 1, 1), problems)
        panel = read_panel(run.read_table("prices"), "prices")
        dates = history_dates(panel.dates, "quarter", 100)
        values = np.array(visit(run, dates, [panel], lambda date, known: known.values[-1]))
        report_once((date, Notice("Bank 1: failed")) for date in dates)
        history, full, _ = history_sheets(run, "Title", "Headline", dates, [Measure("Price", NAMES, values)])
    assert dates == [dt.date(2020, 6, 30), dt.date(2020, 9, 30)]
    assert_array_equal(values, MARKET.prices[[MARKET.dates.index(date) for date in dates]])
    assert shares == [0, 0.5, 1]
    assert run.warnings() == ["Bank 1: failed (2 dates, 2020-06-30 to 2020-09-30)"]
    assert len(history.charts[0].series) == 9
    assert LaidOut("out", [full]).read(full.area(2, 0, 3, 13)) == dated_grid(dates, NAMES, values)


def test_five_charts_share_the_first_page_and_a_wide_table_takes_several():
    run = Run(LaidOut("book", []), False, lambda share: None, dt.datetime(2021, 1, 1), [])
    wide = Measure("Wide", [f"Bank {number}" for number in range(60)], -np.ones((1, 60)), chart="stacked")
    measures = [*[Measure("Narrow", ["A"], np.ones((1, 1)))] * 4, wide]
    history, full, _ = history_sheets(run, "Title", "Headline", [dt.date(2020, 6, 30)], measures)
    assert [chart.place.a1 for chart in history.charts] == [
        "A6:L24",
        "A26:F44",
        "G26:L44",
        "A46:F64",
        "G46:L64",
    ]
    assert [["Wide, with negative figures as 0"]] in [block.values for block in history.blocks]
    assert (full.pages_wide, full.print_titles.a1) == (6, "A3")


def test_a_stack_keeps_the_total_of_positive_values():
    values = np.array([[1, 9, -4, 2, np.nan], [7, 0, 3, 1, 1]])
    names, shown = leading(Measure("SRISK", list("ABCDE"), values, chart="stacked", top=2))
    assert names == ["B", "A", "3 others"]
    assert_array_equal(shown, [[9, 1, 2], [0, 7, 5]])


def test_lines_show_the_worst_and_the_median_of_the_rest():
    values = np.array([[np.nan, 5, 1, 3, 10]])
    names, shown = leading(Measure("DD", list("ABCDE"), values, top=1, low_is_worse=True))
    assert names == ["C", "Median of 4 others"]
    assert_array_equal(shown, [[1, 5]])


def test_too_short_a_history_says_what_it_has():
    with pytest.raises(Missing, match="250 days from 2020-01-01"):
        history_dates(np.array(MARKET.dates, dtype="datetime64[D]"), "month", 500)
