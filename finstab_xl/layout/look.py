"""The one look that every sheet shares."""

from dataclasses import dataclass, replace
from typing import Any, Literal

FONT = "Calibri"
NAVY, BLUE, RED, AMBER, GREEN, GREY = "#1F3864", "#2F6FB5", "#C0392B", "#D98E04", "#2E7D4F", "#6B7280"
RULE = "#D5D9E0"
# A page has one strong colour, these two pale ones, and red for alarm.
PALE, MIST = "#A9C4E4", "#DCE7F4"
# Behind a chart, for a crisis.
SHADE = "#E3E5E9"
# For text, which needs a contrast of 4.5 to 1.
DARK_AMBER = "#8F5B00"
Role = Literal["summary", "guide", "checks", "input", "result", "optional", "run", "paper", "workings"]
TABS: dict[Role, str] = {
    "summary": NAVY,
    "guide": GREY,
    "checks": RED,
    "input": DARK_AMBER,
    "result": BLUE,
    "optional": "#14707C",
    "run": GREEN,
    "paper": "#7B52AB",
    "workings": GREY,
}


@dataclass(frozen=True)
class Style:
    """`number_format` is in Excel's English notation. `ruled` draws a thin line around each cell.

    `line` draws one above or below the cells.
    """

    number_format: str = "General"
    bold: bool = False
    italic: bool = False
    size: int = 10
    color: str = "#1F2937"
    fill: str | None = None
    align: Literal["left", "center", "right"] | None = None
    wrap: bool = False
    ruled: bool = False
    indented: bool = False
    line: Literal["above", "below"] | None = None

    def but(self, **changes: Any) -> "Style":
        return replace(self, **changes)


PLAIN = Style()
TITLE = Style(bold=True, size=16, color=NAVY)
HEADING = Style(bold=True, size=12, color=NAVY)
NOTE = Style(italic=True, color=GREY, wrap=True, align="left")
TEXT = Style(wrap=True, align="left")
ALERT = Style(bold=True, color=RED, wrap=True, align="left")
HEADER = Style(bold=True, color="#FFFFFF", fill=NAVY, align="center", wrap=True, ruled=True)
CELL = Style(ruled=True)
KEY_FIGURE = Style(bold=True, fill="#E8EFF8", ruled=True)
INPUT = Style(color="#1A46C4", fill="#FFF9E0", ruled=True)

PERCENT = "0.00%"
# For a cell to type in. LibreOffice adds a % to what is typed in a plain percentage's cell, so 1% would become 1%%.
TYPED_PERCENT = "[<-9]General;[<0]-0.00#%;0.00#%"
AMOUNT = "#,##0.00"
COUNT = "#,##0"
DECIMAL = "0.000"
DATE = "yyyy-mm-dd"


def amount_format(largest: float) -> str:
    """A format that shows amounts of this size, whichever unit they are in."""
    return COUNT if largest >= 1e5 else AMOUNT if largest >= 10 else "0.0000"
