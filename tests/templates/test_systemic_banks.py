import datetime as dt

import pytest
from support import us_market
from support.workbooks import WORKBOOKS, live_values, named, opened, undone, value

from finstab_xl import udfs
from finstab_xl.cells.values import CellError
from finstab_xl.files.read.input_file import read_file
from finstab_xl.jobs.datasets.systemic_banks import DATASETS, carry
from finstab_xl.models.systemic.schemes import SCHEMES
from finstab_xl.books.systemic_banks.example import example

DATA = example()
INPUTS = DATA.prices, DATA.index, DATA.market_values, DATA.liabilities
MARKET = "prices", "share_index", "market_values", "liabilities"
BLANK = WORKBOOKS / "blank" / "systemic_banks.xlsx"


@pytest.fixture(scope="module")
def shared(office):
    with opened(office, "systemic_banks") as document:
        yield document


@pytest.fixture
def book(shared):
    with undone(shared):
        yield shared


@pytest.fixture
def blank(office):
    with opened(office, BLANK) as document:
        yield document


def put(book, name, grid, row=0, column=0):
    book.write(book.locate(name).cell(row, column), grid if isinstance(grid, list) else [[grid]])


def rows(book, name):
    return [[cell or "" if cell != 0 else 0 for cell in row] for row in named(book, name)[1:]]


def errors_shown(book):
    """Error values on the sheets that a user sees, but for the gaps in the charts' figures."""
    hidden = {name for name in book.sheet_names() if not book.page(name).IsVisible}
    return [
        place
        for place, cell in live_values(book).items()
        if isinstance(cell, CellError)
        and place[0] not in hidden
        and (place[0], place[2] > 12) != ("Summary", True)
    ]


def test_it_follows_a_setting_and_a_new_bank(book):
    inputs = [
        grid if grid is DATA.index else [[*grid[0], "New"], *([*row, row[2] * scale] for row in grid[1:])]
        for grid, scale in zip(INPUTS, (1, 1, 2, 3), strict=True)
    ]
    reports = [[row[0], "New", *(3 * x for x in row[2:])] for row in DATA.indicators if row[1] == "Bank B"]
    srisk = udfs.SRISK_BANKS(*inputs, None, "method=beta; months=10")
    scores = udfs.DSIB_BANKS(DATA.indicators + reports, [row[0] for row in srisk])
    assert value(book, "published_check").startswith("OK")
    put(book, "option_method", "beta")
    for name, grid in zip(MARKET, inputs, strict=True):
        if name != "share_index":
            put(book, name, [row[-1:] for row in grid], column=16)
    put(book, "indicators", reports, len(DATA.indicators))
    put(book, "cost_basis", "share of GDP")
    assert rows(book, "market_results") == [pytest.approx(row[1:]) for row in srisk[1:17]]
    assert rows(book, "supervisory_results") == [pytest.approx(row[1:]) for row in scores[1:17]]
    classes = udfs.DSIB_CLASSIFY(srisk, scores)[1:]
    assert rows(book, "designation") == [pytest.approx(row) for row in classes]
    for view, output in (("ranks", "ranks"), ("shares", "shares"), ("beta and value", "market")):
        put(book, "view", view)
        expected = udfs.DSIB_RANKS(srisk, scores, f"output={output}")
        assert named(book, "by_month") == [pytest.approx(row) for row in expected]
    for name, table, at in (("srisk", srisk, 9), ("score", scores, 6)):
        expected = [pytest.approx([row[1], row[at], row[at] * 9100 * 0.0681]) for row in table[1:17]]
        assert rows(book, f"surcharges_by_{name}") == expected
    total = sum(max(row[8], 0) for row in srisk[1:17])
    assert f"NGN {total:,.0f} billion of capital. New accounts for {srisk[1][9]:.1%}" in value(
        book, "summary_answer"
    )
    designated = ", ".join(row[0] for row in classes if row[1] == "designated")
    assert value(book, "summary_designated") == f"Designated: {designated}." and designated.startswith("New")
    assert value(book, "summary_checks").startswith("OK")
    assert value(book, "summary_run_status").startswith("OUT OF DATE")


@pytest.mark.parametrize(
    ("name", "row", "column", "grid", "check", "words"),
    [
        ("own_returns", 1, 0, [row[1:2] for row in DATA.prices[-252:]], "own_returns", "look like prices"),
        ("own_returns", 1, 1, [[1.5], [-0.8]] * 126, "own_returns", "looks like percent"),
        ("own_market", 200, 0, [[None]] * 53, "own_returns", "different lengths"),
        ("own_banks", 2, 1, -0.025, "own_mes", "for a loss of 2.5% enter 0.025"),
        ("own_banks", 2, 1, -0.005, "own_mes", "enter it as a positive number"),
        ("own_banks", 2, 1, 2.5, "own_mes", "for 2.5% enter 0.025"),
        ("own_banks", 2, 2, None, "own_mes", "debt: found a blank"),
        ("share_index", 700, 0, [[None, None]] * 90, "market", "different lengths"),
        ("prices", 770, 1, [[0.01], [-0.02]], "market", "look like returns"),
        ("prices", 770, 2, "tbc", "market", "Prices!C775"),
        ("indicators", 170, 4, None, "score", "Indicators!E175: total_credit of Bank E: found a blank"),
        ("option_level", 0, 0, 0.01, "market", "too few tail days"),
        ("option_k", 0, 0, 8, "settings", "Error: Inputs!C15"),
        ("cost_amount", 0, 0, -1, "cost", "Error"),
    ],
)
def test_a_mistake_reaches_the_checks(book, name, row, column, grid, check, words):
    put(book, name, grid, row, column)
    assert words in value(book, f"{check}_check")
    assert not value(book, "summary_checks").startswith("OK")


def test_a_failure_a_gap_and_a_lacking_balance_sheet_spoil_only_their_own_banks(book):
    before = {row[0]: row[7] for row in rows(book, "market_results")}
    put(book, "prices", [[0.0, CellError("#N/A")], [0.0, DATA.prices[-1][2]]], len(DATA.prices) - 2, 1)
    put(book, "prices", [["Extra"], *(row[3:4] for row in DATA.prices[1:])], column=16)
    after = {row[0]: row[7] for row in rows(book, "market_results")}
    assert after.pop("Bank A") == after.pop("Extra") == "n/a"
    assert isinstance(after.pop("Bank B"), float)
    assert after == {name: before[name] for name in after}
    classes = {row[0]: row[1] for row in named(book, "designation")}
    assert (classes["Bank A"], classes["Bank B"]) == ("failed", "designated")
    assert "of 14 banks" in value(book, "summary_answer") and "Extra" in value(book, "market_check")


def test_delta_covar_follows_its_settings(book):
    put(book, "covar_options", [[0.1], [400]], column=1)
    returns, market = (udfs.EQUITY_RETURNS([grid[0], *grid[-401:]]) for grid in INPUTS[:2])
    expected = dict(zip(returns[0][1:], udfs.DELTA_COVAR(returns, market, 0.1)[0], strict=True))
    found = rows(book, "covar_results")
    assert {row[0]: row[3] for row in found} == pytest.approx(expected)
    assert [row[:2] for row in found] == [[row[0], row[7]] for row in rows(book, "market_results")]


def test_contagion_from_loans_and_from_totals(book):
    banks, loans = named(book, "interbank_banks"), named(book, "interbank_loans")

    def expected(exposures, options=None):
        table = udfs.INTERBANK_CONTAGION(banks, exposures, options)[1:]
        return [pytest.approx(row) for row in sorted(table, key=lambda row: (-row[1], -row[3]))]

    assert rows(book, "contagion_results") == expected(loans)
    # D has lent B 150 of its capital of 143, F has lent the two 110 of its 90, and I has lent F 48 of its 40.
    fallen = [["Bank B", 0], ["Bank D", 1], ["Bank F", 2], ["Bank I", 3]]
    assert [row[:2] for row in rows(book, "contagion_rounds")] == fallen
    put(book, "first_failure", "Bank A")
    assert [row[:2] for row in rows(book, "contagion_rounds")] == [["Bank A", 0], ["Bank J", 1]]
    put(book, "first_failure", "Bank Z")
    assert "Bank Z" in value(book, "contagion_check") and not rows(book, "contagion_rounds")
    put(book, "first_failure", None)
    put(book, "interbank_loans", "Nobody", 3)
    assert "Interbank loans!A8" in value(book, "contagion_check").replace("'", "")
    assert not rows(book, "contagion_results") and not errors_shown(book)
    for name, choice in (
        ("network_source", "totals"),
        ("contagion_method", "debtrank"),
        ("contagion_lgd", 0.4),
    ):
        put(book, name, choice)
    assert rows(book, "contagion_results") == expected(banks, "method=debtrank; lgd=0.4")
    grid = udfs.INTERBANK_MATRIX(*([[row[0], row[at]] for row in banks] for at in (2, 3)))
    assert named(book, "network_estimate") == [pytest.approx(row) for row in grid]
    put(book, "interbank_banks", 900, 1, 2)
    assert "Interbank banks" in value(book, "contagion_check") and "total lending" in value(
        book, "contagion_check"
    )


def test_clearing_with_one_shock_or_each_banks_own(book):
    banks, loans = named(book, "interbank_banks"), named(book, "interbank_loans")

    def expected(shock, options=None):
        table = udfs.INTERBANK_CLEARING(banks, loans, shock, options)[1:]
        table.sort(key=lambda row: 99 if row[7] == "" else row[7])
        return [pytest.approx([row[0], row[7], *row[1:6]]) for row in table]

    assert rows(book, "clearing_results") == expected(0.06)
    put(book, "shock_source", "each bank's own")
    assert value(book, "clearing_check").startswith("To fill in") and not rows(book, "clearing_results")
    shocks = [[0.01], [0.3], *[[0.04]] * 13]
    put(book, "interbank_banks", shocks, 1, 5)
    put(book, "clearing_alpha", 0.8)
    put(book, "clearing_beta", 0.7)
    assert rows(book, "clearing_results") == expected(shocks, "alpha=0.8; beta=0.7")


def test_the_ebas_scores_and_basels_with_denominators_and_a_cap(book):
    banks = named(book, "scheme_indicators")

    def expected(scheme, *rest):
        table = udfs.DSIB_SCORE(banks, None, f"scheme={scheme}; output=category_scores", *rest)[1:]
        lines = [[row[0], *row[-2:], *row[1:-2]] for row in sorted(table, key=lambda row: row[-1])]
        return [pytest.approx(line) for line in lines]

    assert [row[:7] for row in rows(book, "scheme_results")] == expected("eba")
    put(book, "scheme", "basel_2013")
    assert "not G-SIB scores" in value(book, "scheme_check")
    totals = {name: 3 * sum(row[at] for row in banks[1:]) for at, name in enumerate(banks[0]) if at}
    put(book, "scheme_denominators", [[total] for total in totals.values()], column=1)
    put(book, "scheme_caps", 200)
    for scheme in ("basel_2013", "basel"):
        put(book, "scheme", scheme)
        used = [[name, totals[name]] for name in SCHEMES[scheme].weights]
        assert rows(book, "scheme_results") == expected(scheme, used, "size=200")
        assert value(book, "scheme_check") == "OK"
    put(book, "scheme_denominators", None, 1, 1)
    assert value(book, "scheme_check").startswith("Error") and not rows(book, "scheme_results")
    assert not errors_shown(book)


def test_no_figure_shows_beside_an_overflow(book):
    put(book, "prices", 1, 13_000, 1)
    assert "past the yellow cells" in value(book, "summary_answer")
    assert not rows(book, "market_results") and not rows(book, "designation")


def test_indicators_alone_give_a_summary(blank):
    assert value(blank, "summary_answer").startswith("To fill in") and not errors_shown(blank)
    put(blank, "indicators", DATA.indicators)
    scores = udfs.DSIB_BANKS(DATA.indicators, ["2025-06-30", "2025-05-31"])
    assert value(blank, "summary_answer") == (
        f"{scores[1][1]} is the most systemically important bank, with a score of {scores[1][6]:.1%}. "
        f"The top 8 hold {sum(row[6] for row in scores[1:9]):.1%} of the system."
    )
    assert f"held {sum(row[6] for row in scores[16:24]):.1%}" in value(blank, "summary_change")
    assert value(blank, "summary_checks").startswith("OK") and not errors_shown(blank)


@pytest.mark.public_data
def test_real_firms_through_two_quarters(blank, public_data):
    """Market data alone, with the index among the prices, as downloaded."""

    def fill(last):
        prices, index = (read(public_data, "2007", last) for read in (us_market.prices, us_market.index))
        both = [[*level, *row[1:]] for level, row in zip(index, prices, strict=True)]
        rest = (
            us_market.market_values(public_data, "2007", last),
            us_market.balance(public_data, "2007", last),
        )
        for name, grid in zip(MARKET, (both, index, *rest), strict=True):
            put(blank, name, grid)
        assert not [text for text in blank.press("history") if "rror" in text]
        return {row[1]: row[8] for row in udfs.SRISK_BANKS(prices, index, *rest)[1:]}

    june, september = fill("2008-06-30"), fill("2008-09-30")
    total = sum(own for own in september.values() if isinstance(own, float) and own > 0)
    assert f"of 19 banks would lack {total:,.0f} of capital" in value(blank, "summary_answer")
    assert value(blank, "summary_change").startswith("From run 1 (data to 2008-06-30) to run 2")
    then, *parts, now = named(blank, "run_change")[0]
    assert (then + sum(parts), now, parts[-1]) == pytest.approx((total, total, -june["LEH"]))
    assert "Error" not in value(blank, "summary_checks") and not errors_shown(blank)
    put(blank, "data_date", dt.date(2008, 6, 30))
    assert value(blank, "total_srisk") == pytest.approx(then)


def test_every_input_of_format_1_has_a_place():
    old = read_file(WORKBOOKS.parent / "tests/data/released/systemic_banks-format1.xlsx")
    grids, new = carry(old), read_file(BLANK)
    assert {*MARKET, "indicators"} < grids.keys() and len(grids["prices"]) == len(DATA.prices)
    assert all(new.locate(own.name) for own in DATASETS)
    for name, grid in grids.items():
        assert len(grid) <= new.locate(name).height and len(grid[0]) <= new.locate(name).width, name
    for name in ("options", "weights"):
        assert {row[0] for row in grids[name]} <= {row[0] for row in new.read(new.locate(name))}
