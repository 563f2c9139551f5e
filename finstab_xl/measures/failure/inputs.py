"""Banks' financial ratios, failure flags and the coefficients of a failure model."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.dates import is_date
from finstab_xl.cells.names import IDENTIFIER, means_date, means_firm
from finstab_xl.cells.number_text import is_words, looks_numeric, means_missing
from finstab_xl.cells.numbers import RATIO, to_number
from finstab_xl.cells.options import to_flag
from finstab_xl.cells.region.header import header_by_shape
from finstab_xl.cells.tables import Table, has_columns, read_table
from finstab_xl.cells.values import Cell, as_grid, error_text, is_blank, label, name_key, show, trimmed
from finstab_xl.errors import BadValue, FinstabError, Missing
from finstab_xl.measures.screens.units import apart, name_rows, over_median
from finstab_xl.notices import warn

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
    top = max(header_by_shape(grid), 0)
    if any(map(looks_numeric, grid[top])) or not any(map(is_words, grid[top])):
        if names is not None and len(names) != len(grid[0]):
            raise BadValue(
                f"found no header and {len(grid[0])} columns, expected {', '.join(names)}", "ratios"
            )
        names = names or [f"ratio {index + 1}" for index in range(len(grid[0]))]
        return Table.bare(grid, "ratios", names)
    if names is None:
        names = []
        for place, (heading, *cells) in enumerate(zip(*grid[top:], strict=True), 1):
            if _is_label(heading, cells) or all(map(is_blank, cells)):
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


def _is_label(heading: Cell, cells: list[Cell]) -> bool:
    """Whether a column is no ratio. Years or days in business is one, though its heading could mean dates."""
    key = name_key(heading)
    dated = means_date(heading) and (not key.endswith("s") or any(map(is_date, cells)))
    return dated or means_firm(heading) or key in (*IDENTIFIER, "failed")


def read_history(failed: Any, ratios: Any) -> tuple[Floats, Floats, list[str], int]:
    """The flags and ratios of the complete rows, the ratios' names, and how many rows had gaps."""
    table = read_ratios(ratios)
    names = [name for name in table.columns if name != table.key]
    columns = [table.numbers(name, RATIO, gaps=True) for name in names]
    for name, numbers in zip(names, columns, strict=True):
        screen_ratio(table, name, numbers, "which can decide the whole fit")
    vector = table.beside([list(map(_flag_or_cell, line)) for line in as_grid(failed, "failed")], "failed")
    for index, cell in enumerate(vector.cells):
        if cell not in (0, 1) and not is_blank(cell) and not means_missing(error_text(cell) or label(cell)):
            raise vector.locate(BadValue(f"found {show(cell)}, expected 1 for a failure or 0"), index)
    flags = vector.numbers(gaps=True)
    values = np.column_stack(columns)
    complete = ~np.isnan(flags + values.sum(axis=1))
    if gaps := int((~complete).sum()):
        first = table.rows[int(np.argmin(complete))] + 1
        warn(f"rows with a gap are left out: {gaps}, of which this is the first", "ratios", first)
    return flags[complete], values[complete], names, gaps


def screen_ratio(table: Table, name: str, numbers: Floats, effect: str, usual: float = np.inf) -> None:
    """Warn of a ratio in percent among fractions, or the reverse. No real one is larger than `usual`."""
    sizes, ratios = np.abs(numbers), over_median(numbers)
    # Small ratios such as bad loans spread widely, so only a figure on the other side of 1 counts.
    percent = (sizes > 1) & (sizes / ratios < 1) & (apart(numbers) | (sizes > 10 * _upper_decile(sizes)))
    fraction = (sizes < 1) & (sizes / ratios > 1) & apart(numbers)
    cause = f"which looks like a percentage, {effect}; type 0.05 or 5% for five percent"
    name_rows(table, percent | (sizes > usual), name, cause)
    name_rows(table, fraction, name, f"which looks like a fraction among percentages, {effect}; use one unit")


def _upper_decile(sizes: Floats) -> float:
    known = sizes[sizes > 0]
    return float(np.quantile(known, 0.9, method="lower")) if known.size else np.inf


def _flag_or_cell(cell: Cell) -> Cell:
    try:
        return float(to_flag(to_number(cell) if isinstance(cell, str) and looks_numeric(cell) else cell))
    except FinstabError:
        return cell


def read_coefficients(value: Any) -> tuple[float, dict[str, float]]:
    """The intercept, and each ratio's coefficient, from names and values with or without a header."""
    grid = trimmed(as_grid(value, "coefficients"))
    if not grid or len(grid[0]) < 2:
        raise (BadValue if grid else Missing)("expected two columns: terms and coefficients", "coefficients")
    aliases = {"term": ("name", "ratio", "variable"), "coefficient": ("value", "estimate")}
    headed = is_words(grid[0][1]) and name_key(grid[0][0]) not in _INTERCEPTS
    if headed or has_columns(grid, list(aliases), aliases):
        table = read_table(grid, "coefficients", list(aliases), key="term", aliases=aliases)
    else:
        table = Table.bare(grid, "coefficients", list(aliases), "term")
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
