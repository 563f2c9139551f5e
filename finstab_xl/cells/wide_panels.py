"""A table with dates down and firms or series across, under a header of one row or several."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from finstab_xl.cells import downloads
from finstab_xl.cells.blocks import (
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
from finstab_xl.cells.unit_columns import unit_columns
from finstab_xl.cells.units import split_unit, unit_in_title
from finstab_xl.cells.values import Cell, Grid, is_blank_row, label, name_key, show
from finstab_xl.errors import BadValue, Missing, Notice
from finstab_xl.notices import note, report, warn

DATES_DOWN = "expected dates down the first column and firms across"


def read_wide(
    grid: Grid, argument: str, bounds: Bounds, fields: Sequence[str], *, single: bool, required: bool
) -> downloads.ReadPanel:
    region = find_block(grid, argument, [*map(name_key, fields), *_repeated_quantities(grid)])
    first = [grid[row][region.left] for row in region.rows]
    corner = [line[region.left] for line in (region.header, *region.fields)]
    dated = holds_periods(next(filter(means_date, corner), corner[0]), first, firms=True)
    if not any(map(is_date, first)) and any(heads_periods(line) for line in grid[: region.start + 1]):
        raise BadValue(f"found dates across, {DATES_DOWN}", argument, region.start or 1)
    labels, columns, places = split_labels(region, dated=dated or required)
    own_dates = downloads.date_columns(region, columns, places) if labels else []
    refuse_misplaced_dates(region, columns, [place for place in places if place not in own_dates])
    headings = downloads.quoted_columns(region, places, own_dates, fields, single=single)
    lines = [region.grid[row] for row in region.rows]
    worded = {at for at in places if downloads.holds_only_words(columns[at][:SEARCH_ROWS])}
    sides = unit_columns(region.header, lines, set(range(len(columns))) - worded) if worded else []
    headings = {at: name for at, name in headings.items() if all(at != own.column for own in sides)}
    if required or own_dates:
        headings = _without_remarks(headings, columns, argument)
    if not headings:
        raise Missing("found no firms, expected their names in the header row", argument, region.start)
    names, units = zip(*map(split_unit, headings.values()), strict=True)
    if len(set(names)) < len(set(headings.values())):
        names = tuple(headings.values())
    names = tuple(
        name or (argument if single and not at else f"firm {at + 1}") for at, name in enumerate(names)
    )
    # A unit may stand beside the field, and not beside the ticker.
    full = [_with_fields(region, name, at) for at, name in headings.items()]
    if own_dates:
        block = downloads.joined(region, columns, own_dates, dict(zip(headings, full, strict=True)), bounds)
        block = replace(block, names=list(names))
    else:
        figures, place = [columns[at] for at in headings], place_in(region, list(headings))
        block = block_of(argument, list(names), figures, place, bounds, headings_in(region, full))
        block = without_unnamed_total(replace(block, labels=labels, named=region.header_row >= 0))
    for column, (at, heading) in enumerate(headings.items()):
        if block.named and not heading and not single and not is_blank_row(columns[at]):
            report(
                block.locate(Notice("found figures under a blank header, expected the firm's name"), column)
            )
    if bounds.fraction and len(names) > 1 and any(parts_of_one(title) > 1 for title in region.titles):
        warn("a title says percent, but only a column's own header is taken for its unit", argument)
    stated = list(filter(None, units)) or list(filter(None, map(unit_in_title, region.titles)))
    if sides:
        stated = downloads.shared_unit(sides, argument, region.rows, list(map(label, first)), stated, fields)
    header = [_with_fields(region, cell, at) for at, cell in enumerate(region.header)]
    roles = dict.fromkeys([*range(region.left, places[0]), *own_dates], PERIOD) | {
        own.column: UNIT for own in sides
    }
    return downloads.ReadPanel(replace(block, units=stated), header, roles, _captions(region))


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
