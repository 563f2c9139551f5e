"""A values-only copy of an xlsx file, with everything but its formulas kept."""

import io
from dataclasses import dataclass
from pathlib import Path
from zipfile import ZipFile

from finstab_xl.errors import BadValue, FinstabError, Missing
from finstab_xl.files.freeze.formulas import FormulaCensus, calls_finstab, freeze_sheet
from finstab_xl.files.freeze.links import FORMULA_ELEMENTS, drop_links
from finstab_xl.files.freeze.summary import SummaryCopy
from finstab_xl.files.package import BOOK, Node, Package, Part
from finstab_xl.files.read.extras import corners
from finstab_xl.files.read.input_file import file_content
from finstab_xl.files.read.spreadsheet import _damage_explained, _unpack
from finstab_xl.files.read.xlsx import STALE, Xlsx, may_be_stale
from finstab_xl.files.structure import repeated_names
from finstab_xl.layout.area import Area

_XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_CURE = "Open it in Excel or LibreOffice with FinStab installed, recalculate, and save it"
_TRUE = "1", "true"


@dataclass(frozen=True)
class Frozen:
    """`cells` counts those that a formula filled."""

    content: bytes
    cells: int
    warnings: list[str]


def freeze(path: Path, name: str | None = None, *, summary: bool = False) -> Frozen:
    """`name` is what a message calls the file. With `summary`, the copy is of that sheet alone."""
    try:
        data = file_content(path)
        with _damage_explained():
            if not (data.startswith(b"PK") and isinstance(_unpack(data), Xlsx)):
                raise BadValue(
                    "it is not an xlsx or xlsm workbook, or it has a password; save it as xlsx without one"
                )
            return (_summary if summary else _freeze)(Package(ZipFile(io.BytesIO(data))))
    except FinstabError as failure:
        raise type(failure)(f"cannot make a values-only copy of {name or path}: {failure}") from failure


def _freeze(package: Package) -> Frozen:
    book = Part(package[BOOK])
    relations = {relation.id: relation for relation in package.relations(BOOK)}
    census = FormulaCensus()
    warnings = [
        f"the name {node.get('name')} calls a FinStab formula, so it needs the add-in"
        for node in book.root.find("definedName")
        if calls_finstab(node.text)
    ]
    for node in book.root.find("sheet"):
        sheet, relation = node.get("name"), relations[node.link]
        if "macrosheet" in relation.kind.casefold():
            raise BadValue(f'"{sheet}" is a sheet of Excel 4 macros; save the workbook as xlsx')
        if relation.kind != "worksheet":
            continue
        package[relation.target] = freeze_sheet(package[relation.target], sheet, census)
        if _rules_call_finstab(package[relation.target]):
            warnings.append(
                f"a conditional format or validation on {sheet} calls a FinStab formula, so it needs the add-in"
            )
        for own in package.relations(relation.target):
            if own.kind == "table":
                package[own.target] = _without_formulas(package[own.target])

    warnings += _doubts(book, census)
    for node in repeated_names(book):  # 0.2.0's stability index has one, and Excel allows none
        book.remove(node)
    for settings in book.root.find("calcPr"):
        book.set_attributes(settings, {"fullCalcOnLoad": None, "forceFullCalc": None})
    package[BOOK] = book.edited()

    for relation in relations.values():
        # Value metadata stays: it holds pictures in cells, and errors such as #SPILL!.
        only_arrays = relation.kind == "sheetMetadata" and b"valueMetadata" not in package[relation.target]
        if only_arrays or relation.kind in ("calcChain", "volatileDependencies", "vbaProject"):
            package.drop(BOOK, relation)
        if relation.kind == "vbaProject":
            warnings.append("its macros are left out, because an xlsx file cannot hold any")
    package.set_type(BOOK, _XLSX_TYPE)
    if drop_links(package, BOOK):
        warnings.append("a name, chart or rule still links to another workbook")
    return Frozen(package.to_bytes(), census.cells, warnings)


def _summary(package: Package) -> Frozen:
    census = FormulaCensus()
    copy = SummaryCopy(package, census)
    return Frozen(copy.to_bytes(), census.cells, _doubts(Part(package[BOOK]), census) + copy.warnings)


def _doubts(book: Part, census: FormulaCensus) -> list[str]:
    settings = next(book.root.find("calcPr"), Node("", {}, 0, 0))
    warnings = _check_values(census, by_library=settings.get("fullCalcOnLoad") in _TRUE)
    return [*warnings, f"it {STALE}"] if census.cells and may_be_stale(settings.attributes) else warnings


def _check_values(census: FormulaCensus, *, by_library: bool) -> list[str]:
    """Refuse what has no value, and return warnings.

    A library that cannot calculate stores 0 or "" and asks for a calculation on loading. It asks just the
    same when it was given the results, so those cells are believed only beside others that hold one.
    """
    believed = by_library and census.results > 0
    if absent := census.absent + ([] if believed else census.untyped):
        raise Missing(f"the formula in {_first(absent)} has no stored value. {_CURE}")
    if by_library and not believed and (placeholders := census.zeros + census.empty):
        raise Missing(
            f"the formula in {_first(placeholders)} has no stored value, only the 0 or blank that a program "
            f"leaves when it cannot calculate. {_CURE}"
        )
    if census.unbound:
        raise BadValue(
            f"the FinStab formula in {_first(census.unbound)} stored #NAME?, "
            f"as it does when calculated without the add-in. {_CURE}"
        )
    if believed and census.zeros:
        return [
            f"no spreadsheet has saved it, so the 0 stored in {_first(census.zeros)} could be a placeholder; "
            "to be sure, recalculate and save it first"
        ]
    return []


def _first(cells: list[Area]) -> str:
    more = f" (and {len(cells) - 1:,} more)" if len(cells) > 1 else ""
    first = min(
        (cell for cell in cells if cell.sheet == cells[0].sheet), key=lambda cell: (cell.row, cell.column)
    )
    return f"{first.sheet}!{first.a1}{more}"


def _rules_call_finstab(sheet: bytes) -> bool:
    if b"conditionalFormatting" not in sheet and b"dataValidation" not in sheet:
        return False
    return any(
        calls_finstab(node.text) for node in Part(sheet, lambda part, row: None).root.find(*FORMULA_ELEMENTS)
    )


def _without_formulas(data: bytes) -> bytes:
    """A table. Its row of totals stays on the sheet but leaves the table, where Excel expects formulas or labels."""
    part = Part(data)
    for node in part.root.find("calculatedColumnFormula", "totalsRowFormula"):
        part.remove(node)
    for node in part.root.find("tableColumn"):
        part.set_attributes(node, {"totalsRowFunction": None, "totalsRowLabel": None})
    for table in part.root.children:
        totals = int(table.get("totalsRowCount") or 0)
        if totals and (box := corners(table.get("ref"))):
            body = Area("", *box).rows(0, box[2] - totals)
            part.set_attributes(table, {"ref": body.a1, "totalsRowCount": None, "totalsRowShown": "0"})
    return part.edited()
