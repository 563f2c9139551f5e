"""Mark short names in a run's inputs, so that they can be told from our own words on its pages."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

from finstab_xl.actions.report.names import naming_columns, table_or_bare
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.words import NAME_MARK
from finstab_xl.cells.names import IDENTIFIER, means_firm
from finstab_xl.cells.values import Cell, Grid, label, name_key
from finstab_xl.jobs.importing.dataset import Dataset

# The columns whose words reach a page, and may mention a bank.
_WORDING = ("scenario", "cause", "sector", "applies_to")
_WORD = re.compile(r"[^\W_]+")


def with_marks(text: str, short: Collection[str], *, any_word: bool = False) -> str:
    """Within a longer text a lone letter or number is no name, unless `any_word` may be one."""

    def marked(word: re.Match[str]) -> str:
        is_name = word[0] in short and (any_word or (len(word[0]) > 1 and not word[0].isdigit()))
        return word[0] + NAME_MARK if is_name else word[0]

    return text.strip() + NAME_MARK if text.strip() in short else _WORD.sub(marked, text)


def marked_inputs(inputs: Inputs, short: Collection[str]) -> Inputs:
    cells, book = dict(inputs.cells), inputs.book
    for dataset in filter(inputs.filled, book.tables if short and book.reporting.bank_tables else ()):
        if dataset.kind == "table":
            cells[dataset.name] = _marked_table(cells[dataset.name], dataset, short)
        elif dataset in book.reporting.bank_tables:
            cells[dataset.name] = _marked_panel(cells[dataset.name], short)
    return replace(inputs, cells=cells)


def marked_results(results: Mapping[str, Grid], names: Collection[Cell]) -> dict[str, Grid]:
    """A bank's name starts its row."""
    return {
        key: [[f"{line[0]}{NAME_MARK}", *line[1:]] if line and line[0] in names else line for line in grid]
        for key, grid in results.items()
    }


def _marked_cell(cell: Cell, short: Collection[str], *, numbers: bool) -> Cell:
    if type(cell) is str:
        return with_marks(cell, short)
    return label(cell) + NAME_MARK if numbers and label(cell) in short else cell


def _marked_table(grid: Grid, dataset: Dataset, short: Collection[str]) -> Grid:
    table = table_or_bare(grid, dataset)
    naming = naming_columns(table) - {table.identifier}
    columns = naming | {table.columns[name] for name in _WORDING if name in table.columns}
    marked = [list(line) for line in grid]
    for row in table.rows:
        for at in columns:
            marked[row][at] = _marked_cell(grid[row][at], short, numbers=at in naming)
    return marked


def _marked_panel(grid: Grid, short: Collection[str]) -> Grid:
    """Names stand above the figures, or in a column that has none. A unit or a field may follow one."""
    has_figures = [any(type(cell) is float for cell in column[1:]) for column in zip(*grid, strict=True)]
    naming = {at for at, own in enumerate(grid[0]) if means_firm(own) or name_key(own) in IDENTIFIER}
    columns = naming | {at for at, own in enumerate(has_figures) if not own}
    first = next((at for at, line in enumerate(grid) if at and float in map(type, line)), len(grid))
    marked = [list(line) for line in grid]
    for row, line in enumerate(marked):
        for at in range(len(line)) if row < first else columns:
            word = _WORD.match(cell) if type(cell := line[at]) is str else None
            if word and word[0].isalpha() and word[0] in short:
                line[at] = f"{word[0]}{NAME_MARK}{cell[word.end() :]}"
            else:
                line[at] = _marked_cell(cell, short, numbers=not row or at in naming)
    return marked
