import datetime as dt

import numpy as np
import pytest
from support.garch import invented_returns

from finstab_xl.models.systemic.lrmes import simulated_lrmes
from finstab_xl.udfs import LRMES_DCC
from finstab_xl.udfs._catalogue import FORMULAS

FIRMS, MARKET = invented_returns(2, 700)
QUICK = "horizon=22; fall=0.1; paths=1000"
evaluate = FORMULAS["LRMES_DCC"].evaluate


def grid(values, *header):
    rows = np.where(np.isnan(values), None, values).reshape(len(values), -1).tolist()
    return [list(header), *rows] if header else rows


def test_table_holds_the_models_figures():
    (header, *rows), problems = evaluate(grid(FIRMS, "North", "South"), grid(MARKET))
    result = simulated_lrmes(FIRMS, MARKET)
    assert header[:6] == ["firm", "lrmes", "std_error", "crisis_paths", "converged", "mu"]
    assert [row[0] for row in rows] == ["North", "South"] and not problems
    for place, name in enumerate(header[1:], 1):
        assert [row[place] for row in rows] == np.broadcast_to(getattr(result, name), 2).tolist()


def test_options_reach_the_model():
    expected = simulated_lrmes(FIRMS, MARKET, horizon=22, fall=0.1, paths=1000, seed=7).lrmes[0]
    assert LRMES_DCC(grid(FIRMS), grid(MARKET), QUICK + "; seed=7")[1][1] == expected
    assert LRMES_DCC(grid(FIRMS), grid(MARKET), QUICK)[1][1] != expected


def test_dated_rows_are_sorted_and_cut_at_a_date():
    dates = [dt.datetime(2020, 1, 1) + dt.timedelta(day) for day in range(700)]
    returns = [
        ["date", "North"],
        *([date, x] for date, x in zip(dates[::-1], FIRMS[::-1, 0].tolist(), strict=True)),
    ]
    market = [["date", "index"], *map(list, zip(dates, MARKET.tolist(), strict=True))]
    found = LRMES_DCC(returns, market, f"{QUICK}; to={dates[599]:%Y-%m-%d}")
    assert found[1][1] == LRMES_DCC(grid(FIRMS[:600]), grid(MARKET[:600]), QUICK)[1][1]


@pytest.mark.parametrize(
    ("series", "error", "words"),
    [
        (100 * FIRMS[:, 1], "#NUM!", "percent"),
        (50 * np.cumprod(1 + FIRMS[:, 1]), "#VALUE!", "prices"),
        (np.r_[FIRMS[:650, 1], -1, np.full(49, np.nan)], "#N/A", "failed"),
        (np.r_[np.full(600, np.nan), FIRMS[600:, 1]], "#N/A", "found 100 returns"),
        (np.zeros(700), "#NUM!", "never change"),
    ],
)
def test_a_bad_firm_has_errors_in_its_own_row(series, error, words):
    table, problems = evaluate(grid(np.c_[FIRMS[:, 0], series], "North", "South"), grid(MARKET), QUICK)
    assert table[1][1:] == LRMES_DCC(grid(FIRMS), grid(MARKET), QUICK)[1][1:]
    assert table[2] == ["South", *[error] * 3, False, *[error] * 11]
    assert len(problems) == 1 and "South" in str(problems[0]) and words in str(problems[0])


def test_no_crash_is_an_error_beside_the_fitted_parameters():
    table, problems = evaluate(grid(FIRMS), grid(MARKET), "horizon=1")
    assert table[1][1:5] == ["#NUM!", "#NUM!", "#NUM!", True] and isinstance(table[1][5], float)
    assert "too rare" in str(problems[0])


@pytest.mark.parametrize(
    ("series", "words"),
    [
        (np.r_[np.full(300, np.nan), FIRMS[300:, 0]], "only 400 of the market's 700 days"),
        (np.r_[FIRMS[:-2, 0], np.nan, np.nan], "no return in the last 2"),
        (np.where(np.arange(700) % 5 < 2, 0, FIRMS[:, 0]), "40% of the returns are 0"),
        (np.expm1(12 * np.log1p(invented_returns(1, 700, 5)[0][:, 0])), "cap on gains"),
    ],
)
def test_a_doubtful_figure_comes_with_a_warning(series, words):
    table, problems = evaluate(grid(np.c_[series, FIRMS[:, 1]]), grid(MARKET), QUICK)
    assert isinstance(table[1][1], float)
    assert any(problem.code == "warning" and words in str(problem) for problem in problems)


@pytest.mark.parametrize(
    ("market", "options", "error", "words"),
    [
        (MARKET[1:], None, "#VALUE!", "different lengths"),
        (np.zeros(700), None, "#NUM!", "market: found returns that never change"),
        (MARKET, "fall=40", "#NUM!", "fall"),
        (MARKET, "paths=1e7", "#NUM!", "expected at most 2,267,573 paths"),
    ],
)
def test_a_fault_that_touches_every_firm_is_one_error(market, options, error, words):
    result, problems = evaluate(grid(FIRMS), grid(market), options)
    assert result == error and words in str(problems[-1])
