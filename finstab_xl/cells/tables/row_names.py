"""What is wrong with the name of a row: it comes twice, or no bank has it."""

import difflib
from collections.abc import Mapping

from finstab_xl.cells.bank_rows import repeated_keys
from finstab_xl.cells.each_bank_once import differing_words, explain_repeat
from finstab_xl.cells.tables.table import Table
from finstab_xl.cells.values import (
    Cell,
    clean,
    label,
    show,
)
from finstab_xl.errors import BadValue, Notice
from finstab_xl.notices import report
from finstab_xl.panel import firm_key


def refuse_repeated_names(table: Table, key: str, figures: list[int]) -> None:
    """A name twice is an error. One that differs in punctuation alone, with other figures, gets a warning."""
    cells, names = table.cells(key), table.names(key)
    for first, index in repeated_keys(
        firm_key(name) if label(cell) else "" for cell, name in zip(cells, names, strict=True)
    ):
        name = names[index]
        one, other = ([table.grid[table.rows[at]][column] for column in figures] for at in (first, index))
        found = f"found {show(cells[index])} again, {table.rows[index] - table.rows[first]} rows below its first use"
        if one == other or clean(name).casefold() == clean(names[first]).casefold():
            raise explain_repeat(table.bank_rows, table.bank_rows.keys, first, index) or table.locate(
                BadValue(found + _cure_of_repeat(table, key, first, index)), index, key
            )
        report(table.locate(Notice(f"{found} as {show(cells[first])}; both are counted"), index, key))


def _cure_of_repeat(table: Table, key: str, first: int, again: int) -> str:
    if differ := differing_words(table.bank_rows, first, again):
        return f", and {differ}; expected each {key} once. Keep one row, or give two {key}s different names"
    return f"; expected each {key} once, or a column such as id that tells them apart"


def unknown_bank(cell: Cell, known: Mapping[str, str]) -> BadValue:
    """The error for a name that `banks` lacks. `known` has the bank's name for each `firm_key` that it answers to."""
    near = difflib.get_close_matches(firm_key(label(cell)), known, n=1)
    hint = f'; the nearest is "{known[near[0]]}"' if near else ""
    return BadValue(f"found {show(cell)}, expected a name that is in banks{hint}")
