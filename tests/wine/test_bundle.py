"""The bundle's whole life, for a user with no Python: build, unzip, install, calculate, upgrade, uninstall."""

import hashlib
import re
import shutil
import zipfile

import pytest
from support.reports import ReadReport
from wine.relay import Relay

SRISK = ("SRISK", 900, 100, 0.45), pytest.approx(0.08 * 900 - 0.92 * 55)


@pytest.fixture(scope="module")
def bundle(machine, tmp_path_factory):
    """Built offline, by the installed package."""
    target = tmp_path_factory.mktemp("bundle") / "FinStab.zip"
    machine.finstab("bundle", "--python", machine.embeddable, "--wheels", machine.wheels, "-o", target)
    return target


@pytest.fixture
def home(machine):
    folder = machine.home / "AppData/Local/Programs/FinStab"
    yield folder
    shutil.rmtree(folder.parent, ignore_errors=True)
    machine.addin.unlink(missing_ok=True)


@pytest.fixture
def unzipped(machine, bundle):
    folder = machine.home / "Téléchargements (2)/José O'Neil & Co"
    shutil.unpack_archive(bundle, folder)
    yield folder / "FinStab"
    shutil.rmtree(folder.parent)


def double_click(machine, script, check=True):
    return machine.run("cmd", "/c", script.name, cwd=script.parent, check=check)


def test_what_it_holds(bundle):
    print(f"{bundle.stat().st_size / 1e6:.1f} MB")
    assert bundle.stat().st_size < 80e6
    with zipfile.ZipFile(bundle) as archive:
        names = [name.removeprefix("FinStab/") for name in archive.namelist()]
    unwanted = r"xlwings/pro/|xlwingslib|LICENSE_PRO|ucrtbase|bcryptprim|site-packages/(pandas|pip|_?pytest)"
    assert [name for name in names if re.search(unwanted, name)] == []
    packages = {
        found[1] for name in names if (found := re.search(r"site-packages/(\w+)-[^/]*\.dist-info/", name))
    }
    licensed = {name.split("/")[1].replace("-", "_") for name in names if name.startswith("licences/")}
    assert (
        licensed - {"python"} == {name.lower() for name in packages} - {"finstab_xl"} >= {"pywin32", "scipy"}
    )
    # Explorer unzips no path over 260 characters, and Downloads takes some of them.
    assert max(map(len, names)) < 160


def test_install_calculate_upgrade_and_uninstall(machine, unzipped, home):
    said = double_click(machine, unzipped / "Install.cmd").text
    assert "No faults found" in said and "press Self-test" in said

    # The next release: another number, and one file fewer.
    init = "python/Lib/site-packages/finstab_xl/__init__.py"
    before = (unzipped / init).read_bytes()
    after = re.sub(rb'__version__ = ".*"', b'__version__ = "99.0"', before)
    (unzipped / init).write_bytes(after)
    assert (
        "__init__.py is missing or damaged"
        in double_click(machine, unzipped / "Upgrade.cmd", check=False).text
    )
    hashes = (unzipped / "SHA256SUMS.txt").read_text(encoding="utf-8")
    hashes = hashes.replace(hashlib.sha256(before).hexdigest(), hashlib.sha256(after).hexdigest())
    (unzipped / "SHA256SUMS.txt").write_text(re.sub(r".*  README.txt\n", "", hashes), encoding="utf-8")

    with Relay(machine) as excel:
        assert "\\Programs\\FinStab\\python\\python.exe" in excel.command
        assert excel.formula(*SRISK[0]) == SRISK[1]
        for script in ("Upgrade.cmd", "Uninstall.cmd"):
            refused = double_click(machine, unzipped / script, check=False)
            assert refused.code == 1 and "Close Excel" in refused.text
    assert (home / init).read_bytes() == before and list(home.parent.iterdir()) == [home]

    (home / "mine.xlsx").write_text("saved here by the user")
    said = double_click(machine, unzipped / "Upgrade.cmd").text
    assert "Release 99.0" in said and "No faults found" in said
    assert not (home / "README.txt").exists() and list(home.parent.iterdir()) == [home]
    shutil.rmtree(unzipped)
    with Relay(machine) as excel:
        assert excel.formula(*SRISK[0]) == SRISK[1]
    assert "No faults found" in double_click(machine, home / "Doctor.cmd").text
    assert "99.0" in machine.run("cmd", "/c", "finstab-xl.cmd", "--version", cwd=home).text
    example = "python/Lib/site-packages/finstab_xl/_data/workbooks/stress_test.xlsx"
    report = home / "board.docx"
    machine.run("cmd", "/c", "finstab-xl.cmd", "report", example, "-o", report.name, cwd=home)
    assert "9 of 23 banks fall short" in ReadReport(report).text()
    report.unlink()

    assert "FinStab is removed" in double_click(machine, home / "Uninstall.cmd").text
    assert [file.name for file in home.iterdir()] == ["mine.xlsx"]
    assert not machine.addin.exists()
