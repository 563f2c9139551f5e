"""Which input a file is most likely meant for."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

from finstab_xl.cells.blocks import read_block, read_periods
from finstab_xl.cells.names import means_date, means_firm
from finstab_xl.cells.values import Grid, name_key
from finstab_xl.errors import FinstabError
from finstab_xl.jobs.importing.choices import Download
from finstab_xl.jobs.importing.choose import dated_block, is_index, wants_index
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.tables import table_in
from finstab_xl.notices import gathering

_SAMPLE_ROWS, _READABLE = 200, 10


def likeliest(
    download: Download,
    datasets: Sequence[Dataset],
    known: Collection[str] = (),
    imported: Collection[str] = (),
) -> Dataset:
    """The one that can read it, has the most of its headings, and is named like its file or sheet.

    First come those that are `known` to have had such a file, unless it has an index that is yet to be `imported`.
    """
    if earlier := [own for name in known for own in datasets if own.name == name]:
        waiting = (own for own in datasets if wants_index(own) and own.name not in imported)
        return next((own for own in waiting if _has_index(download.grid, own)), earlier[0])
    name = name_key(f"{download.file} {download.sheet}")

    def score(dataset: Dataset) -> float:
        words = [dataset.name, dataset.title, *dataset.fields]
        parts = [part for word in words[:2] for part in re.split(r"[\W_]+", word)]
        named, partly = (
            any(len(key := name_key(word).removesuffix("s")) > 3 and key in name for word in own)
            for own in (words, parts)
        )
        with gathering():
            try:
                return _READABLE + _fit(download.grid[:_SAMPLE_ROWS], dataset) + 2 * named + partly
            except FinstabError:
                return 2 * named + partly

    return max(datasets, key=score)


def _has_index(grid: Grid, dataset: Dataset) -> bool:
    with gathering(), suppress(FinstabError):
        return any(map(is_index, dated_block(grid[:_SAMPLE_ROWS], dataset).names))
    return False


def _fit(grid: Grid, dataset: Dataset) -> float:
    if dataset.kind == "table":
        # A table that lacks a column may still be the one meant, since the user can name that column.
        table = table_in(grid, replace(dataset, required=(), optional=dataset.columns))
        read, absent = len(table.columns), sum(name not in table.columns for name in dataset.required)
        # Any file by firm suits a table that needs only the firm, so there the unread columns count against it.
        takes_any = all(
            means_date(name) or any(map(means_firm, (name, *dataset.aliases.get(name, ()))))
            for name in dataset.required
        )
        if absent:
            return (1 + read - absent / 2) if read > absent else -_READABLE
        return 1 + read * (read / len(table.grid[table.header_row]) if takes_any else 1)
    if dataset.kind in ("periods", "block"):
        periods = dataset.kind == "periods"
        block = read_periods(grid, dataset.name) if periods else read_block(grid, dataset.name, "column")
        headed = sum(name_key(dataset.title) in name_key(name) for name in block.names)
        return 0.5 * bool(block.labels) + (2 * headed >= len(block.names) > 0)
    names = dated_block(grid, dataset).names
    fields = set(map(name_key, dataset.fields)) - {"value"}
    headed = 2 * any(name_key(cell) in fields for line in grid[:10] for cell in line)
    if dataset.kind == "panel":
        return headed + (len(names) > 1)
    return headed + (len(names) == 1) * (1 + (is_index(names[0]) == wants_index(dataset)))
