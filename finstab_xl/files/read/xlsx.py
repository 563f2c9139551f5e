"""Defined names, error cells and uncalculated formulas of xlsx and xlsm files."""

import io
import posixpath
import re
from collections.abc import Iterator, Mapping
from itertools import groupby, product
from xml.etree.ElementTree import Element, tostring
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring, iterparse

from finstab_xl.cells.values import CellError
from finstab_xl.files.read.extras import UNCALCULATED, SheetExtras, corners
from finstab_xl.layout.area import Area

STALE = "was saved without being calculated first, so its values may be out of date"
_REFERENCE = re.compile(r"=?(?:'((?:[^']|'')+)'|([^'!(),\[]+))!([$\w:]+)")


def part(archive: ZipFile, name: str) -> str:
    """A part's name as the archive spells it. Some writers use other capitals, or backslashes."""
    spellings = {own.replace("\\", "/").casefold(): own for own in archive.namelist()}
    return spellings[name.casefold()]


def with_part(archive: ZipFile, name: str, content: bytes) -> bytes:
    """A copy of an archive in which one part is replaced."""
    packed, name = io.BytesIO(), part(archive, name)
    with ZipFile(packed, "w") as copy:
        for own in archive.namelist():
            copy.writestr(own, content if own == name else archive.read(own))
    return packed.getvalue()


def relations(archive: ZipFile, workbook: str) -> dict[str, str]:
    """The part that each of the workbook's relationship ids stands for."""
    links = fromstring(archive.read(part(archive, f"xl/_rels/{workbook}.rels")))
    return {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target"))).lstrip("/")
        for link in links
    }


def may_be_stale(settings: Mapping[str, str]) -> bool:
    """Whether the attributes of a workbook's `calcPr` say that it was saved without a finished calculation."""
    off = {name for name, value in settings.items() if value in ("0", "false")}
    return "calcCompleted" in off or (settings.get("calcMode") == "manual" and "calcOnSave" in off)


class Xlsx:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        book = fromstring(archive.read(part(archive, "xl/workbook.xml")))
        targets = relations(archive, "workbook.xml")
        self._parts = {
            sheet.get("name"): targets.get(link, "")
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }
        settings: dict[str, str] = next((node.attrib for node in book.iterfind("{*}calcPr")), {})
        # Libraries that cannot calculate store 0 for each formula, and ask for a calculation on loading.
        self._never_calculated = settings.get("fullCalcOnLoad") in ("1", "true")
        self.may_be_stale = may_be_stale(settings)
        self.names: dict[str, Area] = {}
        for name in book.iterfind("{*}definedNames/{*}definedName"):
            match = _REFERENCE.fullmatch(name.text or "")
            if match and name.get("localSheetId") is None and (box := corners(match[3])):
                sheet = match[2] or match[1].replace("''", "'")
                self.names[name.get("name").casefold()] = Area(sheet, *box)

    def scan(self, sheet: str) -> SheetExtras:
        extras = SheetExtras()
        for row, column, cell in self.cells(sheet):
            extras.reach(row, column)
            space = cell.tag.removesuffix("c")
            value, formula = cell.findtext(space + "v"), cell.find(space + "f")
            if cell.get("t") == "e":
                extras.errors[row, column] = CellError(value or "#VALUE!")
            elif formula is not None and self._is_placeholder(value, cell.get("t")):
                array = corners(formula.get("ref", "")) if formula.get("t") == "array" else None
                height, width = array[2:] if array else (1, 1)
                extras.reach(row, column, height, width)
                places = product(range(row, row + height), range(column, column + width))
                extras.errors.update(dict.fromkeys(places, UNCALCULATED))
        return extras

    def closed_up(self, sheet: str, extras: SheetExtras) -> bytes:
        """The file, with this sheet's cells moved to their places in its excerpt."""
        rows = []
        for row, cells in groupby(self.cells(sheet), key=lambda found: found[0]):
            line = Element("row")
            for _, column, cell in cells:
                cell.set("r", Area(sheet, *extras.moved(row, column)).a1)
                line.append(cell)
            rows.append(tostring(line))
        content = b"<worksheet><sheetData>%b</sheetData></worksheet>" % b"".join(rows)
        return with_part(self._archive, self._parts[sheet], content)

    def cells(self, sheet: str) -> Iterator[tuple[int, int, Element]]:
        """Each cell that has content, after its row and column."""
        row = -1
        with self._archive.open(part(self._archive, self._parts[sheet])) as stream:
            for _, line in iterparse(stream):
                if line.tag.rpartition("}")[2] != "row":
                    continue
                row, column = int(line.get("r", row + 2)) - 1, -1
                for cell in line:
                    box = corners(cell.get("r", ""))
                    column = box[1] if box else column + 1
                    if len(cell):
                        yield box[0] if box else row, column, cell
                line.clear()

    def _is_placeholder(self, value: str | None, kind: str | None) -> bool:
        if self._never_calculated and value in ("0", ""):
            return True
        return kind != "inlineStr" and (value is None or (not value and kind != "str"))
