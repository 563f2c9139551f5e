"""Share prices and returns"""

from typing import Any

from finstab_xl.cells.numbers import POSITIVE, scalar
from finstab_xl.measures.equity import results
from finstab_xl.measures.equity.inputs import MEASURE_OPTIONS, read_prices, read_returns
from finstab_xl.measures.screens.frequency import TRADING_DAYS
from finstab_xl.registry import Range, formula, options_help

_ARGUMENTS: dict[str, str | Range] = {
    "prices": Range(
        "panel",
        "Prices with days down and firms across. A header row and a first column of dates are optional.",
    ),
    "returns": Range(
        "panel",
        "Returns as fractions, days down and firms across. A header row and a first column of dates "
        "are optional.",
    ),
    "market": Range("series", "The market's returns: the same rows as returns, or dates and returns."),
    "periods_per_year": "Returns in a year. Default: from the dates (252, 52, 12 or 4), or 252 without dates.",
    "level": "The share of the market's worst days that make the tail. Default 0.05.",
    "options": options_help("from=2008-01-01; to=2008Q2"),
}
# Invented.
_RETURNS = [["North", "South"], [0.01, 0.02], [-0.03, -0.02], [0.02, 0.01], [-0.01, -0.02], [0.01, 0.0]]
_MARKET = [[0.01], [-0.02], [0.015], [-0.01], [0.005]]


@formula(
    arguments=_ARGUMENTS,
    options=results.RETURN_OPTIONS,
    example=([["North", "South"], [100, 50], [102, 49], [99.96, 49]],),
)
def EQUITY_RETURNS(prices: Any, options: Any = None) -> Any:
    """Each firm's returns from its prices, oldest first, with one row fewer.

    Prices with dates may run in any order. A day without a price, and the day after it, give #N/A, which
    the other formulas take as a gap. A last price of 0 is a failure: a simple return of -1, then #N/A.
    """
    return results.returns_table(read_prices(prices, options), options)


@formula(arguments=_ARGUMENTS, options=MEASURE_OPTIONS, example=(_RETURNS,))
def EQUITY_VOL(returns: Any, periods_per_year: Any = TRADING_DAYS, options: Any = None) -> Any:
    """Each firm's yearly volatility, as a row: the sample standard deviation of its returns, scaled to a year."""
    periods = periods_per_year
    if periods is not TRADING_DAYS:
        periods = scalar(periods, "periods_per_year", POSITIVE)
    return results.volatility_row(read_returns(returns, None, options), periods)


@formula(arguments=_ARGUMENTS, options=results.CORRELATION_OPTIONS, example=(_RETURNS,))
def EQUITY_CORRELATION(returns: Any, options: Any = None) -> Any:
    """The mean correlation over all pairs of firms, each pair on the days that both have.

    A firm that failed, never moved or has a bad cell is left out, with a warning.
    """
    return results.correlation_result(read_returns(returns, None, options), options)


@formula(
    arguments=_ARGUMENTS, options=results.MES_OPTIONS, example=(_RETURNS + _RETURNS[1:] * 4, _MARKET * 5, 0.4)
)
def EQUITY_MES(returns: Any, market: Any, level: Any = results.DEFAULT_LEVEL, options: Any = None) -> Any:
    """Each firm's marginal expected shortfall, as a row: its mean loss on the market's worst days.

    A loss is positive. The worst days are those at or below the market's `level` quantile.
    """
    share = scalar(level, "level", results.TAIL_LEVEL)
    return results.mes_row(read_returns(returns, market, options), share, options)


@formula(arguments=_ARGUMENTS, options=results.BETA_OPTIONS, example=(_RETURNS, _MARKET))
def EQUITY_BETA(returns: Any, market: Any, options: Any = None) -> Any:
    """Each firm's beta, as a row: the slope of its returns on the market's, over the days that both have."""
    return results.beta_row(read_returns(returns, market, options), options["output"])
