"""Delta CoVaR and connectedness, at the data date and month by month."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.books.kit.by_date import visit
from finstab_xl.books.kit.calls import records
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.systemic_banks import inputs as declared
from finstab_xl.books.systemic_banks.market import MarketStudy
from finstab_xl.cells.tables import unknown_bank
from finstab_xl.errors import BadValue, FinstabError, Missing
from finstab_xl.jobs.run import Progress
from finstab_xl.measures.market.data import MarketData
from finstab_xl.measures.systemic.connectedness import Network
from finstab_xl.measures.systemic.spillovers import (
    COVAR_COLUMNS,
    covar_table,
    full_window_covars,
    history_window,
    network_at,
    return_days,
)
from finstab_xl.models.systemic.connectedness import directions
from finstab_xl.notices import gathering, note, warn
from finstab_xl.panel import firm_key


@dataclass(frozen=True)
class CovarStudy:
    """`banks` has a record of SRISK and Delta CoVaR for each. `history` has months down, all on `window` returns."""

    banks: list[dict[str, Any]]
    history: Floats
    window: int


@dataclass(frozen=True)
class ConnectednessStudy:
    """`now` is at `date`. Months run down in `totals`, beside what chance would give, and in `net`, by bank.

    `counts` are the fewest and most banks that took part in any month.
    """

    date: dt.date
    now: Network | None
    totals: Floats
    net: Floats
    options: dict[str, Any]
    named: bool
    counts: tuple[int, int]


def network_members(network: Network) -> list[str]:
    return [network.names[bank] for bank in network.kept]


def _options(inputs: Inputs, market: MarketStudy) -> dict[str, Any]:
    return market.options | inputs.options(declared.SPILLOVER_SETTINGS)


def covar_study(inputs: Inputs, market: MarketStudy, progress: Progress) -> CovarStudy:
    options, srisk = _options(inputs, market), market.table([market.date])
    covars = covar_table(market.data, srisk[1:], options)
    banks = [
        own | other
        for own, other in zip(records(srisk), records([list(COVAR_COLUMNS), *covars]), strict=True)
    ]
    window, known = history_window(options), len(return_days(market.dates[-1], market.data)) - 1
    if known < window:
        cause = f"the history of Delta CoVaR is empty: it needs {window:,} returns at each date, and found {known:,}"
        warn(f"{cause}; set a shorter window", declared.COVAR_WINDOW.name)
    monthly = options | {"covar_window": window}
    with gathering():  # each month would repeat the data date's warnings
        history = visit(
            progress, market.dates, [market.data], lambda date, data: full_window_covars(date, data, monthly)
        )
    return CovarStudy(banks, np.array(history), window)


def named_firms(inputs: Inputs, market: MarketStudy) -> list[int]:
    """The places of the firms that the user names. Where a name has a comma, semicolons part them."""
    text, source = inputs[declared.NETWORK_FIRMS] or "", declared.NETWORK_FIRMS.name
    shown = {firm_key(name): place for place, name in enumerate(market.names)}
    places = []
    for name in filter(None, map(str.strip, text.split(";" if ";" in text else ","))):
        (place,) = market.data.prices.places([name])
        if place is None and (place := shown.get(firm_key(name))) is None:
            raise unknown_bank(name, {firm_key(own): own for own in (*market.headings, *market.names)}).at(
                source
            )
        places.append(place)
    if len(set(places)) == 1:
        raise BadValue("found one firm, expected two or more", source)
    return list(dict.fromkeys(places))


def connectedness_study(
    inputs: Inputs, market: MarketStudy, named: Sequence[int], date: dt.date, progress: Progress
) -> ConnectednessStudy:
    """Only the table at `date` gives its warnings, which would repeat each month."""
    options, now = _options(inputs, market), None
    try:
        now = network_at(date, market.data, options, named)
    except FinstabError as failure:
        (note if isinstance(failure, Missing) else warn)(
            f"no connectedness at {date}: {failure.cause}", "prices"
        )

    def network(month: dt.date, data: MarketData) -> Network | None:
        try:
            return now if month == date else network_at(month, data, options, named)
        except FinstabError:
            return None

    with gathering():
        networks = visit(progress, market.dates, [market.data], network)
    totals, net = np.full((len(networks), 2), np.nan), np.full((len(networks), len(market.headings)), np.nan)
    for row, own in enumerate(networks):
        if own:
            received, given = directions(own.shares)
            totals[row] = own.total, own.chance
            net[row, list(map(market.headings.index, network_members(own)))] = given - received
    if len(counts := {len(own.kept) for own in networks if own}) > 1:
        cure = "name only firms that trade throughout" if named else f"choose {min(counts)}"
        warn(
            f"the total is among {min(counts)} to {max(counts)} {market.roster.noun}s, and grows with their number; "
            f"to compare all months, {cure}",
            (declared.NETWORK_FIRMS if named else declared.NETWORK_BANKS).name,
        )
    return ConnectednessStudy(
        date, now, totals, net, options, bool(named), (min(counts, default=0), max(counts, default=0))
    )
