"""A name that looks like a formula, a number or a truth value is given back as it was typed."""

import pytest
from support.arbitrary import AWKWARD_NAMES, example_of, renamed, words_of

from finstab_xl import udfs
from finstab_xl.cells.number_text import looks_numeric
from finstab_xl.udfs._catalogue import FORMULAS

_EXAMPLE_NAMES = "North", "South", "Mill", "Banks", "Industry", "A", "bad_loans", "unemployment"


def _cases():
    for formula in FORMULAS.values():
        cells = repr(formula.example)
        outputs = words_of(formula.options["output"]) if "output" in formula.options else [None]
        for old in _EXAMPLE_NAMES:
            yield from ((formula.name, output, old) for output in outputs if repr(old) in cells)


def _typed(result):
    grid = result if isinstance(result, list) else [[result]]
    return [[(type(cell), cell) for cell in row] for row in grid]


@pytest.mark.parametrize(("name", "output", "old"), list(_cases()))
def test_only_the_name_changes(name, output, old):
    given = example_of(FORMULAS[name])
    if output:
        given["options"]["output"] = output
    if name.startswith("DIF_") and "draws" in FORMULAS[name].options:
        given["options"]["draws"] = 1000
    before = getattr(udfs, name)(**given)
    # Alone above one column, text that reads as a number is the first row of data.
    optional = name.startswith(("LRMES_", "PD_"))
    for new in (new for new in AWKWARD_NAMES if not (optional and looks_numeric(new))):
        after = getattr(udfs, name)(**renamed(given, old, new))
        assert _typed(after) == _typed(renamed(before, old, new)), new
