"""One scenario from its shocks to the fund: losses, the run, the failures, what those pass on, and the payout."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from finstab_xl.arrays import Bools, Floats, Ints
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.money import Money, stated_money
from finstab_xl.books.kit.places import as_inputs
from finstab_xl.books.stress_test import inputs as declared
from finstab_xl.books.stress_test.fund import FundExposure
from finstab_xl.books.stress_test.network import LoanNetwork, read_loan_network
from finstab_xl.books.stress_test.scenarios import NamedScenario, read_scenarios, without_unfit_illustrations
from finstab_xl.measures.stress.capital import CapitalTest, capital_test
from finstab_xl.measures.stress.liquidity import LiquidityTest, liquidity_test
from finstab_xl.measures.stress.screens import screen_minimum
from finstab_xl.measures.stress.start import StartingCapital, read_starting_capital
from finstab_xl.models.network.contagion import STANDING
from finstab_xl.models.stress.capital import excess
from finstab_xl.notices import note, warn

CONTAGION = "Loans to failed banks"


@dataclass(frozen=True, eq=False)
class ScenarioOutcome:
    """`direct` has the shocks alone, and `test` also the losses on loans to failed banks.

    `rounds` has the round in which each bank fails, or `STANDING`. Those that fail `for_cash` have capital enough,
    and those that have `failed_before` need no shock.
    `cost` is the fund's, if Banks has deposits.
    """

    scenario: NamedScenario
    direct: CapitalTest
    test: CapitalTest
    run: LiquidityTest | None
    rounds: Ints
    for_cash: Bools
    failed_before: Bools
    cost: dict[str, Any] | None = None

    @property
    def name(self) -> str:
        return self.scenario.name

    @property
    def totals(self) -> dict[str, Any]:
        """A breaking point is a multiple of the shocks alone, since contagion does not grow in proportion."""
        return self.test.totals | {
            key: self.direct.totals[key] for key in ("first_to_break", "breaking_point")
        }

    @cached_property
    def failed(self) -> Bools:
        return np.asarray(self.rounds != STANDING)

    @cached_property
    def figures(self) -> dict[str, Any]:
        """All that is known of the scenario, by name."""
        cost, run = self.cost or {}, self.run.totals if self.run else {}
        figures = {
            "scenario": self.name,
            **self.totals,
            "failed": int(self.failed.sum()),
            **{key: cost.get(key) for key in ("payout", "cash_gap", "fund_after")},
            "fund_loss": cost.get("loss"),
            **{key: run.get(key) for key in ("illiquid", "cash_needed")},
        }
        return {name: value for name, value in figures.items() if value is not None}

    @property
    def next_to_break(self) -> list[int]:
        """The banks that are above their minimum, in the order in which the shocks break them."""
        return [at for at in self.direct.breaking_order if self.direct.after.breaking_point[at] > 0]

    @property
    def severity(self) -> tuple[float, ...]:
        """What makes one scenario worse than another, the weightiest first."""
        return tuple(
            self.figures.get(key, 0) for key in ("shortfall", "payout", "failed", "cash_needed", "loss")
        )

    def loss_by_cause(self, banks: Bools) -> dict[str, float]:
        """The largest first."""
        losses = zip(self.test.causes, self.test.losses[banks].sum(axis=0).tolist(), strict=True)
        return dict(sorted(losses, key=lambda own: -own[1]))

    def with_cost(self, insured: FundExposure | None) -> "ScenarioOutcome":
        return replace(self, cost=insured.cost_of(self.failed)) if insured else self


@dataclass(frozen=True, eq=False)
class StressCase:
    """The checked inputs. A bank fails if its capital falls under its `floor`."""

    start: StartingCapital
    scenarios: list[NamedScenario]
    network: LoanNetwork | None
    floor: Floats
    days: int
    illiquid_fail: bool
    money: Money

    @property
    def columns(self) -> list[str]:
        """The headings of Banks that the test uses."""
        table = self.start.banks.table
        return list(map(table.heading, table.columns))

    def outcome(self, scenario: NamedScenario) -> ScenarioOutcome:
        banks, run = self.start.banks, None
        direct = capital_test(self.start, scenario.shocks)
        banks.warn_of_left_out(direct.faults)
        if scenario.flows:
            run = liquidity_test(banks, scenario.flows, self.days)
            banks.warn_of_left_out({at: own for at, own in run.faults.items() if at not in direct.faults})
        outcome = self._with_failures(scenario, direct, run)
        if self.network:
            self.network.warn_of_gaps(banks.names, ~direct.counted & ~outcome.failed)
        return outcome

    def short_under(self, outcome: ScenarioOutcome, loss: Floats) -> int:
        """How many banks fall short, contagion and all, with this loss in the place of the scenario's."""
        direct = replace(outcome.direct, causes=[""], losses=loss[:, None])
        return int(self._with_failures(outcome.scenario, direct, outcome.run).test.short.sum())

    def _with_failures(
        self, scenario: NamedScenario, direct: CapitalTest, run: LiquidityTest | None
    ) -> ScenarioOutcome:
        test, buffers = direct, np.where(direct.counted, excess(direct.after.capital, self.floor), np.nan)
        for_cash = ~(buffers < 0) & (run.illiquid if run and self.illiquid_fail else False)
        first = (buffers < 0) | for_cash
        rounds = np.where(first, 0, STANDING)
        if self.network:
            passed_on, rounds = self.network.cascade(buffers, first)
            if passed_on[direct.counted].any():
                cause = f"{CONTAGION} (contagion)" if CONTAGION in direct.causes else CONTAGION
                losses = np.column_stack([direct.losses, passed_on])
                test = replace(direct, causes=[*direct.causes, cause], losses=losses)
        failed_before = first & (excess(self.start.capital, self.floor) < 0)
        return ScenarioOutcome(scenario, direct, test, run, rounds, for_cash, failed_before)


def _columns_of(scenarios: Sequence[NamedScenario]) -> list[str]:
    return list(dict.fromkeys(name for own in scenarios for name in own.columns))


def read_stress_case(inputs: Inputs) -> StressCase:
    scenarios, options = read_scenarios(inputs), inputs.options(declared.START_SETTINGS)
    for setting in (declared.MINIMUM, declared.LEVERAGE_MINIMUM, declared.FAILS_BELOW):
        screen_minimum(inputs[setting], setting.name)
    with as_inputs({"minimum": declared.MINIMUM.name}):
        grid = inputs.grid(declared.BANKS)
        start = read_starting_capital(grid, inputs[declared.MINIMUM], options, _columns_of(scenarios))
    if count := int((np.isnan(start.assets) & start.banks.sound(start.faults)).sum()):
        share = (
            "shares are of those too" if np.isnan(start.assets).all() else "shares of assets leave them out"
        )
        cause = f"found no assets for {count:,} of {len(start.assets):,} banks, so they fail on risk-weighted assets"
        warn(f"{cause}, and {share}; fill in the column assets", declared.BANKS.name)
    if not start.banks.table.has("rwa"):
        note(
            "found no column rwa with figures in it, so every bank is judged on leverage", declared.BANKS.name
        )
    return StressCase(
        start,
        without_unfit_illustrations(scenarios, start.banks),
        read_loan_network(inputs, start) if inputs.in_use(declared.LOANS) else None,
        inputs[declared.FAILS_BELOW] * start.size,
        inputs[declared.RUN_DAYS],
        inputs[declared.ILLIQUID_FAIL],
        stated_money(inputs, start.heading, start.banks.table.same_unit("capital")),
    )
