"""A workbook written anew in the newest format: its inputs, its runs, and the user's own sheets and names."""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from finstab_xl.actions.left_behind import RecordingFile, left_behind, what_is_ours
from finstab_xl.books.kit.declare import Book
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.run import read_workbook
from finstab_xl.books.kit.whole import Whole
from finstab_xl.errors import FinstabError, Stopped
from finstab_xl.files.formula_names import formula_names
from finstab_xl.files.package import BOOK, Package, Part
from finstab_xl.files.read.extras import ROWS
from finstab_xl.files.read.input_file import InputFile
from finstab_xl.files.references import NoCounterpart, translated
from finstab_xl.files.transplant import Transplant
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.jobs.run import Progress, Report
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Sheet
from finstab_xl.notices import gathering

# Release 0.2.0 defined published_rows twice. LibreOffice renames one of them on opening.
_SECOND_OF_ITS_NAME = "published_rows_0"


class _Counterparts:
    """Where the old workbook's inputs and results now lie. A name keeps its meaning if its columns are the same."""

    def __init__(
        self, old: InputFile, older: Inputs, sheets: Sequence[Sheet], own_sheets: Sequence[str]
    ) -> None:
        areas = {name.casefold(): area for sheet in sheets for name, area in sheet.names.items()}
        tables = {own.name for own in older.book.tables}
        before = {name: area for name in old.names() if (area := old.locate(name))} | older.places
        self._own_sheets = set(map(str.casefold, own_sheets))
        self._tables = [(before[name], areas[name]) for name in tables if name in before and name in areas]
        self._pairs = {
            name: (area, areas[name])
            for name, area in before.items()
            if name in areas
            and not name.startswith("finstab_")
            and (name in tables or area.width == areas[name].width)
        }
        former = older.book.older.former_names
        self._renamed = {former[name]: name for name in self._pairs.keys() & former if not old.locate(name)}
        self.taken, self.lost = set(areas), set(before) - set(self._pairs)

    def translate(self, formula: str) -> str:
        return translated(formula, self._move, self._name_there)

    def _name_there(self, name: str) -> str | None:
        return self._renamed.get(name.casefold()) if name.casefold() in self.lost else name

    def _move(self, area: Area) -> Area | None:
        if area.sheet.casefold() in self._own_sheets:
            return area
        for old, new in self._tables:
            in_place = (
                (old.row, old.column) == (new.row, new.column)
                and area.sheet == old.sheet
                and area.height == ROWS
            )
            if old.holds(area) or (in_place and area.last_column <= old.last_column):
                return Area(
                    new.sheet,
                    area.row + new.row - old.row,
                    area.column + new.column - old.column,
                    area.height,
                    area.width,
                )
        for old, new in self._pairs.values():
            moved = Area(
                new.sheet,
                area.row + new.row - old.row,
                area.column + new.column - old.column,
                area.height,
                area.width,
            )
            if old.holds(area) and new.holds(moved):
                return moved
        return None


@dataclass(frozen=True)
class _Name:
    name: str
    sheet: str | None
    formula: str


def _defined_names(package: Package) -> Iterator[_Name]:
    book = Part(package[BOOK]).root
    tabs = [node.get("name") for node in book.find("sheet")]
    for node in book.find("definedName"):
        place = node.get("localSheetId")
        yield _Name(node.get("name"), tabs[int(place)] if place else None, node.text)


def _carry_names(
    package: Package, ours: set[str], own_sheets: Sequence[str], places: _Counterparts, home: Sheet
) -> Iterator[str]:
    """Define the user's names on `home`, and say which cannot be."""
    names = list(_defined_names(package))
    own = {
        name: name.name.casefold()
        for name in names
        if (name.sheet in own_sheets or (name.sheet is None and name.name.casefold() not in ours))
        and name.name != _SECOND_OF_ITS_NAME
        and not name.name.casefold().startswith(("finstab_", "_xlnm._filter", "_xlfn", "_xlpm"))
    }
    places.lost |= {
        name.name.casefold()
        for name in names
        if name.sheet is None and name.name.casefold() not in places.taken
    }
    clashing = {
        name
        for name, key in own.items()
        if key.upper() in formula_names() or (name.sheet is None and key in places.taken)
    }
    places.lost = (places.lost - set(own.values())) | {own[name] for name in clashing}
    carried = {name: "" for name in own if name not in clashing}
    for _ in own:  # one name may use another, so a loss can spread
        for name in list(carried):
            try:
                carried[name] = places.translate(name.formula)
            except NoCounterpart:
                places.lost.add(own[name])
                del carried[name]
    for name, formula in carried.items():
        scope = Area(name.sheet, 0, 0).ref.rpartition("!")[0] + "!" if name.sheet else ""
        home.formulas[scope + name.name] = f"={formula}"
    yield from (
        f"your name {name.name} (={name.formula[:80]}) is not carried" for name in own if name not in carried
    )


def _as_package(path: Path) -> Package | None:
    with suppress(BadZipFile, KeyError):
        package = Package(ZipFile(io.BytesIO(path.read_bytes())))
        return package if package.worksheets() else None
    return None


class Carried:
    """`revise` changes the inputs on the way. `left` says what was not carried.

    There is a `report` if the pages are drawn, and else a `failure`.
    """

    def __init__(
        self,
        book: Book,
        path: Path,
        old: InputFile,
        revise: Callable[[Inputs], None],
        *,
        logged: bool,
        progress: Progress | None,
    ) -> None:
        self._path, watched, package = path, RecordingFile(old), _as_package(path)
        worksheets = package.worksheets() if package else {}
        ours = what_is_ours(book, old)
        self._own = [name for name in old.sheet_names() if name not in ours.sheets and name in worksheets]
        with gathering() as problems:
            inputs, history = read_workbook(book, watched)
            older = Inputs(book, places=dict(inputs.places))
            revise(inputs)
            whole = Whole(inputs, history, self._own, old.name)
        self.has_runs, self.failure = bool(history.runs), ""
        self.report: Report | None = None
        try:
            self.sheets, self.report, _ = whole.calculated(logged=logged, progress=progress)
        except Stopped:
            raise
        except FinstabError as failure:
            self.sheets, self.failure = whole.waiting(), str(failure)
        self._places = _Counterparts(old, older, self.sheets, self._own)
        names = (
            list(_carry_names(package, ours.names, self._own, self._places, self.sheets[0]))
            if package
            else []
        )
        faults = [
            f"{fault.argument or 'an input'}: {fault.finding}; that is not carried" for fault in inputs.faults
        ]
        self.left = [*faults, *map(str, problems), *left_behind(path, ours, watched, self._own), *names]
        shown = max(at for at, sheet in enumerate(self.sheets) if not sheet.hidden) + 1
        self.sheets[shown:shown] = [Sheet(name, hidden=name in old.hidden) for name in self._own]
        if self._own:
            self.left += self._transplant()[1]

    def to_bytes(self) -> bytes:
        return self._transplant()[0] if self._own else to_bytes(self.sheets)

    def _transplant(self) -> tuple[bytes, list[str]]:
        moving = Transplant(to_bytes(self.sheets), self._path.read_bytes(), self._places.translate)
        return moving.with_sheets(self._own), moving.lost
