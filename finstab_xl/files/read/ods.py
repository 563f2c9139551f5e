"""Named ranges, error cells and uncalculated formulas of ods files."""

import re
from bisect import bisect_left
from itertools import product
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse

from finstab_xl.cells.values import CellError
from finstab_xl.files.read.extras import UNCALCULATED, SheetExtras, corners
from finstab_xl.files.read.xlsx import with_part
from finstab_xl.layout.area import Area

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SHEET = r"\$?(?:'((?:[^']|'')+)'|([^'.:]*))\."
_ADDRESS = re.compile(rf"{_SHEET}([$\w]+)(?::{_SHEET}([$\w]+))?")
_ROW, _CELL = (
    re.compile(
        rb"""<(table:%b)((?:\s+[^\s=>]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*(/>|>.*?</\1>)""" % tag, re.DOTALL
    )
    for tag in (b"table-row", b"(?:covered-)?table-cell")
)


class Ods:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self.names: dict[str, Area] = {}
        self.scanned: dict[str, SheetExtras] = {}
        extras, row = SheetExtras(), 0
        with archive.open("content.xml") as stream:
            for _, element in iterparse(stream):
                if element.tag == _TABLE + "table-row":
                    repeats = int(element.get(_TABLE + "number-rows-repeated", 1))
                    _scan_row(element, range(row, row + repeats), extras)
                    row += repeats
                    element.clear()
                elif element.tag == _TABLE + "table":
                    self.scanned[element.get(_TABLE + "name")] = extras
                    extras, row = SheetExtras(), 0
                elif element.tag.endswith("}spreadsheet"):
                    for name in element.iterfind(f"{_TABLE}named-expressions/{_TABLE}named-range"):
                        if area := _area(name.get(_TABLE + "cell-range-address", "")):
                            self.names[name.get(_TABLE + "name").casefold()] = area

    def scan(self, sheet: str) -> SheetExtras:
        return self.scanned[sheet]

    def closed_up(self) -> bytes:
        """The file, with each sheet's cells moved to their places in its excerpt."""
        head, *tables = re.split(rb"(?=<table:table\s)", self._archive.read("content.xml"))
        for index, extras in enumerate(list(self.scanned.values())[: len(tables)]):
            tables[index] = _only(tables[index], *extras.axes)
        return with_part(self._archive, "content.xml", b"".join([head, *tables]))


def _only(xml: bytes, places: list[int], columns: list[int] | None = None) -> bytes:
    """Repeat each cell only as often as it is among `places`. With `columns`, each row and its cells."""
    attribute = b"table:number-%b-repeated" % (b"columns" if columns is None else b"rows")
    repeats = re.compile(attribute + rb"""\s*=\s*["'](\d+)["']""")
    end = 0

    def shortened(element: re.Match[bytes]) -> bytes:
        nonlocal end
        tag, attributes, body = element.groups()
        start, end = end, end + int(stated[1] if (stated := repeats.search(attributes)) else 1)
        count = bisect_left(places, end) - bisect_left(places, start)
        body = body if columns is None else _only(body, columns)
        return (
            b'<%b%b %b="%d"%b' % (tag, repeats.sub(b"", attributes), attribute, count, body) if count else b""
        )

    return (_CELL if columns is None else _ROW).sub(shortened, xml)


def _area(address: str) -> Area | None:
    match = _ADDRESS.fullmatch(address)
    box = corners(f"{match[3]}:{match[6] or match[3]}") if match else None
    if match is None or box is None or "#REF!" in address:
        return None
    return Area(match[1].replace("''", "'") if match[1] else match[2], *box)


def _scan_row(line: Element, rows: range, extras: SheetExtras) -> None:
    column = 0
    for cell in line:
        columns = range(column, column + int(cell.get(_TABLE + "number-columns-repeated", 1)))
        column = columns.stop
        formula = cell.get(_TABLE + "formula")
        if cell.get(_TYPE) or formula:
            extras.reach(rows[0], columns[0], len(rows), len(columns))
        shown = cell.find("{*}p")
        if cell.get(_CALC_TYPE) == "error":
            text = "" if shown is None else "".join(shown.itertext())
            extras.errors.update(dict.fromkeys(product(rows, columns), CellError(text or "#VALUE!")))
        elif formula and not cell.get(_TYPE) and shown is None:
            extras.errors.update(dict.fromkeys(product(rows, columns), UNCALCULATED))
