"""A Python that Excel starts has the registry's PATH, and no activated environment."""

import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from finstab_xl.hosts.excel import doctor, launch, policies, search_path
from finstab_xl.hosts.excel.interpreter import Interpreter


@pytest.mark.parametrize("conda", [True, False])
def test_conda_dlls_are_found_before_anything_is_imported(tmp_path, monkeypatch, conda):
    for name in ["Library/bin", "Scripts", *["conda-meta"] * conda]:
        (tmp_path / name).mkdir(parents=True)
    added, seen = [], []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", "Windows")
    monkeypatch.setattr(search_path, "sys", SimpleNamespace(platform="win32", base_prefix=str(tmp_path)))
    monkeypatch.setattr(os, "add_dll_directory", added.append, raising=False)
    monkeypatch.setattr(launch, "_check", lambda: seen.extend([os.environ["PATH"].split(";"), list(added)]))
    assert launch.main(["check"]) == 0
    folders = [str(tmp_path), str(tmp_path / "Library/bin")] * conda
    assert seen == [[*folders, "Windows"], folders]


def test_the_doctor_starts_python_without_the_terminals_path(monkeypatch):
    paths = {"HKEY_LOCAL_MACHINE": r"%SYSTEMROOT%\system32;", "HKEY_CURRENT_USER": r"%Path%;C:\mine"}
    given = {}

    def run(command, **options):
        given.update(options["env"])
        return subprocess.CompletedProcess(command, 1, "", "DLL load failed")

    monkeypatch.setenv("PATH", r"C:\conda\Library\bin")
    monkeypatch.setenv("CONDA_PREFIX", r"C:\conda")
    monkeypatch.setenv("SYSTEMROOT", r"C:\Windows")
    monkeypatch.setattr(policies, "read_registry", lambda key: {"path": paths[key.partition("\\")[0]]})
    monkeypatch.setattr(subprocess, "run", run)
    assert not doctor._start(Interpreter(sys.executable, "", "")).ok
    assert given["PATH"] == r"C:\Windows\system32;C:\mine"
    assert "CONDA_PREFIX" not in given and given["SYSTEMROOT"] == r"C:\Windows"
