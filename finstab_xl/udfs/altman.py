"""Distance to default"""

from functools import partial
from typing import Any

from finstab_xl.cells.elementwise import elementwise
from finstab_xl.errors import Missing
from finstab_xl.measures.merton.altman import altman_bounds, read_model
from finstab_xl.models.merton.altman import z_score
from finstab_xl.registry import formula


@formula(
    arguments={
        "working_capital": "Current assets less current liabilities. All amounts are in one unit.",
        "retained_earnings": "Retained earnings.",
        "ebit": "A year's earnings before interest and tax.",
        "equity": "Market value of equity for the public model, and book value for the others.",
        "total_liabilities": "Book value of all liabilities.",
        "total_assets": "Book value of all assets.",
        "sales": "A year's sales. The non_manufacturing model does not use them.",
        "model": "public (Z, the default), private (Z') or non_manufacturing (Z'').",
    },
    example=(200, 300, 120, 900, 600, 1000, 1100),
)
def ALTMAN_Z(
    working_capital: Any,
    retained_earnings: Any,
    ebit: Any,
    equity: Any,
    total_liabilities: Any,
    total_assets: Any,
    sales: Any = None,
    model: Any = "public",
) -> Any:
    """Altman's Z, Z' or Z'' score of a non-financial firm. A lower score is nearer to distress.

    The grey zone runs from 1.81 to 2.99 for Z, 1.23 to 2.90 for Z', and 1.10 to 2.60 for Z''. Add 3.25 to
    Z'' for the emerging-market score. The amounts work element by element; `model` is one value.
    """
    chosen = read_model(model)
    bounds = altman_bounds(chosen)
    if "sales" in bounds and sales is None:
        raise Missing(f"found a blank, expected a year's sales for the {chosen} model", "sales")
    given = working_capital, retained_earnings, ebit, equity, total_liabilities, total_assets, sales
    amounts = {name: (value, bounds[name]) for name, value in zip(bounds, given, strict=False)}
    return elementwise(partial(z_score, chosen), **amounts)
