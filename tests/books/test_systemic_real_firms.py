"""The reports of August and November 2008, from the files as they are; and the example in LibreOffice."""

import csv
import datetime as dt
import subprocess
import sys

import pytest
from support.book_run import BookRun
from support.workbooks import named, opened, value

from finstab_xl.books.kit.run import read_workbook
from finstab_xl.books.systemic_banks import BOOK
from finstab_xl.files.read.input_file import read_file

FILES = {
    "prices": "us_prices_2002_2010",
    "share_index": "us_prices_2002_2010",
    "market_values": "us_marketcap_2002_2010",
    "liabilities": "us_balance_quarterly_2001_2010",
    "interbank_banks": "interbank_125_banks",
    "interbank_loans": "interbank_125_exposures",
    "scheme_indicators": "gsib_ofr_2016_scores",
}
SECTORS = {
    "Insurers": "AIG ALL BRK MET PRU",
    "Commercial banks": "BAC C JPM AXP BK COF PNC STT USB WFC",
    "Investment banks": "GS LEH MS",
    "Mortgage agencies": "FMCC FNMA",
}
NAMES = {"C": "Citigroup", "LEH": "Lehman Brothers", "FMCC": "Freddie Mac", "FNMA": "Fannie Mae"}


@pytest.mark.public_data
def test_august_and_november_2008(public_data, tmp_path):
    path, data = (
        tmp_path / "us.xlsx",
        [f"--data={name}={public_data / file}.csv" for name, file in FILES.items()],
    )
    command = [sys.executable, "-m", "finstab_xl", "new", "systemic_banks", *data, "-o", path]
    subprocess.run(command, check=True, capture_output=True)
    cells = read_workbook(BOOK, read_file(path))[0].cells | {
        "firms": [
            ["firm", "name", "sector"],
            *([own, NAMES.get(own), name] for name in SECTORS for own in SECTORS[name].split()),
        ],
        "currency": "USD",
        "unit": "million",
        "scheme": "basel_2013",
        "scheme_denominator": 1e4,
        "history_from": dt.date(2008, 1, 1),
    }
    august = BookRun(BOOK, **cells | {"data_date": dt.date(2008, 8, 29)})
    assert "Citigroup accounts for" in august.text("Summary")
    fallen = {"Lehman Brothers", "Freddie Mac", "Fannie Mae"}
    assert fallen <= set(august["connectedness_table"][0])
    by_value = BookRun(BOOK, **cells | {"data_date": dt.date(2008, 8, 29), "network_by": "market value"})
    assert not fallen & set(by_value["connectedness_table"][0])

    november = BookRun(BOOK, after=august, **cells | {"data_date": dt.date(2008, 11, 28)})
    assert november.chart("Summary", "Up 45% by MES and up 12% by beta")
    assert november.value("summary_firms") == "Lehman Brothers has failed, and is not counted."
    lehman = next(row[6] for row in august["market_results"] if row[0] == "Lehman Brothers")
    assert november.report.summary["change_by_banks_gone"] == pytest.approx(-lehman)
    assert sum(november.chart("Summary", "Commercial banks")[1]) == pytest.approx(
        november.value("total_srisk") / 1e3
    )
    with (public_data / "gsib_ofr_2016_scores.csv").open() as file:
        published = {row["bank"]: int(row["published_score"]) for row in csv.DictReader(file)}
    assert {row[0]: round(row[1]) for row in november["scheme_results"][1:]} == published
    assert not [own for own in november.context.findings if own.severity == 0]


@pytest.mark.libreoffice
def test_the_live_sheets_recalculate_and_the_button_runs(office):
    stored = BookRun(BOOK, True)
    with opened(office, "systemic_banks") as book:
        book.recalculate()
        for name in (
            "live_srisk",
            "live_shares",
            "market_value_statistics",
            "by_month",
            "market_by_month",
            "own_lrmes",
        ):
            assert named(book, name) == [pytest.approx(row) for row in stored[name]], name
        book.write(book.locate("cost_amount"), [[1000.0]])
        book.write(book.locate("option_method"), [["beta"]])
        assert not [text for text in book.press("history") if "rror" in text]
        assert value(book, "total_srisk") == pytest.approx(
            BookRun(BOOK, True, option_method="beta").value("total_srisk")
        )
        assert sum(row[2] for row in named(book, "surcharges_by_srisk")[1:]) == pytest.approx(1000)
