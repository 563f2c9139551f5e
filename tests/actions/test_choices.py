"""The user's own reading of a file, on the command line and in the button. All data are invented."""

import datetime as dt
import shlex
from dataclasses import replace
from types import SimpleNamespace

import openpyxl
import pandas as pd
import pytest
from support.small_inputs import DATASETS, Asked, SmallBook
from support.written import read_back

from finstab_xl import udfs
from finstab_xl.actions import import_data
from finstab_xl.actions.buttons import press
from finstab_xl.commands import Template

RETURNS = "CERT,NAME,REPDTE,DEP,DEPINS,lgd\n1,Reed,20231231,900,500,0.3\n2,Ash,20231231,700,420,0.4\n"
TWO_DATES = RETURNS + "1,Reed,20230930,882,490,0.3\n2,Ash,20230930,686,412,0.4\n"
MAPPED = "--column=banks:total_deposits=DEP", "--column=banks:insured_deposits=DEPINS"
GAPS = "country,quarter,ratio,trend\n" + "".join(
    f"{code},2020-Q{quarter},{base + quarter},{base}\n"
    for code, base in (("AV", 50), ("BO", 80))
    for quarter in (1, 2, 3, 4)
)


@pytest.fixture
def new(cli, csv):
    """Import these texts into one input. Gives its rows, or None if it is refused, and all that was said."""

    def new(kind, name, *texts, flags=(), status=0):
        files = [csv(text, f"file{number}.csv").name for number, text in enumerate(texts, 1)]
        said = cli(
            "new", kind, "-o", "out.xlsx", *(f"--data={name}={own}" for own in files), *flags, status=status
        )
        return None if status else read_back(name)[0], said.out + said.err

    return new


def columns(rows, *names):
    return [[line[rows[0].index(name)] for line in rows[1:]] for name in names]


def banks():

    book = openpyxl.load_workbook("out.xlsx")
    ((sheet, cells),) = book.defined_names["banks"].destinations
    return [[cell.value for cell in row] for row in book[sheet][cells]]


def test_named_columns_are_taken_and_the_reading_is_shown(new):
    _, said = new("target_fund", "banks", RETURNS, flags=MAPPED)
    assert columns(banks(), "bank", "total_deposits", "insured_deposits") == [
        ["Reed", "Ash"],
        [900, 700],
        [500, 420],
    ]
    assert "total_deposits: DEP\n" in said and "bank: NAME\n" in said and "Reed | 900 | 500 | 0.3" in said


def test_a_named_column_overrules_the_one_with_the_usual_heading(new):
    text = "bank,total_deposits,domestic (USD m),insured_deposits,lgd\nA,9,8,5,0.3\n"
    _, said = new(
        "target_fund", "banks", text, flags=["--column=banks:total_deposits=domestic", "--column=banks:lgd="]
    )
    assert columns(banks(), "total_deposits (USD m)", "lgd") == [[8], [None]]
    assert "Not used: total_deposits, lgd" in said


@pytest.mark.parametrize(
    "heading", ["home+abroad - uninsured", "home + abroad - uninsured", "home+abroad-uninsured"]
)
def test_columns_can_be_added_and_a_blank_is_no_zero(new, heading):
    text = 'bank,total_deposits,home,abroad,uninsured\nA,20,10,5,"1.5"\nB,20,10,,2\n'
    new("target_fund", "banks", text, flags=[f"--column=banks:insured_deposits={heading}"])
    assert columns(banks(), "insured_deposits") == [[13.5, None]]


@pytest.mark.parametrize(
    ("value", "deposits"), [("latest", 900), ("20230930", 882), ("2023-09-30", 882), ("2023Q4", 900)]
)
def test_the_rows_of_one_date_are_kept(new, value, deposits):
    new("target_fund", "banks", TWO_DATES, flags=[*MAPPED, f"--where=banks:REPDTE={value}"])
    assert columns(banks(), "total_deposits")[0][::2] == [deposits] and len(banks()) == 3


def test_values_of_one_heading_add_rows_and_headings_narrow_them(new):
    text = "bank,kind,state,total_deposits,insured_deposits\nA,x,N,1,1\nB,y,N,2,1\nC,z,N,3,1\nD,x,S,4,1\n"
    new(
        "target_fund",
        "banks",
        text,
        flags=["--where=banks:kind=x", "--where=banks:kind=Y", "--where=banks:state=N"],
    )
    assert columns(banks(), "bank") == [["A", "B"]]


def test_a_message_keeps_the_address_in_the_file(new):
    text = "Title\nkind,bank,DEP,DEPINS\nx,A,1,1\ny,B,2,1\ny,C,tbc,1\ny,D,2,1\n"
    assert "file1.csv!C5" in new("target_fund", "banks", text, flags=[*MAPPED, "--where=banks:kind=y"])[1]


@pytest.mark.parametrize(
    ("kind", "name", "text", "flags", "cure", "last"),
    [
        ("target_fund", "banks", TWO_DATES, MAPPED, "--where banks:REPDTE=latest", 700),
        ("stability_index", "credit", GAPS, (), "--where credit:country=AV", 54),
        (
            "stability_index",
            "crises",
            "country,start,end\nAV,1990,1992\nBO,2001,2003\nBO,2008,2009\n",
            (),
            "--where crises:country=AV",
            1992,
        ),
        (
            "distance_to_default",
            "liabilities",
            "basis,date,firm,liabilities\nsolo,2023-12-31,A,5\ngroup,2023-12-31,A,7\nsolo,2023-12-31,B,3\n",
            (),
            "--where liabilities:basis=solo",
            5,
        ),
    ],
)
def test_a_refusal_names_the_flag_that_cures_it(new, kind, name, text, flags, cure, last):
    assert cure in new(kind, name, text, flags=flags, status=1)[1]
    assert last in new(kind, name, text, flags=[*flags, *shlex.split(cure)])[0][-1]


def test_absent_columns_are_answered_with_the_flag_and_the_headings(new):
    said = new("target_fund", "banks", RETURNS, status=1)[1]
    assert "--column banks:total_deposits=HEADING --column banks:insured_deposits=HEADING" in said
    assert "DEP, DEPINS" in said


def test_no_flag_is_offered_for_a_fault_in_one_cell(new):
    text = "date,firm,sector,liabilities\n" + "".join(
        f"{day},{firm},{sector},5\n" for day in ("2023-09-30", "2023-12-31") for firm, sector in ("Ax", "By")
    )
    said = new("distance_to_default", "liabilities", text.replace("2023-12-31,B", "2023-13-31,B"), status=1)[
        1
    ]
    assert "2023-13-31" in said and "--" not in said


def test_the_roles_of_a_long_table_can_all_be_named(new):
    text = "loaded,when,who,a,b\n2024-02-01,2023-12-31,North,1,10\n2024-02-01,2023-12-31,South,2,20\n"
    flags = [f"--column=liabilities:{own}" for own in ("date=when", "firm=who", "liabilities=b")]
    rows, said = new("distance_to_default", "liabilities", text, flags=flags)
    assert rows == [["Date", "North", "South"], [dt.datetime(2023, 12, 31), 10, 20]]
    assert (
        "Period: when\n  Names: who\n  Figures: b\n  Not used: loaded, a\n" in said and "Warning" not in said
    )


@pytest.mark.parametrize(
    ("flags", "header", "last"),
    [
        (["data:Capital=x", "data:value=z"], ["Capital", "z"], [2, 6]),
        (["data:unused=y"], ["x", "z"], [2, 6]),
        (["data:value=x+y"], ["x + y"], [6]),
    ],
)
def test_series_can_be_chosen_renamed_and_left_out(new, flags, header, last):
    text = "period,x,y,z\n2023Q1,1,3,5\n2023Q2,2,4,6\n"
    rows, _ = new("stability_index", "data", text, flags=[f"--column={own}" for own in flags])
    assert (rows[0][1:], rows[-1][1:]) == (header, last)


def test_one_year_of_periods_across_can_be_kept(new):
    text = "Country Name,Series Name,2021,2022,2023\n" + "".join(
        f"{country},{series},{base},{base + 1},{base + 2}\n"
        for country, start in (("Arvia", 10), ("Borland", 20))
        for series, base in (("Capital", start), ("Bad loans", start + 5))
    )
    rows, _ = new("country_comparison", "country_data", text, flags=["--where=country_data:year=2022"])
    assert rows[1:] == [["Arvia", 11, 16], ["Borland", 21, 26]]


DEPOSITS = "cert,name,total_deposits\n1,First Bank,900\n2,First Bank,700\n3,Elm,50\n"


def test_two_files_are_joined_on_their_identifier_and_odd_rows_are_named(new):
    other = "cert,name,covered\n9,Fir,1\n2,FIRST BK,420\n1,FIRST BK,500\n"
    _, said = new("target_fund", "banks", DEPOSITS, other, flags=["--column=banks:insured_deposits=covered"])
    assert columns(banks(), "total_deposits", "insured_deposits") == [[900, 700, 50], [500, 420, None]]
    assert "file2.csv has no row for Elm" in said and "no such row: Fir" in said


def test_two_files_are_joined_on_the_name(new):
    new(
        "target_fund",
        "banks",
        "bank,total_deposits\nA Ltd,9\nB,7\n",
        "name,insured_deposits\nb,4\nA LTD.,5\n",
    )
    assert columns(banks(), "bank", "insured_deposits") == [["A Ltd", "B"], [5, 4]]


@pytest.mark.parametrize(
    ("first", "other", "cause"),
    [
        (DEPOSITS, "name,insured_deposits\nFirst Bank,5\nElm,4\n", '"First Bank" twice'),
        (
            DEPOSITS,
            "cert,total_deposits,insured_deposits\n1,901,5\n",
            "900 in file1.csv and 901 in file2.csv",
        ),
        (DEPOSITS, "cert,lgd\n1,0.3\n", "no column named insured_deposits"),
        (DEPOSITS, "cert,insured_deposits\n7,3\n", "no cert that is in both"),
        (f"USD million\n{DEPOSITS}", "USD thousand\ncert,insured_deposits\n1,5\n", "one unit"),
    ],
)
def test_a_join_that_could_be_wrong_is_refused(new, first, other, cause):
    assert cause in new("target_fund", "banks", first, other, status=1)[1]


def test_two_files_of_series_lie_side_by_side(new):
    rows, _ = new(
        "stability_index", "data", "period,x\n2023Q1,1\n2023Q2,2\n", "date,y\n2023-Q2,4\n2023-Q1,3\n"
    )
    assert [line[1:] for line in rows] == [["x", "y"], [1, 3], [2, 4]]


def weekdays(first, last):
    days = (first + dt.timedelta(count) for count in range((last - first).days + 1))
    return [day for day in days if day.weekday() < 5]


@pytest.mark.parametrize(
    ("every", "rule", "by"), [("month", "ME", "mean"), ("quarter", "QE", "mean"), ("quarter", "QE", "last")]
)
@pytest.mark.parametrize("step", [1, 5])
def test_longer_periods_agree_with_pandas_and_a_part_of_one_gets_no_figure(new, every, rule, by, step):

    days = weekdays(dt.date(2022, 12, 16), dt.date(2023, 10, 13))[::step]
    series = pd.Series([float(at * at % 17) for at in range(len(days))], pd.to_datetime(days))
    text = "date,spread\n" + "".join(f"{day:%Y-%m-%d},{value}\n" for day, value in series.items())
    rows, said = new("stability_index", "data", text, flags=[f"--resample=data={every}:{by}"])
    right = getattr(series.resample(rule), by)().iloc[int(by == "mean") : -1]
    assert [line[1] for line in rows[1:]] == pytest.approx(list(right))
    assert rows[-1][0] == {"month": "2023-09", "quarter": "2023Q3"}[every] and "only in part" in said


@pytest.mark.parametrize("day", ["01", "28"])
def test_two_months_are_no_quarter(new, day):
    text = "date,x\n" + "".join(f"2023-{month:02}-{day},{month}\n" for month in range(1, 6))
    assert new("stability_index", "data", text, flags=["--resample=data=quarter:mean"])[0][1:] == [
        ["2023Q1", 2]
    ]


@pytest.mark.parametrize(
    ("heading", "rates", "flags", "last", "warned"),
    [
        ("Bill", (0.031, 0.032), (), 0.032, False),
        ("Bill (%)", (0.4, 0.5), (), 0.005, False),
        ("Bill (bp)", (310, 320), (), 0.032, False),
        ("Bill", (3.1, 3.2), (), 0.032, True),
        ("Bill", (3.1, 3.2), ("--rates=percent",), 0.032, False),
        ("Bill", (-0.5, -0.4), (), -0.4, True),
        ("Bill", (0.05, 0.06), ("--rates=percent",), 0.0006, False),
        ("Bill (%)", (0.05, 0.06), (), 0.0006, True),
        ("Bill (%)", (0.05, 0.06), ("--rates=fraction",), 0.06, False),
        ("Bill (%)", ("3.1%", "3.2%"), (), 0.032, False),
    ],
)
def test_rates_become_fractions_and_a_doubt_is_named(new, heading, rates, flags, last, warned):
    text = f"date,{heading}\n2024-01-15,{rates[0]}\n2024-01-16,{rates[1]}\n"
    rows, said = new("distance_to_default", "rate", text, flags=flags)
    assert (rows[0][1], rows[-1][1], "--rates" in said) == ("Bill", pytest.approx(last), warned)


@pytest.fixture
def button(monkeypatch, csv):
    datasets = [*DATASETS[:6], replace(DATASETS[6], is_rate=True), *DATASETS[7:]]
    monkeypatch.setattr(import_data, "book_of", lambda key: SimpleNamespace(tables=datasets))
    monkeypatch.setattr(import_data, "template_of", lambda book: Template("small", "Small", "small"))

    def button(texts, *replies):
        book, paths = (
            SmallBook(finstab_format=[[2]]),
            [csv(own, f"file{at}.csv") for at, own in enumerate(texts)],
        )
        host = Asked(book, None, *replies)
        host.choose_file = lambda title: paths.pop(0)
        press("import", host)
        assert not host.replies, host.told
        return book, host

    return button


def test_the_button_shows_its_reading_and_writes_nothing_until_that_is_accepted(button):
    book, host = button(["name,deposits,staff\nA,5,70\n"], "Banks", None)
    assert "bank: name\ntotal_deposits: deposits\nNot used: staff" in host.questions[-1]
    assert "\nA\t5\t70\n" in host.questions[-1] and len(book["banks"]) == 1


def test_the_button_offers_the_cures_in_turn(button):
    replies = (
        "Banks",
        "Choose the column for total_deposits",
        "DEP",
        "Choose one REPDTE",
        "20230930",
        "Import",
    )
    assert [line[:2] for line in button([TWO_DATES], *replies)[0]["banks"][1:]] == [
        ["Reed", 882],
        ["Ash", 686],
    ]


def test_the_button_changes_a_column_keeps_rows_and_starts_again(button):
    text = "bank,kind,deposits,home,abroad\nA,x,1,10,5\nB,y,2,20,6\nC,z,3,30,7\n"
    changes = (
        "Change what",
        "total_deposits",
        "The sum",
        "home",
        "abroad",
        "Keep only",
        "kind",
        "x",
        "z",
        "No other",
    )
    assert [line[:2] for line in button([text], "Banks", *changes, "")[0]["banks"][1:]] == [
        ["A", 15],
        ["C", 37],
    ]
    assert [line[1] for line in button([text], "Banks", *changes, "Start", "")[0]["banks"][1:]] == [1, 2, 3]


def test_the_button_joins_a_second_file(button):
    book, _ = button(["bank,lgd\nA,0.3\nB,0.4\n", "bank,deposits\nB,7\nA,9\n"], "Banks", "Join", "Import")
    assert book["banks"][1:] == [["A", 9, 0.3], ["B", 7, 0.4]]


@pytest.mark.parametrize(("reply", "rate"), [("", 0.005), ("Fractions", 0.5)])
def test_the_button_asks_about_percent(button, reply, rate):
    assert (
        button(["date,rate\n2024-01-15,0.4\n2024-01-16,0.5\n"], "Rate", reply, "")[0]["rate"][-1][1] == rate
    )


def test_the_button_takes_quarters(button):
    text = "month,x\n" + "".join(f"2023-{month:02},{month}\n" for month in range(1, 7))
    assert button([text], "Macro", "Take months", "Each quarter's last", "")[0]["macro"][1:] == [
        ["2023Q1", 3],
        ["2023Q2", 6],
    ]


def test_a_formula_lists_the_role_of_each_column():
    table = [["Name", "staff", "Total deposits", "insured_deposits", "lgd"], ["A", 7, 100, 40, 0.5]]
    assert udfs.FINSTAB_COLUMNS("DIF_TARGET", table, 0.02, 0.3)[1:4] == [
        ["banks", 1, "Name", "bank"],
        ["banks", 2, "staff", "not used"],
        ["banks", 3, "Total deposits", "total_deposits"],
    ]
