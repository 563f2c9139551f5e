"""What the simulation knows while it runs: its progress, and the error that tells it when to stop."""

import numpy as np
import pytest
from support.fund_exact import illustrative

from finstab_xl.models.fund import Settings, simulate
from finstab_xl.models.fund.simulation import Case, Sampler


@pytest.mark.parametrize("workers", [1, 2])
def test_progress_rises_from_nothing_to_all(workers):
    shares = []
    settings = Settings(sampling="plain", draws=400_000)
    simulate(illustrative(), settings, 0.99, progress=shares.append, workers=workers)
    assert shares == sorted(shares) and len(set(shares)) > 2
    assert 0 <= shares[0] < shares[-1] == 1


def test_the_error_of_the_expected_shortfall_is_its_scatter_over_seeds():
    portfolio, found = illustrative(), []
    for seed in range(30):
        case = Case(portfolio, Settings(draws=16_384, seed=seed), 0.99)
        Sampler(case, None, 1).settle(case)
        found.append((case.estimate.shortfall, case.estimate.shortfall_error))
    shortfalls, errors = np.transpose(found)
    assert np.sqrt((errors**2).mean()) == pytest.approx(shortfalls.std(ddof=1), rel=3 / np.sqrt(2 * 29))
