"""Each mistake reaches Checks, at its cell, and spoils no more than it must."""

import datetime as dt

import pytest
from support.book_run import BookRun

from finstab_xl.books.kit.whole import example_inputs
from finstab_xl.books.systemic_banks import BOOK
from finstab_xl.cells.values import CellError
from finstab_xl.errors import FinstabError

GIVEN = example_inputs(BOOK).cells
MARKET = {name: GIVEN[name] for name in ("prices", "share_index", "market_values", "liabilities")}
PRICES, DEBT = MARKET["prices"], MARKET["liabilities"]


def run(**cells):
    return BookRun(BOOK, **MARKET | {"history_from": dt.date(2025, 6, 1)} | cells)


def changed(name, row, column, grid):
    table = [list(line) for line in GIVEN[name]]
    for line, cells in zip(table[row:], grid, strict=False):
        line[column : column + len(cells)] = cells
    return {name: table}


def findings(**cells):
    try:
        return " ".join(run(**cells).report.warnings)
    except FinstabError as failure:
        return str(failure)


@pytest.mark.parametrize(
    ("cells", "place", "words"),
    [
        (changed("own_days", 1, 1, [row[1:2] for row in PRICES[-252:]]), "Own returns", "look like prices"),
        (changed("own_days", 1, 2, [[1.5], [-0.8]] * 126), "Own returns", "looks like percent"),
        (changed("own_days", 200, 0, [[None]] * 53), "Own returns!A205", "different lengths"),
        (changed("own_banks", 2, 1, [[-0.025]]), "Own MES!B7", "for a loss of 2.5% enter 0.025"),
        (changed("own_banks", 2, 1, [[-0.005]]), "Own MES!B7", "enter it as a positive number"),
        (changed("own_banks", 2, 1, [[2.5]]), "Own MES!B7", "for 2.5% enter 0.025"),
        (changed("own_banks", 2, 2, [[None]]), "Own MES!C7", "found a blank"),
        (changed("share_index", 700, 0, [[None, None]] * 90), "Index!", "different lengths"),
        (changed("prices", 770, 1, [[0.01], [-0.02]]), "Prices!", "look like returns"),
        (changed("prices", 770, 2, [["tbc"]]), "Prices!C775", "tbc"),
        (changed("indicators", 170, 4, [[None]]), "Indicators!E", "total_credit of Bank E: found a blank"),
        ({"option_level": 0.01}, "", "too few tail days"),
        ({"option_k": 8}, "Inputs!B12", "0.08"),
        ({"cost_amount": -1}, "Bailout cost!B6", "found -1"),
    ],
    ids=lambda own: own if isinstance(own, str) else "",
)
def test_a_mistake_reaches_the_checks(cells, place, words):
    found = findings(**cells)
    assert words in found and place in found


def test_a_failure_a_gap_and_a_lacking_balance_sheet_spoil_only_their_own_banks():
    before = {row[0]: row[6] for row in run()["market_results"][1:]}
    prices = changed("prices", len(PRICES) - 2, 1, [[0.0, CellError("#N/A")], [0.0]])["prices"]
    prices = [[*row, row[3] if at else "Extra"] for at, row in enumerate(prices)]
    ran = run(prices=prices, indicators=GIVEN["indicators"], months=10)
    after = {row[0]: row[6] for row in ran["market_results"][1:]}
    assert after.pop("Bank A") is after.pop("Extra") is None
    assert isinstance(after.pop("Bank B"), float)
    assert after == {name: before[name] for name in after}
    classes = {row[0]: row[1] for row in ran["designation"]}
    assert (classes["Bank A"], classes["Bank B"]) == ("failed", "designated")
    assert "of 14 banks" in ran.text("Summary") and ran.warned("Extra")


def test_weekly_prices_do_not_let_the_window_of_srisk_grow():
    weekly = {name: MARKET[name][:1] + MARKET[name][1::5] for name in ("prices", "share_index")}
    weekly |= {"option_method": "beta", "history_from": None}
    ran = run(option_window=104, **weekly)
    assert ran["history_chart_1"][1][0] == dt.date(2024, 6, 30)
    assert ran.warned("the history starts at 2024-06-30")
    assert run(**weekly).warned("the window grows from 52 to 156 weekly returns")


def test_netting_without_separate_accounts_stops_the_run_and_its_cure_works():
    with pytest.raises(FinstabError, match=r"Inputs!B14.*Import data does not keep it.*paste the long table"):
        run(option_net_separate_accounts=1)
    long = [
        [row[0], name, owed, owed / 4 * (name == "Bank A")]
        for row in DEBT[1:]
        for name, owed in zip(DEBT[0][1:], row[1:], strict=True)
        if owed
    ]
    header = ["quarter_end", "firm", "liabilities", "separate_accounts"]
    netted = run(liabilities=[header, *long], option_net_separate_accounts=0.6)
    assert run().value("total_srisk") - netted.value("total_srisk") == pytest.approx(
        0.08 * 0.6 * DEBT[-1][1] / 4
    )
    assert "60% of separate accounts is netted" in netted.text("Summary")
