"""What the add-in starts: `serve CLSID` answers formulas, `press KEY [HWND]` runs one ribbon command.

`check` imports what both need and prints where the package lies, for the doctor.
"""

import atexit
import importlib
import os
import subprocess
import sys
import traceback
from pathlib import Path
from typing import Any

from finstab_xl.hosts.excel import ansi, loading
from finstab_xl.hosts.excel.search_path import find_conda_dlls


def main(arguments: list[str]) -> int:
    try:
        # Excel's current folder may be a workbook's, and Windows looks there for programs and DLLs.
        os.chdir(sys.prefix)
        find_conda_dlls()
        ansi.restore_folders()
        {"serve": _serve, "press": _press, "check": _check}[arguments[0]](*arguments[1:])
    except Exception as fault:
        _report(fault, show=arguments[:1] == ["press"])
        return 1
    return 0


def load_xlwings() -> Any:
    # xlwings imports these if it can, for converters that we do not use. They would slow every start.
    unused = [name for name in ("pandas", "matplotlib") if name not in sys.modules]
    sys.modules.update(dict.fromkeys(unused))  # type: ignore[arg-type]
    try:
        import xlwings
    finally:
        for name in unused:
            del sys.modules[name]

    # At exit xlwings ends every Excel that shows no workbook (Windows), or runs whichever macro is
    # called CleanUp (macOS). Neither is ours to do.
    for name in ("xlwings._xlwindows", "xlwings._xlmac"):
        if name in sys.modules:
            atexit.unregister(sys.modules[name].cleanup)
    return xlwings


def _serve(*arguments: str) -> None:
    (class_id,) = arguments
    loading.LOADER.ends_process = True
    _with_excel().serve(class_id)


def _press(*arguments: str) -> None:
    key, *window = arguments
    xlwings = _with_excel()
    # Several Excels can run on Windows, so there the add-in names its window.
    app = xlwings.App(impl=xlwings._xlwindows.App(xl=int(window[0]))) if window else xlwings.apps.active
    # The public way to tell Book.caller() its workbook without putting a file name on a command line.
    app.books.active.set_mock_caller()

    from finstab_xl.hosts.excel import buttons

    buttons.press(key)


def _with_excel() -> Any:
    xlwings = load_xlwings()
    if sys.platform in ("win32", "darwin") and "excel" not in [engine.name for engine in xlwings.engines]:
        # xlwings passed over the failure. Importing again raises it.
        importlib.import_module("xlwings._xlwindows" if os.name == "nt" else "xlwings._xlmac")
        raise ImportError(f"xlwings could not load {'pywin32' if os.name == 'nt' else 'appscript'}")
    return xlwings


def _check(*arguments: str) -> None:
    _with_excel()
    importlib.import_module("finstab_xl.udfs")
    from finstab_xl.hosts.excel import bridge, buttons  # noqa: F401

    print(ascii(str(Path(bridge.__file__).resolve().parent)))


def _report(fault: Exception, show: bool) -> None:
    loading.write_log(fault)
    traceback.print_exception(fault)
    # On Windows the add-in waits for the exit code and tells the user itself.
    if show and sys.platform == "darwin":
        script = ["on run argv", 'display alert "FinStab" message (item 1 of argv)', "end run"]
        message = (
            f"The command failed. Run finstab-xl doctor in a terminal. Details are in {loading.log_file()}."
        )
        subprocess.run(["/usr/bin/osascript", *(f"-e{line}" for line in script), message], check=False)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
