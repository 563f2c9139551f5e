"""The Python end of the ribbon."""

import shutil
import tempfile
import textwrap
import threading
from collections.abc import Sequence
from itertools import chain, count
from pathlib import Path
from time import monotonic
from typing import Any

import xlwings as xw

from finstab_xl.actions import buttons
from finstab_xl.errors import Missing, Stopped
from finstab_xl.hosts.excel import native, questions
from finstab_xl.hosts.excel.workbook import ExcelWorkbook

_SECONDS_BETWEEN_UPDATES = 0.25
# A message box has no scroll bar, so what would not fit a small screen goes into another.
_LINES_IN_BOX, _LINE_LENGTH = 30, 60


def press(key: str) -> None:
    """Do what the ribbon button `key` stands for, in the workbook that was active."""
    buttons.press(key, ExcelHost(xw.Book.caller()))


class ExcelHost:
    """Excel, reached through one of its workbooks. The add-in opens a blank one if there is none."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._app = book.app
        self._thread = threading.get_ident()
        self._shown_at: float | None = None
        self._earlier_status: str | bool = False

    def workbook(self) -> ExcelWorkbook:
        return ExcelWorkbook(self._book)

    def progress(self, text: str, share: float) -> None:
        if native.escape_is_down(self._app):
            raise Stopped("stopped with Esc")
        now = monotonic()
        too_soon = self._shown_at is not None and now - self._shown_at < _SECONDS_BETWEEN_UPDATES
        if too_soon or threading.get_ident() != self._thread:  # a COM object belongs to one thread
            return
        with native.cosmetic():
            if self._shown_at is None:
                self._earlier_status = self._app.status_bar
            self._shown_at = now
            hint = " (hold Esc to stop)" if native.on_windows(self._app) else ""
            self._app.status_bar = f"FinStab: {text}, {share:.0%}{hint}"

    def end_progress(self) -> None:
        if self._shown_at is not None:
            self._shown_at = None
            # False hands the bar back to Excel. Its own state can read as that word, in any language.
            text = self._earlier_status
            with native.cosmetic():
                self._app.status_bar = text if isinstance(text, str) and " " in text else False

    def tell(self, text: str, *, failed: bool = False) -> None:
        pages = _pages(text)
        for number, page in enumerate(pages, 1):
            title = "FinStab" if len(pages) == 1 else f"FinStab ({number} of {len(pages)})"
            self._app.alert(page, title, mode="critical" if failed else "info")

    def choose_file(self, title: str) -> Path | None:
        if native.on_windows(self._app):
            return questions.file_on_windows(self._app, title)
        return questions.file_on_mac(title)

    def choose_files(self, title: str) -> list[Path]:
        if native.on_windows(self._app):
            return questions.files_on_windows(self._app, title)
        return questions.files_on_mac(title)

    def choose_document(self, title: str, new_name: str = "") -> Path | None:
        if native.on_windows(self._app):
            return questions.document_on_windows(self._app, title, new_name)
        return questions.new_file_on_mac(title, new_name) if new_name else questions.file_on_mac(title)

    def choose(self, question: str, answers: Sequence[str], usual: int) -> int | None:
        # Excel's boxes can neither line up a table nor scroll.
        *earlier, question = _pages(question.replace("\t", " | "))
        for page in earlier:
            self.tell(page)
        if native.on_windows(self._app):
            return questions.answer_on_windows(self._app, question, answers, usual)
        return questions.answer_on_mac(question, answers, usual)

    def describe(self) -> str:
        return native.describe_excel(self._app)

    def open(self, path: Path) -> ExcelWorkbook:
        return ExcelWorkbook(native.open_book(self._app, path))

    def open_as_new(self, path: Path) -> ExcelWorkbook:
        if not path.is_file():
            raise Missing(f"The template {path} is missing. Install FinStab again.")
        if native.on_windows(self._app):
            # An unsaved workbook, with no tie to the file.
            return ExcelWorkbook(native.as_book(self._app.api.Workbooks.Add(str(path))))
        # Excel holds one workbook to a name, and xlwings would hand back the one that is open.
        taken = {book.name.casefold() for book in self._app.books}
        names = chain([path.name], (f"{path.stem} {number}{path.suffix}" for number in count(2)))
        name = next(name for name in names if name.casefold() not in taken)
        copy = Path(shutil.copyfile(path, Path(tempfile.mkdtemp(prefix="FinStab-")) / name))
        copy.chmod(0o444)  # so Save asks for a place, and no work is left in a temporary folder
        return ExcelWorkbook(self._app.books.open(copy))


def _pages(text: str) -> list[str]:
    pages: list[list[str]] = [[]]
    room = _LINES_IN_BOX
    longest = _LINES_IN_BOX * _LINE_LENGTH
    for line in text.split("\n"):
        for part in textwrap.wrap(line, longest) if len(line) > longest else [line]:
            needed = max(1, -(-len(part) // _LINE_LENGTH))
            if needed > room:
                pages.append([])
                room = _LINES_IN_BOX
            pages[-1].append(part)
            room -= needed
    return [joined for page in pages if (joined := "\n".join(page).strip("\n"))]
