"""Speed of the fund simulation, as ratios from one run."""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import ndtri

from benchmarks.timing import Figure, seconds, skipped, uncached
from finstab_xl import udfs
from finstab_xl.books.kit.whole import example_sheets
from finstab_xl.books.target_fund import BOOK
from finstab_xl.books.target_fund.example import FUND_DATA, fund_table
from finstab_xl.jobs.memory import LaidOut
from finstab_xl.jobs.run import run_job
from finstab_xl.models.fund import Portfolio, Recoveries, Settings, loss_given_failure, simulate

BANKS = FUND_DATA / "dif_banks_illustrative.csv"
CONFIDENCE = 0.9997


def illustrative_portfolio() -> Portfolio:
    banks = np.genfromtxt(BANKS, delimiter=",", names=True)
    columns = ["total_deposits", "insured_deposits", "cash", "risk_assets", "investments", "physical_assets"]
    deposits, insured, cash, risk, investments, physical = (banks[name] for name in columns)
    loss = loss_given_failure(deposits, insured, cash, risk, investments, physical, Recoveries())
    pd, rho = np.full(loss.size, 0.0182), np.full(loss.size, 0.4542)
    return Portfolio(loss, pd, rho, deposits, banks["interbank_borrowing"], banks["total_assets"])


def invented_portfolio(banks: int) -> Portfolio:
    """A PD and a correlation per bank, and an interbank market: the slowest kind of portfolio."""
    random = np.random.default_rng(0)
    deposits = random.lognormal(5, 1.5, banks)
    pd, rho = random.uniform(0.002, 0.04, banks), random.uniform(0.1, 0.5, banks)
    return Portfolio(
        0.08 * deposits, pd, rho, deposits, deposits * random.uniform(0, 0.2, banks), 1.4 * deposits
    )


def plain_numpy(portfolio: Portfolio, draws: int, seed: int = 0) -> float:
    """The paper's method as one would write it in NumPy, in chunks that fit the cache."""
    random = np.random.default_rng(seed)
    borrowing, assets = portfolio.interbank_borrowing, portfolio.total_assets
    assert borrowing is not None and assets is not None
    line = 0.9 * ndtri(portfolio.pd)
    dependent = borrowing >= 0.1 * assets
    size = max(1, 2**17 // portfolio.loss.size)
    losses = []
    for start in range(0, draws, size):
        rows = min(size, draws - start)
        returns = random.standard_normal((rows, portfolio.loss.size))
        returns *= np.sqrt(1 - portfolio.rho)
        returns += random.standard_normal((rows, 1)) * np.sqrt(portfolio.rho)
        failed = returns <= line
        failed[failed @ borrowing >= 0.3 * borrowing.sum()] |= dependent
        losses.append(failed @ portfolio.loss)
    target = np.quantile(np.concatenate(losses), CONFIDENCE, method="inverted_cdf")
    return float(target / portfolio.total_deposits.sum())


def variance_times_seconds(target: Callable[[int], float], seeds: int) -> float:
    """In proportion to the time that a given error takes."""
    start = time.perf_counter()
    targets = [target(seed) for seed in range(seeds)]
    return float(np.var(targets, ddof=1)) * (time.perf_counter() - start) / seeds


def peak_megabytes(run: Callable[[], object]) -> float:
    tracemalloc.start()
    try:
        run()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def beside_creditriskengine(portfolio: Portfolio, table: list[list[object]]) -> list[Figure]:
    """That package has credit failures only, so ours are limited to them too."""
    try:
        from creditriskengine.portfolio.copula import credit_var, simulate_single_factor
    except ImportError:
        return [skipped("creditriskengine")]
    shares = portfolio.loss / portfolio.total_deposits.sum()

    def theirs(draws: int, seed: int = 0) -> float:
        losses = simulate_single_factor(portfolio.pd, np.ones(shares.size), shares, 0.4542, draws, seed)
        return credit_var(losses, CONFIDENCE)

    def ours(seed: int = 0) -> float:
        options = f"liquidity_band=1; systemic=FALSE; seed={seed}"
        return uncached(udfs.DIF_TARGET, table, 0.0182, 0.4542, None, options)

    np.testing.assert_allclose(theirs(1_000_000), ours(), rtol=0.03)
    million = seconds(partial(theirs, 1_000_000)) / seconds(ours, 15)
    same_error = variance_times_seconds(partial(theirs, 200_000), 60) / variance_times_seconds(ours, 100)
    return [
        ("23 banks, credit failures: times faster than a million draws of creditriskengine", million, ""),
        ("23 banks, credit failures, same error: times faster than creditriskengine", same_error, ""),
    ]


def measure() -> list[Figure]:
    small, medium, large = illustrative_portfolio(), invented_portfolio(500), invented_portfolio(5000)

    def run(portfolio: Portfolio, draws: int | None = None) -> Callable[[], object]:
        return partial(simulate, portfolio, Settings(draws=draws))

    table = fund_table(BANKS.name)
    default = seconds(partial(uncached, udfs.DIF_TARGET, table, 0.0182, 0.4542), 15)
    repeated = seconds(partial(udfs.DIF_TARGET, table, 0.0182, 0.4542), 15)
    million = seconds(partial(plain_numpy, small, 1_000_000))
    ours = variance_times_seconds(
        lambda seed: udfs.DIF_TARGET(table, 0.0182, 0.4542, None, f"seed={seed}"), 100
    )
    plain = variance_times_seconds(partial(plain_numpy, small, 200_000), 60)
    many_banks = seconds(run(large, 100_000))
    many_banks_plain = seconds(partial(plain_numpy, large, 100_000), 1)
    more_draws = seconds(run(small, 10_000_000), 7) / seconds(run(small, 1_000_000), 15)
    workbook = LaidOut("target_fund.xlsx", example_sheets(BOOK))
    study = seconds(partial(uncached, run_job, "fund", workbook, live=False), 5)
    return [
        ("23 banks, the full study: cost in plain NumPy runs of a million draws", study / million, "< 3"),
        (
            "23 banks, default DIF_TARGET: times faster than a million plain NumPy draws",
            million / default,
            ">= 40",
        ),
        ("23 banks, same error: times faster than plain NumPy", plain / ours, ">= 200"),
        *beside_creditriskengine(small, table),
        ("23 banks, DIF_TARGET repeated: times faster than its first call", default / repeated, ""),
        ("5,000 banks, 100,000 draws: times faster than plain NumPy", many_banks_plain / many_banks, ">= 4"),
        (
            "5,000 banks, 100,000 draws: MB allocated at the peak",
            peak_megabytes(run(large, 100_000)),
            "< 500",
        ),
        ("Cost of 5,000 banks over 500", many_banks / seconds(run(medium, 100_000)), "<= 12"),
        ("Cost of 10 million draws over 1 million", more_draws, "<= 12"),
    ]
