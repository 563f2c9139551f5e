"""What the calibration sheets have in common."""

import datetime as dt
from collections.abc import Sequence

from finstab_xl.cells.values import Grid
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates import parts
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.checks import colour_findings
from finstab_xl.templates.kit.settings import Setting
from finstab_xl.templates.target_fund.inputs import sound

STATES = ("Current", "Through the cycle", "Crisis")
STUDY = "O'Keefe and Ufier (2016)"
PERCENT = look.CELL.but(number_format=look.PERCENT, align="right")
WORKING = look.NOTE.but(wrap=False)
KEY_PERCENT = look.KEY_FIGURE.but(number_format=look.PERCENT, align="right")


def start(
    book: Book, name: str, title: str, widths: Sequence[float], note: str, check: str, feeds: Sequence[str]
) -> Sheet:
    """An optional sheet with its title, a note, the line about example data, and what its part awaits."""
    sheet = Sheet(name, role="optional")
    sheet.title(title, widths)
    sheet.subtitle(len(widths), note)
    if feeds:
        book.banner(sheet, 2, len(widths), feeds)
    finding = sheet.paragraph(3, 0, len(widths), Expression(f"={check}"), look.ALERT.but(bold=False), 3)
    colour_findings(sheet, finding)
    return sheet


def data_sheet(
    book: Book,
    name: str,
    title: str,
    note: str,
    example: Grid,
    room: tuple[int, int],
    formats: Sequence[str],
    header: Sequence[str] | None = None,
) -> Sheet:
    sheet = book.input_sheet(
        name,
        title,
        note,
        example,
        ask=f"{title} has no data.",
        room=room,
        formats=formats,
        widths=[26, 17],
        header=header,
    )
    sheet.role, sheet.purpose = "optional", note.partition(". ")[0]
    return sheet


def gated(check: str, formula: str) -> str:
    """The formula, or empty text while its part has no data or an error."""
    return f'=IF({sound(check)},{formula.removeprefix("=")},"")'


def worst_of(findings: Sequence[str], otherwise: str = '"OK"') -> str:
    """A formula for the first error among these cells, or else the first warning, or else `otherwise`."""
    worst = otherwise
    for test in ('{}<>"OK"', 'LEFT({},5)="Error"'):
        for cell in reversed(findings):
            worst = f"IF({test.format(cell)},{cell},{worst})"
    return worst


def dated(file: str, column: int) -> Grid:
    header, *rows = parts.example_table(file)
    return [
        header,
        *([*row[:column], dt.date.fromisoformat(row[column]), *row[column + 1 :]] for row in rows),
    ]


def labels(sheet: Sheet, row: int, column: int, names: Sequence[str]) -> Area:
    return sheet.grid(row, column, [[name] for name in names])


def result_header(sheet: Sheet, area: Area) -> None:
    """Colour the first row of an array result, which has one style throughout, as a header."""
    form = {"bold": True, "font_color": look.HEADER.color, "bg_color": look.HEADER.fill}
    sheet.highlights.append((area.rows(0), {"type": "no_errors", "format": form}))


def wide_settings(
    sheet: Sheet, row: int, heading: str, items: Sequence[Setting], name: str | None = None
) -> None:
    """Settings above a table: label, value, and the meaning across the next four columns."""
    sheet.header(row, 0, [heading, "Value"])
    for line, item in enumerate(items, row + 1):
        sheet.put(line, 0, item.label, look.CELL)
        style = look.INPUT.but(number_format=item.number_format, align="right")
        cell = sheet.put(line, 1, item.value, style, item.name)
        sheet.paragraph(line, 2, 4, item.note, look.MEANING)
        if item.rule:
            sheet.validations.append((cell, item.rule))
    if name:
        sheet.names[name] = sheet.area(row + 1, 0, len(items), 2)


def filled_column(table: str, heading: str, first: int = 2) -> str:
    """A formula for the filled part of an input's column, from its row `first`."""
    at = f'MATCH("{heading}",INDEX({table},1,0),0)'
    return f"INDEX({table},{first},{at}):INDEX({table},MAX({table}_rows,2),{at})"
