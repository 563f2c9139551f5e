"""Depositors' size bands, and the deposits that each coverage limit insures."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.cells import options as option
from finstab_xl.cells.each_bank_once import refuse_entries_again, warn_of_other_dates
from finstab_xl.cells.numbers import NON_NEGATIVE, POSITIVE
from finstab_xl.cells.region.totals import is_summary
from finstab_xl.cells.tables import Table, read_table
from finstab_xl.cells.units import currency_alone, same_unit, split_unit
from finstab_xl.cells.values import Cell, Grid, error_text, failure_of, is_blank, label, name_key
from finstab_xl.cells.vectors import read_vector
from finstab_xl.errors import BadValue, Missing, Notice, OutOfRange
from finstab_xl.models.fund.coverage import Bands
from finstab_xl.notices import note, report, warn
from finstab_xl.panel import firm_key

COVERAGE_OPTIONS = {
    "amount_unit": option.number(
        1.0, POSITIVE, "What 1 in amount stands for, in the unit of up_to: 1e6 if amounts are in millions."
    ),
    "depositor_unit": option.number(1.0, POSITIVE, "What 1 in depositors stands for: 1000 for thousands."),
    "output": option.choice(
        "banks", "system", help="banks: a row for each limit and bank. system: their sum."
    ),
}
BAND_COLUMNS = ("up_to", "depositors", "amount")
BAND_ALIASES = {
    "up_to": ("upper_limit", "upper_bound", "upper"),
    "depositors": ("number_of_depositors", "accounts", "number_of_accounts"),
    "amount": ("deposits", "total_deposits", "balance"),
}
_HEADER = ("limit", "insured_deposits", "insured_low", "insured_high", "value_share", "depositor_share")
_OPEN_ENDED = re.compile(r"\s*(>|(and |or )?(above|over|more)\b|no limit)", re.IGNORECASE)
# Published counts and amounts are rounded, which can put a band's mean just outside it.
_ROUNDED = 0.01
_WIDE = 0.1


@dataclass(frozen=True, eq=False)
class Depositors:
    """The bands that hold anyone. `owner` is each one's place in `banks`, which is empty if none is named.

    A balance times its band's `weight` is an amount in the unit of the table's amounts.
    """

    bands: Bands
    weight: Floats
    owner: NDArray[np.intp]
    banks: list[str]
    currency: Sequence[str] = ()


def _without_totals(table: Table) -> Table:
    """The table without its total rows. Bands have no names, so a total's label stands among their edges."""
    totals = {row for row, cell in zip(table.rows, table.cells("up_to"), strict=True) if is_summary(cell)}
    if len(totals) == len(table):
        raise Missing("found only totals, expected a row for each band", "bands")
    for row in sorted(totals):
        note("this row is a total and is left out", "bands", row + 1)
    return replace(table, rows=[row for row in table.rows if row not in totals])


def _owners(table: Table) -> tuple[list[str], NDArray[np.intp]]:
    if not table.has("bank"):
        return [], np.zeros(len(table), dtype=np.intp)
    for index, cell in enumerate(table.cells("bank")):
        if is_blank(cell):
            raise table.locate(Missing("found a blank, expected the bank's name in every row"), index, "bank")
    places: dict[str, int] = {}
    names = table.names("bank")
    owner = np.array([places.setdefault(firm_key(name), len(places)) for name in names])
    return [names[first] for first in np.unique(owner, return_index=True)[1]], owner


def _edges(table: Table, owner: NDArray[np.intp]) -> tuple[Floats, Floats]:
    upper, failures = table.checked("up_to", POSITIVE, gaps=True)
    for index, cell in enumerate(table.cells("up_to")):
        if error := error_text(cell):
            raise table.locate(failure_of(error, "a band's upper edge"), index, "up_to")
        if isinstance(cell, str) and _OPEN_ENDED.match(cell):
            upper[index] = np.nan
        elif index in failures:
            raise failures[index]
    upper = np.where(np.isnan(upper), np.inf, upper)
    order, lower = np.lexsort((upper, owner)), np.zeros(len(table))
    lower[order[1:]] = np.where(np.diff(owner[order]) == 0, upper[order[:-1]], 0)
    for index in np.flatnonzero(lower == upper).tolist():
        found = "a second top band" if np.isinf(upper[index]) else f"{upper[index]:.12g} again"
        cause = f"found {found}, expected each band once for each bank, and no totals"
        raise table.locate(BadValue(cause), index, "up_to")
    return lower, upper


def _currency(table: Table) -> list[str]:
    """The currency that the bands state. Their edges and amounts may differ in scale, which an option gives."""
    headed = [currency_alone(split_unit(table.heading(name))[1]) for name in ("up_to", "amount")]
    same_unit(("bands", headed))
    return list(map(currency_alone, table.row_unit(headed)))


def read_depositors(bands: Any, options: Mapping[str, Any]) -> Depositors:
    table = read_table(bands, "bands", BAND_COLUMNS, key="bank", aliases=BAND_ALIASES, unique=False)
    table = _without_totals(table)
    banks, owner = _owners(table)
    tops = map(label, table.cells("up_to"))
    refuse_entries_again(table.bank_rows, list(zip(owner.tolist(), tops, strict=True)), "band")
    warn_of_other_dates(table.bank_rows)
    currency = _currency(table)
    lower, upper = _edges(table, owner)
    count, amount = table.numbers("depositors", NON_NEGATIVE), table.numbers("amount", NON_NEGATIVE)
    if "accounts" in name_key(table.heading("depositors")):
        cause = "found accounts, expected depositors: one with several accounts is covered once, so cover is overstated"
        warn(cause, "bands", table.header_row + 1, table.columns["depositors"] + 1)
    for index in np.flatnonzero((count == 0) & (amount > 0)).tolist():
        cause = f"found 0, expected those who hold the amount of {amount[index]:.12g}"
        raise table.locate(OutOfRange(cause), index, "depositors")
    if not 0 < amount.sum() < np.inf:
        raise OutOfRange(f"the amounts add up to {amount.sum():g}, expected a finite sum above 0", "bands")
    held, weight = count > 0, count * options["depositor_unit"] / options["amount_unit"]
    mean = np.divide(amount, weight, out=lower.copy(), where=held)
    inside = mean.clip(lower, upper)
    for index in np.flatnonzero(~np.isclose(mean, inside, rtol=1e-9, atol=0)).tolist():
        edges = f"above {lower[index]:.12g}" + f" and up to {upper[index]:.12g}" * bool(upper[index] < np.inf)
        found = f"found {mean[index]:.6g} for each depositor, expected a mean {edges}"
        if not abs(mean[index] - inside[index]) <= _ROUNDED * inside[index]:
            cure = "if amounts or depositors are in thousands or millions, set amount_unit or depositor_unit"
            raise table.locate(OutOfRange(f"{found}; {cure}"), index, "amount")
        report(table.locate(Notice(f"{found}; the count is taken as rounded"), index, "amount"))
        weight[index] = amount[index] / inside[index]
    if upper[held].min() < np.inf and (mean < 1e-3 * upper)[held].all() and np.isfinite(upper[held]).all():
        warn(
            "every band's mean balance is under 0.1% of its up_to; set amount_unit if the units differ",
            "bands",
        )
    return Depositors(
        Bands(lower[held], upper[held], inside[held]), weight[held], owner[held], banks, currency
    )


def coverage_table(depositors: Depositors, limit: Any, options: Mapping[str, Any]) -> Grid:
    """A row for each limit, and within it for each bank."""
    given = read_vector(limit, "limit", header=True)
    levels = given.numbers(POSITIVE)
    same_unit(("bands", depositors.currency), ("limit", [currency_alone(split_unit(given.heading)[1])]))
    limits.require(levels.size, limits.COVERAGE_LIMITS, "limits", "limit")
    bands, weight = depositors.bands, depositors.weight
    limits.require(levels.size * weight.size, limits.COVERAGE_BANDS, "limits times bands", "limit")
    banks = depositors.banks if options["output"] == "banks" else []
    limits.require(levels.size * len(banks) + 1, limits.RESULT_ROWS, "rows of result")
    owner = depositors.owner * bool(banks)

    def total(values: Floats) -> Floats:
        return np.bincount(owner, weight * values, len(banks)).astype(float)

    amount, count = total(bands.mean), total(np.ones(weight.size))
    rows: list[list[Cell]] = [[*_HEADER, *["bank"] * bool(banks)]]
    doubtful = []
    for level in levels.tolist():
        insured, low, high, fully = map(total, bands.cover(level))
        if high.sum() - low.sum() > _WIDE * insured.sum():
            doubtful.append(level)
        for at in range(amount.size):
            shares = [
                part[at] / of[at] if of[at] else None for part, of in ((insured, amount), (fully, count))
            ]
            rows.append([level, insured[at], low[at], high[at], *shares, *banks[at : at + 1]])
    if doubtful:
        more = f" (and {len(doubtful) - 1} more)" * (len(doubtful) > 1)
        cause = f"{doubtful[0]:,.12g}{more} lies inside a band, where the bounds are over 10% of the estimate apart"
        warn(f"{cause}; quote the bounds, or split the band at the limit", "limit")
    if levels.max() <= 1e-3 * bands.upper.min() < np.inf:
        warn("found 0.1% of the first band's up_to or less, expected a limit in the unit of up_to", "limit")
    return rows
