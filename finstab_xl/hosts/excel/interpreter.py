"""The Python that an add-in is tied to, and the command that starts it."""

import re
import sys
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from finstab_xl.errors import FinstabError
from finstab_xl.hosts.excel import ansi

# -P keeps the current folder, often a workbook's, off sys.path, and -E ignores PYTHONPATH and its kin.
# -I would also hide packages installed with `pip install --user`.
LAUNCH_ARGUMENTS = ("-E", "-P", "-m", "finstab_xl.hosts.excel.launch")


def garbled_part(path: str) -> str:
    """The first part of `path` that would not survive on a command line, or ""."""
    # xlwings' DLL expands $(NAME) and WScript.Shell expands %NAME%; neither has an escape.
    found = re.search(r'\$\(|%[^%]+%|["\x00-\x1f]', path)
    return found[0] if found else ""


@dataclass(frozen=True)
class Interpreter:
    """Its paths are as the add-in gives them to xlwings' DLL, so they may hold short (8.3) names."""

    executable: str
    dll_folder: str
    xlwings_version: str

    @classmethod
    def current(cls) -> "Interpreter":
        xlwings = metadata.distribution("xlwings")
        # The DLLs are a wheel's data files: they lie at the root of the environment, or of the user's base.
        dlls = [file for file in xlwings.files or () if re.fullmatch(r"xlwings(32|64)-.*\.dll", file.name)]
        folder = Path(str(dlls[0].locate())).resolve().parent if dlls else Path(sys.prefix)
        # Not resolved: a virtual environment's python is often a link to one that lacks our packages.
        return cls(ansi.spelling(sys.executable), ansi.spelling(str(folder)), xlwings.version)

    @property
    def dlls(self) -> list[Path]:
        """One for 32-bit Excel and one for 64-bit, whatever Python itself is."""
        return [Path(self.dll_folder) / f"xlwings{bits}-{self.xlwings_version}.dll" for bits in (32, 64)]

    @property
    def launcher(self) -> str:
        """The start of a Windows command line. No shell reads it, so quotes are all that a path needs."""
        if found := garbled_part(self.executable):
            raise FinstabError(
                f"Excel cannot start {self.executable}, because its path holds {found!r}. "
                "Install finstab-xl in a folder with a plainer name."
            )
        return " ".join([f'"{self.executable}"', *LAUNCH_ARGUMENTS])
