"""The table of banks under stress. Its further columns are the user's, and a bad amount spoils only its bank."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Bools, Floats
from finstab_xl.cells.numbers import ANY, NON_NEGATIVE, Bounds
from finstab_xl.cells.results import table_of
from finstab_xl.cells.tables import Table, read_table
from finstab_xl.cells.values import Cell, CellError, Grid, label, name_key, show
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice
from finstab_xl.measures.stress.scenarios import ScenarioRows
from finstab_xl.notices import first_few, report

REGULATORY_CAPITAL = ("regulatory_capital", "total_regulatory_capital", "total_capital", "own_funds")
EQUITY = ("equity", "total_equity", "shareholders_equity", "book_equity", "capital_and_reserves")
TIER_1, CET_1 = ("tier1", "tier1_capital"), ("cet1", "cet1_capital", "common_equity_tier1")
BANK_ALIASES = {
    "capital": (*REGULATORY_CAPITAL, *EQUITY, *TIER_1, *CET_1),
    "rwa": (
        "rwas",
        "risk_weighted_assets",
        "total_rwa",
        "total_risk_weighted_assets",
        "total_risk_exposure_amount",
        "total_risk_exposure",
        "trea",
        "risk_exposure_amount",
        "risk_weighted_exposures",
        "risk_weighted_exposure_amount",
    ),
    "assets": ("total_assets",),
}
# The first thing that is wrong with each bank, by its place among the banks.
Faults: TypeAlias = dict[int, FinstabError]


@dataclass(frozen=True, eq=False)
class BalanceSheets:
    """Each column is read once, however many scenarios name it."""

    table: Table
    _read: dict[tuple[str, Bounds, bool], tuple[Floats, Faults]] = field(default_factory=dict)

    @cached_property
    def names(self) -> list[str]:
        return self.table.names("bank")

    def amounts(self, name: str, bounds: Bounds = ANY, *, gaps: bool = False) -> tuple[Floats, Faults]:
        """NaN and a fault for each bad cell. With `gaps`, a blank or an absent column is NaN and no fault."""
        if gaps and name not in self.table.columns:
            return np.full(len(self.table), np.nan), {}
        if (key := (name, bounds, gaps)) not in self._read:
            self._read[key] = self.table.checked(name, bounds, gaps=gaps)
        return self._read[key]

    def size(self, name: str) -> tuple[Floats, Faults]:
        """Assets or risk-weighted assets. A bank that reports none has a blank or 0, and gets NaN."""
        amounts, faults = self.amounts(name, NON_NEGATIVE, gaps=True)
        return np.where(amounts > 0, amounts, np.nan), faults

    def require_columns(self, scenario: ScenarioRows) -> None:
        for index, name in enumerate(scenario.columns):
            if failure := self.lack_of(name):
                raise scenario.table.locate(failure, index, "column")

    def lack_of(self, name: str) -> FinstabError | None:
        """The error for a column that the table lacks or leaves empty."""
        table = self.table
        if name in table.columns:
            return None if table.has(name) else Missing(f"found {show(name)}, which is empty for every bank")
        labels = table.columns["bank"], table.identifier
        headings = {
            name_key(cell): cell for at, cell in enumerate(table.header) if at not in labels and label(cell)
        }
        near = difflib.get_close_matches(name_key(name), headings, n=1, cutoff=0)
        hint = f"; the nearest is {show(headings[near[0]])}" if near else ""
        return BadValue(f"found {show(name)}, expected a heading of the banks' table{hint}")

    def matrix(self, columns: Sequence[str], used: Bools, bounds: Bounds = ANY) -> tuple[Floats, Faults]:
        """Banks down and these columns across. One that is not `used`, as at a rate of 0, spoils no bank."""
        matrix, faults = np.zeros((len(self.table), len(columns)), order="F"), Faults()
        for at in np.flatnonzero(used).tolist():
            matrix[:, at], own = self.amounts(columns[at], bounds)
            faults = own | faults
        return matrix, faults

    def sound(self, faults: Faults) -> Bools:
        sound = np.ones(len(self.table), dtype=bool)
        sound[list(faults)] = False
        return sound

    def require_one_sound(self, faults: Faults) -> None:
        if len(faults) == len(self.table):
            raise faults[0]

    def warn_of_left_out(self, faults: Faults) -> None:
        """For totals. It points at the first bank's cell, and names the next few."""
        if faults:
            first, *others = sorted(faults)
            failure, more = faults[first], first_few([self.names[at] for at in others], 4)
            cause = f"{failure.cause}. The totals leave out this bank{more and f', and also {more}'}"
            report(Notice(cause, failure.argument, failure.row, failure.column))

    def by_bank(self, columns: Mapping[str, Iterable[Cell]], faults: Faults) -> Grid:
        """A row for each bank. What a fault leaves unknown, as NaN, shows that fault's error."""
        grid = table_of({"bank": self.names, **columns})
        for at, failure in sorted(faults.items()):
            report(failure)
            grid[at + 1] = [cell if cell == cell else CellError(failure.code) for cell in grid[at + 1]]
        return grid


def read_balance_sheets(
    value: Any,
    optional: Sequence[str],
    further: Sequence[str] = (),
    aliases: Mapping[str, Sequence[str]] = BANK_ALIASES,
) -> BalanceSheets:
    """`further` are the headings that the user names, as in a scenario."""
    table = read_table(value, "banks", ["bank"], optional, key="bank", aliases=aliases, further=further)
    limits.require(len(table), limits.BANKS, "banks", "banks")
    return BalanceSheets(table)
