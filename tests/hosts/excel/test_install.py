"""Install, uninstall and doctor, in invented Windows and macOS homes."""

import os
import re
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from finstab_xl import commands
from finstab_xl.errors import FinstabError
from finstab_xl.hosts.excel import addin, ansi, doctor, install, places, policies
from finstab_xl.hosts.excel.interpreter import Interpreter
from finstab_xl.hosts.findings import Finding

REAL = Interpreter.current()
REAL_START = doctor._start


@pytest.fixture
def home(tmp_path, monkeypatch):
    tmp_path = Path(ansi.spelling(str(tmp_path)))
    home = tmp_path / "José O'Neil & Co"
    home.mkdir()
    monkeypatch.setattr(Path, "home", lambda: home)
    monkeypatch.setenv("APPDATA", str(home / "Roaming"))
    monkeypatch.setattr(ansi, "CODE_PAGE", "cp1252")
    monkeypatch.setattr(doctor, "_start", lambda _: Finding(True, "Python for Excel", "tested apart"))
    monkeypatch.setattr(policies, "read_registry", lambda key: {})
    use(monkeypatch, replace(REAL, executable=str(home / "env/python.exe"), dll_folder=str(tmp_path)))
    for dll in Interpreter.current().dlls:
        dll.touch()
    return home


def use(monkeypatch, interpreter):
    monkeypatch.setattr(Interpreter, "current", lambda: interpreter)


@pytest.fixture
def windows(home, monkeypatch):
    monkeypatch.setattr(places, "system", lambda: "win32")
    return home / "Roaming/Microsoft/Excel/XLSTART/FinStab.xlam"


def faults():
    found = [finding for finding in install.diagnose() if not finding.ok]
    assert all(finding.cure for finding in found)
    return " | ".join(finding.detail for finding in found)


def files(folder):
    return sorted(file.relative_to(folder).as_posix() for file in folder.rglob("*") if file.is_file())


def test_windows_round_trip_leaves_other_addins_alone(home, windows):
    assert "Not installed" in faults()
    windows.parent.mkdir(parents=True)
    windows.with_name("xlwings.xlam").write_text("stock")
    assert f"Installed {windows}" in install.install()
    assert faults() == ""
    assert install.install()[0].startswith("Already up to date")
    assert install.uninstall() == [f"Removed {windows}"]
    assert files(home) == ["Roaming/Microsoft/Excel/XLSTART/xlwings.xlam"]
    assert install.uninstall() == ["The Excel add-in was not installed."]


def test_mac_round_trip(home, monkeypatch):
    monkeypatch.setattr(places, "system", lambda: "darwin")
    install.install()
    script, _ = placed = files(home)
    assert placed == [
        "Library/Application Scripts/com.microsoft.Excel/FinStab.applescript",
        "Library/Group Containers/UBF8T346G9.Office/"
        "User Content.localized/Startup.localized/Excel/FinStab.xlam",
    ]
    expression = re.search("set interpreterPath to (.*)", (home / script).read_text("ascii"))[1]
    pieces = re.findall(r'"([^"]*)"|\(character id (\d+)\)', expression)
    assert "".join(text or chr(int(code)) for text, code in pieces) == Interpreter.current().executable
    assert faults() == ""
    (home / script).write_text("older")
    assert "another Python or release" in faults()
    assert len(install.uninstall()) == 2
    assert files(home) == []


def test_elsewhere_there_is_no_excel(home, monkeypatch):
    monkeypatch.setattr(places, "system", lambda: "linux")
    assert not install.available()
    assert faults() == ""
    with pytest.raises(FinstabError, match="only on Windows and macOS"):
        install.install()


def test_a_file_that_excel_holds_is_kept_and_explained(windows, monkeypatch):
    windows.parent.mkdir(parents=True)
    windows.write_text("older")
    unlink = Path.unlink

    def locked(*_):
        raise PermissionError(13, "The process cannot access the file")

    monkeypatch.setattr(os, "replace", locked)
    monkeypatch.setattr(Path, "unlink", lambda file, **k: locked() if file == windows else unlink(file, **k))
    for action in (install.install, install.uninstall):
        with pytest.raises(FinstabError, match="Close every Excel window"):
            action()
    assert files(windows.parent) == ["FinStab.xlam"]
    assert windows.read_text() == "older"
    assert "damaged" in faults()


def test_the_doctor_names_each_way_to_be_stale(windows, monkeypatch):
    install.install()
    with monkeypatch.context() as patch:
        use(patch, replace(Interpreter.current(), executable="/other/python"))
        assert re.search("another Python, .*O'Neil.*no longer exists", faults())
    with monkeypatch.context() as patch:
        patch.setattr(addin, "__version__", "99.0")
        assert "the package is release 99.0" in faults()
    with monkeypatch.context() as patch:
        patch.setattr(commands, "COMMANDS", commands.COMMANDS[1:])
        assert "out of date" in faults()
    with monkeypatch.context() as patch:
        use(patch, replace(Interpreter.current(), xlwings_version="9.9"))
        assert "cannot be built" in faults()


def test_a_missing_dll(windows):
    install.install()
    Interpreter.current().dlls[1].unlink()
    assert f"lacks xlwings64-{REAL.xlwings_version}.dll" in faults()


def test_a_path_outside_the_code_page(windows, monkeypatch):
    use(monkeypatch, replace(Interpreter.current(), executable=r"C:\Пётр\python.exe"))
    assert "holds 'П' (cyrillic capital letter pe) and 'ё'" in faults()
    with pytest.raises(FinstabError, match="code page lacks"):
        install.install()
    assert not windows.exists()


def test_only_the_part_outside_the_code_page_takes_its_short_name(home, monkeypatch):
    short = {str(Path("/users/Ọlá")): str(Path("/users/L1A2B~1")), str(Path("/Пётр")): "/Пётр"}
    monkeypatch.setattr(ansi, "_short_name", short.__getitem__)
    assert Path(ansi.spelling("/users/Ọlá/Mes données/python.exe")) == Path(
        "/users/L1A2B~1/Mes données/python.exe"
    )
    for unchanged in ("/users/José/python.exe", "/Пётр/python.exe"):
        assert ansi.spelling(unchanged) == unchanged


def test_a_user_install_that_excels_python_cannot_find_is_refused(home, windows, monkeypatch):
    monkeypatch.setattr(doctor.site, "getusersitepackages", lambda: str(Path(doctor.__file__).parents[3]))
    monkeypatch.setenv("APPDATA", "/users/José")
    assert not list(doctor.paths(Interpreter.current()))
    monkeypatch.setenv("APPDATA", str(home / "Ọlá"))
    with pytest.raises(FinstabError, match=r"--user.*'Ọ'"):
        install.install()


def test_store_python_is_refused(home, windows, monkeypatch):
    monkeypatch.setattr(
        sys, "base_prefix", r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12"
    )
    with pytest.raises(FinstabError, match="Microsoft Store"):
        install.install()
    assert files(home) == []


def test_python_is_really_started(tmp_path):
    assert REAL_START(REAL).ok
    assert "did not start" in REAL_START(replace(REAL, executable=str(tmp_path / "python"))).detail


POLICY = r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0"
OWN = r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0"
DEFENDER = r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Windows Defender"
RULES = rf"{DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
CHILD = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
NO_MACROS = {rf"{POLICY}\Excel\Security": {"vbawarnings": 4}}


@pytest.mark.parametrize(
    ("registry", "fault"),
    [
        ({}, None),
        (NO_MACROS, None),
        (
            NO_MACROS | {rf"{POLICY}\Excel\Security\Trusted Locations": {"alllocationsdisabled": 1}},
            "VBAWarnings = 4",
        ),
        ({rf"{POLICY}\Common": {"vbaoff": 1}}, "VBA is turned off"),
        ({rf"{OWN}\Excel\Security": {"requireaddinsig": 1}}, "must be signed"),
        (
            {
                rf"{OWN}\Excel\Security": {"disablealladdins": 1},
                rf"{POLICY}\Excel\Security": {"disablealladdins": 0},
            },
            None,
        ),
        ({RULES: {CHILD: "1"}}, "child processes"),
        ({RULES: {CHILD: "2"}}, None),
        ({rf"{DEFENDER}\Policy Manager": {"asrrules": f"other=2|{CHILD.upper()}=1"}}, "child processes"),
        (
            {rf"{OWN}\Excel\Resiliency\DisabledItems": {"1a": "c:\\FinStab.xlam".encode("utf-16-le")}},
            "after a crash",
        ),
    ],
)
def test_policies(registry, fault):
    (finding,) = policies.obstacles(lambda key: registry.get(key, {}))
    assert finding.ok == (fault is None)
    assert fault is None or (fault in finding.detail and finding.cure)
