"""A figure for each indicator, in their order or beside their names: weights and denominators."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.number_text import is_words
from finstab_xl.cells.numbers import NON_NEGATIVE, Bounds
from finstab_xl.cells.values import as_grid, label, name_key, trimmed
from finstab_xl.cells.vectors import read_vector
from finstab_xl.errors import BadValue, Missing, OutOfRange
from finstab_xl.notices import warn

Listed = tuple[list[Any] | None, Floats]


def listed(value: Any, argument: str, noun: str, bounds: Bounds = NON_NEGATIVE) -> Listed | None:
    """The names, if there are any, and the figures. None where none are given."""
    grid = trimmed(as_grid(value, argument))
    if not grid:
        return None
    if len(grid) > 1 and len(grid[0]) == 2 and all(is_words(row[0]) for row in grid):
        labels, cells = [row[0] for row in grid], [[row[1]] for row in grid]
    elif len(grid) == 2 and len(grid[0]) > 1 and all(map(is_words, grid[0])):
        labels, cells = grid[0], [grid[1]]
    else:
        return None, read_vector(grid, argument, header=True).numbers(bounds)
    vector = read_vector(cells, argument, header=True)
    figures = vector.numbers(bounds)
    if len(figures) + vector.places[0] < len(labels):
        raise Missing(f"found a blank for {label(labels[-1])}, expected a {noun}", argument, len(labels))
    return labels[vector.places[0] :], figures


def in_order(given: Listed, names: Sequence[str], known: Mapping[str, str], noun: str) -> Floats:
    """One figure for each of `names`. `known` has the indicator that each spelling means."""
    (labels, figures), argument = given, f"{noun}s"
    if len(figures) != len(names):
        raise BadValue(
            f"found {len(figures)} {argument}, expected {len(names)}: one for each indicator", argument
        )
    if labels is None:
        return figures
    keys = [name_key(known.get(name_key(cell), cell)) for cell in labels]
    if lacking := [name for name in names if name_key(name) not in keys]:
        raise BadValue(f"found no {noun} named {lacking[0]}", argument)
    return figures[[keys.index(name_key(name)) for name in names]]


def read_weights(value: Any, names: Sequence[str], known: Mapping[str, str]) -> Floats | None:
    """One weight for each of `names`, adding to 1. None where none are given."""
    if (given := listed(value, "weights", "weight")) is None:
        return None
    weights = in_order(given, names, known, "weight")
    total = float(weights.sum())
    if not np.isfinite(total):
        raise OutOfRange("found weights too large to add up, expected fractions", "weights")
    if not total:
        raise OutOfRange("found only zeros, expected a weight above 0", "weights")
    if not np.isclose(total, [1, 100], rtol=1e-9).any():
        warn(f"the weights add to {total:.6g}, and are rescaled to add to 1", "weights")
    return weights / total
