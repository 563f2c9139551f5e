"""Figures and lists as a board would read them. No text here follows the machine's language."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Callable, Sequence
from contextvars import ContextVar

MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_SMALL_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
LONG_NAME = 28
MINUS = "\N{MINUS SIGN}"
# An anonymised report finds a name by its spelling. So it must see a long one before that is shortened.
STAND_IN: ContextVar[Callable[[str], str]] = ContextVar("stand_in", default=str)
# Such a report also ends a name like C or 7 with this mark, to tell it from our own words. No reader heeds it.
NAME_MARK = "\uf8f0"


def date_in_words(date: dt.date) -> str:
    return f"{date.day} {MONTHS[date.month - 1]} {date.year}"


def decimals_for(number: float, digits: int) -> int:
    """How many decimals show this many significant digits."""
    return (
        min(max(digits - 1 - math.floor(math.log10(abs(float(f"{number:.{digits}g}")))), 0), 8)
        if number
        else 0
    )


def percent_in_words(share: float, digits: int = 2) -> str:
    """At least this many significant digits. What is not quite all or none is never rounded to it."""
    decimals = decimals_for(100 * share, digits)
    while share < 1 and round(100 * share, decimals) >= 100 and decimals < 6:
        decimals += 1
    return f"{100 * share:,.{decimals}f}%".replace("-", MINUS)


def exact_percent(share: float) -> str:
    """For a figure that the user chose, such as 99.97%."""
    return f"{100 * share:.8g}%"


def signed(number: float, decimals: int) -> str:
    text = f"{abs(number):,.{decimals}f}"
    return text if not round(number, decimals) else ("+" if number > 0 else MINUS) + text


def one_in(chance: float) -> str:
    if chance > 0.1:
        return percent_in_words(chance)
    return "under 1 in a million" if chance < 1e-6 else f"1 in {float(f'{1 / chance:.2g}'):,.0f}"


def count_of(count: int, noun: str) -> str:
    """ "one bank", "three banks", "1,200 banks"."""
    number = _SMALL_NUMBERS[count] if count < len(_SMALL_NUMBERS) else f"{count:,}"
    return f"{number} {noun}" if count == 1 else f"{number} {noun}s"


def in_a_list(items: Sequence[str], most: int = 99) -> str:
    shown = [*items[:most], f"{len(items) - most:,} more"] if len(items) > most else list(items)
    if len(shown) > 2 and any(", " in item for item in shown):
        return f"{'; '.join(shown[:-1])}; and {shown[-1]}"
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def short_names(names: Sequence[str]) -> list[str]:
    """Each long name without what follows its last comma, such as a legal form, if it can still be told apart."""
    names = list(map(STAND_IN.get(), names))
    heads = [name.rpartition(", ")[0] or name if len(name) > LONG_NAME else name for name in names]
    counts = Counter(heads)
    return [head if counts[head] == 1 else name for name, head in zip(names, heads, strict=True)]


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def sentences(*texts: str | None) -> str:
    return " ".join(text for text in texts if text)


def short_date(date: dt.date) -> str:
    return f"{date.day} {month_label(date)}"


def month_label(date: dt.date) -> str:
    return f"{MONTHS[date.month - 1][:3]} {date.year}"
