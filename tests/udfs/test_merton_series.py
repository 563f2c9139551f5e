import datetime as dt

import numpy as np
import pytest
from support.invented_firms import market_values, records

from finstab_xl import udfs
from finstab_xl.books.kit.invented_market import dated_grid
from finstab_xl.udfs._catalogue import FORMULAS

NAMES = ["A", "B", "C"]
FIRMS = [["firm", "sector"], ["A", "Banks"], ["B", "banks"], ["C", "Mills"]]
DAYS = np.busday_offset("2012-01-02", np.arange(400)).tolist()
VALUES = market_values(3, 399)
END = dt.date(2013, 3, 31)  # a Sunday
LAST = DAYS.index(dt.date(2013, 3, 29))
REPORTS = [dt.date(2011, 12, 31), dt.date(2012, 9, 30), END, dt.date(2013, 6, 30)]
DEBT = np.array([[95.0], [97], [100], [500]]) * [1, 1.1, 0.9]


def kmv(values=VALUES, debt=100, rate=0.03, options=None):
    grid = dated_grid(DAYS, NAMES, values) if isinstance(values, np.ndarray) else values
    return records(udfs.MERTON_KMV(grid, debt, rate, options))


def dated(options=None, values=VALUES, debt=DEBT, long_term=None, date=END, formula=udfs.MERTON_FIRMS):
    blocks = dated_grid(DAYS, NAMES, values), dated_grid(REPORTS, NAMES, debt)
    return formula(FIRMS, *blocks, 0.03, date, long_term, options)


def backwards(grid):
    return [grid[0], *grid[:0:-1]]


@pytest.mark.parametrize(
    "debt",
    [
        [[100, 110, 90]],
        [[100], [110], [90]],
        [["debt", 100, 110, 90]],
        [[None, 100, 110, 90, None]],
        [["C", "A", "B"], [90, 100, 110]],
        [["firm", "debt"], ["b", 110], ["C", 90], ["A", 100]],
        [[100, 110, 90]] * 400,
        [["C", "A", "B"], *[[90, 100, 110]] * 400],
    ],
)
def test_every_shape_of_debt(debt):
    found = kmv(debt=debt)
    for name, own in zip(NAMES, (100, 110, 90), strict=True):
        assert found[name] == pytest.approx(kmv(debt=own)[name])


def test_dates_may_run_either_way():
    debt = dated_grid(DAYS, NAMES, np.linspace(90, 100, 400)[:, None] * [1, 1, 1])
    rates = np.linspace(0.02, 0.03, 400)[:, None]
    expected = kmv(debt=debt, rate=rates)
    assert kmv(backwards(dated_grid(DAYS, NAMES, VALUES)), debt, rates[::-1]) == expected
    assert kmv(debt=backwards(debt), rate=backwards(dated_grid(DAYS, ["rate"], rates))) == expected
    blocks = map(backwards, (dated_grid(DAYS, NAMES, VALUES), dated_grid(REPORTS, NAMES, DEBT)))
    assert udfs.MERTON_FIRMS(FIRMS, *blocks, 0.03, END) == dated()


@pytest.mark.parametrize(
    ("rows", "cell", "flag", "result"),
    [
        (slice(0, 200), None, "partial window", float),
        (slice(100, 130), "#N/A", "ok", float),
        (slice(100, 103), 0.0, "ok", float),
        (slice(-3, None), None, "old price", float),
        (slice(100, 260), 30.0, "thinly traded", float),
        (slice(0, 390), None, "short history", "#N/A"),
        (slice(-30, None), None, "suspended", "#N/A"),
        (slice(-30, None), 30.0, "stale", "#N/A"),
        (slice(-1, None), 0.0, "failed", "#N/A"),
        (slice(None), None, "not yet listed", "#N/A"),
        (slice(5, 6), "tbc", "bad data", "#VALUE!"),
        (slice(5, 6), -1.0, "bad data", "#NUM!"),
    ],
)
def test_a_troubled_firm_has_its_own_flag(rows, cell, flag, result):
    grid = dated_grid(DAYS, NAMES, VALUES)
    for row in grid[1:][rows]:
        row[2] = cell
    found, sound = kmv(grid), kmv()
    assert (found["B"]["flag"], found["B"]["converged"]) == (flag, result is float)
    assert type(found["B"]["dd"]) is float if result is float else found["B"]["dd"] == result
    assert found["A"] == pytest.approx(sound["A"])
    assert found["C"] == pytest.approx(sound["C"])


def test_bad_debt_spoils_one_firm_and_a_bad_shape_all():
    found = kmv(debt=[[100, 0, None]])
    assert [found[name]["dd"] for name in NAMES] == [pytest.approx(kmv()["A"]["dd"]), "#NUM!", "#N/A"]
    assert udfs.MERTON_KMV(VALUES, [[100, 100]], 0.03) == "#VALUE!"
    assert udfs.MERTON_KMV(VALUES, 100, [[None]]) == "#N/A"
    assert udfs.MERTON_KMV(VALUES, 100, 3) == "#NUM!"
    assert "one unit" in udfs.FINSTAB_CHECK("MERTON_KMV", VALUES, 100_000, 0.03)


@pytest.mark.parametrize("between", ["carry", "interpolate"])
def test_dated_inputs_give_the_fit_of_the_lined_up_block(between):
    days = np.array([day.toordinal() for day in [*DAYS[LAST - 250 : LAST], END]])
    reports = [day.toordinal() for day in REPORTS]
    debt = DEBT[np.searchsorted(reports, days, "right") - 1]
    if between == "interpolate":
        debt = np.column_stack([np.interp(days, reports, own) for own in DEBT.T])
    expected = records(udfs.MERTON_KMV(VALUES[LAST - 250 : LAST + 1], debt, 0.03, "drift=rate"))
    found = records(dated(f"between_reports={between}"))
    assert [row["dd"] for row in found.values()] == pytest.approx([row["dd"] for row in expected.values()])
    assert found["A"]["debt"] == 100


def test_borrowing_is_flagged_where_it_passes_for_growth_or_risk():
    debt = DEBT * np.array([[0.8], [0.9], [1], [1]])
    assert records(dated(debt=debt))["A"]["flag"] == "ok"
    assert records(dated("drift=fitted", debt=debt))["A"]["flag"] == "debt growth"
    assert records(dated("between_reports=carry", debt=debt))["A"]["flag"] == "debt noise"
    assert dated("window_debt=latest", debt=debt) == dated("window_debt=latest")


def test_the_barrier_and_the_reporting_lag():
    long_term = dated_grid(REPORTS, NAMES, DEBT * [0.4, 0, 1.2])
    found = records(dated("barrier=half_long_term", long_term=long_term))
    assert [found[name]["debt"] for name in NAMES] == [80, pytest.approx(110), "#NUM!"]
    assert dated("barrier=half_long_term") == "#N/A"
    assert records(dated("reporting_lag=45"))["A"]["debt"] == 97
    for date, flag in (("2012-10-30", "partial window"), ("2012-10-31", "no liabilities")):
        assert records(dated("max_report_age=30", date=date))["A"]["flag"].startswith(flag)


def test_an_old_failure_is_still_a_failure_and_is_left_out():
    values = VALUES.copy()
    values[20, 1], values[21:, 1] = 0, np.nan
    firms, sectors = records(dated(values=values)), records(dated(values=values, formula=udfs.MERTON_SYSTEM))
    assert firms["B"]["flag"] == "failed"
    assert (sectors["Banks"]["firms"], sectors["Banks"]["left_out"]) == (1, 1)
    assert sectors["Banks"]["portfolio_dd"] == pytest.approx(firms["A"]["dd"])


def test_the_portfolio_is_one_firm_with_the_summed_balance_sheet():
    system = records(dated(formula=udfs.MERTON_SYSTEM))["All"]
    values, debt = (each.sum(axis=1, keepdims=True) * [1, 1, 1] for each in (VALUES, DEBT))
    assert system["portfolio_dd"] == pytest.approx(records(dated(values=values, debt=debt))["A"]["dd"])
    from_table = records(udfs.MERTON_SECTORS(dated()))["All"]
    assert from_table["weighted_dd"] == system["weighted_dd"]
    assert from_table["portfolio_dd"] < system["portfolio_dd"]


@pytest.mark.parametrize("date", ["2011-06-30", "2014-06-30", [[None]]])
def test_a_date_without_prices_is_refused(date):
    assert dated(date=date) == "#N/A"


def test_weekly_rows_set_their_own_periods_per_year():
    weekly = dated_grid(DAYS[::5], NAMES, VALUES[::5])
    assert udfs.MERTON_KMV(weekly, 100, 0.03) == udfs.MERTON_KMV(weekly, 100, 0.03, "periods_per_year=52")
    assert udfs.FINSTAB_CHECK("MERTON_KMV", weekly, 100, 0.03) == "OK"
    daily = "periods_per_year=252"
    assert "about 52 rows a year" in udfs.FINSTAB_CHECK("MERTON_KMV", weekly, 100, 0.03, daily)
    debt = dated_grid(REPORTS, NAMES, DEBT)
    assert "about 52 rows a year" in udfs.FINSTAB_CHECK(
        "MERTON_FIRMS", FIRMS, weekly, debt, 0.03, None, None, daily
    )


@pytest.mark.parametrize("nothing", ["", [[None]], [[0.0]], [["Firm", "Sector"], [None, None]]])
def test_without_a_list_every_firm_counts_in_no_sector(nothing):
    listed, *rest = FORMULAS["MERTON_FIRMS"].example
    firms, problems = FORMULAS["MERTON_FIRMS"].evaluate(nothing, *rest)
    named, known = FORMULAS["MERTON_FIRMS"].evaluate(listed, *rest)
    assert firms[1:] == [[name, "", *figures] for name, _, *figures in named[1:]]
    assert list(map(str, problems)) == list(map(str, known))
    assert udfs.MERTON_SYSTEM(nothing, *rest)[1:] == udfs.MERTON_SYSTEM(listed, *rest)[-1:]
    assert udfs.FINSTAB_CHECK("MERTON_SECTORS", firms) == "OK"
