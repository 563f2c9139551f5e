"""Doubtful input is named, with its place and its size, and the result is still right. The data is invented."""

import numpy as np
import pytest
from support import invented_firms
from support.findings import explained
from support.options import close, columns

_RANDOM = np.random.default_rng(9)
MARKET = _RANDOM.normal(0, 0.004, 300)
RETURNS = MARKET[:, None] * [1.3, 0.7, 1] + _RANDOM.normal(0, 0.002, (300, 3))
DAYS = np.busday_offset("2023-01-02", np.arange(300)).astype(str).tolist()
NAMES = ["North", "South", "West"]


def cells(values):
    return np.where(np.isnan(values), None, values).reshape(len(values), -1).tolist()


def dated(values, names=NAMES):
    return [["date", *names], *([day, *row] for day, row in zip(DAYS, cells(values), strict=True))]


def test_a_market_upside_down_is_seen_through_gaps():
    gapped = np.where(np.random.default_rng(0).random(RETURNS.shape) < 0.05, np.nan, RETURNS)
    assert "upside down" in explained("EQUITY_BETA", cells(gapped), cells(MARKET[::-1]))[1]
    assert "upside down" not in explained("EQUITY_BETA", cells(gapped), cells(MARKET))[1]


def test_two_dates_out_of_order_are_sorted_and_named():
    prices = [[DAYS[0], 100], [DAYS[2], 103], [DAYS[1], 101], [DAYS[3], 102]]
    result, said = explained("EQUITY_RETURNS", prices)
    close([row[-1] for row in result], [101 / 100 - 1, 103 / 101 - 1, 102 / 103 - 1])
    assert "sorted by date" in said


@pytest.mark.parametrize(("days", "named"), [(269, True), (270, False)])
def test_a_firm_with_under_nine_tenths_of_the_days_is_named(days, named):
    late = RETURNS.copy()
    late[:-days, 1] = np.nan
    said = explained("EQUITY_MES", dated(late), dated(MARKET, ["index"]))[1]
    assert (f"only {days} of the market's 300 days" in said) == named


def test_returns_that_end_early_meet_the_markets_first_rows():
    ended = RETURNS.copy()
    ended[-7:] = np.nan
    result, said = explained("EQUITY_BETA", cells(ended), cells(MARKET))
    close(result, np.polyfit(MARKET[:-7], RETURNS[:-7], 1)[0])
    assert "ends 7 rows before market" in said


def srisk_banks(prices=None, debt=(1500, 1200, 900), options=None):
    prices = 50 * np.cumprod(1 + RETURNS, axis=0) if prices is None else prices
    index = dated(100 * np.cumprod(1 + MARKET), ["index"])
    values, owed = ([["date", *NAMES], [DAYS[-1], *row]] for row in ((100, 80, 60), debt))
    result, said = explained("SRISK_BANKS", dated(prices), index, values, owed, None, options)
    return invented_firms.records([row[1:] for row in result]) if isinstance(result, list) else result, said


def test_sound_banks_raise_no_doubt():
    banks, said = srisk_banks()
    assert ({bank["status"] for bank in banks.values()}, said) == ({"ok"}, "")


def test_a_price_of_zero_is_a_failure_and_not_bad_input():
    prices = 50 * np.cumprod(1 + RETURNS, axis=0)
    prices[-20:, 2] = 0
    assert srisk_banks(prices)[0]["West"]["status"] == "failed"


def test_negative_liabilities_are_not_shown_as_a_figure():
    south = srisk_banks(debt=(1500, -1200, 900))[0]["South"]
    close([south["liabilities"], south["srisk"]], [np.nan, np.nan])


def test_only_a_simulation_is_held_to_the_limit_on_paths():
    size = "paths=1000000; horizon=250; months=2; seed=20250630"
    assert "2 dates" in srisk_banks(options=f"method=simulated; {size}")[1]
    assert "North" in srisk_banks(options=size)[0]


def test_a_gain_of_more_than_all_equity_is_refused():
    close(explained("SRISK", 900, 100, -1)[0], 72 - 0.92 * 200)
    assert explained("SRISK", 900, 100, -1.01)[0] == "#NUM!"


def test_a_confidence_below_a_half_gets_its_complement():
    banks = [["bank", "total_deposits", "insured_deposits", "lgd"], ["A", 600, 100, 0.6]]
    assert "did you mean 0.97?" in explained("DIF_TARGET", banks, 0.02, 0.3, 0.03, "draws=1000")[1]


@pytest.mark.parametrize(("total", "named"), [(980, True), (995, False)])
def test_asset_classes_above_total_assets_are_named(total, named):
    header = "bank total_deposits insured_deposits cash risk_assets investments physical_assets total_assets"
    said = explained("DIF_LOSS", [header.split(), ["A", 800, 200, 100, 600, 250, 50, total]])[1]
    assert ("less than its four asset classes" in said) == named


def test_an_unknown_shock_is_named_by_its_column():
    firms = [
        ["firm", "assets", "asset_vol", "drift", "equity", "debt", "rate"],
        ["Mill", 12.395, 0.2123, 0.05, 3, 10, 0.05],
    ]
    said = explained("MERTON_STRESS", firms, [["applies_to", "share_price", "oil"], ["All", -0.3, 0.5]])[1]
    assert "column 3" in said and '"oil" is ignored' in said


def test_the_naive_fit_is_not_blamed_on_debt():
    equity = cells(invented_firms.market_values(2))
    assert (
        columns(explained("MERTON_KMV", equity, 100, 0.03, "method=naive; horizon=4")[0])["flag"]
        == ["ok"] * 2
    )


def test_a_debt_for_each_firm_may_follow_a_label_under_other_headings():
    equity = cells(invented_firms.market_values(2))
    close(columns(explained("MERTON_KMV", equity, [["debt", 100, 90]], 0.03)[0])["debt"], [100, 90])
    debt = [["item", "first", "second"], ["debt", 100, 90]]
    close(columns(explained("MERTON_KMV", equity, debt, 0.03)[0])["debt"], [100, 90])


def test_a_value_that_was_always_zero_is_not_yet_listed():
    prices = 50 * np.cumprod(1 + RETURNS, axis=0)
    prices[:, 2] = 0
    assert srisk_banks(prices)[0]["West"]["status"] == "not yet listed"


def test_small_gains_that_vary_are_not_taken_for_prices():
    gains = np.abs(MARKET)
    close(explained("EQUITY_VOL", cells(gains))[0], gains.std(ddof=1) * np.sqrt(252))


def test_named_weights_may_have_a_header():
    banks = [["bank", "loans", "staff"], ["North", 30, 10], ["South", 10, 10]]
    weights = [["indicator", "weight"], ["staff", 1], ["loans", 3]]
    close(explained("DSIB_SCORE", banks, weights)[0], [11 / 16, 5 / 16])


def test_each_recovery_rate_stays_beside_its_closure():
    recovered, book = [["recovered"], [20], [45]], [["book value"], [100], [150]]
    close(explained("DIF_RECOVERY", recovered, book, "output=rates")[0], [0.2, 0.3])


def test_too_few_plain_draws_get_the_number_needed():
    banks = [["bank", "total_deposits", "insured_deposits", "lgd"], ["A", 600, 100, 0.6]]
    said = explained("DIF_TARGET", banks, 0.02, 0.3, 0.999, "sampling=plain; draws=500")[1]
    needed = int(said.partition("at least ")[2].replace(",", ""))
    assert needed >= 1000
    assert (
        "plain draws"
        not in explained("DIF_TARGET", banks, 0.02, 0.3, 0.999, f"sampling=plain; draws={needed + 1}")[1]
    )
