"""The rows straight below the header that hold no data: units, fields, codes, column numbers and more headings."""

import re
from collections.abc import Sequence
from functools import cached_property

from finstab_xl.cells.dates import is_date
from finstab_xl.cells.names import is_mnemonic, means_codes, means_labels
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.periods import holds_periods, is_period
from finstab_xl.cells.region.described.series import may_be_period
from finstab_xl.cells.region.header.about_series import past_descriptions
from finstab_xl.cells.region.header.lines import SEARCH_ROWS, beside_label, could_be_name
from finstab_xl.cells.region.header.tickers import names_fields
from finstab_xl.cells.units import is_unit, is_units_row
from finstab_xl.cells.values import Cell, Grid, clean, is_blank, is_blank_row, label
from finstab_xl.notices import note

_MOST_ROWS = 10
_COLUMN_NUMBER = re.compile(r"[-(\[]?(\d{1,3})[)\]]?(?: ?=.*)?")


class _Body:
    """The rows below one that is in doubt. Their labels show what a row of data looks like."""

    def __init__(self, lines: Grid) -> None:
        self.lines = lines

    @cached_property
    def figures(self) -> Grid:
        return [line for line in self.lines if any(map(looks_numeric, line[1:] or line))]

    @cached_property
    def labels(self) -> list[Cell]:
        return [line[0] for line in self.figures if not is_blank(line[0]) and not means_codes(line[0])]

    @cached_property
    def has_periods(self) -> bool:
        """Two periods near the top are proof. Plain numbers must run like a calendar."""
        labels = self.labels
        return len(labels) > 1 and (sum(map(is_period, labels[:6])) > 1 or holds_periods(None, labels))

    @property
    def has_labels(self) -> bool:
        """Whether the first column holds periods or names, and no figures."""
        if self.has_periods:
            return True
        return bool(self.labels) and len(self.lines[0]) > 1 and not any(map(looks_numeric, self.labels[-2:]))


def below_header(
    grid: Grid, argument: str, top: int, left: int, fields: Sequence[str] | None
) -> tuple[Grid, int]:
    """The grid with any units moved into the header, in brackets, and the row at which the data starts."""
    if top < 0:
        return grid, 0
    grid, start = past_descriptions(grid, argument, top, left, fields)
    for row in range(start, min(len(grid) - 1, start + _MOST_ROWS)):
        line = grid[row][left:]
        if is_blank_row(line):
            continue
        if is_units_row(line):
            grid = [*grid[:top], _with_units(grid[top], grid[row]), *grid[top + 1 :]]
        elif not names_fields(line, fields):
            body = _Body([below[left:] for below in grid[row + 1 : row + SEARCH_ROWS]])
            if not (what := _other_than_data(line, body)):
                break
            _tell_left_out(what, line, fields, argument, row)
        start = row + 1
    return grid, start


def _with_units(header: list[Cell], units: list[Cell]) -> list[Cell]:
    """Every later rule looks for a unit in the heading's brackets."""
    return [
        f"{label(name)} ({clean(unit).strip('()[]')})" if is_unit(unit) and label(name) else name
        for name, unit in zip(header, units, strict=True)
    ]


def _tell_left_out(
    what: str, line: list[Cell], fields: Sequence[str] | None, argument: str, row: int
) -> None:
    """A download's lone Date, as yfinance writes below its tickers, loses nothing and needs no note."""
    if fields is None or not is_blank_row(line[1:]):
        note(f"this row of {what} is left out", argument, row + 1)


def _other_than_data(line: list[Cell], body: _Body) -> str | None:
    """What a row holds, if it is not data. The first rule that fits decides."""
    if _numbers_columns(line, body):
        return "column numbers"
    if len(line) == 1:
        return "headings" if is_mnemonic(line[0]) else None
    if _is_data_by_label(line[0], body):
        return None
    if _is_labelled_as_codes(line, body):
        return "codes"
    return "headings" if _is_second_header(line, body) else None


def _counts_up(cells: list[Cell]) -> bool:
    """Whether the cells count up from 1 or 2, as (1), (2), (3) do. A spreadsheet may have made those -1, -2, -3."""
    found = [_COLUMN_NUMBER.fullmatch(label(cell)) for cell in cells if not is_blank(cell)]
    numbers = [int(match[1]) if match else 0 for match in found]
    return len(numbers) > 1 and numbers[0] in (1, 2) and numbers == list(range(numbers[0], numbers[-1] + 1))


def _numbers_columns(line: list[Cell], body: _Body) -> bool:
    """1, 2, 3 could be figures, so they need brackets, or to lack the label that the rows of data have."""
    first = line[0]
    if not _counts_up(line if looks_numeric(first) else line[1:]):
        return False
    bracketed = label(line[-1])[:1] in ("(", "[")
    return bracketed or (body.has_labels and not could_be_name(first) and not is_period(first))


def _is_data_by_label(first: Cell, body: _Body) -> bool:
    """A date or a number labels data, and a row with no figures below it is all the data that there is."""
    return may_be_period(first) or looks_numeric(first) or not body.figures


def _is_labelled_as_codes(line: list[Cell], body: _Body) -> bool:
    """No period, firm or country is called Series ID or Country Code."""
    return means_codes(line[0]) and body.has_labels


def _is_second_header(line: list[Cell], body: _Body) -> bool:
    """Words under Date or under no label, above labelled figures, are more headings."""
    cells = beside_label(line)
    if any(map(looks_numeric, cells)):
        return False
    headed = means_labels(line[0]) or (is_blank(line[0]) and any(map(is_words, cells)))
    return headed and (body.has_labels or any(map(is_date, body.labels[:1])))
