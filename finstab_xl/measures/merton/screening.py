"""The screens of a Merton fit, on the rows that it uses."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.measures.market.status import FirmFinding
from finstab_xl.measures.merton.share_prices import PRICES, Equity
from finstab_xl.measures.screens import frequency, market_units
from finstab_xl.measures.screens.jumps import jumps, skipped, without_moves
from finstab_xl.models.equity.returns import price_returns, volatility
from finstab_xl.panel import Dates

if TYPE_CHECKING:
    from finstab_xl.models.merton.firms import Firms


def less_skipped(
    equity: Equity, dates: Dates | None, names: Sequence[str], options: Mapping[str, Any]
) -> Equity:
    """The market values without the moves of the option skip_days."""
    if not options["skip_days"]:
        return equity
    mask = skipped(options["skip_days"], dates, names)[:, :-1]
    return replace(equity, values=without_moves(equity.values, mask))


def screen_fit(
    names: Sequence[str],
    dates: Dates | None,
    equity: Equity,
    rate: Floats,
    firms: "Firms",
    options: Mapping[str, Any],
    arguments: tuple[str, str],
) -> list[FirmFinding]:
    """The screens' findings on a fit's inputs. `arguments` name the market values and the debt."""
    values, debt = arguments
    periods = frequency.periods_in_year(dates, options["periods_per_year"])
    window = equity.values if dates is None else equity.values[-len(dates) :]
    returns = price_returns(window, span_gaps=True)
    best, vol = np.fmax.reduce(window), volatility(returns, periods)
    moves = jumps(returns, None if dates is None else dates[1:], names, values, "DD and PD")
    return [
        # A firm without a result may owe that to its prices, so it is warned of too.
        *(
            own if firms.converged[own.firm] else own._replace(firm=None, flag=None)
            for own in equity.findings
        ),
        *frequency.spacing(dates, options["periods_per_year"], values if equity.priced is None else PRICES),
        *market_units.rate_in_percent(rate[-1:] if options["window_debt"] == "latest" else rate, periods),
        *market_units.leverage(names, firms.debt, firms.equity, best, vol, market_units.LEAST_FOR_FIRM, debt),
        *(
            own._replace(notice=own.notice.at(PRICES))
            if equity.priced is not None and equity.priced[own.firm]
            else own
            for own in moves
        ),
    ]
