"""A plain block: labels in the first column, if there are any, and a column for each series."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

from finstab_xl.cells import periods
from finstab_xl.cells.blocks.block import Block, Place, block_of
from finstab_xl.cells.concepts import calendar_part
from finstab_xl.cells.dates import is_date
from finstab_xl.cells.names import means_date, means_labels
from finstab_xl.cells.number_text import is_words
from finstab_xl.cells.numbers import Bounds
from finstab_xl.cells.percent import parts_of_one
from finstab_xl.cells.region import Region
from finstab_xl.cells.region.described.flags import flag_columns
from finstab_xl.cells.region.totals import UNNAMED_TOTAL, ends_in_total
from finstab_xl.cells.roles import FIGURES, tell_roles
from finstab_xl.cells.row_periods import worded_part
from finstab_xl.cells.values import Cell, Grid, is_blank, is_blank_row, label, name_key, show
from finstab_xl.errors import BadValue, Missing, Notice
from finstab_xl.notices import note, report


def _used_columns(region: Region, columns: Grid) -> list[int]:
    places = list(range(region.left, len(columns)))
    while len(places) > 1 and is_blank(region.header[places[-1]]) and all(map(is_blank, columns[places[-1]])):
        places.pop()  # it held only a title or a note
    flags = flag_columns(region.grid[: region.start], columns, places[1:])
    return [place for place in places if place not in flags]


def _holds_labels(heading: Cell, cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)]
    worded = bool(filled) and all(isinstance(cell, dt.date) or is_words(cell) for cell in filled)
    return worded or (
        means_labels(heading) and (means_date(heading) or "." not in "".join(map(label, filled)))
    )


def split_labels(region: Region, *, dated: bool) -> tuple[list[Cell] | None, Grid, list[int]]:
    """The labels of a region's rows if it has them, all its columns, and the places of those with figures."""
    if not region.rows:
        raise Missing("found no rows of values, expected numbers with periods down", region.argument)
    header, columns, left = region.header, region.columns(), region.left
    places = _used_columns(region, columns)
    if len(places) < 2 or not (dated or _holds_labels(header[left], columns[left])):
        return None, columns, places
    joined = len(places) > 2 and periods.with_years(header[left:], columns[left], columns[left + 1])
    figures = places[1 + bool(joined) :]
    return joined or _under_years(columns[left], [columns[at] for at in figures]), columns, figures


def _under_years(labels: list[Cell], figures: Grid) -> list[Cell]:
    """A bulletin prints each year in a row with no figures, and its quarters or months in the rows below."""
    if len(labels) < 2 or not (periods.may_be_year(labels[0]) and any(map(worded_part, labels[1:3]))):
        return labels
    bare = map(is_blank_row, zip(*figures, strict=True))
    years = [
        cell if empty and periods.may_be_year(cell) else None
        for cell, empty in zip(labels, bare, strict=True)
    ]
    parts = [None if year else cell for year, cell in zip(years, labels, strict=True)]
    if not years[0] or not (joined := periods.with_years([None, None], years, parts)):
        return labels
    return [None if year else cell for year, cell in zip(years, joined, strict=True)]


def refuse_misplaced_dates(region: Region, columns: Grid, places: Sequence[int]) -> None:
    """Refuse years or day numbers in a later column, where they would be taken for figures."""
    for place in places:
        heading, cells = region.header[place], columns[place]
        headed = means_date(heading) and name_key(heading) != "time" and place > region.left
        filled = [cell for cell in cells if not is_blank(cell)] if headed else []
        beside_months = places[0] > region.left + 1 and calendar_part(heading) == "day"
        if beside_months or (filled and all(map(is_date, filled))):
            cause = f"found {show(heading)} among the figures, expected the periods in the first column alone"
            raise BadValue(cause, region.argument, region.start, place + 1)


def place_in(region: Region, places: Sequence[int]) -> Place:
    def place(period: int | None, column: int | None) -> tuple[int | None, int]:
        row = None if period is None else region.start + period + 1
        return row, (region.left if column is None else places[column]) + 1

    return place


def headings_in(region: Region, headings: Sequence[str]) -> list[str]:
    """The headings, or for a single series with no unit of its own a title that says percent."""
    if len(headings) != 1:
        return list(headings)
    said = (text for text in (*headings, *titles_of_all(region)) if parts_of_one(text) > 1)
    return [next(said, headings[0])]


def titles_of_all(region: Region) -> list[str]:
    """The titles, without the words that head one column among several."""
    left, top = region.left, max(region.header_row, 0)
    above = region.grid[:top]
    if sum(not is_blank(cell) for cell in region.header[left + 1 :]) < 2:
        return region.titles
    several = [line for line in above if sum(not is_blank(cell) for cell in line[left + 1 :]) > 1]
    upper = [line for line in above[-1:] if is_blank_row(line[: left + 1])]
    headings = {cell for line in (*several, *upper) for cell in line[left + 1 :]}
    return [title for title in region.titles if title not in headings]


def without_unnamed_total(block: Block) -> Block:
    """A last row that is the sum or mean of the rest. If it alone has no label, it is no period."""
    last = len(block.values) - 1
    if block.labels and is_blank(block.labels[-1]) and ends_in_total(block.values, 1e-3):
        report(block.at_label(Notice("this row is the sum or mean of those above and is left out"), last))
        return block.take(range(last))
    if not block.labels and ends_in_total(block.values, 1e-12) and (block.values != block.values[-1]).any():
        report(block.at_label(UNNAMED_TOTAL, last))
    return block


def block_down(
    region: Region, labels: list[Cell] | None, columns: Grid, places: Sequence[int], bounds: Bounds, noun: str
) -> Block:
    """The block of those of a region's `columns` that are in `places`."""
    names = [label(region.header[place]) or f"{noun} {index + 1}" for index, place in enumerate(places)]
    figures = [columns[place] for place in places]
    block = block_of(
        region.argument, names, figures, place_in(region, places), bounds, headings_in(region, names)
    )
    return without_unnamed_total(replace(block, labels=labels, named=region.header_row >= 0))


def tell_first_row(region: Region) -> None:
    """A result with a row for each period starts there, and not at the top of the range."""
    if region.start > 1:
        cause = "the figures start in this row, below their titles, header and units"
        note(cause, region.argument, region.start + 1)


def read_plain(region: Region, bounds: Bounds, noun: str, role: str, *, dated: bool) -> Block:
    """`role` is that of the labels."""
    labels, columns, places = split_labels(region, dated=dated)
    refuse_misplaced_dates(region, columns, places)
    tell_first_row(region)
    roles = dict.fromkeys(range(region.left, places[0]), role) | dict.fromkeys(places, FIGURES)
    tell_roles(region.argument, region.header, roles)
    return block_down(region, labels, columns, places, bounds, noun)


def upright(grid: Grid) -> Grid:
    """A single row of numbers is one series."""
    return [[cell] for cell in grid[0]] if len(grid) == 1 else grid
