"""Series down and periods across, as the World Bank and central banks' bulletins publish them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from finstab_xl.cells.blocks.block import Block, block_of
from finstab_xl.cells.blocks.descriptions import (
    Description,
    about,
    descriptions_in,
    heading_with,
    refuse_mixed_frequencies,
    unit_of_series,
)
from finstab_xl.cells.blocks.naming import Entries, describing_roles, joined_name, naming_columns, other_names
from finstab_xl.cells.concepts import NAMING, Concept, concepts_of
from finstab_xl.cells.dates import is_date, months_in, to_date
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.numbers import Bounds
from finstab_xl.cells.region import Region
from finstab_xl.cells.region.across import Across
from finstab_xl.cells.region.notes import opens_note
from finstab_xl.cells.region.stacked import without_footnote
from finstab_xl.cells.roles import FIGURES, tell_roles
from finstab_xl.cells.units import is_unit
from finstab_xl.cells.values import Cell, is_blank, is_blank_row, label, name_key, show
from finstab_xl.errors import BadValue, Missing

_FOOTNOTE_LINE = re.compile(r"\d{1,2} ?/|/\d|[¹²³⁴]|data from database|last updated", re.IGNORECASE)


def _is_empty(across: Across, row: int) -> bool:
    return is_blank_row([across.region.grid[row][at] for at in across.periods])


def _is_footnote(line: list[Cell]) -> bool:
    first = next(cell for cell in line if not is_blank(cell))
    return opens_note(first) or bool(_FOOTNOTE_LINE.match(label(first)))


def _rows_of_series(across: Across) -> list[int]:
    rows = [row for row in across.region.rows if not (across.bulletin and _is_empty(across, row))]
    while rows and _is_empty(across, rows[-1]) and _is_footnote(across.region.grid[rows[-1]]):
        rows.pop()
    return rows


def series_rows(across: Across) -> tuple[Region, list[Description]]:
    """The region of the rows that are series, and the columns that describe them."""
    region, header = replace(across.region, rows=_rows_of_series(across)), across.header
    if not region.rows or not across.periods:
        raise Missing("found no figures, expected series down and periods across", region.argument)
    concepts, first = concepts_of(header), min(across.periods)
    later = [at for at in range(first, len(header)) if concepts[at] not in (Concept.OTHER, Concept.PERIOD)]
    # A heading such as Period, in the corner, belongs to its row. The BIS puts its series' keys below it.
    corner = Concept.KEY if Concept.COUNTRY in concepts else Concept.OTHER
    concepts = [corner if concept is Concept.PERIOD else concept for concept in concepts]
    coded = any(":" in label(heading) for heading in header[:first])
    found = descriptions_in(region, header, concepts, [*range(first), *later], coded=coded)
    return region, [_recognised(column, found) for column in found]


def _or_above(above: str, own: str) -> str:
    return own or above


def _recognised(column: Description, all_columns: Sequence[Description]) -> Description:
    """A column of units needs no heading, and a country may be typed once above its series."""
    if (
        column.concept is Concept.OTHER
        and len(all_columns) > 1
        and all(map(is_unit, filter(None, column.distinct)))
    ):
        return replace(column, concept=Concept.UNIT)
    if column.concept in (Concept.COUNTRY, Concept.FIRM) and about(all_columns, Concept.SERIES):
        return replace(column, cells=list(accumulate(column.cells, _or_above)))
    return column


def _name_column(descriptions: Sequence[Description], first: int) -> Description | None:
    """The column headed as the series' names, or else the last of words before the figures."""
    for column in descriptions:
        if name_key(column.heading) in ("indicatorname", "seriesname"):
            return column
    before = [own for own in descriptions if own.column < first and own.concept in (*NAMING, Concept.OTHER)]
    worded = [own for own in before if any(map(is_words, own.distinct))]
    return next(reversed(worded or before or [own for own in descriptions if own.column < first]), None)


def _naming(across: Across, descriptions: Sequence[Description], count: int) -> list[Description]:
    """One column if it tells the series apart and no country is lost by it. Otherwise all that are needed."""
    if (own := _name_column(descriptions, min(across.periods))) is None:
        return []
    varying = {column.concept for column in descriptions if column.varies}
    if len(own.distinct) == count and not {Concept.COUNTRY, Concept.SERIES} <= varying:
        return [own]
    worded = [column for column in descriptions if any(map(is_words, column.distinct))]
    needed = naming_columns(Entries(worded, [""] * count, range(count)))
    return needed or [own]


def _sections(across: Across, rows: Sequence[int]) -> list[str]:
    """For each of `rows`, the words of the last row above it that has no figures."""
    sections, words = {}, ""
    for row in across.region.rows:
        if _is_empty(across, row):
            words = " ".join(filter(is_words, across.region.grid[row]))
        sections[row] = words
    return [sections[row] for row in rows]


def _names(across: Across, region: Region, naming: Sequence[Description], noun: str) -> list[str]:
    """Each row's name. One that comes twice is told apart by the heading of its section, or refused."""
    names = [joined_name(naming, entry) or f"{noun} {entry + 1}" for entry in range(len(region.rows))]
    if across.bulletin:
        names = list(map(without_footnote, names))
    counts = Counter(names)
    pairs = zip(_sections(across, region.rows), names, strict=True)
    names = [f"{section}, {name}" if counts[name] > 1 and section else name for section, name in pairs]
    first: dict[str, int] = {}
    for row, name in zip(region.rows, names, strict=True):
        if first.setdefault(name, row) != row and not _is_empty(across, row):
            cause = f"found {show(name)} again, {row - first[name]} rows below its first use; expected each series once"
            raise BadValue(cause, region.argument, row + 1, naming[-1].column + 1)
    return names


def read_across(across: Across, bounds: Bounds, noun: str) -> Block:
    region, descriptions = series_rows(across)
    places = list(across.periods)
    figures = [[region.grid[row][at] for at in places] for row in region.rows]
    filled = [entry for entry, cells in enumerate(figures) if any(map(looks_numeric, cells))]
    refuse_mixed_frequencies(descriptions, filled)
    naming = _naming(across, descriptions, len(figures))
    names = _names(across, region, naming, noun)
    units = [unit_of_series(descriptions, [entry], name) for entry, name in enumerate(names)]
    tell_roles(
        region.argument,
        across.header,
        describing_roles(descriptions, naming) | dict.fromkeys(places, FIGURES),
    )

    def place(period: int | None, column: int | None) -> tuple[int, int | None]:
        row = region.header_row if column is None else region.rows[column]
        return row + 1, None if period is None else places[period] + 1

    block = block_of(region.argument, names, figures, place, bounds, list(map(heading_with, names, units)))
    return replace(
        block,
        labels=list(map(_plain_year, across.periods.values())) if region.header_row >= 0 else None,
        codes=[other_names(descriptions, [entry]) for entry in range(len(names))],
        units=list(filter(is_unit, dict.fromkeys(units))),
        named=places[0] > 0,
        rearranged=True,
    )


def _plain_year(cell: Cell) -> Cell:
    """A calendar year as a number, without a databank's code or a footnote."""
    return to_date(cell).year if months_in(cell) == 12 and is_date(cell) else cell
