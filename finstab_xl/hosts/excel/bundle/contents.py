"""Which files of each package go into the bundle, and where, counted from the folder of python.exe."""

import csv
import io
import posixpath
import re
import tomllib
import typing
import zipfile
import zlib
from importlib import metadata
from pathlib import Path

from finstab_xl import __version__, resources
from finstab_xl.hosts.excel.bundle.wheels import Wheel, damaged

PACKAGES = "Lib/site-packages"
_PACKAGE = Path(resources.__file__).resolve().parent
_LEFT_OUT = re.compile(
    r"""xlwings/(pro/|xlwingslib\.|js/|html/) | xlwings-[^/]*/.*LICENSE_PRO  # xlwings PRO is not free to pass on
    | .*/tests/(.*/)?(test_[^/]*$|data/)  # NumPy imports some of the other files in its tests' folders
    | (adodbapi|isapi|pythonwin|win32comext)/ | win32(com)?/(Demos|demos|test|HTML|include|libs|scripts)/
    | .*\.(chm|pyi|pyc|lib|a|pth)$ | [^/]*\.data/(scripts|headers)/ | [^/]*\.dist-info/RECORD""",
    re.VERBOSE,
)
_LICENCE = re.compile(
    r"\.dist-info/licenses/|(^|/)[^/]*(licen[cs]e|copying|notice)[^/]*(?<!\.py)$", re.IGNORECASE
)


def of_wheel(wheel: Wheel) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(wheel.path) as archive:
            names = [
                name for name in archive.namelist() if not name.endswith("/") and not _LEFT_OUT.match(name)
            ]
            files = {_place(name): archive.read(name) for name in names}
    except (OSError, zipfile.BadZipFile, zlib.error) as error:
        raise damaged(wheel.path) from error
    if any(re.search(r"(^|/)(\.\.)?/|[\\:]", name) for name in names):
        raise damaged(wheel.path)
    return _with_record(files)


def _place(name: str) -> str:
    # pywin32 also looks for its DLLs beside python.exe, where it needs no start-up code to find them.
    if found := re.fullmatch(r"(?:[^/]*\.data/data|pywin32_system32)/(.*)", name):
        return found[1]
    return f"{PACKAGES}/" + re.sub(r"^[^/]*\.data/(purelib|platlib)/", "", name)


def _with_record(files: dict[str, bytes]) -> dict[str, bytes]:
    """With the list through which importlib.metadata finds a package's files."""
    about = next(name for name in files if re.fullmatch(rf"{PACKAGES}/[^/]*\.dist-info/METADATA", name))
    record = io.StringIO()
    csv.writer(record).writerows(
        (posixpath.relpath(f"/{name}", f"/{PACKAGES}"), "", "") for name in sorted(files)
    )
    return files | {about.replace("/METADATA", "/RECORD"): record.getvalue().encode()}


def licences(files: dict[str, bytes]) -> dict[str, bytes]:
    """A package's licence files, under flat names short enough for Windows to unzip."""
    found = {}
    for name in sorted(filter(_LICENCE.search, files)):
        inner = re.sub(r"^[^/]*\.dist-info/(licenses/)?", "", name.removeprefix(f"{PACKAGES}/"))
        found[inner.replace("/", "-")] = files[name]
    return found


def requirements() -> list[str]:
    """What FinStab requires. A checkout's list may be newer than the one that pip recorded."""
    if (_PACKAGE / "_data").is_dir():
        return metadata.requires("finstab-xl") or []
    project = tomllib.loads((_PACKAGE.parent / "pyproject.toml").read_text(encoding="utf-8"))
    return project["project"]["dependencies"]


def of_finstab() -> dict[str, bytes]:
    """The package that is running, laid out as its wheel is."""
    (kinds, *_) = typing.get_type_hints(resources.folder).values()
    folders = {"finstab_xl": _PACKAGE}
    folders |= {f"finstab_xl/_data/{name}": resources.folder(name) for name in typing.get_args(kinds)}
    files = {
        f"{PACKAGES}/{place}/{file.relative_to(folder).as_posix()}": file.read_bytes()
        for place, folder in folders.items()
        for file in folder.rglob("*")
        if file.is_file() and file.suffix != ".pyc" and not file.name.startswith((".", "~$"))
    }
    about = ["Metadata-Version: 2.1", "Name: finstab-xl", f"Version: {__version__}"]
    about += [f"Requires-Dist: {text}" for text in requirements()]
    files[f"{PACKAGES}/finstab_xl-{__version__}.dist-info/METADATA"] = "\n".join([*about, ""]).encode()
    return _with_record(files)
