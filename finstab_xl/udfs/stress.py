"""Stress tests"""

from typing import Any

from finstab_xl.cells.values import Grid
from finstab_xl.measures.stress.capital import CAPITAL_OPTIONS, capital_table
from finstab_xl.measures.stress.liquidity import DAYS, LIQUIDITY_OPTIONS, liquidity_table
from finstab_xl.measures.stress.soundness import RATIO_OPTIONS, soundness_table
from finstab_xl.measures.stress.start import MINIMUM
from finstab_xl.registry import Range, formula, options_help

# Invented.
_BANKS: Grid = [
    ["bank", "capital", "rwa", "assets", "loans", "npl", "bonds", "deposits", "cash"],
    ["North", 96, 640, 1000, 600, 24, 250, 800, 120],
    ["South", 42, 400, 500, 380, 38, 70, 420, 30],
    ["East", 15, 100, 200, 90, 2, 80, 170, 25],
]


@formula(
    arguments={
        "banks": Range(
            "table", "A table with bank, and amounts such as capital, rwa, assets, loans and npl."
        ),
        "options": options_help("months=3"),
    },
    options=RATIO_OPTIONS,
    example=([line[:6] for line in _BANKS],),
)
def BANK_RATIOS(banks: Any, options: Any = None) -> Any:
    """Those of the IMF's core soundness indicators that the columns allow, for each bank and then for the system.

    The columns read are `capital`, `regulatory_capital`, `equity`, `tier1`, `cet1`, `rwa`, `assets`,
    `average_assets`, `average_equity`, `loans`, `npl`, `provisions`, `net_income`, `net_interest_income`,
    `non_interest_income`, `non_interest_expenses`, `liquid_assets`, `short_term_liabilities`, `net_open_position`,
    and loans by sector: `loans_to_banks`, `loans_to_central_bank`, `loans_to_financial`, `loans_to_government`,
    `loans_to_firms`, `loans_to_households` and `loans_abroad`. `capital` stands in for regulatory capital and for
    equity, and a closing amount for an average.

    The last row, `System`, has ratios of sums over the banks that have the items; `output=system` counts those. A
    blank item, or a denominator that is not above 0, gives `#N/A`.
    """
    return soundness_table(banks, options)


@formula(
    arguments={
        "banks": Range(
            "table",
            "A table with bank, capital, rwa or assets or both, and the columns that the shocks name. Optional: "
            "own_minimum, for a bank that has one.",
        ),
        "shocks": Range(
            "table",
            "A table with column, a heading of banks, and loss_rate, the share of it that is lost. A negative rate "
            "is a gain. Optional: cause, scenario.",
        ),
        "minimum": f"The least capital over risk-weighted assets. Default {MINIMUM}.",
        "options": options_help("output=system; leverage_minimum=0.04"),
    },
    options=CAPITAL_OPTIONS,
    example=(
        [[*line[:5], line[6]] for line in _BANKS],
        [["column", "loss_rate", "cause"], ["loans", 0.04, "Bad loans"], ["bonds", 0.05, "Interest rates"]],
    ),
)
def STRESS_CAPITAL(banks: Any, shocks: Any, minimum: Any = MINIMUM, options: Any = None) -> Any:
    """Each bank's loss in a scenario, its capital ratio before and after, its shortfall and its breaking point.

    The columns are `bank`, `loss` (the sum of column times rate), `capital_after`, `ratio_before`, `ratio_after`,
    `shortfall` (the capital that would restore the minimum), `breaking_point` and `status`. The breaking point is
    the multiple of the scenario that takes a bank to its minimum: 0 if it is there already, and empty if the scenario
    costs it nothing. The status is `passes`, `short`, `insolvent` or `no result`. A bank with no risk-weighted assets
    is judged on its assets, and its status ends in `(leverage)`. A blank amount spoils that bank alone.

    `output=causes` has `bank` and a column for each cause. `output=system` has names and values: `banks` and
    `left_out`, `on_leverage`, `loss`, `capital_before`, `capital_after`, `ratio_before`, `ratio_after`,
    `leverage_before`, `leverage_after`, `short_before`, `short` (with the `insolvent`), `short_share` (of assets),
    `shortfall`, `first_to_break` and its `breaking_point`. Its ratios are ratios of sums. They cover the banks with
    risk-weighted assets, if there are any, and its leverage covers those with assets.
    """
    return capital_table(banks, shocks, minimum, options)


@formula(
    arguments={
        "banks": Range("table", "A table with bank, and the columns that the flows name."),
        "flows": Range(
            "table",
            "A table with column, a heading of banks, and outflow or inflow: the share of what is left that is "
            "withdrawn, or turned into cash, each day. Optional: haircut, the share of an inflow lost; scenario.",
        ),
        "days": f"The length of the run. Default {DAYS}.",
        "options": options_help("output=days"),
    },
    options=LIQUIDITY_OPTIONS,
    example=(
        [[line[0], *line[6:]] for line in _BANKS],
        [
            ["column", "outflow", "inflow", "haircut"],
            ["deposits", 0.05, 0, 0],
            ["cash", 0, 1, 0],
            ["bonds", 0, 0.2, 0.1],
        ],
    ),
)
def STRESS_LIQUIDITY(banks: Any, flows: Any, days: Any = DAYS, options: Any = None) -> Any:
    """Each bank's outflow and inflow in a run, its gap at the end, and the days that it survives.

    The columns are `bank`, `outflow`, `inflow`, `gap` (outflow less inflow, at least 0) and `days_survived`. A bank
    survives a day if its inflows so far cover its outflows so far, and closes on the first day that they do not.

    `output=days` has each bank's inflows less its outflows so far, from `day_1` on. `output=system` has names and
    values: `banks` and `left_out`, `outflow`, `inflow`, `gap`, `cash_needed` (the sum of each bank's widest gap),
    `illiquid` (the banks that do not survive), `first_illiquid` and `fewest_days`.
    """
    return liquidity_table(banks, flows, days, options)
