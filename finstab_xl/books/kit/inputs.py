"""A run's inputs by name, whichever format, file or kept run they come from."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from finstab_xl.books.kit.declare import Book, BookPart, Matrix, Setting, as_entered
from finstab_xl.cells.options import option_pairs, read_options
from finstab_xl.cells.values import Cell, Grid, error_text, failure_of, is_blank, name_key, trimmed
from finstab_xl.errors import FinstabError, Missing
from finstab_xl.jobs.examples import example_rows
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.drawing import as_stored
from finstab_xl.jobs.importing.feeds import Remembered
from finstab_xl.jobs.workbook import Source
from finstab_xl.layout.area import Area
from finstab_xl.layout.excerpt import Excerpt, excerpt

# A workbook that began as the example has this name, and only such a one is searched for the example's data.
FROM_EXAMPLE = "finstab_from_example"
# Among the cells of a run that an earlier format kept.
PARTLY_KEPT = "finstab_partly_kept"
# The command line's options, as names and values.
FLAGS = "finstab_flags"


@dataclass(eq=False)
class Inputs:
    """`cells` has each input that exists, and `places` says where it lies. An input of an absent part has its default.

    `examples_used` grows with each input that is read and still holds the example's data. `typed` has the keys of
    options that were picked out by name. `format` is the workbook's, or 0 for a bare table. `faults` arose in
    reading, and stop a run. `imports` is what a new workbook is to remember of its files.
    """

    book: Book
    cells: dict[str, Grid] = field(default_factory=dict)
    places: dict[str, Area] = field(default_factory=dict)
    from_example: bool = False
    format: int = 3
    typed: set[str] = field(default_factory=set)
    examples_used: list[str] = field(default_factory=list)
    faults: list[FinstabError] = field(default_factory=list)
    imports: dict[str, Remembered] = field(default_factory=dict)
    _example_shares: dict[str, float] = field(default_factory=dict)

    def __getitem__(self, setting: Setting) -> Any:
        cell = self.cell(setting)
        try:
            if error := error_text(cell):
                raise failure_of(error, "a value")
            if not is_blank(cell):
                # A cell that is formatted as a plain percentage adds a sign to the one typed.
                value = setting.option.read(
                    cell.replace("%%", "%") if setting.option.bounds and isinstance(cell, str) else cell
                )
                self._note_if_example(setting.name)
                return value
            if setting.required and setting.name in self.cells:
                raise Missing(
                    f"found a blank, expected a value, such as {as_entered(setting.option.default)}"
                )
        except FinstabError as failure:
            raise failure.at(setting.name) from None
        return setting.option.default

    def cell(self, setting: Setting) -> Cell:
        return next(iter(next(iter(self.cells.get(setting.name, ())), ())), None)

    def given(self, setting: Setting) -> bool:
        return not is_blank(self.cell(setting))

    def options(self, settings: Iterable[Setting]) -> dict[str, Any]:
        """Their values, by the names that formulas know."""
        return {own.key: self[own] for own in settings}

    def grid(self, table: Dataset | Matrix) -> Grid:
        self._note_if_example(table.name)
        default = [list(line) for line in table.default] if isinstance(table, Matrix) else []
        return self.cells.get(table.name, default) or [[None]]

    def filled(self, table: Dataset) -> bool:
        return len(self.cells.get(table.name, ())) > 1

    def in_use(self, table: Dataset) -> bool:
        """Whether a table has data that goes with the first. The example's does not, once the first is the user's."""
        if not self.filled(table) or self.is_example:
            return self.filled(table)
        return self._example_share(table.name) <= 0.5 and not self._has_invented_rows(table)

    @property
    def is_example(self) -> bool:
        return self._example_share(self.book.tables[0].name) > 0

    @property
    def parts(self) -> list[BookPart]:
        given = [
            own for own in self.book.parts if own.required or any(name in self.cells for name in own.names)
        ]
        return [own for own in self.book.parts if any(own is each or own in each.needs for each in given)]

    def errors(self) -> Iterator[FinstabError]:
        """That of each setting which cannot be read."""
        for setting in self.book.settings.values():
            try:
                self[setting]
            except FinstabError as failure:
                yield failure

    @cached_property
    def _example(self) -> dict[str, Grid]:
        if not self.from_example:
            return {}
        example = self.book.example()
        watched = {own.name for own in (*self.book.tables, *example.invented)}
        return {name: as_numbers(grid) for name, grid in example.runs[-1].items() if name in watched}

    def _example_share(self, name: str) -> float:
        """The share of the example's rows that the input still holds."""
        if name not in self._example_shares:
            copy = self._example.get(name) if name in self.cells else None
            rows = example_rows(as_numbers(self.cells[name]), copy) if copy else 0
            self._example_shares[name] = rows / max(example_rows(copy, copy), 1) if copy else 0
        return self._example_shares[name]

    def _has_invented_rows(self, table: Dataset) -> bool:
        """For an optional table with too few figures to know it by: whether most rows start as the example's do."""
        part = self.book.part_with(table.name)
        if (
            table.name not in self._example
            or (part and part.required)
            or table.name in self.book.example().sources
        ):
            return False
        known = {tuple(line[:2]) for line in self._example[table.name][1:]}
        rows = as_numbers([line[:2] for line in self.cells[table.name][1:]])
        return 2 * sum(tuple(line) in known for line in rows) > len(rows)

    def _note_if_example(self, name: str) -> None:
        if name not in self.examples_used and self._example_share(name):
            self.examples_used.append(name)


def as_numbers(grid: Grid) -> Grid:
    """One program gives dates, and another their serial numbers."""
    return [list(map(as_stored, line)) for line in grid]


def lost_name(name: str) -> Missing:
    return Missing(
        f"the named range {name} is missing or its cells were deleted; "
        "undo that, restore it in the Name Manager, or start from a new template"
    )


def table_cells(source: Source, area: Area) -> Excerpt:
    cells = excerpt(source.read(area))
    return Excerpt(trimmed(cells), cells.rows, cells.columns)


def table_reach(source: Source, part: BookPart) -> Area | None:
    """From the table's first heading to the end of its sheet. Its name may be lost, if its rows were deleted."""
    assert part.table
    named, caption = source.locate(part.table.name), source.locate(part.marker)
    first = named.cell(0) if named else caption and caption.cell(1)
    if first is None:
        return None
    if caption and caption.sheet == first.sheet and caption.row < first.row:
        first = caption.cell(1)  # rows and columns may have been inserted before the first
    used = source.used_area(first.sheet)
    return first.rows(0, max(used.height - first.row, 1)).columns(0, max(used.width - first.column, 1))


def extent_of(reach: Area, cells: Excerpt) -> Area:
    """The part that holds data."""
    if not cells:
        return reach.cell(0)
    return reach.rows(0, cells.rows[len(cells) - 1] + 1).columns(0, cells.columns[len(cells[0]) - 1] + 1)


def has_part(source: Source, part: BookPart) -> bool:
    return bool(source.locate(part.marker) or (part.table and source.locate(part.table.name)))


def read_inputs(book: Book, source: Source) -> Inputs:
    """Those of a workbook of format 3."""
    inputs = Inputs(book, from_example=source.locate(FROM_EXAMPLE) is not None)
    for part in book.parts:
        if not (part.required or has_part(source, part)):
            continue
        for entry in part.entries:
            area = source.locate(entry.name)
            if area is None:
                raise lost_name(entry.name)
            inputs.places[entry.name], inputs.cells[entry.name] = area, whole_block(source, area)
        if part.table:
            if (reach := table_reach(source, part)) is None:
                raise lost_name(part.table.name)
            inputs.cells[part.table.name] = cells = table_cells(source, reach)
            inputs.places[part.table.name] = extent_of(reach, cells)
    return inputs


def whole_block(source: Source, area: Area) -> Grid:
    """With the blank rows that a source may leave off."""
    rows = list(source.read(area))
    return [*rows, *([None] * area.width for _ in range(area.height - len(rows)))]


def apply_flags(inputs: Inputs, source: Source) -> None:
    """Put the command line's options in the place of the settings that they name."""
    if area := source.locate(FLAGS):
        flags, known = (
            source.read(area),
            {name_key(key): own for own in inputs.book.flags for key in own.keys},
        )
        read_options(flags, {own.key: own.option for own in known.values()})
        for *_, key, value in option_pairs(flags, "options"):
            setting = known[name_key(key)]
            inputs.cells[setting.name] = [[value]]
            inputs.places.pop(setting.name, None)
            inputs.typed.add(setting.key)
            inputs._example_shares[setting.name] = 0
