"""`build`, `bundle`, `install`, `uninstall` and `doctor`, for each spreadsheet program."""

import platform
import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Literal

from finstab_xl import __version__
from finstab_xl.cli.console import say
from finstab_xl.commands import TEMPLATES
from finstab_xl.errors import FinstabError
from finstab_xl.files.write.output import make_folder
from finstab_xl.hosts.findings import Finding

# Each is a package of finstab_xl.hosts with the modules `addin` and `install`.
HOSTS = {"Excel": "excel", "LibreOffice": "calc"}
_NEEDED = ("numpy", "scipy.special", "xlsxwriter", "python_calamine", "defusedxml", "finstab_xl.udfs")
_REINSTALL = "Install FinStab again with pip's --force-reinstall."


def _module(host: str, name: str) -> ModuleType:
    return import_module(f"finstab_xl.hosts.{HOSTS[host]}.{name}")


def build(folder: Path) -> None:
    make_folder(folder)
    for host in HOSTS:
        say(f"Wrote {_module(host, 'addin').build(folder)}")


def bundle(python: Path, output: Path, wheels: Path | None, download: bool) -> None:
    digest = _module("Excel", "bundle.build").build(python, output, wheels, download)
    say(f"Wrote {output} ({output.stat().st_size / 1e6:.0f} MB)\nSHA-256 {digest}")
    say("Its user unzips it and double-clicks Install.")


def change(action: Literal["install", "uninstall"]) -> None:
    """Install or uninstall in every host that this system can have. One failing does not stop the rest."""
    present = [host for host in HOSTS if _module(host, "install").available()]
    if not present:
        raise FinstabError(
            f"there is no {' or '.join(HOSTS)} on this system to {action} the add-in for. "
            "`finstab-xl run` works without one, and `finstab-xl build` writes the add-in anywhere"
        )
    failures = []
    for host in present:
        try:
            for line in getattr(_module(host, "install"), action)():
                say(line)
        except FinstabError as failure:
            failures.append(f"{host}: {failure}")
    if failures:
        raise FinstabError("\n".join(failures))


def doctor() -> bool:
    """Print every finding, and say whether all is well."""
    faults = 0
    for finding in _findings():
        faults += not finding.ok
        verdict, style = ("ok", "") if finding.ok else ("FAULT", "red")
        say(f"{verdict:<6}{finding.subject}: {finding.detail}", style)
        if finding.cure:
            say(f"      Cure: {finding.cure}")
    say(f"\nFaults found: {faults}." if faults else "\nNo faults found.", "bold")
    return not faults


def _findings() -> Iterator[Finding]:
    yield Finding(True, "FinStab", f"{__version__} on Python {platform.python_version()}, {sys.executable}")
    broken = False
    for name in _NEEDED:
        try:
            import_module(name)
        except Exception as error:
            broken = True
            yield Finding(False, "Packages", f"{name} does not load: {error}", _REINSTALL)
    if not broken:
        yield Finding(True, "Packages", "The formulas and the libraries they need all load.")
    if lost := [template.file for template in TEMPLATES if not template.path.is_file()]:
        yield Finding(False, "Templates", f"Missing: {', '.join(lost)}", _REINSTALL)
    else:
        yield Finding(True, "Templates", "All are present.")
    for host in HOSTS:
        try:
            yield from _module(host, "install").diagnose()
        except Exception as error:
            yield Finding(False, host, f"The checks could not finish: {error}", _REINSTALL)
