"""Cases that show an option's effect, each proved by running it again with the option withheld.

    @covers("EQUITY_RETURNS", "kind")
    def test_log_returns(call):
        assert call([[100], [110]], kind="log") == [[approx(math.log(1.1))]]

`call` is the formula: its arguments go by position and its options by keyword (`from_` for `from`).
Arguments that follow `options` go in the dict `after`.
"""

import functools
from dataclasses import dataclass

import numpy as np
import pytest

from finstab_xl.udfs._catalogue import FORMULAS

COVERED = set()


@dataclass
class Call:
    """A formula that is never told of the option `withheld`. `said` holds its last failures and warnings."""

    name: str
    withheld: str | None = None
    was_withheld: bool = False
    said: str = ""

    def __call__(self, *arguments, after=None, **options):
        options = {name.removesuffix("_"): value for name, value in options.items()}
        if self.withheld in options:
            self.was_withheld = True
            del options[self.withheld]
        cells = [each.tolist() if isinstance(each, np.ndarray) else each for each in arguments]
        pairs = [list(pair) for pair in options.items()]
        result, problems = FORMULAS[self.name].evaluate(*cells, options=pairs or None, **after or {})
        self.said = "\n".join(map(str, problems))
        return result


def covers(formulas, options, *, inert=False):
    """Make `test(call)` the case of these options in these formulas; both are names with spaces between.

    For each formula the test must pass as written, and fail with any one of the options withheld. With
    `inert`, the options are documented to have no effect, and it must pass either way.
    """
    formulas, options = formulas.split(), options.split()
    runs = [
        pytest.param((formula, option), id=f"{formula} without {option}" if option else formula)
        for formula in formulas
        for option in (None, *options)
    ]

    def declare(test):
        assert test.__name__.startswith("test"), "pytest would never run this case"
        COVERED.update((formula, option) for formula in formulas for option in options)

        @functools.wraps(test)
        def run(call, **fixtures):
            call = Call(*call)
            try:
                test(call, **fixtures)
            except (AssertionError, LookupError, TypeError, ValueError):
                # A result of another shape fails before it is compared.
                if inert or not call.was_withheld:
                    raise
            else:
                if call.withheld and not (inert and call.was_withheld):
                    pytest.fail(f"the case does not notice that {call.name} was never given {call.withheld}")

        return pytest.mark.parametrize("call", runs)(run)

    return declare


def each(formulas, table, check):
    """A class of tests, one for each row of `table`: the options to cover, and all that `check` gets."""

    def test_of(covered, options):
        @covers(formulas, covered)
        def test(call):
            check(call, **options)

        return staticmethod(test)

    tests = {
        f"test_{'_'.join(covered.split())}_{row}": test_of(covered, options)
        for row, (covered, options) in enumerate(table)
    }
    return type("Cases", (), tests)


def columns(table):
    """A result table as a dict of its columns."""
    assert isinstance(table, list), table
    return {name: list(cells) for name, *cells in zip(*table, strict=True)}


def close(found, expected, rel=1e-9):
    """Assert that the cells, row after row, are these numbers. An error or a blank counts as NaN."""
    cells = np.array(found, dtype=object).ravel()
    numbers = [np.nan if cell is None or isinstance(cell, str) else cell for cell in cells]
    assert numbers == pytest.approx(np.ravel(expected).tolist(), rel=rel, abs=1e-12, nan_ok=True)
