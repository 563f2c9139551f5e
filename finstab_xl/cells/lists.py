"""Lists: a value for each of some names, in their order or beside them."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.region.line import shape_by_dates, shape_by_heading, shape_by_names
from finstab_xl.cells.units import split_unit
from finstab_xl.cells.values import Cell, Grid, as_grid, is_blank, label, name_key, show, trimmed
from finstab_xl.cells.vectors import Vector, is_one_line, vector_in
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice
from finstab_xl.notices import first_few, report
from finstab_xl.panel import find_firms, firm_key

Key: TypeAlias = Callable[[str], str]


def without_unit(name: str) -> str:
    return firm_key(split_unit(name)[0])


def named_shape(grid: Grid, names: Sequence[str], key: Key = without_unit) -> Grid | None:
    """The shape in which to find a list, if a line of the grid has some of `names`."""
    keys, coded = set(map(key, names)) - {""}, any(map(looks_numeric, names))
    return shape_by_names(grid, lambda cell: (coded or type(cell) is str) and key(label(cell)) in keys)


def find_list(
    value: Any,
    argument: str,
    names: Sequence[str],
    key: Key = without_unit,
    *,
    counts: Collection[int] = (),
    is_heading: Callable[[Cell], bool] = lambda cell: False,
    words: bool = False,
    corner: bool = True,
) -> Vector:
    """The values as they lie, with any names beside them. Names with one `key` are the same.

    A line that has one of `counts` cells is taken whole. Where values may be `words`, a heading must be a known one.
    With `corner`, a row may start with a blank or a mark that lies above a block's labels.
    """
    whole = as_grid(value, argument)
    if not is_one_line(grid := trimmed(whole)):
        if shape := named_shape(grid, names, key):
            return vector_in(whole, grid, argument, header=True, shape=shape)
    elif counts or words:
        plain = vector_in(whole, grid, argument)
        first, *rest = plain.cells
        spare = len(rest) in counts and len(plain.cells) not in counts
        # "Group (A)" and "Group (B)" are names, though both read as "group".
        headed = is_heading(first) and bool(rest) and name_key(first) not in map(name_key, rest)
        gap = is_blank(first) or (isinstance(first, str) and not (words or looks_numeric(first)))
        may_lead = (is_words(first) and not words) or (gap and (corner or not plain.across))
        if headed or (spare and may_lead):
            plain = plain.without_first()
        if len(plain.cells) in counts or (words and not any(map(is_heading, plain.cells)) and not headed):
            return plain
    shape = shape_by_heading(grid, is_heading) if words else None
    found = vector_in(whole, grid, argument, header=True, shape=shape)
    return vector_in(whole, grid, argument) if words and not (shape or found.names) else found


def by_name(vector: Vector, names: Sequence[str], noun: str, key: Key = without_unit) -> Vector:
    """The vector in the order of `names`, if it has names of its own. One that it lacks or repeats is a fault."""
    if vector.names is None or vector.names == list(names):
        return vector
    own, places = vector.names, _places(names, vector.names, key)
    uses = Counter(map(firm_key, own))
    faults: dict[int, FinstabError] = {}
    for index, (name, at) in enumerate(zip(names, places, strict=True)):
        if at is None:
            cause = f"found no value for {name}, expected one for each {noun}"
            faults[index] = Missing(cause, vector.argument)
        elif uses[firm_key(own[at])] > 1:
            cause = f"found {show(own[at])} twice, expected each {noun} once"
            faults[index] = vector.locate(BadValue(cause), at)
    used = {firm_key(own[at]) for at in places if at is not None}
    filled = (at for at, cell in enumerate(vector.cells) if not is_blank(cell))
    if spare := [at for at in filled if firm_key(own[at]) not in used]:
        listed = first_few([show(own[at]) for at in spare], 3)
        cause = f"left out, since no {noun} has that name: {listed}; check the spelling"
        report(vector.locate(Notice(cause), spare[0]))
    cells = [None if index in faults else vector.cells[at or 0] for index, at in enumerate(places)]
    rows = [vector.places[at or 0] for at in places]
    return replace(vector, cells=cells, places=rows, names=list(names), faults=faults)


def _places(wanted: Sequence[str], names: Sequence[str], key: Key) -> list[int | None]:
    """As `find_firms`, or failing that by a key that one name on each side has."""
    keys, own = list(map(key, wanted)), list(map(key, names))
    uses = Counter([*keys, *own])
    alone = {each: place for place, each in enumerate(own) if uses[each] == 2}
    return [
        alone.get(each) if at is None else at
        for each, at in zip(keys, find_firms(wanted, names), strict=True)
    ]


def read_dates(value: Any, argument: str) -> Vector:
    """A row or a column of dates, below any title and heading."""
    whole = as_grid(value, argument)
    grid = trimmed(whole)
    shape = shape_by_dates(grid, one_line=is_one_line(grid))
    return vector_in(whole, grid, argument, header=True, shape=shape)
