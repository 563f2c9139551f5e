"""A page of values and native charts, built from the top down and fitted to its data."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure
from finstab_xl.books.kit.identity import DATA_DATE, INSTITUTION
from finstab_xl.books.kit.money import Money
from finstab_xl.books.kit.text import BODY, LEAD, SECTION, SMALL, TITLE, text_height, write_text
from finstab_xl.books.kit.words import date_in_words
from finstab_xl.cells.values import Cell, Grid, transposed
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import Chart, Series
from finstab_xl.layout.look import Style
from finstab_xl.layout.sheet import ROW_HEIGHT, RowRole, Sheet

NOTICE_ROW = 2
TWELVE_COLUMNS = (7.6,) * 12
Formats = list[str | Style]
TEXT_COLUMN = "text"
COLUMN_HEADING = SMALL.but(line="below", align="right")
# In points: what one A4 page holds, upright and across, with nothing printed under 8 points.
_PAGE_HEIGHTS = {False: 820, True: 550}
_MOST_SHRUNK = 1.04
_CHART_ROWS, _UNWRAPPED = 6, 16
_ABOVE_PLOT, _BELOW_PLOT = 9, 22


def column_style(form: str | Style) -> Style:
    """That of a table's column, from a number format or `TEXT_COLUMN`."""
    if isinstance(form, Style):
        return form
    return BODY if form == TEXT_COLUMN else Style(number_format=form, align="right")


class Page:
    """It starts with its title, a line of facts, and a row for the notice that it is out of date.

    `key` is one of the book's `order` or `appendices`. `money` is the unit to name, if not the study's.
    """

    def __init__(
        self,
        context: Context,
        key: str,
        title: str,
        widths: Sequence[float] = TWELVE_COLUMNS,
        *,
        landscape: bool = False,
        money: Money | None = None,
    ) -> None:
        book = context.inputs.book
        self.context, self.key, self.width = context, key, len(widths)
        self.money = money or context.money
        self.sheet = sheet = context.run.sheet(key, {**book.order, **book.appendices}[key])
        sheet.set_widths(*widths)
        sheet.landscape, sheet.one_page, sheet.freeze = landscape, True, (NOTICE_ROW + 1, 0)
        write_text(sheet, 0, 0, self.width, title, TITLE if key == "summary" else TITLE.but(size=16))
        sheet.heights[NOTICE_ROW] = 13
        sheet.outline |= {0: "title", 1: "facts"}
        self.facts, self._is_cut = [self.money.unit], False
        self.row, self.printed_rows, self._side = NOTICE_ROW + 1, 0, self.width + 1

    def text(self, text: str, style: Style = BODY, name: str | None = None, role: RowRole = "text") -> None:
        """A paragraph, if there is anything to say."""
        if text:
            cell = write_text(self.sheet, self.row, 0, self.width, text, style)
            self.sheet.names |= {name: cell} if name else {}
            self.sheet.outline.setdefault(self.row, role)
            self.row += 1

    def sheet_only(self, words: str) -> str:
        """Mark words that speak of the sheet or its buttons, and would make no sense in a report."""
        self.sheet.sheet_only_words.append(words)
        return words

    def holds_inputs(self, *headings: str) -> None:
        """Mark the columns that repeat the banks' inputs, which no report may hold."""
        self.sheet.input_headings += headings

    def lead(self, text: str) -> None:
        """What the page finds, in a sentence or two."""
        self.text(text, LEAD, role="lead")
        self.sheet.heights[self.row - 1] += 6

    def note(self, text: str, name: str | None = None) -> None:
        self.text(text, SMALL, name, "note")

    def gap(self, points: float = 7) -> None:
        self.sheet.heights[self.row] = points
        self.row += 1

    def section(self, heading: str) -> None:
        self.gap()
        self.text(heading, SECTION, role="section")
        self.sheet.heights[self.row - 1] += 4

    def banner(self, text: str, name: str | None = None) -> None:
        self.text(text, BODY.but(size=14, color="#FFFFFF", fill=look.NAVY, indented=True), name, "answer")
        self.sheet.heights[self.row - 1] += 10

    def tiles(self, tiles: Sequence[tuple[Cell, str, str, str | None]]) -> None:
        """Large figures side by side. Each is a value, its number format, the words below it, and a name or None."""
        span = self.width // len(tiles)
        for at, (value, form, words, name) in enumerate(tiles):
            size = 20 if len(value if isinstance(value, str) else "") < 13 else 15
            style = TITLE.but(size=size, align="center", number_format=form, wrap=False)
            cell = write_text(self.sheet, self.row, at * span, span, value, style)
            self.sheet.names |= {name: cell} if name else {}
            write_text(self.sheet, self.row + 1, at * span, span, words, SMALL.but(align="center"))
        self.sheet.outline |= {self.row: "tiles", self.row + 1: "tiles"}
        self.row += 2

    def table(
        self,
        header: Sequence[Cell],
        rows: Grid,
        formats: Sequence[str | Style],
        name: str | None = None,
        *,
        column: int = 0,
    ) -> Area:
        """A header and rows, one to a column of the page. A format is as `column_style` takes it."""
        top, styles = self.row, list(map(column_style, formats))
        for at, (heading, style) in enumerate(zip(header, styles, strict=True), column):
            write_text(
                self.sheet,
                top,
                at,
                1,
                heading,
                COLUMN_HEADING.but(align=style.align, indented=style.indented),
            )
        self.row += 1
        self.rows(rows, styles, column)
        area = self.sheet.area(top, column, len(rows) + 1, len(header))
        self.sheet.names |= {name: area} if name else {}
        return area

    def rows(
        self, rows: Grid, formats: Sequence[str | Style], column: int = 0, *, bold: bool = False
    ) -> Area:
        sheet, heights = self.sheet, [ROW_HEIGHT] * len(rows)
        for at, (cells, style) in enumerate(
            zip(transposed(rows), map(column_style, formats), strict=False), column
        ):
            sheet.grid(self.row, at, [[cell] for cell in cells], style.but(bold=True) if bold else style)
            for line, cell in enumerate(cells if style.wrap else ()):
                if isinstance(cell, str) and len(cell) > 0.7 * sheet.widths[at]:
                    heights[line] = max(heights[line], text_height(sheet, sheet.area(0, at), cell, style))
        for line, height in enumerate(heights, self.row):
            sheet.heights[line] = max(sheet.heights.get(line, 0), height)
        self.row += len(rows)
        return sheet.area(self.row - len(rows), column, len(rows), len(formats))

    def spanned(self, cells: Sequence[Cell], styles: Sequence[Style], spans: Sequence[int]) -> None:
        """A row whose cells each cover some of the page's columns."""
        for start, cell, style, span in zip(accumulate([0, *spans]), cells, styles, spans, strict=False):
            write_text(self.sheet, self.row, start, span, cell, style)
        self.row += 1

    def charts(self, *figures: Figure, height: float = 150, split: int | None = None) -> None:
        """One chart, or two side by side with the second from the column `split`. `height` is in points."""
        self.gap()
        sheet, middle = self.sheet, split or self.width // 2
        places = [(0, self.width)] if len(figures) == 1 else [(0, middle), (middle, self.width - middle)]
        for figure, (column, span) in zip(figures, places, strict=True):
            write_text(sheet, self.row, column, span, figure.title, SECTION)
            write_text(sheet, self.row + 1, column, span, figure.unit, SMALL)
            lines = [[None, *(own.name for own in figure.traces)]]
            lines += transposed([_categories(figure), *(own.values for own in figure.traces)])
            data = self.aside(lines, hidden=True)
            series = tuple(
                Series(data.cell(0, at), data.body.columns(at), own.color, **own.looks)
                for at, own in enumerate(figure.traces, 1)
            )
            place = sheet.area(self.row + 2, column, _CHART_ROWS, span)
            chart = Chart("", figure.kind, place, data.body.columns(0), series, legend=False, bare=True)
            if figure.margins:
                chart = replace(chart, plot_box=_plot_box(sheet, place, figure.margins, height))
            sheet.charts.append(replace(chart, **figure.looks))
        sheet.outline |= {self.row: "charts", self.row + 1: "charts"}
        sheet.heights[self.row] += 4
        sheet.heights |= dict.fromkeys(
            range(self.row + 2, self.row + 2 + _CHART_ROWS), round(height / _CHART_ROWS)
        )
        self.row += 2 + _CHART_ROWS

    def aside(self, grid: Grid, *, hidden: bool = False, row: int = NOTICE_ROW + 2) -> Area:
        """Cells right of the page, which are not printed."""
        area = self.sheet.grid(row, self._side, grid, look.PLAIN)
        self.sheet.widths |= dict.fromkeys(range(self._side, self._side + area.width), 0 if hidden else 17)
        self._side += area.width + (not hidden)
        return area

    def end_print(self) -> None:
        """What follows is on the sheet, but not on paper."""
        self.printed_rows = self.row
        self.end_report()

    def end_report(self) -> None:
        """What follows is in no report."""
        self.sheet.outline[self.row] = "end"

    def cut_if_long(self, count: int, noun: str) -> None:
        """Call it before a last table of `count` rows, which then prints only as far as the page reaches."""
        used = sum(self.sheet.heights.get(row, ROW_HEIGHT) for row in range(self.row))
        self._is_cut = used + (count + 4) * ROW_HEIGHT > _PAGE_HEIGHTS[self.sheet.landscape]
        if self._is_cut:
            self.note(
                self.sheet_only(f"The page prints as many as fit. The sheet lists all {count:,} {noun}.")
            )

    def finish(self) -> Sheet:
        """Call it when the run has read its last input, since the line of facts names any example data."""
        sheet, inputs = self.sheet, self.context.inputs
        date, example = self.context.date or inputs[DATA_DATE], example_words(self.context)
        facts = [inputs[INSTITUTION], date and date_in_words(date), *self.facts, example]
        style = (
            SMALL.but(size=10, color=look.RED) if example and not inputs.is_example else SMALL.but(size=10)
        )
        cell = write_text(sheet, 1, 0, self.width, "  |  ".join(filter(None, facts)), style)
        if self.key == "summary":  # for the copy of Summary alone
            sheet.names["summary_facts"] = cell
            sheet.names["summary_chart_data"] = sheet.area(
                0, self.width + 1, 1, max(self._side - self.width - 1, 1)
            )
        rows = self.printed_rows or self.row
        reach = list(accumulate(sheet.heights.get(row, ROW_HEIGHT) for row in range(rows)))
        if self._is_cut:
            rows = sum(height <= _PAGE_HEIGHTS[sheet.landscape] for height in reach)
        elif self.key != "summary" and reach[-1] > _MOST_SHRUNK * _PAGE_HEIGHTS[sheet.landscape]:
            sheet.one_page = False  # long names have wrapped
        sheet.print_area = sheet.area(0, 0, rows, self.width)
        return sheet


def _categories(figure: Figure) -> Sequence[Cell]:
    """LibreOffice would wrap a bar's long name, and then make room by dropping every other name."""
    if figure.kind != "bar":
        return figure.categories
    return [
        own.replace(" ", "\N{NO-BREAK SPACE}") if len(own) > _UNWRAPPED else own for own in figure.categories
    ]


def _plot_box(
    sheet: Sheet, place: Area, margins: tuple[float, float], height: float
) -> tuple[float, float, float, float]:
    width = sum(5.25 * sheet.widths[at] + 3.75 for at in range(place.column, place.last_column + 1))
    left, right = (round(min(own / width, 0.4), 3) for own in margins)
    return (
        left,
        round(_ABOVE_PLOT / height, 3),
        1 - left - right,
        round(1 - (_ABOVE_PLOT + _BELOW_PLOT) / height, 3),
    )


def example_words(context: Context) -> str:
    inputs = context.inputs
    if inputs.is_example:
        return f"EXAMPLE DATA, {inputs.book.example_words}"
    labels = {own.name: own.title for own in inputs.book.tables}
    labels |= {own.name: own.label for part in inputs.book.parts for own in part.entries}
    used = ", ".join(labels[name].lower() for name in inputs.examples_used)
    return used and f"EXAMPLE DATA, not yours, feeds this run: {used}"


def table_aside(page: Page, caption: str, grid: Grid, name: str, formats: Sequence[str] = ()) -> Area:
    """A named table right of the page, which is not printed. The last of `formats` serves all further columns."""
    sheet, area = page.sheet, page.aside(grid)
    sheet.blocks.pop()
    sheet.put(NOTICE_ROW + 1, area.column, caption, SMALL.but(wrap=False))
    sheet.grid(area.row, area.column, grid[:1], SMALL.but(wrap=False, line="below", align="right"))
    for at, form in enumerate(formats or ["General"]):
        cells = [line[at : at + 1 if at + 1 < len(formats) else None] for line in grid[1:]]
        sheet.grid(area.row + 1, area.column + at, cells, look.PLAIN.but(number_format=form))
    sheet.names[name] = area
    return area
