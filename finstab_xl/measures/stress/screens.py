"""The stress tests' screens: amounts in another unit, and rates typed in percent."""

from collections.abc import Sequence

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.measures.screens.units import name_rows, out_of_scale, times
from finstab_xl.measures.stress.banks import BalanceSheets
from finstab_xl.notices import warn

_ONE_UNIT = "give all amounts in one unit"
# The least and the most that a bank's first figure is of its second. Of 4,844 US banks in 2022 the extremes were
# 0.018 and 1.01, 0.063 and 20, and 0.044 and 1.5.
_SCALES = {
    ("capital", "assets"): (0.001, 1.5),
    ("capital", "rwa"): (0.002, 30),
    ("rwa", "assets"): (0.005, 5),
}
# The most that a column is of a bank's assets, or else of its risk-weighted assets.
_MOST_OF = {"assets": 1.5, "rwa": 25}
# No share of assets is above 1, so one that was divided by 1,000 is at most this.
_THOUSANDTH = 0.001
_MOST_LOST, _FURTHEST_APART = 0.3, 100


def screen_capital(banks: BalanceSheets, column: str, capital: Floats) -> None:
    """Capital, assets and risk-weighted assets against each other, and each bank against the rest."""
    table, told = banks.table, np.zeros(len(capital), dtype=bool)
    figures = {"capital": np.abs(capital), "assets": banks.size("assets")[0], "rwa": banks.size("rwa")[0]}
    for (top, base), (least, most) in _SCALES.items():
        share = figures[top] / figures[base]
        small = (share > 0) & (share < least)
        for odd, size in ((small, f"under {least:.1%} of"), (share > most, f"over {most:g} times")):
            cause = f"{size} its {base}, so its ratio is doubtful; {_ONE_UNIT}, and not a ratio"
            name_rows(table, odd & ~told, column if top == "capital" else top, cause)
            told |= odd
    name = "assets" if table.has("assets") else "rwa"
    for index, ratio in out_of_scale(np.nan_to_num(figures[name])):
        cause = f"{times(ratio)} the bank nearest in size, which sets its weight in the totals; {_ONE_UNIT}"
        name_rows(table, (np.arange(len(table)) == index) & ~told, name, cause)


def screen_columns(
    banks: BalanceSheets, columns: Sequence[str], amounts: Floats, *, small: bool = True
) -> None:
    """Columns against each bank's size. A `small` one is named only if it is small in every bank."""
    table = banks.table
    assets, rwa = banks.size("assets")[0], banks.size("rwa")[0]
    for name, own in dict(zip(columns, np.abs(amounts.T), strict=True)).items():
        for base, size in (("assets", assets), ("rwa", np.where(np.isnan(assets), rwa, np.nan))):
            cause = f"over {_MOST_OF[base]:g} times its {base}, which inflates the shock; {_ONE_UNIT}"
            name_rows(table, own > _MOST_OF[base] * size, name, cause)
        if small and 0 < np.nan_to_num(own / np.where(np.isnan(assets), rwa, assets)).max() <= _THOUSANDTH:
            cause = f"{name} is 0.1% or less of every bank's size, so it hardly counts; {_ONE_UNIT}, and not a ratio"
            warn(cause, table.argument, table.header_row + 1, table.columns[name] + 1)


def screen_loss(loss: float, size: float, name: str, argument: str, row: int) -> None:
    """Rates under 1 may be in percent too, and then only their effect shows it."""
    if loss > _MOST_LOST * size > 0:
        cause = f"{name or 'the scenario'} costs over {_MOST_LOST:.0%} of all the banks' assets"
        warn(
            f"{cause}; if its rates are in percent, divide them by 100, so that 0.5% is 0.005", argument, row
        )


def screen_minimum(minimum: float, argument: str) -> None:
    if minimum > 0.3 or 0 < minimum < 0.005:
        warn(
            f"found a minimum ratio of {100 * minimum:.6g}%; expected a fraction such as 0.08 for 8%",
            argument,
        )


def screen_sides(banks: BalanceSheets, liabilities: Floats, assets: Floats, column: str) -> None:
    """All that may leave a bank against all that it may sell, for a table that does not give its size."""
    known = (liabilities > 0) & (assets > 0)
    odd = known & ((assets > _FURTHEST_APART * liabilities) | (liabilities > 5 * _FURTHEST_APART * assets))
    cause = f"but its columns of inflow and of outflow are over {_FURTHEST_APART} times apart; {_ONE_UNIT}"
    name_rows(banks.table, odd & np.isnan(banks.size("assets")[0]), column, cause)
