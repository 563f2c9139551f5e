"""A figure for each indicator, in their order or beside their names: weights and denominators."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.lists import Key, by_name, find_list
from finstab_xl.cells.numbers import NON_NEGATIVE, Bounds
from finstab_xl.cells.values import is_empty, name_key
from finstab_xl.cells.vectors import Vector
from finstab_xl.errors import BadValue, FinstabError, OutOfRange
from finstab_xl.notices import gathering, warn


def find_per_indicator(
    value: Any, argument: str, names: Sequence[str], known: Mapping[str, str]
) -> Vector | None:
    """The values as they lie, or None where none are given. `known` has the indicator that each spelling means."""
    return None if is_empty(value, argument) else find_list(value, argument, names, spelling_key(known))


def spelling_key(known: Mapping[str, str]) -> Key:
    return lambda name: name_key(known.get(name_key(name), name))


def per_indicator(given: Vector, names: Sequence[str], known: Mapping[str, str], bounds: Bounds) -> Floats:
    """One figure for each of `names`."""
    if len(found := given.numbers(bounds)) != len(names):
        cause = f"found {len(found)} {given.argument}, expected {len(names)}: one for each indicator"
        raise BadValue(cause, given.argument)
    return by_name(given, names, "indicator", spelling_key(known)).numbers(bounds)


def read_indicator_weights(value: Any, names: Sequence[str], known: Mapping[str, str]) -> Floats | None:
    """One weight for each of `names`, adding to 1. None where none are given."""
    if (given := find_per_indicator(value, "weights", names, known)) is None:
        return None
    weights = per_indicator(given, names, known, NON_NEGATIVE)
    total = float(weights.sum())
    if not np.isfinite(total):
        raise OutOfRange("found weights too large to add up, expected fractions", "weights")
    if not total:
        raise OutOfRange("found only zeros, expected a weight above 0", "weights")
    if not np.isclose(total, [1, 100], rtol=1e-9).any():
        warn(f"the weights add to {total:.6g}, and are rescaled to add to 1", "weights")
    return weights / total


def without_weight(value: Any, names: Sequence[str], known: Mapping[str, str]) -> list[str]:
    """The indicators whose weight is 0. Weights that cannot be read are left for `read_indicator_weights` to refuse."""
    try:
        with gathering():
            weights = read_indicator_weights(value, names, known)
    except FinstabError:
        return []
    return [] if weights is None else [name for name, own in zip(names, weights, strict=True) if not own]
