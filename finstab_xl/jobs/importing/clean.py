"""What the views of `cells` read from a grid, written out again as one header row above plain rows."""

from collections.abc import Sequence
from dataclasses import dataclass

from finstab_xl.cells.currencies import distinct_currencies
from finstab_xl.cells.number_text import is_words, looks_numeric, means_missing
from finstab_xl.cells.percent import parts_of_one
from finstab_xl.cells.units import currency_in, unit_in_title, unit_of
from finstab_xl.cells.values import Cell, Grid, is_blank, label, name_key, show
from finstab_xl.errors import BadValue
from finstab_xl.notices import first_few, note, warn
from finstab_xl.panel import firm_key

PARTS = {1: "", 100: "%", 10_000: "bp"}
KEPT = "it is kept as it is, so mend it in the workbook"


@dataclass(frozen=True)
class Origins:
    """The row and column of the grid that each row and column came from. A column that it lacked has None."""

    rows: list[int]
    columns: list[int | None]


@dataclass(frozen=True)
class Clean:
    """`keys` are the columns that tell one row from another: the period first, if `dated`.

    There are no `origins` if the grid was laid out otherwise, as with periods across. `units` are those that a
    table states in its title or in a column.
    """

    header: list[str]
    rows: Grid
    keys: list[int]
    dated: bool
    origins: Origins | None = None
    units: Sequence[str] = ()

    @property
    def grid(self) -> Grid:
        return [list(self.header), *self.rows]

    @property
    def figure_columns(self) -> list[int]:
        """Those beside the keys that hold a number."""
        columns = (at for at in range(len(self.header)) if at not in self.keys)
        return [at for at in columns if any(looks_numeric(line[at]) for line in self.rows)]


def is_gap(cell: Cell) -> bool:
    return is_blank(cell) or (isinstance(cell, str) and means_missing(cell))


def row_key(cell: Cell) -> str:
    """A row's name or identifier, for matching. A spreadsheet may have dropped an identifier's leading zeros."""
    return firm_key(label(cell)).lstrip("0")


def filled_columns(grid: Grid) -> dict[str, str]:
    """The heading of each column that has one and something below it, by the heading's key."""
    columns = zip(*grid, strict=True)
    return {
        name_key(name): label(name)
        for name, *cells in columns
        if name_key(name) and not all(map(is_blank, cells))
    }


def number_under(heading: Cell, cell: Cell, number: float) -> Cell:
    """A percentage keeps its sign under a heading that says percent, which would scale it a second time."""
    if isinstance(cell, str) and "%" in cell and parts_of_one(heading) > 1:
        return f"{100 * number:.10f}".rstrip("0").ljust(len(f"{100 * number:.4f}"), "0") + "%"
    return number


def settle_currency(cells: Sequence[Cell], header: Sequence[str], argument: str) -> None:
    """Amounts lose their currency signs as they become numbers, so two currencies must not pass."""
    signs = {currency_in(cell) for cell in set(cells) if isinstance(cell, str) and looks_numeric(cell)} - {
        None
    }
    stated = distinct_currencies(signs | {unit_of(heading).currency for heading in header})
    if signs and len(stated) > 1:
        raise BadValue(f"found amounts in {first_few(stated)}, expected one currency", argument)
    if signs:
        note(f"the amounts are marked as {stated[0]}; see that Inputs gives that currency")


def tell_titles(above: Grid, header: Sequence[str], *, carried: bool) -> None:
    """Name a unit that only a title states. A row with words over several columns heads those, and is no title."""
    titles = (line for line in above if sum(not is_blank(cell) for cell in line[1:]) < 2)
    for title in (cell for line in titles for cell in line if is_words(cell)):
        if parts_of_one(title) > 1 and all(parts_of_one(heading) == 1 for heading in header):
            warn(
                f"the title {show(title)} is left out; if the figures are in percent, add (%) to their headings"
            )
        elif not carried and (unit := unit_in_title(title)):
            note(f'a title states the unit "{unit}"; see that Inputs gives that unit')
