"""A table whose columns the user names, as a scenario names those of its banks. There a bracket may mark a part."""

import re
from collections.abc import Iterable, Mapping, Sequence

from finstab_xl.cells.units import is_unit, unit_in
from finstab_xl.cells.values import Cell, clean, label, name_key, show
from finstab_xl.errors import BadValue
from finstab_xl.notices import warn

_BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
# A year or a footnote's mark.
_NO_PART = re.compile(r".*(?:19|20)\d\d.*|\W*\w?\W*")


def _brackets(heading: Cell) -> list[str]:
    """The words of each bracket that states no unit."""
    return [text for text in _BRACKET.findall(label(heading)) if not (is_unit(text) or unit_in(text).power)]


def names_a_part(heading: Cell, name: str = "") -> bool:
    """Whether a bracket narrows a heading, as in Loans (households). A unit, a date or the column's `name` does not."""
    return any(
        not _NO_PART.fullmatch(text) and name_key(text) != name_key(name) for text in _brackets(heading)
    )


def wholes_first(
    header: list[Cell], spellings: Mapping[str, Sequence[str]], argument: str, top: int
) -> list[Cell]:
    """The header without the parts that would answer to a name. A lone part stands in for its whole, with a warning."""
    keys, kept = list(map(name_key, header)), list(header)
    for name, words in spellings.items():
        places = [at for at, key in enumerate(keys) if key in words]
        parts = [at for at in places if names_a_part(header[at], name)]
        if len(places) == len(parts) == 1:
            cause = f"{show(header[parts[0]])} is taken as {name}; if it is only a part of that, rename it"
            warn(f"{cause}, and otherwise remove its brackets", argument, top + 1, parts[0] + 1)
        else:
            kept = [None if at in parts else cell for at, cell in enumerate(kept)]
    return kept


def further_columns(header: list[Cell], names: Iterable[str], argument: str, top: int) -> dict[str, int]:
    """The column of each name that has one. The very heading comes first, and then one that is spelt otherwise."""
    found, typed, keys = {}, list(map(_as_typed, header)), list(map(name_key, header))
    for name in filter(None, names):
        exact, key = _as_typed(name), name_key(name)
        places = [at for at, own in enumerate(typed) if own == exact] or [
            at for at, own in enumerate(keys) if key and own == key and _marks(header[at]) == _marks(name)
        ]
        if len(places) > 1:
            both = " and ".join(show(header[at]) for at in places[:2])
            raise BadValue(
                f"found {both}, expected one column named {name}", argument, top + 1, places[1] + 1
            )
        if places:
            found[name] = places[0]
    return found


def _as_typed(cell: Cell) -> str:
    return clean(label(cell)).casefold()


def _marks(heading: Cell) -> list[str]:
    """What a heading's key loses, though it matters: 1-5y is not 15y, <1y not >1y, and (2016) not (2017)."""
    return [*re.findall(r"\d+|[<>≤≥+]", _BRACKET.sub("", label(heading))), *map(name_key, _brackets(heading))]
