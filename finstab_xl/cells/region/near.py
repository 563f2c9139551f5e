"""Headings that are nearly a wanted name: a plural, a slip of the keys, a word more or a word less."""

import re
from collections.abc import Collection, Sequence
from difflib import SequenceMatcher

from finstab_xl.cells.values import Cell, label, name_key, show

# With one of these a heading means something else than the name inside it.
_OTHER_MEANING = {"un", "non", "not", "ex", "ratio", "share", "growth", "change", "vol", "volatility", "to"}
_LONGEST = 60


def nearest_heading(
    header: Sequence[Cell], name: str, spellings: Sequence[str] = (), taken: Collection[int] = ()
) -> int | None:
    """The column, not among those `taken`, whose heading is nearly `name` or one of its other spellings."""
    free = {place: cell for place, cell in enumerate(header) if place not in taken and _is_short_text(cell)}
    keys = [name_key(name), *spellings]
    misspelt = (place for place, cell in free.items() if any(_misspelt(name_key(cell), key) for key in keys))
    reworded = (place for place, cell in free.items() if _reworded(_words(cell), _words(name)))
    return next(misspelt, next(reworded, None))


def rename(heading: Cell, name: str) -> str:
    """The cure for a heading that is nearly right."""
    return f"if {show(heading)} means {name}, rename it so"


def _is_short_text(cell: Cell) -> bool:
    """A sentence is a title, though it may hold the name."""
    return isinstance(cell, str) and len(cell) <= _LONGEST and bool(name_key(cell))


def _misspelt(found: str, key: str) -> bool:
    if found.removesuffix("s") == key.removesuffix("s"):
        return True
    if found.removeprefix("un").removeprefix("non") == key or re.sub(r"\d", "", found) != found:
        return found.rstrip("0123456789") == key
    if len(key) > 2 and len(found) == len(key) and sorted(found) == sorted(key):
        return sum(one != other for one, other in zip(found, key, strict=True)) == 2
    return len(key) > 3 and SequenceMatcher(None, found, key).ratio() >= (0.87 if len(key) > 7 else 0.82)


def _words(cell: Cell) -> set[str]:
    text = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label(cell)))
    return {word.removesuffix("s") for word in re.findall(r"[^\W_]+", text.casefold())}


def _reworded(found: set[str], wanted: set[str]) -> bool:
    if found < wanted:
        return len(wanted - found) == 1 and not found <= {"total", "asset", "on", "to"}
    extra = found - wanted
    return wanted <= found and len(extra) <= 3 and not extra & _OTHER_MEANING
