"""The Merton formulas' options, against the textbook's equations solved plainly. The firms are invented."""

import numpy as np
from scipy import optimize
from scipy.special import ndtr
from support import invented_firms
from support.invented_firms import assets_for, records
from support.options import close, columns, covers, each

DAYS = np.busday_offset("2023-01-02", np.arange(81))
NAMES = ["North", "Mill"]
EQUITY = invented_firms.market_values(2, 80)
REPORTED = np.array(["2022-09-30", "2022-12-31", "2023-03-31"], "datetime64[D]")
DEBT = np.array([[97.0, 104], [99, 102], [100, 99]])
LONG_TERM = DEBT * [0.3, 0.5]
RATE = 0.03
LISTED = [["firm", "sector"], ["North", "Banks"], ["Mill", "Industry"]]


def dated(dates, values):
    return [["date", *NAMES], *([str(day), *row] for day, row in zip(dates, values.tolist(), strict=True))]


def d1(assets, vol, debt, rate, horizon):
    return (np.log(assets / debt) + (rate + vol**2 / 2) * horizon) / (vol * np.sqrt(horizon))


def distance(assets, vol, debt, drift, horizon):
    return d1(assets, vol, debt, drift, horizon) - vol * np.sqrt(horizon)


def put(assets, vol, debt, rate, horizon):
    """By parity with the call."""
    return invented_firms.call(assets, vol, debt, rate, horizon) - assets + debt * np.exp(-rate * horizon)


def fitted(equity, debt, drift, method="iterative", horizon=1, periods_per_year=252, window_debt="dated"):
    """One firm's assets, their volatility, the drift, DD, PD and put."""
    debt = np.full(len(debt), debt[-1]) if window_debt == "latest" else debt

    def assets(vol):
        value = equity + debt
        for _ in range(12):
            excess = invented_firms.call(value, vol, debt, RATE, horizon) - equity
            value = value - excess / ndtr(d1(value, vol, debt, RATE, horizon))
        return value

    def variance(values):
        return np.diff(np.log(values)).var() * periods_per_year

    def misfit(vol):
        """Minus Duan's log likelihood for each return, but for a constant."""
        path = assets(vol)
        slopes = path * ndtr(d1(path, vol, debt, RATE, horizon))
        return np.log(vol) + variance(path) / (2 * vol**2) + np.log(slopes[1:]).mean()

    if method == "naive":
        own = np.diff(np.log(equity)).std(ddof=1) * np.sqrt(periods_per_year)
        path = equity + debt
        vol = (equity[-1] * own + debt[-1] * (0.05 + 0.25 * own)) / path[-1]
        growth = (equity[-1] / equity[0]) ** (periods_per_year / (len(equity) - 1)) - 1
    else:
        if method == "mle":
            vol = optimize.minimize_scalar(misfit, bounds=(0.01, 1), options={"xatol": 1e-10}).x
        else:
            vol = optimize.brentq(lambda vol: variance(assets(vol)) - vol**2, 0.01, 1)
        path = assets(vol)
        growth = np.diff(np.log(path)).mean() * periods_per_year + vol**2 / 2
    growth = growth if drift == "fitted" else RATE
    dd = distance(path[-1], vol, debt[-1], growth, horizon)
    loss = put(path[-1], vol, debt[-1], RATE, horizon)
    return {"assets": path[-1], "asset_vol": vol, "drift": growth, "dd": dd, "pd": ndtr(-dd), "put": loss}


def barriers(barrier="total", between_reports="interpolate", reporting_lag=0):
    """Each day's debt, from the reports known on the last day."""
    known = REPORTED + reporting_lag <= DAYS[-1]
    days, reports = DAYS.astype(int), (REPORTED + reporting_lag)[known].astype(int)
    debt = (DEBT - LONG_TERM / 2 * (barrier == "half_long_term"))[known]
    if between_reports == "carry":
        return debt[np.searchsorted(reports, days, "right") - 1]
    return np.column_stack([np.interp(days, reports, own) for own in debt.T])


def fit_table(call, equity=EQUITY, **options):
    if call.name == "MERTON_KMV":
        return call(dated(DAYS, equity), barriers(), RATE, **options)
    long_term = dated(REPORTED, LONG_TERM) if "barrier" in options else None
    table = call(LISTED, dated(DAYS, equity), dated(REPORTED, DEBT), RATE, None, long_term, **options)
    return table[11:14] if call.name == "MERTON_COMPARE" else table  # its firms at the later date


def check_fit(call, given=EQUITY, meant=EQUITY, **options):
    found = columns(fit_table(call, given, **options))
    options.pop("skip_days", None)
    rows = slice(-options.pop("window", 80) - 1, None)
    reading = {name: options.pop(name) for name in list(options) if name in DATED}
    equity, debt = meant[rows], barriers(**reading)[rows]
    options.setdefault("drift", "fitted" if call.name == "MERTON_KMV" else "rate")
    firms = [fitted(*pair, **options) for pair in zip(equity.T, debt.T, strict=True)]
    firms = {name: np.array([firm[name] for firm in firms]) for name in firms[0]}
    if call.name != "MERTON_SYSTEM":
        close([found[name] for name in firms], list(firms.values()), 1e-4)
        return
    whole = fitted(equity.sum(axis=1), debt.sum(axis=1), **options)
    close(found["portfolio_dd"], [*firms["dd"], whole["dd"]], 1e-5)
    close(found["weighted_dd"][-1], np.average(firms["dd"], weights=firms["assets"]), 1e-5)
    close(found["expected_loss"], [*firms["put"], firms["put"].sum()], 1e-4)


FITS = "MERTON_KMV MERTON_FIRMS MERTON_SYSTEM MERTON_COMPARE"
DATED = {"barrier": "half_long_term", "between_reports": "carry", "reporting_lag": 45}
TestFit = each(
    FITS,
    [
        ("horizon periods_per_year", {"horizon": 2.5, "periods_per_year": 240}),
        ("method horizon", {"method": "mle", "horizon": 3}),
        ("method", {"method": "naive"}),
        ("window_debt", {"window_debt": "latest"}),
    ],
    check_fit,
)
TestDriftAtTheRate = each("MERTON_KMV", [("drift", {"drift": "rate"})], check_fit)
TestDated = each(
    "MERTON_FIRMS MERTON_SYSTEM MERTON_COMPARE",
    [(name, {name: value}) for name, value in (DATED | {"window": 40, "drift": "fitted"}).items()],
    check_fit,
)


@covers(FITS, "skip_days")
def test_a_skipped_merger_leaves_no_trace(call):
    calm = EQUITY.copy()
    calm[:50, 0] *= EQUITY[50, 0] / EQUITY[49, 0]
    merged = calm.copy()
    merged[:50, 0] *= 0.6
    check_fit(call, merged, calm, skip_days=f"North:{DAYS[50]}")


def with_result(call, equity=EQUITY, **options):
    found = columns(fit_table(call, equity, **options))
    return [isinstance(cell, float) for cell in found.get("dd", found.get("mean_dd"))[:2]]


@covers(FITS, "min_returns")
def test_fewest_returns(call):
    late = EQUITY.copy().astype(object)
    late[:30, 1] = None
    assert with_result(call, late, min_returns=50) == [True, True]
    assert with_result(call, late, min_returns=51) == [True, False]


@covers(FITS, "max_stale")
def test_longest_time_without_a_price(call):
    stopped = EQUITY.copy().astype(object)
    stopped[-8:, 1] = None
    assert with_result(call, stopped, max_stale=9) == [True, True]
    assert with_result(call, stopped, max_stale=8) == [True, False]


@covers("MERTON_FIRMS MERTON_SYSTEM MERTON_COMPARE", "max_report_age")
def test_oldest_report(call):
    age = int((DAYS[-1] - REPORTED[-1]).astype(int))
    reading = {"between_reports": "carry", "window": 10, "min_returns": 5}
    assert with_result(call, max_report_age=age, **reading) == [True, True]
    assert with_result(call, max_report_age=age - 1, **reading) == [False, False]


@covers("MERTON_COMPARE", "firm_rows sector_rows")
def test_room_keeps_each_table_in_its_place(call):
    table = call(LISTED, dated(DAYS, EQUITY), dated(REPORTED, DEBT), RATE, firm_rows=4, sector_rows=3)
    sectors, firms = ["sector", "Banks", "Industry", "All", ""], ["firm", *NAMES, "", ""]
    assert [row[0] for row in table[7:]] == 2 * (sectors + firms)


ASSETS, VOL, OWED = np.array([[115.0, 14, 60], [0.05, 0.22, 0.12], [100, 10, 45]])
DRIFT, HORIZON = np.array([0.01, 0.15, 0.07]), 2.5
SHARES = invented_firms.call(ASSETS, VOL, OWED, RATE, HORIZON)
DD, PUT = distance(ASSETS, VOL, OWED, DRIFT, HORIZON), put(ASSETS, VOL, OWED, RATE, HORIZON)
_FIGURES = np.column_stack([ASSETS, VOL, DRIFT, DD, ndtr(-DD), PUT, SHARES, OWED]).tolist()
FIRMS = [
    ["firm", "sector", "assets", "asset_vol", "drift", "dd", "pd", "put", "equity", "debt", "rate"],
    ["North", "Banks", *_FIGURES[0], RATE],
    ["Mill", "Industry", *_FIGURES[1], RATE],
    ["Mine", "Industry", *_FIGURES[2], RATE],
]


@covers("MERTON_SECTORS", "horizon correlation")
def test_a_portfolio_weighs_risk_and_drift_by_assets(call):
    found = records(call(FIRMS, horizon=HORIZON, correlation=0.4))
    for name, members in (("Industry", [0, 1, 1]), ("All", [1, 1, 1])):
        weights = ASSETS * members / (ASSETS @ members)
        covariance = np.outer(VOL, VOL) * np.where(np.eye(3), 1, 0.4)
        vol = np.sqrt(weights @ covariance @ weights)
        dd = distance(ASSETS @ members, vol, OWED @ members, weights @ DRIFT, HORIZON)
        close([found[name]["portfolio_dd"], found[name]["portfolio_pd"]], [dd, ndtr(-dd)])
        close([found[name]["weighted_dd"], found[name]["expected_loss"]], [weights @ DD, PUT @ members])


SHOCKS = [
    ["applies_to", "share_price", "volatility", "liabilities", "rate"],
    ["Industry", -0.4, 0.2, 0.1, 0.02],
]
EXPOSURES = [["lender", "Industry"], ["Banks", 0.6]]


def stressed():
    """Each firm's DD and put after the shocks, and after the bank has borne its share of the others' puts."""
    hit = np.array([0, 1, 1])
    rate, drift = RATE + 0.02 * hit, DRIFT + 0.02 * hit
    assets = np.vectorize(assets_for)(SHARES * (1 - 0.4 * hit), VOL, OWED, rate, HORIZON)
    vol, debt = VOL * (1 + 0.2 * hit), OWED * (1 + 0.1 * hit)
    passed = (1 - hit) * 0.6 * ((put(assets, vol, debt, rate, HORIZON) - PUT) @ hit)
    figures = {"passed_loss": passed}
    for stage, left in (("", None), ("_shocked", assets), ("_stressed", assets - passed)):
        dd = DD if left is None else distance(left, vol, debt, drift, HORIZON)
        loss = PUT if left is None else put(left, vol, debt, rate, HORIZON)
        figures |= {f"dd{stage}": dd, f"pd{stage}": ndtr(-dd), f"put{stage}": loss}
    return figures


@covers("MERTON_STRESS", "horizon")
def test_stress_over_a_longer_horizon(call):
    found, expected = columns(call(FIRMS, SHOCKS, EXPOSURES, horizon=HORIZON)), stressed()
    close([found[name] for name in expected], list(expected.values()), 1e-7)


@covers("MERTON_STRESS", "output")
def test_stress_by_sector(call):
    found = records(call(FIRMS, SHOCKS, EXPOSURES, horizon=HORIZON, output="sectors"))
    for name, values in stressed().items():
        for sector, members in (("Industry", [0, 1, 1]), ("All", [1, 1, 1])):
            weights = ASSETS * members / (ASSETS @ members) if name[:2] in ("dd", "pd") else members
            close(found[sector][name], values @ weights, 1e-7)
