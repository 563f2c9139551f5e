"""Check each link between Excel and this Python, without starting Excel."""

import ast
import os
import site
import subprocess
import sys
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from finstab_xl.errors import FinstabError
from finstab_xl.hosts.excel import addin, ansi, places, policies
from finstab_xl.hosts.excel.interpreter import LAUNCH_ARGUMENTS, Interpreter
from finstab_xl.hosts.excel.search_path import excel_environment
from finstab_xl.hosts.findings import Finding

_INSTALL = "Close Excel, then run `finstab-xl install`."
_SECONDS_TO_START = 120  # as long as xlwings' DLL waits


def examine(interpreter: Interpreter) -> list[Finding]:
    findings = [_addin(interpreter), _start(interpreter)]
    if places.system() == "darwin":
        return [*findings, _mac_script(interpreter)]
    findings += [_dlls(interpreter), store_python(), *paths(interpreter), *_blocked_download()]
    return findings + policies.obstacles(policies.read_registry)


def _addin(interpreter: Interpreter) -> Finding:
    subject, file = "Excel add-in", places.startup_folder() / addin.FILE_NAME
    if not file.is_file():
        return Finding(False, subject, f"Not installed: there is no {file}.", "Run `finstab-xl install`.")
    try:
        expected = addin.expected_stamp(interpreter)
    except FinstabError as error:
        return Finding(False, subject, "It cannot be built here.", str(error))
    found = addin.read_stamp(file)
    if found is None:
        fault = f"{file} is damaged, or was not made by finstab-xl."
    elif os.path.normcase(found.interpreter) != os.path.normcase(expected.interpreter):
        gone = "" if os.path.exists(found.interpreter) else ", which no longer exists"
        fault = f"It runs another Python, {found.interpreter}{gone}. This one is {expected.interpreter}."
    elif found.release != expected.release:
        fault = f"It is from release {found.release}, and the package is release {expected.release}."
    elif found.xlwings != expected.xlwings:
        fault = f"It was built for xlwings {found.xlwings}, and {expected.xlwings} is installed."
    elif found.digest != expected.digest:
        fault = "It is out of date: its formulas, buttons or settings differ from the package's."
    else:
        return Finding(True, subject, f"Release {found.release}, at {file}")
    return Finding(False, subject, fault, _INSTALL)


def _start(interpreter: Interpreter) -> Finding:
    """Start Python as the add-in does: a package found only through PYTHONPATH fails here."""
    subject = "Python for Excel"
    cure = f"Install finstab-xl with pip into {interpreter.executable}. Excel's Python ignores PYTHONPATH."
    try:
        done = subprocess.run(
            [interpreter.executable, *LAUNCH_ARGUMENTS, "check"],
            env={
                name: ansi.as_passed(value)
                for name, value in excel_environment(policies.read_registry).items()
            },
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_SECONDS_TO_START,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return Finding(False, subject, f"It did not start: {error}", cure)
    if done.returncode:
        reason = (done.stderr.strip().splitlines() or [f"exit code {done.returncode}"])[-1]
        return Finding(False, subject, f"It fails when started as Excel starts it: {reason}", cure)
    if not _is_this_package(done.stdout):
        return Finding(False, subject, f"It loads another copy of finstab-xl: {done.stdout.strip()}", cure)
    return Finding(True, subject, f"{interpreter.executable} starts and loads the formulas.")


def _is_this_package(printed: str) -> bool:
    try:
        return Path(__file__).parent.samefile(ast.literal_eval(printed.strip().splitlines()[-1]))
    except (OSError, ValueError, SyntaxError, IndexError):
        return False


def _mac_script(interpreter: Interpreter) -> Finding:
    subject, file = "Ribbon script", places.mac_script()
    if not file.is_file():
        return Finding(False, subject, f"There is no {file}.", _INSTALL)
    if file.read_bytes() != places.mac_script_content(interpreter):
        return Finding(False, subject, f"{file} is for another Python or release.", _INSTALL)
    return Finding(True, subject, str(file))


def _dlls(interpreter: Interpreter) -> Finding:
    subject = "xlwings DLL"
    if missing := [dll.name for dll in interpreter.dlls if not dll.is_file()]:
        return Finding(
            False,
            subject,
            f"{interpreter.dll_folder} lacks {' and '.join(missing)}. Every formula would show #NAME?.",
            f"Reinstall xlwings=={interpreter.xlwings_version} from its Windows wheel into this environment "
            "(pip install --force-reinstall --only-binary xlwings), then run `finstab-xl install`. "
            "If the file vanishes again, ask IT whether the virus scanner removes it.",
        )
    return Finding(True, subject, f"Version {interpreter.xlwings_version}, in {interpreter.dll_folder}")


def store_python() -> Finding:
    subject = "Kind of Python"
    if "windowsapps" in sys.base_prefix.lower():
        return Finding(
            False,
            subject,
            "This Python is from the Microsoft Store, which hides what it writes in AppData from Excel.",
            "Install finstab-xl into a Python from python.org, uv or conda. None needs an administrator.",
        )
    return Finding(True, subject, "Not from the Microsoft Store.")


def paths(interpreter: Interpreter) -> Iterator[Finding]:
    """The paths that xlwings' DLL cannot pass on, even by their short names."""
    subject, ready = "Path of Python", "Use the ready-made FinStab folder"
    for path in (interpreter.executable, interpreter.dll_folder):
        if letters := ansi.lacking(path):
            yield Finding(
                False,
                subject,
                f"{path} holds {_named(letters)}, which this system's code page lacks, and has no short name.",
                f"{ready}, or install finstab-xl in a folder whose path has only unaccented Latin letters.",
            )
            return
    # Python finds the user's own packages through APPDATA, before any code of ours can mend it.
    letters = ansi.lacking(os.environ.get("APPDATA", ""))
    if letters and Path(__file__).is_relative_to(site.getusersitepackages()):
        yield Finding(
            False,
            subject,
            f"finstab-xl was installed with pip's --user, in a folder whose path holds {_named(letters)}. "
            "This system's code page lacks that, so Excel's Python cannot find the package.",
            f"{ready}, or install finstab-xl in a virtual environment.",
        )


def _named(letters: str) -> str:
    """With their Unicode names, since the console may be unable to show them."""
    return " and ".join(f"'{letter}' ({unicodedata.name(letter, 'unnamed').lower()})" for letter in letters)


def _blocked_download() -> Iterator[Finding]:
    file = places.startup_folder() / addin.FILE_NAME
    if os.path.exists(f"{file}:Zone.Identifier"):
        yield Finding(
            False,
            "Downloaded add-in",
            f"Windows marks {file} as coming from another computer, so Excel may block it.",
            "Run `finstab-xl uninstall`, then `finstab-xl install`, which builds it here.",
        )
