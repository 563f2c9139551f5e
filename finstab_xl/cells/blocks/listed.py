"""Series by period, from a table whose periods are not just its first column, or that has columns of text."""

from collections.abc import Sequence
from dataclasses import replace

from finstab_xl.cells.blocks.block import Block, block_of
from finstab_xl.cells.blocks.descriptions import (
    Description,
    about,
    heading_with,
    refuse_mixed_frequencies,
    unit_of_series,
)
from finstab_xl.cells.blocks.down import headings_in, place_in, tell_first_row, without_unnamed_total
from finstab_xl.cells.blocks.long import described, long_by_period
from finstab_xl.cells.blocks.naming import describing_roles
from finstab_xl.cells.concepts import NAMING, Concept
from finstab_xl.cells.names import heading_keys
from finstab_xl.cells.numbers import Bounds
from finstab_xl.cells.region.records import Records, find_records
from finstab_xl.cells.roles import FIGURES, PERIOD, tell_roles
from finstab_xl.cells.units import is_unit
from finstab_xl.cells.values import Grid, is_blank, label, name_key
from finstab_xl.notices import gathering, report, warn

# Such a word in every row stands for figures that are still to come.
_AWAITED = heading_keys("tbc tbd tba x pending missing unknown not_available no_data confidential")


def _periods_repeat(records: Records) -> bool:
    labels = [cell for cell in records.row_periods() if not is_blank(cell)]
    return len(set(labels)) < len(labels)


def _naming(records: Records, descriptions: Sequence[Description]) -> Description | None:
    """The column that shows the rows to be of several countries, firms or series."""
    varying = [column for column in descriptions if len(set(column.distinct) - {""}) > 1]
    unknown = about(varying, Concept.OTHER, Concept.TITLE) if _periods_repeat(records) else []
    return next(iter([*about(varying, *NAMING, Concept.KEY), *unknown]), None)


def _value_column(records: Records, descriptions: Sequence[Description]) -> int | None:
    """The column of figures of a long table. None for a table with a column for each series."""
    if records.value is not None:
        known = any(column.concept is not Concept.OTHER for column in descriptions)
        return records.value if known or records.sdmx or _periods_repeat(records) else None
    return records.figures[0] if len(records.figures) == 1 and _naming(records, descriptions) else None


def is_series_of_text(records: Records, column: Description) -> bool:
    """Whether text among the figures is a series gone wrong, which must fail, and no description."""
    if column.concept is not Concept.OTHER or column.column < records.region.left:
        return False
    texts = set(column.distinct) - {""}
    sparse = 2 * column.cells.count("") >= len(column.cells) and column.column > records.figures[0]
    return len(texts) > 1 or sparse or name_key(texts.pop()) in _AWAITED


def _warn_of_changing_text(records: Records, descriptions: Sequence[Description]) -> None:
    """Before the periods, text that changes now and then may say whose figures follow."""
    for column in about(descriptions, Concept.OTHER):
        if column.column < records.region.left and 1 < len(set(column.distinct) - {""}) < len(column.cells):
            found, entry = column.variety()
            cause = f"found {found}, read as one table; if they are several, keep the rows of one"
            warn(cause, *column.place(entry))


def _series_columns(records: Records, descriptions: Sequence[Description]) -> list[int]:
    """The columns of a table with one row for each period. Rows of several countries or the like are refused."""
    if naming := _naming(records, descriptions):
        raise naming.refusal("the rows of only one, since there are several columns of figures")
    refuse_mixed_frequencies(descriptions, range(len(records.region.rows)))
    _warn_of_changing_text(records, descriptions)
    spoilt = [column.column for column in descriptions if is_series_of_text(records, column)]
    emptied = set(records.texts) - {column.column for column in descriptions}
    empty = [at for at in emptied if at > records.region.left and records.concepts[at] is Concept.OTHER]
    return sorted({*records.figures, *spoilt, *(at for at in empty if label(records.region.header[at]))})


def _wide_by_period(
    records: Records, descriptions: Sequence[Description], bounds: Bounds, noun: str
) -> Block | None:
    region, periods = records.region, records.periods
    assert periods
    places = _series_columns(records, descriptions)
    left_out = [column for column in descriptions if column.column not in places]
    if not left_out and periods.places == [region.left] and region.left < places[0]:
        return None
    names = [label(region.header[at]) or f"{noun} {index + 1}" for index, at in enumerate(places)]
    unit = unit_of_series(descriptions, range(len(region.rows)), "all the rows")
    headings = headings_in(region, [heading_with(name, unit) for name in names])
    roles = (
        describing_roles(descriptions, [])
        | dict.fromkeys(periods.places, PERIOD)
        | dict.fromkeys(places, FIGURES)
    )
    tell_roles(region.argument, region.header, roles)
    tell_first_row(region)
    columns = region.columns()
    block = block_of(
        region.argument, names, [columns[at] for at in places], place_in(region, places), bounds, headings
    )
    units = [unit] if is_unit(unit) else []
    return without_unnamed_total(
        replace(block, labels=periods.labels, named=region.header_row >= 0, units=units)
    )


def read_listed(grid: Grid, argument: str, bounds: Bounds, noun: str) -> Block | None:
    """None for a plain block, and then nothing is reported."""
    with gathering() as said:
        records, block = find_records(grid, argument), None
        if records and records.periods:
            descriptions = described(records)
            if (value := _value_column(records, descriptions)) is not None:
                block = long_by_period(records, value, descriptions, bounds, noun)
            else:
                block = _wide_by_period(records, descriptions, bounds, noun)
    for problem in said if block else ():
        report(problem)
    return block
