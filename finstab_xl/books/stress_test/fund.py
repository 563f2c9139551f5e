"""What the fund would pay for each bank, through the steps of DIF_PAYOUT."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from finstab_xl.arrays import Bools, Floats
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.places import as_inputs
from finstab_xl.books.stress_test import inputs as declared
from finstab_xl.cells.numbers import NON_NEGATIVE
from finstab_xl.cells.tables import Table
from finstab_xl.errors import Missing, Notice, OutOfRange
from finstab_xl.measures.fund.banks import ALIASES, OPTIONAL_COLUMNS, lists_assets, read_exposures
from finstab_xl.measures.fund.payout import payout_totals, payouts_and_losses, screen_resources
from finstab_xl.measures.stress.banks import BalanceSheets, Faults, read_balance_sheets
from finstab_xl.measures.stress.start import StartingCapital
from finstab_xl.notices import first_few, note, report, warn

_DEPOSITS = "total_deposits", "insured_deposits"
_LOSS_COLUMNS = [
    name for name in OPTIONAL_COLUMNS if name not in ("interbank_borrowing", "pd", "rho", "add_on")
]
_ALIASES = ALIASES | {
    "total_deposits": ("deposits", "domestic_deposits"),
    "insured_deposits": ("covered_deposits",),
}


@dataclass(frozen=True, eq=False)
class FundExposure:
    """Each bank's `payouts` and `losses` if it fails, with NaN for one of the `faults`.

    `losses` is None if nothing says what is recovered. `resources` are the fund, the levy and the credit line.
    """

    payouts: Floats
    losses: Floats | None
    resources: dict[str, Any]
    faults: Faults
    names: list[str]

    def cost_of(self, failed: Bools) -> dict[str, Any]:
        """DIF_PAYOUT's totals, with None for those that the inputs do not give, and the banks `left_out`."""
        if unknown := [at for at in sorted(self.faults) if failed[at]]:
            first, others = self.faults[unknown[0]], first_few([self.names[at] for at in unknown[1:]], 4)
            cause = f"{first.cause}. The bank fails, but is not in the fund's payout{others and f'; nor is {others}'}"
            report(Notice(cause, first.argument, first.row, first.column))
        paid, fund = failed & ~np.isnan(self.payouts), self.resources["fund"]
        losses = self.payouts if self.losses is None else self.losses
        totals = payout_totals(self.payouts[paid], losses[paid], self.resources | {"fund": fund or 0.0})
        not_given = ["loss", "fund_after"] * (self.losses is None) + ["cash_gap", "fund_after"] * (
            fund is None
        )
        return totals | dict.fromkeys(not_given) | {"left_out": len(unknown)}


def _less_uninsured(banks: BalanceSheets, column: str) -> tuple[Table, Faults]:
    """The table with insured deposits in the place of the uninsured, so that a finding points at that cell."""
    if failure := banks.lack_of(column):
        raise failure.at(declared.UNINSURED_COLUMN.name)
    table, (uninsured, faults) = banks.table, banks.amounts(column, NON_NEGATIVE)
    insured, place = banks.amounts("total_deposits", NON_NEGATIVE)[0] - uninsured, table.columns[column]
    too_large = OutOfRange("found more than its total deposits, expected a part of them")
    faults = {at: table.locate(too_large, at, column) for at in np.flatnonzero(insured < 0).tolist()} | faults
    grid = [list(line) for line in table.grid]
    for row, amount in zip(table.rows, insured.tolist(), strict=True):
        grid[row][place] = amount
    return replace(table, grid=grid, columns=table.columns | {"insured_deposits": place}), faults


def read_fund_exposure(inputs: Inputs, start: StartingCapital, further: Sequence[str]) -> FundExposure | None:
    """None if Banks has no deposits. `further` are the headings that serve the test."""
    uninsured, options = inputs[declared.UNINSURED_COLUMN], inputs.options(declared.FUND_SETTINGS)
    further = [*further, *filter(None, [uninsured])]
    banks = read_balance_sheets(inputs.grid(declared.BANKS), [*_DEPOSITS, *_LOSS_COLUMNS], further, _ALIASES)
    banks = BalanceSheets(replace(banks.table, rows=start.banks.table.rows))
    table = banks.table
    if absent := [name for name in _DEPOSITS[: 1 if uninsured else 2] if not table.has(name)]:
        cause = f"the fund's payout is not calculated, since Banks has no {' or '.join(absent)}"
        cure = f'; or fill in "{declared.UNINSURED_COLUMN.label}" on Inputs' * (
            absent == ["insured_deposits"]
        )
        tell = warn if inputs.given(declared.FUND) or uninsured else note
        tell(f"{cause}; add {'those columns' if absent[1:] else 'that column'}{cure}", declared.BANKS.name)
        return None
    table.same_unit(
        *_DEPOSITS, *(name for name in _LOSS_COLUMNS if name != "lgd"), *filter(None, [uninsured])
    )
    if uninsured and table.has("insured_deposits"):
        warn(
            "this changes nothing, since Banks has insured_deposits; clear it", declared.UNINSURED_COLUMN.name
        )
    if table.has("insured_deposits"):
        faults = banks.amounts("insured_deposits", NON_NEGATIVE)[1]
    else:
        table, faults = _less_uninsured(banks, uninsured)
    faults = faults | banks.amounts("total_deposits", NON_NEGATIVE)[1]
    if not (known := banks.sound(faults)).any():
        raise Missing(faults[0].cause, faults[0].argument, faults[0].row, faults[0].column)
    table = replace(table, rows=np.array(table.rows)[known].tolist())
    has_losses = options["assumed_lgd"] is not None or table.has("lgd") or lists_assets(table)
    if not has_losses:
        note("enter it, or give Banks a column lgd, to see the fund's final loss", declared.ASSUMED_LGD.name)
    if options["fund"] is None:
        note("enter it, to see whether the fund could pay", declared.FUND.name)
    with as_inputs({"options": declared.ASSUMED_LGD.name, "fund": declared.FUND.name}):
        # The payout does not depend on the loss, so any lgd serves where none is given.
        exposures = read_exposures(table, options if has_losses else options | {"assumed_lgd": 1.0})
        screen_resources(options | {"fund": options["fund"] or 0.0}, exposures, by_name=True)
    payouts, losses = amounts = np.full((2, len(known)), np.nan)
    amounts[:, known] = payouts_and_losses(exposures)
    return FundExposure(payouts, losses if has_losses else None, options, faults, banks.names)
