"""The table of DSIB_SCORE: a scheme's indicators, outside denominators, and caps on categories."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells import results
from finstab_xl.cells.lists import Key, find_list
from finstab_xl.cells.numbers import POSITIVE, Bounds, to_number
from finstab_xl.cells.options import Option, read_options
from finstab_xl.cells.tables import read_table
from finstab_xl.cells.units import same_unit, split_unit
from finstab_xl.cells.values import Cell, Grid, as_grid, is_empty, label, name_key, trimmed
from finstab_xl.cells.vectors import is_one_line
from finstab_xl.errors import BadValue, Missing, OutOfRange
from finstab_xl.measures.screens.units import name_rows, out_of_scale, times
from finstab_xl.measures.systemic.indicator_names import SCHEME_ALIASES, unless_other_scheme
from finstab_xl.measures.systemic.per_indicator import (
    find_per_indicator,
    per_indicator,
    read_indicator_weights,
    spelling_key,
    without_weight,
)
from finstab_xl.measures.systemic.scores import (
    INDICATORS,
    KNOWN,
    indicator_column,
    read_bank_indicators,
    weighted,
)
from finstab_xl.models.systemic import dsib
from finstab_xl.models.systemic.schemes import BASIS_POINTS, SCHEMES
from finstab_xl.notices import warn

_KNOWN = {name_key(word): name for name, words in SCHEME_ALIASES.items() for word in words}
_CAPS = {
    1: Bounds("a share above 0 and up to 1, as this score is, or none", 0, 1, "(]", fraction=True),
    BASIS_POINTS: Bounds("basis points above 1 and up to 10,000, or none", 1, BASIS_POINTS, "(]"),
}
# Banks that hold less of a denominator than this, all together, suggest that it is in a smaller unit.
_LEAST_COVERED = 1e-3
_ROUNDING = 1.005


@dataclass(frozen=True)
class _Figures:
    """Banks down and indicators across. A score of `scale` is the whole system."""

    banks: list[str]
    names: list[str]
    values: Floats
    weights: Floats
    known: Mapping[str, str]
    categories: dict[str, str]
    scale: int = 1
    caps: Mapping[str, float] = field(default_factory=dict)
    headings: Sequence[str] = ()
    units: Sequence[str] = ()


def _own_figures(indicators: Any, weights: Any) -> _Figures:
    banks, names, values, shares, units = read_bank_indicators(indicators, weights)
    usual = {INDICATORS[at]: category for category, places in dsib.CATEGORIES.items() for at in places}
    return _Figures(
        banks, names, values, shares, KNOWN, usual if tuple(names) == INDICATORS else {}, units=units
    )


def _scheme_figures(indicators: Any, weights: Any, name: str) -> _Figures:
    unweighted = without_weight(weights, list(SCHEMES[name].weights), _KNOWN)
    may_be_older = name == "basel" and "trading_volume" not in unweighted
    optional = [*unweighted, *["trading_volume"] * may_be_older]
    required = [own for own in SCHEMES[name].weights if own not in optional]
    table = read_table(indicators, "indicators", required, optional, key="bank", aliases=SCHEME_ALIASES)
    if may_be_older and "trading_volume" not in table.columns:
        warn(
            "found no trading_volume, so the weights of 2013 apply; add it, or set scheme=basel_2013",
            "indicators",
        )
        name = "basel_2013"
    scheme = SCHEMES[name]
    names = list(scheme.weights)
    values = np.column_stack([indicator_column(table, own, unweighted) for own in names])
    for bank, ratio in out_of_scale(values[:, 0]):
        cause = f"{times(ratio)} the nearest other bank's; see that all are in one unit"
        name_rows(table, np.arange(len(table)) == bank, names[0], cause)
    shares = read_indicator_weights(weights, names, _KNOWN)
    return _Figures(
        table.names("bank"),
        names,
        values,
        np.array(list(scheme.weights.values())) if shares is None else shares,
        _KNOWN,
        {own: category for category, members in scheme.categories.items() for own in members},
        BASIS_POINTS,
        scheme.caps,
        [table.heading(own) for own in names if own in table.columns],
        table.row_unit(),
    )


def _denominators(value: Any, figures: _Figures) -> Floats | None:
    names, sizes = figures.names, np.abs(figures.values)
    if (given := find_per_indicator(value, "denominators", names, figures.known)) is None:
        return None
    if len(given.cells) == 1 and given.names is None:
        totals = np.repeat(given.numbers(POSITIVE), len(names))
    else:
        totals = per_indicator(given, names, figures.known, POSITIVE)
        if given.names is None:
            warn(f"taken in the order {', '.join(names)}; put names beside them to be sure", "denominators")
    # Indicators may differ in unit among themselves, so only a unit that holds for all on each side is compared.
    sides = figures.headings or names, [label(c) for line in as_grid(value, "denominators") for c in line]
    own, other = ({split_unit(text)[1] for text in side} - {""} for side in sides)
    if len(own) == len(other) == 1:
        same_unit(("indicators", list(own)), ("denominators", list(other)))
    if len(other) == 1:
        same_unit(("indicators", figures.units), ("denominators", list(other)))
    for column, (name, total) in enumerate(zip(names, totals.tolist(), strict=True)):
        bank, covered = int(sizes[:, column].argmax()), float(sizes[:, column].sum() / total)
        if sizes[bank, column] > total:
            found = f"found {total:,.10g} for {name}, and {figures.banks[bank]} alone has {sizes[bank, column]:,.10g}"
            raise OutOfRange(f"{found}; expected a total in the unit of indicators", "denominators")
        if covered > _ROUNDING or (
            0 < covered < _LEAST_COVERED and (sizes.sum(axis=0) < 0.01 * totals).all()
        ):
            cause = f"the banks' {name} adds to {times(covered)} its denominator"
            warn(f"{cause}; see that both have one unit, currency and date", "denominators")
    return totals


def _as_pairs(value: Any, argument: str, heading: str, names: Sequence[str], key: Key) -> Grid:
    """Text such as "size=0.2" as it is. Of a list, the names and values alone, each in the row that it had."""
    grid = as_grid(value, argument)
    if is_one_line(trimmed(grid)):
        return [[None] * len(grid[0]), *grid[1:]] if name_key(grid[0][0]) == heading else grid
    found = find_list(grid, argument, names, key)
    if found.names is None:
        return grid
    rows = zip(found.places, found.names, found.cells, strict=True)
    pairs = {place: [name, cell] for place, name, cell in rows if name_key(name) not in (heading, "0")}
    return [pairs.get(place, [None, None]) for place in range(found.places[-1] + 1)]


def _categories(value: Any, figures: _Figures) -> dict[str, str]:
    """Each indicator's category, or nothing where they have none."""
    if not trimmed(
        grid := _as_pairs(value, "categories", "indicator", figures.names, spelling_key(figures.known))
    ):
        return figures.categories
    known = {
        name: Option(
            figures.categories.get(name), "", label, tuple(k for k, n in figures.known.items() if n == name)
        )
        for name in figures.names
    }
    given = read_options(grid, known, "categories")
    if lacking := [name for name, category in given.items() if category is None]:
        raise Missing(f"found no category for {lacking[0]}, expected one for each indicator", "categories")
    spelt: dict[str, str] = {}
    return {name: spelt.setdefault(name_key(category), category) for name, category in given.items()}


def _caps(value: Any, figures: _Figures, categories: Sequence[str]) -> Floats:
    """Each category's cap as a share of the system."""

    def read(cell: Cell) -> float:
        return math.inf if name_key(cell) == "none" else to_number(cell, _CAPS[figures.scale])

    defaults = {name_key(name): cap for name, cap in figures.caps.items()}
    known = {name: Option(defaults.get(name_key(name), math.inf), "", read) for name in categories}
    caps = read_options(_as_pairs(value, "caps", "category", categories, name_key), known, "caps")
    return np.array(list(caps.values())) / figures.scale


def score_table(
    indicators: Any, weights: Any, denominators: Any, caps: Any, categories: Any, options: Mapping[str, Any]
) -> Grid:
    """The result of DSIB_SCORE."""
    scheme, output = options["scheme"], options["output"]
    with unless_other_scheme(indicators, scheme):
        figures = (
            _scheme_figures(indicators, weights, scheme)
            if scheme in SCHEMES
            else _own_figures(indicators, weights)
        )
    names, shares = figures.names, figures.weights
    if (totals := _denominators(denominators, figures)) is not None:
        parts = shares * np.abs(figures.values) / totals
    else:
        parts = weighted(figures.values, names, shares, figures.scale)
        if scheme.startswith("basel"):
            cause = "found none, so the table's own totals are used, and the scores are not G-SIB scores"
            warn(f"{cause}; give Basel's global totals", "denominators")
    grouping = _categories(categories, figures)
    groups = list(dict.fromkeys(grouping.values()))
    if not groups and (output.startswith("categor") or not is_empty(caps, "caps")):
        cause = f"categories need the six indicators {', '.join(INDICATORS)}, a scheme, or the argument categories"
        raise BadValue(cause, "options" if output.startswith("categor") else "caps")
    members = np.array([[grouping[name] == group for name in names] for group in groups])
    kept = dsib.capped(parts, shares, members, _caps(caps, figures, groups)) if groups else parts
    scores = figures.scale * kept.sum(axis=1)
    if output == "score":
        return results.column(scores)
    if output == "categories":
        names, kept = groups, np.column_stack([kept[:, own].sum(axis=1) for own in members])
    elif output == "category_scores":
        names, kept = groups, dsib.category_scores(parts, shares, members)
    columns = [figures.banks, *(figures.scale * kept.T), scores, dsib.ranks(scores)]
    return results.table(["bank", *names, "score", "rank"], columns)
