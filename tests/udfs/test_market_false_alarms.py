"""How often the market screens speak on sound data: US firms, and simulated returns with fat tails."""

import numpy as np
import pytest
from support import us_market as us
from support.findings import explained

from finstab_xl import udfs
from finstab_xl.measures.screens.jumps import jumps
from finstab_xl.models.equity.returns import price_returns

FIRMS = [["firm", "sector"], *([firm, sector] for sector, own in us.SECTORS.items() for firm in own)]
QUIET_YEARS = [2003, 2004, 2005, 2006, 2007, 2010]


def column(table, name, key):
    return {row[table[0].index(key)]: row[table[0].index(name)] for row in table[1:]}


def words(table, name):
    return {word for row in table[1:] for word in row[table[0].index(name)].split("; ")}


def named_jumps(grid, first, last):
    """The firms and dates named in any window of 250 returns that ends from `first` to `last`."""
    dates = np.array([row[0] for row in grid[2:]], dtype="datetime64[D]")
    returns = price_returns(np.array([row[1:] for row in grid[1:]], dtype=float))
    ends = np.flatnonzero((dates >= np.datetime64(first)) & (dates <= np.datetime64(last))) + 1
    windows = (slice(max(end - 250, 0), end) for end in ends)
    found = (
        each for rows in windows for each in jumps(returns[rows], dates[rows], grid[0][1:], "prices", "")
    )
    return {each.notice.cause.partition(":")[0] for each in found}


@pytest.mark.public_data
@pytest.mark.parametrize(("first", "last"), [("2003-12-01", "2007-12-31"), ("2010-12-01", "2010-12-31")])
def test_no_window_of_quiet_years_has_a_jump(public_data, first, last):
    assert named_jumps(us.prices(public_data), first, last) == set()
    assert named_jumps(us.index(public_data), "2002-12-01", "2010-12-31") == set()


@pytest.mark.public_data
@pytest.mark.parametrize(("first", "last"), [*((year, year) for year in QUIET_YEARS), (2003, 2007)])
def test_quiet_years_draw_no_caution(public_data, first, last):
    span = f"{first}-01-01", f"{last}-12-31"
    prices, index, values = (read(public_data, *span) for read in (us.prices, us.index, us.market_values))
    debt = us.quarterly(public_data)
    assert "jump" not in explained("EQUITY_VOL", udfs.EQUITY_RETURNS(prices))[1]
    assert words(udfs.SRISK_BANKS(prices, index, values, debt), "status") <= {
        "ok",
        "failed",
        "not yet listed",
    }
    flags = words(udfs.MERTON_FIRMS(FIRMS, values, debt, us.rate(public_data)), "flag")
    assert not flags & {"doubtful units", "doubtful rate", "report jump", "looks swapped", "mixed frequency"}


@pytest.mark.public_data
def test_mergers_and_crashes_are_named(public_data):
    found = named_jumps(us.market_values(public_data), "2004-12-01", "2008-12-31")
    assert {"JPM, 2004-07-01", "BAC, 2004-04-01", "BK, 2007-07-02", "FNMA, 2008-09-08"} <= found


@pytest.mark.public_data
def test_leaving_out_the_merger_restores_jpmorgan(public_data):
    data = FIRMS, us.market_values(public_data), us.quarterly(public_data), us.rate(public_data), "2004-12-31"
    kept, mended = udfs.MERTON_FIRMS(*data), udfs.MERTON_FIRMS(*data, None, "skip_days=JPM:2004-07-01")
    assert column(kept, "pd", "firm")["JPM"] == pytest.approx(0.06, abs=0.002)
    assert "jump" in column(kept, "flag", "firm")["JPM"]
    assert column(mended, "dd", "firm")["JPM"] == pytest.approx(3.3, abs=0.15)
    assert "jump" not in column(mended, "flag", "firm")["JPM"]


@pytest.mark.public_data
@pytest.mark.parametrize("year", [2009, 2010])
def test_a_low_rate_in_percent_is_named(public_data, year):
    header, *rows = us.rate(public_data)
    percent = [
        header,
        *([date, 100 * rate] for date, rate in rows if date.year in (year - 1, year) and rate < 0.01),
    ]
    data = FIRMS, us.market_values(public_data), us.quarterly(public_data), percent, f"{year}-12-31"
    assert "doubtful rate" in words(udfs.MERTON_FIRMS(*data), "flag")


@pytest.mark.public_data
def test_a_garch_fit_that_cannot_react_is_flagged(public_data):
    def only(grid):
        place = grid[0].index("COF")
        return [[row[0], row[place]] for row in grid]

    prices, values, debt = (only(read(public_data)) for read in (us.prices, us.market_values, us.quarterly))
    arguments = prices, us.index(public_data), values, debt, "2007-03-31", "method=simulated; paths=1000"
    table, found = explained("SRISK_BANKS", *arguments)
    assert "flat GARCH" in words(table, "status")
    assert "COF: its GARCH fit has alpha = gamma = 0" in found
    returns = [
        udfs.EQUITY_RETURNS([grid[0], *[row for row in grid[1:] if str(row[0]) < "2007-04"][-1251:]])
        for grid in arguments[:2]
    ]
    assert "alpha = gamma = 0" in explained("LRMES_DCC", *returns, "paths=1000")[1]


@pytest.mark.parametrize(("freedom", "most"), [(3, 0.03), (4, 0.01), (6, 0.002)])
def test_fat_tails_seldom_pass_for_a_jump(freedom, most):
    moves = (
        np.random.default_rng(1).standard_t(freedom, (252, 5000)) * np.sqrt(1 - 2 / freedom) * 0.3 / 252**0.5
    )
    found = jumps(np.expm1(moves), None, ["firm"] * 5000, "returns", "")
    assert len({each.firm for each in found}) / 5000 <= most
