"""Long tables, such as SDMX-CSV: one column of figures, and others that say whose each is, and when."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from finstab_xl import limits
from finstab_xl.cells.blocks.block import Block, block_of
from finstab_xl.cells.blocks.descriptions import (
    Description,
    descriptions_in,
    refuse_deletions,
    refuse_mixed_frequencies,
)
from finstab_xl.cells.blocks.down import headings_in
from finstab_xl.cells.blocks.naming import Entries, NamedSeries, name_series
from finstab_xl.cells.concepts import Concept, code_and_label
from finstab_xl.cells.number_text import means_missing, readings_of
from finstab_xl.cells.numbers import Bounds
from finstab_xl.cells.percent import parts_of_one
from finstab_xl.cells.periods import period_keys
from finstab_xl.cells.region import Region
from finstab_xl.cells.region.records import Records
from finstab_xl.cells.roles import FIGURES, PERIOD, tell_roles
from finstab_xl.cells.units import split_unit
from finstab_xl.cells.values import Cell, is_blank, label, show
from finstab_xl.errors import BadValue, Missing
from finstab_xl.notices import note


def figure_in(cell: Cell) -> Hashable:
    """What a cell's figure is compared by, and None for a gap."""
    if not isinstance(cell, str):
        return cell if cell == cell else None
    return None if is_blank(cell) or means_missing(cell) else next(iter(readings_of(cell).values()), cell)


def described(records: Records) -> list[Description]:
    region = records.region
    return descriptions_in(region, region.header, records.concepts, records.texts, coded=records.sdmx)


def long_entries(records: Records, value: int, descriptions: Sequence[Description]) -> Entries:
    """The rows of a long table whose figures are in column `value`, each in the slot of its period."""
    figures, slots = list(map(figure_in, records.cells(value))), list(map(label, records.row_periods()))
    filled = [entry for entry, figure in enumerate(figures) if figure is not None]
    refuse_deletions(descriptions)
    refuse_mixed_frequencies(descriptions, filled)
    for entry in filled if records.periods else ():
        if not slots[entry]:
            region = records.region
            cause = "found a figure without a period, expected one in each row"
            raise Missing(cause, region.argument, region.rows[entry] + 1, region.left + 1)
    return Entries(descriptions, slots, figures, range(value) if records.sdmx else None)


def series_of(records: Records, value: int, entries: Entries, noun: str) -> NamedSeries:
    """The series, with the unit of the figures' heading or of a title where no column states one."""
    heading = label(records.region.header[value])
    plain = records.concepts[value] in (Concept.OBSERVATION, Concept.VALUE)
    series = name_series(entries, "" if plain else heading, code_and_label(heading)[1] or f"{noun} 1")
    (said,) = headings_in(records.region, [heading])
    unit = split_unit(heading)[1] or {100: "%", 10_000: "bp"}.get(parts_of_one(said), "")
    return replace(series, units=[own or unit for own in series.units])


def pivot(
    region: Region,
    value: int,
    series: NamedSeries,
    rows: Sequence[int | None],
    labels: list[Cell],
    bounds: Bounds,
) -> Block:
    """The figures of column `value`. `rows` has each entry's place among `labels`, or None if it is not read.

    The labels stand in column `region.left`. A figure may be repeated, but not contradicted.
    """
    grid, argument = region.grid, region.argument
    limits.require(len(labels) * len(series.names), limits.FILE_CELLS, "rows times series", argument)
    sources: list[dict[int, int]] = [{} for _ in series.names]
    first: dict[int, int] = {}
    for name, members, own in zip(series.names, series.members, sources, strict=True):
        for entry in members:
            if (at := rows[entry]) is None:
                continue
            row = region.rows[entry]
            first.setdefault(at, row)
            if (earlier := own.setdefault(at, row)) == row:
                continue
            one, other = grid[earlier][value], grid[row][value]
            if figure_in(one) is None:
                own[at] = row
            elif figure_in(other) not in (None, figure_in(one)):
                cause = (
                    f"found both {show(one)} and {show(other)} for {label(labels[at])}, expected one figure"
                )
                raise BadValue(cause, argument, row + 1, value + 1).named(name)

    def place(at: int | None, column: int | None) -> tuple[int | None, int]:
        row = None if at is None else (first if column is None else sources[column]).get(at)
        return None if row is None else row + 1, (region.left if column is None else value) + 1

    columns = [[grid[own[at]][value] if at in own else None for at in range(len(labels))] for own in sources]
    block = block_of(argument, series.names, columns, place, bounds, series.headings)
    return replace(block, labels=labels, codes=series.codes, units=series.stated_units, rearranged=True)


def oldest_first(labels: list[Cell]) -> list[Cell] | None:
    """Oldest first. None unless every label is a period."""
    keys = period_keys(labels)
    return [labels[at] for at in sorted(keys, key=keys.__getitem__)] if len(keys) == len(labels) else None


def distinct_periods(cells: Sequence[Cell]) -> list[Cell]:
    first: dict[str, Cell] = {}
    for cell in dict.fromkeys(cells):
        first.setdefault(label(cell), cell)
    return [cell for text, cell in first.items() if text]


def long_by_period(
    records: Records, value: int, descriptions: Sequence[Description], bounds: Bounds, noun: str
) -> Block:
    """A column for each series, oldest first. One series that runs newest first stays so, beside its rows."""
    region = records.region
    assert records.periods
    entries = long_entries(records, value, descriptions)
    series = series_of(records, value, entries, noun)
    labels = distinct_periods(records.row_periods())
    ordered = oldest_first(labels) or labels
    if len(series.names) == 1 and ordered not in (labels, labels[::-1]):
        note("the periods are out of order, and are read oldest first", region.argument)
    if len(series.names) > 1 or ordered != labels[::-1]:
        labels = ordered
    places: dict[Hashable, int] = {label(cell): at for at, cell in enumerate(labels)}
    roles = series.roles | dict.fromkeys(records.periods.places, PERIOD) | {value: FIGURES}
    tell_roles(region.argument, region.header, roles)
    return pivot(region, value, series, list(map(places.get, entries.slots)), labels, bounds)
