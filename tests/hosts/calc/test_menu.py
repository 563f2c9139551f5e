"""The menu's commands, dispatched as LibreOffice dispatches them."""

import json
import os
import signal
import subprocess
import sys
import time

import openpyxl
import pytest
from support.office import at, blank, contents  # noqa: F401

from finstab_xl import __version__, limits
from finstab_xl.books.kit.record import CHANGED
from finstab_xl.commands import COMMANDS, TEMPLATES
from finstab_xl.hosts.calc.inside.wire import COMMAND_URL
from finstab_xl.layout.sheet import Expression

# ruff: noqa: F811
FUND = next(template for template in TEMPLATES if template.key == "target_fund")


@pytest.fixture
def fund(office):
    document = office.open(FUND.path)
    yield document
    document.discard()


def named(document, name):
    return document.read(document.locate(name))


def test_the_menu_offers_every_command_and_template(office):
    def urls(node):
        entries = node.getByName("Submenu")
        for name in entries.getElementNames():
            yield entries.getByName(name).getByName("URL")
            yield from urls(entries.getByName(name))

    keys = [
        "stop",
        *(command.key for command in COMMANDS),
        *(f"new:{kind}{template.key}" for template in TEMPLATES for kind in ("", "blank:")),
    ]
    menu = office.link.root.setting("Office.Addons/AddonUI/OfficeMenuBar", "org.finstab.menu")
    assert set(filter(None, urls(menu))) == {COMMAND_URL + key for key in keys}


def test_two_runs_leave_one_histogram_one_chart_and_the_command_lines_figures(fund, tmp_path):
    sheets = fund.sheet_names()
    fund.write(fund.locate("pd"), [[0.03]])
    assert named(fund, "finstab_run_status") == [[CHANGED]]
    assert fund.press("monte_carlo") == fund.press("monte_carlo") == []
    assert named(fund, "finstab_run_status") == [[""]]
    assert fund.sheet_names() == [*sheets, "Run 3 inputs", "Run 4 inputs"]
    assert fund.chart_count("Results") == 1
    assert [line[0] for line in fund.read(fund.used_area("Results"))].count("Loss histogram") == 1

    fund.save_copy(tmp_path / "book.xlsx")
    assert openpyxl.load_workbook(tmp_path / "book.xlsx")["Results"]["A1"].font.color.rgb == "FF1F3864"
    command = [sys.executable, "-m", "finstab_xl", "run", "book.xlsx", "--json", "-o", "out.xlsx"]
    printed = json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout)
    figures = [line[1] for line in named(fund, "fund_results")[1:]]
    assert figures == list(printed.get("results", printed).values())[: len(figures)]
    assert figures[0] == named(fund, "closed_form")[1][2]  # by =DIF_TARGET

    fund.write(fund.locate("banks").cell(1, 1), [[None]])
    assert named(fund, "finstab_run_status") == [[CHANGED]]


def test_renamed_sheets_and_inserted_rows_do_no_harm(fund):
    fund.write(fund.locate("pd"), [[0.03]])
    assert fund.press("monte_carlo") == []
    before = named(fund, "fund_results")
    fund.insert_rows("Inputs", 2, 3)
    fund.insert_rows("Banks", 8, 2)
    fund.rename_sheet("Banks", "Bank's data")
    fund.rename_sheet("Results", "L'été 2.0")
    sheets = fund.sheet_names()
    assert fund.press("monte_carlo") == []
    assert named(fund, "fund_results") == before and named(fund, "finstab_run_status") == [[""]]
    assert fund.sheet_names() == ["Summary", "Results", *sheets[1:], "Run 4 inputs"]
    assert fund.chart_count("L'été 2.0") == fund.chart_count("Results") == 1


def test_a_refused_run_changes_only_checks(fund):
    fund.write(fund.locate("pd"), [[7]])
    before = contents(fund)[0]
    (message,) = fund.press("monte_carlo")
    assert f"Inputs!{fund.locate('pd').a1}" in message
    assert [old[0].sheet for old, new in zip(before, contents(fund)[0], strict=True) if old != new] == [
        "Checks"
    ]


def start_long_run(office, fund):
    """Returns once it shows progress, with its process."""
    fund.write(fund.locate("draws"), [[limits.DRAWS]])
    before = contents(fund)
    fund.start("monte_carlo")
    while (job := office.link.root.job())[1] == 0:
        time.sleep(0.01)
    assert job[1] < 1
    return job[0], before


def test_a_long_run_leaves_the_office_alive_and_can_be_stopped(office, fund, blank):
    _, before = start_long_run(office, fund)
    blank.write(at(0, 0), [[Expression("=FINSTAB_VERSION()")]])
    assert blank.read(at(0, 0)) == [[__version__]]
    fund.start("monte_carlo")
    assert "still running" in office.take_messages()[0]
    assert fund.press("stop") == ["Stopped. The workbook is as it was."]
    assert contents(fund) == before
    assert fund.press("stop") == ["Nothing is running."]


def test_a_job_whose_process_dies_is_reported(office, fund):
    process, before = start_long_run(office, fund)
    os.kill(process, signal.SIGTERM)
    assert "ended early" in fund.wait()[0] and contents(fund) == before


def test_new_from_template_has_no_tie_to_the_file(office, blank):
    assert "New from template" in blank.press("monte_carlo")[0]
    assert blank.press("new:target_fund") == []
    documents = office.link.root.service("frame.Desktop").getComponents().createEnumeration()
    opened = []
    while documents.hasMoreElements():
        model = documents.nextElement()
        if not model.getURL() and model.NamedRanges.hasByName("banks"):
            opened.append(model)
    assert len(opened) == 1
    opened[0].close(True)
