"""Which run a report takes, what its first page says of it, and what it refuses."""

import datetime as dt
import re
from pathlib import Path

import openpyxl
import pytest
from support.book_run import BookRun
from support.command_line import exit_code
from support.reports import JUNE, NAMES, ReadReport, fund_run, market_run, reported, saved, stress_run
from support.workbooks import opened

from finstab_xl.books.kit.declare import book_of
from finstab_xl.commands import FUND, TEMPLATES
from finstab_xl.panel import firm_key

ROOT = Path(__file__).parents[2]


def edited(path, name, value, row=0, column=0):
    book = openpyxl.load_workbook(path)
    ((sheet, cells),) = book.defined_names[name].destinations
    book[sheet][cells.partition(":")[0]].offset(row, column).value = value
    book.save(path)
    return path


def refusal(capsys, folder, *arguments):
    (output := folder / "earlier.docx").write_bytes(b"earlier")
    capsys.readouterr()
    assert exit_code("report", *arguments, "-o", output) == 1
    assert output.read_bytes() == b"earlier" and not list(folder.glob(".*"))
    return capsys.readouterr().err


def test_the_first_page_joins_the_banks_and_lists_those_that_match_nothing(tmp_path):
    others = ("ALDERBROOK-BANK", NAMES[1], "Cedarholm Trust Ltd", "Elmstead")
    report = reported(tmp_path, fund_run(after=fund_run(data_date=JUNE, pd=0.01)), stress_run(others))
    ((header, *rows),) = report.tables()
    assert header == ["Bank", "Share of the fund's tail", "Capital after stress"]
    assert {row[0]: (bool(row[1]), row[2]) for row in rows} == {
        NAMES[0]: (True, "1.3%"),
        NAMES[1]: (True, "10.0%"),
        NAMES[2]: (True, ""),
        NAMES[3]: (True, ""),
        others[2]: (False, "20.0%"),
        others[3]: (False, "30.0%"),
    }
    text = report.text()
    assert f"Only in Deposit insurance target fund: {NAMES[2]} and {NAMES[3]}." in text
    assert "Only in Bank stress test: Cedarholm Trust Ltd and Elmstead." in text
    assert "Data of 30 September 2026" in text and "Since official run 1 (30 June 2026)" in text
    assert not re.search("differ|what-if|EXAMPLE", text)


def test_a_ticker_that_two_workbooks_give_to_different_firms_joins_neither(tmp_path):
    runs = [
        market_run(key, ["A", "BRCH"], firms=[["firm", "name"], ["A", name], ["BRCH", None]])
        for key, name in (("systemic_banks", "Alderbrook"), ("distance_to_default", "Ashgrove"))
    ]
    ((_, *rows),) = reported(tmp_path, *runs).tables()
    assert {row[0]: tuple(map(bool, row[1:])) for row in rows} == {
        "Alderbrook": (True, False),
        "BRCH": (True, True),
        "Ashgrove": (False, True),
    }


def test_a_register_s_number_matches_other_spellings_and_parts_namesakes(tmp_path):
    def numbered(run, names, numbers):
        rows = [
            [name, *row[1:]]
            for name, row in zip(["bank", *names], run().context.inputs.cells["banks"], strict=True)
        ]
        return run(banks=[[*row, own] for row, own in zip(rows, ["cert", *numbers], strict=True)])

    fund = numbered(fund_run, ["Ash & Co", "United", "First State", "बैंक"], [14.0, 58.0, 15050.0, None])
    stress = numbered(
        stress_run, ["Ash and Company", "United", "United", "First State"], [14.0, 9.0, 58.0, 19163.0]
    )
    ((_, *rows),) = reported(tmp_path, fund, stress).tables()
    assert sorted((row[0], bool(row[1]), row[2]) for row in rows) == [
        ("Ash and Company", True, "1.3%"),
        ("First State", False, "30.0%"),
        ("First State", True, ""),
        ("United (58)", True, "20.0%"),
        ("United (9)", False, "10.0%"),
        ("बैंक", True, ""),
    ]
    assert firm_key("बैंक") != firm_key("बाँके") and firm_key("İŞ BANKASI") == firm_key("iş bankasi")


def test_twenty_charts_are_the_most_and_a_chapter_names_what_it_lacks(tmp_path):
    runs = [fund_run(pd=own / 100) for own in range(1, 9)]
    alone = reported(tmp_path, runs[0])
    assert (
        "Which banks drive the tail" in alone.text(FUND.title)
        and "workbook also has" not in alone.all_words()
    )
    for count, words in (
        (4, "also has the page"),
        (8, "two more charts on Summary, and the pages Results, Tail"),
    ):
        report = reported(tmp_path, *runs[:count])
        assert 17 <= sum(len(report.charts(own)) for own in report.chapters) <= 20
        assert words in report.text(f"{FUND.title} ({count})")


def test_dates_what_ifs_and_example_data_are_stated_first(tmp_path, capsys):
    what_if = fund_run(after=fund_run(data_date=JUNE), data_date=JUNE, run_kind="what-if")
    report = reported(tmp_path, what_if, stress_run(), book_of("stress_test").template.path)
    cautions = [own.text for own in report.chapters[""][:5] if own.style.name == "FinStab Caution"]
    assert cautions == [
        "The data dates differ: 30 June 2026 to 30 September 2026.",
        "A what-if, not an official run: Deposit insurance target fund.",
        "EXAMPLE DATA, in Bank stress test (2).",
    ]
    assert cautions[1] in capsys.readouterr().err and "target fund, 30 June 2026" in report.text()
    assert "Has EXAMPLE DATA" in report.document.sections[0].footer.paragraphs[0].text
    assert "This is a what-if" in report.all_words() and "set Kind of run" not in report.all_words()


def test_a_change_that_summary_does_not_state_comes_from_the_log(tmp_path):
    def run(amount, **cells):
        banks = [["bank", "capital"], [NAMES[0], 50.0], [NAMES[1], 60.0]]
        loans = [["lender", "borrower", "amount"], [*NAMES[:2], amount]]
        return BookRun(book_of("systemic_banks"), interbank_banks=banks, interbank_loans=loans, **cells)

    first = run(20.0, data_date=JUNE)
    assert "no earlier official run" in reported(tmp_path, first).text()
    second = run(30.0, after=first, data_date=dt.date(2026, 9, 30))
    assert "30.00, against 20.00 in official run 1 (30 June 2026)." in reported(tmp_path, second).text()


def test_open_findings_are_on_the_first_page_until_a_run_has_accepted_them(tmp_path):
    banks = fund_run().context.inputs.cells["banks"]
    banks = [[*row, assets] for row, assets in zip(banks, ["total_assets", 8e3, 7e3, 4e3, 2e3], strict=True)]
    path = saved(fund_run(banks=banks), tmp_path / "fund.xlsx")
    before = reported(tmp_path, path).text()
    assert re.search(rf"warnings? open\..*{NAMES[0]}.*Table 1", before)
    assert reported(tmp_path, edited(path, "finstab_reasons", "Seen")).text() == before


def test_the_annex_has_the_settings_and_the_run_and_a_run_counts_once(tmp_path):
    path = saved(fund_run(pd=0.0125, run_name="Board <draft> & =1+1\x07"), tmp_path / "fund.xlsx")
    report = reported(tmp_path, path, path)
    assert list(report.chapters) == ["", FUND.title, "Annex"]
    annex = report.text("Annex")
    assert "Workbook fund.xlsx Run Official run 1, Board <draft> & =1+1" in annex
    assert f"{book_of(FUND.key).settings['pd'].label} 1.25%" in annex
    assert "O'Keefe and Ufier (2016), Nigeria" in annex and "Banks Four rows" in annex
    assert "Scenario Cause Column Loss rate Deep Credit loans 10%" in reported(tmp_path, stress_run()).text(
        "Annex"
    )


def test_every_source_is_in_the_references():
    references = (ROOT / "docs" / "references.md").read_text(encoding="utf-8").splitlines()
    for book in (book_of(own.key) for own in TEMPLATES):
        assert {*book.reporting.works, *book.reporting.left_out} <= book.order.keys()
        for work in (own for works in book.reporting.works.values() for own in works):
            author, year, title = re.fullmatch(r"(\w+)(?:.*?(\(\d{4}\))|[\w ]*), (.*)", work).groups("")
            assert any(
                line.startswith(f"- {author}") and year in line and title in line for line in references
            ), work


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (("pd", 0.02), "out of date: the sheet Inputs changed after run 2"),
        (("banks", 9173.0001, 1, 1), "out of date: the sheet Banks changed"),
        (("banks", "Elmstead", 5), "out of date: the sheet Banks changed"),
        (("banks", None, 4, 3), "out of date: the sheet Banks changed"),
        (("summary_target", 0.5), "no longer gives the figures on Summary"),
        (("finstab_run_log", "what-if", 1, 3), "no longer gives the figures on"),
        (("finstab_run_log", None, 2), "run 2 has been deleted from Run log"),
    ],
)
def test_a_workbook_that_no_longer_shows_its_last_run_is_refused(tmp_path, capsys, edit, words):
    path = saved(fund_run(after=fund_run(data_date=JUNE, pd=0.01)), tmp_path / "fund.xlsx")
    message = refusal(capsys, tmp_path, edited(path, *edit))
    assert words in message and "Press Run" in message


def test_one_refusal_names_each_workbook_with_its_cure(tmp_path, capsys):
    older = next((ROOT / "tests" / "data" / "released").glob("target_fund*2.xlsx"))
    assert exit_code("run", saved(fund_run(), tmp_path / "fund.xlsx"), "-o", tmp_path / "results.xlsx") == 0
    lines = refusal(capsys, tmp_path, FUND.blank_path, older, tmp_path / "results.xlsx").splitlines()
    assert "has not been run yet. Press Run" in lines[0]
    assert "finstab-xl upgrade" in lines[1] and "results.xlsx is no FinStab workbook" in lines[2]
    assert exit_code("report", tmp_path / "fund.xlsx", "-o", tmp_path / "report.xlsx") == 1


def test_many_banks_leave_the_worst_on_the_first_page(tmp_path):
    header = ["bank", "capital", "rwa", "assets", "loans"]
    banks = [header, *([f"Lender {at}", 20.0 + at, 400.0, 500.0, 100.0] for at in range(260, 0, -1))]
    report = reported(tmp_path, stress_run(banks=banks))
    assert [row[0] for row in report.tables()[0][1:4]] == ["Lender 1", "Lender 2", "Lender 3"]
    assert "The worst 200 of 260 banks" in report.text("Annex")
    assert "The first 15 of 260 rows" in report.text("Bank stress test")


@pytest.mark.libreoffice
def test_the_button_reports_an_unsaved_run_and_so_does_its_saved_file(office, tmp_path):
    other = saved(stress_run(), tmp_path / "stress.xlsx")
    with opened(office, saved(fund_run(data_date=JUNE), tmp_path / "fund.xlsx")) as book:
        book.write(book.locate("data_date"), [[dt.date(2026, 9, 30)]])
        assert "is out of date" in book.press("report")[0] and not office.link.root.questions()
        assert book.press("history") == []
        assert book.press("report", "This one,", other, "No") == ["Stopped. The workbook is as it was."]
        (message,) = book.press("report", "This one,", other, "No", "FinStab", tmp_path / "board")
        book.save_copy(tmp_path / "again.xlsx")
    assert "board.docx" in message
    by_button = ReadReport(tmp_path / "board.docx")
    assert "Since official run 1 (30 June 2026)" in by_button.text() and by_button.found(NAMES) == []
    assert (
        reported(tmp_path, tmp_path / "again.xlsx", other, flags=["--anonymise"]).text() == by_button.text()
    )


def test_a_bank_that_is_short_is_red_and_comes_before_those_that_pass_with_a_lower_ratio(tmp_path):
    """After the loss of 10, the lenders have 4% of their assets against 3%, and the last 7% against 8%."""
    header = ["bank", "capital", "rwa", "assets", "loans"]
    banks = [header, *([f"Lender {at}", 50.0, None, 1000.0, 100.0] for at in range(60))]
    report = reported(
        tmp_path, stress_run(banks=[*banks, [NAMES[0], 38.0, 400.0, 500.0, 100.0]], minimum=0.08)
    )
    table = report.document.tables[0]
    assert len(table.rows) < 60 and [cell.text for cell in table.rows[1].cells] == [NAMES[0], "7.0%"]
    colors = [row.cells[1].paragraphs[0].runs[0].font.color.rgb for row in table.rows[1:]]
    assert colors[0] is not None and set(colors[1:]) == {None}


def test_the_first_page_names_the_bank_of_a_finding_and_leaves_its_cure_to_the_annex(tmp_path):
    values = market_run("distance_to_default", ["ALB", "BFS"]).context.inputs.cells["market_values"]
    values = [*values[:-30], *([day, own / 10, other] for day, own, other in values[-30:])]
    firms = [["firm", "name", "sector"], ["ALB", "St. Alder; Sons", "Banks"], ["BFS", NAMES[1], "Banks"]]
    report = reported(
        tmp_path, market_run("distance_to_default", ["ALB", "BFS"], market_values=values, firms=firms)
    )
    assert re.search(
        r"St\. Alder; Sons, 2026-\d\d-\d\d: a jump of -90%.*? distorts DD and PD\.", report.text()
    )
    assert "Days to skip" not in report.text() and "ALB:2026" in report.text("Annex")


def test_a_run_that_only_repeats_the_first_has_no_page_of_changes(tmp_path):
    first = fund_run()
    assert "Why the target changed" not in reported(tmp_path, fund_run(after=first)).text(FUND.title)
    assert "Why the target changed" in reported(tmp_path, fund_run(after=fund_run(data_date=JUNE))).text(
        FUND.title
    )
