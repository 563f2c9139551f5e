"""The arguments of MERTON_KMV: a block of market values, with debt and rates that lie beside it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.market import read_rate, same_unit
from finstab_xl.cells.numbers import NON_NEGATIVE, POSITIVE, RATE, scalar, to_numbers
from finstab_xl.cells.series import Block, is_words, read_vector
from finstab_xl.cells.values import Cell, Grid, as_grid, label, trimmed
from finstab_xl.errors import BadValue, FinstabError, Missing
from finstab_xl.measures.equity.inputs import read_dated
from finstab_xl.panel import Dates, Panel, firm_key


@dataclass(frozen=True)
class FirmBlock:
    """Oldest period first. A firm with a failure has only NaN for its market values."""

    names: list[str]
    dates: Dates | None
    equity: Floats
    debt: Floats
    rate: Floats
    failures: list[FinstabError | None]


def read_firm_block(equity: Any, debt: Any, rate: Any) -> FirmBlock:
    block, dates = read_dated(equity, "equity", NON_NEGATIVE)
    debts, debt_failures = _read_debt(as_grid(debt, "debt"), block, dates)
    failures = [own or other for own, other in zip(block.failures, debt_failures, strict=True)]
    values = np.where([failure is not None for failure in failures], np.nan, block.values)
    rates = _read_rates(as_grid(rate, "rate"), len(values), dates)
    order = slice(None) if dates is None else np.argsort(dates)
    values, debts, rates = (each[order] for each in np.broadcast_arrays(values, debts, rates[:, None]))
    return FirmBlock(block.names, None if dates is None else dates[order], values, debts, rates, failures)


def _read_debt(grid: Grid, block: Block, dates: Dates | None) -> tuple[Floats, list[FinstabError | None]]:
    periods, firms = block.values.shape
    if len(grid) * len(grid[0]) == 1:
        return np.full(firms, scalar(grid, "debt", POSITIVE)), [None] * firms
    if per_firm := _per_firm(grid, block):
        cells, places = per_firm
        numbers, problems = to_numbers(cells, POSITIVE)
        failures: list[FinstabError | None] = [None] * firms
        for firm, problem in problems.items():
            failures[firm] = type(problem)(f"{block.names[firm]}: {problem.cause}", "debt", *places[firm])
        return numbers, failures
    own, own_dates = read_dated(grid, "debt", NON_NEGATIVE)
    same_unit(("equity", block.units), ("debt", own.units))
    by_name = own.named and block.named and len(own.names) * firms > 1
    if len(own.values) != periods or not (by_name or len(own.names) == firms):
        raise BadValue(
            f"found {len(own.values)} by {len(own.names)} values, expected one, one for each of the {firms} "
            f"firms, or {periods} by {firms} like equity; MERTON_FIRMS lines up quarterly figures by date",
            "debt",
        )
    values = own.values
    if dates is not None and own_dates is not None:
        if (np.sort(dates) != np.sort(own_dates)).any():
            raise BadValue("found other dates than those of equity, expected the same", "debt")
        values = values[np.argsort(own_dates)][np.argsort(np.argsort(dates))]
    if not by_name:
        return values, own.failures
    panel = Panel(np.zeros(periods, "datetime64[D]"), own.names, values, own.failures, "debt").select(
        block.names
    )
    return panel.values, panel.failures


def _per_firm(grid: Grid, block: Block) -> tuple[list[Cell], list[tuple[int | None, int | None]]] | None:
    """One cell for each firm with its place, if the debt is a row or a column, bare or beside names."""
    firms, used = len(block.names), trimmed(grid) or [[None]]
    for across, lines in ((True, grid), (False, list(map(list, zip(*grid, strict=True))))):
        depth, length = (len(used), len(used[0])) if across else (len(used[0]), len(used))
        places: list[int | None] = []
        if depth == 2 and any(map(is_words, lines[0][1:] or lines[0])) and block.named:
            keys = [firm_key(label(cell)) for cell in lines[0]]
            places = [keys.index(key) if keys.count(key) == 1 else None for key in map(firm_key, block.names)]
            if all(place is None for place in places):
                continue
        elif depth == 1 or (depth == 2 and all(map(is_words, lines[0][:length]))):
            # A label may stand before the figures, or a blank over the dates.
            skip = int(length == firms + 1 and isinstance(lines[depth - 1][0], str | None))
            if length == firms + skip or len(lines[0]) == firms:
                places = list(range(skip, skip + firms))
        if places:
            cells = [None if place is None else lines[depth - 1][place] for place in places]
            spots = [None if place is None else place + 1 for place in places]
            return cells, [(depth, spot) if across else (spot, depth) for spot in spots]
    return None


def _read_rates(grid: Grid, periods: int, dates: Dates | None) -> Floats:
    used = trimmed(grid)
    if not used:
        raise Missing(f"found a blank, expected {RATE.expected}", "rate")
    if dates is not None and len(used) > 1 and len(used[0]) == 2:
        return read_rate(used).on(np.sort(dates)).values[np.argsort(np.argsort(dates)), 0]
    rates = read_vector(grid, "rate", header=True).numbers(RATE, gaps=True)
    if len(rates) not in (1, periods):
        raise BadValue(f"found {len(rates)} values, expected one, or {periods}: one for each period", "rate")
    return rates
