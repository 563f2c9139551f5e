"""The PATH of a Python that Excel starts, which no terminal has prepared."""

import ntpath
import os
import re
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

# Those that `conda activate` puts first on the PATH and that hold DLLs, in its order.
_CONDA_FOLDERS = ("", "Library/mingw-w64/bin", "Library/usr/bin", "Library/bin", "bin")
_MACHINE = r"HKEY_LOCAL_MACHINE\SYSTEM\CurrentControlSet\Control\Session Manager\Environment"
_USER = r"HKEY_CURRENT_USER\Environment"


def find_conda_dlls() -> None:
    """Let a conda Python that is not activated, or a virtual environment made from one, load its DLLs."""
    if sys.platform == "win32" and (base := Path(sys.base_prefix)).joinpath("conda-meta").is_dir():
        folders = [str(base / name) for name in _CONDA_FOLDERS if (base / name).is_dir()]
        # Python ignores the PATH for an extension's DLLs, but MKL loads its own parts through it.
        os.environ["PATH"] = ";".join(filter(None, [*folders, os.environ.get("PATH")]))
        for folder in folders:
            os.add_dll_directory(folder)


def excel_environment(registry: Callable[[str], Mapping[str, object]]) -> dict[str, str]:
    """This process's environment without conda's activation, and with the PATH that a new Excel gets."""
    machine, user = (str(registry(key).get("path", "")) for key in (_MACHINE, _USER))
    # Left in, %PATH% would bring the terminal's back.
    stored = re.sub("%path%", "", f"{machine};{user}", flags=re.IGNORECASE)
    path = ";".join(filter(None, ntpath.expandvars(stored).split(";")))
    kept = {name: value for name, value in os.environ.items() if not name.upper().startswith("CONDA_")}
    return kept | {"PATH": path or os.defpath}
