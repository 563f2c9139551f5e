"""The banks of a network, and the loans between them: a named grid, a table of loans, or each bank's totals."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.cells.each_bank_once import refuse_entries_again
from finstab_xl.cells.grids import NamedGrid, bare_grid, read_grid, warn_if_not_square
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.numbers import NON_NEGATIVE
from finstab_xl.cells.region import cells_of
from finstab_xl.cells.tables import Table, has_columns, read_table, unknown_bank
from finstab_xl.cells.units import same_unit
from finstab_xl.cells.values import Cell, Grid, as_grid, is_blank, label, name_key, show
from finstab_xl.errors import BadValue, FinstabError, Missing, Notice, OutOfRange
from finstab_xl.measures.network.totals import estimated_loans
from finstab_xl.notices import first_few, note, report, warn
from finstab_xl.panel import firm_key

ALIASES = {
    "capital": ("buffer", "capital_buffer", "tier_1", "tier_1_capital", "cet1", "cet1_capital", "equity"),
    "weight": ("weights",),
    "lending": ("interbank_assets", "interbank_lending", "due_from_banks"),
    "borrowing": ("interbank_liabilities", "interbank_borrowing", "due_to_banks"),
    "external_assets": ("outside_assets",),
    "external_liabilities": ("outside_liabilities",),
    "lender": ("creditor", "lending_bank", "lender_name"),
    "borrower": ("debtor", "borrowing_bank", "borrower_name"),
    "amount": ("exposure", "loan", "value", "balance", "outstanding"),
}
TOTALS = ("lending", "borrowing")
_ARGUMENT = "exposures"


@dataclass(frozen=True)
class Banks:
    table: Table
    names: list[str]
    units: list[str]

    @cached_property
    def places(self) -> dict[str, int]:
        """Each bank by the key of its name, and of its identifier if that is its alone."""
        codes = list(map(firm_key, self.table.identifiers()))
        counts = Counter(codes)
        own = {code: place for place, code in enumerate(codes) if code and counts[code] == 1}
        return own | {firm_key(name): place for place, name in enumerate(self.names)}

    def knows(self, name: str) -> bool:
        return firm_key(name) in self.places

    def place(self, cell: Cell) -> int:
        if self.knows(label(cell)):
            return self.places[firm_key(label(cell))]
        if is_blank(cell):
            raise Missing("found a blank, expected the name of a bank")
        raise unknown_bank(cell, {key: self.names[place] for key, place in self.places.items()})


def read_network_banks(value: Any, required: Sequence[str], optional: Sequence[str]) -> Banks:
    """A table of banks with these amounts. It may also have each bank's totals, against which loans are checked."""
    table = read_table(value, "banks", ["bank", *required], [*optional, *TOTALS], key="bank", aliases=ALIASES)
    limits.require(len(table), limits.NETWORK_BANKS, "banks", "banks")
    names, seen = table.names("bank"), set()
    for row, cell in enumerate(table.cells("bank")):
        if is_blank(cell) or firm_key(names[row]) in seen:
            raise table.locate(BadValue(f"found {show(cell)}, expected a name of its own"), row, "bank")
        seen.add(firm_key(names[row]))
    amounts = [name for name in (*required, *optional, *TOTALS) if name != "weight"]
    return Banks(table, names, table.same_unit(*amounts))


def read_loans(value: Any, banks: Banks, balance: str) -> Floats:
    """What each bank, down, has lent to each, across, in the order of `banks`."""
    if not (grid := cells_of(value, _ARGUMENT, remarks=True)):
        raise Missing("found only blanks, expected a grid of loans or a table of them", _ARGUMENT)
    if _has_columns(grid, "lender", "borrower", "amount") or _lists_pairs(grid, banks):
        loans, units = _from_list(grid, banks)
    elif _has_columns(grid, *TOTALS):
        loans, units = _from_totals(grid, banks, balance)
    else:
        found = _bare(value, grid, banks) or read_grid(
            grid, _ARGUMENT, NON_NEGATIVE, banks.knows, diagonal=False
        )
        loans, units = _from_grid(found, banks), list(found.units)
    if balance != "refuse" and not _has_columns(grid, *TOTALS):
        warn("balance is set but changes nothing: it needs each bank's lending and borrowing", "options")
    same_unit(("banks", banks.units), (_ARGUMENT, units))
    if not np.isfinite(loans.sum()):
        raise OutOfRange("found amounts too large to add up", _ARGUMENT)
    if own := [banks.names[place] for place in np.flatnonzero(loans.diagonal())]:
        warn(
            f"found a loan from {', '.join(own[:4])} to itself, which is left out; see to the names",
            _ARGUMENT,
        )
        np.fill_diagonal(loans, 0)
    if not loans.any():
        warn("found no loans between banks, so nothing can spread", _ARGUMENT)
    return loans


def _has_columns(grid: Grid, *names: str) -> bool:
    """Whether a header has two of these columns. Lender and Borrower alone may label the sides of a grid."""
    return has_columns(grid, names, ALIASES, 3)


def _lists_pairs(grid: Grid, banks: Banks) -> bool:
    """Whether the last rows start with two banks' names, as in a table of loans under other headings."""
    starts = [line[:2] for line in grid[-2:]]
    return (
        len(grid) > 2
        and len(grid[0]) > 2
        and all(is_words(c) and banks.knows(label(c)) for own in starts for c in own)
    )


def _places(table: Table, column: str, banks: Banks) -> list[int]:
    found: dict[str, int] = {}
    names = list(map(label, table.cells(column)))
    for row, name in enumerate(names):
        if name not in found:
            try:
                found[name] = banks.place(name)
            except FinstabError as failure:
                raise table.locate(failure, row, column) from None
    return [found[name] for name in names]


def _warn_of_several_dates(table: Table) -> None:
    reported = [own.side for own in table.bank_rows.varying_dates if own.are_certain]
    dated = [own for own in table.bank_rows.sides if own.column == table.columns.get("date")]
    for side in [own for own in (*reported, *dated) if len(own.values) > 1][:1]:
        cause = f"the loans have several dates in {side.name} ({side.listed}), and all are added up"
        warn(
            f"{cause}; keep only those outstanding on one day",
            _ARGUMENT,
            table.header_row + 1,
            side.column + 1,
        )


def _from_list(grid: Grid, banks: Banks) -> tuple[Floats, list[str]]:
    columns = ["lender", "borrower", "amount"]
    table = read_table(grid, _ARGUMENT, columns, ["date"], key="lender", aliases=ALIASES, unique=False)
    lenders, borrowers = _places(table, "lender", banks), _places(table, "borrower", banks)
    amounts = table.numbers("amount", NON_NEGATIVE)
    refuse_entries_again(table.bank_rows, list(zip(lenders, borrowers, strict=True)), "loan")
    _warn_of_several_dates(table)
    seen: dict[tuple[int, int, float], int] = {}
    loans = enumerate(zip(lenders, borrowers, amounts.tolist(), strict=True))
    if again := [row for row, loan in loans if loan[2] and seen.setdefault(loan, row) != row]:
        cause = f"found the same loan to {banks.names[borrowers[again[0]]]} again, and both are counted"
        more = f" ({len(again)} such rows)" if len(again) > 1 else ""
        report(
            table.locate(
                Notice(f"{cause}{more}; if both parties reported it, remove one"), again[0], "amount"
            )
        )
    matrix = np.zeros((len(banks.names), len(banks.names)))
    np.add.at(matrix, (lenders, borrowers), amounts)
    return matrix, table.same_unit("amount")


def _from_totals(grid: Grid, banks: Banks, balance: str) -> tuple[Floats, list[str]]:
    table = read_table(grid, _ARGUMENT, ["bank", *TOTALS], key="bank", aliases=ALIASES)
    places, totals = _places(table, "bank", banks), np.zeros((2, len(banks.names)))
    for side, name in zip(totals, TOTALS, strict=True):
        np.add.at(side, places, table.numbers(name, NON_NEGATIVE))
    if absent := sorted(set(range(len(banks.names))) - set(places)):
        warn(f"found no row for {banks.names[absent[0]]}, which is taken to have no loans", _ARGUMENT)
    return estimated_loans(totals[0], totals[1], banks.names, balance, _ARGUMENT), table.same_unit(*TOTALS)


def _bare(value: Any, grid: Grid, banks: Banks) -> NamedGrid | None:
    """A square of figures with no names, as INTERBANK_MATRIX gives for bare totals."""
    size, whole = len(banks.names), as_grid(value, _ARGUMENT)
    if max(len(grid), len(grid[0])) > size or min(len(whole), len(whole[0])) < size:
        return None
    edge = [*grid[0][1:], *(line[0] for line in grid[1:])]
    if any(map(is_words, edge)) or all(banks.knows(label(cell)) for cell in edge):
        return None
    codes = list(map(label, grid[0][1:]))
    if (
        len(set(codes) - {"", "0"}) == size - 1 > 1
        and codes == [label(line[0]) for line in grid[1:]]
        and not looks_numeric(grid[0][0])
    ):
        return None  # the same codes down and across, beside an empty corner
    note("the grid has no names, so its rows and columns are taken in the order of banks", _ARGUMENT)
    return bare_grid(whole[:size], _ARGUMENT, NON_NEGATIVE, banks.names)


def _side(grid: NamedGrid, banks: Banks, *, down: bool) -> dict[int, int]:
    """The row or column of each bank that has one."""
    found: dict[int, int] = {}
    filled = np.asarray(grid.values.any(axis=1 if down else 0))
    for index, name in enumerate(grid.down if down else grid.across):
        where = (index, None) if down else (None, index)
        try:
            if found.setdefault(banks.place(name), index) != index:
                raise BadValue(f"found {show(name)} again, expected each bank once")
        except FinstabError as failure:
            if filled[index] or banks.knows(name):
                raise grid.locate(failure, *where) from None
            if name:
                report(grid.locate(Notice(f"{failure.cause}. It has no loans here, and is left out"), *where))
    return found


def _from_grid(grid: NamedGrid, banks: Banks) -> Floats:
    rows, columns = _side(grid, banks, down=True), _side(grid, banks, down=False)
    loans = np.zeros((len(banks.names), len(banks.names)))
    loans[np.ix_(list(rows), list(columns))] = grid.values[
        np.ix_(list(rows.values()), list(columns.values()))
    ]
    if absent := [
        name for place, name in enumerate(banks.names) if place not in rows and place not in columns
    ]:
        warn(f"found no row or column for {first_few(absent, 1)}, taken to have no loans", _ARGUMENT)
    warn_if_not_square(grid, rows, columns)
    if name_key(grid.corner).startswith(("borrow", "debtor")):
        cause = (
            f"found {show(grid.corner)} in the corner; rows are read as lenders, so transpose if they borrow"
        )
        report(grid.locate(Notice(cause), None, None))
    return loans
