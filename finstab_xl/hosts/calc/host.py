"""LibreOffice, as the program in which a button was pressed."""

from collections.abc import Sequence
from pathlib import Path
from time import monotonic
from typing import Any

from finstab_xl.errors import BadValue, Missing, Stopped
from finstab_xl.hosts.calc.document import Document
from finstab_xl.hosts.calc.remote import Link

_SECONDS_BETWEEN_UPDATES = 0.1
_NO_UPDATE = 0  # com.sun.star.document.UpdateDocMode
_AS_CONFIGURED = (
    3  # MacroExecMode. NEVER_EXECUTE, the default, shows "Macros disabled" over a file with none.
)


class CalcHost:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._next_update = 0.0

    def workbook(self) -> Document | None:
        model = self._link.root.document()
        return Document(self._link, model) if model else None

    def progress(self, text: str, share: float) -> None:
        if monotonic() < self._next_update and share < 1:
            return
        if self._link.root.progress(f"FinStab: {text} (to stop: FinStab > Stop)", float(share)):
            raise Stopped("stopped from the menu")
        self._next_update = monotonic() + _SECONDS_BETWEEN_UPDATES

    def end_progress(self) -> None:
        self._link.root.end_progress()

    def tell(self, text: str, *, failed: bool = False) -> None:
        self._link.root.tell(text, failed)

    def choose_file(self, title: str) -> Path | None:
        chosen = self._link.root.choose_file(title)
        return Path(chosen) if chosen else None

    def choose_files(self, title: str) -> list[Path]:
        return list(map(Path, self._link.root.choose_files(title)))

    def choose_document(self, title: str, new_name: str = "") -> Path | None:
        chosen = self._link.root.choose_document(title, new_name)
        return Path(chosen) if chosen else None

    def choose(self, question: str, answers: Sequence[str], usual: int) -> int | None:
        chosen: int | None = self._link.root.choose(question, list(answers), usual)
        return chosen

    def describe(self) -> str:
        root = self._link.root
        return f"LibreOffice {root.version()} ({root.setting('Setup/L10N', 'ooLocale') or 'en-US'})"

    def open_as_new(self, path: Path) -> Document:
        return self.open(path, AsTemplate=True, MacroExecutionMode=_AS_CONFIGURED)

    def open(self, path: Path, **how: Any) -> Document:
        if not Path(path).is_file():
            raise Missing(f"The file {path} is missing.")
        options = self._link.properties(UpdateDocMode=_NO_UPDATE, **how)
        desktop = self._link.root.service("frame.Desktop")
        model = desktop.loadComponentFromURL(Path(path).resolve().as_uri(), "_blank", 0, options)
        if model is None:
            raise BadValue(f"LibreOffice could not open {path}.")
        return Document(self._link, model)
