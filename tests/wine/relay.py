"""The real xlwings DLL and COM server, reached through relay.c with the VBA interpreter's own values."""

import io
import re
import struct
import subprocess
import threading
from unittest import mock

from pyopenvba import ExcelFile
from pyopenvba import interpreter as vba
from support import vba_excel

from finstab_xl.cells.values import as_grid
from finstab_xl.hosts.excel.interpreter import Interpreter

BRIDGE = "finstab_xl.hosts.excel.bridge"
_EMPTY, _INTEGER, _LONG, _DOUBLE, _CURRENCY, _DATE, _STRING, _ERROR, _BOOLEAN = 0, 2, 3, 5, 6, 7, 8, 10, 11
_ARRAY = 0x200C
_CVERR, _MISSING = 0x800A0000, 0x80020004
_SECONDS_FOR_A_CALL = 300


def _packed(value):
    def scalar(kind, form, content):
        return struct.pack(f"<I{form}", kind, content).ljust(12, b"\0")

    if isinstance(value, vba.VBAArray):
        bounds = [struct.pack("<Ii", last - first + 1, first) for first, last in value.bounds]
        return b"".join([struct.pack("<II", _ARRAY, len(bounds)), *bounds, *map(_packed, value.items)])
    if isinstance(value, str):
        units = value.encode("utf-16-le", "surrogatepass")
        return struct.pack("<II", _STRING, len(units) // 2) + units
    if value is vba.EMPTY:
        return scalar(_EMPTY, "q", 0)
    if value is vba.MISSING:
        return scalar(_ERROR, "I", _MISSING)
    if isinstance(value, vba.VBAErrorValue):
        return scalar(_ERROR, "I", _CVERR + value.number)
    if isinstance(value, vba.VBADate):
        return scalar(_DATE, "d", value.serial)
    if isinstance(value, vba.VBACurrency):
        return scalar(_CURRENCY, "q", int(value * 10_000))
    if isinstance(value, bool):
        return scalar(_BOOLEAN, "h", -value)
    if isinstance(value, vba.VBAInt):
        return scalar(_INTEGER, "h", value) if value.kind == "Integer" else scalar(_LONG, "i", value)
    return scalar(_DOUBLE, "d", value)


def _take(stream, form):
    return struct.unpack(form, stream.read(struct.calcsize(form)))


def _unpacked(stream):
    (kind,) = _take(stream, "<I")
    if kind == _STRING:
        return stream.read(2 * _take(stream, "<I")[0]).decode("utf-16-le", "surrogatepass")
    if kind == _ARRAY:
        sides = [_take(stream, "<Ii") for _ in range(*_take(stream, "<I"))]
        array = vba.VBAArray([(first, first + count - 1) for count, first in sides])
        array.items = [_unpacked(stream) for _ in array.items]
        return array
    data = io.BytesIO(stream.read(8))
    if kind == _LONG:
        return vba.VBAInt(*_take(data, "<i"))
    if kind == _BOOLEAN:
        return _take(data, "<h") != (0,)
    assert kind == _DOUBLE, f"the add-in expects no VARIANT of type {kind}"
    return _take(data, "<d")[0]


def array(*items):
    return vba.VBAArray([(0, len(items) - 1)], items=list(items))


def from_sheet(value):
    """An argument as the add-in sends a range."""
    if value is None:
        return vba.MISSING
    grid = as_grid(value, "argument")
    cells = [_cell(cell) for column in zip(*grid, strict=True) for cell in column]
    return vba.VBAArray([(1, len(grid)), (1, len(grid[0]))], items=cells)


def _cell(cell):
    if hasattr(cell, "year"):
        return vba.VBADate.from_datetime(cell)
    return vba.EMPTY if cell is None else float(cell) if type(cell) is int else cell


class Relay(vba.VBAObject):
    """Stands where Excel does. The DLL's path and the command line come from running the installed add-in's VBA."""

    def __init__(self, machine):
        with mock.patch.object(vba_excel, "Server", lambda: self):
            self.excel = vba_excel.Excel(machine.addin)
        with ExcelFile(machine.addin) as file:
            source = re.search(
                r"Function XLPyCommand\(.*?End Function", file.get_module("xlwings"), re.DOTALL
            )
        self.excel.app.add_module(source[0], name="Command")
        self.command = self.excel.call("XLPyCommand()")
        self.dll = self.excel.call("FinStabDllFolder()") + "\\" + Interpreter.current().dlls[1].name
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        self._process = machine.start(machine.drive / "relay.exe", **pipes)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            self._process.communicate(timeout=30)
        finally:
            self._process.kill()

    def invoke(self, method, *arguments):
        watchdog = threading.Timer(_SECONDS_FOR_A_CALL, self._process.kill)
        watchdog.start()
        try:
            self._process.stdin.write(
                b"".join(map(_packed, (self.dll, self.command, method, array(*arguments))))
            )
            self._process.stdin.flush()
            (code,), result = _take(self._process.stdout, "<i"), _unpacked(self._process.stdout)
        finally:
            watchdog.cancel()
        if code:
            raise vba.VBARuntimeError(code, result)
        return result

    @vba.method
    def CallUDF(self, *arguments):
        return self.invoke("CallUDF", *arguments)

    def formula(self, name, *arguments):
        """What a cell would show: from the formula's wrapper in VBA, through COM and back."""
        return vba_excel.shown(self.excel.app.interpreter.run(name, list(map(from_sheet, arguments))))
