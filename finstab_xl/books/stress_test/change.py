"""What has changed since an earlier run: the capital needed by cause, and the banks that fall short."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.history import LoggedRun
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.money import Money
from finstab_xl.books.stress_test import inputs as declared
from finstab_xl.books.stress_test.chain import ScenarioOutcome, StressCase, read_stress_case
from finstab_xl.cells.units import Unit
from finstab_xl.cells.values import Cell, label
from finstab_xl.errors import FinstabError, Missing
from finstab_xl.measures.stress.scenarios import scenario_key
from finstab_xl.notices import gathering, note
from finstab_xl.panel import firm_key

# Columns of Run log.
SCENARIO_HEADING, PAYOUT_HEADING = "Scenario", "Payout"
# Today's inputs replace the earlier ones in this order. What is left is the settings.
_CAUSES = {"Banks": (declared.BANKS, declared.LOANS), "Scenario": (declared.SHOCKS, declared.FLOWS)}
_SETTINGS = (
    *(declared.MINIMUM, *declared.START_SETTINGS, declared.FAILS_BELOW),
    *(declared.RUN_DAYS, declared.ILLIQUID_FAIL, declared.INTERBANK_LGD),
)


@dataclass(frozen=True, eq=False)
class StressMove:
    """`before` is the outcome in the run `since`. `steps` lead from its capital needed to today's, by cause.

    `banks` has each bank whose shortfall has changed, with that then and now, or None where it was not counted.
    `settings` are the labels of those that differ.
    """

    since: LoggedRun
    before: ScenarioOutcome
    steps: dict[str, float]
    banks: list[tuple[str, float | None, float | None]]
    settings: list[str]

    @property
    def shown_then(self) -> str:
        """The scenario that the earlier run had on Summary."""
        return label(self.since.figures.get(SCENARIO_HEADING))

    @property
    def payout_then(self) -> Cell:
        return self.since.figures.get(PAYOUT_HEADING) if self.shown_then == self.before.name else None

    @property
    def has_news(self) -> bool:
        return bool(self.banks)


def _outcome(case: StressCase, *names: str) -> ScenarioOutcome:
    """That of the first of these scenarios that the case has."""
    known = {scenario_key(own.name): own for own in case.scenarios}
    for key in filter(known.__contains__, map(scenario_key, names)):
        return case.outcome(known[key])
    raise Missing(f"found no scenario {names[0]}")


def _with_todays(then: Inputs, now: Inputs, names: Collection[str]) -> Inputs:
    cells = {name: grid for name, grid in then.cells.items() if name not in names}
    cells |= {name: grid for name, grid in now.cells.items() if name in names}
    return Inputs(then.book, cells, from_example=then.from_example)


def _require_one_unit(then: Money, now: Money) -> None:
    if Unit(then.currency or None, then.power).contradicts(Unit(now.currency or None, now.power)):
        raise Missing("its amounts were in another unit or currency")


def _require_a_common_bank(then: Collection[str], now: Collection[str]) -> None:
    """A trial on other banks is no baseline."""
    if set(map(firm_key, then)).isdisjoint(map(firm_key, now)):
        raise Missing("it had none of today's banks")


def _steps(then: Inputs, now: Inputs, before: ScenarioOutcome, today: ScenarioOutcome) -> dict[str, float]:
    """Where one input cannot be replaced alone, as when its columns are renamed, two causes share a step."""
    steps, level, replaced, causes = {}, before.totals["shortfall"], list[str](), list[str]()
    for cause, tables in _CAUSES.items():
        names = [own.name for own in tables]
        replaced, causes = [*replaced, *names], [*causes, cause]
        wanted = before.name if cause == "Banks" else today.name
        with suppress(FinstabError):
            reached = _outcome(read_stress_case(_with_todays(then, now, replaced)), wanted).totals[
                "shortfall"
            ]
            steps[" and ".join(causes).capitalize()], level, causes = reached - level, reached, []
    return steps | {"Other" if causes else "Settings": today.totals["shortfall"] - level}


def _shortfalls(outcome: ScenarioOutcome) -> dict[str, tuple[str, float]]:
    test = outcome.test
    names, amounts = test.start.banks.names, test.after.shortfall.tolist()
    return {firm_key(names[at]): (names[at], amounts[at]) for at in np.flatnonzero(test.counted).tolist()}


def _moved_banks(
    before: ScenarioOutcome, today: ScenarioOutcome
) -> list[tuple[str, float | None, float | None]]:
    then, now = _shortfalls(before), _shortfalls(today)
    rows = [
        (name, then[key][1] if key in then else None, now[key][1] if key in now else None)
        for key, (name, _) in (then | now).items()
    ]
    moved = [row for row in rows if not np.isclose(row[1] or 0, row[2] or 0, rtol=1e-9, atol=0)]
    return sorted(moved, key=lambda row: -abs((row[2] or 0) - (row[1] or 0)))


def stress_move(context: Context, today: ScenarioOutcome) -> StressMove | None:
    """It compares the same scenario, or else the one that the earlier run showed on Summary."""
    if (since := context.baseline) is None:
        return None
    try:
        with gathering():  # each run has had its own findings
            case = read_stress_case(then := since.inputs())
            _require_one_unit(case.money, context.money)
            _require_a_common_bank(case.start.banks.names, today.test.start.banks.names)
            before = _outcome(case, today.name, label(since.figures.get(SCENARIO_HEADING)))
            settings = [own.label for own in _SETTINGS if then[own] != context.inputs[own]]
            return StressMove(
                since,
                before,
                _steps(then, context.inputs, before, today),
                _moved_banks(before, today),
                settings,
            )
    except FinstabError as failure:
        note(f"nothing is compared with {since.dated_title}: {failure.finding}")
        return None
