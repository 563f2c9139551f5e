"""Firms taken together: averages of their distances to default, and the group treated as one firm."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import ndtr

from finstab_xl.arrays import Bools, Floats
from finstab_xl.models.merton.claims import distance
from finstab_xl.models.merton.kmv import latest_rows


def groups(sectors: Sequence[str]) -> tuple[list[str], Bools]:
    """Sectors in order of first appearance, whatever their case, and a row of members for each, then for all.

    A firm whose sector is empty belongs to the last row only.
    """
    keys = [" ".join(sector.casefold().split()) for sector in sectors]
    distinct = [key for key in dict.fromkeys(keys) if key]
    members = [[key == own for own in keys] for key in distinct]
    return [sectors[keys.index(key)] for key in distinct], np.array([*members, [True] * len(keys)])


def totals(values: Floats, members: Bools) -> Floats:
    return np.array([values[row].sum() if row.any() else np.nan for row in members])


def weighted_mean(values: Floats, assets: Floats, members: Bools) -> Floats:
    """The weights are the market values of assets (Gray and Malone, 2008)."""
    return totals(values * assets, members) / totals(assets, members)


def sector_figures(figures: Mapping[str, Floats], members: Bools, portfolio_dd: Floats) -> dict[str, Floats]:
    """Each group's average and portfolio DD and PD, and its sums; NaN for a group with no member.

    `figures` has assets, dd, pd, put and equity for every firm.
    """
    found: dict[str, Floats] = {}
    for name, portfolio in (("dd", portfolio_dd), ("pd", ndtr(-portfolio_dd))):
        values = figures[name]
        found |= {
            f"mean_{name}": totals(values, members) / np.maximum(members.sum(axis=1), 1),
            f"weighted_{name}": weighted_mean(values, figures["assets"], members),
            f"median_{name}": np.array([np.median(values[row]) if row.any() else np.nan for row in members]),
            f"portfolio_{name}": portfolio,
        }
    sums = {"expected_loss": "put", "assets": "assets", "equity": "equity"}
    return found | {name: totals(figures[figure], members) for name, figure in sums.items()}


def pooled_distance(
    assets: Floats,
    asset_vol: Floats,
    debt: Floats,
    drift: Floats,
    members: Bools,
    correlation: float,
    horizon: float,
) -> Floats:
    """The distance to default of each group's summed balance sheet, with one correlation between assets."""
    total, risk = totals(assets, members), assets * asset_vol
    variance = correlation * totals(risk, members) ** 2 + (1 - correlation) * totals(risk**2, members)
    growth = totals(assets * drift, members) / total
    return distance(total, np.sqrt(variance) / total, totals(debt, members), growth, horizon)


def pooled_series(equity: Floats, debt: Floats, members: Bools) -> tuple[Floats, Floats]:
    """Each group's summed market value and debt, with periods down and groups across.

    The sums are chained back from the last period over the firms present on both days, so that a listing
    is not taken for a return. A suspended firm keeps its last value.
    """
    usable = (equity > 0) & (debt > 0)
    rows, listed = latest_rows(usable), np.maximum.accumulate(usable, axis=0)
    weights = members.T.astype(float)
    observed = usable @ weights > 0

    def chained(values: Floats) -> Floats:
        filled = np.where(listed, np.take_along_axis(values, rows, axis=0), 0)
        before, after = filled[:-1] @ weights, (filled[1:] * listed[:-1]) @ weights
        shrink = np.divide(before, after, out=np.ones_like(before), where=after > 0)
        back = np.cumprod(np.vstack([filled[-1] @ weights, shrink[::-1]]), axis=0)[::-1]
        return np.where(observed, back, np.nan)

    return chained(equity), chained(debt)
