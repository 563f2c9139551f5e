"""Banks' financial ratios, failure flags and the coefficients of a failure model."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells._frame import header_row
from finstab_xl.cells.number_text import decimal_marks, looks_numeric
from finstab_xl.cells.numbers import ANY, Bounds, to_numbers
from finstab_xl.cells.options import to_flag
from finstab_xl.cells.series import Vector, is_words, read_vector
from finstab_xl.cells.tables import Table, read_table
from finstab_xl.cells.values import as_grid, error_text, is_blank, label, name_key, show, trimmed
from finstab_xl.errors import BadValue, FinstabError, Missing
from finstab_xl.notices import warn

_RATIO = Bounds("a number", fraction=True)
_NOT_RATIOS = {"bank", "name", "firm", "id", "year", "date", "period", "quarter", "month", "failed"}
_INTERCEPTS = {"intercept", "const", "constant", "cons"}
_ALIASES = {
    "overheads": ("overhead", "overhead_expenses"),
    "net_fixed_assets": ("fixed_assets",),
    "noncore_funding": ("net_noncore_fund_dependence", "noncore_funding_dependence"),
    "nonperforming_assets": ("npa",),
}


def read_ratios(value: Any, names: Sequence[str] | None = None) -> Table:
    """The columns `names`, or all that hold ratios. Without a header they are taken in order."""
    grid = trimmed(as_grid(value, "ratios"))
    if not grid:
        raise Missing("found only blanks, expected ratios with banks down", "ratios")
    if len(grid) == 1 and (names is None or len(names) == 1):
        grid = [[cell] for cell in grid[0]]  # one ratio, as a row
    top = header_row(grid) or 0
    if any(map(looks_numeric, grid[top])) or not any(map(is_words, grid[top])):
        if names is not None and len(names) != len(grid[0]):
            raise BadValue(
                f"found no header and {len(grid[0])} columns, expected {', '.join(names)}", "ratios"
            )
        names = names or [f"ratio {index + 1}" for index in range(len(grid[0]))]
        rows = [row for row, line in enumerate(grid) if not all(map(is_blank, line))]
        marks = decimal_marks(cell for line in grid for cell in line)
        return Table("ratios", grid, -1, {name: place for place, name in enumerate(names)}, rows, None, marks)
    if names is None:
        names = []
        for place, (heading, *cells) in enumerate(zip(*grid[top:], strict=True), 1):
            if name_key(heading) in _NOT_RATIOS or all(map(is_blank, cells)):
                continue
            if not name_key(heading):
                raise BadValue("found values under no name, expected a header", "ratios", top + 1, place)
            if any(map(looks_numeric, cells)):
                # Ratios under "(%)" are read as fractions, so a coefficient's name must not keep the unit.
                names.append(re.sub(r"\s*(\([^()]*\)|\[[^\[\]]*\])", "", label(heading)))
            else:
                warn(f"{label(heading)} holds no numbers and is left out", "ratios", top + 1, place)
        if not names:
            raise Missing("found no column of ratios, expected one or more", "ratios")
    return read_table(grid, "ratios", names, key="bank", aliases=_ALIASES, unique=False)


def ratio_column(table: Table, name: str, bounds: Bounds = ANY) -> tuple[Floats, dict[int, FinstabError]]:
    """A column as fractions, with a failure for each row that has none within `bounds`."""
    numbers, failures = to_numbers(table.cells(name), ANY, table.marks)
    sound = np.flatnonzero(~np.isnan(numbers)).tolist()
    if table.header_row >= 0 and sound:
        numbers[sound] = replace(table, rows=[table.rows[index] for index in sound]).numbers(name, _RATIO)
    failures |= {index: bounds.refusal(numbers[index]) for index in sound if not bounds.holds(numbers[index])}
    return numbers, {index: table.locate(failure, index, name) for index, failure in failures.items()}


def read_history(failed: Any, ratios: Any) -> tuple[Floats, Floats, list[str], int]:
    """The flags and ratios of the complete rows, the ratios' names, and how many rows had gaps."""
    table = read_ratios(ratios)
    names = [name for name in table.columns if name != table.key]
    columns = []
    for name in names:
        numbers, failures = ratio_column(table, name)
        for failure in failures.values():
            if not isinstance(failure, Missing):
                raise failure
        columns.append(numbers)
    vector = read_vector(failed, "failed", header=True)
    if vector.offset and name_key(as_grid(failed, "failed")[0][0]) in (
        "yes",
        "no",
        "y",
        "n",
        "true",
        "false",
    ):
        vector = read_vector(failed, "failed")
    top, own = table.header_row, as_grid(failed, "failed")
    if top > 0 and len(own) > top and is_words(own[top][0]) and is_blank(own[top - 1][0]):
        # The column lies beside the table, titles and all.
        vector = Vector("failed", vector.cells[top + 1 - vector.offset :], False, top + 1)
    places = [row - top - 1 for row in table.rows]
    height = len(table.grid) - top - 1
    if not places[-1] < len(vector.cells) <= height:
        cause = f"found {len(vector.cells)} values, expected {places[-1] + 1}: one for each row of ratios"
        raise BadValue(cause, "failed")
    flags = np.full(len(places), np.nan)
    for index, place in enumerate(places):
        cell = vector.cells[place]
        if not is_blank(cell) and error_text(cell) != "#N/A":
            try:
                flags[index] = to_flag(cell)
            except FinstabError:
                cause = f"found {show(cell)}, expected 1 for a failure or 0"
                raise vector.locate(BadValue(cause), place) from None
    values = np.column_stack(columns)
    complete = ~np.isnan(flags + values.sum(axis=1))
    if gaps := int((~complete).sum()):
        first = table.rows[int(np.argmin(complete))] + 1
        warn(f"rows with a gap are left out: {gaps}, of which this is the first", "ratios", first)
    return flags[complete], values[complete], names, gaps


def read_coefficients(value: Any) -> tuple[float, dict[str, float]]:
    """The intercept, and each ratio's coefficient, from names and values with or without a header."""
    grid = trimmed(as_grid(value, "coefficients"))
    if not grid or len(grid[0]) < 2:
        raise (BadValue if grid else Missing)("expected two columns: terms and coefficients", "coefficients")
    if not is_words(grid[0][1]) or name_key(grid[0][0]) in _INTERCEPTS:
        rows = [row for row, line in enumerate(grid) if not all(map(is_blank, line))]
        table = Table("coefficients", grid, -1, {"term": 0, "coefficient": 1}, rows, "term", set())
    else:
        aliases = {"term": ("name", "ratio", "variable"), "coefficient": ("value", "estimate")}
        table = read_table(grid, "coefficients", ["term", "coefficient"], key="term", aliases=aliases)
    terms: dict[str, tuple[str, float]] = {}
    for index, (name, number) in enumerate(
        zip(table.cells("term"), table.numbers("coefficient"), strict=True)
    ):
        key = "intercept" if name_key(name) in _INTERCEPTS else name_key(name)
        if not key or key in terms:
            raise table.locate(BadValue(f"found {show(name)}, expected each name once"), index, "term")
        terms[key] = label(name), float(number)
    if "intercept" not in terms:
        raise BadValue("found no term named intercept, expected one, even if it is 0", "coefficients")
    return terms.pop("intercept")[1], dict(terms.values())
