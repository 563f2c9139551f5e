"""An insurer's separate accounts: liabilities whose investment risk the policyholders bear."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.downloads import long_header
from finstab_xl.cells.numbers import FRACTION, to_number
from finstab_xl.cells.options import Option, to_flag
from finstab_xl.cells.panels import read_reports
from finstab_xl.cells.region import cells_of
from finstab_xl.cells.roles import gathering_roles
from finstab_xl.cells.units import same_unit
from finstab_xl.cells.values import Cell, name_key
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice, OutOfRange
from finstab_xl.measures.market.data import MarketData
from finstab_xl.measures.market.status import BAD_INPUT, MISSING_DATA, Statuses
from finstab_xl.notices import first_few, gathering
from finstab_xl.panel import Panel

_HEADINGS = "separate_accounts", "separate_account", "separate_account_liabilities"
# Unnetted accounts are worth a warning if they make this much of a firm's shortfall.
_MATERIAL = 0.25


def _share(cell: Cell) -> float:
    with suppress(BadValue):
        return float(to_flag(cell))
    return to_number(cell, FRACTION)


NETTING = Option(
    None,
    "The share of the column separate_accounts, in a long table of liabilities, to take off them: 1 or TRUE for "
    "all, 0.6 to count 40%. If blank, none.",
    _share,
)


@dataclass(frozen=True, kw_only=True)
class InsurersData(MarketData):
    """Market data with the firms' separate accounts. Each figure is known with the liabilities of its date."""

    accounts: Panel


def has_separate_accounts(liabilities: Any) -> bool:
    with gathering():  # reading the table gives its warnings
        header = long_header(cells_of(liabilities, "liabilities")) or ()
    return bool(set(map(name_key, header)) & set(map(name_key, _HEADINGS)))


def with_separate_accounts(data: MarketData, liabilities: Any, share: float | None) -> MarketData:
    """The data with the separate accounts of the table `liabilities`. A column that is not netted raises nothing."""
    if share == 0:
        return data
    try:
        with gathering(), gathering_roles():  # the table has had its warnings, and told its roles
            if not has_separate_accounts(liabilities):
                raise Missing(
                    "found no column named separate_accounts, which net_separate_accounts needs; expected a "
                    "table of date, firm, liabilities and separate_accounts",
                    "liabilities",
                )
            accounts = read_reports(liabilities, "liabilities", _HEADINGS)
        same_unit(("liabilities", [*data.liabilities.units, *accounts.units]))
    except FinstabError:
        if share:
            raise
        return data
    return InsurersData(**vars(data), accounts=accounts.select(data.prices.names))


def _in_force(data: InsurersData, firm: int) -> float | FinstabError | None:
    """The separate accounts in a firm's latest report, or their error. None if it has never reported any."""
    debt, accounts, name = data.liabilities, data.accounts, data.liabilities.names[firm]
    if not len(reports := np.flatnonzero(debt.values[:, firm] > 0)):
        return None
    date, owed = debt.dates[reports[-1]], debt.values[reports[-1], firm]
    for row in np.flatnonzero(accounts.dates == date).tolist():
        if fault := accounts.faults.get((row, firm)):
            return fault
        if (amount := float(accounts.values[row, firm])) >= owed:
            found = f"{name}: found separate accounts of {amount:.12g} at {date}"
            return OutOfRange(f"{found}, expected less than its liabilities, {owed:.12g}", debt.argument)
        if not np.isnan(amount):
            return amount
    if (accounts.values[accounts.dates < date, firm] > 0).any():
        cause = f"{name}: found no separate accounts at {date}, though it had some before; enter them, or 0"
        return Missing(cause, debt.argument)
    return None


def net_accounts(data: MarketData, banks: Statuses, doubts: list[Notice], share: float | None) -> Floats:
    """The amount to take off each firm's liabilities. A firm whose figure is wrong or lacking gets no result."""
    amounts, blank = np.zeros(len(banks.names)), []
    if not (share and isinstance(data, InsurersData)):
        return amounts
    for firm, name in enumerate(banks.names):
        found = _in_force(data, firm)
        if isinstance(found, FinstabError):
            banks.withhold(firm, MISSING_DATA if isinstance(found, Missing) else BAD_INPUT, found)
            amounts[firm] = np.nan
        elif found is not None:
            amounts[firm] = share * found
        elif banks.usable[firm]:
            blank.append(name)
    if blank:
        cause = (
            f"separate_accounts is blank for {first_few(blank)}, so nothing is netted there; enter 0 for none"
        )
        doubts.append(Notice(cause, data.liabilities.argument))
    return amounts


def unnetted(data: MarketData, srisk: Floats, k: Floats) -> list[Notice]:
    """A warning for the firms whose shortfall is in good part capital against separate accounts."""
    if not isinstance(data, InsurersData):
        return []
    found = (_in_force(data, firm) for firm in range(len(srisk)))
    capital = k * np.array([own if isinstance(own, float) else 0.0 for own in found])
    return [
        Notice(
            f"{min(capital[firm] / srisk[firm], 1):.0%} of its SRISK is capital against "
            "separate accounts. Set net_separate_accounts to 1 to net them or 0 to keep them, or deduct them and "
            "remove their column",
            data.liabilities.argument,
        ).named(data.prices.names[firm])
        for firm in np.flatnonzero((srisk > 0) & (capital >= _MATERIAL * srisk)).tolist()
    ]
