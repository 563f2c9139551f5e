"""Share prices as the source of a Merton fit's volatility, with market values for the level alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from finstab_xl.arrays import Bools, Floats
from finstab_xl.errors import Missing, Notice
from finstab_xl.measures.market.status import DOUBTFUL_UNITS, FirmFinding
from finstab_xl.measures.merton.flags import NO_PRICES
from finstab_xl.measures.merton.results import fit_settings
from finstab_xl.measures.screens.market_units import REPORT_FACTOR, steps
from finstab_xl.measures.screens.timing import values_out_of_step
from finstab_xl.models.equity.status import FAILED, NOT_LISTED, Status, statuses
from finstab_xl.notices import first_few
from finstab_xl.panel import Dates

PRICES = "prices"


@dataclass(frozen=True)
class Equity:
    """The series to fit, which of the firms take it from their prices, and what is odd about that."""

    values: Floats
    priced: Bools | None = None
    findings: list[FirmFinding] = field(default_factory=list)


def require_a_match(places: Sequence[int | None], names: Sequence[str]) -> None:
    if all(place is None for place in places):
        raise Missing(f"found none of the firms, expected such names as {first_few(names, 3)}", PRICES)


def from_prices(
    names: Sequence[str],
    dates: Dates | None,
    values: Floats,
    prices: Floats,
    trading: Sequence[bool],
    options: Mapping[str, Any],
) -> Equity:
    """Each firm's prices, scaled to its latest market value. Both have the same rows, and none after the date.

    A firm keeps its market values if these show that it is not `trading`, or if its prices cannot serve.
    """
    from finstab_xl.models.merton.shares import at_latest_count, share_counts

    window = options.get("window", len(values) - 1)
    recent = slice(-window - 1, None)
    stale = fit_settings(options, None if dates is None else dates[recent]).max_stale
    states = statuses(prices, window, min_returns=options["min_returns"], stale_days=stale)
    counts = share_counts(values, prices)
    priced, findings = np.zeros(len(names), dtype=bool), []
    for firm in np.flatnonzero(trading).tolist():
        if states[firm].flag == FAILED and _ends_with_prices(values[:, firm], counts[:, firm]):
            priced[firm] = True
        elif lack := _lack(states[firm], counts[recent, firm]):
            cause = f"{names[firm]}: {lack}, so its volatility is that of its market values; add its prices"
            findings.append(FirmFinding(firm, NO_PRICES, Notice(cause, PRICES).about(names[firm])))
        else:
            priced[firm] = True
            findings += _count_jump(firm, names[firm], counts[:, firm], window, dates)
    own = np.where(priced, values[recent], np.nan)
    findings += values_out_of_step(own, prices[recent], dates, names, PRICES, "DD and PD")
    return Equity(np.where(priced, at_latest_count(prices, counts), values), priced, findings)


def are_trading(values: Floats, dates: Dates | None, options: Mapping[str, Any]) -> list[bool]:
    """Whether each firm's market values, on their own rows, are those of a firm that still trades."""
    stale = fit_settings(options, dates).max_stale
    return [own.usable for own in statuses(values, 1, min_returns=0, stale_days=stale)]


def _ends_with_prices(values: Floats, counts: Floats) -> bool:
    """Whether a firm's last market value has a price, so that none contradicts a later price of 0."""
    return bool(np.isfinite(counts[values > 0][-1:]).any())


def _lack(prices: Status, counts: Floats) -> str:
    if prices.flag == NOT_LISTED:
        return "found no prices under this name up to the date"
    if not prices.usable:
        return f"its prices cannot be used ({prices.reason})"
    return "" if np.isfinite(counts).any() else "no day in the window has both a price and a market value"


def _count_jump(firm: int, name: str, counts: Floats, window: int, dates: Dates | None) -> list[FirmFinding]:
    """A lasting jump in market value over price. A slip in the latest value would scale the whole window unseen."""
    rows = np.flatnonzero(np.isfinite(counts))
    own, first = counts[rows], int(np.searchsorted(rows, len(counts) - window))
    for at in reversed(steps(own, first)):
        if not 1 / REPORT_FACTOR < (ratio := own[-1] / own[at - 1]) < REPORT_FACTOR:
            when = f"row {rows[at] + 1}" if dates is None else dates[rows[at]]
            cause = (
                f"{name}, {when}: market value over price jumps, to {ratio:.3g} times what it was, and the result "
                "rests on it. Unless its shares changed that much, correct the value, or adjust the prices for splits"
            )
            return [FirmFinding(firm, DOUBTFUL_UNITS, Notice(cause, PRICES).about(f"{name}, {when}"))]
    return []
