"""The rows of a table: their names, dates, numbers and units."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.bank_rows import BankRows
from finstab_xl.cells.dates import is_date, to_dates
from finstab_xl.cells.lists import by_name, named_shape
from finstab_xl.cells.missing_codes import warn_of_missing_codes
from finstab_xl.cells.number_text import decimal_marks, looks_numeric
from finstab_xl.cells.numbers import ANY, Bounds
from finstab_xl.cells.percent import numbers_under, parts_of_one
from finstab_xl.cells.periods import with_years
from finstab_xl.cells.region.near import nearest_heading, rename
from finstab_xl.cells.side_columns import SideColumn, side_columns
from finstab_xl.cells.unit_columns import UnitColumn, one_unit, unit_columns
from finstab_xl.cells.units import Unit, currency_in, split_unit, unit_in, unit_in_title, unit_of
from finstab_xl.cells.values import (
    Cell,
    Grid,
    as_grid,
    is_blank,
    is_blank_row,
    label,
    name_key,
    show,
    texts_in,
    trimmed,
)
from finstab_xl.cells.vectors import Vector, is_one_line, read_vector, vector_in
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.panel import Dates, firm_key


@dataclass(frozen=True)
class Table:
    """The rows of a table that hold data. `rows` and `columns` are places in the argument, from 0.

    `texts` is all the text in its columns of figures.
    """

    argument: str
    grid: Grid
    header_row: int
    columns: dict[str, int]
    rows: list[int]
    key: str | None
    texts: set[str]
    identifier: int | None = None

    @classmethod
    def bare(cls, grid: Grid, argument: str, names: Sequence[str], key: str | None = None) -> "Table":
        """A table with no header, whose columns are these in order."""
        rows = [row for row, line in enumerate(grid) if not is_blank_row(line)]
        texts = set(texts_in(cell for line in grid for cell in line))
        return cls(argument, grid, -1, {name: place for place, name in enumerate(names)}, rows, key, texts)

    def __len__(self) -> int:
        return len(self.rows)

    def has(self, name: str) -> bool:
        """Whether the column is there with something in it."""
        return name in self.columns and not all(is_blank(line[self.columns[name]]) for line in self.lines)

    def cells(self, name: str) -> list[Cell]:
        if name not in self.columns:
            raise BadValue(
                f"found no column named {name}{self.cure(name)}", self.argument, self.header_row + 1
            )
        return list(self._by_column[self.columns[name]]) if self.rows else []

    def cure(self, name: str) -> str:
        """The end of a message about an absent column, if an unused heading is nearly its name."""
        place = nearest_heading(self.header, name, taken=self.columns.values())
        return "" if place is None else f"; {rename(self.header[place], name)}"

    @property
    def header(self) -> list[Cell]:
        return self.grid[self.header_row] if self.header_row >= 0 else []

    @cached_property
    def lines(self) -> Grid:
        return [self.grid[row] for row in self.rows]

    @cached_property
    def marks(self) -> set[str]:
        return decimal_marks(self.texts)

    def with_column(self, name: str, place: int) -> "Table":
        texts = self.texts.union(texts_in(line[place] for line in self.lines))
        return replace(self, columns=self.columns | {name: place}, texts=texts)

    @cached_property
    def _by_column(self) -> list[tuple[Cell, ...]]:
        return list(zip(*self.lines, strict=True))

    @cached_property
    def unit_columns(self) -> list[UnitColumn]:
        return unit_columns(self.header, self.lines, set(self.columns.values()))

    @cached_property
    def bank_rows(self) -> BankRows:
        """The rows' names, and the columns that may show one of them to be there twice."""

        def locate(failure: FinstabError, index: int, column: int) -> FinstabError:
            return failure.at(self.argument, self.rows[index] + 1, column + 1)

        key = self.key or "row"
        names = SideColumn(self.columns[key], self.heading(key), self.lines) if self.has(key) else None
        used = [column for name, column in self.columns.items() if name != "date"]
        return BankRows(key, names, side_columns(self.header, self.lines, used), locate)

    def heading(self, name: str) -> str:
        return label(self.grid[self.header_row][self.columns[name]]) if self.header_row >= 0 else ""

    @property
    def title_units(self) -> list[str]:
        """The units that the titles state."""
        return list(
            filter(None, (unit_in_title(cell) for line in self.grid[: self.header_row] for cell in line))
        )

    def identifiers(self) -> list[str]:
        """Each row's identifier, which is empty if it has none."""
        at = self.identifier
        return ["" if at is None else label(self.grid[row][at]) for row in self.rows]

    def names(self, noun: str) -> list[str]:
        """What each row is called: its key, or `noun` and its number. Namesakes get their identifiers too."""
        cells = self.cells(self.key) if self.key in self.columns else [None] * len(self)
        names = [label(cell) or f"{noun} {index + 1}" for index, cell in enumerate(cells)]
        if self.identifier is None:
            return names
        keys, codes = list(map(firm_key, names)), self.identifiers()
        dates = self.cells("date") if "date" in self.columns else [None] * len(self)
        at_once = Counter(zip(keys, map(label, dates), strict=True))
        own = Counter(key for key, code in set(zip(keys, codes, strict=True)) if code)
        # An identifier that differs in every row of a long table only numbers the rows.
        shared = {key for (key, _), count in at_once.items() if 1 < own[key] <= count}
        return [
            f"{name} ({code})" if key in shared and code else name
            for name, key, code in zip(names, keys, codes, strict=True)
        ]

    def dates(self) -> Dates:
        """The column `date`. A column of quarters or months may have its years in another."""
        cells, header = self.cells("date"), self.grid[self.header_row]
        if "year" in (keys := list(map(name_key, header))) and not all(map(is_date, cells)):
            years = [self.grid[row][keys.index("year")] for row in self.rows]
            cells = with_years(["year", self.heading("date")], years, cells) or cells
        rows = [row + 1 for row in self.rows]
        return to_dates(cells, self.argument, rows, self.columns["date"] + 1, unique=False)

    def locate(self, failure: FinstabError, index: int, name: str) -> FinstabError:
        """An error with its column, the name of its row, and its place in the argument."""
        row = self.rows[index]
        owner = label(self.grid[row][self.columns[self.key]]) if self.key in self.columns else ""
        subject = f"{name} of {owner}" if owner and name != self.key else name
        column = self.columns[name] + 1 if name in self.columns else None
        return type(failure)(f"{subject}: {failure.cause}", self.argument, row + 1, column)

    def checked(
        self, name: str, bounds: Bounds = ANY, *, gaps: bool = False
    ) -> tuple[Floats, dict[int, FinstabError]]:
        """A column as numbers, with NaN and an error for each row that has none within `bounds`."""
        cells = self.cells(name)
        place = self.argument, self.header_row + 1, self.columns[name] + 1
        numbers, failures = numbers_under(
            self.heading(name), cells, bounds, self.marks, place=place, gaps=gaps
        )
        warn_of_missing_codes(
            numbers[:, None], lambda found, _, index: self.locate(found, index, name), sizes=bounds.of_amounts
        )
        return numbers, {index: self.locate(failure, index, name) for index, failure in failures.items()}

    def numbers(self, name: str, bounds: Bounds = ANY, *, gaps: bool = False) -> Floats:
        """A column as numbers. With `gaps`, a blank, #N/A or absent column is NaN and no error."""
        if gaps and name not in self.columns:
            return np.full(len(self), np.nan)
        numbers, failures = self.checked(name, bounds, gaps=gaps)
        for failure in failures.values():
            raise failure
        return numbers

    def same_unit(self, *names: str, across_rows: bool = True) -> list[str]:
        """Refuse amounts whose headers, cells or column of units state different units, or else give the table's.

        Absent columns are skipped. Without `across_rows` only a row's own amounts meet, so rows may differ.
        """
        present = sorted(filter(self.has, names), key=self.columns.__getitem__)
        self._refuse_unlike_headings(present)
        headed = [split_unit(self.heading(name))[1] for name in present]
        headed = headed if any(headed) else self.title_units
        stated = self.row_unit(headed) if across_rows else headed
        in_columns = (unit_in(text) for own in self.unit_columns for text in own.stated)
        self._refuse_unlike_signs(present, [*(unit_of(self.heading(name)) for name in present), *in_columns])
        return stated

    def row_unit(self, headed: Sequence[str] = ()) -> list[str]:
        """The unit that all rows share, from any columns of units and from the units `headed`. Else an error."""
        names = self.names(self.key or "row") if self.unit_columns else []
        return one_unit(self.unit_columns, self.argument, self.rows, names, headed)

    def _refuse_unlike_headings(self, names: Sequence[str]) -> None:
        units = {name: unit_of(self.heading(name)) for name in names}
        for index, name in enumerate(names):
            place = self.argument, self.header_row + 1, self.columns[name] + 1
            if parts_of_one(self.heading(name)) > 1:
                raise BadValue(f'found the header "{self.heading(name)}", expected amounts of money', *place)
            for other in names[:index]:
                if units[name].contradicts(units[other]):
                    found = f'found "{self.heading(name)}" beside "{self.heading(other)}"'
                    raise BadValue(f"{found}, expected all amounts in one unit and currency", *place)

    def _refuse_unlike_signs(self, names: Sequence[str], units: Sequence[Unit]) -> None:
        """Refuse an amount typed with the sign of another currency than those before it, or than `units`."""
        first = next((unit for unit in units if unit.currency), None)
        for name in names if self.texts else ():
            for index, cell in enumerate(self.cells(name)):
                if isinstance(cell, str) and (currency := currency_in(cell)) and looks_numeric(cell):
                    own = Unit(currency, bare_dollar="$" in cell and "US" not in cell)
                    if own.excludes(first := first or own):
                        cause = f"found {show(cell)} among amounts in {first.currency}, expected one currency"
                        raise self.locate(BadValue(cause), index, name)

    def beside(self, whole: Grid, argument: str, hint: str = "") -> Vector:
        """Another argument's cell for each row. It has the rows' names, or lies beside the table, totals and all."""
        if is_one_line(grid := trimmed(whole)):
            vector = vector_in(whole, grid, argument, header=True)
        else:
            noun = self.key or "row"
            names = self.names(noun)
            vector = vector_in(whole, grid, argument, header=True, shape=named_shape(grid, names))
            if vector.names:
                return by_name(vector, names, noun)
        if len(vector.cells) == len(self) and not any(map(is_blank, vector.cells)):
            return vector
        places = [row - self.header_row + vector.header_place for row in self.rows]
        last = vector.places[-1] - vector.header_place
        if (
            places[0] < vector.places[0]
            or places[-1] >= vector.room
            or last >= len(self.grid) - self.header_row
        ):
            expected = f"expected {hint}{len(self)}: one for each row of {self.argument}"
            raise BadValue(f"found {len(vector.cells)} values, {expected}", argument)
        cells = dict(zip(vector.places, vector.cells, strict=True))
        return replace(vector, cells=list(map(cells.get, places)), places=places)

    def per_row(self, value: Any, argument: str, bounds: Bounds = ANY) -> Floats:
        """A number for each row, from another argument that gives one for all rows or one for each."""
        whole = as_grid(value, argument)
        if len(whole) == len(whole[0]) == 1:
            return np.full(len(self), read_vector(whole, argument).numbers(bounds)[0])
        return self.beside(whole, argument, "one, or ").numbers(bounds)
