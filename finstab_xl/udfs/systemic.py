"""Systemic risk"""

from typing import Any

import numpy as np

from finstab_xl.cells.elementwise import Watched, elementwise
from finstab_xl.cells.numbers import FRACTION, NON_NEGATIVE, OPEN_FRACTION, POSITIVE, to_numbers
from finstab_xl.cells.series import read_vector
from finstab_xl.cells.values import as_grid
from finstab_xl.errors import OutOfRange
from finstab_xl.models.systemic import srisk as model
from finstab_xl.notices import warn
from finstab_xl.registry import formula


class _MesBounds(Watched):
    def refusal(self, number: float) -> OutOfRange:
        if number > 0:
            return super().refusal(number)
        loss = f"{-number:.12g}% enter {-number / 100:.12g}" if number < -1 else None
        loss = loss or f"{-100 * number:.12g}% enter {-number:.12g}"
        return OutOfRange(f"found {number:.12g}, expected {self.expected} (for a loss of {loss})")


# A defensive share may gain a little on the market's worst days. A gain above 1% a day is far more
# likely to be a loss typed as a return.
_MES = _MesBounds(
    "a daily loss as a positive fraction, at most 1 and not below -0.01",
    -0.01,
    1,
    fraction=True,
    usual_low=0,
    usual_high=0.25,
    too_low="a gain on the market's worst days; if it is a loss, enter it as a positive number",
    too_high="a loss of over 25% a day; if it is in percent, divide it by 100",
)
_LRMES = Watched(
    "a loss as a fraction of equity, from -1 to 1",
    -1,
    1,
    fraction=True,
    usual_low=0,
    too_low="a gain in a crisis; if it is a loss, enter it as a positive number",
)

_BETA = Watched(
    "a beta",
    usual_low=0,
    usual_high=5,
    too_low="a firm that gains when the market falls",
    too_high="a very high beta; if the firm's returns were in percent, divide it by 100",
)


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
    return elementwise(model.lrmes, mes=(mes, _MES), factor=(factor, POSITIVE))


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
        model.srisk,
        debt=(debt, NON_NEGATIVE),
        equity=(equity, NON_NEGATIVE),
        lrmes=(lrmes, _LRMES),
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
    return elementwise(model.lrmes_beta, beta=(beta, _BETA), fall=(fall, OPEN_FRACTION))


@formula(
    arguments={
        "srisk": "Each firm's SRISK, as a row or a column.",
        "options": 'Text such as "pad_rows=100", or a two-column range of names and values.',
    },
    example=([[30], [10], [-5]],),
)
def SRISK_SHARE(srisk: Any, options: Any = None) -> Any:
    """Each firm's share of the system's capital shortfall. A firm with a surplus has 0.

    A blank or an error spoils only that firm, and the others share the shortfall that is known, with a
    warning. If no firm is short, every share is 0, with a warning.
    """
    vector = read_vector(srisk, "srisk", header=True)
    numbers, failures = to_numbers(vector.cells)
    if failures:
        warn(f"the shares leave out {len(failures)} of {len(numbers)} firms, which have no figure", "srisk")
    if not (numbers > 0).any() and len(failures) < len(numbers):
        warn("no firm has a shortfall, so every share is 0", "srisk")
    cells = [
        vector.locate(failures[firm], firm) if firm in failures else share
        for firm, share in enumerate(model.shares(numbers).tolist())
    ]
    return [cells] if vector.across else [[cell] for cell in cells]


@formula(
    arguments={
        "shares": "Each firm's share as a fraction: see SRISK_SHARE and DSIB_SCORE.",
        "cost": "The cost of a bail-out, in any unit.",
    },
    example=([[0.26], [0.239]], 620),
)
def SRISK_SURCHARGE(shares: Any, cost: Any) -> Any:
    """Each firm's part of a bail-out's cost: share x cost, element by element.

    Shares are not rescaled, so those of some of the banks bear only their part. A row or a column of shares
    that adds to more than 1 gets a warning.
    """
    grid = as_grid(shares, "shares")
    if 1 in (len(grid), len(grid[0])):
        total = np.nansum(to_numbers([cell for row in grid for cell in row])[0])
        if total > 1.01:
            warn(f"the shares add to {total:.6g}; if they are in percent, divide all by 100", "shares")
    return elementwise(model.surcharge, shares=(shares, FRACTION), cost=(cost, NON_NEGATIVE))
