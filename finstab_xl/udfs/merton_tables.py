"""Distance to default"""

from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import FRACTION
from finstab_xl.cells.values import Cell
from finstab_xl.errors import OutOfRange
from finstab_xl.measures.merton.results import ALL, HORIZON, chosen, sector_columns
from finstab_xl.measures.merton.table import read_firm_table
from finstab_xl.notices import warn
from finstab_xl.registry import formula

_OPTIONS_HELP = 'A two-column range of names and values, or text such as "horizon=2".'
# Invented firms.
_FIRMS = [
    ["firm", "sector", "assets", "asset_vol", "drift", "dd", "pd", "put", "equity", "debt", "rate"],
    ["North", "Banks", 105.2, 0.04, 0.05, 2.497, 0.00626, 0.0076, 10.085, 100, 0.05],
    ["Mill", "Industry", 12.395, 0.2123, 0.05, 1.141, 0.127, 0.1169, 3, 10, 0.05],
]


@formula(
    arguments={
        "firms": "A table with assets, dd and pd, as MERTON_KMV or MERTON_FIRMS gives. Optional: firm, sector, "
        "put, equity, and for the portfolio figures asset_vol and debt or drift.",
        "options": _OPTIONS_HELP,
    },
    options={
        "correlation": option.number(1.0, FRACTION, "Between firms' assets, for the portfolio figures."),
        "horizon": HORIZON,
    },
    example=(_FIRMS,),
)
def MERTON_SECTORS(firms: Any, options: Any = None) -> Any:
    """By sector and in all: mean, asset-weighted, median and portfolio DD and PD, and the expected loss.

    A firm without a result is left out, and counted in `left_out`. The portfolio figures treat a sector as
    one firm. A table holds no co-movement, so they assume none is diversified away unless you set
    `correlation`; MERTON_SYSTEM measures it from prices.
    """
    from finstab_xl.models.merton.sectors import groups, pooled_distance

    read = read_firm_table(firms, ["assets", "dd", "pd"])
    horizon = options["horizon"]
    read.require_horizon(horizon)
    assets, vol, debt, drift, dd = (read.figures[n] for n in ("assets", "asset_vol", "debt", "drift", "dd"))
    # DD ties debt to drift, so either gives the other.
    margin = dd * vol * np.sqrt(horizon) + vol**2 / 2 * horizon
    debt = np.where(np.isnan(debt), assets * np.exp(drift * horizon - margin), debt)
    drift = np.where(np.isnan(drift), (margin - np.log(assets / debt)) / horizon, drift)
    if np.isnan(drift[read.known]).any():
        warn("the portfolio figures need asset_vol, and debt or drift, for each firm", "firms")
    names, members = groups(read.sectors)
    pooled = pooled_distance(assets, vol, debt, drift, members & read.known, options["correlation"], horizon)
    columns = sector_columns(names, members, read.known, read.figures, pooled)
    if not read.table.has("equity"):
        del columns["equity"]
    return chosen(columns, list(columns))


@formula(
    arguments={
        "firms": "A table with assets, asset_vol, drift, equity, debt and rate, as MERTON_FIRMS gives. "
        "Optional: firm, sector.",
        "shocks": "A table with applies_to (a firm, a sector or All) and any of share_price, volatility and "
        "liabilities (-0.3 is a fall of 30%) and rate (0.02 adds two points).",
        "exposures": "Lenders down, borrowers across, each a firm or a sector: the share of the borrower's "
        "liabilities that the lender holds. Default: none.",
        "options": _OPTIONS_HELP,
    },
    options={
        "output": option.choice(
            "firms", "sectors", help="A row for each firm, or for each sector and for all."
        ),
        "horizon": HORIZON,
    },
    example=(
        _FIRMS,
        [["applies_to", "share_price"], ["Industry", -0.5]],
        [["lender", "Industry"], ["Banks", 0.8]],
    ),
)
def MERTON_STRESS(firms: Any, shocks: Any, exposures: Any = None, options: Any = None) -> Any:
    """DD, PD and the implicit put before shocks, after them, and after one round of losses passed to lenders.

    Columns that end in `_shocked` follow the shocks alone; those in `_stressed` also take `passed_loss`, the
    rise in borrowers' puts times the exposures, off the lender's assets. A sector's DD and PD are weighted by
    assets before the shocks.
    """
    from finstab_xl.measures.merton.stress import read_exposures, read_shocks
    from finstab_xl.models.merton.sectors import averages, groups, totals
    from finstab_xl.models.merton.stress import Position, shocked, transmitted

    needed = ["assets", "asset_vol", "debt", "rate", "drift"]
    read = read_firm_table(firms, [*needed, "equity"])
    limits.require(len(read.names), limits.PAIRED_SERIES, "firms", "firms")
    read.require_horizon(options["horizon"])
    assets, vol, debt, rate, drift = (read.figures[name] for name in needed)
    base = Position(assets, vol, debt, rate, drift, options["horizon"])
    hit = shocked(base, read.figures["equity"], read_shocks(shocks, read))
    loss, stressed = transmitted(base, hit, read_exposures(exposures, read), read.known)
    stages = {"": base, "_shocked": hit, "_stressed": stressed}
    figures = {
        name + suffix: np.where(read.known, getattr(stage, name), np.nan)
        for name in ("dd", "pd", "put")
        for suffix, stage in stages.items()
    } | {"passed_loss": loss}

    columns: dict[str, list[Cell]] = {"firm": read.names, "sector": read.sectors}
    if options["output"] == "sectors":
        names, members = groups(read.sectors)
        members &= read.known
        columns = {"sector": [*names, ALL]}
        figures = {
            name: averages(values, assets, members).weighted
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
    return chosen(columns, list(columns))
