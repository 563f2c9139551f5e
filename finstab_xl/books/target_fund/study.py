"""From the inputs to all that the pages show."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

from finstab_xl.books.kit.calls import records
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.words import exact_percent, sentences
from finstab_xl.books.target_fund import inputs as declared
from finstab_xl.books.target_fund.assumptions import Assumptions, read_assumptions
from finstab_xl.books.target_fund.change import TARGET, TargetMove, money_of_banks, target_move, to_insured
from finstab_xl.books.target_fund.coverage import Limits, compare_limits
from finstab_xl.books.target_fund.future import Future, fund_future, scored_premiums
from finstab_xl.books.target_fund.logit import LogitTarget, has_ratios, logit_target
from finstab_xl.books.target_fund.spread import Spread, target_spread
from finstab_xl.cells.values import Cell, Grid
from finstab_xl.errors import Missing
from finstab_xl.jobs.run import Progress
from finstab_xl.layout import look
from finstab_xl.measures.fund.banks import DEFAULT_CONFIDENCE, FundCase
from finstab_xl.measures.fund.cases import varied_portfolios
from finstab_xl.measures.fund.payout import PAYOUT_OPTIONS, payout_table
from finstab_xl.measures.fund.results import named_results, warn_if_rough, warn_if_shortfall_rough
from finstab_xl.models.fund import (
    Contributions,
    FundResult,
    Portfolio,
    compare,
    contributions,
    planned_draws,
    simulate,
)
from finstab_xl.models.fund.scenarios import Sensitivity, by_state
from finstab_xl.notices import gathering

FINE_PERCENT = "0.000%"
_LEVELS, _LARGEST = (0.99, 0.995, 0.999, DEFAULT_CONFIDENCE), 3


@dataclass(eq=False)
class FundStudy:
    """`levels` has the target's amount by confidence, and `largest` a record of DIF_PAYOUT for the largest banks.

    `by_state` has the main case on the shared draws, then each state over each horizon. A part that is not used, or
    has an error, is None.
    """

    assumed: Assumptions
    parts: Contributions
    over_insured: bool
    levels: dict[float, float]
    largest: list[dict[str, Any]]
    by_state: list[FundResult] = field(default_factory=list)
    sensitivity: Sensitivity | None = None
    move: TargetMove | None = None
    spread: Spread | None = None
    future: Future | None = None
    scored: Grid | None = None
    limits: Limits | None = None
    logit: LogitTarget | None = None

    @property
    def case(self) -> FundCase:
        return self.assumed.case

    @property
    def result(self) -> FundResult:
        return self.parts.total

    @property
    def base(self) -> str:
        """The deposits that the user states the target over."""
        return "insured deposits" if self.over_insured else "total deposits"

    def stated(self, ratio: float) -> float:
        """A ratio to total deposits, over `base`."""
        return ratio * to_insured(self.case) if self.over_insured else ratio

    @property
    def headline(self) -> str:
        result = self.result
        low, target, high = map(self.stated, (result.interval_low, result.target_ratio, result.interval_high))
        covers = (
            f"A fund of {target:.3%} of {self.base} covers {exact_percent(self.case.confidence)} of outcomes"
        )
        return sentences(
            f"{covers} (the simulation's precision is {low:.3%} to {high:.3%}).", self.assumed.rare
        )

    @property
    def results(self) -> dict[str, Any]:
        return named_results(self.case, self.result)

    @property
    def facts(self) -> dict[str, Cell]:
        return {"Seed": self.result.seed, "Draws": self.result.draws, "Sampling": self.case.settings.sampling}


def _levels(case: FundCase, result: FundResult, progress: Progress) -> dict[float, float]:
    """Plain draws reach only so far into the tail."""
    draws, plain = planned_draws(case.portfolio, case.settings), case.settings.sampling == "plain"
    others = [
        level for level in _LEVELS if level != case.confidence and not (plain and draws * (1 - level) < 10)
    ]
    found = {case.confidence: result.target_amount}
    for done, level in enumerate(others):
        report = partial(lambda at, _: progress(at), done / len(others))
        found[level] = simulate(case.portfolio, case.settings, level, progress=report).target_amount
    return dict(sorted(found.items()))


def _largest(case: FundCase) -> list[dict[str, Any]]:
    options = {name: own.default for name, own in PAYOUT_OPTIONS.items()} | {
        **case.options,
        "fund": 0.0,
        "output": "banks",
    }
    with gathering():  # the main case has screened these banks
        return records(payout_table(case.table, min(_LARGEST, len(case.names)), options))


def _log_figures(case: FundCase, result: FundResult) -> dict[str, tuple[Cell, str]]:
    amount = look.amount_format(result.target_amount)
    return {
        TARGET: (result.target_ratio, look.PERCENT),
        "Target, over insured deposits": (result.target_ratio * to_insured(case), look.PERCENT),
        "Target, amount": (result.target_amount, amount),
        "Today's fund": (case.fund, amount),
        "Banks": (len(case.names), look.COUNT),
        "Mean PD": (float(case.portfolio.pd.mean()), look.PERCENT),
        "Mean correlation": (float(case.portfolio.rho.mean()), "0.0000"),
    }


def fund_study(context: Context) -> FundStudy:
    inputs, stage = context.inputs, context.stage
    if inputs.format and not inputs.filled(declared.BANKS):
        raise Missing(
            "found no banks; press Import data, or type them below the headings", declared.BANKS.name
        )
    assumed, over_insured = read_assumptions(inputs), inputs[declared.BASIS] == "insured deposits"
    case = assumed.case
    money = money_of_banks(inputs, case)
    inputs[declared.PREMIUM]
    scored = None
    with context.optional("the scorecard"):
        scored = scored_premiums(inputs)

    parts = contributions(
        case.portfolio, case.settings, case.confidence, progress=stage(0, 0.1 if inputs.format else 0.5)
    )
    result = parts.total
    warn_if_rough(result)
    warn_if_shortfall_rough(case, result)
    context.money = money.fitted(max(result.target_amount, case.fund or 0))
    context.enter(_log_figures(case, result))
    levels = _levels(case, result, stage(0.1, 0.2) if inputs.format else stage(0.5, 1))
    study = FundStudy(assumed, parts, over_insured, levels, _largest(case), scored=scored)
    if inputs.format:
        _add_comparisons(context, study)
        _add_optional_parts(context, study)
    return study


def _add_comparisons(context: Context, study: FundStudy) -> None:
    case, states = study.case, study.assumed.states

    def compared(portfolios: list[Portfolio], progress: Progress) -> list[FundResult]:
        results = compare(case.portfolio, portfolios, case.settings, case.confidence, progress=progress)
        warn_if_rough(study.result, *results[1:])
        return results

    if states:
        study.by_state = compared(
            by_state(case.portfolio, case.exposures, states.pd, states.rho, states.recovery),
            context.stage(0.2, 0.3),
        )
    study.sensitivity = Sensitivity.of(compared(varied_portfolios(case), context.stage(0.3, 0.4)))
    if since := context.baseline:
        with context.optional(f"the change since {since.title}"):
            study.move = target_move(context, since, case, study.parts, context.stage(0.4, 0.55))


def _add_optional_parts(context: Context, study: FundStudy) -> None:
    inputs, assumed, stage = context.inputs, study.assumed, context.stage
    with context.optional("the range"):
        study.spread = target_spread(inputs, assumed, stage(0.55, 0.8))
    with context.optional("the fund's future"):
        if (
            inputs.in_use(declared.SCORECARD)
            and inputs[declared.PREMIUM_SOURCE] == "scorecard"
            and not study.scored
        ):
            raise Missing("the banks pay by the scorecard, which has an error", declared.SCORECARD.name)
        study.future = fund_future(inputs, assumed, study.result, study.scored, stage(0.8, 0.9))
    if inputs.in_use(declared.SIZE_BANDS):
        with context.optional("Coverage"):
            study.limits = compare_limits(inputs, study.case, context.money, stage(0.9, 0.95))
    if has_ratios(inputs):
        with context.optional("F Target"):
            study.logit = logit_target(inputs, assumed)
