"""An input as an import finds it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import TypeAlias

from finstab_xl.cells.blocks import read_block, read_periods
from finstab_xl.cells.names import means_date
from finstab_xl.cells.units import split_unit
from finstab_xl.cells.values import Cell, Grid, is_blank, label, trimmed
from finstab_xl.errors import FinstabError, Missing, Note
from finstab_xl.jobs.examples import COPY_SUFFIX, example_rows
from finstab_xl.jobs.importing import choose
from finstab_xl.jobs.importing.blocks import clean_block
from finstab_xl.jobs.importing.clean import Clean
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.tables import clean_table, period_column
from finstab_xl.jobs.memory import NamedGrids
from finstab_xl.jobs.run import in_cell_terms
from finstab_xl.jobs.workbook import Source, Workbook
from finstab_xl.layout.area import Area
from finstab_xl.layout.excerpt import Excerpt, excerpt, has_gaps
from finstab_xl.layout.sheet import Expression
from finstab_xl.notices import gathering, warn

# Each thing to tell the user, after whether it is a warning.
Said: TypeAlias = list[tuple[bool, str]]
_TYPED_IN_CALC = ("=TRUE()", "=FALSE()")


class Target:
    """An input of a workbook, beside its other `datasets`.

    `formulas` and `comments` are the user's, by row and column in the input. `beside` has the first cell that she
    filled right of it, in each row. They are empty until `inspect`. `room` is the most rows and columns that it can
    take, if that is not its present size. One that `is_as_offered` has only the rows that it came with.
    """

    def __init__(
        self, book: Source, dataset: Dataset, datasets: Sequence[Dataset], room: tuple[int, int] | None = None
    ) -> None:
        self.book, self.dataset, self._datasets = book, dataset, datasets
        area = book.locate(dataset.name)
        if area is None:
            raise Missing(f"the named range {dataset.name} is missing; restore it in the Name Manager")
        self.area, self.room = area, room or (area.height, area.width)
        cells = book.read(area)
        self.cells = trimmed(cells)
        near = cells if isinstance(cells, Excerpt) else excerpt(self.cells)
        self.has_gaps = has_gaps(near.rows, near.columns)
        self.formulas: set[tuple[int, int]] = set()
        self.comments: set[tuple[int, int]] = set()
        self.beside: list[Area] = []
        self.is_as_offered = False

    def inspect(self, workbook: Workbook) -> None:
        area, used = self.area, workbook.used_area(self.area.sheet)
        self.comments = {
            (cell.row - area.row, cell.column - area.column)
            for cell in workbook.comments(area.sheet)
            if area.holds(cell)
        }
        height, width = min(area.height, used.height - area.row), min(area.width, used.width - area.column)
        entries = workbook.entries(area.rows(0, height).columns(0, width)) if min(height, width) > 0 else []
        self.formulas = {
            (row, column)
            for row, line in enumerate(entries)
            for column, cell in enumerate(line)
            if isinstance(cell, Expression) and cell.text not in _TYPED_IN_CALC
        }
        right = Area(
            area.sheet, area.row, area.last_column + 1, len(self.cells), used.width - area.last_column - 1
        )
        self.beside = [
            right.cell(row, next(column for column, cell in enumerate(line) if not is_blank(cell)))
            for row, line in enumerate(workbook.entries(right) if min(right.height, right.width) > 0 else ())
            if not all(map(is_blank, line))
        ]

    @cached_property
    def reading(self) -> tuple[Clean, Said]:
        """What the input holds now, with every series, and what was said in reading it."""
        said: Said = []
        return self.read(self.cells, said), said

    @cached_property
    def understood(self) -> Clean | None:
        """The same, or None if it is empty or cannot be read."""
        try:
            return self.reading[0] if self.filled else None
        except FinstabError:
            return None

    @property
    def row_count(self) -> int:
        """Without titles and notes, where those can be told."""
        clean = self.understood
        return len(clean.rows) if clean and clean.origins else len(self.cells) - 1

    def read(self, cells: Grid, said: Said) -> Clean:
        """These cells, if the input held them."""
        with placed(self.dataset.name, self.area, cells, said) as grid:
            return _read_own(self, grid)

    @property
    def corner(self) -> str:
        """The heading of its first column."""
        own = self.header[0] if self.header else None
        if self.dataset.kind == "block":
            return label(own) or "name"
        return label(own) if means_date(own) else "date"

    @property
    def is_first(self) -> bool:
        """Whether it is the table that the workbook cannot do without."""
        return self.dataset in self._datasets[:1]

    @property
    def header(self) -> list[Cell]:
        return self.cells[0] if self.cells else []

    @property
    def filled(self) -> bool:
        return len(self.cells) > 1 and not self.is_as_offered

    @property
    def has_periods(self) -> bool:
        kind = self.dataset.kind
        return bool(period_column(self.dataset)) if kind == "table" else kind != "block"

    @cached_property
    def example(self) -> Grid:
        """The example's data with its header, if the input still holds any of it."""
        area = self.book.locate(self.dataset.name + COPY_SUFFIX)
        copy = self.book.read(area) if area else []
        return copy if copy and example_rows(self.cells, copy) else []

    @property
    def holds_example(self) -> bool:
        return bool(self.example)

    def others(self, *kinds: str) -> dict[Dataset, list[str]]:
        """The names in the header of each other input of these kinds that holds the user's data."""
        found = (
            Target(self.book, own, ()) for own in self._datasets if own.kind in kinds and own != self.dataset
        )
        return {
            own.dataset: series_names(own.header) for own in found if own.filled and not own.holds_example
        }


def series_names(header: Sequence[Cell]) -> list[str]:
    return [split_unit(label(cell))[0] for cell in header[1:] if not is_blank(cell)]


@contextmanager
def placed(name: str, where: str | Area, grid: Grid, said: Said) -> Iterator[Grid]:
    """Lend a grid to a reader, and give what it reports or raises the address of the cell."""
    area = NamedGrids("", {name: (where if isinstance(where, str) else where.sheet, grid)}).locate(name)
    cells = excerpt(grid or [[None]])
    with gathering() as problems:

        def explain(problem: FinstabError) -> str:
            if isinstance(where, Area):
                row, column = (
                    at and at + by for at, by in ((problem.row, where.row), (problem.column, where.column))
                )
                problem = problem.at(name, row, column)
            if problem.row or problem.column:
                return in_cell_terms(problem, area, cells)
            names_file = where and isinstance(where, str) and not isinstance(problem, Note)
            return f"{where}: {problem.cause}" if names_file else problem.cause

        try:
            yield cells
        except choose.Undecided:
            raise
        except FinstabError as failure:
            raise type(failure)(explain(failure)) from None
    said += [(not isinstance(problem, Note), explain(problem)) for problem in problems]


def _read_own(target: Target, grid: Grid) -> Clean:
    dataset = target.dataset
    if dataset.kind == "table":
        with gathering() as said:
            clean = clean_table(grid, dataset, target.header, target.room[1])
        for problem in said:
            if problem.row:
                warn(problem.cause, problem.argument, problem.row, problem.column)
        return clean
    if dataset.kind == "block":
        return clean_block(read_block(grid, dataset.name, "column"), grid, target.corner, dated=False)
    block = (
        read_periods(grid, dataset.name) if dataset.kind == "periods" else choose.dated_block(grid, dataset)
    )
    return clean_block(block, grid, target.corner, dated=True)
