"""What the user is told when a package is broken, and that mending it is enough."""

import time
from contextlib import contextmanager

import pytest
from pyopenvba import interpreter as vba
from support.vba_excel import ExcelError
from wine.relay import BRIDGE, Relay, array

NAME = ExcelError(2029)
SRISK = ("SRISK", 900, 100, 0.45), pytest.approx(0.08 * 900 - 0.92 * 55)


@contextmanager
def hidden(path):
    away = path.rename(path.with_name("hidden"))
    try:
        yield
    finally:
        away.rename(path)


def taken_log(machine):
    (log,) = machine.home.rglob("FinStab-error.log")
    text = log.read_text(encoding="utf-8")
    log.unlink()
    return text


def test_an_absent_package_is_named_and_the_next_call_recovers(installed):
    with Relay(installed) as relay:
        with hidden(installed.packages / "scipy"):
            assert [relay.formula(*SRISK[0]), relay.formula("LRMES", 0.02)] == [NAME, NAME]
            assert "No module named 'scipy'" in relay.formula("FINSTAB_ERRORS")
            with pytest.raises(vba.VBARuntimeError, match="No module named 'scipy'") as told:
                relay.CallUDF(BRIDGE, "press", array("explain_errors"))
            assert "Traceback" not in str(told.value) and "release" not in str(told.value)
            assert "Traceback" in taken_log(installed)
        assert relay.formula(*SRISK[0]) == SRISK[1]


def test_a_half_loaded_package_recovers_in_a_new_process(installed):
    """As when a virus scanner takes one file."""
    with Relay(installed) as relay:
        with hidden(next(installed.packages.glob("numpy/linalg/_umath_linalg*.pyd"))):
            assert relay.formula(*SRISK[0]) == NAME
            assert "_umath_linalg" in taken_log(installed)
        time.sleep(5)
        assert relay.formula(*SRISK[0]) == SRISK[1]


def test_a_python_that_cannot_serve_logs_why_and_is_started_again(installed):
    with Relay(installed) as relay:
        with hidden(installed.packages / "win32com"):
            with pytest.raises(vba.VBARuntimeError, match="Python process exited"):
                relay.CallUDF(BRIDGE, "evaluate", array("LRMES", 0.02))
            assert "No module named 'win32com'" in taken_log(installed)
        assert relay.formula(*SRISK[0]) == SRISK[1]
