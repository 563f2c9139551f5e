"""Every form of input, in every argument of that kind. A formula joins by its declaration and its example."""

import csv
import datetime as dt
import io
import re

import numpy as np
import pytest
from support.forms import DATED, FORMS, KINDS_OF, figures

from finstab_xl.cells.values import CellError
from finstab_xl.files.read.input_file import read_file
from finstab_xl.udfs._catalogue import FORMULAS

DAYS = np.busday_offset("2012-01-02", np.arange(2000)).tolist()
QUARTERS = (np.arange("1990-04", "2100-01", dtype="datetime64[M]")[::3] - np.timedelta64(1, "D")).tolist()


def typed(cell):
    if isinstance(cell, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", cell):
        return dt.date.fromisoformat(cell)
    return float(cell) if type(cell) is int else cell


def in_full(kind, value):
    """An example's range with a header and labels, as a user's has them."""
    grid = [list(map(typed, row)) for row in value] if isinstance(value, list) else [[DAYS[0], value]]
    if not isinstance(grid[0][-1], str):
        grid = [["Date", "Figure"][-len(grid[0]) :] if kind in DATED else ["Figure"] * len(grid[0]), *grid]
    if kind == "periods" and grid[0][0] == "year":
        return [grid[0], *([dt.date(int(row[0]), 12, 31), *row[1:]] for row in grid[1:])]
    if kind != "vector" and isinstance(grid[1][0], float):
        labels = {"periods": QUARTERS, "table": [f"Bank {n}" for n in range(len(grid))]}.get(kind, DAYS)
        heading = "bank" if kind == "table" else "Date"
        return [[heading, *grid[0]], *([label, *row] for label, row in zip(labels, grid[1:], strict=False))]
    return grid


def call_of(name):
    formula = FORMULAS[name]
    given = {
        own.name: (own.kind, value) for own, value in zip(formula.arguments, formula.example, strict=False)
    }
    call = {
        key: in_full(kind, value) if kind not in (None, "cells") and value not in (None, "") else value
        for key, (kind, value) in given.items()
    }
    if "rate" in call and isinstance(call["rate"], list):
        call["rate"] = [["Date", "DGS1"], [dt.date(2013, 6, 28), 0.04], [dt.date(2013, 9, 30), 0.05]]
    return call


ARGUMENTS = [
    (name, argument.name, argument.kind)
    for name, formula in FORMULAS.items()
    for argument, value in zip(formula.arguments, formula.example, strict=False)
    if argument.kind not in (None, "cells") and value not in (None, "")
]


# A shock to "TOTAL" could be meant for all firms, so it may not be left out.
REFUSED = {("shocks", "total"), ("shocks", "average")}


def check(name, argument, change):
    call = call_of(name)
    clean = figures(FORMULAS[name].function(**call))
    changed = change(call[argument])
    result, problems = FORMULAS[name].evaluate(**call | {argument: changed})
    assert any(not isinstance(cell, CellError) for cell in clean)
    near = [cell if isinstance(cell, CellError) else pytest.approx(cell, rel=1e-7) for cell in clean]
    # A result may repeat the labels of its periods as they were typed.
    labels = {row[0] for row in changed[1:] if isinstance(row[0], float) and row[0] > 20_000}
    assert [cell for cell in figures(result) if cell not in labels] == near, list(map(str, problems))


def test_each_range_of_an_example_declares_its_kind():
    assert [
        (name, argument.name)
        for name, formula in FORMULAS.items()
        for argument, value in zip(formula.arguments, formula.example, strict=False)
        if isinstance(value, list) and argument.kind is None
    ] == []


@pytest.mark.parametrize(("name", "argument", "kind"), ARGUMENTS)
def test_a_range(name, argument, kind):
    failed = {}
    for form, change in FORMS.items():
        try:
            if kind in KINDS_OF[form] and (argument, form) not in REFUSED:
                check(name, argument, change)
        except AssertionError as failure:
            failed[form] = str(failure)[:200]
    assert not failed, "\n".join(f"{form}: {text}" for form, text in failed.items())


@pytest.mark.parametrize(
    ("encoding", "delimiter", "form"),
    [("utf-8-sig", ",", "naira"), ("utf-16", "\t", "titles"), ("cp1252", ";", "continental")],
)
@pytest.mark.parametrize(("name", "argument"), [own[:2] for own in ARGUMENTS if own[2] != "vector"])
def test_a_file(name, argument, encoding, delimiter, form, tmp_path):
    def through_a_file(grid):
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows(FORMS[form](grid))
        (tmp_path / "input.csv").write_bytes(text.getvalue().encode(encoding))
        return read_file(tmp_path / "input.csv").table()[1]

    check(name, argument, through_a_file)
