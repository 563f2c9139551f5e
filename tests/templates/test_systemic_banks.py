import datetime as dt
import json
import subprocess
import sys
from contextlib import contextmanager

import openpyxl
import pytest
from support import us_market
from support.workbooks import WORKBOOKS, named, opened, value

from finstab_xl import udfs
from finstab_xl.cells.values import CellError
from finstab_xl.files.read.input_file import read_file
from finstab_xl.jobs.run import run_job
from finstab_xl.templates.systemic_banks.example import example

DATA = example()
INPUTS = DATA.prices, DATA.index, DATA.market_values, DATA.liabilities
MARKET, INDICATORS, DESIGNATION, OWN_RETURNS, OWN_MES = range(5)


@pytest.fixture(scope="module")
def book(office):
    with opened(office, "systemic_banks") as document:
        yield document


@contextmanager
def changed(book, name, row, column, grid):
    area = book.locate(name).rows(row, len(grid)).columns(column, len(grid[0]))
    before = book.read(area)
    book.write(area, grid)
    try:
        yield
    finally:
        book.write(area, before)


def check(book, which):
    return named(book, "checks")[which][0]


def test_it_follows_a_setting_and_a_new_bank(office):
    inputs = [
        grid if grid is DATA.index else [[*grid[0], "New"], *([*row, row[2] * scale] for row in grid[1:])]
        for grid, scale in zip(INPUTS, (1, 1, 2, 3), strict=True)
    ]
    reports = [[row[0], "New", *(3 * x for x in row[2:])] for row in DATA.indicators if row[1] == "Bank B"]
    srisk = udfs.SRISK_BANKS(*inputs, None, "method=beta; months=10")
    scores = udfs.DSIB_BANKS(DATA.indicators + reports, [row[0] for row in srisk])
    with opened(office, "systemic_banks") as book:
        assert value(book, "published_check").startswith("OK")
        book.write(book.locate("option_method"), [["beta"]])
        for name, grid in zip(
            ("prices", "market_values", "liabilities"), inputs[:1] + inputs[2:], strict=True
        ):
            book.write(book.locate(name).columns(16), [row[-1:] for row in grid])
        book.write(book.locate("indicators").rows(len(DATA.indicators)), reports)
        book.write(book.locate("cost_basis"), [["share of GDP"]])
        assert named(book, "market_results")[1:] == [pytest.approx(row[1:]) for row in srisk[1:17]]
        assert named(book, "supervisory_results")[1:] == [pytest.approx(row[1:]) for row in scores[1:17]]
        classes = udfs.DSIB_CLASSIFY(srisk, scores)[1:]
        assert classes[0][:2] == ["New", "designated"]
        assert named(book, "designation")[1:] == [pytest.approx(row) for row in classes]
        for output in ("ranks", "shares", "market"):
            expected = udfs.DSIB_RANKS(srisk, scores, f"output={output}")
            assert named(book, f"{output}_by_month") == [pytest.approx(row) for row in expected]
        cost = 9100 * 0.0681
        assert named(book, "surcharges")[1:] == [
            pytest.approx([row[0], row[4], row[4] * cost, row[5], row[5] * cost]) for row in classes
        ]
        assert named(book, "checks") == [["OK"]] * 5
        assert value(book, "finstab_run_status").startswith("OUT OF DATE")


@pytest.mark.parametrize(
    ("name", "row", "column", "grid", "which", "words"),
    [
        ("own_returns", 1, 0, [row[1:2] for row in DATA.prices[-252:]], OWN_RETURNS, "look like prices"),
        ("own_returns", 1, 1, [[1.5], [-0.8]] * 126, OWN_RETURNS, "looks like percent"),
        ("own_market", 200, 0, [[None]] * 53, OWN_RETURNS, "different lengths"),
        ("own_banks", 2, 1, [[-0.025]], OWN_MES, "for a loss of 2.5% enter 0.025"),
        ("own_banks", 2, 1, [[-0.005]], OWN_MES, "enter it as a positive number"),
        ("own_banks", 2, 1, [[2.5]], OWN_MES, "for 2.5% enter 0.025"),
        ("own_banks", 2, 2, [[None]], OWN_MES, "debt: found a blank"),
        ("share_index", 700, 0, [[None, None]] * 90, MARKET, "different lengths"),
        ("prices", 770, 1, [[0.01], [-0.02]], MARKET, "look like returns"),
        ("indicators", 170, 4, [[None]], INDICATORS, "total_credit of Bank E: found a blank"),
        ("top_rank", 0, 0, [[None]], DESIGNATION, "top: found a blank"),
    ],
)
def test_a_mistake_reaches_the_checks(book, name, row, column, grid, which, words):
    with changed(book, name, row, column, grid):
        assert words in check(book, which)


def test_too_few_tail_days_reach_the_checks(book):
    with changed(book, "option_level", 0, 0, [[0.01]]):
        assert "too few tail days" in check(book, MARKET)
        assert "found 3 tail days" in check(book, OWN_RETURNS)
        assert "designated" not in [row[1] for row in named(book, "designation")]


def test_a_failure_and_a_gap_spoil_only_their_own_banks(book):
    before = {row[0]: row[7] for row in named(book, "market_results")[1:]}
    with changed(
        book, "prices", len(DATA.prices) - 2, 1, [[0.0, CellError("#N/A")], [0.0, DATA.prices[-1][2]]]
    ):
        after = {row[0]: row[7] for row in named(book, "market_results")[1:]}
        assert after.pop("Bank A") == "#N/A"
        assert isinstance(after.pop("Bank B"), float)
        assert after == {name: before[name] for name in after}
        classes = {row[0]: row[1] for row in named(book, "designation")}
        assert (classes["Bank A"], classes["Bank B"]) == ("failed", "designated")
        assert "Bank A: failed" in check(book, MARKET)


def filled(folder, path, **settings):
    """A copy of the workbook with the twenty US firms in place of the invented ones."""
    book = openpyxl.load_workbook(WORKBOOKS / "systemic_banks.xlsx")
    grids = {
        "prices": us_market.prices(folder),
        "share_index": us_market.index(folder),
        "market_values": us_market.market_values(folder),
        "liabilities": us_market.quarterly(folder),
    } | {name: [[cell]] for name, cell in settings.items()}
    for name, grid in grids.items():
        ((sheet, cells),) = book.defined_names[name].destinations
        corner = book[sheet][cells.partition(":")[0].replace("$", "")]
        for row, line in enumerate(grid):
            for column, cell in enumerate(line):
                corner.offset(row, column).value = cell
    book.save(path)
    return path


@pytest.mark.public_data
def test_the_command_line_runs_twenty_real_firms_from_2006_to_2010(public_data, tmp_path):
    path = filled(public_data, tmp_path / "us.xlsx", history_from=dt.datetime(2006, 1, 1))
    command = [sys.executable, "-m", "finstab_xl", "run", path, "-o", tmp_path / "out.xlsx", "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    summary = json.loads(done.stdout)
    assert (summary["months"], summary["date"]) == (60, "2010-12-31")
    # The liabilities of the two mortgage agencies about triple in that quarter, which is no slip of units.
    assert summary["peak_date"] == "2010-03-31"
    assert "times the figure" not in " ".join(done.stderr.split())
    assert "FNMA, 2008-09-08: a jump" in " ".join(done.stderr.split())
    assert "RuntimeWarning" not in done.stderr
    assert "LEH: failed" in done.stderr
    header, *rows = openpyxl.load_workbook(tmp_path / "out.xlsx")["SRISK by bank"].iter_rows(
        3, values_only=True
    )
    months = {f"{row[0]:%Y-%m}": dict(zip(header[1:], row[1:], strict=True)) for row in rows}
    august = months["2008-08"]
    assert max(august, key=august.get) == "C"
    assert august["LEH"] > 0 > august["BRK"]
    assert [name for name, srisk in months["2008-09"].items() if srisk is None] == ["LEH"]


@pytest.mark.public_data
@pytest.mark.parametrize("method", ["beta", "simulated"])
def test_the_other_methods_run_on_the_real_firms(public_data, tmp_path, method):
    span = {"history_from": dt.datetime(2008, 8, 1), "history_to": dt.datetime(2008, 9, 30)}
    path = filled(public_data, tmp_path / "us.xlsx", option_method=method, **span)
    summary = run_job("systemic", read_file(path), live=False).summary
    assert (summary["method"], summary["months"], summary["banks_without_result"]) == (method, 2, 1)
    assert 400_000 < summary["total_srisk"] < 1_200_000
