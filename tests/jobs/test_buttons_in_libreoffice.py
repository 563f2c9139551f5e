"""The values-only copy and the self-test in a real LibreOffice, from the buttons' code and the command line."""

import re
import shutil
import zipfile
from dataclasses import replace

import openpyxl
import pytest
from support.command_line import exit_code
from support.office import at, newest
from support.workbooks import assert_values_only, differences, live_values, named, opened

from finstab_xl.commands import TEMPLATES
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.hosts.calc.session import Session
from finstab_xl.hosts.calc.workbook import CalcWorkbook
from finstab_xl.jobs.selftest import selftest
from finstab_xl.jobs.selftest.calls import LONE_BLANK
from finstab_xl.jobs.selftest.checks import check_template
from finstab_xl.layout.sheet import Expression, Sheet


def assert_all_passed(rows, templates):
    assert {row[1] for row in rows if row[2] in ("limit", "FAILED")} <= {LONE_BLANK}
    assert {row[0] for row in rows if row[2] == "passed"} >= {template.title for template in templates}
    assert [row[2] for row in rows if row[0] == "Saved and reopened"] == ["passed"] * 3


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda template: template.key)
def test_each_template_freezes_as_shipped(template, tmp_path, capsys):
    assert exit_code("freeze", template.path, "-o", tmp_path / "copy.xlsx") == 0
    assert "warning" not in "".join(capsys.readouterr()).lower()
    assert_values_only(tmp_path / "copy.xlsx", template.path)


def test_freeze_replaces_neither_its_input_nor_an_earlier_copy(tmp_path, capsys):
    book, earlier = shutil.copyfile(TEMPLATES[0].path, tmp_path / "book.xlsx"), tmp_path / "earlier.xlsx"
    assert exit_code("freeze", book, "-o", book) == 1
    assert book.read_bytes() == TEMPLATES[0].path.read_bytes()
    sheet = Sheet("Data")
    sheet.put(1, 1, Expression("=LRMES(0.02)"))
    book.write_bytes(to_bytes([sheet]))
    earlier.write_bytes(b"earlier")
    assert exit_code("freeze", book, "-o", earlier) == 1
    assert "Data!B2 has no stored value" in capsys.readouterr().err and earlier.read_bytes() == b"earlier"


def test_the_selftest_command_passes_and_writes_its_report(libreoffice, monkeypatch, tmp_path, capsys):
    monkeypatch.setattr("finstab_xl.jobs.selftest.TEMPLATES", TEMPLATES[:1])  # the button's test has them all
    code = exit_code("selftest", "--host", "libreoffice", "-o", tmp_path / "report.xlsx")
    assert code == 0, capsys.readouterr().out
    rows = list(openpyxl.load_workbook(tmp_path / "report.xlsx")["Self-test"].values)
    assert rows[1][0].startswith("Passed")
    assert_all_passed(rows, TEMPLATES[:1])


def test_the_selftest_command_fails_when_the_spreadsheet_does(libreoffice, monkeypatch, tmp_path, capsys):
    monkeypatch.setattr("finstab_xl.jobs.selftest.TEMPLATES", ())
    monkeypatch.setattr(CalcWorkbook, "read", lambda self, area: [[1.0]])
    assert exit_code("selftest", "--host", "libreoffice", "-o", tmp_path / "report.xlsx") == 1
    assert "Expected 21.4, found 1" in capsys.readouterr().out and (tmp_path / "report.xlsx").exists()


def test_a_wrong_stored_value_and_a_lost_result_are_noticed(office, monkeypatch, tmp_path):
    altered = tmp_path / "altered" / TEMPLATES[0].file
    altered.parent.mkdir()
    with zipfile.ZipFile(TEMPLATES[0].path) as source, zipfile.ZipFile(altered, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"<v>Losses!A8:B33</v>", b"<v>other</v>", 1))
    monkeypatch.setattr(type(TEMPLATES[0]), "path", altered)
    publish = CalcWorkbook.publish
    monkeypatch.setattr(
        CalcWorkbook,
        "publish",
        lambda self, sheets: publish(self, [replace(sheets[0], blocks=sheets[0].blocks[1:]), *sheets[1:]]),
    )
    lines = check_template(office.host, tmp_path, TEMPLATES[0], lambda share: None)
    assert [line.check for line in lines if not line.passed] == [
        "Recalculated, it shows its stored values",
        "The results read back as written",
    ]


def test_the_selftest_leaves_an_open_workbook_alone(office, monkeypatch):
    monkeypatch.setattr("finstab_xl.jobs.selftest.TEMPLATES", TEMPLATES[:1])
    with opened(office, TEMPLATES[0].key) as document:
        document.write(document.locate("pd"), [[0.03]])
        before = live_values(document)
        assert not selftest(office.host, lambda share: None).failures
        assert live_values(document) == before


def test_the_values_only_button(office):
    with opened(office, TEMPLATES[0].key) as document:
        document.write(document.locate("pd"), [[0.03]])
        (message,) = document.press("freeze")
        assert "is now open as a new workbook" in message
        copy = newest(office)
        try:
            assert not differences(live_values(copy), live_values(document), rel=1e-12)
            status = document.locate("finstab_run_status")
            assert copy.read(status)[0][0].startswith("OUT OF DATE")
            assert document.formulas(status) != copy.formulas(status) == [[None]]
            assert copy.chart_count("Summary") == 4
        finally:
            copy.discard()


def test_under_manual_calculation_the_values_only_copy_is_current(office):
    with opened(office, TEMPLATES[0].key) as document:
        document.model.enableAutomaticCalculation(False)
        document.write(document.locate("pd"), [[0.03]])
        document.press("freeze")
        assert not document.model.isAutomaticCalculationEnabled()
        copy = newest(office)
        try:
            document.model.enableAutomaticCalculation(True)
            document.recalculate()
            assert not differences(live_values(copy), live_values(document), rel=1e-12)
        finally:
            copy.discard()


def test_under_manual_calculation_a_run_reads_current_inputs(office):
    """The PD comes from a plain formula, through an array of ours: LibreOffice's soft recalculation misses that."""
    with opened(office, TEMPLATES[0].key) as document:
        document.model.getSheets().insertNewByName("Sheet1", 0)
        document.write(at(0, 0), [[1.0, Expression("=A1*1")], [99.0, Expression("=A2*1")]])
        document.write_array(at(0, 2, 2), '=IF(B1:B2="","",SRISK_SHARE(B1:B2))')
        document.write(document.locate("pd"), [[Expression("=Sheet1!C1")]])
        assert named(document, "pd") == [[0.01]]
        document.model.enableAutomaticCalculation(False)
        document.write(at(0, 0), [[3.0], [97.0]])
        assert document.press("monte_carlo") == []
        assert not document.model.isAutomaticCalculationEnabled()
        assert document.shown(document.locate("finstab_run_status")) == [[""]]
        manual = named(document, "fund_results")

        document.model.enableAutomaticCalculation(True)
        document.write(document.locate("pd"), [[0.03]])
        assert document.press("monte_carlo") == []
        assert manual == named(document, "fund_results")


def test_the_selftest_button(office):
    with opened(office, TEMPLATES[0].key) as document:
        (message,) = document.press("selftest")
        report = newest(office)
        try:
            assert message.startswith("Passed") and report.sheet_names() == ["Self-test"]
            assert_all_passed(report.read(report.used_area("Self-test")), TEMPLATES)
        finally:
            report.discard()


def test_the_templates_pass_the_selftest_where_the_decimal_mark_is_a_comma(libreoffice, tmp_path):
    with Session() as office:
        set_region(office, "de-DE")
        with opened(office, "systemic_banks") as document:
            assert re.search(r"\d,\d+%", str(document.shown(document.used_area("Summary"))))
        lines = [
            line for own in TEMPLATES for line in check_template(office.host, tmp_path, own, lambda _: None)
        ]
    assert {line.subject for line in lines} == {own.title for own in TEMPLATES}
    assert [line for line in lines if not line.passed] == []


def set_region(office, region):
    node = office.link.properties(nodepath="/org.openoffice.Setup/L10N")
    settings = office.link.root.service("configuration.ConfigurationProvider").createInstanceWithArguments(
        "com.sun.star.configuration.ConfigurationUpdateAccess", node
    )
    settings.setPropertyValue("ooSetupSystemLocale", region)
    settings.commitChanges()
