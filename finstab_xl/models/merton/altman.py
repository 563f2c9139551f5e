"""Altman's Z scores, with the coefficients for ratios written as fractions."""

from finstab_xl.arrays import Floats

# On working capital, retained earnings, EBIT and sales over assets, and on equity over liabilities.
_COEFFICIENTS = {
    "public": (1.2, 1.4, 3.3, 1.0, 0.6),
    "private": (0.717, 0.847, 3.107, 0.998, 0.420),
    "non_manufacturing": (6.56, 3.26, 6.72, 0.0, 1.05),
}
# A score below the first figure is in distress, and one above the second is safe.
GREY_ZONES = {"public": (1.81, 2.99), "private": (1.23, 2.90), "non_manufacturing": (1.10, 2.60)}


def z_score(
    model: str,
    working_capital: Floats,
    retained_earnings: Floats,
    ebit: Floats,
    equity: Floats,
    total_liabilities: Floats,
    total_assets: Floats,
    sales: Floats | float = 0.0,
) -> Floats:
    liquidity, history, profit, turnover, cushion = _COEFFICIENTS[model]
    flows = liquidity * working_capital + history * retained_earnings + profit * ebit + turnover * sales
    return flows / total_assets + cushion * equity / total_liabilities
