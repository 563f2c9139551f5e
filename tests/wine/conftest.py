"""These tests run under Wine, in the prefix that .ci/wine makes."""

import os
import shutil
from pathlib import Path

import pytest
from wine.machine import Machine

collect_ignore = ["inside"]  # for Windows Python: see test_inside.py


@pytest.fixture(scope="session")
def machine(tmp_path_factory):
    """A copy of the prefix for each pytest process, since tests install and break things in it."""
    folder = os.environ.get("FINSTAB_WINE")
    if not folder:
        pytest.skip("the Windows side was not run under Wine: .ci/wine does that")
    copy = Machine(folder).copy(tmp_path_factory.mktemp("wine"))
    with copy as running:
        yield running
    shutil.rmtree(copy.folder)


@pytest.fixture(scope="session")
def addin(machine):
    machine.finstab("install")
    return machine.addin.read_bytes()


@pytest.fixture(scope="module")
def installed(machine, addin):
    """The machine, with the add-in of the Python that pip installed the wheel in."""
    machine.addin.write_bytes(addin)
    yield machine
    machine.addin.unlink(missing_ok=True)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(Path(__file__).parent):
            item.add_marker(pytest.mark.wine)
