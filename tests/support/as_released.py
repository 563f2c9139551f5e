"""What earlier formats came with, as `finstab_xl/actions/as_released.json` holds it. Run this file to write that."""

import io
import json
from pathlib import Path
from zipfile import ZipFile

from finstab_xl.actions.left_behind import RELEASED, run_sheets, typed_cells
from finstab_xl.commands import TEMPLATES
from finstab_xl.files.package import BOOK, Package, Part
from finstab_xl.files.read.authored import formula_mark, read_authored, value_mark
from finstab_xl.files.read.input_file import read_file

FOLDER = Path(__file__).parents[1] / "data" / "released"
EDITIONS = [
    f"{own.key}-{number}"
    for own in TEMPLATES
    for number in range(1, own.format)
    if (FOLDER / f"{own.key}-format{number}.xlsx").exists()
]


def described(edition):
    unnamed, names, marks = set(), set(), set()
    for path in FOLDER.glob(edition.replace("-", "-format") + "*.xlsx"):
        file, authored = read_file(path), read_authored(path)
        book = Part(Package(ZipFile(io.BytesIO(path.read_bytes())))[BOOK]).root
        names |= {
            node.get("name").casefold() for node in book.find("definedName") if not node.get("localSheetId")
        }
        areas = list(map(file.locate, file.names()))
        unnamed |= set(file.sheet_names()) - {area.sheet for area in areas}
        # The large ranges are all inputs or results, and neither is compared.
        large = [area.body for area in areas if area.height * area.width > 3000]
        for sheet in set(file.sheet_names()) - run_sheets(file) - {"Example copy"}:
            marks |= {value_mark(cell) for _, cell in typed_cells(file, sheet, authored[sheet], large)}
            marks |= set(map(formula_mark, authored[sheet].formulas.values()))
    return {"unnamed": sorted(unnamed), "names": " ".join(sorted(names)), "marks": " ".join(sorted(marks))}


if __name__ == "__main__":
    RELEASED.write_text(
        json.dumps({own: described(own) for own in EDITIONS}, indent=0) + "\n", encoding="utf-8"
    )
