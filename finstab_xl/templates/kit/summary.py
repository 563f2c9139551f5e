"""The first sheet: one page for a board."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from finstab_xl.cells.values import Cell, Grid
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import Chart
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.kit.checks import colour_findings

COLUMNS = 12
_WIDTH = 7.3
_LINE = look.TEXT.but(size=10)
_SMALL = look.NOTE.but(size=9)


def iso_date(cell: str) -> str:
    """A formula for a date as text. The codes of TEXT for dates differ by language."""
    return f'IF(ISNUMBER({cell}),YEAR({cell})&"-"&RIGHT(100+MONTH({cell}),2)&"-"&RIGHT(100+DAY({cell}),2),{cell}&"")'


def percent(cell: str, decimals: int = 1) -> str:
    """A formula for a fraction as text, in any language."""
    return f'FIXED(100*({cell}),{decimals})&"%"'


def amount(cell: str) -> str:
    """A formula for an amount as text, with the workbook's currency and unit."""
    return f'TRIM(currency&" "&FIXED({cell},IF(ABS({cell})<100,1,0))&" "&unit)'


@dataclass(frozen=True)
class KeyFigure:
    """`label` and `note` may be formulas too. `name` makes the figure a named cell."""

    label: str | Expression
    formula: str
    number_format: str
    note: str | Expression = ""
    name: str | None = None


class Summary:
    """Parts are added from the top down. All that the charts draw lies on this sheet, right of the printed page,
    so that a copy of the sheet stands alone. Put none of a bank's own inputs here.
    """

    def __init__(self, title: str, date: str, unit: str) -> None:
        """`date` and `unit` are formulas for text."""
        self.sheet = sheet = Sheet("Summary", landscape=False, freeze=(0, 0), role="summary", one_page=True)
        sheet.title(title, [*[_WIDTH] * COLUMNS, 4])
        owner = 'IF(institution="","Institution not named",institution)'
        facts = f'={owner}&"   |   "&IFERROR("Data to "&{date},"No data date")&"   |   "&{unit}'
        sheet.names["summary_facts"] = sheet.paragraph(
            1, 0, COLUMNS, Expression(facts), _LINE.but(color=look.GREY)
        )
        self.row, self._feed = 3, COLUMNS + 1
        sheet.put(
            0, self._feed, "The figures behind the charts. They are not printed.", look.NOTE.but(wrap=False)
        )

    def answer(self, formula: str, lines: int = 3) -> None:
        style = look.TEXT.but(size=13, bold=True, color=look.NAVY, fill=look.KEY_FIGURE.fill, indented=True)
        self.sheet.names["summary_answer"] = self.sheet.paragraph(
            self.row, 0, COLUMNS, Expression(formula), style
        )
        self.sheet.heights |= {self.row: 18.0 * lines + 8, self.row + 1: 8}
        self.row += 2

    def figures(self, figures: Sequence[KeyFigure]) -> None:
        """A row of two, three or four large figures, each between its label and its note."""
        sheet, width = self.sheet, COLUMNS // len(figures)
        large = look.KEY_FIGURE.but(size=16, color=look.NAVY, align="center", fill=None, ruled=False)
        for column, own in zip(range(0, COLUMNS, width), figures, strict=True):
            sheet.paragraph(self.row, column, width, own.label, _LINE.but(bold=True, align="center"), 1)
            cell = sheet.paragraph(
                self.row + 1,
                column,
                width,
                Expression(own.formula),
                large.but(number_format=own.number_format),
            )
            sheet.paragraph(self.row + 2, column, width, own.note, _SMALL.but(align="center"), 1)
            if own.name:
                sheet.names[own.name] = cell
        sheet.heights |= {self.row: 16, self.row + 1: 24, self.row + 2: 27}
        self.row += 3

    def heading(self, text: str | Expression) -> None:
        self.sheet.paragraph(self.row, 0, COLUMNS, text, look.HEADING.but(size=11))
        self.sheet.heights[self.row] = 21
        self.row += 1

    def text(
        self, text: str | Expression, lines: int = 1, name: str | None = None, *, small: bool = False
    ) -> Area:
        cell = self.sheet.paragraph(self.row, 0, COLUMNS, text, _SMALL if small else _LINE, lines)
        if name:
            self.sheet.names[name] = cell
        self.row += 1
        return cell

    def table(self, header: Sequence[Cell], rows: Grid, formats: Sequence[str], spans: Sequence[int]) -> None:
        """A short table. `spans` gives each column's share of the page's twelve."""
        for line in (header, *rows):
            column = 0
            for cell, form, span in zip(line, formats, spans, strict=True):
                style = look.HEADER if line is header else look.CELL.but(number_format=form)
                self.sheet.paragraph(self.row, column, span, cell, style, 1)
                column += span
            self.row += 1

    def feed(self, header: Sequence[Cell], rows: Grid, formats: Sequence[str], name: str) -> Area:
        """A table for a chart to draw. `name` must start with chart_, since it may hold #N/A for gaps."""
        self.sheet.widths |= dict.fromkeys(range(self._feed, self._feed + len(header)), 14)
        heights = dict(self.sheet.heights)
        area = self.sheet.table(2, self._feed, header, rows, formats, name, look.PLAIN.but(color=look.GREY))
        self.sheet.heights = heights
        self._feed += len(header) + 1
        return area

    def charts(
        self, charts: Sequence[tuple[str | Expression, Chart]], source: str | Expression, rows: int = 13
    ) -> None:
        """One chart, or two side by side. Each has its point above it, in a cell, so that it can be a formula."""
        sheet, width = self.sheet, COLUMNS // len(charts)
        for column, (point, chart) in zip(range(0, COLUMNS, width), charts, strict=True):
            sheet.paragraph(self.row, column, width, point, look.HEADING.but(size=11, wrap=True), 1)
            sheet.charts.append(replace(chart, title="", place=sheet.area(self.row + 1, column, rows, width)))
        sheet.heights[self.row] = 33 if len(charts) > 1 else 21
        self.row += rows + 1
        self.text(source, small=True)

    def close(self, verdict: str) -> Sheet:
        self.heading("Checks")
        cell = self.text(Expression(verdict), 2, "summary_checks")
        self.sheet.highlight(cell, f'LEFT({cell.a1},5)="Error"', {"font_color": look.RED, "bold": True})
        colour_findings(self.sheet, cell)
        self.sheet.print_area = self.sheet.area(0, 0, self.row, COLUMNS)
        return self.sheet
