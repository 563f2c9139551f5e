"""Workbooks that release 0.2.0 damaged are recognised, and mended by Upgrade."""

import json
import re
import zipfile
from pathlib import Path

import pytest
from support.command_line import exit_code
from support.office import arrays_in, newest
from support.template_arrays import RELEASED, arrays_of, files_of
from support.workbooks import named

from finstab_xl.actions.upgrade import upgrade
from finstab_xl.files.read.authored import read_authored
from finstab_xl.files.read.input_file import read_file
from finstab_xl.files.structure import structural_faults
from finstab_xl.jobs.damage import PROBES, TEMPLATE_ARRAYS, is_damaged
from finstab_xl.jobs.run import run_job
from finstab_xl.layout.area import Area

DAMAGED = Path(__file__).parents[1] / "data" / "damaged" / "saved_after_run.xlsx"
SOUND = RELEASED / "systemic_banks-format2-blank.xlsx"
CURE = "Choose Upgrade workbook"


def edited(source, path, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()))
    return path


def without_arrays(source, path):
    return edited(source, path, lambda text: re.sub(r'<f t="array" ref="[^"]*"', "<f", text))


@pytest.mark.parametrize("edition", PROBES)
def test_the_record_is_that_of_the_files_and_tells_sound_from_damaged(edition, tmp_path):
    assert json.loads(TEMPLATE_ARRAYS.read_text(encoding="utf-8"))[edition] == arrays_of(edition), (
        "run tests/support/template_arrays.py"
    )
    for path in files_of(edition):
        file, arrays = read_file(path), arrays_in(path)
        for name, *offset in PROBES[edition]:
            assert (file.locate(name).cell(*offset) if offset else file.locate(name)) in arrays
    assert not is_damaged(path) and is_damaged(without_arrays(path, tmp_path / "damaged.xlsx"))


def test_the_command_line_warns_refuses_and_upgrades(tmp_path, capsys):
    mended = tmp_path / "mended.xlsx"
    assert exit_code("freeze", DAMAGED, "-o", tmp_path / "values.xlsx") == 1
    assert "finstab-xl upgrade" in " ".join(capsys.readouterr().err.split())
    assert exit_code("upgrade", DAMAGED, "-o", mended) == 0
    assert not is_damaged(mended) and structural_faults(mended.read_bytes()) == []
    capsys.readouterr()
    for path in (DAMAGED, mended):
        assert exit_code("run", path, "--json") == 0
        result = json.loads(capsys.readouterr().out)
        assert round(result["target_ratio"], 4) == 0.0639  # the tutorial's, as release 0.2.0 had it
        assert any(CURE in text for text in result["warnings"]) == (path == DAMAGED)


def test_damage_on_a_renamed_sheet_is_seen(tmp_path):
    renamed = edited(
        SOUND, tmp_path / "renamed.xlsx", lambda text: text.replace("Check workings", "Our workings")
    )
    path = edited(
        renamed,
        tmp_path / "damaged.xlsx",
        lambda text: re.sub(r'<f t="array" ref="[^"]*"(?=>IF\(\w+_ready,FINSTAB)', "<f", text),
    )
    assert read_authored(path)["Our workings"].arrays != read_authored(renamed)["Our workings"].arrays
    assert is_damaged(path) and not is_damaged(renamed)


def test_an_upgrade_leaves_names_that_were_defined_twice_behind(tmp_path):
    stale = '<definedName name="_xlnm.Print_Area" localSheetId="0">Summary!$A$1</definedName></definedNames>'
    twice = edited(SOUND, tmp_path / "twice.xlsx", lambda text: text.replace("</definedNames>", stale))
    for path in (twice, RELEASED / "stability_index-format2.xlsx"):
        assert any("is defined twice" in fault for fault in structural_faults(path.read_bytes()))
        assert structural_faults(upgrade(path).content) == []


def test_the_buttons_refuse_it_and_upgrade_keeps_everything(office):
    document = office.open(DAMAGED)
    try:
        document.sheet_names()  # the office has been free since it opened the file
        (warning,) = office.take_messages()
        assert CURE in warning
        for key in ("monte_carlo", "import", "refresh", "freeze", "summary"):
            (message,) = document.press(key)
            assert "Upgrade workbook" in message
        document.model.getSheets().insertNewByName("Mine", 0)
        document.write(Area("Mine", 0, 0), [["my note"]])
        (message,) = document.press("upgrade")
        assert "is carried into format 3" in message and "Not carried" not in message, message
    finally:
        document.discard()
    book = newest(office)
    try:
        assert book.read(Area("Mine", 0, 0)) == [["my note"]]
        book.write(book.locate("pd"), [[0.012]])
        assert book.press("monte_carlo") == []
        assert [line[0] for line in named(book, "finstab_run_log")[1:]] == [1, 2]
        assert round(named(book, "fund_change")[1][1], 4) == 0.0639
    finally:
        book.discard()


def test_a_damaged_workbook_of_format_2_upgrades_to_the_figures_of_a_sound_one(tmp_path):
    released = RELEASED / "country_comparison-format2.xlsx"
    path = edited(
        released,
        tmp_path / "damaged.xlsx",
        lambda text: re.sub(r'<f t="array" ref="[^"]*"(?=>IF\(\w+_(ready|ok),)', "<f", text),
    )
    assert is_damaged(path)
    path.write_bytes(upgrade(path).content)
    mended, sound = (run_job("comparison", read_file(own), live=False) for own in (path, released))
    assert not is_damaged(path) and mended.summary == sound.summary


def test_a_damaged_workbook_of_format_1_is_told_to_upgrade(office, tmp_path):
    path = without_arrays(RELEASED / "distance_to_default-format1.xlsx", tmp_path / "damaged.xlsx")
    document = office.open(path)
    try:
        assert [CURE in text for text in document.press("freeze")] == [True, True]  # on opening, and then
    finally:
        document.discard()
    assert structural_faults(upgrade(path).content) == []
