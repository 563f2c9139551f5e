"""The options of the fund's future, of coverage and of premiums. All data is invented."""

import numpy as np
from support.fund_future import BANKS, DEPOSITS, FUND, PD, RATE, RHO, plain_funds, table
from support.options import close, columns, covers, each

DRAWS, YEARS = 20_000, 4


def check_future(call, own=None, **options):
    """Every figure is within four standard errors of the plain simulation's."""
    own = own or {}
    found = columns(call(table(**own), PD, RHO, FUND, RATE, draws=DRAWS, years=YEARS, **options))
    funds = plain_funds(DRAWS, YEARS, own.get("pd", PD), own.get("rho", RHO), **options)
    deposits = DEPOSITS.sum() * (1 + options.get("deposit_growth", 0)) ** np.arange(1, YEARS + 1)
    close(found["total_deposits"][1:], deposits)
    funds /= 1 if options.get("output") == "amount" else deposits[:, None]
    error = 4 * np.sqrt(2 / DRAWS)
    means = {
        "mean": funds,
        "exhaustion_probability": np.minimum.accumulate(funds) < 0,
        "deficit_probability": funds < 0,
    }
    if "target" in options:
        means["target_probability"] = funds >= options["target"]
    for name, values in means.items():
        assert (
            np.abs(np.array(found[name][1:], float) - values.mean(axis=1)) <= error * values.std(axis=1)
        ).all()
    for percent in (1, 5, 25, 50, 75, 95):
        level = percent / 100
        low, high = np.quantile(
            funds, level + np.array([-1, 1]) * error * np.sqrt(level * (1 - level)), axis=1
        )
        assert (low - 1e-9 <= found[f"p{percent}"][1:]).all()
        assert (found[f"p{percent}"][1:] <= high + 1e-9).all()


SHARED = {"investment_return": 0.1, "remitted_share": 0.8}
TestFuture = each(
    "DIF_FUND_RISK",
    [
        ("years", {}),
        ("persistence", {"persistence": 0}),
        ("failed_deposits", {"failed_deposits": "leave", "cost_ratio": 0.001}),
        ("target", {"target": 0.06}),
        ("output", {"output": "amount"}),
        ("premium assessment_base", {"premium": "risk_based", "assessment_base": "insured"}),
        ("deposit_growth cost_ratio", {"deposit_growth": 0.1, "cost_ratio": 0.002}),
        ("investment_return remitted_share surplus", SHARED | {"surplus": "total"}),
        ("recovery_risk", {"recovery_risk": 0.5}),
        ("recovery_physical recovery_investments", {"recovery_physical": 0, "recovery_investments": 0.9}),
        ("recovery_cash claim_rate", {"recovery_cash": 0, "claim_rate": 0.6}),
        ("assumed_lgd", {"assumed_lgd": 0.35, "own": dict.fromkeys(list(BANKS)[2:6])}),
        ("liquidity_band", {"liquidity_band": 0.7}),
        ("systemic", {"systemic": False}),
        ("freeze_trigger freeze_dependence", {"freeze_dependence": 0.02, "freeze_trigger": 0.15}),
        ("factor_mean factor_sd", {"factor_mean": -0.5, "factor_sd": 1.5}),
        ("copula_df", {"copula_df": 1.5}),
        (
            "per_bank",
            {"per_bank": True, "own": {"pd": np.linspace(0.1, 0.01, 8), "rho": np.linspace(0.1, 0.7, 8)}},
        ),
    ],
    check_future,
)


@covers("DIF_FUND_RISK", "draws seed")
def test_draws_and_seed(call):
    one, again, other = (
        columns(call(table(), PD, RHO, FUND, RATE, years=3, draws=101, seed=n)) for n in (1, 1, 2)
    )
    assert one == again != other
    paths = one["exhaustion_probability"][-1] * 101
    close(paths, max(round(paths), 1))


@covers("DIF_COVERAGE", "amount_unit depositor_unit output")
def test_units_and_the_sum_of_banks(call):
    bands = [
        ["bank", "up_to", "depositors", "amount"],
        ["A", 1000, 9, 2],
        ["A", None, 1, 8],
        ["B", 1000, 5, 3],
    ]
    close(
        call(bands, 1000, amount_unit=1e6, depositor_unit=1000, output="system")[1:],
        [1000, 6, 6, 6, 6 / 13, 14 / 15],
    )


INSURED = [
    ["bank", "total_deposits", "insured_deposits", "capital"],
    ["North", 500, 100, 0.17],
    ["South", 300, 90, 0.1],
    ["East", 200, 80, None],
]
CARD = [
    ["indicator", "from", "to", "add_on", "score"],
    ["capital", None, 0.1, 0.002, 100],
    ["capital", 0.1, None, 0, 0],
]


def check_rates(call, rates, base_rate=0.003, **options):
    found = columns(call(INSURED, CARD, base_rate, **options))
    close(found["rate"], rates)
    close(
        found["premium"],
        np.multiply(rates, [100, 90, 80] if "assessment_base" in options else [500, 300, 200]),
    )


WEIGHTED = {"method": "risk_weight", "min_weight": 0.75, "max_weight": 1.5, "assessment_base": "insured"}
TestPremiums = each(
    "DIF_PREMIUMS",
    [
        ("edge", {"edge": "to", "rates": [0.003, 0.005, 0.005]}),
        ("max_add_on", {"max_add_on": 0.001, "rates": [0.003, 0.003, 0.004]}),
        (
            " ".join([*WEIGHTED, "total"]),
            WEIGHTED | {"total": 0.7, "base_rate": None, "rates": [0.002, 0.002, 0.004]},
        ),
    ],
    check_rates,
)


@covers("DIF_PREMIUMS", "missing")
def test_a_missing_indicator_may_be_refused(call):
    assert call(INSURED, CARD, 0.003, missing="error") == "#N/A"
    assert "capital of East" in call.said


@covers("DIF_PREMIUMS", "output")
def test_points_by_indicator(call):
    assert call(INSURED, CARD, 0.003, output="indicators")[1:] == [
        ["North", 0],
        ["South", 0],
        ["East", 0.002],
    ]
