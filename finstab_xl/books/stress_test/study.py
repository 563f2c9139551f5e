"""From the inputs to all that the pages show."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.money import Money
from finstab_xl.books.kit.page import TEXT_COLUMN
from finstab_xl.books.kit.places import as_inputs
from finstab_xl.books.stress_test import inputs as declared
from finstab_xl.books.stress_test.answer import stress_answer
from finstab_xl.books.stress_test.chain import ScenarioOutcome, StressCase, read_stress_case
from finstab_xl.books.stress_test.change import PAYOUT_HEADING, SCENARIO_HEADING, StressMove, stress_move
from finstab_xl.books.stress_test.fund import FundExposure, read_fund_exposure
from finstab_xl.cells.values import Cell
from finstab_xl.errors import FinstabError, Missing
from finstab_xl.layout import look
from finstab_xl.measures.stress.scenarios import place_of_scenario
from finstab_xl.measures.stress.soundness import NoRatio, Soundness, read_soundness
from finstab_xl.notices import note, warn

_ANSWERS = (
    "scenario",
    "loss",
    "shortfall",
    "short_share",
    "failed",
    "payout",
    "fund_after",
    "cash_gap",
    "cash_needed",
)


@dataclass(eq=False)
class StressStudy:
    """`main` is the one of `outcomes` that Summary shows. A part that is not used, or has an error, is None."""

    case: StressCase
    outcomes: list[ScenarioOutcome]
    main: ScenarioOutcome
    money: Money
    insured: FundExposure | None
    soundness: Soundness | None = None
    move: StressMove | None = None

    @property
    def names(self) -> list[str]:
        return self.case.start.banks.names

    @property
    def headline(self) -> str:
        return stress_answer(self.main, self.money).replace("\N{NO-BREAK SPACE}", " ")

    @property
    def results(self) -> dict[str, Any]:
        return {**self.main.figures, "scenarios": [own.figures for own in self.outcomes]}

    @property
    def facts(self) -> dict[str, Cell]:
        return {"Banks": len(self.names), "Scenarios": len(self.outcomes), "Capital": self.case.start.heading}


def _main_outcome(inputs: Inputs, outcomes: Sequence[ScenarioOutcome]) -> ScenarioOutcome:
    if (name := inputs[declared.MAIN_SCENARIO]) is None:
        return max(outcomes, key=lambda own: (not own.scenario.is_illustration, *own.severity))
    try:
        return outcomes[place_of_scenario([own.name for own in outcomes], name)]
    except FinstabError as failure:
        raise failure.at(declared.MAIN_SCENARIO.name) from None


def _enter(context: Context, study: StressStudy) -> None:
    """A run differs from its date's official one if any scenario's answer does."""
    main = study.main
    amount = look.amount_format(max(main.totals["shortfall"], main.totals["loss"]))
    figures: dict[str, tuple[Cell, str]] = {
        "Capital needed": (main.totals["shortfall"], amount),
        "Banks short": (main.totals["short"], look.COUNT),
        "Banks failed": (int(main.failed.sum()), look.COUNT),
        PAYOUT_HEADING: (main.cost and main.cost["payout"], amount),
        SCENARIO_HEADING: (main.name, TEXT_COLUMN),
    }
    answers = [[own.figures.get(key) for key in _ANSWERS] for own in study.outcomes]
    context.enter(figures, results={"scenarios": answers}, answers=["scenarios"])


def _soundness(context: Context, case: StressCase) -> Soundness | None:
    inputs = context.inputs
    options = {"months": inputs[declared.INCOME_MONTHS], "output": "all"}
    with context.optional("the page Soundness"), as_inputs({"options": declared.INCOME_MONTHS.name}):
        try:
            return read_soundness(inputs.grid(declared.BANKS), options, case.columns)
        except NoRatio as failure:
            note(f"there is no page Soundness: {failure.cause}", failure.argument)
    return None


def stress_study(context: Context) -> StressStudy:
    inputs = context.inputs
    for failure in inputs.errors():
        raise failure
    if not inputs.filled(declared.BANKS):
        raise Missing("found no banks; import them, or type a row for each", declared.BANKS.name)
    case, insured = read_stress_case(inputs), None
    with context.optional("the fund's payout"):
        insured = read_fund_exposure(inputs, case.start, case.columns)
    outcomes, progress = [], context.stage(0.1, 0.6)
    for at, scenario in enumerate(case.scenarios):
        progress(at / len(case.scenarios))
        outcomes.append(case.outcome(scenario).with_cost(insured))
    if len({frozenset(own.test.faults) for own in outcomes}) > 1:
        warn(
            "the scenarios leave out different banks, so their totals do not compare; fill in the blanks",
            declared.BANKS.name,
        )
    main = _main_outcome(inputs, outcomes)
    totals = main.totals
    context.money = case.money.fitted(
        max(abs(totals["loss"]) / 100, totals["shortfall"]) or totals["capital_before"]
    )
    study = StressStudy(case, outcomes, main, context.money, insured, _soundness(context, case))
    _enter(context, study)
    study.move = stress_move(context, main)
    return study
