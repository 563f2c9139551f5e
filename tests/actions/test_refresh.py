"""`finstab-xl refresh`. All data are invented, but in the tests on public files."""

import datetime as dt
import zipfile

import numpy as np
import openpyxl
import pytest
from openpyxl.comments import Comment
from support.written import read_back

from finstab_xl.actions.left_behind import RecordingFile, left_behind, what_is_ours
from finstab_xl.books.kit.declare import book_of
from finstab_xl.books.kit.run import read_workbook
from finstab_xl.commands import FUND, TEMPLATES
from finstab_xl.files.read.input_file import read_file

JUNE = "NAME,REPDTE,DEP,DEPINS,lgd,staff\nReed,20230630,900,500,0.3,9\nAsh,20230630,700,420,0.4,8\n"
SEPTEMBER = JUNE + "Reed,20230930,910,500,0.3,9\nElm,20230930,300,100,0.4,3\n"
READING = (
    "--column=banks:total_deposits=DEP",
    "--column=banks:insured_deposits=DEPINS",
    "--set=data_date=2023-06-30",
    "--set=draws=10000",
)
REFRESH = "refresh", "old.xlsx", "-o", "out.xlsx"


@pytest.fixture
def fund(cli, csv):
    flags = "--where=banks:REPDTE=20230630", "--set=run_name=June", "--run"
    cli("new", "target_fund", "-o", "old.xlsx", f"--data=banks={csv(JUNE, 'june.csv')}", *READING, *flags)


def test_the_next_file_is_read_alike_and_run_and_its_changes_are_told(fund, cli, csv, tmp_path):
    before = (tmp_path / "old.xlsx").read_bytes()
    said = cli(*REFRESH, csv(SEPTEMBER, "download (2).csv"))
    assert "total_deposits of Reed, from 900 to 910" in said.out and "In: Elm.\n  Out: Ash." in said.out
    assert "not carried" not in said.err and (tmp_path / "old.xlsx").read_bytes() == before
    banks, date, log = read_back("banks", "data_date", "finstab_run_log")
    assert [line[:3] for line in banks[1:]] == [["Reed", 910, 500], ["Elm", 300, 100]]
    assert date == [[dt.datetime(2023, 9, 30)]]
    assert [(line[2], line[3], "June" in line) for line in log[1:]] == [
        ("2023-06-30", "official", True),
        ("2023-09-30", "official", False),
    ]
    cli("refresh", "out.xlsx", csv(SEPTEMBER + "Fir,20231231,50,20,0.4,1\n"), "-o", "third.xlsx")
    assert read_back("banks", path="third.xlsx")[0][1][:3] == ["Fir", 50, 20]


def test_no_folder_is_kept(fund, tmp_path):
    with zipfile.ZipFile(tmp_path / "old.xlsx") as file:
        content = b"".join(map(file.read, file.namelist()))
    assert b"june.csv" in content and tmp_path.name.encode() not in content


@pytest.mark.parametrize(
    ("old", "new", "difference"),
    [
        ("DEPINS", "COVERED", 'no longer has "DEPINS" (for insured_deposits), and now has COVERED'),
        ("lgd", "loss", 'no longer has "lgd"'),
        ("staff", "pd", '"pd" would now be read as pd'),
        ("DEP,", "DEP (USD m),", '"DEP (USD m)" in place of "DEP"'),
        ("NAME,REPDTE,DEP,DEPINS,lgd,staff", "a,b,c,d,e,f", "the headings of no file"),
    ],
)
def test_a_changed_shape_is_refused_with_the_difference(fund, cli, csv, tmp_path, old, new, difference):
    assert difference in cli(*REFRESH, csv(SEPTEMBER.replace(old, new)), status=1).err
    assert not (tmp_path / "out.xlsx").exists()


@pytest.mark.parametrize("named", ["", "banks="])
def test_a_new_heading_can_be_named_and_is_then_remembered(fund, cli, csv, named):
    path = csv(SEPTEMBER.replace("DEPINS", "COVERED"))
    cli(*REFRESH, f"{named}{path}", "--column=banks:insured_deposits=COVERED")
    assert read_back("banks")[0][2][:3] == ["Elm", 300, 100]
    assert "Nothing has changed" in cli("refresh", "out.xlsx", path, "-o", "third.xlsx").out


def test_the_order_of_columns_and_those_not_used_do_not_matter(fund, cli, csv):
    cli(*REFRESH, csv("lgd,DEPINS,branches,DEP,REPDTE,NAME\n0.3,500,4,910,20230930,Reed\n"))
    assert read_back("banks")[0][1][:3] == ["Reed", 910, 500]


def test_data_that_cannot_be_run_write_nothing(fund, cli, csv, tmp_path):
    assert "cannot be run" in cli(*REFRESH, csv(SEPTEMBER.replace("910", "tbc")), status=1).err
    assert not (tmp_path / "out.xlsx").exists()


def test_a_thousandfold_change_is_named(fund, cli, csv):
    text = SEPTEMBER.replace("910,500", "910000,500000").replace("300,100", "300000,100000")
    assert "times larger than before" in cli(*REFRESH, csv(text)).err


def test_the_users_sheet_is_carried_and_what_is_not_is_named(fund, cli, csv):
    book = openpyxl.load_workbook("old.xlsx")
    book.create_sheet("Mine")["A1"] = "=ROWS(banks)"
    book["Banks"]["A6"].comment = Comment("ask again", "")
    book.save("old.xlsx")
    assert '"ask again"' in cli(*REFRESH, csv(SEPTEMBER)).err
    assert openpyxl.load_workbook("out.xlsx")["Mine"]["A1"].value == "=ROWS(banks)"


def test_joined_files_must_both_come_and_a_date_that_they_lack_is_asked_for(cli, csv):
    first, second = "bank,total_deposits,lgd\nA,{},0.3\nB,7,0.3\n", "bank,insured_deposits\nB,4\nA,{}\n"
    data = [
        f"--data=banks={csv(text.format(5), name)}" for text, name in ((first, "a.csv"), (second, "b.csv"))
    ]
    cli("new", "target_fund", "-o", "old.xlsx", *data, *READING[2:])
    later = csv(second.format(6), "x.csv"), csv(first.format(9), "y.csv")
    assert "also filled from a.csv" in cli(*REFRESH, later[0], status=1).err
    assert "--set data_date" in cli(*REFRESH, *later).err
    assert read_back("banks")[0][1] == ["A", 9, 6, 0.3]
    assert "--set data_date" not in cli(*REFRESH, *later, "--set=data_date=2023-09-30").err


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda own: own.key)
def test_nothing_in_an_example_is_taken_for_the_users_own(template):
    book, file = book_of(template.key), RecordingFile(read_file(template.path))
    read_workbook(book, file)
    assert list(left_behind(template.path, what_is_ours(book, file.file), file)) == []


def test_a_workbook_that_remembers_nothing_says_so(cli, csv):
    assert "remembers no import" in cli("refresh", FUND.path, csv(JUNE), "-o", "out.xlsx", status=1).err


DAYS = np.busday_offset("2022-06-01", range(400)).tolist()
WALKS = np.exp(
    np.cumsum(np.random.default_rng(1).normal(0, 0.01, (400, 4)) @ np.triu(np.ones((4, 4))) / 2, 0)
)


def market(csv, name, days, size, firms="ABC", header=None):
    columns = ["IABC".index(firm) for firm in firms]
    lines = (",".join([str(DAYS[at]), *(f"{size * WALKS[at, own]:.4f}" for own in columns)]) for at in days)
    return csv("\n".join([header or ",".join(["Date", *firms]).replace(",I", ",Index"), *lines]), name)


@pytest.fixture
def systemic(cli, csv):
    quotes = market(csv, "quotes.csv", range(330), 40, "IABC")
    files = {
        "prices": quotes,
        "share_index": quotes,
        "market_values": market(csv, "values.csv", range(330), 4000),
        "liabilities": market(csv, "debt.csv", range(20, 330, 65), 60000),
    }
    cli("new", "systemic_banks", "-o", "old.xlsx", *(f"--data={name}={path}" for name, path in files.items()))


def test_files_with_the_same_headings_are_told_apart_by_their_figures(systemic, cli, csv):
    later = range(325, 400)
    files = (
        market(csv, "values.csv", [345], 60000),
        market(csv, "debt.csv", later, 4000),
    )  # their names mislead
    said = cli(*REFRESH, *files, market(csv, "3.csv", later, 40, "IABC")).out
    assert said.count("70 periods added") == 3 and "revised" not in said
    for grid, size in zip(
        read_back("prices", "market_values", "liabilities"), (40, 4000, 60000), strict=True
    ):
        assert grid[-1][1:] == pytest.approx(size * WALKS[399 if size < 60000 else 345, 1:], abs=1e-4)
    assert len(read_back("share_index")[0]) == 401


def test_revisions_and_a_firm_that_has_gone_are_told(systemic, cli, csv):
    said = cli(*REFRESH, market(csv, "1.csv", range(328, 400), 4040, "AB")).out
    assert "4 figures revised, such as A at" in said and "Out: C." in said
    assert "Liabilities: no new file" in said
    assert read_back("market_values")[0][330][1] == pytest.approx(4040 * WALKS[329, 1], abs=1e-4)


@pytest.mark.parametrize(
    ("size", "firms", "header", "cause"),
    [
        (4e7, "ABC", None, "another quantity or unit"),
        (40, "IABC", "Date,XU,A,B,C", 'which filled Market index: it no longer has "Index"'),
        (15500, "ABC", None, "fits Market values and Liabilities alike"),
    ],
)
def test_a_doubtful_match_is_refused(systemic, cli, csv, size, firms, header, cause):
    assert cause in cli(*REFRESH, market(csv, "1.csv", range(330, 400), size, firms, header), status=1).err


def test_two_files_for_one_input_are_refused(systemic, cli, csv):
    files = (market(csv, f"{number}.csv", range(330, 400), 4000) for number in (1, 2))
    assert "two files for Market values" in cli(*REFRESH, *files, status=1).err


def test_a_rate_that_was_in_percent_stays_so_when_it_falls(cli, csv):
    files = {
        "market_values": market(csv, "values.csv", range(330), 4000),
        "liabilities": market(csv, "debt.csv", range(20, 330, 65), 60000),
        "rate": csv(f"Date,Bill\n{DAYS[0]},1.2\n{DAYS[320]},0.5\n"),
    }
    cli(
        "new",
        "distance_to_default",
        "-o",
        "old.xlsx",
        *(f"--data={name}={path}" for name, path in files.items()),
    )
    cli(*REFRESH, csv(f"Date,Bill\n{DAYS[325]},0.15\n"))
    assert [line[1] for line in read_back("rate")[0][1:]] == [0.012, 0.005, 0.0015]


@pytest.mark.public_data
def test_the_bis_file_and_the_crises_go_in_as_they_are_and_the_next_year_is_one_refresh(
    cli, csv, public_data
):
    lines = (public_data / "bis_credit_gap.csv").read_text().splitlines()
    earlier = csv("\n".join([lines[0], *(own for own in lines[1:] if own.split(",")[1] < "2019")]), "bis.csv")
    signs, groups = csv("indicator,sign\nratio,-1\ngap,-1\n", "signs.csv"), "--column=data:unused=trend"
    data = {
        "data": earlier,
        "credit": earlier,
        "crises": public_data / "banking_crises_1970_2025.csv",
        "indicators": signs,
    }
    flags = [
        *(f"--data={name}={path}" for name, path in data.items()),
        *(f"--where={name}:country=US" for name in list(data)[:3]),
    ]
    assert not cli("new", "stability_index", "-o", "old.xlsx", *flags, groups, "--set=missing=rescale").err
    said = cli(*REFRESH, public_data / "bis_credit_gap.csv").out
    assert said.count("periods added: 2019-Q1 to") == 2
    published = [own.split(",") for own in lines if own.startswith("US,")]
    credit, crises = read_back("credit", "crises")
    assert [line[1] for line in credit[1:]] == pytest.approx([float(own[2]) for own in published])
    assert [line[1] for line in crises[1:]] == [2007, 1988]


@pytest.mark.public_data
def test_the_fdics_files_and_the_call_reports_go_in_as_they_are(cli, public_data):
    data = {
        "banks": "us_banks_2022q1",
        "failure_counts": "fdic_yearly_1990_2011",
        "failure_list": "fdic_failures_1980_2024",
    }
    columns = (
        "banks:total_deposits=domestic_deposits",
        "banks:insured_deposits=domestic_deposits-uninsured_used",
        "failure_counts:banks=commercial_banks+savings_institutions",
    )
    flags = [f"--data={name}={public_data / file}.csv" for name, file in data.items()]
    assert not cli(
        "new", "target_fund", "-o", "out.xlsx", *flags, *(f"--column={own}" for own in columns)
    ).err
    banks, counts = read_back("banks", "failure_counts")
    assert len(banks) == 4845 and banks[1][:3] == ["BANK OF HANCOCK COUNTY", 73495, 73495 - 9253]
    assert counts[1][:3] == [1990, 12343 + 2815, 381]
