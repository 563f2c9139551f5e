"""Deposit insurance target fund"""

from dataclasses import replace
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.cache import cached
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import whole
from finstab_xl.cells.results import table
from finstab_xl.measures.fund.banks import (
    DEFAULT_CONFIDENCE,
    FUND_OPTIONS,
    FundCase,
    read_banks,
    read_case,
    read_deposits,
    read_losses,
)
from finstab_xl.measures.fund.cases import Sensitivity, varied_panels
from finstab_xl.measures.fund.results import named_results, warn_if_rough
from finstab_xl.models.fund import FundResult, compare, contributions, simulate
from finstab_xl.registry import formula

_ARGUMENTS = {
    "banks": "A table with total_deposits, insured_deposits, and either lgd or cash, risk_assets, "
    "investments and physical_assets. Optional: bank, total_assets, interbank_borrowing.",
    "pd": "Probability of default as a fraction: one value, or one per bank.",
    "rho": "Asset correlation, from 0 to below 1: one value, or one per bank.",
    "confidence": "The chance that the fund covers the loss. Default 0.9997.",
    "options": 'A two-column range of names and values, or text such as "draws=1e6; seed=7".',
}
# Invented banks.
_EXAMPLE = (
    [
        ["bank", "total_deposits", "insured_deposits", "lgd"],
        ["North", 500, 100, 0.6],
        ["South", 300, 90, 0.5],
        ["East", 200, 80, 0.4],
    ],
    0.02,
    0.3,
    0.99,
)


def _simulated(banks: Any, pd: Any, rho: Any, confidence: Any, options: Any) -> tuple[FundCase, FundResult]:
    case = read_case(banks, pd, rho, confidence, options, limits.BANK_DRAWS_IN_CELL)
    result = cached(simulate, case.panel, case.settings, case.confidence)
    warn_if_rough(result)
    return case, result


@formula(arguments=_ARGUMENTS, options=FUND_OPTIONS, example=_EXAMPLE)
def DIF_TARGET(
    banks: Any, pd: Any, rho: Any, confidence: Any = DEFAULT_CONFIDENCE, options: Any = None
) -> Any:
    """The target fund over total deposits: the smallest loss that is not exceeded with the chosen confidence."""
    return _simulated(banks, pd, rho, confidence, options)[1].target_ratio


@formula(arguments=_ARGUMENTS, options=FUND_OPTIONS, example=_EXAMPLE)
def DIF_RESULTS(
    banks: Any, pd: Any, rho: Any, confidence: Any = DEFAULT_CONFIDENCE, options: Any = None
) -> Any:
    """The target fund with its 95% interval, the expected loss and the causes of failure, as names and values.

    Ratios are over total deposits, and the three shares are of failures. With the option `fund`, the last
    row is `exhaustion_probability`: the chance that the loss is greater than that fund.
    """
    results = named_results(*_simulated(banks, pd, rho, confidence, options))
    return table(["name", "value"], [results, results.values()])


@formula(
    arguments=_ARGUMENTS,
    options=FUND_OPTIONS
    | {"bins": option.number(40, whole(2, 1000), "Most bins to use; edges are round numbers.")},
    example=(*_EXAMPLE, "bins=4"),
)
def DIF_HISTOGRAM(
    banks: Any, pd: Any, rho: Any, confidence: Any = DEFAULT_CONFIDENCE, options: Any = None
) -> Any:
    """The distribution of loss over total deposits: bins with their frequency and cumulative share."""
    histogram = _simulated(banks, pd, rho, confidence, options)[1].histogram(options["bins"])
    return table(
        ["loss_from", "loss_to", "frequency", "cumulative"],
        [histogram.edges[:-1], histogram.edges[1:], histogram.frequency, histogram.cumulative],
    )


@formula(arguments=_ARGUMENTS, options=FUND_OPTIONS, example=_EXAMPLE)
def DIF_CONTRIBUTIONS(
    banks: Any, pd: Any, rho: Any, confidence: Any = DEFAULT_CONFIDENCE, options: Any = None
) -> Any:
    """Each bank's share of the expected loss and of the tail: the worst outcomes, beyond the confidence.

    Each share adds to 1, and the two ratios add to those of `DIF_RESULTS`. The last two columns are the
    bank's chance of failing by any channel: in all outcomes, and in the tail.
    """
    case = read_case(banks, pd, rho, confidence, options, limits.BANK_DRAWS_IN_CELL)
    parts = cached(contributions, case.panel, case.settings, case.confidence)
    warn_if_rough(parts.total)
    columns: dict[str, Any] = {
        "bank": case.names,
        "expected_loss_share": parts.expected_loss_share,
        "tail_share": parts.tail_share,
        "expected_loss_ratio": parts.expected_loss_ratio,
        "expected_shortfall_ratio": parts.expected_shortfall_ratio,
        "failure_probability": parts.failure_chance,
        "tail_failure_probability": parts.tail_failure_chance,
    }
    return table(list(columns), columns.values())


@formula(arguments=_ARGUMENTS, options=FUND_OPTIONS, example=_EXAMPLE)
def DIF_SENSITIVITY(
    banks: Any, pd: Any, rho: Any, confidence: Any = DEFAULT_CONFIDENCE, options: Any = None
) -> Any:
    """The target ratio with correlation, PD, LGD and exposure each changed by -25, -10, +10 and +25%.

    All cases share their draws. As in section 8 of O'Keefe and Ufier (2016), LGD is changed through the
    loss rates on risk assets, physical assets and investments; a bank's own `lgd` is changed directly.
    No rate, PD or correlation goes above 1. Exposure is insured deposits, with total deposits unchanged.
    """
    case = read_case(banks, pd, rho, confidence, options, limits.SENSITIVITY_BANK_DRAWS_IN_CELL)
    results = cached(compare, case.panel, varied_panels(case), case.settings, case.confidence)
    warn_if_rough(*results)
    rows = [[name, *targets] for name, targets in Sensitivity.of(results).targets.items()]
    return [["parameter", "minus_25", "minus_10", "base", "plus_10", "plus_25"], *rows]


@formula(
    arguments={name: _ARGUMENTS[name] for name in ("banks", "options")},
    options=FUND_OPTIONS,
    example=_EXAMPLE[:1],
)
def DIF_LOSS(banks: Any, options: Any = None) -> Any:
    """The insurer's loss if each bank fails: the amount, over its insured deposits, and over all banks' deposits.

    Only the recovery rates and `claim_rate` matter. The other fund options are accepted so that one range
    serves every formula. A bank with no insured deposits has an empty `lgd`.
    """
    rows = read_banks(banks)
    deposits, loss = read_losses(rows, options)
    insured = read_deposits(rows)[1]
    lgd = [lost / covered if covered else None for lost, covered in zip(loss, insured, strict=True)]
    return table(
        ["bank", "loss", "lgd", "loss_ratio", "insured_deposits"],
        [rows.names("bank"), loss, lgd, loss / deposits.sum(), insured],
    )


@formula(arguments=_ARGUMENTS, options=FUND_OPTIONS, example=_EXAMPLE)
def DIF_CLOSED_FORM(
    banks: Any, pd: Any, rho: Any, confidence: Any = DEFAULT_CONFIDENCE, options: Any = None
) -> Any:
    """Expected loss, value at risk and unexpected loss over total deposits: by Vasicek's formula, and simulated.

    `closed_form` treats each bank as very many small ones. `credit_only` simulates the actual banks under
    the same assumptions (credit failures, a standard normal factor), so the gap between the two is the cost
    of having few, large banks. `full_model` uses every option, and its value at risk is `DIF_TARGET`.
    """
    from finstab_xl.models.fund.vasicek import stressed_pd

    case, full = _simulated(banks, pd, rho, confidence, options)
    settings = replace(
        case.settings, liquidity_band=1.0, systemic=False, factor_mean=0.0, factor_sd=1.0, copula_df=None
    )
    panel = case.panel
    credit = cached(simulate, panel, settings, case.confidence)
    warn_if_rough(credit)
    loss = panel.loss / case.deposits
    stressed = stressed_pd(panel.pd, panel.rho, np.array(case.confidence))
    pairs = [
        (float(loss @ panel.pd), float(loss @ stressed)),
        *((result.expected_loss_ratio, result.target_ratio) for result in (credit, full)),
    ]
    return table(
        ["measure", "closed_form", "credit_only", "full_model"],
        [
            ["expected_loss", "value_at_risk", "unexpected_loss"],
            *((expected, at_risk, at_risk - expected) for expected, at_risk in pairs),
        ],
    )
