"""What a caller is told while the simulation runs."""

import pytest
from support.fund_exact import illustrative

from finstab_xl.models.fund import Settings, simulate


@pytest.mark.parametrize("workers", [1, 2])
def test_progress_rises_from_nothing_to_all(workers):
    shares = []
    settings = Settings(sampling="plain", draws=400_000)
    simulate(illustrative(), settings, 0.99, progress=shares.append, workers=workers)
    assert shares == sorted(shares) and len(set(shares)) > 2
    assert 0 <= shares[0] < shares[-1] == 1
