"""Formulas through the add-in's VBA, the real xlwings DLL and COM, against the same calls on this system."""

import json
import shutil
import sys
from pathlib import Path
from unittest import mock

import pytest
from pyopenvba import interpreter as vba
from support.pywin32_stubs import in_subprocess
from support.vba_excel import ExcelError, Server
from support.workbooks import opened
from wine.relay import BRIDGE, Relay, array, from_sheet

from finstab_xl.cells.values import CellError, as_grid
from finstab_xl.commands import TEMPLATES
from finstab_xl.hosts.calc.cells import ERROR_CODES
from finstab_xl.udfs._catalogue import FORMULAS

HERE = Path(__file__).parent
EXCELS_NUMBERS = {"#VALUE!": 2015, "#NUM!": 2036, "#N/A": 2042}
# In place of the Python that LibreOffice starts. It notes each call and its answer.
RECORDER = """#!{python}
import json
from finstab_xl.hosts.calc import worker

def noting(name, values, evaluate=worker.evaluate):
    rows = evaluate(name, values)
    with open({notes!r}, "a") as notes:
        print(json.dumps([name, list(map(worker._argument, values)), rows]), file=notes)
    return rows

worker.evaluate = noting
worker.main()
"""


@pytest.fixture(scope="module")
def relay(installed):
    shutil.copy(HERE / "probe.py", installed.packages)
    with Relay(installed) as started:
        yield started


def near(cell):
    # Iterative fits stop at slightly different points under another maths library.
    return pytest.approx(cell, rel=1e-6, abs=1e-9) if type(cell) in (int, float) else cell


def test_the_command_line_reaches_a_user_outside_the_code_page(relay, machine):
    assert relay.command.isascii() and "~" in relay.command and "\\My Python\\python.exe" in relay.command
    assert relay.formula("SRISK", 900, 100, 0.45) == pytest.approx(0.08 * 900 - 0.92 * 55)
    assert relay.CallUDF("probe", "temporary_folder", array()).startswith(machine.spelled(machine.home))


def test_the_dll_does_not_load_by_its_long_name(installed):
    with Relay(installed) as relay:
        relay.dll = installed.spelled(next(installed.python.parent.glob("xlwings64*.dll")))
        with pytest.raises(vba.VBARuntimeError, match="Could not load"):
            relay.CallUDF("probe", "give", array())


@pytest.mark.parametrize("name", sorted(FORMULAS.keys() - {"FINSTAB_ERRORS"}))
def test_each_example(relay, name):
    example = FORMULAS[name].example
    expected = [
        [ExcelError(EXCELS_NUMBERS[cell]) if isinstance(cell, CellError) else near(cell) for cell in row]
        for row in as_grid(FORMULAS[name].evaluate(*example)[0], "result")
    ]
    found = relay.formula(name, *example)
    assert not isinstance(found, ExcelError), relay.excel.call("FinStabTakeFault()") or relay.formula(
        "FINSTAB_ERRORS"
    )
    assert (found if isinstance(found, list) else [[found]]) == expected


def test_errors_cross_both_ways_and_are_explained(relay):
    cells = 'Range("A1") = 7: Range("A2") = "₦abc": Range("A3").Formula = "=NA()"'
    found = relay.excel.run(cells, 'VASICEK_UL(Range("A1:A3"), 0.45, 0.12)')
    assert found == [[ExcelError(2036)], [ExcelError(2015)], [ExcelError(2042)]]
    assert "₦abc" in str(relay.formula("FINSTAB_ERRORS"))


@pytest.fixture(scope="module")
def calls_on_opening(machine, libreoffice, tmp_path_factory):
    """A function from a template to the distinct calls that LibreOffice makes on opening it, with its answers."""
    from finstab_xl.hosts.calc.session import Session

    folder = tmp_path_factory.mktemp("recorder")
    recorder, notes = folder / "python", folder / "notes"
    recorder.write_text(RECORDER.format(python=sys.executable, notes=str(notes)))
    recorder.chmod(0o700)

    def calls(template):
        notes.write_text("")
        with opened(office, template.key):
            return list(map(json.loads, dict.fromkeys(notes.read_text().splitlines())))

    with mock.patch.object(sys, "executable", str(recorder)):
        office = Session().__enter__()
    yield calls
    office.__exit__()


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda template: template.key)
def test_each_templates_calls(relay, calls_on_opening, template):
    """These go straight to the DLL: the VBA interpreter is too slow for a million cells."""
    errors = {ERROR_CODES[text]: ExcelError(number) for text, number in EXCELS_NUMBERS.items()}
    calls = [call for call in calls_on_opening(template) if call[0] != "FINSTAB_ERRORS"]
    assert calls
    for name, arguments, rows in calls:
        height, width, *cells = relay.CallUDF(
            BRIDGE, "evaluate", array(name, *map(from_sheet, arguments))
        ).items
        assert (height, width) == (len(rows), len(rows[0])), name
        found = [ExcelError(cell) if isinstance(cell, vba.VBAInt) else cell for cell in cells]
        expected = [errors[cell["error"]] if isinstance(cell, dict) else cell for row in rows for cell in row]
        # LibreOffice has no booleans, and Python's equal its 0 and 1.
        assert [(a, b) for a, b in zip(found, expected, strict=True) if a != b and a != near(b)] == [], name
    print(f"{template.key}: {len(calls)} calls")


def observe(server=None):
    """What Python is given for each kind of VARIANT, and what VBA is given back."""
    sys.path.append(str(HERE))
    server = server or Server()
    scalars = [
        vba.MISSING,
        vba.EMPTY,
        1.5,
        2.0,
        True,
        False,
        "",
        "₦ 𝛑\0x",
        vba.VBAInt(3, "Integer"),
        vba.VBAInt(70000),
    ]
    scalars += [vba.VBAErrorValue(2042), vba.VBACurrency("12.5"), vba.VBACurrency("-0.0001")]
    scalars += map(vba.VBADate, (45351, 45351.5, 45351.123456789, 0.25, 1, 60, -1.25))
    grids = [from_sheet(grid) for grid in ([[1]], [[1, 2]], [[1], [2]], [[1, "b", None], [4, 5, 6]])]
    seen = [server.CallUDF("probe", "see", array(value)) for value in (*scalars, array(*scalars), *grids)]
    given = server.CallUDF("probe", "give", array())
    return seen, given.bounds, list(map(repr, given.items))


def test_the_stand_in_for_com_agrees_with_the_real_one(relay):
    with mock.patch.object(sys, "path", list(sys.path)):
        real = observe(relay)
    imitated = in_subprocess(observe)
    assert [pair for pair in zip(imitated[0], real[0], strict=True) if pair[0] != pair[1]] == []
    assert imitated[1:] == real[1:]
