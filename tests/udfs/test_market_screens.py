"""The screens of market data and their remedy, on invented firms."""

import numpy as np
import pytest
from support.findings import explained

from finstab_xl import udfs

DAYS = np.busday_offset("2022-01-03", np.arange(521)).tolist()
NAMES = ["North", "South", "East"]
FIRMS = [["firm"], *([name] for name in NAMES)]
_RANDOM = np.random.default_rng(5)
_MARKET = _RANDOM.normal(0, 0.01, (len(DAYS), 1))
INDEX = 1000 * np.exp(np.cumsum(_MARKET, axis=0))
PRICES = 100 * np.exp(np.cumsum(1.2 * _MARKET + _RANDOM.normal(0, 0.01, (len(DAYS), 3)), axis=0))
REPORTS = DAYS[::65]
DEBT = np.full((len(REPORTS), 3), 1200.0)


def grid(values, days=DAYS, rows=slice(None)):
    names = NAMES if values.shape[1] > 1 else ["Index"]
    return [
        ["date", *names],
        *([day, *row] for day, row in zip(days[rows], values[rows].tolist(), strict=True)),
    ]


def scaled(values, rows, factor):
    values = values.copy()
    values[rows, 0] *= factor
    return values


def returns(values, rows=slice(None)):
    return udfs.EQUITY_RETURNS(grid(values, rows=rows))


def srisk(prices=PRICES, index=INDEX, debt=DEBT, values=PRICES, rows=slice(None), options=""):
    panels = (grid(each, rows=rows) for each in (prices, index, values))
    return explained("SRISK_BANKS", *panels, grid(debt, REPORTS), None, options)


def merton(values=PRICES, debt=DEBT, rate=0.03, rows=slice(None), options="", name="MERTON_FIRMS"):
    data = grid(values, rows=rows), grid(debt, REPORTS), rate
    if name == "MERTON_KMV":
        return explained(name, *data, options)
    return explained(name, FIRMS, *data, None, None, options)


def cell(table, column, firm="North"):
    return next(row for row in table[1:] if firm in row)[table[0].index(column)]


def test_sound_data_draws_nothing():
    assert srisk()[1] == merton()[1] == merton(name="MERTON_KMV")[1] == ""


@pytest.mark.parametrize(("step", "periods"), [(1, 252), (5, 52), (21, 12), (65, 4)])
def test_volatility_takes_its_frequency_from_the_dates(step, periods):
    sampled = PRICES[::step]
    expected = np.std(sampled[1:] / sampled[:-1] - 1, axis=0, ddof=1) * periods**0.5
    assert udfs.EQUITY_VOL(returns(PRICES, slice(None, None, step)))[0] == pytest.approx(expected, rel=1e-12)


def test_a_typed_frequency_is_obeyed_with_a_warning():
    weekly = returns(PRICES, slice(None, None, 5))
    result, found = explained("EQUITY_VOL", weekly, 252)
    assert result[0][0] == pytest.approx(udfs.EQUITY_VOL(weekly)[0][0] * (252 / 52) ** 0.5)
    assert "about 52 rows a year" in found


def test_a_change_of_frequency_is_named():
    mixed = grid(PRICES)
    mixed = [mixed[0], *mixed[1:401:5], *mixed[401:]]
    assert "the frequency changes" in explained("EQUITY_VOL", udfs.EQUITY_RETURNS(mixed))[1]
    table = udfs.MERTON_FIRMS(FIRMS, mixed, grid(DEBT, REPORTS), 0.03)
    assert "mixed frequency" in cell(table, "flag")


@pytest.mark.parametrize("step", [5, 20])
def test_only_the_measures_that_assume_days_object_to_other_rows(step):
    rows = slice(None, None, step)
    assert cell(srisk(rows=rows, options="level=0.3")[0], "status") == "not daily"
    assert cell(srisk(rows=rows, options="method=beta")[0], "status") == "ok"
    assert cell(merton(rows=rows)[0], "flag") == "ok"
    assert "factor 18" in explained("EQUITY_MES", returns(PRICES, rows), returns(INDEX, rows), 0.3)[1]


@pytest.mark.parametrize("factor", [0.5, 2 / 3, 1.7, 10])
def test_a_split_is_named_everywhere_and_keeps_its_rank(factor):
    split, named = scaled(PRICES, slice(400, None), factor), f"North, {DAYS[400]}: a jump"
    for name in ("EQUITY_VOL", "EQUITY_CORRELATION"):
        assert named in explained(name, returns(split))[1]
    for name in ("EQUITY_BETA", "EQUITY_MES", "LRMES_DCC"):
        assert named in explained(name, returns(split), returns(INDEX))[1]
    for name in ("MERTON_KMV", "MERTON_FIRMS", "MERTON_SYSTEM"):
        assert named in merton(split, name=name)[1]
    table, found = srisk(split, options="surplus=ranked")
    assert named in found
    assert [cell(table, "status", name) for name in NAMES] == ["jump", "ok", "ok"]
    assert cell(table, "rank") in (1, 2, 3)


def test_one_jump_does_not_hide_another():
    twice = scaled(scaled(PRICES, slice(400, None), 0.5), 450, 10)
    found = explained("EQUITY_VOL", returns(twice))[1]
    assert f"skip_days=North:{DAYS[400]}" in found
    assert f"skip_days=North:{DAYS[450]}, North:{DAYS[451]}" in found


def test_a_rebased_index_flags_every_bank_until_it_is_skipped():
    rebased = scaled(INDEX, slice(400, None), 0.1)
    assert cell(srisk(index=rebased)[0], "status", "East") == "index jump"
    table = srisk(index=rebased, options=f"skip_days=index:{DAYS[400]}")[0]
    assert cell(table, "status", "East") == "ok"
    assert cell(table, "beta") == pytest.approx(cell(srisk()[0], "beta"), rel=0.02)


def test_skip_days_leaves_out_the_named_moves_alone():
    split, option = scaled(PRICES, slice(400), 2), f"skip_days=North:{DAYS[400]}"
    moves = PRICES[1:] / PRICES[:-1] - 1
    kept, market = np.delete(moves[:, 0], 399), np.delete(INDEX[1:, 0] / INDEX[:-1, 0] - 1, 399)
    result, found = explained("EQUITY_VOL", returns(split), None, option)
    assert result[0][:2] == pytest.approx([kept.std(ddof=1) * 252**0.5, moves[:, 1].std(ddof=1) * 252**0.5])
    assert not found
    slope = np.polyfit(market[-251:], kept[-251:], 1)[0]
    assert cell(srisk(split, options=option)[0], "beta") == pytest.approx(slope)
    flat = scaled(PRICES, slice(400), PRICES[400, 0] / PRICES[399, 0])
    for name, row in (("MERTON_KMV", "North"), ("MERTON_FIRMS", "North"), ("MERTON_SYSTEM", "All")):
        column = "portfolio_dd" if row == "All" else "dd"
        expected = cell(merton(flat, name=name)[0], column, row)
        assert cell(merton(split, options=option, name=name)[0], column, row) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("West:2023-03-01", "West, which is not among the firms"),
        ("2023-03-01, 2023-03-04", "2023-03-04, which is not among the dates"),
        ("North", "expected a date, or firm:date"),
    ],
)
def test_skip_days_that_cannot_act_are_named(text, expected):
    assert expected in merton(options=f"skip_days={text}")[1]


@pytest.mark.parametrize("factor", [1000, 0.001])
def test_one_firm_in_another_unit_is_named(factor):
    debt = scaled(DEBT, slice(None), factor)
    for (table, found), column in ((srisk(debt=debt), "status"), (merton(debt=debt), "flag")):
        assert [cell(table, column, name) for name in NAMES] == ["doubtful units", "ok", "ok"]
        assert "North: its debt is" in found
    assert "its debt is" in explained("SRISK", 1200 * factor, 100, 0.4)[1]
    assert "its debt is" in explained("MERTON_DD", 100, 0.3, 1200 * factor, 0.03)[1]


def test_a_report_is_named_only_while_it_is_in_use():
    debt, named = scaled(DEBT, -2, 10), f"North, report of {REPORTS[-2]}"
    assert named in merton(debt=debt)[1]
    assert named in merton(debt=debt, name="MERTON_KMV")[1]
    assert srisk(debt=debt)[1] == merton(debt=scaled(DEBT, 1, 10))[1] == ""
    assert cell(srisk(debt=scaled(DEBT, -1, 10))[0], "status") == "report jump"


def test_a_mistyped_last_market_value_is_named():
    assert "market value over price is 10 times" in srisk(values=scaled(PRICES, -1, 10))[1]


def test_an_indicator_in_another_unit_is_named():
    header = "date bank total_assets net_interbank total_credit total_deposits branches foreign_subsidiaries"
    rows = [[day, name, 600, 30, 300, 450, 120, 3] for day in ("2025-03-31", "2025-06-30") for name in NAMES]
    assert not explained("DSIB_BANKS", [header.split(), *rows], "2025-06-30")[1]
    rows[3][4] *= 1000
    found = explained("DSIB_BANKS", [header.split(), *rows], "2025-06-30")[1]
    assert "North, total_credit of 2025-06-30" in found
    assert (
        "North: total_credit is 500"
        in explained("DSIB_SCORE", [row[1:] for row in (header.split(), *rows[3:])])[1]
    )


def test_a_low_rate_in_percent_is_named_and_a_high_true_one_is_not():
    wave = np.sin(np.arange(len(DAYS)) / 9)
    for rates, flagged in ((np.round(0.1 + 0.04 * wave, 2), True), (np.round(0.14 + 0.01 * wave, 4), False)):
        table = merton(rate=[["date", "rate"], *map(list, zip(DAYS, rates.tolist(), strict=True))])[0]
        assert ("doubtful rate" in cell(table, "flag")) == flagged
    assert "doubtful rate" in cell(merton(rate=0.25)[0], "flag")


def test_swapped_arguments_are_named():
    north = [row[:2] for row in returns(PRICES)]
    assert "swapped" in explained("EQUITY_BETA", returns(INDEX), north)[1]
    assert not explained("EQUITY_BETA", north, returns(INDEX))[1]
    values, debt = grid(PRICES), grid(DEBT, REPORTS)
    assert "swapped" in explained("MERTON_FIRMS", FIRMS, debt, values, 0.03)[1]
    assert "looks swapped" in cell(udfs.SRISK_BANKS(values, grid(INDEX), debt, values), "status")


@pytest.mark.parametrize(
    "options", ["fall=0.3", "paths=900", "method=beta; factor=10", "threshold=0.01; level=0.1"]
)
def test_an_option_that_cannot_act_is_named(options):
    assert "changes nothing" in srisk(options=options)[1]


def test_srisk_banks_passes_on_the_doubts_of_the_simulation():
    prices = PRICES.copy()
    prices[-2:, 0] = np.nan
    direct = explained("LRMES_DCC", returns(prices), returns(INDEX), "paths=500; fall=0.2")[1].splitlines()
    table, found = srisk(prices, options="method=simulated; paths=500; fall=0.2")
    assert direct
    assert all(line.partition(": ")[2] in found for line in direct)
    assert "doubtful fit" in cell(table, "status")
