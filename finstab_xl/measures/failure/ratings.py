"""Ratings and states of the economy, and the published failure rate of each pair."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from finstab_xl import limits
from finstab_xl.cells import options as option
from finstab_xl.cells.results import error_cell
from finstab_xl.cells.values import (
    Cell,
    as_grid,
    error_text,
    failure_of,
    is_blank,
    label,
    name_key,
    show,
    trimmed,
)
from finstab_xl.errors import BadValue, Missing
from finstab_xl.models.failure import published
from finstab_xl.notices import warn

_STATES = {name_key(name): index for index, name in enumerate(published.STATES)} | {"ttc": 1, "longterm": 1}
RATING_OPTIONS = {
    "scale": option.choice("individual", "long_term", help="Ratings run from A to E, or from AAA to C."),
    "cap": option.flag(True, "Cap the rates of the bands A and A/B at that of B."),
}


def read_ratings(rating: Any, state: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    """The cells of both ranges, in one shape."""
    grids = [
        np.array(trimmed(as_grid(value, name)) or [[None]], dtype=object)
        for name, value in (("rating", rating), ("state", state))
    ]
    try:
        grades, states = np.broadcast_arrays(*grids)
    except ValueError:
        raise BadValue(
            "found a range of another shape than rating, expected one state or one for each", "state"
        ) from None
    limits.require(grades.size, limits.RESULT_CELLS, "cells of result")
    return grades, states


def rating_pds(grades: NDArray[Any], states: NDArray[Any], options: dict[str, Any]) -> Any:
    long_term = options["scale"] == "long_term"
    rates = [published.rating_rates(index, long_term=long_term, cap=options["cap"]) for index in range(3)]
    other = published.rating_rates(0, long_term=not long_term, cap=False)

    def rate(grade: Cell, when: Cell, row: int | None) -> Any:
        key = "".join(label(grade).upper().split()).replace("−", "-").replace("–", "-").removesuffix("BANKS")
        hint = "; it is on the other scale, see the option scale" if key in other else ""
        for argument, cell, known, expected in (
            ("rating", grade, key in rates[0], f"one of {', '.join(rates[0])}{hint}"),
            ("state", when, name_key(when) in _STATES, f"one of {', '.join(published.STATES)}"),
        ):
            if error := error_text(cell):
                return error_cell(failure_of(error, expected).at(argument, row))
            if not known:
                kind = Missing if is_blank(cell) else BadValue
                return error_cell(kind(f"found {show(cell)}, expected {expected}", argument, row))
        found = rates[_STATES[name_key(when)]][key]
        if not found:
            warn(
                f"no bank rated {key} failed in 2011, so its current rate is 0; that is no forecast", "rating"
            )
        return found

    if grades.size == 1:
        return rate(grades.item(), states.item(), None)
    return [
        [rate(grade, when, row) for grade, when in zip(*lines, strict=True)]
        for row, lines in enumerate(zip(grades, states, strict=True), 1)
    ]
