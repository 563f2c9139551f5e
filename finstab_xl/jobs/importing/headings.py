"""A file's header row, for finding the columns that the user names."""

import difflib
import re
from collections.abc import Iterable
from functools import cached_property
from itertools import takewhile

from finstab_xl.cells.concepts import code_and_label
from finstab_xl.cells.dates import is_date
from finstab_xl.cells.names import means_date
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.percent import parts_of_one
from finstab_xl.cells.periods import is_period
from finstab_xl.cells.region.across import find_across
from finstab_xl.cells.region.header import SEARCH_ROWS, header_by_shape
from finstab_xl.cells.units import split_unit
from finstab_xl.cells.values import Cell, Grid, clean, is_blank, label, name_key
from finstab_xl.errors import BadValue
from finstab_xl.jobs.importing.clean import is_gap
from finstab_xl.layout.area import column_letters
from finstab_xl.layout.excerpt import excerpt
from finstab_xl.notices import first_few, gathering

_SAMPLE_ROWS, _MOST_LISTED = 500, 30


def spellings_in(cell: Cell) -> set[str]:
    """A cell answers to its key. SDMX writes a code with its label, as in "ZA: South Africa", and each will do."""
    return {name_key(part) for part in (cell, *code_and_label(label(cell)))} - {""}


class FileHeader:
    """The row with most of the `wanted` headings, or else the one that the readers would take."""

    def __init__(self, grid: Grid, wanted: Iterable[str] = ()) -> None:
        self.grid, top = excerpt(grid), grid[:SEARCH_ROWS]
        keys = {name_key(part) for heading in wanted for part in (heading, *re.split("[-+]", heading))}
        widths = [sum(not is_blank(cell) for cell in line) for line in top]

        with gathering():
            self._across = find_across(self.grid, "") if top else None
            shown = self._across.region.header_row if self._across else header_by_shape(grid) if top else -1

        def rank(row: int) -> tuple[int, bool, bool]:
            found = keys & {key for cell in top[row] for key in spellings_in(cell)}
            is_wide = 3 * widths[row] >= 2 * max(widths)
            figures = [cell for cell in top[row] if looks_numeric(cell) and name_key(cell) not in keys]
            is_data = row > shown >= 0 and bool(figures) and 3 * widths[shown] >= 2 * widths[row]
            return 0 if is_data else len(found), is_wide and row == shown, is_wide

        self.row = max(range(len(top)), key=rank, default=0)
        self.cells: list[Cell] = self.grid[self.row] if top else []

    @property
    def periods_across(self) -> dict[int, Cell]:
        """The label of each such column."""
        return self._across.periods if self._across else {}

    @cached_property
    def headings(self) -> list[str]:
        """A column with no heading of its own is called by its letter."""
        labels = list(map(label, self.cells))
        return [
            own if own and labels.count(own) == 1 else f"{own} column {column_letters(place)}".lstrip()
            for own, place in zip(labels, self.grid.columns, strict=True)
        ]

    @cached_property
    def filled(self) -> list[int]:
        """The columns with something in them."""
        return [at for at, cell in enumerate(self.cells) if label(cell) or self._sample(at)]

    @property
    def named(self) -> list[int]:
        """The columns whose heading is a name, and no period."""
        return [
            at for at, cell in enumerate(self.cells) if label(cell) and not (is_date(cell) or is_period(cell))
        ]

    def below(self, column: int) -> list[Cell]:
        return [line[column] for line in self.grid[self.row + 1 :]]

    def with_unit(self, column: int) -> str:
        """A heading, with any unit that stands between it and the figures."""
        words = takewhile(lambda cell: not looks_numeric(cell), self.below(column)[:SEARCH_ROWS])
        stated = (f"({label(cell)})" for cell in words if not is_gap(cell))
        units = [own for own in stated if parts_of_one(own) > 1 or split_unit(f"x {own}")[1]]
        return " ".join([self.headings[column], *units])

    def _sample(self, column: int) -> list[Cell]:
        rows = self.grid[self.row + 1 :]
        return [line[column] for line in rows[:: 1 + len(rows) // _SAMPLE_ROWS] if not is_blank(line[column])]

    def holds_periods(self, column: int) -> bool:
        """Many numbers could be dates, so those count only under a heading that says so."""
        cells, headed = self._sample(column), means_date(self.cells[column])
        return headed or 2 * sum(is_date(cell) and not looks_numeric(cell) for cell in cells) > len(cells)

    def holds_words(self, column: int) -> bool:
        cells = self._sample(column)
        return not self.holds_periods(column) and sum(map(is_words, cells)) > sum(map(looks_numeric, cells))

    def holds_figures(self, column: int) -> bool:
        return bool(self._sample(column)) and not (self.holds_periods(column) or self.holds_words(column))

    def find(self, heading: str) -> int | None:
        text, key = clean(heading).casefold(), name_key(heading)
        found = [at for at, own in enumerate(self.headings) if clean(own).casefold() == text]
        found = found or [at for at, cell in enumerate(self.cells) if key in spellings_in(cell)]
        if len(found) > 1:
            names = first_few([f'"{self.headings[at]}"' for at in found])
            raise BadValue(
                f'found {len(found)} columns headed "{heading}", expected one; say which of {names}'
            )
        return found[0] if found else None

    def terms(self, heading: str) -> list[tuple[int, int]] | None:
        """The sign and the column of each heading in "a + b - c", or of the one. None unless the file has them all."""
        for marks in () if heading in self.headings else (r"\s([-+])\s", r"([-+])"):
            first, *rest = re.split(marks, heading)
            places = [self.find(part) for part in (first, *rest[1::2])]
            if rest and None not in places:
                signs = [1, *(1 if mark == "+" else -1 for mark in rest[::2])]
                return [(sign, at) for sign, at in zip(signs, places, strict=True) if at is not None]
        whole = self.find(heading)
        return None if whole is None else [(1, whole)]

    def lacks(self, heading: str) -> BadValue:
        for at in self.filled:
            if any(name_key(heading) in spellings_in(cell) for cell in set(self.below(at))):
                return BadValue(
                    f'found "{heading}" among the rows, under "{self.headings[at]}", expected a heading; '
                    "keep the rows that have it instead"
                )
        names = [self.headings[at] for at in self.filled]
        near = "".join(f' (the nearest is "{own}")' for own in difflib.get_close_matches(heading, names, 1))
        return BadValue(
            f'found no column headed "{heading}"{near}; the headings are {first_few(names, _MOST_LISTED)}'
        )
