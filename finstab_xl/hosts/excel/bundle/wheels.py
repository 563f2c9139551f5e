"""Choose the Windows wheels that FinStab needs, on any system.

pip alone cannot: it reads conditions such as `sys_platform == "win32"` for the system that it runs on.
"""

import email
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from packaging import tags
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import InvalidWheelFilename, canonicalize_name, parse_wheel_filename
from packaging.version import Version

from finstab_xl.errors import BadValue, Missing

# Only the Python interface uses pandas. What pandas alone requires stays out with it.
_LEFT_OUT = {"pandas"}
_PLATFORM = "win_amd64"


@dataclass(frozen=True)
class Wheel:
    path: Path
    name: str
    version: Version
    requires: tuple[str, ...]
    python: SpecifierSet
    licence: str


def choose(requires: Sequence[str], python: tuple[int, int], folder: Path, download: bool) -> list[Wheel]:
    """The newest wheels in `folder` that meet `requires` and each other. With `download`, pip fetches them first."""
    limits: dict[str, SpecifierSet] = {}
    fetched: set[str] = set()
    while True:
        before = dict(limits)
        chosen, absent = _walk(requires, python, _suitable(folder, python), limits)
        if limits != before:
            continue  # a package chosen early may break a limit met later
        wanted = {f"{name}{limits[name]}" for name in [*chosen, *absent]} - fetched
        if download and wanted:
            _download(sorted(wanted), python, folder)
            fetched |= wanted
        elif absent:
            names = ", ".join(f"{name}{limits[name]}" for name in sorted(absent))
            raise Missing(
                f"{folder} has no wheel for 64-bit Windows and Python {_dotted(python)} of: {names}. "
                "On a machine with a network, --save-wheels fills such a folder"
            )
        else:
            return [chosen[name] for name in sorted(chosen)]


def _walk(
    requires: Sequence[str], python: tuple[int, int], wheels: list[Wheel], limits: dict[str, SpecifierSet]
) -> tuple[dict[str, Wheel], set[str]]:
    """The wheels reached from `requires`, and the names that have none. It narrows `limits` on the way."""
    chosen: dict[str, Wheel] = {}
    absent, seen = set(), set()
    pending = [(text, "") for text in requires]
    while pending:
        text, extra = pending.pop(0)
        need = Requirement(text)
        name = canonicalize_name(need.name)
        if (text, extra) in seen or name in _LEFT_OUT:
            continue
        seen.add((text, extra))
        if need.marker and not need.marker.evaluate(_windows(python) | {"extra": extra}):
            continue
        limits[name] = limits.get(name, SpecifierSet()) & need.specifier
        own = {wheel.version: wheel for wheel in wheels if wheel.name == name}
        if allowed := list(limits[name].filter(own)):
            chosen[name] = own[max(allowed)]
            pending += [(text, extra) for extra in ("", *need.extras) for text in chosen[name].requires]
        else:
            absent.add(str(name))
    return chosen, absent


def _dotted(python: tuple[int, int]) -> str:
    return "{}.{}".format(*python)


def _windows(python: tuple[int, int]) -> dict[str, str]:
    return {
        "os_name": "nt",
        "sys_platform": "win32",
        "platform_system": "Windows",
        "platform_machine": "AMD64",
        "implementation_name": "cpython",
        "platform_python_implementation": "CPython",
        "python_version": _dotted(python),
        "python_full_version": f"{_dotted(python)}.0",
        "implementation_version": f"{_dotted(python)}.0",
    }


def _suitable(folder: Path, python: tuple[int, int]) -> list[Wheel]:
    """The wheels that this Python can load. Of one version's, the most particular comes last."""
    abi = "cp{}{}".format(*python)
    ranked = [*tags.cpython_tags(python, [abi], [_PLATFORM]), *tags.compatible_tags(python, abi, [_PLATFORM])]
    rank = {tag: place for place, tag in enumerate(ranked)}
    found = []
    for path in sorted(folder.glob("*.whl")):
        try:
            name, version, _, own = parse_wheel_filename(path.name)
        except InvalidWheelFilename:
            continue
        if places := [rank[tag] for tag in own if tag in rank]:
            found.append((min(places), _read(path, name, version)))
    found.sort(key=lambda pair: -pair[0])
    return [wheel for _, wheel in found if f"{_dotted(python)}.0" in wheel.python]


def _read(path: Path, name: str, version: Version) -> Wheel:
    try:
        with zipfile.ZipFile(path) as archive:
            (part,) = (
                n for n in archive.namelist() if n.endswith(".dist-info/METADATA") and n.count("/") == 1
            )
            about = email.message_from_string(archive.read(part).decode("utf-8", "replace"))
    except (OSError, ValueError, zipfile.BadZipFile, zlib.error) as error:
        raise damaged(path) from error
    classes = [
        text.split(" :: ")[-1] for text in about.get_all("Classifier", []) if text.startswith("License")
    ]
    licence = about["License-Expression"] or ", ".join(classes) or about["License"] or "see its licence"
    requires = tuple(about.get_all("Requires-Dist", []))
    return Wheel(
        path, name, version, requires, SpecifierSet(about["Requires-Python"] or ""), licence.split("\n")[0]
    )


def damaged(path: Path) -> BadValue:
    return BadValue(f"{path} is damaged or is not a wheel. Delete it and download it again")


def _download(requirements: list[str], python: tuple[int, int], folder: Path) -> None:
    pip = [sys.executable, "-m", "pip", "download", "--quiet", "--disable-pip-version-check", "--no-deps"]
    target = ["--only-binary=:all:", f"--platform={_PLATFORM}", f"--python-version={_dotted(python)}"]
    command = [*pip, *target, f"--dest={folder}", *requirements]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    if done.returncode:
        reason = (done.stderr.strip().splitlines() or [f"exit code {done.returncode}"])[-1]
        raise Missing(
            f"pip could not download the wheels for Windows and Python {_dotted(python)} ({reason}). "
            "With no network or no pip, give a folder of them with --wheels"
        )
