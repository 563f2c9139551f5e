"""Among several rows about the series, the one that names them best."""

import re
from collections.abc import Sequence

from finstab_xl.cells.names import means_codes, means_labels
from finstab_xl.cells.region.described.ends import first_data
from finstab_xl.cells.region.described.words import Topic, topic_of
from finstab_xl.cells.region.header.lines import could_be_name
from finstab_xl.cells.region.header.tickers import is_field_row
from finstab_xl.cells.units import is_units_row
from finstab_xl.cells.values import Cell, Grid, is_blank, label

_SERIES_KEY = re.compile(r"(?=.*[\d._])[A-Z\d._/@:-]{6,}")


def best_named_row(grid: Grid, top: int, fields: Sequence[str] | None) -> int:
    """`top`, unless the first column is periods and another row above them names the series better."""
    data = first_data(grid, firms=fields is not None)
    if data is None or data.row < 2 or top >= data.row or _has_fields(grid[: data.row], fields):
        return top
    return _best_of(grid[: data.row], top, data.sample.figure_columns)


def _best_of(head: Grid, top: int, columns: list[int]) -> int:
    """Of rows that fit alike, `top` stays."""
    if top >= 0 and _is_plain_header(head[top], columns):
        return top
    rows = [row for row, line in enumerate(head) if _names_of(line, columns)]
    best = max(rows, key=lambda row: (*_fit_as_names(head[row], columns), row == top), default=top)
    return best + 1 if best >= 0 and _has_titles_below_keys(head[best:], columns) else best


def _has_fields(head: Grid, fields: Sequence[str] | None) -> bool:
    """Tickers over fields have their own rule."""
    return fields is not None and any(is_field_row(line, fields) for line in head)


def _names_of(line: list[Cell], columns: list[int]) -> set[str]:
    """Only a name over figures counts. Under a heading such as Date it may be a number."""
    headed = means_labels(line[0]) and topic_of(line[0]) in (None, Topic.NAME)
    return {label(line[at]) for at in columns if headed or could_be_name(line[at])} - {""}


def _is_plain_header(line: list[Cell], columns: list[int]) -> bool:
    """Date and a name for each series is a header beyond doubt."""
    return means_labels(line[0]) and not _is_detail(line) and len(_names_of(line, columns)) == len(columns)


def _is_detail(line: list[Cell]) -> bool:
    """Units, sources and frequencies name nothing, though they may differ. A code is a poor name, but is one."""
    return is_units_row(line) or (topic_of(line[0]) not in (None, Topic.NAME) and not means_codes(line[0]))


def _are_keys(names: set[str]) -> bool:
    return all(map(_SERIES_KEY.fullmatch, names))


def _fit_as_names(line: list[Cell], columns: list[int]) -> tuple[bool, int, bool, bool, bool]:
    """The row that tells most series apart. Of those, words under Date, then a Title, then keys under Date."""
    names, headed = _names_of(line, columns), means_labels(line[0])
    titled = topic_of(line[0]) is Topic.NAME
    return not _is_detail(line), len(names), headed and not _are_keys(names), titled, headed


def _has_titles_below_keys(head: Grid, columns: list[int]) -> bool:
    """The Bundesbank and the ECB put keys in one unlabelled row and titles in the next, above labelled details."""
    if len(head) < 3 or not is_blank(head[1][0]) or is_units_row(head[1]):
        return False
    keys, titles = (_names_of(line, columns) for line in head[:2])
    return _are_keys(keys) and len(titles) == len(keys) and any(_is_detail(line) for line in head[2:])
