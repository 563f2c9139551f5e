import os
import re
import subprocess
import sys
import zipfile
from types import SimpleNamespace

import olefile
import pyopenvba
import pytest
from defusedxml import ElementTree
from oletools.olevba import VBA_Parser, VBA_Project
from pyopenvba import interpreter as vba
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._objects import MemberSpec

from finstab_xl import commands
from finstab_xl.errors import FinstabError
from finstab_xl.hosts.excel import addin, ribbon, vba_source, xlwings_vba
from finstab_xl.hosts.excel.interpreter import Interpreter
from finstab_xl.registry import Argument
from finstab_xl.udfs._catalogue import FORMULAS

HERE = Interpreter.current()


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return addin.build(tmp_path_factory.mktemp("build") / "José's & Co")


def test_olevba_reads_back_every_module(built):
    parser = VBA_Parser(str(built))
    read = {
        name.rpartition(".")[0]: code.replace("\r\n", "\n") for _, _, name, code in parser.extract_macros()
    }
    parser.close()
    assert "Sub" not in read.pop("Sheet2")
    assert read == addin.modules(HERE)
    assert set(re.findall(r"Public Function (\w+)", read["FinStabFormulas"])) == set(FORMULAS)
    assert "Zoomer Analytics" in read["xlwings"]
    assert pyopenvba.check_file(built).issues == ()


def test_the_project_has_our_name_and_follows_ms_ovba(built):
    with zipfile.ZipFile(built) as package, olefile.OleFileIO(package.read("xl/vbaProject.bin")) as storage:
        text = storage.openstream("PROJECT").read().decode("ascii")
        project = VBA_Project(storage, "", "PROJECT", "VBA/dir", relaxed=False)
    assert project.projectname == "FinStab"
    assert '\r\nName="FinStab"\r\n' in text
    # 2.3.1: one blank line before each section, and none within.
    properties, extenders, workspace = text.split("\r\n\r\n")
    assert extenders.startswith("[Host Extender Info]\r\n")
    assert re.fullmatch(r"\[Workspace\]\r\n(\w+=(\d+, ){4}[CZI]?\r\n)*", workspace)
    modules = re.findall(r"^(?:Module|Document)=(\w+)", properties, re.M)
    assert sorted(re.findall(r"(\w+)=", workspace)) == sorted(modules)
    # VBA refuses a module with the project's name, and a procedure with it could not be called.
    assert not re.search(r"(Sub|Function) FinStab\(", "".join(addin.modules(HERE).values()))
    assert "FinStab" not in modules


def test_another_process_builds_the_same_bytes(built, tmp_path):
    code = "import sys; from finstab_xl.hosts.excel.addin import build; build(sys.argv[1])"
    environment = {**os.environ, "PYTHONHASHSEED": "1", "TZ": "Asia/Tokyo"}
    subprocess.run([sys.executable, "-c", code, tmp_path], env=environment, check=True)
    assert [file.name for file in tmp_path.iterdir()] == ["FinStab.xlam"]
    assert (tmp_path / "FinStab.xlam").read_bytes() == built.read_bytes()


def test_the_ribbon_has_every_command_and_a_callback_that_exists(built):
    with zipfile.ZipFile(built) as package:
        links = {
            link.get("Type"): link.get("Target")
            for link in ElementTree.fromstring(package.read("_rels/.rels"))
        }
        root = ElementTree.fromstring(
            package.read(links["http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"])
        )
    buttons = list(root.iter("{http://schemas.microsoft.com/office/2009/07/customui}button"))
    assert {button.get("tag"): button.get("label").replace("&&", "&") for button in buttons} == {
        **{command.key: command.label for command in commands.COMMANDS},
        **{f"new:{kind}{own.key}": own.title for own in commands.TEMPLATES for kind in ("", "blank:")},
    }
    ids = [element.get("id") for element in root.iter() if element.get("id")]
    assert len(set(ids)) == len(ids)
    for button in buttons:
        assert (
            f"Sub {button.get('onAction')}(control As IRibbonControl)" in addin.modules(HERE)["FinStabRibbon"]
        )


def test_a_new_command_needs_no_vba(monkeypatch):
    monkeypatch.setattr(commands, "COMMANDS", [commands.Command("extra", 'P&L "é"', "<tip>", "Help")])
    labels = [element.get("label") for element in ElementTree.fromstring(ribbon.xml()).iter()]
    assert 'P&&L "é"' in labels
    assert '"extra"' in addin.modules(HERE)["FinStabSettings"]


def test_wizard_help_is_registered_once_when_a_workbook_is_there(built, monkeypatch):
    app, registered = ExcelApplication(), []

    def macro_options(_, *arguments):
        registered.append(arguments)
        return vba.EMPTY

    names = ("Macro", "Description", "Category", "ArgumentDescriptions")
    member = MemberSpec("MacroOptions", "method", macro_options, parameters=names)
    monkeypatch.setitem(type(app.application)._vba_members, "macrooptions", member)
    sources = addin.modules(HERE)
    app.add_module(sources["FinStabWizard"], name="FinStabWizard")
    app.add_module("Sub FinStabMend(book)\nEnd Sub", name="FinStabLinks")
    # The interpreter raises no Application events, so the test calls the handlers.
    events = sources["ThisWorkbook"].partition("Option Explicit")[2].replace("WithEvents ", "")
    app.add_module(events.replace("Private Sub", "Sub"), name="Events")

    app.run("Workbook_Open")
    assert registered == []
    book = app.add_workbook()
    app.run("excelEvents_WorkbookActivate", book)
    app.run("excelEvents_WorkbookActivate", book)
    assert [macro.partition("!")[2] for macro, *_ in registered] == sorted(FORMULAS)
    for macro, description, category, *notes in registered:
        formula = FORMULAS[macro.partition("!")[2]]
        assert (description, category) == (formula.summary, "FinStab"), "a summary is too long for the wizard"
        given = notes[0].elements() if formula.arguments else []
        assert [note.removeprefix("Optional. ") for note in given] == [
            each.help for each in formula.arguments
        ]


@pytest.mark.parametrize("text", ["", 'say "hi"', "José O'Neil & Co", "Ж" * 255, "a\nb", "x" * 900, "한글"])
def test_literals_read_back(text):
    interpreter = vba.Interpreter()
    interpreter.add_module(f"Function F()\nF = {vba_source.literal(text)}\nEnd Function", name="M")
    assert interpreter.run("F") == text


def declared(name, *arguments):
    return SimpleNamespace(name=name, arguments=[Argument(each, "", False) for each in arguments])


def test_arguments_that_vba_would_misread_are_renamed():
    source = vba_source.wrappers([declared("LRMES"), declared("F_X", "type", "lrmes", "rate")])
    assert "F_X(type_ As Variant, lrmes_ As Variant, rate As Variant)" in source


@pytest.mark.parametrize(
    "formula",
    [
        declared("CET1"),
        declared("DATE"),
        declared("F_X", "a", "A"),
        declared("F_X", "é"),
        declared("F_X", "a" * 256),
    ],
)
def test_names_that_excel_cannot_take_fail_the_build(formula):
    with pytest.raises(ValueError, match=formula.name):
        vba_source.wrappers([formula])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Function XLPy()", "Function Py()"),
        ("XLPyCommand, 1)", 'GetConfig("COMMAND"), 1)'),
        (f"xlwings64-{HERE.xlwings_version}", "xlwings64-9.9"),
        ("XLPyDLLNDims Lib", 'X Lib "a" ()\nPublic Declare Sub Y Lib'),
        ("PROJECT_NAME As", "CONFIG_NAME As"),
    ],
)
def test_a_changed_xlwings_fails_the_build(old, new):
    with pyopenvba.ExcelFile(addin._template()) as book:
        stock = book.get_module("xlwings")
    assert old in stock
    with pytest.raises(FinstabError, match="not what this release was made for"):
        xlwings_vba.patched(stock.replace(old, new), "", HERE.xlwings_version)


@pytest.mark.parametrize("folder", ["$(TEMP)", "%TEMP%"])
def test_a_path_that_windows_would_expand_is_refused(tmp_path, folder):
    with pytest.raises(FinstabError, match="plainer name"):
        addin.build(tmp_path, Interpreter(rf"C:\{folder}\python.exe", "C:", HERE.xlwings_version))


def test_a_folder_that_cannot_be_made_is_a_clear_error(tmp_path):
    (tmp_path / "file").write_text("")
    with pytest.raises(FinstabError, match="Could not write"):
        addin.build(tmp_path / "file")
