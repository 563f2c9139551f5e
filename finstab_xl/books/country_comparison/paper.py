"""The tables of Geršl and Heřmánek (2008)."""

from pathlib import Path

from finstab_xl.books.kit.example_data import data_table
from finstab_xl.cells.values import Grid, transposed

PAPER = "Geršl and Heřmánek (2008)"
COMPARISON_DATA = Path(__file__).parent / "data"
# That of each indicator of Table 3.
CATEGORIES = (
    *["Capital adequacy"] * 2,
    *["Asset quality"] * 2,
    *["Earnings and profitability"] * 4,
    *["Liquidity"] * 2,
    "Exposure to FX risk",
)
# Table 2: the IMF's encouraged indicators (2006 Guide), by sector.
ENCOURAGED = {
    "Deposit takers": (
        "Capital to assets",
        "Large exposures (their number; to the largest entities, and to connected parties, over capital)",
        "Geographical distribution of loans to total loans",
        "Gross asset position in financial derivatives to capital",
        "Gross liability position in financial derivatives to capital",
        "Trading income to total income",
        "Personnel expenses to non-interest expenses",
        "Spread between reference lending and deposit rates",
        "Spread between the highest and lowest interbank rates",
        "Customer deposits to total non-interbank loans",
        "Foreign-currency loans to total loans",
        "Foreign-currency liabilities to total liabilities",
        "Net open position in equities to capital",
    ),
    "Other financial corporations": ("Assets to total financial system assets", "Assets to GDP"),
    "Non-financial corporations": (
        "Total debt to equity",
        "Return on equity",
        "Earnings to interest and principal expenses",
        "Net foreign exchange exposure to equity",
        "Number of applications for protection from creditors",
    ),
    "Households": ("Debt to GDP", "Debt service and principal payments to income"),
    "Market liquidity": (
        "Average bid-ask spread in the securities market",
        "Average daily turnover ratio in the securities market",
    ),
    "Real estate markets": (
        "Real estate prices, residential and commercial (yearly change)",
        "Residential real estate loans to total loans",
        "Commercial real estate loans to total loans",
    ),
}


def published_table_3() -> tuple[Grid, list[str]]:
    """The 2005 figures with countries down, and which way each indicator is better."""
    names, better, *countries = transposed(data_table(COMPARISON_DATA / "czech_table3_core_fsi_2005.csv"))
    return [["Country", *names[1:]], *countries], [word.replace("excluded", "exclude") for word in better[1:]]


def published_table_4() -> Grid:
    """Seven countries across, and their ranks among 25. The last row has the overall ranks."""
    return data_table(COMPARISON_DATA / "czech_table4_ranks_2005.csv")
