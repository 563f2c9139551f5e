"""A page as a document has it: paragraphs, key figures, tables and charts, one after another."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal

from finstab_xl.cells.values import Cell, Grid
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import Chart
from finstab_xl.layout.look import Style
from finstab_xl.layout.number_formats import as_displayed
from finstab_xl.layout.sheet import ROW_HEIGHT, Sheet

ParagraphRole = Literal[
    "title", "facts", "chapter", "page", "section", "answer", "lead", "text", "note", "caution"
]


@dataclass(frozen=True)
class Paragraph:
    """`chapter`, `page` and `section` are the three levels of heading. `name` is its cell's, if that has one."""

    role: ParagraphRole
    text: str
    name: str = ""
    starts_page: bool = False
    keeps_with_next: bool = False


@dataclass(frozen=True)
class TableCell:
    value: Cell
    style: Style = look.PLAIN
    span: int = 1

    @property
    def text(self) -> str:
        return as_displayed(self.value, self.style.number_format)


@dataclass(frozen=True)
class FlowTable:
    """Every row covers all columns. The first `header_rows` are headings. `unit` is the line below the caption.

    `withheld` has the headings of the columns that were left out as inputs.
    """

    rows: list[list[TableCell]]
    header_rows: int = 1
    caption: str = ""
    unit: str = ""
    withheld: Sequence[str] = ()


@dataclass(frozen=True)
class KeyFigures:
    """Large figures side by side, each above its words."""

    figures: list[TableCell]
    words: list[TableCell]


@dataclass(frozen=True)
class FlowChart:
    """`chart` draws `data`, which starts at A1 of a sheet of its own. `height` is in points."""

    title: str
    unit: str
    chart: Chart
    data: Grid
    share_of_width: float
    height: float


@dataclass(frozen=True)
class ChartRow:
    charts: list[FlowChart]


Passage = Paragraph | KeyFigures | FlowTable | ChartRow
CHART_SHEET = "Data"
# A row's cells by their first column. Their spans count the sheet's columns.
_Row = dict[int, TableCell]


def flow_of(sheet: Sheet) -> list[Passage]:
    """All that the page prints, with its long tables whole, and without the banks' inputs."""
    assert sheet.print_area
    rows, outline, cells = _rows(sheet, sheet.print_area.width), sheet.outline, sheet.cells()
    names = {area: name for name, area in sheet.names.items()}
    end = min((row for row, role in outline.items() if role == "end"), default=len(cells))
    passages: list[Passage] = []
    for role, group in groupby(range(end), lambda row: outline.get(row, "table" if row in rows else "")):
        places = list(group)
        if role == "table":
            passages += _tables([rows[row] for row in places], sheet.input_headings)
        elif role == "tiles":
            passages.append(KeyFigures(*(list(rows[row].values()) for row in places)))
        elif role == "charts":
            passages += (_charts(sheet, cells, row) for row in places[::2])
        elif role and role != "end":
            for row in places:
                name = names.get(sheet.area(row, 0), "")
                passages += _paragraph(role, rows.get(row, {}).get(0), name, sheet.sheet_only_words)
    return passages


def _rows(sheet: Sheet, width: int) -> dict[int, _Row]:
    rows: dict[int, _Row] = defaultdict(dict)
    for block in (own for own in sheet.blocks if own.area.column < width):
        for row, line in enumerate(block.values, block.area.row):
            for column, value in enumerate(line[: width - block.area.column], block.area.column):
                rows[row][column] = TableCell(value, block.style, block.area.width if block.merged else 1)
    return {row: dict(sorted(cells.items())) for row, cells in rows.items()}


def _paragraph(
    role: ParagraphRole, cell: TableCell | None, name: str, left_out: Sequence[str]
) -> Iterator[Paragraph]:
    text = cell.text if cell else ""
    for words in left_out:
        text = text.replace(words, "").strip()
    if cell and text:
        yield Paragraph("caution" if cell.style.color in (look.RED, look.DARK_AMBER) else role, text, name)


def _tables(rows: list[_Row], input_headings: Sequence[str]) -> Iterator[FlowTable]:
    """A ruled row of headings ends a header, which may have a row of groups above it."""
    ruled = [at for at, row in enumerate(rows) if any(cell.style.line == "below" for cell in row.values())]
    starts = [0, *ruled[1:]]
    for number, (start, end) in enumerate(zip(starts, [*starts[1:], len(rows)], strict=True)):
        header_rows = ruled[number] + 1 - start if ruled else 0
        header = rows[ruled[number]] if ruled else {}
        withheld = {column: cell.text for column, cell in header.items() if cell.value in input_headings}
        body = rows[start + header_rows : end] or [header]
        filled = {column for row in body for column, cell in row.items() if _is_seen(cell)}
        columns = sorted(filled - withheld.keys())
        yield FlowTable(
            [cells_in(row, columns) for row in rows[start:end]], header_rows, withheld=list(withheld.values())
        )


def _is_seen(cell: TableCell) -> bool:
    return cell.value not in (None, "") or cell.style.fill is not None


def cells_in(row: _Row, columns: Sequence[int]) -> list[TableCell]:
    """A row over these columns alone. It is blank where it has no cell."""
    starts = {column: start for start, cell in row.items() for column in range(start, start + cell.span)}
    return [
        replace(row.get(start, TableCell(None)), span=len(list(covered)))
        for start, covered in groupby(columns, lambda column: starts.get(column, column))
    ]


def _charts(sheet: Sheet, cells: Grid, title_row: int) -> ChartRow:
    assert sheet.print_area

    def width(area: Area) -> float:
        return sum(sheet.widths[column] for column in range(area.column, area.last_column + 1))

    def moved(area: Area, origin: Area) -> Area:
        return replace(area, sheet=CHART_SHEET, row=area.row - origin.row, column=area.column - origin.column)

    charts = []
    for chart in (own for own in sheet.charts if own.place.row == title_row + 2):
        place, origin = chart.place, chart.categories.cell(-1)
        lines = cells[origin.row : chart.categories.last_row + 1]
        data = [line[origin.column : origin.column + 1 + len(chart.series)] for line in lines]
        series = tuple(
            replace(own, name=moved(own.name, origin), values=moved(own.values, origin))
            for own in chart.series
        )
        title, unit = (cells[row][place.column] or "" for row in (title_row, title_row + 1))
        charts.append(
            FlowChart(
                title,
                unit,
                replace(
                    chart,
                    place=Area(CHART_SHEET, 0, 0),
                    categories=moved(chart.categories, origin),
                    series=series,
                ),
                data,
                width(place) / width(sheet.print_area),
                sum(sheet.heights.get(row, ROW_HEIGHT) for row in range(place.row, place.last_row + 1)),
            )
        )
    return ChartRow(charts)


def reworded(passage: Passage, change: Callable[[str], str]) -> Passage:
    """With `change` applied to every text in it, in the order of reading."""

    def value(cell: Cell) -> Cell:
        return change(cell) if isinstance(cell, str) else cell

    def line(cells: list[TableCell]) -> list[TableCell]:
        return [replace(cell, value=value(cell.value)) for cell in cells]

    def figure(own: FlowChart) -> FlowChart:
        title, unit, data = change(own.title), change(own.unit), [list(map(value, row)) for row in own.data]
        series = tuple(replace(each, labels=tuple(map(change, each.labels))) for each in own.chart.series)
        return replace(own, title=title, unit=unit, data=data, chart=replace(own.chart, series=series))

    if isinstance(passage, Paragraph):
        return replace(passage, text=change(passage.text))
    if isinstance(passage, KeyFigures):
        return KeyFigures(line(passage.figures), line(passage.words))
    if isinstance(passage, ChartRow):
        return ChartRow(list(map(figure, passage.charts)))
    caption, unit = change(passage.caption), change(passage.unit)
    return replace(passage, caption=caption, unit=unit, rows=list(map(line, passage.rows)))
