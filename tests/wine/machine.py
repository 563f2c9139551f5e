"""A Wine prefix with Windows Python and this checkout's wheel. `python machine.py FOLDER` makes or refreshes it.

Its user's name has a letter that no Western code page has, so every test meets that case.
"""

import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
USER = "Ọlá"
_PROGRAMS = Path("/usr/lib/wine")  # Debian's
_FOR_WINDOWS = ("--only-binary=:all:", "--platform=win_amd64", "--python-version=3.12")
# pip reads markers for the system that it runs on, so it would miss these.
_ALSO = ("pywin32", "colorama", "tzdata")
_FOR_TESTS = ("pytest", "hypothesis", "openpyxl", "msoffcrypto-tool")
# What python.org's embeddable zip leaves out.
_NOT_EMBEDDED = re.compile(
    r"_ctypes_test|_?test|xxlimited|_?tkinter|turtle|idlelib|ensurepip|venv|site-packages"
    r"|api-ms-|ucrtbase|concrt|msvcp|vcamp|vccorlib|vcruntime140_threads"
)
_SETTINGS = r"""REGEDIT4

[HKEY_CURRENT_USER\Software\Wine]
"Version"="win10"

[HKEY_CURRENT_USER\Software\Wine\Drivers]
"Graphics"="null"

[HKEY_CURRENT_USER\Software\Wine\WineDbg]
"ShowCrashDialog"=dword:00000000

[HKEY_CURRENT_USER\Software\Wine\DllOverrides]
"ucrtbase"="builtin"

[HKEY_CURRENT_USER\Software\Wine\AppDefaults\python.exe\DllOverrides]
"ucrtbase"="native"
"""


@dataclass(frozen=True)
class Done:
    code: int
    text: str


class Machine:
    def __init__(self, folder):
        self.folder = Path(folder).resolve()
        self.wheels, self.embeddable = self.folder / "wheels", self.folder / "embeddable.zip"
        self.drive = self.folder / "prefix/drive_c"
        self.home = self.drive / "users" / USER
        self.python = self.home / "My Python/python.exe"
        self.packages = self.python.parent / "Lib/site-packages"
        self.addin = self.home / "AppData/Roaming/Microsoft/Excel/XLSTART/FinStab.xlam"
        self.environment = {
            "PATH": os.defpath,
            "HOME": str(self.folder),
            "USER": USER,
            "LC_ALL": "C.UTF-8",
            "WINEPREFIX": str(self.drive.parent),
            "WINEDEBUG": "-all,err+virtual",  # or a program that Wine cannot start fails in silence
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",  # no offer to download Mono or Gecko
            "OPENBLAS_NUM_THREADS": "1",
        }

    def copy(self, folder):
        """Made of hard links where it can be. Wine writes its registry in place, so that is really copied."""

        def link(source, target):
            try:
                return (shutil.copy2 if source.endswith(".reg") else os.link)(source, target)
            except OSError:
                return shutil.copy2(source, target)

        shutil.copytree(self.folder, folder, symlinks=True, copy_function=link, dirs_exist_ok=True)
        return Machine(folder)

    def spelled(self, path):
        """A path as programs under Wine write it."""
        inside = path.is_relative_to(self.drive)
        return (f"C:/{path.relative_to(self.drive)}" if inside else f"Z:{path}").replace("/", "\\")

    def start(self, *command, cwd=None, **streams):
        words = [self.spelled(word) if isinstance(word, Path) else word for word in command]
        return subprocess.Popen(
            [_PROGRAMS / "wine64", *words], env=self.environment, cwd=cwd or self.folder, **streams
        )

    def run(self, *command, cwd=None, check=True):
        # Python does not start under Wine if its output is a plain file.
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        process = self.start(*command, cwd=cwd, **streams)
        try:
            text = process.communicate(timeout=900)[0].decode("cp1252", "replace").replace("\r", "")
        finally:
            process.kill()
        assert not (check and process.returncode), f"Exit code {process.returncode}\n{text}"
        return Done(process.returncode, text)

    def finstab(self, *arguments, **options):
        return self.run(self.python.parent / "Scripts/finstab-xl.exe", *arguments, **options)

    def __enter__(self):
        """Keep Wine's own processes up between commands. Started by one, they would hold its pipe open."""
        self.drive.parent.mkdir(parents=True, exist_ok=True)
        self._server("--persistent")
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        self.start("wineboot", **quiet).wait()
        return self

    def __exit__(self, *_):
        """End every process of this prefix, and of no other."""
        self._server("--kill")
        self._server("--wait")

    def _server(self, flag):
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        subprocess.run([_PROGRAMS / "wineserver64", flag], env=self.environment, **quiet)


def _pip(*arguments):
    subprocess.run(
        [sys.executable, "-m", "pip", "-qq", "--disable-pip-version-check", *arguments], check=True
    )


def _compile(source, target, *flags):
    subprocess.run(["x86_64-w64-mingw32-gcc", "-O2", "-s", HERE / source, "-o", target, *flags], check=True)


def _fetch(scratch):
    """Unpack binaries.txt's packages, and no others. micromamba refuses one whose SHA-256 differs."""
    source = ("--platform=win-64", "--override-channels", "--channel=conda-forge", "--no-deps")
    places = ("--root-prefix", scratch, "--prefix", scratch / "conda")
    settings = {"CONDA_OVERRIDE_WIN": "10", "MAMBA_ADD_PIP_AS_PYTHON_DEPENDENCY": "false"}
    subprocess.run(
        ["micromamba", "create", "-qy", *source, *places, "--file", HERE / "binaries.txt"],
        env=os.environ | settings,
        check=True,
    )
    return scratch / "conda"


def _make_windows(machine, conda):
    with machine:
        (machine.folder / "settings.reg").write_text(_SETTINGS)
        machine.run("regedit", "/S", machine.folder / "settings.reg")
    system = machine.drive / "windows/system32"
    _compile("prng.c", system / "bcryptprimitives.dll", "-shared", "-lbcrypt")
    (system / "ucrtbase.dll").unlink()
    shutil.copy(conda / "ucrtbase.dll", system)


def _make_python(machine, conda):
    """conda-forge's files, laid out as in python.org's zip: flat, with the library compiled and zipped."""
    library = io.BytesIO()
    with zipfile.ZipFile(library, "w") as archive:
        for source in sorted((conda / "Lib").rglob("*.py")):
            name = source.relative_to(conda / "Lib").with_suffix(".pyc").as_posix()
            if not _NOT_EMBEDDED.match(name):
                archive.write(source.parent / f"__pycache__/{source.stem}.cpython-312.pyc", name)
    patterns = ("*.exe", "*.dll", "DLLs/*.pyd", "Library/bin/*.dll")
    programs = {path.name: path for pattern in patterns for path in conda.glob(pattern)}
    del programs["_wmi.pyd"]  # `platform` would call it, and it needs a function that Wine 8 lacks
    with zipfile.ZipFile(machine.embeddable, "w") as embeddable:
        for name, path in programs.items():
            if not _NOT_EMBEDDED.match(name):
                embeddable.write(path, name)
        embeddable.write(conda / "LICENSE_PYTHON.txt", "LICENSE.txt")
        embeddable.writestr("python312.zip", library.getvalue())
        embeddable.writestr("python312._pth", "python312.zip\r\n.\r\n")
    shutil.unpack_archive(machine.embeddable, machine.python.parent)
    (machine.python.parent / "python312._pth").unlink()  # so it finds packages as an installed Python does
    machine.packages.mkdir(parents=True)


def prepare(machine):
    binaries = machine.folder / "binaries"
    _pip("download", *_FOR_WINDOWS, "--no-deps", "--require-hashes", "-r", HERE / "pip.txt", "-d", binaries)
    if not machine.python.exists():
        with tempfile.TemporaryDirectory() as scratch:
            conda = _fetch(Path(scratch))
            _make_windows(machine, conda)
            _make_python(machine, conda)
    _compile("relay.c", machine.drive / "relay.exe", "-lole32", "-loleaut32", "-luuid")

    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", machine.wheels],
        cwd=ROOT,
        check=True,
    )
    wheel = max(machine.wheels.glob("finstab_xl-*"), key=os.path.getmtime)
    _pip("download", *_FOR_WINDOWS, "-d", machine.wheels, wheel, *_ALSO, *_FOR_TESTS)
    pip = (machine.python, next(binaries.glob("pip-*")) / "pip", "--disable-pip-version-check")
    with machine:
        if (machine.packages / "finstab_xl").exists():
            machine.run(*pip, "uninstall", "--yes", "finstab-xl")
        machine.run(*pip, "install", "--no-index", "--no-compile", "-f", machine.wheels, wheel, *_FOR_TESTS)
        machine.run(machine.python, "-m", "finstab_xl.hosts.excel.launch", "check")  # compiles what it needs


if __name__ == "__main__":
    prepare(Machine(sys.argv[1]))
