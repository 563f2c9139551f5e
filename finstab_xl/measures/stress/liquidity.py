"""A run against each bank's cash, and the tables of STRESS_LIQUIDITY."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Bools, Floats, Ints
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import NON_NEGATIVE, scalar, whole
from finstab_xl.cells.results import name_value_table
from finstab_xl.cells.values import Grid
from finstab_xl.measures.stress.banks import BalanceSheets, Faults, read_balance_sheets
from finstab_xl.measures.stress.scenarios import SCENARIO, Flows, chosen_scenario, read_flows
from finstab_xl.measures.stress.screens import screen_columns, screen_sides, screen_sums
from finstab_xl.models.stress.capital import excess
from finstab_xl.models.stress.liquidity import days_survived, flow_so_far
from finstab_xl.notices import warn

DAYS, DAY_BOUNDS = 5, whole(1, limits.RUN_DAYS)
LIQUIDITY_OPTIONS = {
    "output": option.choice(
        "banks", "days", "system", help="A row for each bank; each bank's net cash day by day; or the totals."
    ),
    "scenario": SCENARIO,
}


@dataclass(frozen=True, eq=False)
class LiquidityTest:
    """The flows so far, with banks down and days across. A bank with one of the `faults` is in no total."""

    banks: BalanceSheets
    outflow: Floats
    inflow: Floats
    faults: Faults

    @property
    def days(self) -> int:
        return int(self.outflow.shape[1])

    @cached_property
    def counted(self) -> Bools:
        return self.banks.sound(self.faults)

    @cached_property
    def net(self) -> Floats:
        return excess(self.inflow, self.outflow)

    @cached_property
    def gaps(self) -> Floats:
        return np.maximum(0.0 - self.net, 0)

    @cached_property
    def survived(self) -> Ints:
        return days_survived(self.gaps)

    @property
    def illiquid(self) -> Bools:
        return self.counted & (self.survived < self.days)

    @property
    def cash_needed(self) -> Floats:
        return np.asarray(self.gaps.max(axis=1))

    @cached_property
    def order(self) -> list[int]:
        """The banks that count, the first to run out first. On one day, the one that needs more cash leads."""
        order = np.lexsort((-self.cash_needed, self.survived))
        return list(order[self.counted[order]].tolist())

    @cached_property
    def totals(self) -> dict[str, Any]:
        counted = self.counted
        return {
            "banks": int(counted.sum()),
            "left_out": len(self.faults),
            "outflow": float(self.outflow[counted, -1].sum()),
            "inflow": float(self.inflow[counted, -1].sum()),
            "gap": float(self.gaps[counted, -1].sum()),
            "cash_needed": float(self.cash_needed[counted].sum()),
            "illiquid": int(self.illiquid.sum()),
            "first_illiquid": self.banks.names[self.order[0]] if self.illiquid.any() else None,
            "fewest_days": int(self.survived[counted].min()),
        }


def liquidity_test(banks: BalanceSheets, flows: Flows, days: int) -> LiquidityTest:
    banks.require_columns(flows)
    (outflow, inflow, haircut), columns = flows.rates(), flows.columns
    leaves, comes = outflow > 0, inflow > 0
    amounts, faults = banks.matrix(columns, leaves | comes, NON_NEGATIVE)
    banks.require_one_sound(faults)
    screen_columns(banks, columns, amounts)
    screen_sums(banks, amounts)
    if leaves.any() and comes.any():
        sides = amounts[:, leaves].sum(axis=1), amounts[:, comes].sum(axis=1)
        screen_sides(banks, *sides, columns[int(comes.argmax())])
    else:
        effect = "no inflow, so no bank can pay" if leaves.any() else "no outflow, so every bank survives"
        cure = "cash is an inflow of 1, and deposits are an outflow"
        warn(f"found {effect}; {cure}", flows.table.argument, flows.table.rows[0] + 1)
    return LiquidityTest(
        banks,
        flow_so_far(amounts[:, leaves], outflow[leaves], days),
        flow_so_far((amounts * (1 - haircut))[:, comes], inflow[comes], days),
        faults,
    )


def liquidity_table(banks: Any, flows: Any, days: Any, options: Mapping[str, Any]) -> Grid:
    """The result of STRESS_LIQUIDITY."""
    scenarios = read_flows(flows)
    scenario = scenarios[chosen_scenario(scenarios, options)]
    sheets = read_balance_sheets(banks, ["assets"], scenario.columns)
    sheets.table.same_unit(*dict.fromkeys(["assets", *scenario.columns]))
    test = liquidity_test(sheets, scenario, int(scalar(days, "days", DAY_BOUNDS)))
    if options["output"] == "system":
        sheets.warn_of_left_out(test.faults)
        return name_value_table(test.totals)
    if options["output"] == "days":
        return sheets.by_bank(
            {f"day_{day}": own for day, own in enumerate(test.net.T.tolist(), 1)}, test.faults
        )
    figures = {"outflow": test.outflow, "inflow": test.inflow, "gap": test.gaps}
    survived = [np.nan if at in test.faults else own for at, own in enumerate(test.survived.tolist())]
    columns = {name: own[:, -1].tolist() for name, own in figures.items()}
    return sheets.by_bank(columns | {"days_survived": survived}, test.faults)
