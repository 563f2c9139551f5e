"""The workbook on its invented banks, against the formulas and exact sums."""

import datetime as dt

import numpy as np
import pytest
from support.book_run import BookRun

from finstab_xl import udfs
from finstab_xl.books.kit.whole import blank_sheets
from finstab_xl.books.systemic_banks import BOOK
from finstab_xl.books.systemic_banks.example import NAMES, example
from finstab_xl.cells.values import CellError
from finstab_xl.errors import FinstabError

DATA = example()
MARKET = {
    "prices": DATA.prices,
    "share_index": DATA.index,
    "market_values": DATA.market_values,
    "liabilities": DATA.liabilities,
}
JUNE, MARCH = dt.date(2025, 6, 30), dt.date(2025, 3, 31)
FIRMS = [
    ["firm", "name", "sector", "k"],
    ["Bank A", "First National", "Insurers", 0.2],
    *([name, None, "Lenders", None] for name in NAMES[1:]),
]


def run(**cells):
    return BookRun(BOOK, **MARKET | {"history_from": dt.date(2025, 4, 1)} | cells)


def shortfalls(date=None, options=None, firms=None):
    return {row[1]: max(row[8], 0) for row in udfs.SRISK_BANKS(*MARKET.values(), date, options, firms)[1:]}


def with_price(bank, since, price):
    at = DATA.prices[0].index(bank)
    return [
        DATA.prices[0],
        *([*row[:at], price if row[0] >= since else row[at], *row[at + 1 :]] for row in DATA.prices[1:]),
    ]


def returns(grid, count, names=None):
    header, *rows = udfs.EQUITY_RETURNS(grid)
    places = [0, *map(header.index, names or header[1:])]
    return [[row[at] for at in places] for row in [header, *rows[-count:]]]


def test_a_blank_is_small_and_says_what_it_lacks():
    assert sum(not sheet.hidden for sheet in blank_sheets(BOOK)) == 6
    with pytest.raises(FinstabError, match="found no data"):
        BookRun(BOOK)
    with pytest.raises(FinstabError, match=r"Liabilities!.*SRISK needs too"):
        run(liabilities=[["Date"]])
    with pytest.raises(FinstabError, match="too few tail days"):
        run(option_threshold=0.3)


def test_each_month_is_what_the_formula_gives():
    header, *rows = run(history_from=None, option_method="beta", option_k=0.1)["history_table_1"]
    found = {str(row[0]): dict(zip(header, row, strict=True)) for row in rows}
    assert len(found) == 25
    for row in udfs.SRISK_BANKS(*MARKET.values(), None, "method=beta; k=0.1; months=25")[1:]:
        assert found[row[0]][row[1]] == row[8]


def test_the_history_may_end_before_the_data_date():
    ran = run(history_to=dt.date(2025, 5, 31))
    assert [row[0].month for row in ran["history_table_1"][1:]] == [4, 5]
    assert "peaked in" in ran.text("Summary") and "is at its" not in ran.text("Run history")
    assert ran.value("total_srisk") == pytest.approx(sum(shortfalls().values()))


def test_names_sectors_and_ratios_come_from_the_firms():
    ran, expected = run(firms=FIRMS, currency="NGN", unit="billion"), shortfalls(firms=FIRMS)
    assert expected["Bank A"] > 3 * shortfalls()["Bank A"]
    names, amounts = ran.chart("Summary", "of the shortfall")
    sums = {"Insurers": expected["Bank A"], "Lenders": sum(expected.values()) - expected["Bank A"]}
    assert dict(zip(names, amounts, strict=True)) == pytest.approx(sums)
    for page in (
        "Summary",
        "Side by side",
        "Market",
        "SRISK change",
        "CoVaR",
        "Connectedness",
        "SRISK formulas",
    ):
        assert "First National" in ran.text(page) and "Bank A" not in ran.text(page), page
    assert [own for (own,) in ran["live_srisk"] if own > 0] == pytest.approx(
        [own for own in expected.values() if own]
    )


def test_the_examples_sectors_do_not_follow_a_users_own_data():
    own = {
        name: [
            [grid[0][0], *(f"X{own}" for own in grid[0][1:])],
            *([row[0], *(cell and 2 * cell for cell in row[1:])] for row in grid[1:]),
        ]
        for name, grid in MARKET.items()
    }
    ran = BookRun(BOOK, True, **own, history_from=JUNE)
    assert "International" not in ran.text("Summary") and not {"Supervisory", "Contagion"} & ran.tabs.keys()
    assert ran.report.example_inputs == ["cost_amount"]
    assert not ran.warned("is left out")


def test_the_range_across_methods_and_their_change():
    ran = run(
        range_simulated="yes", option_paths=500, option_fit_window=300, option_horizon=22, option_fall=0.1
    )
    options = {
        "mes": "",
        "beta": "; fall=0.1",
        "simulated": "; fall=0.1; paths=500; fit_window=300; horizon=22",
    }
    names, then, now = ran.chart("Summary", "by MES")
    assert names == ["MES", "Beta", "Simulated"]
    for date, found in ((MARCH, then), (JUNE, now)):
        assert found == pytest.approx(
            [sum(shortfalls(date, f"method={name}{more}").values()) for name, more in options.items()]
        )
    assert ran.value("summary_range") == f"{min(now):,.0f} to {max(now):,.0f}"


def test_the_change_is_from_the_logged_run_and_names_who_failed_left_and_joined():
    def without(grid, *names):
        return [[cell for cell, name in zip(row, grid[0], strict=True) if name not in names] for row in grid]

    first = run(data_date=dt.date(2025, 4, 15), prices=without(DATA.prices, "Bank C"), firms=FIRMS[:3])
    prices = without(with_price("Bank A", dt.date(2025, 6, 2), 0.0), "Bank B")
    ran = run(after=first, prices=prices, option_k=0.1, firms=FIRMS[:2])
    old, new = shortfalls("2025-04-15", firms=FIRMS), shortfalls(None, "k=0.1")
    figures = ran.report.summary
    assert figures["earlier_total_srisk"] == pytest.approx(sum(old.values()) - old["Bank C"])
    assert figures["change_by_banks_gone"] == pytest.approx(-old["Bank A"] - old["Bank B"])
    assert figures["change_by_banks_added"] == pytest.approx(new["Bank C"])
    parts = sum(own for key, own in figures.items() if key.startswith("change_by"))
    assert figures["earlier_total_srisk"] + parts == pytest.approx(
        sum(new.values()) - new["Bank A"] - new["Bank B"]
    )
    assert ran.value("summary_firms") == (
        "First National has failed, and is not counted. Bank B has left the data. Bank C has joined."
    )
    assert "run 1 (15 April 2025)" in ran.value("summary_change")
    assert "changed settings: required capital ratio" in ran.value("summary_change")


def test_without_a_usable_run_the_baseline_is_the_quarter_before():
    first = run(unit="billion")
    again, other_unit = run(after=first, unit="billion"), run(after=first, unit="million", option_k=0.1)
    assert first["srisk_change"][1][1] == pytest.approx(sum(shortfalls(MARCH).values()))
    for ran in (first, again, other_unit):
        assert "since 31 March 2025, on today's data" in ran.value("summary_change")
    assert other_unit.warned("not compared with official run 1") and not again.report.doubts


def test_spillovers_are_what_the_formulas_give():
    skip, model = "Bank A:2025-03-05", "lags=1; horizon=5; method=cholesky"
    ran = run(
        covar_level=0.1,
        covar_window=300,
        network_banks=4,
        network_window=200,
        lags=1,
        network_horizon=5,
        network_method="cholesky",
        option_skip_days=skip,
    )
    (deltas,) = udfs.DELTA_COVAR(
        returns(DATA.prices, 300), returns(DATA.index, 300), 0.1, f"skip_days={skip}"
    )
    assert ran["history_table_4"][-1][1:] == pytest.approx(deltas)
    table = udfs.CONNECTEDNESS(
        returns(DATA.prices, 200, NAMES[:4]), f"{model}; skip_days={skip}; output=table"
    )
    assert [row[:5] for row in ran["connectedness_table"][1:5]] == [pytest.approx(row) for row in table[1:]]
    given = np.array([row[1:] for row in table[1:]])
    row = next(row for row in ran["side_by_side"] if row[0] == "Bank B")
    assert row[1:] == pytest.approx(
        [
            shortfalls(None, f"skip_days={skip}")["Bank B"],
            deltas[1],
            (given[:, 1].sum() - given[1, 1]) / (4 - given.trace()),
        ]
    )


def test_who_is_in_connectedness():
    def members(**cells):
        return run(network_banks=3, firms=FIRMS, **cells)["connectedness_table"][0][1:-1]

    assert members() == ["First National", "Bank B", "Bank C"]
    assert members(network_by="market value") == ["Bank G", "First National", "Bank C"]
    assert members(network_firms="bank n, First National") == ["Bank N", "First National"]
    assert members(prices=with_price("Bank B", dt.date(2025, 5, 1), 50.0)) == [
        "First National",
        "Bank C",
        "Bank D",
    ]
    ran = run(network_firms="Bank A; Bank Zed")
    assert (
        ran.warned("Bank Zed")[0].startswith("Inputs!")
        and "Connectedness" not in ran.tabs
        and "CoVaR" in ran.tabs
    )


def test_short_windows_and_a_changing_number_of_banks_are_told():
    ran = run(network_window=1000, covar_window=900)
    assert ran.warned("network_window of 1000") and ran.warned("history of Delta CoVaR is empty")
    spring = {"history_from": dt.date(2024, 2, 1), "data_date": dt.date(2024, 6, 30)}
    ran = run(network_banks=15, network_window=330, covar_window=450, **spring)
    assert ran.warned("among 14 to 15 banks")
    assert [row[1] is None for row in ran["history_table_4"][1:4]] == [True, False, False]
    assert run(covar_level=0.025).report.summary["covar_window"] == 400


def test_table_1_has_the_means_of_month_ends():
    ran = run(months=3)
    ends = {(row[0].year, row[0].month): row[1] for row in DATA.market_values[1:] if row[0].year > 2022}
    means = [np.mean([own for (at, _), own in ends.items() if at == year]) for year in (2023, 2024, 2025)]
    row = next(row for row in ran["market_value_statistics"] if row[0] == "Bank A")
    assert row[1:] == pytest.approx([*means, min(ends.values()), max(ends.values()), means[2] / means[0] - 1])
    assert ran["by_month"][0] == ["bank", "2025-06 SRISK", "2025-05 SRISK", "2025-04 SRISK"]


EDGES = {
    "one bank": {name: [row[:2] for row in grid] for name, grid in MARKET.items()},
    "no shortfall": {"option_k": 0.01, "firms": FIRMS[:1] + FIRMS[2:]},
    "four months": {
        "history_from": None,
        "data_date": dt.date(2022, 11, 15),
        "option_window": 100,
        "option_level": 0.1,
    },
    "a bad cell": {"prices": with_price("Bank B", JUNE, "tbc"), "months": 2, "cost_amount": 5.0},
    "simulated": {
        "option_method": "simulated",
        "option_paths": 500,
        "option_fit_window": 260,
        "history_from": JUNE,
    },
    "long names": {
        "firms": [
            ["firm", "name", "sector"],
            *([name, f"=The {'very ' * 12}long {name}", f"S {name}"] for name in NAMES),
        ],
        "network_banks": 15,
    },
}


@pytest.mark.parametrize("edge", EDGES)
def test_an_edge_gives_a_summary_without_errors(edge):
    ran = run(**EDGES[edge])
    assert ran.value("summary_answer").startswith("In a crisis") and not ran.warned("is left out")
    cells = [cell for sheet in ran.sheets for row in sheet.cells() for cell in row]
    assert not [cell for cell in cells if isinstance(cell, CellError) or cell != cell]
    assert "nan" not in " ".join(map(ran.text, ("Summary", "Market"))).split()


def test_a_setting_that_changes_nothing_is_not_called_a_cause():
    march = run(data_date=MARCH, history_from=MARCH)
    idle = BookRun(BOOK, after=march, **MARKET, option_net_separate_accounts=0, option_seed=7)
    assert "changed settings" not in idle.text("Summary")
    what_if = BookRun(BOOK, after=idle, **MARKET, option_k=0.06).text("Summary")
    assert "changed settings: required capital ratio." in what_if and "Change from run 2" in what_if


def test_a_named_firm_that_has_failed_is_named_wherever_it_is_missing():
    prices = with_price("Bank A", dt.date(2025, 6, 2), 0.0)
    ran = run(prices=prices, firms=FIRMS, network_firms="First National; Bank B; Bank C")
    assert "but for First National, which cannot take part" in ran.text("Connectedness")
    assert "First National has failed" in ran.text("Side by side")
    assert "among 2 to 3, and fewer give a lower total" in ran.text("Run history")
    assert ran.warned("It is left out of connectedness")


def test_the_change_table_speaks_as_its_chart_and_a_long_sector_is_whole():
    sector = "Government-sponsored enterprises"
    ran = run(firms=[FIRMS[0], ["Bank A", None, sector, None], *FIRMS[2:]])
    header, total, *_ = ran["srisk_change"]
    assert set(ran.chart("SRISK change", "comes most from")[0][1:-1]) < set(header)
    assert total[0] == "All firms"
    assert sector in ran.chart("Summary", "of the shortfall")[0]


def test_a_network_of_strangers_is_told_and_counts_the_fallen_that_it_does_not_draw():
    lenders = [f"Lender {at}" for at in range(25)]
    ran = run(
        interbank_banks=[["bank", "capital"], ["Hub", 50.0], *([name, 1.0] for name in lenders)],
        interbank_loans=[["lender", "borrower", "amount"], *([name, "Hub", 2.0] for name in lenders)],
    )
    assert "the 19 in amber and 6 more fall" in ran.text("Network")
    for sheet in ("Summary", "Side by side"):
        assert "No bank with SRISK has a figure for contagion" in ran.text(sheet)
