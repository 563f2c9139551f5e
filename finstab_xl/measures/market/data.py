"""Prices, the index, market values and liabilities: how they are read, and what was known at a date."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from finstab_xl.cells.names import heading_keys
from finstab_xl.cells.numbers import ANY, NON_NEGATIVE
from finstab_xl.cells.panels import match_firms, read_panel, read_reports, read_series
from finstab_xl.cells.units import same_unit
from finstab_xl.panel import Dates, Day, Method, Panel, day

# The headings of a long table's figures. Where it has several, the first counts.
MARKET_VALUE = (
    "market_value",
    "market_values",
    "market_cap",
    "cur_mkt_cap",
    "current_market_cap",
    *heading_keys(
        "market_capitalisation market_capitalization mkt_cap mkvalt mkvaltq dlycap mv mcap company_market_cap "
        "tr.companymarketcap historical_market_cap marktkapitalisierung capitalisation_boursière "
        "capitalización_bursátil valor_de_mercado total_mv 总市值"
    ),
)
LIABILITIES = (
    "liabilities",
    "total_liabilities",
    "debt",
    "bs_tot_liab2",
    *heading_keys(
        "lt ltq liab liabilities_total total_liab tr.totalliabilities total_liabilities_net_minority_interest "
        "pasivo_total total_pasivo pasivos passivo_total verbindlichkeiten zobowiązania 总负债 负债合计"
    ),
)


@dataclass(frozen=True)
class MarketData:
    """The same firms in the same order in each panel. Where no prices are given, market values stand for them.

    A report is known `lag` days after its date, and is then used for `max_age` days. `unlisted` are the
    headings of market values that belong to none of the firms.
    """

    prices: Panel
    index: Panel | None
    market_values: Panel
    liabilities: Panel
    lag: int
    max_age: int
    unlisted: Sequence[str] = ()

    def until(self, date: Day) -> "MarketData":
        """What was known at `date`. Every measure takes its data for a date from here."""
        return replace(
            self,
            prices=self.prices.until(date),
            index=self.index and self.index.until(date),
            market_values=self.market_values.until(date),
            liabilities=self.liabilities.until(day(date) - np.timedelta64(self.lag, "D")),
        )

    def liabilities_on(self, dates: Dates, method: Method = "carry") -> Panel:
        """The liabilities in force on each of `dates`, from the reports known by the last of them."""
        return self.liabilities.delayed(self.lag).on(dates, method, max_age=self.max_age)


def read_market_data(
    market_values: Any,
    liabilities: Any,
    *,
    window: int,
    lag: int,
    max_age: int,
    firms: Sequence[str] = (),
    prices_and_index: tuple[Any, Any] | None = None,
) -> MarketData:
    """The data of `firms`, or of the firms with prices. A bad price spoils its firm for `window` returns.

    Beside prices, signs are left to be judged date by date, so that a later slip spoils less.
    """
    quotes, index, bounds = None, None, NON_NEGATIVE
    if prices_and_index:
        quotes = read_panel(prices_and_index[0], "prices", ANY, window)
        index, firms, bounds = read_series(prices_and_index[1], "index", ANY), quotes.names, ANY
        values = read_reports(market_values, "market_values", MARKET_VALUE, bounds)
    else:
        values = read_panel(market_values, "market_values", window=window, fields=MARKET_VALUE)
    debt = read_reports(liabilities, "liabilities", LIABILITIES, bounds)
    same_unit(("market_values", values.units), ("liabilities", debt.units))
    firms = firms or values.names
    equity = match_firms(values, firms)
    used = set(values.places(firms))
    unlisted = [name for at, name in enumerate(values.names) if at not in used]
    return MarketData(quotes or equity, index, equity, match_firms(debt, firms), lag, max_age, unlisted)
