import datetime as dt
import json
import subprocess
import sys

import openpyxl
import pytest
from support import us_market
from support.workbooks import WORKBOOKS

from finstab_xl.files.read.input_file import read_file
from finstab_xl.jobs.run import run_job


def filled(folder, path, **settings):
    """A blank workbook with the twenty US firms, never calculated."""
    book = openpyxl.load_workbook(WORKBOOKS / "blank" / "systemic_banks.xlsx")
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
