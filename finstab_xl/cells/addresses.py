"""The address of the cell that a message is about."""

import re
from collections.abc import Mapping
from typing import TypeAlias

from finstab_xl.cells.values import show
from finstab_xl.errors import BadValue

_PLACE = re.compile(r"\s*(\w+)\s*=\s*(.+!)?\$?([A-Za-z]{1,3})\$?([1-9]\d{0,6})(:\S+)?\s*")
_FINDING = re.compile(
    r"^((?:Error|Warning): )?(\w+)(?:, row (\d{1,7}))?(?:, column (\d{1,5}))?: ", re.MULTILINE
)
# A range's sheet with its !, the row and column of its first cell from 0, and whether it has more cells.
Corner: TypeAlias = tuple[str, int, int, bool]


def column_letters(column: int) -> str:
    high, low = divmod(column, 26)
    return (column_letters(high - 1) if high else "") + chr(ord("A") + low)


def read_places(text: str, argument: str) -> dict[str, Corner]:
    """Each argument's place, from text such as "banks=Banks!A5:H99; pd=Inputs!C9"."""
    places = {}
    for part in filter(str.strip, text.split(";")):
        if not (found := _PLACE.fullmatch(part)):
            raise BadValue(f"found {show(part.strip())}, expected a form such as banks=Banks!A5", argument)
        column = sum(
            (ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(found[3].upper()))
        )
        places[found[1].casefold()] = found[2] or "", int(found[4]) - 1, column - 1, bool(found[5])
    return places


def with_addresses(findings: str, places: Mapping[str, Corner]) -> str:
    """The findings, with "banks, row 3, column 4" as "Banks!D7". One about a whole range names its sheet."""

    def located(found: re.Match[str]) -> str:
        if found[2] not in places:
            return found[0]
        sheet, row, column, several = places[found[2]]
        if several and not (found[3] or found[4]):
            return f"{found[1] or ''}{sheet.removesuffix('!') or found[2]}: "
        address = f"{column_letters(column + int(found[4] or 1) - 1)}{row + int(found[3] or 1)}"
        return f"{found[1] or ''}{sheet}{address}: "

    return _FINDING.sub(located, findings)
