"""The region of a block with periods across: in one row, or as years over quarters or months."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from finstab_xl.cells.concepts import Concept, concept_of
from finstab_xl.cells.dates import is_date, months_in
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.period_columns import spelled_out
from finstab_xl.cells.periods import heads_periods, is_period, is_year
from finstab_xl.cells.region import Region, margin
from finstab_xl.cells.region.described.plain import is_described_block
from finstab_xl.cells.region.header import SEARCH_ROWS
from finstab_xl.cells.region.notes import end_of_figures, is_rule
from finstab_xl.cells.region.stacked import stacked_periods, without_footnote, years_in
from finstab_xl.cells.row_periods import worded_part
from finstab_xl.cells.values import Cell, Grid, is_blank, is_blank_row, label, show
from finstab_xl.errors import BadValue
from finstab_xl.notices import first_few, note, warn

_DATABANK_YEAR = re.compile(r"\d{4}\S* \[YR\w+\]")
_LIKE_A_PERIOD = re.compile(r"$|\w\d\d?$|\W*(?:\w{1,3}\W*)?(?:19|20)\d\d")
_PROVING = Concept.SERIES, Concept.KEY


@dataclass(frozen=True)
class Across:
    """`periods` has the label of each column of figures. `header` has those too, among the other headings.

    A `bulletin` is laid out for print, so a row with no figures is a heading or a note, and no series.
    """

    region: Region
    header: list[Cell]
    periods: dict[int, Cell]
    bulletin: bool = False


def _names_period(cell: Cell) -> bool:
    return is_period(cell) or is_year(cell)


def _periods_among_words(cells: list[Cell]) -> dict[int, Cell]:
    found = {at: cell for at, cell in enumerate(cells) if is_period(cell) or is_date(cell)}
    return (
        found if all(at in found or is_blank(cell) or is_words(cell) for at, cell in enumerate(cells)) else {}
    )


def _run_in_time(lead: list[Cell], periods: list[Cell]) -> bool:
    """Three periods or more, with or without the years between them."""
    worded = list(filter(is_period, periods))
    return heads_periods([*lead, *(worded if len(worded) > 2 else periods)]) is not None


def _in_one_row(line: list[Cell], below: Grid) -> dict[int, Cell]:
    """The periods of a header. It may have gaps, totals and further columns, and one or two periods if it is proved."""
    if (first := heads_periods(line)) is not None:
        return dict(enumerate(line[first:], first))
    cells = list(map(without_footnote, line))
    if not (found := _periods_among_words(cells)) or not _heads_figures(found, below):
        return {}
    lead, periods = cells[: min(found)], list(found.values())
    if not (
        _run_in_time(lead, periods) or _are_databank_years(periods) or _head_series(lead, periods, below)
    ):
        return {}
    # A mistyped period between two others is kept, so that it can be named.
    between = {at: cells[at] for at in range(min(found), max(found)) if re.search(r"\d{4}", label(cells[at]))}
    return dict(sorted((between | found).items()))


def _heads_figures(columns: dict[int, Cell], below: Grid) -> bool:
    """In a table with periods down, the next rows have periods in the same columns."""
    cells = [line[at] for line in below for at in columns if not is_blank(line[at])]
    return bool(cells) and not any(map(is_period, cells)) and 2 * sum(map(is_words, cells)) < len(cells)


def _are_databank_years(periods: list[Cell]) -> bool:
    return all(_DATABANK_YEAR.fullmatch(label(cell)) for cell in periods)


def _head_series(lead: list[Cell], periods: list[Cell], below: Grid) -> bool:
    """One or two years could name columns or be a title's, unless the rows are headed as series."""
    concepts = list(map(concept_of, lead))
    if Concept.PERIOD in concepts or not all(map(_names_period, periods)):
        return False
    worded = len(periods) > 1 and all(map(is_period, periods)) and all(map(months_in, periods))
    naming = [at for at, concept in enumerate(concepts) if worded or concept in _PROVING]
    names = [line[at] for line in below for at in naming]
    return any(map(is_words, names)) and not any(map(is_period, names))


def _heads_the_names(line: list[Cell], first: int) -> bool:
    """Eurostat and the OECD head the countries in a row of its own, below the periods."""
    return is_blank_row(line[first:]) and Concept.COUNTRY in map(concept_of, line[:first])


def _header_of_two_rows(grid: Grid, argument: str, row: int) -> Across | None:
    above, near = years_in(grid[row]), range(row + 1, min(row + 4, len(grid)))
    lower = next((at for at in near if not is_blank_row(grid[at][min(above, default=0) :])), row)
    years, parts = (row, lower) if above else (lower, row)
    periods = stacked_periods(years_in(grid[years]), grid[parts], argument, parts) if lower > row else {}
    if not periods or not _heads_figures(periods, grid[lower + 1 : lower + 7]):
        return None
    pairs = enumerate(zip(grid[row], grid[lower], strict=True))
    header = [periods.get(at, one if is_blank(other) else other) for at, (one, other) in pairs]
    return Across(Region(argument, grid, lower, lower + 1, []), header, periods, bulletin=True)


def _header_of_one_row(grid: Grid, argument: str, row: int) -> Across | None:
    line, below = grid[row], grid[row + 1 : row + 6]
    _refuse_bare_parts(line, argument, row)
    if not (periods := _in_one_row(line, below)):
        return None
    first = min(periods)
    if below and _heads_the_names(below[0], first):
        return Across(Region(argument, grid, row, row + 2, []), [*below[0][:first], *line[first:]], periods)
    return Across(Region(argument, grid, row, row + 1, []), line, periods)


def _refuse_bare_parts(line: list[Cell], argument: str, row: int) -> None:
    """In 2021, Q1, Q2, Q3, Q4, 2022 the quarters may be those of either year."""
    years = years_in(line)
    parts = [at for at, cell in enumerate(line) if worded_part(cell)] if years else []
    if len(parts) > 2 and heads_periods(line) is None:
        cause = f"found {show(line[parts[0]])} among years, expected its own year above it or in its cell"
        raise BadValue(cause, argument, row + 1, parts[0] + 1)


def _filled(region: Region, columns: Sequence[int]) -> list[int]:
    return [at for at in columns if any(looks_numeric(region.grid[row][at]) for row in region.rows)]


def _has_only_years(line: list[Cell], years: list[int], shorter: list[int]) -> bool:
    """Such a series would be left with nothing."""
    return any(looks_numeric(line[at]) for at in years) and not any(looks_numeric(line[at]) for at in shorter)


def _without_annual_columns(across: Across) -> Across:
    """Years among quarters or months are totals, or from before the shorter periods were reported."""
    region, periods = across.region, across.periods
    lengths = dict(zip(periods, map(months_in, spelled_out(list(periods.values()))), strict=True))
    years = [at for at, months in lengths.items() if months == 12]
    shorter = [at for at, months in lengths.items() if months in (1, 3, 6)]
    if not years or not (used := _filled(region, shorter)):
        return across
    if any(_has_only_years(region.grid[row], years, used) for row in region.rows):
        return across
    if filled := _filled(region, years):
        cause = f"whole years among shorter periods are left out: {first_few([label(periods[at]) for at in filled])}"
        note(cause, region.argument, region.header_row + 1, filled[0] + 1)
    return replace(across, periods={at: cell for at, cell in periods.items() if at not in years})


def _warn_of_unread_columns(across: Across) -> None:
    """Figures between the periods may be a period's, and so may later ones under a blank, a year or the like of Q5."""
    region, header, first = across.region, across.header, min(across.periods)
    others = [at for at in range(first, len(header)) if at not in across.periods]
    for at in _filled(region, others):
        if at < max(across.periods) or _LIKE_A_PERIOD.match(label(header[at])):
            cause = f"found figures under {show(header[at])}, expected a period; the column is left out"
            warn(cause, region.argument, region.header_row + 1, at + 1)


def _forced(grid: Grid, argument: str) -> Across:
    figures = [place for place, cell in enumerate(grid[0]) if not (is_blank(cell) or is_words(cell))]
    top, first = (-1, figures[0]) if figures else (0, 1)
    region = Region(argument, grid, top, top + 1, [])
    return Across(region, region.header, dict(enumerate(region.header[first:], first)))


def _first_header(grid: Grid, argument: str) -> Across | None:
    for row, line in enumerate(grid[:SEARCH_ROWS]):
        across = _header_of_two_rows(grid, argument, row) or _header_of_one_row(grid, argument, row)
        if across or sum(map(looks_numeric, line)) > 1:
            return across
    return None


def find_across(grid: Grid, argument: str, *, forced: bool = False) -> Across | None:
    """None if the periods do not run across, unless they are `forced` to."""
    if not grid or (not forced and is_described_block(grid, margin(grid))):
        return None
    if (across := _first_header(grid, argument) or (_forced(grid, argument) if forced else None)) is None:
        return None
    region = across.region
    rows = range(region.start, end_of_figures(grid, argument, 0))
    heading = grid[max(region.header_row - 2 * across.bulletin, 0) : region.start]
    kept = [
        row for row in rows if not (is_blank_row(grid[row]) or is_rule(grid[row]) or grid[row] in heading)
    ]
    across = replace(across, region=replace(region, rows=kept))
    if across.periods:
        _warn_of_unread_columns(across)
    return _without_annual_columns(across)
