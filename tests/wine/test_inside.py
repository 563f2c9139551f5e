"""The tests that touch files, paths, the registry and code pages, run by Windows Python on the installed wheel."""

import re

from wine.machine import ROOT

TESTS = ("files", "test_cli_safety.py", "hosts/excel/test_install.py", "wine/inside/test_windows.py")


def test_they_pass_in_windows_python(machine):
    # -P keeps the checkout off sys.path. Without pythoncom loaded first, a test that starts Python hangs under Wine.
    pytest = (
        machine.python,
        "-P",
        "-m",
        "pytest",
        "-q",
        "-p",
        "pythoncom",
        "-p",
        "no:cacheprovider",
        "--durations=8",
    )
    done = machine.run(*pytest, *(f"tests/{name}" for name in TESTS), cwd=ROOT)
    print(done.text)
    assert re.search(r"\d+ passed", done.text) and not re.search(r"\d+ skipped", done.text)
