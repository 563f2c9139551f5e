"""A failed import and an absent Excel are put in words. tests/wine has the same through the real server."""

import sys
import tempfile
from unittest import mock

import pytest
from support.pywin32_stubs import ComError, in_subprocess

from finstab_xl.errors import FinstabError
from finstab_xl.hosts.excel import places, session


def fail_half_way(folder):
    from finstab_xl.hosts.excel import bridge

    tempfile.tempdir = folder

    class Absent:
        def find_spec(self, name, *_):
            if name == "finstab_xl.udfs.merton":
                raise ModuleNotFoundError("No module named 'needed'", name="needed")

    with mock.patch.object(sys, "meta_path", [Absent(), *sys.meta_path]):
        # One formula is declared before the failure, and one would be after it.
        broken = [bridge.evaluate(name)[0][2] for name in ("DIF_TARGET", "SRISK", "FINSTAB_ERRORS")]
    return broken, bridge.evaluate("SRISK", 900.0, 100.0, 0.45)[0][2]


def test_a_failed_import_is_named_logged_and_tried_again(tmp_path):
    (early, late, explanation), mended = in_subprocess(fail_half_way, str(tmp_path))
    assert early == late == 2029  # #NAME?
    assert "No module named 'needed'" in explanation and "release" not in explanation
    assert "Traceback" in (tmp_path / "FinStab-error.log").read_text()
    assert mended == pytest.approx(0.08 * 900 - 0.92 * 55)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (ComError(-2147221005, "Invalid class string", None, None), "^Excel is not installed"),
        (
            ComError(-2146959355, "Server execution failed", None, None),
            r"\(Server execution failed, code 80080005\)",
        ),
        (ComError(-2147352567, "Exception", (0, "Excel", "No licence", None, 0, 0), None), r"\(No licence\)"),
    ],
)
def test_an_excel_that_does_not_start(tmp_path, monkeypatch, fault, words):
    (tmp_path / "FinStab.xlam").touch()
    monkeypatch.setattr(places, "system", lambda: "win32")
    monkeypatch.setattr(places, "startup_folder", lambda: tmp_path)
    monkeypatch.setattr(session, "load_xlwings", lambda: mock.Mock(App=mock.Mock(side_effect=fault)))
    with pytest.raises(FinstabError, match=words), session.separate_excel():
        pass
