"""A sheet as blocks of cells, names and charts."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from finstab_xl.cells.results import to_cell
from finstab_xl.cells.values import Cell, Grid
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import Chart
from finstab_xl.layout.look import Style

DEFAULT_WIDTH = 12.0
ROW_HEIGHT = 15.0
# The rows of `charts` hold their titles and units. A document takes nothing from `end` on.
RowRole = Literal["title", "facts", "section", "answer", "lead", "text", "note", "tiles", "charts", "end"]


@dataclass(frozen=True)
class Expression:
    """A formula in Excel's English notation, with its `=`. A plain `str` is always text.

    `result` is what it gives, where that is known without a spreadsheet. A file stores it.
    """

    text: str
    result: Grid | None = field(default=None, compare=False)


@dataclass(frozen=True)
class StyledRange:
    """Cells of one style. A value is a number, text, bool, date, `CellError`, `Expression` or None.

    A merged block has one value. So has an array formula, which fills the whole area.
    """

    area: Area
    values: Grid
    style: Style
    merged: bool = False
    array: bool = False


def equal_runs(sizes: Mapping[int, float]) -> list[tuple[int, int, float]]:
    """The first place, the count and the size of each run of neighbours that are equal."""
    runs: list[tuple[int, int, float]] = []
    for place, size in sorted(sizes.items()):
        if runs and (runs[-1][0] + runs[-1][1], runs[-1][2]) == (place, size):
            runs[-1] = runs[-1][0], runs[-1][1] + 1, size
        else:
            runs.append((place, 1, size))
    return runs


@dataclass
class Sheet:
    """Blocks must not overlap. `freeze` counts the rows and columns that stay in view.

    Widths are in characters and heights in points. `role` colours the tab.
    A column of width 0 is hidden. `formulas` are names that stand for one. `looks` restyle cells of an array.
    `validations` are as XlsxWriter's options; a host draws lists, and numbers between two limits. Only files get
    `folded` rows. A host puts a new sheet `after` the one named. What is typed in `editable` is the job's to read.
    A `reusable` sheet has a formula that changes with all else in it, so it need not be drawn twice.
    The row and the column of `print_titles` are repeated on every printed page.

    A document reads a page by its `outline`, in which a table's rows have no role. It leaves out the
    `sheet_only_words`, and the columns under `input_headings`, which repeat the banks' inputs.
    """

    name: str
    blocks: list[StyledRange] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    names: dict[str, Area] = field(default_factory=dict)
    widths: dict[int, float] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)
    freeze: tuple[int, int] = (1, 0)
    landscape: bool = True
    validations: list[tuple[Area, dict[str, Any]]] = field(default_factory=list)
    print_area: Area | None = None
    print_titles: Area | None = None
    hidden: bool = False
    role: look.Role = "result"
    one_page: bool = False
    formulas: dict[str, str] = field(default_factory=dict)
    looks: list[tuple[Area, Style]] = field(default_factory=list)
    folded: list[range] = field(default_factory=list)
    after: str | None = None
    editable: Area | None = None
    reusable: bool = False
    outline: dict[int, RowRole] = field(default_factory=dict)
    sheet_only_words: list[str] = field(default_factory=list)
    input_headings: list[str] = field(default_factory=list)

    @property
    def styles(self) -> list[tuple[Area, Style]]:
        """Each styled rectangle. An array that has `looks` is wholly covered by them."""
        restyled = [area for area, _ in self.looks]
        own = (block for block in self.blocks if not (block.array and any(map(block.area.holds, restyled))))
        return [*((block.area, block.style) for block in own), *self.looks]

    @property
    def extent(self) -> Area:
        """From A1 to the last cell of any block."""
        areas = [block.area for block in self.blocks] or [self.area(0, 0)]
        return self.area(
            0, 0, max(own.last_row for own in areas) + 1, max(own.last_column for own in areas) + 1
        )

    def cells(self) -> Grid:
        """The values and plain formulas of `extent`."""
        whole = self.extent
        grid: Grid = [[None] * whole.width for _ in range(whole.height)]
        for block in (own for own in self.blocks if not own.array):
            for row, line in enumerate(block.values, block.area.row):
                grid[row][block.area.column : block.area.column + len(line)] = line
        return grid

    @property
    def last_column(self) -> int:
        areas = [*(block.area for block in self.blocks), *(chart.place for chart in self.charts)]
        return max([0, *(area.last_column for area in areas)])

    @property
    def column_widths(self) -> dict[int, float]:
        """Of every column up to the last that has a cell, a chart or a width."""
        last = max([self.last_column, *self.widths])
        return {column: self.widths.get(column, DEFAULT_WIDTH) for column in range(last + 1)}

    def area(self, row: int, column: int, height: int = 1, width: int = 1) -> Area:
        return Area(self.name, row, column, height, width)

    def set_widths(self, *widths: float) -> None:
        self.widths.update(enumerate(widths))

    def put(
        self, row: int, column: int, value: Cell, style: Style = look.PLAIN, name: str | None = None
    ) -> Area:
        return self.grid(row, column, [[value]], style, name)

    def grid(
        self,
        row: int,
        column: int,
        rows: Sequence[Sequence[Cell]],
        style: Style = look.CELL,
        name: str | None = None,
    ) -> Area:
        area = self.area(row, column, len(rows), len(rows[0]))
        values = [[None if value is None else to_cell(value) for value in line] for line in rows]
        self.blocks.append(StyledRange(area, values, style))
        return self._named(area, name)

    def array(self, area: Area, formula: str, style: Style = look.CELL, name: str | None = None) -> Area:
        self.blocks.append(StyledRange(area, [[Expression(formula)]], style, array=True))
        return self._named(area, name)

    def title(self, text: str, widths: Sequence[float] = ()) -> None:
        """The sheet's title, and the widths of its columns."""
        self.set_widths(*widths)
        self.put(0, 0, text, look.TITLE)
        self.heights[0] = 26

    def paragraph(
        self,
        row: int,
        column: int,
        width: int,
        text: str | Expression,
        style: Style = look.TEXT,
        lines: int | None = None,
    ) -> Area:
        """Wrapped text across `width` columns, in a row tall enough for it. Set the widths first."""
        area = self.area(row, column, 1, width)
        self.blocks.append(StyledRange(area, [[text]], style, merged=width > 1))
        self._fit(area, text if isinstance(text, str) else "", lines)
        return area.cell(0)

    def table(
        self,
        row: int,
        column: int,
        header: Sequence[Cell],
        rows: Sequence[Sequence[Cell]],
        formats: Sequence[str | Style],
        name: str | None = None,
        style: Style = look.CELL,
    ) -> Area:
        """A header above rows, with a number format or a whole style for each column."""
        self.header(row, column, header)
        for index, form in enumerate(formats if rows else ()):
            own = form if isinstance(form, Style) else style.but(number_format=form)
            self.grid(row + 1, column + index, [[line[index]] for line in rows], own)
        return self._named(self.area(row, column, len(rows) + 1, len(header)), name)

    def header(self, row: int, column: int, cells: Sequence[Cell], style: Style = look.HEADER) -> Area:
        for index, cell in enumerate(cells):
            self._fit(self.area(row, column + index), cell if isinstance(cell, str) else "")
        return self.grid(row, column, [cells], style)

    def _named(self, area: Area, name: str | None) -> Area:
        if name:
            self.names[name] = area
        return area

    def _fit(self, area: Area, text: str, lines: int | None = None) -> None:
        room = sum(
            self.widths.get(column, DEFAULT_WIDTH) for column in range(area.column, area.last_column + 1)
        )
        lines = lines or sum(max(1, math.ceil(len(line) / room)) for line in text.split("\n"))
        if lines > 1:
            self.heights[area.row] = min(409, max(self.heights.get(area.row, 0), 13.5 * lines + 3))
