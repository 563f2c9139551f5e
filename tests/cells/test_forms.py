"""Forms of input that need more data than an example has. All data are invented."""

import re

import numpy as np
import pytest
from support.forms import FORMS, cells, figures, line, same, units

from finstab_xl import udfs
from finstab_xl.udfs._catalogue import RECENT

RANDOM = np.random.default_rng(8)
DAYS = np.busday_offset("2012-01-02", np.arange(130)).tolist()
QUARTERS = (np.arange("2010-04", "2012-08", dtype="datetime64[M]")[::3] - np.timedelta64(1, "D")).tolist()
BANKS = ["Crédit Nord", "South", "West"]


def block(header, labels, values, digits=2):
    return [
        header,
        *([label, *row] for label, row in zip(labels, values.round(digits).tolist(), strict=True)),
    ]


def draw(low, high, *shape):
    return RANDOM.uniform(low, high, shape)


MOVES = RANDOM.normal(0, 0.01, (130, 1)) + RANDOM.normal(0, 0.01, (130, 4))
PRICES = block(["Date", *BANKS], DAYS, 1500 * np.exp(MOVES[:, :3].cumsum(0)))
INDEX = block(["Date", "Index"], DAYS, 1200 * np.exp(MOVES[:, 3:].cumsum(0)))
RETURNS = block(["Date", *BANKS], DAYS, MOVES[:, :3], 4)
MARKET = block(["Date", "Market"], DAYS, MOVES[:, 3:], 4)
WIDE = block(["Date", *BANKS], QUARTERS, draw(20_000, 21_000, 10, 3))
LONG = [["Date", "Bank", "Liabilities"], *([r[0], b, r[i]] for r in WIDE[1:] for i, b in enumerate(BANKS, 1))]
RATES = block(["Date", "Rate"], QUARTERS, draw(0.03, 0.12, 10, 1), 4)
FIRMS = [["Firm", "Sector"], *([bank, "Banks"] for bank in BANKS)]
SERIES = block(["Quarter", "Capital", "Credit", "Profit"], QUARTERS, draw(-900, 3000, 10, 3))
MACRO = block(["Year", "Growth", "Credit", "Prices"], range(2001, 2011), draw(-900, 3000, 10, 3))
COUNTRIES = block(["Country", "Capital", "Credit"], ["Côte", "B", "C", "D"], draw(1, 3000, 4, 2))
SIX = ["Total assets", "Net interbank", "Total credit", "Total deposits", "Branches", "Foreign subsidiaries"]
DSIB = block(["Bank", *SIX], BANKS, draw(1, 3000, 3, 6))
DEPOSITS = block(
    ["Bank", "Total deposits", "Insured deposits", "LGD"], BANKS, draw(0.5, 1, 3, 3) * [9e3, 2e3, 1]
)
HISTORY = block(["Bank", "Capital", "Profit"], [f"Bank {n}" for n in range(40)], draw(-0.1, 0.3, 40, 2), 4)
FAILED = [[int(flag)] for flag in draw(0, 1, 40) < 0.4]
CLOSURES = block(["Bank", "Recovered", "Book value"], list("ABCDE"), draw(0.5, 1, 5, 2) * [2e3, 9e3])


def merton(firms=FIRMS, values=PRICES, debt=WIDE, rate=RATES, date=None):
    return udfs.MERTON_FIRMS(firms, values, debt, rate, date, None, "window=70")


def srisk(prices=PRICES, index=INDEX, values=PRICES, debt=WIDE, date=None):
    return udfs.SRISK_BANKS(prices, index, values, debt, date=date, options="window=70; level=0.1")


KINDS = {
    "banks": (DEPOSITS, udfs.DIF_LOSS),
    "zscore": (SERIES, udfs.BSSI_ZSCORE),
    "cbm": (WIDE, lambda grid: udfs.CBM_INDEX(grid, "level", options="output=changes")),
    "countries": (COUNTRIES, lambda grid: udfs.FSI_RANK(grid, 1, "output=standings")),
    "macro": (MACRO, lambda grid: udfs.MACRO_PCA(grid, "output=scores")),
    "dsib": (DSIB, udfs.DSIB_SCORE),
    "prices": (PRICES, udfs.EQUITY_RETURNS),
    "returns": (RETURNS, lambda grid: udfs.EQUITY_BETA(grid, MARKET)),
    "market": (MARKET, lambda grid: udfs.EQUITY_BETA(RETURNS, grid)),
    "firms": (FIRMS, lambda grid: merton(firms=grid)),
    "values": (PRICES, lambda grid: merton(values=grid)),
    "wide": (WIDE, lambda grid: merton(debt=grid)),
    "long": (LONG, lambda grid: merton(debt=grid)),
    "rates": (RATES, lambda grid: merton(rate=grid)),
    "quotes": (PRICES, lambda grid: srisk(prices=grid)),
    "index": (INDEX, lambda grid: srisk(index=grid)),
    "history": (HISTORY, lambda grid: udfs.PD_LOGIT_FIT(FAILED, grid)),
}


def changed(grid, row, column, cell):
    copy = [list(own) for own in grid]
    copy[row][column] = cell
    return copy


def last_problem():
    return str(RECENT[-1][1])


@pytest.mark.parametrize("start", [2012, "2012Q1", "Jan 2012", "2012H1", "2012-01", "1st quarter 2012"])
def test_from_counts_its_whole_period(start):
    expected = np.std(np.array([row[1:] for row in RETURNS[1:]]), axis=0, ddof=1) * 252**0.5
    found = udfs.EQUITY_VOL(RETURNS, 252, f"from={start}")
    assert figures(found) == pytest.approx(expected)


@pytest.mark.parametrize(("name", "how"), [("TOTAL", sum), ("Total", np.mean), ("Average", np.mean)])
def test_a_total_among_returns_is_no_firm(name, how):
    wider = [[*RETURNS[0], name], *([*row, float(how(row[1:]))] for row in RETURNS[1:])]
    same(udfs.EQUITY_CORRELATION(wider), udfs.EQUITY_CORRELATION(RETURNS))


@pytest.mark.parametrize("name", ["Total", "ALL", "SUM"])
@pytest.mark.parametrize("debt", [WIDE, LONG])
def test_a_firm_may_be_named_like_a_total(name, debt):
    renamed = cells(str, lambda text: name if text == "South" else text)
    same(merton(renamed(FIRMS), renamed(PRICES), renamed(debt)), merton())
    same(udfs.EQUITY_VOL(renamed(RETURNS)), udfs.EQUITY_VOL(RETURNS))


def test_a_total_among_banks_is_no_bank():
    def wider(grid):
        return [[*grid[0], "Total"], *([*row, sum(row[1:]) * 1.1] for row in grid[1:])]

    same(srisk(wider(PRICES), INDEX, wider(PRICES), wider(WIDE)), srisk())


@pytest.mark.parametrize("formula", [merton, srisk])
def test_a_later_bad_cell_leaves_earlier_results_alone(formula):
    argument, date = {merton: "values", srisk: "prices"}[formula], DAYS[100]
    bad = {argument: changed(PRICES, 120, 2, "tbc"), "debt": changed(WIDE, 10, 1, "tbc")}
    same(formula(**bad, date=date), formula(date=date))
    assert "#VALUE!" in figures(formula(**{argument: bad[argument]}))


@pytest.mark.parametrize("formula", [merton, srisk])
def test_a_bad_report_spoils_only_the_dates_that_would_carry_it(formula):
    same(formula(debt=changed(WIDE, 2, 1, "tbc")), formula())
    assert "#VALUE!" in figures(formula(debt=changed(WIDE, 9, 1, "tbc")))


def test_a_bad_return_outside_from_and_to_spoils_nothing():
    bad = changed(RETURNS, 120, 2, "tbc")
    same(udfs.EQUITY_VOL(bad, options="to=2012Q1"), udfs.EQUITY_VOL(RETURNS, options="to=2012Q1"))
    assert "#VALUE!" in figures(udfs.EQUITY_VOL(bad, options="from=2012Q2"))


@pytest.mark.parametrize("formula", [merton, srisk])
def test_a_bad_price_before_the_window_spoils_nothing(formula):
    argument = {merton: "values", srisk: "prices"}[formula]
    same(formula(**{argument: changed(PRICES, 59, 2, "tbc")}), formula())
    assert "#VALUE!" in figures(formula(**{argument: changed(PRICES, 60, 2, "tbc")}))


@pytest.mark.parametrize("formula", [merton, srisk])
def test_blocks_in_different_stated_units_are_refused(formula):
    values = [line(PRICES, "Market values (N m)"), *PRICES]
    same(formula(values=values, debt=units(WIDE)), formula())
    assert formula(values=values, debt=[line(WIDE, "Liabilities, in billions"), *WIDE]) == "#VALUE!"
    assert "one unit" in last_problem()


def test_a_bad_long_term_figure_spoils_only_its_dates():
    def halved(long):
        return udfs.MERTON_FIRMS(FIRMS, PRICES, WIDE, RATES, None, long, "window=70; barrier=half_long_term")

    long = cells(float, lambda x: x / 3)(WIDE)
    same(halved(changed(long, 2, 1, "tbc")), halved(long))
    assert "#VALUE!" in figures(halved(changed(long, 9, 1, "tbc")))


@pytest.mark.parametrize("form", ["titles", "dated title", "notes", "total", "units row", "whole columns"])
def test_columns_side_by_side(form):
    def column(grid, place):
        return [[row[place]] for row in grid]

    closures = FORMS[form](CLOSURES)
    found = udfs.DIF_RECOVERY(column(closures, 1), column(closures, 2), "output=mean")
    assert found == pytest.approx(np.mean([row[1] / row[2] for row in CLOSURES[1:]]))
    flags = [["Failed"], *([float(flag)] for (flag,) in FAILED)]
    history = FORMS[form]([[*row, *flag] for row, flag in zip(HISTORY, flags, strict=True)])
    same(
        udfs.PD_LOGIT_FIT(column(history, 3), [row[:3] for row in history]),
        udfs.PD_LOGIT_FIT(FAILED, HISTORY),
    )


@pytest.mark.parametrize("form", ["titles", "notes"])
def test_macro_series_across(form):
    across = FORMS[form]([list(row) for row in zip(*MACRO, strict=True)])
    same(udfs.MACRO_PCA(across, "output=loadings"), udfs.MACRO_PCA(MACRO, "output=loadings"))


def test_rates_in_percent_under_a_header_that_says_so():
    same(merton(rate=[["Date", "Rate (% p.a.)"], *([day, 100 * rate] for day, rate in RATES[1:])]), merton())


def test_dates_under_a_blank_corner_are_no_series():
    grid = changed(FORMS["serials"](SERIES), 0, 0, None)
    same(udfs.MACRO_PCA(grid, "output=loadings"), udfs.MACRO_PCA(SERIES, "output=loadings"))


@pytest.mark.parametrize("kind", ["returns", "values"])
def test_a_field_name_below_each_ticker(kind):
    grid, formula = KINDS[kind]
    same(formula([[None, *BANKS], ["Dates", *["PX_LAST"] * 3], *grid[1:]]), formula(grid))


@pytest.mark.parametrize("kind", ["banks", "values", "long"])
def test_a_header_repeated_on_each_page(kind):
    grid, formula = KINDS[kind]
    same(formula([*grid[:3], grid[0], *grid[3:]]), formula(grid))


def test_a_first_closure_date_is_no_header():
    dates = [[f"200{n}-06-30"] for n in range(1, 6)] + [[None]]
    got, book = ([[row[place]] for row in CLOSURES[1:]] for place in (1, 2))
    expected = np.mean([row[1] / row[2] for row in CLOSURES[3:]])
    assert udfs.DIF_RECOVERY(got, book, "from=2003; output=mean", dates) == pytest.approx(expected)


def test_years_and_quarters_in_two_columns():
    rows = [[day.year if day.month == 3 else None, day.month // 3, *rest] for day, *rest in SERIES[1:]]
    same(udfs.BSSI_ZSCORE([["Year", *SERIES[0]], *rows]), udfs.BSSI_ZSCORE(SERIES))


def test_dates_may_come_after_the_firms():
    formula = KINDS["wide"][1]
    assert formula([[*row[1:], row[0]] for row in WIDE]) == formula(WIDE)


def test_years_may_come_after_the_figures():
    formula = KINDS["macro"][1]
    assert formula([[*row[1:], row[0]] for row in MACRO]) == formula(MACRO)


@pytest.mark.parametrize(
    ("kind", "grid", "message"),
    [
        ("zscore", [*SERIES, [SERIES[3][0], *SERIES[4][1:]]], "row 12.*each period once"),
        ("cbm", [SERIES[0], *sorted(FORMS["Q1 2007"](SERIES[1:]))], "row 5.*in order"),
        ("macro", [*MACRO, [MACRO[2][0], *MACRO[3][1:]]], "row 12.*each period once"),
        ("wide", [WIDE[0], [None, "N m", "N bn", "N m"], *WIDE[1:]], "one unit"),
        ("banks", [DEPOSITS[0], [None, "N bn", "N m", None], *DEPOSITS[1:]], "one unit"),
        ("countries", FORMS["titles"](changed(COUNTRIES, 2, 1, "tbc")), 'row 6, column 2.*"tbc"'),
    ],
)
def test_what_is_wrong_is_refused(kind, grid, message):
    assert set(figures(KINDS[kind][1](grid))) <= {"#VALUE!"}
    assert re.search(message, last_problem())


def test_options_with_a_column_of_notes():
    options = [["Option", "Value", "Notes"], ["Claim rate", "50%", "invented"]]
    same(udfs.DIF_LOSS(DEPOSITS, options), udfs.DIF_LOSS(DEPOSITS, "claim_rate=0.5"))


def test_a_dash_in_a_row_of_units():
    same(udfs.DIF_LOSS([DEPOSITS[0], ["-", "N m", "N m", "-"], *DEPOSITS[1:]]), udfs.DIF_LOSS(DEPOSITS))
