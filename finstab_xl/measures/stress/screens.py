"""The stress tests' screens: amounts in another unit, and rates typed in percent."""

from collections.abc import Sequence

import numpy as np

from finstab_xl.arrays import Floats, Ints
from finstab_xl.cells.side_columns import plain_words, word_set
from finstab_xl.errors import OutOfRange
from finstab_xl.measures.screens.units import ONE_UNIT, THOUSANDTH, name_rows, out_of_scale, times
from finstab_xl.measures.stress.banks import BalanceSheets
from finstab_xl.measures.stress.scenarios import CapitalShocks
from finstab_xl.notices import warn

# The least and the most that a bank's first figure is of its second. Of 4,844 US banks in 2022 the extremes were
# 0.018 and 1.01, 0.063 and 20, and 0.044 and 1.5.
_SCALES = {
    ("capital", "assets"): (0.001, 1.5),
    ("capital", "rwa"): (0.002, 30),
    ("rwa", "assets"): (0.005, 5),
}
# The most that a column is of a bank's assets, or else of its risk-weighted assets.
_MOST_OF = {"assets": 1.5, "rwa": 25}
_ROUNDED = 5e-4
_GROUP_WORDS = word_set("banks sector system industry all others")
_HOLDINGS = word_set("loans bonds securities mortgages deposits")
HIGHEST_MINIMUM = 0.3
_MOST_LOST, _FURTHEST_APART = 0.3, 100


def screen_capital(banks: BalanceSheets, column: str, capital: Floats) -> None:
    """Capital, assets and risk-weighted assets against each other, and each bank against the rest."""
    table, told = banks.table, np.zeros(len(capital), dtype=bool)
    figures = {"capital": np.abs(capital), "assets": banks.size("assets")[0], "rwa": banks.size("rwa")[0]}
    for (top, base), (least, most) in _SCALES.items():
        share = figures[top] / figures[base]
        small = (share > 0) & (share < least)
        for odd, size in ((small, f"under {least:.1%} of"), (share > most, f"over {most:g} times")):
            cause = f"{size} its {base}, so its ratio is doubtful; {ONE_UNIT}, and not a ratio"
            name_rows(table, odd & ~told, column if top == "capital" else top, cause)
            told |= odd
    name = "assets" if table.has("assets") else "rwa"
    for index, ratio in out_of_scale(np.nan_to_num(figures[name])):
        cause = f"{times(ratio)} the bank nearest in size, which sets its weight in the totals; {ONE_UNIT}"
        name_rows(table, (np.arange(len(table)) == index) & ~told, name, cause)


def screen_columns(
    banks: BalanceSheets, columns: Sequence[str], amounts: Floats, *, small: bool = True
) -> None:
    """Columns against each bank's size. A `small` one is named only if it is small in every bank."""
    table = banks.table
    assets, rwa = banks.size("assets")[0], banks.size("rwa")[0]
    sizes = {"assets": assets, "rwa": np.where(np.isnan(assets), rwa, np.nan)}
    either = np.fmax(*sizes.values())
    for name, own in dict(zip(columns, np.abs(amounts.T), strict=True)).items():
        for base, size in sizes.items():
            cause = f"over {_MOST_OF[base]:g} times its {base}, which inflates the shock; {ONE_UNIT}"
            name_rows(table, own > _MOST_OF[base] * size, name, cause)
        if small and 0 < np.fmax.reduce(own / either) <= THOUSANDTH:
            cause = f"{name} is 0.1% or less of every bank's size, so it hardly counts; {ONE_UNIT}, and not a ratio"
            warn(cause, table.argument, table.header_row + 1, table.columns[name] + 1)


def screen_signs(banks: BalanceSheets, columns: Sequence[str], amounts: Floats) -> None:
    """A position or a profit may be negative, but a holding seldom is."""
    for name, own in dict(zip(columns, amounts.T, strict=True)).items():
        if "net" not in (words := plain_words(name)) and _HOLDINGS.intersection(words):
            name_rows(banks.table, own < 0, name, "below 0, so the shock counts as a gain; check its sign")


def _summed_rows(figures: Floats) -> Ints:
    """How many of the rows just above each add up to it in every column, or else 0."""
    sums = np.vstack([np.zeros(figures.shape[1]), figures.cumsum(axis=0)])
    lead = int(np.argmax((figures > 0).sum(axis=0)))
    starts = np.searchsorted(sums[:, lead], sums[:-1, lead] - figures[:, lead] * (1 + _ROUNDED))
    agree = np.isclose(sums[:-1] - sums[starts.clip(max=len(figures))], figures, rtol=_ROUNDED, atol=0).all(
        axis=1
    )
    return np.where(agree & ((figures != 0).sum(axis=1) > 1), np.arange(len(figures)) - starts, 0)


def screen_sums(banks: BalanceSheets, figures: Floats) -> None:
    """A subtotal under any name. Two banks may add up to a third by chance, so then the name must suggest a group."""
    figures = np.nan_to_num(figures)
    summed = np.maximum(_summed_rows(figures), _summed_rows(figures[::-1])[::-1])
    for at in np.flatnonzero(summed == 2).tolist():
        summed[at] += bool(_GROUP_WORDS.intersection(plain_words(banks.names[at])))
    cause = "whose figures are the sum of the rows next to it, and which counts as a bank; if it is a total, remove it"
    name_rows(banks.table, summed > 2, "bank", cause)


def screen_loss(shocks: CapitalShocks, rates: Floats, loss: float, size: float) -> None:
    """Rates in percent show in their effect: the `loss` of all banks against their `size`."""
    table, highest = shocks.table, rates.max()
    if loss > size and highest > 1:
        found = f"found {highest:.12g}, so the banks lose more than all their assets"
        failure = OutOfRange(f"{found}; for {highest:.12g}% enter {highest / 100:.12g}")
        raise table.locate(failure, int(rates.argmax()), "loss_rate")
    if loss > _MOST_LOST * size > 0:
        cause = f"{shocks.name or 'the scenario'} costs over {_MOST_LOST:.0%} of all the banks' assets"
        cure = "if its rates are in percent, divide them by 100, so that 0.5% is 0.005"
        warn(f"{cause}; {cure}", table.argument, table.rows[0] + 1)


def screen_minimum(minimum: float, argument: str) -> None:
    if minimum > HIGHEST_MINIMUM or 0 < minimum < 0.005:
        warn(
            f"found a minimum ratio of {100 * minimum:.6g}%; expected a fraction such as 0.08 for 8%",
            argument,
        )


def screen_sides(banks: BalanceSheets, liabilities: Floats, assets: Floats, column: str) -> None:
    """All that may leave a bank against all that it may sell, for a table that does not give its size."""
    known = (liabilities > 0) & (assets > 0)
    odd = known & ((assets > _FURTHEST_APART * liabilities) | (liabilities > 5 * _FURTHEST_APART * assets))
    cause = f"but its columns of inflow and of outflow are over {_FURTHEST_APART} times apart; {ONE_UNIT}"
    name_rows(banks.table, odd & np.isnan(banks.size("assets")[0]), column, cause)
