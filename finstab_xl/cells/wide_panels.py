"""A table with dates down and firms or series across, under a header of one row or several."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from finstab_xl.cells import downloads
from finstab_xl.cells.blocks import (
    Block,
    block_of,
    headings_in,
    place_in,
    refuse_misplaced_dates,
    split_labels,
    without_unnamed_total,
)
from finstab_xl.cells.dates import is_date
from finstab_xl.cells.names import means_date
from finstab_xl.cells.number_text import is_words, looks_numeric
from finstab_xl.cells.numbers import Bounds
from finstab_xl.cells.percent import parts_of_one
from finstab_xl.cells.periods import heads_periods, holds_periods
from finstab_xl.cells.quantities import quantity_in
from finstab_xl.cells.region import Region, find_block
from finstab_xl.cells.region.header import SEARCH_ROWS
from finstab_xl.cells.region.notes import means_remarks
from finstab_xl.cells.roles import PERIOD, UNIT
from finstab_xl.cells.ticker_headers import date_columns, quoted_columns
from finstab_xl.cells.unit_columns import UnitColumn, unit_columns
from finstab_xl.cells.units import split_unit, unit_in_title
from finstab_xl.cells.values import Cell, Grid, is_blank_row, label, name_key, show
from finstab_xl.errors import BadValue, Missing, Notice
from finstab_xl.notices import note, report, warn

DATES_DOWN = "expected dates down the first column and firms across"
_OF_ALL_FIGURES = re.compile(r"(?i)\W*(?:notes?\W+)?(?:all )?(?:figures|amounts|values|units?|currency|in)\b")


def read_wide(
    grid: Grid, argument: str, bounds: Bounds, fields: Sequence[str], *, single: bool, required: bool
) -> downloads.ReadPanel:
    region = find_block(grid, argument, [*map(name_key, fields), *_repeated_quantities(grid)])
    labels, columns, places = split_labels(region, dated=_starts_with_dates(region) or required)
    own_dates = date_columns(region, columns, places) if labels else []
    refuse_misplaced_dates(region, columns, [place for place in places if place not in own_dates])
    headings = quoted_columns(region, places, own_dates, fields, single=single)
    sides = _unit_columns(region, columns, places)
    for side in sides:
        headings.pop(side.column, None)
    if required or own_dates:
        headings = _without_remarks(headings, columns, argument)
    if not headings:
        raise Missing("found no firms, expected their names in the header row", argument, region.start)
    block = _figures(region, labels, columns, own_dates, headings, bounds, single=single)
    _warn_of_header(region, block, columns, headings, bounds, single=single)
    block = replace(block, units=_stated_units(region, headings, sides, fields))
    return downloads.ReadPanel(block, *_header_and_roles(region, places, own_dates, sides), _captions(region))


def _starts_with_dates(region: Region) -> bool:
    """Whether the first column holds dates. Dates across are refused."""
    first = [region.grid[row][region.left] for row in region.rows]
    corner = [line[region.left] for line in (region.header, *region.fields)]
    if not any(map(is_date, first)) and any(map(heads_periods, region.grid[: region.start + 1])):
        raise BadValue(f"found dates across, {DATES_DOWN}", region.argument, region.start or 1)
    return holds_periods(next(filter(means_date, corner), corner[0]), first, firms=True)


def _unit_columns(region: Region, columns: Grid, places: list[int]) -> list[UnitColumn]:
    worded = {at for at in places if downloads.holds_only_words(columns[at][:SEARCH_ROWS])}
    lines = [region.grid[row] for row in region.rows] if worded else []
    return unit_columns(region.header, lines, set(range(len(columns))) - worded)


def _names(headings: dict[int, str], first: str) -> list[str]:
    """The headings without their units, unless only those tell them apart. `first` stands for a blank first one."""
    names = [split_unit(heading)[0] for heading in headings.values()]
    if len(set(names)) < len(set(headings.values())):
        names = list(headings.values())
    return [name or (f"firm {at + 1}" if at else first) for at, name in enumerate(names)]


def _figures(
    region: Region,
    labels: list[Cell] | None,
    columns: Grid,
    own_dates: list[int],
    headings: dict[int, str],
    bounds: Bounds,
    *,
    single: bool,
) -> Block:
    names = _names(headings, region.argument if single else "firm 1")
    # A unit may stand beside the field, and not beside the ticker.
    full = {at: _with_fields(region, name, at) for at, name in headings.items()}
    if own_dates:
        return replace(downloads.joined(region, columns, own_dates, full, bounds), names=names)
    figures, place = [columns[at] for at in headings], place_in(region, list(headings))
    block = block_of(region.argument, names, figures, place, bounds, headings_in(region, list(full.values())))
    return without_unnamed_total(replace(block, labels=labels, named=region.header_row >= 0))


def _warn_of_header(
    region: Region, block: Block, columns: Grid, headings: dict[int, str], bounds: Bounds, *, single: bool
) -> None:
    for column, (at, heading) in enumerate(headings.items()):
        if block.named and not heading and not single and not is_blank_row(columns[at]):
            report(
                block.locate(Notice("found figures under a blank header, expected the firm's name"), column)
            )
    if bounds.fraction and len(headings) > 1 and any(parts_of_one(title) > 1 for title in region.titles):
        warn("a title says percent, but only a column's own header is taken for its unit", region.argument)


def _stated_units(
    region: Region, headings: dict[int, str], sides: list[UnitColumn], fields: Sequence[str]
) -> list[str]:
    """The units of the headings, or else of the titles or the notes, with those of any columns of units."""
    headed = [unit for _, unit in map(split_unit, headings.values()) if unit]
    stated = headed or list(filter(None, map(unit_in_title, region.titles))) or _units_in_notes(region)
    if not sides:
        return stated
    dates = [label(region.grid[row][region.left]) for row in region.rows]
    return downloads.shared_unit(sides, region.argument, region.rows, dates, stated, fields)


def _units_in_notes(region: Region) -> list[str]:
    notes = (label(line[region.left]) for line in region.grid[region.rows[-1] + 1 :])
    return [
        unit for text in notes if _OF_ALL_FIGURES.match(text) and (unit := unit_in_title(text.rstrip(".")))
    ]


def _header_and_roles(
    region: Region, places: list[int], own_dates: list[int], sides: list[UnitColumn]
) -> tuple[list[str], dict[int, str]]:
    roles = dict.fromkeys([*range(region.left, places[0]), *own_dates], PERIOD)
    header = [_with_fields(region, cell, at) for at, cell in enumerate(region.header)]
    return header, roles | {own.column: UNIT for own in sides}


def _repeated_quantities(grid: Grid) -> list[str]:
    """The keys of quantities that a header names under each of several firms, such as Total assets."""
    lines = takewhile(lambda line: not is_date(line[0]), grid[:10])
    counts = Counter(cell for line in lines for cell in line if isinstance(cell, str))
    return [name_key(cell) for cell, count in counts.items() if count > 1 and quantity_in(cell)]


def _captions(region: Region) -> list[str]:
    """The words above and below the names that may speak of all the figures."""
    lines = (line for row, line in enumerate(region.grid[: region.start]) if row != region.header_row)
    worded = (list(dict.fromkeys(filter(is_words, line))) for line in lines if line not in region.fields)
    # Beside a row of fields, the corner only says what a row holds, as yfinance's Price does.
    corner = [] if region.fields else [label(region.header[region.left])]
    return [*(text for texts in worded if len(texts) <= 2 for text in texts), *corner]


def _with_fields(region: Region, name: Cell, place: int) -> str:
    return " ".join(map(label, (name, *(line[place] for line in region.fields)))).strip()


def _without_remarks(headings: dict[int, str], columns: Grid, argument: str) -> dict[int, str]:
    """The headings, less those of empty columns and of remarks. Any other column of text is warned of."""
    headings = {at: name for at, name in headings.items() if name or not is_blank_row(columns[at])}
    for at in [
        at for at, name in headings.items() if len(headings) > 1 and _holds_remarks(name, columns[at])
    ]:
        if not headings.pop(at):
            note("this column of text is left out; head it Remarks, if it is such", argument, None, at + 1)
    for at, name in headings.items():
        if len(headings) > 1 and downloads.holds_only_words(columns[at]):
            cause = f"{show(name)} has text and no figures; if it is a column of remarks, head it Remarks"
            warn(cause, argument, None, at + 1)
    return headings


def _holds_remarks(heading: str, cells: Sequence[Cell]) -> bool:
    return (not heading or means_remarks(heading)) and not any(map(looks_numeric, cells))
