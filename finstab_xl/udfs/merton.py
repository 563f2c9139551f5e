"""Distance to default"""

from collections.abc import Callable
from functools import partial
from typing import Any

from finstab_xl.cells.elementwise import Watched, elementwise
from finstab_xl.cells.numbers import POSITIVE, Bounds
from finstab_xl.registry import formula

_IF_PERCENT = "if it is in percent, divide it by 100"
_EQUITY_VOL = Watched(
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
_RATE = Watched(
    "a yearly rate as a fraction, above -1 and below 1",
    -1,
    1,
    "()",
    fraction=True,
    usual_low=-0.05,
    usual_high=0.3,
    too_low=f"below -5% a year; {_IF_PERCENT}",
    too_high=f"over 30% a year; {_IF_PERCENT}",
)
# The fitted drift of a collapsing firm can lie well below -100% a year.
_DRIFT = Watched(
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
_HORIZON = Watched(
    "a time in years, above 0 and at most 100",
    0,
    100,
    "(]",
    usual_high=30,
    too_high="over 30 years; if it is in days or months, enter it in years",
)
_ARGUMENTS = {
    "equity": "Market value of equity, in any unit.",
    "equity_vol": "Yearly volatility of equity, as a fraction.",
    "debt": "Liabilities due at the horizon, in the same unit as equity.",
    "rate": "Yearly risk-free rate, compounded continuously, as a fraction.",
    "horizon": "Years until the debt is due. Default 1.",
    "drift": "Expected yearly return on assets, as a fraction. Default: the rate.",
}
_WITHOUT_DRIFT = _ARGUMENTS | {
    "drift": "Has no effect here. It is taken so that all MERTON_ calls look alike."
}


def _for_firms(
    model: Callable[..., Any], equity: Any, equity_vol: Any, debt: Any, rate: Any, horizon: Any, drift: Any
) -> Any:
    arguments: dict[str, tuple[Any, Bounds]] = {
        "equity": (equity, POSITIVE),
        "equity_vol": (equity_vol, _EQUITY_VOL),
        "debt": (debt, POSITIVE),
        "rate": (rate, _RATE),
        "horizon": (horizon, _HORIZON),
    }
    if drift is not None:
        arguments["drift"] = (drift, _DRIFT)
    return elementwise(model, **arguments)


@formula(arguments=_ARGUMENTS, example=(3, 0.8, 10, 0.05))
def MERTON_DD(
    equity: Any, equity_vol: Any, debt: Any, rate: Any, horizon: Any = 1.0, drift: Any = None
) -> Any:
    """Merton's distance to default: how many deviations a firm's assets lie above its debt.

    Assets V and their volatility s solve equity = V N(d1) - debt x exp(-rate x horizon) N(d2) and
    equity_vol x equity = N(d1) s V. Then DD = (ln(V / debt) + (drift - s^2 / 2) x horizon) / (s
    sqrt(horizon)). It works element by element, and a solve that does not converge is #NUM!.

    An `equity_vol` above 5, or a `rate` of 1 or more, is taken for a percentage and is #NUM!. An
    `equity_vol` outside 0.05 to 2, a `rate` outside -0.05 to 0.3 or a `drift` outside -0.5 to 0.5 gets its
    result and a warning.
    """
    from finstab_xl.models.merton.solve import distance_to_default

    return _for_firms(distance_to_default, equity, equity_vol, debt, rate, horizon, drift)


def _figure(name: str, *arguments: Any) -> Any:
    from finstab_xl.models.merton.claims import from_equity

    return _for_firms(partial(from_equity, name), *arguments)


@formula(arguments=_ARGUMENTS, example=(3, 0.8, 10, 0.05))
def MERTON_PD(
    equity: Any, equity_vol: Any, debt: Any, rate: Any, horizon: Any = 1.0, drift: Any = None
) -> Any:
    """Merton's probability of default by the horizon, N(-DD). With no drift it is risk-neutral."""
    return _figure("pd", equity, equity_vol, debt, rate, horizon, drift)


@formula(arguments=_WITHOUT_DRIFT, example=(3, 0.8, 10, 0.05))
def MERTON_ASSETS(
    equity: Any, equity_vol: Any, debt: Any, rate: Any, horizon: Any = 1.0, drift: Any = None
) -> Any:
    """The market value of a firm's assets that its equity implies, in the unit of equity."""
    return _figure("assets", equity, equity_vol, debt, rate, horizon, drift)


@formula(arguments=_WITHOUT_DRIFT, example=(3, 0.8, 10, 0.05))
def MERTON_ASSET_VOL(
    equity: Any, equity_vol: Any, debt: Any, rate: Any, horizon: Any = 1.0, drift: Any = None
) -> Any:
    """The yearly volatility of a firm's assets that its equity implies."""
    return _figure("asset_vol", equity, equity_vol, debt, rate, horizon, drift)


@formula(arguments=_WITHOUT_DRIFT, example=(3, 0.8, 10, 0.05))
def MERTON_PUT(
    equity: Any, equity_vol: Any, debt: Any, rate: Any, horizon: Any = 1.0, drift: Any = None
) -> Any:
    """The implicit put: the creditors' expected loss, discounted and risk-neutral, in the unit of equity.

    Put = debt x exp(-rate x horizon) N(-d2) - V N(-d1).
    """
    return _figure("put", equity, equity_vol, debt, rate, horizon, drift)


@formula(arguments=_WITHOUT_DRIFT, example=(3, 0.8, 10, 0.05))
def MERTON_SPREAD(
    equity: Any, equity_vol: Any, debt: Any, rate: Any, horizon: Any = 1.0, drift: Any = None
) -> Any:
    """The yearly credit spread of a firm's debt over the rate, as a fraction, compounded continuously.

    Spread = -ln(1 - put / (debt x exp(-rate x horizon))) / horizon.
    """
    return _figure("spread", equity, equity_vol, debt, rate, horizon, drift)
