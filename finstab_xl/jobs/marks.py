"""The lines under a result sheet's title: that it is an old copy, and that example data fed it."""

from collections.abc import Sequence
from dataclasses import replace

from finstab_xl.jobs.keeping import OLD
from finstab_xl.layout import look
from finstab_xl.layout.sheet import DEFAULT_WIDTH, Expression, Sheet, StyledRange

# This name is a constant. A copied sheet gets its own version of any name that points into it.
STAMP = "finstab_run_stamp"
_LONGEST_TEXT = 250  # in a formula


def example_notice(inputs: Sequence[str]) -> str:
    return f"EXAMPLE DATA, not yours, fed this run: {', '.join(inputs)}." if inputs else ""


def mark(sheet: Sheet, stamp: str | None, notice: str) -> None:
    """Add both to whatever the second row says. Without a `stamp` no later run can outdate the sheet."""
    if any(notice in str(own.values[0][0]) for own in _in_row(sheet, 2)):
        notice = ""  # `record` has said it there, since its status line must be empty while current
    if not (stamp or notice):
        return
    found = _in_row(sheet, 1)
    if not found:
        sheet.paragraph(1, 0, max(min(len(sheet.widths), 8), 1), "", look.ALERT)
        found = [sheet.blocks[-1]]
    line = found[0]
    said = line.values[0][0]
    if line.area.height > 1 or (line.area.width > 1 and not line.merged):
        return
    text = notice if isinstance(said, Expression) else f"{notice} {said or ''}".strip()
    value: str | Expression = text
    if stamp:
        formula = _quoted(text)
        if isinstance(said, Expression):
            formula = f'TRIM({said.text[1:]}&" "&{formula})' if text else said.text[1:]
        value = Expression(f'=IF({STAMP}="{stamp}",{formula},"{OLD}")')
    style = look.ALERT if notice else line.style
    sheet.blocks = [
        replace(own, values=[[value]], style=style) if own is line else own for own in sheet.blocks
    ]
    room = sum(
        sheet.widths.get(at, DEFAULT_WIDTH) for at in range(line.area.column, line.area.last_column + 1)
    )
    lines = 1 + int((len(text) + len(OLD) * (isinstance(said, Expression) or not text)) / room)
    sheet.heights[1] = max(sheet.heights.get(1, 0), 13.5 * lines + 3)


def _in_row(sheet: Sheet, row: int) -> list[StyledRange]:
    return [block for block in sheet.blocks if block.area.row <= row <= block.area.last_row]


def _quoted(text: str) -> str:
    pieces = [text[at : at + _LONGEST_TEXT] for at in range(0, len(text) or 1, _LONGEST_TEXT)]
    return "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)
