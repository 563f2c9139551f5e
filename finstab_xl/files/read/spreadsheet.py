"""Workbook files: values from calamine, with what it leaves out put back."""

import datetime as dt
import io
from collections.abc import Iterator
from contextlib import contextmanager
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from finstab_xl import limits
from finstab_xl.cells.values import Cell, Grid
from finstab_xl.errors import BadValue, FinstabError, OutOfRange
from finstab_xl.files.read.binary import ENCRYPTED, Xls, Xlsb
from finstab_xl.files.read.ods import Ods
from finstab_xl.files.read.xlsx import Xlsx


class Spreadsheet:
    def __init__(self, data: bytes) -> None:
        with _damage_explained():
            self._format = _unpack(data) if data.startswith(b"PK") else Xls(data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}
        self.names = self._format.names
        self.may_be_stale = isinstance(self._format, Xlsx) and self._format.may_be_stale

    def grid(self, sheet: str) -> Grid:
        with _damage_explained():
            extras = self._format.scan(sheet)
            rows = self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        width = max(extras.width, len(rows[0]) if rows else 0)
        rows += [[]] * (extras.height - len(rows))
        grid = [[*map(_cell, row), *[None] * (width - len(row))] for row in rows]
        for (row, column), error in extras.errors.items():
            grid[row][column] = error
        return grid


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
