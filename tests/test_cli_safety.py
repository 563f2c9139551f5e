"""Every command writes whole or not at all, takes awkward paths, and keeps names as text."""

import json
import os
import shutil
import signal
import subprocess
import sys
import zipfile
from contextlib import nullcontext
from types import SimpleNamespace
from xml.sax.saxutils import escape

import openpyxl
import pytest
from support.arbitrary import AWKWARD_NAMES

from finstab_xl.books.kit.declare import book_of
from finstab_xl.books.kit.whole import Whole, example_inputs
from finstab_xl.cells.values import trimmed
from finstab_xl.cli import main, selftest
from finstab_xl.commands import TEMPLATES
from finstab_xl.files.read.input_file import read_file
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.layout.sheet import Sheet

_AWKWARD = "Q1 & Q2 l'été"
_BANKS = "bank,total_deposits,insured_deposits,lgd\nA,100,40,0.5\nB,300,80,0.5\n"
_COMMANDS = {
    "run": ["run", "in & l'é.csv", "--pd", "0.1", "--rho", "0.2", "--draws", "1000", "-o", "out & l'é.xlsx"],
    "freeze": ["freeze", "in & l'é.xlsx", "-o", "out & l'é.xlsx"],
    "selftest": ["selftest", "-o", "out & l'é.xlsx"],
    "demo": ["demo", "-o", f"../{_AWKWARD}"],
    "build": ["build", "-o", f"../{_AWKWARD}"],
}
each_command = pytest.mark.parametrize("command", _COMMANDS)


def _code(*arguments):
    with pytest.raises(SystemExit) as ended:
        main(list(map(str, arguments)))
    return ended.value.code


def _cells(path):
    return [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Work in a folder with inputs and earlier outputs. The self-test's checks, tested elsewhere, are skipped."""
    (folder := tmp_path / _AWKWARD).mkdir()
    monkeypatch.chdir(folder)
    (folder / "in & l'é.csv").write_text(_BANKS)
    shutil.copy(next(each.path for each in TEMPLATES if each.key == "country_comparison"), "in & l'é.xlsx")
    for name in ("out & l'é.xlsx", "FinStab.xlam", "FinStab.oxt"):
        (folder / name).write_text("earlier")
    outcome = SimpleNamespace(versions=dict, lines=[], verdict="", failures=[], sheet=lambda: Sheet("Report"))
    monkeypatch.setattr(selftest, "_started", nullcontext)
    monkeypatch.setattr(selftest, "selftest", lambda *_: outcome)
    return lambda: {file.name: file.read_bytes() for file in folder.iterdir()}


@each_command
def test_awkward_paths(files, command):
    before = files()
    assert _code(*_COMMANDS[command]) == 0
    written = {name: data for name, data in files().items() if before.get(name) != data}
    assert written and all(
        data.startswith(b"PK") and not name.startswith("in ") for name, data in written.items()
    )


@each_command
def test_a_write_that_the_system_cuts_short(files, command, capsys, monkeypatch):
    resource = pytest.importorskip("resource")
    from finstab_xl.hosts.excel import addin

    if command == "build":  # its scratch files would meet the limit first
        monkeypatch.setattr(addin, "content", lambda _: bytes(5000))
    before, limit = files(), resource.getrlimit(resource.RLIMIT_FSIZE)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, limit[1]))
    try:
        code = _code(*_COMMANDS[command])
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limit)
    assert code == 1 and "File too large" in capsys.readouterr().err
    assert files() == before


@each_command
def test_an_interrupt_at_the_last_moment(files, command, monkeypatch):
    before = files()
    monkeypatch.setattr(os, "replace", lambda *_: signal.raise_signal(signal.SIGINT))
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert _code(*_COMMANDS[command]) == 130
    finally:
        signal.signal(signal.SIGINT, handler)
    assert files() == before


@each_command
def test_a_file_that_is_locked(files, command, monkeypatch, capsys):
    def locked(*_):
        raise PermissionError(13, "Access is denied")  # what Windows says of a file that Excel has open

    before = files()
    monkeypatch.setattr(os, "replace", locked)
    assert _code(*_COMMANDS[command]) == 1 and "Excel" in capsys.readouterr().err
    assert files() == before


@pytest.mark.parametrize("command", ["run", "freeze"])
def test_the_input_is_not_replaced(files, command, capsys):
    before = files()
    assert _code(command, "in & l'é.xlsx", "-o", f"../{_AWKWARD}/in & l'é.xlsx") == 1
    assert "is the input" in capsys.readouterr().err and files() == before


def test_an_interrupt_in_a_long_run_of_a_real_process(files):
    before = files()
    script = """
import signal, threading
from finstab_xl.cli import run
from finstab_xl.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)
def run_job(*args, real=run.run_job, **kwargs):
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    return real(*args, **kwargs)
run.run_job = run_job
main()
"""
    arguments = [word.replace("1000", "1e8") for word in _COMMANDS["run"]]
    done = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, timeout=120)
    assert done.returncode == 130 and b"Traceback" not in done.stderr
    assert files() == before


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda each: each.key)
def test_names_stay_text_in_the_output_of_each_job(template, tmp_path, capsys):
    (path := tmp_path / "book.xlsx").write_bytes(
        to_bytes(Whole(example_inputs(book_of(template.key))).waiting())
    )
    source = read_file(path)
    named = {
        "fund": "banks",
        "merton": "firms",
        "systemic": "prices",
        "stability": "data",
        "comparison": "country_data",
        "stress": "banks",
    }[template.job]
    header, *rows = trimmed(source.read(source.locate(named)))
    own = header[1:] if named in ("prices", "data") else [row[0] for row in rows[::-1]]
    names = dict(zip(own, AWKWARD_NAMES, strict=False))
    with zipfile.ZipFile(path) as book, zipfile.ZipFile(tmp_path / "named.xlsx", "w") as copy:
        for part in book.namelist():
            content = book.read(part)
            for old, new in names.items():
                content = content.replace(f">{escape(old)}<".encode(), f">{new}<".encode())
            copy.writestr(part, content)

    def figures(printed):
        found = []
        json.loads(printed, parse_float=found.append, parse_int=found.append)
        return sorted(found)

    flags = ["--json", *(["--draws", "2000"] if template.job == "fund" else [])]
    assert _code("run", path, *flags) == 0
    expected = figures(capsys.readouterr().out)
    assert _code("run", tmp_path / "named.xlsx", *flags, "-o", tmp_path / "out.xlsx") == 0
    assert figures(capsys.readouterr().out) == expected
    cells = _cells(tmp_path / "out.xlsx")
    assert set(names.values()) <= {cell.value for cell in cells if cell.data_type == "s"}
    assert not [cell.value for cell in cells if cell.data_type == "f"]


def test_names_in_a_text_file_stay_text(files):
    with open("in & l'é.csv", "a") as file:
        file.writelines(f"{name},100,40,0.5\n" for name in AWKWARD_NAMES)
    assert _code(*_COMMANDS["run"]) == 0
    cells = _cells("out & l'é.xlsx")
    assert set(AWKWARD_NAMES) <= {cell.value for cell in cells if cell.data_type == "s"}
