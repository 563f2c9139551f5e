"""The real formulas and the real Explain errors command, reached from the built add-in's VBA."""

import tempfile
from pathlib import Path
from unittest import mock

import pytest
from pyopenvba import interpreter as vba
from support.pywin32_stubs import in_subprocess
from support.vba_excel import Excel, ExcelError, shown


def from_sheet(value):
    from finstab_xl.cells.values import as_grid

    if value is None:
        return vba.MISSING
    grid = as_grid(value, "example")
    cells = [
        vba.EMPTY if cell is None else float(cell) if type(cell) is int else cell
        for column in zip(*grid, strict=True)
        for cell in column
    ]
    return vba.VBAArray([(1, len(grid)), (1, len(grid[0]))], items=cells)


def on_sheet(result):
    from finstab_xl.cells.values import CellError, as_grid

    numbers = {"#VALUE!": 2015, "#NUM!": 2036, "#N/A": 2042}
    rows = [
        [ExcelError(numbers[cell]) if isinstance(cell, CellError) else cell for cell in row]
        for row in as_grid(result, "result")
    ]
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


def observe():
    from finstab_xl.hosts.excel import addin, buttons
    from finstab_xl.udfs._catalogue import FORMULAS, RECENT

    with tempfile.TemporaryDirectory() as folder:
        excel = Excel(addin.build(Path(folder)))
    through_vba, direct = {}, {}
    for name, formula in FORMULAS.items():
        RECENT.clear()
        through_vba[name] = shown(excel.app.interpreter.run(name, list(map(from_sheet, formula.example))))
        direct[name] = on_sheet(formula.function(*formula.example))

    RECENT.clear()
    excel.call("VASICEK_UL(7, 0.45, 0.12)")
    with mock.patch.object(buttons, "ExcelHost") as host:
        excel.run('FinStabPress "explain_errors"')
    return through_vba, direct, host().tell.call_args.args[0]


@pytest.fixture(scope="module")
def seen():
    return in_subprocess(observe)


def test_each_formulas_example_gives_what_python_gives(seen):
    through_vba, direct, _ = seen
    assert {"LRMES", "DIF_TARGET", "DIF_RESULTS"} <= through_vba.keys()
    assert through_vba == direct
    assert not any(isinstance(result, ExcelError) for result in through_vba.values())


def test_explain_errors_knows_the_failure_of_a_cell(seen):
    assert "VASICEK_UL" in seen[2] and "pd" in seen[2] and "7" in seen[2]
