"""What the Import button offers and shows, and how an imported sheet looks. All data are invented."""

import io
from dataclasses import replace
from types import SimpleNamespace

import openpyxl
import pytest
from support.small_inputs import DATASETS, Asked, SmallBook

from finstab_xl.actions import correcting, import_data
from finstab_xl.actions.asking import as_sentence
from finstab_xl.actions.buttons import press
from finstab_xl.books.kit.declare import book_of
from finstab_xl.books.kit.whole import blank_sheets
from finstab_xl.commands import Template
from finstab_xl.errors import BadValue
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.jobs.importing.choices import Download
from finstab_xl.jobs.importing.cures import KeepRows
from finstab_xl.jobs.importing.drawing import blocks_of
from finstab_xl.jobs.importing.guess import likeliest
from finstab_xl.layout.area import Area

BANKS = "bank,kind,deposits\nA,x,10\nB,y,\nC,z,30\n"


@pytest.fixture
def button(monkeypatch, csv):
    monkeypatch.setattr(import_data, "book_of", lambda key: SimpleNamespace(tables=DATASETS))
    monkeypatch.setattr(import_data, "template_of", lambda book: Template("small", "Small", "small"))

    def button(text, *replies):
        host = Asked(SmallBook(finstab_format=[[2]]), csv(text, "file.csv"), *replies)
        press("import", host)
        assert not host.replies, host.told
        return host

    return button


def names(host):
    return [line[0] for line in host.book["banks"][1:]]


def test_a_blank_that_would_stop_the_run_is_shown_and_its_row_can_be_left_out(button):
    host = button(BANKS, "Banks", "Keep only", "deposits", "", "Import")
    assert "Warning: total_deposits is blank for B." in host.questions[1]
    assert "Warning" not in host.questions[-1] and names(host) == ["A", "C"]


def test_some_rows_can_be_left_out(button):
    assert names(button(BANKS, "Banks", "Keep only", "kind", "All but", "y", "x", "", "Import")) == ["C"]


def test_cancel_in_a_correction_keeps_the_corrections_before_it(button):
    assert names(button(BANKS, "Banks", "Keep only", "kind", "z", "", "Change what", None, "Import")) == ["C"]


def test_no_guess_is_offered_for_a_column_and_the_likely_ones_lead(button):
    text = "bank,cert,foreign_deposits,home_deposits\nA,1,,9\nB,2,3,8\n"
    assert button(text, "Banks", "Choose the column").offered[2][:5] == [
        "No column",
        "The sum of two columns",
        "One column less another",
        "home_deposits",
        "foreign_deposits",
    ]


def test_a_note_of_the_preview_is_not_told_again(button):
    host = button("bank,total_deposits\nA,1\nB,2\nC,4\nTotal,7\n", "Banks", "Import")
    assert "is a total" in host.questions[-1]
    assert host.told == ["Banks: read 3 rows of 2 columns from file.csv."]


def test_the_preview_names_periods_that_run_across(button):
    preview = button("Indicator,2021,2022,2023\nCAR,1,2,3\nNPL,4,5,6\n", "Macro").questions[-1]
    assert "Periods, across: 2021 to 2023\n" in preview and "Figures" not in preview


def test_the_preview_keeps_a_heading_whole_and_marks_what_does_not_fit(button):
    firms = [f"Bank number {number} of Avaria" for number in range(5)]
    text = f"date,{','.join(firms)}\n2024-01-15,1,2,3,4,5\n2024-01-16,2,3,4,5,6\n"
    rows = "\t".join(["date", *firms[:3], "...\n2024-01-15", "1", "2", "3", "..."])
    assert rows in button(text, "Prices").questions[-1]


def test_the_country_of_another_input_is_offered_in_a_sorted_list():
    host, cure = Asked(None, None, ""), KeepRows("country", ["SE", "US", "DE"])
    kept = correcting.apply_cure(host, Download("a.csv", "a.csv", [[None]]), cure, ["latest", "US"])
    assert host.offered == [["DE", "SE", "US"]] and kept.choices.where == (("country", "US"),)


def test_prices_that_are_chosen_again_are_offered_for_the_index_until_it_is_filled():
    days = [["2024-01-15", 4000.0, 10.0, 20.0], ["2024-01-16", 4010.0, 11.0, 21.0]]
    file = Download("prices.csv", "prices.csv", [["date", "SP500", "Ash", "Reed"], *days])
    assert likeliest(file, DATASETS, ["prices"], ["prices"]).name == "share_index"
    assert likeliest(file, DATASETS, ["prices"], ["prices", "share_index"]).name == "prices"
    no_index = replace(file, grid=[["date", "Elm", "Ash", "Reed"], *days])
    assert likeliest(no_index, DATASETS, ["prices"], ["prices"]).name == "prices"


@pytest.mark.parametrize(("others", "meant"), [(["conditions"], "growth"), (["CAR", "NPL", "ROA"], "data")])
def test_a_file_that_is_mostly_of_growth_is_offered_for_it(others, meant):
    rows = [[f"2023Q{quarter}", 2.0, *[1.0] * len(others)] for quarter in (1, 2, 3)]
    file = Download("a.csv", "a.csv", [["quarter", "gdp_growth", *others], *rows])
    assert likeliest(file, book_of("stability_index").tables).name == meant


@pytest.mark.parametrize(
    ("text", "sentence"),
    [("the record is lost", "The record is lost."), ("banks.csv is empty.", "banks.csv is empty.")],
)
def test_a_failure_is_told_as_a_sentence(text, sentence):
    assert as_sentence(BadValue(text)) == sentence


@pytest.mark.parametrize(
    ("figures", "shown"),
    [
        ([28 / 3, -31 / 3, 9.5], "0.0000"),
        ([1000 / 3, 500.0, 620.5], "0.00"),
        ([477.6028, 0.28, 48200.0], "General"),
        ([1 / 3, 0.5, 1e9], "General"),
    ],
)
def test_only_long_fractions_are_rounded_for_the_eye_and_only_where_all_would_fit(figures, shown):
    grid = [["x"], *([own] for own in figures)]
    _, body = blocks_of(Area("Data", 0, 0, 4, 1), grid)
    assert body.style.number_format == shown and body.values == grid[1:]


def test_a_blank_input_has_wide_columns_for_the_firms_to_come():
    page = openpyxl.load_workbook(io.BytesIO(to_bytes(blank_sheets(book_of("systemic_banks")))))[
        "Liabilities"
    ]
    (width,) = (own.width for own in page.column_dimensions.values() if own.min <= 60 <= own.max)
    assert int(width) == 14
