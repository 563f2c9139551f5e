"""Calls to the formulas from a run, so that a study and a live sheet give the same figures and findings."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.cells.tables import Table, read_table
from finstab_xl.cells.values import Cell, CellError, Grid, as_grid
from finstab_xl.errors import Missing, Notice
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.tables import table_in
from finstab_xl.notices import report


@dataclass(frozen=True)
class Given:
    """Cells for a formula. A finding on them points into the input `source`: to its `rows` and `column`, if they
    are only a part of it, and to no cell if they are `derived` from it. `address` is where a live sheet has them.
    """

    cells: Grid
    source: str | None = None
    rows: Sequence[int] = ()
    column: int | None = None
    address: str = ""
    derived: bool = False

    @property
    def body(self) -> "Given":
        """A column without its heading."""
        first, _, last = self.address.partition(":")
        letters, _, row = first.rpartition("$")
        return replace(
            self,
            cells=self.cells[1:],
            rows=self.rows[1:],
            address=first and f"{letters}${int(row) + 1}:{last}",
        )


def whole_table(inputs: Inputs, table: Dataset) -> Given:
    return Given(inputs.grid(table), table.name)


def declared_table(inputs: Inputs, table: Dataset) -> Table:
    grid = inputs.grid(table)
    return read_table(grid, table.name, table.required, table.optional, key=table.key, aliases=table.aliases)


def figure_or_blank(cell: Cell) -> Cell:
    """A page shows nothing where a result has an error, a gap or no finite figure."""
    unusable = isinstance(cell, CellError) or (isinstance(cell, float) and not math.isfinite(cell))
    return None if unusable or cell == "" else cell


def columns_of(inputs: Inputs, table: Dataset, *names: str) -> list[Given]:
    """Each under its name, without the table's titles, totals and notes."""
    found = table_in(inputs.grid(table), table)
    if absent := [name for name in names if name not in found.columns]:
        raise Missing(f"found no column named {absent[0]}", table.name, found.header_row + 1)
    rows = [row + 1 for row in (found.header_row, *found.rows)]
    return [
        Given(
            [[found.heading(name)], *([cell] for cell in found.cells(name))],
            table.name,
            rows,
            found.columns[name] + 1,
        )
        for name in names
    ]


def option_text(options: Mapping[str, Any]) -> str:
    """Options as a formula takes them, without those that are blank."""
    values = {key: f"{value:.15g}" if isinstance(value, float) else value for key, value in options.items()}
    return "; ".join(f"{key}={value}" for key, value in values.items() if value is not None)


def call_formula(name: str, *arguments: Any, gaps: bool = False) -> Grid:
    """A formula's result. It raises the first error, and reports the warnings.

    With `gaps`, an error that spoils only some cells of the result is a warning.
    """
    from finstab_xl.udfs._catalogue import FORMULAS

    formula = FORMULAS[name]
    given = {
        own.name: value
        for own, value in zip(formula.arguments, arguments, strict=False)
        if isinstance(value, Given)
    }
    result, problems = formula.evaluate(*(own.cells if isinstance(own, Given) else own for own in arguments))
    usual = next((own.source for own in given.values() if own.source), None)
    for problem in sorted(problems, key=lambda own: isinstance(own, Notice)):
        own = given.get(problem.argument or "")
        if own and own.source and not own.derived:
            row = own.rows[problem.row - 1] if problem.row and problem.row <= len(own.rows) else problem.row
            placed = type(problem)(problem.cause, own.source, row, own.column or problem.column)
        else:
            placed = type(problem)(problem.cause, usual)
        if gaps and isinstance(result, list) and not isinstance(placed, Notice):
            placed = Notice(placed.cause, placed.argument, placed.row, placed.column)
        if not isinstance(placed, Notice):
            raise placed
        report(placed)
    return as_grid(result, "result")


def named_values(table: Grid) -> dict[str, Any]:
    """A result of names and values."""
    return {row[0]: row[1] for row in table[1:]}


def records(table: Grid) -> list[dict[str, Any]]:
    return [dict(zip(table[0], row, strict=True)) for row in table[1:]]
