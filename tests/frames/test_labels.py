"""Labelled inputs, against pandas' own arithmetic or the same figures in order. All data is invented."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal, assert_series_equal

from finstab_xl import frames, udfs
from finstab_xl.frames._functions import _function
from finstab_xl.udfs._catalogue import FORMULAS

pytestmark = pytest.mark.filterwarnings("ignore::finstab_xl.frames.FormulaWarning")
_random = np.random.default_rng(1)
DAYS = pd.bdate_range("2024-01-01", periods=120)
MARKET = pd.Series(_random.normal(0, 0.012, 120), DAYS)
RETURNS = pd.DataFrame({n: b * MARKET + _random.normal(0, 0.01, 120) for n, b in (("N", 1.2), ("S", 0.7))})
PRICES = 100 * (1 + RETURNS).cumprod()
VOLS = RETURNS.std() * 252**0.5
BANKS = pd.DataFrame(
    {"total_deposits": [600, 400, 300], "insured_deposits": [100, 40, 90], "lgd": [0.6, 0.5, 0.4]},
    ["North", "South", "East"],
)
QUARTERS = pd.DataFrame(
    {"a": [1, 2, 4, 3.0, 7], "b": [3, 1, 2, 5, 4.0]}, pd.period_range("2020Q1", periods=5, freq="Q")
)


@pytest.mark.parametrize("columns", [[0, 1], [1, 2], [8306, 8411]])
@pytest.mark.parametrize("index", [range(120), range(2000, 2120), DAYS, DAYS.tz_localize("Asia/Tokyo")])
def test_numbers_as_column_labels_are_no_returns(columns, index):
    returns = pd.DataFrame(RETURNS.to_numpy(), index, columns)
    assert udfs.EQUITY_VOL(returns) == [pytest.approx(list(VOLS))]
    assert frames.equity_vol(returns).to_dict() == pytest.approx(dict(zip(columns, VOLS, strict=True)))


@pytest.mark.parametrize(
    "index", [DAYS, DAYS.to_period("D"), DAYS.astype(str), pd.Index(DAYS.date, name="t")]
)
def test_series_are_joined_on_their_dates(index):
    returns, market = RETURNS.set_axis(index)[5:], MARKET.set_axis(index)[:-5]
    betas = [RETURNS[firm][5:-5].cov(MARKET) / MARKET[5:-5].var() for firm in RETURNS]
    assert udfs.EQUITY_BETA(returns, market) == [pytest.approx(betas)]
    assert udfs.EQUITY_BETA(returns["N"], market.to_frame()) == [pytest.approx(betas[:1])]
    assert frames.equity_beta(returns, market).to_dict() == pytest.approx({"N": betas[0], "S": betas[1]})


def test_rows_without_dates_are_joined_on_their_numbers():
    returns, market = RETURNS.reset_index(drop=True)[5:], MARKET.reset_index(drop=True)[:-5]
    expected = RETURNS["N"][5:-5].cov(MARKET) / MARKET[5:-5].var()
    assert frames.equity_beta(returns, market)["N"] == pytest.approx(expected)


def test_a_newest_first_frame_is_sorted():
    debt = PRICES * 0 + np.linspace(500, 900, 120)[:, None]
    rows = [["date", "N", "S"], *PRICES.reset_index().to_numpy().tolist()]
    expected = udfs.MERTON_KMV(rows, debt.to_numpy(), 0.03)
    assert udfs.MERTON_KMV(PRICES[::-1], debt[["S", "N"]], 0.03) == expected
    assert udfs.MERTON_KMV(PRICES["N"][::-1], debt["N"], 0.03)[1][1:] == pytest.approx(expected[1][1:])
    assert udfs.FINSTAB_CHECK("MERTON_KMV", PRICES[::-1], debt, 0.03) == "OK"
    assert list(frames.merton_kmv(PRICES[::-1], debt, 0.03)["dd"]) == [row[4] for row in expected[1:]]
    by_name = frames.merton_kmv(PRICES, pd.Series({"S": 300, "N": 900}), 0.03)
    assert_frame_equal(by_name, frames.merton_kmv(PRICES, [900, 300], 0.03))


def test_a_dated_rate_goes_by_position_beside_figures_without_dates():
    rates, prices = pd.Series(np.linspace(0.01, 0.05, 120), DAYS), PRICES.reset_index(drop=True)
    expected = udfs.MERTON_KMV(prices, 900, list(rates))
    assert udfs.MERTON_KMV(prices, 900, rates) == expected
    assert udfs.MERTON_KMV(PRICES, 900, rates[::-1])[1][4] == pytest.approx(expected[1][4])


def test_a_long_series_gives_every_firm():
    returns = frames.equity_returns(PRICES.stack().rename_axis(["date", "ticker"]))
    assert returns.to_numpy() == pytest.approx(RETURNS[1:].to_numpy())


def test_a_last_blank_keeps_its_label():
    shares = frames.srisk_share(pd.Series({"N": 1, "S": 3, "E": None}, dtype="Int64"))
    assert_series_equal(shares, pd.Series({"N": 0.25, "S": 0.75, "E": np.nan}), check_names=False)


def test_returns_keep_their_dates():
    expected = PRICES.pct_change()[1:]
    assert_frame_equal(frames.equity_returns(PRICES), expected, check_names=False, check_freq=False)
    assert_series_equal(
        frames.equity_returns(PRICES["N"]), expected["N"], check_names=False, check_freq=False
    )
    assert np.array(udfs.EQUITY_RETURNS(PRICES["N"][::-1]))[:, 0] == pytest.approx(expected["N"])


@pytest.mark.parametrize("levels", [[0, 1], [1, 0]])
def test_quotes_of_several_tickers(levels):
    quotes = pd.concat({"Close": PRICES, "Open": PRICES + 9, "Volume": PRICES * 0 + 1e6}, axis=1)
    quotes = (
        quotes.rename_axis("Date").rename_axis(["Price", "Ticker"], axis=1).reorder_levels(levels, axis=1)
    )
    result = udfs.EQUITY_RETURNS(quotes.sort_index(axis=1))
    assert result[0] == ["N", "S"] and np.array(result[1:]) == pytest.approx(RETURNS[1:].to_numpy())
    assert frames.equity_returns(quotes).to_numpy() == pytest.approx(RETURNS[1:].to_numpy())


def test_na_and_nat_are_blanks():
    gappy = RETURNS.astype("Float64")
    gappy.iloc[[0, 7], 0] = pd.NA
    expected = [pytest.approx(list(gappy.std() * 252**0.5))]
    assert udfs.EQUITY_VOL(gappy) == udfs.EQUITY_VOL(gappy.to_numpy().tolist()) == expected
    assert udfs.SRISK([900, pd.NA, pd.NaT], 100, 0.5) == [[26.0, "#N/A", "#N/A"]]
    assert udfs.SRISK(900, 100, 0.5, pd.NA) == udfs.SRISK(900, 100, 0.5, [[None]])


def test_an_index_that_says_nothing_changes_nothing():
    debt = pd.Series([900, 800], DAYS[:2])
    assert udfs.SRISK(debt, 100, 0.5) == udfs.SRISK([900, 800], 100, 0.5)
    assert udfs.EQUITY_RETURNS(PRICES) == udfs.EQUITY_RETURNS(PRICES.reset_index(drop=True))
    assert udfs.EQUITY_RETURNS(PRICES, "labels=TRUE")[0] == ["date", "N", "S"]
    assert udfs.SRISK_SHARE(debt) == udfs.SRISK_SHARE([900, 800])
    assert udfs.SRISK_SURCHARGE(debt / 2000, 10) == [[4.5, 4.0]]
    assert udfs.SRISK(pd.DataFrame([[900, 800]]), 100, 0.5) == udfs.SRISK([900, 800], 100, 0.5)
    filtered = QUARTERS.set_axis(pd.Index([2, 3, 5, 8, 9], name="row"))
    assert udfs.BSSI_ZSCORE(filtered) == udfs.BSSI_ZSCORE(QUARTERS.to_numpy())
    assert udfs.EQUITY_VOL(RETURNS.rename_axis("date").reset_index().set_index("date", drop=False)) == [
        pytest.approx(list(VOLS))
    ]


def test_elements_are_joined_and_one_may_fail():
    debt, equity = pd.Series({"N": 900, "S": 800, "E": 5}), pd.Series({"S": 50, "N": 100})
    with pytest.warns(frames.FormulaWarning, match="equity, at E: found no number") as caught:
        result = frames.srisk(debt, equity, 0.5)
    assert caught[0].filename == __file__
    assert_series_equal(result, (0.08 * debt - 0.92 * 0.5 * equity)[debt.index], check_names=False)
    wide = frames.srisk(debt[["S", "N"]], PRICES, MARKET.abs()[::-1].reindex(DAYS))
    assert_frame_equal(wide, 0.08 * debt[["N", "S"]] - 0.92 * PRICES.mul(1 - MARKET.abs(), axis=0))


@pytest.mark.parametrize("banks", [BANKS, BANKS.rename_axis("Bank").reset_index()])
def test_values_per_bank_are_joined_on_the_names(banks):
    pds = pd.Series({"East": 0.05, "north": 0.01, "South": 0.02})
    result = frames.dif_contributions(banks, pds, 0.3, 0.99)
    assert list(result.index) == list(BANKS.index)
    in_order = udfs.DIF_CONTRIBUTIONS(banks, [0.01, 0.02, 0.05], 0.3, 0.99)
    assert result.to_numpy().tolist() == [row[1:] for row in in_order[1:]]
    with pytest.raises(frames.FormulaError, match='pd: found no value for "South"'):
        frames.dif_target(banks, pds[:2], 0.3)


def test_periods_keep_their_index_and_indicators_go_by_name():
    signs = pd.Series({"b": -1, "a": 1})
    scores = (QUARTERS - QUARTERS.mean()) / QUARTERS.std() * signs
    assert_series_equal(frames.bssi_zscore(QUARTERS, signs=signs), scores.mean(axis=1), check_names=False)
    assert_series_equal(frames.cbm_index(QUARTERS[::-1])[::-1], frames.cbm_index(QUARTERS))
    assert list(frames.cbm_index(QUARTERS)) == [row[0] for row in udfs.CBM_INDEX(QUARTERS.to_numpy())]
    assert frames.macro_pca(QUARTERS, output="scores").index.equals(QUARTERS.index)


def test_vectors_are_joined_and_their_index_labels_them():
    lending, borrowing = pd.Series({"N": 7, "S": 5, "E": 3}), pd.Series({"E": 6, "N": 4, "S": 5})
    loans = frames.interbank_matrix(lending, borrowing)
    assert loans.sum(axis=1).to_dict() == pytest.approx(dict(lending))
    assert loans.sum().to_dict() == pytest.approx(dict(borrowing))
    recovered, book = pd.Series({2001: 10, 2002: 30, 2003: 20}), pd.Series({2003: 50, 2002: 100, 2001: 100})
    assert frames.dif_recovery(recovered, book, from_=2002)["mean"] == pytest.approx(0.35)
    scores, events = pd.Series(range(6), list("abcdef")), pd.Series([1, 1, 0, 1, 0, 0], list("fedcba"))
    assert frames.signal_auroc(scores, events)["auroc"] == pytest.approx(8 / 9)


def test_one_result_is_the_next_one_s_input():
    years = range(2001, 2011)
    fit = frames.vasicek_fit(pd.Series([1, 0, 0, 2, 9, 14, 3, 1, 0, 1], years), 120)
    span = frames.dif_range(BANKS, fit["pd"], fit["rho"], fit, 0.99, draws=20000)
    cells = [["name", "value"], *map(list, fit.items())]
    expected = udfs.DIF_RANGE(BANKS, fit["pd"], fit["rho"], cells, 0.99, "draws=20000")
    assert span.loc["all", "range_high"] == expected[1][3]


def test_errors_raise():
    with pytest.raises(ValueError, match=r"pd: found 1\.82"):
        frames.vasicek_pd(1.82, 0.3)
    with pytest.raises(frames.FormulaError, match="found 3 by 1 cells"):
        frames.srisk(pd.Series([900, 800]), [1, 2, 3], 0.5)
    with pytest.raises(frames.FormulaError, match="empty"):
        frames.bssi_zscore(pd.DataFrame())
    with pytest.raises(TypeError, match="form"):
        frames.equity_vol(RETURNS, form=2024)
    with pytest.raises(frames.FormulaError, match="no label of debt"):
        frames.srisk(pd.Series({"N": 900}), pd.Series({"S": 50}), 0.5)
    with pytest.raises(frames.FormulaError, match="twice"):
        frames.srisk(pd.Series([900, 800], ["N", "N"]), pd.Series({"N": 50}), 0.5)


def test_options_are_keywords():
    expected = RETURNS["2024-03-01":].std() * 252**0.5
    assert dict(frames.equity_vol(RETURNS, from_=pd.Timestamp("2024-03-01"))) == pytest.approx(dict(expected))
    expected = RETURNS.drop(DAYS[3:5]).std() * 252**0.5
    assert dict(frames.equity_vol(RETURNS, skip_days=DAYS[3:5])) == pytest.approx(dict(expected))
    formula = FORMULAS["EQUITY_VOL"]
    clash = _function(replace(formula, options={"returns": formula.options["to"]}))
    assert list(clash.__signature__.parameters) == ["returns", "periods_per_year", "returns_option"]


def python(code, given=""):
    return subprocess.run(
        [sys.executable, "-c", code], input=given, capture_output=True, text=True, check=True
    )


def test_neither_host_s_formula_process_imports_pandas():
    calc = "from finstab_xl.hosts.calc import worker; worker.main()"
    excel = "from finstab_xl.hosts.excel import launch; launch._check()"
    end = "; import sys; print({'pandas', 'finstab_xl.udfs'} & set(sys.modules), file=sys.stderr)"
    done = python(calc + end, json.dumps(["evaluate", "SRISK", [900, 100, 0.5, None]]) + "\n")
    assert json.loads(done.stdout) == [[26.0]]
    assert done.stderr.strip() == python(excel + end).stderr.strip() == "{'finstab_xl.udfs'}"


def test_importing_the_formulas_leaves_pandas_and_its_converter_alone():
    code = "import finstab_xl.udfs, pandas, xlwings.conversion as c; print(pandas.DataFrame in c.accessors)"
    assert python(code).stdout.strip() == "True"
