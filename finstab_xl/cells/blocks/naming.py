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


def naming_columns(entries: Entries) -> list[Description]:
    """The fewest columns that tell the series apart. One whose meaning is unknown counts only if it is needed."""
    varying = [column for column in entries.descriptions if column.varies]
    naming: list[Description] = []
    for concept in NAMING:
        own: list[Description] = []
        for column in about(varying, concept):
            if _splits(own, column) and not (own and _follows_country(entries, column)):
                own.append(column)
        naming += own
    unknown = about(varying, Concept.OTHER)
    for column in unknown:
        placed = column.column in (entries.dimensions or ()) and not _follows_country(entries, column)
        if placed and _splits(naming, column):
            naming.append(column)
    spare = [column for column in unknown if not _numbers_rows(entries, column)]
    clashes = entries.clashes(naming)
    for column in (*spare, *about(varying, Concept.UNIT), *about(varying, Concept.TITLE, Concept.SERIES)):
        if clashes and (fewer := entries.clashes([*naming, column])) < clashes:
            naming, clashes = [*naming, column], fewer
    for column in about(varying, Concept.KEY):
        if clashes if entries.countries else _splits(naming, column):
            naming.append(column)
    return sorted(naming, key=lambda column: (column.concept is Concept.UNIT, column.column))


def _warn_of_merged_rows(entries: Entries, naming: Sequence[Description]) -> None:
    """An unknown column that changes within a series may mark where another series starts."""
    for column in about(entries.descriptions, Concept.OTHER):
        if not column.varies or _numbers_rows(entries, column) or not _splits(naming, column):
            continue
        if entries.dimensions is None:
            harmless = entries.countries is not None and not _splits([entries.countries], column)
        else:
            harmless = column.column not in entries.dimensions
        if not harmless and distinct_rows(entries.slots, *(own.cells for own in naming)) == len(
            entries.slots
        ):
            found, entry = column.variety()
            warn(
                f"found {found}, read as one series; if they are several, keep the rows of one",
                *column.place(entry),
            )
            return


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


def name_series(entries: Entries, heading: str, fallback: str) -> NamedSeries:
    """The series in the order of their first rows. A lone one is called by `heading`, its own title or `fallback`."""
    naming, descriptions = naming_columns(entries), entries.descriptions
    _warn_of_merged_rows(entries, naming)
    groups: dict[tuple[str, ...], list[int]] = {}
    for entry in range(len(entries.slots)):
        groups.setdefault(tuple(column.cells[entry] for column in naming), []).append(entry)
    names, members, units = [], [], []
    lone = heading or _lone_name(descriptions) or fallback
    by_unit_alone = bool(naming) and naming[0].concept is Concept.UNIT and lone != fallback
    for key, own in groups.items():
        filled = [entry for entry in own if entries.figures[entry] is not None]
        name = ", ".join(column.shown[text] for column, text in zip(naming, key, strict=True) if text)
        if naming and not name:
            if filled:
                cause = f"found a blank, expected the series' name under {naming[0].heading}"
                raise Missing(cause, *naming[0].place(filled[0]))
            continue
        names.append(f"{lone}, {name}" if by_unit_alone else name or lone)
        members.append(own)
        units.append(unit_of_series(descriptions, filled, names[-1]))
    telling = naming or [column for column in descriptions if column.shown[column.cells[0]] in names]
    roles = {column.column: UNIT for column in about(descriptions, Concept.UNIT, Concept.SCALE)}
    roles |= {column.column: NAMES for column in telling if column.column not in roles}
    return NamedSeries(names, members, [other_names(descriptions, own) for own in members], units, roles)
