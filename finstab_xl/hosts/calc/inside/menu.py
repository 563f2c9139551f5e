"""Run the menu's commands, and show their progress and messages."""

from __future__ import annotations

import contextlib
import json
import os
from collections.abc import Iterator
from typing import Any

import uno

from . import arrays, batches, questions, relink, texts
from .blanks import WATCH
from .server import Server, UndoStep, later, on_main_thread, service
from .threads import in_background
from .wire import DRIVER_ADDRESS, DRIVER_KEY, STOP, too_old
from .workers import CALCULATOR, Worker, configuration

_STEPS = 1000


@contextlib.contextmanager
def _unrecorded(history: Any) -> Iterator[None]:
    """To record a step while undoing would crash the office."""
    history.lock()
    try:
        yield
    finally:
        history.unlock()


class Root:
    """What FinStab's Python can ask of the office, besides the methods of UNO objects."""

    named_cells, paint = staticmethod(batches.named_cells), staticmethod(batches.paint)
    merge, set_heights = staticmethod(batches.merge), staticmethod(batches.set_heights)

    def __init__(self, document: Any = None) -> None:
        self._document = document
        self._bar: Any = None
        self.stopping = False
        self.share = 0.0
        self.process_id: int | None = None
        self.messages: list[tuple[str, bool]] = []

    def service(self, name: str) -> Any:
        return service(name)

    def struct(self, name: str, *fields: Any) -> Any:
        made = uno.createUnoStruct(f"com.sun.star.{name}")
        for field, value in fields:
            setattr(made, field, value)
        return made

    def enum(self, name: str, value: str) -> Any:
        return uno.Enum(f"com.sun.star.{name}", value)

    def set_integers(self, target: Any, name: str, values: tuple[int, ...]) -> None:
        uno.invoke(target, "setPropertyValue", (name, uno.Any("[]long", values)))

    def error_codes(self, cells: Any, places: tuple[tuple[int, int], ...]) -> list[int]:
        return [cells.getCellByPosition(column, row).getError() for column, row in places]

    def document(self) -> Any:
        document = self._document or service("frame.Desktop").getCurrentComponent()
        return document if relink.is_spreadsheet(document) else None

    def clear(self, document: Any, cells: Any, what: int) -> None:
        """Calc's own Undo restores what was cleared, but leaves values that were since put into empty cells."""
        history, at = document.getUndoManager(), cells.getRangeAddress()
        corners = at.StartColumn, at.StartRow, at.EndColumn, at.EndRow

        def clear_again() -> None:
            with _unrecorded(history):
                document.getSheets().getByIndex(at.Sheet).getCellRangeByPosition(*corners).clearContents(what)

        cells.clearContents(what)
        history.addUndoAction(UndoStep(clear_again))

    def enter(self, document: Any, cells: Any, kind: str, value: float | str) -> None:
        """Set one cell's Value, String or Formula. Calc's own Undo would delete its comment if it was empty."""
        history, at = document.getUndoManager(), cells.getRangeAddress()

        def cell() -> Any:
            return document.getSheets().getByIndex(at.Sheet).getCellByPosition(at.StartColumn, at.StartRow)

        def put(kind: str, value: float | str) -> None:
            with _unrecorded(history):
                setattr(cell(), kind, value)

        old_kind = {"VALUE": "Value", "FORMULA": "Formula"}.get(cell().getType().value, "String")
        old = getattr(cell(), old_kind)
        put(kind, value)
        history.addUndoAction(UndoStep(lambda: put(old_kind, old), lambda: put(kind, value)))

    def define_names(self, document: Any, meanings: Any, removed: tuple[str, ...]) -> None:
        arrays.define_names(document, meanings, removed)

    def is_array(self, cells: Any) -> bool:
        return arrays.fills_one_array(cells)

    def relink(self, document: Any) -> None:
        relink.mend(document, configuration()["formulas"])

    def setting(self, node: str, name: str) -> Any:
        where = self.struct("beans.PropertyValue", ("Name", "nodepath"), ("Value", f"/org.openoffice.{node}"))
        access = service("configuration.ConfigurationProvider").createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationAccess", (where,)
        )
        return access.getByName(name)

    def version(self) -> str:
        return self.setting("Setup/Product", "ooSetupVersionAboutBox")

    def progress(self, text: str, share: float) -> bool:
        """True if the user has asked to stop."""
        self.share = share
        with contextlib.suppress(Exception):  # the window may have been closed
            if self._bar is None:
                self._bar = self.document().getCurrentController().getFrame().createStatusIndicator()
                self._bar.start(text, _STEPS)
            self._bar.setText(text)
            self._bar.setValue(int(share * _STEPS))
        return self.stopping

    def end_progress(self) -> None:
        bar, self._bar = self._bar, None
        with contextlib.suppress(Exception):
            bar.end()

    def tell(self, text: str, failed: bool) -> None:
        """Shown when the command ends: a box left open must not hold up a worker."""
        self.messages.append((text, failed))

    def choose_file(self, title: str) -> str | None:
        return _driver.reply(title) if _driver else next(iter(questions.ask_files(title, False)), None)

    def choose_files(self, title: str) -> list[str]:
        return (_driver.reply(title) or "").splitlines() if _driver else questions.ask_files(title, True)

    def choose_document(self, title: str, new_name: str) -> str | None:
        return _driver.reply(title) if _driver else questions.ask_document(title, new_name)

    def choose(self, question: str, answers: tuple[str, ...], usual: int) -> int | None:
        if not _driver:
            return questions.ask_answer(question, answers, usual)
        dialog = questions.list_dialog(question, answers, usual)
        try:
            box, reply = dialog.getControl("answers"), _driver.reply(question)
            if reply:
                box.selectItem(next(own for own in box.getItems() if own.startswith(reply)), True)
            return None if reply is None else box.getSelectedItemPos()
        finally:
            dialog.dispose()


class Driver(Root):
    """A private office shows no boxes. The process that started it collects the messages, and gives the replies."""

    def __init__(self) -> None:
        super().__init__()
        self.asked: list[str] = []
        self._replies: list[str] = []

    def expect(self, replies: tuple[str, ...]) -> None:
        """Paths on lines, an answer's first words, or "" for the one offered. With none left, the user cancels."""
        self.asked, self._replies = [], list(replies)

    def reply(self, question: str) -> str | None:
        self.asked.append(question)
        return self._replies.pop(0) if self._replies else None

    def questions(self) -> list[str]:
        return self.asked

    def busy(self) -> bool:
        return _running is not None

    def job(self) -> tuple[int | None, float]:
        """The process of the running command, and how far it has come."""
        return (_running.process_id, _running.share) if _running else (None, 1.0)

    def take_messages(self) -> list[str]:
        taken, self.messages = self.messages, []
        return [text for text, _ in taken]

    def shown(self, cells: Any, height: int, width: int) -> list[list[str]]:
        return [[cells.getCellByPosition(x, y).getString() for x in range(width)] for y in range(height)]

    def blank_warning(self, document: Any) -> str:
        return WATCH.warning(document)

    def text_warning(self, document: Any) -> str:
        return texts.warning(document)

    def worker_id(self) -> int:
        return CALCULATOR.worker().process.pid


_running: Root | None = None
_driver: Driver | None = None


def show_message(text: str, failed: bool = False) -> None:
    if _driver:
        _driver.tell(text, failed)
        return
    frame = service("frame.Desktop").getCurrentFrame()
    kind = uno.Enum("com.sun.star.awt.MessageBoxType", "ERRORBOX" if failed else "INFOBOX")
    box = service("awt.Toolkit").createMessageBox(
        frame and frame.getContainerWindow(), kind, 1, "FinStab", text
    )
    box.execute()
    box.dispose()


def press(key: str) -> None:
    """Called on the main thread. A job goes on in the background."""
    global _running
    root = Root(Root().document())
    if refusal := too_old(root.version()):
        show_message(refusal, True)
    elif key == STOP and _running:
        _running.stopping = True
    elif key == STOP:
        show_message("Nothing is running.")
    elif key not in configuration()["commands"]:
        show_message("This FinStab has no such command.", True)
    elif configuration()["commands"][key]:
        with CALCULATOR.lock:
            try:
                _serve(CALCULATOR.worker(), key, root, lambda work: work())
            except (OSError, EOFError):
                CALCULATOR.drop()
                root.tell(_lost(), True)
        _finish(root)
    elif _running:
        show_message("FinStab is still running. Wait for it, or choose Stop in the FinStab menu.")
    else:
        _accept_entry(root.document())
        _running = root
        root.progress("FinStab: starting", 0)
        in_background(lambda: _run_apart(key, root), later)


def _accept_entry(document: Any) -> None:
    """What is still being typed in a cell would otherwise be left out of the run."""
    if document is not None and (view := document.getCurrentController()):
        service("frame.DispatchHelper").executeDispatch(view.getFrame(), ".uno:AcceptFormula", "", 0, ())


def _serve(worker: Worker, key: str, root: Root, run: Any) -> None:
    root.process_id = worker.process.pid
    worker.send_bytes(json.dumps(["press", key]).encode())
    Server(worker, root).serve(run)


def _run_apart(key: str, root: Root) -> None:
    try:
        with contextlib.closing(Worker()) as worker:
            _serve(worker, key, root, on_main_thread)
    except Exception:
        root.tell(_lost(), True)
    on_main_thread(lambda: _finish(root))


def _finish(root: Root) -> None:
    global _running
    if _running is root:
        _running = None
    root.end_progress()
    for text, failed in root.messages:
        show_message(text, failed)


def _lost() -> str:
    return (
        f"FinStab's Python ({configuration()['interpreter']}) did not start, or ended early. "
        "Try again. If it happens again, run: finstab-xl doctor"
    )


def answer_driver() -> None:
    """In a private office, connect to the process that started it."""
    global _driver
    address, key = os.environ.pop(DRIVER_ADDRESS, None), os.environ.pop(DRIVER_KEY, "")
    if address is None:
        return
    from multiprocessing.connection import Client

    _driver = Driver()

    def serve() -> None:
        with contextlib.suppress(OSError, EOFError), Client(address, authkey=key.encode()) as channel:
            Server(channel, _driver).serve(on_main_thread)
        os._exit(0)  # nobody else can reach this office, and it holds nothing to save

    in_background(serve, later)
