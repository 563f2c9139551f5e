"""Systemic risk"""

import math
from typing import Any

from finstab_xl.cells.elementwise import elementwise
from finstab_xl.cells.numbers import FRACTION, NON_NEGATIVE, OPEN_FRACTION, POSITIVE
from finstab_xl.cells.vectors import read_vector
from finstab_xl.measures.equity.inputs import read_returns
from finstab_xl.measures.systemic.lrmes import BETA_BOUNDS, DCC_OPTIONS, LRMES_BOUNDS, MES_BOUNDS, dcc_table
from finstab_xl.measures.systemic.shares import screened_srisk, share_cells, warn_if_above_one
from finstab_xl.models.systemic import srisk as model
from finstab_xl.models.systemic.lrmes import LEAST_PERIODS
from finstab_xl.registry import Range, formula, options_help


def _example() -> tuple[Any, ...]:
    """A year of invented returns: waves whose size swells and fades."""
    days = range(LEAST_PERIODS)
    market = [0.02 * math.sin(day * day) * (1 + 0.5 * math.sin(day / 20)) for day in days]
    bank = [1.2 * market[day] + 0.012 * math.sin(3 * day * day + 1) for day in days]
    return (
        [["North"], *([round(value, 4)] for value in bank)],
        [[round(value, 4)] for value in market],
        "horizon=22; fall=0.1",
    )


@formula(
    arguments={
        "returns": Range(
            "panel",
            "Simple daily returns as fractions, oldest first, with firms across: 250 days or more. "
            "A header row and a first column of dates are optional.",
        ),
        "market": Range(
            "series", "The market's simple returns: the same rows as returns, or dates and returns."
        ),
        "options": options_help("horizon=22; fall=0.1"),
    },
    options=DCC_OPTIONS,
    example=_example(),
)
def LRMES_DCC(returns: Any, market: Any, options: Any = None) -> Any:
    """Each firm's mean loss in a market crisis, simulated from GJR-GARCH and DCC fits, with its standard error.

    A table with a row for each firm, as of the last day (Brownlees and Engle, 2017). The fitted parameters
    are those of 100 x log(1 + r); `beta` is the GARCH weight of past variance, not the market beta. A gain
    of more than 100% on a path counts as 100%, and `capped` is the share of crises in which that happened.
    `crisis_probability` is the model's chance of the fall. A firm without an answer has errors in its row.
    """
    return dcc_table(read_returns(returns, market, options), options)


@formula(
    arguments={
        "mes": "Marginal expected shortfall: the mean daily loss on the market's worst days, as a positive "
        "fraction.",
        "factor": "Scales one day to a six-month crisis. Default 18.",
    },
    example=(0.025,),
)
def LRMES(mes: Any, factor: Any = 18.0) -> Any:
    """Long-run marginal expected shortfall: the share of its equity that a firm loses in a crisis.

    LRMES = 1 - exp(-factor x mes), element by element. The factor 18 was devised for days on which the
    market falls by more than 2%.

    A loss is positive. The NDIC paper prints MES as a negative return, so change the sign of its figures.
    A `mes` below -0.01 or above 1 is #NUM!. One from -0.01 to below 0, as a defensive firm may have, or
    above 0.25 gets its result and a warning.
    """
    return elementwise(model.lrmes, mes=(mes, MES_BOUNDS), factor=(factor, POSITIVE))


@formula(
    arguments={
        "debt": "Book value of liabilities, in any unit.",
        "equity": "Market value of equity, in the same unit. 0 for a failed firm.",
        "lrmes": "The share of equity lost in a crisis, as a fraction: see LRMES.",
        "k": "Required capital as a fraction of assets. Default 0.08.",
    },
    example=(900, 100, 0.45),
)
def SRISK(debt: Any, equity: Any, lrmes: Any, k: Any = 0.08) -> Any:
    """The capital that a firm would lack in a crisis. A negative result is a surplus.

    SRISK = k x debt - (1 - k) x (1 - lrmes) x equity, element by element. A negative `lrmes`, down to -1,
    is a gain in the crisis: it gets its result and a warning.
    """
    return elementwise(
        screened_srisk,
        debt=(debt, NON_NEGATIVE),
        equity=(equity, NON_NEGATIVE),
        lrmes=(lrmes, LRMES_BOUNDS),
        k=(k, FRACTION),
    )


@formula(
    arguments={
        "beta": "The slope of the firm's returns on the market's: see EQUITY_BETA.",
        "fall": "The market's fall in a crisis, as a positive fraction. Default 0.4.",
    },
    example=(1.2,),
)
def LRMES_BETA(beta: Any, fall: Any = 0.4) -> Any:
    """The share of its equity that a firm loses in a crisis, from its beta.

    LRMES = 1 - exp(beta x ln(1 - fall)), element by element. A `beta` below 0 or above 5 gets its result and
    a warning.
    """
    return elementwise(model.lrmes_beta, beta=(beta, BETA_BOUNDS), fall=(fall, OPEN_FRACTION))


@formula(
    arguments={
        "srisk": Range("vector", "Each firm's SRISK, as a row or a column."),
        "options": 'Text such as "pad_rows=100", or a two-column range of names and values.',
    },
    example=([[30], [10], [-5]],),
)
def SRISK_SHARE(srisk: Any, options: Any = None) -> Any:
    """Each firm's share of the system's capital shortfall. A firm with a surplus has 0.

    A blank or an error spoils only that firm, and the others share the shortfall that is known, with a
    warning. If no firm is short, every share is 0, with a warning.
    """
    return share_cells(read_vector(srisk, "srisk", header=True))


@formula(
    arguments={
        "shares": Range("cells", "Each firm's share as a fraction: see SRISK_SHARE and DSIB_SCORE."),
        "cost": "The cost of a bail-out, in any unit.",
    },
    example=([[0.26], [0.239]], 620),
)
def SRISK_SURCHARGE(shares: Any, cost: Any) -> Any:
    """Each firm's part of a bail-out's cost: share x cost, element by element.

    Shares are not rescaled, so those of some of the banks bear only their part. A row or a column of shares
    that adds to more than 1 gets a warning.
    """
    warn_if_above_one(shares)
    return elementwise(model.surcharge, shares=(shares, FRACTION), cost=(cost, NON_NEGATIVE))
