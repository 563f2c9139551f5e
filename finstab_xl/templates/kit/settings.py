"""Single inputs, each with a label in words, a rule and its meaning."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from finstab_xl.cells.values import Cell
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Sheet

WIDTHS = (36, 19, 18, 66)
DATE_RULE = {"validate": "date", "criteria": ">", "value": 10_000, "error_message": "Enter a date."}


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
    """One input cell. `name` makes it a named cell, and `option` is what a formula calls it."""

    label: str
    value: Cell
    note: str
    number_format: str = "General"
    rule: dict[str, Any] | None = None
    name: str | None = None
    option: str | None = None


def settings(sheet: Sheet, row: int, heading: str, items: Sequence[Setting], name: str | None = None) -> Area:
    """A headed list in four columns of `WIDTHS`. The area of options' names and values can serve as `options`."""
    sheet.header(
        row, 0, [heading, "Option" if any(item.option for item in items) else None, "Value", "Meaning"]
    )
    for line, item in enumerate(items, row + 1):
        sheet.paragraph(line, 0, 1, item.label, look.TEXT.but(ruled=True))
        sheet.put(line, 1, item.option, look.CELL.but(color=look.GREY))
        style = look.INPUT.but(number_format=item.number_format, align="right")
        cell = sheet.put(line, 2, item.value, style, item.name)
        sheet.paragraph(line, 3, 1, item.note, look.MEANING.but(ruled=True))
        if item.rule:
            sheet.validations.append((cell, item.rule))
    area = sheet.area(row + 1, 1, len(items), 2)
    if name:
        sheet.names[name] = area
    return area
