"""SRISK_BANKS with a table of firms and with separate accounts. The data is invented unless marked."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from support import us_market as us
from support.findings import explained

from finstab_xl import frames, udfs
from finstab_xl.books.systemic_banks.example import NAMES, example
from finstab_xl.udfs._catalogue import FORMULAS

DATA = example()
MARKET = DATA.prices, DATA.index, DATA.market_values
LAST, NET = DATA.liabilities[-1][0], "net_separate_accounts=1"


def by_bank(table):
    return {row[1]: dict(zip(table[0], row, strict=True)) for row in table[1:]}


def listed(firms, options=None):
    return explained("SRISK_BANKS", *MARKET, DATA.liabilities, None, options, firms)


def balance(changes=None, others=0.0):
    """Two fifths of Bank A's liabilities are separate accounts. `changes` has other cells, by date and firm."""
    rows = [["date", "firm", "liabilities", "Separate accounts"]]
    for date, *debts in DATA.liabilities[1:]:
        for name, debt in zip(NAMES, debts, strict=True):
            own = 0.4 * debt if name == "Bank A" else others
            rows.append([date, name, debt, (changes or {}).get((date, name), own)])
    return rows


def netted(table, options=NET, date=None):
    return explained("SRISK_BANKS", *MARKET, table, date, options)


def test_each_firm_takes_its_own_capital_ratio():
    firms = [
        ["Sector", "k", "Ticker", "Name"],
        ["Insurers", 0.055, "bank c", "Cedar Life"],
        ["Banks", None, "Bank B", None],
        ["Banks", "12%", "Bank G", "Gorse Bank"],
    ]
    table, said = listed(firms, "k=0.09")
    assert not said and table[0][14:] == ["name", "sector", "k"]
    prices, index = (np.array([row[1:] for row in own[-253:]]) for own in MARKET[:2])
    returns, market = prices[1:] / prices[:-1] - 1, (index[1:] / index[:-1] - 1)[:, 0]
    left = np.exp(18 * returns[market <= np.percentile(market, 5)].mean(axis=0)) * DATA.market_values[-1][1:]
    k = np.array([{"Bank C": 0.055, "Bank G": 0.12}.get(name, 0.09) for name in NAMES])
    srisk, found = k * (left + DATA.liabilities[-1][1:]) - left, by_bank(table)
    for column, expected in {"k": k, "srisk": srisk, "share": srisk.clip(0) / srisk.clip(0).sum()}.items():
        assert [found[name][column] for name in NAMES] == pytest.approx(expected, rel=1e-9)
    assert [row[1] for row in table[1:]] == [NAMES[at] for at in np.argsort(-srisk)]
    assert [(found[name]["name"], found[name]["sector"]) for name in NAMES[:3]] == [
        ("Bank A", ""),
        ("Bank B", "Banks"),
        ("Cedar Life", "Insurers"),
    ]


def test_without_firms_the_table_keeps_its_width():
    assert listed([[None]]) == listed([[0.0]]) == listed(None) and len(listed(None)[0][0]) == 14


@pytest.mark.parametrize(
    ("rows", "error", "words"),
    [
        ([["Bank A", 8]], "#NUM!", "firms, row 2, column 2: k of Bank A"),
        ([["Bank A", "high"]], "#VALUE!", "firms, row 2, column 2"),
        ([["Bank A", 0.05], ["BANK A", 0.06]], "#VALUE!", "again"),
        ([["Bank A", 0.05], ["Bank-A", 0.06]], "#VALUE!", "expected each firm once"),
        ([["Bank A", 0.05], ["Bank A US Equity", 0.06]], "#VALUE!", "expected each firm once"),
        ([["Bank A", 0.05], [None, 0.06], ["Bank B", 0.05]], "#N/A", "firms, row 3"),
        ([["Bank Z", 0.05]], "#N/A", "found no firm of prices"),
        ([["Bank A", 0.05], ["Bank Z", 0.05]], None, 'row 3, column 1: firm: "Bank Z" is not among'),
        ([["Bank A", 0.8]], None, "a capital ratio of 80%"),
        ([["Bank A", 0.0008]], None, "a capital ratio of 0.08%"),
        ([["Bank A", "#N/A"], ["Bank B", 0.05]], None, "so the option's 0.08 is used"),
    ],
)
def test_a_slip_among_the_firms_is_named(rows, error, words):
    result, said = listed([["firm", "k"], *rows])
    assert words in said and (result == error if error else isinstance(result, list))


def test_headings_of_the_ratio():
    assert by_bank(listed([["firm", "k (%)"], ["Bank A", 5.5]])[0])["Bank A"]["k"] == 0.055
    assert by_bank(listed([["name", "Capital ratio"], ["Bank A", 0.055]])[0])["Bank A"]["k"] == 0.055
    assert "changes no figure" in listed([["firm", "buffer"], ["Bank A", 0.055]])[1]


def test_the_longer_table_still_feeds_the_classes():
    table, _ = listed([["firm", "name"], ["Bank A", "Alder Bank"]], "months=2")
    scores = udfs.DSIB_BANKS(DATA.indicators, [row[0] for row in table])
    assert udfs.DSIB_CLASSIFY(table, scores) == udfs.DSIB_CLASSIFY([row[:14] for row in table], scores)


@pytest.mark.parametrize("columns", [["name", "k"], ["k"]])
def test_frames_take_firms_by_their_index(columns):
    firms = pd.DataFrame({"name": ["Alder Bank", "Birch Bank"], "k": [0.05, np.nan]}, ["Bank A", "Bank B"])
    found = frames.srisk_banks(*MARKET, DATA.liabilities, firms=firms[columns]).droplevel("date")
    assert list(found["k"][["Bank A", "Bank B"]]) == [0.05, 0.08]


@pytest.mark.public_data
def test_prudential_without_its_separate_accounts(public_data):
    data = *(read(public_data) for read in (us.prices, us.index, us.market_values, us.balance)), "2008-08-29"
    (gross, warned), (net, said) = (explained("SRISK_BANKS", *data, options) for options in (None, NET))
    gross, net = by_bank(gross), by_bank(net)
    assert [round(own["PRU"]["srisk"] / 1000, 1) for own in (gross, net)] == [19.5, 5.2]
    for date, firm, _, _, accounts, _ in data[3][1:]:
        if date == dt.datetime(2008, 6, 30):
            assert net[firm]["srisk"] == pytest.approx(gross[firm]["srisk"] - 0.08 * accounts, rel=1e-9)
            assert net[firm]["netted"] == accounts
    assert [line.split(": ")[1] for line in warned.splitlines()] == ["MET", "PRU"] and not said


def test_accounts_that_are_not_netted_change_no_figure():
    plain, _ = listed(None)
    table, said = netted(balance(), None)
    assert table == plain and "Bank A: " in said and "net_separate_accounts" in said
    assert netted(balance(), "net_separate_accounts=0") == (plain, "")
    for cell in (1.0, "text", -5.0):
        assert netted(balance({(LAST, "Bank A"): cell}), None) == (plain, "")
    assert netted(balance(), "net_separate_accounts=TRUE") == netted(balance())


@pytest.mark.parametrize(
    ("cell", "error", "words"),
    [
        (None, "#N/A", "though it had some before"),
        ("text", "#VALUE!", "column 4"),
        (-5.0, "#NUM!", "column 4"),
        (1e6, "#NUM!", "expected less than its liabilities"),
    ],
)
def test_a_bad_figure_spoils_its_firm_while_its_report_is_in_force(cell, error, words):
    spoilt = balance({(LAST, "Bank A"): cell})
    table, said = netted(spoilt)
    assert by_bank(table)["Bank A"]["srisk"] == error and words in said
    assert by_bank(table)["Bank B"]["srisk"] == by_bank(netted(balance())[0])["Bank B"]["srisk"]
    assert netted(spoilt, date="2025-06-27") == netted(balance(), date="2025-06-27")
    assert netted(spoilt, f"{NET}; lag_days=45") == netted(balance(), f"{NET}; lag_days=45")


def test_firms_that_never_report_any_are_named():
    table, said = netted(balance(others=None))
    assert table == netted(balance())[0] and "separate_accounts is blank for Bank B, Bank C" in said


def test_netting_needs_the_column_in_one_unit_and_a_share():
    for table in (DATA.liabilities, [row[:3] for row in balance()]):
        result, said = netted(table)
        assert result == "#N/A" and "found no column named separate_accounts" in said
    header = ["date", "firm", "liabilities (USD bn)", "separate_accounts (USD m)"]
    assert netted([header, *balance()[1:]])[0] == "#VALUE!"
    assert netted(balance(), "net_separate_accounts=60")[0] == "#NUM!"


def test_firms_whose_names_differ_only_in_digits_each_get_their_warning():
    table = [[*row[:3], 0.4 * row[2]] if at else row for at, row in enumerate(balance())]
    numbered = {name: f"Insurer {at}" for at, name in enumerate(NAMES)}
    renamed = ([[numbered.get(cell, cell) for cell in row] for row in grid] for grid in (*MARKET, table))
    lettered, by_number = (
        sum("capital against" in own.cause for own in FORMULAS["SRISK_BANKS"].evaluate(*grids)[1])
        for grids in ((*MARKET, table), renamed)
    )
    assert by_number == lettered > 1
