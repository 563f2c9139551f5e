"""Calls from a run to the formulas that its sheets use, so that both give the same figures and findings."""

from collections.abc import Sequence
from typing import Any

from finstab_xl.cells.numbers import single_cell
from finstab_xl.cells.options import to_word
from finstab_xl.cells.values import Grid, name_key, trimmed
from finstab_xl.errors import FinstabError, Missing, Notice
from finstab_xl.jobs.run import Run
from finstab_xl.notices import report


def call_formula(name: str, inputs: dict[str, str], *arguments: Any, columns: bool = True) -> Any:
    """A formula's result. `inputs` names the input behind each argument that a finding may point to.

    Without `columns`, the arguments are single columns of their input, so a finding keeps only its row.
    """
    from finstab_xl.udfs._catalogue import FORMULAS

    result, problems = FORMULAS[name].evaluate(*arguments)
    for problem in problems:
        source = inputs.get(problem.argument or "")
        place = (problem.row, problem.column if columns else None) if source else (None, None)
        named = type(problem)(problem.cause, source or name, *place)
        if not isinstance(named, Notice):
            raise named
        report(named)
    return result


def options_from(run: Run, **inputs: str) -> Grid:
    return [[option, run.read(name)[0][0]] for option, name in inputs.items()]


def have_rows(run: Run, *names: str) -> bool:
    """Whether each table has rows. Only an empty one is recorded as an input, since the rest are then unused."""
    empty = [
        name
        for name in names
        if not (area := run.source.locate(name)) or len(trimmed(run.source.read(area))) < 2
    ]
    for name in empty:
        run.read_table(name)
    return not empty


def input_column(table: Grid, heading: str, name: str) -> Grid:
    """The cells below a heading of the input `name`."""
    keys = list(map(name_key, table[0]))
    if name_key(heading) not in keys:
        raise Missing(f"found no column named {heading}", name, 1)
    return [[row[keys.index(name_key(heading))]] for row in table[1 : len(trimmed(table))]]


def word(run: Run, name: str, words: Sequence[str]) -> str:
    cell = single_cell(run.read(name), name)
    try:
        return to_word(cell, words)
    except FinstabError as failure:
        raise failure.at(name) from None
