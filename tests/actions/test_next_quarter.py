"""Files that do not continue a workbook's data, and choices that must not be misread. All data are invented."""

import datetime as dt
import json
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest
from support.written import read_back

from finstab_xl.errors import BadValue
from finstab_xl.jobs.importing.feeds import feeds_from_text

REFRESH = "refresh", "old.xlsx", "-o", "out.xlsx"
DAYS = np.busday_offset("2022-06-01", range(400)).tolist()
WALKS = np.exp(np.cumsum(np.random.default_rng(1).normal(0, 0.01, (400, 3)), 0))


def market(days, sizes, header="Date,A,B,C"):
    lines = (",".join([str(DAYS[at]), *map("{:.3f}".format, WALKS[at] * sizes)]) for at in days)
    return "\n".join([header, *lines])


@pytest.fixture
def firms(cli, csv):
    files = {
        "market_values": csv(market(range(300), 4000), "values.csv"),
        "liabilities": csv(market(range(20, 300, 65), 60000), "debt.csv"),
    }
    data = (f"--data={name}={path}" for name, path in files.items())
    rates = csv("date,rate\n2022-01-03,0.03\n", "rate.csv")
    cli("new", "distance_to_default", "-o", "old.xlsx", *data, f"--data=rate={rates}")


@pytest.mark.parametrize(
    ("days", "sizes", "warning"),
    [
        (range(290, 330), [3600, 4000, 4000], f"a false jump: A by -10.0% at {DAYS[290]}"),
        (range(330, 360), 4000, f"no figures between {DAYS[299]} and {DAYS[330]}"),
        (range(250), 4010, f"ends at {DAYS[249]}, and the workbook's data ran to {DAYS[299]}"),
        (range(330), 8000, "A, B, C are 2.0 times larger"),
        (range(300, 330), [4e6, 4000, 4000], "the figures of A are"),
    ],
)
def test_a_file_that_does_not_continue_the_data_is_named(firms, cli, csv, days, sizes, warning):
    assert warning in cli(*REFRESH, csv(market(days, np.array(sizes)))).err


@pytest.mark.parametrize(("days", "first"), [(range(300, 330), 4000), (range(330), 3600)])
def test_new_days_and_a_whole_adjusted_history_are_quiet(firms, cli, csv, days, first):
    assert "Market values:" not in cli(*REFRESH, csv(market(days, np.array([first, 4000, 4000])))).err


def test_a_firm_whose_figures_fall_to_zero_within_a_month_is_out(firms, cli, csv):
    assert "Out: C." in cli(*REFRESH, csv(market(range(300, 320), np.array([4000, 4000, 0])))).out


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (market(range(320, 400, 21), 4000), "its figures are monthly, and the workbook's are daily"),
        (market(range(330), 4e6), "by a factor of 1,000"),
        (market(range(330), 4000, "Date,A (USD),B,C"), '"A (USD)" in place of "A"'),
    ],
    ids=["frequency", "size", "currency"],
)
def test_a_refusal_names_the_input_that_was_meant(firms, cli, csv, text, cause):
    said = cli(*REFRESH, csv(text), status=1).err
    assert cause in said and "give it as market_values=FILE" in said


def test_a_changed_sheet_is_not_passed_over(cli, tmp_path):
    book = openpyxl.Workbook()
    for name, size in (("market_values", 4000), ("liabilities", 60000)):
        sheet = book.create_sheet(name)
        for line in market(range(30), size).splitlines():
            sheet.append(line.split(","))
    book.save(tmp_path / "all.xlsx")
    data = "--data=market_values=all.xlsx", "--data=liabilities=all.xlsx"
    cli("new", "distance_to_default", "-o", "old.xlsx", *data)
    for cell, name in zip(sheet[1][1:], "XYZ", strict=True):
        cell.value = name
    book.save(tmp_path / "all.xlsx")
    assert "which filled Liabilities" in cli(*REFRESH, "all.xlsx", status=1).err


def databank(years, countries=("Chad", "Peru", "Mali")):
    lines = [
        f"{name},{name[:3].upper()},{series}," + ",".join(str(year - 2000 + at + base) for year in years)
        for at, name in enumerate(countries)
        for series, base in (("CAR", 0), ("NPL", 50))
    ]
    return "\n".join(["Country Name,Country Code,Series Name," + ",".join(map(str, years)), *lines])


@pytest.mark.parametrize("word", ["Peru", "PER"])
def test_a_country_is_kept_by_its_name_or_its_code(cli, csv, word):
    data = f"--data=data={csv(databank([2019, 2020]))}"
    cli("new", "stability_index", "-o", "out.xlsx", data, f"--where=data:country={word}")
    assert read_back("data")[0][1:] == [[2019, 20, 70], [2020, 21, 71]]


def test_another_countrys_download_does_not_continue_the_series(cli, csv):
    cli("new", "stability_index", "-o", "old.xlsx", f"--data=data={csv(databank([2019, 2020], ['Chad']))}")
    said = cli(*REFRESH, csv(databank([2021, 2022], ["Peru"])), status=1).err
    assert '"Peru" under "Country Name", in place of "Chad"' in said


def test_the_newest_year_across_is_followed_and_an_older_one_is_named(cli, csv):
    signs = csv("indicator,sign\nCAR,1\nNPL,-1\n", "signs.csv")
    data = f"--data=country_data={csv(databank([2019, 2020]))}", f"--data=indicators={signs}"
    cli("new", "country_comparison", "-o", "old.xlsx", *data, "--where=country_data:year=2020")
    assert "older" not in cli(*REFRESH, csv(databank([2019, 2020, 2021]))).err
    rows, date = read_back("country_data", "data_date")
    assert rows[1] == ["Chad", 21, 71] and date == [[dt.datetime(2021, 12, 31)]]
    assert "of 2018-12-31, and replace those of 2020-12-31" in cli(*REFRESH, csv(databank([2017, 2018]))).err


@pytest.mark.parametrize(
    ("kind", "flag", "cause"),
    [
        ("country_comparison", "country_data:period=2019", '"2019" is one period; to take it alone'),
        ("systemic_banks", "prices:firm=CAR", "among the rows"),
        ("stability_index", "data:Capital=CAR", 'found "CAR" among the rows, under "Series Name"'),
    ],
)
def test_a_choice_that_cannot_be_heeded_is_refused(cli, csv, kind, flag, cause):
    data = f"--data={flag.partition(':')[0]}={csv(databank([2019, 2020, 2021]))}"
    assert cause in cli("new", kind, "-o", "out.xlsx", data, f"--column={flag}", status=1).err


def test_a_column_of_figures_is_not_taken_for_names(cli, csv):
    flags = f"--data=prices={csv(market(range(5), 40))}", "--column=prices:firm=A"
    assert (
        '"A" cannot be read as the names'
        in cli("new", "systemic_banks", "-o", "out.xlsx", *flags, status=1).err
    )


def test_a_sum_heeds_a_row_of_units(cli, csv):
    path = csv("Period,CAR,X\nUnit,%,bn\n2020Q1,15,1\n2020Q2,16,2\n")
    flags = f"--data=data={path}", "--column=data:Sum=CAR+X"
    assert (
        "expected one unit in a sum" in cli("new", "stability_index", "-o", "out.xlsx", *flags, status=1).err
    )


def test_a_long_file_of_several_fields_is_cured_by_naming_one(cli, csv):
    lines = [
        f"2023-01-0{day},{firm},{day + ord(firm)},{day * ord(firm)}" for day in (2, 3, 4) for firm in "AB"
    ]
    path = csv("\n".join(["when,who,px,cap", *lines]))
    said = cli("new", "systemic_banks", "-o", "out.xlsx", f"--data=prices={path}", status=1).err
    assert "--column prices:figures=HEADING" in said


def banks_from(cli, csv, texts, *flags, status=0):
    data = (f"--data=banks={csv(text, name)}" for text, name in zip(texts, ("a.csv", "b.csv"), strict=False))
    said = cli("new", "target_fund", "-o", "out.xlsx", *data, *flags, status=status)
    return said.err if status else [line[:3] for line in read_back("banks")[0][1:]]


BANKS = "Inst,total_deposits,insured_deposits,Failed (1=yes)\nA,9,5,0\nB,,,0\nC,7,4,1\n"


@pytest.mark.parametrize(
    ("where", "names"),
    [("Inst!=B", "AC"), ("total_deposits!=", "AC"), ("Inst=not A,B", "C"), ("Failed (1=yes)=1", "C")],
)
def test_rows_are_left_out_by_a_value_or_a_gap(cli, csv, where, names):
    rows = banks_from(cli, csv, [BANKS], "--column=banks:names=Inst", f"--where=banks:{where}")
    assert "".join(line[0] for line in rows) == names


def test_a_heading_in_the_lower_of_two_rows_is_taken(cli, csv):
    text = "bank,Deposits,,lgd\n,Total,Insured,\nA,900,500,0.3\n"
    flags = "--column=banks:total_deposits=Total", "--column=banks:insured_deposits=Insured"
    assert banks_from(cli, csv, [text], *flags) == [["A", 900, 500]]


def test_serial_numbers_do_not_pair_one_bank_with_another(cli, csv):
    texts = "id,bank,total_deposits\n1,A,900\n2,B,700\n", "id,bank,insured_deposits\n1,B,400\n2,A,500\n"
    assert 'the same id beside "A" in a.csv and "B" in b.csv' in banks_from(cli, csv, texts, status=1)
    assert banks_from(cli, csv, texts, "--column=banks:unused=id") == [["A", 900, 500], ["B", 700, 400]]


def test_joined_banks_are_of_one_date_in_any_form(cli, csv):
    first, second = "bank,date,total_deposits\nA,2023Q2,900\n", "bank,date,insured_deposits\nA,{},500\n"
    assert banks_from(cli, csv, [first, second.format("2023-06-30")]) == [["A", 900, 500]]
    assert "expected one date" in banks_from(cli, csv, [first, second.format("2023-03-31")], status=1)


def test_a_column_that_both_files_have_can_be_left_out_of_one(cli, csv):
    texts = "bank,DEP,staff\nA,900,1\n", "bank,DEP,insured_deposits,staff\nA,800,500,2\n"
    flag = "--column=banks:total_deposits=DEP"
    assert "unused=FILE#HEADING" in banks_from(cli, csv, texts, flag, status=1)
    assert banks_from(cli, csv, texts, flag, "--column=banks:unused=a.csv#DEP") == [["A", 800, 500]]


def test_an_older_file_of_a_dated_table_is_named(cli, csv):
    def reports(*days):
        lines = (f"{day},{bank},{size},1,5,7,3,1" for day in days for bank, size in (("A", 90), ("B", 60)))
        header = (
            "date,bank,total_assets,net_interbank,total_credit,total_deposits,branches,foreign_subsidiaries"
        )
        return csv("\n".join([header, *lines]))

    cli("new", "systemic_banks", "-o", "old.xlsx", f"--data=indicators={reports('2023-03-31', '2023-06-30')}")
    assert "the file ends at 2023-03-31" in cli(*REFRESH, reports("2023-03-31")).err


def test_after_an_altered_record_a_file_can_be_given_to_its_input(cli, csv, tmp_path):
    path = csv("bank,total_deposits,insured_deposits,lgd\nA,9,5,0.3\n")
    cli("new", "target_fund", "-o", "whole.xlsx", f"--data=banks={path}", "--set=draws=10000")
    with ZipFile(tmp_path / "whole.xlsx") as whole, ZipFile(tmp_path / "old.xlsx", "w") as altered:
        for name in whole.namelist():
            altered.writestr(name, whole.read(name).replace(b'"feeds"', b'"fees"'))
    assert "has been altered" in cli(*REFRESH, path, status=1).err
    cli(*REFRESH, f"banks={path}")
    assert "Nothing has changed" in cli("refresh", "out.xlsx", path, "-o", "third.xlsx").out


def test_most_banks_gone_and_a_new_column_are_told(cli, csv):
    text = "bank,total_deposits,insured_deposits,lgd\nA,9,5,0.3\nB,8,4,0.3\nC,7,4,0.3\n"
    cli("new", "target_fund", "-o", "old.xlsx", f"--data=banks={csv(text)}", "--set=draws=10000")
    said = cli(*REFRESH, csv("bank,total_deposits,insured_deposits,lgd,staff\nA,9,5,0.3,7\n"))
    assert "2 of the 3 rows" in said.err and "New, and not used: staff." in said.out


@pytest.mark.parametrize("altered", [{"every": "week", "by": "mean"}, {"unit": "bp"}, {"encoding": 5}])
def test_an_altered_record_is_refused(altered):
    def record(more):
        feed = {
            "file": "a.csv",
            "sheet": "",
            "column": None,
            "roles": [],
            "series": [],
            "unit": "",
            "labels": [],
            "day": "",
        }
        feed["choices"] = {"columns": [], "where": []} | more
        return json.dumps({"rate": {"feeds": [feed], "append": True}})

    assert feeds_from_text(record({}))["rate"].append
    with pytest.raises(BadValue, match="has been altered"):
        feeds_from_text(record(altered))
