"""`finstab-xl new`. All data are invented."""

import datetime as dt
import json

import openpyxl
import pytest
from support.written import read_back

from finstab_xl.commands import TEMPLATES

# With no correlation both banks fail with chance 0.01, so the loss at 99.97% is 60 of 400.
BANKS = "Name,Total deposits,Insured deposits,LGD\n=A1,100,40,0.5\nB,300,80,0.5\nTotal,400,120,\n"
FUND = "new", "target_fund", "-o", "out.xlsx"
DAYS = [dt.date(2024, 1, 15) + dt.timedelta(day) for day in range(3)]


@pytest.fixture(autouse=True)
def _banks(csv):
    csv(BANKS, "banks.csv")


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda own: own.key)
def test_with_no_data_it_is_the_shipped_workbook(cli, tmp_path, template):
    for flags, path in (((), template.blank_path), (("--example",), template.path)):
        cli("new", template.key, "-o", "out.xlsx", *flags)
        assert (tmp_path / "out.xlsx").read_bytes() == path.read_bytes()


def test_a_filled_workbook_runs_uncalculated(cli):
    settings = "institution=007", "data_date=30 Sep 2026", "pd=10%", "rho=0", "liquidity_band=1"
    printed = cli(*FUND, "--data", "banks=banks.csv", *(f"--set={own}" for own in settings))
    assert "read 2 rows" in printed.out and "banks.csv!A4" in printed.out + printed.err
    banks, *cells = read_back("banks", "institution", "data_date", "pd")
    assert banks[1:] == [["=A1", 100, 40, 0.5], ["B", 300, 80, 0.5]]
    assert cells == [[["007"]], [[dt.datetime(2026, 9, 30)]], [[0.1]]]
    printed = cli("run", "out.xlsx", "--json", "--confidence", "0.9997", "--draws", "20000")
    assert json.loads(printed.out)["target_ratio"] == pytest.approx(0.15)
    assert "example" not in printed.err.lower()


def test_a_run_warns_of_the_example_that_is_left(cli):
    cli(*FUND, "--example", "--data", "banks=banks.csv")
    assert len(read_back("banks")[0]) == 3
    assert "example" in cli("run", "out.xlsx", "--draws", "20000").err.lower()


def test_one_workbook_gives_prices_an_index_and_market_values(cli):
    file = openpyxl.Workbook()
    for title, header in (("Quotes", ["XU", "A", "B"]), ("Market values", ["A", "B"])):
        sheet = file.create_sheet(title)
        for line in (["Date", *header], *([day, *["1,234"] * len(header)] for day in DAYS)):
            sheet.append(line)
    file.save("all#1.xlsx")
    data = [f"--data={name}=all#1.xlsx" for name in ("prices", "index", "market_values")]
    new = "new", "systemic_banks", "-o", "out.xlsx", *data, "--sheet=prices=Quotes", "--sheet=index=Quotes"
    assert '"XU" is taken for the index' in cli(*new, "--decimal=comma").out
    prices, index = read_back("prices", "share_index")
    assert (prices[0][1:], index[0][1:], index[1][1:]) == (["A", "B"], ["XU"], [1.234])


def test_a_column_and_an_encoding_can_be_named(cli, tmp_path):
    (tmp_path / "r.csv").write_text("date,Krátká,Dlouhá ř\n2024-01-15,0.01,0.02\n", encoding="cp1250")
    cli("new", "distance_to_default", "-o", "out.xlsx", "--data=rate=r.csv#Dlouhá ř", "--encoding=cp1250")
    assert [line[1] for line in read_back("rate")[0]] == ["Dlouhá ř", 0.02]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("new", "fund", "-o", "out.xlsx"), "expected one of target_fund, stability_index"),
        ((*FUND, "--data", "bank=banks.csv"), "it has banks (Banks), failure_counts"),
        ((*FUND, "--data", "banks.csv"), "expected NAME=FILE"),
        ((*FUND, "--data", "banks=none.csv"), "no such file"),
        ((*FUND, "--data", "banks=banks.csv", "--where", "scorecard:a=b"), "no --data gives a file"),
        ((*FUND, "--data", "banks=banks.csv", "--column", "banks=LGD"), "expected NAME:ROLE=HEADING"),
        ((*FUND, "--data", "banks=banks.csv", "--column", "banks:loss=LGD"), "has no column loss"),
        ((*FUND, "--data", "banks=banks.csv", "--column", "banks:pd=LGD2"), 'the nearest is "LGD"'),
        ((*FUND, "--data", "banks=banks.csv", "--where", "banks:name=Z"), "that column has =A1, B"),
        ((*FUND, "--data", "banks=banks.csv", "--resample", "banks=year:mean"), "as they are dated"),
        ((*FUND, "--where", "banks:name=B"), "are for the files of --data"),
        ((*FUND, "--set", "institute=X"), "the nearest is institution"),
        ((*FUND, "--set", "pd=1.82"), "pd: found 1.82"),
        (("new", "target_fund", "-o", "own.xlsx", "--data", "banks=own.xlsx"), "never replaced"),
    ],
)
def test_a_mistake_writes_nothing(cli, tmp_path, arguments, cause):
    (tmp_path / "own.xlsx").write_text(BANKS)
    assert cause in cli(*arguments, status=1).err
    assert not (tmp_path / "out.xlsx").exists() and (tmp_path / "own.xlsx").read_text() == BANKS
