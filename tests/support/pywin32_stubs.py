"""Stand-ins for pywin32, so that xlwings' real Windows code runs on any system.

They change `sys.modules` and xlwings for good, so use them only in a process of their own:

    def scenario():
        import xlwings  # the Windows side: real decorators, converters and CallUDF
        return ...

    def test_it():
        assert in_subprocess(scenario) == ...
"""

import atexit
import ctypes
import datetime
import inspect
import pickle
import runpy
import subprocess
import sys
import tempfile
import types
from pathlib import Path
from unittest import mock

_MODULES = """pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com
    win32com.client win32com.server win32com.server.dispatcher win32com.server.exception win32com.server.policy
    win32com.server.util"""


class ComError(Exception):
    @property
    def hresult(self):
        return self.args[0]


class Time(datetime.datetime):
    """pywintypes.datetime, the subclass in which a date arrives."""


def install():
    """Import xlwings as Windows would, over the stand-ins, and return it."""
    if "xlwings" in sys.modules:
        raise RuntimeError(
            "xlwings is already imported: use in_subprocess, and import it inside the function"
        )
    _replace_pywin32()
    with mock.patch.multiple(ctypes, create=True, oledll=mock.Mock(), windll=mock.Mock(), PyDLL=mock.Mock()):
        import xlwings
        from xlwings import _xlwindows, com_server, udfs

    # It would list the machine's Excel processes at exit, and end some.
    atexit.unregister(_xlwindows.cleanup)
    if "excel" not in [engine.name for engine in xlwings.engines]:
        xlwings.engines.add(xlwings.Engine(impl=_xlwindows.engine))
    xlwings.engines.active = xlwings.Engine(impl=_xlwindows.engine)
    xlwings.func, xlwings.arg, xlwings.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
    xlwings.serve = com_server.serve
    return xlwings


def _replace_pywin32():
    for name in _MODULES.split():
        sys.modules[name] = module = mock.MagicMock(name=name, __file__=name, __spec__=None)
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(sys.modules[parent], child, module)
    pywintypes, pythoncom, client = (sys.modules[n] for n in ("pywintypes", "pythoncom", "win32com.client"))
    pywintypes.TimeType = Time
    pywintypes.IID = str
    pywintypes.com_error = pywintypes.error = pythoncom.com_error = pythoncom.ole_error = ComError
    client.Dispatch = lambda com_object, **_: com_object
    for name in ("CDispatch", "CoClassBaseClass", "DispatchBaseClass"):
        setattr(client, name, type(name, (), {}))
    sys.modules["win32com.server.util"].unwrap = _refuse_to_unwrap
    sys.modules["win32com.server.exception"].COMException = type("COMException", (ComError,), {})
    sys.modules["win32timezone"].TimeZoneInfo = types.SimpleNamespace(utc=lambda: datetime.UTC)
    sys.modules["win32process"].GetWindowThreadProcessId = lambda hwnd: (1, 1)


def _refuse_to_unwrap(value):
    raise ValueError("not a Python COM object")


def in_subprocess(function, *arguments):
    """Call a top-level function of a test file in a fresh Python with the stand-ins, and return its result.

    The file is run again there, after `install`. Arguments and the result must pickle.
    """
    with tempfile.TemporaryDirectory() as folder:
        message = Path(folder) / "message"
        message.write_bytes(pickle.dumps((inspect.getfile(function), function.__name__, arguments)))
        done = subprocess.run(
            [sys.executable, "-m", "support.pywin32_stubs", str(message)],
            cwd=Path(__file__).resolve().parents[1],
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return pickle.loads(message.read_bytes())


def _answer(message):
    install()
    file, name, arguments = pickle.loads(message.read_bytes())
    message.write_bytes(pickle.dumps(runpy.run_path(file)[name](*arguments)))


if __name__ == "__main__":
    sys.modules["support.pywin32_stubs"] = sys.modules[__name__]  # one ComError, however it is reached
    _answer(Path(sys.argv[1]))
