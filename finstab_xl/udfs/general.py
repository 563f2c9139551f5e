"""About the add-in"""

from typing import Any

from finstab_xl import __version__
from finstab_xl.cells.addresses import read_places, with_addresses
from finstab_xl.cells.numbers import single_cell
from finstab_xl.cells.roles import gathering_roles
from finstab_xl.cells.values import label, show
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.notices import in_words
from finstab_xl.registry import FORMULAS, RECENT, formula

# Excel refuses longer text inside an array.
_LONGEST_TEXT = 255
_ANOTHER_FORMULA = {
    "formula_name": 'The name of a FinStab formula, as text, such as "DIF_TARGET".',
    **{f"argument_{place}": f"Argument {place} of that formula." for place in range(1, 10)},
}
_EXAMPLE_SERIES = [
    ["country", "year", "capital"],
    ["Arvia", 2021, 14],
    ["Arvia", 2022, 15],
    ["Arvia", 2023, 17],
]


@formula(arguments={}, example=())
def FINSTAB_VERSION() -> Any:
    """The release of FinStab that is calculating."""
    return __version__


@formula(arguments={}, example=())
def FINSTAB_ERRORS() -> Any:
    """Recent errors and warnings in plain words, newest first.

    It is not volatile: enter it again, or press Explain errors, to see newer ones.
    """
    rows = dict.fromkeys(
        (
            name,
            problem.argument or "",
            problem.row or "",
            problem.column or "",
            problem.cause[:_LONGEST_TEXT],
            problem.code,
        )
        for name, problem in reversed(RECENT.copy())
    )
    return [["formula", "argument", "row", "column", "message", "result"], *map(list, rows)]


def _problems_of(formula_name: Any, *arguments: Any) -> list[FinstabError]:
    name = single_cell(formula_name, "formula_name")
    checked = FORMULAS.get(label(name).upper())
    if checked is None:
        raise BadValue(f"found {show(name)}, expected the name of a FinStab formula", "formula_name")
    given = list(arguments)
    while given and given[-1] is None:
        given.pop()
    return checked.evaluate(*given)[1]


@formula(arguments=_ANOTHER_FORMULA, example=("VASICEK_UL", 1.82, 0.6, 0.45))
def FINSTAB_CHECK(
    formula_name: Any,
    argument_1: Any = None,
    argument_2: Any = None,
    argument_3: Any = None,
    argument_4: Any = None,
    argument_5: Any = None,
    argument_6: Any = None,
    argument_7: Any = None,
    argument_8: Any = None,
    argument_9: Any = None,
) -> Any:
    """What is wrong or odd in the inputs of a formula, in words, or OK.

    Each finding is one line that starts with `Error:` or `Warning:`, errors first and notes on layout last.
    """
    given = [argument_1, argument_2, argument_3, argument_4, argument_5, argument_6, argument_7, argument_8]
    return in_words(_problems_of(formula_name, *given, argument_9))


@formula(arguments=_ANOTHER_FORMULA, example=("BSSI_ZSCORE", _EXAMPLE_SERIES))
def FINSTAB_COLUMNS(
    formula_name: Any,
    argument_1: Any = None,
    argument_2: Any = None,
    argument_3: Any = None,
    argument_4: Any = None,
    argument_5: Any = None,
    argument_6: Any = None,
    argument_7: Any = None,
    argument_8: Any = None,
    argument_9: Any = None,
) -> Any:
    """What a formula takes each column of its ranges for, and which columns it does not use.

    A row for each column: `argument`, `column`, `heading` and `role`. A range that was refused may be absent.
    """
    given = [argument_1, argument_2, argument_3, argument_4, argument_5, argument_6, argument_7, argument_8]
    with gathering_roles() as told:
        _problems_of(formula_name, *given, argument_9)
    rows = [
        [argument, own.column + 1, own.heading[:_LONGEST_TEXT], own.role]
        for argument, roles in told.items()
        for own in roles
    ]
    return [["argument", "column", "heading", "role"], *rows]


@formula(
    arguments={
        "findings": "The text that FINSTAB_CHECK gives.",
        "places": 'Each argument\'s range, as text, such as "banks=Banks!A5:H99; pd=Inputs!C9".',
    },
    example=("Error: banks, row 3, column 4: found a blank", "banks=Banks!A5"),
)
def FINSTAB_LOCATE(findings: Any, places: Any) -> Any:
    """The findings of FINSTAB_CHECK, with each argument's row and column turned into the address of the cell."""
    known = read_places(label(single_cell(places, "places")), "places")
    return with_addresses(label(single_cell(findings, "findings")), known)
