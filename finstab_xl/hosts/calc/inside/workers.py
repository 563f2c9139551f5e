"""Start FinStab's Python, and pass it the formulas' calls."""

from __future__ import annotations

import contextlib
import functools
import json
import os
import struct
import subprocess
import threading
import time
from pathlib import Path
from typing import Any

from .wire import Pipes

_VALUE_ERROR = 519
_SECONDS_BETWEEN_FAILED_STARTS = 5
# The office sets these for its own Python.
_NOT_INHERITED = ("PYTHONPATH", "PYTHONHOME", "PYTHONEXECUTABLE", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")


@functools.cache
def configuration() -> dict[str, Any]:
    """Fixed when the extension was built. Nothing in or beside a document has a say."""
    return json.loads(Path(__file__).with_name("settings.json").read_text(encoding="utf-8"))


class Worker(Pipes):
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [configuration()["interpreter"], "-P", "-m", "finstab_xl.hosts.calc.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=Path(configuration()["interpreter"]).parent,
            env={name: value for name, value in os.environ.items() if name not in _NOT_INHERITED},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert self.process.stdout and self.process.stdin
        super().__init__(self.process.stdout, self.process.stdin)

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for stream in (self._incoming, self._outgoing):
            with contextlib.suppress(OSError):
                stream.close()


def _error(code: int) -> float:
    """Calc's error values are NaNs that carry their code."""
    return struct.unpack("<d", struct.pack("<Q", 0x7FF8000000000000 | code))[0]


class Calculator:
    """The one lasting worker. Buttons get their own, so that formulas never wait for a job."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self._worker: Worker | None = None
        self._rest_until = 0.0

    def worker(self) -> Worker:
        if self._worker and self._worker.process.poll() is not None:
            self.drop()
        self._worker = self._worker or Worker()
        return self._worker

    def drop(self) -> None:
        if self._worker:
            self._worker.close()
        self._worker = None

    def evaluate(self, name: str, arguments: tuple[Any, ...]) -> Any:
        request = json.dumps(["evaluate", name, arguments]).encode()
        with self.lock:
            # A broken installation must not cost two starts for each of a thousand cells.
            if time.monotonic() >= self._rest_until:
                for _ in range(2):
                    try:
                        worker = self.worker()
                        worker.send_bytes(request)
                        rows = json.loads(worker.recv_bytes(), object_hook=lambda cell: _error(cell["error"]))
                        return tuple(map(tuple, rows))
                    except (OSError, EOFError, ValueError):
                        self.drop()
                self._rest_until = time.monotonic() + _SECONDS_BETWEEN_FAILED_STARTS
        return ((_error(_VALUE_ERROR),),)


CALCULATOR = Calculator()
