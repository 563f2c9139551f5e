"""What must hold for every formula."""

import inspect
import re
from pathlib import Path

import pytest

from finstab_xl import __version__, reference, udfs
from finstab_xl.cells.values import CellError
from finstab_xl.errors import Notice
from finstab_xl.udfs._catalogue import FORMULAS

every_formula = pytest.mark.parametrize("formula", FORMULAS.values(), ids=list(FORMULAS))


@every_formula
def test_help_fits_the_function_wizard(formula):
    assert 0 < len(formula.summary) <= 255
    assert all(0 < len(argument.help) <= 255 for argument in formula.arguments)
    assert len(",".join(argument.name for argument in formula.arguments)) <= 255
    assert not re.fullmatch(r"[A-Z]{1,3}\d+", formula.name)
    assert list(inspect.signature(getattr(udfs, formula.name)).parameters) == [
        a.name for a in formula.arguments
    ]


@every_formula
def test_example_gives_plain_cells_and_no_failure(formula):
    result, problems = formula.evaluate(*formula.example)
    rows = result if isinstance(result, list) else [[result]]
    assert len({len(row) for row in rows}) == 1
    assert {type(cell) for row in rows for cell in row} <= {float, int, bool, str}
    assert [str(problem) for problem in problems if not isinstance(problem, Notice)] == []


@every_formula
def test_too_many_arguments_is_an_error_value(formula):
    result = formula.function(*[1] * 61)
    assert isinstance(result, CellError)
    assert result == "#VALUE!"


def test_reference_page_is_current():
    page = Path(__file__).parents[2] / "docs" / "formulas.md"
    assert page.read_text(encoding="utf-8") == reference.markdown(), (
        "run python -m finstab_xl.reference docs/formulas.md"
    )


def test_help_page_links_to_every_formula():
    page = reference.html()
    assert (
        set(re.findall(r'href="#(\w+)"', page))
        == set(re.findall(r'id="(\w+)"', page))
        == set(map(str.lower, FORMULAS))
    )


def test_errors_lists_the_newest_failure_first():
    udfs.SRISK([[100], [200], ["tbc"]], 10, 0.4)
    header, newest, *_ = udfs.FINSTAB_ERRORS()
    assert dict(zip(header, newest, strict=True)) == {
        "formula": "SRISK",
        "argument": "debt",
        "row": 3,
        "column": "",
        "message": 'found "tbc", expected a number',
        "result": "#VALUE!",
    }


def test_check_speaks_in_words():
    assert udfs.FINSTAB_CHECK("vasicek_ul", 0.02, 0.6, 0.45) == "OK"
    assert udfs.FINSTAB_CHECK("VASICEK_UL", 1.82, 0.6, 0.45) == (
        "Error: pd: found 1.82, expected a fraction from 0 to 1 (for 1.82% enter 0.0182)"
    )
    assert udfs.FINSTAB_CHECK("SUM", 1) == "#VALUE!"


def test_version():
    assert udfs.FINSTAB_VERSION() == __version__
