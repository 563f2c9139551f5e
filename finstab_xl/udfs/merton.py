"""Distance to default"""

from typing import Any

from finstab_xl.measures.merton.one_period import figure_of, for_each_firm
from finstab_xl.registry import formula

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


@formula(arguments=_ARGUMENTS, example=(3, 0.8, 10, 0.05))
def MERTON_DD(
    equity: Any, equity_vol: Any, debt: Any, rate: Any, horizon: Any = 1.0, drift: Any = None
) -> Any:
    """Merton's distance to default: how many standard deviations a firm's assets lie above its debt.

    Assets V and their volatility s solve equity = V N(d1) - debt x exp(-rate x horizon) N(d2) and
    equity_vol x equity = N(d1) s V. Then DD = (ln(V / debt) + (drift - s^2 / 2) x horizon) / (s
    sqrt(horizon)). It works element by element, and a solve that does not converge is #NUM!.

    An `equity_vol` above 5, or a `rate` of 1 or more, is taken for a percentage and is #NUM!. An
    `equity_vol` outside 0.05 to 2, a `rate` outside -0.05 to 0.2 or a `drift` outside -0.5 to 0.5 gets its
    result and a warning.
    """
    from finstab_xl.models.merton.solve import distance_to_default

    return for_each_firm(distance_to_default, equity, equity_vol, debt, rate, horizon, drift)


@formula(arguments=_ARGUMENTS, example=(3, 0.8, 10, 0.05))
def MERTON_PD(
    equity: Any, equity_vol: Any, debt: Any, rate: Any, horizon: Any = 1.0, drift: Any = None
) -> Any:
    """Merton's probability of default by the horizon, N(-DD). With no drift it is risk-neutral."""
    return figure_of("pd", equity, equity_vol, debt, rate, horizon, drift)


@formula(arguments=_WITHOUT_DRIFT, example=(3, 0.8, 10, 0.05))
def MERTON_ASSETS(
    equity: Any, equity_vol: Any, debt: Any, rate: Any, horizon: Any = 1.0, drift: Any = None
) -> Any:
    """The market value of a firm's assets that its equity implies, in the unit of equity."""
    return figure_of("assets", equity, equity_vol, debt, rate, horizon, drift)


@formula(arguments=_WITHOUT_DRIFT, example=(3, 0.8, 10, 0.05))
def MERTON_ASSET_VOL(
    equity: Any, equity_vol: Any, debt: Any, rate: Any, horizon: Any = 1.0, drift: Any = None
) -> Any:
    """The yearly volatility of a firm's assets that its equity implies."""
    return figure_of("asset_vol", equity, equity_vol, debt, rate, horizon, drift)


@formula(arguments=_WITHOUT_DRIFT, example=(3, 0.8, 10, 0.05))
def MERTON_PUT(
    equity: Any, equity_vol: Any, debt: Any, rate: Any, horizon: Any = 1.0, drift: Any = None
) -> Any:
    """The implicit put: the creditors' expected loss, discounted and risk-neutral, in the unit of equity.

    Put = debt x exp(-rate x horizon) N(-d2) - V N(-d1).
    """
    return figure_of("put", equity, equity_vol, debt, rate, horizon, drift)


@formula(arguments=_WITHOUT_DRIFT, example=(3, 0.8, 10, 0.05))
def MERTON_SPREAD(
    equity: Any, equity_vol: Any, debt: Any, rate: Any, horizon: Any = 1.0, drift: Any = None
) -> Any:
    """The yearly credit spread of a firm's debt over the rate, as a fraction, compounded continuously.

    Spread = -ln(1 - put / (debt x exp(-rate x horizon))) / horizon.
    """
    return figure_of("spread", equity, equity_vol, debt, rate, horizon, drift)
