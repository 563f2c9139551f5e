"""Lining up labelled inputs: with each other, or with the names of banks and indicators."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from finstab_xl.cells.from_pandas import is_pandas, plain_cells
from finstab_xl.cells.region.totals import is_summary
from finstab_xl.cells.values import Cell, label, show, transposed
from finstab_xl.errors import BadValue, Missing
from finstab_xl.panel import find_firms, firm_key


def is_plain(index: Any) -> bool:
    """Whether an index only numbers its rows from 0."""
    return index.name is None and index.equals(pd.RangeIndex(len(index)))


def union(indexes: Sequence[tuple[str, Any]]) -> Any:
    """Every label of these arguments, in the first's order or, for dates that differ, oldest first."""
    first, joined = indexes[0]
    if all(joined.equals(index) for _, index in indexes):
        return joined
    for name, index in indexes:
        if index.has_duplicates:
            twice = show(index[index.duplicated()][0])
            raise BadValue(f"found the label {twice} twice, expected each once, to join the inputs", name)
        if index.nlevels != joined.nlevels or not index.isin(joined).any():
            raise BadValue(f"found no label of {first}, expected an index that the two share", name)
        joined = joined.append(index[~index.isin(joined)])
    longer = len(joined) > len(indexes[0][1])
    return (
        joined.sort_values() if longer and isinstance(joined, pd.DatetimeIndex | pd.PeriodIndex) else joined
    )


def on(value: Any, index: Any, axis: int = 0) -> Any:
    return value if value.axes[axis].equals(index) else value.reindex(index, axis=axis)


def element_by_element(given: Mapping[str, Any]) -> tuple[dict[str, Any], Any, Any]:
    """The arguments as cells that broadcast, and the result's index and columns, where inputs have them.

    Beside a frame, a series runs across if it has the labels of the columns, and otherwise down.
    """
    frames = {name: value for name, value in given.items() if isinstance(value, pd.DataFrame)}
    series = {name: value for name, value in given.items() if isinstance(value, pd.Series)}
    across = {}
    for frame in list(frames.values())[:1]:
        for name, value in series.items():
            if value.index.isin(frame.columns).any() and not value.index.equals(frame.index):
                across[name] = value
    rows = [(name, own.index) for name, own in given.items() if is_pandas(own) and name not in across]
    wide = [(name, own.columns) for name, own in frames.items()]
    index = union(rows) if rows else None
    columns = union(wide + [(name, own.index) for name, own in across.items()]) if wide else None
    cells: dict[str, Any] = {}
    for name, value in given.items():
        if name in across:
            cells[name] = [plain_cells(on(value, columns))]
        elif name in frames:
            cells[name] = transposed(
                [plain_cells(own) for _, own in on(on(value, index), columns, 1).items()]
            )
        elif name in series:
            cells[name] = transposed([plain_cells(on(value, index))])
        else:
            cells[name] = [[cell] for cell in value] if is_flat(value) else value
    return cells, index, columns


def is_flat(value: Any) -> bool:
    """Whether a value is a list or an array of one dimension."""
    if isinstance(value, list | tuple):
        return not any(isinstance(each, list | tuple | np.ndarray) for each in value)
    return getattr(value, "ndim", 0) == 1


def series_by_name(series: Any, wanted: Sequence[Cell], argument: str, noun: str) -> list[Cell]:
    """The series' value for each wanted name, whatever the case and punctuation. A total's row needs none."""
    names = list(map(label, plain_cells(series.index)))
    if len(set(map(firm_key, names))) < len(names):
        raise BadValue(f"found a label twice, expected each {noun} once", argument)
    cells, places = plain_cells(series), find_firms(list(map(label, wanted)), names)
    for name, place in zip(wanted, places, strict=True):
        if place is None and label(name) and not is_summary(name):
            raise Missing(f"found no value for {show(name)}, expected one for each {noun}", argument)
    return [None if place is None else cells[place] for place in places]
