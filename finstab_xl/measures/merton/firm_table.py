"""A table of firms' results, as MERTON_SECTORS and MERTON_STRESS take it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Bools, Floats
from finstab_xl.cells.numbers import ANY, FRACTION, NON_NEGATIVE, POSITIVE, RATE
from finstab_xl.cells.tables import Table, read_table
from finstab_xl.cells.values import Grid, error_text, is_blank, label, name_key, show
from finstab_xl.errors import BadValue, Missing
from finstab_xl.measures.merton.results import ALL, chosen, collapses, sector_columns
from finstab_xl.measures.screens.market_units import rate_out_of_range
from finstab_xl.notices import report, warn

_BOUNDS = {
    "assets": POSITIVE,
    "asset_vol": POSITIVE,
    "drift": ANY,
    "dd": ANY,
    "pd": FRACTION,
    "put": NON_NEGATIVE,
    "equity": POSITIVE,
    "debt": POSITIVE,
    "rate": RATE,
}
_ALIASES = {"debt": ["barrier"], "put": ["expected_loss", "implicit_put"]}
_HORIZON_TOLERANCE = 0.02


@dataclass(frozen=True)
class FirmTable:
    """A table of firms' results, read back as an input.

    `figures` holds every known column, NaN where absent. `known` marks firms with all required ones.
    """

    table: Table
    names: list[str]
    sectors: list[str]
    figures: dict[str, Floats]
    known: Bools

    def require_horizon(self, horizon: float) -> None:
        """Refuse a horizon at which the table's own figures do not give its own DD."""
        from finstab_xl.models.merton.claims import distance

        names = ("assets", "asset_vol", "debt", "drift", "dd")
        assets, vol, debt, drift, dd = (self.figures[name] for name in names)
        again = distance(assets, vol, debt, drift, horizon)
        apart = np.abs(again - dd) / (1 + np.abs(dd))
        if np.isfinite(apart).any() and np.nanmedian(apart) > _HORIZON_TOLERANCE:
            firm = int(np.nanargmax(apart))
            cause = (
                f"found {dd[firm]:.4g}, but its other columns give {again[firm]:.4g} at a horizon of "
                f"{horizon:g}; set the option horizon to the one that the table was made with"
            )
            raise self.table.locate(BadValue(cause), firm, "dd")


def read_sectors(table: Table) -> list[str]:
    """Each row's sector, or empty text for none."""
    if not table.has("sector") or all(map(is_blank, table.cells("sector"))):
        return [""] * len(table)
    for index, cell in enumerate(cells := table.cells("sector")):
        if error_text(cell) or name_key(cell) == name_key(ALL):
            cause = f'found {show(cell)}, expected the name of a sector other than "{ALL}"'
            raise table.locate(BadValue(cause), index, "sector")
        if not label(cell):
            place = table.locate(Missing(f"found a blank, so it counts only in {ALL}"), index, "sector")
            warn(place.cause, place.argument, place.row, place.column)
    sectors = [label(cell) for cell in cells]
    limits.require(len(set(sectors)), limits.SECTORS, "sectors", "firms")
    return sectors


def read_firm_table(value: Any, required: Sequence[str], *, across_rows: bool = True) -> FirmTable:
    """A firm with a blank or an error in a required column is not `known`, and gets a warning.

    Unless amounts are added `across_rows`, each firm may have its own currency.
    """
    optional = ["sector", *(name for name in _BOUNDS if name not in required)]
    table = read_table(value, "firms", required, optional, key="firm", aliases=_ALIASES)
    table.same_unit("assets", "put", "equity", "debt", across_rows=across_rows)
    # An error value is a firm without a result. Anything else that is no number is a mistake.
    gapped = replace(table, grid=[[None if error_text(cell) else cell for cell in row] for row in table.grid])
    figures = {name: gapped.numbers(name, bounds, gaps=True) for name, bounds in _BOUNDS.items()}
    known = np.asarray(np.isfinite([figures[name] for name in required]).all(axis=0))
    names = table.names("firm")
    for finding in rate_out_of_range(figures["rate"]):
        report(finding.notice.at("firms", None, table.columns["rate"] + 1))
    if not known.any():
        raise Missing(f"found no firm with all of {', '.join(required)}", "firms")
    if not known.all():
        warn(f"left out for want of a result: {', '.join(np.array(names)[~known])}", "firms")
    return FirmTable(table, names, read_sectors(table), figures, known)


def sector_table(firms: Any, correlation: float, horizon: float) -> Grid:
    """The result of MERTON_SECTORS."""
    from finstab_xl.models.merton.claims import debt_and_drift
    from finstab_xl.models.merton.firms import has_collapsed
    from finstab_xl.models.merton.sectors import groups, pooled_distance

    read = read_firm_table(firms, ["assets", "dd", "pd"])
    read.require_horizon(horizon)
    assets, vol, debt, drift, dd = (read.figures[n] for n in ("assets", "asset_vol", "debt", "drift", "dd"))
    debt, drift = debt_and_drift(assets, vol, debt, drift, dd, horizon)
    if np.isnan(drift[read.known]).any():
        warn("the portfolio figures need asset_vol, and debt or drift, for each firm", "firms")
    collapsed = read.known & has_collapsed(assets, debt, np.nan_to_num(read.figures["rate"]), horizon)
    for finding in collapses(read.names, read.figures | {"debt": debt}, collapsed):
        report(finding.notice.at("firms"))
    names, members = groups(read.sectors)
    pooled = pooled_distance(assets, vol, debt, drift, members & read.known, correlation, horizon)
    columns = sector_columns(names, members, read.known, read.figures, pooled)
    if not read.table.has("equity"):
        del columns["equity"]
    return chosen(columns)
