"""The references and names in a formula, as an xlsx file spells it."""

import re
from collections.abc import Callable

from finstab_xl.cells.addresses import column_letters
from finstab_xl.files.formula_names import formula_names
from finstab_xl.files.read.extras import COLUMNS, ROWS, corners
from finstab_xl.layout.area import Area

_CELL = r"\$?[A-Za-z]{1,3}\$?\d+"
_RANGE = rf"{_CELL}(?::{_CELL})?|\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}}|\$?\d+:\$?\d+"
_TOKEN = re.compile(
    r'"(?:[^"]|"")*"|#[A-Z/0]+[!?]?'
    r"|(?P<link>\[\d+\])!(?P<call>[\w.]+)\("
    rf"|(?:'(?P<quoted>(?:[^']|'')+)'|(?P<sheet>[\w.:\[\]]+))!(?:(?P<range>{_RANGE})(?![\w(])|[\w.]*)"
    r"|[\w.]+\(|\[[^\[\]]*\]"
    rf"|(?P<own>{_RANGE})(?![\w.])|(?P<name>[^\W\d][\w.]*)|[\d.]+(?:[Ee][-+]?\d+)?"
)
_CORNER = re.compile(r"(\$?)([A-Za-z]*)(\$?)(\d*)")


class NoCounterpart(Exception):
    """A formula refers to something that the new workbook does not have."""


def _area(sheet: str, text: str) -> Area:
    first, _, last = text.replace("$", "").upper().partition(":")
    if first.isalpha():
        first, last = f"{first}1", f"{last}{ROWS}"
    elif first.isdigit():
        first, last = f"A{first}", f"{column_letters(COLUMNS - 1)}{last}"
    if (box := corners(f"{first}:{last or first}")) is None:
        raise NoCounterpart(text)
    return Area(sheet, *box)


def _shifted(text: str, rows: int, columns: int, *, fixed_too: bool) -> str:
    def corner(part: str) -> str:
        found = _CORNER.fullmatch(part)
        assert found
        column_mark, letters, row_mark, digits = found.groups()
        if letters and (fixed_too or not column_mark):
            letters = column_letters(_area("", f"{letters}1").column + columns)
        if digits and (fixed_too or not (row_mark or (column_mark and not letters))):
            digits = str(int(digits) + rows)
        return column_mark + letters + row_mark + digits

    return ":".join(map(corner, text.split(":")))


def copied_by(formula: str, rows: int, columns: int) -> str:
    """The formula as it reads when copied so far down and across."""

    def swap(found: re.Match[str]) -> str:
        text = found["range"] or found["own"]
        return (
            found[0].removesuffix(text) + _shifted(text, rows, columns, fixed_too=False) if text else found[0]
        )

    return _TOKEN.sub(swap, formula)


def translated(
    formula: str, move: Callable[[Area], Area | None], name_there: Callable[[str], str | None]
) -> str:
    """The formula for another workbook. `move` finds an area there, and `name_there` a name, if any means the same."""

    def swap(found: re.Match[str]) -> str:
        if found["link"] and found["call"].upper() in formula_names():
            return f"{found['call']}("  # Excel saves a call of ours with a link to the add-in
        if found["name"] and (name := name_there(found["name"])):
            return name
        if found["link"] or found["name"]:
            raise NoCounterpart(found[0])
        sheet = found["sheet"] or (found["quoted"] or "").replace("''", "'")
        if not sheet:
            return found[0]
        old = _area(sheet, found["range"] or f"A:{column_letters(COLUMNS - 1)}")
        if (new := move(old)) is None or (new != old and not found["range"]):
            raise NoCounterpart(found[0])
        if new == old:
            return found[0]
        cells = _shifted(found["range"], new.row - old.row, new.column - old.column, fixed_too=True)
        return f"{new.ref.rpartition('!')[0]}!{cells}"

    return _TOKEN.sub(swap, formula)
