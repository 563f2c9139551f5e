"""The formulas and comments of an xlsx or xlsm file, which reading its values passes over."""

import io
import re
import zlib
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from zipfile import ZipFile

from finstab_xl.cells.values import Cell, clean
from finstab_xl.files.package import BOOK, Package, Part
from finstab_xl.files.read.extras import corners
from finstab_xl.files.read.input_file import file_content
from finstab_xl.files.read.spreadsheet import _damage_explained, _unpack
from finstab_xl.files.read.xlsx import Xlsx
from finstab_xl.layout.area import Area

# What a program changes on saving, or a user by moving cells: references, links, prefixes and brackets of TRUE().
_VARIABLE = re.compile(r"(?:'[^']*'|[\w.\[\]]+)!|_XL\w+\.|\$?\b[A-Z]{1,3}\$?\d+\b|\(\)|[\s$]")
_NUMBER = re.compile(r"(?<![\w.])\d+(?:\.\d+)?(?:E[+-]\d+)?")  # 1E+9 may be saved as 1000000000


@dataclass
class Authored:
    """A sheet's formulas by row and column, the areas that array formulas fill, and its comments."""

    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    arrays: list[Area] = field(default_factory=list)
    comments: list[tuple[Area, str]] = field(default_factory=list)


def value_mark(cell: Cell) -> str:
    text = f"{cell:.10g}" if isinstance(cell, int | float) else clean(str(cell))
    return f"{zlib.crc32(text.encode(errors='replace')):08x}"


def formula_shape(formula: str) -> str:
    """What stays of a formula wherever it is moved, and whichever program saves it."""
    return _NUMBER.sub(lambda found: f"{float(found[0]):.10g}", _VARIABLE.sub("", formula.upper()))


def formula_mark(formula: str) -> str:
    return value_mark("=" + formula_shape(formula))


def read_authored(path: Path, only: Collection[str] | None = None) -> dict[str, Authored] | None:
    """Each sheet's, chart sheets included, or `only` these sheets'. None for a file of another format."""
    data = file_content(path)
    with _damage_explained():
        if not (data.startswith(b"PK") and isinstance(book := _unpack(data), Xlsx)):
            return None
        package = Package(ZipFile(io.BytesIO(data)))
        relations = {relation.id: relation for relation in package.relations(BOOK)}
        sheets = {}
        for node in Part(package[BOOK]).root.find("sheet"):
            name, relation = node.get("name"), relations[node.link]
            if only is not None and name not in only:
                continue
            sheets[name] = own = Authored()
            if relation.kind == "worksheet":
                _add_formulas(own, book, name)
                for part in (part for part in package.relations(relation.target) if part.kind == "comments"):
                    for comment in Part(package[part.target]).root.find("comment"):
                        text = "".join(run.text for run in comment.find("t"))
                        own.comments.append((Area(name, *corners(comment.get("ref")) or (0, 0, 1, 1)), text))
    return sheets


def _add_formulas(own: Authored, book: Xlsx, sheet: str) -> None:
    shared: dict[str | None, str] = {}
    for row, column, cell in book.cells(sheet):
        if (formula := cell.find("{*}f")) is not None:
            text = formula.text or ""
            own.formulas[row, column] = (
                shared.setdefault(formula.get("si"), text) if formula.get("si") else text
            )
            if formula.get("t") == "array" and (box := corners(formula.get("ref", ""))):
                own.arrays.append(Area(sheet, *box))
