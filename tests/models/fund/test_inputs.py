import numpy as np
import pytest

from finstab_xl.errors import BadValue, Missing, OutOfRange
from finstab_xl.models.fund import Portfolio, Recoveries, Settings, loss_given_failure

GOOD = {"loss": [1.0, 2.0], "pd": 0.01, "rho": 0.2, "total_deposits": [10.0, 20.0]}


def test_loss_is_the_insured_part_of_unpaid_deposits():
    # The first bank recovers 10 + 16 + 6 + 13 = 45 of 200; the second more than it owes; the third owes nothing.
    loss = loss_given_failure(
        [200, 5, 0], [40, 5, 0], [10, 6, 0], [100, 0, 0], [50, 0, 0], [20, 0, 0], Recoveries()
    )
    assert loss == pytest.approx([31, 0, 0])


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"pd": [0.01, 1.82]}, OutOfRange, "pd, row 2: found 1.82"),
        ({"rho": -0.1}, OutOfRange, "rho, row 1"),
        ({"loss": [1, np.nan]}, OutOfRange, "loss, row 2"),
        ({"loss": [1e308, 1e308]}, OutOfRange, "loss: found a sum too large"),
        ({"loss": []}, Missing, "no banks"),
        ({"pd": [0.1, 0.1, 0.1]}, BadValue, "pd: found 3 values"),
        ({"total_assets": ["a", "b"]}, BadValue, "total_assets"),
        ({"total_deposits": [0, 0]}, OutOfRange, "total_deposits"),
    ],
)
def test_bad_portfolio(change, error, message):
    with pytest.raises(error, match=message):
        Portfolio(**GOOD | change)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("liquidity_band", 90),
        ("freeze_trigger", 0),
        ("freeze_dependence", -1),
        ("factor_mean", np.nan),
        ("factor_sd", -1),
        ("copula_df", 0),
        ("draws", 99),
        ("draws", 1000.5),
        ("seed", -1),
        ("seed", np.inf),
    ],
)
def test_setting_out_of_range(name, value):
    with pytest.raises(OutOfRange, match=name):
        Settings(**{name: value})


def test_unknown_sampling_and_recovery_in_percent():
    with pytest.raises(BadValue, match="importance or plain"):
        Settings(sampling="sobol")
    with pytest.raises(OutOfRange, match="recovery_risk: found 16"):
        Recoveries(risk=16)


def test_a_panel_keeps_its_own_copy():
    loss = np.array([1.0, 2.0])
    portfolio = Portfolio(**GOOD | {"loss": loss})
    loss[0] = 9
    assert portfolio.loss[0] == 1
