"""The balance-sheet items, and the IMF's core indicators that follow from them."""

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
ITEM_LABELS = {
    "regulatory": "Regulatory capital",
    "tier1": "Tier 1 capital",
    "rwa": "Risk-weighted assets",
    "capital": "Capital and reserves",
    "average_capital": "Capital and reserves, average of the year",
    "assets": "Total assets",
    "average_assets": "Total assets, average of the year",
    "liquid": "Liquid assets",
    "short": "Short-term liabilities",
    "loans": "Total gross loans",
    "npl": "Non-performing loans",
    "provisions": "Specific provisions",
    "income": "Net income before tax and extraordinary items, for a year",
    "margin": "Interest margin (interest income less interest expense)",
    "other_income": "Non-interest income",
    "expenses": "Non-interest expenses",
    "fx": "Net open position in foreign exchange (short is negative)",
    **SECTOR_LOANS,
}


class CoreRatio(NamedTuple):
    """The item `top`, less the item `less`, over the sum of the items in `base`."""

    top: str
    base: tuple[str, ...]
    less: str | None = None

    @property
    def items(self) -> list[str]:
        return [self.top, *self.base, *filter(None, [self.less])]


_GROSS_INCOME = ("margin", "other_income")
# In the order of Table 3. The twelfth core indicator is the sectors' shares of loans.
CORE_RATIOS = (
    CoreRatio("regulatory", ("rwa",)),
    CoreRatio("tier1", ("rwa",)),
    CoreRatio("npl", ("capital",), less="provisions"),
    CoreRatio("npl", ("loans",)),
    CoreRatio("income", ("average_assets",)),
    CoreRatio("income", ("average_capital",)),
    CoreRatio("margin", _GROSS_INCOME),
    CoreRatio("expenses", _GROSS_INCOME),
    CoreRatio("liquid", ("assets",)),
    CoreRatio("liquid", ("short",)),
    CoreRatio("fx", ("capital",)),
)
SECTOR_SHARES = tuple(CoreRatio(sector, ("loans",)) for sector in SECTOR_LOANS)
