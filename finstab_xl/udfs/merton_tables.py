"""Distance to default"""

from typing import Any

from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import FRACTION
from finstab_xl.measures.merton.firm_table import sector_table
from finstab_xl.measures.merton.results import HORIZON
from finstab_xl.registry import Range, formula

_OPTIONS_HELP = 'A two-column range of names and values, or text such as "horizon=2".'
# Invented firms.
_FIRMS = [
    ["firm", "sector", "assets", "asset_vol", "drift", "dd", "pd", "put", "equity", "debt", "rate"],
    ["North", "Banks", 105.2, 0.04, 0.05, 2.497, 0.00626, 0.0076, 10.085, 100, 0.05],
    ["Mill", "Industry", 12.395, 0.2123, 0.05, 1.141, 0.127, 0.1169, 3, 10, 0.05],
]


@formula(
    arguments={
        "firms": Range(
            "table",
            "A table with assets, dd and pd, as MERTON_KMV or MERTON_FIRMS gives. Optional: firm, sector, "
            "put, equity, and for the portfolio figures asset_vol and debt or drift.",
        ),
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
    return sector_table(firms, options["correlation"], options["horizon"])


@formula(
    arguments={
        "firms": Range(
            "table",
            "A table with assets, asset_vol, drift, equity, debt and rate, as MERTON_FIRMS gives. "
            "Optional: firm, sector.",
        ),
        "shocks": Range(
            "table",
            "A table with applies_to (a firm, a sector or All) and any of share_price, volatility and "
            "liabilities (-0.3 is a fall of 30%) and rate (0.02 adds two points).",
        ),
        "exposures": Range(
            "grid",
            "Lenders down, borrowers across, each a firm or a sector: the share of the borrower's "
            "liabilities that the lender holds. Default: none.",
        ),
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
    from finstab_xl.measures.merton.stress import stress_table

    return stress_table(firms, shocks, exposures, options["horizon"], options["output"])
