import datetime as dt

import numpy as np
import pytest

from finstab_xl import udfs
from finstab_xl.books.kit.example_data import data_table
from finstab_xl.books.systemic_banks.example import NAMES, example
from finstab_xl.books.systemic_banks.live.surcharges import TABLE_I5

DATA = example()
INPUTS = DATA.prices, DATA.index, DATA.market_values, DATA.liabilities
DAY = dt.date(2024, 11, 15)


def by_bank(table):
    return {row[1]: dict(zip(table[0], row, strict=True)) for row in table[1:]}


def altered(grid, change, after=dt.date.min, column=None):
    return [grid[0]] + [
        [
            row[0],
            *(
                change(cell) if row[0] > after and column in (None, n) else cell
                for n, cell in enumerate(row[1:], 1)
            ),
        ]
        for row in grid[1:]
    ]


def until(grid, date):
    return [grid[0], *(row for row in grid[1:] if row[0] <= date)]


def test_lrmes_from_beta():
    assert udfs.LRMES_BETA([[1, 2, 0]]) == [pytest.approx([0.4, 0.64, 0])]
    assert udfs.LRMES_BETA(2, 0.1) == pytest.approx(0.19)
    assert udfs.LRMES_BETA(1, 40) == udfs.LRMES_BETA(1, -0.4) == "#NUM!"


def test_shares_count_shortfalls_alone_and_a_gap_spoils_only_itself():
    assert udfs.SRISK_SHARE([[30, -50, 10]]) == [[0.75, 0, 0.25]]
    gappy = [["SRISK"], [30], [None], ["#NUM!"], [10]]
    assert udfs.SRISK_SHARE(gappy) == [[0.75], ["#N/A"], ["#NUM!"], [0.25]]
    assert "leave out 2 of 4" in udfs.FINSTAB_CHECK("SRISK_SHARE", gappy)
    assert udfs.SRISK_SHARE([[-1, -2]]) == [[0, 0]]
    assert "no firm has a shortfall" in udfs.FINSTAB_CHECK("SRISK_SHARE", [[-1, -2]])


@pytest.mark.parametrize("column", [1, 3])
def test_table_i5_is_met_within_the_rounding_of_its_shares(column):
    rows = data_table(TABLE_I5)[1:]
    found = udfs.SRISK_SURCHARGE([[row[column] / 100 for row in rows]], 620e9)[0]
    assert found == pytest.approx([row[column + 1] for row in rows], abs=0.0005 * 620e9)
    assert "in percent" in udfs.FINSTAB_CHECK("SRISK_SURCHARGE", [[0.7, 0.5, 0.4]], 620)


def test_the_table_agrees_with_a_plain_calculation():
    prices = np.array([row[1:] for row in until(DATA.prices, DAY)[-253:]])
    index = np.array([row[1] for row in until(DATA.index, DAY)[-253:]])
    returns, market = prices[1:] / prices[:-1] - 1, index[1:] / index[:-1] - 1
    mes = -returns[np.argsort(market)[:13]].mean(axis=0)
    beta = np.polyfit(market, returns, 1)[0]
    equity, debt = (np.array(until(grid, DAY)[-1][1:]) for grid in INPUTS[2:])
    for method, left in (("mes", np.exp(-18 * mes)), ("beta", 0.6**beta)):
        srisk = 0.08 * (debt + left * equity) - left * equity
        found = by_bank(udfs.SRISK_BANKS(*INPUTS, DAY, f"method={method}"))
        share = srisk.clip(0) / srisk.clip(0).sum()
        for name, expected in (("mes", mes), ("beta", beta), ("srisk", srisk), ("share", share)):
            assert [found[bank][name] for bank in NAMES] == pytest.approx(expected, rel=1e-9)
        assert [found[bank]["rank"] for bank in NAMES] == [
            1 + (srisk > x).sum() if x > 0 else "none" for x in srisk
        ]


def test_the_simulated_method_is_lrmes_dcc():
    prices, index = (until([row[:3] for row in grid], DAY) for grid in INPUTS[:2])
    expected = udfs.LRMES_DCC(udfs.EQUITY_RETURNS(prices), udfs.EQUITY_RETURNS(index))
    found = by_bank(udfs.SRISK_BANKS(prices, index, *INPUTS[2:], DAY, "method=simulated"))
    for name, lrmes, error, *_ in expected[1:]:
        assert [found[name]["lrmes"], found[name]["std_error"]] == pytest.approx([lrmes, error])


@pytest.mark.parametrize("options", ["months=3", "months=3; method=beta", "method=simulated; paths=1000"])
def test_no_result_uses_later_data(options):
    expected = udfs.SRISK_BANKS(*INPUTS, DAY, options)
    assert all(row[-1] == "ok" for row in expected[1:])
    assert udfs.SRISK_BANKS(*(until(grid, DAY) for grid in INPUTS), DAY, options) == expected
    for change in (lambda x: 3 * x, lambda x: 0.0, lambda x: -x, lambda x: None):
        assert udfs.SRISK_BANKS(*(altered(grid, change, DAY) for grid in INPUTS), DAY, options) == expected


def test_accounts_can_be_known_late():
    found = by_bank(udfs.SRISK_BANKS(*INPUTS, DAY, "lag_days=60"))
    assert found["Bank A"]["liabilities"] == until(DATA.liabilities, dt.date(2024, 6, 30))[-1][1]


@pytest.mark.parametrize(
    ("which", "change", "status"),
    [
        (0, lambda x: 0.0, "failed"),
        (0, lambda x: None, "suspended"),
        (0, lambda x: 50.0, "stale"),
        (0, lambda x: -0.01, "bad input"),
        (0, lambda x: "closed", "bad input"),
        (2, lambda x: None, "missing data"),
        (3, lambda x: None, "missing data"),
        (3, lambda x: 0.0, "bad input"),
    ],
)
def test_one_banks_trouble_spoils_only_its_own_result(which, change, status):
    inputs = list(INPUTS)
    inputs[which] = altered(inputs[which], change, dt.date(2024, 9, 1), 2)
    found, sound = by_bank(udfs.SRISK_BANKS(*inputs)), by_bank(udfs.SRISK_BANKS(*INPUTS))
    spoiled = found.pop("Bank B")
    assert spoiled["status"] == status
    assert {spoiled[name][0] for name in ("srisk", "share", "rank")} == {"#"}
    assert all(row["srisk"] == sound[name]["srisk"] for name, row in found.items())
    assert "Bank B" in udfs.FINSTAB_CHECK("SRISK_BANKS", *inputs)


def test_a_late_listing_has_no_result_until_it_has_a_history():
    table = udfs.SRISK_BANKS(*INPUTS, "2023-12-31", "months=12; window=120")
    flags = [row[-1] for row in table if row[1] == "Bank O"]
    assert list(dict.fromkeys(flags)) == ["ok", "short history", "not yet listed"]
    assert all(row[-1] == "ok" for row in table[1:] if row[1] != "Bank O")


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ((INPUTS[0], until(DATA.index, DAY), *INPUTS[2:]), "different lengths"),
        ((INPUTS[0], DATA.index[:-30] + DATA.index[-27:], *INPUTS[2:]), "different lengths"),
        ((INPUTS[0], udfs.EQUITY_RETURNS(DATA.index), *INPUTS[2:]), "look like returns"),
        ((*INPUTS, None, "window=40"), "too few tail days"),
        ((*INPUTS, None, "window=120"), "too few for a steady"),
        ((*INPUTS, "2026-01-31"), "found no prices"),
        ((*INPUTS[:3], altered(DATA.liabilities, lambda x: 1000 * x)), "same unit"),
    ],
)
def test_a_mistake_is_named(inputs, words):
    assert words in udfs.FINSTAB_CHECK("SRISK_BANKS", *inputs)
