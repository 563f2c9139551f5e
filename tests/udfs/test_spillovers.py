"""DELTA_COVAR and CONNECTEDNESS against published answers, and with awkward data, which is invented."""

import csv
from pathlib import Path

import numpy as np
import pytest

from finstab_xl.models.systemic.connectedness import chance_total
from finstab_xl.udfs import CONNECTEDNESS, DELTA_COVAR, EQUITY_RETURNS, FINSTAB_CHECK

ANSWERS = Path(__file__).parent.parent / "data"
NAMES = ["North", "South", "West", "East"]
_RANDOM = np.random.default_rng(1)
MARKET = _RANDOM.normal(0, 0.01, (300, 1))
RETURNS = MARKET + _RANDOM.normal(0, 0.01, (300, 4))


def read(path):
    with path.open() as file:
        header, *rows = csv.reader(file)
    return [header, *([row[0], *map(float, row[1:])] for row in rows)]


def figures(table):
    return np.array([row[1:] for row in table[1:]])


def grid(values):
    return [NAMES[: values.shape[1]], *([None if np.isnan(x) else x for x in row] for row in values.tolist())]


def with_east(rows, value):
    values = RETURNS.copy()
    values[rows, 3] = value
    return grid(values)


@pytest.fixture(scope="module")
def us(public_data):
    """The last returns up to a date: the firms', and the market's."""
    header, *rows = EQUITY_RETURNS(read(public_data / "us_prices_2002_2010.csv"))

    def window(count, end="2008-08-29"):
        lines = [header, *[row for row in rows if row[0] <= end][-count:]]
        return [[row[0], *row[2:]] for row in lines], [row[:2] for row in lines]

    return window


@pytest.mark.public_data
@pytest.mark.parametrize("level", [0.05, 0.01])
def test_delta_covar_is_that_of_quantreg(us, level):
    answers = [row for row in read(ANSWERS / "us_delta_covar.csv")[1:] if row[1] == level]
    expected = np.array([row[2:] for row in answers]) * [1, 1, -1, 1, -1, -1]
    table = DELTA_COVAR(*us(1250), level, "output=table")
    assert [row[0] for row in table[1:]] == [row[0] for row in answers]
    assert figures(table)[:, :-1] == pytest.approx(expected, abs=1e-12)
    assert DELTA_COVAR(*us(1250), level)[0] == pytest.approx(expected[:, -1], abs=1e-12)


@pytest.mark.public_data
def test_diebold_and_yilmaz_table_2_as_printed(public_data):
    series, printed = read(public_data / "dy2012_log_variances.csv"), read(ANSWERS / "dy2012_table2.csv")
    table = CONNECTEDNESS(series, "lags=4; output=table")
    assert table[0] == printed[0]
    assert (100 * figures(table)).round(2) == pytest.approx(figures(printed))
    assert round(100 * CONNECTEDNESS(series, "lags=4; method=Generalized"), 2) == 12.59
    stocks = CONNECTEDNESS(series, "lags=4; output=firms")[1]
    assert stocks[1:] == pytest.approx([0.1124, 0.1637, 0.0513, 0.8876], abs=1.5e-4)
    assert FINSTAB_CHECK("CONNECTEDNESS", series, "lags=4") == "OK"
    assert CONNECTEDNESS([series[0], *series[:0:-1]], "lags=4; output=table") == table


@pytest.mark.public_data
def test_the_us_table_and_lehman_after_its_failure(us):
    expected = figures(read(ANSWERS / "us_connectedness_2008-08-29.csv"))
    assert 100 * figures(CONNECTEDNESS(us(500)[0], "output=table")) == pytest.approx(expected, abs=1e-7)
    later = us(500, "2008-09-30")[0]
    at = later[0].index("LEH")
    assert CONNECTEDNESS(later) == pytest.approx(CONNECTEDNESS([row[:at] + row[at + 1 :] for row in later]))
    assert "LEH: the firm failed" in FINSTAB_CHECK("CONNECTEDNESS", later)


@pytest.mark.parametrize(
    ("rows", "value", "words"),
    [
        (slice(None), 0.0, "dead price"),
        (slice(-25, None), 0.0, "dead price"),
        (slice(-25, None), np.nan, "no figure on the last 20"),
        (slice(100), np.nan, "200 of 300 rows"),
        (-1, -1.0, "failed"),
        (slice(None), RETURNS[:, 0] + 2 * RETURNS[:, 1], "follows exactly"),
    ],
)
def test_a_series_that_cannot_take_part_spoils_no_other(rows, value, words):
    series = with_east(rows, value)
    assert CONNECTEDNESS(series) == pytest.approx(CONNECTEDNESS(grid(RETURNS[:, :3])))
    assert words in FINSTAB_CHECK("CONNECTEDNESS", series)
    assert all(str(cell).startswith("#") for cell in CONNECTEDNESS(series, "output=firms")[4][1:])


@pytest.mark.parametrize(
    ("series", "words"),
    [
        (grid(50 * np.cumprod(1 + RETURNS, axis=0)), "drifts like a price"),
        (with_east(slice(100, 130), 0.0), "does not move for 30 rows"),
        (with_east(slice(None, None, 10), np.nan), "rows are left out"),
        (with_east(150, -0.5), "a jump of -50%"),
        (with_east(slice(None), np.arange(300.0)), "predict exactly"),
        (grid(RETURNS[:40]), "unrelated series would show"),
        (grid(RETURNS[:14]), "found 12 rows that are complete with their 2 lags, expected 13"),
        (grid(RETURNS[:, :1]), "found one series"),
    ],
)
def test_doubtful_series_are_named(series, words):
    assert words in FINSTAB_CHECK("CONNECTEDNESS", series)


def test_units_and_order_do_not_matter():
    changed = (RETURNS * [1, 100, 1e9, 1e-6] + [0, 0, -5e9, 0])[:, ::-1]
    assert CONNECTEDNESS(grid(changed)) == pytest.approx(CONNECTEDNESS(grid(RETURNS)), rel=1e-9)


def test_unrelated_series_show_about_the_total_that_the_warning_states():
    totals = [CONNECTEDNESS(_RANDOM.normal(0, 0.01, (252, 20)).tolist()) for _ in range(4)]
    assert np.mean(totals) == pytest.approx(chance_total(20, 250, 2), rel=0.2)


@pytest.mark.parametrize(
    ("rows", "value", "words", "result"),
    [
        (slice(None), 0.0, "no movement", False),
        (slice(201), np.nan, "found 99 returns on the market's days, expected 100", False),
        (-1, -1.0, "failed", False),
        (slice(200), np.nan, "too few for a steady", True),
        (slice(-25, None), 0.0, "dead price", True),
        (150, -0.5, "distorts Delta CoVaR", True),
    ],
)
def test_one_firms_trouble_leaves_the_other_delta_covars(rows, value, words, result):
    series, market = with_east(rows, value), MARKET.tolist()
    (found,) = DELTA_COVAR(series, market)
    assert found[:3] == DELTA_COVAR(grid(RETURNS), market)[0][:3]
    assert isinstance(found[3], float) == result
    assert words in FINSTAB_CHECK("DELTA_COVAR", series, market)
