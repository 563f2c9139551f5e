"""The simulation's result tables. DIF_RESULTS, the button and `--json` all give `named_results`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from finstab_xl import limits
from finstab_xl.cache import cached
from finstab_xl.cells.results import table, table_of
from finstab_xl.cells.tables import Table
from finstab_xl.cells.values import Grid
from finstab_xl.measures.fund.banks import FundCase, read_case, read_exposures
from finstab_xl.measures.fund.cases import varied_portfolios
from finstab_xl.models.fund import FundResult, compare, contributions, simulate
from finstab_xl.models.fund.scenarios import Sensitivity
from finstab_xl.notices import warn

_NAMES = (
    "target_ratio",
    "target_amount",
    "interval_low",
    "interval_high",
    "expected_loss_ratio",
    "expected_shortfall_ratio",
    "credit_share",
    "liquidity_share",
    "systemic_share",
    "draws",
    "seed",
)
_WIDE_INTERVAL = 0.02
_ROUGH_SHORTFALL = 0.01


def _is_rough(result: FundResult) -> bool:
    return result.interval_high - result.interval_low > _WIDE_INTERVAL * result.target_ratio


def warn_if_compared_rough(compared: Sequence[FundResult]) -> None:
    if rough := sum(map(_is_rough, compared)):
        warn(
            f"{rough} of {len(compared)} compared targets have a precision (95%) wider than 2% of the target"
        )


def warn_if_rough(result: FundResult, *compared: FundResult) -> None:
    warn_if_compared_rough(compared)
    if _is_rough(result):
        warn(
            f"the simulation's precision is poor, from {result.interval_low:.3%} to {result.interval_high:.3%}: "
            "the draws are few, or the confidence falls between two possible losses"
        )


def warn_if_shortfall_rough(case: FundCase, result: FundResult) -> None:
    """The mean of the tail can be far off while the target is exact, so it has a check of its own."""
    doubt, shortfall = result.shortfall_doubt, result.expected_shortfall_ratio
    margin = doubt.sampling + doubt.rare_banks
    if margin <= _ROUGH_SHORTFALL * shortfall:
        return
    cause = "it rests on few draws of the largest losses"
    if doubt.rarest is not None and doubt.rare_banks > _ROUGH_SHORTFALL * shortfall:
        cause = f"{case.names[doubt.rarest]} is costly but seldom or never fails in the draws"
    cure = "Use sampling=importance" if case.settings.sampling == "plain" else "Raise draws"
    warn(
        f"the expected shortfall (the mean loss in the tail) of {shortfall:.3%} may be off by "
        f"{100 * margin:.2g} percentage points: {cause}. {cure} before quoting it or the banks' shares of it"
    )


def named_results(case: FundCase, result: FundResult) -> dict[str, float]:
    results = {name: getattr(result, name) for name in _NAMES}
    if case.fund is not None:
        results["exhaustion_probability"] = result.exceedance(case.fund / case.deposits)
    return results


def simulated(banks: Any, pd: Any, rho: Any, confidence: Any, options: Any) -> tuple[FundCase, FundResult]:
    case = read_case(banks, pd, rho, confidence, options, limits.BANK_DRAWS_IN_CELL)
    result = cached(simulate, case.portfolio, case.settings, case.confidence)
    warn_if_rough(result)
    return case, result


def contributions_table(case: FundCase) -> Grid:
    parts = cached(contributions, case.portfolio, case.settings, case.confidence)
    warn_if_rough(parts.total)
    warn_if_shortfall_rough(case, parts.total)
    columns: dict[str, Any] = {
        "bank": case.names,
        "expected_loss_share": parts.expected_loss_share,
        "tail_share": parts.tail_share,
        "expected_loss_ratio": parts.expected_loss_ratio,
        "expected_shortfall_ratio": parts.expected_shortfall_ratio,
        "failure_probability": parts.failure_chance,
        "tail_failure_probability": parts.tail_failure_chance,
    }
    return table_of(columns)


def sensitivity_table(case: FundCase) -> Grid:
    results = cached(compare, case.portfolio, varied_portfolios(case), case.settings, case.confidence)
    warn_if_rough(*results)
    rows = [[name, *targets] for name, targets in Sensitivity.of(results).targets.items()]
    return [["parameter", "minus_25", "minus_10", "base", "plus_10", "plus_25"], *rows]


def loss_table(banks: Table, options: dict[str, Any]) -> Grid:
    exposures = read_exposures(banks, options)
    loss, insured = exposures.loss(), exposures.insured
    lgd = [lost / covered if covered else None for lost, covered in zip(loss, insured, strict=True)]
    return table(
        ["bank", "loss", "lgd", "loss_ratio", "insured_deposits"],
        [banks.names("bank"), loss, lgd, loss / exposures.deposits.sum(), insured],
    )


def closed_form_table(case: FundCase, full: FundResult) -> Grid:
    from finstab_xl.models.fund.vasicek import portfolio_loss

    settings = replace(
        case.settings, liquidity_band=1.0, systemic=False, factor_mean=0.0, factor_sd=1.0, copula_df=None
    )
    portfolio = case.portfolio
    credit = cached(simulate, portfolio, settings, case.confidence)
    warn_if_rough(credit)
    pairs = [
        portfolio_loss(portfolio.loss / case.deposits, portfolio.pd, portfolio.rho, case.confidence),
        *((result.expected_loss_ratio, result.target_ratio) for result in (credit, full)),
    ]
    return table(
        ["measure", "closed_form", "credit_only", "full_model"],
        [
            ["expected_loss", "value_at_risk", "unexpected_loss"],
            *((expected, at_risk, at_risk - expected) for expected, at_risk in pairs),
        ],
    )
