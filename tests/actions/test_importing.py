"""Files as downloaded, made into inputs. All data are invented."""

import datetime as dt
from types import SimpleNamespace

import openpyxl
import pytest
from support.small_inputs import DATASETS, Asked, SmallBook

from finstab_xl.actions import import_data
from finstab_xl.actions.buttons import press
from finstab_xl.cells.numbers import FRACTION, RATE
from finstab_xl.cells.panels import read_series
from finstab_xl.cells.tables import read_table
from finstab_xl.commands import Template
from finstab_xl.errors import FinstabError
from finstab_xl.files.read.input_file import read_file
from finstab_xl.jobs.importing.choices import Download
from finstab_xl.jobs.importing.guess import likeliest

D1, D2, D3, D4 = (dt.date(2024, 1, day) for day in (15, 16, 17, 18))
PRICES = "date,A,B\n2024-01-15,10,20\n2024-01-16,11,21\n"
WIDE = [["date", "A", "B"], [D1, 10, 20], [D2, 11, 21]]
WITH_INDEX = "date,{},A,B\n2024-01-15,900,10,20\n2024-01-16,901,11,21\n"


def said(plan):
    return "\n".join([plan.headline, *plan.notes, *plan.warnings])


def test_a_table_takes_the_workbooks_order_and_keeps_units_text_and_bad_cells(csv):
    book = SmallBook()
    plan = book.take(
        "banks",
        csv(
            "Returns of banks\ncert;LGD %;Name;Deposits\n;;;N bn\n007;45;=1+1;1.234,5\n8;0,5%;0042;tbc\n"
            "9;30;C;10\n;;TOTAL;1.244,5\n"
        ),
    )
    assert book["banks"] == [
        ["bank", "total_deposits (N bn)", "lgd (%)", "cert"],
        ["=1+1", 1234.5, 45, "007"],
        ["0042", "tbc", "0.5000%", 8],
        ["C", 10, 30, 9],
    ]
    assert list(read_table(book["banks"], "banks", ["lgd"]).numbers("lgd", FRACTION)) == [0.45, 0.005, 0.3]
    assert (
        "data.csv!D5" in said(plan)
        and '"tbc"' in said(plan)
        and "data.csv!A7" in said(plan).replace("C7", "A7")
    )


def test_replacing_clears_leftovers_and_names_a_column_that_is_lost(csv):
    book = SmallBook(
        banks=[["bank", "total_deposits (USD m)", "lgd"], ["X", 1, 0.5], [], [], ["Y", 2, 0.5, 7]]
    )
    plan = book.take("banks", csv("bank,total_deposits\nA,5\n"))
    assert book["banks"] == [["bank", "total_deposits", "lgd"], ["A", 5, None]]
    assert "no figures for lgd" in plan.warnings[0]


def test_unused_columns_give_way_when_there_is_no_room_but_an_identifier_stays(csv):
    book = SmallBook()
    plan = book.take("banks", csv("p,q,r,s,cert,bank,deposits\n1,1,1,1,7,A,5\n1,1,1,1,8,A,6\n"))
    assert book["banks"][1:] == [["A", 5, None, 7], ["A", 6, None, 8]]
    assert "left out: p, q, r, s" in said(plan)


@pytest.mark.parametrize(
    "text",
    [
        "Prices\nDate,A,B\n16/01/2024,11,21\n15/01/2024,10,20\nSource: invented\n",
        "date,ticker,open,close\n2024-01-15,A,1,10\n2024-01-16,A,1,11\n2024-01-15,B,1,20\n2024-01-16,B,1,21\n",
        "Price,Close,Close,Volume,Volume\nTicker,A,B,A,B\nDate,,,,\n2024-01-15,10,20,5,5\n2024-01-16,11,21,5,5\n",
        "Date,A,Date,B\n2024-01-15,10,2024-01-15,20\n2024-01-16,11,2024-01-16,21\n",
        "date,firm,close\n----,----,-\n2024-01-15,A,10\n2024-01-16,\uff21,11\n2024-01-15,B,20\n2024-01-16,B,21\n",
        WITH_INDEX.format("S&P 500"),
    ],
)
def test_every_layout_becomes_dates_by_firms(csv, text):
    book = SmallBook()
    assert "2 rows of 2 firms, 2024-01-15 to 2024-01-16" in book.take("prices", csv(text)).headline
    assert book["prices"] == WIDE


@pytest.mark.parametrize(
    ("name", "text", "header"),
    [
        ("values", "Market values, USD m\ndate,A,B\n2024-01-15,1,2\n", ["A (USD m)", "B (USD m)"]),
        ("values", "date,A (N bn),B\n2024-01-15,1,2\n", ["A (N bn)", "B"]),
        (
            "liabilities",
            "date,firm,liabilities (EUR m)\n2024-01-15,A,1\n2024-01-15,B,2\n",
            ["A (EUR m)", "B (EUR m)"],
        ),
        ("rate", "Treasury bills in percent\ndate,RF\n2024-01-15,4.5\n2024-01-16,4.6\n", ["RF (%)"]),
    ],
)
def test_a_stated_unit_survives(csv, name, text, header):
    book = SmallBook()
    book.take(name, csv(text))
    assert book[name][0][1:] == header


def test_a_percentage_is_not_scaled_twice(csv):
    book = SmallBook()
    book.take("rate", csv("date,rate (%)\n2024-01-15,4.5\n2024-01-16,0.25%\n"))
    assert read_series(book["rate"], "rate", RATE).values.ravel().tolist() == [0.045, 0.0025]


def test_a_bad_price_is_kept_and_named(csv):
    book = SmallBook()
    plan = book.take("prices", csv(PRICES + "2024-01-17,halted,22\n2024-01-18,n/a,23\n"))
    assert book["prices"][3:] == [[D3, "halted", 22], [D4, None, 23]]
    assert len(plan.warnings) == 1 and "data.csv!B4" in plan.warnings[0]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("prices", "date;A;B\n2024-01-15;1.234;2\n", "decimal mark"),
        ("banks", "bank;deposits\nA;1.234\n", "decimal mark"),
        ("banks", "bank,deposits\nA,$5\nB,€6\n", "one currency"),
        ("prices", "date,firm,close\n2024-01-15,A,1\n2024-01-15,A,2\n2024-01-15,B,2\n", "a second figure"),
        ("prices", "date,A,B\n01/02/2024,1,2\n01/03/2024,1,2\n", "could be"),
        ("prices", "date,A,A\n2024-01-15,1,2\n", "each firm once"),
        ("prices", "date,A,B,C,D,E,F\n2024-01-15,1,2,3,4,5,6\n", "7 columns, and has room for 6"),
        (
            "banks",
            "bank,deposits\n" + "".join(f"B{n},5\n" for n in range(41)),
            "41 rows, and has room for 40",
        ),
        ("share_index", PRICES, "share_index=FILE#A"),
        ("rate", WITH_INDEX.format("SP500"), "expected one"),
    ],
)
def test_what_would_lose_its_doubt_or_not_fit_is_refused(csv, name, text, cause):
    with pytest.raises(FinstabError, match=cause):
        SmallBook().take(name, csv(text))


@pytest.mark.parametrize(
    ("name", "values", "column"), [("SP500", [], None), ("XU100", WIDE, None), ("XU100", [], "xu100")]
)
def test_one_file_gives_the_index_and_the_prices(csv, name, values, column):
    book, path = SmallBook(values=values or [["date"]]), csv(WITH_INDEX.format(name))
    assert name in book.take("share_index", path, column).headline
    assert f"{name} is left out" in said(book.take("prices", path))
    assert book["share_index"] == [["date", name], [D1, 900], [D2, 901]] and book["prices"] == WIDE


def test_a_long_table_gives_the_field_asked_for_under_the_workbooks_names(csv):
    book = SmallBook(values=WIDE)
    path = csv("date,name,ticker,assets,liabilities\n2024-01-15,Alder,A,9,8\n2024-01-15,Birch,B,7,6\n")
    book.take("liabilities", path)
    assert book["liabilities"] == [WIDE[0], [D1, 8, 6]]
    book.take("liabilities", path, "assets")
    assert book["liabilities"][1] == [D1, 9, 7]
    with pytest.raises(FinstabError, match="no column named debts"):
        book.take("liabilities", path, "debts")


def test_periods_across_are_turned_and_put_in_order(csv):
    book = SmallBook()
    book.take("macro", csv("series,2022,2021,2020\ngrowth,3,2,1\nprices (%),6,5,4\n"))
    book.take("macro", csv("year,prices (%),growth\n2023,7,4\n2022,6,3\n"), append=True)
    assert book["macro"] == [
        ["date", "growth", "prices (%)"],
        [2020, 1, 4],
        [2021, 2, 5],
        [2022, 3, 6],
        [2023, 4, 7],
    ]
    with pytest.raises(FinstabError, match="one length"):
        book.take("macro", csv("period,growth\n2024Q1,7\n2024Q2,6\n"), append=True)


@pytest.mark.parametrize("overwrite", [False, True])
def test_appending_matches_by_name_and_names_what_differs(csv, overwrite):
    book = SmallBook(
        prices=[WIDE[0], [45306.0, 10.0, 20.0], [45307.0, 11.0, 21.0]]
    )  # as LibreOffice gives dates
    path = csv("date,C,b,A US Equity\n2024-01-17,3,22,12\n2024-01-16,2,21.5,11\n")
    plan = book.take("prices", path, append=True, overwrite=overwrite)
    assert book["prices"] == [
        ["date", "A", "B", "C"],
        [45306, 10, 20, None],
        [45307, 11, 21.5 if overwrite else 21, 2],
        [D3, 12, 22, 3],
    ]
    assert "B at 2024-01-16 is 21 in the workbook and 21.5 in the file" in plan.warnings[0]
    assert not any(change.area.holds(book.names["prices"].cell(2, 1)) for change in plan.changes)


def test_appending_to_a_long_table_matches_date_and_bank(csv):
    book = SmallBook(reports=[["date", "bank", "assets"], [D1, "A", 1.0], [D1, "B", 2.0]])
    plan = book.take(
        "reports", csv("Assets,Bank,Date\n2,b,2024-01-15\n3,B,2024-01-16\n4,C,2024-01-15\n"), append=True
    )
    assert book["reports"][3:] == [[D2, "B", 3], [D1, "C", 4]] and not plan.warnings


def test_appending_is_refused_to_an_example_in_another_unit_and_past_the_room(csv):
    later = "date,A{},B\n2024-01-17,12,22\n"
    with pytest.raises(FinstabError, match="example"):
        SmallBook(prices=WIDE, prices_example_copy=WIDE).take("prices", csv(later.format("")), append=True)
    with pytest.raises(FinstabError, match="expected the unit"):
        book = SmallBook(values=[["date", "A (USD m)", "B"], *WIDE[1:]])
        book.take("values", csv(later.format(" (USD bn)")), append=True)
    full = [WIDE[0], *([D1 - dt.timedelta(40 - day), 1.0, 2.0] for day in range(40))]
    with pytest.raises(FinstabError, match="room for 40"):
        SmallBook(prices=full).take("prices", csv(later.format("")), append=True)


@pytest.mark.parametrize(
    ("file", "text", "name"),
    [
        ("x.csv", "name,deposits\nA,1\n", "banks"),
        ("x.csv", "date,firm,liabilities\n2024-01-15,A,1\n2024-01-15,B,2\n", "liabilities"),
        ("us_marketcap.csv", PRICES, "values"),
        ("share prices.csv", WITH_INDEX.format("SP500"), "prices"),
        ("x.csv", "date,SPX\n2024-01-15,1\n2024-01-16,2\n", "share_index"),
        ("x.csv", "date,RF\n2024-01-15,0.01\n2024-01-16,0.02\n", "rate"),
    ],
)
def test_the_input_is_guessed(csv, file, text, name):
    assert likeliest(Download(file, *read_file(csv(text, file)).table()), DATASETS).name == name


@pytest.fixture
def button(monkeypatch):
    monkeypatch.setattr(import_data, "book_of", lambda key: SimpleNamespace(tables=DATASETS))
    monkeypatch.setattr(import_data, "template_of", lambda book: Template("small", "Small", "small"))

    def button(path, *replies, version=2, **grids):
        book = SmallBook(finstab_format=[[version]], **grids)
        press("import", host := Asked(book, path, *replies))
        assert not host.replies
        return book, "\n".join(host.told)

    return button


def test_the_button_asks_for_the_sheet_the_column_and_the_decimal_mark(button, tmp_path):
    file = openpyxl.Workbook()
    file.active.append(["A cover"])
    for line in (["date", "X", "Y"], [D1, "1,234", "2,345"]):
        (file["Quotes"] if "Quotes" in file else file.create_sheet("Quotes")).append(line)
    file.save(tmp_path / "quotes.xlsx")
    book, told = button(tmp_path / "quotes.xlsx", "Quotes", "Index", "Y", "A comma", "")
    assert book["share_index"] == [["date", "Y"], [D1, 2.345]], told


@pytest.mark.parametrize(("reply", "price"), [("", 21), ("Take", 25), (None, 21)])
def test_the_button_asks_before_it_overwrites(button, csv, reply, price):
    path = csv("date,A,B\n2024-01-16,11,25\n2024-01-17,12,22\n")
    book, told = button(path, "Prices", "", reply, prices=WIDE, data_date=[[D2]])
    assert book["prices"][2][2] == price and len(book["prices"]) == (3 if reply is None else 4)
    assert ("is still 2024-01-16" in told) == (reply is not None)


def test_the_button_sends_format_1_to_be_upgraded(button, csv):
    assert "Upgrade workbook" in button(csv(PRICES), version=1)[1]


def test_columns_keep_their_places_under_the_workbooks_own_words(csv):
    book = SmallBook(banks=[["Name", "Region", "LGD", "Deposits (USD m)"]])
    book.take("banks", csv("total_deposits,bank\n5,A\n"))
    assert book["banks"] == [["Name", "Region", "LGD", "Deposits"], ["A", None, None, 5]]


def test_rows_that_cannot_be_told_apart_are_not_appended(csv):
    book = SmallBook(reports=[["date", "bank", "assets"], [D1, "A", 1.0]])
    with pytest.raises(FinstabError, match="same date and bank"):
        book.take("reports", csv("date,bank,assets\n2024-01-16,A,2\n2024-01-16,A,3\n"), append=True)


def test_the_unused_columns_of_a_long_table_are_named(csv):
    text = "date,firm,assets,liabilities,separate_accounts\n2024-03-31,A,9,8,1\n2024-03-31,B,7,6,0\n"
    plan = SmallBook().take("liabilities", csv(text))
    assert plan.readings[0].headings("not used") == ["assets", "separate_accounts"]
