"""Load the formulas in the process that answers Excel, and keep a record when that fails.

A process that could not load them stays long enough to give the cause. Then it ends, and xlwings' DLL starts
another at the next call: a library that failed half-way cannot be trusted to load in the same process.
"""

import contextlib
import importlib
import os
import tempfile
import threading
import traceback
from pathlib import Path

_IDLE_SECONDS = 3.0


def log_file() -> Path:
    return Path(tempfile.gettempdir()) / "FinStab-error.log"


def write_log(fault: BaseException) -> None:
    with contextlib.suppress(OSError):
        details = "".join(traceback.format_exception(fault))
        log_file().write_text(details, encoding="utf-8", errors="backslashreplace")


class _Loader:
    def __init__(self) -> None:
        self.ends_process = False
        self._loaded = False
        self._fault: BaseException | None = None
        self._ending: threading.Timer | None = None

    def obstacle(self) -> str:
        """Why the formulas cannot be loaded, or "" once every one of them is."""
        if self._ending:
            self._ending.cancel()
        if not self._loaded and (self._fault is None or _never_began(self._fault)):
            self._load()
        if self._fault is None:
            return ""
        if self.ends_process:
            self._ending = threading.Timer(_IDLE_SECONDS, os._exit, [1])
            self._ending.start()
        # NumPy wraps its cause in a page of advice.
        cause = self._fault.__cause__ or self._fault
        return (
            f"FinStab could not load its formulas. {type(cause).__name__}: {str(cause).strip()}\n"
            f"Once that is mended, press Ctrl+Alt+F9. Details are in {log_file()}"
        )

    def _load(self) -> None:
        importlib.invalidate_caches()
        try:
            # The package itself: a failure leaves those of its modules that had loaded, with some formulas.
            for name in ("numpy", "scipy", "finstab_xl.udfs"):
                importlib.import_module(name)
        except Exception as fault:
            write_log(fault)
            self._fault = fault
        else:
            self._loaded, self._fault = True, None


def _never_began(fault: BaseException) -> bool:
    """Whether a whole package was absent, so that nothing of it is half loaded."""
    return isinstance(fault, ModuleNotFoundError) and "." not in (fault.name or ".")


LOADER = _Loader()
