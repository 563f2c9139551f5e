"""A workbook that is open in LibreOffice."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from finstab_xl.cells.values import Grid
from finstab_xl.hosts.calc import cells
from finstab_xl.hosts.calc.charts import chart_shapes
from finstab_xl.hosts.calc.model import CalcModel
from finstab_xl.hosts.calc.notation import from_api
from finstab_xl.jobs import keeping
from finstab_xl.jobs.workbook import Change, Insertions
from finstab_xl.layout.area import Area
from finstab_xl.layout.excerpt import Excerpt, kept, runs
from finstab_xl.layout.sheet import Expression, Sheet


class CalcWorkbook(CalcModel):
    _calculated = False

    def locate(self, name: str) -> Area | None:
        found = self.link.root.named_cells(self.model, name)
        return Area(*found) if found else None

    def used_area(self, sheet: str) -> Area:
        """From A1 to the last cell in use."""
        cursor = self.page(sheet).createCursor()
        cursor.gotoEndOfUsedArea(False)
        end = cursor.getRangeAddress()
        return Area(sheet, 0, 0, end.EndRow + 1, end.EndColumn + 1)

    def read(self, area: Area) -> Grid:
        self._calculate()
        if area.height > 10_000:  # perhaps whole columns
            filled = self.span(area).queryContentCells(cells.CONTENT).getRangeAddresses()
            used = {row - area.row for part in filled for row in range(part.StartRow, part.EndRow + 1)}
            rows = kept(used, ())[0]
            parts = (self.span(area.rows(rows[first], count)) for first, count in runs(rows))
            lines = (line for part in parts for line in cells.read(self.link.root, part))
            return Excerpt(lines, rows, range(area.width))
        if area.height * area.width > 20_000:  # an input's room, which is mostly empty
            filled = self.span(area).queryContentCells(cells.CONTENT).getRangeAddresses()
            ends = [(part.EndRow - area.row, part.EndColumn - area.column) for part in filled[:50]]
            if len(filled) > len(ends):  # each costs a call, so the sheet's own end serves
                whole = self.used_area(area.sheet)
                ends = [(whole.last_row - area.row, whole.last_column - area.column)]
            height = min(area.height, 1 + max((row for row, _ in ends), default=0))
            width = min(area.width, 1 + max((column for _, column in ends), default=0))
            grid = cells.read(self.link.root, self.span(area.rows(0, height).columns(0, width)))
            return [
                line + [None] * (area.width - len(line)) for line in (*grid, *[[]] * (area.height - height))
            ]
        return cells.read(self.link.root, self.span(area))

    def entries(self, area: Area) -> Grid:
        block = self.span(area)
        return [
            [
                Expression(from_api(text)) if text.startswith(("=", "{=")) and text != value else value
                for text, value in zip(texts, values, strict=True)
            ]
            for texts, values in zip(block.getFormulaArray(), block.getDataArray(), strict=True)
        ]

    def is_array(self, area: Area) -> bool:
        return bool(self.link.root.is_array(self.span(area)))

    def chart_names(self, sheet: str) -> list[str]:
        return [shape.Name for shape in chart_shapes(self.page(sheet))]

    def publish(self, sheets: Sequence[Sheet]) -> None:
        from finstab_xl.hosts.calc.publishing import publish

        publish(self, sheets, keeping.plan(self, sheets))
        self._calculated = False
        self._calculate()

    def fill(
        self,
        changes: Sequence[Change],
        insertions: Insertions | None = None,
        uncomment: Sequence[Area] = (),
        names: Mapping[str, Area] | None = None,
    ) -> None:
        from finstab_xl.hosts.calc.publishing import fill

        fill(self, changes, insertions or Insertions(), uncomment, names or {})
        self._calculated = False
        self._calculate()

    def show(self, sheet: str) -> None:
        self.model.getCurrentController().setActiveSheet(self.page(sheet))

    def recalculate(self) -> None:
        self.link.root.relink(self.model)
        self.model.calculateAll()
        self._calculated = True

    def save_copy(self, path: Path) -> None:
        self._calculate()
        self._store(path, "Calc MS Excel 2007 XML")

    def _calculate(self) -> None:
        """With AutoCalculate off, only a hard recalculation reaches everything that depends on an array."""
        manual = not self.model.isAutomaticCalculationEnabled()
        if manual and not self._calculated:
            self.model.calculateAll()
        self._calculated = manual

    def _store(self, path: Path, kind: str) -> None:
        self.model.storeToURL(Path(path).resolve().as_uri(), self.link.properties(FilterName=kind))

    def discard(self) -> None:
        self.model.close(True)
