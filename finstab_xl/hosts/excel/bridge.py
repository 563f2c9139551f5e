"""The Python end of vba/FinStabCalls.bas, reached through xlwings' CallUDF.

Values pass raw, because xlwings' converters know only seven of Excel's errors and send none back.
This module imports no formula at its top, so that it can still say why they failed to load.
"""

import datetime
import math
from decimal import Decimal
from typing import Any

import xlwings as xw

from finstab_xl.cells.values import Cell, CellError, Grid, as_grid, error_text
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.hosts.excel.loading import LOADER
from finstab_xl.hosts.excel.vba_source import shortened

# COM delivers CVErr(n) as this number plus n. A cell's own numbers are always floats.
_CVERR = -2146828288
_SEVERAL_AREAS = _CVERR + 2999
_ERROR_NUMBERS = {"#VALUE!": 2015, "#NAME?": 2029, "#NUM!": 2036, "#N/A": 2042}
_LONGEST_IN_ARRAY = 255  # one longer text turns a VBA function's whole array into #VALUE!
_LONGEST_IN_CELL = 32767
_DAY_ZERO = datetime.datetime(1899, 12, 30)


@xw.ret("raw")
@xw.arg("*arguments", "raw")
@xw.func
def evaluate(name: str, *arguments: Any) -> list[list[Any]]:
    """One flat row: the result's height, its width, then its cells. An omitted argument comes as None."""
    if obstacle := LOADER.obstacle():
        # As without the add-in. The other errors would blame the user's data.
        result = obstacle if name == "FINSTAB_ERRORS" else CellError("#NAME?")
    else:
        result = _result(name, arguments)
    rows = as_grid(result, "result")
    longest = _LONGEST_IN_CELL if len(rows) == len(rows[0]) == 1 else _LONGEST_IN_ARRAY
    return [[len(rows), len(rows[0]), *(_for_vba(cell, longest) for row in rows for cell in row)]]


@xw.func
def press(key: str) -> bool:
    """Run a command beside the formulas. The add-in has just set the workbook for Book.caller()."""
    from xlwings import _xlwindows

    try:
        if obstacle := LOADER.obstacle():
            from win32com.server.exception import COMException

            raise COMException(obstacle)  # the add-in shows this text; any other exception adds a traceback
        from finstab_xl.hosts.excel import buttons

        buttons.press(key)
    finally:
        _xlwindows.BOOK_CALLER = None  # a reference held here would keep Excel from quitting
    return True


def _result(name: str, values: tuple[Any, ...]) -> Any:
    from finstab_xl.udfs._catalogue import FORMULAS, RECENT

    formula = FORMULAS.get(name)
    try:
        if formula is None or len(values) > len(formula.arguments):
            raise BadValue("the add-in is from another release than the package; run finstab-xl install")
        grids = [_grid(value, each.name) for value, each in zip(values, formula.arguments, strict=False)]
    except FinstabError as failure:
        RECENT.append((name, failure))
        return CellError(failure.code)
    return formula.function(*grids)


def _grid(value: Any, argument: str) -> Grid | None:
    if value is None:
        return None
    if isinstance(value, int) and value == _SEVERAL_AREAS:
        raise BadValue("found a reference to several separate ranges, expected one block of cells", argument)
    return [[_from_vba(cell) for cell in row] for row in as_grid(value, argument)]


def _from_vba(cell: Cell) -> Cell:
    if cell is None or isinstance(cell, float | str | bool):
        return cell
    if isinstance(cell, int) and 0 <= cell - _CVERR <= 0xFFFF:
        return CellError(error_text(cell) or f"#ERROR {cell - _CVERR}")  # Excel keeps gaining errors
    if isinstance(cell, datetime.datetime):
        return datetime.datetime.combine(
            cell.date(), cell.time()
        )  # pywin32 adds a time zone; a cell has none
    return float(cell) if isinstance(cell, int | Decimal) else cell


def _for_vba(cell: Cell, longest: int) -> int | float | str:
    """Only an error leaves as an int, which VBA turns into the real error value."""
    if isinstance(cell, CellError):
        return _ERROR_NUMBERS.get(cell, _ERROR_NUMBERS["#VALUE!"])
    if isinstance(cell, bool):
        return cell
    if isinstance(cell, int | float):
        return float(cell) if math.isfinite(cell) else _ERROR_NUMBERS["#NUM!"]
    if isinstance(cell, datetime.datetime):
        return (cell - _DAY_ZERO) / datetime.timedelta(days=1)
    return "" if cell is None else shortened(str(cell), longest)  # Excel would show Empty as 0
