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
    sheet.set_widths(*widths)
    sheet.title(title)
    sheet.paragraph(1, 0, span or len(widths), note, look.NOTE)
    if invented:
        sheet.paragraph(2, 0, span or len(widths), invented, look.ALERT)
    return sheet


def kept(cell: str) -> str:
    """A cell as an argument. LibreOffice passes a lone blank as 0."""
    return f'IF(ISBLANK({cell}),"",{cell})'


def gapped(cells: str) -> str:
    """A range as an argument of an array formula. In LibreOffice a real #N/A would stop the call."""
    return f'IF(ISNA({cells}),"#N/A",{kept(cells)})'


def needed(cell: str) -> str:
    """An input in a sheet's own arithmetic, where a blank must not count as 0."""
    return f"IF(ISNUMBER({cell}),{cell},NA())"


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
