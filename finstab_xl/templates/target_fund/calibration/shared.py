"""What the calibration sheets have in common."""

import datetime as dt
from collections.abc import Sequence

from finstab_xl.cells.values import Grid
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Sheet
from finstab_xl.templates import parts

STATES = ("Current", "Through the cycle", "Crisis")
STUDY = "O'Keefe and Ufier (2016)"
PERCENT = look.CELL.but(number_format=look.PERCENT, align="right")
WORKING = look.NOTE.but(wrap=False)
KEY_PERCENT = look.KEY_FIGURE.but(number_format=look.PERCENT, align="right")


def start(
    name: str, title: str, widths: Sequence[float], note: str, invented: str = "", span: int = 0
) -> Sheet:
    """A sheet with its title, a note, and a line in red if its data are invented."""
    sheet = Sheet(name, landscape=False)
    sheet.title(title, widths)
    sheet.subtitle(span or len(widths), note)
    if invented:
        sheet.paragraph(2, 0, span or len(widths), invented, look.ALERT)
    return sheet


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
