"""These tests run under Wine, in the prefix that .ci/wine makes."""

import os
from pathlib import Path

import pytest
from wine.machine import Machine

collect_ignore = ["inside"]  # for Windows Python: see test_inside.py


@pytest.fixture(scope="session")
def machine():
    folder = os.environ.get("FINSTAB_WINE")
    if not folder:
        pytest.skip("the Windows side was not run under Wine: .ci/wine does that")
    with Machine(folder) as running:
        yield running


@pytest.fixture(scope="module")
def installed(machine):
    """The machine, with the add-in of the Python that pip installed the wheel in."""
    machine.finstab("install")
    yield machine
    machine.addin.unlink(missing_ok=True)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(Path(__file__).parent):
            item.add_marker(pytest.mark.wine)
