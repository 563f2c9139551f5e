"""A stress test: its shocks and exposures, which name a firm, a sector or All, and its result table."""

from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Bools, Floats
from finstab_xl.cells.grids import read_grid, warn_if_not_square
from finstab_xl.cells.numbers import FRACTION, Bounds
from finstab_xl.cells.tables import read_table
from finstab_xl.cells.values import Cell, Grid, as_grid, is_blank, is_left_out, label, show, trimmed
from finstab_xl.errors import BadValue, FinstabError, OutOfRange
from finstab_xl.measures.merton.firm_table import FirmTable, read_firm_table
from finstab_xl.measures.merton.results import ALL, chosen
from finstab_xl.models.merton.sectors import groups, totals, weighted_mean
from finstab_xl.models.merton.stress import FirmShocks, Position, compounded, holdings, shocked, transmitted
from finstab_xl.notices import warn
from finstab_xl.panel import firm_key

_CHANGE = Bounds("a change as a fraction, above -1 and below 5", -1, 5, "()", fraction=True)
SHOCK_BOUNDS = {
    "share_price": _CHANGE,
    "volatility": _CHANGE,
    "liabilities": _CHANGE,
    "rate": Bounds("a change in the rate as a fraction, from -0.25 to 0.25", -0.25, 0.25, fraction=True),
}
SHOCK_ALIASES = {
    "applies_to": ["target", "firm", "sector"],
    "share_price": ["share_prices", "price", "equity"],
    "volatility": ["vol", "asset_vol"],
    "liabilities": ["debt"],
}
_ROUNDING = 1e-9


def _members(cell: Cell, firms: FirmTable) -> Bools:
    wanted = firm_key(label(cell))
    named, in_sector = (
        np.array([bool(wanted) and firm_key(text) == wanted for text in texts])
        for texts in (firms.names, firms.sectors)
    )
    # ALL may be a ticker, so a firm of exactly that spelling comes first.
    if wanted == firm_key(ALL):
        return named if label(cell) != ALL and label(cell) in firms.names else np.ones_like(named)
    if named.any() and in_sector.any() and (named != in_sector).any():
        raise BadValue(f"found {show(cell)}, which is both a firm and a sector; rename one")
    if not (named | in_sector).any():
        raise BadValue(f"found {show(cell)}, expected the name of a firm or a sector, or {ALL}")
    return named | in_sector


def read_shocks(value: Any, firms: FirmTable) -> FirmShocks:
    """A blank is no shock."""
    grid = trimmed(as_grid(value, "shocks"))
    if len(grid) == 1 and all(isinstance(cell, str) or cell is None for cell in grid[0]) and len(grid[0]) > 1:
        return compounded(np.zeros((0, len(SHOCK_BOUNDS))), np.zeros((0, len(firms.names)), dtype=bool))
    table = read_table(value, "shocks", ["applies_to"], list(SHOCK_BOUNDS), aliases=SHOCK_ALIASES)
    for column, heading in enumerate(table.grid[table.header_row]):
        figures = any(isinstance(table.grid[row][column], int | float) for row in table.rows)
        if figures and column not in table.columns.values():
            cause = f"the column {show(heading)} is ignored; shocks are {', '.join(SHOCK_BOUNDS)}"
            warn(cause, "shocks", table.header_row + 1, column + 1)
    changes = np.zeros((len(SHOCK_BOUNDS), len(table)))
    for row, (name, bounds) in zip(changes, SHOCK_BOUNDS.items(), strict=True):
        row[:] = table.numbers(name, bounds, gaps=True)
        for index in np.flatnonzero(np.isnan(row)).tolist() if name in table.columns else ():
            if not is_blank(cell := table.cells(name)[index]):
                raise table.locate(BadValue(f"found {show(cell)}, expected {bounds.expected}"), index, name)
    reached = np.zeros((len(table), len(firms.names)), dtype=bool)
    for index, cell in enumerate(table.cells("applies_to")):
        try:
            reached[index] = _members(cell, firms)
        except FinstabError as failure:
            raise table.locate(failure, index, "applies_to") from None
    return compounded(np.nan_to_num(changes).T, reached)


def read_holdings(value: Any, firms: FirmTable) -> Floats:
    """The share of each known firm's debt that each holds. Lenders run down and borrowers across."""
    grid = [] if value is None else trimmed(as_grid(value, "exposures"))
    if grid and min(len(grid), len(grid[0])) == 1 and any(isinstance(c, int | float) and c for c in grid[-1]):
        raise BadValue(
            "found no names, expected lenders down the side and borrowers across the top", "exposures"
        )
    if not grid or min(len(grid), len(grid[0])) == 1:
        return np.zeros((firms.known.sum(),) * 2)
    keys = {firm_key(name) for name in (*firms.names, *firms.sectors, ALL) if name}
    found = read_grid(grid, "exposures", FRACTION, lambda name: firm_key(name) in keys)
    down, across = (
        {firm_key(name): at for at, name in enumerate(side) if name} for side in (found.down, found.across)
    )
    # Some sectors may lend to others alone, and such a grid is rightly not square.
    if 2 * len(down.keys() & across.keys()) > len(down.keys() | across.keys()):
        warn_if_not_square(found, down, across)
    shares = found.values
    lenders, borrowers = (np.zeros((size, len(firms.names)), dtype=bool) for size in shares.shape)
    place: tuple[int | None, int | None] = None, None
    try:
        for row in np.flatnonzero(shares.any(axis=1)).tolist():
            place = row, None
            lenders[row] = _members(found.down[row], firms)
        for column in np.flatnonzero(shares.any(axis=0)).tolist():
            place = None, column
            borrowers[column] = _members(found.across[column], firms)
    except FinstabError as failure:
        raise found.locate(failure, *place) from None
    owed = shares.sum(axis=0) @ borrowers
    if owed.max() > 1 + _ROUNDING:
        cause = f"lenders hold {owed.max():.1%} of the debt of {firms.names[owed.argmax()]}"
        raise OutOfRange(f"{cause}, expected 100% at most", "exposures")
    known = firms.known
    return holdings(shares, lenders[:, known], borrowers[:, known], firms.figures["assets"][known])


def stress_table(firms: Any, shocks: Any, exposures: Any, horizon: float, output: str) -> Grid:
    """The result of MERTON_STRESS."""
    needed = ["assets", "asset_vol", "debt", "rate", "drift"]
    summed = output == "sectors" or not is_left_out(exposures, "exposures")
    read = read_firm_table(firms, [*needed, "equity"], across_rows=summed)
    limits.require(len(read.names), limits.PAIRED_SERIES, "firms", "firms")
    read.require_horizon(horizon)
    assets, vol, debt, rate, drift = (read.figures[name] for name in needed)
    base = Position(assets, vol, debt, rate, drift, horizon)
    hit = shocked(base, read.figures["equity"], read_shocks(shocks, read))
    loss, stressed = transmitted(base, hit, read_holdings(exposures, read), read.known)
    stages = {"": base, "_shocked": hit, "_stressed": stressed}
    figures = {
        name + suffix: np.where(read.known, getattr(stage, name), np.nan)
        for name in ("dd", "pd", "put")
        for suffix, stage in stages.items()
    } | {"passed_loss": loss}

    columns: dict[str, list[Cell]] = {"firm": read.names, "sector": read.sectors}
    if output == "sectors":
        names, members = groups(read.sectors)
        members &= read.known
        columns = {"sector": [*names, ALL]}
        figures = {
            name: weighted_mean(values, assets, members)
            if name[:2] in ("dd", "pd")
            else totals(values, members)
            for name, values in figures.items()
        }
    columns |= {name: values.tolist() for name, values in figures.items()}
    gone = ", ".join(read.names[firm] for firm in np.flatnonzero(stressed.assets == 0))
    for row in np.flatnonzero(np.isinf(figures["dd_stressed"])):
        columns["dd_stressed"][row] = OutOfRange(
            f"passed losses exceed all the assets of {gone}", "exposures"
        )
    return chosen(columns)
