"""A header of years over one of quarters or months."""

import re
from itertools import groupby

from finstab_xl.cells.concepts import PART_NAMES, calendar_part
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.period_words import day_named, part_of_year, plain_label, words_in
from finstab_xl.cells.periods import may_be_year, with_years
from finstab_xl.cells.region.totals import is_summary
from finstab_xl.cells.row_periods import likely_part, worded_part
from finstab_xl.cells.values import Cell, is_blank, is_blank_row, label, show
from finstab_xl.errors import BadValue

# Bulletins refer to their footnotes as 1/ or /1, and to revisions by a star.
_FOOTNOTE = re.compile(r"(?: \d{1,2}/| ?/\d| ?\*+| ?[¹²³⁴]| ?\([pre]\))$")
_ANNUAL = re.compile(r"(?i)annual|anual|annuel|(?:full )?year|jahr|año|année")


def without_footnote(cell: Cell) -> Cell:
    return _FOOTNOTE.sub("", cell.strip()) if isinstance(cell, str) else cell


def _bare_part(cell: Cell) -> Cell:
    """A heading below a year, without its footnote. End-March and 31 March stand for the month."""
    text = re.sub(r"(?i)^end[- ]+(?:of )?", "", label(without_footnote(cell)))
    day = day_named(words_in(plain_label(text)))
    return f"M{day[0]}" if day and day[1] > 27 else text


def _worded_parts(cells: dict[int, Cell]) -> dict[int, Cell]:
    parts = {at: cell for at, cell in cells.items() if worded_part(cell)}
    return parts if 2 * len(parts) >= len(cells) else {}


def _numbered_parts(cells: dict[int, Cell], lead: list[Cell], said: str | None) -> dict[int, Cell]:
    """Bare numbers are parts if their row is `said` to hold such, or has no label and counts to 4 or 12."""
    numbers = {at: cell for at, cell in cells.items() if looks_numeric(cell)}
    parts = [part.number for part in map(part_of_year, numbers.values()) if part]
    counted = said or (max(parts, default=0) in (4, 12) and is_blank_row(lead))
    return numbers if counted and len(parts) == len(numbers) else {}


def _parts_in(line: list[Cell], first_year: int) -> tuple[dict[int, Cell], str]:
    """The quarters or months of a row, and which of the two any bare numbers are."""
    cells = {at: _bare_part(cell) for at, cell in enumerate(line) if not is_blank(cell)}
    first = min(first_year, next((at for at in cells if at and worded_part(cells[at])), first_year))
    cells = {at: cell for at, cell in cells.items() if at >= first}
    said = next((kind for kind in map(calendar_part, line[:first]) if kind in PART_NAMES.values()), None)
    parts = _worded_parts(cells) or _numbered_parts(cells, line[:first], said)
    return parts, said or likely_part(map(part_of_year, parts.values()))


def years_in(line: list[Cell]) -> dict[int, Cell]:
    cells = {at: without_footnote(cell) for at, cell in enumerate(line) if not is_blank(cell)}
    years = {at: cell for at, cell in cells.items() if may_be_year(cell)}
    return years if all(is_words(cell) for at, cell in cells.items() if at not in years) else {}


def stacked_periods(years: dict[int, Cell], line: list[Cell], argument: str, row: int) -> dict[int, Cell]:
    """The periods of a row of years and one of their parts. A year with no part keeps its column."""
    if not years:
        return {}
    parts, kind = _parts_in(line, min(years))
    # Numbers from 1 under every year count the columns.
    numbering = all(map(looks_numeric, parts.values())) and len(set(years.values())) == len(parts)
    if len(parts) < 2 or numbering:
        return {}
    owners = _years_of_parts(years, parts)
    if lacking := [at for at in parts if at not in owners]:
        cause = f"found {show(line[lacking[0]])} under no year that is surely its own"
        raise BadValue(f"{cause}, expected the year above each period", argument, row + 1, lacking[0] + 1)
    labels = with_years(["year", kind], [owners[at] for at in parts], list(parts.values())) or []
    annual = {at: _year_over(at, years) for at in _annual_columns(years, line, parts)}
    return dict(sorted((annual | dict(zip(parts, labels, strict=True))).items()))


def _year_over(column: int, years: dict[int, Cell]) -> Cell:
    return years[max(at for at in years if at <= column)]


def _annual_columns(years: dict[int, Cell], line: list[Cell], parts: dict[int, Cell]) -> list[int]:
    """The columns of a year alone, and of its total or average."""
    later = (at for at in range(min(years), len(line)) if at not in parts)
    return [at for at in later if at in years or is_summary(line[at]) or _ANNUAL.fullmatch(label(line[at]))]


def _years_of_parts(years: dict[int, Cell], parts: dict[int, Cell]) -> dict[int, Cell]:
    order = {at: part.number for at, cell in parts.items() if (part := part_of_year(cell))}
    return _years_from_left(years, order) or _years_of_runs(years, order)


def _years_from_left(years: dict[int, Cell], order: dict[int, int]) -> dict[int, Cell]:
    """A merged cell leaves its year in its first column. Nothing, unless each year's parts are then in order."""
    if min(order) < min(years):
        return {}
    owners = {at: _year_over(at, years) for at in order}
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
