"""What every template has: an About sheet, marked inputs and a Checks block."""

import csv
import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from finstab_xl.cells.values import Cell, Grid
from finstab_xl.commands import TEMPLATES
from finstab_xl.jobs.memory import LaidOut
from finstab_xl.jobs.run import FORMAT_NAME, KIND_NAME, run_job
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet

EXAMPLES = Path(__file__).parent / "data"
# Fixed, so that a build can be repeated.
_EXAMPLE_TIME = dt.datetime(2026, 12, 20, tzinfo=dt.UTC)


def example_table(name: str) -> Grid:
    """A file of `templates/data`, with its numbers as numbers and its empty fields as blanks."""

    def cell(text: str) -> Cell:
        try:
            return float(text)
        except ValueError:
            return text or None

    with (EXAMPLES / name).open(encoding="utf-8", newline="") as file:
        return [[cell(text) for text in row] for row in csv.reader(file)]


def about(key: str, purpose: str, steps: Sequence[str], source: str, departures: Sequence[str]) -> Sheet:
    template = next(template for template in TEMPLATES if template.key == key)
    sheet = Sheet("About")
    sheet.title(template.title, [22, 110])
    sections = {
        "Purpose": [purpose],
        "Steps": [f"{number}. {step}" for number, step in enumerate(steps, 1)],
        "Colours": ["Cells with blue text on yellow are inputs. All others are formulas or results."],
        "Source": [source],
        "Departures": departures,
        "Sharing": [
            "The formulas need the FinStab add-in, in Excel for Windows or in LibreOffice. "
            "For readers without it, send a values-only copy. "
            "Long tables print only their first rows: for more, widen the sheet's print area."
        ],
    }
    row = 2
    for heading, paragraphs in sections.items():
        sheet.put(row, 0, heading, look.HEADING)
        for paragraph in paragraphs:
            sheet.paragraph(row, 1, 1, paragraph)
            row += 1
        row += 1
    for offset, (text, value, name) in enumerate(
        [("Workbook kind", key, KIND_NAME), ("Format version", template.format, FORMAT_NAME)]
    ):
        sheet.put(row + offset, 0, text, look.NOTE)
        sheet.put(row + offset, 1, value, look.NOTE, name)
    return sheet


def between(low: float, high: float, kind: str = "decimal") -> dict[str, Any]:
    """A validation rule. Use the kind "integer" for whole numbers."""
    message = f"Enter a {'whole ' if kind == 'integer' else ''}number from {low:,.12g} to {high:,.12g}."
    return {
        "validate": kind,
        "criteria": "between",
        "minimum": low,
        "maximum": high,
        "error_message": message,
    }


def one_of(*words: str) -> dict[str, Any]:
    return {"validate": "list", "source": list(words)}


@dataclass(frozen=True)
class Setting:
    """One input cell with its label and explanation. `name` makes it a named range."""

    label: str
    value: Cell
    note: str
    number_format: str = "General"
    rule: dict[str, Any] | None = None
    name: str | None = None


def settings(sheet: Sheet, row: int, heading: str, items: Sequence[Setting], name: str | None = None) -> Area:
    """A headed list in the first three columns. The area of its labels and values can serve as `options`."""
    sheet.header(row, 0, [heading, "Value", "Meaning"])
    for line, item in enumerate(items, row + 1):
        sheet.put(line, 0, item.label, look.CELL)
        style = look.INPUT.but(number_format=item.number_format, align="right")
        cell = sheet.put(line, 1, item.value, style, item.name)
        sheet.paragraph(line, 2, 1, item.note, look.MEANING.but(ruled=True))
        if item.rule:
            sheet.validations.append((cell, item.rule))
    area = sheet.area(row + 1, 0, len(items), 2)
    if name:
        sheet.names[name] = area
    return area


def input_table(
    sheet: Sheet, row: int, column: int, table: Grid, room: int, formats: Sequence[str], name: str
) -> Area:
    """A named table of input cells: the header and rows of `table`, then blank rows up to `room`."""
    header, *rows = table
    rows = [[*line, *[None] * (len(header) - len(line))] for line in [*rows, *[[]] * (room - len(rows))]]
    return sheet.table(row, column, header, rows, formats, name, look.INPUT)


def header_where_filled(sheet: Sheet, area: Area) -> None:
    """Colour those cells of an area's first row that hold a name. An array formula has only one style."""
    colours = {"bg_color": look.NAVY, "font_color": "#FFFFFF", "bold": True}
    sheet.highlight(area.rows(0), f"LEN({area.cell(0).a1})>0", colours)


def overflow(table: Area, check: str) -> str:
    """A check formula that first makes sure that nothing was pasted past the end of an input table."""
    beyond = f"{table.rows(table.height).ref},{table.columns(table.width).ref}"
    message = (
        f"Error: {table.sheet} has values past the yellow cells. Insert rows or columns among those first."
    )
    return f'=IF(COUNTA({beyond})>0,"{message}",{check.removeprefix("=")})'


def checks(sheet: Sheet, row: int, width: int, findings: Sequence[tuple[str, str]], lines: int = 4) -> Area:
    """A Checks block. Each finding is a label and a formula that gives "OK" or says what is wrong."""
    sheet.put(row, 0, "Checks", look.HEADING)
    for line, (text, formula) in enumerate(findings, row + 1):
        sheet.put(line, 0, text, look.TEXT.but(ruled=True))
        fallback = "Cannot check: an input holds an error value, or the FinStab add-in is not loaded."
        guarded = Expression(f'=IFERROR({formula.removeprefix("=")},"{fallback}")')
        sheet.paragraph(line, 1, width - 1, guarded, look.ALERT.but(bold=False, ruled=True), lines)
    area = sheet.area(row + 1, 1, len(findings))
    for start, color in (("OK", look.GREEN), ("Warning", look.AMBER)):
        rule = {"type": "text", "criteria": "begins with", "value": start, "format": {"font_color": color}}
        sheet.highlights.append((area, rule))
    return area


def example_run(key: str, sheets: Sequence[Sheet]) -> list[Sheet]:
    """The result sheets that the template's button writes for its example data."""
    template = next(template for template in TEMPLATES if template.key == key)
    return run_job(str(template.job), LaidOut(template.file, sheets), live=True, time=_EXAMPLE_TIME).sheets
