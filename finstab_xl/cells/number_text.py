"""Numbers typed as text: ₦1,234.50, (12.3), 4.5%, 1.234,5."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from finstab_xl.cells.values import Cell, clean, error_text, is_blank, remembering_text, show, texts_in
from finstab_xl.errors import BadValue, Missing

_NOT_AVAILABLE = frozenset(
    {"na", "n/a", "n.a.", "n.a", "nan", "null", "none", "..", "...", "…", "-", "–", "—"}
    # As Eurostat, Bloomberg, and Excel's text exports in English, German and Dutch write a gap.
    | {":", ".", "--", "#n/a n/a", "#n/a", "#na", "#nv", "#n/b", "n.d.", "nd"}
)
CURRENCY_CODES = re.findall(r"\w+", "NGN USD EUR GBP CZK CHF JPY CNY INR ZAR KES GHS PLN HUF")
_CODE = rf"(?:¤|US¤|{'|'.join(CURRENCY_CODES)}|Kč|N)"
_SHAPE = re.compile(
    rf"(?P<before>[-+]?) ?(?:{_CODE} ?)?(?P<after>[-+]?)(?P<digits>[0-9.,][0-9.,' ]*?)"
    rf"(?P<exponent>[eE][-+]?[0-9]{{1,3}})? ?(?:(?P<percent>%)|{_CODE})?(?P<trailing>-?)"
)
# Full-width forms and typographic signs. NFKC would also turn a footnote's ² into a digit.
_PLAIN = {code + 0xFEE0: chr(code) for code in range(33, 127)} | str.maketrans({"−": "-", "–": "-", "’": "'"})
# Most cells of a large file. Three decimals are left out, since they could be a group of thousands.
_PLAIN_DECIMAL = re.compile(r"-?[0-9]{1,20}([.,])(?:[0-9]{1,2}|[0-9]{4,30})")
_BRACKETS = re.compile(rf"((?:{_CODE} ?)?)\( ?(.*?) ?\)(%?)")


class Unsettled(str):
    """Text such as 1.234 from a file that does not show which decimal mark it uses."""

    __slots__ = ()


class OpenDecimalMark(BadValue):
    """Text that is one number with a decimal point, and another with a decimal comma."""


def _written_with(point: str, separators: str) -> re.Pattern[str]:
    # Groups of two before the last group of three are the Indian way: 12,34,567.
    grouped = rf"[1-9][0-9]{{0,2}}([{separators}])(?:(?:[0-9]{{3}}\1)*|(?:[0-9]{{2}}\1)*)[0-9]{{3}}"
    return re.compile(rf"(?:[0-9]+|{grouped})(?:[{point}][0-9]*)?|[{point}][0-9]+")


_DIGITS = {".": _written_with(".", ",' "), ",": _written_with(",", ".' ")}


def readings_of(text: str) -> dict[str, float]:
    """The number that the text stands for under each decimal mark that it could be using."""
    if plain := _PLAIN_DECIMAL.fullmatch(text):
        return {plain[1]: float(text.replace(",", "."))}
    text = clean(text).removeprefix("'")
    if len(text) > 60:
        return {}
    if not text.isascii() or "$" in text:
        text = "".join("¤" if unicodedata.category(sign) == "Sc" else sign for sign in text.translate(_PLAIN))
    if brackets := _BRACKETS.fullmatch(text):
        text = "-" + "".join(brackets.groups())
    shape = _SHAPE.fullmatch(text)
    if not shape or len(sign := shape["before"] + shape["after"] + shape["trailing"]) > 1:
        return {}
    readings = {}
    for mark, pattern in _DIGITS.items():
        if pattern.fullmatch(shape["digits"]):
            digits = re.sub(f"[^0-9{mark}]", "", shape["digits"]).replace(mark, ".")
            number = Decimal(sign + digits + (shape["exponent"] or ""))
            readings[mark] = float(number.scaleb(-2) if shape["percent"] else number)
    return readings


@remembering_text
def looks_numeric(cell: Cell) -> bool:
    return bool(readings_of(cell)) if isinstance(cell, str) else isinstance(cell, int | float | Decimal)


def means_missing(text: str) -> bool:
    return clean(text).casefold() in _NOT_AVAILABLE


@remembering_text
def is_words(cell: Cell) -> bool:
    """Whether a cell holds text that is no number, error or mark for a gap."""
    return isinstance(cell, str) and not (
        is_blank(cell) or error_text(cell) or looks_numeric(cell) or means_missing(cell)
    )


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that the text among these cells proves to be in use."""
    marks: set[str] = set()
    for text in {cell for cell in texts_in(cells) if "," in cell or "." in cell}:
        if len(readings := readings_of(text)) == 1:
            marks.update(readings)
    return marks


def parse_number(text: str, marks: set[str] | None = None) -> float:
    """Read text as a number. `marks` holds the decimal marks proven by the cells around it."""
    readings = readings_of(text)
    if not readings:
        raise (Missing if means_missing(text) else BadValue)(f"found {show(text)}, expected a number")
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    cure = "expected a number, or text without a thousands separator"
    if isinstance(text, Unsettled):
        cure = "name the file's decimal mark with --decimal point or --decimal comma"
    elif marks and len(marks) == 1:
        return readings[next(iter(marks))]
    elif not marks and "," not in text:
        return readings["."]
    low, high = sorted(readings.values(), key=abs)
    raise OpenDecimalMark(f"found {show(text)}, which could be {high:.12g} or {low:.12g}; {cure}")
