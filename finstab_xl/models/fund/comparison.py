"""Several cases on one set of draws, so that a difference between them is not sampling noise."""

from collections.abc import Callable, Sequence

from finstab_xl.models.fund.inputs import Portfolio, Settings, require_valid
from finstab_xl.models.fund.result import FundResult
from finstab_xl.models.fund.sampling import Chunk, Shocks
from finstab_xl.models.fund.simulation import Case, Sampler
from finstab_xl.models.fund.system import Ledger, Outcome
from finstab_xl.models.fund.tally import Estimate

_TOLERANCE = 0.005


def _precise(estimate: Estimate, late: bool) -> bool:
    low, high = estimate.interval()
    # A target on the edge of a gap between two possible losses may never settle, so it is not waited for.
    on_a_gap = late and ((estimate.losses >= low) & (estimate.losses <= high)).sum() <= 2
    return bool(
        on_a_gap or max(high - estimate.quantile, estimate.quantile - low) <= _TOLERANCE * estimate.quantile
    )


def compare(
    main: Portfolio,
    others: Sequence[Portfolio],
    settings: Settings,
    confidence: float = 0.9997,
    *,
    progress: Callable[[float], None] | None = None,
    workers: int | None = None,
) -> list[FundResult]:
    """The results of `main`, then of `others`, which hold the same banks in the same order.

    Every case meets the same economies, own shocks and weights: those that `simulate` draws for `main`.
    They go on, for all cases, only if another target's 95% interval still reaches over 0.5% from it.
    """
    banks = main.loss.size
    for portfolio in others:
        require_valid(
            portfolio.loss.size == banks, "others", f"{portfolio.loss.size} banks", f"the same {banks} banks"
        )
    lead = Case(main, settings, confidence)
    cases = [Case(portfolio, settings, confidence, lead.system.order) for portfolio in others]
    ledgers = [Ledger(case.system) for case in cases]

    def follow(chunk: Chunk, shocks: Shocks) -> list[Outcome]:
        return [
            shocks.outcome(case.system, ledger, chunk.weight.size)
            for case, ledger in zip(cases, ledgers, strict=True)
        ]

    sampler = Sampler(lead, progress, workers)
    lead_settled = False
    for draws, chunks in sampler.rounds(follow):
        for chunk in chunks:
            for case, outcome in zip([lead, *cases], [chunk.outcome, *chunk.observed], strict=True):
                case.tally.add(chunk._replace(outcome=outcome))
        for case in [lead, *cases]:
            case.end_round(draws)
        lead_settled = lead_settled or lead.settled()
        late = 8 * lead.tally.draws >= sampler.planned
        if lead_settled and all(_precise(case.estimate, late) for case in cases):
            break
    sampler.progress(1.0)
    return [case.result() for case in [lead, *cases]]
