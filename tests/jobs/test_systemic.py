import datetime as dt

import pytest

from finstab_xl import udfs
from finstab_xl.errors import FinstabError
from finstab_xl.jobs.memory import LaidOut, NamedGrids, Overridden
from finstab_xl.jobs.run import run_job
from finstab_xl.layout.area import Area
from finstab_xl.books.systemic_banks.example import NAMES, example

DATA = example()
INPUTS = {
    "prices": DATA.prices,
    "share_index": DATA.index,
    "market_values": DATA.market_values,
    "liabilities": DATA.liabilities,
}


def history(inputs, options=None):
    grids = {**inputs, "options": [[options]], "history_from": [[None]], "history_to": [[None]]}
    report = run_job(
        "systemic", NamedGrids("test", {name: ("", grid) for name, grid in grids.items()}), live=False
    )
    table = LaidOut("", report.sheets).read(Area("SRISK by bank", 3, 0, report.summary["months"], 16))
    return {row[0]: row[1:] for row in table}


def test_each_month_is_what_the_formula_gives():
    found = history(INPUTS, "method=beta; k=0.1")
    table = udfs.SRISK_BANKS(*INPUTS.values(), None, f"method=beta; k=0.1; months={len(found)}")
    assert len(found) == 25
    for date, bank, *_, srisk, _, _, _, _, _ in table[1:]:
        assert found[dt.date.fromisoformat(date)][NAMES.index(bank)] == srisk


def test_no_month_changes_when_later_data_are_altered_or_removed():
    cut = dt.date(2024, 2, 29)
    expected = {date: row for date, row in history(INPUTS).items() if date <= cut}
    shorter = {name: [grid[0], *(row for row in grid[1:] if row[0] <= cut)] for name, grid in INPUTS.items()}
    assert history(shorter) == expected
    doubled = {
        name: shorter[name] + [[row[0], *(2 * x for x in row[1:])] for row in grid[len(shorter[name]) :]]
        for name, grid in INPUTS.items()
    }
    found = history(doubled)
    assert {date: found[date] for date in expected} == expected
    assert found != history(INPUTS)


def test_a_run_without_any_result_says_why():
    with pytest.raises(FinstabError, match="too few tail days"):
        history(INPUTS, "threshold=0.3")


class Quarters:
    """A workbook with a log, in memory. Each run sees the sheets of those before."""

    def __init__(self):
        self.sheets = {}

    def run(self, **changes):
        blanks = {
            name: [[None]] for name in ("history_from", "history_to", "data_date", "compare_with", "unit")
        }
        inputs = {**INPUTS, **blanks, "options": [["k", 0.08]]}
        inputs |= {name: own if isinstance(own, list) else [[own]] for name, own in changes.items()}
        report = run_job(
            "systemic", Overridden(LaidOut("test", list(self.sheets.values())), inputs), live=True
        )
        self.sheets |= {sheet.name: sheet for sheet in report.sheets}
        return report

    def read(self, name):
        book = LaidOut("test", list(self.sheets.values()))
        return book.read(book.locate(name))


def shortfalls(date, options=None):
    return {row[1]: max(row[8], 0) for row in udfs.SRISK_BANKS(*INPUTS.values(), date, options)[1:]}


def test_a_run_ends_at_the_data_date_and_splits_the_change_since_the_chosen_run():
    book, start = Quarters(), dt.date(2024, 12, 1)
    first = book.run(data_date=dt.date(2025, 1, 15), history_from=start).summary
    old, new = shortfalls("2025-01-15"), shortfalls(None, "k=0.1")
    assert (first["date"], first["months"]) == ("2025-01-15", 2) and not book.read("srisk_change")[1:]
    assert first["total_srisk"] == pytest.approx(sum(old.values()))
    book.run(data_date=dt.date(2025, 3, 31), history_from=start)
    without_a = [[row[0], *row[2:]] for row in DATA.prices]
    last = book.run(prices=without_a, options=[["k", 0.1]], compare_with=1, history_from=start).summary
    _, total, *banks = book.read("srisk_change")
    for name, then, *parts, now in banks:
        assert (then, now) == pytest.approx((old[name], 0 if name == "Bank A" else new[name]))
        assert sum(parts) == pytest.approx(now - then)
    assert total[1:] == pytest.approx([sum(column) for column in list(zip(*banks, strict=True))[1:]])
    assert (last["compared_with_run"], last["change_by_banks_added"]) == (1, 0)
    assert (
        last["change_by_banks_gone"] == pytest.approx(-old["Bank A"]) and last["change_by_capital_ratio"] > 0
    )
    assert book.read("run_facts")[0][3].endswith("changed settings: k.")


def test_runs_in_different_units_are_not_compared():
    book, start = Quarters(), dt.date(2025, 6, 1)
    book.run(unit="billion", history_from=start)
    report = book.run(unit="million", history_from=start)
    assert "not compared" in report.warnings[0] and book.read("run_change") == [[None] * 8]
