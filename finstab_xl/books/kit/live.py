"""A live sheet: a paper's table in short FinStab formulas, over a copy of the run's data on the same sheet.

So an auditor can change a figure without touching the inputs, and no edit of the inputs makes it calculate.
"""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from finstab_xl.books.kit.calls import Given, call_formula
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.input_sheets import date_formats
from finstab_xl.books.kit.money import Money
from finstab_xl.books.kit.page import COLUMN_HEADING, NOTICE_ROW, Page, column_style
from finstab_xl.books.kit.text import SMALL
from finstab_xl.cells.results import to_cell
from finstab_xl.cells.values import Cell, CellError, Grid, transposed
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.look import Style
from finstab_xl.layout.sheet import ROW_HEIGHT, Expression, StyledRange

CHANGEABLE = look.Style(color=look.INPUT.color, align="right")
REMARK = SMALL.but(indented=True, wrap=False)
YES_OR_NO = '"yes";;"no"'  # LibreOffice shows a formula's TRUE as 1
_MOST_COPIED, _LONGEST_FORMULA = 150_000, 255
_HOW = "Live sheet: change a blue figure to see its effect here. The next run draws the sheet again."
_TOO_LARGE = "Its data is too large to copy here, so some figures are values."


class LiveSheet(Page):
    """A formula gives way to its result outside a workbook, over data too large to copy, or if that has gaps."""

    def __init__(
        self, context: Context, key: str, title: str, widths: Sequence[float], *, money: Money | None = None
    ) -> None:
        super().__init__(context, key, title, widths, money=money or Money())
        self.sheet.role, self._has_values = "paper", False

    def copy(self, caption: str, *parts: Given, row: int = NOTICE_ROW + 2) -> list[Given]:
        """Lay these side by side from this `row`, right of the page, and give each its address."""
        if not self.context.run.live:
            return list(parts)
        if sum(len(own.cells) * len(own.cells[0]) for own in parts) > _MOST_COPIED:
            self._has_values = True
            return list(parts)
        # LibreOffice calls no formula on a range that holds an error.
        columns = [
            [f"{cell}" if isinstance(cell, CellError) else cell for cell in line]
            for own in parts
            for line in transposed(own.cells)
        ]
        grid = transposed(columns)
        area = self.aside(grid, row=row)
        self.sheet.blocks.pop()
        self.sheet.put(row - 1, area.column, caption, SMALL.but(wrap=False))
        dated = date_formats(grid)
        for at, cells in enumerate(columns):
            form = look.DATE if at in dated or any(isinstance(cell, dt.date) for cell in cells) else "General"
            # A long name on the right of its cell would spill leftwards, into the page.
            side = "left" if isinstance(cells[-1], str) else "right"
            style = CHANGEABLE.but(number_format=form, align=side)
            self.sheet.grid(area.row, area.column + at, [[cell] for cell in cells], style)
        placed, start = [], 0
        for own in parts:
            placed.append(replace(own, address=area.columns(start, len(own.cells[0])).fixed))
            start += len(own.cells[0])
        return placed

    def given(self, area: Area, cells: Grid, source: str | None = None) -> Given:
        """Cells that are on the page itself."""
        return Given(cells, source, address=area.fixed)

    def figure(self, words: str, value: Cell, number_format: str, source: str | None = None) -> Given:
        """A row with a figure that the formulas use."""
        area = self.rows([[words, value]], ["text", CHANGEABLE.but(number_format=number_format)])
        return self.given(area.cell(0, 1), [[value]], source)

    def formula(self, text: str, result: Cell | Grid, *arguments: Any) -> Cell | Expression:
        """`text` has a {} for each argument. Its result is known already."""
        grid = result if isinstance(result, list) else [[result]]
        grid = [[None if cell is None else to_cell(cell) for cell in line] for line in grid]
        written = "=" + text.format(*map(_as_written, arguments))
        laid_out = all(own.address for own in arguments if isinstance(own, Given))
        sound = not any(isinstance(cell, CellError) for line in grid for cell in line)
        if self.context.run.live and laid_out and sound and len(written) <= _LONGEST_FORMULA:
            return Expression(written, grid)
        grid = [[None if isinstance(cell, CellError) else cell for cell in line] for line in grid]
        return grid if isinstance(result, list) else grid[0][0]

    def call(self, name: str, *arguments: Any) -> tuple[Cell | Expression, Grid]:
        """A call and its result."""
        result = call_formula(name, *arguments)
        text = f"{name}({','.join(['{}'] * len(arguments))})"
        single = len(result) == len(result[0]) == 1
        return self.formula(text, result[0][0] if single else result, *arguments), result

    def value(self, name: str, *arguments: Any) -> Cell | Expression:
        return self.call(name, *arguments)[0]

    def array(
        self,
        content: Any,
        formats: Sequence[str | Style],
        *,
        column: int = 0,
        headed: bool = True,
        name: str | None = None,
        row_formats: Sequence[str] = (),
    ) -> Area:
        """A formula's whole result from the current row, with a format for each column, or for each row of the last."""
        result: Grid = (
            (content.result or [])
            if isinstance(content, Expression)
            else content
            if isinstance(content, list)
            else [[content]]
        )
        sheet, top = self.sheet, int(headed)
        area = sheet.area(self.row, column, len(result), len(result[0]))
        styles = [column_style(form).but(wrap=False) for form in formats]
        looks = [
            (area.cell(0, at), COLUMN_HEADING.but(align=own.align, indented=own.indented))
            for at, own in enumerate(styles)
            if headed
        ]
        body = area.rows(top, area.height - top)
        looks += [
            (body.columns(at), own)
            for at, own in enumerate(styles[:-1] if row_formats else styles)
            if body.height
        ]
        looks += [(body.cell(at, area.width - 1), column_style(form)) for at, form in enumerate(row_formats)]
        if isinstance(content, Expression):
            sheet.blocks.append(StyledRange(area, [[content]], look.PLAIN, array=True))
            sheet.looks += looks
        else:
            for part, style in looks:
                lines = result[part.row - area.row : part.last_row + 1 - area.row]
                cells = [line[part.column - column] for line in lines]
                sheet.grid(part.row, part.column, [[cell] for cell in cells], style)
        for row in range(area.row, area.last_row + 1):
            sheet.heights.setdefault(row, ROW_HEIGHT)
        sheet.names |= {name: area} if name else {}
        self.row = area.last_row + 1
        return area

    def explain(self, text: str) -> None:
        how = _HOW if self.context.run.live else ""
        self.note(" ".join(filter(None, (text, how, _TOO_LARGE if self._has_values else ""))))


def draw_live_sheets(
    context: Context, study: Any, sheets: Mapping[str, tuple[str, Callable[[Context, Any], Page | None]]]
) -> list[Page]:
    """`sheets` has each one's tab and what draws it. An error leaves out only that sheet."""
    drawn = []
    for tab, draw in sheets.values():
        with context.optional(f"the sheet {tab}"):
            drawn.append(draw(context, study))
    return list(filter(None, drawn))


def _as_written(argument: Any) -> str:
    if isinstance(argument, Given):
        return argument.address
    if isinstance(argument, str):
        return '"' + argument.replace('"', '""') + '"'
    return "" if argument is None else f"{argument:.15g}"
