"""A table's header: the row with the most of the wanted names."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from finstab_xl.cells.region.header.further import further_columns, wholes_first
from finstab_xl.cells.region.header.lines import SEARCH_ROWS
from finstab_xl.cells.region.near import nearest_heading, rename
from finstab_xl.cells.values import Cell, Grid, is_blank, name_key, show
from finstab_xl.errors import BadValue
from finstab_xl.notices import first_few, warn

Spellings: TypeAlias = Mapping[str, Sequence[str]]


def header_by_names(
    grid: Grid,
    argument: str,
    spellings: Spellings,
    required: Sequence[str],
    further: Sequence[str] | None = None,
) -> tuple[int, dict[str, int]]:
    """The row that has the most of these names, each under any of its spellings, and their columns.

    The columns of any `further` names come too, where the row has them.
    """
    by_row = [_names_in(line, spellings) for line in grid[:SEARCH_ROWS]]
    row = max(range(len(by_row)), key=lambda row: len(by_row[row]))
    found, named = by_row[row], {}
    if further is not None:
        found = _names_in(wholes_first(grid[row], spellings, argument, row), spellings)
        named = further_columns(grid[row], further, argument, row)
    near = _near_misses(grid[row], spellings, required, found, named.values())
    if absent := [name for name in required if name not in found]:
        raise BadValue(_lacking(grid[row], absent, near), argument, row + 1)
    _warn_of_unread(grid, argument, row, near)
    _refuse_second_columns(found, argument, row)
    return row, {name: places[0] for name, places in found.items()} | named


def _names_in(line: list[Cell], spellings: Spellings) -> dict[str, list[int]]:
    """Each name's columns, under the first of its spellings that the row has, since that is the best."""
    places: dict[str, list[int]] = {}
    for index, cell in enumerate(line):
        if isinstance(cell, str):
            places.setdefault(name_key(cell), []).append(index)
    keys = {name: next(filter(places.__contains__, words), None) for name, words in spellings.items()}
    return {name: places[key] for name, key in keys.items() if key is not None}


def _known_headings(header: list[Cell], spellings: Spellings) -> set[int]:
    """A second heading for something that was found, such as name beside bank, is no slip."""
    known = {word for words in spellings.values() for word in words}
    return {place for place, cell in enumerate(header) if name_key(cell) in known}


def _near_misses(
    header: list[Cell],
    spellings: Spellings,
    required: Sequence[str],
    found: Mapping[str, object],
    used: Iterable[int] = (),
) -> dict[str, int]:
    """The heading that is nearly each absent name. A heading serves one name, so the required choose first."""
    taken = {*_known_headings(header, spellings), *used}
    near = {}
    for name in sorted(spellings, key=lambda name: name not in required):
        if name not in found and (place := nearest_heading(header, name, spellings[name], taken)) is not None:
            near[name] = place
            taken.add(place)
    return near


def _lacking(header: list[Cell], absent: list[str], near: Mapping[str, int]) -> str:
    """A refusal lists the headings and any cure, so that the user need not guess."""
    cures = "".join(f"; {rename(header[near[name]], name)}" for name in absent if name in near)
    present = first_few([show(cell) for cell in header if not is_blank(cell)], 12)
    return f"found no column named {' or '.join(absent)}; the header has {present}{cures}"


def _warn_of_unread(grid: Grid, argument: str, top: int, near: Mapping[str, int]) -> None:
    """A misspelt optional column changes the result only if it holds something."""
    for name, place in near.items():
        if any(not is_blank(line[place]) for line in grid[top + 1 :]):
            cause = f"this column is not read, so the result is without {name}"
            warn(f"{cause}; {rename(grid[top][place], name)}", argument, top + 1, place + 1)


def _refuse_second_columns(found: Mapping[str, list[int]], argument: str, top: int) -> None:
    """Nothing shows which of two columns of one name is meant."""
    for name, places in found.items():
        if len(places) > 1:
            cause = f"found a second column named {name}, expected one"
            raise BadValue(cause, argument, top + 1, places[1] + 1)
