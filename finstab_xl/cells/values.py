"""What a cell can hold, and the rectangle of cells that every argument becomes."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, wraps
from typing import Any, TypeAlias, TypeVar

from finstab_xl.errors import BadValue, FinstabError, Missing, OutOfRange

Cell: TypeAlias = Any
Grid: TypeAlias = list[list[Cell]]
_Answer = TypeVar("_Answer")

# Excel's error values as COM delivers those that xlwings has no text for.
_COM_ERROR_BASE = -2146828288
_COM_ERRORS = {
    _COM_ERROR_BASE + number: text
    for number, text in {
        2000: "#NULL!",
        2007: "#DIV/0!",
        2015: "#VALUE!",
        2023: "#REF!",
        2029: "#NAME?",
        2036: "#NUM!",
        2042: "#N/A",
        2043: "#GETTING_DATA",
        2045: "#SPILL!",
        2046: "#CONNECT!",
        2047: "#BLOCKED!",
        2048: "#UNKNOWN!",
        2049: "#FIELD!",
        2050: "#CALC!",
        2051: "#BUSY!",
    }.items()
}
_ERROR_TEXTS = frozenset(_COM_ERRORS.values())
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\ufeff]")


class CellError(str):
    """A spreadsheet error. From Python it is its text; a host turns it into the real error value."""

    __slots__ = ()


def remembering_text(function: Callable[[Cell], _Answer]) -> Callable[[Cell], _Answer]:
    """Keep a function's answers for text. Labels and headings are asked about many times in each call."""
    remembered = lru_cache(2**13)(function)
    return wraps(function)(lambda cell: remembered(cell) if type(cell) is str else function(cell))


def clean(text: str) -> str:
    """Text without invisible marks, with every run of any kind of space as one space."""
    return " ".join((text if text.isascii() else _INVISIBLE.sub("", text)).split())


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell[:1].isalnum() and not clean(cell))


def is_blank_row(line: Sequence[Cell]) -> bool:
    return not line or (is_blank(line[0]) and (line.count(None) == len(line) or all(map(is_blank, line))))


def texts_in(cells: Iterable[Cell]) -> Iterator[str]:
    """The cells that hold text. This takes no loop in Python."""
    return filter(str.__instancecheck__, cells)


def error_text(cell: Cell) -> str | None:
    """The error that a cell holds, such as `#N/A`, if it holds one."""
    if isinstance(cell, str):
        return str(cell) if isinstance(cell, CellError) or cell in _ERROR_TEXTS else None
    return _COM_ERRORS.get(cell) if isinstance(cell, int) else None


def failure_of(error: str, expected: str) -> FinstabError:
    """The error that an error value in an input passes on."""
    kind = {"#N/A": Missing, "#NUM!": OutOfRange}.get(error, BadValue)
    return kind(f"found the error {error}, expected {expected}")


def _text(cell: Cell) -> str:
    try:
        return str(cell)
    except ValueError:  # Python prints no integer of over 4,300 digits
        return "a huge number"


def show(cell: Cell) -> str:
    """A cell as a message quotes it."""
    if is_blank(cell):
        return "a blank"
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return f"{cell:.12g}"
    text = _text(cell) if len(_text(cell)) <= 40 else _text(cell)[:37] + "..."
    return f'"{text}"' if isinstance(cell, str) else text


def label(cell: Cell) -> str:
    """A cell as a name: text as it was typed, a whole number without its `.0`."""
    if type(cell) is str and cell[:1].isalnum():
        return cell.strip()
    if is_blank(cell):
        return ""
    return f"{cell:.15g}" if isinstance(cell, float) else _text(cell).strip()


@remembering_text
def name_key(cell: Cell) -> str:
    """A column or option name without case, spaces, punctuation or a unit in brackets."""
    text = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", label(cell))
    return "".join(filter(str.isalnum, text.casefold()))


def as_grid(value: Any, argument: str) -> Grid:
    """A scalar, a flat list (one row) or a list of rows, as rows of equal length."""
    if hasattr(value, "columns") and hasattr(value, "to_numpy"):  # a formula's come through `from_pandas`
        value = [list(value.columns), *value.to_numpy(dtype=object).tolist()]
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if not isinstance(value, list | tuple):
        return [[value]]
    if set(map(type, value)) <= {list, tuple} and len(set(map(len, value))) == 1 and value[0]:
        return list(map(list, value))  # as every host sends it, and checked without a Python loop
    rows = [row.tolist() if hasattr(row, "tolist") else row for row in value]
    nested = [isinstance(row, list | tuple) for row in rows]
    if not any(nested):
        return [rows or [None]]
    width = len(rows[0]) if nested[0] else -1
    if not all(nested) or any(len(row) != width for row in rows):
        raise BadValue("found rows of different lengths, expected a rectangle of cells", argument)
    return [list(row) for row in rows] if width else [[None]]


def transposed(lines: Iterable[Iterable[Cell]]) -> Grid:
    return list(map(list, zip(*lines, strict=True)))


def is_empty(value: Any, argument: str) -> bool:
    """Whether an argument is left out, or holds only blanks."""
    return not trimmed(as_grid(value, argument))


def is_left_out(value: Any, argument: str) -> bool:
    """Whether an optional range holds nothing. LibreOffice passes a lone blank cell as 0."""
    return trimmed(as_grid(value, argument)) in ([], [[0]])


def trimmed(grid: Grid) -> Grid:
    """The grid without the blank rows below it and the blank columns to its right."""
    height = len(grid)
    width = len(grid[0]) if grid else 0
    nones, empties = [None] * width, [""] * width  # whole-column references end in a million of these
    while height and (grid[height - 1] in (nones, empties) or all(map(is_blank, grid[height - 1]))):
        height -= 1
    while width and all(is_blank(grid[row][width - 1]) for row in range(height)):
        width -= 1
    return [row[:width] for row in grid[:height]]
