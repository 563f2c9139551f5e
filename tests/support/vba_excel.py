"""The built add-in's VBA, run by pyopenvba and joined to xlwings' real COM server object.

Only the DLL and COM's marshalling are imitated. Use it under `pywin32_stubs.in_subprocess`.
"""

import datetime
from dataclasses import dataclass
from decimal import Decimal

from pyopenvba import ExcelFile
from pyopenvba import interpreter as vba
from pyopenvba.apps.excel import ExcelApplication, Workbook
from pyopenvba.interpreter._objects import MemberSpec
from pyopenvba.interpreter._preprocess import strip_directives

from support.pywin32_stubs import Time

_DAY_ZERO = Time(1899, 12, 30, tzinfo=datetime.UTC)
_DISP_E_PARAMNOTFOUND = -2147352572

# In place of the xlwings module, whose calls into the DLL cannot run here.
_DLL = """
Public Server As Object
Public Starts As Long
Public Function XLPy()
    Starts = Starts + 1
    If Server Is Nothing Then Err.Raise 1000, Description:="Could not create Python process."
    Set XLPy = Server
End Function
Public Sub UseServer(ByVal given As Object)
    Set Server = given
End Sub
"""


@dataclass(frozen=True)
class ExcelError:
    number: int


def to_python(value):
    """A VARIANT as pywin32 delivers it."""
    if isinstance(value, vba.VBAArray):
        cells = [to_python(item) for item in value.elements()]
        if value.dimensions == 1:
            return tuple(cells)
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        return tuple(tuple(cells[row::height]) for row in range(height))
    if value is vba.MISSING:
        return _DISP_E_PARAMNOTFOUND
    if value is vba.EMPTY or value is vba.NOTHING:
        return None
    if isinstance(value, vba.VBAErrorValue):
        return 0x800A0000 + value.number - 2**32
    if isinstance(value, vba.VBADate):
        # To the millisecond. Before day zero the time of day still counts forward.
        days = int(value.serial)
        return _DAY_ZERO + datetime.timedelta(days, milliseconds=round(abs(value.serial - days) * 86_400_000))
    if isinstance(value, vba.VBACurrency):
        return Decimal(vba.to_text(value))
    return int(value) if isinstance(value, vba.VBAInt) else value


def to_vba(value):
    """What pywin32 makes of a Python result. It takes no type that is not listed here."""
    if isinstance(value, list):
        return vba.VBAArray([(0, len(value) - 1)], items=[to_vba(item) for item in value])
    if type(value) is int:
        return vba.VBAInt(value, "Long")
    assert type(value) in (float, str, bool), value
    return value


def shown(value):
    """A function's result as the sheet gets it: a scalar or a list of rows."""
    if isinstance(value, vba.VBAArray):
        (top, bottom), (left, right) = value.bounds
        return [[shown(value.get([r, c])) for c in range(left, right + 1)] for r in range(top, bottom + 1)]
    return ExcelError(value.number) if isinstance(value, vba.VBAErrorValue) else value


class _Held(vba.VBAObject):
    def __init__(self, held):
        self.held = held


class Server(vba.VBAObject):
    def __init__(self):
        from xlwings.com_server import XLPython

        self.real = XLPython()
        self.calls = []

    @vba.method
    def CallUDF(self, *arguments):
        self.calls.append([to_python(argument) for argument in arguments])
        return to_vba(self.real.CallUDF(*self.calls[-1]))

    @vba.method
    def Module(self, name):
        return _Held(__import__(name, fromlist=["_"]))

    @vba.method
    def SetAttr(self, module, name, value):
        self.real.SetAttr(module.held, name, value)
        return vba.EMPTY


class _Toolbar(vba.VBAObject):
    """Its controls are disabled in the function wizard, and also while a file opens (xlwings issue 1574)."""

    wizard_open = file_opening = False

    @vba.method
    def Controls(self, index):
        return self

    @vba.member
    def Enabled(self):
        return not (self.wizard_open or self.file_opening)


class Excel:
    """An Excel with the add-in loaded and, unless told otherwise, one empty workbook."""

    def __init__(self, addin, server=True, workbook=True, mac=False):
        self.app = ExcelApplication()
        if workbook:
            self.app.add_workbook()
        with ExcelFile(addin) as file:
            for name in file.module_names():
                if name.startswith("FinStab"):
                    source = strip_directives(file.get_module(name), constants={"Mac": mac})
                    self.app.add_module(source, name=name)
        self.app.add_module(_DLL, name="xlwings")
        self.toolbar = self.app.application.toolbar = _Toolbar()
        self.pretend(self.app.application, "CommandBars", lambda application, _: application.toolbar)
        self.pretend(Workbook, "IsAddin", lambda *_: False)
        self.pretend(Workbook, "LinkSources", lambda *_: vba.EMPTY)
        self.server = Server()
        if server:
            self.app.interpreter.run("UseServer", [self.server])

    def run(self, statements, result="Empty"):
        """Run lines of VBA, then give the value of one expression."""
        name = f"Probe{len(self.app.interpreter.modules)}"
        self.app.add_module(
            f"Function {name}()\n{statements}\n{name} = {result}\nEnd Function", name=f"{name}M"
        )
        return shown(self.app.interpreter.run(name))

    def call(self, expression):
        return self.run("", expression)

    def watch_ranges(self, uncalculated=()):
        """These (row, column) cells now have no value yet. Gives the list of bulk reads that follow."""
        kind, reads = type(self.app.application.vba_get("Range", ["A1"])), []
        real = vars(kind).get("_unwatched") or kind.vba_get
        kind._unwatched = real

        def get(cells, name, *arguments, **named):
            found = real(cells, name, *arguments, **named)
            if name in ("Value", "Value2", "Formula"):
                reads.append(name)
            if name in ("Value", "Value2"):
                top, left = (int(real(cells, side)) - 1 for side in ("Row", "Column"))
                if not isinstance(found, vba.VBAArray):
                    return vba.EMPTY if (top + 1, left + 1) in uncalculated else found
                for row, column in uncalculated:
                    at = [row - top, column - left]
                    if all(low <= index <= high for index, (low, high) in zip(at, found.bounds, strict=True)):
                        found.set(at, vba.EMPTY)
            return found

        kind.vba_get = get
        return reads

    def pretend(self, owner, name, answer, setter=None):
        """Give one of pyopenvba's objects a member of Excel's that it lacks."""
        kind = owner if isinstance(owner, type) else type(owner)
        kind._vba_members[name.lower()] = MemberSpec(
            name, "property" if setter else "method", answer, setter=setter, varargs=True
        )

    @property
    def messages(self):
        return [prompt for _, prompt, _, _ in self.app.interpreter.dialogs]
