"""Tables: a header row, and columns that are found by name."""

from collections.abc import Mapping, Sequence
from itertools import chain
from operator import itemgetter
from typing import Any

from finstab_xl.cells import roles
from finstab_xl.cells.each_bank_once import screen_bank_rows
from finstab_xl.cells.names import DATE, FIRM
from finstab_xl.cells.region import cells_of, find_table
from finstab_xl.cells.region.header import SEARCH_ROWS
from finstab_xl.cells.tables.row_names import refuse_repeated_names, unknown_bank
from finstab_xl.cells.tables.table import Table
from finstab_xl.cells.values import (
    Grid,
    name_key,
    texts_in,
)
from finstab_xl.errors import Missing

__all__ = ["Table", "has_columns", "read_table", "spellings_of", "unknown_bank"]

_HEADINGS = {"firm": FIRM, "bank": FIRM, "date": DATE}


def spellings_of(name: str, aliases: Mapping[str, Sequence[str]]) -> list[str]:
    """The keys of the headings that a column answers to, the best first."""
    return [*map(name_key, (name, *aliases.get(name, ()))), *_HEADINGS.get(name, ())]


def has_columns(
    grid: Grid, names: Sequence[str], aliases: Mapping[str, Sequence[str]], width: int = 2
) -> bool:
    """Whether a row of `width` headings or more has two of these columns."""
    spellings = [set(spellings_of(name, aliases)) for name in names]
    rows = ({name_key(cell) for cell in line if isinstance(cell, str)} - {""} for line in grid[:SEARCH_ROWS])
    return any(len(keys) >= width and sum(bool(keys & own) for own in spellings) > 1 for keys in rows)


def read_table(
    value: Any,
    argument: str,
    required: Sequence[str],
    optional: Sequence[str] = (),
    *,
    key: str | None = None,
    aliases: Mapping[str, Sequence[str]] | None = None,
    unique: bool = True,
    further: Sequence[str] | None = None,
    totals: bool = True,
) -> Table:
    """The table with these columns. One called firm, bank or date answers to every heading that means it.

    `key` is the column that names a row; with `unique`, a repeated name is an error. `further` are the headings that
    the user names elsewhere; one that is absent is left to the caller. Without `totals` every row is data, as in a
    list of headings, where Total loans is no sum.
    """
    grid = cells_of(value, argument, remarks=True)
    if not grid:
        raise Missing(f"found only blanks, expected a table with {', '.join(required)}", argument)
    spellings = {
        name: spellings_of(name, aliases or {}) for name in (*required, *optional, *([key] if key else []))
    }
    region, columns, identifier = find_table(grid, argument, spellings, required, key, further, totals=totals)
    if not region.rows:
        raise Missing("found a header and no rows, expected data below it", argument, region.header_row + 1)
    figures = [column for name, column in columns.items() if name != key]
    texts = _texts_of([grid[row] for row in region.rows], figures)
    table = Table(argument, region.grid, region.header_row, columns, region.rows, key, texts, identifier)
    has_figures = further is not None or any(name != key for name in required)
    lists_firms = unique and key in ("bank", "firm") and has_figures
    _tell_roles(table, lists_firms=lists_firms)
    if unique and key in columns:
        refuse_repeated_names(table, key, figures)
    if lists_firms and "date" not in columns:
        screen_bank_rows(table.bank_rows)
    return table


def _texts_of(lines: Grid, columns: Sequence[int]) -> set[str]:
    """Row by row, which is the order of the cells in memory. Of one place alone, `itemgetter` gives no tuple."""
    return (
        set(texts_in(chain.from_iterable(map(itemgetter(*columns, columns[0]), lines)))) if columns else set()
    )


def _tell_roles(table: Table, *, lists_firms: bool) -> None:
    dated = table.bank_rows.dated if lists_firms else []
    found = {own.side.column: roles.PERIOD for own in dated if own.are_certain}
    found |= {own.column: roles.UNIT for own in table.unit_columns}
    found |= {} if table.identifier is None else {table.identifier: "id"}
    roles.tell_roles(table.argument, table.header, found | {at: name for name, at in table.columns.items()})
