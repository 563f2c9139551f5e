"""Each limit refuses before the work starts and names itself, and costly work is done once."""

import datetime as dt
import re
from pathlib import Path

import numpy as np
import pytest
from support.arbitrary import example_of

from finstab_xl import cache, limits
from finstab_xl.models.failure import logit
from finstab_xl.models.systemic import lrmes
from finstab_xl.udfs._catalogue import FORMULAS


def test_the_page_states_every_limit():
    page = (Path(__file__).parents[1] / "docs" / "limits.md").read_text(encoding="utf-8")
    stated = dict(re.findall(r"^\| `([A-Z_]+)` \| ([\d,]+) \|", page, re.MULTILINE))
    assert stated == {name: f"{value:,}" for name, value in vars(limits).items() if name.isupper()}
    assert f"last {cache.MOST_RESULTS} results, up to {cache.MOST_BYTES >> 20} MB" in page


def _noise(rows, columns):
    return np.random.default_rng(1).normal(0, 0.01, (rows, columns))


def _banks(count):
    return {"banks": [["total_deposits", "insured_deposits", "lgd"], *[[100.0, 50.0, 0.5]] * count]}


def _history(rows, ratios):
    return {"failed": np.arange(rows) % 2, "ratios": _noise(rows, ratios)}


def _firms(count, sectors):
    header, row, _ = FORMULAS["MERTON_SECTORS"].example[0]
    return {"firms": [header, *([f"F{n}", f"S{n % sectors}", *row[2:]] for n in range(count))]}


def _market(banks, days=2600, every=7):
    """Invented prices of many banks."""
    dates = [dt.date(2025, 1, 1) - dt.timedelta(every * n) for n in range(days)][::-1]
    levels = (100 * np.exp(_noise(days, banks).cumsum(axis=0))).tolist()
    prices = [["date", *(f"B{n}" for n in range(banks))]]
    prices += [[date, *row] for date, row in zip(dates, levels, strict=True)]
    index = [row[:2] for row in prices[1:]]
    return {"prices": prices, "index": index, "market_values": prices, "liabilities": prices, "date": None}


def _scored(banks, dates):
    header, row, _ = FORMULAS["DSIB_BANKS"].example[0]
    days = [dt.date(2025, 4, 1) + dt.timedelta(n) for n in range(dates)]
    return {"indicators": [header, *([row[0], f"B{n}", *row[2:]] for n in range(banks))], "dates": days}


def _band(periods, groups):
    return {
        "data": _noise(periods, groups),
        "groups": [f"G{n}" for n in range(groups)],
        "weights": None,
        "signs": None,
    }


def _returns(days, firms):
    return {"returns": _noise(days, firms), "market": _noise(days, 1)}


_PAST = [
    ("BANKS", "DIF_TARGET", lambda: _banks(20_001), ""),
    ("DRAWS", "DIF_TARGET", dict, "draws=100000001"),
    *(
        ("BANK_DRAWS_IN_CELL", f"DIF_{name}", lambda: _banks(21), "draws=1e8")
        for name in ("TARGET", "RESULTS", "HISTOGRAM", "CONTRIBUTIONS", "CLOSED_FORM")
    ),
    ("SENSITIVITY_BANK_DRAWS_IN_CELL", "DIF_SENSITIVITY", lambda: _banks(6), "draws=1e8"),
    ("LOGIT_RATIOS", "PD_LOGIT_FIT", lambda: _history(200, 51), ""),
    ("LOGIT_WORK", "PD_LOGIT_FIT", lambda: _history(1001, 50), "stepwise=TRUE; method=firth"),
    ("CRISIS_PATHS", "LRMES_DCC", dict, "paths=10000001"),
    ("CRISIS_HORIZON", "SRISK_BANKS", dict, "horizon=757"),
    ("CRISIS_STEPS_IN_CELL", "LRMES_DCC", dict, "paths=1e7"),
    ("CRISIS_STEPS_IN_CELL", "SRISK_BANKS", lambda: _market(2), "method=simulated; paths=2e5; months=12"),
    ("CRISIS_FITS_IN_CELL", "LRMES_DCC", lambda: _returns(30, 2001), ""),
    ("CRISIS_FITS_IN_CELL", "SRISK_BANKS", lambda: _market(5), "method=simulated; months=401"),
    (
        "CRISIS_RETURNS_IN_CELL",
        "SRISK_BANKS",
        lambda: _market(4),
        "method=simulated; months=300; fit_window=2500",
    ),
    ("ASSESSMENT_DATES", "SRISK_BANKS", dict, "months=601"),
    ("ASSESSMENT_DATES", "DSIB_BANKS", lambda: _scored(2, 601), ""),
    ("SECTORS", "MERTON_SECTORS", lambda: _firms(1001, 1001), ""),
    ("PAIRED_SERIES", "MERTON_STRESS", lambda: _firms(2001, 2), ""),
    ("PAIRED_SERIES", "EQUITY_CORRELATION", lambda: {"returns": _noise(5, 2001)}, ""),
    ("PAIRED_SERIES", "MACRO_PCA", lambda: {"data": _noise(5, 2001)}, ""),
    ("BAND_DRAWS", "BSSI_ZSCORE", dict, "output=weight_band; draws=100001"),
    ("BAND_PERIOD_DRAWS", "BSSI_ZSCORE", lambda: _band(501, 2), "output=weight_band; draws=1e5"),
    ("BAND_GROUP_DRAWS", "BSSI_ZSCORE", lambda: _band(400, 26), "output=weight_band; draws=1e5"),
    ("RESULT_ROWS", "SRISK_BANKS", lambda: _market(110, 60, 365), "months=600"),
    ("RESULT_ROWS", "DSIB_BANKS", lambda: _scored(400, 170), ""),
    ("RESULT_ROWS", "LRMES", lambda: {"mes": [[0.02]] * 65_536}, None),
    ("RESULT_CELLS", "SRISK_SHARE", dict, "pad_rows=65535; pad_columns=256"),
    ("RESULT_CELLS", "LRMES", lambda: {"mes": [[0.02]] * 2501, "factor": [18] * 2000}, None),
    ("RESULT_CELLS", "PD_RATING", lambda: {"rating": [["C"]] * 2501, "state": ["crisis"] * 2000}, ""),
]


@pytest.mark.parametrize(("limit", "name", "changes", "options"), _PAST)
def test_past_a_limit(limit, name, changes, options):
    cache.clear()
    given = example_of(FORMULAS[name]) | changes() | ({} if options is None else {"options": options})
    result, problems = FORMULAS[name].evaluate(**given)
    assert result == "#NUM!" and f"{getattr(limits, limit):,}" in str(problems[-1])
    assert not cache._results, "a model ran first"


@pytest.mark.parametrize("name", ["MERTON_KMV", "MERTON_FIRMS", "MERTON_SYSTEM"])
def test_too_many_market_values(name, monkeypatch):
    cache.clear()
    monkeypatch.setattr(limits, "KMV_VALUES", 11)
    result, problems = FORMULAS[name].evaluate(*FORMULAS[name].example)
    assert result == "#NUM!" and "found 12 market values to fit; the limit is 11" in str(problems[-1])


def test_limits_outside_a_cell():
    with pytest.raises(limits.OutOfRange, match=f"{limits.CRISIS_STEPS:,}"):
        lrmes.simulated_lrmes(_noise(300, 20), _noise(300, 1)[:, 0], paths=10**7)
    ratios = _noise(1001, 50)
    with pytest.raises(limits.OutOfRange, match="with Firth's correction; the limit"):
        logit.stepwise((ratios[:, 0] > 0) * 1.0, ratios, "auto", 0.05, 0.1)


_COSTLY = [
    *((f"DIF_{name}", {"draws": 200}) for name in ("TARGET", "RESULTS", "HISTOGRAM", "CONTRIBUTIONS")),
    *((name, {"draws": 200}) for name in ("DIF_SENSITIVITY", "DIF_CLOSED_FORM")),
    *((name, {}) for name in ("DIF_LDA", "MACRO_PCA", "EQUITY_CORRELATION", "LRMES_DCC", "SRISK_BANKS")),
    *((f"MERTON_{name}", {}) for name in ("KMV", "FIRMS", "SYSTEM")),
    ("PD_LOGIT_FIT", {"stepwise": True}),
    ("BSSI_ZSCORE", {"output": "weight_band"}),
]


def _twice(name, given):
    cache.clear()
    calls = []
    for _ in range(2):
        result, problems = FORMULAS[name].evaluate(**given)
        kept = {key: entry[0] for key, entry in cache._results.items()}
        calls.append((result, [(type(problem), str(problem)) for problem in problems], kept))
    (result, warnings, kept), (again, repeated, still) = calls
    assert not isinstance(result, str) and (again, repeated) == (result, warnings)
    assert kept and kept.keys() == still.keys() and all(still[key] is kept[key] for key in kept)


@pytest.mark.parametrize(("name", "options"), _COSTLY)
def test_a_repeated_call_calculates_nothing_and_warns_alike(name, options):
    given = example_of(FORMULAS[name])
    _twice(name, given | {"options": given["options"] | options})


def test_more_months_than_the_cache_has_places(monkeypatch):
    monkeypatch.setattr(cache, "MOST_RESULTS", 2)
    given = _market(1, 400, 1) | {"options": "method=simulated; months=3; paths=500; horizon=22; fall=0.05"}
    _twice("SRISK_BANKS", given)
