"""Mark names such as C or 7 in a run's inputs, so that they can be told from our own words on its pages."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

from finstab_xl.actions.report.names import bank_name_columns, names_rows, table_or_bare
from finstab_xl.actions.report.spellings import Spellings
from finstab_xl.books.kit.identity import IDENTITY
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.words import NAME_MARK
from finstab_xl.cells.values import Cell, Grid, label
from finstab_xl.jobs.importing.dataset import Dataset

# The columns whose words reach a page and may mention a bank, and whether they hold only names.
_WORDING = {"scenario": False, "cause": False, "sector": False, "applies_to": True}
_FIRST_WORD = re.compile(r"[^\W\d_]+(?!\w)")


def marked_inputs(inputs: Inputs, spellings: Spellings) -> Inputs:
    cells, book = dict(inputs.cells), inputs.book
    if not book.reporting.bank_tables:
        return inputs
    for dataset in filter(inputs.filled, book.tables):
        if dataset.kind == "table":
            cells[dataset.name] = _marked_table(cells[dataset.name], dataset, spellings)
        elif dataset in book.reporting.bank_tables:
            cells[dataset.name] = _marked_panel(cells[dataset.name], spellings)
    typed = (own for own in book.settings.values() if not (own.option.words or own.option.bounds))
    for setting in filter(inputs.given, typed):
        if setting.name not in (own.name for own in IDENTITY.settings):
            only_names = setting.name in book.reporting.naming_settings
            cells[setting.name] = [[_marked(inputs.cell(setting), spellings, only_names=only_names)]]
    return replace(inputs, cells=cells)


def marked_results(
    results: Mapping[str, Grid], names: Collection[Cell], spellings: Spellings
) -> dict[str, Grid]:
    """A bank's name starts its row."""
    return {
        key: [
            [_marked(cell, spellings, only_names=not at and cell in names) for at, cell in enumerate(line)]
            for line in grid
        ]
        for key, grid in results.items()
    }


def _marked(cell: Cell, spellings: Spellings, *, only_names: bool) -> Cell:
    if type(cell) is str:
        return spellings.marked(cell, only_names=only_names)
    return label(cell) + NAME_MARK if only_names and label(cell) in spellings else cell


def _marked_table(grid: Grid, dataset: Dataset, spellings: Spellings) -> Grid:
    table = table_or_bare(grid, dataset)
    columns = {table.columns[name]: own for name, own in _WORDING.items() if name in table.columns}
    columns |= dict.fromkeys(bank_name_columns(table), True)
    marked = [list(line) for line in grid]
    for row in table.rows:
        for at, only_names in columns.items():
            marked[row][at] = _marked(grid[row][at], spellings, only_names=only_names)
    return marked


def _marked_panel(grid: Grid, spellings: Spellings) -> Grid:
    """Names stand above the figures, or in a column that has none. A unit or a field may follow one."""
    naming = {at for at, own in enumerate(grid[0]) if names_rows(own)}
    columns = naming | {
        at for at, own in enumerate(zip(*grid[1:], strict=True)) if float not in map(type, own)
    }
    first = next((at for at, line in enumerate(grid) if at and float in map(type, line)), len(grid))
    marked = [list(line) for line in grid]
    for row, line in enumerate(marked):
        for at in range(len(line)) if row < first else columns:
            word = _FIRST_WORD.match(cell) if type(cell := line[at]) is str else None
            if label(cell) in spellings and (type(cell) is str or not row or at in naming):
                line[at] = _marked(cell, spellings, only_names=True)
            elif word:
                line[at] = spellings.marked(word[0], only_names=True) + cell[word.end() :]
    return marked
