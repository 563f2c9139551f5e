"""Delta CoVaR and connectedness in Run history, against the formulas. The banks are invented."""

import datetime as dt

import numpy as np
import pytest
from support import us_market as us

from finstab_xl import udfs
from finstab_xl.jobs.memory import LaidOut, NamedGrids
from finstab_xl.jobs.run import run_job
from finstab_xl.books.systemic_banks.example import example

DATA = example()
INPUTS = {
    "prices": DATA.prices,
    "share_index": DATA.index,
    "market_values": DATA.market_values,
    "liabilities": DATA.liabilities,
}
CUT = dt.date(2024, 4, 30)


def run(settings, options=None, end=CUT, start=dt.date(2024, 2, 1), **inputs):
    grids = INPUTS | inputs | {"options": [[options]], "spillover_options": [[settings]]}
    grids |= {"history_from": [[start]], "history_to": [[end]]}
    report = run_job(
        "systemic", NamedGrids("test", {name: ("", grid) for name, grid in grids.items()}), live=False
    )
    book = LaidOut("", report.sheets)
    return report, lambda name: book.read(book.locate(name))


def returns(prices, count, names=None):
    header, *rows = udfs.EQUITY_RETURNS(prices, f"to={CUT}")
    places = [0, *map(header.index, names or header[1:])]
    return [[row[at] for at in places] for row in [header, *rows[-count:]]]


def test_a_month_is_what_the_formulas_give_on_the_data_known_then():
    skip = "skip_days=Bank A:2024-03-05"
    model = "lags=1; horizon=5; method=cholesky"
    report, read = run(
        f"covar_level=0.1; covar_window=300; network_banks=4; network_window=200; {model}", skip
    )
    (expected,) = udfs.DELTA_COVAR(returns(DATA.prices, 300), returns(DATA.index, 300), 0.1, skip)
    assert read("history_table_4")[-1][1:] == pytest.approx(expected)
    sizes = next(row for row in DATA.market_values if row[0] == CUT)
    largest = [name for _, name in sorted(zip(sizes[1:], DATA.prices[0][1:], strict=True))][:-5:-1]
    series = returns(DATA.prices, 200, largest)
    table = udfs.CONNECTEDNESS(series, f"{model}; {skip}; output=table")
    assert [row[:5] for row in read("connectedness_table")[1:5]] == [pytest.approx(row) for row in table[1:]]
    total = udfs.CONNECTEDNESS(series, f"{model}; {skip}")
    assert read("history_chart_5")[-1][1] == read("connectedness_table")[5][-1] == pytest.approx(total)
    assert not report.doubts


def test_a_dead_price_gives_its_place_to_the_next_bank():
    frozen = next(row[1] for row in DATA.prices if row[0] == dt.date(2024, 3, 15))
    prices = [
        DATA.prices[0],
        *([d, frozen if d > dt.date(2024, 3, 15) else a, *rest] for d, a, *rest in DATA.prices[1:]),
    ]
    assert "Bank A" in run("network_banks=5")[1]("connectedness_table")[0]
    _, read = run("network_banks=5", prices=prices)
    assert "Bank A" not in read("connectedness_table")[0] and len(read("connectedness_table")[0]) == 7
    assert [row[1] is None for row in read("history_table_4")[1:]] == [False, False, True]


def test_too_short_a_history_spoils_nothing_else():
    report, read = run("network_window=1000")
    assert report.summary["total_srisk"] > 0 and len(read("connectedness_table")) == 1
    assert any("expected the network_window of 1000" in text for text in report.warnings)


def test_a_changing_number_of_banks_gets_a_warning():
    report, _ = run("network_banks=15; network_window=330", end=dt.date(2024, 6, 30))
    assert any("among 14 to 15 banks" in text for text in report.doubts)


def texts(report, name):
    (sheet,) = (own for own in report.sheets if own.name == name)
    return " ".join(str(cell) for block in sheet.blocks for row in block.values for cell in row)


def test_the_default_window_gives_way_to_a_year_and_the_sheets_say_so():
    report, read = run(None)
    (expected,) = udfs.DELTA_COVAR(returns(DATA.prices, 252), returns(DATA.index, 252))
    assert read("history_table_4")[-1][1:] == pytest.approx(expected)
    known = sum(row[0] <= CUT for row in DATA.prices[1:]) - 1
    for name in ("Run history", "Delta CoVaR"):
        assert "rests on the last 252 returns at every date" in texts(report, name)
        assert f"The sheet CoVaR takes {known} at {CUT}, so it differs" in texts(report, name)
    assert "differs" not in texts(run("covar_window=252")[0], "Run history")
    assert run("covar_level=0.025")[0].summary["covar_window"] == 400


def test_no_month_has_a_delta_covar_from_part_of_the_window():
    _, read = run("covar_window=450")
    assert [row[1] is None for row in read("history_table_4")[1:]] == [True, False, False]
    assert [row[-1] for row in read("history_table_4")[1:]] == [None] * 3  # it was listed late
    assert any("the history of Delta CoVaR is empty" in text for text in run("covar_window=600")[0].doubts)


def test_weekly_prices_do_not_let_the_window_of_srisk_grow():
    weekly = {"prices": DATA.prices[:1] + DATA.prices[1::5], "share_index": DATA.index[:1] + DATA.index[1::5]}
    report, read = run(None, "method=beta; window=104", None, None, **weekly)
    assert read("history_chart_1")[1][0] == dt.date(2024, 6, 30)
    assert any("the history starts at 2024-06-30" in text for text in report.doubts)
    report, _ = run(None, "method=beta", None, None, **weekly)
    assert any("the window grows from 52 to 156 weekly returns" in text for text in report.doubts)


@pytest.mark.public_data
def test_the_median_us_firm_rises_into_august_2008(public_data):
    readers = us.prices, us.index, us.market_values, us.quarterly
    inputs = {name: read(public_data) for name, read in zip(INPUTS, readers, strict=True)}
    _, read = run("covar_window=1250", None, dt.date(2008, 8, 31), None, **inputs)
    medians = {f"{row[0]:%Y-%m}": np.median(row[1:]) for row in read("history_table_4")[1:]}
    assert [round(100 * medians[month], 2) for month in ("2006-12", "2008-08")] == [0.50, 1.24]
    _, later = run(None, None, dt.date(2008, 8, 31), dt.date(2008, 7, 1), **inputs)
    assert later("history_table_4")[-1] == read("history_table_4")[-1]
