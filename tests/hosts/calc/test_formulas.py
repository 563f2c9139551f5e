"""The formulas, in a running LibreOffice."""

import os
import signal
import sys

import pytest
from support.office import at, blank  # noqa: F401

from finstab_xl import udfs
from finstab_xl.cells.values import CellError, as_grid
from finstab_xl.hosts.calc.cells import number_or_text
from finstab_xl.layout.sheet import Expression
from finstab_xl.udfs._catalogue import FORMULAS

# ruff: noqa: F811
BAR = "org.finstab.blanks"


def value(document, formula):
    document.write(at(0, 9), [[Expression(formula)]])
    return document.read(at(0, 9))[0][0]


@pytest.mark.parametrize("name", sorted(FORMULAS.keys() - {"FINSTAB_ERRORS"}))
def test_each_example_gives_what_python_gives(blank, name):
    formula, row, references = FORMULAS[name], 0, []
    for argument in formula.example:
        grid = as_grid(argument, "example")
        area = at(row, 0, len(grid), len(grid[0]))
        blank.write(area, grid)
        references.append("" if argument is None else area.a1)
        row += len(grid)
    expected = as_grid(formula.function(*formula.example), "result")
    result = at(row, 0, len(expected), len(expected[0]))
    blank.write_array(result, f"={name}({','.join(references)})")
    assert blank.read(result) == [[number_or_text(cell) for cell in line] for line in expected]
    assert not isinstance(expected[0][0], CellError)


def test_errors_are_real_inside_arrays_too(blank):
    for arguments, error in (("7,0.4,0.2", "#NUM!"), ('"many",0.4,0.2', "#VALUE!"), ("0.01,,0.2", "#N/A")):
        found = value(blank, f"=VASICEK_UL({arguments})")
        assert found == error and isinstance(found, CellError)
        assert value(blank, f'=IFERROR(VASICEK_UL({arguments}),"caught")') == "caught"
        assert value(blank, f"=ISERROR(VASICEK_UL({arguments}))") == 1
        assert value(blank, f"=ISNA(VASICEK_UL({arguments}))") == (error == "#N/A")
        assert value(blank, f"=ISNUMBER(VASICEK_UL({arguments}))") == 0
    blank.write_array(at(0, 0, 2), "=VASICEK_UL({0.01;7},0.4,0.2)")
    assert value(blank, "=ERROR.TYPE(A2)") == 6
    assert value(blank, "=A1") == udfs.VASICEK_UL(0.01, 0.4, 0.2)
    assert "VASICEK_UL (#NUM!): pd" in blank.press("explain_errors")[0]
    assert value(blank, "=INDEX(FINSTAB_ERRORS(),2,1)") == "VASICEK_UL"


def test_a_lone_blank_is_named_in_a_bar_until_it_is_filled(office, blank):
    view = blank.model.getCurrentController()
    blank.write(at(0, 0), [[0.0, None, Expression("=VASICEK_UL(A1,0.4,0.2)")]])
    assert not view.hasInfobar(BAR)
    blank.write(at(1, 2), [[Expression('=LEN("a;(")+VASICEK_UL(SUM({0.01,0}),$B$1,0.2)')]])
    assert view.hasInfobar(BAR)
    assert "Sheet1.C2 gives VASICEK_UL the blank cell B1." in office.link.root.blank_warning(blank.model)
    blank.write(at(0, 1), [[0.0]])
    assert not view.hasInfobar(BAR)


def test_the_documented_ways_to_pass_blanks_and_gaps(blank):
    blank.write(at(0, 0), [[0.01], [CellError("#N/A")], [None]])
    assert value(blank, '=VASICEK_UL(IF(ISBLANK(A3),"",A3),0.4,0.2)') == "#N/A"
    assert value(blank, "=VASICEK_UL(A3:A3,0.4,0.2)") == "#N/A"
    blank.write_array(at(0, 1, 3), "=VASICEK_UL(A1:A3,0.4,0.2)")
    assert blank.read(at(0, 1)) == [["Err:504"]]
    blank.write_array(at(0, 2, 3), '=VASICEK_UL(IF(ISNA(A1:A3),"#N/A",IF(ISBLANK(A1:A3),"",A1:A3)),0.4,0.2)')
    assert blank.read(at(0, 2, 3)) == [[udfs.VASICEK_UL(0.01, 0.4, 0.2)], ["#N/A"], ["#N/A"]]


def test_a_killed_worker_is_replaced(office, blank):
    first = office.link.root.worker_id()
    os.kill(first, signal.SIGTERM if sys.platform == "win32" else signal.SIGKILL)
    assert value(blank, "=VASICEK_UL(0.02,0.4,0.2)") == udfs.VASICEK_UL(0.02, 0.4, 0.2)
    assert office.link.root.worker_id() != first


def test_the_wizard_has_the_declared_help(office):
    functions = office.link.root.service("sheet.FunctionDescriptions")
    for name, formula in FORMULAS.items():
        found = {item.Name: item.Value for item in functions.getByName(name)}
        assert found["Description"] == formula.summary
        assert [(item.Name, item.Description) for item in found.get("Arguments") or ()] == [
            (argument.name, argument.help) for argument in formula.arguments
        ]
