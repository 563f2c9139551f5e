"""The arguments of the one-period Merton formulas, which work element by element."""

from collections.abc import Callable
from functools import partial
from typing import Any

from finstab_xl.cells.elementwise import UsualBounds, elementwise
from finstab_xl.cells.numbers import POSITIVE, Bounds
from finstab_xl.measures.screens.market_units import LEAST_FOR_FIRM, LOWEST_RATE, USUAL_RATE, warn_of_leverage

_IF_PERCENT = "if it is in percent, divide it by 100"
EQUITY_VOL = UsualBounds(
    "a yearly volatility as a fraction, above 0 and at most 5",
    0,
    5,
    "(]",
    fraction=True,
    usual_low=0.05,
    usual_high=2,
    too_low="under 5% a year; if it is a daily figure, multiply it by SQRT(252)",
    too_high=f"over 200% a year; {_IF_PERCENT}",
)
_RATE = UsualBounds(
    "a yearly rate as a fraction, above -1 and below 1",
    -1,
    1,
    "()",
    fraction=True,
    usual_low=LOWEST_RATE,
    usual_high=USUAL_RATE,
    too_low=f"below {LOWEST_RATE:.0%} a year; {_IF_PERCENT}",
    too_high=f"over {USUAL_RATE:.0%} a year; {_IF_PERCENT}",
)
# The fitted drift of a collapsing firm can lie well below -100% a year.
DRIFT = UsualBounds(
    "a yearly return as a fraction, above -5 and below 2",
    -5,
    2,
    "()",
    fraction=True,
    usual_low=-0.5,
    usual_high=0.5,
    too_low=f"below -50% a year; {_IF_PERCENT}",
    too_high=f"over 50% a year; {_IF_PERCENT}",
)
_HORIZON = UsualBounds(
    "a time in years, above 0 and at most 100",
    0,
    100,
    "(]",
    usual_high=30,
    too_high="over 30 years; if it is in days or months, enter it in years",
)


def for_each_firm(
    model: Callable[..., Any], equity: Any, equity_vol: Any, debt: Any, rate: Any, horizon: Any, drift: Any
) -> Any:
    arguments: dict[str, tuple[Any, Bounds]] = {
        "equity": (equity, POSITIVE),
        "equity_vol": (equity_vol, EQUITY_VOL),
        "debt": (debt, POSITIVE),
        "rate": (rate, _RATE),
        "horizon": (horizon, _HORIZON),
    }
    if drift is not None:
        arguments["drift"] = (drift, DRIFT)

    def screened(**numbers: Any) -> Any:
        warn_of_leverage(numbers["debt"], numbers["equity"], numbers["equity_vol"], LEAST_FOR_FIRM)
        return model(**numbers)

    return elementwise(screened, **arguments)


def figure_of(name: str, *arguments: Any) -> Any:
    from finstab_xl.models.merton.claims import from_equity

    return for_each_firm(partial(from_equity, name), *arguments)
