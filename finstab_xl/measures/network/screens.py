"""Loans that do not fit the banks' own figures: another unit, or lenders and borrowers swapped."""

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.numbers import NON_NEGATIVE
from finstab_xl.measures.network.inputs import TOTALS, Banks
from finstab_xl.measures.screens.units import name_rows, out_of_scale, times
from finstab_xl.notices import warn

# All loans over all capital, and over all outside assets. The next unit is 1,000 times away.
_USUAL = {"capital": (0.01, 30), "external_assets": (0.001, 5)}
_LONE_BANK = 100
_AGREED = 0.05


def screen_units(banks: Banks, loans: Floats, column: str, sizes: Floats) -> None:
    """Warn where the loans, or one bank's, are out of scale with `column`."""
    if not (loans.any() and sizes.any()):
        return
    low, high = _USUAL[column]
    if not low <= (ratio := float(loans.sum() / sizes.sum())) <= high:
        warn(
            f"the loans add to {times(ratio)} the banks' {column}; see that both are in one unit", "exposures"
        )
        return
    cause = f"and the bank lends over {_LONE_BANK} times that; see that it and its loans are in one unit"
    name_rows(banks.table, (sizes > 0) & (loans.sum(axis=1) > _LONE_BANK * sizes), column, cause)
    for bank, apart in out_of_scale(sizes):
        cause = f"{times(apart)} the nearest other bank's; see that all are in one unit"
        name_rows(banks.table, np.arange(len(sizes)) == bank, column, cause)


def screen_totals(banks: Banks, loans: Floats) -> None:
    """Compare the loans with each bank's own lending and borrowing, where its table has them."""
    sums = dict(zip(TOTALS, (loans.sum(axis=1), loans.sum(axis=0)), strict=True))
    swapped = dict(zip(TOTALS, reversed(sums.values()), strict=True))
    given = {name: banks.table.numbers(name, NON_NEGATIVE, gaps=True) for name in TOTALS}

    def misfit(found: dict[str, Floats]) -> float:
        return float(sum(np.nansum(np.abs(found[name] - given[name])) for name in TOTALS))

    if misfit(swapped) < misfit(sums) / 2 and misfit(sums) > 1e-6 * loans.sum():
        warn_of_transposing("lending and borrowing")
        return
    for name in TOTALS:
        cause = "but the bank's loans in exposures add to more; see to their unit and date"
        name_rows(banks.table, sums[name] > (1 + _AGREED) * given[name], name, cause)
        cause = "but the bank's loans in exposures add to less, so some may be missing"
        name_rows(banks.table, sums[name] < (1 - _AGREED) * given[name], name, cause)


def screen_balance_sheets(banks: Banks, loans: Floats, outside: Floats, capital: Floats) -> None:
    """Compare the net worth that the loans imply with stated capital. `outside` is assets less liabilities."""
    net = loans.sum(axis=1) - loans.sum(axis=0)
    slack = 1e-9 * (np.abs(outside) + np.abs(net))
    insolvent, otherwise = outside + net < -slack, outside - net < -slack
    misfit, swapped = np.abs(outside + net - capital), np.abs(outside - net - capital)
    if np.nansum(swapped) < np.nansum(misfit) / 2 - slack.sum() or (
        insolvent.sum() > 1 and not otherwise.any()
    ):
        warn_of_transposing("balance sheets")
    cause = "which is not the bank's assets less its liabilities, with its loans; capital is not used"
    name_rows(banks.table, misfit > _AGREED * np.abs(capital) + slack, "capital", cause)
    cause = "so the bank is insolvent before any shock; see that its assets and loans are complete"
    name_rows(banks.table, insolvent, "external_assets", cause)


def warn_of_transposing(evidence: str) -> None:
    cause = f"the loans fit the banks' {evidence} better with lenders and borrowers swapped"
    warn(f"{cause}. Rows are read as lenders: transpose the grid, or swap the two headings", "exposures")
