"""Awkward cells, ways to put them into a formula's example, and what every result must be."""

import copy
import datetime as dt
import math
import threading

from finstab_xl.cells.values import CellError, as_grid
from finstab_xl.errors import Notice
from finstab_xl.registry import InternalFault

NUMBERS = [0.0, 1.0, -1.0, 2, 0.5, 0.999999999999, 1e-12, 1e-200, 5e-324, 1e15, 1e160, 1e308, -1e308]
OTHERS = [
    *(None, "", " ", "tbc", "=1+1", "TOTAL", "1,234", "4.5%", "²", "\0", "\ud800", "9" * 400),
    *("#N/A", "#DIV/0!", -2146826281, True, False, math.nan, math.inf, -math.inf, 2**63, 10**400),
    *(dt.date.min, dt.datetime.max, dt.datetime(2013, 12, 31, 12), dt.time(9), "2007Q1", "0001-01-01"),
]
CELLS = NUMBERS + OTHERS
SHAPES = [[], [[]], [[], []], [[1.0], [1.0, 2.0]], [1.0, [2.0]], [[None]], [[None] * 2] * 2, [[[1.0]]]]
_PATIENCE = 120


def is_number(cell):
    return type(cell) in (int, float) and abs(cell) < 1e300


def _each_number(grid, change, column=None):
    return [
        [
            change(cell) if is_number(cell) and column in (None, place) else cell
            for place, cell in enumerate(row)
        ]
        for row in grid
    ]


def _one_cell(grid, row, column, cell):
    grid[row][column] = cell
    return grid


# Each takes a grid, a row and a column within it, and a cell.
EDITS = {
    "cell": _one_cell,
    "row": lambda g, r, c, cell: [*g[:r], [cell] * len(g[0]), *g[r + 1 :]],
    "column": lambda g, r, c, cell: _each_number(g, lambda _: cell, c),
    "all equal": lambda g, r, c, cell: _each_number(g, lambda _: cell),
    "scaled": lambda g, r, c, cell: _each_number(g, lambda x: x * cell if is_number(cell) else x * 1e305),
    "cut short": lambda g, r, c, cell: g[: r + 1],
    "one row": lambda g, r, c, cell: [g[r]],
    "one column": lambda g, r, c, cell: [[row[c]] for row in g],
    "row dropped": lambda g, r, c, cell: g[:r] + g[r + 1 :],
    "column dropped": lambda g, r, c, cell: [row[:c] + row[c + 1 :] for row in g],
    "row repeated": lambda g, r, c, cell: [*g, list(g[r])],
    "column added": lambda g, r, c, cell: [[*row, cell] for row in g],
    "transposed": lambda g, r, c, cell: [list(line) for line in zip(*g, strict=True)],
    "reversed": lambda g, r, c, cell: [g[0], *g[:0:-1]],
}


def edited(value, edit, row, column, cell):
    grid = as_grid(copy.deepcopy(value), "example")
    return EDITS[edit](grid, row % len(grid), column % len(grid[0]), cell)


def example_of(formula):
    """The example by argument name, with its options as a dict."""
    given = dict(zip((argument.name for argument in formula.arguments), formula.example, strict=False))
    if any(argument.name == "options" for argument in formula.arguments):
        parts = (given.get("options") or "").split(";")
        given["options"] = dict(part.strip().split("=") for part in parts if part)
    return given


def words_of(option):
    """The words of a choice, which its refusal lists."""
    try:
        option.read("?")
    except Exception as refusal:
        return str(refusal).partition("expected one of ")[2].split(", ")
    return [""]


def check(formula, given):
    """Call the formula, assert that it answered properly, and return the result."""
    answers = []
    # A daemon thread, so that a hang fails one test on any system and the rest still run.
    call = threading.Thread(target=lambda: answers.append(formula.evaluate(**given)), daemon=True)
    call.start()
    call.join(_PATIENCE)
    assert answers, "it raised or did not return"
    result, problems = answers[0]
    assert not [problem for problem in problems if isinstance(problem, InternalFault)]
    assert "a fault in FinStab" not in str(result if isinstance(result, str) else "")
    assert all(problem.cause for problem in problems)
    grid = result if isinstance(result, list) else [[result]]
    assert grid and grid[0] and all(type(row) is list and len(row) == len(grid[0]) for row in grid), "ragged"
    for cell in (cell for row in grid for cell in row):
        assert type(cell) in (str, CellError, int, float, bool, dt.date, dt.datetime), type(cell)
        assert type(cell) is not float or math.isfinite(cell)
        assert type(cell) is not int or abs(cell) < 1e308, "too large for a cell"
    if isinstance(result, CellError):
        assert any(not isinstance(problem, Notice) for problem in problems), "an error with no cause"
    return result


AWKWARD_NAMES = ["=1+1", "+1", "-A1", "@x", "007", "1e5", "TRUE"]


def renamed(value, old, new):
    """Cells, rows or arguments with each cell that holds `old` changed to `new`."""
    if isinstance(value, dict):
        return {key: renamed(item, old, new) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [renamed(item, old, new) for item in value]
    return new if isinstance(value, str) and value == old else value
