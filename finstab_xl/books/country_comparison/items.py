"""The balance-sheet items from which the IMF's core indicators follow."""

from finstab_xl.measures.stress.core_ratios import SECTOR_LOANS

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
