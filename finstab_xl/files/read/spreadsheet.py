"""Workbook files: values from calamine, with what it leaves out put back."""

import datetime as dt
import io
from collections.abc import Iterator
from contextlib import contextmanager
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from finstab_xl import limits
from finstab_xl.cells.values import Cell
from finstab_xl.errors import BadValue, FinstabError, OutOfRange
from finstab_xl.files.read.binary import ENCRYPTED, Xls, Xlsb
from finstab_xl.files.read.ods import Ods
from finstab_xl.files.read.xlsx import Xlsx
from finstab_xl.layout.excerpt import Excerpt, has_gaps


class Spreadsheet:
    """Calamine fills the rectangle around a sheet's values, so it is given a copy without the long gaps.

    It reads all sheets of an xls or ods file on opening, and those of the other formats on demand.
    """

    def __init__(self, data: bytes) -> None:
        with _damage_explained():
            self._format = _unpack(data) if data.startswith(b"PK") else Xls(data)
            if isinstance(self._format, Xls | Ods) and any(
                has_gaps(*extras.axes) for extras in self._format.scanned.values()
            ):
                data = self._format.closed_up()
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}
        self.names = self._format.names
        self.may_be_stale = isinstance(self._format, Xlsx) and self._format.may_be_stale

    def grid(self, sheet: str) -> Excerpt:
        with _damage_explained():
            extras, book = self._format.scan(sheet), self._book
            down, across = extras.axes
            if has_gaps(down, across) and isinstance(self._format, Xlsx | Xlsb):
                book = CalamineWorkbook.from_filelike(io.BytesIO(self._format.closed_up(sheet, extras)))
            rows = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        rows += [[]] * (len(down) - len(rows))
        grid = [[*map(_cell, row), *[None] * (len(across) - len(row))] for row in rows]
        for place, error in extras.errors.items():
            row, column = extras.moved(*place)
            grid[row][column] = error
        if has_gaps(down, across):
            return Excerpt(grid, down, across)
        return Excerpt(grid, range(len(grid)), range(len(grid[0]) if grid else 0))


def _unpack(data: bytes) -> Xlsx | Xlsb | Ods:
    archive = ZipFile(io.BytesIO(data))
    size = sum(member.file_size for member in archive.infolist())
    if size > limits.UNPACKED_BYTES:
        raise OutOfRange(
            f"it unpacks to {size / 2**20:,.0f} MB; the limit is {limits.UNPACKED_BYTES >> 20} MB"
        )
    parts = {name.replace("\\", "/").casefold() for name in archive.namelist()}
    if any(member.flag_bits & 1 for member in archive.infolist()) or (
        "meta-inf/manifest.xml" in parts and b"encryption-data" in archive.read("META-INF/manifest.xml")
    ):
        raise BadValue(ENCRYPTED)
    # Checks each part against its stated size and checksum before calamine unpacks it unbounded.
    if archive.testzip() is not None:
        raise ValueError("a part fails its checksum")
    if "xl/workbook.xml" in parts:
        return Xlsx(archive)
    if "xl/workbook.bin" in parts:
        return Xlsb(archive)
    if "mimetype" in parts and b"opendocument.spreadsheet" in archive.read("mimetype"):
        return Ods(archive)
    raise BadValue("it is a zip archive or a document, not a workbook; unpack it, or save the table as xlsx")


@contextmanager
def _damage_explained() -> Iterator[None]:
    try:
        yield
    except (FinstabError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise BadValue(
            f"it is damaged or incomplete ({error}); open it in Excel and save it again"
        ) from error


def _cell(value: Cell) -> Cell:
    if type(value) is int:
        return float(value)
    if type(value) is dt.date:
        return dt.datetime.combine(value, dt.time())
    if isinstance(value, dt.time | dt.timedelta):
        return str(value)
    return None if value == "" else value
