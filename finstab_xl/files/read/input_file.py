"""The one reader for CSV, TSV, xlsx, xlsm, xls, xlsb and ods. The content decides which it is."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from finstab_xl import limits
from finstab_xl.cells.values import Grid, clean, name_key, trimmed
from finstab_xl.errors import BadValue, FinstabError, Missing, OutOfRange
from finstab_xl.files.read.decimals import apply_mark, settle
from finstab_xl.files.read.text import read_text
from finstab_xl.layout.area import Area
from finstab_xl.layout.excerpt import Excerpt, kept
from finstab_xl.notices import warn

_WORKBOOK_STARTS = (b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")


class InputFile:
    """A file as a `Source`. A text file has one sheet, named after it.

    A name that maps to None is known to exist, but stands for no fixed range.
    """

    def __init__(
        self,
        name: str,
        sheets: Sequence[str],
        load: Callable[[str], Excerpt],
        names: Mapping[str, Area | None] | None = None,
        hidden: Collection[str] = (),
    ) -> None:
        self.name = name
        self._sheets = list(sheets)
        self._load = load
        self._names = names or {}
        self.hidden = hidden
        self._grids: dict[str, Excerpt] = {}

    def sheet_names(self) -> list[str]:
        return list(self._sheets)

    def sheets_in_use(self) -> list[str]:
        """Those in view that hold something."""
        return [name for name in self._sheets if name not in self.hidden and trimmed(self.grid(name))]

    def names(self) -> list[str]:
        return list(self._names)

    def defines(self, name: str) -> bool:
        return name.casefold() in self._names

    def locate(self, name: str) -> Area | None:
        area = self._names.get(name.casefold())
        sheet = area and self._spelled(area.sheet)
        return replace(area, sheet=sheet) if area and sheet else None

    def read(self, area: Area) -> Grid:
        sheet = self.grid(area.sheet)
        down, across = (
            _within(sheet.rows, area.row, area.height),
            _within(sheet.columns, area.column, area.width),
        )
        rows, columns = kept(down, [*across, area.width - 1])
        lines = (sheet[down[row]] if row in down else None for row in rows)
        cut = ([line[across[at]] if line and at in across else None for at in columns] for line in lines)
        return Excerpt(cut, rows, columns)

    def used_area(self, sheet: str) -> Area:
        cells = self.grid(sheet)
        return Area(sheet, 0, 0, *(places[-1] + 1 if places else 1 for places in (cells.rows, cells.columns)))

    def grid(self, sheet: str) -> Excerpt:
        """A whole sheet from A1."""
        if sheet not in self._grids:
            try:
                self._grids[sheet] = self._load(sheet)
            except FinstabError as failure:
                raise type(failure)(f"cannot read {self.name}: {failure}") from failure
        return self._grids[sheet]

    def table(self, sheet: str | None = None, headers: Collection[str] = ()) -> tuple[str, Grid]:
        """The sheet named; else the only one in view with content, or with any of these `headers`."""
        listed = ", ".join(f'"{name}"' for name in self._sheets)
        if sheet is not None:
            if (own := self._spelled(sheet)) is None:
                raise BadValue(f'{self.name} has no sheet "{sheet}"; it has {listed}')
            return own, self.grid(own)
        filled = self.sheets_in_use()
        if not filled:
            hint = f"; its sheets, some hidden, are {listed}" if self.hidden else ""
            raise Missing(f"{self.name} is empty{hint}")
        keys = set(map(name_key, headers))
        likely = [
            name
            for name in filled
            if any(name_key(cell) in keys for row in self.grid(name)[:50] for cell in row)
        ] or filled
        if len(likely) > 1:
            choices = ", ".join(f'"{name}"' for name in likely)
            raise BadValue(f"the table in {self.name} could be on any of {choices}; choose one with --sheet")
        return likely[0], self.grid(likely[0])

    def _spelled(self, sheet: str) -> str | None:
        if sheet in self._sheets:
            return sheet
        return next((own for own in self._sheets if clean(own).casefold() == clean(sheet).casefold()), None)


def _within(places: Sequence[int], first: int, count: int) -> dict[int, int]:
    """The index of each place in a stretch, by its distance from the first."""
    return {
        places[at] - first: at for at in range(bisect_left(places, first), bisect_left(places, first + count))
    }


def read_file(path: Path, *, encoding: str | None = None, decimal: str | None = None) -> InputFile:
    """Read a file into memory and let go of it. `decimal` is "." or ","."""
    try:
        data = file_content(path)
        if not data.startswith(_WORKBOOK_STARTS):
            cells, delimiter = read_text(data, encoding)
            cells[:] = settle(cells, decimal, usual="." if delimiter == "," else None)
            return InputFile(path.name, [path.name], lambda sheet: cells)
        if encoding:
            raise BadValue("it is a workbook, and --encoding is for text files")
        from finstab_xl.files.read.spreadsheet import Spreadsheet
        from finstab_xl.files.read.xlsx import STALE

        book = Spreadsheet(data)
    except FinstabError as failure:
        raise type(failure)(f"cannot read {path}: {failure}") from failure
    if book.may_be_stale:
        warn(f"{path.name} {STALE}")

    def load(sheet: str) -> Excerpt:
        cells = book.grid(sheet)
        return Excerpt(apply_mark(cells, decimal), cells.rows, cells.columns) if decimal else cells

    return InputFile(path.name, book.sheets, load, book.names, book.hidden)


def file_content(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise BadValue("it is a folder, not a file")
        too_large = path.stat().st_size > limits.UNPACKED_BYTES
        with path.open("rb") as file:
            # A stated size is reserved at once, so only a stream of unknown length is given one.
            data = b"" if too_large else file.read(-1 if path.is_file() else limits.UNPACKED_BYTES + 1)
    except FileNotFoundError:
        raise Missing("there is no such file") from None
    except PermissionError:
        raise BadValue("another program has locked it, or you may not read it") from None
    except OSError as error:
        raise BadValue(error.strerror or str(error)) from None
    if too_large or len(data) > limits.UNPACKED_BYTES:
        raise OutOfRange(f"it is larger than the limit of {limits.UNPACKED_BYTES >> 20} MB")
    if not data:
        raise Missing("it is empty")
    if path.name.startswith("~$") and len(data) < 512:
        raise BadValue("it is the lock file that Excel keeps beside an open workbook; drop the ~$")
    return data
