"""The columns that the user names elsewhere, as a scenario names those of its banks."""

from collections.abc import Iterable

from finstab_xl.cells.values import Cell, clean, label, name_key, show
from finstab_xl.errors import BadValue


def further_columns(header: list[Cell], names: Iterable[str], argument: str, top: int) -> dict[str, int]:
    """The column of each name that has one. The very heading comes first: loans (home) is not loans (abroad)."""
    found, typed, keys = {}, list(map(_as_typed, header)), list(map(name_key, header))
    for name in filter(None, names):
        exact, key = _as_typed(name), name_key(name)
        places = [at for at, own in enumerate(typed) if own == exact] or [
            at for at, own in enumerate(keys) if key and own == key and not _differ_in_signs(name, typed[at])
        ]
        if len(places) > 1:
            both = " and ".join(show(header[at]) for at in places[:2])
            raise BadValue(f"found {both}, expected one column named {name}", argument, top + 1, places[1] + 1)
        if places:
            found[name] = places[0]
    return found


def _as_typed(cell: Cell) -> str:
    return clean(label(cell)).casefold()


def _differ_in_signs(name: str, heading: str) -> bool:
    """A name may leave out a heading's unit in brackets, but its own brackets, < and > must be the heading's."""
    letters = ["".join(filter(str.isalnum, text.casefold())) for text in (name, heading)]
    signs = [[sign for sign in text if sign in "<>≤≥+"] for text in (name, heading)]
    return signs[0] != signs[1] or not letters[1].startswith(letters[0])
