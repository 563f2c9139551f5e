"""What the fund would pay for each bank, through the steps of DIF_PAYOUT."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from finstab_xl.arrays import Bools, Floats
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.places import as_inputs
from finstab_xl.books.stress_test import inputs as declared
from finstab_xl.cells.numbers import FRACTION, NON_NEGATIVE
from finstab_xl.errors import Missing, Notice, OutOfRange
from finstab_xl.measures.fund.banks import ASSET_COLUMNS, read_exposures
from finstab_xl.measures.fund.payout import payout_totals, screen_resources
from finstab_xl.measures.stress.banks import BalanceSheets, Faults, read_balance_sheets
from finstab_xl.measures.stress.screens import screen_columns
from finstab_xl.measures.stress.start import StartingCapital
from finstab_xl.notices import first_few, note, report, warn

_TOTAL, _INSURED = "total_deposits", "insured_deposits"
_ALIASES = {_TOTAL: ("deposits", "domestic_deposits"), _INSURED: ("covered_deposits",)}


@dataclass(frozen=True, eq=False)
class FundExposure:
    """Each bank's `payouts` and `losses` if it fails. `faults` says why either is NaN.

    `losses` is None if nothing says what is recovered. `resources` are the fund, the levy and the credit line.
    """

    payouts: Floats
    losses: Floats | None
    resources: dict[str, Any]
    faults: Faults
    names: list[str]

    def _warn_of(self, banks: Bools, effect: str) -> None:
        if places := np.flatnonzero(banks).tolist():
            first, others = self.faults[places[0]], first_few([self.names[at] for at in places[1:]], 4)
            cause = f"{first.cause}. The bank fails, {effect}{others and f' (also {others})'}"
            report(Notice(cause, first.argument, first.row, first.column))

    def cost_of(self, failed: Bools) -> dict[str, Any] | None:
        """DIF_PAYOUT's totals, with None for those that the inputs do not give.

        It also counts the banks `left_out`, and says whether the fund `must_raise` cash.
        """
        paid, fund = failed & ~np.isnan(self.payouts), self.resources["fund"]
        self._warn_of(failed & ~paid, "but is not in the fund's payout")
        if failed.any() and not paid.any():
            return None
        if self.losses is not None:
            self._warn_of(paid & np.isnan(self.losses), "so the fund's final loss is not known")
        losses = np.full(paid.sum(), np.nan) if self.losses is None else self.losses[paid]
        totals = payout_totals(self.payouts[paid], losses, self.resources | {"fund": fund or 0.0})
        if self.losses is None or np.isnan(losses).any():
            totals |= {"loss": None, "fund_after": None}
        if fund is None:
            totals |= {"cash_gap": None, "fund_after": None}
        must_raise = fund is not None and totals["payout"] > fund
        return totals | {"left_out": int((failed & ~paid).sum()), "must_raise": must_raise}


def _with_sizes(banks: BalanceSheets, start: StartingCapital, amounts: Sequence[str]) -> BalanceSheets:
    """The same rows as the test's, and its columns of capital and size, against which these `amounts` are screened."""
    tested = start.banks.table
    sizes = {name: tested.columns[name] for name in ("capital", "rwa", "assets") if name in tested.columns}
    banks = BalanceSheets(replace(banks.table, rows=tested.rows, columns=banks.table.columns | sizes))
    banks.table.same_unit(*sizes, *amounts)
    for name in filter(banks.table.has, amounts):
        screen_columns(banks, [name], banks.amounts(name, gaps=True)[0][:, None], small=name in _ALIASES)
    return banks


def _less_uninsured(banks: BalanceSheets, column: str) -> tuple[BalanceSheets, Faults]:
    """The table with insured deposits in the place of the uninsured, so that a finding points at that cell."""
    if failure := banks.lack_of(column):
        raise failure.at(declared.UNINSURED_COLUMN.name)
    (uninsured, faults), (deposits, bad_deposits) = (
        banks.amounts(own, NON_NEGATIVE) for own in (column, _TOTAL)
    )
    table, place = banks.table, banks.table.columns[column]
    grid = [list(line) for line in table.grid]
    for row, amount in zip(table.rows, (deposits - uninsured).tolist(), strict=True):
        grid[row][place] = amount
    return BalanceSheets(
        replace(table, grid=grid, columns=table.columns | {_INSURED: place})
    ), bad_deposits | faults


def _insured(banks: BalanceSheets) -> tuple[Floats, Faults]:
    insured, faults = banks.amounts(_INSURED, NON_NEGATIVE)
    too_large = insured > banks.amounts(_TOTAL, NON_NEGATIVE, gaps=True)[0] * (1 + 1e-12)
    failure = OutOfRange("found more than its total_deposits, expected a part of them")
    faults = faults | {
        at: banks.table.locate(failure, at, _INSURED) for at in np.flatnonzero(too_large).tolist()
    }
    return np.where(too_large, np.nan, insured), faults


def _loss_faults(banks: BalanceSheets, classes: Sequence[str], *, assumed: bool) -> Faults:
    """A bank's loss needs its total deposits, and its own lgd, all of the asset `classes`, or an `assumed` lgd."""
    (lgd, bad_lgd), lacking = banks.amounts("lgd", FRACTION, gaps=True), Faults()
    amounts, bad_classes = banks.matrix(classes, np.ones(len(classes), dtype=bool), NON_NEGATIVE)
    blank = Missing(
        f'found a blank, expected a fraction; or fill in "{declared.ASSUMED_LGD.label}" on Inputs'
    )
    for at in np.flatnonzero(np.isnan(lgd)).tolist():
        if at in bad_classes and not (assumed and np.isnan(amounts[at]).all()):
            lacking[at] = bad_classes[at]
        elif not (classes or assumed):
            lacking[at] = banks.table.locate(blank, at, "lgd")
    return lacking | bad_lgd | banks.amounts(_TOTAL, NON_NEGATIVE)[1]


def _losses(banks: BalanceSheets, options: dict[str, Any], faults: Faults) -> tuple[Floats | None, Faults]:
    """Each bank's loss, by DIF_LOSS's rules, and the `faults` with those of the banks that have none."""
    table, assumed = banks.table, options["assumed_lgd"] is not None
    classes = ASSET_COLUMNS if all(map(table.has, ASSET_COLUMNS)) else ()
    if not table.has(_TOTAL):
        # Only the asset classes need them.
        table, classes = table.with_column(_TOTAL, table.columns[_INSURED]), ()
        banks = BalanceSheets(table)
    table.same_unit(_TOTAL, *classes)
    given = assumed or table.has("lgd") or bool(classes)
    if given:
        faults = _loss_faults(banks, classes, assumed=assumed) | faults
    else:
        note("enter it, or give Banks a column lgd, to see the fund's final loss", declared.ASSUMED_LGD.name)
    losses = np.full(len(table), np.nan)
    known = banks.sound(faults | banks.amounts(_TOTAL, NON_NEGATIVE)[1])
    if known.any():
        used = {
            name: at
            for name, at in table.columns.items()
            if name in ("bank", _TOTAL, _INSURED, "lgd", *classes)
        }
        table = replace(table, rows=np.array(table.rows)[known].tolist(), columns=used)
        with as_inputs({"options": declared.ASSUMED_LGD.name, "fund": declared.FUND.name}):
            # The screens need no loss, so any lgd serves them where none is given.
            exposures = read_exposures(table, options if given else options | {"assumed_lgd": 1.0})
            screen_resources(options | {"fund": options["fund"] or 0.0}, exposures, by_name=True)
        losses[known] = exposures.loss()
    return losses if given else None, faults


def read_fund_exposure(inputs: Inputs, start: StartingCapital, further: Sequence[str]) -> FundExposure | None:
    """None if Banks has no insured deposits. `further` are the headings that serve the test."""
    uninsured, options = inputs[declared.UNINSURED_COLUMN], inputs.options(declared.FUND_SETTINGS)
    named, deposits = [uninsured] if uninsured else [], [_TOTAL, _INSURED]
    # Few tables have the asset classes, so a heading that is only like one of them is no slip.
    further = [*further, *named, *ASSET_COLUMNS]
    banks = read_balance_sheets(inputs.grid(declared.BANKS), [*deposits, "lgd"], further, _ALIASES)
    banks, faults = _with_sizes(banks, start, [*deposits, *named]), Faults()
    if banks.table.has(_INSURED):
        if uninsured:
            warn(
                f"this changes nothing, since Banks has {_INSURED}; clear it", declared.UNINSURED_COLUMN.name
            )
    elif uninsured:
        banks, faults = _less_uninsured(banks, uninsured)
    else:
        cause = f"the fund's payout is not calculated, since Banks has no {_INSURED}"
        tell = warn if inputs.given(declared.FUND) else note
        tell(
            f'{cause}; add that column, or fill in "{declared.UNINSURED_COLUMN.label}" on Inputs',
            declared.BANKS.name,
        )
        return None
    insured, bad_insured = _insured(banks)
    banks.require_one_sound(faults := bad_insured | faults)
    if options["fund"] is None:
        note("enter it, to see whether the fund could pay", declared.FUND.name)
    losses, faults = _losses(banks, options, faults)
    return FundExposure(options["claim_rate"] * insured, losses, options, faults, banks.names)
