"""What a user added to a workbook, and is not carried when that is written anew.

`as_released.json` has each earlier format's sheets and names, and a checksum of each of its values and formulas.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from finstab_xl.books.kit.declare import Book, Matrix
from finstab_xl.books.kit.input_sheets import part_sheet
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.store import KEPT_PREFIX
from finstab_xl.books.kit.whole import example_inputs
from finstab_xl.cells.values import Cell, Grid, clean, is_blank, show
from finstab_xl.files.read.authored import Authored, formula_mark, formula_shape, read_authored, value_mark
from finstab_xl.files.read.input_file import InputFile
from finstab_xl.jobs.keeping import DRAWN_PREFIX, was_drawn_so
from finstab_xl.jobs.run import KIND_NAME, OUTPUT_PREFIX, format_of
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression
from finstab_xl.notices import first_few

RELEASED = Path(__file__).with_name("as_released.json")
_MOST_CELLS = 20
_EXAMPLE_COPY = "Example copy"


class RecordingFile:
    """A file that notes which of its areas are read."""

    def __init__(self, file: InputFile) -> None:
        self.file, self.name = file, file.name
        self.areas: list[Area] = []

    def sheet_names(self) -> list[str]:
        return self.file.sheet_names()

    def locate(self, name: str) -> Area | None:
        return self.file.locate(name)

    def read(self, area: Area) -> Grid:
        self.areas.append(area)
        return self.file.read(area)

    def used_area(self, sheet: str) -> Area:
        return self.file.used_area(sheet)


def typed_cells(
    file: InputFile, sheet: str, authored: Authored, skip: Sequence[Area]
) -> Iterator[tuple[Area, Cell]]:
    """The values of a sheet that no formula gave, outside the areas to `skip`."""
    grid = file.grid(sheet)
    areas = [area for area in (*skip, *authored.arrays) if area.sheet == sheet]
    for row, line in zip(grid.rows, grid, strict=True):
        near = [area for area in areas if area.row <= row <= area.last_row]
        for column, cell in zip(grid.columns, line, strict=True):
            if is_blank(cell) or (row, column) in authored.formulas:
                continue
            if not any(area.column <= column <= area.last_column for area in near):
                yield Area(sheet, row, column), cell


def run_sheets(file: InputFile) -> set[str]:
    areas = (file.locate(name) for name in file.names() if name.startswith(OUTPUT_PREFIX))
    return {area.sheet for area in areas if area}


@dataclass(frozen=True)
class Ours:
    """A workbook's own sheets and names, and the `marks` of the values and formulas that it came with.

    Nothing on the sheets of `workings` is the user's.
    """

    sheets: set[str]
    names: set[str]
    marks: set[str]
    workings: set[str]


def what_is_ours(book: Book, file: InputFile) -> Ours:
    """A sheet of ours is known by its names, since the user may have renamed it, or given its tab to one of hers."""
    if format_of(file) == book.template.format:
        return _ours_in_newest(book, file)
    released = json.loads(RELEASED.read_text(encoding="utf-8"))[f"{book.key}-{format_of(file)}"]
    names = set(released["names"].split())
    named = {area.sheet for name in names if (area := file.locate(name))}
    sheets = {*released["unnamed"], *named, *run_sheets(file)}
    return Ours(sheets, names, set(released["marks"].split()), {_EXAMPLE_COPY})


def _ours_in_newest(book: Book, file: InputFile) -> Ours:
    """A name on a page is a result's. The words on the input sheets are those that this release would write."""
    places = {name: area.sheet for name in file.names() if (area := file.locate(name))}
    workings = {sheet for name, sheet in places.items() if name.startswith((KEPT_PREFIX, KIND_NAME))}
    written = run_sheets(file)
    sheets = {*(places[part.marker] for part in book.parts if part.marker in places), *workings, *written}
    inputs = {name for part in book.parts for name in part.names}
    names = {name for name, sheet in places.items() if name in inputs or sheet in written}
    return Ours(sheets, names, set(map(value_mark, _words_beside_inputs(book))), workings)


def _words_beside_inputs(book: Book) -> set[str]:
    drawn = [part_sheet(part, own) for own in (Inputs(book), example_inputs(book)) for part in book.parts]
    words = {
        cell for sheet in drawn for block in sheet.blocks for cell in block.values[0] if isinstance(cell, str)
    }
    return words | {
        name for part in book.parts for own in part.entries if isinstance(own, Matrix) for name in own.rows
    }


def _added_to_result(file: InputFile, sheet: str, authored: Authored) -> Iterator[str]:
    """A run names what it drew, with a checksum."""
    for name in (own for own in file.names() if own.startswith(OUTPUT_PREFIX) and sheet not in file.hidden):
        name = DRAWN_PREFIX + name.removeprefix(OUTPUT_PREFIX)
        if (drawn := file.locate(name)) and drawn.sheet == sheet:
            grid = file.grid(sheet)
            entries = {
                (row, column): cell
                for row, line in zip(grid.rows, grid, strict=True)
                for column, cell in zip(grid.columns, line, strict=True)
                if cell not in (None, "")
            }
            entries |= {place: Expression(text) for place, text in authored.formulas.items()}
            for area in authored.arrays:
                cells = product(range(area.row, area.last_row + 1), range(area.column, area.last_column + 1))
                entries |= dict.fromkeys(cells, Expression("="))
            if beside := [
                Area(sheet, *place).a1 for place in sorted(entries) if not drawn.holds(Area(sheet, *place))
            ]:
                yield f"what you added beside the results on {sheet} is not carried: {first_few(beside, _MOST_CELLS)}"
            inside = {place: cell for place, cell in entries.items() if drawn.holds(Area(sheet, *place))}
            if not was_drawn_so(file, name, inside):
                yield f"what you changed among the results on {sheet} is not carried"


def left_behind(path: Path, ours: Ours, old: RecordingFile, carried: Sequence[str] = ()) -> Iterator[str]:
    """A line for each sheet not `carried`, comment, formula, and value outside the inputs that is the user's."""
    file = old.file
    marks, written = ours.marks, run_sheets(file)
    sheets = read_authored(path)
    for sheet in sheets or file.sheet_names():
        if sheet not in ours.sheets and sheet not in carried:
            yield f'your sheet "{sheet}" is not carried; copy it across, and check where its formulas point'
    if sheets is None:
        yield "any comments, formulas in inputs and values beside them; save the file as xlsx to have them listed"
        return
    for sheet in (own for own in file.sheet_names() if own in ours.sheets):
        authored = sheets[sheet]
        for cell, text in authored.comments:
            yield f'the comment on {sheet}!{cell.a1} is not carried: "{clean(text)[:500]}"'
        if sheet in written:
            yield from _added_to_result(file, sheet, authored)
        if sheet in written or sheet in ours.workings:
            continue
        inputs = [area for area in old.areas if area.sheet == sheet]
        within, beside = [], []
        for place, text in authored.formulas.items():
            cell = Area(sheet, *place)
            if any(area.holds(cell) for area in inputs):
                within += [f"{cell.a1} (={text[:80]})"] if _is_users(text, marks) else []
            elif formula_shape(text) and _is_users(text, marks):
                beside.append(f"{cell.a1} (={text[:80]})")
        if within:
            yield (
                f"formulas in the inputs on {sheet} are carried as their last values: "
                f"{first_few(within, _MOST_CELLS)}"
            )
        if beside:
            yield f"your formulas on {sheet} outside the inputs are not carried: {first_few(beside, _MOST_CELLS)}"
        typed = typed_cells(file, sheet, authored, inputs)
        if own := [f"{cell.a1} ({show(value)})" for cell, value in typed if value_mark(value) not in marks]:
            yield f"values typed on {sheet} outside the inputs are not carried: {first_few(own, _MOST_CELLS)}"


def _is_users(formula: str, marks: set[str]) -> bool:
    """A bare reference looks like any other, so it is always named. LibreOffice saves TRUE as a formula."""
    shape = formula_shape(formula)
    return shape not in ("TRUE", "FALSE") and (not shape or formula_mark(formula) not in marks)
