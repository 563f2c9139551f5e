"""Distance to default"""

from typing import Any

from finstab_xl.cells.dates import read_date
from finstab_xl.measures.merton.block import read_firm_block
from finstab_xl.measures.merton.dated import DATED_OPTIONS, read_listed_firms
from finstab_xl.measures.merton.results import FIT_OPTIONS, chosen
from finstab_xl.registry import Range, formula

_FIT = ["assets", "asset_vol", "drift", "dd", "pd", "put"]
_DATA = ["equity", "debt", "rate", "returns", "zero_share"]
_OPTIONS_HELP = 'A two-column range of names and values, or text such as "method=mle; drift=rate".'
_DATED_ARGUMENTS: dict[str, str | Range] = {
    "firms": Range(
        "table",
        "A table with firm and sector. If it is blank, every firm of market_values counts, in no sector.",
    ),
    "market_values": Range(
        "panel",
        "Market values of equity, with dates down the first column and firms across. "
        "A blank is a day without a price; 0 from some day on is a failure.",
    ),
    "liabilities": Range(
        "panel",
        "Total liabilities in the same unit: dates down and firms across, or a table of date, firm "
        "and liabilities.",
    ),
    "rate": Range(
        "series",
        "Yearly risk-free rate, compounded continuously, as a fraction: one value, or dates and rates.",
    ),
    "date": "The last day of the window. Default: the last date of market_values.",
    "long_term": Range(
        "panel",
        "The long-term part of the liabilities, laid out alike. Only the barrier half_long_term uses it.",
    ),
    "options": _OPTIONS_HELP,
}
# Invented firms.
_VALUES = [
    ["date", "North", "Mill"],
    ["2013-12-20", 10.0, 3.0],
    ["2013-12-23", 10.3, 3.1],
    ["2013-12-24", 9.9, 2.9],
    ["2013-12-27", 10.2, 3.05],
    ["2013-12-30", 9.8, 2.85],
    ["2013-12-31", 10.0, 3.0],
]
_DATED_EXAMPLE = (
    [["firm", "sector"], ["North", "Banks"], ["Mill", "Industry"]],
    _VALUES,
    [["date", "North", "Mill"], ["2013-09-30", 100, 10]],
    0.05,
    "2013-12-31",
    "",
    "window=5; min_returns=5",
)


@formula(
    arguments={
        "equity": Range(
            "panel",
            "Daily market values of equity, with periods down and firms across. Oldest first, unless "
            "the first column holds dates. A blank is a day without a price.",
        ),
        "debt": Range(
            "cells", "The default barrier, in the same unit: one value, one per firm, or a block like equity."
        ),
        "rate": Range(
            "series",
            "Yearly risk-free rate, compounded continuously, as a fraction: one value, or one per period.",
        ),
        "options": _OPTIONS_HELP,
    },
    options=FIT_OPTIONS,
    example=(_VALUES, [[100, 10]], 0.05, "min_returns=5"),
)
def MERTON_KMV(equity: Any, debt: Any, rate: Any, options: Any = None) -> Any:
    """Each firm's assets, asset volatility, drift, DD, PD and implicit put, fitted to its daily market values.

    The figures are for the last period, and DD uses the fitted drift. `zero_share` is the share of returns
    that are 0. `flag` says why a firm has no result (#N/A, or #NUM! if it did not converge), or why its result
    needs care. One such firm never stops the rest.
    """
    columns = read_firm_block(equity, debt, rate).columns(options)
    return chosen(columns, ["firm", *_FIT, "converged", *_DATA, "flag"])


@formula(arguments=_DATED_ARGUMENTS, options=DATED_OPTIONS, example=_DATED_EXAMPLE)
def MERTON_FIRMS(
    firms: Any,
    market_values: Any,
    liabilities: Any,
    rate: Any,
    date: Any = None,
    long_term: Any = None,
    options: Any = None,
) -> Any:
    """MERTON_KMV's figures for a list of firms at one date, from market values and liabilities by date.

    Firms are matched by name, and dates may run either way. Nothing dated after `date` is used. Unlike
    MERTON_KMV, the drift defaults to the rate, since a fitted drift counts new borrowing as growth.
    """
    listed = read_listed_firms(firms, market_values, liabilities, rate, long_term, options)
    snapshot = listed.at(None if date is None else read_date(date, "date"))
    columns = snapshot.columns()
    return chosen(columns, ["firm", "sector", *_FIT, *_DATA, "flag"])


@formula(arguments=_DATED_ARGUMENTS, options=DATED_OPTIONS, example=_DATED_EXAMPLE)
def MERTON_SYSTEM(
    firms: Any,
    market_values: Any,
    liabilities: Any,
    rate: Any,
    date: Any = None,
    long_term: Any = None,
    options: Any = None,
) -> Any:
    """MERTON_SECTORS's figures at one date, with the portfolio DD fitted to each sector's summed market values.

    It takes the arguments of MERTON_FIRMS. A firm without a result is left out, and counted in `left_out`.
    """
    listed = read_listed_firms(firms, market_values, liabilities, rate, long_term, options)
    snapshot = listed.at(None if date is None else read_date(date, "date"))
    snapshot.columns()  # reports the firms that are left out
    return chosen(snapshot.sectors())
