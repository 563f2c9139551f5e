"""A workbook's tables as Import finds them: each is just as large as its data, and an absent part's is empty."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from finstab_xl.books.kit.declare import Book, BookPart, Setting
from finstab_xl.books.kit.imports import IMPORTS, imports_block, imports_sheet, read_imports
from finstab_xl.books.kit.input_sheets import NEWEST_PART, part_sheet, setting_style
from finstab_xl.books.kit.inputs import (
    FROM_EXAMPLE,
    Inputs,
    as_numbers,
    extent_of,
    has_part,
    table_cells,
    table_reach,
)
from finstab_xl.books.kit.snapshot import InputSnapshot
from finstab_xl.books.kit.whole import free_sheet_name
from finstab_xl.cells.values import Cell, Grid, trimmed
from finstab_xl.jobs.examples import COPY_SUFFIX
from finstab_xl.jobs.importing.feeds import Remembered
from finstab_xl.jobs.importing.plan import ImportPlan
from finstab_xl.jobs.importing.target import Target
from finstab_xl.jobs.memory import LaidOut
from finstab_xl.jobs.workbook import Change, Insertions, Source, Workbook
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Sheet, StyledRange

_ROOM = 1_000_000, 2_000


class GrowingTables:
    """A `Source`. It also has the example's copy of each table, if the workbook began as the example."""

    def __init__(self, book: Book, source: Source) -> None:
        self.name, self._book, self._source = source.name, book, InputSnapshot(source)
        self._absent: dict[str, LaidOut] = {}

    def sheet_names(self) -> list[str]:
        return self._source.sheet_names()

    def used_area(self, sheet: str) -> Area:
        return self._source.used_area(sheet)

    def locate(self, name: str) -> Area | None:
        table = name.removesuffix(COPY_SUFFIX)
        part = self._book.part_with(table)
        if part is None or part.table is None or part.table.name != table:
            return self._source.locate(name)
        if table != name:
            known = self._source.locate(FROM_EXAMPLE) and table in self._book.example().runs[-1]
            return Area(f":{table}", 0, 0) if known else None  # no sheet's name has a colon
        if reach := table_reach(self._source, part):
            return extent_of(reach, table_cells(self._source, reach))
        sheet = self.new_sheet(part)
        self._absent[sheet.name] = LaidOut(self.name, [sheet])
        return sheet.names[name]

    def read(self, area: Area) -> Grid:
        if area.sheet.startswith(":"):
            return as_numbers(self._book.example().runs[-1][area.sheet[1:]])
        return self._absent.get(area.sheet, self._source).read(area)

    def target(self, name: str) -> Target:
        tables = self._book.tables
        target = Target(self, next(own for own in tables if own.name == name), tables, room=_ROOM)
        if (part := self._book.part_with(name)) and part.offered:
            target.is_as_offered = list(target.cells) == trimmed(part.empty_table)
        return target

    def has(self, part: BookPart) -> bool:
        return has_part(self._source, part)

    def remembered(self) -> dict[str, Remembered]:
        """The imports of the parts that the workbook still has."""
        present = {part.table.name for part in self._book.parts if part.table and self.has(part)}
        return {name: own for name, own in read_imports(self).items() if name in present}

    def new_sheet(self, part: BookPart, grid: Grid | None = None) -> Sheet:
        """The sheet of a part that the workbook lacks, to follow its other inputs."""
        inputs = Inputs(self._book, {part.table.name: grid} if part.table and grid else {})
        tabs = self.sheet_names()
        sheet = part_sheet(part, inputs, free_sheet_name(part.sheet, tabs))
        markers = (self._source.locate(own.marker) for own in self._book.parts)
        sheet.after = max((own.sheet for own in markers if own), key=tabs.index, default=None)
        sheet.names[NEWEST_PART] = sheet.area(0, 0)
        return sheet

    def add(self, workbook: Workbook, part: BookPart, grid: Grid | None = None) -> None:
        """Give the workbook a part that it lacks, and those that the part needs."""
        sheets = [
            self.new_sheet(part, grid),
            *(self.new_sheet(own) for own in part.needs if not self.has(own)),
        ]
        for before, sheet in pairwise(sheets):
            sheet.after = before.name
            del sheet.names[NEWEST_PART]
        workbook.publish(sheets)
        workbook.show(sheets[0].name)

    def write(
        self,
        workbook: Workbook,
        target: Target,
        plan: ImportPlan,
        uncomment: Sequence[Area],
        memory: Mapping[str, Remembered],
    ) -> None:
        part = self._book.part_with(target.dataset.name)
        assert part
        is_new = not self.has(part)
        # What is remembered of a part that the workbook lacks counts for nothing, so that may come first.
        self.write_all(workbook, [] if is_new else [(target, plan)], uncomment, memory, {})
        if is_new:
            self.add(workbook, part, plan.grid)

    def write_all(
        self,
        workbook: Workbook,
        plans: Sequence[tuple[Target, ImportPlan]],
        uncomment: Sequence[Area],
        memory: Mapping[str, Remembered],
        settings: Mapping[Setting, Cell],
    ) -> None:
        """Tables that the workbook has, its record of imports and these settings, all or nothing."""
        record = imports_block(imports_sheet(self), memory)
        changes = [change for _, plan in plans for change in plan.changes]
        changes.append(Change(self.locate(IMPORTS) or record.area, [record]))
        for setting, value in settings.items():
            if cell := self.locate(setting.name):
                changes.append(Change(cell, [StyledRange(cell, [[value]], setting_style(setting))]))
        inserted = [plan.insertions for _, plan in plans if plan.insertions]
        insertions = Insertions(
            [area for own in inserted for area in own.rows],
            [area for own in inserted for area in own.columns],
        )
        names = {target.dataset.name: _area_after(target.area, plan) for target, plan in plans}
        workbook.fill(changes, insertions, uncomment, names | {IMPORTS: record.area})


def _area_after(area: Area, plan: ImportPlan) -> Area:
    if plan.insertions is None:
        return area.rows(0, len(plan.grid)).columns(0, len(plan.grid[0]))
    written = [own.area for own in plan.changes]
    height = area.height + sum(own.height for own in plan.insertions.rows)
    width = area.width + sum(own.width for own in plan.insertions.columns)
    height = max([height, *(own.last_row + 1 - area.row for own in written)])
    width = max([width, *(own.last_column + 1 - area.column for own in written)])
    return area.rows(0, height).columns(0, width)
