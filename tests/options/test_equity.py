"""The options of returns and their statistics, against NumPy. The data is invented."""

import numpy as np
from support.options import close, covers

DAYS = np.busday_offset("2023-01-02", np.arange(200))
_RANDOM = np.random.default_rng(4)
MARKET = _RANDOM.normal(0, 0.012, 200)
RETURNS = MARKET[:, None] * [1.3, 0.7, 1] + _RANDOM.normal(0, 0.01, (200, 3))
NAMES = ["North", "South", "West"]
PERIOD, INSIDE = {"from_": str(DAYS[30]), "to": str(DAYS[170])}, slice(30, 171)
PRICES = [[100], [104], [None], [99], [102]]


def dated(values, names=NAMES):
    return [["date", *names], *([str(day), *row] for day, row in zip(DAYS, values.tolist(), strict=True))]


FIRMS, INDEX = dated(RETURNS), dated(MARKET[:, None], ["index"])


@covers("EQUITY_RETURNS", "kind gaps order")
def test_log_returns_across_a_gap_from_prices_that_run_backwards(call):
    found = call(PRICES, kind="log", gaps="span", order="newest_first")
    close(found, np.log([99 / 102, np.nan, 104 / 99, 100 / 104]))


@covers("EQUITY_RETURNS", "labels from to")
def test_bare_returns_of_a_period(call):
    close(call(dated(50 * np.cumprod(1 + RETURNS, axis=0)), labels=False, **PERIOD), RETURNS[INSIDE])


@covers("EQUITY_VOL", "from to")
def test_volatility_of_a_period(call):
    close(call(FIRMS, **PERIOD), RETURNS[INSIDE].std(axis=0, ddof=1) * np.sqrt(252))


@covers("EQUITY_BETA", "from to")
def test_beta_of_a_period(call):
    close(call(FIRMS, INDEX, **PERIOD), np.polyfit(MARKET[INSIDE], RETURNS[INSIDE], 1)[0])


@covers("EQUITY_BETA", "output")
def test_correlation_with_the_market(call):
    close(call(FIRMS, INDEX, output="correlation"), np.corrcoef(MARKET, RETURNS.T)[0, 1:])


@covers("EQUITY_CORRELATION", "output from to")
def test_correlations_of_a_period(call):
    header, *rows = call(FIRMS, output="matrix", **PERIOD)
    assert header[1:] == [row[0] for row in rows] == NAMES
    close([row[1:] for row in rows], np.corrcoef(RETURNS[INSIDE].T))


@covers("EQUITY_CORRELATION", "min_days")
def test_a_pair_with_few_days_is_left_out(call):
    late = RETURNS.astype(object)
    late[:-30, 2] = None
    first, recent = np.corrcoef(RETURNS.T)[0, 1], np.corrcoef(RETURNS[-30:].T)[2, :2]
    close(call(dated(late), min_days=30), np.mean([first, *recent]))
    close(call(dated(late), min_days=31), first)


@covers("EQUITY_MES", "threshold from to")
def test_mean_loss_on_the_days_past_a_threshold(call):
    close(
        call(FIRMS, INDEX, threshold=0.01, **PERIOD), -RETURNS[INSIDE][MARKET[INSIDE] <= -0.01].mean(axis=0)
    )


@covers("EQUITY_MES", "min_tail_days")
def test_fewest_tail_days(call):
    close(call(FIRMS, INDEX, min_tail_days=10), -RETURNS[np.argsort(MARKET)[:10]].mean(axis=0))
    assert all(cell.startswith("#") for cell in np.ravel(np.array(call(FIRMS, INDEX, min_tail_days=11), str)))


@covers("EQUITY_VOL EQUITY_CORRELATION EQUITY_BETA EQUITY_MES", "skip_days")
def test_skipped_days_count_as_if_they_were_not_there(call):
    gone = np.argsort(MARKET)[:2]
    returns, market = np.delete(RETURNS, gone, axis=0), np.delete(MARKET, gone)
    arguments, expected = {
        "EQUITY_VOL": ([], returns.std(axis=0, ddof=1) * np.sqrt(252)),
        "EQUITY_CORRELATION": ([], (np.corrcoef(returns.T).sum() - 3) / 6),
        "EQUITY_BETA": ([INDEX], np.polyfit(market, returns, 1)[0]),
        "EQUITY_MES": ([INDEX], -returns[market <= np.percentile(market, 5)].mean(axis=0)),
    }[call.name]
    close(call(FIRMS, *arguments, skip_days=", ".join(map(str, DAYS[gone]))), expected)
