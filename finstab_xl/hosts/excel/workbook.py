"""A workbook that is open in Excel, as the jobs see it."""

import datetime as dt
import re
import shutil
from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from finstab_xl.cells.values import Grid
from finstab_xl.errors import BadValue
from finstab_xl.files.read.extras import corners
from finstab_xl.hosts.excel import native, publishing
from finstab_xl.jobs import keeping
from finstab_xl.jobs.workbook import Change, Insertions
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet

# Excel's calendar has a 29 February 1900, so no earlier serial number is the date it seems.
_FIRST_TRUE_DATE = dt.datetime(1900, 3, 1)
_PLAIN_RANGE = re.compile(r"=(?:'((?:[^'\[]|'')+)'|(\w+))!(\$[A-Z]+\$\d+(?::\$[A-Z]+\$\d+)?)")


class ExcelWorkbook:
    """Wraps an `xlwings.Book` for the length of one command."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._calculated = False
        self._names: dict[str, publishing.KnownName] | None = None
        self._sheet = cache(lambda name: book.sheets[name])

    @property
    def name(self) -> str:
        return self._book.name

    def sheet_names(self) -> list[str]:
        return native.sheet_names(self._book)

    def locate(self, name: str) -> Area | None:
        found = self._defined_names().get(name.lower())
        if found is None or "#REF!" in (refers_to := found.refers_to):
            return None
        if (plain := _PLAIN_RANGE.fullmatch(refers_to)) and (box := corners(plain[3])):
            return Area(plain[2] or plain[1].replace("''", "'"), *box)  # which spares ten calls
        self._calculate()  # a name can be a formula, such as OFFSET
        refusal = BadValue(
            f"the name {name} refers to {refers_to}, expected one block of cells in this workbook; "
            "correct it in the Name Manager"
        )
        try:
            cells = found.defined.refers_to_range
        except Exception as fault:
            raise refusal from fault
        if cells.sheet.book.name != self.name or any(mark in cells.address for mark in ",;"):
            raise refusal
        return Area(cells.sheet.name, cells.row - 1, cells.column - 1, *cells.shape)

    def read(self, area: Area) -> Grid:
        self._calculate()
        sheet = self._sheet(area.sheet)
        height = min(area.height, native.used_size(sheet)[0] - area.row)
        if height <= 0:
            return []
        area = area.rows(0, height)
        grid = native.exact_values(sheet.range(area.a1), height, area.width)
        self._mark_dates(sheet, area, grid, 0)
        return grid

    def used_area(self, sheet: str) -> Area:
        return Area(sheet, 0, 0, *native.used_size(self._sheet(sheet)))

    def entries(self, area: Area) -> Grid:
        cells, size = self._sheet(area.sheet).range(area.a1), (area.height, area.width)
        return [
            [
                Expression(text) if str(text).startswith("=") and text != value else value
                for text, value in zip(texts, values, strict=True)
            ]
            for texts, values in zip(
                native.formulas(cells, *size), native.exact_values(cells, *size), strict=True
            )
        ]

    def is_array(self, area: Area) -> bool:
        """On macOS, where no formula of ours calculates, every area passes."""
        if not native.on_windows(self._book):
            return True
        first = self._sheet(area.sheet).range(area.cell(0).a1).api
        return bool(first.HasArray) and first.CurrentArray.Address == area.fixed

    def comments(self, sheet: str) -> list[Area]:
        return [Area(sheet, row, column) for row, column in native.commented(self._sheet(sheet))]

    def chart_names(self, sheet: str) -> list[str]:
        return [chart.name for chart in self._sheet(sheet).charts]

    def publish(self, sheets: Sequence[Sheet]) -> None:
        try:
            if sheets:
                publishing.publish(
                    self._book, sheets, lambda: keeping.plan(self, sheets), self._defined_names
                )
        finally:
            self._forget()

    def fill(
        self,
        changes: Sequence[Change],
        insertions: Insertions | None = None,
        uncomment: Sequence[Area] = (),
        names: Mapping[str, Area] | None = None,
    ) -> None:
        known = self._defined_names() if names else {}
        try:
            publishing.fill(self._book, changes, insertions or Insertions(), uncomment, names or {}, known)
        finally:
            self._forget()

    def show(self, sheet: str) -> None:
        with native.cosmetic():
            native.activate(self._sheet(sheet))

    def recalculate(self) -> None:
        """The add-in has bound our formulas on opening. Excel's full calculation would reach every workbook."""
        sheets = list(self._book.sheets)
        for sheet in sheets:
            native.mark_for_calculation(sheet)
        # Under manual calculation a sheet does not wait for those it refers to, so each pass settles one link.
        for sheet in sheets * (1 if self._book.app.calculation == "automatic" else len(sheets)):
            native.calculate(sheet)
        self._calculated = True

    def save_copy(self, path: Path) -> None:
        if native.on_windows(self._book):
            self._calculate()
            native.save_copy(self._book, path)
            return
        # Excel for Mac cannot be told to save a copy, so the file on disk has to serve.
        saved = Path(self._book.fullname)
        if not (
            native.is_set(self._book, "Saved", "saved")
            and saved.suffix.lower() == ".xlsx"
            and saved.is_file()
        ):
            raise BadValue("Save this workbook as an xlsx file first, then press the button again.")
        shutil.copyfile(saved, path)

    def discard(self) -> None:
        self._book.close()

    @cached_property
    def _day_zero(self) -> dt.datetime:
        return native.day_zero(self._book)

    def _forget(self) -> None:
        self._names = None
        self._sheet.cache_clear()

    def _defined_names(self) -> dict[str, publishing.KnownName]:
        if self._names is None:
            self._names = publishing.workbook_names(self._book)
        return self._names

    def _calculate(self) -> None:
        """Under manual calculation an input that is a formula may show an old value."""
        if not self._calculated and self._book.app.calculation != "automatic":
            self._book.app.calculate()
        self._calculated = True

    def _mark_dates(self, sheet: Any, area: Area, grid: Grid, offset: int) -> None:
        """Turn serial numbers into dates where Excel shows dates. `area` starts at column `offset`."""
        try:
            typed = native.typed_values(sheet.range(area.a1), area.height, area.width)
        except Exception:
            # One amount too large for COM's currency type fails the whole read. Spare the other columns.
            for column in range(area.width if area.width > 1 else 0):
                self._mark_dates(sheet, area.columns(column), grid, column)
            return
        for line, shown in zip(grid, typed, strict=True):
            for column, cell in enumerate(shown, offset):
                if isinstance(cell, dt.datetime) and isinstance(line[column], int | float):
                    date = self._day_zero + dt.timedelta(days=line[column])
                    if date >= _FIRST_TRUE_DATE:
                        line[column] = date
