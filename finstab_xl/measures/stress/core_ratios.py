"""The IMF's core soundness indicators, as ratios of balance-sheet items. They serve banks and countries alike."""

from typing import NamedTuple

SECTOR_LOANS = {
    "banks": "Loans to deposit takers",
    "central_bank": "Loans to the central bank",
    "financial": "Loans to other financial corporations",
    "government": "Loans to general government",
    "firms": "Loans to non-financial corporations",
    "households": "Loans to households and other residents",
    "abroad": "Loans to non-residents",
}
PARTS_OF_TOTALS = (("npl", "loans"), ("liquid", "assets"), ("loans", "assets"))


class CoreRatio(NamedTuple):
    """The item `top`, less the item `less`, over the sum of the items in `base`. `name` heads it in a result."""

    name: str
    top: str
    base: tuple[str, ...]
    less: str | None = None

    @property
    def items(self) -> list[str]:
        return [self.top, *self.base, *filter(None, [self.less])]


_GROSS_INCOME = ("margin", "other_income")
# The set of 2006, in the order of Table 3 of Geršl and Heřmánek (2008). The twelfth is the sectors' shares of loans.
CORE_RATIOS = (
    CoreRatio("capital_to_rwa", "regulatory", ("rwa",)),
    CoreRatio("tier1_to_rwa", "tier1", ("rwa",)),
    CoreRatio("net_npl_to_capital", "npl", ("capital",), less="provisions"),
    CoreRatio("npl_to_loans", "npl", ("loans",)),
    CoreRatio("return_on_assets", "income", ("average_assets",)),
    CoreRatio("return_on_equity", "income", ("average_capital",)),
    CoreRatio("margin_to_income", "margin", _GROSS_INCOME),
    CoreRatio("expenses_to_income", "expenses", _GROSS_INCOME),
    CoreRatio("liquid_to_assets", "liquid", ("assets",)),
    CoreRatio("liquid_to_short_term", "liquid", ("short",)),
    CoreRatio("fx_to_capital", "fx", ("capital",)),
)
SECTOR_SHARES = tuple(CoreRatio(f"{sector}_share", sector, ("loans",)) for sector in SECTOR_LOANS)
# Leverage, and what the guide of 2019 added from the same items.
LATER_RATIOS = (
    CoreRatio("capital_to_assets", "capital", ("assets",)),
    CoreRatio("tier1_to_assets", "tier1", ("assets",)),
    CoreRatio("cet1_to_rwa", "cet1", ("rwa",)),
    CoreRatio("cet1_to_assets", "cet1", ("assets",)),
    CoreRatio("provisions_to_npl", "provisions", ("npl",)),
)
