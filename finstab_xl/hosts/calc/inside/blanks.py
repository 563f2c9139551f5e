"""Warn when a formula is given a lone blank cell.

Calc passes it as the number 0, for every type of parameter, and does not say which cell is calling. So after
a calculation in which a lone 0 arrived, the formulas are searched, and a bar above the sheet names the cells.
"""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from typing import Any

from .relink import BOUND, QUOTED, TEXT, formula_cells, is_spreadsheet
from .server import later, service

BAR = "org.finstab.blanks"
SHEET, ADDRESS = rf"(?:\$?(?:{QUOTED}|\w+)\.)?", r"\$?[A-Z]{1,3}\$?\d+"
_TOKEN = re.compile(rf"{TEXT}|{QUOTED}|(?<![\w.])(?P<name>[\w.]+)\(|[(){{}};]")
_RANGE = re.compile(rf"(?:\$?(?P<sheet>{QUOTED}|\w+)\.)?(?P<cells>{ADDRESS}(?::{ADDRESS})?)")
_DANGER = 3  # com.sun.star.frame.InfobarType
_MOST_NAMED = 3


def call_arguments(formula: str) -> Iterator[tuple[str, int, str]]:
    """For each argument of each call: the function's name, the argument's place and its text."""
    open_calls: list[list[Any]] = []
    for token in _TOKEN.finditer(formula):
        if token["name"] or token[0] in "({":
            open_calls.append([token["name"], 0, token.end()])
        elif token[0] in ";)}" and open_calls:
            name, place, start = open_calls.pop()
            if name:
                yield name, place, formula[start : token.start()].strip()
            if token[0] == ";":
                open_calls.append([name, place + 1, token.end()])


def cells_at(document: Any, page: Any, text: str) -> Any:
    """The cells that an address or a name stands for, or None."""
    if found := _RANGE.fullmatch(text):
        if sheet := found["sheet"]:
            sheet = sheet[1:-1].replace("''", "'") if sheet[0] == "'" else sheet
            page = document.getSheets().getByName(sheet) if document.getSheets().hasByName(sheet) else None
        return page.getCellRangeByName(found["cells"]) if page else None
    for names in (page.NamedRanges, document.NamedRanges) if text.isidentifier() else ():
        if names.hasByName(text):
            named = names.getByName(text)
            return named.getReferredCells() if _RANGE.fullmatch(named.getContent()) else None
    return None


def _is_lone_blank(document: Any, page: Any, text: str) -> bool:
    cells = None if ":" in text else cells_at(document, page, text)
    return (
        cells is not None
        and cells.getRows().getCount() == cells.getColumns().getCount() == 1
        and cells.getCellByPosition(0, 0).getType().value == "EMPTY"
    )


def some_cells(found: list[str]) -> str:
    more = f"; and {len(found) - _MOST_NAMED} more" if len(found) > _MOST_NAMED else ""
    return "; ".join(found[:_MOST_NAMED]) + more


def show_bar(document: Any, key: str, text: str) -> None:
    """Empty text takes the bar away."""
    view = document.getCurrentController()
    if view.hasInfobar(key):
        view.removeInfobar(key)
    if text:
        view.appendInfobar(key, "FinStab", text, _DANGER, (), True)


class BlankWatch:
    def __init__(self) -> None:
        self._zeros: set[tuple[str, int]] = set()
        self._due = self._warning = False

    def note(self, name: str, values: tuple[Any, ...]) -> None:
        zeros = {(name, place) for place, value in enumerate(values) if value == 0}
        self._zeros |= zeros
        if (zeros or self._warning) and not self._due:
            self._due = True
            later(self._check)

    def warning(self, document: Any) -> str:
        found = []
        for page in document.getSheets() if self._zeros else ():
            for column, row, formula in formula_cells(page):
                for called, place, text in call_arguments(formula) if BOUND in formula else ():
                    name = called.removeprefix(BOUND)
                    if (name, place) in self._zeros and _is_lone_blank(document, page, text):
                        where = page.getCellByPosition(column, row).AbsoluteName
                        found.append(f"{where} gives {name} the blank cell {text}".replace("$", ""))
        if not found:
            return ""
        return (
            f"LibreOffice has read a blank as 0, so these results may be wrong: {some_cells(found)}. "
            'Fill the cell, or write IF(ISBLANK(cell);"";cell).'
        )

    def _check(self) -> None:
        self._due = self._warning = False
        for document in filter(is_spreadsheet, service("frame.Desktop").getComponents()):
            with contextlib.suppress(Exception):  # it may be closing, or in print preview
                text = self.warning(document)
                show_bar(document, BAR, text)
                self._warning = self._warning or bool(text)


WATCH = BlankWatch()
