"""Named ranges, error cells and uncalculated formulas of ods files."""

import re
from itertools import product
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse

from finstab_xl.cells.values import CellError
from finstab_xl.files.read.extras import UNCALCULATED, SheetExtras, corners
from finstab_xl.layout.area import Area

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SHEET = r"\$?(?:'((?:[^']|'')+)'|([^'.:]*))\."
_ADDRESS = re.compile(rf"{_SHEET}([$\w]+)(?::{_SHEET}([$\w]+))?")


class Ods:
    def __init__(self, archive: ZipFile) -> None:
        self.names: dict[str, Area] = {}
        self._sheets: dict[str, SheetExtras] = {}
        extras, row = SheetExtras(), 0
        with archive.open("content.xml") as stream:
            for _, element in iterparse(stream):
                if element.tag == _TABLE + "table-row":
                    repeats = int(element.get(_TABLE + "number-rows-repeated", 1))
                    _scan_row(element, range(row, row + repeats), extras)
                    row += repeats
                    element.clear()
                elif element.tag == _TABLE + "table":
                    self._sheets[element.get(_TABLE + "name")] = extras
                    extras, row = SheetExtras(), 0
                elif element.tag.endswith("}spreadsheet"):
                    for name in element.iterfind(f"{_TABLE}named-expressions/{_TABLE}named-range"):
                        if area := _area(name.get(_TABLE + "cell-range-address", "")):
                            self.names[name.get(_TABLE + "name").casefold()] = area

    def scan(self, sheet: str) -> SheetExtras:
        return self._sheets[sheet]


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
            extras.reach(rows[-1], columns[-1])
        shown = cell.find("{*}p")
        if cell.get(_CALC_TYPE) == "error":
            text = "" if shown is None else "".join(shown.itertext())
            extras.errors.update(dict.fromkeys(product(rows, columns), CellError(text or "#VALUE!")))
        elif formula and not cell.get(_TYPE) and shown is None:
            extras.errors.update(dict.fromkeys(product(rows, columns), UNCALCULATED))
