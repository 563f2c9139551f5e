"""The IMF's 27 encouraged indicators (2006 Guide), after Table 2 of Gersl and Hermanek (2008)."""

from finstab_xl.layout import look
from finstab_xl.layout.sheet import Sheet

_ENCOURAGED = {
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


def encouraged_sheet() -> Sheet:
    sheet = Sheet("Encouraged", freeze=(3, 0), landscape=False, role="paper")
    sheet.title("The IMF's 27 encouraged indicators", [5, 27, 78])
    note = (
        "After Table 2 of Geršl and Heřmánek (2008), whose two rows for real estate prices count as one here. "
        "To rank on any of these, add it to Data and to Indicators."
    )
    sheet.subtitle(3, note)
    pairs = [(sector, name) for sector, names in _ENCOURAGED.items() for name in names]
    rows = [[number, *pair] for number, pair in enumerate(pairs, 1)]
    formats = [look.CELL.but(align="center"), look.CELL, look.CELL]
    sheet.table(2, 0, ["No.", "Sector", "Indicator"], rows, formats, "encouraged_indicators")
    return sheet
