"""Formats 1 and 2 as the inputs of format 3: what all workbooks share. Each has a subclass in its `older.py`."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import ClassVar

from finstab_xl.books.kit.declare import Book, BookPart, Matrix, Setting, as_entered
from finstab_xl.books.kit.identity import RUN_KIND, RUN_NAME
from finstab_xl.books.kit.inputs import Inputs, lost_name, table_cells, whole_block
from finstab_xl.cells.options import option_pairs, read_options
from finstab_xl.cells.values import Grid, is_blank, name_key, show, trimmed
from finstab_xl.errors import BadValue, Missing
from finstab_xl.files.read.extras import COLUMNS, ROWS
from finstab_xl.jobs.examples import COPY_SUFFIX
from finstab_xl.jobs.run import format_of
from finstab_xl.jobs.workbook import Source
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Sheet
from finstab_xl.notices import warn


class OlderFormats:
    """An input is found under its own name, or else under one of its `former_names`.

    `option_lists` has each range that listed options by name, with the settings that they have become. The `new`
    inputs are not looked for, and a run cannot do without those that are `needed`.
    """

    option_lists: ClassVar[Mapping[str, Sequence[Setting]]] = {}
    former_names: ClassVar[Mapping[str, str]] = {}
    new: ClassVar[Collection[str]] = ()
    needed: ClassVar[Sequence[str]] = ()

    def read(self, book: Book, source: Source) -> Inputs:
        copies = (source.locate(own.name + COPY_SUFFIX) for own in book.tables)
        inputs = Inputs(book, format=format_of(source), from_example=any(copies))
        inputs.faults += [
            lost_name(name) for name in self.needed if inputs.format and not self._locate(source, name)
        ]
        listed = {own.name for settings in self.option_lists.values() for own in settings}
        passed_over = {*listed, *self.new, RUN_KIND.name, RUN_NAME.name}
        for entry in (own for part in book.parts for own in part.entries if own.name not in passed_over):
            if area := self._locate(source, entry.name):
                inputs.places[entry.name], inputs.cells[entry.name] = area, whole_block(source, area)
        for name, settings in self.option_lists.items():
            if area := source.locate(name):
                _read_list(inputs, source, name, area, settings)
        for table in (own for own in book.tables if own.name not in passed_over):
            if area := self._locate(source, table.name):
                read_fixed_table(inputs, source, table.name, area)
        return inputs

    def kept_inputs(self, book: Book, source: Source, number: int) -> Inputs:
        raise Missing("format 2 kept a run's figures, but not its inputs")

    def kept_results(self, source: Source, number: int) -> Mapping[str, Grid]:
        """What a run of format 2 kept, as the `results` of a `LoggedRun`."""
        return {}

    def with_former_sheets(
        self, inputs: Inputs, sheets: dict[str, Sheet], unused: Callable[[str], Sheet]
    ) -> dict[str, Sheet]:
        """The sheets of `run -o` by their keys, and any that programs written for an earlier release look for."""
        return sheets

    def modernise(self, inputs: Inputs) -> Iterator[str]:
        """Make older inputs those of an upgraded workbook, and say what that changes."""
        inputs.from_example = inputs.from_example or inputs.format == 1
        for part in inputs.book.parts:
            if not (part.required or self.is_used(inputs, part)):
                for name in part.names:
                    inputs.cells.pop(name, None)
        for setting in inputs.book.settings.values():
            # LibreOffice holds TRUE as 1, which is no word of the cell's list.
            if setting.option.words == ("yes", "no") and inputs.cell(setting) in (0, 1):
                inputs.cells[setting.name] = [[bool(inputs.cell(setting))]]
        inputs.format = inputs.book.template.format
        return iter(())

    def is_used(self, inputs: Inputs, part: BookPart) -> bool:
        """Earlier formats had every part. One that was left as it came is not carried."""
        filled = part.table and inputs.filled(part.table)
        return bool(filled) or not all(holds_default(inputs, own) for own in part.entries)

    def _locate(self, source: Source, name: str) -> Area | None:
        former = self.former_names.get(name)
        return source.locate(name) or (source.locate(former) if former else None)


def kept_table(source: Source, number: int, name: str) -> Grid:
    """One of the tables that a run of format 2 kept."""
    if (area := source.locate(f"finstab_run_{number}_{name}")) is None:
        raise Missing(f"the inputs of run {number} were deleted")
    return [list(line) for line in source.read(area)]


def holds_default(inputs: Inputs, entry: Setting | Matrix) -> bool:
    if isinstance(entry, Matrix):
        return trimmed(inputs.grid(entry)) in ([], [list(line) for line in entry.default])
    cell, default = inputs.cell(entry), entry.option.default
    return is_blank(cell) or name_key(cell) in map(
        name_key, (default, as_entered(default), *([float(default)] if isinstance(default, int) else []))
    )


def read_fixed_table(inputs: Inputs, source: Source, name: str, area: Area) -> None:
    """These tables had a fixed room, and what lies just past it must not be lost unseen."""
    inputs.places[name], inputs.cells[name] = area, table_cells(source, area)
    for beyond in (area.rows(area.height), area.columns(area.width)) if inputs.format else ():
        if beyond.row < ROWS and beyond.column < COLUMNS and trimmed(source.read(beyond)):
            cure = "insert rows or columns inside the table to make room, then paste again"
            inputs.faults.append(
                BadValue(f"found values in {beyond.a1}, just past the end of this table; {cure}", name)
            )


def _read_list(inputs: Inputs, source: Source, name: str, area: Area, settings: Sequence[Setting]) -> None:
    known = {name_key(word): own for own in settings for word in own.aliases}
    known |= {name_key(key): own for own in settings for key in own.keys}
    grid = source.read(area) or [[None]]
    inputs.places[name] = area
    for row, _, key, value in option_pairs(grid, name):
        setting = known.get(name_key(key))
        if setting is None and name == "options":
            read_options(grid, {own.key: own.option for own in settings})  # which names the nearest
        if setting:
            inputs.cells[setting.name] = [[value]]
            inputs.places[setting.name] = area.cell((row or 1) - 1, area.width - 1)
        elif not is_blank(value):
            warn(f"the option {show(key)}, which is {show(value)}, is not known and is left out", name)
