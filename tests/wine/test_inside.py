"""The tests that touch files, paths, the registry and code pages, run by Windows Python on the installed wheel."""

import re

from wine.machine import ROOT

TESTS = (
    "files",
    "test_cli_safety.py",
    "hosts/excel/test_install.py",
    "hosts/excel/test_search_path.py",
    "wine/inside/test_windows.py",
)
# Without pythoncom loaded first, a test that starts Python hangs under Wine. Its os.symlink makes nothing.
FLAGS = ("-q", "-p", "pythoncom", "-p", "no:cacheprovider", "-k", "not symlink")
# These run on Linux: the prefix has no LibreOffice, and Windows has no limit on a file's size to set.
MAY_SKIP = "LibreOffice|No module named 'resource'"


def test_they_pass_in_windows_python(machine):
    tests = [f"tests/{name}" for name in TESTS]
    said = machine.run(
        machine.python, "-P", "-m", "pytest", *FLAGS, *tests, cwd=ROOT
    ).text  # -P: not the checkout
    print(said)
    assert re.search(r"\d+ passed", said)
    assert [
        line for line in re.findall(r"^SKIPPED.*", said, re.MULTILINE) if not re.search(MAY_SKIP, line)
    ] == []
