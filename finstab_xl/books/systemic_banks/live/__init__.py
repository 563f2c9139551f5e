"""The paper's tables and the calculators as live sheets. Each function gives None while its part has no data."""

from collections.abc import Callable
from functools import partial

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.live import LiveSheet
from finstab_xl.books.systemic_banks.live import market_values, own_returns, ranks, shortfalls, surcharges
from finstab_xl.books.systemic_banks.study import SystemicStudy

# Each sheet's key, its tab, and what draws it.
LIVE_SHEETS: dict[str, tuple[str, Callable[[Context, SystemicStudy], LiveSheet | None]]] = {
    "srisk": ("SRISK formulas", shortfalls.srisk_sheet),
    "table_1": ("Table 1", market_values.market_values_sheet),
    "table_2": ("Table 2 ranks", partial(ranks.monthly_ranks_sheet, key="table_2", view="ranks")),
    "table_2_shares": (
        "Table 2 shares",
        partial(ranks.monthly_ranks_sheet, key="table_2_shares", view="shares"),
    ),
    "table_3": ("Table 3", partial(ranks.monthly_ranks_sheet, key="table_3", view="beta and value")),
    "surcharge": ("Surcharge", surcharges.surcharge_sheet),
    "table_i5": ("Table i5", surcharges.published_surcharges_sheet),
    "own_beta": ("Own beta", own_returns.own_returns_sheet),
    "own_srisk": ("Own SRISK", shortfalls.own_mes_sheet),
}
