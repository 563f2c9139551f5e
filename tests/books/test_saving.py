"""Saving, closing and reopening changes nothing: each workbook's trip is made with and without it."""

import re
from pathlib import Path

import pytest
from support.office import arrays_in, newest, saved_arrays
from support.workbooks import differences, live_values, named, opened, value

import finstab_xl
from finstab_xl.commands import TEMPLATES
from finstab_xl.files.read.authored import read_authored
from finstab_xl.files.structure import structural_faults
from finstab_xl.layout.area import Area
from finstab_xl.udfs import DIF_TARGET

EXAMPLES = Path(finstab_xl.__file__).parent / "books" / "stability_index" / "data"
_TIME = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d[\d:.+-]*")
# Shorter than its result, and longer.
OWN_ARRAYS = {
    Area("Mine", 0, 0, 2): "=ROW(H1:H3)*finstab_format",
    Area("Mine", 0, 2, 4): "=ROW(H1:H3)*finstab_format",
}


def timeless(cells):
    """Two runs differ in their time, and so in the mark of the page that lists it."""

    def without(sheet, text):
        if re.fullmatch(r"Run \d+ inputs", sheet):
            # Figures as text, with a checksum. A file keeps 15 of their digits, and the US reports have 17.
            text = re.sub(r"\d+\.\d+(e-?\d+)?", lambda found: f"{float(found[0]):.10g}", text)
            return re.sub("^C[0-9a-f]{16}$", "(checksum)", text)
        text = _TIME.sub("(time)", text)
        return re.sub(r"\b[0-9A-F]{8}\b", "(mark)", text) if sheet in ("Run log", "Run record") else text

    return {place: without(place[0], own) if type(own) is str else own for place, own in cells.items()}


def shown_text(book):
    """A figure with no format has all its digits, so it is compared as the values are."""
    areas = [book.used_area(sheet) for sheet in book.sheet_names() if book.page(sheet).IsVisible]
    return {
        (area.sheet, row, column): float(text) if re.fullmatch(r"-?\d+\.\d{9,}(E-\d+)?", text) else text
        for area in areas
        for row, line in enumerate(book.shown(area))
        for column, text in enumerate(line)
        if text
    }


def described(book, path):
    """All that a reader or an auditor could tell apart."""
    arrays = saved_arrays(book, path)
    assert structural_faults(path.read_bytes()) == []
    formulas = {
        (name, *at): text
        for name, sheet in read_authored(path).items()
        for at, text in sheet.formulas.items()
    }
    return {
        "arrays": dict.fromkeys((area.ref for area in arrays), True),
        # LibreOffice saves a typed TRUE or error as a formula.
        "formulas": timeless(
            {at: text for at, text in formulas.items() if text not in ("TRUE()", "FALSE()", "#N/A")}
        ),
        "values": timeless(live_values(book)),
        "shown": timeless(shown_text(book)),
        "charts": {sheet: book.chart_count(sheet) for sheet in book.sheet_names()},
    }


def run(book):
    assert book.press("history") == []


def second_half(office, book, edit, folder):
    """Edit an input, run again and make both copies."""
    cell = book.locate(edit[0]).cell(*edit[1:])
    book.write(cell, [[book.read(cell)[0][0] * 1.25]])
    run(book)
    found = {"workbook": described(book, folder / "end.xlsx")}
    for key in ("freeze", "summary"):
        (message,) = book.press(key)
        assert "is now open" in message and "Warning" not in message, message
        copy = newest(office)
        try:
            found[key] = described(copy, folder / "copy.xlsx")
        finally:
            copy.discard()
        assert not found[key]["formulas"] and found[key]["values"]
    return found


def make_the_trip(office, folder, key, files, settings, edit, at_the_end=lambda book: None):
    """`edit` is a name, and the row and column in it of a number."""
    template = next(own for own in TEMPLATES if own.key == key)
    saved = folder / template.file
    with opened(office, template.blank_path) as book:
        book.model.getSheets().insertNewByName("Mine", len(book.sheet_names()))
        for area, formula in OWN_ARRAYS.items():
            book.write_array(area, formula)
        for title, path in files:
            (told,) = book.press("import", path, title, "")
            assert told.startswith(f"{title}: read "), told
        for name, cell in settings.items():
            book.write(book.locate(name), [[cell]])
        run(book)
        assert saved_arrays(book, saved) >= arrays_in(template.blank_path) | OWN_ARRAYS.keys()
        before = timeless(live_values(book))
        unclosed = second_half(office, book, edit, folder)
    with opened(office, saved) as book:
        assert differences(timeless(live_values(book)), before, rel=1e-9) == {}
        reopened = second_half(office, book, edit, folder)
        at_the_end(book)
    for what, parts in unclosed.items():
        for part, cells in parts.items():
            assert differences(reopened[what][part], cells, rel=1e-9) == {}, (what, part)
    assert any(sheet == "Summary" for sheet, *_ in differences(unclosed["workbook"]["values"], before)), (
        "no effect"
    )


@pytest.fixture
def us(public_data, tmp_path):
    """A file of the US firms, from 2007 to the middle of 2008."""

    def us(name):
        (path,) = public_data.glob(f"us_{name}_20*.csv")
        header, *lines = path.read_text(encoding="utf-8").splitlines(keepends=True)
        (tmp_path / path.name).write_text(
            header + "".join(own for own in lines if "2006-12" <= own < "2008-07")
        )
        return tmp_path / path.name

    return us


@pytest.mark.public_data
def test_target_fund(office, tmp_path, public_data):
    def ends_with_the_histogram_and_the_target(book):
        target = value(book, "summary_target")
        assert target == pytest.approx(DIF_TARGET(named(book, "banks"), 0.0125, 0.3, None, "assumed_lgd=0.2"))
        assert f"{target:.2%}" in str(book.shown(book.used_area("Summary")))
        assert book.chart_count("Results") == 1 and len(named(book, "fund_histogram")) > 10
        assert [line[0] for line in named(book, "finstab_run_log")[1:]] == [1, 2]

    files = [("Banks", public_data / "fdic_23_banks_2022q4.csv")]
    settings = {
        "currency": "USD",
        "unit": "thousand",
        "pd": 0.01,
        "rho": 0.3,
        "todays_fund": 3e6,
        "assumed_lgd": 0.2,
    }
    make_the_trip(
        office, tmp_path, "target_fund", files, settings, ("pd", 0, 0), ends_with_the_histogram_and_the_target
    )


@pytest.mark.public_data
def test_systemic_banks(office, tmp_path, us):
    files = [
        ("Market values", us("marketcap")),
        ("Share prices", us("prices")),
        ("Market index", us("prices")),
        ("Liabilities", us("balance_quarterly")),
    ]
    make_the_trip(office, tmp_path, "systemic_banks", files, {"currency": "USD"}, ("liabilities", 7, 1))


@pytest.mark.public_data
def test_distance_to_default(office, tmp_path, us):
    files = [
        ("Market values", us("marketcap")),
        ("Liabilities", us("balance_quarterly")),
        ("Rate", us("rate")),
    ]
    make_the_trip(office, tmp_path, "distance_to_default", files, {"currency": "USD"}, ("liabilities", 7, 1))


def test_stability_index(office, tmp_path):
    files = [("Indicators by period", EXAMPLES / "bssi_appendix2_zscores.csv")]
    make_the_trip(office, tmp_path, "stability_index", files, {}, ("data", 22, 1))


def test_country_comparison(office, tmp_path):
    """The countries are invented."""
    countries = tmp_path / "countries.csv"
    countries.write_text(
        "country,Regulatory capital to RWA,Tier 1 capital to RWA\nAA,11,9\nBB,12,10\nCC,14,11\n"
    )
    files = [("Indicators by country", countries)]
    make_the_trip(
        office, tmp_path, "country_comparison", files, {"home_country": "AA"}, ("country_data", 1, 2)
    )


def test_stress_test(office, tmp_path):
    """The banks are invented."""
    banks, shocks = tmp_path / "banks.csv", tmp_path / "shocks.csv"
    banks.write_text("Name,Equity,Total assets,RWA,Total loans\nNorth,10,120,100,80\nSouth,30,300,200,150\n")
    shocks.write_text("column,loss_rate\nTotal loans,0.05\n")
    make_the_trip(
        office, tmp_path, "stress_test", [("Banks", banks), ("Scenarios", shocks)], {}, ("banks", 1, 4)
    )
