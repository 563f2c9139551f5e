"""Estimates of the room that text takes, in points. Only a word processor knows it exactly."""

import math
from collections.abc import Callable
from typing import Any

from docx.shared import Pt

# Letters' widths for each point of their size, in Calibri.
_LETTERS = {
    " \N{NO-BREAK SPACE}.,:;'ijlI": 0.25,
    "-()/frt": 0.34,
    "cszvyx": 0.43,
    "GHNOQU": 0.67,
    "mwMW%": 0.8,
}
_WIDTHS = {letter: width for letters, width in _LETTERS.items() for letter in letters}
_USUAL, _CAPITAL, _IDEOGRAPH, _LINE_HEIGHT = 0.52, 0.6, 1.0, 1.22


def text_width(text: str, size: float) -> float:
    return size * sum(
        _WIDTHS.get(own) or (_IDEOGRAPH if ord(own) > 0x2E80 else _CAPITAL if own.isupper() else _USUAL)
        for own in text
    )


def _inherited(style: Any, setting: Callable[[Any], Any], default: Any) -> Any:
    seen = []
    while style is not None and style not in seen:
        if (own := setting(style)) is not None:
            return own
        seen.append(style)
        style = style.base_style
    return default


def font_size(style: Any) -> float:
    return float(_inherited(style, lambda own: own.font.size, Pt(11)).pt)


def paragraph_height(style: Any, text: str, width: float) -> float:
    size = font_size(style)
    lines = sum(math.ceil(text_width(own, size) / width) or 1 for own in text.split("\n"))
    before = _inherited(style, lambda own: own.paragraph_format.space_before, Pt(0))
    after = _inherited(style, lambda own: own.paragraph_format.space_after, Pt(8))
    spacing = _inherited(style, lambda own: own.paragraph_format.line_spacing, 1.1)
    line = spacing * _LINE_HEIGHT * size if isinstance(spacing, float) else spacing.pt
    return float(lines * line + before.pt + after.pt)
