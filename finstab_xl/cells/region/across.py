"""The region of a block with periods across: in one row, or as years over quarters or months."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from finstab_xl.cells.concepts import PART_NAMES, Concept, calendar_part, concept_of
from finstab_xl.cells.dates import is_date, months_in
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.period_columns import spelled_out
from finstab_xl.cells.period_words import day_named, part_of_year, plain_label, words_in
from finstab_xl.cells.periods import heads_periods, is_period, with_years
from finstab_xl.cells.region import Region, margin
from finstab_xl.cells.region.described.plain import is_described_block
from finstab_xl.cells.region.header import SEARCH_ROWS
from finstab_xl.cells.region.notes import end_of_figures
from finstab_xl.cells.region.totals import is_summary
from finstab_xl.cells.row_periods import is_year, may_be_year, worded_part
from finstab_xl.cells.values import Cell, Grid, is_blank, is_blank_row, label, show
from finstab_xl.errors import BadValue
from finstab_xl.notices import first_few, note, warn

# Bulletins refer to their footnotes as 1/ or /1, and to revisions by a star.
_FOOTNOTE = re.compile(r"(?: \d{1,2}/| ?/\d| ?\*+| ?[¹²³⁴]| ?\([pre]\))$")
_DATABANK_YEAR = re.compile(r"\d{4}\S* \[YR\w+\]")
_ANNUAL = re.compile(r"(?i)annual|anual|annuel|(?:full )?year|jahr|año|année")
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


def without_footnote(cell: Cell) -> Cell:
    return _FOOTNOTE.sub("", cell.strip()) if isinstance(cell, str) else cell


def _names_period(cell: Cell) -> bool:
    return is_period(cell) or is_year(cell)


def _in_one_row(line: list[Cell], below: Grid) -> dict[int, Cell]:
    """The periods of a header. It may have gaps, totals and further columns, and one or two periods if it is proved."""
    if (first := heads_periods(line)) is not None:
        return dict(enumerate(line[first:], first))
    cells = list(map(without_footnote, line))
    found = {at: cell for at, cell in enumerate(cells) if is_period(cell) or is_date(cell)}
    others = [cell for at, cell in enumerate(cells) if at not in found and not is_blank(cell)]
    if not found or not all(map(is_words, others)) or not _heads_figures(found, below):
        return {}
    lead, worded = cells[: min(found)], [cell for cell in found.values() if is_period(cell)]
    run = worded if len(worded) > 2 else list(found.values())
    if heads_periods([*lead, *run]) is None and not _proved(lead, list(found.values()), below):
        return {}
    # A mistyped period between two others is kept, so that it can be named.
    between = {at: cells[at] for at in range(min(found), max(found)) if re.search(r"\d{4}", label(cells[at]))}
    return dict(sorted((between | found).items()))


def _heads_figures(columns: dict[int, Cell], below: Grid) -> bool:
    """In a table with periods down, the next rows have periods in the same columns."""
    cells = [line[at] for line in below for at in columns if not is_blank(line[at])]
    return bool(cells) and not any(map(is_period, cells)) and 2 * sum(map(is_words, cells)) < len(cells)


def _proved(lead: list[Cell], periods: list[Cell], below: Grid) -> bool:
    """One or two years could name columns or be a title's, unless the rows are headed as series."""
    if all(_DATABANK_YEAR.fullmatch(label(cell)) for cell in periods):
        return True
    concepts = list(map(concept_of, lead))
    worded = len(periods) > 1 and all(is_period(cell) and months_in(cell) for cell in periods)
    naming = [at for at, concept in enumerate(concepts) if worded or concept in _PROVING]
    names = [line[at] for line in below for at in naming if not is_blank(line[at])]
    dated = Concept.PERIOD in concepts or any(map(is_period, names))
    return all(map(_names_period, periods)) and any(map(is_words, names)) and not dated


def _bare_part(cell: Cell) -> Cell:
    """A heading below a year, without its footnote. End-March and 31 March stand for the month."""
    text = re.sub(r"(?i)^end[- ]+(?:of )?", "", label(without_footnote(cell)))
    day = day_named(words_in(plain_label(text)))
    return f"M{day[0]}" if day and day[1] > 27 else text


def _parts_in(line: list[Cell], first: int) -> tuple[dict[int, Cell], str]:
    """The quarters or months of a row, and which of the two any bare numbers are."""
    cells = {at: _bare_part(cell) for at, cell in enumerate(line) if at >= first and not is_blank(cell)}
    worded = {at: cell for at, cell in cells.items() if worded_part(cell)}
    parts = worded or {at: cell for at, cell in cells.items() if part_of_year(cell)}
    most = max((part.number for part in map(part_of_year, parts.values()) if part), default=0)
    said = next((kind for kind in map(calendar_part, line[:first]) if kind in PART_NAMES.values()), None)
    kind = said or ("month" if most > 4 else "quarter")
    if worded:
        return (parts if 2 * len(parts) >= len(cells) else {}), kind
    counted = not any(looks_numeric(cells[at]) for at in cells.keys() - parts.keys())
    return (parts if counted and (said or (most in (4, 12) and is_blank_row(line[:first]))) else {}), kind


def _years_in(line: list[Cell]) -> dict[int, Cell]:
    cells = {at: without_footnote(cell) for at, cell in enumerate(line) if not is_blank(cell)}
    years = {at: cell for at, cell in cells.items() if may_be_year(cell)}
    return years if all(is_words(cell) for at, cell in cells.items() if at not in years) else {}


def _stacked(years: dict[int, Cell], line: list[Cell], argument: str, row: int) -> dict[int, Cell]:
    """The periods of a row of years and one of their parts. A year with no part keeps its column."""
    if not years:
        return {}
    worded = (at for at, cell in enumerate(line) if at and worded_part(_bare_part(cell)))
    parts, kind = _parts_in(line, min(*years, next(worded, len(line))))
    # Numbers from 1 under every year count the columns.
    numbering = all(map(looks_numeric, parts.values())) and len(set(years.values())) == len(parts)
    if len(parts) < 2 or numbering:
        return {}
    order = {at: part.number for at, cell in parts.items() if (part := part_of_year(cell))}
    owners = _years_from_left(years, order) or _years_of_runs(years, order)
    if lacking := [at for at in parts if at not in owners]:
        cause = f"found {show(line[lacking[0]])} under no year that is surely its own"
        raise BadValue(f"{cause}, expected the year above each period", argument, row + 1, lacking[0] + 1)
    labels = with_years(["year", kind], [owners[at] for at in parts], list(parts.values())) or []
    annual = {at: years[max(own for own in years if own <= at)] for at in _annual_columns(years, line, parts)}
    return dict(sorted((annual | dict(zip(parts, labels, strict=True))).items()))


def _annual_columns(years: dict[int, Cell], line: list[Cell], parts: dict[int, Cell]) -> list[int]:
    """The columns of a year alone, and of its total or average."""
    later = (at for at in range(min(years), len(line)) if at not in parts)
    return [at for at in later if at in years or is_summary(line[at]) or _ANNUAL.fullmatch(label(line[at]))]


def _years_from_left(years: dict[int, Cell], order: dict[int, int]) -> dict[int, Cell]:
    """A merged cell leaves its year in its first column. Nothing, unless each year's parts are then in order."""
    if min(order) < min(years):
        return {}
    owners = {at: years[max(own for own in years if own <= at)] for at in order}
    for _, columns in groupby(owners, owners.__getitem__):
        numbers = [order[at] for at in columns]
        if numbers not in (sorted(set(numbers)), sorted(set(numbers), reverse=True)):
            return {}
    return owners


def _years_of_runs(years: dict[int, Cell], order: dict[int, int]) -> dict[int, Cell]:
    """A year may be typed above any of its parts, which then rise until the next year starts."""
    runs: list[list[int]] = []
    for at in order:
        if not runs or order[at] <= order[runs[-1][-1]]:
            runs.append([])
        runs[-1].append(at)
    above = [(run, {years[at] for at in run if at in years}) for run in runs]
    return {at: next(iter(own)) for run, own in above if len(own) == 1 for at in run}


def _heads_the_names(line: list[Cell], first: int) -> bool:
    """Eurostat and the OECD head the countries in a row of its own, below the periods."""
    return is_blank_row(line[first:]) and Concept.COUNTRY in map(concept_of, line[:first])


def _header_of_two_rows(grid: Grid, argument: str, row: int) -> Across | None:
    lower = next((at for at in range(row + 1, min(row + 3, len(grid))) if not is_blank_row(grid[at])), row)
    years, parts = (row, lower) if _years_in(grid[row]) else (lower, row)
    periods = _stacked(_years_in(grid[years]), grid[parts], argument, parts) if lower > row else {}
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
    years = _years_in(line)
    parts = [at for at, cell in enumerate(line) if worded_part(cell)] if years else []
    if len(parts) > 2 and heads_periods(line) is None:
        cause = f"found {show(line[parts[0]])} among years, expected its own year above it or in its cell"
        raise BadValue(cause, argument, row + 1, parts[0] + 1)


def _filled(region: Region, columns: Sequence[int]) -> list[int]:
    return [at for at in columns if any(looks_numeric(region.grid[row][at]) for row in region.rows)]


def _without_annual_columns(across: Across) -> Across:
    """Years among quarters or months are totals, or from before the shorter periods were reported."""
    region, periods = across.region, across.periods
    lengths = dict(zip(periods, map(months_in, spelled_out(list(periods.values()))), strict=True))
    years = [at for at, months in lengths.items() if months == 12]
    shorter = [at for at, months in lengths.items() if months in (1, 3, 6)]
    if not years or not (used := _filled(region, shorter)):
        return across
    # A series that has only years would be left with nothing.
    for line in map(region.grid.__getitem__, region.rows):
        if any(looks_numeric(line[at]) for at in years) and not any(looks_numeric(line[at]) for at in used):
            return across
    if filled := _filled(region, years):
        cause = f"whole years among shorter periods are left out: {first_few([label(periods[at]) for at in filled])}"
        note(cause, region.argument, region.header_row + 1, filled[0] + 1)
    return replace(across, periods={at: cell for at, cell in periods.items() if at not in years})


def _warn_of_unread_columns(across: Across) -> None:
    """Figures with no heading, or with a year in it, may be a period's."""
    region, header, first = across.region, across.header, min(across.periods)
    others = [at for at in range(first, len(header)) if at not in across.periods]
    for at in _filled(region, others):
        if is_blank(header[at]) or re.match(r"\W*(?:\w{1,3}\W*)?(?:19|20)\d\d", label(header[at])):
            cause = f"found figures under {show(header[at])}, expected a period; the column is left out"
            warn(cause, region.argument, region.header_row + 1, at + 1)


def _forced(grid: Grid, argument: str) -> Across:
    figures = [place for place, cell in enumerate(grid[0]) if not (is_blank(cell) or is_words(cell))]
    top, first = (-1, figures[0]) if figures else (0, 1)
    region = Region(argument, grid, top, top + 1, [])
    return Across(region, region.header, dict(enumerate(region.header[first:], first)))


def find_across(grid: Grid, argument: str, *, forced: bool = False) -> Across | None:
    """None if the periods do not run across, unless they are `forced` to."""
    if not forced and grid and is_described_block(grid, margin(grid)):
        return None
    across = None
    for row, line in enumerate(grid[:SEARCH_ROWS]):
        across = _header_of_two_rows(grid, argument, row) or _header_of_one_row(grid, argument, row)
        if across or sum(map(looks_numeric, line)) > 1:
            break
    if across is None and not (forced and grid):
        return None
    across = across or _forced(grid, argument)
    region = across.region
    rows = range(region.start, end_of_figures(grid, argument, 0))
    heading = grid[max(region.header_row - 2 * across.bulletin, 0) : region.start]
    kept = [row for row in rows if not is_blank_row(grid[row]) and grid[row] not in heading]
    across = replace(across, region=replace(region, rows=kept))
    if across.periods:
        _warn_of_unread_columns(across)
    return _without_annual_columns(across)
