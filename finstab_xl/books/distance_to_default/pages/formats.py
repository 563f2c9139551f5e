"""Number formats and words that the pages share."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace

from finstab_xl.books.distance_to_default.readings import MertonReading
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure
from finstab_xl.books.kit.money import Money
from finstab_xl.books.kit.page import Page
from finstab_xl.books.kit.text import BODY, SMALL
from finstab_xl.books.kit.words import MINUS, short_names
from finstab_xl.layout import look

DD_CHANGE = f"+0.00;{MINUS}0.00;0.00"
DD, DD_SCALE = f"0.00;{MINUS}0.00", f"0.0;{MINUS}0.0"
PD = look.PERCENT
REMARK_COLUMN = BODY.but(size=9, indented=True)
AVERAGES = {"weighted": "Weighted", "mean": "Mean", "median": "Median", "portfolio": "Portfolio"}
DISTANCE_UNIT = "standard deviations"
# What a distance below 0 means. The firm's assets may still exceed its debt.
LIKELY_DEFAULT = "a chance of default over 50%"
_NAME_LINE = 21


def distance_text(dd: float) -> str:
    return f"{round(dd, 2) + 0:.2f}".replace("-", MINUS)


def chance_decimals(pd: float) -> int:
    return 1 if 0.01 <= pd < 0.999 else 2


def shown_change(change: float) -> float:
    """0 for what would show as 0, so that it has no sign."""
    return 0.0 if abs(change) < 0.005 else float(change)


def title_name(name: str) -> str:
    """A title wraps, so it needs no cut name."""
    return short_names([name])[0]


def with_wrapped_names(figure: Figure, names: Sequence[str]) -> Figure:
    """For bars across that leave each name two lines."""
    lines = (textwrap.wrap(own, _NAME_LINE, max_lines=2, placeholder="…") for own in short_names(names))
    return replace(figure, categories=["\n".join(own) for own in lines])


def write_column_groups(page: Page, headings: Sequence[str], spans: Sequence[int]) -> None:
    """Shaded in turn, to show where each ends. The first of `spans` has no heading."""
    styles = [
        SMALL.but(align="center", bold=True, color=look.NAVY, fill=(look.MIST, look.PALE)[at % 2])
        for at, _ in enumerate(headings)
    ]
    page.spanned([None, *headings], [SMALL, *styles], spans)


def balance_money(context: Context, reading: MertonReading) -> Money:
    """For a page that has both assets and losses, which are far apart."""
    system = reading.system
    return context.money.fitted(max(system["expected_loss"], system["assets"] / 1e4))
