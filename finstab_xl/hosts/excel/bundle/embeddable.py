"""Read python.org's embeddable build of Python for Windows."""

import hashlib
import re
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

from finstab_xl.errors import BadValue

_EXPECTED = 'the "Windows embeddable package (64-bit)" of python.org, such as python-3.13.7-embed-amd64.zip'
_OLDEST = (3, 11)
_AMD64 = b"PE\0\0\x64\x86"
# Windows has its own. A copy beside python.exe is not python.org's, and is not ours to pass on.
_OF_WINDOWS = ("ucrtbase.dll", "bcryptprimitives.dll")


@dataclass(frozen=True)
class Embeddable:
    version: tuple[int, int]
    files: dict[str, bytes]
    sha256: str

    @property
    def stem(self) -> str:
        """Such as python313, after which its DLL, standard library and path file are named."""
        return "python{}{}".format(*self.version)


def read_embeddable(path: Path) -> Embeddable:
    """The files at the top of the zip, which in python.org's is all of them."""
    try:
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if re.fullmatch(r"\w[\w.-]*", name)]
            files = {name: archive.read(name) for name in names if name.lower() not in _OF_WINDOWS}
    except OSError as error:
        raise BadValue(f"cannot read {path}: {error.strerror or error}. Expected {_EXPECTED}") from error
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise BadValue(f"{path} is damaged or is not a zip file; expected {_EXPECTED}") from error

    minors = [int(found[1]) for name in files if (found := re.fullmatch(r"python3(\d+)\.zip", name))]
    if len(minors) != 1 or not {"python.exe", "LICENSE.txt", f"python3{minors[0]}.dll"} <= files.keys():
        raise BadValue(f"found no whole Python at the top of {path}, expected {_EXPECTED}")
    if (3, minors[0]) < _OLDEST:
        raise BadValue(f"found Python 3.{minors[0]} in {path}, expected 3.{_OLDEST[1]} or later")
    program = files["python.exe"]
    if not program.startswith(_AMD64, int.from_bytes(program[0x3C:0x40], "little")):
        raise BadValue(
            f"found a Python for another processor in {path}, expected {_EXPECTED}. It serves 32-bit Excel too"
        )
    return Embeddable((3, minors[0]), files, digest)
