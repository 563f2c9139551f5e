"""Every form of input, in every argument of that kind. A formula joins by its declaration."""

import csv
import datetime as dt
import io
import re

import numpy as np
import pytest
from support.forms import DATED, FORMS, KINDS_OF, figures
from support.samples import SAMPLES, Sample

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
        key: in_full(kind, value)
        if kind not in (None, "cells", "list", "labels") and value not in (None, "")
        else value
        for key, (kind, value) in given.items()
    }
    if "rate" in call and isinstance(call["rate"], list):
        call["rate"] = [["Date", "DGS1"], [dt.date(2013, 6, 28), 0.04], [dt.date(2013, 9, 30), 0.05]]
    return call


def samples_of(name, argument):
    """The ranges to try: those of `support.samples`, or else the example's."""
    if found := SAMPLES.get(f"{name} {argument.name}") or SAMPLES.get(argument.name):
        return [own._replace(kind=own.kind or argument.kind) for own in found]
    given = call_of(name).get(argument.name)
    return [Sample(given, kind=argument.kind)] if isinstance(given, list) and argument.kind != "cells" else []


RANGES = [(name, own) for name, formula in FORMULAS.items() for own in formula.arguments if own.kind]
ARGUMENTS = [
    pytest.param(name, own.name, sample, id=f"{name}-{own.name}-{at}")
    for name, own in RANGES
    for at, sample in enumerate(samples_of(name, own))
]


def applies(form, argument, kind):
    if kind not in KINDS_OF[form]:
        return False
    if argument in ("shocks", "flows"):  # "TOTAL" could be all firms or a column, so it may not be left out
        return form not in ("total", "average")
    if argument in ("caps", "categories"):  # these change only some of a scheme's, so they need names
        return not form.startswith(("no names", "values alone"))
    return True


def check(name, argument, sample, change):
    call = call_of(name) | (sample.beside or {}) | {argument: sample.grid}
    clean = figures(FORMULAS[name].function(**call))
    changed = change(sample.grid)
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
        if isinstance(value, list)
        and argument.kind is None
        and name != "FINSTAB_COLUMNS"  # it passes them on
    ] == []


def test_every_range_is_tried():
    """SRISK_SURCHARGE works element by element, so its result has the shape of whatever it is given."""
    untried = [(name, own.name) for name, own in RANGES if not samples_of(name, own)]
    assert untried == [("SRISK_SURCHARGE", "shares")], "add a range to the example, or to support.samples"


@pytest.mark.parametrize(
    ("name", "argument", "sample"),
    [own for own in ARGUMENTS if own.values[2].grid != call_of(own.values[0]).get(own.values[1])],
)
def test_a_sample_changes_the_result(name, argument, sample):
    call = call_of(name) | (sample.beside or {})
    assert FORMULAS[name].function(**call | {argument: sample.grid}) != FORMULAS[name].function(**call)


@pytest.mark.parametrize(("name", "argument", "sample"), ARGUMENTS)
def test_a_range(name, argument, sample):
    failed = {}
    for form, change in FORMS.items():
        try:
            if applies(form, argument, sample.kind):
                check(name, argument, sample, change)
        except AssertionError as failure:
            failed[form] = str(failure)[:200]
    assert not failed, "\n".join(f"{form}: {text}" for form, text in failed.items())


@pytest.mark.parametrize(
    ("encoding", "delimiter", "form"),
    [("utf-8-sig", ",", "naira"), ("utf-16", "\t", "titles"), ("cp1252", ";", "continental")],
)
@pytest.mark.parametrize(
    ("name", "argument", "sample"),
    [own for own in ARGUMENTS if own.values[2].kind not in ("vector", "labels")],
)
def test_a_file(name, argument, sample, encoding, delimiter, form, tmp_path):
    def through_a_file(grid):
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows(FORMS[form](grid))
        (tmp_path / "input.csv").write_bytes(text.getvalue().encode(encoding))
        return read_file(tmp_path / "input.csv").table()[1]

    check(name, argument, sample, through_a_file)


GAPS = ["#N/A", "#N/A N/A", "#NA", "#N/B", "#NV", "n.a.", "n.d.", "nd", "NaN", "null", "..", ":"]


@pytest.mark.parametrize(
    ("name", "argument", "sample"), [own for own in ARGUMENTS if own.values[2].kind != "labels"]
)
def test_a_gap_in_the_first_row_is_no_part_of_the_header(name, argument, sample):
    """Taken for a unit, it would vanish and move every figure below it up by a row."""

    def outcome(mark):
        header, first, *rest = sample.grid
        grid = [header, [mark if isinstance(cell, float) else cell for cell in first], *rest]
        result = FORMULAS[name].function(**call_of(name) | (sample.beside or {}) | {argument: grid})
        return [None if isinstance(cell, CellError) else cell for cell in figures(result)]

    expected = outcome("n/a")
    assert [mark for mark in GAPS if outcome(mark) != expected] == []
