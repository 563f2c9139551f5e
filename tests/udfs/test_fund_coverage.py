"""DIF_COVERAGE against simulated depositors, numerical integrals and a published figure."""

import csv

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support.options import close, columns

from finstab_xl import udfs

HEADER = ["up_to", "depositors", "amount"]
EDGES = [1e3, 1e4, 5e4, 2e5, 1e6]
RANDOM = np.random.default_rng(5)
BALANCES = {
    "lognormal": RANDOM.lognormal(9, 2.2, 50_000),
    "pareto": 300 * RANDOM.pareto(0.8, 50_000),
    "bunched at the edges": RANDOM.choice([*EDGES, 1000.01, 50_000.01, 1_000_000.01, 0.01], 2000),
    "all alike": np.full(50, 30_000.0),
    "few": RANDOM.lognormal(11, 2, 9),
}


def banded(balances):
    band = np.searchsorted(EDGES, balances)
    rows = zip(
        [*EDGES, None], np.bincount(band, minlength=6).tolist(), np.bincount(band, balances, 6), strict=True
    )
    return [HEADER, *map(list, rows)]


@pytest.mark.parametrize("balances", BALANCES.values(), ids=list(BALANCES))
def test_exact_at_edges_and_bounded_between(balances):
    found = columns(udfs.DIF_COVERAGE(banded(balances), EDGES))
    exact = np.minimum.outer(EDGES, balances).sum(axis=1)
    for name in ("insured_deposits", "insured_low", "insured_high"):
        close(found[name], exact, 1e-12)
    close(found["value_share"], exact / balances.sum())
    close(found["depositor_share"], np.greater_equal.outer(EDGES, balances).mean(axis=1))

    levels = np.geomspace(20, 3e7, 60)
    found = columns(udfs.DIF_COVERAGE(banded(balances), levels.tolist()))
    low, high = np.array(found["insured_low"]) * (1 - 1e-12), np.array(found["insured_high"]) * (1 + 1e-12)
    for insured in (np.minimum.outer(levels, balances).sum(axis=1), np.array(found["insured_deposits"])):
        assert ((low <= insured) & (insured <= high)).all()
    assert np.diff(found["depositor_share"]).min() >= -1e-9


@pytest.mark.parametrize("name", ["lognormal", "pareto"])
def test_the_estimate_is_close_for_smooth_balances(name):
    levels, balances = np.geomspace(1e3, 1e6, 40), BALANCES[name]
    found = columns(udfs.DIF_COVERAGE(banded(balances), levels.tolist()))
    close(found["insured_deposits"], np.minimum.outer(levels, balances).sum(axis=1), 0.02)
    assert found["depositor_share"] == approx(np.greater_equal.outer(levels, balances).mean(axis=1), abs=0.02)


@pytest.mark.parametrize(
    "law",
    [
        stats.powerlaw(0.4, scale=100),
        stats.truncpareto(1.3, 8, scale=20),
        stats.loguniform(20, 90),
        stats.pareto(2.5, scale=20),
    ],
)
def test_a_power_law_is_recovered(law):
    low, high = law.support()
    bands = [HEADER, *[[low, 0, 0]] * bool(low), [high if high < np.inf else None, 1000, 1000 * law.mean()]]
    found = columns(udfs.DIF_COVERAGE(bands, 50))
    close(found["insured_deposits"], 1000 * (law.expect(ub=50) + 50 * law.sf(50)), 1e-7)
    close(found["depositor_share"], law.cdf(50), 1e-7)


def test_banks_in_any_order_with_their_own_bands():
    bands = [
        ["bank", *HEADER],
        ["B", "and above", 2, 900],
        ["A", 100, 5, 200],
        ["B", 100, 8, 400],
        ["C", 100, 0, 0],
    ]
    found = columns(udfs.DIF_COVERAGE(bands, 100))
    assert (found["bank"], found["insured_deposits"]) == (["B", "A", "C"], [600, 200, 0])
    assert found["depositor_share"] == [0.8, 1, ""]


@pytest.mark.parametrize("top", [None, "Above 200", "> 200"])
@pytest.mark.parametrize("total", [[], [["Total", 40, 6000]]])
def test_a_top_band_that_equals_the_rest_is_no_total(top, total):
    bands = [HEADER, [100, 20, 1000], [200, 14, 2000], [top, 6, 3000], *total]
    close(udfs.DIF_COVERAGE(bands, 200)[1], [200, 4200, 4200, 4200, 0.7, 0.85])


@pytest.mark.parametrize(
    ("rows", "limit", "words"),
    [
        ([[100, 10, 0.5], [None, 2, 0.9]], 100, "set amount_unit"),
        ([[100, 10, 0.0005], [500, 2, 0.0009]], 100, "set amount_unit"),
        ([[100, 10, 500], [100, 2, 150]], 100, "100 again"),
        ([[100, 10, 500], [None, 2, 900], [None, 12, 1400]], 100, "second top band"),
        ([[100, 10, 500], ["#N/A", 2, 900]], 100, "#N/A"),
        ([[100, 0, 500], [None, 2, 900]], 100, "those who hold"),
        ([[100, 10, None], [None, 2, 900]], 100, "found a blank"),
        ([[100, 10, 1004], [None, 2, 900]], 100, "taken as rounded"),
        ([[100, 10, 500], [None, 2, 9000]], 1000, "quote the bounds"),
        ([[1e6, 10, 5e6], [None, 2, 9e6]], 5, "in the unit of up_to"),
        ([[100, 10, 500]], list(range(1, 1002)), "the limit is 1,000"),
    ],
)
def test_what_it_says(rows, limit, words):
    assert words in udfs.FINSTAB_CHECK("DIF_COVERAGE", [HEADER, *rows], limit)


@pytest.mark.public_data
def test_indonesias_published_cover(public_data):
    with (public_data / "lps_coverage_2023.csv").open() as file:
        months = [
            {name: float(cell) for name, cell in row.items() if name != "month"}
            for row in csv.DictReader(file)
        ]
    assert len(months) == 2
    for month in months:
        limit, above, whole = (
            month["limit_rp_bn"],
            month["accounts_above_limit"],
            month["fully_insured_rp_tn"],
        )
        bands = [
            ["up_to", "accounts", "amount"],
            [limit, month["total_accounts_m"] * 1e6 - above, whole],
            [None, above, month["total_rp_tn"] - whole],
        ]
        found = columns(udfs.DIF_COVERAGE(bands, limit, "amount_unit=1000"))
        assert round(found["insured_deposits"][0] - whole) == month["partly_insured_rp_tn"]
        assert "expected depositors" in udfs.FINSTAB_CHECK("DIF_COVERAGE", bands, limit, "amount_unit=1000")
