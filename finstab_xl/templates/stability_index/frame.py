"""What the sheets of this workbook share: their top rows, growing tables and charts over time."""

from collections.abc import Sequence

from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.stability_index.workings import PERIODS, NamedRanges

HEADER_ROW = 4
PRINTED_PERIODS, PRINTED_INDICATORS = 40, 20
_NOTE_WIDTH = 160


def headed(name: str, title: str, widths: Sequence[float], *notes: str) -> Sheet:
    """A sheet with notes under its title, no wider than a screen."""
    sheet = Sheet(name)
    sheet.title(title, widths)
    for row, note in enumerate(notes, 1):
        sheet.paragraph(row, 0, _note_columns(widths), note, look.NOTE)
    sheet.heights[HEADER_ROW - 1] = 6
    return sheet


def result_sheet(name: str, title: str, widths: Sequence[float], note: str) -> Sheet:
    """A headed sheet that also says which signs are in force, and whether a check has failed."""
    sheet = headed(name, title, widths, note)
    sheet.paragraph(2, 0, _note_columns(widths), Expression("=status_line"), look.TEXT.but(bold=True))
    rule = {"type": "text", "criteria": "containing", "value": "Checks", "format": {"font_color": look.RED}}
    sheet.highlights.append((sheet.area(2, 0), rule))
    sheet.freeze = (HEADER_ROW + 1, 1)
    return sheet


def _note_columns(widths: Sequence[float]) -> int:
    return max(count for count in range(1, len(widths) + 1) if sum(widths[:count]) <= _NOTE_WIDTH)


def figures(number_format: str) -> look.Style:
    return look.Style(number_format=number_format, align="right")


def period_column(sheet: Sheet, labels: str = "nigeria_labels", row: int = HEADER_ROW) -> None:
    sheet.header(row, 0, ["Period"])
    sheet.array(sheet.area(row + 1, 0, PERIODS), f"={labels}", look.PLAIN.but(bold=True))


def line(
    work: NamedRanges, name: str, values: Area, color: str, *, dashed: bool = False, secondary: bool = False
) -> Series:
    label = work.rows(f"legend_{len(work.sheet.names)}", [[name]])
    return Series(label, values, color, dashed=dashed, secondary=secondary)


def time_chart(
    title: str, place: Area, time: Area, series: Sequence[Series], y: Axis, y2: Axis | None = None
) -> Chart:
    """A scatter chart, because its axis ends with the data."""
    years = Axis(number_format="General")
    return Chart(title, "scatter", place, time, tuple(series), years, y, y2 or Axis(), axis_at_foot=True)
