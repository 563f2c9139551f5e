"""Series that are a day apart, filled weekends and negative rates in percent, in each formula that they reach."""

import datetime as dt

import numpy as np
import pytest
from support.findings import explained

from finstab_xl import udfs

DAYS = np.busday_offset("2022-01-03", np.arange(300))
NAMES = ["North", "South", "East", "West"]
FIRMS = [["firm"], *([name] for name in NAMES)]
_RANDOM = np.random.default_rng(5)
_MARKET = _RANDOM.normal(0, 0.01, (len(DAYS), 1))
INDEX = 1000 * np.exp(np.cumsum(_MARKET, axis=0))
PRICES = 100 * np.exp(np.cumsum(1.2 * _MARKET + _RANDOM.normal(0, 0.01, (len(DAYS), 4)), axis=0))
DEBT = [["date", *NAMES], *([day, *[1200.0] * 4] for day in DAYS[::65].tolist())]
CALENDAR = np.arange(DAYS[0], DAYS[-1] + 1)


def grid(values, days=DAYS):
    names = NAMES[: values.shape[1]] if values.shape[1] > 1 else ["Index"]
    rows = np.where(np.isnan(values), None, values).tolist()
    if days is None:
        return [names, *rows]
    return [["date", *names], *([day, *row] for day, row in zip(days.tolist(), rows, strict=True))]


def early(values, columns=slice(None), rows=1):
    """The figures of these columns, each dated `rows` trading days early."""
    values = values.copy()
    values[:, columns] = values[np.clip(np.arange(len(values)) + rows, 0, len(values) - 1)][:, columns]
    return values


def said(formula, prices=PRICES, index=INDEX, days=DAYS, index_days=None, values=None):
    values = grid(prices if values is None else values, days)
    prices, index = grid(prices, days), grid(index, days if index_days is None else index_days)
    returns, market = udfs.EQUITY_RETURNS(prices), udfs.EQUITY_RETURNS(index)
    arguments = {
        "SRISK_BANKS": (prices, index, values, DEBT),
        "MERTON_FIRMS": (FIRMS, values, DEBT, 0.02),
        "MERTON_SYSTEM": (FIRMS, values, DEBT, 0.02),
        "MERTON_KMV": (values, 1200.0, 0.02),
        "LRMES_DCC": (returns, market, "paths=500"),
        "EQUITY_RETURNS": (prices,),
        **dict.fromkeys(("EQUITY_VOL", "EQUITY_CORRELATION", "CONNECTEDNESS"), (returns,)),
    }
    return explained(formula, *arguments.get(formula, (returns, market)))[1]


WITH_MARKET = ["SRISK_BANKS", "EQUITY_BETA", "EQUITY_MES", "LRMES_DCC", "DELTA_COVAR"]
AMONG_FIRMS = ["EQUITY_CORRELATION", "CONNECTEDNESS", "MERTON_FIRMS", "MERTON_SYSTEM", "MERTON_KMV"]


@pytest.mark.parametrize("formula", WITH_MARKET + AMONG_FIRMS + ["EQUITY_VOL", "EQUITY_RETURNS"])
def test_clean_data_is_neither_shifted_nor_filled(formula):
    assert not any(words in said(formula) for words in ("far better", "calendar day", "time zone"))


@pytest.mark.parametrize("formula", WITH_MARKET)
@pytest.mark.parametrize(("rows", "cure"), [(1, "a day later"), (-1, "a day earlier")])
def test_a_shifted_index_is_named_with_its_cure(formula, rows, cure):
    lines = [
        line for line in said(formula, index=early(INDEX, rows=rows)).splitlines() if "far better" in line
    ]
    assert len(lines) == 1
    assert "fits the firms" in lines[0]
    assert lines[0].partition("shift its dates to ")[2].startswith(cure)


@pytest.mark.parametrize("formula", WITH_MARKET)
@pytest.mark.parametrize(
    ("step", "words"), [(-1, "has Sundays and lacks Fridays"), (1, "has Saturdays and lacks")]
)
def test_an_index_of_another_time_zone_shows_by_its_weekdays(formula, step, words):
    assert words in said(formula, index_days=DAYS + step)


def test_an_index_that_is_a_day_early_in_summer_alone():
    summer = (np.datetime64("2022-03-27") < DAYS) & (np.datetime64("2022-10-30") > DAYS)
    assert "the index has Sundays" in said("SRISK_BANKS", index_days=DAYS - summer.astype(int))


@pytest.mark.parametrize("formula", WITH_MARKET + AMONG_FIRMS)
def test_one_shifted_firm_is_named_alone(formula):
    lines = [line for line in said(formula, early(PRICES, [2])).splitlines() if "far better" in line]
    assert len(lines) == 1
    assert "East fits" in lines[0]


@pytest.mark.parametrize("formula", ["EQUITY_BETA", "EQUITY_CORRELATION"])
def test_half_of_the_firms_shifted(formula):
    assert said(formula, early(PRICES, [0, 1])).count("far better") >= 2


def test_shifts_without_dates_and_from_the_middle_on():
    assert "moved up a row" in said("EQUITY_BETA", index=early(INDEX, rows=-1), days=None)
    assert "East fits the other series" in said("EQUITY_CORRELATION", early(PRICES, [2]), days=None)
    slipped = np.vstack([INDEX[:140], early(INDEX)[140:]])
    assert "moved down a row" in said("EQUITY_MES", index=slipped)


@pytest.mark.parametrize("step", [-1, 1])
def test_one_firm_of_a_long_table_in_another_time_zone(step):
    prices = [["date", "ticker", "close"]]
    for at, name in enumerate(NAMES):
        days = (DAYS + step * (name == "East")).tolist()
        prices += ([day, name, price] for day, price in zip(days, PRICES[:, at].tolist(), strict=True))
    words = udfs.FINSTAB_CHECK("SRISK_BANKS", prices, grid(INDEX), grid(PRICES), DEBT)
    assert "East has S" in words
    assert "market value of East" not in words
    returns = udfs.EQUITY_RETURNS(prices), udfs.EQUITY_RETURNS(grid(INDEX))
    assert "time zone" in udfs.FINSTAB_CHECK("EQUITY_BETA", *returns)


def test_market_values_against_prices():
    assert "the table of market values fits the prices" in said("SRISK_BANKS", values=early(PRICES))
    assert "the market value of South fits its price" in said("SRISK_BANKS", values=early(PRICES, [1]))
    for arguments in (
        ("MERTON_KMV", grid(early(PRICES)), 1200.0),
        ("MERTON_FIRMS", FIRMS, grid(early(PRICES)), DEBT),
    ):
        assert "market values fits the prices" in explained(*arguments, 0.02, prices=grid(PRICES))[1]


def test_a_state_variable_that_is_known_too_soon():
    returns, market = udfs.EQUITY_RETURNS(grid(PRICES)), udfs.EQUITY_RETURNS(grid(INDEX))
    assert "far better" not in explained("DELTA_COVAR", returns, market, state=grid(1 / INDEX))[1]
    assert "moved down a row" in explained("DELTA_COVAR", returns, market, state=grid(1 / early(INDEX)))[1]


@pytest.mark.parametrize(("today", "yesterday"), [(0.6, 0.6), (0.5, 0.8), (0.1, 0.1), (0, 0)])
def test_a_market_that_closes_earlier_or_is_unrelated_stays_quiet(today, yesterday):
    own = np.random.default_rng(1).normal(0, 0.01, PRICES.shape)
    prices = 100 * np.exp(np.cumsum(today * _MARKET + yesterday * np.roll(_MARKET, 1) + own, axis=0))
    assert "far better" not in said("EQUITY_BETA", prices) + said("SRISK_BANKS", prices)


def every_day(values, how):
    if how == "line":
        return np.column_stack(
            [np.interp(CALENDAR.astype(int), DAYS.astype(int), own) for own in values.T]
        ).round(2)
    rows = np.searchsorted(DAYS, CALENDAR, "left" if how == "next" else "right") - (how != "next")
    return np.where(np.is_busday(CALENDAR)[:, None] | (how != "blank"), values[rows], np.nan)


@pytest.mark.parametrize("formula", WITH_MARKET + AMONG_FIRMS + ["EQUITY_VOL", "EQUITY_RETURNS"])
@pytest.mark.parametrize("how", ["last", "next", "line"])
def test_filled_weekends_are_named(formula, how):
    assert "each calendar day" in said(formula, every_day(PRICES, how), every_day(INDEX, how), CALENDAR)


@pytest.mark.parametrize("formula", ["EQUITY_BETA", "EQUITY_VOL", "EQUITY_CORRELATION", "MERTON_KMV"])
def test_filled_weekends_without_dates_and_blank_ones(formula):
    assert "filled in" in said(formula, every_day(PRICES, "last"), every_day(INDEX, "last"), None)
    assert "weekends are blank" in said(
        formula, every_day(PRICES, "blank"), every_day(INDEX, "blank"), CALENDAR
    )


def test_filled_weekends_that_do_no_harm():
    filled = grid(every_day(PRICES, "last"), CALENDAR)
    assert explained("EQUITY_VOL", udfs.EQUITY_RETURNS(filled), 365)[1] == ""
    table, words = explained("SRISK_BANKS", filled, grid(INDEX), filled, DEBT)
    assert table == udfs.SRISK_BANKS(grid(PRICES), grid(INDEX), grid(PRICES), DEBT)
    assert "calendar day" not in words


def dated_rates(rates):
    return [["date", "rate"], *map(list, zip(DAYS[:: len(DAYS) // len(rates)].tolist(), rates, strict=False))]


@pytest.mark.parametrize("options", ["", "window_debt=latest"])
@pytest.mark.parametrize("rates", [[-0.5], [-0.03], [-0.55, -0.4, -0.2], [-0.3, -0.1, 0.05, 0.12]])
def test_a_negative_rate_in_percent(rates, options):
    for scale, named in ((1, True), (100, False)):
        rate = rates[0] / scale if len(rates) == 1 else dated_rates([own / scale for own in rates])
        for arguments in (("MERTON_KMV", grid(PRICES), 1200.0), ("MERTON_FIRMS", FIRMS, grid(PRICES), DEBT)):
            assert ("if it is in percent" in explained(*arguments, rate, options=options)[1]) == named


def test_a_negative_rate_in_percent_in_a_table_of_results():
    for rate, named in ((-0.5, True), (-0.005, False)):
        firms = udfs.MERTON_FIRMS(FIRMS, grid(PRICES), DEBT, rate)
        assert ("in percent" in explained("MERTON_SECTORS", firms)[1]) == named
        assert (
            "in percent" in explained("MERTON_STRESS", firms, [["applies_to", "rate"], ["All", 0.01]])[1]
        ) == named


def test_rows_before_the_first_rate_are_named():
    rates = dated_rates([0.02] * 10)
    assert explained("MERTON_KMV", grid(PRICES), 1200.0, rates)[1] == ""
    rates[1][1] = None
    words = explained("MERTON_KMV", grid(PRICES), 1200.0, rates)[1]
    assert f"no rate for 30 of the 300 rows, the first of them {dt.date(2022, 1, 3)}" in words
