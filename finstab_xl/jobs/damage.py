"""Recognise a workbook that has lost array formulas.

Releases up to 0.2.0 did that to a workbook that was run in LibreOffice and then saved as xlsx. Each array formula
that uses a name became a plain formula, or took the size of its result.

`template_arrays.json` has those formulas by workbook and sheet: a checksum of each one's shape, with its height and
width. Where a name covers the array, that gives its size instead.
"""

import json
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from finstab_xl.cells.values import label
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.files.read.authored import Authored, formula_mark, read_authored
from finstab_xl.files.read.input_file import read_file
from finstab_xl.jobs.run import FORMAT_NAME, KIND_NAME
from finstab_xl.jobs.workbook import Source, Workbook
from finstab_xl.layout.area import Area
from finstab_xl.notices import gathering

TEMPLATE_ARRAYS = Path(__file__).with_name("template_arrays.json")
DAMAGED = (
    "has lost array formulas, so the figures that it shows may be wrong. This happened when FinStab 0.2.0 or earlier "
    "ran a workbook in LibreOffice and it was then saved as xlsx. Its inputs and its runs are whole. Choose Upgrade "
    "workbook in FinStab's menu or tab, or use finstab-xl upgrade, to get a sound copy."
)
# Where an open workbook shows the damage, by its kind and format. A name alone must cover one array. With rows and
# columns, the cell that far from its first must be one.
PROBES: dict[str, list[tuple[str] | tuple[str, int, int]]] = {
    "target_fund-1": [("live_exhaustion",), ("macro_explained",)],
    "target_fund-2": [("path_check_gate", 0, 1), ("live_results",)],
    "systemic_banks-1": [("srisk_check",)],
    "systemic_banks-2": [("market_check_gate", 0, 1), ("network_estimate",)],
    "distance_to_default-1": [("altman_table", 1, 2)],
    "distance_to_default-2": [("altman_check_gate", 0, 1)],
    "stability_index-1": [("model_problem",)],
    "stability_index-2": [("gap_check_gate", 0, 1)],
    "country_comparison-1": [("rank_findings",)],
    "country_comparison-2": [("ranking_check_gate", 0, 1)],
}


def refuse_if_damaged(workbook: Workbook) -> None:
    """The probes cost a few calls. Only if one fails is the whole workbook saved and searched."""
    areas = (_probed(workbook, *probe) for probe in PROBES.get(_edition(workbook), ()))
    if all(area is None or workbook.is_array(area) for area in areas):
        return
    with tempfile.TemporaryDirectory(prefix="FinStab-", ignore_cleanup_errors=True) as folder:
        workbook.save_copy(saved := Path(folder) / "as it is.xlsx")
        if is_damaged(saved):
            raise BadValue(f"{workbook.name} {DAMAGED}")


def is_damaged(path: Path) -> bool:
    """False for a file that cannot be read. Whoever reads it next will say why."""
    with gathering(), suppress(FinstabError):
        return path.is_file() and bool(lost_arrays(path, read_file(path)))
    return False


def lost_arrays(path: Path, file: Source) -> list[Area]:
    """Those of the file at `path`, which `file` has read. Formulas are known by their shape, wherever they lie."""
    edition = _edition(file)
    if edition not in PROBES or not path.is_file():  # a pipe can be read only once
        return []
    record = json.loads(TEMPLATE_ARRAYS.read_text(encoding="utf-8"))[edition]
    known, present = record["sheets"], file.sheet_names()
    renamed = {mark: size for sheet in known.keys() - present for mark, size in known[sheet].items()}
    wanted = {sheet: marks for sheet in present if (marks := known.get(sheet, renamed))}
    sheets = read_authored(path, wanted) or {}
    named = {area.cell(0): area for area in map(file.locate, record["named"]) if area}
    return [own for sheet in sheets for own in _lost_on(sheet, sheets[sheet], wanted[sheet], named)]


def _lost_on(
    sheet: str, authored: Authored, sizes: dict[str, list[int]], named: dict[Area, Area]
) -> Iterator[Area]:
    arrays = {area.cell(0): area for area in authored.arrays}
    for place, text in authored.formulas.items():
        if size := sizes.get(formula_mark(text)):
            first = Area(sheet, *place)
            area = named.get(first, Area(sheet, *place, *size))
            if arrays.get(first) != area:
                yield area


def _edition(book: Source) -> str:
    areas = [book.locate(KIND_NAME), book.locate(FORMAT_NAME)]
    return "-".join(label((book.read(area) or [[None]])[0][0]) for area in areas if area)


def _probed(book: Source, name: str, *offset: int) -> Area | None:
    area = book.locate(name)
    return area.cell(*offset) if area and offset else area
