"""A private LibreOffice without windows, with the extension installed, driven from our Python."""

import contextlib
import os
import secrets
import signal
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import replace
from multiprocessing.connection import Listener
from pathlib import Path
from typing import Any, Self

from finstab_xl.hosts.calc import addin, program
from finstab_xl.hosts.calc.document import Document
from finstab_xl.hosts.calc.host import CalcHost
from finstab_xl.hosts.calc.inside.wire import DRIVER_ADDRESS, DRIVER_KEY
from finstab_xl.hosts.calc.remote import Link, OfficeError

_START_SECONDS = 120


class Session:
    """A context manager. It leaves the user's own LibreOffice, open or not, alone."""

    host: CalcHost
    link: Link

    def __enter__(self) -> Self:
        office = program.find_or_fail()
        office.require_recent()
        with contextlib.ExitStack() as stack:
            folder = Path(
                stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
            ).resolve()
            office = replace(office, profile=folder / "profile")
            office.unopkg("add", str(addin.build(folder, driven=True)))
            key = secrets.token_hex(16)
            listener = stack.enter_context(Listener(authkey=key.encode()))
            process = subprocess.Popen(
                office.command("soffice", "--headless", "--norestore", "--nodefault", "--nologo"),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=program.environment()
                | {DRIVER_ADDRESS: str(listener.address), DRIVER_KEY: key, "TMPDIR": str(folder)},
                start_new_session=True,
            )
            stack.callback(_end, process)
            self.link = Link(stack.enter_context(_accept(listener, process)))
            self.host = CalcHost(self.link)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def open(self, path: Path) -> Document:
        """The file is neither locked nor changed, so several sessions may open it at once."""
        return self._open_copy(Path(path)) if Path(path).is_file() else self.host.open(path)

    def _open_copy(self, path: Path) -> Document:
        copy = Path(
            self._stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)), path.name
        )
        copy.write_bytes(path.read_bytes())
        return self.host.open(copy)

    def new(self) -> Document:
        """An empty workbook, with the sheet Sheet1."""
        desktop = self.link.root.service("frame.Desktop")
        document = Document(self.link, desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, []))
        document.rename_sheet(document.sheet_names()[0], "Sheet1")
        return document

    def take_messages(self) -> list[str]:
        """What has been told to the user since the last call."""
        return self.link.root.take_messages()


def _accept(listener: Listener, process: "subprocess.Popen[bytes]") -> Any:
    accepted = []

    def accept() -> None:
        with contextlib.suppress(OSError, EOFError):
            accepted.append(listener.accept())

    thread = threading.Thread(target=accept, daemon=True)
    thread.start()
    deadline = time.monotonic() + _START_SECONDS
    while thread.is_alive() and process.poll() is None and time.monotonic() < deadline:
        thread.join(0.1)
    if not accepted:
        raise OfficeError(
            "LibreOffice did not start with the FinStab extension. "
            "It needs Calc and its Python support (on Debian: libreoffice-calc and python3-uno)."
        )
    return accepted[0]


def _end(process: "subprocess.Popen[bytes]") -> None:
    """The office ends by itself once the pipe is closed. This is for one that hangs, and its workers."""
    if sys.platform == "win32":
        if process.poll() is None:
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
    else:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()
