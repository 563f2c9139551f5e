"""Fixtures for every test, and the rule that nothing may skip where everything is installed."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public_data():
    """The folder of real data, which is licensed apart from the project."""
    folder = Path(os.environ.get("FINSTAB_PUBLIC_DATA", ROOT.parent / "shared" / "public-data"))
    if not folder.is_dir():
        pytest.skip("the real data is absent: set FINSTAB_PUBLIC_DATA to its folder")
    return folder


@pytest.fixture(scope="session", autouse=True)
def _private_libreoffice_profile(tmp_path_factory):
    """No test may install into, or even read, the profile of whoever runs it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FINSTAB_LIBREOFFICE_PROFILE", str(tmp_path_factory.mktemp("libreoffice")))
        yield


@pytest.fixture(scope="session")
def libreoffice():
    """The installed program. Only its absence or age skips a test; a failure to start does not."""
    from finstab_xl.errors import FinstabError
    from finstab_xl.hosts.calc import program

    try:
        found = program.find_or_fail()
        found.require_recent()
    except FinstabError as reason:
        pytest.skip(str(reason))
    return found


@pytest.fixture(scope="session")
def office(libreoffice):
    """A running private LibreOffice with the extension."""
    from finstab_xl.hosts.calc.session import Session

    with Session() as session:
        yield session


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "libreoffice" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.libreoffice)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("FINSTAB_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"FINSTAB_NO_SKIPS is set, and this test skipped: {report.longrepr}"
    return report
