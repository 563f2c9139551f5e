"""What `finstab_xl/jobs/template_arrays.json` holds. Run this file to write that."""

import json
import re
import zipfile
from pathlib import Path

from finstab_xl.files.read.authored import formula_mark, read_authored
from finstab_xl.files.read.input_file import read_file
from finstab_xl.jobs.damage import PROBES, TEMPLATE_ARRAYS

RELEASED = Path(__file__).parents[1] / "data" / "released"


def files_of(edition):
    key, _, number = edition.partition("-")
    return sorted(RELEASED.glob(f"{key}-format{number}*.xlsx"))


def arrays_of(edition):
    sheets, named = {}, set()
    for path in files_of(edition):
        file = read_file(path)
        with zipfile.ZipFile(path) as package:
            defined = set(re.findall(r'definedName name="([^"]+)"', package.read("xl/workbook.xml").decode()))
        names = {file.locate(name): name for name in file.names()}
        for sheet, authored in read_authored(path).items():
            for area in authored.arrays:
                text = authored.formulas[area.row, area.column]
                if defined & set(re.findall(r"[\w.]+", re.sub('"[^"]*"', "", text))):
                    size = [area.height, area.width]
                    known = sheets.setdefault(sheet, {}).setdefault(formula_mark(text), size)
                    if area in names and size != [1, 1]:
                        named.add(names[area])
                    else:
                        assert known == size, area
    return {"sheets": sheets, "named": sorted(named)}


if __name__ == "__main__":
    lines = (f'"{edition}": {json.dumps(arrays_of(edition), sort_keys=True)}' for edition in PROBES)
    TEMPLATE_ARRAYS.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
