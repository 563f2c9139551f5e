"""Which series each row of a download belongs to, and what each series is called."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from finstab_xl.cells.blocks.descriptions import (
    Description,
    about,
    distinct_rows,
    heading_with,
    unit_of_series,
)
from finstab_xl.cells.concepts import NAMING, Concept, code_and_label
from finstab_xl.cells.roles import NAMES, UNIT
from finstab_xl.cells.units import is_unit
from finstab_xl.errors import Missing
from finstab_xl.notices import warn

_OTHER_NAMES = *NAMING, Concept.TITLE, Concept.KEY, Concept.OTHER


@dataclass(frozen=True)
class Entries:
    """The rows of a download. Each has a `slot` in its series, such as its period, and a figure or None.

    `dimensions` are the columns that tell series apart by their place in an SDMX file. `countries` are the rows'
    own, where a series runs over countries.
    """

    descriptions: Sequence[Description]
    slots: Sequence[Hashable]
    figures: Sequence[Hashable]
    dimensions: range | None = None
    countries: Description | None = None

    def filled(self, members: Sequence[int]) -> list[int]:
        return [entry for entry in members if self.figures[entry] is not None]

    def clashes(self, naming: Sequence[Description]) -> int:
        """How many figures would stand where another does, if these columns alone named the series."""
        rows = zip(self.figures, self.slots, *(column.cells for column in naming), strict=True)
        filled = {row for row in rows if row[0] is not None}
        return len(filled) - len({row[1:] for row in filled})


@dataclass(frozen=True)
class NamedSeries:
    """`members` has each series' entries, and `roles` the columns that gave the names and units."""

    names: list[str]
    members: list[list[int]]
    codes: list[list[str]]
    units: list[str]
    roles: dict[int, str]

    @property
    def headings(self) -> list[str]:
        return list(map(heading_with, self.names, self.units))

    @property
    def stated_units(self) -> list[str]:
        return list(filter(is_unit, dict.fromkeys(self.units)))


def _splits(naming: Sequence[Description], column: Description) -> bool:
    cells = [own.cells for own in naming]
    return distinct_rows(*cells, column.cells) > distinct_rows(*cells)


def _follows_country(entries: Entries, column: Description) -> bool:
    """Whether no two countries share a value of the column, as with a series' key."""
    countries = entries.countries
    return countries is not None and countries.varies and not _splits([column], countries)


def _numbers_rows(entries: Entries, column: Description) -> bool:
    """Whether a column is different in every row of several periods, as a comment or a row's number is."""
    return (
        entries.countries is None
        and len(column.distinct) == len(column.cells)
        and len(set(entries.slots)) > 2
    )


def _known_names(entries: Entries, varying: Sequence[Description]) -> list[Description]:
    """For countries, firms and series alike, the best column, and any other that tells more of them apart."""
    naming: list[Description] = []
    for concept in NAMING:
        own: list[Description] = []
        for column in about(varying, concept):
            if _splits(own, column) and not (own and _follows_country(entries, column)):
                own.append(column)
        naming += own
    return naming


def _with_dimensions(
    entries: Entries, naming: list[Description], unknown: Sequence[Description]
) -> list[Description]:
    for column in unknown:
        placed = column.column in (entries.dimensions or ()) and not _follows_country(entries, column)
        if placed and _splits(naming, column):
            naming = [*naming, column]
    return naming


def _with_needed(
    entries: Entries, naming: list[Description], spare: Sequence[Description]
) -> list[Description]:
    """Each spare column that parts figures which would otherwise contradict each other."""
    clashes = entries.clashes(naming) if spare else 0
    for column in spare:
        if clashes and (fewer := entries.clashes([*naming, column])) < clashes:
            naming, clashes = [*naming, column], fewer
    return naming


def naming_columns(entries: Entries) -> list[Description]:
    """The fewest columns that tell the series apart. One whose meaning is unknown counts only if it is needed."""
    varying = [column for column in entries.descriptions if column.varies]
    unknown = about(varying, Concept.OTHER)
    naming = _with_dimensions(entries, _known_names(entries, varying), unknown)
    spare = [column for column in unknown if not _numbers_rows(entries, column)]
    spare += [*about(varying, Concept.UNIT), *about(varying, Concept.TITLE, Concept.SERIES)]
    naming = _with_needed(entries, naming, spare)
    for column in about(varying, Concept.KEY):
        if entries.clashes(naming) if entries.countries else _splits(naming, column):
            naming.append(column)
    return sorted(naming, key=lambda column: (column.concept is Concept.UNIT, column.column))


def _may_name_series(entries: Entries, column: Description) -> bool:
    """Not so an attribute of SDMX, a fact about each country, or a row's own remark."""
    if not column.varies or _numbers_rows(entries, column):
        return False
    if entries.dimensions is not None:
        return column.column in entries.dimensions
    return entries.countries is None or _splits([entries.countries], column)


def _warn_of_merged_rows(entries: Entries, naming: Sequence[Description]) -> None:
    """An unknown column that changes within a series may mark where another series starts."""
    unknown = about(entries.descriptions, Concept.OTHER)
    changing = [column for column in unknown if _may_name_series(entries, column) and _splits(naming, column)]
    if changing and distinct_rows(entries.slots, *(own.cells for own in naming)) == len(entries.slots):
        found, entry = changing[0].variety()
        cause = f"found {found}, read as one series; if they are several, keep the rows of one"
        warn(cause, *changing[0].place(entry))


def _lone_name(descriptions: Sequence[Description]) -> str:
    """The name of the only series."""
    for concept in (Concept.TITLE, Concept.SERIES, Concept.KEY):
        for column in about(descriptions, concept):
            if not column.varies:
                return column.shown[column.cells[0]]
    worded = [own for own in descriptions if own.concept is Concept.OTHER and own.coded and own.readable]
    return next((own.shown[own.cells[0]] for own in worded if not own.varies), "")


def other_names(descriptions: Sequence[Description], members: Sequence[int]) -> list[str]:
    """The codes, labels and titles that all of a series' rows share."""
    texts = []
    for column in descriptions:
        if column.concept in _OTHER_NAMES and len(own := {column.cells[entry] for entry in members}) == 1:
            text = own.pop()
            texts += [text, *code_and_label(text)] if column.coded else [text]
    return list(filter(None, dict.fromkeys(texts)))


def _members_by_name(entries: Entries, naming: Sequence[Description]) -> list[tuple[str, list[int]]]:
    """Each series' name and entries. Rows with neither a name nor a figure are spacing."""
    groups: dict[tuple[str, ...], list[int]] = {}
    for entry in range(len(entries.slots)):
        groups.setdefault(tuple(column.cells[entry] for column in naming), []).append(entry)
    if naming and (filled := entries.filled(groups.pop(("",) * len(naming), []))):
        cause = f"found a blank, expected the series' name under {naming[0].heading}"
        raise Missing(cause, *naming[0].place(filled[0]))
    return [(joined_name(naming, own[0]), own) for own in groups.values()]


def joined_name(naming: Sequence[Description], entry: int) -> str:
    return ", ".join(filter(None, (column.shown[column.cells[entry]] for column in naming)))


def describing_roles(descriptions: Sequence[Description], naming: Sequence[Description]) -> dict[int, str]:
    units = about(descriptions, Concept.UNIT, Concept.SCALE)
    return {column.column: NAMES for column in naming} | {column.column: UNIT for column in units}


def name_series(entries: Entries, heading: str, fallback: str) -> NamedSeries:
    """The series in the order of their first rows. A lone one is called by `heading`, its own title or `fallback`."""
    naming, descriptions = naming_columns(entries), entries.descriptions
    _warn_of_merged_rows(entries, naming)
    lone = heading or _lone_name(descriptions)
    prefix = f"{lone}, " if lone and naming and naming[0].concept is Concept.UNIT else ""
    telling = naming or [column for column in descriptions if joined_name([column], 0) == lone]
    series = NamedSeries([], [], [], [], describing_roles(descriptions, telling))
    for name, members in _members_by_name(entries, naming):
        series.names.append(prefix + name or lone or fallback)
        series.members.append(members)
        series.codes.append(other_names(descriptions, members))
        series.units.append(unit_of_series(descriptions, entries.filled(members), series.names[-1]))
    return series
