"""The ribbon's buttons, from `press` through `Book.caller()` to a fake of Excel's COM objects."""

import shutil
import subprocess
import sys
import tempfile
import threading
from dataclasses import replace
from pathlib import Path
from unittest import mock

import pytest
from support.fake_excel import ERRORS, Workbook
from support.fake_excel_com import Wire, in_every_excel
from support.fund_book import BANKS, TUTORIAL, fund_inputs
from support.pywin32_stubs import in_subprocess
from support.reports import ReadReport, plain

from finstab_xl import udfs
from finstab_xl.books.kit.record import CHANGED
from finstab_xl.books.kit.whole import Whole, example_sheets
from finstab_xl.books.target_fund import BOOK
from finstab_xl.commands import TEMPLATES
from finstab_xl.files.read.input_file import read_file
from finstab_xl.files.structure import structural_faults


def holding(sheets):
    from finstab_xl.hosts.excel.workbook import ExcelWorkbook

    excel = Workbook(sheets[0].name)
    ExcelWorkbook(excel.xlwings()).publish([replace(sheet, after=None) for sheet in sheets])
    return excel


def template(*, with_results=True):
    """The example's banks and fund, and no optional part."""
    whole = Whole(fund_inputs(banks=BANKS, todays_fund=612, future_paths=2000))
    return holding(whole.calculated()[0] if with_results else whole.waiting())


def cell(excel, name, row=0, column=0):
    cells = next(one for one in excel.names if one.held["Name"] == name).RefersToRange
    return cells.sheet.cells.setdefault((cells.area.row + row, cells.area.column + column), {})


def message_boxes():
    boxes = sys.modules["win32api"].MessageBox = mock.Mock(return_value=1)
    return boxes


def press(excel, key="monte_carlo", fails=None):
    """The messages that the user is shown."""
    from finstab_xl.hosts.excel import buttons

    boxes = message_boxes()
    excel.xlwings()
    Wire.reset(fails)
    buttons.press(key)
    Wire.reset()
    return [call.args[1] for call in boxes.call_args_list]


def target(excel):
    return cell(excel, "fund_results", 1, 1)["value"]


@in_every_excel
def test_two_runs_with_a_changed_input():
    excel = template(with_results=False)
    inputs = excel.state()
    assert press(excel) == []
    direct = udfs.DIF_TARGET(BANKS, 0.0182, 0.4542)
    assert target(excel) == direct
    first = excel.state()
    assert first["order"] == [
        *(
            "Summary",
            "Results",
            "Tail banks",
            "Range",
            "Sensitivity",
            "Table 7",
            "Fund path",
            "Fund risk",
            "Checks",
        ),
        *(
            "Inputs",
            "Banks",
            "Premium",
            "D Closed form",
            "G Bank losses",
            "Run log",
            "FinStab",
            "Run record",
            "Run 1 inputs",
        ),
    ]
    assert all(first["sheets"][name] == inputs["sheets"][name] for name in ("Inputs", "Banks"))
    assert first["app"] == inputs["app"] and "Run Monte Carlo, 0%" in excel.app.statuses[0]

    cell(excel, "pd")["value"] = 0.002
    assert press(excel) == []
    second = excel.state()
    assert target(excel) < direct
    assert second["order"] == [*first["order"][:2], "Change", *first["order"][2:], "Run 2 inputs"]
    assert second["active"] == "Summary"
    levels, tail, change, fan = second["sheets"]["Summary"]["charts"]
    assert levels["series"][0]["labels"]["Position"] == tail["series"][0]["labels"]["Position"] == 2
    assert levels["series"][0]["point 5"]["Format"]["Fill"]["ForeColor"]["RGB"] is not None
    base, _, labels = change["series"]
    assert (
        base["Format"]["Fill"]["Visible"] is False
        and labels["point 1"]["label"]["Text"] == f"{100 * direct:.2f}"
    )
    assert [one["ChartType"] for one in fan["series"]] == [76] * 4 + [4] * 2


@in_every_excel
def test_bad_input_is_explained_and_changes_only_checks():
    excel = template()
    for place, value, words in (
        (("pd",), 1.5, ["Inputs!", "pd"]),
        (("rho",), ERRORS["#DIV/0!"], ["rho", "#DIV/0!"]),
        (("banks", 3, 2), "plenty", ["Banks!C8", "Bank 03", '"plenty"']),
    ):
        good = cell(excel, *place)["value"]
        cell(excel, *place)["value"] = value
        before = excel.state()
        (message,) = press(excel)
        assert all(word in message for word in words) and "Traceback" not in message, message
        after = excel.state()
        assert [name for name in after["order"] if after["sheets"][name] != before["sheets"].get(name)] == [
            "Checks"
        ]
        assert after["active"] == "Checks" and cell(excel, "checks", 1)["value"] == "Error"
        cell(excel, *place)["value"] = good
    excel.define("rho", "=Inputs!#REF!")
    assert "rho is missing or its cells were deleted" in press(excel)[0]


@in_every_excel
def test_a_part_is_added_with_its_rules_and_an_import_resizes_its_name():
    from finstab_xl.hosts.excel.buttons import ExcelHost

    excel = template(with_results=False)
    with mock.patch.object(ExcelHost, "choose", lambda self, question, answers, usual: 0):
        assert press(excel, "add_part") == []
        assert (
            excel.state()["order"][-2:] == ["Uncertainty", "FinStab"] and excel.active.name == "Uncertainty"
        )
        kind, *limits = cell(excel, "pd_low")["Validation.Rule"]
        assert (kind, *map(float, limits)) == (2, 0, 1)
        with mock.patch.object(ExcelHost, "choose_file", return_value=TUTORIAL / "banks-june.csv"):
            assert "read 12 rows" in press(excel, "import")[0]
    assert (
        excel.state()["names"]["banks"][0].endswith("$17") and cell(excel, "banks", 13).get("value") is None
    )


@in_every_excel
def test_refresh_repeats_the_import_and_runs_or_changes_nothing():
    from finstab_xl.hosts.excel.buttons import ExcelHost

    excel, later = template(with_results=False), [TUTORIAL / "banks-september.csv"]
    with (
        mock.patch.object(ExcelHost, "choose", lambda self, question, answers, usual: 0),
        mock.patch.object(ExcelHost, "choose_file", return_value=TUTORIAL / "banks-june.csv"),
        mock.patch.object(ExcelHost, "choose_files", return_value=later),
    ):
        assert "remembers no import" in press(excel, "refresh")[0]
        press(excel, "import")
        once, before, june = iter([True]), excel.state(), cell(excel, "banks", 1, 1)["value"]
        (message,) = press(
            excel, "refresh", fails=lambda number, call: "Names.Add" in call and next(once, False)
        )
        assert "The workbook is as it was" in message and excel.state()["names"] == before["names"]
        assert cell(excel, "banks", 1, 1)["value"] == june
        assert press(excel, "refresh") == []
    table = read_file(later[0]).table()[1]
    assert target(excel) == udfs.DIF_TARGET(table, 0.0182, 0.4542)


@in_every_excel
def test_report_takes_the_workbook_as_it_is_and_changes_nothing():
    from finstab_xl.hosts.excel.buttons import ExcelHost

    excel = template(with_results=False)
    assert "has not been run yet" in press(excel, "report")[0]
    press(excel)
    before = excel.state()
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch.object(ExcelHost, "choose", lambda self, question, answers, usual: 0),
        mock.patch.object(ExcelHost, "choose_document", return_value=Path(folder, "board.docx")),
    ):
        assert "The report is written" in press(excel, "report")[0]
        assert plain(cell(excel, "summary_answer")["value"]) in ReadReport(Path(folder, "board.docx")).text()
    assert excel.state() == before


@in_every_excel
def test_a_failure_in_excel_is_explained_and_changes_nothing():
    excel = template()
    cell(excel, "pd")["value"] = 0.002
    before = excel.state()
    (message,) = press(excel, fails=lambda number, call: call == "Series.XValues=")
    assert "Not enough memory" in message and "The workbook is as it was" in message
    assert excel.state() == before


@in_every_excel
def test_a_renamed_results_sheet_and_a_users_own_are_spared():
    excel = template()
    order, earlier = excel.state()["order"], target(excel)
    excel["Results"].held["Name"] = "Board's copy"
    excel["Premium"].held["Name"] = "Results"
    own, renamed = (excel.state()["sheets"][name] for name in ("Results", "Board's copy"))
    cell(excel, "pd")["value"] = 0.002
    assert press(excel) == []
    assert target(excel) < earlier
    assert set(excel.state()["order"]) - {*order, "Board's copy"} == {"Results (2)", "Change", "Run 2 inputs"}
    assert excel.state()["sheets"]["Board's copy"] == renamed
    assert excel.state()["sheets"]["Results"] == own and len(excel["Board's copy"].charts) == 1

    excel.sheets.remove(excel["Board's copy"])
    excel.active = excel["Results"]
    for _ in range(2):
        assert press(excel) == []
        assert excel.state()["sheets"]["Results"] == own
        assert [name for name in excel.state()["order"] if name.startswith("Results (")] == ["Results (2)"]


@in_every_excel
def test_a_run_lists_the_names_once():
    excel = template()
    names, calls = len(excel.names), []
    assert press(excel, fails=lambda number, call: calls.append(call)) == []
    assert calls.count("Name.Name") == names and calls.count("Name.RefersTo") <= names


def count_calls():
    def calls(excel, **changes):
        for name, value in changes.items():
            cell(excel, name)["value"] = value
        made = []
        assert press(excel, fails=lambda number, call: made.append(call)) == []
        return len(made)

    example, banks = holding(example_sheets(BOOK)), holding(Whole(fund_inputs(banks=BANKS)).waiting())
    return {
        "example": calls(example),
        "example, new PD": calls(example, pd=0.02),
        "example, new PD and date": calls(example, pd=0.03, data_date=46387.0),
        "only banks, first run": calls(banks),
        "only banks, new PD and date": calls(banks, pd=0.03, data_date=46387.0),
    }


def test_calls_of_a_run():
    """docs/speed.md has what this prints."""
    made = in_subprocess(count_calls)
    print(made)
    assert made["example"] < 5000 and made["only banks, first run"] < 5000


@in_every_excel
def test_a_damaged_workbook_is_refused_with_the_cure():
    excel = Workbook("About", "Workings")
    excel["About"]["A1"].update(value="target_fund")
    excel["About"]["A2"].update(value=2.0)
    for name, cells in (
        ("finstab_kind", "About!$A$1"),
        ("finstab_format", "About!$A$2"),
        ("live_results", "Workings!$D$3:$E$8"),
    ):
        excel.define(name, f"={cells}")
    excel.content = (Path(__file__).parents[2] / "data" / "damaged" / "saved_after_run.xlsx").read_bytes()
    for array, is_damaged in (("D3:E15", True), ("D3:E8", False)):
        excel["Workings"]["D3"].update(array=array)
        assert ("Choose Upgrade workbook" in press(excel, "freeze")[0]) == is_damaged


@in_every_excel
def test_escape_stops_a_run():
    excel = template()
    before = excel.state()
    sys.modules["win32api"].GetAsyncKeyState = lambda key: -32768 if excel.app.statuses else 0
    assert press(excel) == ["Stopped. The workbook is as it was."]
    assert excel.state() == before


@in_every_excel
def test_buttons_on_a_blank_workbook():
    from finstab_xl.errors import Missing
    from finstab_xl.hosts.excel.buttons import ExcelHost

    excel = Workbook("Sheet1")
    assert "Choose New from template" in press(excel)[0]
    with mock.patch.object(Path, "is_file", return_value=True):
        assert press(excel, "new:target_fund") == []
    assert excel.app.opened == [str(TEMPLATES[0].path)]  # by Workbooks.Add: the fake has no Open
    with pytest.raises(Missing, match="Install FinStab again"):
        ExcelHost(excel.xlwings()).open_as_new(Path("absent.xlsx"))


@in_every_excel
def test_explain_errors_in_the_formulas_process():
    from xlwings import _xlwindows

    from finstab_xl.errors import BadValue
    from finstab_xl.hosts.excel import buttons
    from finstab_xl.udfs._catalogue import RECENT

    RECENT.append(("SRISK", BadValue("found a blank", "debt", 2)))
    boxes = message_boxes()
    _xlwindows.BOOK_CALLER = Workbook("Sheet1")
    buttons.press("explain_errors")
    assert "SRISK (#VALUE!): debt, row 2: found a blank" in boxes.call_args.args[1]


@in_every_excel
def test_progress_is_throttled_and_the_status_bar_given_back():
    from finstab_xl.hosts.excel import buttons

    for earlier in (False, "Another add-in's note"):
        excel = Workbook("Sheet1")
        excel.app.held["StatusBar"] = earlier
        host = buttons.ExcelHost(excel.xlwings())
        with mock.patch.object(buttons, "monotonic", side_effect=[step / 1000 for step in range(1001)]):
            worker = threading.Thread(target=host.progress, args=("Elsewhere", 0.0))
            worker.start()
            worker.join()
            for step in range(1000):
                host.progress("Run", step / 1000)
        host.end_progress()
        *shown, last = excel.app.statuses
        assert len(shown) == 4 and shown[2].startswith("FinStab: Run, 50%") and last == earlier
        assert shown[0].startswith("FinStab: Run, 0%")


@in_every_excel
def test_a_long_message_is_shown_whole():
    from finstab_xl.hosts.excel.buttons import ExcelHost

    boxes = message_boxes()
    text = "\n\n".join(f"cause{index} " * 30 * index for index in range(1, 12))
    ExcelHost(Workbook("Sheet1").xlwings()).tell(text, failed=True)
    pages = [call.args[1] for call in boxes.call_args_list]
    assert " ".join(pages).split() == text.split() and max(map(len, pages)) <= 1800


def after_a_run():
    excel = template(with_results=False)
    assert press(excel) == []
    return excel.state()


@pytest.mark.libreoffice
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_the_written_formulas_notice_changed_inputs(tmp_path):
    """The fake calculates nothing, so LibreOffice calculates what the button wrote."""
    import openpyxl
    from openpyxl.workbook.defined_name import DefinedName

    def named(book, name):
        sheet, address = next(book.defined_names[name].destinations)
        return book[sheet][address.split(":")[0]]

    state = in_subprocess(after_a_run)
    book = openpyxl.Workbook()
    for name, sheet in state["sheets"].items():
        page = book.create_sheet(name)
        for (row, column), held in sheet["cells"].items():
            page.cell(row + 1, column + 1, held.get("formula", held.get("value")))
    for name, (refers_to, _) in state["names"].items():
        book.defined_names[name] = DefinedName(name, attr_text=refers_to[1:])
    book.save(tmp_path / "same.xlsx")
    named(book, "banks").offset(2, 3).value += 0.01
    book.save(tmp_path / "changed.xlsx")

    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run([*convert, "same.xlsx", "changed.xlsx"], cwd=tmp_path, check=True, timeout=120)
    assert [structural_faults(path.read_bytes()) for path in tmp_path.glob("out/*.xlsx")] == [[], []]
    books = [
        openpyxl.load_workbook(tmp_path / f"out/{name}.xlsx", data_only=True) for name in ("same", "changed")
    ]
    assert [named(book, "finstab_run_status").value or "" for book in books] == ["", CHANGED]
