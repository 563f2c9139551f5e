"""Countries by indicators, from a download that has periods or is long. One period is read: the latest."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

from finstab_xl.cells.blocks.across import series_rows
from finstab_xl.cells.blocks.block import Block
from finstab_xl.cells.blocks.descriptions import (
    Description,
    about,
    distinct_rows,
    refuse_mixed_frequencies,
    unit_of_series,
)
from finstab_xl.cells.blocks.down import block_down
from finstab_xl.cells.blocks.listed import is_series_of_text
from finstab_xl.cells.blocks.long import (
    described,
    distinct_periods,
    figure_in,
    long_entries,
    oldest_first,
    pivot,
    series_of,
)
from finstab_xl.cells.blocks.naming import Entries, NamedSeries, describing_roles, name_series
from finstab_xl.cells.concepts import Concept
from finstab_xl.cells.number_text import looks_numeric
from finstab_xl.cells.numbers import ANY
from finstab_xl.cells.periods import refuse_mixed_lengths
from finstab_xl.cells.region import Region
from finstab_xl.cells.region.across import Across
from finstab_xl.cells.region.records import Records, find_records
from finstab_xl.cells.region.totals import is_summary
from finstab_xl.cells.roles import FIGURES, NAMES, PERIOD, tell_roles
from finstab_xl.cells.values import Cell, Grid, label, show
from finstab_xl.errors import BadValue, Missing
from finstab_xl.notices import first_few, gathering, note, report, warn


def _latest(periods: Sequence[Cell], counts: Mapping[str, int], argument: str, under: str = "") -> str:
    """The label of the latest period with figures. `counts` has their number, by label."""
    if not (filled := [cell for cell in distinct_periods(periods) if counts.get(label(cell))]):
        raise Missing("found no figures in any period, expected some", argument)
    if len(filled) == len(distinct_periods(periods)) == 1:
        return label(filled[0])
    refuse_mixed_lengths(filled, lambda failure, _: failure.at(argument))
    if (ordered := oldest_first(filled)) is None:
        found = f"found {first_few(list(map(show, filled)), 4)}{under}, whose order in time is not known"
        raise BadValue(f"{found}; expected one period, or labels such as 2023 or 2023Q4", argument)
    *earlier, latest = map(label, ordered)
    cause = f"found several periods{under}; {latest} is read, the latest that has figures"
    fullest = max(reversed(earlier), key=counts.__getitem__, default=latest)
    if counts[fullest] > counts[latest]:
        fewer = f"it has {counts[latest]:,} and {fullest} has {counts[fullest]:,}"
        warn(f"{cause}, though {fewer}; to compare another period, keep only that one", argument)
    else:
        note(cause, argument)
    return latest


def _country_column(descriptions: Sequence[Description]) -> Description | None:
    """The column that names the rows of the result: firms, if the table has them, or else countries."""
    known = [*about(descriptions, Concept.FIRM), *about(descriptions, Concept.COUNTRY)]
    return next((column for column in known if column.varies), known[0] if known else None)


def _first_unknown(descriptions: Sequence[Description]) -> Description | None:
    return next((own for own in descriptions if own.concept is Concept.OTHER and own.varies), None)


def _over_countries(entries: Entries, countries: Description) -> Entries:
    """The entries with each country as a slot. Its code, or another name of it, then describes no series."""
    others = [
        column
        for column in entries.descriptions
        if column.concept not in (Concept.COUNTRY, Concept.FIRM)
        or distinct_rows(countries.cells, column.cells) > len(countries.distinct)
    ]
    slots: list[Hashable] = list(zip(countries.cells, entries.slots, strict=True))
    return replace(
        entries,
        descriptions=[own for own in others if own is not countries],
        slots=slots,
        countries=countries,
    )


def _compared_names(countries: Description, series: NamedSeries) -> list[str]:
    """The countries that have a series, without totals and averages."""
    named = {countries.cells[entry] for members in series.members for entry in members} - {""}
    names = []
    for name in filter(named.__contains__, countries.distinct):
        if is_summary(countries.shown[name]):
            place = countries.place(countries.cells.index(name))
            warn(f"{countries.shown[name]} sums up others and is left out", *place)
        else:
            names.append(name)
    return names


def _by_country(
    region: Region, value: int, series: NamedSeries, countries: Description, read: Sequence[bool]
) -> Block:
    """A row for each country. One with no figure in the period that is `read` has a row of gaps."""
    for entry, name in enumerate(countries.cells):
        if not name and read[entry] and figure_in(region.grid[region.rows[entry]][value]) is not None:
            cause = f"found a blank, expected a name under {countries.heading}"
            raise Missing(cause, *countries.place(entry))
    names = _compared_names(countries, series)
    places = {name: at for at, name in enumerate(names)}
    rows = [places.get(name) if wanted else None for name, wanted in zip(countries.cells, read, strict=True)]
    labels: list[Cell] = [countries.shown[name] for name in names]
    return pivot(replace(region, left=countries.column), value, series, rows, labels, ANY)


def _latest_column(across: Across, lines: Sequence[Sequence[Cell]]) -> int:
    """`lines` has each row's cells under the periods."""
    region, periods = across.region, list(across.periods.values())
    columns = zip(periods, zip(*lines, strict=True), strict=True)
    latest = _latest(
        periods, {label(cell): sum(map(looks_numeric, own)) for cell, own in columns}, region.argument
    )
    value, *again = (at for at, cell in across.periods.items() if label(cell) == latest)
    if again:
        cause = f"found {latest} again, expected each period once"
        raise BadValue(cause, region.argument, region.header_row + 1, again[0] + 1)
    return value


def countries_across(across: Across, noun: str) -> Block:
    """A databank's extract: a row for each country and series, and a column for each period."""
    region, descriptions = series_rows(across)
    if (countries := _country_column(descriptions)) is None:
        cause = "found periods across and no column headed Country, expected a row for each country"
        raise BadValue(cause, region.argument, region.header_row + 1)
    lines = [tuple(region.grid[row][at] for at in across.periods) for row in region.rows]
    figures = [line if any(map(looks_numeric, line)) else None for line in lines]
    entries = _over_countries(Entries(descriptions, [""] * len(lines), figures), countries)
    refuse_mixed_frequencies(descriptions, entries.filled(range(len(lines))))
    value = _latest_column(across, lines)
    series = name_series(entries, "", f"{noun} 1")
    tell_roles(region.argument, across.header, series.roles | {countries.column: NAMES, value: FIGURES})
    return _by_country(region, value, series, countries, [True] * len(lines))


def _rows_of_latest(records: Records, counts: Sequence[int]) -> list[bool]:
    """Whether each row is of the period to read. `counts` has the number of figures in each."""
    region, periods = records.region, records.row_periods()
    if not records.periods:
        return [True] * len(periods)
    totals: Counter[str] = Counter()
    for cell, count in zip(periods, counts, strict=True):
        totals[label(cell)] += count
    latest = _latest(periods, totals, region.argument, f" under {show(region.header[region.left])}")
    return [label(cell) == latest for cell in periods]


def _long_by_country(
    records: Records, value: int, descriptions: list[Description], countries: Description, noun: str
) -> Block:
    region = records.region
    entries = _over_countries(long_entries(records, value, descriptions), countries)
    read = _rows_of_latest(records, [figure is not None for figure in entries.figures])
    series = series_of(records, value, entries, noun)
    roles = dict.fromkeys(records.periods.places if records.periods else (), PERIOD)
    tell_roles(
        region.argument, region.header, series.roles | roles | {countries.column: NAMES, value: FIGURES}
    )
    return _by_country(region, value, series, countries, read)


def _warn_of_own_periods(region: Region, periods: Sequence[Cell]) -> None:
    if len(distinct := list(map(label, distinct_periods(periods)))) > 1:
        found = f"found {first_few(distinct, 4)} under {show(region.header[region.left])}"
        cause = f"{found}, so figures of different periods are compared; give all for one period"
        warn(cause, region.argument, region.header_row + 1, region.left + 1)


def _rows_to_compare(records: Records, countries: Description) -> list[int]:
    """The entries of the latest period. If no country comes twice, each has only its own, and all are read."""
    region, periods = records.region, records.row_periods()
    named = [name for name in countries.cells if name]
    if len(set(named)) == len(named):
        _warn_of_own_periods(region, periods)
        return list(range(len(periods)))
    counts = [sum(looks_numeric(region.grid[row][at]) for at in records.figures) for row in region.rows]
    entries = [entry for entry, read in enumerate(_rows_of_latest(records, counts)) if read]
    present = {countries.cells[entry] for entry in entries}
    if absent := [name for name in countries.distinct if name and name not in present]:
        warn(f"left out, with no row for {label(periods[entries[0]])}: {first_few(absent)}", region.argument)
    return entries


def _refuse_several_rows(
    descriptions: Sequence[Description], countries: Description, entries: list[int]
) -> None:
    """Name the column by which one country's rows of one period differ."""
    names = [countries.cells[entry] for entry in entries]
    for column in descriptions:
        if len(set(names)) < distinct_rows(names, [column.cells[entry] for entry in entries]):
            raise column.refusal(f"one row for each of {countries.heading or 'the names'}", entries)


def _wide_by_country(
    records: Records, descriptions: list[Description], countries: Description, noun: str
) -> Block:
    assert records.periods
    entries = _rows_to_compare(records, countries)
    _refuse_several_rows(descriptions, countries, entries)
    unit_of_series(descriptions, entries, "all the rows")
    beside = replace(records, region=replace(records.region, left=records.figures[0]))
    spoilt = [own.column for own in descriptions if own is not countries and is_series_of_text(beside, own)]
    places = sorted({*records.figures, *spoilt})
    region = replace(records.region, left=countries.column, rows=[records.region.rows[at] for at in entries])
    roles = dict.fromkeys(records.periods.places, PERIOD) | dict.fromkeys(places, FIGURES)
    tell_roles(region.argument, region.header, describing_roles(descriptions, [countries]) | roles)
    columns = region.columns()
    block = block_down(region, columns[countries.column], columns, places, ANY, noun)
    if len(entries) == len(records.region.rows):
        return block
    kept = [row - region.start for row in region.rows if row - region.start < len(block.values)]
    return replace(block.take(kept), rearranged=True)


def _is_dated(records: Records) -> bool:
    """Dates under another heading, such as each country's last review, are no periods of its figures."""
    return bool(records.periods) and records.concepts[records.region.left] is Concept.PERIOD


def _repeats(countries: Description) -> bool:
    return len(countries.distinct) < len(countries.cells)


def _is_long(records: Records, descriptions: Sequence[Description]) -> bool:
    """One column of figures, with two signs of a long table among its headings, or two columns of names that cross."""
    if len(records.figures) != 1:
        return False
    signs = (records.value is not None) + _is_dated(records) + bool(about(descriptions, Concept.SERIES))
    several = distinct_rows(*(own.cells for own in descriptions)) > max(
        len(own.distinct) for own in descriptions
    )
    return records.sdmx or signs > 1 or several


def _listed_by_country(records: Records, noun: str) -> Block | None:
    descriptions = described(records)
    if (countries := _country_column(descriptions) or _first_unknown(descriptions)) is None:
        if records.periods and records.value is not None:
            cause = "found series by period and no column headed Country, expected a row for each country"
            raise BadValue(cause, records.region.argument, records.region.header_row + 1)
        return None
    if _is_long(records, descriptions):
        return _long_by_country(records, records.figures[0], descriptions, countries, noun)
    heading = records.region.header[records.region.left]
    if _is_dated(records) or (records.periods and _repeats(countries) and label(heading)):
        return _wide_by_country(records, descriptions, countries, noun)
    return None


def countries_listed(grid: Grid, argument: str, noun: str) -> Block | None:
    """A long table, or one with a column of periods. None for a plain block, and then nothing is reported."""
    with gathering() as said:
        records = find_records(grid, argument)
        block = _listed_by_country(records, noun) if records else None
    for problem in said if block else ():
        report(problem)
    return block
