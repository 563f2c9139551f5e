"""Warn when a formula compares or looks up text that one of ours returned in an array.

Calc compares texts by their place in the document's pool, and leaves those of an add-in's mixed array out of
the pool (ScSequenceToMatrix::CreateMixedMatrix). They then equal each other, and no other text.
"""

from __future__ import annotations

import contextlib
import functools
import re
from collections.abc import Iterator
from typing import Any

import unohelper
from com.sun.star.util import XChangesListener

from .blanks import ADDRESS, SHEET, call_arguments, cells_at, show_bar, some_cells
from .relink import BOUND, QUOTED, TEXT, formula_cells
from .server import later
from .wire import ONE_CELL

BAR = "org.finstab.texts"
_ARRAY_CALL = re.compile(rf"{re.escape(BOUND)}(?!(?:{'|'.join(ONE_CELL)})\()")
_OPERAND = rf"{TEXT}|{SHEET}{ADDRESS}(?::{ADDRESS})?|[^\W\d]\w*"
_COMPARISON = re.compile(
    rf"(?<=[(;=])\s*({_OPERAND})\s*(?:=|<>)\s*({_OPERAND})\s*(?=[;)}}]|$)|{TEXT}|{QUOTED}"
)
# The places, among a function's arguments, of what it seeks and of where it looks.
_SEARCHES = dict.fromkeys(("VLOOKUP", "HLOOKUP", "LOOKUP", "XLOOKUP", "MATCH", "XMATCH"), (0, 1))
_SEARCHES |= dict.fromkeys(("COUNTIF", "COUNTIFS", "SUMIF", "AVERAGEIF"), (1, 0))
_SEARCHES |= dict.fromkeys(("SUMIFS", "AVERAGEIFS"), (2, 1))
_SEARCH = re.compile(r"(?:LOOKUP|MATCH|(?:COUNT|SUM|AVERAGE)IFS?)\(")
_LONE = re.compile(rf"({SHEET})\$?([A-Z]{{1,3}})\$?\d+")
_LAST_ROW = 1_048_576
_NO_WORD = re.compile(r'"[<>=]*-?[\d.]+"|"[<>]=?"')
_TEXT_CELLS, _TEXT_RESULTS = 4, 2  # com.sun.star.sheet.CellFlags and FormulaResult


def _pairs(formula: str) -> Iterator[tuple[str, str]]:
    """The operands of each `=` and `<>`, and what each search seeks and where."""
    yield from (pair for pair in _COMPARISON.findall(formula) if pair[0])
    sought: dict[str, str] = {}
    for name, place, text in call_arguments(formula) if _SEARCH.search(formula) else ():
        name = name.rpartition(".")[2]
        if place in (places := _SEARCHES.get(name, ())):
            if place == min(places):
                sought[name] = text
            elif not _NO_WORD.fullmatch(text):
                yield sought[name], text


class _Sheet:
    def __init__(self, document: Any, page: Any) -> None:
        self._document, self._page = document, page
        self._holds_ours = functools.cache(self._look)

    def is_misled(self, formula: str) -> bool:
        return any(
            (self._is_ours(one) and self._is_text(other)) or (self._is_ours(other) and self._is_text(one))
            for one, other in _pairs(formula)
        )

    def _is_ours(self, operand: str) -> bool:
        if operand.startswith(BOUND):
            return bool(_ARRAY_CALL.match(operand)) and operand.endswith(")")
        # One look at a whole column clears the many cells in it.
        lone = _LONE.fullmatch(operand)
        if lone and not self._holds_ours(f"{lone[1]}{lone[2]}1:{lone[2]}{_LAST_ROW}"):
            return False
        return self._holds_ours(operand)

    def _look(self, operand: str) -> bool:
        cells = cells_at(self._document, self._page, operand)
        texts = cells.queryFormulaCells(_TEXT_RESULTS) if cells else ()
        formulas = {text.lstrip("{=") for block in texts for line in block.getFormulaArray() for text in line}
        return any(map(_ARRAY_CALL.match, formulas))

    def _is_text(self, operand: str) -> bool:
        cells = cells_at(self._document, self._page, operand)
        if cells is None:
            return bool(re.fullmatch(TEXT, operand))
        return any(
            found.getCount()
            for found in (cells.queryContentCells(_TEXT_CELLS), cells.queryFormulaCells(_TEXT_RESULTS))
        )


def warning(document: Any) -> str:
    found = []
    for page in document.getSheets():
        sheet = _Sheet(document, page)
        for column, row, formula in formula_cells(page):
            if sheet.is_misled(formula):
                found.append(page.getCellByPosition(column, row).AbsoluteName.replace("$", ""))
    if not found:
        return ""
    return (
        f"LibreOffice cannot compare or look up text in a FinStab table, so these cells may be wrong: "
        f"{some_cells(found)}. "
        'Write cell&"" for the cell, or IF(ISTEXT(range);range&"";range) for the range in an array formula.'
    )


class TextWatch(unohelper.Base, XChangesListener):
    """Searching a whole workbook is slow, so an edit starts that only if it may change the bar."""

    def __init__(self) -> None:
        self._warning = False

    def check(self, document: Any) -> None:
        with contextlib.suppress(Exception):  # it may be closing, or in print preview
            text = warning(document)
            self._warning = bool(text)
            show_bar(document, BAR, text)

    def changesOccurred(self, event: Any) -> None:
        document, edited = event.Source, [change.ReplacedElement for change in event.Changes]
        with contextlib.suppress(Exception):
            if self._warning or any(
                _Sheet(document, cells.getSpreadsheet()).is_misled(formula)
                for cells in edited
                for _, _, formula in formula_cells(cells.getSpreadsheet(), cells)
            ):
                later(lambda: self.check(document))

    def disposing(self, event: Any) -> None:
        pass
