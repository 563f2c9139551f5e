"""Formats 1 and 2 give the figures that they stored, and are carried into format 3."""

import io
import json
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font, PatternFill
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table
from support.as_released import FOLDER
from support.command_line import exit_code
from support.fund_book import BANKS
from support.workbooks import named, opened, value

from finstab_xl import udfs
from finstab_xl.actions.new import dataset_named
from finstab_xl.actions.upgrade import upgrade
from finstab_xl.books.kit.run import history_of
from finstab_xl.books.kit.whole import restored_sheets
from finstab_xl.books.target_fund import BOOK
from finstab_xl.cells.values import trimmed
from finstab_xl.errors import FinstabError
from finstab_xl.files.read.input_file import read_file
from finstab_xl.jobs.memory import Overridden
from finstab_xl.jobs.run import run_job
from finstab_xl.layout.area import Area

FIRST, SECOND = (FOLDER / f"target_fund-format{number}.xlsx" for number in (1, 2))
DAMAGED = Path(__file__).parents[1] / "data" / "damaged" / "saved_after_run.xlsx"
IN_BOTH = (
    "fund_results fund_histogram fund_states fund_states_published fund_state_cases fund_sensitivity "
    "fund_contributions"
)
# Not fund_risk, which release 0.2.0 had wrong, nor fund_range, whose interval of the fit was too narrow.
IN_SECOND = (
    "fund_change closed_form concentration_cost stressed_pd own_credit_share bank_losses fund_logit fund_premiums "
    "fund_coverage fund_inputs fund_sensitivity_bars fund_sensitivity_published fund_contributions_total"
)


def table(file, name):
    return [[None if cell == "" else cell for cell in line] for line in file.read(file.locate(name))]


def figures(grid):
    return {
        (row, at): cell
        for row, line in enumerate(grid)
        for at, cell in enumerate(line)
        if isinstance(cell, float)
    }


def written(tmp_path, content):
    (tmp_path / "new.xlsx").write_bytes(content)
    return read_file(tmp_path / "new.xlsx")


def older_run(path, **cells):
    grids = {name: own if isinstance(own, list) else [[own]] for name, own in cells.items()}
    return run_job("fund", Overridden(read_file(path), grids), live=False)


@pytest.mark.parametrize(
    ("path", "names"), [(FIRST, IN_BOTH), (SECOND, f"{IN_BOTH} {IN_SECOND}")], ids=["1", "2"]
)
def test_run_keeps_the_sheets_names_and_figures_of_the_release(tmp_path, path, names):
    assert exit_code("run", path, "-o", tmp_path / "out.xlsx") == 0
    old, new = read_file(path), read_file(tmp_path / "out.xlsx")
    assert new.sheet_names()[:2] == ["Summary", "Results"]
    for name in names.split():
        assert new.locate(name).sheet == old.locate(name).sheet
        header = int(name.startswith("fund_") and name != "fund_contributions_total")
        then, now = (table(own, name)[header:] for own in (old, new))
        assert figures(now) == pytest.approx(figures(then), rel=1e-6, abs=1e-9), name
    assert new.locate("fund_results").a1 == old.locate("fund_results").a1


def test_run_keeps_the_sheets_that_format_2_left_empty(tmp_path):
    assert exit_code("run", DAMAGED, "-o", tmp_path / "out.xlsx") == 0
    old, new = read_file(DAMAGED), read_file(tmp_path / "out.xlsx")
    keys = [
        name
        for name in old.names()
        if name.startswith("finstab_output_") and name.split("_")[2] not in ("log", "inputs", "figures")
    ]
    assert len(keys) == 13 and [new.locate(key).sheet for key in keys] == [
        old.locate(key).sheet for key in keys
    ]


@pytest.mark.parametrize("path", [FIRST, SECOND], ids=["1", "2"])
def test_calibrated_states_are_those_that_the_old_sheets_stored(path):
    old = read_file(path)
    pd, rho, (risk, physical, investments) = (
        table(old, f"calibrated_{name}")[2] for name in ("pd", "rho", "recovery")
    )
    options = f"recovery_risk={risk}; recovery_physical={physical}; recovery_investments={investments}"
    report = older_run(path, state="Crisis", state_figures="calibrated")
    assert report.summary["target_ratio"] == pytest.approx(
        udfs.DIF_TARGET(BANKS, pd[0], rho[0], 0.9997, options)
    )


def test_counted_states_keep_their_added_failures_and_say_where_the_sheets_differ():
    report = older_run(SECOND, state_figures="counted", state="Crisis", options="draws=20000")
    assert report.summary["liquidity_share"] > 0 and any("count twice" in own for own in report.warnings)
    assert any(
        "Crisis has a correlation of 0.1755" in own and "still use 0.2945" in own for own in report.warnings
    )


def test_a_lost_name_and_banks_past_the_room_are_refused(tmp_path):
    book = openpyxl.load_workbook(FIRST)
    book.defined_names["banks"].attr_text = "Banks!$A$5:$I$24"
    book.save(tmp_path / "short.xlsx")
    with pytest.raises(FinstabError, match=r"found values in A25:I25, just past the end"):
        older_run(tmp_path / "short.xlsx")
    del book.defined_names["horizon"]
    book.save(tmp_path / "lost.xlsx")
    with pytest.raises(FinstabError, match="horizon is missing"):
        older_run(tmp_path / "lost.xlsx")


@pytest.mark.parametrize(
    "path", [FIRST, SECOND, FOLDER / "target_fund-format2-blank.xlsx", DAMAGED], ids=lambda own: own.stem
)
def test_an_untouched_workbook_loses_nothing_in_the_upgrade(tmp_path, path):
    result = upgrade(path)
    old, new = read_file(path), written(tmp_path, result.content)
    assert result.left == []
    if "blank" in path.stem:
        assert new.sheets_in_use() == ["Summary", "Upgrade notes", "Inputs", "Banks"]
        return
    assert figures(table(new, "fund_results")) == pytest.approx(figures(table(old, "fund_results")))
    history = history_of(BOOK, new)
    assert [run.figures for run in history.runs] == [run.figures for run in history_of(BOOK, old).runs]
    assert len(history.runs) == {FIRST: 0, SECOND: 2, DAMAGED: 1}[path]
    for run in history.runs:
        report = restored_sheets(history, run.number)[1]
        assert report.summary["target_ratio"] == pytest.approx(
            run.figures["Target, over total deposits"], rel=1e-12
        )
        assert any("kept only what gives the answer" in own for own in report.warnings)


def test_a_kept_run_with_a_pd_for_each_bank_is_restored():
    pds = [[0.01 + at / 1000] for at in range(23)]
    history = history_of(BOOK, Overridden(read_file(SECOND), {"finstab_run_2_pd": pds}))
    report = restored_sheets(history, 2)[1]
    assert report.summary["target_ratio"] == udfs.DIF_TARGET(BANKS, pds, 0.4542)
    assert any("does not give the answer that release" in own for own in report.warnings)


@pytest.fixture(scope="module")
def with_additions(tmp_path_factory):
    book, old = openpyxl.load_workbook(SECOND), read_file(SECOND)
    mine = book.create_sheet("Premium")  # once its namesake has another name
    book["Premium"].title, mine.title = "Our premium", "Premium"
    for name in book.defined_names.values():
        name.attr_text = (
            name.attr_text.replace("'Premium'!", "'Our premium'!").replace("Premium!", "'Our premium'!")
            if name.attr_text.startswith(("Premium!", "'Premium'!"))
            else name.attr_text
        )
    for row in (["Item", "Amount"], ["=1+1 is text", 3], ["Second", 4]):
        mine.append(row)
    mine["A2"].data_type = "s"
    mine["B2"].font, mine["B2"].fill, mine["B2"].number_format = (
        Font(bold=True, color="FFAA0000"),
        PatternFill("solid", fgColor="FF00FF00"),
        '0.0 "m"',
    )
    mine["B2"].comment, mine["A3"].hyperlink = Comment("Checked", "Us"), "https://example.org/a%20b"
    mine.add_table(Table(displayName="Items", ref="A1:B3"))
    mine.conditional_formatting.add(
        "B2:B3", CellIsRule(operator="greaterThan", formula=["3"], font=Font(italic=True))
    )
    chart = BarChart()
    chart.add_data(Reference(mine, 2, 1, 2, 3), titles_from_data=True)
    mine.add_chart(chart, "H2")
    formulas = {
        "D1": "=SUM(Banks!C6:C28)",
        "D2": f"=Inputs!{old.locate('confidence').fixed}*own_factor",
        "D3": "=Results!B8+todays_fund",
        "D4": f"=Failures!{old.locate('failure_counts').cell(1, 1).a1}",
        "D5": "=SUM(Banks!D:D)+SUM(Items[Amount])",
        "D6": "=live_target",
        "D7": "='Fund workings'!E4",
    }
    for place, text in formulas.items():
        mine[place] = text
    book.defined_names["own_factor"] = DefinedName("own_factor", attr_text="Premium!$B$3")
    book.defined_names["own_lost"] = DefinedName("own_lost", attr_text="Extents!$B$3")
    book["Results"]["K3"], book["Tail banks"]["A25"], book["Inputs"]["G9"] = "Ask", "Renamed", "=pd*2"
    book.save(path := tmp_path_factory.mktemp("older") / "old.xlsx")
    return upgrade(path)


def test_the_users_sheet_is_carried_with_its_looks_and_what_is_not_is_named(with_additions):
    book = openpyxl.load_workbook(io.BytesIO(with_additions.content))
    mine, cell = book["Premium"], book["Premium"]["B2"]
    assert (cell.font.b, cell.font.color.rgb, cell.fill.fgColor.rgb, cell.number_format) == (
        True,
        "FFAA0000",
        "FF00FF00",
        '0.0 "m"',
    )
    assert (cell.comment.text, mine["A2"].data_type, mine["A3"].hyperlink.target) == (
        "Checked",
        "s",
        "https://example.org/a%20b",
    )
    assert list(mine.tables) == ["Items"] and len(mine._charts) == 1 and "Premium (2)" in book.sheetnames
    assert next(iter(mine.conditional_formatting)).rules[0].dxf.font.i
    assert [mine[place].data_type for place in ("D5", "D6", "D7")] == ["f", "n", "n"]
    expected = [
        "D6 (live_target), D7 ('Fund workings'!E4)",
        "name own_lost",
        "Results is not carried: K3",
        "results on Tail banks",
        "G9 (=pd*2)",
    ]
    assert [sum(words in line for line in with_additions.left) for words in expected] == [1] * 5


def test_carried_formulas_follow_their_cells(office, with_additions, tmp_path):
    (tmp_path / "new.xlsx").write_bytes(with_additions.content)
    with opened(office, tmp_path / "new.xlsx") as book:
        book.recalculate()
        deposits, insured = (sum(row[at] for row in BANKS[1:]) for at in (2, 3))
        expected = [deposits, 4 * 0.9997, value(book, "summary_target") + 612, 89, insured + 7]
        assert [cell for (cell,) in book.read(Area("Premium", 0, 3, 5))] == pytest.approx(expected)
        assert book.chart_count("Premium") == 1 and book.press("monte_carlo") == []
        assert [line[0] for line in named(book, "finstab_run_log")[1:]] == [1, 2, 3]


@pytest.mark.parametrize(
    ("source", "rate", "words"), [("scorecard", 0.003, "stands on Inputs"), ("rate", 0.006, "is not carried")]
)
def test_two_premiums_become_the_one_that_was_charged(tmp_path, source, rate, words):
    book, place = openpyxl.load_workbook(SECOND), read_file(SECOND).locate("premium_source")
    book[place.sheet][place.a1] = source
    book.save(tmp_path / "old.xlsx")
    new = written(tmp_path, upgrade(tmp_path / "old.xlsx").content)
    assert table(new, "premium_rate") == [[rate]] and words in str(new.grid("Upgrade notes"))
    assert exit_code("run", tmp_path / "old.xlsx", "-o", tmp_path / "out.xlsx") == 0
    assert table(new, "fund_risk")[-1] == pytest.approx(
        table(read_file(tmp_path / "out.xlsx"), "fund_risk")[-1]
    )


def test_the_former_name_of_the_ratings_still_serves(tmp_path):
    book = openpyxl.load_workbook(SECOND)
    book.create_sheet("Mine")["A1"] = "=ROWS(Bank_Ratios)"
    book.save(tmp_path / "old.xlsx")
    content = upgrade(tmp_path / "old.xlsx").content
    assert openpyxl.load_workbook(io.BytesIO(content))["Mine"]["A1"].value == "=ROWS(rating_ratios)"
    old = read_file(SECOND)
    assert (
        table(written(tmp_path, content), "rating_ratios")[1]
        == trimmed(old.read(old.locate("bank_ratios")))[1]
    )
    assert dataset_named("bank_ratios", BOOK.template).name == "rating_ratios"


def test_the_json_of_an_older_workbook_keeps_its_keys(capsys):
    assert exit_code("run", SECOND, "--json", "--options", "fund=500; draws=2e4") == 0
    printed = json.loads(capsys.readouterr().out)
    expected = dict(udfs.DIF_RESULTS(BANKS, 0.0182, 0.4542, 0.9997, "fund=500; draws=2e4")[1:])
    assert (
        list(printed)[: len(expected)] == list(expected)
        and printed["target_ratio"] == expected["target_ratio"]
    )
    assert "banks" in printed["example_inputs"] and "todays_fund" not in printed["example_inputs"]
