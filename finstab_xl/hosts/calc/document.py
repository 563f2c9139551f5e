"""What a user does to an open workbook, done by a program."""

import time
from dataclasses import replace
from pathlib import Path

from finstab_xl.cells.values import Grid
from finstab_xl.hosts.calc import cells
from finstab_xl.hosts.calc.inside.wire import COMMAND_URL
from finstab_xl.hosts.calc.notation import from_api, to_api
from finstab_xl.hosts.calc.remote import OfficeError
from finstab_xl.hosts.calc.workbook import CalcWorkbook
from finstab_xl.layout.area import Area

_LONGEST_COMMAND_SECONDS = 600


class Document(CalcWorkbook):
    def write(self, area: Area, grid: Grid) -> None:
        """Values or formulas, from the area's first cell on. None clears a cell."""
        cells.write(self.span(replace(area, height=len(grid), width=len(grid[0]))), grid, self.day_zero())
        self._calculated = False

    def write_array(self, area: Area, formula: str) -> None:
        self.span(area).setArrayFormula(to_api(formula))
        self._calculated = False

    def formulas(self, area: Area) -> list[list[str | None]]:
        """In Excel's notation; None where a cell has no formula. Each cell of an array gives the array's."""
        block = self.span(area)
        return [
            [
                from_api(text) if text.startswith(("=", "{=")) and text != value else None
                for text, value in zip(texts, values, strict=True)
            ]
            for texts, values in zip(block.getFormulaArray(), block.getDataArray(), strict=True)
        ]

    def shown(self, area: Area) -> list[list[str]]:
        """Each cell's text as displayed, however narrow its column."""
        return self.link.root.shown(self.span(area), area.height, area.width)

    def insert_rows(self, sheet: str, row: int, count: int = 1) -> None:
        self.page(sheet).getRows().insertByIndex(row, count)

    def rename_sheet(self, old: str, new: str) -> None:
        self.page(old).setName(new)

    def chart_count(self, sheet: str) -> int:
        return self.page(sheet).getCharts().getCount()

    def export_pdf(self, path: Path) -> None:
        self._store(path, "calc_pdf_Export")

    def start(self, key: str) -> None:
        """Choose a command in this workbook's FinStab menu, and do not wait. For a private office only."""
        root, frame = self.link.root, self.model.getCurrentController().getFrame()
        root.service("frame.Desktop").setActiveFrame(frame)
        root.service("frame.DispatchHelper").executeDispatch(frame, COMMAND_URL + key, "", 0, [])

    def wait(self) -> list[str]:
        """The messages shown, once the command has ended."""
        deadline = time.monotonic() + _LONGEST_COMMAND_SECONDS
        while self.link.root.busy():
            if time.monotonic() > deadline:
                raise OfficeError(f"The command did not end within {_LONGEST_COMMAND_SECONDS} seconds.")
            time.sleep(0.05)
        return self.link.root.take_messages()

    def press(self, key: str, *replies: str | Path) -> list[str]:
        """`replies` answer the command's questions, as `Driver.expect` says."""
        self.link.root.expect(list(map(str, replies)))
        self.start(key)
        return self.wait()
