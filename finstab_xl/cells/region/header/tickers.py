"""The header of a market download, whose tickers and fields may each have a row."""

from collections import Counter
from collections.abc import Sequence

from finstab_xl.cells.dates import is_date
from finstab_xl.cells.names import is_field, is_mnemonic, means_codes, means_date, means_firm
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.periods import holds_periods, is_period
from finstab_xl.cells.region.header.lines import SEARCH_ROWS
from finstab_xl.cells.units import is_units_row
from finstab_xl.cells.values import Cell, Grid, is_blank, is_blank_row, label, name_key


def is_field_row(line: Sequence[Cell], fields: Sequence[str]) -> bool:
    """Whether a header's row says what each column quotes: Close, PX_LAST, or one of `fields`."""
    cells = [cell for cell in line[1:] if not (is_blank(cell) or means_date(cell) or means_firm(line[0]))]
    return 2 * sum(is_field(cell) or name_key(cell) in fields for cell in cells) > len(cells)


def names_fields(line: list[Cell], fields: Sequence[str] | None) -> bool:
    """A download's row of fields is part of its header, and is read later."""
    return fields is not None and not is_date(line[0]) and is_field_row(line, fields)


def rows_above_dates(grid: Grid) -> list[int]:
    """The rows above a column of dates that could name firms."""
    return [
        row
        for row in range(_first_dated_row(grid))
        if _could_be_tickers(grid[row]) and (not is_blank_row(grid[row][1:]) or _heads_mnemonics(grid, row))
    ]


def _first_dated_row(grid: Grid) -> int:
    """The row at which a run of dates starts, or 0. A date with nothing beside it is a title."""
    dated = (row for row, line in enumerate(grid[:SEARCH_ROWS]) if _is_dated_and_filled(line))
    first = next(dated, 0)
    dates = [line[0] for line in grid[first : first + SEARCH_ROWS] if is_date(line[0])]
    return first if first and holds_periods(None, dates, firms=True) else 0


def _is_dated_and_filled(line: list[Cell]) -> bool:
    return not is_blank_row(line[1:]) and is_date(line[0])


def _could_be_tickers(line: list[Cell]) -> bool:
    """A ticker may be a whole number, as in Tokyo, but no fraction."""
    return not looks_numeric(line[0]) and all(cell.is_integer() for cell in line if isinstance(cell, float))


def _heads_mnemonics(grid: Grid, row: int) -> bool:
    """A lone ticker stands in the corner, above a field such as PX_LAST."""
    return not is_blank_row(grid[row + 1][1:]) and any(map(is_mnemonic, grid[row + 1]))


def row_of_tickers(grid: Grid, rows: list[int], fields: Sequence[str]) -> int | None:
    """In a header with a row of fields, the row that has a name for each group of them."""
    quoted = [row for row in rows if is_field_row(grid[row], fields)]
    if not quoted:
        return None
    firms, over_dates = _count_of_firms(grid[quoted[-1]]), _has_own_dates(grid[quoted[-1]])
    counts = {row: len(_tickers_in(grid[row], over_dates=over_dates)) for row in rows if row not in quoted}

    def misfit(row: int) -> tuple[int, bool, bool, int]:
        """Of rows with as many names as firms, one labelled Ticker is best, and then one with no label."""
        return abs(counts[row] - firms), not means_firm(grid[row][0]), is_words(grid[row][0]), row

    return min(
        (row for row in counts if counts[row] and not is_units_row(grid[row])), key=misfit, default=None
    )


def _count_of_firms(fields: list[Cell]) -> int:
    """A field comes once for each firm."""
    return max(
        Counter(name_key(cell) for cell in fields[1:] if label(cell) and not means_date(cell)).values()
    )


def _has_own_dates(fields: list[Cell]) -> bool:
    """Bloomberg's formulas put each ticker above its own column of dates."""
    return any(map(is_mnemonic, fields)) or sum(map(means_date, fields)) > 1


def _labels_tickers(corner: Cell) -> bool:
    """Under any other label, such as Currency, a row holds something else than tickers."""
    return (
        is_blank(corner) or means_firm(corner) or means_codes(corner) or name_key(corner) in ("date", "dates")
    )


def _tickers_in(line: list[Cell], *, over_dates: bool) -> set[str]:
    """Tickers follow their label or, where each is above its own dates, start in the corner."""
    if _labels_tickers(line[0]):
        return {label(cell) for cell in line[1:] if not (means_date(cell) or is_period(cell))} - {""}
    return set(map(label, line)) - {""} if over_dates and is_blank(line[1]) else set()
