"""Install the Excel add-in for this user and this interpreter, with no administrator rights."""

import sys
from pathlib import Path

from finstab_xl.errors import FinstabError
from finstab_xl.hosts.excel import addin, doctor, places
from finstab_xl.hosts.excel.interpreter import Interpreter
from finstab_xl.hosts.findings import Finding


def available() -> bool:
    """Whether this is a system that desktop Excel runs on."""
    return places.system() in ("win32", "darwin")


def install() -> list[str]:
    _require_excel_system()
    interpreter = Interpreter.current()
    if places.system() == "win32":
        for finding in (doctor.store_python(), *doctor.paths(interpreter)):
            if not finding.ok:
                raise FinstabError(f"{finding.detail} {finding.cure}")
    done = [_put(places.startup_folder() / addin.FILE_NAME, addin.content(interpreter))]
    if places.system() == "darwin":
        done.append(_put(places.mac_script(), places.mac_script_content(interpreter)))
        done.append("On macOS the ribbon works, but the formulas need Excel for Windows.")
    return [*done, f"The add-in runs {sys.executable}", "Restart Excel to see the FinStab tab."]


def uninstall() -> list[str]:
    _require_excel_system()
    files = [places.startup_folder() / addin.FILE_NAME]
    if places.system() == "darwin":
        files.append(places.mac_script())
    done = []
    for file in files:
        try:
            file.unlink()
        except FileNotFoundError:
            continue
        except OSError as error:
            raise addin.refusal("remove", file, error) from error
        done.append(f"Removed {file}")
    return done or ["The Excel add-in was not installed."]


def diagnose() -> list[Finding]:
    if not available():
        return [Finding(True, "Excel", "Not checked: Excel runs only on Windows and macOS.")]
    return doctor.examine(Interpreter.current())


def _put(file: Path, data: bytes) -> str:
    try:
        # So that installing again succeeds while Excel is open, when nothing has changed.
        if file.read_bytes() == data:
            return f"Already up to date: {file}"
    except OSError:
        pass
    addin.write_addin(file, data)
    return f"Installed {file}"


def _require_excel_system() -> None:
    if not available():
        raise FinstabError("Excel runs only on Windows and macOS. `finstab-xl run` does its jobs anywhere.")
