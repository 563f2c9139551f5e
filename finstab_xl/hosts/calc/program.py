"""Find LibreOffice, and run its extension manager."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from finstab_xl.errors import FinstabError
from finstab_xl.hosts.calc.inside.wire import too_old

PROGRAM_VARIABLE = "FINSTAB_LIBREOFFICE"
PROFILE_VARIABLE = "FINSTAB_LIBREOFFICE_PROFILE"
_UNOPKG_SECONDS = 180


@dataclass(frozen=True)
class Office:
    """`folder` holds soffice. Without a `profile` it is the user's own LibreOffice."""

    folder: Path
    profile: Path | None = None

    def version(self) -> str:
        for file in ("bootstraprc", "bootstrap.ini", "../Resources/bootstraprc"):
            if (path := self.folder / file).is_file() and (
                found := re.search(r"^ProductKey=\D*(\d+\.\d+)", path.read_text("utf-8", "replace"), re.M)
            ):
                return found[1]
        raise FinstabError(f"Could not tell the version of the LibreOffice in {self.folder}.")

    def require_recent(self) -> None:
        if refusal := too_old(self.version()):
            raise FinstabError(refusal)

    def command(self, tool: str, *arguments: str) -> list[str]:
        # On Windows the .com twin is the one that writes to a pipe.
        program = str(self.folder / (f"{tool}.com" if sys.platform == "win32" else tool))
        if self.profile is None:
            return [program, *arguments]
        places = {
            "UserInstallation": self.profile,
            "UNO_SHARED_PACKAGES_CACHE": self.profile / "shared",
        }
        return [program, *arguments, *(f"-env:{name}={path.as_uri()}" for name, path in places.items())]

    def unopkg(self, verb: str, *arguments: str) -> str:
        try:
            done = subprocess.run(
                self.command("unopkg", verb, *(["--shared"] if is_root() else []), *arguments),
                stdin=subprocess.DEVNULL,
                capture_output=True,
                env=environment(),
                timeout=_UNOPKG_SECONDS,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise FinstabError(f"LibreOffice's extension manager did not run: {error}") from error
        # Some Windows builds write UTF-16.
        text = (done.stdout + done.stderr).replace(b"\0", b"").decode("utf-8", "replace")
        if done.returncode:
            raise FinstabError(
                f"LibreOffice's extension manager failed. Close LibreOffice and try again. It said: {text.strip()}"
            )
        return text


def is_root() -> bool:
    """For root, unopkg works only on the extensions of all users."""
    return hasattr(os, "geteuid") and os.geteuid() == 0


def environment() -> dict[str, str]:
    """Ours, without what would lead the office's Python to our packages."""
    kept = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "PYTHONHOME")}
    if sys.platform == "linux":
        # A distribution's office takes its library from the first python3 on PATH, and aborts on a foreign one.
        kept["PATH"] = os.pathsep.join(["/usr/bin", kept.get("PATH", os.defpath)])
    return kept


def find() -> Office | None:
    if chosen := os.environ.get(PROGRAM_VARIABLE):
        candidates = [Path(chosen)]
    else:
        windows = filter(None, map(os.environ.get, ("ProgramFiles", "ProgramFiles(x86)")))
        candidates = [
            *map(Path, filter(None, map(shutil.which, ("soffice", "libreoffice")))),
            *(Path(root, "LibreOffice/program/soffice.exe") for root in windows),
            *(
                Path(root, "Applications/LibreOffice.app/Contents/MacOS/soffice")
                for root in ("/", Path.home())
            ),
            *sorted(Path("/opt").glob("libreoffice*/program/soffice"), reverse=True),
        ]
    profile = os.environ.get(PROFILE_VARIABLE)
    for candidate in candidates:
        folder = candidate.resolve().parent
        if candidate.is_file() and any(folder.glob("unopkg*")):
            return Office(folder, Path(profile).resolve() if profile else None)
    return None


def find_or_fail() -> Office:
    office = find()
    if office is None:
        raise FinstabError(
            f"LibreOffice was not found. Install 25.2 or later, or set {PROGRAM_VARIABLE} to its soffice program."
        )
    return office
