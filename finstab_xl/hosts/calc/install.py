"""Install the LibreOffice extension for this user and this interpreter."""

import re
import sys
import tempfile
from pathlib import Path

from finstab_xl.errors import FinstabError
from finstab_xl.hosts.calc import addin, program
from finstab_xl.hosts.calc.inside.wire import too_old
from finstab_xl.hosts.findings import Finding

_CURE = "Close LibreOffice and run: finstab-xl install"


def available() -> bool:
    return program.find() is not None


def install() -> list[str]:
    office = program.find_or_fail()
    office.require_recent()
    if not _has_python(office):
        raise FinstabError(f"{_NO_PYTHON.detail} {_NO_PYTHON.cure}")
    with tempfile.TemporaryDirectory() as folder:
        office.unopkg("add", "--force", str(addin.build(Path(folder))))
    whom = "all users" if program.is_root() else "this user"
    return [
        f"Installed {addin.FILE_NAME} in LibreOffice {office.version()}, for {whom}",
        f"The extension runs {sys.executable}",
        "Restart LibreOffice to see the FinStab menu in Calc.",
    ]


def uninstall() -> list[str]:
    office = program.find_or_fail()
    if _entry(office) is None:
        return ["The LibreOffice extension was not installed."]
    office.unopkg("remove", addin.IDENTIFIER)
    return [f"Removed {addin.FILE_NAME} from LibreOffice"]


def diagnose() -> list[Finding]:
    office = program.find()
    if office is None:
        return [Finding(True, "LibreOffice", "Not checked: it was not found.")]
    if refusal := too_old(office.version()):
        return [Finding(False, "LibreOffice", refusal, "Upgrade LibreOffice, then run: finstab-xl install")]
    found = Finding(True, "LibreOffice", f"{office.version()}, in {office.folder}")
    return [found, _extension(office) if _has_python(office) else _NO_PYTHON]


_NO_PYTHON = Finding(
    False,
    "LibreOffice",
    "This LibreOffice lacks its Python support.",
    "Add it (on Debian and Ubuntu: python3-uno), then run: finstab-xl install",
)


def _has_python(office: program.Office) -> bool:
    return any((office.folder / place / "pythonloader.py").is_file() for place in (".", "../Resources"))


def _entry(office: program.Office) -> str | None:
    """What the extension manager says of our extension."""
    entries = re.split(r"^Identifier: ", office.unopkg("list"), flags=re.M)
    return next((entry for entry in entries if entry.split()[:1] == [addin.IDENTIFIER]), None)


def _extension(office: program.Office) -> Finding:
    subject = "LibreOffice extension"
    entry = _entry(office)
    if entry is None:
        return Finding(False, subject, "It is not installed.", _CURE)
    if re.search(r"is registered: (?!yes)", entry):
        return Finding(False, subject, "It is switched off.", f"Enable it in Tools > Extensions. Or: {_CURE}")
    if addin.fingerprint() not in entry:
        return Finding(False, subject, "It was built by another release, or for another Python.", _CURE)
    return Finding(True, subject, f"It is installed, and runs {sys.executable}")
