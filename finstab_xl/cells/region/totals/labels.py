"""The words that call a row or a column a total or a statistic."""

import re
from enum import Enum, auto
from functools import lru_cache

from finstab_xl.cells.values import Cell, clean, remembering_text

_TOTAL_WORDS = "totals?|sum|aggregate|totale|totaal|summe|gesamt|insgesamt|celkem|razem|итого|всего"
_SCOPE = r"(?:(?:grand|sub|industry|system|sector|overall|banking|weighted|simple)\W*)*"
_OF_ALL = r"(?:\W+(?:of|for|all|the|banks|firms|industry|system|sector|banking|général|general|\d+))*\W*"
# "Total Bank" is a name, so a label counts only when it is made of these words alone.
_TOTAL = re.compile(
    rf"{_SCOPE}(?:{_TOTAL_WORDS}|all banks){_OF_ALL}|(?:grand|sub)\W*total\b.*|industry|system"
)
_STATISTIC = re.compile(rf"{_SCOPE}(?:average|avg|mean|median|minimum|maximum){_OF_ALL}")
# Among periods or countries, unlike among banks, no name is made of these words.
_BLOCK_STATISTIC = re.compile(
    r"(?:.*\W)?(?:average|avg|mean|median)(?:\W.*)?|(?:min|max|count|variance|st(?:andard|d)?\W*(?:dev\w*)?)\W*"
    r"|totals?\W+\d[\d\W]*|\d{4}\W+total"
)
# Total is also an oil company, and ALL and SUM are tickers.
_ALSO_NAMES = {"total", "sum", "all", "system", "industry"}
_SPEAKS_OF_TOTAL = re.compile(rf"\b(?:{_TOTAL_WORDS}|subtotal|all)\b")


class LabelSense(Enum):
    """What a label says of its row or column."""

    STATISTIC = auto()  # Average
    TOTAL = auto()  # Grand total
    TOTAL_OR_NAME = auto()  # Total
    HINT = auto()  # Total commercial banks


@lru_cache(2**15)
def sense_of_label(text: str) -> LabelSense | None:
    """None for a plain name."""
    words = clean(text).casefold()
    if words in _ALSO_NAMES:
        return LabelSense.TOTAL_OR_NAME
    if _STATISTIC.fullmatch(words):
        return LabelSense.STATISTIC
    if _TOTAL.fullmatch(words):
        return LabelSense.TOTAL
    return LabelSense.HINT if speaks_of_total(words) else None


def speaks_of_total(text: str) -> bool:
    """Whether a word such as total or all stands anywhere in the text."""
    return bool(_SPEAKS_OF_TOTAL.search(text.casefold()))


@remembering_text
def is_summary(cell: Cell) -> bool:
    """Whether the label of a block's row says that it sums up other rows."""
    if not isinstance(cell, str) or not re.search("[^\\W\\d]{2}", cell):
        return False
    words = clean(cell).casefold()
    return any(pattern.fullmatch(words) for pattern in (_TOTAL, _STATISTIC, _BLOCK_STATISTIC))
