"""The interbank formulas against R's NetworkRiskMeasures and systemicrisk. See tests/data/interbank.md."""

import csv
from pathlib import Path

import numpy as np
import pytest
from support.options import close, columns

from finstab_xl.models.network.contagion import cascade_after
from finstab_xl.udfs import INTERBANK_CLEARING, INTERBANK_CONTAGION, INTERBANK_MATRIX

DATA = Path(__file__).parents[1] / "data"
METHODS = {"cascade": "threshold", "debtrank": "debtrank", "single_hit": "debtrank_single_hit"}


def rows_of(file):
    with file.open(encoding="utf-8") as stream:
        return list(csv.reader(stream))


def answers(name, *case):
    header, *rows = rows_of(DATA / name)
    found = columns([header, *(row for row in rows if row[: len(case)] == list(case))])
    return {key: np.array(cells, float) for key, cells in found.items() if cells[0][0] in "-0123456789"}


def test_the_seven_banks_of_anand_craig_and_von_peter():
    expected = np.array([row[1:] for row in rows_of(DATA / "max_entropy_7_banks.csv")[1:]], float)
    found = INTERBANK_MATRIX([7, 5, 3, 1, 3, 0, 1], [4, 5, 5, 0, 0, 2, 4])
    assert np.array(found) == pytest.approx(expected, abs=1e-6)


@pytest.mark.public_data
@pytest.mark.parametrize("network", ["sparse", "max_entropy"])
@pytest.mark.parametrize("method", METHODS)
def test_contagion(public_data, network, method):
    banks = rows_of(public_data / "interbank_125_banks.csv")
    loans = rows_of(public_data / "interbank_125_exposures.csv")
    if network == "max_entropy":
        loans = INTERBANK_MATRIX([row[:2] for row in banks], [[row[2]] for row in banks])
    found = columns(INTERBANK_CONTAGION(banks, loans, f"method={method}"))
    expected = answers("contagion_networkriskmeasures.csv", network, METHODS[method])
    assert found["further_failures"] == expected["additional_defaults"].tolist()
    assert found["further_stress"] == pytest.approx(expected["additional_stress"], abs=1e-6)
    close(found["further_loss"], expected["additional_losses"], rel=1e-6)


@pytest.mark.public_data
def test_the_cascade_after_one_failure(public_data):
    """That of the stress test, which may start from many."""
    capital = np.array([row[3] for row in rows_of(public_data / "interbank_125_banks.csv")[1:]], float)
    loans = np.zeros((125, 125))
    for lender, borrower, amount in rows_of(public_data / "interbank_125_exposures.csv")[1:]:
        loans[int(lender[1:]) - 1, int(borrower[1:]) - 1] = float(amount)
    found = [cascade_after(loans, capital, first, 1) for first in np.eye(125, dtype=bool)]
    expected = answers("contagion_networkriskmeasures.csv", "sparse", "threshold")
    assert [(rounds > 0).sum() for _, rounds in found] == expected["additional_defaults"].tolist()
    close([losses.sum() for losses, _ in found], expected["additional_losses"], rel=1e-6)


@pytest.mark.public_data
@pytest.mark.parametrize("shock", ["0.06", "0.08"])
@pytest.mark.parametrize("kept", ["1", "0.9"])
def test_clearing(public_data, shock, kept):
    expected = answers("clearing_systemicrisk.csv", shock, kept, kept)
    sides = zip(expected["external_assets_before"], expected["external_liabilities"], strict=True)
    banks = [["bank", "external_assets", "external_liabilities"]]
    banks += [[f"b{number}", *own] for number, own in enumerate(sides, 1)]
    loans = rows_of(public_data / "interbank_125_exposures.csv")
    found = columns(INTERBANK_CLEARING(banks, loans, shock, f"alpha={kept}; beta={kept}"))
    assert found["defaults"] == expected["defaults"].tolist()
    close(found["payment"], expected["payment"])
