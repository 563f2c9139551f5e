"""No option is declared without a case of its effect, and a case that proves nothing does not count."""

import math
import runpy
from pathlib import Path

import pytest
from support import options
from support.options import close, covers

from finstab_xl.udfs._catalogue import FORMULAS


def test_every_option_has_a_case():
    for file in Path(__file__).parent.glob("test_*.py"):
        runpy.run_path(str(file))
    declared = {(name, option) for name, formula in FORMULAS.items() for option in formula.options}
    assert not sorted(declared - options.COVERED), "write a case with support.options.covers"
    assert not sorted(options.COVERED - declared), "a case names an option that the formula lacks"


@pytest.mark.parametrize(
    "formula",
    [each for each in FORMULAS.values() if any(argument.name == "options" for argument in each.arguments)],
    ids=lambda formula: formula.name,
)
def test_padding_adds_only_empty_cells(formula):
    given = dict(zip((argument.name for argument in formula.arguments), formula.example, strict=False))
    bare = formula.function(**given)
    bare = bare if isinstance(bare, list) else [[bare]]
    rows, columns = len(bare) + 2, len(bare[0]) + 3
    given["options"] = f"{given.get('options') or ''}; pad_rows={rows}; pad_columns={columns}"
    assert formula.function(**given) == [*([*row, "", "", ""] for row in bare), *[[""] * columns] * 2]


def sound(call):
    close(call([[100], [110]], kind="log"), math.log(1.1))


def too_loose(call):
    close(call([[100], [110]], kind="log"), math.log(1.1), rel=0.1)


def never_given(call):
    close(call([[100], [110]]), 0.1)


@pytest.mark.parametrize("check", [sound, too_loose, never_given])
def test_only_a_case_that_needs_its_option_passes(check, monkeypatch):
    monkeypatch.setattr(options, "COVERED", set())

    @covers("EQUITY_RETURNS", "kind")
    def test(call):
        check(call)

    test(("EQUITY_RETURNS", None))
    if check is sound:
        test(("EQUITY_RETURNS", "kind"))
    else:
        with pytest.raises(pytest.fail.Exception, match="does not notice"):
            test(("EQUITY_RETURNS", "kind"))
