"""A simulation's results by name, as DIF_RESULTS, the button and `--json` all give them."""

from finstab_xl.measures.fund.banks import FundCase
from finstab_xl.models.fund import FundResult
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


def _is_rough(result: FundResult) -> bool:
    return result.interval_high - result.interval_low > _WIDE_INTERVAL * result.target_ratio


def warn_if_rough(result: FundResult, *compared: FundResult) -> None:
    if rough := sum(map(_is_rough, compared)):
        warn(f"{rough} of {len(compared)} compared targets have a 95% interval wider than 2% of the target")
    if _is_rough(result):
        warn(
            f"the target's 95% interval is wide, from {result.interval_low:.3%} to {result.interval_high:.3%}: "
            "the draws are few, or the confidence falls between two possible losses"
        )


def named_results(case: FundCase, result: FundResult) -> dict[str, float]:
    results = {name: getattr(result, name) for name in _NAMES}
    if case.fund is not None:
        results["exhaustion_probability"] = result.exceedance(case.fund / case.deposits)
    return results
