"""The screens of a Merton fit, on the rows that it uses."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.errors import Notice
from finstab_xl.measures.market.status import FirmFinding
from finstab_xl.measures.merton.share_prices import PRICES, Equity
from finstab_xl.measures.screens import frequency, market_units
from finstab_xl.measures.screens.jumps import jumps, skipped, without_moves
from finstab_xl.measures.screens.timing import out_of_step
from finstab_xl.measures.screens.weekends import rows_in_a_year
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
    given_rates: Floats,
    firms: "Firms",
    options: Mapping[str, Any],
    arguments: tuple[str, str],
) -> list[FirmFinding]:
    """The screens' findings on a fit's inputs. `arguments` name the market values and the debt.

    `rate` has the rate on each row of the fit, and `given_rates` all that were known by then.
    """
    values, debt = arguments
    source, latest = values if equity.priced is None else PRICES, options["window_debt"] == "latest"
    periods = frequency.periods_in_year(dates, options["periods_per_year"])
    window = equity.values if dates is None else equity.values[-len(dates) :]
    returns = price_returns(window, span_gaps=True)
    best, vol = np.fmax.reduce(window), volatility(returns, periods)
    moves = jumps(returns, None if dates is None else dates[1:], names, values, "DD and PD")
    return [
        # A firm without a result may owe that to its prices, so it is warned of too.
        *(
            own if own.firm is None or firms.converged[own.firm] else own._replace(firm=None, flag=None)
            for own in equity.findings
        ),
        *rows_in_a_year(returns, dates, options["periods_per_year"], source, "DD and PD", blanks=True),
        *out_of_step(returns, None, dates, names, (source, ""), "the figures of a sector or the system"),
        *market_units.rate_in_percent(rate[-1:] if latest else rate, periods, given_rates),
        *([] if latest else _rows_without_rate(rate, window, dates)),
        *market_units.leverage(names, firms.debt, firms.equity, best, vol, market_units.LEAST_FOR_FIRM, debt),
        *(
            own._replace(notice=own.notice.at(PRICES))
            if equity.priced is not None and equity.priced[own.firm]
            else own
            for own in moves
        ),
    ]


def _rows_without_rate(rate: Floats, equity: Floats, dates: Dates | None) -> list[FirmFinding]:
    """Rows with market values that the fit leaves out, since no rate is known on them."""
    lacking = np.flatnonzero(np.isnan(rate) & (equity > 0).any(axis=1))
    if not len(lacking) or np.isnan(rate[-1]):
        return []
    first = f"row {lacking[0] + 1}" if dates is None else dates[lacking[0]]
    cause = (
        f"found no rate for {len(lacking)} of the {len(rate)} rows, the first of them {first}, so the fit leaves "
        "them out, which moves DD and PD; add the rate that held then"
    )
    return [FirmFinding(None, None, Notice(cause, "rate"))]
